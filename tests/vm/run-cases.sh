#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# Usage: run-cases.sh KERNEL BUILD_FOLDER RUN_FOLDER <CASES
# Boots one guest for the cases, given as list-cases.sh prints them, and prints
# KTAP with a result for each, whatever becomes of the guest.

# shellcheck source=tests/vm/common.sh
. "$(dirname "$0")/common.sh"

kernel=$1
run=$3
trouble=

# The guest enforces a case's limit in its own time. This is for a guest that
# has stopped, so it is far above what the debug kernel needs on a busy machine.
wall_limit() {
	echo "${UAC3_WALL_LIMIT:-$((300 + 10 * $1))}"
}

# relay NAME SECONDS: passes the guest's output on, up to that case's result.
relay() {
	local line left deadline=$((SECONDS + $2))

	while left=$((deadline - SECONDS)) && ((left > 0)) && IFS= read -r -t "$left" line; do
		case $line in
		"ok $1" | "ok $1 # "*) result ok "$1" "${line#"ok $1"}" ;;
		"not ok $1" | "not ok $1 # "*) result "not ok" "$1" "${line#"not ok $1"}" ;;
		*) printf '%s\n' "$line" && continue ;;
		esac
		return 0
	done <&3
	if ((SECONDS >= deadline)); then
		trouble="no result within $2 s of wall-clock time"
	else
		trouble="the guest ended without a result"
	fi
	return 1
}

show_console() {
	echo "# $1; the console ends:"
	tail -n 80 "$run/console.log" | tr -d '\r' | sed 's/^/#   /'
}

mkdir -p "$run/job"
cat >"$run/job/cases"
[ -z "${UAC3_GCOV-}" ] || "$VM/list-cases.sh" tests/vm/cases/gcov.sh >>"$run/job/cases"
[ "$kernel" != debug ] || "$VM/list-cases.sh" tests/vm/cases/kmemleak.sh >>"$run/job/cases"

exec 3< <(exec "$VM/qemu.sh" "$2" "$run" cases </dev/null 2>"$run/qemu.log")
qemu=$!
trap 'kill "$qemu" 2>/dev/null || true; rm -f "$run/initramfs.job"' EXIT

echo "KTAP version 1"
while read -r name _ seconds _; do
	started=${EPOCHREALTIME/./}
	if [ -n "$trouble" ]; then
		result "not ok" "$name" " # not run"
	elif ! relay "$name" "$(wall_limit "$seconds")"; then
		sed 's/^/# /' "$run/qemu.log"
		[ ! -e "$run/console.log" ] || show_console "$trouble"
		result "not ok" "$name" " # $trouble"
	fi
	echo "$(((${EPOCHREALTIME/./} - started) / 1000)) $name" >>"$run/milliseconds"
done <"$run/job/cases"

# Booting and shutting down belong to no case, and count only if they go wrong.
if [ -z "$trouble" ]; then
	if ! timeout "$(wall_limit 0)" cat <&3; then
		show_console "the guest did not power off"
		result "not ok" console
	elif grep -Ef "$VM/guest/log-fatal" "$run/console.log" >"$run/splats"; then
		tr -d '\r' <"$run/splats" | sed 's/^/# /'
		result "not ok" console " # the kernel reported a bug"
	fi
fi
echo "1..$results"
