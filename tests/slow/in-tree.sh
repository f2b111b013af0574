#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# "make in-tree" on a copy of Debian's Linux source. One build of User Mode Linux
# serves twice: built in under the kernel's kunit.py, then as modules.

# shellcheck source=tests/vm/common.sh
. "$(dirname "$0")/../vm/common.sh"

FOLDER=drivers/usb/gadget/function/uac3
# What is on by default, takes long to build and is not needed.
UNWANTED=(AIO BLOCK DEBUG_INFO_DWARF_TOOLCHAIN_DEFAULT HID_SUPPORT INPUT IO_URING KALLSYMS
	SND_PCI VT)

tree=$WORK/in-tree/linux
build=$WORK/in-tree/build

add_driver() {
	"$VM/packages.sh" vm debug kunit
	"$VM/linux-source.sh"
	rm -rf "$tree"
	mkdir -p "$build"
	cp -al "$LINUX_SOURCE" "$tree"
	make -s -C "$SRC" in-tree "KSRC=$tree"
}

# no_warning LOG: about the driver. The cache is named after it too, so its path is cut out.
no_warning() {
	local log

	log=$(<"$1")
	! grep -iE 'warning.*(uac3|modpost)|uac3.*warning' <<<"${log//"$WORK"/}" ||
		die "the build warned"
}

built_in() {
	local option options=()

	for option in EXPERT=y MODULES=y CC_OPTIMIZE_FOR_SIZE=y "${UNWANTED[@]/%/=n}"; do
		options+=(--kconfig_add "CONFIG_$option")
	done
	cd "$tree"
	# kunit.py would keep what the other test has changed.
	rm -f "$build/.config"
	tools/testing/kunit/kunit.py run --kunitconfig "$FOLDER/kunit" "${options[@]}" \
		--build_dir "$build" --jobs "$(nproc)" --timeout 1800 2>&1 | tee "$run/kunit.log"
	no_warning "$run/kunit.log"
	grep ' uac3_init$' "$build/System.map"
	grep -qzFx "usb_f_uac3.version=$(cat "$SRC/VERSION")" "$build/modules.builtin.modinfo"
	# Each suite that the sources declare has to have run.
	diff <(cat "$FOLDER"/kunit/*.c | grep -c '^static struct kunit_suite ') \
		<(grep -c '^ *# Subtest: uac3' "$build/test.log")
}

as_modules() {
	"$tree/scripts/config" --file "$build/.config" -m USB_CONFIGFS
	make -s -j"$(nproc)" -C "$build" ARCH=um olddefconfig vmlinux modules 2>&1 |
		tee "$run/modules.log"
	no_warning "$run/modules.log"
	grep -x "$FOLDER/kunit/usb_f_uac3_kunit.o" "$build/modules.order"
	grep -x "$FOLDER/usb_f_uac3.o" "$build/modules.order"
	modinfo "$build/$FOLDER/usb_f_uac3.ko" | tee "$run/modinfo"
	grep -q '^alias: *usbfunc:uac3$' "$run/modinfo"
	grep -qx "version: *$(cat "$SRC/VERSION")" "$run/modinfo"
	grep -q '^intree: *Y$' "$run/modinfo"
}

lock "$WORK/in-tree"
run=$(new_run)
{
	echo "KTAP version 1"
	verify in-tree/add add_driver
	verify in-tree/built-in-kunit built_in
	sed -n 's/.*\(Ran [0-9]* tests.*\)/# \1/p' "$run"/kunit.lo[g] /dev/null
	verify in-tree/modules as_modules
	echo "1..$results"
} | tee "$run/results"
tally "$run/results"
