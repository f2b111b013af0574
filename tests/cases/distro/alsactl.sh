# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=sh
# alsactl, as udev and the distribution's units run it, leaves the gadget's controls alone.

alsactl_up() {
	on_board uac3-gadget up "$@"
	distro_settle
}

alsactl_new_card() {
	bus_set plugged 0
	distro_boot
	alsactl_up headset p_mute_start=1
	expect_controls UAC3Gadget 'PCM Playback Switch=off' 'PCM Playback Volume=100'

	alsactl_up headset_adapter card_id=Desk
	amixer -q -c Desk cset 'name=Output Jack Switch' off
	amixer -q -c Desk cset 'iface=PCM,name=Capture Pitch 1000000' 999000
	codec_plug 0
	distro_settle
	amixer -q -c Codec0 cset 'name=Digital Playback Volume' 7
	on_board alsactl store
	grep '^state.Desk ' "$DISTRO_ROOT/var/lib/alsa/asound.state"

	alsactl_up headset_adapter card_id=Desk c_volume_start=-10240 c_mute_start=1
	expect_controls Desk 'PCM Capture Switch=off' 'PCM Capture Volume=60' 'Output Jack Switch=on'
	expect_match pitch "$(amixer -c Desk cget 'iface=PCM,name=Capture Pitch 1000000')" \
		'*: values=1000000'

	echo "Other cards keep their state."
	amixer -q -c Codec0 cset 'name=Digital Playback Volume' 20
	on_board alsactl restore Codec0
	expect_controls Codec0 'Digital Playback Volume=7,7'
}

# Each unit restores every card that there is by then.
alsactl_units() {
	bus_set plugged 0
	codec_plug 0
	distro_boot
	alsactl_up headset
	for unit in alsa-restore alsa-state; do
		amixer -q -c UAC3Gadget set PCM playback 100 on
		amixer -q -c Codec0 cset 'name=Digital Playback Volume' 7
		on_board systemctl stop alsa-restore
		on_board alsactl store
		amixer -q -c UAC3Gadget set PCM playback 30 off
		amixer -q -c Codec0 cset 'name=Digital Playback Volume' 20

		[ $unit = alsa-restore ] || touch "$DISTRO_ROOT/etc/alsa/state-daemon.conf"
		on_board systemctl start $unit
		wait_for "$unit to restore" control_is Codec0 'Digital Playback Volume' 7,7
		sleep 1
		expect_controls UAC3Gadget 'PCM Playback Switch=off' 'PCM Playback Volume=30'
	done
}

test_case new-card debian12,debian13 alsactl_new_card
test_case units debian12,debian13 alsactl_units
