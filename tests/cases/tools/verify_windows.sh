# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=sh
# uac3-verify --host windows acts on Microsoft OS 2.0 descriptors.

# windows_gives_back CONFIGURATION
windows_gives_back() {
	host_wait
	expect_file "${usb_device:?}/bConfigurationValue" "$1"
	expect_file "$usb_device/devnum" "$number"
	has_line "/proc/asound/card${board_card:?}/status" 'enumeration: default' ||
		fail "the gadget is still in alternate enumeration"
}

# windows_alternate CONTROLLER: the default UAC2 has the same endpoints, so everything can run.
windows_alternate() {
	bus_set controller "$1"
	verify_start high ms_os=1 protocols=uac2,uac3,badd
	read -r number <"${usb_device:?}/devnum"
	verify_run 0 --host windows
	expect_equal "rules that passed" "$(grep -c '^ok [^#]*$' tap)" 16
	windows_gives_back 2

	DAMAGE='request 40a3 signal' verify_run 2 --host windows
	verify_says 'ok * windows.controls * # SKIP could not run: a signal*'
	windows_gives_back 2
}

# Requests are answered in UAC2, but Linux cannot stream by descriptors that it has not read.
windows_other_endpoints() {
	verify_start full ms_os=1 protocols=uac2,uac3,badd
	verify_drop_driver
	verify_run 0 --host windows
	verify_says 'ok * windows.feedback * # PARTIAL Linux keeps the default descriptors*' \
		'ok * windows.packets Sizes of IN packets'
	gadget_remove

	verify_start high ms_os=1 protocols=uac1,uac3,badd p_srate=48000,192000 p_ssize=4
	verify_drop_driver
	verify_run 0 --host windows
	verify_says 'ok * windows.clocks Clock paths and requests' \
		'ok * windows.controls Advertised controls answer' \
		'ok * windows.packets * # SKIP Linux keeps the default descriptors*'
	# The association and the control interface get the number 7.
	DAMAGE='alternate 80060200 11=07 alternate 80060200 19=07' verify_run 2 --host windows controls
	verify_says 'ok 1 * # SKIP Linux keeps the default descriptors, which lack interface 7'
}

# With the alternate enumeration code taken away, only a valid CCGP excuses three configurations.
windows_ccgp() {
	verify_start high ms_os=1 protocols=uac2,uac3,badd
	verify_drop_driver
	plain='descriptor 1c1005 27=00'
	DAMAGE="$plain descriptor 1201 4=ff" verify_run 0 --host windows
	verify_says 'ok * windows.enumeration A driver loads without an INF' \
		'ok * windows.alternate * # SKIP no alternate enumeration'
	for fault in 12=40 4=0000000a; do
		DAMAGE="$plain request c0a3 $fault" verify_run 1 --host windows enumeration
		verify_says '# step configurations: device: *expected 1, saw 3'
	done

	# The command needs no set.
	DAMAGE='descriptor 1c1005 24=0000' verify_run 0 --host windows
	verify_says 'ok * windows.set * # SKIP no such set' \
		'ok * windows.alternate Alternate enumeration and reset'
}

test_case alternate/plain 6.12,debug windows_alternate plain
test_case alternate/dwc2 6.12 windows_alternate dwc2
test_case alternate/dwc3 6.12 windows_alternate dwc3
test_case other-endpoints 6.12 windows_other_endpoints
test_case ccgp 6.12 windows_ccgp
