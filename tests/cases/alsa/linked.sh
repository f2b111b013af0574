# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=sh
# A PCM that is linked to another must not run once it is closed or unbound.

linked_close() {
	gadget_start high uac3
	linked close "hw:${board_card:?}"
	sleep 0.3
	has_line "/proc/asound/card$board_card/status" 'playback.pcm: stopped' ||
		fail "the closed PCM runs"
}

linked_start() {
	module_load snd_aloop
	gadget_start high uac3
	expect_equal "while bound" "$(linked start "hw:$board_card" hw:Loopback true)" started
	expect_equal "after the unbind" \
		"$(linked start "hw:$board_card" hw:Loopback "echo >${gadget:?}/UDC")" ENODEV
}

test_case close 6.1,6.12,debug linked_close
test_case start-after-unbind 6.1,6.12,debug linked_start
