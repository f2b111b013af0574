#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-or-later
# Removes the gadgets' cards from alsactl's saved state, before alsactl restores it.
# alsactl has no way to leave a card out. The user chooses a card's id, and the
# card may not exist yet, so it is known by a control that only this driver has.

set -eu

MARK="^[[:space:]]*name 'USB Protocol'\$"

state=$(readlink -f /var/lib/alsa/asound.state) || exit 0
grep -qs "$MARK" "$state" || exit 0

new=$(mktemp "$state.XXXXXX")
trap 'rm -f "$new"' EXIT
cp -p "$state" "$new"
awk -v mark="$MARK" '
	{ card = card $0 "\n" }
	$0 ~ mark { ours = 1 }
	$0 == "}" { if (!ours) printf "%s", card; card = ""; ours = 0 }
	END { if (!ours) printf "%s", card }' "$state" >"$new"
sync "$new"
mv "$new" "$state"
