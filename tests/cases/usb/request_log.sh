# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=sh
# /proc/asound/cardN/requests.

# log_read: into the file "log", without the times.
log_read() {
	sed -E 's/^[0-9]+\.[0-9]{3} //' "/proc/asound/card${board_card:?}/requests" >log
}

# log_ends_with <LINES
log_ends_with() {
	cat >expected
	log_read
	tail -n "$(wc -l <expected)" log | diff expected - || fail "the log ends otherwise"
}

# Each request has one line, whoever answers it.
log_requests() {
	gadget_start_links high 2 protocols=uac2,uac3 "$1"
	run_steps <<-EOF
		configure 1
		control 00 09 0001 0000 = ok
		control 01 0b 0001 0001 = ok
		control 21 01 0100 0900 80 bb 00 00 = ok
		control a1 01 0100 0900 4 = 80 bb 00 00
		control a1 01 7700 0900 4 = stall
		control 21 01 0100 0900 01 00 00 00 = *
		control 01 0b 0009 0001 = stall
		control 80 06 0100 0000 4 = 12 01 00 02
		control c0 01 0000 0000 4 = stall
		control a0 01 0100 0900 4 = stall
		shell "sed -E 's/^[0-9.]+ //' /proc/asound/card$board_card/requests >during"
	EOF
	cat >expected <<-EOF
		00 09 0001 0000 0000 ok 0
		01 0b 0001 0001 0000 ok 0
		21 01 0100 0900 0004 ok 4 80 bb 00 00
		a1 01 0100 0900 0004 ok 4 80 bb 00 00
		a1 01 7700 0900 0004 stall 0
		21 01 0100 0900 0004 refused 4 01 00 00 00
		01 0b 0009 0001 0000 stall 0
		80 06 0100 0000 0004 ok 4 12 01 00 02
		c0 01 0000 0000 0004 stall 0
		a0 01 0100 0900 0004 stall 0
	EOF
	[ "$1" = log_all_requests=1 ] || sed -i '/^80 /d' expected
	tail -n "$(wc -l <expected)" during | diff expected - || fail "the log differs"
}

log_has_no_serial() {
	gadget_create
	echo ZZZZ >"${gadget:?}/strings/0x409/serialnumber"
	function_create uac3 log_all_requests=1
	function_link
	gadget_bind high
	run_steps <<-EOF
		claim
		control 80 06 0303 0409 255 = 0a 03 5a 00 5a 00 5a 00 5a 00
		control a1 05 0003 0000 255 = * * * * * * * 5a 00 5a 00 5a 00 5a 00
	EOF
	log_read
	has_line log '80 06 0303 0409 00ff ok 10' || fail "no standard string in: $(cat log)"
	has_line log 'a1 05 0003 0000 00ff ok 15' || fail "no class string in: $(cat log)"
	! grep '5a 00' log || fail "the log has the serial number"
	expect_equal mode "$(stat -c %a "/proc/asound/card$board_card/requests")" 400
}

# The first line of a log that has lost its beginning has the state to start from.
log_wraps() {
	gadget_start_links high 3 ms_os=1
	log_read
	has_line log reset || fail "no reset in: $(cat log)"
	has_line log '80 06 0200 0000 00?? ok [1-9]??*' || fail "no configuration in: $(cat log)"
	expect_equal "the most bytes" "$(awk 'NF > n { n = NF } END { print n - 7 }' log)" 40
	! grep lost log || fail "nothing is lost yet"

	echo 0 >"${usb_device:?}/bConfigurationValue"
	{
		echo 'control 40 a3 0100 0008 = ok'
		echo 'control 00 09 0001 0000 = ok'
		seq -w 600 | sed 's/.*/control 80 06 0100 0& 1 = 12/'
	} | run_steps
	log_read
	expect_equal lines "$(wc -l <log)" 513
	expect_match "the first line" "$(head -n 1 log)" 'lost [1-9]* configuration 1 enumeration alternate'
	expect_equal "the oldest" "$(sed -n 2p log)" '80 06 0100 0089 0001 ok 1 12'
	echo '80 06 0100 0600 0001 ok 1 12' | log_ends_with

	bus_set plugged 0
	host_wait_gone
	echo disconnect | log_ends_with
}

test_case function-only 6.1,6.12 log_requests log_all_requests=0
test_case all 6.1,6.12,debug log_requests log_all_requests=1
test_case no-serial 6.12 log_has_no_serial
test_case wraps 6.12,debug log_wraps
