#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-or-later
# Usage: has-bridge.sh CARD-IN-SYSFS
# Succeeds if the bridge needs this card's PCMs. One that only keeps the volume does not.

set -eu

# A controller knows the name of its gadget.
gadget=$(cat "$1"/device/../udc/*/function)
grep -qsE '^(output=.|input=.|echo=1)' "/run/uac3-gadget/$gadget.conf"
