# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=sh
# Usage: distro-init.sh ROOT CGROUP
# Becomes the distribution's systemd, in namespaces that tests/lib/distro.sh has made.

set -eu
echo 0 >"$2/cgroup.procs"
cd "$1"
mkdir -p usr/lib/modules
mount -o bind /lib/modules usr/lib/modules
mount -t devtmpfs dev dev
mount -t proc proc proc
mount -t sysfs sys sys
mount -o move . /
exec chroot . /usr/bin/env -i container=other /usr/bin/unshare --cgroup /sbin/init \
	--log-target=journal --show-status=no </dev/null >/dev/null 2>&1
