#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# Usage: build.sh KERNEL FOLDER
# Builds the modules and test programs, and leaves in FOLDER all that a guest
# boots from: "image" and "initramfs". Later builds do not touch those.

# shellcheck source=tests/vm/common.sh
. "$(dirname "$0")/common.sh"
# shellcheck source=tests/vm/kbuild.sh
. "$VM/kbuild.sh"

kernel=$1
out=$2
tree=$WORK/$kernel/src
folders=("$tree" "$tree/tests/vbus")
options=()
if [ "$kernel" = debug ]; then
	options=(CONFIG_USB_F_UAC3_KUNIT_TEST=m)
	folders+=("$tree/tests/vm/faults")
fi

"$VM/packages.sh" vm
"$VM/kernel.sh" "$kernel"

lock "$WORK/$kernel"
say "building for Linux $(cat "$CACHE/$kernel/release")"
# Unpacked headers have old times, so make would not notice a new kernel.
if [ "$CACHE/$kernel/release" -nt "$WORK/$kernel/started" ]; then
	rm -rf "${WORK:?}/$kernel"
	mkdir -p "$WORK/$kernel"
	touch "$WORK/$kernel/started"
fi
copy_sources "$tree"

modules=()
for folder in "${folders[@]}"; do
	kbuild "$kernel" "$folder" "${options[@]}" >&2 || die "the modules did not build"
	mapfile -t -O ${#modules[@]} modules < <(sed 's/\.o$/.ko/' "$folder/modules.order")
done
build_programs

mkdir -p "$out"
"$VM/initramfs.sh" "$kernel" "$PROGRAMS" "${modules[@]}" >"$out/initramfs"
cp "$CACHE/$kernel/image" "$out/image"
