# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=sh disable=SC2154 # The library sets the variables.
# Choosing the cards, starting and stopping, and converters that come and go.

life_pid() {
	bridge_status bridge.pid
	pid=$value
}

life_restarted() {
	bridge_status bridge.pid
	[ "$value" != 0 ] && [ "$value" != "$pid" ]
}

# life_wakeups SECONDS: sets $value to how often the bridge's threads slept in that time.
life_wakeups() {
	life_pid
	cat "/proc/$pid"/task/*/status >before
	sleep "$1"
	value=$(cat "/proc/$pid"/task/*/status | awk '
		/ctxt_switches/ { sum += FILENAME == "before" ? -$2 : $2 }
		END { print sum }' before -)
}

# life_refused PATTERN ARGUMENT...
life_refused() {
	pattern=$1
	shift
	! uac3-gadget up "$@" >said 2>&1 || fail "up $* succeeded"
	expect_match "up $*" "$(cat said)" "$pattern"
	[ ! -e "$GADGETS/uac3-gadget" ] || fail "up $* left a gadget"
	[ ! -e /run/uac3-gadget/uac3-gadget.conf ] || fail "up $* left a plan"
}

life_auto() {
	bus_port 0
	life_refused '*output=auto: the board has no card that can play*' dac
	codec_plug 0
	codec_plug 1
	life_refused '*which card*output=hw:CARD=Codec0,DEV=0 (*output=hw:CARD=Codec1,DEV=0 (*' dac

	codec_unplug 0
	codec_plug 0 'name=vc4 HDMI'
	module_load snd_aloop
	tool_up high sound_card
	bridge_expect output.pcm=hw:CARD=Codec1,DEV=0 input.pcm=hw:CARD=Codec1,DEV=0
	expect_file "$function_dir/timer_source" hw:Codec1,0,0
	expect_file "$usb_device/idProduct" 0101
}

life_refusals() {
	bus_port 0
	codec_plug 0 streams=playback
	life_refused '*output mistyped is missing; the board has output=hw:CARD=Codec0,DEV=0*' \
		dac output=mistyped
	life_refused '*output hw:Codec0,3 is missing*' dac output=hw:Codec0,3
	life_refused '*input=auto: the board has no card that can record*' sound_card
	life_refused '*input: the host cannot record from this gadget*' dac input=hw:Codec0
	life_refused '*no volume "Master" in decibels; it has "Digital"*' dac output_mixer=Master
	life_refused '*applied twice*' dac output_mixer=Digital soft_volume=1
	life_refused '*has no volume to pass on*' dac output_mixer=Digital c_volume_present=0
	life_refused '*latency_us*' dac latency_us=8
	! uac3-gadget bridge 2>said || fail "a bridge ran without a gadget"
	expect_match "bridge" "$(cat said)" '*has no bridge to run*'
}

# life_offer CONTROLLER 'CODEC-FILE=VALUE...' RATES SIZES MASKS
life_offer() {
	bus_set controller "$1"
	# shellcheck disable=SC2086 # A list of settings.
	codec_plug 0 $2
	tool_up high dac
	expect_file "$function_dir/c_srate" "$3"
	expect_file "$function_dir/c_ssize" "$4"
	expect_file "$function_dir/c_chmask" "$5"
	! grep -F 'For 1000 us' up.log || fail "the offer is not safe"
}

life_lacking_rates() {
	codec_plug 0 rates=44100,48000
	tool_up high dac
	! grep resample up.log || fail "a warning about the DAC's own rates"
	uac3-gadget check dac c_srate=48k,88.2k,96k >said 2>&1
	expect_match "check" "$(cat said)" '*lacks 88.2, 96 kHz, which the bridge has to resample*'
}

life_up_and_down() {
	codec_plug 0
	tool_up high dac "$@"
	life_pid
	bridge_start_playing
	uac3-gadget up dac "$@" >said 2>&1
	expect_match "the second up" "$(cat said)" '*is already up*'
	bridge_expect "bridge.pid=$pid" output.state=running output.xruns=0

	# The host notices nothing of a change that concerns the bridge alone.
	uac3-gadget up dac latency_us=20000 >said 2>&1
	expect_match "an up with news" "$(cat said)" '*uac3-gadget is up*'
	wait_for "the bridge to run" bridge_has output.state running
	bridge_status output.delay_us
	expect_between "the new delay" "$value" 19500 20500
	bridge_stop_playing

	life_pid
	tool_down
	[ ! -e "/proc/$pid/fd/0" ] || fail "the bridge is still there"
	expect_equal "what is left" "$(ls /run/uac3-gadget)" ''
	expect_file /proc/asound/Codec0/pcm0p/sub0/status closed

	tool_up high dac
	life_pid
	uac3-gadget up speaker >said 2>&1
	[ ! -e "/proc/$pid/fd/0" ] || fail "the bridge has outlived its gadget"
	expect_equal "what is left" "$(ls /run/uac3-gadget)" uac3-gadget.settings
}

life_own_card() {
	codec_plug 0
	tool_up high dac
	uac3-gadget up dac output=hw:UAC3Gadget >said 2>&1 && fail "the gadget was joined to itself"
	expect_match "up" "$(cat said)" "*the gadget's own card*"
	bridge_exact S16_LE 48000 100
}

life_crash() {
	codec_plug 0
	tool_up high dac
	bridge_start_playing
	life_pid
	kill -KILL "$pid"
	wait_for "a new bridge" life_restarted
	wait_for "it to run" bridge_has output.state running
	bridge_stop_playing
	bridge_exact S16_LE 44100 200
}

life_foreground() {
	codec_plug 0
	tool_up high dac
	uac3-gadget bridge &
	own=$!
	wait_for "it to take over" bridge_has bridge.pid $own
	bridge_exact S16_LE 48000 100
	kill $own
	wait $own || fail "SIGTERM gave a failure"
	bridge_expect bridge.pid=0 output.state=stopped
	uac3-gadget up dac >said 2>&1
	bridge_exact S16_LE 48000 100
}

life_idle() {
	codec_plug 0
	tool_up high sound_card
	bridge_exact S16_LE 48000 100
	sleep 3
	pcm_wait Codec0 p
	sleep 3
	expect_file /proc/asound/Codec0/pcm0p/sub0/status closed
	expect_status capture.pcm=stopped playback.pcm=stopped
	life_wakeups 5
	expect_equal "wakeups while idle" "$value" 0
	bridge_exact S16_LE 48000 100
}

# life_expect_patience STATE REASON
life_expect_patience() {
	bridge_play
	wait_for "the bridge to say so" bridge_has output.state "$1"
	sleep 1
	bridge_status output.reason
	expect_match "the reason" "$value" "$2"
	life_wakeups 4
	expect_between "wakeups in 4 s" "$value" 1 40
}

life_busy() {
	codec_plug 0
	codec_plug 1
	pcm_play Codec0 /dev/zero
	holder=$!
	tool_up high dac output=hw:Codec0
	reason="*hw:Codec0 is busy, held by aplay (process $holder); the board has"
	reason="$reason output=hw:CARD=Codec1,DEV=0 (*"
	expect_match "up" "$(cat up.log)" "$reason"
	life_expect_patience busy "$reason"
	pcm_stop $holder
	wait_for "the bridge to run" bridge_has output.state running
}

life_gadget_busy() {
	codec_plug 0
	tool_up high dac
	pcm_record "$board_card" /dev/null
	holder=$!
	life_expect_patience busy "*gadget's own PCM is busy, held by arecord*"
	pcm_stop $holder
	wait_for "the bridge to run" bridge_has output.state running
}

life_late() {
	codec_plug 1
	tool_up high dac output=hw:CARD=Codec0,DEV=0
	expect_match "up" "$(cat up.log)" '*Codec0,DEV=0 is missing; the board has*Codec1*will wait*'
	expect_match "up" "$(cat up.log)" '*offered only stereo*run "up" again*'
	bridge_expect output.state=missing
	life_expect_patience missing '*Codec0,DEV=0 is missing*'
	codec_plug 0 clock_ppm=500
	wait_for "the bridge to run" bridge_has output.state running
	bridge_stop_playing
	bridge_exact S16_LE 48000 5000
}

life_unplugged() {
	codec_plug 0
	tool_up high sound_card "$@"
	life_pid
	before=$pid
	bridge_start_playing "$DEEP_BUFFER"
	pcm_record "$host_card" /dev/null "$DEEP_BUFFER"
	for _ in 1 2 3; do
		wait_for "the microphone to run" bridge_has input.state running
		codec_unplug 0
		wait_for "the bridge to notice" bridge_has output.state missing
		wait_for "the bridge to notice" bridge_has input.state missing
		codec_plug 0
		wait_for "the bridge to run" bridge_has output.state running
	done
	bridge_stop_playing
	bridge_exact S16_LE 48000 500 200
	bridge_expect "bridge.pid=$before"
}

# Its clock stops within a track, and the next track has another rate.
life_stalled() {
	codec_plug 0
	tool_up high dac latency_us=100ms
	bridge_start_playing
	codec_set 0 clock_ppm -999999
	bridge_stop_playing
	bridge_play -r 44100
	wait_for "the bridge to say so" bridge_has output.state failed
	bridge_status output.reason
	expect_match "the reason" "$value" '*its clock may be missing*'
	codec_set 0 clock_ppm 0
	wait_for "the bridge to run" bridge_has output.state running
}

# alsa-lib's rate plugin cannot skip frames.
life_rate_plugin() {
	codec_plug 0
	echo 'pcm.slow { type rate slave { pcm "hw:Codec0" rate 44100 format S16_LE } }' >.asoundrc
	HOME=$PWD tool_up high microphone input=slow
	pcm_record "$host_card" recording -d 3
	wait_for "the bridge to run" bridge_has input.state running
	bridge_status bridge.pid
	kill -STOP "$value"
	usleep 100000
	kill -CONT "$value"
	sleep 0.5
	printf '\0\0\0\100\0\0\0\100%.0s' $(seq 4410) >/dev/vcodec0
	wait $!
	expect_between "bytes of sound" "$(tr -d '\0' <recording | wc -c)" 9000 20000
}

life_ticks() {
	read -r _ _ _ _ _ _ _ _ _ _ _ _ _ user system _ <"/proc/$pid/stat"
	ticks=$((user + system))
}

# The ADC has a new frame at every look, so a bridge that read until it had none would spin.
life_late_turn() {
	codec_plug 0 rates=768000
	tool_up high sound_card p_ssize=2
	pcm_record "$host_card" /dev/null -r 768000
	wait_for "the bridge to run" bridge_has input.state running
	life_pid
	life_ticks
	before=$ticks
	sleep 1
	life_ticks
	usual=$((ticks - before)) before=$ticks
	kill -STOP "$pid"
	usleep 20000
	kill -CONT "$pid"
	sleep 1
	life_ticks
	expect_between "clock ticks in the next second" $((ticks - before)) 0 $((usual + 5))
	bridge_expect input.state=running
}

# As the owner of a composite gadget does to add a function.
life_rebound() {
	codec_plug 0
	tool_up high dac "$@"
	host_volume Playback 120
	bridge_start_playing
	life_pid
	host_allow_loss_of_device
	echo >"$gadget/UDC"
	host_wait_gone
	echo "$udc" >"$gadget/UDC"
	tool_find
	sleep 1
	bridge_exact S16_LE 48000 200 200
	bridge_expect "bridge.pid=$pid"
	expect_equal "the DAC's last volume" \
		"$(awk '$2 == "volume" { last = $3 } END { print last }' "$CODECS.0/log")" 127
}

# snd-usb-audio drives the DAC, which is a second gadget on the other port.
life_usb_dac() {
	bus_port 1
	module_load snd_usb_audio
	uac3-gadget up speaker --gadget far --host windows "udc=$udc" card_id=Far soft_volume=0 \
		c_ssize=2 >said 2>&1
	bus_set clock_ppm 200
	host_wait
	tool_up high dac "output=hw:$host_card" c_srate=48000
	pcm_exec arecord Far -d 15 | pattern check -n 480000 -t 480 >verdict &
	checker=$!
	pattern generate -n 480000 -l 9600 -t 4800 | pcm_exec aplay "$host_card" &
	sleep 9
	bridge_expect output.mixer=PCM output.path=bit-exact output.xruns=0
	bridge_status output.delay_us
	note "delay $value us"
	wait $checker || fail "$(cat verdict)"
}

test_case auto 6.12 life_auto
test_case refusals 6.12 life_refusals
test_case offer/wide 6.12 life_offer plain 'rates=44100,48000,384000 channels=2,8' \
	48000,44100,384000 2,3,4 3,51,63,1599
test_case offer/narrow 6.12 life_offer plain 'rates=48000 formats=S16_LE' 48000 2 3
test_case offer/dwc2 6.12 life_offer dwc2 channels=2,2 48000,44100,88200,96000 2,3,4 3
test_case lacking-rates 6.12 life_lacking_rates
test_case up-and-down 6.12 life_up_and_down
test_case up-and-down/slow-kernel debug on_slow_kernel life_up_and_down
test_case own-card 6.12 life_own_card
test_case crash 6.12 life_crash
test_case foreground 6.12 life_foreground
test_case idle 6.12 life_idle
test_case busy 6.12 life_busy
test_case gadget-busy 6.12 life_gadget_busy
test_case late 6.12 life_late
test_case unplugged 6.1,6.12 life_unplugged
test_case unplugged/slow-kernel debug on_slow_kernel life_unplugged
test_case stalled 6.12 life_stalled
test_case late-turn 6.12 life_late_turn
test_case rate-plugin 6.12 life_rate_plugin
test_case rebound 6.12 life_rebound
test_case rebound/slow-kernel debug on_slow_kernel life_rebound
test_case usb-dac 6.12 life_usb_dac
