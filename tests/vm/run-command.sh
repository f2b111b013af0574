#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# Usage: run-command.sh BUILD_FOLDER RUN_FOLDER
# Boots a guest for the script RUN_FOLDER/job/command and exits as that does.

# shellcheck source=tests/vm/common.sh
. "$(dirname "$0")/common.sh"

run=$2

timeout --foreground "${UAC3_WALL_LIMIT:-600}" "$VM/qemu.sh" "$1" "$run" command </dev/null || true
if [ ! -s "$run/out/status" ]; then
	tail -n 80 "$run/console.log" >&2
	die "the guest crashed or ran out of time"
fi
! grep -Ef "$VM/guest/log-fatal" "$run/console.log" >&2 || die "the kernel reported a bug"
exit "$(cat "$run/out/status")"
