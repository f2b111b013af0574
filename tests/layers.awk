# SPDX-License-Identifier: GPL-2.0-or-later
# Reads lines "FROM includes TO" and "FROM uses TO SYMBOL", with paths from the top of
# the driver, and prints those that go the wrong way.

BEGIN {
	# Each layer may use those on earlier lines. Two on one line may not use each other.
	lines = split("compat;u_uac3;model;config class;uac3_desc uac3_ctrl;stream;alsa;gadget;f_uac3",
		      line, ";")
	for (i = 1; i <= lines; i++)
		for (n = split(line[i], names, " "); n; n--)
			rank[names[n]] = i
}

function layer(path) {
	sub(/[\/.].*/, "", path)
	return path
}

function refuse(reason) {
	print $0 ": " reason
	failed = 1
}

{
	from = layer($1)
	to = layer($3)
}

!(from in rank) || !(to in rank) { refuse("no such layer"); next }
from == to { next }
rank[to] >= rank[from] { refuse(to " is not below " from); next }
to == "config" && from != "gadget" { refuse("only gadget deals in text"); next }
$3 ~ /\/(internal|topology)\.h$/ { refuse("that header is private to its folder") }

END { exit failed }
