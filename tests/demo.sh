#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# Usage: demo.sh [WAV]
# Carries audio both ways between a host and a UAC3 headset, in one guest.

# shellcheck source=tests/vm/common.sh
. "$(dirname "$0")/vm/common.sh"

OUTPUT=${DEMO_OUTPUT:-$SRC/demo-output}
VOICES=/usr/share/sounds/alsa
# What is sent and what is received both have to fit in the guest's memory.
MAX_SECONDS=180

# sox gives meaning to many a file name, so it only ever sees a copy.
read_input() {
	if [ $# = 0 ]; then
		sox "$VOICES/Front_Left.wav" "$run/left.wav" remix 1 0
		sox "$VOICES/Front_Right.wav" "$run/right.wav" remix 0 1
		sox "$run/left.wav" "$run/right.wav" "$input"
		return
	fi
	if [ ! -f "$1" ] || [ ! -r "$1" ]; then
		die "cannot read the file '$1'"
	fi
	cat <"$1" >"$input"
	sox -V1 -t wav "$input" -n trim 0 0 2>/dev/null ||
		die "'$1' is not a WAV file that sox can decode"
}

# convert NAME EFFECT...: fails if only silence comes out.
convert() {
	sox -V1 -D "$input" "${raw[@]}" "$run/job/$1.raw" \
		trim 0 "$MAX_SECONDS" "${@:2}" rate 48000 || die "sox could not convert the audio"
	! cmp -s -n "$(stat -c %s "$run/job/$1.raw")" "$run/job/$1.raw" /dev/zero
}

prepare_audio() {
	local rate channels precision seconds bits=16 format=S16_LE

	rate=$(soxi -V1 -r "$input")
	channels=$(soxi -V1 -c "$input")
	precision=$(soxi -V1 -p "$input")
	seconds=$(soxi -V1 -D "$input")
	((precision <= 16)) || bits=24 format=S24_3LE
	raw=(-t raw -L -e signed -b "$bits" -r 48000)

	if [ "$rate $channels $precision" != "48000 2 $bits" ]; then
		say "converting $rate Hz, $precision bits, $channels channel(s) with sox" \
			"to the headset's 48000 Hz, $bits bits, stereo"
	fi
	((${seconds%.*} < MAX_SECONDS)) || say "using the first $MAX_SECONDS seconds"
	convert out channels 2 || die "the audio is empty or all silence, which would prove nothing"
	# The microphone is mono. Channels in opposite phase would mix to silence.
	convert in channels 1 || convert in channels 2 remix 1

	echo ". \$SRC/tests/vm/guest/demo.sh; demo $format $((bits / 8))" >"$run/job/command"
	touch "$run/job/quiet"
}

build() {
	local status=0

	UAC3_MINIMAL=1 "$VM/build.sh" 6.12 "$run/build" || status=$?
	[ "$status" = "$SKIPPED" ] || return "$status"
	UAC3_MINIMAL=1 "$VM/build.sh" 6.1 "$run/build"
}

# save NAME CHANNELS FILE
save() {
	[ -s "$run/out/$1.raw" ] || return 0
	mkdir -p "$OUTPUT"
	sox -V1 "${raw[@]}" -c "$2" "$run/out/$1.raw" -t wav "$run/saved.wav"
	mv "$run/saved.wav" "$OUTPUT/$3"
	echo "Listen to ${OUTPUT#"$PWD"/}/$3"
}

[ $# -le 1 ] || die "usage: tests/demo.sh [WAV]"
"$VM/packages.sh" minimal demo

run=$(new_run)
trap 'rm -rf "$run"' EXIT
input=$run/input.wav
mkdir "$run/job"
read_input "$@"
prepare_audio
build

say "booting a guest that is both the host and the board"
rm -f "$OUTPUT"/{board,host}-received.wav
status=0
UAC3_WALL_LIMIT=${UAC3_WALL_LIMIT:-1800} "$VM/run-command.sh" "$run/build" "$run" || status=$?
save out 2 board-received.wav
save in 1 host-received.wav
exit "$status"
