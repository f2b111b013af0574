# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=sh
# What a host with PipeWire shows of the gadget. The distribution plays that host too.

desktop_up() {
	on_board uac3-gadget up "$@"
	tool_find
	distro_settle
	wait_for "the host's sink" pipewire_node '^.alsa_output.usb'
	sleep 2
}

desktop_volume_is() {
	[ "$(as_user wpctl get-volume "${node:?}")" = "Volume: $1" ]
}

# PipeWire's slider is cubic: 0.10 is -60 dB, and 0.22 is -40 dB.
desktop_sliders_follow() {
	amixer -q -c UAC3Gadget -- set PCM capture -60dB
	wait_for "the output's slider" desktop_volume_is 0.10
	pipewire_node '^.alsa_input.usb'
	amixer -q -c UAC3Gadget -- set PCM playback -40dB
	wait_for "the input's slider" desktop_volume_is 0.22
}

# desktop_port_is PORT yes|no
desktop_port_is() {
	as_user pw-dump | grep -A4 "\"name\": \"$1\"" | grep -m1 '"available"' | grep -q "\"$2\""
}

desktop_jack() {
	for pair in off:no on:yes; do
		amixer -q -c UAC3Gadget cset "name=$1 Jack Switch" "${pair%:*}"
		wait_for "$2 to say ${pair#*:}" desktop_port_is "$2" "${pair#*:}"
	done
}

desktop_named() {
	desktop_up "$2" function_name=Desk "$3" "$4"
	expect_match "the name" "$(as_user wpctl inspect "$node")" "*node.description = \"$1 *"
}

desktop_view() {
	distro_boot_as_host

	desktop_up headset
	desktop_sliders_follow
	desktop_up headset_adapter
	desktop_sliders_follow
	desktop_jack Output analog-output-headphones
	desktop_jack Input analog-input-mic

	# The hardware database's name for the IDs comes before the device's own.
	desktop_named 'Audio Gadget' speaker vendor_id=0x1d6b product_id=0x0101
	desktop_named Desk speaker vendor_id=0x1d6b product_id=0xfffe
}

test_case pipewire debian13,timeout=180 desktop_view
