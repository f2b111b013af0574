#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# Usage: distro.sh debian12|debian13 FOLDER
# Does what build.sh does for 6.12, and adds /distro to the guest: that Debian's root,
# and the package of our tools. tests/lib/distro.sh installs the one in the other.

# shellcheck source=tests/vm/common.sh
. "$(dirname "$0")/common.sh"

package=$WORK/deb

build_package() (
	lock "$package"
	sources=$(cd "$SRC" && { driver_files . && find VERSION debian scripts tools -type f; } |
		sort | xargs -d '\n' sha256sum)
	[ "$sources" != "$(cat "$package/sources" 2>/dev/null)" ] || return 0
	"$VM/packages.sh" deb
	say "building the Debian packages"
	quietly "$SRC/scripts/deb.sh" "$package"
	echo "$sources" >"$package/sources"
)

"$VM/build.sh" 6.12 "$2"
"$VM/distro-root.sh" "$1"
build_package

cd "$2"
mkdir distro
ln -s "$CACHE/$1/root.squashfs" distro
ln -s "$package"/usb-f-uac3-tools_*.deb distro/tools.deb
find distro | cpio --quiet -o -L -H newc -R 0:0 >>initramfs
rm -r distro
