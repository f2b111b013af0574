#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# ffmpeg's decoder as a second judge of AC-3 that has crossed the bus with the volume at -20 dB.

# shellcheck source=tests/vm/common.sh
. "$(dirname "$0")/../vm/common.sh"

# 16 bursts of 1536 frames, in six channels of 2 bytes.
DECODED_BYTES=294912
BURST_BYTES=6144

run=$(new_run)
trap 'rm -rf "$run/build" "$run/initramfs.job"' EXIT

record() {
	mkdir "$run/job"
	cp "$VM/guest/record-ac3.sh" "$run/job/command"
	"$VM/build.sh" 6.12 "$run/build"
	"$VM/run-command.sh" "$run/build" "$run"
}

decode() {
	ffmpeg -nostdin -v error -f spdif -i "$run/out/$1" -f s16le -
}

decodes_alike() {
	decode sent >"$run/sent.pcm"
	[ "$(wc -c <"$run/sent.pcm")" = $DECODED_BYTES ] || die "the original does not decode"
	decode "$1" | cmp "$run/sent.pcm" -
}

damage_is_heard() {
	cp "$run/out/sent" "$run/out/damaged"
	printf '\125\125' |
		dd "of=$run/out/damaged" bs=1 seek=$((3 * BURST_BYTES + 100)) conv=notrunc
	decode damaged >"$run/damaged.pcm"
	cmp -s "$run/sent.pcm" "$run/damaged.pcm" || [ $? != 1 ] || return 0
	die "damage does not change what is decoded"
}

{
	echo "KTAP version 1"
	verify ac3/record record
	for recording in {out,in}-{pcm,type-iii}; do
		verify "ac3/$recording" decodes_alike "$recording"
	done
	verify ac3/damage-is-heard damage_is_heard
	echo "1..$results"
} | tee "$run/results"
tally "$run/results"
