# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=sh disable=SC2154 # The library and port.sh set the variables.
# The host of a report that "uac3-gadget doctor --report" has printed. A report comes from a
# stranger, so its words are only ever data. What may rightly differ is in other-hosts.rst.

# The most bytes of a data stage that the log keeps, and the longest pause that is replayed.
REPORT_BYTES=40
REPORT_PAUSE_MS=100

# Writes each section to report.NAME, the requests with their line numbers.
_report_split() {
	: >report.requests
	: >report.controller
	rm -f report.settings
	awk '
		{ sub(/[ \t\r]+$/, "") }
		NR == 1 && $0 != "uac3-gadget report 1" { exit 1 }
		/^== [a-z]+ ==$/ { section = $2; next }
		section == "requests" && NF { print NR, $0 >"report.requests" }
		section == "controller" || section == "settings" { print >("report." section) }
	' "$1" || fail "$1 does not begin with 'uac3-gadget report 1'"
	[ -s report.settings ] || fail "$1 has no settings"
}

# _report_speed NAME-IN-SYSFS: sets $speed, which is empty if the name is of none.
_report_speed() {
	case $1 in
	full-speed | high-speed | super-speed*) speed=${1%%-*} ;;
	*) speed= ;;
	esac
}

# Sets $controller, its $top speed, the $link's speed, and whether the controller is a $stand_in.
_report_choose_controller() {
	driver='' top='' link=''
	while read -r key value; do
		_report_speed "$value"
		case $key in
		driver:) driver=$value ;;
		maximum_speed:) top=$speed ;;
		current_speed:) link=$speed ;;
		esac
	done <report.controller
	[ -n "$top" ] || fail "the report does not give the controller's maximum_speed"
	[ -n "$link" ] || note "no host was connected; assuming $top speed"
	link=${link:-$top}

	stand_in=true
	case $driver:$top in
	dwc2:high | dwc3:super) controller=$driver stand_in=false ;;
	dwc3:*) controller=dwc3-high stand_in=false ;;
	ci_hdrc:*) controller=chipidea ;;
	musb-hdrc:*) controller=musb ;;
	mtu3:*) controller=mtu3 ;;
	*) controller=plain ;;
	esac
}

# The log has no SET_ADDRESS.
_report_address() {
	$addressed || request 00 05 0001 0000 0000
	addressed=true
}

_report_reset() {
	port_reset
	addressed=false settings_lost=false
}

# dwc2 logs a reset so too.
_report_disconnect() {
	if [ "$controller" != dwc2 ]; then
		bus_set plugged 0
		port_step sleep 20
		bus_set plugged 1
		port_step sleep 100
	fi
	_report_reset
}

# _report_lost CONFIGURATION ENUMERATION: makes the state that the lost events left.
_report_lost() {
	_report_address
	if [ "$2" = alternate ]; then
		port_whole 0f00 00ff
		port_learn
		request 40 "$ms_vendor_code" "${ms_alternate_code}00" 0008 0000
	fi
	[ "$1" = 0 ] || request 00 09 "$(printf %04x "$1")" 0000 0000
	rates_lost=true settings_lost=true
}

_report_pause() {
	_pause_now=$((${1%.*} * 1000 + 1${1#*.} - 1000))
	_pause_ms=$((_pause_now - ${last_ms:-$_pause_now}))
	last_ms=$_pause_now
	[ $_pause_ms -le 1 ] ||
		port_step sleep $((_pause_ms < REPORT_PAUSE_MS ? _pause_ms : REPORT_PAUSE_MS))
}

# Where the controller cannot stall after the data, only the gadget's log tells of a refusal.
_report_find_refusal() {
	case $(tail -n 1 "/proc/asound/card$board_card/requests") in
	*" $setup refused "*) outcome=refused count=$((0x$length)) ;;
	esac
}

# Whether the board, or a request that is lost, may have set what this one reads.
_report_reads_state() {
	case $setup in
	'a1 01 0100 '????' 0004' | 'a2 81 0100 '*)
		case $written in *" $value$index "*) false ;; *) $rates_lost ;; esac
		;;
	'a1 01 '* | 'a1 81 '* | 'a1 ff '*) [ "$last_write" != "$value$index" ] ;;
	'81 0a '*) $settings_lost ;;
	*) false ;;
	esac
}

# Sets $compare to nothing, outcome, length or bytes.
_report_what_to_compare() {
	compare=bytes
	! _report_reads_state || compare=length
	case $setup in
	"80 06 03$serial "*) compare=outcome ;;
	'80 06 0f00 '*) ! $stand_in || compare=nothing ;;
	[028a]2' '*) ! $stand_in && ! $settings_lost || compare=nothing ;;
	esac
	if [ $((0x$type & 0x80)) = 0 ]; then
		[ "$want_count" -le $REPORT_BYTES ] || compare=nothing
	elif [ "$want_outcome $want_count" = 'ok 0' ] && [ "$length" != 0000 ]; then
		compare=nothing
	fi
}

# _report_excuse FIRST LAST: those bytes of the reply are the controller's own business.
# shellcheck disable=SC2086 # A list of bytes.
_report_excuse() {
	_excuse_at=0 _excuse_pattern=
	for _excuse_byte in $want_data; do
		[ $_excuse_at -lt "$1" ] || [ $_excuse_at -gt "$2" ] || _excuse_byte='??'
		_excuse_pattern="$_excuse_pattern $_excuse_byte" _excuse_at=$((_excuse_at + 1))
	done
	want_data=${_excuse_pattern# }
}

# Link power management shows in bcdUSB and in the first capabilities of the BOS.
_report_excuse_lpm() {
	case "$setup = $want_data / $data" in
	'80 06 0100 '*' = 12 01 00 02 '*' / 12 01 01 02 '*) stand_in=true ;;
	'80 06 0100 '*' = 12 01 01 02 '*' / 12 01 00 02 '*) stand_in=true ;;
	esac
	case "$setup = $want_data" in
	'80 06 0'[16]'00 '*) ! $stand_in || _report_excuse 2 2 ;;
	'80 06 0f00 '*' = 05 0f '??' '??' '??' 07 10 02 '*)
		case $want_data in
		*' 07 10 02 '??' '??' 00 00 0a 10 03 '*) _report_excuse 19 21 ;;
		esac
		_report_excuse 8 11
		;;
	esac
}

_report_agrees() {
	case $compare in
	nothing) [ "$outcome" = ok ] || [ "$outcome" = stall ] || [ "$outcome" = refused ] ;;
	outcome) [ "$outcome" = "$want_outcome" ] ;;
	length) [ "$outcome ${count:-0}" = "$want_outcome $want_count" ] ;;
	bytes)
		[ "$outcome ${count:-0}" = "$want_outcome $want_count" ] || return
		# shellcheck disable=SC2254 # It is meant as a pattern.
		case $data in $want_data*) ;; *) false ;; esac
		;;
	esac
}

# _report_request TYPE REQUEST VALUE INDEX LENGTH OUTCOME COUNT [BYTE...]
_report_request() {
	type=$1 value=$3 index=$4 length=$5 setup="$1 $2 $3 $4 $5" want_outcome=$6 want_count=$7
	shift 7
	want_data=$*
	# Both Windows and Linux ask so before they give an address.
	[ "$setup" = '80 06 0100 0000 0040' ] || _report_address
	if [ $((0x$type & 0x80)) = 0 ]; then
		port_try "$setup" "$want_data"
		[ "$length" = 0000 ] || _report_find_refusal
		want_data=
	else
		port_try "$setup"
	fi

	_report_excuse_lpm
	_report_what_to_compare
	replayed=$((replayed + 1))
	[ $compare = bytes ] || in_part=$((in_part + 1))
	if ! _report_agrees; then
		differences=$((differences + 1))
		data=$(printf %.$((3 * REPORT_BYTES - 1))s "$data")
		echo "line $number: $setup: the report has '$want_outcome $want_count${*:+ $*}'," \
			"the replay '$outcome ${count:-0}${data:+ $data}'" >&2
	fi

	last_write=
	case "$setup $want_outcome" in
	2[12]' 01 '*' ok') last_write=$value$index written="$written$last_write " ;;
	'00 09 '*' ok' | '01 0b '*' ok') settings_lost=false ;;
	esac
}

# Before anything in them gets into arithmetic or a pattern.
_report_check_lines() {
	_lines_setup='([0-9a-f]{2} ){2}([0-9a-f]{4} ){3}'
	_lines_answer='(ok|stall|refused) [0-9]{1,5}( [0-9a-f]{2}){0,40}'
	_lines_event="(0|[1-9][0-9]{0,8})\\.[0-9]{3} (reset|disconnect|$_lines_setup$_lines_answer)"
	_lines_lost='lost [0-9]+ configuration [0-9]{1,3} enumeration (default|alternate)'
	_lines_bad=$(grep -vEx -m 1 "[0-9]+ ($_lines_event|$_lines_lost)" report.requests) ||
		return 0
	fail "line ${_lines_bad%% *} is no line of a request log: ${_lines_bad#* }"
}

# report_replay FILE: builds its gadget, and fails if an answer differs from the report's.
# shellcheck disable=SC2086 # The words of a line.
report_replay() {
	_report_split "$1"
	_report_check_lines
	grep -qE ' (ok|stall|refused) ' report.requests || skip "the report has no request"
	_report_choose_controller
	sed -n 's/^# Not reproduced/not reproduced/p' report.settings >&2
	port_up "$controller" "$top" ./report.settings
	speed=$link

	_report_reset
	port_device 0012
	_report_reset
	replayed=0 in_part=0 differences=0 rates_lost=false written=' ' last_write='' last_ms=''
	while read -r number time event; do
		set -- $event
		[ "$time" = lost ] || _report_pause "$time"
		case "$time $1" in
		lost*) _report_lost "$3" "$5" ;;
		*reset) _report_reset ;;
		*disconnect) _report_disconnect ;;
		*) _report_request "$@" ;;
		esac
	done <report.requests

	port_unplug
	[ $differences = 0 ] || fail "$differences of $replayed answers differ from the report's"
	note "$replayed answers on $controller at $speed speed agree," \
		"$in_part of them compared in part"
}
