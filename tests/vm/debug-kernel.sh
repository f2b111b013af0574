#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# Builds the debug kernel in the cache, unless it was built from this
# debug.config; see kernel.sh.

# shellcheck source=tests/vm/common.sh
. "$(dirname "$0")/common.sh"

dir=$CACHE/debug
kmake=(make -s -C "$LINUX_SOURCE" "O=$dir/build")
options=$(grep -E '^(CONFIG_|# CONFIG_.* is not set$)' "$VM/debug.config")

lock "$dir"
if [ -e "$dir/release" ] && [ "$options" = "$(cat "$dir/options")" ]; then
	exit 0
fi

"$VM/packages.sh" debug
"$VM/linux-source.sh"
rm -rf "$dir/release" "$dir/modules" "$dir/plain"
mkdir -p "$dir/build" "$dir/modules"
echo "$options" >"$dir/options"

say "configuring the debug kernel"
quietly "${kmake[@]}" tinyconfig
cat "$dir/options" >>"$dir/build/.config"
quietly "${kmake[@]}" olddefconfig
if grep -vxFf "$dir/build/.config" "$dir/options" >&2; then
	die "these lines of debug.config did not take effect"
fi

say "building the debug kernel, which takes about 20 minutes on two cores the first time"
quietly "${kmake[@]}" -j"$(nproc)" bzImage modules
sed 's/\.o$/.ko/' "$dir/build/modules.order" | (cd "$dir/build" && xargs cp -t "$dir/modules")
cp "$dir/build/arch/x86/boot/bzImage" "$dir/image"
cp "$dir/build/include/config/kernel.release" "$dir/release"
