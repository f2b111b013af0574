# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=sh
# Scripts for the steps program, which lists its language when given --help.

# run_steps <SCRIPT: on the current gadget, whose two cards are "host" and "board".
run_steps() {
	steps "usb=${usb_name:?}" "host=hw:${host_card:?}" "board=hw:${board_card:?}" \
		2>steps.error || fail "$(cat steps.error)"
}

# run_steps_from COMMAND...: runs the script that COMMAND prints.
run_steps_from() {
	"$@" >steps.script
	run_steps <steps.script
}

# stream_timed: as stream, and the host's PCM must keep its rate to within 1 %.
stream_timed() (
	side=playback
	[ "$1" = out ] || side=capture
	steps "host=hw:${host_card:?}" <<-EOF &
		pace host $side = $(($4 - $4 / 100))..$(($4 + $4 / 100))
	EOF
	timer=$!
	stream "$@"
	wait "$timer" || fail "$* did not run in real time"
)

# stream_both_timed FORMAT OUT-CHANNELS IN-CHANNELS RATE [OPTION=VALUE...]
stream_both_timed() {
	_timed_format=$1 _timed_out=$2 _timed_in=$3
	shift 3
	stream_timed out "$_timed_format" "$_timed_out" "$@" &
	_timed_pid=$!
	stream_timed in "$_timed_format" "$_timed_in" "$@" &
	stream_wait "$_timed_pid" $!
}

# expect_protocol NAME: as the board's programs read it.
expect_protocol() {
	run_steps <<-EOF
		get board "USB Protocol" = $1
	EOF
}

# The rest print one step each: a class request to an entity behind interface 0.
# REQUEST is the code in hex; ENTITY, SELECTOR and CHANNEL are shell numbers.

# class_get REQUEST ENTITY SELECTOR CHANNEL LENGTH EXPECTED
class_get() {
	printf 'control a1 %s %02x%02x %02x00 %d = %s\n' "$1" "$3" "$4" "$2" "$5" "$6"
}

# class_set REQUEST ENTITY SELECTOR CHANNEL BYTES ok|stall
class_set() {
	printf 'control 21 %s %02x%02x %02x00 %s = %s\n' "$1" "$3" "$4" "$2" "$5" "$6"
}
