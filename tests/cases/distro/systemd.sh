# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=sh
# The units, under systemd.

# unit_is UNIT STATE
unit_is() {
	[ "$(on_board systemctl is-active "$1")" = "$2" ]
}

expect_unit() {
	distro_settle
	unit_is "$@" || fail "$1 is not $2"
}

systemd_host() {
	module_load snd_usb_audio
	tool_find
}

systemd_boot_unit() {
	bus_port 0
	distro_boot
	expect_unit uac3-gadget inactive
	on_board uac3-gadget up headset p_mute_start=1 --boot
	systemd_host
	distro_shutdown

	echo "The controller comes after the boot."
	distro_boot
	expect_unit uac3-gadget inactive
	bus_port 0
	expect_unit uac3-gadget active
	expect_controls UAC3Gadget 'PCM Playback Switch=off' 'PCM Playback Volume=100'
	systemd_host
	on_board uac3-gadget show speaker >"$DISTRO_ROOT/etc/uac3-gadget.conf"
	on_board systemctl reload uac3-gadget
	systemd_host
	expect_file "${usb_device:?}/product" 'USB Speaker'
	stream out S16_LE 2 48000
	on_board systemctl stop uac3-gadget
	[ ! -e "${gadget:?}" ] || fail "the gadget outlived its unit"

	echo "The start fails while the controller is away."
	module_drop uac3_vbus
	! on_board systemctl start uac3-gadget || fail "the unit started without a controller"
	expect_unit uac3-gadget failed
	bus_port 0
	expect_unit uac3-gadget active
	tool_find

	on_board uac3-gadget down --boot
	distro_shutdown
	bus_port 0
	distro_boot
	expect_unit uac3-gadget inactive
}

BRIDGE_UNIT=uac3-bridge@uac3-gadget

# bridge_unit_runs FORMER-PID: sets $pid, as the distribution counts.
bridge_unit_runs() {
	pid=$(on_board systemctl show --property=MainPID --value $BRIDGE_UNIT)
	[ "$pid" != 0 ] && [ "$pid" != "$1" ]
}

systemd_dac_plays() {
	systemd_host
	distro_settle
	bridge_exact S16_LE 48000 300 200
}

systemd_bridge() {
	bus_port 0
	codec_plug 0
	distro_boot
	on_board uac3-gadget up dac
	expect_unit $BRIDGE_UNIT active
	systemd_dac_plays

	bridge_play
	pcm_wait Codec0 p
	bridge_unit_runs none
	on_board chrt --all-tasks --pid "$pid" | grep SCHED_FIFO
	bridge_stop_playing

	echo "It comes back after a crash."
	on_board sh -c "kill -KILL $pid"
	wait_for "another bridge" bridge_unit_runs "$pid"
	systemd_dac_plays

	on_board uac3-gadget down
	expect_unit $BRIDGE_UNIT inactive
	expect_file /proc/asound/Codec0/pcm0p/sub0/status closed
}

systemd_bridge_at_boot() {
	bus_port 0
	codec_plug 0
	distro_boot
	on_board uac3-gadget up dac keep_volume=1 --boot
	systemd_dac_plays
	host_volume Playback 50
	host_switch Playback off
	amixer -c UAC3Gadget cget 'name=PCM Capture Volume' >volume
	distro_shutdown

	bus_port 0
	codec_plug 0
	distro_boot
	expect_unit uac3-gadget active
	expect_unit $BRIDGE_UNIT active
	amixer -c UAC3Gadget cget 'name=PCM Capture Volume' | diff volume -
	expect_controls UAC3Gadget 'PCM Capture Switch=off'
	amixer -q -c UAC3Gadget set PCM capture 0dB cap
	systemd_dac_plays
	distro_shutdown

	echo "The DAC comes after the boot."
	bus_port 0
	distro_boot
	codec_plug 0
	expect_unit uac3-gadget active
	systemd_dac_plays
}

as_nobody() {
	on_board setpriv --reuid=nobody --regid=nogroup --clear-groups "$@"
}

systemd_cards_forbidden() {
	bus_port 0
	codec_plug 0
	distro_boot
	on_board uac3-gadget up dac
	systemd_host
	as_nobody uac3-gadget check dac >said 2>&1
	expect_match "check" "$(cat said)" '*output=auto: this user may not open the sound cards*'
	as_nobody uac3-gadget status >said 2>&1
	expect_match "status" "$(cat said)" '*the bridge for hw:CARD=Codec0,DEV=0 is idle*'
}

test_case boot-unit debian12,debian13,timeout=120 systemd_boot_unit
test_case bridge debian12,debian13,timeout=120 systemd_bridge
test_case bridge-at-boot debian13,timeout=120 systemd_bridge_at_boot
test_case cards-forbidden debian13,timeout=120 systemd_cards_forbidden
