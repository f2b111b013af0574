#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# Usage: soak.sh [KERNEL]
# The long cases: those tagged "soak" on KERNEL, by default 6.12, and then those
# tagged "soak-NAME" on the kernel NAME with two CPUs.

# shellcheck source=tests/vm/common.sh
. "$(dirname "$0")/vm/common.sh"

# soak_on KERNEL TAG: the other kernels still run when one cannot.
soak_on() {
	local status=0

	"$SRC/tests/run.sh" -k "$1" -t "$2" || status=$?
	case $status in
	0) summary+=("$2 passed") ;;
	"$SKIPPED") summary+=("$2 was skipped") ;;
	*) summary+=("$2 FAILED") failed=1 ;;
	esac
}

summary=()
failed=0
soak_on "${1:-6.12}" soak
for kernel in debug kcsan rt; do
	UAC3_CPUS=2 soak_on "$kernel" "soak-$kernel"
done
printf '%s\n' "${summary[@]}"
exit "$failed"
