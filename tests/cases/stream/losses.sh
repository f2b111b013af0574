# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=sh disable=SC2154 # The library sets the variables.
# Missed and damaged packets, xruns, and what the status file and the trace say.

# losses_out KIND COUNT FRAMES MISSED ERRORS ATTRIBUTE...
# The recording has silence in just that many frames' place, and is whole otherwise.
losses_out() {
	kind=$1 count=$2 frames=$3 missed=$4 errors=$5
	shift 5
	gadget_start high uac3 protocols=uac2 p_chmask=0 c_chmask=7 "$@"
	bus_set fault_out 'none 0'
	pattern generate -c 3 -n 19200 >sent
	pcm_record "$board_card" recording -c 3 ${shared:+-D "$shared"}
	recorder=$!
	pcm_play "$host_card" sent -c 3
	player=$!
	echo "$kind $count" >"$bus/fault_out"
	wait "$player"
	sleep 0.05
	pcm_stop "$recorder"

	expect_file "$bus/fault_out" 'none 0'
	expect_status "capture.missed=$missed" "capture.errors=$errors" capture.overruns=0
	verdict=$(pattern check -c 3 -n 19200 <recording) || true
	expect_match "the recording" "$verdict" "silenced: $frames from frame *"
	dd if=/dev/zero of=sent bs=6 seek="${verdict##* }" count="$frames" conv=notrunc 2>/dev/null
	pattern check -c 3 -r sent <recording
}

# The kernel's timers and the completions are late by turns here, and each time the
# silence must be as long as the gap.
losses_out_repeatedly() {
	gadget_start high uac3 protocols=uac2 p_chmask=0 c_chmask=7
	bus_set irq_delay_us 0
	for delay in 0 130 470 900 1700 3100; do
		pattern generate -c 3 -n 19200 >sent
		pcm_record "$board_card" recording -c 3
		recorder=$!
		pcm_play "$host_card" sent -c 3
		player=$!
		sleep 0.01
		echo 'missed 20' >"$bus/fault_out"
		echo "$delay" >"$bus/irq_delay_us"
		wait "$player"
		echo 0 >"$bus/irq_delay_us"
		sleep 0.05
		pcm_stop "$recorder"
		expect_match "the recording, $delay us late" \
			"$(pattern check -c 3 -n 19200 <recording)" 'silenced: 960 from frame *'
	done
	expect_status capture.missed=120
}

# losses_long_gap CONTROLLER PACKETS: the host leaves so many out, and the controller
# may not be ready for the first that follow.
losses_long_gap() {
	bus_set controller "$1"
	gadget_start high uac3 protocols=uac2 p_chmask=0
	bus_set clock_ppm 100
	pcm_record "$board_card" /dev/null
	pcm_play "$host_card" /dev/zero
	wait_for "the stream" board_has capture.host streaming
	sleep 0.05
	bus_set fault_out 'none 0'
	read -r _ before <"$bus/lost_packets"
	echo "dropped $2" >"$bus/fault_out"
	sleep $(($2 / 1000 + 1))
	expect_file "$bus/fault_out" 'none 0'
	read -r _ after <"$bus/lost_packets"
	expect_status "capture.missed=$(($2 + after - before))" capture.host=streaming \
		capture.overruns=0
}

# dsnoop never moves its pointer, which makes the buffer look full.
losses_out_shared() {
	export HOME="$PWD"
	shared=shared
	cat >.asoundrc <<-EOF
		pcm.shared {
			type dsnoop
			ipc_key 1
			slave { pcm "hw:UAC3Gadget" channels 3 period_size 960 buffer_size 9600 }
		}
	EOF
	losses_out "$@"
}

# losses_in KIND COUNT VERDICT
losses_in() {
	gadget_start high uac3 protocols=uac2 c_chmask=0
	bus_set fault_in 'none 0'
	pcm_record "$host_card" recording
	recorder=$!
	pattern generate -n 19200 >sent
	pcm_play "$board_card" sent
	player=$!
	echo "$1 $2" >"$bus/fault_in"
	wait "$player"
	sleep 0.05
	pcm_stop "$recorder"
	expect_status "playback.missed=$2" playback.errors=0 playback.underruns=0
	expect_match "the recording" "$(pattern check -n 19200 <recording)" "$3"
}

# Some controllers report every interval after the host has stopped.
losses_end_of_stream() {
	gadget_start high uac3 protocols=uac2 p_chmask=0
	run_steps <<-EOF
		claim
		alt 1 1
		iso-out 1.0 20 192 = sizes 192
		iso-out 1.0 100 0 = sizes 0
	EOF
	expect_status capture.packets=20 capture.missed=0 capture.errors=0
}

losses_xruns() {
	gadget_start high uac3 protocols=uac2
	for host in idle streaming; do
		for side in playback capture; do
			pcmctl "hw:$board_card" $side S16_LE 2 48000 480 1920 wakeups /dev/null \
				move=2400 sleep=60 move=480 prepare move=2400 >actions
			expect_match "$side, host $host" "$(cat actions)" \
				'*sleep XRUN?move EPIPE *prepare ok?move ok *'
		done
		[ $host = idle ] || break
		expect_status playback.underruns=1 capture.overruns=1
		pcm_play "$host_card" /dev/zero
		pcm_record "$host_card" /dev/null
	done
	expect_status playback.underruns=2 capture.overruns=2
	expect_status playback.overruns=0 capture.underruns=0
}

losses_status() {
	gadget_start full uac3 protocols=uac1 c_ssize=2,3 c_srate=44100 p_chmask=1 req_number=6
	expect_status protocol=uac1 speed=full capture.host=idle capture.alt=0 capture.rate=0
	pcm_play "$board_card" /dev/zero -c 1
	run_steps <<-EOF
		claim
		alt 1 2
		alt 2 1
		iso-out 1.0 30 264 = sizes 264
		iso-in 2.0 40 = sizes 96 total 3840 all 00
		sleep 10
		shell "cp /proc/asound/card$board_card/status ."
	EOF
	while read -r line; do
		has_line status "$line" || fail "no '$line' in: $(cat status)"
	done <<-EOF
		capture.host: selected
		capture.pcm: stopped
		capture.alt: 2
		capture.rate: 44100
		capture.channels: 2
		capture.ssize: 3
		capture.interval_us: 1000
		capture.requests: 6
		capture.packets: 30
		playback.pcm: running
		playback.channels: 1
		playback.packets: 40
	EOF
}

losses_trace() {
	gadget_start high uac3 protocols=badd
	bus_set fault_out 'corrupt 2'
	echo claim | run_steps
	trace_start 'uac3:*'
	run_steps <<-EOF
		claim
		alt 1 1
		alt 2 1
		iso-out 1.0 10 192 = sizes 192
		iso-in 2.0 5 = sizes 192 total 960 all 00
		$(class_set 01 2 1 0 01 ok)
		$(class_get 01 2 1 0 1 01)
		$(class_get 01 99 1 0 1 stall)
	EOF
	trace_stop
	while read -r count line; do
		expect_equal "events '$line'" "$(grep -c "card=$board_card $line" "$TRACE")" "$count"
	done <<-EOF
		8 dir=out frame=[0-9]* bytes=192 status=0
		2 dir=out frame=[0-9]* bytes=192 status=-84
		5 dir=in frame=[0-9]* bytes=192 status=0
		1 type=21 request=01 value=0100 index=0200 length=1 result=1
		1 type=a1 request=01 value=0100 index=0200 length=1 result=1
		1 type=a1 request=01 value=0100 index=6300 length=1 result=-
	EOF
}

test_case dropped 6.1,6.12,quick losses_out dropped 3 144 3 0
test_case dropped-microframes 6.12 losses_out dropped 5 30 5 0 c_hs_bint=1
test_case dropped-beyond-the-queue 6.12 losses_out dropped 20 960 20 0
test_case missed 6.12 losses_out missed 2 96 2 0
test_case missed-beyond-the-queue 6.12,debug losses_out missed 20 960 20 0
test_case missed-and-late 6.12,quick losses_out_repeatedly
test_case long-gap/plain 6.12 losses_long_gap plain 10000
test_case long-gap/dwc2 6.12 losses_long_gap dwc2 5000
test_case long-gap/dwc3 6.12 losses_long_gap dwc3 5000
test_case long-gap/chipidea 6.12 losses_long_gap chipidea 700
test_case empty 6.12 losses_out empty 1 48 1 0
test_case corrupt 6.12 losses_out corrupt 20 960 0 20
test_case oversized 6.12,debug losses_out oversized 2 96 0 2
test_case partial 6.12 losses_out partial 3 144 0 3
test_case dsnoop 6.12 losses_out_shared dropped 3 144 3 0
test_case in-dropped 6.12 losses_in dropped 2 'lost: 96 from *'
test_case in-missed 6.12 losses_in missed 2 'lost: 96 from *'
test_case end-of-stream 6.12 losses_end_of_stream
test_case xruns 6.12,debug,quick losses_xruns
test_case status 6.12 losses_status
test_case trace 6.1,6.12 losses_trace
