# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=sh
# What uac3-gadget does for the sake of other hosts.

# version_of ARGUMENT...: the bcdDevice that "up" gives the gadget.
version_of() {
	uac3-gadget up "$@" device_version=auto udc=none >up.log 2>&1 || fail "$(cat up.log)"
	cat "${GADGETS:?}/uac3-gadget/bcdDevice"
}

hosts_device_version() {
	tool_up high speaker device_version=auto
	expect_match "the host's view" "$(cat "${usb_device:?}/bcdDevice")" '[1-9][0-9][0-9][0-9]'
	expect_match "a second up" "$(uac3-gadget up speaker device_version=auto)" '*already up*'
	tool_down

	plain=$(version_of speaker)
	expect_equal "with keys that no host sees" \
		"$(version_of speaker queue_us=2000 card_id=Other serial=1 soft_volume=0)" "$plain"

	echo "$plain" >versions
	for change in c_ssize=2 c_chmask=1 c_sync=adaptive function_name=Other product=Other \
		ms_os=0 power=bus c_mute_present=0 max_speed=full host=windows \
		remote_wakeup=1 midi=1 midi=2; do
		version_of speaker $change >>versions
	done
	# These are in no descriptor of Audio 2.0.
	version_of speaker host=windows c_srate=44100,48000 >>versions
	version_of speaker host=windows c_srate=32000,48000 >>versions
	printf '%s\n' 'profile = speaker' '[function.more]' >two.conf
	version_of two.conf >>versions
	version_of two.conf more.c_ssize=3 >>versions
	expect_equal "versions that repeat" "$(sort versions | uniq -d)" ''
}

# A gadget of the user's keeps its device descriptor, unless the user asks.
hosts_add() {
	gadget_create
	mkdir "${gadget:?}/configs/c.1" "$gadget/configs/c.2"
	function_dir=$gadget/functions/uac3.uac3-gadget
	uac3-gadget up speaker --add --gadget port0 udc=none >up.log 2>&1 || fail "$(cat up.log)"
	for attribute in ms_os log_all_requests bos_summary; do
		expect_file "$function_dir/$attribute" 0
	done
	uac3-gadget up speaker --add --gadget port0 udc=none ms_os=1 >up.log 2>&1 || fail "$(cat up.log)"
	expect_file "$function_dir/ms_os" 1

	# Nor does it get a preset's IDs.
	codec_plug 0
	uac3-gadget up dac --add --gadget port0 >up.log 2>&1 || fail "$(cat up.log)"
	expect_file "$gadget/idProduct" 0x0104
	tool_refuses 'product_id: --add leaves that' up dac --add --gadget port0 product_id=0x0101
	uac3-gadget down --gadget port0
}

# The driver says it for a gadget made by hand, and the tool says where it was asked for.
hosts_hidden_jack() {
	expect_log 'uac3.uac3-gadget: warning: c_jack_present: no host will see the jack'
	tool_up high speaker --host ps5 c_jack_present=1
	expect_equal warnings "$(grep -c 'command line: c_jack_present: no host will see' up.log)" 1
	expect_match check "$(uac3-gadget check speaker --host ps5 c_jack_present=1 2>&1)" \
		'*c_jack_present: no host will see*'
	! uac3-gadget check speaker protocols=uac1 ms_os=1 c_jack_present=1 2>&1 | grep 'no host' ||
		fail "Windows sees it"
}

test_case hidden-jack 6.12 hosts_hidden_jack
test_case device-version 6.12 hosts_device_version
test_case add 6.12 hosts_add
