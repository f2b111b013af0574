# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=sh disable=SC2154,SC2086 # The library sets the variables; none has spaces.
# The benchmark of the bridge and of its peers, as cases that leave "KEY VALUE" lines in $OUT.

# shellcheck source=tests/bench/record.sh
. "$SRC/tests/bench/record.sh"
# shellcheck source=tests/bench/peers.sh
. "$SRC/tests/bench/peers.sh"

# The silence in which a program starts and settles.
LEAD_MS=2000
phase_us=0

# set_up PROGRAM HS-BINT [SETTING...]: the same gadget for all, on a DAC that is 100 ppm fast.
set_up() {
	program=$1 bint=$2
	shift 2
	# The first reader has the kernel spin for a second. PipeWire would, at real-time priority.
	head -c 1 /dev/random >/dev/null
	codec_plug 0 clock_ppm=100
	if [ "$program" = bridge ]; then
		tool_up high dac "c_hs_bint=$bint" "$@"
	else
		tool_up high dac "c_hs_bint=$bint" output=none timer_source=hw:Codec0 c_ssize=2,3,4 \
			c_srate=44100,48000,88200,96000,176400,192000 soft_volume=0
	fi
}

tear_down() {
	[ ! -e host.pid ] || xargs kill <host.pid 2>/dev/null || true
	rm -f host.pid
	peer_stop
	bus_port 0
	host_wait
	wait_for "the host to stop" has_line "/proc/asound/card$host_card/pcm0p/sub0/status" closed
	tool_down
	codec_cleanup
}

host_play() {
	exec aplay -q --fatal-errors -t raw -D "hw:$host_card" -f S32_LE -c 2 -r "${1-48000}" \
		--period-time=50000 --buffer-time=200000
}

# start SOURCE PROGRAM HS-BINT [SETTING...]: the host plays silence, then what the function
# SOURCE writes. A peer starts once packets flow, which spares it the step at their start,
# and $phase_us after the start of a frame, since its delay and cost depend on that.
start() {
	source=$1
	shift
	set_up "$@"
	shift 2
	{ head -c $((LEAD_MS * 384)) /dev/zero && "$source"; } | host_play 2>>host.log &
	host=$!
	echo $host >host.pid
	pcm_wait "$host_card" p
	usleep 100000
	read -r frame <"$bus/frame"
	while has_line "$bus/frame" "$frame"; do :; done
	usleep $((1000 + phase_us))
	[ "$program" = bridge ] || [ "$program" = nothing ] || "peer_$program" "$@"
}

tone_and_pulses() {
	phasor generate $((seconds * 48000 + 4800))
	pulses 4 2 48000 20 700
}

# trial SECONDS PROGRAM HS-BINT [SETTING...]: prints the delay at the end of a tone that long,
# or else what went wrong, and fails. A DAC that stops gives no frames, so the log tells that.
trial() {
	seconds=$1 status=0
	shift
	(
		start tone_and_pulses "$@"
		codec_delay_start out 0 4
		usleep 1000000
		codec_set 0 log ''
		frames=$(timeout $((seconds + 3)) phasor follow $((seconds * 48000)) </dev/vcodec0) ||
			fail "broken after ${frames:-0} frames"
		! has_line "$CODECS.0/log" '* stop' || fail "the DAC stopped"
		wait $host
		codec_delay_end out 0 || fail "pulses are missing"
		echo "$delay_us"
	) 2>&1 || status=1
	tear_down
	return $status
}

# Sets $busy to the nanoseconds, and so the instructions, in which the guest was not idle.
read_busy() {
	awk '$1 == "now" { now = $3 } $1 == ".idle_sleeptime" { print now, $3; exit }' \
		/proc/timer_list >timers
	read -r now idle <timers
	busy=$((now - idle))
}

stored_sound() {
	cat sound
}

# cost PROGRAM [SETTING...]: prints the guest's instructions per second, and then the delay.
# Nothing listens to the DAC meanwhile, and the sound is made beforehand.
cost() {
	name=$1
	shift
	seconds=3
	tone_and_pulses >sound
	(
		start stored_sound "$name" 0 "$@"
		usleep $((LEAD_MS * 1000))
		codec_set 0 log ''
		read_busy
		busy_before=$busy before=$now
		sleep 2
		read_busy
		printf '%s ' $(((busy - busy_before) * 1000000 / ((now - before) / 1000)))
		codec_delay_start out 0 4
		! has_line "$CODECS.0/log" '* stop' && wait $host && codec_delay_end out 0 || delay_us=0
		echo "$delay_us"
	)
	tear_down
}

bench_default() {
	delay=$(trial 1 "$1" 0) || fail "$delay"
	record "bridge/default/$1" "$delay"
}

# bench_lowest PROGRAM SECONDS SETTINGS...: the first of the settings that lasts, with
# packets of 125 us.
bench_lowest() {
	name=$1 length=$2
	shift 2
	for settings; do
		if delay=$(trial "$length" "$name" 1 $settings); then
			note "$settings: $delay us"
			record "bridge/lowest/$name" "$delay"
			return
		fi
		note "$settings: $delay"
	done
	fail "no setting lasted $length s"
}

# bench_cost ROW PROGRAM PHASES SETTINGS...: the cheapest of those that have the bridge's
# default delay, give or take 5%. What the guest does anyway is left out.
bench_cost() {
	row=$1 which=$2 phases=$3 least=
	shift 3
	cost nothing >result
	read -r anyway _ <result
	for settings; do
		for phase_us in $phases; do
			cost "$which" $settings >result
			read -r total delay <result
			note "${settings:-default}, at $phase_us us: $delay us, $((total - anyway)) a second"
			if [ "$delay" -ge 7600 ] && [ "$delay" -le 8400 ] &&
				[ "$total" -le "${least:-$total}" ]; then
				least=$total its_delay=$delay
			fi
		done
	done
	[ -n "$least" ] || fail "no setting gave 8 ms"
	record "bridge/$row/$which" $((least - anyway))
	record "bridge/$row-delay/$which" "$its_delay"
}

pattern_of_width() {
	pattern generate -f S32_LE -b "$width" -n 24000 -t 24000
}

# bench_bits PROGRAM [SETTING...]: the widest samples that arrive unchanged, in slots of 32 bits.
bench_bits() {
	name=$1
	shift
	for width in 32 24 16 0; do
		[ $width != 0 ] || break
		start pattern_of_width "$name" 0 "$@"
		exact=true
		timeout 5 pattern check -f S32_LE -b $width -n 24000 -t 480 </dev/vcodec0 >verdict ||
			exact=false
		tear_down
		note "$width bits: $(cat verdict)"
		! $exact || break
		has_line verdict 'damaged: *' || fail "the stream did not arrive whole"
	done
	record "bridge/bits/$name" $width
}

# bench_rate PROGRAM [SETTING...]: how much of a track of 1 s at 44.1 kHz is missing, when it
# follows one at 48 kHz.
bench_rate() {
	name=$1
	shift
	start true "$name" 0 "$@"
	wait $host
	expect_match "the DAC's events" "$(codec_events 0)" '*params 48000*start*'
	timeout 3 cat /dev/vcodec0 >heard &
	{ phasor generate 44100 && head -c 80000 /dev/zero; } | host_play 44100
	wait $! || true
	frames=$(phasor follow 44100 <heard) || true
	if [ "$frames" != 0 ]; then
		expect_match "the DAC's events" "$(codec_events 0)" '*params 44100*start*'
	fi
	note "$frames frames; $(tail -n 1 peer.log 2>/dev/null)"
	record "bridge/rate/$name" $(((44100 - frames) * 10000 / 441))
	tear_down
}

# The settings below are the best that a wider search found. The gadget's periods are at
# least 6 frames, zita's at least 16, and JACK's a power of two. Long periods spare PipeWire
# interrupts that it has no use for, but timer_source needs a few.
long=api.alsa.period-size=4096
set -- 'bridge' 'pipe 192 8000' 'alsaloop -l 384' 'zita j2a 128 2 -p 64 -n 2 -S' \
	"pipewire 192 $long $long"
for bench_program; do
	bench_name=${bench_program%% *}
	test_case "bridge/default/$bench_name" 6.12 bench_default "$bench_name"
	test_case "bridge/bits/$bench_name" 6.12 bench_bits $bench_program
	test_case "bridge/rate/$bench_name" 6.12 bench_rate $bench_program
	bench_phases=0
	[ "$bench_name" != alsaloop ] || bench_phases='0 125 250 375'
	test_case "bridge/cost/$bench_name" 6.12,timeout=300 bench_cost cost "$bench_name" \
		"$bench_phases" "${bench_program#"$bench_name"}"
done
# A period nearly as long as the delay costs least, but leaves no margin for a late wakeup.
test_case bridge/one-period/alsaloop 6.12,timeout=300 bench_cost one-period alsaloop \
	'0 125 250 375' '-l 384 --period=336 --buffer=336' '-l 384 --period=360 --buffer=360'

# A minute of the last three would take the emulator a quarter of an hour. The shorter
# trial can only be to their advantage.
test_case bridge/lowest/bridge 6.12,timeout=600 bench_lowest bridge 60 latency_us=200 \
	latency_us=225 latency_us=250 latency_us=300
test_case bridge/lowest/alsaloop 6.12,timeout=600 bench_lowest alsaloop 60 '-l 12' '-l 14' \
	'-l 16' '-l 18' '-l 24'
test_case bridge/lowest/pipe 6.12 bench_lowest pipe 3 '6 375' '6 500'
test_case bridge/lowest/zita 6.12 bench_lowest zita 3 'j2a 16 2 -p 16 -n 2 -S' \
	'j2a 32 2 -p 16 -n 2 -S'
test_case bridge/lowest/pipewire 6.12 bench_lowest pipewire 3 "8 $long $long" \
	"12 $long $long" "16 $long $long"
