#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# Usage: coverage.sh [PATTERN...]
# Runs those cases, by default the ones tagged "debug", on the debug kernel with
# the driver built for gcov. Fails if they ran less than GOAL % of its lines,
# or if one of its source files was not measured.

# shellcheck source=tests/vm/common.sh
. "$(dirname "$0")/vm/common.sh"
# shellcheck source=tests/vm/cases.sh
. "$VM/cases.sh"

GOAL=90
export UAC3_GCOV=1

if [ $# -gt 0 ]; then
	cases=$(cases_matching "$@")
else
	cases=$(all_cases | tagged debug)
fi

run=$(new_run)
trap 'rm -rf "$run/build"' EXIT
"$VM/build.sh" debug "$run/build"
tree=$WORK/debug-gcov/src
mkdir "$run/gcov"
(cd "$tree" && find . -name '*.gcno' -exec cp --parents -t "$run/gcov" {} +)
# What the module was linked from, whatever folders that is in.
mapfile -t measured < <(sed "s|^$tree/||; s/\.o$//" "$tree/usb_f_uac3.mod" | sort)
"$VM/run-cases.sh" debug "$run/build" "$run" <<<"$cases" | tee "$run/results"

# A file without counts was never loaded, and gcov then takes all its lines as missed.
cd "$run/gcov"
cp -r "$run/out/gcov$tree/." .
for name in "${measured[@]}"; do
	gcov --stdout "$name.gcno" 2>>errors |
		awk -F: -v file="$tree/$name.c" '$3 == "Source" { ours = $4 == file } ours' \
			>"$name.gcov" || die "gcov failed on $name.c; see $run/gcov/errors"
done

say "each file with its counts is in $run/gcov"
status=0
awk -F: -v goal=$GOAL '
	function row(name, hit, all) {
		printf "%-32s %5d of %5d %6.1f %%\n", name, hit, all, all ? 100 * hit / all : 0
	}
	FNR == 1 { files[++count] = FILENAME }
	# gcov repeats the lines of a macro that makes several functions.
	$1 ~ /[0-9#=]/ && $2 + 0 && !seen[FILENAME, $2 + 0]++ {
		lines[FILENAME]++
		hits[FILENAME] += $1 ~ /[0-9]/
	}
	END {
		for (i = 1; i <= count; i++) {
			name = files[i]
			sub(/gcov$/, "c", name)
			row(name, hits[files[i]], lines[files[i]])
			hit += hits[files[i]]
			all += lines[files[i]]
		}
		row("total", hit, all)
		exit !all || 100 * hit < goal * all
	}' "${measured[@]/%/.gcov}" | tee report || status=1

# A source that defines no function, such as that of the tracepoints, has nothing to count.
for source in $(driver_files "$SRC" | grep '\.c$'); do
	grep -q '^{' "$SRC/$source" || continue
	grep -qE "^$source +[0-9]+ of +[1-9]" report || die "$source is missing from the report"
done
tally "$run/results" || status=1
exit "$status"
