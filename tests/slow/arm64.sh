#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# Streams both ways on Debian's arm64 kernel, with Debian's arm64 aplay and arecord.

# shellcheck source=tests/vm/common.sh
. "$(dirname "$0")/../vm/common.sh"
# shellcheck source=tests/vm/apt.sh
. "$VM/apt.sh"
# shellcheck source=tests/slow/lib/compile.sh
. "$SRC/tests/slow/lib/compile.sh"

debian=$CACHE/arm64-programs

fetch_programs() {
	local library

	lock "$debian"
	[ ! -e "$debian/complete" ] || return 0
	apt_switch arm64
	apt_refresh
	library=$(apt_depends alsa-utils '^libasound2' | sort -u)
	apt_unpack "$debian" alsa-utils busybox-static "$library" libasound2-data libc6
	touch "$debian/complete"
}

add_programs() {
	cp -t "$root/bin" "$debian"/{,usr/}bin/busybo[x] "$debian"/usr/bin/{aplay,arecord} -L
	cp -t "$root/lib" "$debian"/{,usr/}lib/aarch64-linux-gnu/{ld-linux-*,lib{asound,c,m}.so.?} -L
	cp -r "$debian/usr/share/alsa" "$root/usr/share"
	"${CROSS[arm64]}gcc" -O2 -D_GNU_SOURCE -static -o "$root/bin/pattern" \
		"$SRC"/tests/progs/pattern/*.c -lm
	ln -s ../bin/busybox "$root/sbin/modprobe"
}

# add_module FILE: with those that it depends on, and without what slows loading.
add_module() {
	local name=${1##*/} copy

	copy=$modules/${name%.xz}
	[ ! -e "$copy" ] || return 0
	xz -dcf "$1" >"$copy"
	"${CROSS[arm64]}objcopy" -R .BTF -R .BTF.base "$copy"
	for name in $(modinfo -F depends "$copy" | tr , ' '); do
		add_module "$(find "$CACHE/arm64/modules" -name "$name.ko*")"
	done
}

make_initramfs() {
	local release root=$run/root modules

	release=$(cat "$CACHE/arm64/release")
	modules=$root/lib/modules/$release
	mkdir -p "$root"/{bin,dev,etc,proc,run,sbin,src/tests,sys,tmp,usr/share} "$modules"
	add_programs
	add_module "$tree/usb_f_uac3.ko"
	add_module "$tree/tests/vbus/uac3_vbus.ko"
	add_module "$(find "$CACHE/arm64/modules" -name 'snd-usb-audio.ko*')"
	quietly depmod -b "$root" "$release"
	cp -r "$SRC"/tests/{lib,vm} "$root/src/tests"
	cp "$SRC/tests/slow/lib/arm64-init.sh" "$root/init"
	echo audio:x:29: >"$root/etc/group"
	(cd "$root" && find . | cpio --quiet -o -H newc -R 0:0)
}

streams() {
	local options='console=ttyAMA0 loglevel=5 oops=panic panic=-1 nokaslr cryptomgr.notests'

	compile_driver arm64
	strict_make arm64 "$tree/tests/vbus" modules
	fetch_programs
	make_initramfs >"$run/initramfs"
	timeout --foreground "${UAC3_WALL_LIMIT:-900}" qemu-system-aarch64 -M virt -cpu cortex-a53 \
		-nodefaults -no-user-config -no-reboot -display none -nic none -serial stdio \
		-accel tcg -icount shift=0,sleep=off -m 512 -kernel "$CACHE/arm64/image" \
		-initrd "$run/initramfs" -append "$options" </dev/null | tr -d '\r' |
		tee "$run/console.log"
	! grep -Ef "$VM/guest/log-fatal" "$run/console.log" || die "the kernel reported a bug"
	grep -q '^streamed bit-exact on aarch64' "$run/console.log"
}

run=$(new_run)
trap 'rm -rf "$run/root" "$run/initramfs"' EXIT
{
	echo "KTAP version 1"
	verify arm64/stream streams
	echo "1..$results"
} | tee "$run/results"
tally "$run/results"
