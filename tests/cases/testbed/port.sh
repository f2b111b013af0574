# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=sh disable=SC2154 # The library and tests/hosts set the variables.
# A script as the host: the device gets nothing else, and the script's checks can fail.

# shellcheck source=tests/hosts/port.sh
. "$SRC/tests/hosts/port.sh"
# shellcheck source=tests/hosts/audio.sh
. "$SRC/tests/hosts/audio.sh"
# shellcheck source=tests/hosts/apple.sh
. "$SRC/tests/hosts/apple.sh"

# port_is_alone CONTROLLER
port_is_alone() {
	port_up "$1" high generic
	sleep 1
	port_reset
	request 80 06 0100 0000 0008
	request 00 05 0042 0000 0000
	request 80 06 0100 0000 0002
	sleep 1
	seen=$(awk 'NF > 2 { printf "%s %s, ", $4, $6 }' "/proc/asound/card$board_card/requests")
	expect_equal "the requests" "$seen" '0100 0008, 0100 0002, '
	[ ! -e "$usb_device" ] || fail "Linux sees the device"
	! (: <"/dev/$udc") 2>/dev/null || fail "the port was taken twice"

	bus_set plugged 0
	port_try 80 06 0100 0000 0012
	expect_equal "a request without a cable" "$outcome" silence
	port_step give
}

# port_loses out|in WHERE: one packet that is dropped in mid-stream fails the audio.
port_loses() {
	port_up plain high generic protocols=uac2
	board_open 2
	apple_enumerate 0
	port_select "$out_interface" "$out_setting"
	port_select "$in_interface" "$in_setting"
	audio_start
	port_step sleep 50
	echo dropped 1 >"$bus/fault_$1"
	! (audio_finish 4) 2>complaint || fail "the audio passed"
	expect_match "the complaint" "$(cat complaint)" "*at the $2: *: 48 from frame *"
	port_unplug
}

port_sees_a_change() {
	port_up plain high generic protocols=uac2
	apple_enumerate 0
	port_step listen board
	entity_set 01 "${mutes%% *}" 01
	port_step events board = PCM Capture 'Switch;'
	port_unplug
}

for controller in plain dwc2 dwc3; do
	test_case "alone-$controller" 6.12 port_is_alone $controller
done
test_case loses-out 6.12 port_loses out board
test_case loses-in 6.12 port_loses in host
test_case sees-a-change 6.12 port_sees_a_change
