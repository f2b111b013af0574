# SPDX-License-Identifier: GPL-2.0-or-later
# Reads the trace of interrupts_off.sh, and prints "PLACE OURS CONTROLLER" for each place:
# the most instructions that it took with interrupts off, without and within the
# controller's usb_ep_enable() and usb_ep_disable(). One CPU is assumed.

function begin(name) {
	place = name
	start = now
	controller = 0
}

function end() {
	if (now - start - controller > ours[place])
		ours[place] = now - start - controller
	if (controller > theirs[place])
		theirs[place] = controller
	place = ""
}

!match($0, / [0-9]+: [a-z0-9_]+:/) { next }

{
	split(substr($0, RSTART, RLENGTH), word, /[ :]+/)
	now = word[2]
	event = word[3]
}

event ~ /^enter_usb_ep_/ { called = now; next }
event ~ /^leave_usb_ep_/ { controller += now - called; next }
place == "" && event == "lock" && /usb_f_uac3/ { begin("work") }
place == "work" && event == "unlock" { end() }
place == "" && event ~ /^enter_/ { begin(substr(event, 7)) }
event == "leave_" place { end() }

END {
	for (place in ours)
		print place, ours[place], theirs[place] + 0
}
