# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=sh
# Follows the cases when the driver counts its lines. The kernel keeps the
# counts of a module that was unloaded.

collect() {
	find /sys/kernel/debug/gcov -name '*.gcda' >files
	[ -s files ] || fail "no case loaded the driver"
	mkdir "$OUT/gcov"
	while read -r file; do
		cat "$file" >"$OUT/gcov/${file##*/}"
	done <files
}

test_case collect debug collect
