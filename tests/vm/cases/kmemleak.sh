# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=sh
# The last case of every boot of the debug kernel.

scan() {
	# kmemleak ignores an object that is under five seconds old, or that has
	# changed since the scan before.
	sleep 6
	echo scan >/sys/kernel/debug/kmemleak
	echo scan >/sys/kernel/debug/kmemleak
	cat /sys/kernel/debug/kmemleak >leaks
	cat leaks
	[ ! -s leaks ] || fail "the kernel leaked memory during this boot"
}

test_case scan debug,timeout=120 scan
