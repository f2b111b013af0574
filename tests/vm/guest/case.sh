#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-or-later
# Usage: case.sh run PATH NAME | case.sh cleanup
# The process of one case, or of the clean-up after it.

set -eu
echo $$ >/run/case/group
cd /tmp/case
# shellcheck source=tests/vm/guest/library.sh
. "$SRC/tests/vm/guest/library.sh"

if [ "$1" = cleanup ]; then
	! command -v case_cleanup >/dev/null || case_cleanup
	exit
fi

# Only remembers the call: the file may define the function further down.
test_case() {
	[ "$1" = "$harness_name" ] || return 0
	shift 2
	harness_call=
	harness_count=0
	for harness_word; do
		harness_count=$((harness_count + 1))
		eval "harness_word$harness_count=\$harness_word"
		harness_call="$harness_call \"\$harness_word$harness_count\""
	done
	: "$harness_word"
}

harness_name=$3
harness_call="fail 'the case is not declared in the guest'"
# shellcheck disable=SC1090
. "$SRC/$2"
eval "$harness_call"
