# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=sh
# Follows the cases when the driver counts its lines. The kernel keeps the
# counts of a module that was unloaded.

collect() {
	find /sys/kernel/debug/gcov -name '*.gcda' >files
	[ -s files ] || fail "no case loaded the driver"
	while read -r file; do
		# Two folders may have files of one name.
		copy=$OUT/gcov${file#/sys/kernel/debug/gcov}
		mkdir -p "${copy%/*}"
		cat "$file" >"$copy"
	done <files
}

test_case collect debug collect
