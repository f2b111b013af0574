# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=sh
# The guest's half of tests/demo.sh, which leaves the audio in /job.

heading() {
	printf '\n== %s\n' "$*"
}

# carry out|in CHANNELS RECEIVING-CARD TITLE
carry() {
	ms=$(($(wc -c <"/job/$1.raw") / (48 * $2 * sample_bytes) + 1))
	printf '%s, %s, %d.%d s: ' "$4" "$format" $((ms / 1000)) $((ms % 1000 / 100))
	stream "$1" "$format" "$2" 48000 "ms=$ms" "reference=/job/$1.raw" "keep=$OUT/$1.raw" &
	wait $! && cat "stream$3.verdict"
}

# demo FORMAT SAMPLE-BYTES
demo() {
	set -eu
	format=$1 sample_bytes=$2 status=0
	trap '[ $? = 0 ] || { heading "The kernel log"; dmesg; }' EXIT

	heading "The board, on Linux $(uname -r), runs: uac3-gadget up headset"
	tool_up high headset
	cat up.log

	heading "The host enumerates it"
	lsusb -d 1d6b:0104
	uac3-gadget status | grep -E '^(protocol|speed):'

	heading "snd-usb-audio makes a sound card of it"
	cat "/proc/asound/card${host_card:?}/stream0"
	echo
	amixer -c "$host_card" scontrols

	heading "Audio crosses the bus"
	carry out 2 "${board_card:?}" "host -> board, stereo" || status=1
	carry in 1 "$host_card" "board -> host, mono" || status=1
	echo
	return "$status"
}
