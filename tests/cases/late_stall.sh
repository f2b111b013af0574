# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=sh
# A value out of range is never taken. Whether the host also sees a stall is up to late_stall.

# late_stall CONTROLLER auto|always|never ok|stall
late_stall() {
	bus_set controller "$1"
	gadget_start high uac3 "late_stall=$2"
	run_steps <<-EOF
		claim
		control 21 01 0200 0200 00 ec = ok
		control 21 01 0200 0200 00 01 = $3
		get board "PCM Capture Volume" = 80
	EOF
}

# The host has its acknowledgement by then, so only the bus can tell.
late_stall_in_vain() {
	expect_log 'ep0 halted after its data stage'
	late_stall dwc2 always ok
}

test_case plain-auto 6.12 late_stall plain auto stall
test_case plain-never 6.12 late_stall plain never ok
test_case chipidea-auto 6.12 late_stall chipidea auto stall
test_case dwc3-auto 6.12 late_stall dwc3 auto ok
test_case dwc2-always 6.12 late_stall_in_vain
