#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# Usage: kernel.sh KERNEL
# Makes sure that the cache has these in the folder KERNEL:
#   image     what QEMU boots
#   build/    what modules are built against
#   modules/  the kernel's own modules
#   release   its "uname -r", written last
# Exits as skipped if this Debian release does not offer the kernel.

# shellcheck source=tests/vm/common.sh
. "$(dirname "$0")/common.sh"

[[ " ${KERNELS[*]} " = *" $1 "* ]] || die "no kernel '$1'; there are: ${KERNELS[*]}"

status=0
if [ "$1" = debug ]; then
	"$VM/debug-kernel.sh" || status=$?
else
	"$VM/stock-kernel.sh" "$1" || status=$?
fi
[ "$status" != "$SKIPPED" ] || say "this Debian release has no package for the $1 kernel"
exit "$status"
