#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# Every fuzzer, briefly and with a fixed seed.

exec "$(dirname "$0")/../fuzz/run.sh" -b
