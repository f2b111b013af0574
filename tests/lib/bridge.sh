# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=sh disable=SC2154 # Other files of the library set the variables.
# The bridge of uac3-gadget, between the gadget and the virtual codec.

# For the host's programs. They share the one CPU with the bridge, whose search for a card that
# has gone takes the debug kernel a quarter of a second.
# shellcheck disable=SC2034 # The cases use it.
DEEP_BUFFER=--buffer-time=2000000

# on_slow_kernel FUNCTION ARGUMENT...: adds a key for "up". The debug kernel takes 30 ms to open
# a DAC, and even with no gadget it holds up a real-time thread for 2 ms when programs come and
# go. That is more than the default delay's margin.
on_slow_kernel() {
	"$@" latency_us=100ms
}

# bridge_left_out PRESET: prints the keys that take the converters from each of its functions.
bridge_left_out() {
	echo output=none input=none
	uac3-gadget show "$1" | sed -n 's/^\[function\.\(.*\)\]$/\1.output=none \1.input=none/p'
}

# bridge_status [FUNCTION.]GROUP.KEY: sets $value to that line of "uac3-gadget status".
bridge_status() {
	uac3-gadget status >status.out || fail "status failed"
	case $1 in
	*.*.*)
		sed -n "/^  ${1%%.*}:\$/,/^ \{0,2\}[^ ]/s/^    //p" status.out >status.part
		set -- "${1#*.}" status.part
		;;
	*) set -- "$1" status.out ;;
	esac
	value=$(sed -n "/^${1%.*}:\$/,/^[^ ]/s/^  ${1#*.}: //p" "$2")
}

bridge_has() {
	bridge_status "$1"
	[ "$value" = "$2" ]
}

# bridge_expect GROUP.KEY=VALUE...
bridge_expect() {
	for _bridge_pair; do
		bridge_status "${_bridge_pair%%=*}"
		expect_equal "${_bridge_pair%%=*}" "$value" "${_bridge_pair#*=}"
	done
}

# bridge_play [OPTION...]: the host plays silence in the background, and leaves $player.
bridge_play() {
	pcm_play "$host_card" /dev/zero "$@"
	player=$!
}

# bridge_start_playing [OPTION...]: the same, until the bridge carries it.
bridge_start_playing() {
	bridge_play "$@"
	wait_for "the bridge to run" bridge_has output.state running
}

bridge_stop_playing() {
	pcm_stop "$player"
}

# bridge_exact FORMAT RATE MS [LEAD-MS]: the host plays in stereo, and codec 0 must play the same.
# $host_device chooses another device than 0.
bridge_exact() {
	_audio_width "$1"
	_bridge_options="-b $bits -n $(($2 * ($3 / 10) / 100))"
	exec 3</dev/vcodec0
	# shellcheck disable=SC2086 # A list of arguments.
	pattern check -f S32_LE $_bridge_options -t $(($2 / 100)) <&3 >verdict &
	_bridge_checker=$!
	exec 3<&-
	# shellcheck disable=SC2086
	pattern generate -f "$1" $_bridge_options -l $(($2 * ${4-0} / 1000)) -t $(($2 / 10)) |
		pcm_exec aplay "$host_card,${host_device-0}" -f "$1" -r "$2" ||
		fail "the host could not play"
	wait $_bridge_checker || fail "$1 at $2 Hz: $(cat verdict)"
}

# bridge_count EVENT: sets $value to how many lines of codec 0's log have it.
bridge_count() {
	value=$(grep -c "$1" "$CODECS.0/log" || true)
}

# host_volume Playback|Capture VALUE, host_switch Playback|Capture on|off: as amixer takes them.
_host_control() {
	_host_name=$(amixer -c "$host_card" controls | sed -n "s/.*name='\(.* $1\)'.*/\1/p" | head -n 1)
	amixer -q -c "$host_card" cset "name=${_host_name:?the host has no $1}" -- "$2"
}

host_volume() {
	_host_control "$1 Volume" "$2"
}

host_switch() {
	_host_control "$1 Switch" "$2"
}
