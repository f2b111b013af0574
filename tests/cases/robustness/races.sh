# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=sh
# All events at once, in an order that a seed decides.

KCSAN=/sys/kernel/debug/kcsan

races_watchpoints() {
	awk '/^setup_watchpoints:/ { print $2 }' $KCSAN
}

# races_run SEED ROUNDS
races_run() {
	# The host logs many errors when a device goes in the middle of a transfer.
	allow_log '^(usb|hub) (usb)?[0-9]+-[-0-9a-z:.]+: '
	# Unbound on one CPU, dwc2 empties the queues that its handler is working on.
	allow_log '^dwc2 .*: ISOC EP queue empty'
	module_load snd_aloop
	pcm_play Loopback /dev/zero --period-time=10000
	# The program changes them, and this has them put back.
	bus_set controller plain
	bus_set pause_in_set 0
	stress_reference timer_source=Loopback
	if [ -e $KCSAN ]; then
		# Only the driver is instrumented, so the default of 4000 would watch next to nothing.
		echo 100 >/sys/module/kcsan/parameters/skip_watch
		echo 20 >/sys/module/kcsan/parameters/udelay_task
		echo 5 >/sys/module/kcsan/parameters/udelay_interrupt
		before=$(races_watchpoints)
	fi

	controllers=plain,chipidea,dwc3
	# dwc2 reads registers with interrupts off, where the bus's lock must not sleep.
	has_line /proc/version '*PREEMPT_RT*' || controllers=$controllers,dwc2,dwc2-ddma
	run_stress race "$@" "$controllers"
	note "CPUs: $(nproc)"
	[ -e $KCSAN ] || return 0
	watched=$(($(races_watchpoints) - before))
	note "KCSAN watched $watched accesses"
	[ "$watched" -gt 0 ] || fail "the driver is not instrumented"
}

test_case brief debug,timeout=120 races_run 1 20
test_case long soak-debug,soak-kcsan,soak-rt,timeout=600 races_run 2 100
# Some races occur once in a few hundred rounds, and KCSAN only samples the accesses.
for seed in 3 4 5 6 7 8 9 10; do
	test_case "seed-$seed" soak-kcsan,soak-rt,timeout=600 races_run "$seed" 100
done
