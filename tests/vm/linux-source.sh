#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# Unpacks Debian's Linux source into the cache, for the debug kernel and for
# the kernel's own lint scripts.

# shellcheck source=tests/vm/common.sh
. "$(dirname "$0")/common.sh"
# shellcheck source=tests/vm/apt.sh
. "$VM/apt.sh"

package=${LINUX_SOURCE##*/}
staging=$LINUX_SOURCE.new

lock "$LINUX_SOURCE"
[ ! -d "$LINUX_SOURCE" ] || exit 0

apt_require_offer apt_depends "$package" .
rm -rf "$staging"
apt_unpack "$staging" "$package"
tar -C "$staging" -xf "$staging/usr/src/$package.tar.xz"
mv "$staging/$package" "$LINUX_SOURCE"
rm -r "$staging"
