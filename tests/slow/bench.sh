#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-or-later
# All of the benchmark against the manual's figures. The pattern leaves the plot as it is.

exec "$(dirname "$0")/../bench/run.sh" . 2>&1
