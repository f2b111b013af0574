#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# Usage: packages.sh [deb|clone]...
# Installs the last commit as a user would, from the Debian packages and from a
# clone, boots a guest on the result, and removes it again.

# shellcheck source=tests/vm/common.sh
. "$(dirname "$0")/../vm/common.sh"
# shellcheck source=tests/vm/kbuild.sh
. "$VM/kbuild.sh"
# shellcheck source=tests/slow/lib/private-root.sh
. "$SRC/tests/slow/lib/private-root.sh"

KERNEL=6.12
TOOLS=(uac3-gadget uac3-verify)

# A guest with the virtual bus and the checker of audio, and nothing else of ours.
build_guest() (
	tree=$WORK/packages/$(cat "$CACHE/$KERNEL/release")
	programs=$WORK/packages/programs
	lock "$WORK/packages"
	copy_sources "$tree"
	kbuild "$KERNEL" "$tree/tests/vbus"
	make -s -C "$SRC/tests/progs" "O=$programs" "$programs/pattern"
	mkdir "$run/guest"
	"$VM/initramfs.sh" "$KERNEL" "$programs" "$tree/tests/vbus/uac3_vbus.ko" \
		>"$run/guest/initramfs"
	cp "$CACHE/$KERNEL/image" "$run/guest"
)

# installed [VERSION]
installed() {
	local tool version=${1:-$(cat "$run/clone/VERSION")}

	inside dkms status | grep -x "usb_f_uac3/$version, $release, x86_64: installed"
	for tool in "${TOOLS[@]}"; do
		inside "$tool" --version | grep -Fx "$tool $version"
		inside man -w "$tool"
	done
	[ "$(inside systemctl --root=/ is-enabled uac3-gadget)" = disabled ] ||
		die "the unit is missing, or was enabled unasked"
}

streams() {
	mkdir -p "$root.boot/job"
	echo ". \$SRC/tests/slow/lib/installed-guest.sh; installed_streams $root" \
		>"$root.boot/job/command"
	"$VM/run-command.sh" "$run/guest" "$root.boot"
}

nothing_left() {
	root_changes | diff "$root.before" -
}

deb_build() {
	make -C "$run/clone" deb
	[ -z "$(git -C "$run/clone" status --porcelain)" ] || die "the clone is no longer clean"
}

deb_lintian() {
	lintian --fail-on error,warning,info --display-info "$run"/clone/packages/*.deb
}

deb_install() {
	cp "$run"/clone/packages/*.deb "$root/tmp"
	inside sh -c 'dpkg -i /tmp/*.deb'
	installed
}

deb_remove() {
	inside dpkg --purge usb-f-uac3-dkms usb-f-uac3-tools
	nothing_left
}

# in_clone TARGET: the clone has that name only meanwhile, so nothing can rely on it.
in_clone() {
	local status=0

	mv "$root/run/clone" "$root/run/building"
	inside make -C /run/building "$1" "KVER=$release" || status=$?
	mv "$root/run/building" "$root/run/clone"
	return "$status"
}

clone_install() {
	git clone -q "file://$SRC" "$root/run/clone"
	in_clone install
	installed
}

# replace_driver LINE: by one that is quick to build, where only DKMS's records matter.
replace_driver() {
	echo 'obj-m := usb_f_uac3.o' >"$root/run/clone/Kbuild"
	printf '%s\n' '#include <linux/module.h>' "$1" >"$root/run/clone/usb_f_uac3.c"
}

clone_again() {
	local module before

	module=$root$(inside modinfo -k "$release" -n usb_f_uac3)
	before=$(stat -c %y "$module")
	in_clone install
	replace_driver '#error planted'
	! in_clone install || die "a source that does not build was installed"
	[ "$(stat -c %y "$module")" = "$before" ] || die "the module was replaced"
	installed
}

clone_upgrade() {
	replace_driver 'MODULE_LICENSE("GPL"); MODULE_DESCRIPTION("the upgrade");'
	echo 99.0 >"$root/run/clone/VERSION"
	in_clone install
	installed 99.0
	inside modinfo -k "$release" -d usb_f_uac3 | grep -x 'the upgrade'
	[ "$(inside sh -c 'dkms status; ls -d /usr/src/usb_f_uac3-*' | grep -c .)" = 2 ] ||
		die "the old version is still there"
}

clone_remove() {
	in_clone uninstall
	nothing_left
}

# from WAY STEP...
from() {
	local way=$1 step

	root_create "$run/from-$way" "$KERNEL"
	root_changes >"$root.before"
	for step in "${@:2}"; do
		verify "packages/$way-${step#"$way"_}" "$step"
	done
}

from_deb() {
	from deb deb_build deb_lintian deb_install streams deb_remove
}

from_clone() {
	from clone clone_install streams clone_again clone_upgrade clone_remove
}

if [ "$(id -u)" != 0 ]; then
	printf '%s\n' "KTAP version 1" 1..1 "ok 1 packages # SKIP a private root needs root"
	exit
fi
[ "${1-}" = --unshared ] || exec unshare --mount "$0" --unshared "$@"
shift
[ $# -gt 0 ] || set -- deb clone

"$VM/packages.sh" vm dkms deb
"$VM/kernel.sh" "$KERNEL"
run=$(new_run)
trap 'rm -rf "$run/guest"' EXIT
build_guest
git clone -q "file://$SRC" "$run/clone"
{
	echo "KTAP version 1"
	for way; do
		"from_$way"
	done
	echo "1..$results"
} | tee "$run/results"
tally "$run/results"
