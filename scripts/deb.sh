#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-or-later
# Usage: deb.sh FOLDER
# Builds the Debian packages in a copy of the sources and leaves them in FOLDER.

# shellcheck source=scripts/common.sh
. "$(dirname "$0")/common.sh"

# Written here, so that the version stands only in VERSION.
changelog() {
	printf '%s\n' "usb-f-uac3 ($VERSION) unstable; urgency=medium" '' \
		"  * Version $VERSION." '' \
		" -- $(sed -n 's/^Maintainer: //p' "$SRC/debian/control")  $(date -Rud "@$1")"
}

need dpkg-buildpackage dpkg-dev
make_scratch
tree=$scratch/usb-f-uac3-$VERSION
copy_driver "$tree"
(cd "$SRC" && cp -R Makefile dkms.conf debian scripts tools "$tree")
changelog "${SOURCE_DATE_EPOCH:-$(git -C "$SRC" log -1 --format=%ct 2>/dev/null || date +%s)}" \
	>"$tree/debian/changelog"
(cd "$tree" && dpkg-buildpackage --build=binary --no-sign)

if [ ! -d "$1" ]; then
	mkdir -p "$1"
	echo '*' >"$1/.gitignore"
fi
# What an earlier version left would spoil "apt install FOLDER/*.deb".
rm -f "$1"/usb-f-uac3-dkms_*.deb "$1"/usb-f-uac3-tools_*.deb
mv "$scratch"/usb-f-uac3-dkms_*.deb "$scratch"/usb-f-uac3-tools_*.deb "$1"
ls "$1"/usb-f-uac3-*.deb
