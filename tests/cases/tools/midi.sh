# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=sh disable=SC2154 # The library sets the variables.
# The MIDI ports of uac3-gadget, between the board's card and snd-usb-audio's.

# midi_messages SEED BYTES: channel messages around a SysEx of about that length.
midi_messages() {
	awk -v seed="$1" -v bytes="$2" 'BEGIN {
		printf "9%x3c7f b%x0740 c%x05 f07d", seed, seed, seed
		for (i = 0; i < bytes + seed; i++)
			printf "%02x", (i * 7 + seed) % 128
		printf "f7 fa e%x0040 8%x3c00\n", seed, seed
	}' | xxd -r -p
}

midi_is_open() {
	[ "$(grep -c Owner "/proc/asound/$1/midi0")" = "$2" ]
}

# midi_listen PORT...: on both sides, into the files "SIDE.PORT".
midi_listen() {
	for port; do
		amidi -p "hw:UAC3Midi,0,$port" -r "board.$port" &
		amidi -p "hw:$host_card,0,$port" -r "host.$port" &
	done
	wait_for "the board's ports" midi_is_open UAC3Midi $#
	wait_for "the host's ports" midi_is_open "card$host_card" $#
	sleep 0.05
}

# midi_cross PORT...: sends the files "to-SIDE.PORT", all at once.
midi_cross() {
	senders=
	for port; do
		amidi -p "hw:$host_card,0,$port" -s "to-board.$port" &
		senders="$senders $!"
		amidi -p "hw:UAC3Midi,0,$port" -s "to-host.$port" &
		senders="$senders $!"
	done
	for sender in $senders; do
		wait "$sender" || fail "amidi could not send"
	done
	for port; do
		wait_for "port $port at the board" cmp -s "to-board.$port" "board.$port"
		wait_for "port $port at the host" cmp -s "to-host.$port" "host.$port"
	done
}

# midi_prepare BYTES-FROM-THE-HOST PORT...
midi_prepare() {
	seed=0 bytes=$1
	shift
	for port; do
		midi_messages $((seed += 1)) "$bytes" >"to-board.$port"
		midi_messages $((seed += 1)) 3000 >"to-host.$port"
	done
	[ "$(wc -c <"to-host.$1")" -gt 3000 ] || fail "no messages were made"
	midi_listen "$@"
}

midi_expect_one_card() {
	expect_equal "f_midi's cards" \
		"$(sed -n 's/^.*\[\([^ ]*\) *\]: MIDI Gadget.*/\1/p' /proc/asound/cards)" UAC3Midi
}

# midi_beside_audio CONTROLLER BYTES-FROM-THE-HOST
midi_beside_audio() {
	bus_set controller "$1"
	tool_up high studio_8x8 midi=3
	expect_file "$usb_device/bNumConfigurations" 1
	midi_expect_one_card
	board_card=$(readlink /proc/asound/UAC3Gadget)
	board_card=${board_card#card}
	midi_prepare "$2" 0 1 2

	stream_both S24_3LE 8 8 48000 ms=1000 lead_ms=20 &
	audio=$!
	pcm_wait "$host_card" p
	pcm_wait "$board_card" p
	sleep 0.1
	midi_cross 0 1 2
	running=$(cat "/proc/asound/card$host_card"/pcm0?/sub0/status | grep -c RUNNING) || true
	stream_wait $audio
	expect_equal "the host's streams that outlasted the MIDI" "$running" 2
	tool_down
}

midi_three_configurations() {
	tool_up high speaker protocols=uac1,uac2,uac3 midi=16
	expect_file "$usb_device/bNumConfigurations" 3
	midi_expect_one_card
	expect_equal "the board's ports" "$(grep -c '^Output\|^Input' /proc/asound/UAC3Midi/midi0)" 32
	midi_prepare 1000 0 15
	midi_cross 0 15
	tool_down
	! grep MIDI /proc/asound/cards || fail "down left the card"
}

# 16 events fill a packet, which must not wait for a shorter one.
midi_full_packet() {
	tool_up full speaker midi=1
	printf 'f0%092df7' 0 | xxd -r -p >to-board.0
	cp to-board.0 to-host.0
	midi_listen 0
	midi_cross 0
	tool_down
}

test_case beside-audio 6.1,6.12 midi_beside_audio plain 3000
test_case beside-audio-dwc3 all midi_beside_audio dwc3 3000
# f_midi takes a full packet in one interrupt, which is too long for dwc2 with these formats.
test_case beside-audio-dwc2 6.12 midi_beside_audio dwc2 50
test_case three-configurations 6.1,6.12 midi_three_configurations
test_case full-packet 6.12 midi_full_packet
