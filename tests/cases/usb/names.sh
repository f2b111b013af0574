# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=sh
# What a host shows: the device's name, its controls' names, and lsusb's decoding.

# names_of FIELD: the distinct strings that lsusb found for it.
names_of() {
	sed -n "s/^ *$1  *[0-9]* *//p" decoded | sort -u | tr '\n' ';'
}

# Windows shows the association's string or the control interface's. Apple takes a
# streaming interface's, or the control interface's if there is a single clock.
names_function() {
	gadget_start_links high 4 protocols=uac1,uac2,uac3,badd 'function_name=Küche 2'
	host_lsusb
	expect_equal "associations" "$(names_of iFunction | tr -d '\200-\377?')" 'Kche 2;'
	expect_equal "interfaces" "$(names_of iInterface)" "$(names_of iFunction)"
	expect_file "${usb_device:?}/${usb_name:?}:3.1/interface" 'Küche 2'
}

# names_controls PROFILE NAME...: each has a Switch and a Volume, unless BADD names them.
names_controls() {
	gadget_start_links high 3 protocols=uac1,uac2,uac3 "profile=$1"
	shift
	expected=
	for name; do
		expected="$expected $name Switch $name Volume"
	done
	for configuration in 1 2 3; do
		host_configure $configuration
		echo "controls host \"*@(Switch|Volume)\" = $expected" | run_steps
	done
	host_expect_no_complaint
}

names_written_unit() {
	gadget_start_links high 3 protocols=uac1,uac2,uac3 c_fu_vol_name=Master p_fu_vol_name=Line
	for configuration in 1 2 3; do
		host_configure $configuration
		echo 'controls host *Volume = Line Capture Volume Master Playback Volume' |
			run_steps
	done
}

# names_strings INDEX COUNT: that many strings in a row, each followed by a semicolon.
names_strings() {
	for index in $(seq "$1" $(($1 + $2 - 1))); do
		printf 'control 80 06 03%02x 0409 255\n' "$index"
	done | run_steps | while read -r _ _ bytes; do
		for byte in $bytes; do
			[ "$byte" = 00 ] || printf %b "\\0$(printf %o "0x$byte")"
		done
		printf ';'
	done
}

# Through a file of the tool's. Each stream has a terminal and a setting that point to them.
names_channels() {
	cat >drums.conf <<-EOF
		protocols = uac2
		c_channels = 3
		c_channel_names = Left wedge, Right wedge,Click
		p_channels = 4
		p_it_ch_name = Kick
	EOF
	tool_up high drums.conf
	host_lsusb
	# shellcheck disable=SC2046 # A list of numbers.
	set -- $(awk '$1 == "iChannelNames" { print $2 }' decoded)
	expect_equal "the settings' indexes" "$3 $4" "$1 $2"
	expect_equal listed "$(names_strings "$1" 3)" 'Left wedge;Right wedge;Click;'
	expect_equal numbered "$(names_strings "$2" 4)" 'Kick 1;Kick 2;Kick 3;Kick 4;'
	tool_down
}

# names_decoded SPEED ATTRIBUTE...
names_decoded() {
	speed=$1
	shift
	gadget_start_links "$speed" 4 protocols=uac1,uac2,uac3,badd bos_summary=1 "$@"
	host_lsusb
	cp decoded "$OUT/lsusb-$speed"
	expect_equal configurations "$(grep -c 'Configuration Descriptor' decoded)" 4
	expect_equal "control headers" "$(grep -c '(HEADER)' decoded)" 3
	# Link power management is the controller's to offer, and only the fastest one does.
	[ "$speed" = super ] || sed -i '/Missing must-be-set LPM bit/d' decoded
	! grep -iE 'warn|junk|unrecognized|invalid|short|missing|unknown|error|fixme|[!*]' \
		decoded || fail "lsusb found fault"
	# The guest has no database of vendors, and no device here has a debug descriptor.
	! grep -vE 'usb spec|debug descriptor' complaints || fail "lsusb complained"
}

test_case function 6.12 names_function
test_case controls-generic 6.1,6.12 names_controls generic 'Mic Capture' 'PCM Playback'
test_case controls-headset 6.1,6.12 names_controls headset 'Headset Capture' 'Headset Playback' \
	'Sidetone Playback'
test_case controls-speakerphone 6.12 names_controls speakerphone 'Headset Capture' 'PCM Playback'
test_case controls-written 6.12 names_written_unit
test_case channels 6.12,debug names_channels
test_case lsusb-full 6.12 names_decoded full profile=headset_adapter
test_case lsusb-high 6.12 names_decoded high c_chmask=3,0x3f c_channels=16 c_ssize=1,3 \
	c_srate=44100,192000 c_volume_per_channel=1 p_jack_present=1 p_it_ch_name=Left
test_case lsusb-super 6.12 names_decoded super profile=headset
