# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=sh disable=SC2154 # The library sets the variables.
# How long the function keeps interrupts off. Because this is bounded, the harness can
# put "hrtimer: interrupt took" down to the emulator.

# Both PCMs with periods of 20 ms, through a host's start, a gap, a late interrupt and a stop.
interrupts_off() {
	gadget_start high uac3 protocols=uac2 "$@"
	bus_set irq_spike_us 0
	pcm_play "$board_card" /dev/zero
	pcm_record "$board_card" /dev/null
	echo 0 >"$bus/meter"
	trace_start timer:hrtimer_expire_entry timer:hrtimer_expire_exit
	pcm_play "$host_card" /dev/zero
	streams=$!
	pcm_record "$host_card" /dev/null
	streams="$streams $!"
	for side in out in; do
		echo 'dropped 20' >"$bus/fault_$side"
	done
	sleep 0.05
	echo 20000 >"$bus/irq_spike_us"
	sleep 0.05
	# shellcheck disable=SC2086 # A list of numbers.
	pcm_stop $streams
	sleep 0.05
	trace_stop

	read -r completion _ <"$bus/longest"
	timer=$(awk 'match($0, /[0-9]+\.[0-9]+:/) { now = substr($0, RSTART, RLENGTH - 1) * 1e6 }
		/expire_entry/ { start = /usb_f_uac3/ ? now : 0 }
		/expire_exit/ && start && now - start > most { most = now - start }
		END { print int(most + 0.5) }' "$TRACE")
	note "longest completion $((completion / 1000)) us, longest timer $timer us"
	expect_between "nanoseconds in the longest completion" "$completion" 1 50000
	expect_between "microseconds in the longest timer" "$timer" 1 50
}

test_case defaults 6.1,6.12 interrupts_off
test_case microframes 6.12 interrupts_off c_hs_bint=1 p_hs_bint=1 soft_volume=1
