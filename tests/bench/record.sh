# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=sh
# How the cases of the benchmark hand over their figures.

# record KEY VALUE
record() {
	[ "$2" -ge 0 ] || fail "$1 was not measured"
	[ -n "${figures-}" ] || figures=$(mktemp "$OUT/figures.XXXXXX")
	echo "$1 $2" >>"$figures"
}
