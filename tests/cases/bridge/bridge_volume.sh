# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=sh disable=SC2154 # The library sets the variables.
# The host's volume, its mute and the jacks. The codec's mixer has 207 for 0 dB, in steps of 0.5.

volume_dac_is() {
	amixer -c Codec0 cget "name=Digital Playback $1" >mixer
	has_line mixer "  : values=$2,$2"
}

# volume_writes: what the DAC's mixer has been given since the log was cleared.
volume_writes() {
	awk '$2 == "volume" { print $3 }' "$CODECS.0/log" | xargs
}

# volume_expect_samples LEVEL: of a sine at -1 dBFS that the host plays now, in 1/1000 dBFS.
volume_expect_samples() {
	purity 8 4 </dev/vcodec0 >verdict &
	tone generate 1000 -1 600 | pcm_exec aplay "$host_card" -f S24_3LE
	wait $! || fail "nothing to measure"
	read -r level _ <verdict
	expect_between "the level of the samples" "$level" $(($1 - 5)) $(($1 + 5))
}

volume_board_is() {
	uac3-gadget status >status.out
	has_line status.out "  $1: $2"
}

# volume_hardware STEPS SETUP...: the host's control has so many steps at -20 dB.
volume_hardware() {
	codec_plug 0
	steps=$1
	shift
	tool_up high "$@"
	expect_file "$function_dir/soft_volume" 0
	host_volume Playback "$steps"
	volume_expect_samples -1000
	volume_dac_is Volume 167 || fail "the DAC is not at -20 dB: $(cat mixer)"

	bridge_start_playing
	bridge_expect output.mixer=Digital output.path=bit-exact
	host_switch Playback off
	wait_for "the DAC to be muted" volume_dac_is Switch off
	host_switch Playback on
	wait_for "the DAC to be unmuted" volume_dac_is Switch on
	host_volume Playback 100%
	wait_for "the DAC to reach 0 dB" volume_dac_is Volume 207
	! amixer -q -c Codec0 cset 'name=Digital Playback Volume' 100 ||
		fail "another program could change the volume behind the host's back"
}

# volume_soft CODEC-MIXER [KEY=VALUE...]
volume_soft() {
	codec_plug 0 "mixer=$1"
	shift
	tool_up high dac "$@"
	expect_file "$function_dir/soft_volume" 1
	host_volume Playback 80
	volume_expect_samples -21000
	expect_equal "the DAC's volumes" "$(volume_writes)" ''
	bridge_start_playing
	bridge_expect output.mixer=none output.path=scaled
}

volume_balance() {
	codec_plug 0
	tool_up high dac c_volume_per_channel=1
	host_volume Playback 148,160
	volume_expect_samples -7000
	volume_dac_is Volume 167 || fail "the DAC is not at the louder channel's level: $(cat mixer)"
}

# The other channel's samples are scaled down first, and take the delay to reach the DAC.
volume_balance_rises() {
	codec_plug 0
	tool_up high dac c_volume_per_channel=1 latency_us=500ms
	host_volume Playback 80,80
	bridge_start_playing
	host_volume Playback 120,120
	usleep 300000
	volume_dac_is Volume 127 || fail "a rise of both channels has waited: $(cat mixer)"
	host_volume Playback 200,120
	usleep 590000
	volume_dac_is Volume 127 || fail "the right channel was too loud: $(cat mixer)"
	wait_for "the DAC to reach 0 dB" volume_dac_is Volume 207
}

# volume_expect_silence: of what the host plays now.
volume_expect_silence() {
	exec 3</dev/vcodec0
	tone generate 0 -1 300 | pcm_exec aplay "$host_card" -f S24_3LE
	expect_equal "bytes that are not silence" "$(head -c 96000 <&3 | tr -d '\0' | wc -c)" 0
	exec 3<&-
}

# The board cannot tell it from a host's request for silence.
volume_lowest_step() {
	codec_plug 0
	tool_up high dac c_volume_min=-20dB
	host_volume Playback 0
	volume_expect_silence
	host_volume Playback 1
	volume_expect_samples -1000
}

volume_mute_without_switch() {
	codec_plug 0 mixer=volume
	tool_up high dac
	host_switch Playback off
	volume_expect_silence
	host_switch Playback on
	volume_expect_samples -1000
}

# The DAC's mixer has taken the place of soft_volume, but the microphone still needs it.
volume_microphone() {
	codec_plug 0
	tool_up high sound_card
	host_volume Capture 80
	pcm_exec arecord "$host_card" -f S24_3LE -d 3 | tone steps >verdict &
	wait_for "the bridge to run" bridge_has input.state running
	printf '\0\0\0\100\0\0\0\100%.0s' $(seq 4800) >/dev/vcodec0
	bridge_expect input.path=scaled
	wait $!
	expect_match "half of full scale at -20 dB" "$(cat verdict)" 'peak 419430 *'

	host_switch Capture off
	pcm_record "$host_card" recording -d 2
	printf '\0\0\0\100\0\0\0\100%.0s' $(seq 4800) >/dev/vcodec0
	wait $!
	expect_equal "bytes that are not silence" "$(tr -d '\0' <recording | wc -c)" 0
}

# No link applies the mute of a microphone that another program feeds.
volume_own_microphone() {
	codec_plug 0
	tool_up high headset output=auto
	bridge_expect output.mixer=none
	tone generate 0 -1 5000 | pcm_exec aplay "$board_card" -f S24_3LE -c 1 &
	for switch in on off; do
		host_switch Capture $switch
		pcm_exec arecord "$host_card" -c 1 -d 1 | tr -d '\0' | wc -c >"bytes.$switch"
	done
	expect_between "bytes of sound" "$(cat bytes.on)" 40000 96000
	expect_file bytes.off 0
	! uac3-gadget up headset output=auto output_mixer=Digital 2>said || fail "up succeeded"
	expect_match "up" "$(cat said)" '*which the microphone needs*'
}

# volume_probe idle|playing: the host writes 0 dB for a moment, as some do when they enumerate.
volume_probe() {
	codec_plug 0
	tool_up high dac --host windows
	host_volume Playback 0
	bridge_start_playing
	volume_dac_is Volume 0 || fail "the DAC is not at its lowest: $(cat mixer)"
	[ "$1" = playing ] || bridge_stop_playing
	codec_set 0 log ''
	for _ in 1 2 3; do
		printf 'cset "name=PCM Playback Volume" %s\n' 200 0 | amixer -q -s -c "$host_card"
	done
	if [ "$1" = idle ]; then
		host_volume Playback 200
		sleep 1
		host_volume Playback 0
		bridge_start_playing
	fi
	sleep 1
	expect_equal "the DAC's volumes" "$(volume_writes)" ''
	host_volume Playback 100
	wait_for "a lasting rise to count" volume_dac_is Volume 107
}

volume_starts_no_louder() {
	codec_plug 0
	amixer -q -c Codec0 cset 'name=Digital Playback Volume' 147
	tool_up high dac
	volume_board_is 'PCM Capture Volume' '140 (-30.00 dB)' || fail "$(cat status.out)"
	bridge_start_playing
	volume_dac_is Volume 147 || fail "the DAC's volume has changed: $(cat mixer)"
	bridge_stop_playing
	tool_down
	tool_up high dac c_volume_start=-2560
	bridge_start_playing
	volume_dac_is Volume 187 || fail "the DAC is not at the volume asked for: $(cat mixer)"
}

volume_starts_muted() {
	codec_plug 0
	amixer -q -c Codec0 cset 'name=Digital Playback Switch' off
	tool_up high dac
	bridge_start_playing
	volume_dac_is Switch off || fail "the DAC was unmuted unasked"
	expect_match "the verdict" "$(uac3-gadget status | sed -n 2p)" '*; it is muted*'
	host_switch Playback on
	wait_for "the DAC to be unmuted" volume_dac_is Switch on
	host_volume Playback 0
	expect_match "the verdict" "$(uac3-gadget status | sed -n 2p)" '*volume is at the lowest*'
}

# volume_fixed SETUP...: the host has no say, and a DAC that cannot be heard gets a warning.
volume_fixed() {
	codec_plug 0
	amixer -q -c Codec0 cset 'name=Digital Playback Volume' 20
	tool_up high "$@"
	expect_match "up" "$(cat up.log)" '*"Digital" is turned down*alsamixer -c Codec0*'
	bridge_start_playing
	bridge_expect output.mixer=none output.path=bit-exact
	volume_dac_is Volume 20 || fail "the DAC's volume has changed: $(cat mixer)"
	bridge_stop_playing
	amixer -q -c Codec0 cset 'name=Digital Playback Volume' 150
	uac3-gadget up "$@" >said 2>&1
	! grep alsamixer said || fail "a warning about a DAC that can be heard"
}

volume_no_mute() {
	codec_plug 0
	amixer -q -c Codec0 cset 'name=Digital Playback Switch' off
	tool_up high dac c_mute_present=0
	expect_match "up" "$(cat up.log)" '*"Digital" is muted*'
	bridge_start_playing
	bridge_expect output.mixer=Digital
	volume_dac_is Switch off || fail "the DAC was unmuted unasked"
	amixer -q -c Codec0 cset 'name=Digital Playback Switch' on
}

# Its level cannot be known when the host arrives.
volume_late_dac() {
	tool_up high dac output=hw:CARD=Codec0 output_mixer=Digital
	codec_plug 0
	amixer -q -c Codec0 cset 'name=Digital Playback Volume' 147
	bridge_start_playing
	volume_dac_is Volume 0 || fail "the DAC is not at its lowest: $(cat mixer)"
	host_volume Playback 80
	wait_for "the DAC to follow the host" volume_dac_is Volume 167
}

# A DAC that comes back starts at 0 dB, and must be turned down before it plays.
volume_replugged() {
	codec_plug 0
	tool_up high dac
	host_volume Playback 120
	tone generate 0 -1 30000 | pcm_exec aplay "$host_card" -f S24_3LE "$DEEP_BUFFER" &
	wait_for "the bridge to run" bridge_has output.state running
	codec_unplug 0
	wait_for "the bridge to notice" bridge_has output.state missing
	codec_set 0 mixer_us 50000
	codec_set 0 log ''
	exec 3</dev/vcodec0
	codec_plug 0
	wait_for "the bridge to run" bridge_has output.state running
	volume_dac_is Volume 127 || fail "the DAC is not at -40 dB: $(cat mixer)"
	expect_equal "sound while the mixer was being set" \
		"$(head -c $((48 * 50 * 8)) <&3 | tr -d '\0' | wc -c)" 0
}

# volume_kept SETUP...
volume_kept() {
	tool_up high "$@" keep_volume=1
	host_volume Playback 70
	host_switch Capture off
	wait_for "the volume to be stored" test -e /var/lib/uac3-gadget/uac3-gadget.volume
	host_volume Playback 60
	tool_down
	tool_up high "$@" keep_volume=1
	volume_board_is 'PCM Capture Volume' '60 (-40.00 dB)' || fail "$(cat status.out)"
	volume_board_is 'PCM Playback Switch' off || fail "$(cat status.out)"
	tool_down
	tool_up high "$@" keep_volume=1 c_volume_start=-2560
	volume_board_is 'PCM Capture Volume' '90 (-10.00 dB)' || fail "$(cat status.out)"
	tool_down
	tool_up high "$@"
	volume_board_is 'PCM Capture Volume' '100 (0.00 dB)' || fail "$(cat status.out)"
}

volume_host_jack() {
	amixer -c "$host_card" contents | grep -A2 "iface=CARD.*$1 Jack" >jack
	has_line jack "  : values=$2"
}

volume_jacks() {
	codec_plug 0 jacks=1 headphone=1
	tool_up high sound_card --host windows
	wait_for "the headphones" volume_host_jack Output on
	wait_for "no microphone" volume_host_jack Input off
	codec_set 0 mic 1
	codec_set 0 headphone 0
	wait_for "no headphones" volume_host_jack Output off
	wait_for "the microphone" volume_host_jack Input on
	codec_unplug 0
	wait_for "the card's microphone to go with it" volume_host_jack Input off
	codec_plug 0
	wait_for "it to come back" volume_host_jack Input on
}

test_case hardware/dac 6.12 volume_hardware 160 dac
test_case hardware/slow-kernel debug on_slow_kernel volume_hardware 160 dac
test_case hardware/speaker 6.12 volume_hardware 80 speaker output=auto
test_case soft/no-mixer 6.12 volume_soft none
test_case soft/unwanted 6.12 volume_soft both output_mixer=none
test_case soft/asked 6.12 volume_soft both soft_volume=1
test_case balance 6.12 volume_balance
test_case balance-rises 6.12 volume_balance_rises
test_case lowest-step 6.12 volume_lowest_step
test_case mute-without-switch 6.12 volume_mute_without_switch
test_case microphone 6.12 volume_microphone
test_case own-microphone 6.12 volume_own_microphone
test_case probe/idle 6.12 volume_probe idle
test_case probe/playing 6.12 volume_probe playing
test_case starts-no-louder 6.12 volume_starts_no_louder
test_case starts-muted 6.12 volume_starts_muted
test_case fixed/no-volume 6.12 volume_fixed dac c_volume_present=0
test_case fixed/line_out 6.12 volume_fixed line_out output=auto
test_case fixed/no-mixer 6.12 volume_fixed dac output_mixer=none
test_case no-mute 6.12 volume_no_mute
test_case late-dac 6.12 volume_late_dac
test_case replugged 6.12,debug volume_replugged
test_case kept 6.12 volume_kept headset
test_case jacks 6.12,debug volume_jacks
