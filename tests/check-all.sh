#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# "make check", then the scripts in tests/slow, which are too slow for it.

# shellcheck source=tests/vm/common.sh
. "$(dirname "$0")/vm/common.sh"

run=$(new_run)
for script in "$SRC/tests/check.sh" "$SRC"/tests/slow/*.sh; do
	name=$(basename "$script" .sh)
	say "running ${script#"$SRC"/}"
	status=0
	"$script" | sed -uE '/^[0-9]+ passed, /d' | tee "$run/$name" || status=$?
	if ((status == SKIPPED)); then
		result ok "$name" " # SKIP this Debian release lacks the kernel"
	elif ((status)) && ! grep -q '^not ok ' "$run/$name"; then
		result "not ok" "$name" " # ended early, with status $status"
	fi | tee -a "$run/$name"
done

cd "$run"
grep -E '^ *not ok ' -- * | sed 's/^/# /' || true
tally ./*
