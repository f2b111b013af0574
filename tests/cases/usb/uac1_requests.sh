# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=sh
# UAC1's descriptors and requests, seen by a host with no driver in between.

SET_CUR=01 GET_CUR=81 GET_MIN=82 GET_MAX=83 GET_RES=84

# uac1_feature_unit ENTITY CHANNEL MIN MAX RES INSIDE BELOW ABOVE
uac1_feature_unit() {
	class_get $GET_CUR "$1" 1 0 1 00
	class_set $SET_CUR "$1" 1 0 01 ok
	class_get $GET_CUR "$1" 1 0 1 01

	class_get $GET_MIN "$1" 2 "$2" 2 "$3"
	class_get $GET_MAX "$1" 2 "$2" 2 "$4"
	class_get $GET_RES "$1" 2 "$2" 2 "$5"
	for volume in "$3" "$4" "$6"; do
		class_set $SET_CUR "$1" 2 "$2" "$volume" ok
		class_get $GET_CUR "$1" 2 "$2" 2 "$volume"
	done
	class_set $SET_CUR "$1" 2 "$2" "$7" stall
	class_set $SET_CUR "$1" 2 "$2" "$8" stall
	class_get $GET_CUR "$1" 2 "$2" 2 "$6"
}

# OUT has the default range; IN goes from -40 to +12 dB in half decibels.
uac1_volume_script() {
	echo claim
	uac1_feature_unit 2 "$1" '00 9c' '00 00' '00 01' '00 ec' '00 9b' '00 01'
	uac1_feature_unit 5 "$1" '00 d8' '00 0c' '80 00' '80 03' '80 d7' '80 0c'
	class_get $GET_CUR 2 2 1 2 "$2"
	class_get $GET_CUR 2 2 3 2 stall
}

# uac1_volume PER-CHANNEL CHANNEL-TO-USE WHAT-CHANNEL-1-THEN-READS
uac1_volume() {
	gadget_start full uac3 protocols=uac1 late_stall=always p_volume_min=-10240 p_volume_max=3072 \
		p_volume_res=128 "c_volume_per_channel=$1" "p_volume_per_channel=$1"
	run_steps_from uac1_volume_script "$2" "$3"
}

uac1_absent_controls() {
	gadget_start full uac3 protocols=uac1 c_mute_present=0 p_volume_present=0
	run_steps <<-EOF
		controls board "PCM *" = PCM Capture Volume PCM Playback Switch
		controls host "*Playback @(Switch|Volume)" = * Playback Volume
		controls host "*Capture @(Switch|Volume)" = * Capture Switch
		claim
		control a1 81 0100 0200 1 = stall
		control a1 81 0200 0200 2 = 00 00
		control a1 81 0100 0500 1 = 00
		control a1 81 0200 0500 2 = stall
	EOF
}

# The two endpoints have a rate each, and the packets follow it.
uac1_rates() {
	gadget_start "$1" uac3 protocols=uac1 late_stall=always c_srate=48000,32000 \
		p_srate=44100,16000,96000
	run_steps <<-EOF
		claim
		control a2 82 0100 2.0 3 = 80 3e 00
		control a2 83 0100 2.0 3 = 00 77 01
		control a2 84 0100 2.0 3 = ?? ?? ??
		alt 1 1
		alt 2 1
		control 22 01 0100 2.0 80 3e 00 = ok
		control 22 01 0100 1.0 00 7d 00 = ok
		control a2 81 0100 2.0 3 = 80 3e 00
		control a2 81 0100 1.0 3 = 00 7d 00
		until board "Playback Rate" = 16000
		until board "Capture Rate" = 32000
		# What was queued at the old rate goes first.
		iso-in 2.0 32
		iso-in 2.0 100 = sizes 64 total 6400 all 00
		listen board
		control 22 01 0100 2.0 00 77 01 = ok
		event board "Playback Rate" = 96000
		iso-in 2.0 32
		iso-in 2.0 100 = sizes 384 total 38400 all 00
		# Any other rate gives the nearest: 48000 Hz, no rate, and 96001 Hz.
		control 22 01 0100 2.0 80 bb 00 = ok
		event board "Playback Rate" = 44100
		control 22 01 0100 2.0 00 00 00 = ok
		control a2 81 0100 2.0 3 = 80 3e 00
		control 22 01 0100 2.0 01 77 01 = ok
		# Wrong lengths, and the pitch control.
		control 22 01 0100 2.0 80 3e = stall
		control 22 01 0100 2.0 80 3e 00 00 = stall
		control 22 01 0200 2.0 01 = stall
		# The feedback and interrupt endpoints have no rate.
		control 22 01 0100 1.1 80 bb 00 = stall
		control a2 81 0100 0.0 3 = stall
		control a2 81 0100 2.0 3 = 00 77 01
		control a2 81 0100 1.0 3 = 00 7d 00
		get board "Playback Rate" = 96000
	EOF
}

# dwc2 cannot stall that late, so the host believes that 1 dB above the range was set.
uac1_clamped_volume() {
	bus_set controller dwc2
	gadget_start high uac3 protocols=uac1 c_volume_start=-5120
	run_steps <<-EOF
		claim
		listen board
		control 21 01 0200 0200 00 01 = ok
		event board "PCM Capture Volume" = 100
		control a1 81 0200 0200 2 = 00 00
	EOF
}

# From sections 4.5 and 4.6 of the specification. The units are left to the host's
# driver to judge, which finds its controls through them.
uac1_layout() {
	gadget_start "$1" uac3 protocols=uac1 c_ssize=3 p_chmask=1 p_ssize=1 p_srate=8000
	echo layout | run_steps >layout
	sed '/^interface 0/,/^endpoint/{/^other/d}' layout >seen
	exec 3<seen
	while read -r expected; do
		read -r line <&3 || line=
		expect_match descriptor "$line" "$expected"
	done <<-EOF
		association first 0 count 3 class 01 ?? 00
		interface 0 alt 0 endpoints 1 class 01 01 00
		endpoint in attributes 03 size 2 interval * refresh 0 synch 00
		interface 1 alt 0 endpoints 0 class 01 02 00
		interface 1 alt 1 endpoints 2 class 01 02 00
		other 07 24 01 01 ?? 01 00
		other 0b 24 02 01 02 03 18 01 80 bb 00
		endpoint out attributes 05 size 294 interval $2 refresh 0 synch 8?
		other 07 25 01 01 ?? ?? ??
		endpoint in attributes ?1 size $3 interval $2 refresh [1-9] synch 00
		interface 2 alt 0 endpoints 0 class 01 02 00
		interface 2 alt 1 endpoints 1 class 01 02 00
		other 07 24 01 06 ?? 02 00
		other 0b 24 02 01 01 01 08 01 40 1f 00
		endpoint in attributes 05 size 9 interval $2 refresh 0 synch 00
		other 07 25 01 01 ?? ?? ??
	EOF
	! read -r line <&3 || fail "one descriptor too many: $line"
}

test_case master-volume 6.1,6.12,debug uac1_volume 0 0 stall
test_case channel-volume 6.12,debug uac1_volume 1 2 '00 00'
test_case clamped-volume 6.12 uac1_clamped_volume
test_case absent-controls 6.12 uac1_absent_controls
test_case rates-full 6.12,debug uac1_rates full
test_case rates-high 6.1,6.12 uac1_rates high
test_case layout-full 6.12 uac1_layout full 1 3
test_case layout-high 6.12 uac1_layout high 4 4
