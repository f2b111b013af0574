#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# Usage: distro.sh debian12|debian13
# That guest's cases, or one skipped result if this machine cannot make the guest.

# shellcheck source=tests/vm/common.sh
. "$(dirname "$0")/vm/common.sh"

status=0
"$SRC/tests/run.sh" -k "$1" || status=$?
[ "$status" = "$SKIPPED" ] || exit "$status"
printf '%s\n' "KTAP version 1" 1..1 "ok 1 $1 # SKIP this machine cannot make that guest"
