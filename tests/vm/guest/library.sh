# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=sh
# What a case can call: these five, and tests/lib.

mkdir -p /run/case

fail() {
	printf 'failed: %s\n' "$*" >&2
	exit 1
}

skip() {
	printf '%s\n' "$*" >/run/case/skip
	exit 0
}

# Shown even if the case passes.
note() {
	if [ "$UAC3_JOB" = cases ]; then
		printf '%s\n' "$*" >>/run/case/notes
	else
		printf '%s\n' "$*" >&2
	fi
}

# The case has to make the kernel log a line that matches this extended regex.
expect_log() {
	printf '%s\n' "$1" >>/run/case/expected
}

# For what the host's drivers say or not, depending on which of them notices first.
allow_log() {
	printf '%s\n' "$1" >>/run/case/allowed
}

for library_file in "$SRC"/tests/lib/*.sh; do
	# shellcheck disable=SC1090
	. "$library_file"
done
