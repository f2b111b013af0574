# SPDX-License-Identifier: GPL-2.0-or-later
# Prints what is wrong with a case's kernel log, as "dmesg -r" gives it.

part == "fatal" { fatal[$0] = 1 }
part == "expected" { seen[$0] = 0 }
part == "allowed" { seen[$0] = 1 }

part == "log" {
	# A line without a level continues the message before it.
	if (match($0, /^<[0-9]+>/))
		level = substr($0, 2, RLENGTH - 2) % 8
	sub(/^<[0-9]+>(\[[ 0-9.]+\] )?/, "")

	# Every module that is built out of tree causes this.
	allowed = /: loading out-of-tree module taints kernel/
	# The emulator alone can cause this. The cases "interrupts_off" bound our part in it.
	if (/^hrtimer: interrupt took [0-9]+ ns$/)
		allowed = 1
	for (pattern in seen)
		if ($0 ~ pattern)
			allowed = seen[pattern] = 1
	for (pattern in fatal)
		if ($0 ~ pattern && !bug)
			bug = $0
	if (level <= 4 && !allowed && !warning)
		warning = $0
}

END {
	if (bug)
		print "kernel bug: " bug
	else if (warning)
		print "unexpected kernel message: " warning
	for (pattern in seen)
		if (!seen[pattern])
			print "the kernel did not log: " pattern
}
