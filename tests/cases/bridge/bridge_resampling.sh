# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=sh disable=SC2154 # The library sets the variables.
# Where the two clocks cannot be one. A click would show as a window of high THD+N.

# resampling_verdict MOST: in 1/1000 dBFS, for what purity left in ./verdict.
resampling_verdict() {
	read -r level residue <verdict
	note "THD+N at worst $residue/1000 dBFS, of a sine at $level/1000"
	expect_between "the sine" "$level" -1010 -990
	expect_between "THD+N" "$residue" -200000 "$1"
}

# resampling_out RATE HZ SKIP MOST 'CODEC-FILE=VALUE...' SETUP...: HZ is as at 48 kHz.
resampling_out() {
	rate=$1 hertz=$2 skip=$3 most=$4
	# shellcheck disable=SC2086 # A list of settings.
	codec_plug 0 $5
	shift 5
	tool_up high "$@"
	purity "$skip" "${windows-50}" </dev/vcodec0 >verdict &
	checker=$!
	tone generate "$hertz" -1 100000 | pcm_exec aplay "$host_card" -f S24_3LE -r "$rate" &
	wait $checker || fail "nothing to measure"
	bridge_expect output.path=resampled output.xruns=0
	bridge_status output.delay_us
	note "delay $value us"
	resampling_verdict "$most"
}

# resampling_fixed RATE 'CODEC-FILE=VALUE...': one clock, so the ratio is right from the start.
resampling_fixed() {
	windows=300
	resampling_out "$1" 1000 4 -120000 "rates=48000 $2" hires_dac output=auto
}

# The gadget's clock is still locking to the DAC at first, so the resampler settles later.
resampling_in() {
	codec_plug 0 streams=playback clock_ppm=-200
	codec_plug 1 streams=capture clock_ppm=300
	tool_up high sound_card
	expect_match "up" "$(cat up.log)" '*plays to hw:CARD=Codec0*records from hw:CARD=Codec1*'
	bridge_start_playing
	pcm_exec arecord "$host_card" -f S32_LE | purity 470 100 >verdict &
	wait_for "the bridge to run" bridge_has input.state running
	tone generate 1000 -1 50 | od -An -v -to1 -w3 | sed 's/ /\\/g; s/^/\\0/' | tr -d '\n' >cycle
	# shellcheck disable=SC2059 # The format is the audio, widened to 32 bits.
	printf "$(cat cycle)" >wide
	while cat wide wide wide wide wide; do :; done >/dev/vcodec1 &
	sleep 10
	wait_for "the measurement" test -s verdict
	resampling_verdict -120000
}

# resampling_deaf_host PATH-AT-FIRST WINDOWS [CODEC-FILE=VALUE]
# The steps send 48 frames in every packet, whatever the feedback says.
resampling_deaf_host() {
	first=$1 windows=$2
	shift 2
	codec_plug 0 clock_ppm=500 "$@"
	tool_up full dac --host windows c_srate=48000 c_ssize=3
	tone generate 1000 -1 9000 >sent
	purity 1 "$windows" </dev/vcodec0 >verdict &
	checker=$!
	run_steps <<-EOF &
		claim
		alt 1 1
		iso-out 1.0 9000 288 sent = sizes 288
	EOF
	wait_for "the bridge to run" bridge_has output.state running
	bridge_expect "output.path=$first"
	wait $checker || fail "nothing to measure"
	bridge_expect output.path=resampled output.xruns=0
	# The loop's first corrections bend the pitch, but a lost frame would give -25 dB.
	resampling_verdict -70000
}

test_case adaptive 6.12 resampling_out 48000 1000 250 -120000 clock_ppm=500 dac c_sync=adaptive
test_case adaptive-10k 6.12 resampling_out 48000 10000 700 -120000 clock_ppm=-500 dac c_sync=adaptive
test_case rate 6.12 resampling_fixed 44100 clock_ppm=500
test_case rate-down 6.12 resampling_fixed 96000 clock_ppm=0
test_case coarse 6.12 resampling_out 48000 1000 500 -120000 'clock_ppm=300 step_us=4000' \
	dac c_sync=adaptive
test_case other-crystal 6.12 resampling_in
test_case deaf-host 6.12 resampling_deaf_host bit-exact 360
test_case deaf-host-rate 6.12 resampling_deaf_host resampled 330 rates=44100
