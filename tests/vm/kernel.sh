#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# Usage: kernel.sh KERNEL
# Makes sure that the cache has these in the folder KERNEL:
#   image     what QEMU boots
#   build/    what modules are built against
#   modules/  the kernel's own modules
#   release   its "uname -r", written last
# "newest" has only the last and build/. It, arm64 and armhf are for tests/slow.
# Exits as skipped if this Debian release does not offer the kernel.

# shellcheck source=tests/vm/common.sh
. "$(dirname "$0")/common.sh"

status=0
case $1 in
debug | kcsan) "$VM/debug-kernel.sh" "$1" ;;
6.1 | 6.12) "$VM/stock-kernel.sh" "$1" "$1" amd64 ;;
rt) "$VM/stock-kernel.sh" rt 6.12 rt-amd64 ;;
arm64) "$VM/stock-kernel.sh" arm64 6.12 arm64 arm64 ;;
armhf) "$VM/stock-kernel.sh" armhf 6.12 armmp armhf ;;
newest) "$VM/newest-kernel.sh" ;;
*) die "no kernel '$1'; there are: ${KERNELS[*]} ${OTHER_KERNELS[*]} ${DISTROS[*]}" ;;
esac || status=$?
[ "$status" != "$SKIPPED" ] || say "this Debian release has no package for the $1 kernel"
exit "$status"
