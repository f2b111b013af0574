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
	fifos_advises 'c_channels=3|c_srate=48000,44100 c_ssize=2' studio_8x8 p_channels=2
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

# fifos_up CONTROLLER ARGUMENT...
fifos_up() {
	bus_set controller "$1"
	shift
	tool_up high "$@"
}

# Prints the bytes per interval of each data endpoint that the host was given.
fifos_packets() {
	host_lsusb
	awk '/Usage Type/ { data = $3 == "Data" && iso }
		/Transfer Type/ { iso = $3 == "Isochronous" }
		/wMaxPacketSize/ && data { print $3 * $4 }' decoded | xargs
}

# fifos_like_check ARGUMENT...: for the gadget that is up.
fifos_like_check() {
	uac3-gadget check "$@" >offers 2>said
	expect_equal "the packets of $*" "$(fifos_packets)" \
		"$(awk '$1 == "high" { print $6 }' offers | xargs)"
	expect_equal "the advice of check" "$(grep -A3 queue_us said)" \
		"$(grep -A3 queue_us up.log | grep -v ' is up on ')"
}

# fifos_carry PRESET FORMAT OUT-CHANNELS IN-CHANNELS RATE INTERVAL
fifos_carry() {
	fifos_up dwc2-amlogic "$1" --host windows
	expect_match "the warning" "$(cat up.log)" "*within $6 us at *For 1000 us*"
	# dwc2 finds the host's microframe by the first OUT packet, which it drops.
	stream_both "$2" "$3" "$4" "$5" ms=60 lead_ms=2
	fifos_like_check "$1" --host windows
}

# fifos_limits CONTROLLER CAPTURE PLAYBACK: and the presets' packets are as without a limit.
fifos_limits() {
	bus_set controller "$1"
	for preset in hires_dac studio_8x8; do
		tool_up high $preset
		expect_equal "the packets of $preset" "$(fifos_packets)" \
			"$(uac3-gadget check $preset udc=none 2>said | awk '$1 == "high" { print $6 }' | xargs)"
		limits=$(sed -n 's/.*packet_limit: //p' "/proc/asound/card${board_card:?}/status")
		tool_down
	done
	expect_equal "the limits" "$(echo "$limits" | xargs)" "$2 $3"
}

# fifos_refused CONTROLLER REASON ATTRIBUTE=VALUE...
fifos_refused() {
	bus_set controller "$1"
	reason=$2
	shift 2
	gadget_create
	function_create uac3 "$@"
	function_link
	expect_bind_refused "$reason (the controller's FIFO)"
}

# Each microphone has 588 bytes in 1 ms, which only one of Rockchip's FIFOs holds.
fifos_shared() {
	bus_set controller dwc2-ddma
	gadget_create
	function_create uac3.first protocols=uac2 c_chmask=0 p_channels=6
	function_link
	function_create uac3.second protocols=uac2 c_chmask=0 p_channels=6
	function_link
	gadget_bind high
	expect_equal "the packets" "$(fifos_packets)" '588 300'

	# Now it is sized where it is alone.
	function_unlink
	rm "${gadget:?}/configs/c.1/uac3.first"
	mkdir "$gadget/configs/c.2"
	ln -s "$gadget/functions/uac3.first" "$gadget/configs/c.2"
	function_set protocols=uac2,uac2
	function_link_all 2
	expect_bind_refused '588 bytes' 'configuration 2 leave it a FIFO of 512'
}

fifos_musb() {
	fifos_up musb hires_dac
	expect_match "the warning" "$(cat up.log)" '*within 250 us at 32 bits*set:*c_srate=*,96000?uac3*'
}

test_case advice 6.12 fifos_advice
test_case musb 6.12 fifos_musb
test_case amlogic/interface all fifos_carry interface S24_3LE 2 2 96000 500
test_case amlogic/studio_8x8 6.12 fifos_carry studio_8x8 S24_3LE 8 8 96000 125
test_case amlogic/hires_dac 6.12 fifos_carry hires_dac S32_LE 2 0 384000 125
test_case amlogic/surround_7_1 all fifos_carry surround_7_1 S24_3LE 8 0 96000 250
test_case amlogic/refused 6.12 fifos_refused dwc2-amlogic '560 bytes*at most 512' \
	p_channels=40
test_case rockchip/refused all fifos_refused dwc2-ddma '1120 bytes*at most 1024' \
	c_channels=80
test_case rockchip/shared 6.12 fifos_shared
test_case rockchip/unchanged all fifos_limits dwc2-ddma 1024 1024
test_case pi/unchanged 6.12 fifos_limits dwc2 3072 2048
