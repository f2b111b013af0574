# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=sh disable=SC2154 # The library and tests/hosts set the variables.
# The gadget with the scripts of tests/hosts as its host. Each ends with audio.

# shellcheck source=tests/hosts/port.sh
. "$SRC/tests/hosts/port.sh"
# shellcheck source=tests/hosts/audio.sh
. "$SRC/tests/hosts/audio.sh"
# shellcheck source=tests/hosts/apple.sh
. "$SRC/tests/hosts/apple.sh"
# shellcheck source=tests/hosts/windows.sh
. "$SRC/tests/hosts/windows.sh"

scripted_end() {
	board_close
	port_unplug
}

# Sets $bytes to the size of the feedback in the default descriptors.
scripted_feedback() {
	bytes=4
	[ "$speed" != full ] || bytes=3
}

# scripted_apple CONTROLLER SPEED: it is not known which configuration it takes.
scripted_apple() {
	port_up "$1" "$2" generic protocols=uac2,uac3 c_srate=48000,44100,32000 \
		p_srate=48000,44100,32000 c_volume_per_channel=1 c_volume_start=-10dB p_mute_start=1
	board_open 2
	scripted_feedback
	apple_host 0 uac2 3 $bytes
	apple_host 1 uac3 3 $bytes
	scripted_end
}

# The clocks start at another rate than the board's PCMs have, so that Windows has to set it.
scripted_windows_up() {
	port_up "$@" generic c_srate=44100,48000 p_srate=44100,48000 c_volume_per_channel=1
	board_open 2
}

# scripted_windows CONTROLLER SPEED
scripted_windows() {
	scripted_windows_up "$@"
	port_descriptors default
	windows_first_meeting
	windows_uac2_audio
	port_expect_descriptors default

	windows_later_meeting
	windows_uac2_probe
	windows_uac2_start
	port_step sleep 30
	expect_status capture.host=streaming playback.host=streaming
	windows_later_meeting
	sleep 0.05
	windows_uac2_audio

	port_give
	expect_status enumeration=default protocol=uac3
	expect_file "$usb_device/bNumConfigurations" 3
	audio_with_linux
	host_allow_loss_of_device
	port_take
	port_expect_descriptors default
	scripted_end
}

# scripted_windows_no_command CONTROLLER SPEED
scripted_windows_no_command() {
	scripted_windows_up "$@"
	windows_without_command
	expect_equal "the first configuration" "$protocol $out_has_rate $in_has_rate" 'uac1 1 1'
	scripted_feedback
	windows_uac1_audio $bytes
	scripted_end
}

# scripted_late_rate CONTROLLER: the rate comes when the host already polls for feedback. These
# controllers replace what is queued by themselves, and must not have the endpoint disabled.
scripted_late_rate() {
	scripted_windows_up "$1" high
	windows_without_command
	port_select "$out_interface" "$out_setting"
	request 22 01 0100 "00${out_endpoint%% *}" 0003 '44 ac 00'
	trace_start gadget:usb_ep_disable
	port_step receive "$feedback_endpoint" 120
	port_step sleep 30
	request 22 01 0100 "00${out_endpoint%% *}" 0003 "${RATE_BYTES% *}"
	port_step finish "${feedback_endpoint%% *}" = packets 110..120 size 4 value $((48 << 16)) \
		after 20..50
	trace_stop
	! grep usb_ep_disable "$TRACE" || fail "an endpoint was disabled"
	windows_uac1_audio 4
	scripted_end
}

# scripted_windows_layout CONTROLLER SPEED
scripted_windows_layout() {
	scripted_windows_up "$@" --host windows
	windows_without_capability
	windows_uac2_audio
	scripted_end
}

# scripted_three_hosts CONTROLLER: one default gadget, whose PCMs stay open.
scripted_three_hosts() {
	host_allow_loss_of_device
	port_up "$1" high headset
	board_open 1
	windows_first_meeting
	windows_uac2_audio
	port_give
	expect_status protocol=uac3
	audio_with_linux
	port_take
	apple_host 1 uac3 1 4
	scripted_end
}

# scripted_sweep STATE
scripted_sweep() {
	port_step sweep $((seed += 1)) "$requests" "$vendor_code" "$alternate_code" "$set_length" \
		= replies "$((requests / 20))..$requests" stalls "$((requests / 2))..$requests"
	expect_status "enumeration=$1"
}

# scripted_vendor_requests CONTROLLER SPEED COUNT: that many in each of four states.
scripted_vendor_requests() {
	requests=$3 seed=0
	scripted_windows_up "$1" "$2"
	port_descriptors default
	windows_address
	windows_descriptors
	windows_remember
	scripted_sweep default
	windows_configure
	scripted_sweep default
	request_stalls 40 "$vendor_code" "${alternate_code}00" 0008 0000
	scripted_feedback
	windows_uac1_audio $bytes
	port_expect_descriptors default

	windows_alternate
	scripted_sweep alternate
	windows_configure
	scripted_sweep alternate
	windows_command
	windows_uac2_audio
	scripted_end
}

# scripted_command_at_address_0 CONTROLLER: Windows gives an address first. Without one dwc2
# does not tell the gadget of a reset, so there the command holds until the reset after that.
scripted_command_at_address_0() {
	scripted_windows_up "$1" high
	port_descriptors default
	windows_address
	windows_descriptors
	windows_remember
	port_reset
	windows_alternate
	if [ "$1" = dwc2 ]; then
		windows_address
		expect_status enumeration=alternate
	fi
	port_expect_descriptors default
	windows_later_meeting
	windows_uac2_audio
	scripted_end
}

for controller in plain dwc2 dwc3; do
	tags=6.12
	# Under the sanitizers, dwc2's interrupts come too late for high speed.
	[ $controller != dwc3 ] || tags=6.12,debug
	test_case "three-hosts-$controller" "$tags" scripted_three_hosts $controller
	test_case "command-at-address-0-$controller" 6.12 scripted_command_at_address_0 $controller
	for speed in full high; do
		pair=$controller-$speed
		test_case "apple-$pair" 6.12 scripted_apple $controller $speed
		test_case "windows-$pair" 6.12 scripted_windows $controller $speed
		test_case "windows-no-command-$pair" 6.12 scripted_windows_no_command \
			$controller $speed
		test_case "windows-layout-$pair" 6.12 scripted_windows_layout $controller $speed
	done
	test_case "vendor-requests-$controller" "$tags" scripted_vendor_requests \
		$controller high 250
	test_case "vendor-requests-$controller-long" all scripted_vendor_requests \
		$controller full 5000
done
test_case late-rate-dwc2 6.12 scripted_late_rate dwc2
test_case late-rate-dwc3 6.12 scripted_late_rate dwc3
test_case apple-dwc3-super 6.12 scripted_apple dwc3 super
test_case windows-dwc3-super 6.12 scripted_windows dwc3 super
test_case windows-6.1 6.1 scripted_windows dwc2 high
for controller in dwc2-ddma chipidea musb; do
	test_case "three-hosts-$controller" all scripted_three_hosts $controller
done
