# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=sh
# uac3-verify leaves a device as it found it, and copes with devices that are not ours.

verify_host_driver_is_back() {
	host_wait
	expect_file "${usb_device:?}/bConfigurationValue" "$1"
}

verify_gives_back() {
	verify_start super profile=headset_adapter
	read -r delay <"$usb_device/power/autosuspend_delay_ms"
	verify_run 0
	verify_says 'TAP version 13' 1..64 'ok 9 3.2.9 Input Terminal Descriptor' \
		'ok 61 3.2.61 L1 & L2' '# manual: steps 15-19: *'
	verify_host_driver_is_back 2
	expect_file "$usb_device/power/control" on
	expect_file "$usb_device/power/autosuspend_delay_ms" "$delay"

	# Without a change of configuration, and from none.
	verify_run 0 47
	verify_host_driver_is_back 2
	echo -1 >"$usb_device/bConfigurationValue"
	verify_run 0 47
	expect_file "$usb_device/bConfigurationValue" ''
}

verify_same_controls() {
	amixer -c "${board_card:?}" contents >after
	diff before after || fail "the controls differ after $1"
}

verify_restores_controls() {
	verify_start super profile=headset_adapter c_srate=48000,44100,96000
	verify_drop_driver
	amixer -q -c "$board_card" cset name='PCM Capture Volume' 37
	amixer -q -c "$board_card" cset name='PCM Playback Switch' off
	# A change of configuration has effects of its own.
	verify_run 0 33
	amixer -c "$board_card" contents >before

	verify_run 0
	verify_same_controls "all tests"
	DAMAGE='request 210102 signal' verify_run 2 47 54
	verify_says 'ok 1 3.2.47 * # SKIP could not run: a signal*' 'ok 2 3.2.54 * # SKIP could*'
	verify_same_controls "a signal"
}

verify_suspends() {
	verify_start super
	verify_drop_driver
	read -r before <"$usb_device/power/runtime_suspended_time"
	verify_run 0 61
	read -r after <"$usb_device/power/runtime_suspended_time"
	[ "$((after - before))" -ge 100 ] || fail "suspended for $((after - before)) ms only"

	# An open node keeps the device awake.
	read -r number <"$usb_device/devnum"
	verify_run 2 61 3<"$(printf /dev/bus/usb/%03d/%03d "${usb_name%-*}" "$number")"
	verify_says 'ok 1 3.2.61 * # SKIP could not run: cannot make the kernel suspend*'
}

verify_chooses_device() {
	bus_port 0
	verify_run 2
	verify_says '*no USB audio device'

	verify_start high
	read -r number <"$usb_device/devnum"
	address=${usb_name%-*}:$number
	cp "$usb_device/descriptors" saved
	gadget_create 1
	echo 0x0105 >"${gadget:?}/idProduct"
	function_create uac3
	function_link 1
	gadget_bind high

	verify_run 2 27
	verify_says '*several devices*' "  -d 1d6b:0104 -s $address" '  -d 1d6b:0105 -s *'
	verify_run 0 -d 1d6b:0104 27
	verify_run 0 -s "$address" 27
	verify_run 1 -d 1d6b:0105 27
	verify_run 2 -d 1d6b:0105 -s "$address" 27
	verify_says '*no such device'
	verify_run 0 --descriptors saved
	verify_says 'ok 27 3.2.27 Backward Compatibility' 'ok 47 * # SKIP needs the device'
}

# verify_legacy WINDOWS APPLE: the exit status for the rules of each.
verify_legacy() {
	verify_run 2
	expect_equal "skipped tests" "$(grep -c '^ok .* # SKIP no .* function$' tap)" 64
	verify_run "$2" --host apple
	verify_says 'ok * apple.formats Formats'
	verify_run "$1" --host windows
	verify_says 'ok * windows.controls Advertised controls answer'
	verify_host_driver_is_back 1
}

verify_f_uac1() {
	gadget_start high uac1
	verify_legacy 0 0
}

# It has 3 bytes of feedback at full speed, where Windows wants 4.
verify_f_uac2() {
	gadget_start high uac2
	verify_legacy 0 0
	verify_says 'ok * windows.feedback Feedback format' 'ok * windows.packets Sizes of IN packets'
	gadget_unbind
	gadget_bind full
	verify_legacy 1 0
	verify_says 'not ok * windows.feedback *' '# step length: *expected at least 4, saw 3'
}

verify_finds_qemu() {
	for usb_device in /sys/bus/usb/devices/*; do
		usb_name=${usb_device##*/}
		has_line "$usb_device/product" 'QEMU USB Audio' && return
	done
	return 1
}

verify_qemu() {
	expect_log 'unknown interface protocol 0x4'
	module_load snd_usb_audio
	trap 'rmmod xhci_pci' EXIT
	modprobe xhci-pci
	wait_for "QEMU's speaker" verify_finds_qemu
	host_wait
	verify_legacy 0 0
}

test_case gives-back 6.1,6.12 verify_gives_back
test_case restores-controls 6.12,debug verify_restores_controls
test_case suspends 6.12 verify_suspends
test_case chooses-device 6.12 verify_chooses_device
test_case f_uac1 6.12 verify_f_uac1
test_case f_uac2 6.12 verify_f_uac2
test_case qemu 6.12 verify_qemu
