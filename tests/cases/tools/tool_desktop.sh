# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=sh
# What a host with PipeWire shows of several functions. The distribution plays that host too.

desktop_usb_nodes() {
	as_user pw-dump | sed -n 's/.*"node.name": "alsa_\([a-z]*\)\.usb.*\.\([^.]*\)",$/\1 \2/p' |
		sort | xargs
}

desktop_nodes_are() {
	[ "$(desktop_usb_nodes)" = "$1" ]
}

desktop_functions() {
	distro_boot_as_host

	# shellcheck disable=SC2046 # A list of keys.
	on_board uac3-gadget up game_chat $(bridge_left_out game_chat)
	tool_find
	distro_settle
	wait_for "the first output and the microphone" \
		desktop_nodes_are 'input mono-fallback output analog-stereo'

	pipewire_node '^.alsa_output.usb'
	device=$(as_user wpctl inspect "${node:?}" | sed -n 's/.*device.id = "\(.*\)"/\1/p')
	profile=$(as_user pw-dump "$device" | grep -B1 -m1 '"name": "pro-audio"' | tr -cd 0-9)
	as_user wpctl set-profile "$device" "$profile"
	wait_for "both outputs" \
		desktop_nodes_are 'input pro-input-0 output pro-output-0 output pro-output-1'
}

test_case functions debian13,timeout=180 desktop_functions
