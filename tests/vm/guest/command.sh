# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=sh
# The job that runs /job/command, as part of the first process.

mount_machine
status=0
sh -c '. "$SRC/tests/vm/guest/library.sh"; . /job/command' </dev/null 2>&1 || status=$?
kill -KILL -1 2>/dev/null || true
if [ ! -e /job/quiet ]; then
	echo "--- exit status $status; kernel log:"
	dmesg -r
fi
echo "$status" >"$OUT/status"
