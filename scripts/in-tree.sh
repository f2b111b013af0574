#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-or-later
# Usage: in-tree.sh KSRC
# Adds the driver to a kernel's source tree, or brings it up to date there.

# shellcheck source=scripts/common.sh
. "$(dirname "$0")/common.sh"

GADGET=drivers/usb/gadget
FOLDER=$GADGET/function/uac3
KCONFIG_LINE="source \"$FOLDER/Kconfig\""
# The entry comes after that of Audio Class 2.0, so before this one.
KCONFIG_NEXT='config USB_CONFIGFS_F_MIDI'
MAKEFILE_LINE=$(printf 'obj-%s\t+= uac3/' "\$(CONFIG_USB_F_UAC3)")

ksrc=${1-}
[ -n "$ksrc" ] || die "name the kernel's source tree: make in-tree KSRC=folder"
cd -- "$ksrc" 2>/dev/null || die "there is no folder '$ksrc'"
if ! grep -qsx "$KCONFIG_NEXT" $GADGET/Kconfig || [ ! -f $GADGET/function/Makefile ]; then
	die "'$ksrc' is not a Linux source tree with USB gadget functions (headers will not do)"
fi
! grep -qE '^config USB_(CONFIGFS_)?F_UAC3$' $GADGET/Kconfig ||
	die "'$ksrc' has a uac3 function of its own in $GADGET/Kconfig; remove that first"
if [ -e $FOLDER ] && ! grep -qxF "$KCONFIG_LINE" $GADGET/Kconfig; then
	die "'$ksrc/$FOLDER' is in the way"
fi
if [ ! -w $GADGET ] || [ ! -w $GADGET/function ]; then
	die "you may not write to '$ksrc/$GADGET'"
fi

trap 'rm -rf $FOLDER.new' EXIT
rm -rf $FOLDER.new
copy_driver $FOLDER.new
# In a tree Kconfig decides, even under "make M=folder".
sed -i '/^# Outside a kernel tree/,/^$/d' $FOLDER.new/Kbuild
install -p -m 644 "$SRC/Kconfig" $FOLDER.new
install -p -m 644 "$SRC/kunit/.kunitconfig" $FOLDER.new/kunit
rm -rf $FOLDER
mv $FOLDER.new $FOLDER

# sed makes new files, so a tree that shares these through hard links is unharmed.
grep -qxF "$KCONFIG_LINE" $GADGET/Kconfig ||
	sed -i "s|^$KCONFIG_NEXT\$|$KCONFIG_LINE\n\n&|" $GADGET/Kconfig
grep -qxF "$MAKEFILE_LINE" $GADGET/function/Makefile ||
	sed -i "\$a $MAKEFILE_LINE" $GADGET/function/Makefile

echo "$NAME $VERSION is in $ksrc/$FOLDER. Enable CONFIG_USB_CONFIGFS_F_UAC3."
