#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# Usage: coded-audio.sh >ARCHIVE
# Real streams of IEC 61937 for the guest's /coded, as raw S16_LE stereo: half a second
# of six tones in 5.1, as AC-3 and DTS at 48 kHz and as E-AC-3 at 192 kHz.

# shellcheck source=tests/vm/common.sh
. "$(dirname "$0")/common.sh"

dir=$CACHE/coded-$(sha256sum <"$0" | cut -c1-12)
tones='sin(2765*t)/4|sin(3481*t)/4|sin(4141*t)/4|sin(377*t)/4|sin(5529*t)/4|sin(6208*t)/4'

# encode NAME OPTION...
encode() {
	ffmpeg -nostdin -v error -y -f lavfi -i "aevalsrc=$tones:c=5.1(side):s=48000:d=0.5" \
		"${@:2}" -f spdif "$dir/coded/$1"
}

lock "$dir"
if [ ! -e "$dir/done" ]; then
	mkdir -p "$dir/coded"
	encode ac3 -c:a ac3 -b:a 448k
	encode eac3 -c:a eac3 -b:a 1024k
	encode dts -c:a dca -strict experimental -b:a 1500k
	touch "$dir/done"
fi
cd "$dir"
find coded | cpio --quiet -o -H newc -R 0:0
