#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-or-later
# The cases tagged "all": the rest of each matrix of which "make check" runs a part.

exec "$(dirname "$0")/../check.sh" all
