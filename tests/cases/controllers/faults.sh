# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=sh disable=SC2154 # The library sets the variables.
# Stream faults on each kind of controller, late interrupts, and stuck endpoints.

# faults_start CONTROLLER ATTRIBUTE...: three channels, so that a shift would show.
faults_start() {
	bus_set controller "$1"
	shift
	gadget_start high uac3 protocols=uac2 c_chmask=7 p_chmask=7 "$@"
	bus_set fault_out 'none 0'
	bus_set fault_in 'none 0'
	bus_set irq_delay_us 0
}

# The kernel says so whenever its random numbers are ready.
faults_log_lines() {
	dmesg | grep -vc ' random: ' || true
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
	lines=$(faults_log_lines)
	"$@"
	expect_equal "lines in the kernel log" "$(faults_log_lines)" "$lines"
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

# The pattern is as long in the board's recording as it was sent, with silence in the
# place of each interval that was counted.
faults_expect_silence() {
	board_status capture.missed
	lost=$value
	board_status capture.errors
	lost=$((lost + value))
	host_formats Playback Interval >interval
	read -r interval_us _ <interval
	expect_equal "frames from the first sound to the last, and the silent ones" \
		"$(hexdump -v -e '6/1 "%02x" "\n"' at-board | awk '
			/[^0]/ { if (!first) first = NR; last = NR; heard++ }
			END { print last - first + 1, last - first + 1 - heard }')" \
		"48000 $((lost * interval_us * 48 / 1000))"
}

faults_every_kind() {
	for fault in 'missed 3' 'dropped 5' 'empty 7' 'oversized 11' 'partial 13'; do
		# shellcheck disable=SC2086 # Two words.
		faults_inject out $fault
	done
	faults_inject in missed 3
}

# faults_counted CONTROLLER ERRORS MORE ATTRIBUTE...: of the 39 intervals with a fault, the
# controller reports ERRORS as damaged, and it may lose MORE while it recovers.
faults_counted() {
	controller=$1 errors=$2 more=$3
	shift 3
	faults_start "$controller" "$@"
	faults_during faults_every_kind
	expect_status "capture.errors=$errors" playback.errors=0
	board_status capture.missed
	expect_between "capture.missed" "$value" $((39 - errors)) $((39 - errors + more))
	board_status playback.missed
	# With descriptor DMA a packet counts as sent once it is in the FIFO.
	[ "$controller" != dwc2-ddma ] || value=$((value + 3))
	expect_between "playback.missed" "$value" 3 $((3 + more))
	faults_expect_silence
	faults_expect_end at-board
	faults_expect_end at-host
}

faults_storm() {
	faults_start plain c_hs_bint=1
	faults_during faults_inject out partial 1000
	expect_status capture.errors=1000 capture.missed=0
	faults_expect_end at-board
}

faults_delay_interrupts() {
	echo 2000 >"$bus/irq_delay_us"
	sleep 0.1
	echo 0 >"$bus/irq_delay_us"
}

faults_late() {
	faults_start "$@"
	faults_during faults_delay_interrupts
	expect_status capture.missed=0 capture.errors=0 playback.missed=0 playback.errors=0
	pattern check -c 3 -n 48000 <at-board
	pattern check -c 3 -n 48000 <at-host
}

# faults_late_unbuffered CONTROLLER ATTRIBUTE...: with one buffer in hardware packets are
# lost, and each must be counted and leave its silence.
faults_late_unbuffered() {
	faults_start "$@"
	faults_during faults_delay_interrupts
	board_status capture.missed
	expect_between "capture.missed" "$value" 60 800
	expect_status capture.errors=0
	faults_expect_silence
	faults_expect_end at-board
	faults_expect_end at-host
}

# The restart runs in a kworker, which would wait for up to a tick behind any program
# that this shell started. So it waits with a builtin, for a line that never comes.
faults_stick() {
	mkfifo never
	for fault in 'out corrupt' 'in missed'; do
		echo "${fault#* } 1" >"$bus/fault_${fault% *}"
		# shellcheck disable=SC3045 # BusyBox has it.
		! read -r -t 0.04 _ <>never || fail "the wait was cut short"
		wait_for "the fault" has_line "$bus/fault_${fault% *}" 'none 0'
	done
}

# faults_revived BINTERVAL: audio goes on after the endpoints have stuck.
faults_revived() {
	faults_start chipidea "c_hs_bint=$1" "p_hs_bint=$1"
	faults_during faults_stick
	faults_expect_silence
	faults_expect_end at-board
	faults_expect_end at-host
}

# faults_stuck BINTERVAL: the restart comes 5 ms after the last packet that was reported.
# On IN it also takes back the 4 ms that were queued.
faults_stuck() {
	faults_revived "$1"
	board_status capture.missed
	expect_between "microseconds lost in capture" $((value * 125 << ($1 - 1))) 4000 7000
	board_status playback.missed
	expect_between "microseconds lost in playback" $((value * 125 << ($1 - 1))) 8000 11000
}

# No packet has completed yet, so no gap between packets can show it.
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

test_case plain/counted 6.12 faults_counted plain 24 0
test_case dwc2/counted 6.12 faults_counted dwc2 13 4
test_case dwc2-ddma/counted 6.12 faults_counted dwc2-ddma 13 0
test_case dwc3/counted 6.12,debug faults_counted dwc3 13 2
test_case dwc3/counted-microframes all faults_counted dwc3 13 2 c_hs_bint=1 p_hs_bint=1
test_case storm 6.12 faults_storm
test_case dwc2/late 6.12 faults_late_unbuffered dwc2
test_case dwc2/late-250 all faults_late_unbuffered dwc2 c_hs_bint=2 p_hs_bint=2
test_case musb/late 6.12 faults_late_unbuffered musb
test_case dwc3/late 6.12 faults_late dwc3
test_case dwc3/late-microframes all faults_late dwc3 c_hs_bint=1 p_hs_bint=1
test_case chipidea/late-microframes all faults_late chipidea c_hs_bint=1 p_hs_bint=1
# The debug kernel's own work can hold a restart up for 2 to 4 ms, so that cannot time one.
test_case chipidea/revived debug faults_revived 4
test_case chipidea/stuck 6.12 faults_stuck 4
test_case chipidea/stuck-microframes all faults_stuck 1
test_case chipidea/stuck-at-once 6.12 faults_stuck_at_once
