#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# Usage: distro-root.sh debian12|debian13
# Makes sure that the cache has root.squashfs in that folder: a Debian with systemd and the
# sound servers, and with nothing of ours. Exits as skipped if this user cannot make one.

# shellcheck source=tests/vm/common.sh
. "$(dirname "$0")/common.sh"
# shellcheck source=tests/vm/apt.sh
. "$VM/apt.sh"

declare -A SUITES=([debian12]=bookworm [debian13]=trixie)
PACKAGES=(alsa-utils dbus dbus-user-session kmod libusb-1.0-0 pipewire pulseaudio systemd
	systemd-sysv udev wireplumber)

dir=$CACHE/$1

lock "$dir"
if [ -e "$dir/root.squashfs" ] && [ "${PACKAGES[*]}" = "$(cat "$dir/packages")" ]; then
	exit 0
fi

"$VM/packages.sh" distro
if [ "$(id -u)" != 0 ] && ! mmdebstrap --unshare-helper true 2>/dev/null; then
	say "making a Debian root needs root, or user namespaces with a range in /etc/subuid"
	exit "$SKIPPED"
fi

rm -rf "$dir"
mkdir -p "$dir"
echo "${PACKAGES[*]}" >"$dir/packages"
apt_switch amd64 "${SUITES[$1]}"
say "making a root of Debian ${1#debian}"
# shellcheck disable=SC2016 # The hook gets the root as its argument.
mmdebstrap --quiet --variant=essential --include="${PACKAGES[*]}" \
	--dpkgopt='path-exclude=/usr/share/'{doc,info,locale,man}'/*' \
	--customize-hook='chroot "$1" useradd --create-home --uid 1000 --groups audio user' \
	"${SUITES[$1]}" - - <"$APT_STATE/sources.list" |
	quietly tar2sqfs --no-xattr --compressor lz4 "$dir/new"
mv "$dir/new" "$dir/root.squashfs"
