# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=sh disable=SC2034
# What the scripts in this folder share.

set -eu
umask 022
PATH=$PATH:/usr/sbin:/sbin
# The options and variables of a calling make are not meant for Kbuild.
unset CDPATH MAKEFLAGS MFLAGS MAKELEVEL

SRC=$(cd "$(dirname "$0")/.." && pwd -P)
NAME=usb_f_uac3
read -r VERSION <"$SRC/VERSION"

die() {
	printf 'error: %s\n' "$*" >&2
	exit 1
}

# need PROGRAM PACKAGE
need() {
	command -v "$1" >/dev/null || die "$1 is missing; install the package $2"
}

# Sets $scratch to a folder that goes when the script ends.
make_scratch() {
	scratch=$(mktemp -d)
	trap 'rm -rf "$scratch"' EXIT
	trap 'exit 1' HUP INT TERM
}

# copy_driver FOLDER: what Kbuild needs. The times are kept to spare a rebuild.
copy_driver() {
	for file in "$SRC"/Kbuild "$SRC"/VERSION "$SRC"/*.[ch] "$SRC"/model/*.[ch] \
		"$SRC"/config/*.[ch] "$SRC"/class/*.[ch] "$SRC"/stream/*.[ch] \
		"$SRC"/alsa/*.[ch] "$SRC"/gadget/*.[ch] \
		"$SRC"/kunit/Kbuild "$SRC"/kunit/*.[ch]; do
		case $file in
		*.mod.c) ;;
		*) install -D -p -m 644 "$file" "$1/${file#"$SRC"/}" ;;
		esac
	done
}
