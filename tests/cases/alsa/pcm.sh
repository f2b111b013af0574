# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=sh
# The board's PCMs: what they offer, ways of access, and widths that differ from the wire's.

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

# Prints what both directions offer.
pcm_offer() {
	for program in aplay arecord; do
		# No direction takes this format, so the program ends after the list.
		$program -D "hw:$board_card" --dump-hw-params -t raw -f MU_LAW /dev/null 2>&1 |
			grep '^[A-Z_]*: ' || fail "$program listed nothing"
	done
}

pcm_unplug() {
	bus_set plugged 0
	host_wait_gone
}

# pcm_same_offer CONTROLLER SPEED SHORTEST-PERIOD ATTRIBUTE...
pcm_same_offer() {
	bus_set controller "$1"
	speed=$2 shortest=$3
	shift 3
	gadget_start "$speed" uac3 "$@"
	pcm_offer >plugged
	pcm_unplug
	pcm_offer >unplugged
	diff plugged unplugged || fail "the offer depends on the cable"
	expect_equal "directions with periods from $shortest frames" \
		"$(grep -c "^PERIOD_SIZE: .$shortest " plugged)" 2
}

# A host that has selected a stream settles the rate, but not how long a buffer can be.
pcm_offer_at_one_rate() {
	gadget_start high uac3 protocols=uac2 c_srate=48000,192000 p_chmask=0
	pcm_play "${host_card:?}" /dev/zero
	pcmctl "hw:$board_card" capture S32_LE 2 48000 192000 384000 wakeups /dev/null
}

# Until it selects a stream, a host is offered only the rates that its protocol carries.
pcm_offer_rates() {
	gadget_start_links high 2 protocols=uac2,badd c_srate=44100,96000 p_srate=44100,96000
	host_configure 2
	expect_equal "under badd" "$(pcm_offer | grep ^RATE | sort -u)" 'RATE: 48000'
	pcm_unplug
	expect_equal "without a host" "$(pcm_offer | grep ^RATE | sort -u)" 'RATE: [44100 96000]'
}

# Each of the two buffers is larger than all that ALSA would allocate for a card.
pcm_largest_buffers() {
	gadget_start high uac3 protocols=uac2 c_channels=32 p_channels=32 c_ssize=2 p_ssize=2 \
		c_srate=192000 p_srate=192000
	expect_equal "directions that offer 2 s" "$(pcm_offer | grep -c '^BUFFER_BYTES: .* 49152000]')" 2
	pcmctl "hw:$board_card" capture S32_LE 32 192000 192000 384000 wakeups /dev/null \
		sleep=0 sleep=30000 >actions &
	wait_for "the capture buffer" test -s actions
	pcmctl "hw:$board_card" playback S32_LE 32 192000 192000 384000 wakeups /dev/null
	pcm_stop $!
}

pcm_speaker_test() {
	gadget_start high uac3 protocols=uac2 c_chmask=0 p_channels=32 p_ssize=2 p_srate=192000
	speaker-test -D "hw:$board_card" -F S32_LE -c 32 -r 192000 -t sine >log 2>&1 &
	pcm_wait "$board_card" p
	pcm_stop $!
}

pcm_jack_unplugged() {
	gadget_start high uac3 protocols=uac2 c_hs_bint=1 p_hs_bint=1
	pcm_unplug
	JACK_NO_AUDIO_RESERVATION=1 jackd -d alsa -d "hw:$board_card" -r 48000 -p 32 >log 2>&1 &
	pcm_wait "$board_card" c
	has_line "${folder:?}/hw_params" 'period_size: 32' || fail "$(cat "$folder/hw_params")"
	bus_set plugged 1
	host_wait
	pcm_wait "$board_card" c
	pcm_stop $!
}

# Periods that suit high speed, and packets of 1 ms. The buffer has to cover both.
pcm_slower_host() {
	bus_set controller dwc3
	gadget_start full uac3 protocols=uac2 c_hs_bint=1 p_hs_bint=1
	pattern generate -n 4800 -l 9600 -t 48000 >sent
	pcm_play "$host_card" sent
	pcmctl "hw:$board_card" capture S16_LE 2 48000 16 80 wakeups recording move=19200 >actions
	pattern check -n 4800 <recording
	pcmctl "hw:$board_card" capture S16_LE 2 48000 16 32 wakeups /dev/null move=4800 >actions
	has_line actions 'move EPIPE *' || fail "a buffer under one packet: $(cat actions)"
	pcm_stop $!

	pattern generate -n 4800 >sent
	pcm_record "$host_card" recording
	pcmctl "hw:$board_card" playback S16_LE 2 48000 16 80 wakeups sent move=9600 >actions
	pcm_stop $!
	pattern check -n 4800 <recording
}

test_case offer-default 6.12 pcm_same_offer plain high 44
test_case offer-microframes 6.12 pcm_same_offer plain high 6 c_hs_bint=1 p_hs_bint=1
test_case offer-full-speed-host 6.12 pcm_same_offer dwc3 full 11 c_hs_bint=2 p_hs_bint=2
test_case offer-at-one-rate 6.12 pcm_offer_at_one_rate
test_case offer-rates 6.12 pcm_offer_rates
test_case largest-buffers 6.12 pcm_largest_buffers
test_case speaker-test all pcm_speaker_test
test_case jack-unplugged 6.12 pcm_jack_unplugged
test_case slower-host 6.12 pcm_slower_host
test_case drain-with-nothing-left 6.1,6.12 pcm_drain_late
test_case drain-while-reallocating 6.1,6.12 pcm_drain_race
test_case mmap 6.1,6.12,debug pcm_mmap
test_case wire-8bit 6.12 pcm_width 1 U8 S24_3LE S32_LE
test_case wire-16bit 6.12 pcm_width 2 S16_LE S24_3LE S32_LE
test_case wire-24bit 6.1,6.12,debug pcm_width 3 S24_3LE S16_LE S32_LE
test_case wire-32bit 6.12 pcm_width 4 S32_LE S16_LE S24_3LE
test_case independent-directions 6.12 pcm_independent
test_case audio-from-a-file 6.12 pcm_file
