#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# Prepares the newest Linux source in the backports for Debian's stable release,
# so that modules can be built against it; see kernel.sh. That release's Kbuild
# programs need not run here, which is why its header packages will not do.

# shellcheck source=tests/vm/common.sh
. "$(dirname "$0")/common.sh"
# shellcheck source=tests/vm/apt.sh
. "$VM/apt.sh"

dir=$CACHE/newest

lock "$dir"
[ ! -e "$dir/release" ] || exit 0

"$VM/packages.sh" debug
apt_switch amd64 stable-backports
apt_require_offer apt_depends linux-source '^linux-source-'
source=$(apt_depends linux-source '^linux-source-')
series=${source#linux-source-}
read -r _ headers < <(apt_newest_kernel "${series/./[.]}" amd64) ||
	die "the backports have $source, but no headers for it"
# Where there is such a package, it has the configuration.
mapfile -t base < <(apt_depends "$headers" '^linux-base-')

rm -rf "$dir"
apt_unpack "$dir/root" "$source" "$headers" "${base[@]}"
tar -C "$dir" -xf "$dir/root/usr/src/$source.tar.xz"
mv "$dir/$source" "$dir/source"
mkdir "$dir/build"
# With Debian's configuration, Debian's list of exports tells what would link.
cp "$dir/root/usr/src/$headers/Module.symvers" "$dir/build"
cp "$(find "$dir/root" -type f \( -name .config -o -name 'config-*' \) -print -quit)" \
	"$dir/build/.config"
rm -r "$dir/root"

say "preparing $source"
"$dir/source/scripts/config" --file "$dir/build/.config" -e DEBUG_INFO_NONE \
	-d DEBUG_INFO_DWARF_TOOLCHAIN_DEFAULT -d MODVERSIONS -d RUST
# Kbuild warns if pahole comes or goes later, and without BTF none is needed.
quietly make -s -C "$dir/source" "O=$dir/build" PAHOLE=none olddefconfig
quietly make -s -j"$(nproc)" -C "$dir/build" PAHOLE=none modules_prepare
cp "$dir/build/include/config/kernel.release" "$dir/release"
