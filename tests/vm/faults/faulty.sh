# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=sh
# Cases for selftest.sh, most of which go wrong on purpose. Their order matters.

arguments() {
	[ $# = 2 ] && [ "$1" = "a 'b" ] && [ -z "$2" ]
}

noting() {
	note "a figure"
	echo "hidden output"
	echo kept >"$OUT/file"
}

stops_at_error() {
	echo "shown output"
	false
	true
}

log() {
	echo "$1" >/dev/kmsg
}

expecting() {
	expect_log "$1"
	shift
	for line; do
		log "$line"
	done
}

allowing() {
	allow_log "$1"
	allow_log "never said"
	log "$2"
}

leave_process() {
	sleep 1000 &
	echo $! >/run/leftover
}

process_is_gone() {
	[ -s /run/leftover ] && [ ! -e "/proc/$(cat /run/leftover)" ]
}

break_cleanup() {
	# The library is sourced again for the clean-up, and this comes last in it.
	# shellcheck disable=SC2016
	echo 'case_cleanup() { rm "$SRC/tests/lib/zz.sh"; false; }' >"$SRC/tests/lib/zz.sh"
}

# Even a case that expects the message must not get away with a kernel bug.
provoke() {
	[ "$1" = leak ] || expect_log .
	modprobe uac3_faults "fault=$1"
	rmmod uac3_faults
}

spin() {
	while :; do :; done
}

test_case arguments 6.12 arguments "a 'b" ""
test_case note 6.12 noting
test_case skip 6.12 skip "a reason"
test_case fail 6.12 fail "on purpose"
test_case error 6.12 stops_at_error
test_case timeout 6.12,timeout=1 sleep 2
test_case info 6.12 log "<6>news"
test_case warning 6.12 log "<4>complaint"
test_case expected 6.12 expecting "^comp.*t$" "<3>complaint"
test_case expected-other 6.12 expecting "news" "<6>news" "<3>complaint"
test_case expected-absent 6.12 expect_log "complaint"
test_case allowed 6.12 allowing "^comp" "<3>complaint"
test_case allowed-other 6.12 allowing "^news" "<3>complaint"
test_case leftover 6.12 leave_process
test_case leftover-gone 6.12 process_is_gone
test_case cleanup 6.12 break_cleanup
test_case power-off 6.12 poweroff -f
test_case after-power-off 6.12 true

test_case hang soak,timeout=9999 spin

test_case warn debug provoke warn
# First, because a KASAN report turns lockdep off.
test_case deadlock debug provoke deadlock
test_case overflow debug provoke overflow
test_case leak debug provoke leak
