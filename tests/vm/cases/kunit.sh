# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=sh
# Runs the KUnit suites and reports each of their cases as a subtest.

run_suites() {
	[ -e "/lib/modules/$(uname -r)/kunit.ko" ] || skip "this kernel has no KUnit"
	modprobe usb_f_uac3_kunit
	awk -f "$SRC/tests/vm/guest/kunit.awk" /sys/kernel/debug/kunit/*/results >/run/case/subtests
	written=$(cat "$SRC"/kunit/*.c | grep -c '^kunit_test_suite')
	set -- /sys/kernel/debug/kunit/uac3*
	[ $# = "$written" ] || fail "$# of $written suites ran; is one missing from kunit/Kbuild?"
	rmmod usb_f_uac3_kunit
}

test_case suites debug,quick-debug,timeout=120 run_suites
