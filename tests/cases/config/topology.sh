# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=sh
# Topologies in entities/: under snd-usb-audio, their High Capability descriptors, and configfs.

# cross HOST-NAME BOARD-NAME HOST-VALUE BOARD-READS BOARD-VALUE HOST-READS
cross() {
	cat <<-EOF
		listen board
		set host "$1" $3
		event board "$2" = $4
		listen host
		set board "$2" $5
		event host "$1" = $6
	EOF
}

cross_level() {
	cross "$1" "$2" "$3" "$3" "$4" "$4"
}

# cross_unit HOST-NAME BOARD-NAME: its switch and its volume.
cross_unit() {
	cross "$1 Switch" "$2 Switch" off off on on
	cross_level "$1 Volume" "$2 Volume" 40 70
}

# host_lists NAME...: in alphabetical order, and no other but the card's usual ones.
host_lists() {
	echo "controls host \"!(* Channel Map|Keep Interface|* Validity)\" = $*"
}

# plug HOST-NAME BOARD-NAME NO-PLUGS SOME-PLUG
plug() {
	cat <<-EOF
		listen host
		set board "$2" $3
		event host "$1" = off
		set board "$2" $4
		event host "$1" = on
	EOF
}

# Linux has no control for an effect unit.
script_dsp_speaker() {
	tone='Tone Control -'
	if [ "$1" = uac1 ]; then
		main='PCM Playback'
	else
		main='Speaker Playback'
	fi
	host_lists Loudness "$main Switch $main Volume $tone Bass $tone Mid $tone Treble"
	cross_unit "$main" 'PCM Capture'
	cross_level "$tone Bass" 'Tone Bass Volume' 48 0
	cross_level "$tone Mid" 'Tone Mid Volume' 1 47
	cross_level "$tone Treble" 'Tone Treble Volume' 30 10
	cross_level Loudness 'Tone Loudness Switch' on off
	echo 'decibels board "Tone Bass Volume" = -1200 1200'
	echo 'decibels board "Low Gain Volume" = -1200 1200'
	echo 'info board "Low Frequency" = MIXER rw 1 INTEGER 20 500'
	echo 'get board "Low Frequency" = 100'
	echo 'try board "Low Frequency" 501 = EINVAL'
	echo 'controls board "*@(flow|Latency|Valid Switch|Playback*)" = none'
}

script_interface() {
	line='Line Playback Switch Line Playback Volume'
	monitor='Monitor Playback Switch Monitor Playback Volume'
	capture='PCM Capture Source PCM Capture Switch PCM Capture Volume'
	if [ "$1" = uac1 ]; then
		host_lists "$line $monitor $capture"
	else
		host_lists Input Gain Control "$line $monitor $capture" Phase Inverter Control
		cross_level 'Input Gain Control' 'Preamp Gain Volume' 60 12
		cross_level 'Phase Inverter Control' 'Preamp Phase Invert Switch' on off
	fi
	cross_unit 'Line Playback' 'PCM Capture'
	cross_unit 'PCM Capture' 'PCM Playback'
	cross_level 'Monitor Playback Switch' 'Monitor Switch' on off
	cross_level 'Monitor Playback Volume' 'Monitor Volume' 80 60
	cross 'PCM Capture Source' 'Input Source' 1 Line 0 Mic
	echo 'info board "Input Source" = MIXER rw 1 ENUMERATED Preamp Line'
}

script_desktop_codec() {
	pcm='PCM Capture Source PCM Capture Switch PCM Capture Volume'
	pcm="$pcm PCM Playback Switch PCM Playback Volume"
	if [ "$1" = uac1 ]; then
		host_lists "$pcm"
	else
		host_lists Input Gain Control Line - Input Jack Mic - Input Jack "$pcm" \
			Speaker - Output Jack
		cross_level 'Input Gain Control' 'Boost Gain Volume' 3 1
		plug 'Line - Input Jack' 'Line Jack Switch' off on
		plug 'Mic - Input Jack' 'Microphone Jack Switch' off on
		plug 'Speaker - Output Jack' 'Speakers Jack Switch' 'off off off' 'off off on'
	fi
	cross_level 'PCM Playback Switch' 'PCM Capture Switch' off on
	cross_level 'PCM Playback Volume' 'Channel Capture Volume' '1 2 3 4 5 6' '60 50 40 30 20 10'
	cross_unit 'PCM Capture' 'PCM Playback'
	cross 'PCM Capture Source' 'Input Source' 1 Line 0 Mic
}

# topology_host PRESET PROTOCOL...
topology_host() {
	preset=$1
	shift
	for protocol; do
		tool_up high "$preset" "protocols=$protocol"
		run_steps_from "script_$preset" "$protocol"
		host_expect_no_complaint
		tool_down
	done
}

# The stream's own unit is BADD's unit 2, whatever its number in the graph.
topology_shared_values() {
	tool_up high reference protocols=uac1,uac3,badd
	run_steps <<-EOF
		configure 2
		control 21 01 0202 0b00 00 ec = ok
		control 21 01 0300 1500 08 = ok
		configure 3
		control a1 01 0202 0200 2 = 00 ec
		control a1 01 0300 1500 1 = stall
		control a1 01 0100 0b00 1 = stall
		control 21 01 0100 0200 01 = ok
		configure 1
		control a1 81 0100 0b00 1 = 01
		control a1 81 0300 1500 1 = 08
	EOF
}

topology_one_clock() {
	tool_up high reference protocols=uac1,uac3 late_stall=always
	run_steps <<-EOF
		configure 1
		alt 1 1
		alt 2 1
		control 22 01 0100 1.0 80 bb 00 = ok
		control 22 01 0100 2.0 44 ac 00 = ok
		get board "Capture Rate" = 48000
		get board "Playback Rate" = 44100
		configure 2
		alt 1 1
		alt 2 1
		get board "Playback Rate" = 48000
		control 21 01 0100 0100 44 ac 00 00 = ok
		until board "Capture Rate" = 44100
		until board "Playback Rate" = 44100
		# The external clock shows the rate, and cannot be set.
		control a1 01 0100 0200 4 = 44 ac 00 00
		control 21 01 0100 0200 80 bb 00 00 = stall
		control 21 01 0100 0100 00 7d 00 00 = stall
	EOF
}

# Layouts from CTS 3.2.8, 3.2.11 and 3.2.12. The IDs are the driver's choice.
topology_high_capability() {
	tool_up high reference protocols=uac3
	end='03 00 ff'
	response='13 00 22 64 00 00 00 00 ff 40 00 10 27 00 00 00 00 c0 ff'
	place() { echo "0f 00 23 00 00 00 00 $1 00 00 00 00"; }
	component() { echo "07 00 21 01 $1 02 00 $end"; }
	run_steps <<-EOF
		claim
		control a1 06 0414 0000 255 = 51 00 24 04 14 04 02 \
			$response $(place 'b0 3c ff ff') $end $response $(place '50 c3 00 00') $end
		control a1 06 030e 0000 255 = 28 00 24 0f 0e 03 03 \
			01 0e 10 07 02 00 00 ff ff ff 00 \
			02 0e 11 02 06 00 00 00 ff 00 00 \
			03 0e 12 ff 05 00 00 00 00 00 01
		control a1 06 100e 0000 255 = 10 00 26 00 0e 10 01 06 00 20 01 80 00 $end
		control a1 06 001e 0000 255 = 2f 00 26 00 1e 00 04 \
			$(component 00) $(component 01) $(component 02) $(component 03)
		control a1 06 130e 0000 255 = stall
		control a1 06 0416 0000 255 = stall
	EOF
}

# lsusb_finds PROTOCOL ENTITIES "SUBTYPE..."
lsusb_finds() {
	tool_up high reference "protocols=$1"
	host_lsusb
	cp decoded "$OUT/lsusb-reference-$1"
	expect_equal "$1: entities" "$(grep -c 'AudioControl Interface' decoded)" $(($2 + 1))
	expect_equal "$1: faults" "$(awk '
		$1 == "bDescriptorSubtype" { subtype = $3 }
		tolower($0) ~ /warn|unrecognized|invalid|unknown/ { printf "%s", subtype }' decoded)" "$3"
	tool_down
}

# The faults are lsusb's own. It reads a rate converter as a clock multiplier, sizes
# an older mixer's bitmap by pins rather than channels, wants a process-specific part
# where there is none, and misplaces bControlSize behind a second pin.
topology_lsusb() {
	process='(PROCESSING_UNIT)' converter='(SAMPLING_RATE_CONVERTER)'
	lsusb_finds uac3 27 "$converter"
	lsusb_finds uac2 25 "$converter(MIXER_UNIT)$process"
	lsusb_finds uac1 17 "(MIXER_UNIT)(EXTENSION_UNIT)$process$process$process"
}

topology_example() {
	tool_up high dsp_speaker
	follow-controls >followed &
	follower=$!
	wait_for "the first values" has_line followed 'Tone Treble Volume: +0.00 dB'
	run_steps <<-EOF
		set host "Tone Control - Bass" 36
		claim
		control 21 01 0200 0400 96 00 00 00 = ok
	EOF
	wait_for "the bass" has_line followed 'Tone Bass Volume: +6.00 dB'
	wait_for "the equalizer" has_line followed 'Low Frequency: 150'
	tool_down
	wait "$follower"
}

# entity KIND.LABEL [ATTRIBUTE=VALUE...]
entity() {
	folder=${function_dir:?}/entities/$1
	shift
	mkdir "$folder"
	for pair; do
		echo "${pair#*=}" >"$folder/${pair%%=*}" || fail "$pair: $(function_error)"
	done
}

# refused COMMAND WORD...
refused() {
	! eval "$1" 2>/dev/null || fail "accepted: $1"
	shift
	expect_reason "$@"
}

topology_configfs() {
	gadget_create
	function_create uac3 profile=speaker
	cd "$function_dir/entities" || return
	entity clock.clock
	entity input.usb terminal_type=0x101 clock=clock
	entity feature.a source=b 'controls=mute, bass  max=24 per_channel'
	entity feature.b source=a
	entity output.out terminal_type=0x301 source=a clock=clock
	refused 'mkdir mixer.A' 'same label as feature.a'
	refused 'echo bass max=128 >feature.a/controls' feature.a bass 128 127
	refused 'echo gain >feature.a/controls' feature.a gain treble
	expect_file feature.a/controls 'mute,bass max=24 per_channel'
	[ ! -e feature.a/connectors ] || fail "a feature unit has connectors"

	function_link
	refused 'mkdir feature.c' links
	refused 'echo usb >feature.b/source' feature.b links
	cd /tmp/case || return
	expect_bind_refused feature.b feature.a loop

	function_unlink
	echo usb >"$function_dir/entities/feature.b/source"
	function_link
	gadget_bind high
	# The bound function does not notice.
	rmdir "$function_dir/entities/feature.a"
	cross_level 'Tone Control - Bass' 'A Bass Volume' '0 36' '5 6' | run_steps
	stream out S16_LE 2 48000 ms=50
	gadget_unbind
	expect_bind_refused output.out 'no entity a'
}

# Entities and the streams' attributes obey one set of rules. 7.1 in 24 bits does not
# fit uac1, whose host would take quad for the first four channels of the terminal.
topology_with_attributes() {
	cat >mixed.conf <<-EOF
		protocols = uac1,uac2
		profile = speaker
		c_chmask = 0x63f,0x33
		c_ssize = 3
		c_volume_res = 128
		c_mute_start = 1
		[clock.clock]
		[input.usb]
		terminal_type = 0x0101
		clock = clock
		[feature.main]
		source = usb
		controls = mute, volume min=-384
		stream = capture
		[output.speaker]
		terminal_type = 0x0301
		source = main
		clock = clock
	EOF
	tool_up high mixed.conf
	expect_equal "the host's channels in uac1" \
		"$(sed -n 's/^ *Channel map: //p' "/proc/asound/card${host_card:?}/stream0")" 'FL FR'
	amixer -c "${board_card:?}" cget name='PCM Capture Volume' | grep 'dBminmax-min=-1.50dB,max=0'
	amixer -c "$board_card" cget name='PCM Capture Switch' | grep 'values=off'
}

for preset in dsp_speaker interface desktop_codec; do
	test_case "$preset" 6.1,6.12 topology_host "$preset" uac1 uac2 uac3
done
test_case shared-values 6.12,debug topology_shared_values
test_case one-clock 6.12,debug topology_one_clock
test_case high-capability 6.12 topology_high_capability
test_case lsusb 6.12 topology_lsusb
test_case example 6.12 topology_example
test_case configfs 6.1,6.12,debug topology_configfs
test_case with-attributes 6.12 topology_with_attributes
