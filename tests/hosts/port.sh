# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=sh disable=SC2034,SC2154 # The scripts beside this one share the variables.
# Being the host of port 0, in place of Linux. One "steps" runs beside the shell and takes
# its lines, so that a request costs no process. Bytes and fields are in hexadecimal.

# port_step WORD...: a line for "steps", whose result goes to $reply.
port_step() {
	echo "$*" >&6
	read -r reply <&7 || fail "$(cat port.error)"
}

port_take() {
	bus_port 0
	if [ ! -p port.in ]; then
		mkfifo port.in port.out
		steps -i board=hw:UAC3Gadget <port.in >port.out 2>port.error &
		exec 6>port.in 7<port.out
	fi
	port_step take "/dev/$udc"
}

# The device sees Linux's reset next. It is not disconnected.
port_give() {
	port_step give
	module_load snd_usb_audio
	bus_locate
	host_wait
}

# port_up CONTROLLER SPEED ARGUMENT...: "uac3-gadget up", on a port that Linux does not see.
port_up() {
	bus_set controller "$1"
	bus_set speed "$2"
	speed=$2
	shift 2
	port_take
	uac3-gadget up "$@" >up.log 2>&1 6>&- 7<&- || fail "up $*: $(cat up.log)"
	for board_card in "$bus"/gadget*/sound/card*; do
		board_card=${board_card##*card}
	done
}

# Or Linux would be half way through its enumeration when the gadget is removed.
port_unplug() {
	bus_set plugged 0
	port_step give
}

port_reset() {
	port_step bus-reset "$speed" = "$speed"
}

# port_try TYPE REQUEST VALUE INDEX LENGTH [BYTE...]: sets $outcome, and for "ok" $count,
# which is decimal, and the reply's $data.
port_try() {
	echo "request $*" >&6
	read -r outcome count data <&7 || fail "$(cat port.error)"
}

request() {
	port_try "$@"
	expect_equal "request $*" "$outcome" ok
}

request_stalls() {
	port_try "$@"
	expect_equal "request $*" "$outcome" stall
}

# port_field OFFSET [BYTES]: sets $field to that little-endian number of $data.
# shellcheck disable=SC2086 # A list of bytes.
port_field() {
	_field_offset=$1 _field_left=${2-1} field=
	set -- $data
	[ $# -ge $((_field_offset + _field_left)) ] || fail "the reply is too short: $data"
	shift "$_field_offset"
	while [ $((_field_left -= 1)) -ge 0 ]; do
		field=$1$field
		shift
	done
}

# port_device LENGTH: reads the device descriptor into $device, and names some of its fields.
# shellcheck disable=SC2086 # A list of bytes.
port_device() {
	request 80 06 0100 0000 "$1"
	expect_match "the device descriptor" "$count $data" '18 12 01 *'
	device=$data
	set -- $data
	usb_version=$4$3 device_class="$5 $6 $7"
	manufacturer=${15} product=${16} serial=${17} configurations=${18}
}

# port_whole TYPE-AND-INDEX LENGTH: a configuration or the BOS, which is asked for with
# that length, and again with its own if that is more.
port_whole() {
	request 80 06 "$1" 0000 "$2"
	port_field 2 2
	[ $((0x$field)) -le $((0x$2)) ] || request 80 06 "$1" 0000 "$field"
	expect_equal "the length of descriptor $1" "$count" $((0x$field))
}

# Sets the variables that descriptors.awk lists, from $data.
port_learn() {
	eval "$(echo "$data" | awk -f "$SRC/tests/hosts/descriptors.awk")"
}

# port_string INDEX LANGUAGE LENGTH: with a short length first, and then with its own.
port_string() {
	[ "$1" != 00 ] || [ "$2" = 0000 ] || return 0
	request 80 06 "03$1" "$2" "$3"
	port_field 0
	_string_start=$data
	request 80 06 "03$1" "$2" "$field"
	expect_match "string $1" "$count $data" "$((0x$field)) $field 03 *" "* $_string_start*"
}

port_configure() {
	request 00 09 "00$configuration" 0000 0000
	port_step until board '"USB Protocol"' = "$protocol"
}

# port_select INTERFACE SETTING
port_select() {
	request 01 0b "00$2" "00$1" 0000
}

# entity_get REQUEST SELECTOR CHANNEL:ENTITY LENGTH: the reply has to be of that length.
entity_get() {
	request a1 "$1" "$2${3%:*}" "${3#*:}$control" "$4"
	expect_equal "the length of the reply to $*" "$count" $((0x$4))
}

# entity_set SELECTOR CHANNEL:ENTITY BYTES
entity_set() {
	request 21 01 "$1${2%:*}" "${2#*:}$control" $(((${#3} + 1) / 3)) "$3"
}

# port_descriptors FILE: a reset, and then all that the device says of itself, stalls too.
port_descriptors() {
	port_reset
	request 00 05 0001 0000 0000
	for _all_value in 0100 0600 0f00 0200 0201 0202 0203 0204 0700 0701 0702 0703 0300 0301 \
		0302 0303 0304 0305 0306 0307 0308 03ee; do
		_all_language=0000
		case $_all_value in 030[1-9]) _all_language=0409 ;; esac
		port_try 80 06 $_all_value $_all_language 0400
		echo "$_all_value $outcome $data"
	done >"$1"
	has_line "$1" '0200 ok 09 02 *' || fail "no configuration was read: $(cat "$1")"
}

# port_expect_descriptors FILE: after a reset they are as in that file, byte for byte.
port_expect_descriptors() {
	port_descriptors descriptors.now
	diff "$1" descriptors.now || fail "a reset did not bring the default descriptors back"
}
