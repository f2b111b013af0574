# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=sh
# bos_summary. All that it does not add must be as libcomposite would have sent it.

# bos_read: sets $device, $qualifier and $bos, each as bytes or "stall".
bos_read() {
	run_steps >replies <<-EOF
		control 80 06 0100 0000 255
		control 80 06 0600 0000 255
		control 80 06 0f00 0000 1024
	EOF
	{ read -r device && read -r qualifier && read -r bos; } <replies
}

# bos_summary SUBCLASS PROTOCOL INDEX...
bos_summary() {
	class="01 $1 $2"
	shift 2
	printf ' %02x 10 10 00 01 %s %02x %s' $((9 + $#)) "$class" $# "$*"
}

# bos_expect COUNT CAPABILITIES
bos_expect() {
	expect_equal BOS "$bos" "$(printf '05 0f %02x 00 %02x' $((5 + ${#2} / 3)) "$1")$2"
}

# bos_with_version DESCRIPTOR VERSION
bos_with_version() {
	echo "$1" | sed "s/^\(.. ..\) .. ../\1 $2/"
}

NO_LPM=' 07 10 02 00 00 00 00'

# bos_at SPEED CONTROLLER'S-SPEED VERSION
bos_at() {
	gadget_create
	function_create uac3
	function_link_all 3
	gadget_bind "$1" "$2"
	bos_read
	plain_device=$device plain_qualifier=$qualifier plain_bos=$bos

	function_unlink
	function_set bos_summary=1
	function_link_all 3
	gadget_bind "$1" "$2"
	bos_read
	expect_equal device "$device" "$(bos_with_version "$plain_device" "$3")"
	expect_equal qualifier "$qualifier" "$(bos_with_version "$plain_qualifier" "$3")"
	summaries=$(bos_summary 01 30 01)$(bos_summary 20 30 02)$(bos_summary 01 00 00)
	if [ "$2" = super ]; then
		bos_expect 5 "${plain_bos#05 0f ?? ?? 02}$summaries"
	else
		expect_equal "the BOS without the attribute" "$plain_bos" stall
		bos_expect 4 "$NO_LPM$summaries"
	fi
	echo 'control 80 06 0f00 0000 5 = 05 0f ?? 00 0[45]' | run_steps
	stream_both S16_LE 2 2 48000 ms=40

	gadget_unbind
	gadget_bind "$1" "$2"
	echo "control 80 06 0f00 0000 1024 = $bos" | run_steps
}

# Functions of one class share a summary.
bos_two_instances() {
	gadget_create
	function_create uac3.a bos_summary=1 protocols=uac2,uac3
	function_link_all 2
	function_create uac3.b bos_summary=1 protocols=uac3,badd profile=speaker
	function_link 3
	function_link 4
	gadget_bind high
	bos_read
	summaries=$(bos_summary 01 30 01 02)$(bos_summary 22 30 03)$(bos_summary 00 20 00)
	bos_expect 4 "$NO_LPM$summaries"

	# The other instance goes on alone.
	function_unlink
	rmdir "${gadget:?}"/configs/c.[34]
	gadget_bind high
	bos_read
	bos_expect 3 "$NO_LPM$(bos_summary 01 30 01)$(bos_summary 00 20 00)"
	bos_expect_undone
}

# The same gadget goes on with another function, and with our module gone.
bos_expect_undone() {
	rm "$gadget"/configs/*/uac3.*
	host_wait_gone
	rmdir "$gadget"/functions/uac3.* "$gadget"/configs/*
	rmmod usb_f_uac3
	function_create uac2
	function_link
	gadget_bind high
	bos_read
	expect_match device "$device" '12 01 00 02 *'
	expect_equal BOS "$bos" stall
}

# Another driver's function has one only if some configuration lacks it.
bos_other_functions() {
	gadget_create
	function_create uac3 bos_summary=1 protocols=uac2,uac3
	function_link_all 2
	function_create mass_storage
	function_link_all 2
	function_create acm
	function_link 2
	gadget_bind high
	bos_read
	bos_expect 4 "$NO_LPM$(bos_summary 01 30 01)$(bos_summary 00 20 00) 0a 10 10 00 01 02 02 01 01 01"
}

bos_after_refusal() {
	gadget_create
	function_create uac3.a bos_summary=1
	function_link
	function_create uac3.b bos_summary=1 c_chmask=0 p_chmask=0
	function_link
	expect_bind_refused c_chmask
	bos_expect_undone
}

test_case full 6.12 bos_at full full '10 02'
test_case high 6.1,6.12,debug bos_at high high '10 02'
test_case super 6.1,6.12 bos_at super super '20 03'
test_case super-controller-at-high 6.12 bos_at high super '10 02'
test_case two-instances 6.1,6.12,debug bos_two_instances
test_case other-functions 6.12 bos_other_functions
test_case undone-after-refusal 6.12,debug bos_after_refusal
