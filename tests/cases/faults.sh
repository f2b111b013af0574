# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=sh disable=SC2154 # The library sets the variables.
# Stream faults on each kind of controller, late interrupts, and stuck endpoints.

# faults_start CONTROLLER ATTRIBUTE...: three channels, so that a slip would show.
faults_start() {
	bus_set controller "$1"
	shift
	gadget_start high uac3 protocols=uac2 c_chmask=7 p_chmask=7 "$@"
	bus_set fault_out 'none 0'
	bus_set fault_in 'none 0'
	bus_set irq_delay_us 0
}

# faults_during COMMAND...: runs it while both sides send ./sent and record.
faults_during() {
	pattern generate -c 3 -n 48000 -l 480 -t 2400 >sent
	pcm_record "$board_card" at-board -c 3
	recorders=$!
	pcm_record "$host_card" at-host -c 3
	recorders="$recorders $!"
	pcm_play "$host_card" sent -c 3
	players=$!
	pcm_play "$board_card" sent -c 3
	players="$players $!"
	sleep 0.02
	lines=$(dmesg | wc -l)
	"$@"
	expect_equal "lines in the kernel log" "$(dmesg | wc -l)" "$lines"
	for player in $players; do
		wait "$player"
	done
	# shellcheck disable=SC2086 # A list of numbers.
	pcm_stop $recorders
	expect_status capture.overruns=0 playback.underruns=0
}

# faults_inject out|in KIND COUNT
faults_inject() {
	echo "$2 $3" >"$bus/fault_$1"
	wait_for "the faults" has_line "$bus/fault_$1" 'none 0'
}

# faults_expect_end RECORDING: the last 100 ms of the pattern arrived, each channel in place.
faults_expect_end() {
	pattern generate -c 3 -n 48000 | tail -c $((4800 * 6)) >wanted
	end=$(hexdump -v -e '6/1 "%02x" "\n"' "$1" | awk '/[^0]/ { last = NR } END { print last }')
	verdict=$(head -c $((end * 6)) "$1" | tail -c $((4800 * 6)) | pattern check -c 3 -r wanted) ||
		fail "the end of $1: $verdict"
}

faults_every_kind() {
	for fault in 'missed 3' 'dropped 5' 'empty 7' 'oversized 11' 'partial 13'; do
		# shellcheck disable=SC2086 # Two words.
		faults_inject out $fault
	done
	faults_inject in missed 3
}

faults_counted() {
	faults_start "$@"
	faults_during faults_every_kind
	expect_status capture.missed=15 capture.errors=24 playback.missed=3 playback.errors=0
	faults_expect_end at-board
	faults_expect_end at-host
}

faults_storm() {
	faults_start plain c_hs_bint=1
	faults_during faults_inject out partial 1000
	expect_status capture.errors=1000 capture.missed=0
	faults_expect_end at-board
}

faults_be_late() {
	echo 2000 >"$bus/irq_delay_us"
	sleep 0.1
	echo 0 >"$bus/irq_delay_us"
}

faults_late() {
	faults_start "$@"
	faults_during faults_be_late
	expect_status capture.missed=0 capture.errors=0 playback.missed=0 playback.errors=0
	pattern check -c 3 -n 48000 <at-board
	pattern check -c 3 -n 48000 <at-host
}

# With no queue in hardware the packets are lost, and each must be counted.
faults_late_dwc2() {
	faults_start dwc2 c_sync=adaptive
	read -r in_before out_before <"$bus/lost_packets"
	faults_during faults_be_late
	read -r in_after out_after <"$bus/lost_packets"
	expect_between "lost packets" $((out_after - out_before)) 60 80
	expect_status capture.missed=$((out_after - out_before)) \
		playback.missed=$((in_after - in_before))
	faults_expect_end at-board
	faults_expect_end at-host
}

faults_stick() {
	faults_inject out corrupt 1
	faults_inject in missed 1
}

# faults_stuck BINTERVAL: the restart comes 5 ms after the last packet that was reported.
faults_stuck() {
	faults_start chipidea "c_hs_bint=$1" "p_hs_bint=$1"
	faults_during faults_stick
	for side in capture playback; do
		board_status $side.missed
		expect_between "microseconds lost in $side" $((value * 125 << ($1 - 1))) 4000 7000
	done
	faults_expect_end at-board
	faults_expect_end at-host
}

# No flow has begun whose end could be noticed.
faults_stuck_at_once() {
	faults_start chipidea
	echo 'corrupt 1' >"$bus/fault_out"
	echo 'missed 1' >"$bus/fault_in"
	pcm_play "$host_card" /dev/zero -c 3
	pcm_record "$host_card" /dev/null -c 3
	expect_status capture.host=selected playback.host=selected
	sleep 0.15
	expect_status capture.host=streaming playback.host=streaming
}

test_case dwc2/counted 6.12 faults_counted dwc2
test_case dwc3/counted 6.12,debug faults_counted dwc3
test_case dwc3/counted-microframes 6.12 faults_counted dwc3 c_hs_bint=1 p_hs_bint=1
test_case storm 6.12 faults_storm
test_case dwc2/late 6.12 faults_late_dwc2
test_case dwc3/late 6.12 faults_late dwc3
test_case dwc3/late-microframes 6.1,6.12 faults_late dwc3 c_hs_bint=1 p_hs_bint=1
test_case chipidea/late-microframes 6.12 faults_late chipidea c_hs_bint=1 p_hs_bint=1
test_case chipidea/stuck 6.12,debug faults_stuck 4
test_case chipidea/stuck-microframes 6.12 faults_stuck 1
test_case chipidea/stuck-at-once 6.12 faults_stuck_at_once
