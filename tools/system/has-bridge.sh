#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-or-later
# Usage: has-bridge.sh CARD-IN-SYSFS
# Succeeds if the bridge needs this card's PCMs. One that only keeps the volume does not.

set -eu

# A controller knows the name of its gadget.
plans=/run/uac3-gadget/$(cat "$1"/device/../udc/*/function).conf
[ -e "$plans" ] || exit 1

# Each function's plan begins with the ID that its card asks for. ALSA puts _1, _2 and so on
# after an ID that is taken, or in place of its end. A card that is like none may be any.
awk -F= -v id="$(cat "$1/id")" '
	BEGIN {
		stem = id
		sub(/_[0-9A-F]+$/, "", stem)
	}
	$1 == "card_id" {
		like = $2 == id ? 2 : $2 == stem || (length(id) == 15 && index($2, stem) == 1)
		if (like > best)
			best = like
	}
	/^(output=.|input=.|echo=1)/ { needs[like + 0] = 1 }
	END { exit !needs[best + 0] }' "$plans"
