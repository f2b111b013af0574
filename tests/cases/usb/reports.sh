# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=sh disable=SC2154 # The library and tests/hosts set the variables.
# Each file in tests/hosts/reports is replayed. The other cases test the replay itself.

# shellcheck source=tests/hosts/port.sh
. "$SRC/tests/hosts/port.sh"
# shellcheck source=tests/hosts/audio.sh
. "$SRC/tests/hosts/audio.sh"
# shellcheck source=tests/hosts/windows.sh
. "$SRC/tests/hosts/windows.sh"
# shellcheck source=tests/hosts/report.sh
. "$SRC/tests/hosts/report.sh"

reports_down() {
	uac3-gadget down >down.log 2>&1 || fail "down: $(cat down.log)"
	bus_set plugged 1
}

# Into the file "made". The doctor's status tells of its findings, which do not matter here.
reports_make() {
	uac3-gadget doctor --report >made || :
	bus_set plugged 0
	host_wait_gone
	reports_down
}

# reports_agree FILE PATTERN: the replay passes, and sums itself up so.
reports_agree() {
	(
		note() { echo "$*"; }
		report_replay "$1"
	) >summary
	expect_match "the summary" "$(cat summary)" "$2"
	reports_down
}

# reports_doctored REGEX REPLACEMENT: of the last line that matches, and the replay must name it.
reports_doctored() {
	line=$(grep -nE "$1" made | tail -n 1)
	line=${line%%:*}
	sed -E "${line:?no line matches $1}s/$1/$2/" made >doctored
	! (report_replay doctored) 2>complaint || fail "passed with line $line changed to $2"
	expect_match "the complaint" "$(cat complaint)" "*line ${line}[: ]*"
	[ "$(grep -c 'line [0-9]' complaint)" = 1 ] || fail "more was named: $(cat complaint)"
	reports_down
}

# reports_windows CONTROLLER SPEED: with an unplug, a reset, a stall and a rate that is refused.
reports_windows() {
	port_up "$1" "$2" headset serial=1234
	board_open 1
	windows_first_meeting
	bus_set plugged 0
	sleep 0.1
	bus_set plugged 1
	sleep 0.1
	windows_first_meeting
	windows_later_meeting
	windows_uac2_audio
	request_stalls c0 "$vendor_code" 0000 0009 0010
	port_try 21 01 0100 "$out_clock$control" 0004 01 00 00 00
	volume=${volumes%% *}
	entity_set 02 "$volume" '00 f6'
	entity_get 01 02 "$volume" 0002
	board_close
	reports_make
	port_step give
}

reports_after_windows() {
	reports_windows "$@"
	reports_agree made "* answers on $1 at $2 speed agree*"
	sed 's/^driver: .*/driver: cdns-usb3/; s/$/\r/' made >foreign
	reports_agree foreign "* answers on plain at $2 speed agree*"
}

reports_changes_are_found() {
	reports_windows dwc2 high
	reports_doctored '( a1 02 0100 .* ok 14 01 00) 80' '\1 81'
	reports_doctored '( a1 01 0100 .* ok 4) 80' '\1 81'
	reports_doctored '( a1 01 0200 .* ok 2 00) f6' '\1 f5'
	reports_doctored '( 80 06 0200 0000 0009 ok) 9' '\1 8'
	reports_doctored '( 80 06 0302 0409 00ff ok) ' '\1 1'
	reports_doctored ' stall 0' ' ok 1 00'
	reports_doctored ' refused 4 ' ' ok 4 '
	reports_doctored ' 00 09 ' ' 00 09 x'
}

# reports_linux CONTROLLER ARGUMENT...: Linux plays and records, after the board set a volume.
reports_linux() {
	bus_set controller "$1"
	shift
	tool_up high generic "$@"
	run_steps <<-EOF
		set board "PCM Capture Volume" 33
		until host "PCM Playback Volume" = 33
	EOF
	stream_both S16_LE 2 2 48000 ms=20 lead_ms=10
}

# The replays run in subshells, which have to share the script's pipes.
reports_prepare() {
	port_take
	port_step give
}

# reports_after_linux CONTROLLER PATTERN-OF-THE-FIRST-REQUEST ARGUMENT...
reports_after_linux() {
	controller=$1 first=$2
	shift 2
	reports_prepare
	reports_linux "$controller" "$@"
	reports_make
	expect_match "the first request" "$(grep -m 1 -E '^[0-9.]+ .* ok ' made)" "$first"
	reports_agree made "* answers on $controller at high speed agree*"
}

# The ring overflows after the command and after a change of rate.
reports_lost() {
	port_up plain high generic c_srate=44100,48000 p_srate=44100,48000
	windows_first_meeting
	entity_set 01 "00:$out_clock" "$RATE_BYTES"
	for _ in $(seq 260); do
		entity_get 01 01 "00:$out_clock" 0004
		entity_get 02 01 "00:$out_clock" 000e
	done
	reports_make
	port_step give
	has_line made 'lost * configuration 1 enumeration alternate' || fail "nothing was lost"
	reports_agree made '512 answers on plain at high speed agree, 256 of them *'
}

# A report that was made after the cable was pulled has no speed.
reports_unplugged() {
	reports_prepare
	reports_linux plain
	bus_set plugged 0
	host_wait_gone
	reports_make
	reports_agree made 'no host was connected* answers on plain at high speed agree*'
}

test_case after-windows-dwc2 6.12 reports_after_windows dwc2 full
test_case after-windows-dwc3 6.12 reports_after_windows dwc3-high high
test_case changes-are-found 6.12 reports_changes_are_found
test_case after-linux 6.12 reports_after_linux dwc3 '* 80 06 0100 *'
test_case after-linux-uac1 6.12 reports_after_linux dwc2 '* 80 06 0100 *' --host console \
	c_srate=44100,48000
test_case without-enumeration 6.12 reports_after_linux plain '* 00 09 *' --host windows \
	log_all_requests=0
test_case lost 6.12 reports_lost
test_case unplugged 6.12 reports_unplugged

for report in "$SRC"/tests/hosts/reports/*; do
	[ -f "$report" ] || continue
	test_case "file-$(printf %s "${report##*/}" | tr -c 'A-Za-z0-9_.-' _)" 6.12,timeout=120 \
		report_replay "$report"
done
