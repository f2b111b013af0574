# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=sh
# Keeps a stream of AC-3, and what is recorded of it each way in each type of setting.

set -eu
cp "$(ac3_stream)" "$OUT/sent"
gadget_start high uac3 protocols=uac3 soft_volume=1 c_formats=pcm,iec61937 p_formats=pcm,iec61937 \
	c_volume_start=-5120 p_volume_start=-5120
for direction in out in; do
	stream $direction S16_LE 2 48000 reference="$OUT/sent" ms=600 keep="$OUT/$direction-pcm"
	stream $direction S16_LE 2 48000 reference="$OUT/sent" ms=600 keep="$OUT/$direction-type-iii" \
		host_device=1
done
