# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=sh
# The board's PCMs: ways of access, and widths that differ from the wire's.

pcm_mmap() {
	badd_start high headset 2 1
	stream_both S16_LE 2 1 48000 access=mmap
	stream_both S24_3LE 2 1 48000 access=mmap board_format=S32_LE
}

# pcm_width BYTES WIRE-FORMAT BOARD-FORMAT...: one direction widens and the other
# narrows. At 44.1 kHz packets keep straddling the end of the buffer.
pcm_width() {
	gadget_start high uac3 protocols=uac1 "c_ssize=$1" "p_ssize=$1" c_srate=44100 p_srate=44100
	wire=$2
	shift 2
	for board; do
		stream_both "$wire" 2 2 44100 "board_format=$board" buffer_us=80000
	done
}

# A stream that starts while the other runs, and then starts again.
pcm_independent() {
	badd_start full generic 2 2
	stream in S24_3LE 2 48000 ms=1500 &
	long=$!
	stream out S16_LE 2 48000 ms=100
	stream out S24_3LE 2 48000 ms=100
	stream_wait "$long"
}

pcm_file() {
	badd_start high generic 2 2
	for seed in 1 2; do
		pattern generate -n 4800 -l 480 -t 480 -s $seed
	done >audio
	stream_both S16_LE 2 2 48000 reference=audio
}

pcm_drain_late() {
	gadget_start high uac3
	drain late "hw:${board_card:?}"
}

pcm_drain_race() {
	gadget_start high uac3
	drain race "hw:$board_card" "cat /proc/asound/card$board_card/status >status"
	grep -qx 'playback.pcm: stopped' status || fail "the PCM runs on a buffer that was freed"
}

test_case drain-with-nothing-left 6.1,6.12 pcm_drain_late
test_case drain-while-reallocating 6.1,6.12 pcm_drain_race
test_case mmap 6.1,6.12,debug pcm_mmap
test_case wire-8bit 6.12 pcm_width 1 U8 S24_3LE S32_LE
test_case wire-16bit 6.12 pcm_width 2 S16_LE S24_3LE S32_LE
test_case wire-24bit 6.1,6.12,debug pcm_width 3 S24_3LE S16_LE S32_LE
test_case wire-32bit 6.12 pcm_width 4 S32_LE S16_LE S24_3LE
test_case independent-directions 6.12 pcm_independent
test_case audio-from-a-file 6.12 pcm_file
