# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=sh
# Running uac3-verify. Its report is left in ./tap.

# verify_start SPEED [ATTRIBUTE=VALUE...]: a legacy, a Full and a BADD configuration.
verify_start() {
	_verify_speed=$1
	shift
	gadget_create 0
	function_create uac3 bos_summary=1 late_stall=always "$@"
	for _verify_config in 1 2 3; do
		function_link "$_verify_config"
		echo 0xc0 >"${gadget:?}/configs/c.$_verify_config/bmAttributes"
	done
	gadget_bind "$_verify_speed"
}

# snd-usb-audio would probe, and set controls, at each change of configuration.
verify_drop_driver() {
	module_drop snd_usb_audio
}

# verify_run STATUS [ARGUMENT...]: $DAMAGE, if set, is done to the traffic.
verify_run() {
	_verify_expected=$1 _verify_status=0
	shift
	export DAMAGE
	LD_PRELOAD=${DAMAGE:+/bin/libdamage.so} uac3-verify "$@" >tap 2>&1 || _verify_status=$?
	[ "$_verify_status" = "$_verify_expected" ] ||
		fail "uac3-verify $* ${DAMAGE:+with $DAMAGE }ended with $_verify_status," \
			"not $_verify_expected: $(grep -v '^ok [^#]*$' tap)"
}

# verify_says PATTERN...: the report has a line for each.
verify_says() {
	for _verify_pattern; do
		has_line tap "$_verify_pattern" ||
			fail "${DAMAGE:+with $DAMAGE, }no line is '$_verify_pattern' in: $(cat tap)"
	done
}

# verify_only HOST RULE...: exactly these rules fail.
verify_only() {
	verify_run 1 --host "$1"
	shift
	expect_equal "broken rules" "$(sed -n 's/^not ok [^.]*\.\([a-z]*\).*/\1/p' tap | xargs)" "$*"
}

# verify_damaged [OPTION...] <ROWS: each row is a test, the step at which it has to
# fail, and the rules for libdamage.c. Without damage, all those tests have to pass.
verify_damaged() {
	_verify_tests=
	while read -r _verify_test _verify_step DAMAGE; do
		verify_run 1 "$@" "$_verify_test"
		verify_says "not ok 1 *.$_verify_test *" \
			"# step $_verify_step: *: expected *, saw *"
		_verify_tests="$_verify_tests $_verify_test"
		echo "$_verify_test" >>damaged
	done
	# shellcheck disable=SC2086 # A list of words.
	verify_run 0 "$@" $_verify_tests
}

_verify_is_configured() {
	has_line "${usb_device:?}/bConfigurationValue" '?*'
}

# verify_preset SPEED PRESET [ARGUMENT...]: with no driver on the host.
verify_preset() {
	bus_port 0
	bus_set speed "$1"
	shift
	verify_drop_driver
	uac3-gadget up "$@" >up.log 2>&1 || fail "up $*: $(cat up.log)"
	wait_for "the host to configure $1" _verify_is_configured
}
