# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=sh
# The isochronous packets themselves, which ALSA on the host would smooth over.

# packets_idle SPEED EXPECTED ATTRIBUTE...: one second with nothing playing.
packets_idle() {
	speed=$1 expected=$2
	shift 2
	gadget_start "$speed" uac3 c_chmask=0 "$@"
	run_steps <<-EOF
		claim
		alt 1 1
		iso-in 1.0 1000 = $expected
	EOF
}

# The player stops delivering but keeps its PCM open. At 44.1 kHz its last
# frame falls in the middle of a packet, whose rest must be silent too.
packets_underrun() {
	gadget_start "$1" uac3 protocols=uac1 c_chmask=0 p_srate=44100
	cat >player <<-EOF
		{ pattern generate -n 8192; sleep 50; } |
			aplay -q -t raw -f cd -D hw:${board_card:?} \
				--period-size=1024 --buffer-size=4096
	EOF
	run_steps <<-EOF
		claim
		alt 1 1
		shell "sh player &"
		iso-in 1.0 1000 received = sizes 176 180 total 176396..176404 all mixed
	EOF
	has_line "/proc/asound/card$board_card/pcm0p/sub0/status" 'state: XRUN' ||
		fail "the player had no underrun"
	pattern check -n 8192 <received
}

# Packets of any number of whole frames, up to one more than nominal, join up.
packets_out() {
	badd_start "$1" speaker 2 0
	# A stream for each size, since a pause between two URBs is rightly filled with silence.
	for frames in 49 47; do
		pattern generate -n $((100 * frames)) >sent
		arecord -q -t raw -f dat -D "hw:${board_card:?}" -d 1 received &
		recorder=$!
		wait_for "the recording to start" \
			has_line "/proc/asound/card$board_card/pcm0c/sub0/status" 'state: RUNNING'
		run_steps <<-EOF
			claim
			alt 1 1
			iso-out 1.0 100 $((4 * frames)) sent = sizes $((4 * frames))
		EOF
		wait "$recorder"
		pattern check -n $((100 * frames)) <received
	done
}

# packets_size SPEED "SIZE interval N" ATTRIBUTE...: the size may be a pattern.
packets_size() {
	speed=$1 expected=$2
	shift 2
	gadget_start "$speed" uac3 protocols=uac1 c_chmask=0 "$@"
	echo layout | run_steps >layout
	has_line layout "endpoint in attributes 05 size $expected *" ||
		fail "expected size $expected: $(grep ^endpoint layout)"
}

# packets_feedback SPEED BYTES VALUE ATTRIBUTE...
packets_feedback() {
	speed=$1 bytes=$2 value=$3
	shift 3
	gadget_start "$speed" uac3 p_chmask=0 "$@"
	run_steps <<-EOF
		claim
		alt 1 1
		feedback 1.1 20 = sizes $bytes from $value to $value
	EOF
}

# 1000 ppm more: 48.048 frames in 10.14, and 48 more frames in a second.
packets_pitch() {
	badd_start full generic 2 2
	run_steps <<-EOF
		claim
		alt 1 1
		alt 2 1
		set board "Capture Pitch 1000000" 1001000
		set board "Playback Pitch 1000000" 1001000
		# What was queued before the change goes first.
		feedback 1.1 32
		iso-in 2.0 32
		feedback 1.1 20 = sizes 3 from 787218..787219 to 787218..787219
		iso-in 2.0 1000 = sizes 192 196 total 192188..192196 all 00
	EOF
}

test_case idle-badd 6.12 packets_idle high 'sizes 192 total 192000 all 00' protocols=badd
test_case idle-8bit 6.12 packets_idle full 'sizes 96 total 96000 all 80' protocols=uac1 p_ssize=1
test_case whole-frames-full 6.1,6.12 packets_idle full \
	'sizes 396 405 total 396891..396909 all 00' \
	protocols=uac1 p_chmask=7 p_ssize=3 p_srate=44100
test_case whole-frames-high 6.12 packets_idle high \
	'sizes 66 72 total 66144..66156 all 00' protocols=uac1 p_ssize=3 p_srate=11025
test_case underrun-full 6.12,debug packets_underrun full
test_case underrun-high 6.1,6.12 packets_underrun high
test_case out-sizes 6.12,debug packets_out high

# One frame more than nominal, at the highest rate.
test_case size-mono-8bit 6.12 packets_size full '17 interval 1' p_chmask=1 p_ssize=1 p_srate=16000
test_case size-8-channels 6.12 packets_size full '784 interval 1' p_chmask=0xff
test_case size-highest-rate 6.12 packets_size high '582 interval 4' p_ssize=3 p_srate=48000,96000
test_case size-shorter-interval 6.12 packets_size high '600 interval 3' p_chmask=0xff p_ssize=3 \
	p_hs_bint=3

# Frames in a packet: 10.14 at full speed, 16.16 at high speed.
test_case feedback-badd-full 6.12 packets_feedback full 3 786432 protocols=badd
test_case feedback-badd-high 6.1,6.12 packets_feedback high 4 3145728 protocols=badd
test_case feedback-44100-full 6.12 packets_feedback full 3 722534..722535 \
	protocols=uac1 c_srate=44100
test_case feedback-44100-high 6.12 packets_feedback high 4 2890137..2890138 \
	protocols=uac1 c_srate=44100
test_case pitch 6.12 packets_pitch
