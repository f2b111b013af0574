# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=sh
# "uac3-gadget doctor --report": its settings give the same gadget, and it identifies nobody.
# shellcheck disable=SC2154 # The library sets $usb_device, $function_dir and the like.

report_section() {
	sed -n "/^== $1 ==\$/,/^== /{/^== /!p}" said
}

# report_descriptors FILE: all that the host has read, and the answers to its class requests,
# which in Audio 3.0 hold the clusters and names.
report_descriptors() {
	host_lsusb
	{
		od -An -v -tx1 "$usb_device/descriptors"
		grep -vE '^Bus |iSerial' decoded
		amixer -c "$host_card" contents
		host_formats all Format Channels Rates Map Interval
	} >"$1"
}

# report_rebuilds [CONTROLLER]: the gadget that is up, and then the one from its report.
report_rebuilds() {
	report_descriptors before
	doctor_run 0 --report
	report_section settings >report.conf
	! grep -E '^(#|serial|udc|output|input|latency_us)' report.conf || fail "unwanted settings"
	if [ "${gadget##*/}" = uac3-gadget ]; then tool_down; else gadget_remove; fi

	[ $# = 0 ] || bus_set controller "$1"
	tool_up high report.conf
	report_descriptors after
	diff before after || fail "the report's settings give another gadget"
	tool_down
}

report_presets() {
	tool_up high reference
	report_rebuilds
	has_line report.conf '?feature.*?' || fail "no entities in: $(cat report.conf)"
	codec_plug 0
	tool_up high sound_card --host console
	report_rebuilds
	expect_match "the status" "$(report_section status)" '*capture.host: idle*' \
		'*bridge.state: running*output.state: idle*input.pcm: *Codec0*'
}

report_functions() {
	vbus_need usb_f_hid usb_f_midi
	printf '%s\n' 'profile = speaker' 'remote_wakeup = 1' '[function.chat]' 'c_ssize = 3' >two.conf
	tool_up high two.conf buttons=call midi=2
	report_rebuilds
	expect_match "the settings" "$(cat report.conf)" '*buttons = call*midi = 2*function.chat*'
	expect_match "the second status" "$(report_section chat.status)" '*playback.host: idle*'
}

# Its FIFOs shorten the intervals, which the other controller would not.
report_other_controller() {
	bus_set controller dwc2-amlogic
	tool_up high hires_dac --host windows
	report_rebuilds plain
	expect_match "the controller" "$(report_section controller)" '*driver: dwc2*' \
		'*state: configured*current_speed: high-speed*maximum_speed: high-speed*'
}

report_by_hand() {
	gadget_create
	function_create uac3.mine 'function_name=Desk "A" #2' c_srate=44100,48000 c_ssize=3 p_chmask=0
	for entity in 'clock.main' 'input.usb terminal_type=0x0101 clock=main' \
		'feature.tone source=usb stream=capture controls=mute,bass name=Tone' \
		'output.speaker terminal_type=0x0301 source=tone clock=main'; do
		# shellcheck disable=SC2086 # A folder and its attributes.
		set -- $entity
		mkdir "$function_dir/entities/$1"
		(function_dir=$function_dir/entities/$1 && shift && function_set "$@")
	done
	function_link
	echo 100 >"$gadget/configs/c.1/MaxPower"
	gadget_bind high
	report_rebuilds
}

report_private() {
	set -- SN4711X 10000000c0ffee42 5f1d0c9a7be34a1c8d2e6f7a8b9c0d1e marys-board
	doctor_cover_sysfs
	printf '%s\0' "$2" >"$tree/serial-number"
	echo "$3" >/etc/machine-id
	doctor_undo "rm /etc/machine-id; hostname '$(hostname)'"
	hostname "$4"

	gadget_create
	echo "$1" >"$gadget/strings/0x409/serialnumber"
	echo "DAC $2 on $4" >"$gadget/strings/0x409/product"
	function_create hid report_length=4
	function_link
	uac3-gadget up speaker --add --gadget port0 "function_name=$1 $3" log_all_requests=1 \
		udc=none 2>/dev/null
	allow_log 'usbhid|hid-generic'
	gadget_bind high
	# Audio 3.0 has a class request for strings, which also gives the serial number.
	vbus_steps <<-EOF
		claim
		control 80 06 0303 0409 10 = 10 03 53 00 4e 00 34 00 37 00
		control a1 05 0003 0001 15 = 15 00 23 00 03 00 00 53 00 4e 00 34 00 37 00
	EOF

	doctor_run 0 --report
	expect_equal "the outline" "$(grep -E '^(==|uac3-gadget report)' said | tr -d '=\n')" \
		'uac3-gadget report 1 diagnosis  versions  controller  settings  status  requests '
	for secret; do
		as_bytes=$(printf %.4s "$secret" | od -An -tx1 | sed 's/ \(..\)/ \1( 00)?/g')
		! grep -E "$secret|$as_bytes" said || fail "the report has $secret"
	done
	expect_match "the settings" "$(report_section settings)" \
		'*# Not reproduced: another function, of the type hid*' '*product = "DAC xxxx*x on xxx*'
	expect_equal "the requests" "$(report_section requests)" \
		"$(cat "/proc/asound/card$board_card/requests")"
	has_line said '* 00 09 0001 0000 0000 ok 0' || fail "no SET_CONFIGURATION in: $said"
}

# The walk ends early, but the report does not.
report_with_fault() {
	bus_set plugged 0
	uac3-gadget up headset >/dev/null
	doctor_finds cable 'no host' 'carry data' --report
	expect_match "the versions" "$(report_section versions)" \
		"tool: $(cat "$SRC/VERSION")*module: $(cat "$SRC/VERSION")*kernel: $(uname -r)*"
	report_section settings | uac3-gadget check - >/dev/null 2>&1 || fail "invalid: $said"
	! grep "$(cat "$GADGETS/uac3-gadget/strings/0x409/serialnumber")" said || fail "the serial"
	doctor_as_user --report
	expect_match "without root" "$said" '*profile = headset*capture.host: idle*' \
		"*lacks the host's requests: only root*"
}

test_case presets 6.12 report_presets
test_case functions 6.12 report_functions
test_case other-controller 6.12 report_other_controller
test_case by-hand 6.12 report_by_hand
test_case private 6.12 report_private
test_case with-fault 6.12,debug report_with_fault
