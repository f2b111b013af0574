# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash
# Fetches Debian packages without installing them. The package lists are the
# cache's own, so this needs no root and changes nothing on the machine.

APT_STATE=$CACHE/apt
APT_OPTIONS=(-o "Dir::State::Lists=$APT_STATE/lists" -o "Dir::Cache=$APT_STATE"
	-o Dir::State::status=/dev/null -o "APT::Sandbox::User=$(id -un)"
	-o Acquire::Languages=none)

# A point release replaces its predecessor on the mirrors, so lists age quickly.
apt_refresh() (
	lock "$APT_STATE"
	[ -z "$(find "$APT_STATE/updated" -mmin -60 2>/dev/null)" ] || return 0
	say "reading Debian's package lists"
	mkdir -p "$APT_STATE/lists/partial"
	quietly apt-get "${APT_OPTIONS[@]}" update --error-on=any
	touch "$APT_STATE/updated"
)

# apt_depends PACKAGE REGEX: the package's dependencies that match, if any.
apt_depends() {
	{ apt-cache "${APT_OPTIONS[@]}" depends "$1" 2>/dev/null || true; } |
		awk -v pattern="$2" '$1 == "Depends:" && $2 ~ pattern { print $2 }'
}

# apt_require_offer COMMAND...: exits as skipped unless the command finds its
# package. Old lists can say no, so that a skip needs no network either.
apt_require_offer() {
	[ -e "$APT_STATE/updated" ] || apt_refresh
	[ -n "$("$@")" ] || exit "$SKIPPED"
	apt_refresh
}

# apt_unpack FOLDER PACKAGE...
apt_unpack() (
	mkdir -p "$1/debs"
	cd "$1" || exit
	shift
	say "downloading $*"
	(cd debs && quietly apt-get "${APT_OPTIONS[@]}" download "$@")
	say "unpacking"
	printf '%s\0' debs/*.deb | xargs -0 -P "$(nproc)" -I{} dpkg-deb -x {} .
	rm -r debs
)
