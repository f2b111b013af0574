#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-or-later
# Usage: check-kernel.sh KDIR
# Says what keeps the module from being built for a kernel, if anything does.

# shellcheck source=scripts/common.sh
. "${0%/*}/common.sh"

setting() {
	sed -n "s/^$1=\"\(.*\)\"\$/\1/p" "$SRC/dkms.conf"
}

# Some of these options cannot be chosen directly.
remedy() {
	case $1 in
	CONFIG_MODULES) echo 'enable it, or build the driver in with "make in-tree"' ;;
	CONFIG_USB_GADGET) echo 'enable it, and the driver of the device controller' ;;
	CONFIG_USB_LIBCOMPOSITE) echo 'enable CONFIG_USB_CONFIGFS, which selects it' ;;
	CONFIG_SND_PCM) echo 'enable CONFIG_SND and CONFIG_USB_CONFIGFS_F_UAC2, which selects it' ;;
	CONFIG_SND_TIMER) echo 'enable CONFIG_SND_PCM_TIMER, which selects it' ;;
	esac
}

kdir=$1
config=$kdir/include/config/auto.conf
[ -r "$config" ] ||
	die "there are no kernel headers in $kdir; install them (on Debian and Raspberry Pi OS" \
		"the package linux-headers-\$(uname -r))"

release=$(cut -d'"' -f2 -s "$kdir/include/generated/utsrelease.h" 2>/dev/null) ||
	die "the kernel in $kdir is not prepared; run \"make modules_prepare\" there"
oldest=$(setting BUILD_EXCLUSIVE_KERNEL_MIN)
printf '%s\n' "$oldest" "$release" | sort -CV ||
	die "$NAME needs Linux $oldest or later, not $release"

status=0
for option in CONFIG_MODULES $(setting BUILD_EXCLUSIVE_CONFIG); do
	grep -q "^$option=[ym]\$" "$config" && continue
	echo "error: Linux $release lacks $option, which $NAME needs: $(remedy "$option")" >&2
	status=1
done
exit "$status"
