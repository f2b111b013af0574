# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=sh
# Every protocol at every speed, and one instance in several configurations.

# protocols_audio PROTOCOL SPEED
protocols_audio() {
	gadget_start "$2" uac3 "protocols=$1" c_ssize=3 p_ssize=3
	expect_protocol "$1"
	stream_both_timed S24_3LE 2 2 48000
	host_expect_no_complaint
}

# protocols_expect CLASS...: the subclass and protocol of each configuration's function.
protocols_expect() {
	expect_file "${usb_device:?}/bNumConfigurations" $#
	index=0
	for class; do
		echo "control 80 06 020$index 0000 16 = 09 02 * * * * * * * 08 0b 00 * 01 $class"
		index=$((index + 1))
	done >steps.script
	run_steps <steps.script
}

protocols_no_attribute() {
	gadget_start high uac3
	protocols_expect '01 30'
	expect_equal formats "$(host_formats all Format Channels Rates)" \
		'S16_LE 2 48000; S16_LE 2 48000'
	stream_both S16_LE 2 2 48000 ms=50
}

protocols_auto_two() {
	gadget_start_links high 2
	protocols_expect '01 00' '20 30'
	expect_protocol badd
}

# Linux chooses by itself, and must not end up with BADD's two formats.
protocols_auto_three() {
	gadget_start_links "$1" 3 c_chmask=3,0x3f c_srate=44100,96000 c_ssize=2,4
	protocols_expect '00 20' '01 30' '20 30'
	expect_file "$usb_device/bConfigurationValue" 2
	expect_protocol uac3
	rates='44100 96000'
	expect_equal formats "$(host_formats Playback Format Channels Rates)" \
		"S16_LE 2 $rates; S32_LE 2 $rates; S16_LE 6 $rates; S32_LE 6 $rates"
	stream out S32_LE 6 96000 ms=50

	# BADD carries none of them, and offers its own.
	host_configure 3
	stream out S24_3LE 2 48000 ms=50 board_channels=6
}

# protocols_legacy CLASS ATTRIBUTE...
protocols_legacy() {
	class=$1
	shift
	gadget_start_links high 2 "$@"
	protocols_expect "$class" '20 30'
}

# protocols_refused LINKS PROTOCOLS WORD...
protocols_refused() {
	gadget_create
	function_create uac3 "protocols=$2"
	function_link_all "$1"
	shift 2
	expect_bind_refused protocols "$@"
}

protocols_board_state() {
	grep -hE '^(state|owner_pid|trigger_time)' \
		"/proc/asound/card${board_card:?}"/pcm0?/sub0/status
}

protocols_running() {
	has_line "/proc/asound/card$1/pcm0$2/sub0/status" 'state: RUNNING'
}

# The board records to the file "heard", and plays silence or else the file "say" once.
protocols_open_board() {
	arecord -q --fatal-errors -t raw -f dat -D "hw:$board_card" -F 20000 -B 200000 heard &
	head -c 38400 /dev/zero >silence
	while cat silence; do
		[ ! -e say ] || { cat say && rm say; }
	done | aplay -q --fatal-errors -t raw -f dat -D "hw:$board_card" -F 20000 -B 200000 &
	wait_for "the board's recording" protocols_running "$board_card" c
	wait_for "the board's playback" protocols_running "$board_card" p
}

# protocols_exchange SEED: between new programs on the host and the board's old ones.
protocols_exchange() {
	arecord -q --fatal-errors -t raw -f dat -D "hw:${host_card:?}" -d 5 2>/dev/null |
		pattern check -n 4800 -s "$1" -t 480 &
	listener=$!
	wait_for "the host's recording" protocols_running "$host_card" c
	pattern generate -n 4800 -s "$1" >next
	mv next say

	before=$(wc -c <heard)
	pattern generate -n 4800 -s "1$1" -t 4800 | aplay -q -t raw -f dat -D "hw:$host_card"
	wait "$listener" || fail "the host did not hear the board"
	tail -c +$((before + 1)) heard | pattern check -n 4800 -s "1$1" -t 480 ||
		fail "the board did not hear the host"
}

protocols_switch() {
	gadget_start_links "$1" 4 protocols=uac1,uac2,uac3,badd
	protocols_open_board
	state=$(protocols_board_state)
	for choice in 1:uac1 4:badd 2:uac2 3:uac3; do
		host_configure "${choice%:*}"
		expect_protocol "${choice#*:}"
		protocols_exchange "${choice%:*}"
	done
	expect_equal "the board's PCMs" "$(protocols_board_state)" "$state"
}

# With both streams selected and packets queued, and by way of no configuration at all.
protocols_switch_in_mid_stream() {
	gadget_start_links high 4 protocols=uac1,uac2,uac3,badd
	protocols_open_board
	state=$(protocols_board_state)
	{
		echo listen board
		for choice in 1:uac1 4:badd 2:uac2 3:uac3; do
			cat <<-EOF
				configure ${choice%:*}
				event board "USB Protocol" = ${choice#*:}
				get board "Playback Rate" = 0
				alt 1 1
				alt 2 1
				iso-out 1.0 20 192 = sizes 192
				iso-in 2.0 20 = sizes 192 total 3840 all 00
				control 00 09 0000 0000 = ok
				event board "USB Protocol" = none
				control 00 09 000${choice%:*} 0000 = ok
				alt 2 1
				iso-in 2.0 20 = sizes 192 total 3840 all 00
				control 00 09 0001 0000 = ok
				until board "Playback Rate" = 0
			EOF
		done
	} >steps.script
	run_steps <steps.script
	host_configure 3
	protocols_exchange 1
	expect_equal "the board's PCMs" "$(protocols_board_state)" "$state"
}

# What one host set, the next one reads.
protocols_share_values() {
	gadget_start_links high 3
	run_steps <<-EOF
		configure 1
		control 21 01 0200 0200 00 ec = ok
		configure 2
		control a1 01 0200 0200 2 = 00 ec
		configure 3
		control a1 01 0202 0200 2 = 00 ec
		get board "PCM Capture Volume" = 80
	EOF
}

for protocol in uac1 uac2 badd uac3; do
	for speed in full high super; do
		case $protocol-$speed in
		uac3-high | uac2-super) tags=6.1,6.12,debug,quick ;;
		uac1-full | badd-high) tags=6.1,6.12,quick ;;
		*) tags=all ;;
		esac
		test_case "$protocol-$speed" "$tags" protocols_audio "$protocol" "$speed"
	done
done
test_case auto-one-link 6.12 protocols_no_attribute
test_case auto-two-links 6.12 protocols_auto_two
test_case auto-three-links-high 6.1,6.12 protocols_auto_three high
test_case auto-three-links-super 6.12 protocols_auto_three super
test_case legacy-uac1 6.12 protocols_legacy '01 00' c_ssize=2,3 c_srate=44100,96000
test_case legacy-uac2-for-bandwidth 6.12 protocols_legacy '00 20' c_ssize=3 c_srate=48000,192000
test_case legacy-uac2-for-positions 6.12 protocols_legacy '00 20' p_chmask=0x5003
test_case refused-list-too-short 6.12,debug protocols_refused 3 uac1,uac3 2 3
test_case refused-auto-four-links 6.12 protocols_refused 4 auto 3 4
test_case switch-under-open-pcm 6.1,6.12,debug protocols_switch high
test_case switch-in-mid-stream 6.12,debug protocols_switch_in_mid_stream
test_case values-outlast-a-switch 6.12 protocols_share_values
