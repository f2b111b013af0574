# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=sh disable=SC2154 # port.sh and audio.sh set the variables.
# An Apple host, after a recording of one with an Audio 2.0 device. Its requests to one clock
# and one feature unit go to each of ours, and its pauses are cut to 100 ms.

# apple_enumerate CONFIGURATION-INDEX: strings come in English before the list of languages.
apple_enumerate() {
	port_reset
	request 00 05 001b 0000 0000
	request 80 06 0100 0000 0008
	expect_match "the device descriptor's start" "$count $data" '8 12 01 *'
	port_device 0012
	for string in "$product" "$manufacturer" "$serial"; do
		port_string "$string" 0409 0002
	done
	port_whole "020$1" 0009
	port_learn
	port_configure
	port_string "$control_string" 0409 0002
}

# apple_rates CLOCK COUNT: room for one subrange first. A reply that is cut has the true count.
apple_rates() {
	entity_get 02 01 "00:$1" 000e
	expect_match "the cut list of rates" "$data" "0$2 00 *"
	_rates_start=$data
	entity_get 02 01 "00:$1" "$(printf %04x $((2 + 12 * $2)))"
	expect_match "the list of rates" "$data" "$_rates_start*" "* $RATE_BYTES $RATE_BYTES *"
}

apple_read_clock() {
	entity_get 01 02 "00:$1" 0001
	expect_equal "the validity of clock $1" "$data" 01
	entity_get 01 01 "00:$1" 0004
	expect_equal "the rate of clock $1" "$data" "$RATE_BYTES"
}

apple_set_rates() {
	for clock in $clocks $clocks; do
		entity_set 01 "00:$clock" "$RATE_BYTES"
	done
}

# Each value is read and written back. They are left in $controls.
apple_controls() {
	controls=
	for volume in $volumes; do
		entity_get 01 02 "$volume" 0002
		level=$data
		for _ in 1 2 3; do
			entity_get 02 02 "$volume" 0008
			expect_match "the range of volume $volume" "$data" '01 00 *'
		done
		entity_set 02 "$volume" "$level"
		controls="$controls$level, "
	done
	for mute in $mutes; do
		entity_get 01 01 "$mute" 0001
		controls="$controls$data, "
		entity_set 01 "$mute" "$data"
	done
}

apple_controls_again() {
	_controls_before=$controls
	apple_controls
	expect_equal "the values that were written back" "$controls" "$_controls_before"
}

# apple_probe RATE-COUNT: none of this is a change for the board.
apple_probe() {
	if [ -z "$clocks" ] || [ -z "$volumes" ] || [ -z "$mutes" ]; then
		fail "the function lacks a clock, a volume or a mute"
	fi
	port_step listen board
	for clock in $clocks; do
		apple_rates "$clock" "$1"
		for _ in 1 2; do
			apple_read_clock "$clock"
			entity_set 01 "00:$clock" "$RATE_BYTES"
		done
	done
	apple_controls
	port_step sleep 100
	port_string 00 0000 0002

	port_select "$out_interface" 00
	apple_set_rates
	apple_controls_again
	port_step sleep 100
	port_select "$in_interface" 00
	apple_read_clock "$in_clock"
	apple_controls_again
	apple_set_rates
	port_step sleep 100
	apple_set_rates
	port_step events board = none
}

# apple_stream FEEDBACK-BYTES: no rate request comes with the settings, and the first OUT
# packet only 24 ms after them.
apple_stream() {
	board_status capture.missed
	_stream_missed=$value
	port_select "$out_interface" "$out_setting"
	port_select "$in_interface" "$in_setting"
	port_step sleep 12
	audio_start 12
	# Not in the recording: the same rate once more, now that there is audio to disturb.
	port_step sleep 30
	apple_set_rates
	audio_finish "$1"
	expect_status "capture.missed=$_stream_missed"
}

# apple_host CONFIGURATION-INDEX PROTOCOL RATE-COUNT FEEDBACK-BYTES
apple_host() {
	apple_enumerate "$1"
	expect_equal "the protocol of configuration $1" "$protocol" "$2"
	apple_probe "$3"
	apple_stream "$4"
}
