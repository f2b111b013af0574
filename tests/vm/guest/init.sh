#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-or-later
# The guest's first process: mounts, runs the job and powers off. If it fails,
# the kernel panics, which ends QEMU.

set -eu
export PATH=/bin HOME=/tmp SRC=/src OUT=/run/out

/bin/busybox --install -s /bin
mount -t devtmpfs dev /dev
mount -t proc proc /proc
mount -t sysfs sys /sys
mount -t debugfs debugfs /sys/kernel/debug
mkdir /dev/shm "$OUT"
ln -s /proc/self/fd /dev/fd
ln -s fd/0 /dev/stdin
ln -s fd/1 /dev/stdout
ln -s fd/2 /dev/stderr
# Or snd-usb-audio would warn, in some later case, of debugging messages that it left out.
echo 0 >/proc/sys/kernel/printk_ratelimit

for module in configfs virtio_pci 9pnet_virtio 9p; do
	[ ! -e "/lib/modules/$(uname -r)/$module.ko" ] || modprobe "$module"
done
mount -t configfs configfs /sys/kernel/config
mount -t 9p -o trans=virtio,version=9p2000.L,msize=262144 out /out

# Cases do without the machine's programs, because 9p makes the clock leap.
mount_machine() {
	mount -t 9p -o trans=virtio,version=9p2000.L,msize=262144,ro,cache=loose machine /machine
	PATH=$PATH:/machine/usr/bin:/machine/usr/sbin
	export LD_LIBRARY_PATH=/lib/x86_64-linux-gnu:/machine/usr/lib/x86_64-linux-gnu
}

# For the same reason $OUT is in memory, and moves to 9p when nothing runs.
save_output() {
	[ -n "$(ls -A "$OUT")" ] || return 0
	cp -r "$OUT/." /out
	rm -r "$OUT"
	mkdir "$OUT"
}

exec </dev/ttyS1 >/dev/ttyS1
[ "$UAC3_JOB" = shell ] || stty -opost -echo
# A second after booting the kernel changes its clock source; let that pass.
sleep 2
dmesg -c >/run/boot.log
cd /tmp
# shellcheck disable=SC1090
. "$SRC/tests/vm/guest/$UAC3_JOB.sh"
save_output
# Changing a setting waits until the port has sent everything.
stty -echo
poweroff -f
