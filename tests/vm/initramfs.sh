#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# Usage: initramfs.sh KERNEL PROGRAM_FOLDER MODULE... >ARCHIVE
# Packs the guest's root. All that a case uses has to be in here: while the
# guest waits for 9p it is idle, and its clock leaps from timer to timer.
# UAC3_EXTRA_FILES adds to it, separated by white space: the names of programs, and
# the absolute paths of files and folders. Each comes with the libraries that it needs.

# shellcheck source=tests/vm/common.sh
. "$(dirname "$0")/common.sh"

DEBIAN_PROGRAMS=(alsactl alsaloop amidi amixer aplay arecord chrt lsusb speaker-test)
# What programs load at run time. glibc loads libgcc_s only when a thread exits.
FILES=(/usr/share/alsa/{alsa.conf,cards,ctl,pcm} /lib/x86_64-linux-gnu/libgcc_s.so.1)
JACK=(jack_connect jackd /usr/lib/x86_64-linux-gnu/jack/jack_alsa.so)
# With what they depend on. A kernel may lack some, or have them built in.
MODULES=(9p 9pnet_virtio cdc-acm configfs evdev g_ether hid-generic kunit libcomposite loop
	overlay snd-aloop snd-dummy snd-usb-audio squashfs uinput usb_f_acm usb_f_ecm usb_f_hid
	usb_f_mass_storage usb_f_midi usb_f_ss_lb usb_f_uac1 usb_f_uac2 usbhid usbmon virtio_pci
	xhci-pci)

kernel=$CACHE/$1
release=$(cat "$kernel/release")
root=$(mktemp -d)
trap 'rm -rf "$root"' EXIT
module_dir=$root/lib/modules/$release

add_dependencies() {
	local name

	for name in $(modinfo -F depends "$1" | tr , ' '); do
		add_stock_module "$name"
	done
}

# Decompressing a module, checking its signature and parsing its BTF would
# take the guest far longer than loading it, so none of those is left.
add_stock_module() {
	local plain=$kernel/plain/$1.ko file

	[ ! -e "$module_dir/$1.ko" ] || return 0
	if [ ! -e "$plain" ]; then
		file=$(find "$kernel/modules" -name "$1.ko" -o -name "$1.ko.xz")
		[ -n "$file" ] || return 0
		xz -dcf "$file" >"$plain.$$"
		objcopy -R .BTF -R .BTF.base "$plain.$$"
		mv "$plain.$$" "$plain"
	fi
	cp "$plain" "$module_dir"
	add_dependencies "$plain"
}

add_modules() {
	local module

	mkdir -p "$module_dir" "$kernel/plain"
	for module; do
		objcopy --strip-debug "$module" "$module_dir/${module##*/}"
		add_dependencies "$module"
	done
	for module in "${MODULES[@]}"; do
		add_stock_module "$module"
	done
	touch "$module_dir"/modules.{order,builtin,builtin.modinfo}
	depmod -b "$root" "$release"
}

# add_files PROGRAM|PATH...
add_files() {
	local name path

	for name; do
		if [[ $name = /* ]]; then
			cp -rL --parents "$name" "$root"
		else
			path=$(command -v "$name") || die "the guest needs $name, which is not installed"
			cp "$path" "$root/bin"
		fi
	done
}

# ldd fails on static programs and on scripts.
add_libraries() {
	{ find "$root" -type f \( -executable -o -name '*.so' \) -exec ldd {} + 2>/dev/null || true; } |
		awk -v own="$root/" '/^\t.*\// && index($(NF - 1), own) != 1 { print $(NF - 1) }' |
		sort -u | xargs cp -L --parents -t "$root"
}

read -rd '' -a extra <<<"${UAC3_EXTRA_FILES-}" || true
[ -n "${UAC3_MINIMAL-}" ] || extra+=("${JACK[@]}")

mkdir -p "$root"/{bin,dev,etc,machine,out,proc,run,sbin,src,sys,tmp,var/lib}
add_files busybox "${DEBIAN_PROGRAMS[@]}" "${FILES[@]}" "${extra[@]}"
find "$2" -maxdepth 1 -type f -executable -exec cp -t "$root/bin" {} +
add_libraries
add_modules "${@:3}"
ln -s ../bin/busybox "$root/sbin/modprobe"
ln -s busybox "$root/bin/sh"
ln -s src/tests/vm/guest/init.sh "$root/init"
echo root:x:0:0::/tmp:/bin/sh >"$root/etc/passwd"
printf '%s\n' root:x:0: audio:x:29: >"$root/etc/group"
rsync -rlp --exclude=.git --exclude-from="$SRC/.gitignore" --max-size=4m "$SRC/" "$root/src/"

cd "$root"
find . | cpio --quiet -o -H newc -R 0:0
