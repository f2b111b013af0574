#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# Usage: replay.sh REPORT [KERNEL]
# Plays the host of a report from "uac3-gadget doctor --report" against this checkout.

# shellcheck source=tests/vm/common.sh
. "$(dirname "$0")/vm/common.sh"

[ $# = 1 ] || [ $# = 2 ] || die "usage: tests/replay.sh REPORT [KERNEL]"
[ -f "$1" ] || die "$1 is not a file"

run=$(new_run)
trap 'rm -rf "$run"' EXIT
mkdir "$run/job"
cp "$1" "$run/job/report"
cat >"$run/job/command" <<EOF
set -eu
skip() { echo "skipped: \$*"; exit $SKIPPED; }
. "\$SRC/tests/hosts/port.sh"
. "\$SRC/tests/hosts/report.sh"
cp /job/report .
report_replay report
EOF
"$VM/build.sh" "${2-6.12}" "$run/build"
"$VM/run-command.sh" "$run/build" "$run"
