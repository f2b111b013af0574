#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-or-later
# The part of the benchmark that shows the function's own cost best, against the manual.

exec "$(dirname "$0")/../bench/run.sh" '^all/plain/(stereo|8ch|8ch-20ms)/' 2>&1
