# SPDX-License-Identifier: GPL-2.0-or-later
# Turns KUnit's results files into one list of SUITE/CASE results. The rows of
# a case with parameters are indented further and count as that one case.
# Fails unless there are results, as many as planned, and all are good.

BEGIN { print "KTAP version 1" }

FNR == 1 {
	suite = FILENAME
	sub(/\/results$/, "", suite)
	sub(/.*\//, "", suite)
}

/^    1\.\.[0-9]+$/ { planned += substr($1, 4) }
/^ *not ok / { failed = 1 }

match($0, /^    (not )?ok [0-9]+ /) {
	print ($1 == "ok" ? "ok " : "not ok ") (++count) " " suite "/" substr($0, RLENGTH + 1)
}

END {
	print "1.." (count + 0)
	exit failed || !count || count != planned
}
