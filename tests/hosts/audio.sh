# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=sh disable=SC2154 # The library and port.sh set the variables.
# Audio between one host after another and a board whose PCMs stay open. It is 16 bits at
# 48 kHz, and stereo to the board. The board plays one endless pattern, which a host joins
# wherever it has got to. Each host sends a pattern of its own.

AUDIO_FRAMES=4800
ENDLESS=48000000
# shellcheck disable=SC2034 # For the hosts' requests.
RATE_BYTES='80 bb 00 00'

# Prints which processes have the PCMs, and when they last started.
_board_pcms() {
	grep -hE '^(state|owner_pid|trigger_time)' "/proc/asound/card$board_card"/pcm0?/sub0/status
}

# board_open CHANNELS-TO-THE-HOST
board_open() {
	in_channels=$1 audio_seed=0
	pcm_record "$board_card" at-board
	board_pids=$!
	pattern generate -c "$in_channels" -n $ENDLESS 2>/dev/null |
		pcm_exec aplay "$board_card" -c "$in_channels" &
	board_pids="$board_pids $!"
	pcm_wait "$board_card" p
	board_pcms=$(_board_pcms)
}

# shellcheck disable=SC2086 # A list of numbers.
board_close() {
	expect_equal "the board's PCMs" "$(_board_pcms)" "$board_pcms"
	expect_status capture.overruns=0 playback.underruns=0 capture.errors=0 playback.errors=0
	pcm_stop $board_pids
}

# Silence goes first, since dwc2 and dwc3 lose the start of every stream.
_audio_prepare() {
	pattern generate -s $((audio_seed += 1)) -l 480 -n $AUDIO_FRAMES -t 480 >to-board
	audio_offset=$(wc -c <at-board)
}

_audio_check() {
	sleep 0.1
	verdict=$(tail -c +$((audio_offset + 1)) at-board |
		pattern check -s "$audio_seed" -n $AUDIO_FRAMES) || fail "at the board: $verdict"
	verdict=$(pattern check -c "$in_channels" -n $ENDLESS -j $AUDIO_FRAMES <at-host) ||
		fail "at the host: $verdict"
}

# audio_start [MILLISECONDS]: on the selected settings, with that long a wait for the first
# OUT packet. The script can go on meanwhile.
audio_start() {
	_audio_prepare
	port_step receive "$in_endpoint" 120
	[ -z "$feedback_endpoint" ] || port_step receive "$feedback_endpoint" 120
	port_step sleep "${1-0}"
	port_step send "$out_endpoint" 120 48000 4 to-board
}

# audio_finish FEEDBACK-BYTES: the audio was bit-exact both ways. All feedback was 48
# frames a packet, as 10.14 in three bytes or 16.16 in four.
audio_finish() {
	port_step finish "${out_endpoint%% *}"
	port_step finish "${in_endpoint%% *}" at-host
	_audio_value=$((48 << ($1 == 3 ? 14 : 16)))
	port_step finish "${feedback_endpoint%% *}" = packets 110..120 size "$1" \
		value $_audio_value after 0
	_audio_check
}

# The same through snd-usb-audio, which has the port.
audio_with_linux() {
	_audio_prepare
	pcm_exec arecord "$host_card" -c "$in_channels" -s 5760 at-host &
	(pcm_exec aplay "$host_card" to-board)
	wait $!
	_audio_check
}
