#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# tests/replay.sh, as a contributor runs it. The cases of reports.sh test the replay itself.

# shellcheck source=tests/vm/common.sh
. "$(dirname "$0")/../vm/common.sh"

run=$(new_run)
trap 'rm -rf "$run"' EXIT

one_line_differs() {
	local report="$run/a user's report.txt" status=0

	cp "$SRC/tests/hosts/reports/example.txt" "$report"
	echo '99.000 80 06 0100 0000 0002 ok 2 12 02' >>"$report"
	"$SRC/tests/replay.sh" "$report" | tee "$run/printed" || status=$?
	[ $status = 1 ] || die "the status is $status"
	grep "^line $(wc -l <"$report"): .*'ok 2 12 02'.*'ok 2 12 01'" "$run/printed"
	grep '^failed: 1 of ' "$run/printed"
}

{
	echo "KTAP version 1"
	verify replay/one-line-differs one_line_differs
	echo "1..$results"
} | tee "$run/results"
tally "$run/results"
