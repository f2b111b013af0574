# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=sh
# shellcheck disable=SC2154 # badd_start sets the badd_ variables.
# The BADD parts of the USB-IF's UAC3 compliance test specification (CTS).

CUR=01 RANGE=02 INTEN=04

# cts_streaming INTERFACE out|in CHANNELS: 49 frames, of 16 bits and then of 24.
cts_streaming() {
	echo "interface $1 alt 0 endpoints 0 class 01 02 30"
	for alt in 1 2; do
		data="attributes 05 size $((49 * $3 * (alt + 1))) interval $interval"
		if [ "$2" = out ]; then
			echo "interface $1 alt $alt endpoints 2 class 01 02 30 endpoint out $data"
			echo "endpoint in attributes 11 size $feedback interval $interval"
		else
			echo "interface $1 alt $alt endpoints 1 class 01 02 30 endpoint in $data"
		fi
	done
}

# CTS 3.2.28 and 29. The list is complete, so it also rules out class descriptors.
cts_descriptors() {
	case $1 in
	full) interval=1 feedback=3 ;;
	high) interval=4 feedback=4 ;;
	esac
	count=$((1 + (badd_out > 0) + (badd_in > 0)))
	echo "association first 0 count $count class 01 $badd_subclass 30"
	if $badd_jacks; then
		echo "interface 0 alt 0 endpoints 1 class 01 01 30"
		echo "endpoint in attributes 03 size 6 interval 1..16"
	else
		echo "interface 0 alt 0 endpoints 0 class 01 01 30"
	fi
	[ "$badd_out" = 0 ] || cts_streaming 1 out "$badd_out"
	[ "$badd_in" = 0 ] || cts_streaming $((count - 1)) in "$badd_in"
}

# CTS 3.2.63: cts_latency ENTITY SELECTOR
cts_latency() {
	class_get $CUR "$1" "$2" 0 4 '?? ?? ?? ??'
	class_get $RANGE "$1" "$2" 0 14 stall
	class_set $RANGE "$1" "$2" 0 '01 00 00 00 00 00 00 00 00 00 00 00 00 00' stall
	class_set $CUR "$1" "$2" 0 '00 00 00 00' stall
}

# CTS 3.2.30: only the headset adapter has jacks.
cts_jack() {
	if $badd_jacks; then
		class_get $CUR "$1" 1 0 2 '01 01'
	else
		class_get $CUR "$1" 1 0 2 stall
	fi
	class_set $CUR "$1" 1 0 '01 00' stall
	for request in $RANGE $INTEN; do
		class_get "$request" "$1" 1 0 2 stall
		class_set "$request" "$1" 1 0 '01 00' stall
	done
}

# CTS 3.2.32: cts_feature_unit ENTITY CHANNELS, with a range of -100 to 0 dB.
cts_feature_unit() {
	class_get $CUR "$1" 1 0 1 00
	for mute in 01 00; do
		class_set $CUR "$1" 1 0 $mute ok
		class_get $CUR "$1" 1 0 1 $mute
	done
	class_get $RANGE "$1" 1 0 5 stall
	class_set $RANGE "$1" 1 0 '01 00 00 01 01' stall
	class_get $CUR "$1" 1 $(($2 + 1)) 1 stall

	channel=0
	while [ $((channel += 1)) -le "$2" ]; do
		class_get $RANGE "$1" 2 $channel 8 '01 00 00 9c 00 00 00 01'
		# Still 0 dB, although the channel before was turned down.
		class_get $CUR "$1" 2 $channel 2 '00 00'
		for volume in '00 9c' '00 00' '00 ec'; do
			class_set $CUR "$1" 2 $channel "$volume" ok
			class_get $CUR "$1" 2 $channel 2 "$volume"
		done
		class_set $CUR "$1" 2 $channel '00 01' stall
		class_set $CUR "$1" 2 $channel '00 9b' stall
		class_get $CUR "$1" 2 $channel 2 '00 ec'
	done
	class_get $CUR "$1" 2 $channel 2 stall
	class_set $CUR "$1" 2 $channel '00 00' stall
	# The test counts channels from 0, and that one stands for them all.
	class_get $RANGE "$1" 2 0 8 '01 00 00 9c 00 00 00 01'
	class_set $CUR "$1" 2 0 '00 f6' ok
	class_get $CUR "$1" 2 0 2 '00 f6'
	class_get $CUR "$1" 2 "$2" 2 '00 f6'
	cts_latency "$1" 0x10
}

# CTS 3.2.34
cts_power_domain() {
	class_get $CUR "$1" 2 0 1 '0[012]'
	for state in 00 01 02; do
		class_set $CUR "$1" 2 0 $state ok
		class_get $CUR "$1" 2 0 1 $state
	done
	class_set $CUR "$1" 2 0 03 stall
	for request in $RANGE $INTEN; do
		class_get "$request" "$1" 2 0 5 stall
		class_set "$request" "$1" 2 0 '01 00 00 02 01' stall
	done
	class_get $CUR "$1" 2 0 1 02
}

# cts_path CHANNELS USB-TERMINAL FEATURE-UNIT OUTER-TERMINAL POWER-DOMAIN
cts_path() {
	if [ "$1" = 0 ]; then
		class_get $CUR "$2" 5 0 4 stall
		class_get $CUR "$3" 1 0 1 stall
		class_get $CUR "$4" 5 0 4 stall
		class_get $CUR "$5" 2 0 1 stall
		return
	fi
	cts_latency "$2" 5
	cts_feature_unit "$3" "$1"
	cts_latency "$4" 5
	cts_jack "$4"
	cts_power_domain "$5"
}

cts_script() {
	# shellcheck disable=SC2046 # Splitting joins the lines.
	echo layout = $(cts_descriptors "$1")
	echo claim
	cts_path "$badd_out" 1 2 3 10
	cts_path "$badd_in" 6 5 4 11

	if $badd_sidetone; then
		cts_feature_unit 7 1
		# CTS 3.2.31
		class_get $CUR 8 1 0 2 '?? ??'
		cts_latency 8 4
	else
		class_get $CUR 7 1 0 1 stall
		class_get $CUR 8 1 0 2 stall
		[ "$badd_profile" != speakerphone ] || cts_latency 8 4
	fi

	# CTS 3.2.33: 48000 Hz
	class_get $CUR 9 1 0 4 '80 bb 00 00'
}

cts_profile() {
	badd_start "$@"
	run_steps_from cts_script "$1"
}

cts_power_states() {
	echo claim
	for domain in 10 11; do
		"$1" $CUR $domain 2 0 "$2" "$3"
	done
}

# CTS 3.2.64. The host's driver is detached, or it would set the states itself.
cts_suspend() {
	badd_start high headset 2 1
	run_steps_from cts_power_states class_set 02 ok
	host_suspend
	host_resume
	run_steps_from cts_power_states class_get 1 02
}

# Hosts read a range in two parts, or with a buffer of their own size.
range_lengths() {
	echo claim
	class_get $RANGE 2 2 1 2 '01 00'
	class_get $RANGE 2 2 1 255 '01 00 00 f6 00 06 80 00'
}

badd_range() {
	badd_start high speaker 2 0 c_volume_min=-2560 c_volume_max=1536 c_volume_res=128
	run_steps_from range_lengths
}

test_case generic-out 6.12 cts_profile full generic 1 0
test_case generic-in 6.12 cts_profile high generic 0 2
test_case generic-in-out 6.12,debug cts_profile full generic 2 2
test_case headphone 6.12 cts_profile high headphone 2 0
test_case speaker 6.12 cts_profile full speaker 2 0
test_case microphone 6.12 cts_profile full microphone 0 1
test_case headset 6.12 cts_profile high headset 2 1
test_case headset_adapter-full 6.12 cts_profile full headset_adapter 2 1
test_case headset_adapter-high 6.1,6.12,debug cts_profile high headset_adapter 2 1
test_case speakerphone 6.12 cts_profile high speakerphone 1 1
test_case power-state-across-suspend 6.1,6.12,debug cts_suspend
test_case range-lengths 6.12 badd_range
