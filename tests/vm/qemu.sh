#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# Usage: qemu.sh BUILD_FOLDER RUN_FOLDER JOB
# Becomes a QEMU that boots what build.sh made and runs guest/JOB.sh, whose
# input and output are ours. The guest finds RUN_FOLDER/job as /job; it leaves
# files in RUN_FOLDER/out and its console in RUN_FOLDER/console.log.

# shellcheck source=tests/vm/common.sh
. "$(dirname "$0")/common.sh"

build=$1
job=$3

command_line=(
	console=ttyS0 loglevel=5 log_buf_len=4M printk.devkmsg=on
	# A crash ends QEMU.
	oops=panic panic=-1
	# Fixed addresses let QEMU reuse the code that it has translated.
	nokaslr norandmaps
	# Host and board share the CPU, and a host that spins must not hold up dwc3's thread.
	preempt=full
	# Work that an emulated guest pays for and does not need.
	mitigations=off init_on_alloc=0 cryptomgr.notests no_timer_check tsc=reliable
	pty.legacy_count=0
	# Interpreting ACPI's interrupt routing takes the debug kernel a minute.
	pci=noacpi
	"UAC3_JOB=$job"
)

# In a shell, Ctrl-C is for the guest.
signal=on
[ "$job" != shell ] || signal=off

mkdir -p "$2/job" "$2/out"
cd "$2"
{
	cat "$build/initramfs"
	find job | cpio --quiet -o -H newc -R 0:0
} >initramfs.job

# Counting instructions makes guest time independent of this machine's load.
# QEMU's own USB speaker stays unseen until a case loads xhci-pci.
exec qemu-system-x86_64 -nodefaults -no-user-config -no-reboot -display none -nic none \
	-accel tcg -icount shift=0,sleep=off -m 1024 -smp "${UAC3_CPUS:-1}" \
	-kernel "$build/image" -initrd initramfs.job -append "${command_line[*]}" \
	-serial file:console.log -chardev "stdio,id=job,signal=$signal" -serial chardev:job \
	-device qemu-xhci -audiodev none,id=silent -device usb-audio,audiodev=silent \
	-virtfs local,path=/,mount_tag=machine,security_model=none,readonly=on,multidevs=remap \
	-virtfs local,path=out,mount_tag=out,security_model=none
