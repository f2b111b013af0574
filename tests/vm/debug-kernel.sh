#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# Usage: debug-kernel.sh [debug|kcsan]
# Builds that kernel in the cache, unless it was built with the same options;
# see kernel.sh.

# shellcheck source=tests/vm/common.sh
. "$(dirname "$0")/common.sh"

kernel=${1:-debug}
dir=$CACHE/$kernel
kmake=(make -s -C "$LINUX_SOURCE" "O=$dir/build")

options_in() {
	grep -E '^(CONFIG_|# CONFIG_.* is not set$)' "$VM/$1.config"
}

options=$(options_in debug)
if [ "$kernel" = kcsan ]; then
	turned_off=$(options_in kcsan | awk '/^#/ { print $2 }')
	options=$(grep -vF "$turned_off" <<<"$options" && options_in kcsan)
	# Only what is built later is instrumented, so every report involves the driver.
	kmake+=(CFLAGS_KCSAN=)
fi

lock "$dir"
if [ -e "$dir/release" ] && [ "$options" = "$(cat "$dir/options")" ]; then
	exit 0
fi

"$VM/packages.sh" debug
"$VM/linux-source.sh"
rm -rf "$dir/release" "$dir/modules" "$dir/plain"
mkdir -p "$dir/build" "$dir/modules"
echo "$options" >"$dir/options"

say "configuring the $kernel kernel"
quietly "${kmake[@]}" tinyconfig
cat "$dir/options" >>"$dir/build/.config"
quietly "${kmake[@]}" olddefconfig
if grep -vxFf "$dir/build/.config" "$dir/options" >&2; then
	die "these options of the $kernel kernel did not take effect"
fi

say "building the $kernel kernel, which takes up to 20 minutes on two cores the first time"
quietly "${kmake[@]}" -j"$(nproc)" bzImage modules
sed 's/\.o$/.ko/' "$dir/build/modules.order" | (cd "$dir/build" && xargs cp -t "$dir/modules")
cp "$dir/build/arch/x86/boot/bzImage" "$dir/image"
cp "$dir/build/include/config/kernel.release" "$dir/release"
