#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# make demo, as the README has it.

# shellcheck source=tests/vm/common.sh
. "$(dirname "$0")/../vm/common.sh"

"$VM/packages.sh" demo
run=$(new_run)
trap 'rm -rf "$run"' EXIT

# audio FILE: its samples, without the silence at either end.
audio() {
	sox -V1 -D "$1" -t raw - silence 1 1s 0 reverse silence 1 1s 0 reverse | sha256sum
}

own_file() {
	local wav="$run/my song's.wav"

	# Unequal levels, or the mono mix would end in silence, which is not counted.
	sox -V1 -R -n -r 48000 -c 2 -b 24 "$wav" synth 0.3 square 440 square 555 remix 1v0.5 2v0.2
	DEMO_OUTPUT=$run/output make -C "$SRC" demo "WAV=$wav" | tee "$run/printed"
	[ "$(grep -c 'bit-exact: 14400 frames' "$run/printed")" = 2 ] || die "two verdicts are due"
	grep -q '^protocol: *uac3' "$run/printed" || die "the host saw no UAC3 function"
	[ "$(audio "$wav")" = "$(audio "$run/output/board-received.wav")" ] ||
		die "the saved audio differs"
	[ -s "$run/output/host-received.wav" ] || die "the host's audio was not saved"
}

not_audio() {
	local output

	! output=$(make -C "$SRC" demo "WAV=$SRC/COPYING" 2>&1) || die "the demo passed"
	grep -F 'is not a WAV file' <<<"$output"
}

{
	echo "KTAP version 1"
	verify demo/own-file own_file
	verify demo/not-audio not_audio
	echo "1..$results"
} | tee "$run/results"
tally "$run/results"
