# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=sh
# What --boot writes and asks of systemd. A script stands in for systemctl.

# boot_pretend COMMAND: the unit's, or nothing if it is not installed. Sets $file.
boot_pretend() {
	bus_set plugged 0
	mkdir -p bin etc /run/systemd/system
	trap 'rm -r /run/systemd' EXIT
	file=$PWD/etc/gadget.conf PATH=$PWD/bin:$PATH
	cat >bin/systemctl <<-EOF
		#!/bin/sh
		case \$1 in
		--*) exit 1 ;; # The bridge's unit is not installed.
		show) echo '${1:+"ExecStart={ path=/bin/uac3-gadget ; argv[]=$1 ; ignore_errors=no }"}' ;;
		enable) $1 >$PWD/unit.log ;;
		esac
		[ \$1 = show ] || echo "\$*" >$PWD/asked
		[ ! -e $PWD/broken ] || [ \$1 = show ]
	EOF
	chmod +x bin/systemctl
}

# boot_keeps ARGUMENT...: the file gives what the arguments do.
boot_keeps() {
	uac3-gadget keys "$@" >expected
	uac3-gadget up "$@" --boot >said
	expect_file asked 'enable --now uac3-gadget.service'
	expect_match "the unit's own up" "$(cat unit.log)" '*already up*'
	uac3-gadget keys "$file" | diff expected - || fail "the file differs from $*"
}

boot_settings() {
	boot_pretend "/bin/uac3-gadget up $PWD/etc/gadget.conf"
	boot_keeps speaker c_volume_start=-20dB 'product=Tom "#1" ; 2'
	grep -v '^#' "$file" >written
	diff - written <<-'EOF'

		function_name = "USB Speaker"
		profile = speaker
		c_chmask = 0x3
		c_srate = 48000
		c_ssize = 2,3
		soft_volume = 1
		c_volume_start = -20dB
		product = 'Tom "#1" ; 2'
	EOF
	boot_keeps speaker c_volume_start=-20dB 'product=Tom "#1" ; 2'
	expect_equal "the files after a repeat" "$(ls etc)" gadget.conf

	boot_keeps reference main.name=Other
	printf '%s\n' 'protocols = uac3' 'c_sync = async' 'fb_fs_bytes = 3' 'bos_summary = 1' >own.conf
	boot_keeps own.conf --host console
	boot_keeps own.conf --host windows
	boot_keeps own.conf --host console c_sync=async

	uac3-gadget down --boot
	expect_file asked 'disable --now uac3-gadget.service'
	tool_expect_nothing
}

# The unit's commands name no gadget, so the file has to.
boot_own_gadget() {
	boot_pretend "/bin/uac3-gadget up $PWD/etc/gadget.conf"
	gadget_create
	mkdir "${gadget:?}/configs/c.1"
	uac3-gadget up speaker --add --gadget port0 --host windows --boot
	uac3-gadget up microphone --gadget port0 --function mic --boot
	expect_match "the unit's own up" "$(cat unit.log)" 'port0 is already up*'

	uac3-gadget down "$file"
	expect_equal "the functions" "$(ls "$gadget/functions")" ''
	uac3-gadget up "$file"
	expect_file "$gadget/functions/uac3.uac3-gadget-mic/function_name" 'USB Microphone'

	tool_refuses 'brings up the gadget port0, not other' down --boot --gadget other
	echo 'a mistake' >>"$file"
	uac3-gadget down --boot
	expect_equal "the functions at the end" "$(ls "$gadget/functions")" ''
}

boot_bridge() {
	boot_pretend "/bin/uac3-gadget up $PWD/etc/gadget.conf"
	codec_plug 0
	tool_refuses 'soft_volume: --boot cannot keep it*output_mixer=none' up dac soft_volume=1 --boot
	tool_refuses 'timer_source: --boot cannot keep it' up dac timer_source= --boot
	boot_keeps dac latency_us=5ms
	has_line "$file" 'output = "auto"' || fail "auto is gone: $(cat "$file")"
	! grep -E 'Codec|srate|timer_source|serial' "$file" || fail "the file has what was found"
	expect_match "a default volume" "$(uac3-gadget up dac c_volume_start=0dB --boot 2>&1)" \
		'*warning: c_volume_start: that is the default*'
	uac3-gadget down --boot
}

boot_former_files() {
	boot_pretend "/bin/uac3-gadget up $PWD/etc/gadget.conf"
	echo 'c_srate = 96k # mine' | tee first >"$file"
	boot_keeps "$file"
	cmp first "$file"
	tool_refuses 'no controller "other"' up speaker udc=other --boot
	expect_equal "the files" "$(ls etc)" gadget.conf
	cmp first "$file"

	boot_keeps speaker
	expect_match "the message" "$(cat said)" "*is now $file.~1~*"
	echo '# mine too' >>"$file"
	cp "$file" second
	boot_keeps "$file" c_srate=44.1k
	cmp first "$file.~1~"
	cmp second "$file.~2~"

	mv "$file" elsewhere
	ln -s "$PWD/elsewhere" "$file"
	boot_keeps headset
	[ -L "$file" ] || fail "the link was replaced"

	touch broken
	tool_refuses 'the gadget is up, but may not come back*systemctl enable' up headset --boot
}

boot_refusals() {
	bus_set plugged 0
	module_load libcomposite
	tool_refuses '--boot needs systemd' up speaker --boot
	tool_refuses '--boot needs systemd' down --boot
	boot_pretend ''
	tool_refuses 'uac3-gadget.service, which is not installed' up speaker --boot
	boot_pretend '/bin/uac3-gadget up /etc/own.conf --gadget own'
	tool_refuses 'to run just "uac3-gadget up FILE"' up speaker --boot
	tool_expect_nothing
}

test_case settings 6.12 boot_settings
test_case own-gadget 6.12 boot_own_gadget
test_case bridge 6.12 boot_bridge
test_case former-files 6.12 boot_former_files
test_case refusals 6.12 boot_refusals
