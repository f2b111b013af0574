# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=sh
# PipeWire and PulseAudio on the board.

pulseaudio_sink() {
	node_name=$(as_user pactl list short sinks | awk -v pattern="$1" '$2 ~ pattern { print $2 }')
	[ -n "$node_name" ]
}

servers_has_gadget() {
	if [ "$1" = pipewire ]; then
		pipewire_node vbus
	else
		as_user pactl list short cards | grep vbus
	fi
}

# servers_sink SERVER PATTERN: waits for it, and sets $description.
servers_sink() {
	if [ "$1" = pipewire ]; then
		wait_for "the sink $2" pipewire_node "^.alsa_output.*$2"
		description=$(as_user wpctl inspect "${node:?}")
	else
		wait_for "the sink $2" pulseaudio_sink "$2"
		description=$(as_user pactl list sinks)
	fi
	# A server restores volumes after it has made the sink.
	sleep 2
}

# Both servers' sliders are cubic, so half way is -18.06 dB.
servers_slider_works() {
	tone generate 1000 -6 1000 |
		aplay -q -t raw -f S24_3LE -c 2 -r 48000 -D "file:'$DISTRO_ROOT/srv/tone.wav',wav"
	chmod a+r "$DISTRO_ROOT/srv/tone.wav"
	pcm_record "${host_card:?}" heard -f S24_3LE
	recorder=$!
	if [ "$1" = pipewire ]; then
		as_user wpctl set-volume "$node" 0.5
		as_user pw-play --target "$node_name" /srv/tone.wav
	else
		as_user pactl set-sink-volume "$node_name" 50%
		as_user paplay --device "$node_name" /srv/tone.wav
	fi
	sleep 0.5
	pcm_stop "$recorder"
	read -r _ level _ <<-EOF
		$(tone measure 1000 <heard)
	EOF
	expect_between "the level at the host" "$level" -24160 -23960
}

servers_keep_off() {
	bus_port 0
	distro_boot
	module_load snd_usb_audio
	on_board uac3-gadget up generic soft_volume=0 p_ssize=3
	tool_find
	distro_settle
	amixer -q -c "$host_card" set Mic 70 nocap
	amixer -q -c "$host_card" set PCM 20 off
	amixer -c "$host_card" contents >before

	distro_login "$1"
	servers_sink "$1" 'vbus.*stereo-fallback'
	expect_match name "$description" '*USB Audio Gadget*'
	servers_slider_works "$1"
	expect_controls UAC3Gadget 'PCM Playback Switch=off' 'PCM Playback Volume=70' \
		'PCM Capture Switch=off' 'PCM Capture Volume=20'
	amixer -c "$host_card" contents | diff before -

	echo "Cards that come while the server runs."
	for pair in headset:mono-fallback studio_8x8:multichannel-output; do
		on_board uac3-gadget up "${pair%:*}" p_mute_present=1 p_volume_present=1 p_mute_start=1
		tool_find
		servers_sink "$1" "vbus.*${pair#*:}"
		expect_controls UAC3Gadget 'PCM Playback Switch=off' 'PCM Playback Volume=100'
	done
}

# The commands are the manual's own.
servers_recipe() {
	bus_port 0
	codec_plug 0
	distro_boot
	distro_login pipewire
	servers_sink pipewire vcodec
	module_load snd_usb_audio
	sed -n '/^\.\. _pipewire-recipe:/,/ pw-loopback/s/^  //p' \
		"$SRC/Documentation/user/desktop.rst" >recipe
	# shellcheck disable=SC2046 # The command's words.
	on_board $(sed -n 's/^sudo //p' recipe)
	tool_find
	wait_for "the gadget's source" pipewire_node '^.alsa_input.*vbus'
	# shellcheck disable=SC2046
	as_user $(sed -n "/^pw-loopback/s/SOURCE-NAME/$node_name/p" recipe) &
	pcm_wait UAC3Gadget c
	pcm_wait Codec0 p
	sleep 2

	tone generate 0 -6 4000 | pcm_exec aplay "$host_card" -f S24_3LE &
	sleep 2
	# Half a second, in which every sample is within 0.1 dB of the host's.
	head -c 192000 /dev/vcodec0 | od -An -v -td4 -w4 | awk '
		$1 > 1064e6 && $1 < 1089e6 { good++ }
		END { print good + 0, "of", NR, "samples; the last is", $1; exit good != 48000 }'
}

# The server has the DAC, but is idle.
servers_beside_bridge() {
	bus_port 0
	codec_plug 0
	distro_boot
	distro_login "$1"
	servers_sink "$1" vcodec
	module_load snd_usb_audio
	on_board uac3-gadget up speaker keep_volume=1
	tool_find
	wait_for "the server to take the gadget" servers_has_gadget "$1"

	on_board uac3-gadget up speaker output=auto
	tool_find
	distro_settle
	sleep 10
	! servers_has_gadget "$1" || fail "the server has the bridge's card"
	bridge_exact S16_LE 48000 500 200
}

for server in pipewire pulseaudio; do
	test_case $server debian12,debian13,timeout=120 servers_keep_off $server
	test_case $server-bridge debian12,debian13,timeout=120 servers_beside_bridge $server
done
test_case recipe debian13,timeout=120 servers_recipe
