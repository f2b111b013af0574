#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# Usage: run.sh [PATTERN]
# Measures usb_f_uac3 beside the kernel's own functions, and the bridge beside other programs,
# in one boot. Prints the tables, and fails if they differ from the manual's. A whole run also
# draws the manual's plot; a regular expression picks the measurements to make, such as
# ^all/plain, samples or ^bridge.

# shellcheck source=tests/vm/common.sh
. "$(dirname "$0")/../vm/common.sh"

bench=$SRC/tests/bench
cases=$("$VM/list-cases.sh" tests/bench/{measure,bridges}.sh |
	awk -v pattern="${1-}" 'substr($1, index($1, "/") + 1) ~ pattern')
[ -n "$cases" ] || die "no measurement matches '$1'"

if grep -q '^bridges/' <<<"$cases"; then
	"$VM/packages.sh" bench
	lib=/usr/lib/x86_64-linux-gnu
	peers=(pipewire pw-cli pw-link pw-loopback zita-a2j zita-j2a /usr/share/pipewire
		"$lib"/spa-0.2/{alsa,audioconvert,audiomixer,control,support}
		"$lib"/pipewire-0.3/libpipewire-module-{access,adapter,client-device,client-node}.so
		"$lib"/pipewire-0.3/libpipewire-module-{link-factory,loopback,metadata}.so
		"$lib"/pipewire-0.3/libpipewire-module-{protocol-native,rt,session-manager}.so)
	export UAC3_EXTRA_FILES="${UAC3_EXTRA_FILES-} ${peers[*]}"
fi

run=$(new_run)
trap 'rm -rf "$run/build"' EXIT
"$VM/build.sh" 6.12 "$run/build"
say "booting; the console log and the figures are kept in $run"
"$VM/run-cases.sh" 6.12 "$run/build" "$run" <<<"$cases" | tee "$run/results" >&2

sort /dev/null "$run"/out/figures.* >"$run/figures"
awk -f "$bench/table.awk" "$run/figures"
awk -f "$bench/limits.awk" "$run/figures" | tee -a "$run/results" >&2

if [ $# = 0 ]; then
	awk -f "$bench/plot.awk" "$run/figures" >"$SRC/Documentation/user/instructions.svg"
	say "the plot is in Documentation/user/"
fi
tally "$run/results" >&2
