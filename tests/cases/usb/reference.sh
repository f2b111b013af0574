# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=sh
# Every control of the reference preset, by raw requests in each protocol. The
# selectors and bytes are the specifications', not the driver's.

# ENTITY, the selector in uac1, uac2 and uac3 (- for none), CHANNEL and ALSA name;
# bytes from the host and what the board then reads; what the board writes and
# the bytes that the host then reads. A - stands for a direction that does not apply.
reference_controls() {
	cat <<-EOF
		1|- 2 2|0|Internal Valid Switch|-|-|off|00
		2|- 2 2|0|Word Valid Switch|-|-|off|00
		3|- 1 1|0|Sync Clock Source|02|Word|0|01
		4|- 1 1|0|Aux Clock Frequency|00 7d 00 00|32000|44100|44 ac 00 00
		5|- 1 1|0|Pll Numerator|-|-|3|03 00
		5|- 2 2|0|Pll Denominator|-|-|16|10 00
		11|1 1 1|0|PCM Capture Switch|01|off|on|00
		11|2 2 2|2|Channel Capture Volume|00 ec|100 80|100 90|00 f6
		12|2 2 1|0|Extender Width|c8|200|7|07
		13|2 2 1|0|Upmix Mode|03|6 Channels (0x3f)|1|02
		14|- 3 2|0|Speaker Overload|-|-|on|01
		20|- 3 2|0|Microphone Overload|-|-|on|01
		21|1 1 1|1|Strip Switch|01|off on|on on|00
		21|2 2 2|0|Strip Volume|00 9c|0|99|00 ff
		21|3 3 3|0|Strip Bass Volume|d0|0|48|30
		21|4 4 4|0|Strip Mid Volume|04|26|22|fc
		21|5 5 5|2|Strip Treble Volume|30|24 48|24 0|d0
		21|6 6 6|0|Strip Equalizer Volume|02 00 00 10 d0 30|0 24 24 24 24 24 24 24 24 48|0 24 25 24 24 24 24 24 23 48|92 24 49 12 d0 00 02 00 00 00 00 00 fe 30
		21|7 7 7|0|Strip Auto Gain Switch|01|on|off|00
		21|- 8 8|0|Strip Delay|00 a0 00 00|40960|409600|00 40 06 00
		21|9 9 9|0|Strip Bass Boost Switch|01|on|off|00
		21|10 10 10|0|Strip Loudness Switch|01|on|off|00
		21|- 11 11|0|Strip Gain Volume|00 28|40|6|00 06
		21|- 12 12|0|Strip Pad Volume|00 ec|20|0|00 d8
		21|- 13 13|0|Strip Phase Invert Switch|01|on|off|00
		23|0 1 1|0|Input Source|02|Line|0|01
		32|- 1 1|5|Mix Crosspoint Volume|00 fa|100 0 0 100 100 94 100 100 100 100 100 100|100 0 0 100 100 0 100 100 100 100 100 100|00 80
		33|1 1 -|0|Voice Switch|00|off|on|01
		34|1 1 -|0|Vendor Switch|00|off|on|01
		35|1 1 1|0|Compressor Switch|00|off|on|01
		35|2 2 2|0|Compressor Ratio|00 04|1024|640|80 02
		35|3 3 3|0|Compressor Limit Volume|00 fd|57|0|00 c4
		35|4 4 4|0|Compressor Threshold Volume|00 e2|30|59|00 ff
		35|5 5 5|0|Compressor Attack|00 0a|2560|256|00 01
		35|6 6 6|0|Compressor Release|00 fa|64000|512|00 02
		36|1 1 1|0|Chorus Switch|00|off|on|01
		36|- 2 2|0|Chorus Balance|9c|-100|-1|ff
		36|3 3 3|0|Chorus Rate|80 00|128|5120|00 14
		36|4 4 4|0|Chorus Depth|00 03|768|16|10 00
		36|- 5 5|0|Chorus Time|00 19|6400|64|40 00
		36|- 6 6|0|Chorus Feedback|32|50|100|64
		37|- 1 1|0|Reverb Switch|00|off|on|01
		37|- 2 2|0|Reverb Type|05|Plate|7|07
		37|- 3 3|0|Reverb Level|1e|30|1|01
		37|- 4 4|0|Reverb Time|80 02|640|2560|00 0a
		37|- 5 5|0|Reverb Feedback|0a|10|20|14
		37|- 6 6|0|Reverb Predelay|2c 01|300|5|05 00
		37|- 7 7|0|Reverb Density|64|100|0|00
		37|- 8 8|0|Reverb Rolloff|40 1f 00 00|8000|20|14 00 00 00
		38|- 1 1|0|Equalizer Switch|00|off|on|01
		38|- 2 2|0|Equalizer Frequency|b8 01 00 00|440|20000|20 4e 00 00
		38|- 3 3|0|Equalizer Q|00 80 00 00|32768|131072|00 00 02 00
		38|- 4 4|1|Equalizer Gain Volume|00 f4|0 12|24 12|00 0c
		23|- 2 2|0|Input Latency|-|-|70000|70 11 01 00
		40|- - 2|0|Outputs Power State|02|D2|-|-
		41|- - 2|0|Inputs Power State|00|D0|-|-
	EOF
}

# ENTITY, the selector of underflow in uac2 and uac3, and the start of the names.
# Overflow and latency follow it.
reference_status() {
	cat <<-EOF
		12 3 2 Extender
		13 4 2 Upmix
		14 5 3 Speaker
		21 14 14 Strip
		32 3 2 Mix
		33 3 1 Voice
		34 3 1 Vendor
		35 7 7 Compressor
		36 7 7 Chorus
		37 9 9 Reverb
		38 5 5 Equalizer
	EOF
}

# board_notifies ENTITY SELECTOR CHANNEL NAME VALUE BYTES
board_notifies() {
	echo "set board \"$4\" $5"
	if [ "$protocol" = uac1 ]; then
		printf 'interrupt 0.0 = 80 %02x\n' "$1"
	else
		printf 'interrupt 0.0 = 00 01 %02x %02x 00 %02x\n' "$3" "$2" "$1"
	fi
	class_get "$get" "$1" "$2" "$3" 64 "$6"
}

control_steps() {
	reference_controls | while IFS='|' read -r entity selectors channel name sent seen value read; do
		# shellcheck disable=SC2086 # Three words.
		set -- $selectors
		case $protocol in
		uac1) selector=$1 ;;
		uac2) selector=$2 ;;
		uac3) selector=$3 ;;
		esac
		[ "$selector" != - ] || continue

		if [ "$sent" = - ]; then
			class_set 01 "$entity" "$selector" "$channel" "$read" stall
		else
			echo "listen board"
			class_set 01 "$entity" "$selector" "$channel" "$sent" ok
			echo "event board \"$name\" = $seen"
		fi
		[ "$value" = - ] ||
			board_notifies "$entity" "$selector" "$channel" "$name" "$value" "$read"
	done
}

# Underflow and overflow stay set until the host reads them, which notifies the board.
# alarm_steps ENTITY SELECTOR NAME
alarm_steps() {
	echo "listen board"
	board_notifies "$1" "$2" 0 "$3" on 01
	echo "event board \"$3\" = off"
	class_get 01 "$1" "$2" 0 1 00
}

status_steps() {
	reference_status | while read -r entity in_uac2 selector name; do
		[ "$protocol" = uac3 ] || selector=$in_uac2
		alarm_steps "$entity" "$selector" "$name Underflow"
		alarm_steps "$entity" $((selector + 1)) "$name Overflow"
		board_notifies "$entity" $((selector + 2)) 0 "$name Latency" 258 '02 01 00 00'
	done
}

# The second and third of the speaker's connectors detect plugs.
later_steps() {
	status_steps
	if [ "$protocol" = uac3 ]; then
		underflow=3 latency=5
		board_notifies 14 1 0 'Speaker Jack Switch' 'off on' '01 04'
		board_notifies 20 1 0 'Microphone Jack Switch' off '01 00'
	else
		underflow=5 latency=7
		board_notifies 14 2 0 'Speaker Jack Switch' 'off on' '06 3f 00 00 00 00'
		board_notifies 20 2 0 'Microphone Jack Switch' off '00 00 00 00 00 00'
	fi
	alarm_steps 20 $underflow 'Microphone Underflow'
	alarm_steps 20 $((underflow + 1)) 'Microphone Overflow'
	# The board's nanosecond on top of the millisecond of a packet.
	board_notifies 10 $latency 0 'From Host Latency' 1 '41 42 0f 00'
}

memory_steps() {
	cat <<-EOF
		control 21 $set_memory 003e 1400 aa 55 = ok
		control 21 $set_memory 003f 1400 01 02 = stall
		control a1 $get_memory 003d 1400 8 = 00 aa 55
		control a1 $get_memory 0040 1400 1 = stall
		shell "amixer -c ${board_card:?} cget iface=CARD,name=Microphone\ Memory | grep -q 0x00,0xaa,0x55$"
		shell "amixer -q -c $board_card cset iface=CARD,name=Vendor\ Memory 1,2,3"
		interrupt 0.0 = $memory_message
		control a1 $get_memory 0000 2200 3 = 01 02 03
		control 21 $set_memory 0000 2200 ff = stall
	EOF
}

reference_script() {
	echo claim
	control_steps
	memory_steps
	if [ "$protocol" = uac1 ]; then
		# A crosspoint is named by its input and output channels.
		echo 'control 21 01 0302 2000 00 fa = ok'
		echo 'get board "Mix Crosspoint Volume" = 100 0 0 100 100 94 100 100 100 100 100 100'
		# The equalizer is bypassed.
		class_get 81 38 1 0 1 stall
	else
		later_steps
	fi
	echo 'interrupt 0.0 = none'
}

# reference_raw PROTOCOL
reference_raw() {
	protocol=$1 get=01 get_memory=03 set_memory=03 memory_message='00 03 00 00 00 22'
	[ "$1" != uac1 ] || get=81 get_memory=85 set_memory=05 memory_message='c0 22'
	tool_up high reference "protocols=$1"
	run_steps_from reference_script
	[ "$1" = uac3 ] || return 0

	# So that a new control cannot go untested.
	elsewhere='* Rate|* Streaming|* Channels|* Sample Bits|* Format|* Pitch *|* Channel Map'
	elsewhere="$elsewhere|USB Protocol|* Memory|PCM * Volume"
	echo "controls board \"!($elsewhere)\"" | run_steps >names
	reference_controls >>steps.script
	while read -r name; do
		grep -qF -e "\"$name\"" -e "|$name|" steps.script || fail "$name was not tested"
	done <names
}

test_case uac1 6.12 reference_raw uac1
test_case uac2 6.12 reference_raw uac2
test_case uac3 6.1,6.12,debug reference_raw uac3
