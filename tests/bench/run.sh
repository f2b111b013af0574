#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# Usage: run.sh [PATTERN]
# Measures usb_f_uac3 beside the kernel's own functions in one boot, and prints
# the table. A whole run also draws the manual's plots; a regular expression
# picks the measurements to make, such as ^all/plain or samples.

# shellcheck source=tests/vm/common.sh
. "$(dirname "$0")/../vm/common.sh"

bench=$SRC/tests/bench
cases=$("$VM/list-cases.sh" tests/bench/measure.sh |
	awk -v pattern="${1-}" 'substr($1, index($1, "/") + 1) ~ pattern')
[ -n "$cases" ] || die "no measurement matches '$1'"

run=$(new_run)
trap 'rm -rf "$run/build"' EXIT
"$VM/build.sh" 6.12 "$run/build"
say "booting; the console log and the figures are kept in $run"
"$VM/run-cases.sh" 6.12 "$run/build" "$run" <<<"$cases" | tee "$run/results" >&2

sort /dev/null "$run"/out/figures.* >"$run/figures"
awk -f "$bench/table.awk" "$run/figures"
tally "$run/results" >&2

[ $# = 0 ] || exit 0
for plot in instructions interrupts; do
	awk -v plot=$plot -f "$bench/plot.awk" "$run/figures" >"$SRC/Documentation/user/$plot.svg"
done
say "the plots are in Documentation/user/"
