# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=sh disable=SC2154 # port.sh and audio.sh set the variables.
# Windows. The enumeration is put together from Microsoft's documents and a reimplementation
# of its hub driver, and is no recording.

# Up to the whole device descriptor. Some full-speed devices get a second reset.
windows_address() {
	port_reset
	port_device 0040
	_address_first=$device
	[ "$speed" != full ] || port_reset
	request 00 05 0005 0000 0000
	port_device 0012
	expect_equal "the device descriptor at its address" "$device" "$_address_first"
}

# The first configuration and the BOS, which has to be there above USB 2.00.
windows_descriptors() {
	port_whole 0200 00ff
	port_learn
	summaries=0 ms_vendor_code=
	[ $((0x$usb_version)) -gt $((0x200)) ] || return 0
	port_whole 0f00 00ff
	port_learn
}

# The codes outlast a reset, as they do in the registry.
windows_remember() {
	expect_match "the Microsoft OS 2.0 capability" \
		"$ms_version $ms_vendor_code $ms_alternate_code" '06030000 ?? ??'
	[ "$ms_alternate_code" != 00 ] || fail "there is no alternate enumeration"
	vendor_code=$ms_vendor_code alternate_code=$ms_alternate_code set_length=$ms_set_length
	default_device=$device
}

windows_command() {
	request 40 "$vendor_code" "${alternate_code}00" 0008 0000
}

# The command, and what the class driver needs of the descriptors that follow it.
windows_alternate() {
	windows_command
	expect_status enumeration=alternate
	port_device 0012
	windows_descriptors
	expect_equal "configurations, protocol and summaries after the command" \
		"$configurations $protocol $summaries" '01 uac2 0'
	[ "$device_class" = '00 00 00' ] || expect_equal "the class" "$device_class" 'ef 02 01'
	[ -z "$feedback_endpoint" ] ||
		expect_match "the feedback endpoint" "$feedback_endpoint" '8? 11 4 *'
}

# One wrong length voids the set. Its first item has to ask for the composite parent.
windows_read_set() {
	request c0 "$vendor_code" 0000 0007 "$set_length"
	expect_match "the set" "$count $data" "$((0x$set_length)) 0a 00 00 00 00 00 03 06 *" \
		"* 03 06 ${set_length#??} ${set_length%??} 04 00 07 00*"
}

# The hub driver's strings, and then the composite parent.
windows_configure() {
	[ "$serial" = 00 ] || request 80 06 "03$serial" 0409 00ff
	request 80 06 0300 0000 00ff
	expect_match "the languages" "$data" '?? 03*09 04*'
	request 80 06 "03$product" 0409 00ff

	port_device 0012
	port_whole 0200 0009
	port_learn
	port_configure
	port_string "$control_string" 0409 0004
}

windows_first_meeting() {
	windows_address
	windows_descriptors
	windows_remember
	windows_alternate
	windows_read_set
	windows_configure
}

# The command comes before the BOS has been read. The device has to be the one that was met.
windows_later_meeting() {
	windows_address
	expect_equal "the device descriptor after a reset" "$device" "$default_device"
	windows_alternate
	windows_read_set
	windows_configure
}

# A Windows that reads the set and never sends the command takes the first configuration.
windows_without_command() {
	windows_address
	windows_descriptors
	windows_remember
	windows_read_set
	windows_configure
	expect_status enumeration=default
}

# For a device without the capability, which is asked for Microsoft OS 1.0 instead.
windows_without_capability() {
	windows_address
	windows_descriptors
	expect_equal "configurations, protocol, summaries and the vendor code" \
		"$configurations $protocol $summaries $ms_vendor_code" '01 uac2 0 '
	request_stalls 80 06 03ee 0000 0012
	windows_configure
}

# windows_setting INTERFACE SETTING CONTROLS: what is not advertised may be refused.
windows_setting() {
	port_try a1 01 0200 "00$1" 0004
	if [ $((0x$3 & 0x0c)) != 0 ] || [ "$outcome" != stall ]; then
		expect_equal "the request for the valid settings" "$outcome" ok
		port_field 1
		[ $((0x$field >> 0x$2 & 1)) = 1 ] || fail "setting $2 is not valid: $data"
	fi
	port_try a1 01 0100 "00$1" 0001
	if [ $((0x$3 & 0x03)) != 0 ] || [ "$outcome" != stall ]; then
		expect_equal "the active setting" "$outcome $data" 'ok 00'
	fi
	port_try a1 01 0300 "00$1" 0004
	[ "$outcome" = stall ] || expect_equal "the data format" "$outcome $data" 'ok 01 00 00 00'
}

# The order of Microsoft's open Audio 2.0 driver, which is not usbaudio2.sys.
windows_uac2_probe() {
	for clock in $clocks; do
		entity_get 02 01 "00:$clock" 0002
		port_field 0 2
		entity_get 02 01 "00:$clock" "$(printf %04x $((2 + 12 * 0x$field)))"
		expect_match "the list of rates" "$data" "* $RATE_BYTES $RATE_BYTES *"
	done
	for volume in $volumes; do
		entity_get 02 02 "$volume" 0002
		expect_equal "the subranges of volume $volume" "$data" '01 00'
		entity_get 02 02 "$volume" 0008
	done
	for clock in $clocks; do
		entity_get 01 01 "00:$clock" 0004
	done
	for mute in $mutes; do
		entity_get 01 01 "$mute" 0001
	done
	for volume in $volumes; do
		entity_get 01 02 "$volume" 0002
	done
	for setting in $settings; do
		_probe_rest=${setting#*:}
		windows_setting "${setting%%:*}" "${_probe_rest%:*}" "${setting##*:}"
	done
}

windows_uac2_start() {
	for clock in $clocks; do
		entity_get 01 01 "00:$clock" 0004
		[ "$data" = "$RATE_BYTES" ] || entity_set 01 "00:$clock" "$RATE_BYTES"
	done
	port_select "$in_interface" "$in_setting"
	port_select "$out_interface" "$out_setting"
	audio_start
}

windows_stop() {
	port_select "$out_interface" 00
	port_select "$in_interface" 00
}

# The class driver's whole part. It was logged leaving a setting with its very next request.
windows_uac2_audio() {
	windows_uac2_probe
	port_select "$out_interface" "$out_setting"
	port_select "$out_interface" 00
	windows_uac2_start
	audio_finish 4
	windows_stop
}

# windows_uac1_select INTERFACE SETTING ENDPOINT HAS-RATE: the setting, and only then its rate.
windows_uac1_select() {
	port_select "$1" "$2"
	[ "$4" = 0 ] || request 22 01 0100 "00${3%% *}" 0003 "${RATE_BYTES% *}"
}

# windows_uac1_audio FEEDBACK-BYTES: a slider's burst, channel by channel, ends at 0 dB.
windows_uac1_audio() {
	for level in '00 fd' '00 fe' '00 ff' '00 00'; do
		for volume in $volumes; do
			entity_set 02 "$volume" "$level"
			entity_get 81 02 "$volume" 0002
			expect_equal "volume $volume" "$data" "$level"
		done
	done
	windows_uac1_select "$out_interface" "$out_setting" "$out_endpoint" "$out_has_rate"
	windows_uac1_select "$in_interface" "$in_setting" "$in_endpoint" "$in_has_rate"
	audio_start
	audio_finish "$1"
	windows_stop
}
