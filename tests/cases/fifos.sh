# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=sh
# Packets that fit dwc2's FIFOs, and what uac3-gadget says of short intervals.

# fifos_cells WORDS...: as a device tree has them.
fifos_cells() {
	for cell; do
		printf '%b' "$(printf '\\0\\0\\0%o\\0%o' $((cell >> 8)) $((cell & 255)))"
	done
}

# fifos_pretend DRIVER [RX TX...]: the guest has no device tree, so this stands in for sysfs.
fifos_pretend() {
	folder=/sys/class/udc/board.usb
	rm -rf $folder
	mkdir -p $folder/device/of_node
	echo high-speed >$folder/maximum_speed
	ln -s "../../bus/platform/drivers/$1" $folder/device/driver
	[ $# -gt 1 ] || return 0
	fifos_cells "$2" >$folder/device/of_node/g-rx-fifo-size
	shift 2
	fifos_cells "$@" >$folder/device/of_node/g-tx-fifo-size
}

# fifos_check ARGUMENT...: leaves the file "offers", and the warnings in $said.
fifos_check() {
	said=$(uac3-gadget check --host windows "$@" 2>&1 >offers) || fail "check $*: $said"
}

# fifos_advises CHANGES ARGUMENT...: exactly these, with "|" between them, and each one works.
fifos_advises() {
	changes=$1
	shift
	fifos_check "$@"
	echo "$said" | sed -n 's/^  //p' >changes
	expect_equal "the advice for $*" "$(tr '\n' '|' <changes)" "$changes|"
	while read -r change; do
		# shellcheck disable=SC2086 # A list of arguments.
		fifos_check "$@" $change
		! grep -E ' (125|250|500)  [0-9,]*$' offers || fail "$change leaves these"
		expect_equal "the advice after $change" "$(echo "$said" | grep -c queue_us)" 0
	done <changes
}

fifos_advice() {
	module_load udc_core
	mount -t tmpfs none /sys/class/udc
	trap 'umount /sys/class/udc' EXIT

	fifos_check hires_dac
	mv offers plain
	fifos_pretend dwc3 192 16
	fifos_check hires_dac
	expect_equal "the warnings on dwc3" "$said" ''
	cmp plain offers

	for board in musb-hdrc 'dwc2 280 256 128 128 64 32 16' 'dwc2 558 512 512 512 512 512 256 256'; do
		# shellcheck disable=SC2086 # A list of arguments.
		fifos_pretend $board
		fifos_check hires_dac
		cmp plain offers
		expect_match "the warning on $board" "$said" '*board.usb holds one*queue_us does not help*' \
			'*capture interrupt*within 250 us at 32 bits, 250 us at 24 bits, 500 us at 16 bits.*'
	done
	fifos_advises c_srate=48000,44100,88200,96000 hires_dac
	fifos_advises p_hs_bint=0 headset p_hs_bint=2
	fifos_advises 'c_srate=96000|c_ssize=2|c_chmask=0 c_channels=1' speaker c_srate=192000 c_ssize=4
	fifos_advises 'c_channels=10 c_srate=48000 c_ssize=2' \
		speaker c_chmask=0 c_channels=12 c_srate=384000 c_ssize=4
	fifos_check hires_dac max_speed=full
	expect_equal "the advice at full speed" "$(echo "$said" | grep -c queue_us)" 0

	fifos_pretend dwc2 192 128 128 16 16 16
	fifos_check hires_dac udc=none
	expect_equal "the warnings without a controller" "$said" ''
	fifos_check hires_dac
	has_line offers '  high   capture *  32  async * 392     125  *384000' || fail "$(cat offers)"
	# Its streams share a clock.
	fifos_advises 'c_srate=48000,44100 p_srate=48000,44100|c_ssize=2 p_ssize=2' interface
	fifos_check studio_8x8 p_channels=24
	expect_match "the warning" "$said" '*p_srate: leaving out 88200, 96000*on this controller*'
}

test_case advice 6.12 fifos_advice
