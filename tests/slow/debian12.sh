#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-or-later
# The rules and units with older versions of systemd, alsactl and the sound servers.

exec "$(dirname "$0")/../distro.sh" debian12
