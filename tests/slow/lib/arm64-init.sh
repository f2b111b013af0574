#!/bin/busybox sh
# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=sh
# The first process of the arm64 guest, and its one case.

export PATH=/bin HOME=/tmp SRC=/src UAC3_JOB=command
/bin/busybox --install -s /bin
mount -t devtmpfs dev /dev
mount -t proc proc /proc
mount -t sysfs sys /sys
modprobe configfs
mount -t configfs configfs /sys/kernel/config

(
	set -eu
	cd /tmp
	# shellcheck source=tests/vm/guest/library.sh
	. "$SRC/tests/vm/guest/library.sh"
	gadget_start high uac3 protocols=badd
	stream_both S16_LE 2 2 48000
	stream_both S24_3LE 2 2 48000
	gadget_remove
	rmmod usb_f_uac3
	echo "streamed bit-exact on $(uname -m), Linux $(uname -r)"
)
poweroff -f
