# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=sh
# Every preset passes the compliance tests, at every speed and in all its configurations.

preset_complies() {
	codec_plug 0 jacks=1
	for speed in full:12 high:480 super:5000; do
		echo "$1 at ${speed%:*} speed"
		verify_preset "${speed%:*}" "$1" late_stall=always
		expect_file "${usb_device:?}/speed" "${speed#*:}"
		verify_run 0
		cp tap "$OUT/$1-${speed%:*}.tap"
		tool_down
	done
}

# Only a SuperSpeed bus has the link power management that 3.2.61 and 3.2.64 wait for.
presets_exercise_all_tests() {
	for preset in reference headset_adapter; do
		verify_preset super "$preset" late_stall=always
		verify_run 0
		cp tap "tap.$preset"
		tool_down
	done
	cat tap.* >all
	grep -v '# SKIP' all | sed -n 's/^ok \([0-9]*\) .*/\1/p' | sort -nu >exercised
	seq 64 | grep -vx 37 | diff - exercised || fail "not exactly 3.2.37 was left out"
	! grep '^# note: step.* need' tap.reference || fail "steps were left out"
	expect_equal "manual steps" "$(grep '^# manual' all | sort -u | cut -d: -f2 | xargs)" \
		'steps 15-19 steps 9-14'
}

# What a controller costs that cannot stall after a data stage, and nothing but that.
presets_without_late_stall() {
	verify_preset super reference late_stall=never
	verify_run 1
	! grep '^# step' tap | grep -v ': SET .*: expected a stall, saw success' ||
		fail "more than the stall is missing"
	expect_equal "failed tests" "$(sed -n 's/^not ok \([0-9]*\) .*/\1/p' tap | xargs)" \
		'32 45 47 48 49 50 51 54 59 62'
}

# presets_tally CONTROLLER SPEED PRESET FAILED-TESTS: with default settings.
presets_tally() {
	bus_set controller "$1"
	verify_preset "$2" "$3"
	verify_run "$([ -z "$4" ] && echo 0 || echo 1)"
	cp tap "$OUT/$3-$1-$2.tap"
	note "$(grep -c '^ok [^#]*$' tap) passed, $(grep -c '^not ok' tap) failed," \
		"$(grep -c '# SKIP' tap) skipped"
	! grep '^# step' tap | grep -v ': SET .*: expected a stall, saw success' ||
		fail "more than the stall is missing"
	expect_equal "failed tests" "$(sed -n 's/^not ok \([0-9]*\) .*/\1/p' tap | xargs)" "$4"
}

# verify_only HOST RULE...: exactly these rules fail.
verify_only() {
	verify_run 1 --host "$1"
	shift
	expect_equal "broken rules" "$(sed -n 's/^not ok [^.]*\.\([a-z]*\).*/\1/p' tap | xargs)" "$*"
}

presets_suit_hosts() {
	codec_plug 0 jacks=1
	for preset in "$SRC"/tools/gadget/presets/*.conf; do
		for pair in windows:windows standard:apple; do
			echo "$preset for ${pair#*:}"
			verify_preset "$1" "$preset" --host "${pair%:*}"
			case ${preset##*/}:${pair#*:} in
			desktop_codec.conf:apple | interface.conf:apple) verify_only apple entities ;;
			reference.conf:windows) verify_only windows topology clocks ;;
			*) verify_run 0 --host "${pair#*:}" ;;
			esac
			tool_down
		done
	done
}

for preset_file in "$SRC"/tools/gadget/presets/*.conf; do
	preset_name=${preset_file##*/}
	test_case "${preset_name%.conf}" all preset_complies "${preset_name%.conf}"
done
test_case all-tests 6.12,debug presets_exercise_all_tests
test_case hosts-full soak,timeout=300 presets_suit_hosts full
test_case hosts-high soak,timeout=300 presets_suit_hosts high
test_case no-late-stall 6.12 presets_without_late_stall
test_case tally/dwc2/headset 6.12 presets_tally dwc2 high headset '32 47 54 62'
test_case tally/dwc2/reference 6.12 presets_tally dwc2 high reference \
	'32 45 47 48 49 50 51 54 59 62'
test_case tally/dwc3/headset 6.12 presets_tally dwc3 high headset ''
test_case tally/dwc3/reference 6.12 presets_tally dwc3 high reference ''
test_case tally/dwc3/reference-super 6.12 presets_tally dwc3 super reference ''
