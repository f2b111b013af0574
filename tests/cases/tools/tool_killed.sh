# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=sh
# uac3-gadget gets SIGKILL before each of its steps in turn, and the next command cleans up.

# killed_state: what there is in configfs and /run, and to which controller it is bound.
killed_state() {
	for path in "${GADGETS:?}"/* "$GADGETS"/*/strings/* "$GADGETS"/*/configs/*/uac?.* \
		"$GADGETS"/*/functions/* "$GADGETS"/*/functions/*/entities/* /run/uac3-gadget/*; do
		[ ! -e "$path" ] && [ ! -L "$path" ] || state="$state $path"
	done
	for path in "$GADGETS"/*/UDC "$GADGETS"/*/functions/uac3.*/c_srate; do
		[ -e "$path" ] || continue
		read -r value <"$path"
		state="$state $value"
	done
}

# killed_run ARGUMENTS: a command that has to succeed. Sets $state.
killed_run() {
	# shellcheck disable=SC2086 # A list of arguments.
	uac3-gadget $1 >log 2>&1 || fail "$1, after a kill at step $step: $(cat log)"
	state=
	killed_state
}

# killed_each FEWEST-STEPS BEFORE KILLED NEXT: NEXT leaves what it does without the kill.
killed_each() {
	step=0
	killed_run "$2"
	killed_run "$3"
	killed_run "$4"
	expected=$state
	while step=$((step + 1)); do
		[ "$2" = "$4" ] || killed_run "$2"
		status=0
		# shellcheck disable=SC2086 # A list of arguments.
		KILL_AT=$step LD_PRELOAD=/bin/libkill.so uac3-gadget $3 >log 2>&1 || status=$?
		[ $status != 0 ] || break
		expect_equal "the status of $3 at step $step, which said $(cat log)," $status 137
		killed_run "$4"
		expect_equal "after $3 was killed at step $step, and $4" "$state" "$expected"
	done
	echo "$3: $((step - 1)) steps"
	[ $step -gt "$1" ] || fail "$3 had only $((step - 1)) steps"
}

# killed_own FEWEST-STEPS BEFORE KILLED NEXT: each of the three is up, other or down.
killed_own() {
	bus_set plugged 0
	killed_commands "$@" '--gadget own'
}

killed_bridge() {
	codec_plug 0
	bus_set plugged 0
	killed_commands "$@" '--gadget own' output=auto
	uac3-gadget down --gadget own
}

# The user's gadget has the second controller, which "up" would not take by itself.
killed_added() {
	gadget_create 1
	bus_set plugged 0
	function_create uac1 p_chmask=0
	function_link
	echo "${udc:?}" >"${gadget:?}/UDC"
	killed_commands "$@" '--gadget port1' '--add --host windows'
	expect_file "$gadget/UDC" "$udc"
}

killed_commands() {
	fewest=$1 names="$2 $3 $4" down="down $5" up="up speaker $5 ${6-}"
	set --
	for name in $names; do
		case $name in
		up) set -- "$@" "$up" ;;
		other) set -- "$@" "$up c_srate=96k" ;;
		down) set -- "$@" "$down" ;;
		esac
	done
	killed_each "$fewest" "$@"
}

# An empty gadget without the tool's mark is somebody's who has just begun.
killed_not_ours() {
	gadget_create 0
	tool_refuses "has parts that are not this tool's" up speaker --gadget port0
	expect_match down "$(uac3-gadget down --gadget port0)" '*nothing*to take down'
	[ -d "$gadget" ] || fail "the gadget is gone"
}

test_case up-then-down 6.12 killed_own 80 down up down
test_case change-then-up 6.12 killed_own 90 up other up
test_case down-then-down 6.12 killed_own 10 up down down
test_case down-then-up 6.12 killed_own 10 up down up
test_case add-then-down 6.12 killed_added 60 down up down
test_case add-then-add 6.12 killed_added 60 up other up
test_case remove-then-down 6.12 killed_added 5 up down down
test_case remove-then-add 6.12 killed_added 5 up down up
test_case bridge-then-down 6.12 killed_bridge 80 down up down
test_case unbridge-then-down 6.12 killed_bridge 10 up down down
test_case unbridge-then-up 6.12 killed_bridge 10 up down up
test_case not-ours 6.12 killed_not_ours
