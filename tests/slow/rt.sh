#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# On Debian's PREEMPT_RT kernel: the cases that are tagged rt, and those that are
# tagged 6.1, since they were chosen for depending on the kernel.

# shellcheck source=tests/vm/common.sh
. "$(dirname "$0")/../vm/common.sh"
# shellcheck source=tests/vm/cases.sh
. "$VM/cases.sh"

cases=$(all_cases)
mapfile -t names < <({ tagged rt <<<"$cases" && tagged 6.1 <<<"$cases"; } | cut -d' ' -f1)
exec "$SRC/tests/run.sh" -k rt "${names[@]}"
