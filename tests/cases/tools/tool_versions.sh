# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=sh
# uac3-gadget with a module of another version: a copy of ours in which the version and the
# names of some attributes are edited. It lacks the old names, and the tool does not know the new.
# shellcheck disable=SC2154 # The library sets $usb_device, $function_dir and the like.

# versions_load older|newer|none: sets $own, $other and the $expected_note.
versions_load() {
	read -r own <"$SRC/VERSION"
	# An edit must keep its length.
	case $1 in
	older) other=$(echo "$own" | tr 0-9 0) field=version=$other age=older ;;
	newer) other=$(echo "$own" | tr 0-9 9) field=version=$other age=newer ;;
	none) other=0.1.0 field=ignored=$own age=older ;;
	esac
	expected_note="uac3-gadget: note: the loaded usb_f_uac3 is version $other,"
	expected_note="$expected_note $age than this tool ($own)"
	sed "s/version=$own/$field/; s/fb_max/fb_new/g; s/_jack_present/_jack_unknown/g
		s/bandwidth/bandwidtx/g" "/lib/modules/$(uname -r)/usb_f_uac3.ko" >edited.ko

	# For the modules that it depends on.
	module_load usb_f_uac3
	rmmod usb_f_uac3
	trap 'uac3-gadget down && rmmod usb_f_uac3' EXIT
	insmod edited.ko
}

# versions_run STATUS ARGUMENT...: the note comes exactly once. Leaves the files "out" and "err".
versions_run() {
	wanted=$1 status=0
	shift
	uac3-gadget "$@" >out 2>err || status=$?
	expect_equal "the status of $*, which said $(cat err)," $status "$wanted"
	expect_equal "the notes of $*" "$(grep note: err)" "$expected_note"
}

# versions_refused PLACE KEY ARGUMENT...
versions_refused() {
	reason="$1: $2: uac3-gadget $own has this key, but the loaded usb_f_uac3 $other does not."
	shift 2
	versions_run 1 up "$@"
	expect_match "the refusal" "$(cat err)" "*$reason Leave the key out, or install*"
}

versions_same() {
	tool_up high speaker
	uac3-gadget check speaker >out 2>>up.log
	uac3-gadget status >out 2>>up.log
	! grep note: up.log || fail "a note about equal versions"
	has_line out "module_version: $(cat "$SRC/VERSION")" || fail "no version in: $(cat out)"
}

versions_defaults() {
	versions_load "$1"
	tool_up high speaker
	expect_equal "the notes of up" "$(grep note: up.log)" "$expected_note"
	[ ! -e "$function_dir/fb_max" ] || fail "the module was not edited"
	stream out S16_LE 2 48000 ms=60
	versions_run 0 up speaker
	expect_match "a second up" "$(cat out)" '*is already up*'

	versions_run 0 check speaker
	versions_run 0 status
	has_line out "module_version: $other" || fail "no version in: $(cat out)"
	uac3-gadget status --json --watch 2>err | head -n 3 >out
	expect_match JSON "$(cat out)" "*, \"module_version\": \"$other\", *"
	expect_equal "the notes of three reports" "$(cat err)" "$expected_note"

	# These set every key. The adapter's jacks are a default that follows the profile.
	for source in headset_adapter "$SRC/tests/lib/tool.conf"; do
		uac3-gadget keys "$source" >all.conf
		versions_run 0 up all.conf udc=none
	done
}

versions_set_key() {
	versions_load older
	bus_port 0
	versions_refused 'command line' fb_max speaker fb_max=9
	expect_equal "the gadgets" "$(ls "$GADGETS")" ''

	# The function's folder shows the lack, so the host sees nothing.
	tool_up high speaker serial=first
	read -r address <"$usb_device/devnum"
	printf '%s\n' 'profile = headset_adapter' 'c_jack_present = 0' >jack.conf
	versions_refused jack.conf:2 c_jack_present jack.conf
	expect_file "$usb_device/devnum" "$address"

	# An entity's folder shows it only once it is made.
	versions_refused 'command line' bandwidth "$SRC/tests/lib/tool.conf" \
		speaker.bandwidth=20:20000
	versions_run 0 up speaker serial=first
	expect_match "the gadget" "$(cat out)" '*is already up*'
	wait_for "the former device" has_line "$usb_device/serial" first
	host_settle
}

versions_unknown_attribute() {
	versions_load newer
	bus_port 0
	versions_run 0 up speaker udc=none
	function_dir=$GADGETS/uac3-gadget/functions/uac3.uac3-gadget
	rm "$GADGETS"/uac3-gadget/configs/*/uac3.uac3-gadget
	echo 9 >"$function_dir/fb_new"
	versions_refused 'command line' bandwidth "$SRC/tests/lib/tool.conf" \
		speaker.bandwidth=20:20000 udc=none
	expect_file "$function_dir/fb_new" 9
}

versions_unknown_status() {
	tool_up high speaker
	file=/proc/asound/card$board_card/status long=$(printf 'a: %0300d' 7)
	printf '%s\n' 'firmware: 1.2.3' 'no value' 'link.rates: 44100,48000' 'link.mask: 0x3' \
		'link.serial: 007' 'link.offset: -12' 'link.zero: 0' 'link.empty:' "long: $long" >newer
	mount -o bind newer "$file"
	trap 'umount "$file"' EXIT
	expect_match JSON "$(uac3-gadget status --json)" \
		'*, "firmware": "1.2.3", "link": {"rates": "44100,48000", "mask": "0x3", "serial": *' \
		'*"serial": "007", "offset": -12, "zero": 0, "empty": ""}, "long": *' \
		"*\"long\": \"$long\", \"controls\": {*"
}

test_case same 6.12 versions_same
test_case older 6.12 versions_defaults older
test_case newer 6.12 versions_defaults newer
test_case unversioned 6.1,6.12 versions_defaults none
test_case set-key 6.12 versions_set_key
test_case unknown-attribute 6.12 versions_unknown_attribute
test_case unknown-status 6.12 versions_unknown_status
