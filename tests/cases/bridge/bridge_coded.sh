# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=sh disable=SC2154 # The library sets the variables.
# Float, IEC 61937, DoP and DSD through the bridge. A Type III setting is the host's device 1.

# coded_play DEVICE LEAD-BYTES FILE [OPTION...]: until the DAC has played it all.
coded_play() {
	device=$1 lead=$2 file=$3
	shift 3
	{ head -c "$lead" /dev/zero && cat "$file"; } | pcm_exec aplay "$host_card,$device" "$@" ||
		fail "the host could not play"
	usleep 200000
}

# coded_exact REFERENCE [OPTION...] <RECORDING
coded_exact() {
	reference=$1
	shift
	pattern check -r "$reference" -t 48 "$@" >verdict || fail "$reference: $(cat verdict)"
}

# coded_only WHAT FILE BYTES: the file has a fair length, and no other bytes.
coded_only() {
	[ "$(wc -c <"$2")" -ge 9600 ] || fail "$1: only $(wc -c <"$2") bytes"
	expect_equal "$1: other bytes" "$(tr -d "$3" <"$2" | wc -c)" 0
}

# coded_digital spdif|hdmi [KEY=VALUE...]: from a Type III setting, and from inside PCM.
coded_digital() {
	codec_plug 0 "output=$1" formats=S16_LE raw=1 clock_ppm=300
	codec_plug 1
	shift
	tool_up high spdif "$@"
	host_volume Playback 80
	for pair in 1:0 0:0 0:96000; do
		exec 3</dev/vcodec0
		coded_play "${pair%:*}" "${pair#*:}" "$(ac3_stream)"
		codec_played 0 non-audio <&3 >bursts
		exec 3<&-
		expect_match "the status" "$(codec_stretches 0)" '*48000 S16_LE 2 0[26]????02 on'
		coded_exact "$(ac3_stream)" <bursts

		exec 3</dev/vcodec0
		coded_play 0 0 music -r 44100
		exec 3<&-
		expect_match "the status" "$(codec_stretches 0)" '*44100 S16_LE 2 0[04]????00 on'
	done
	coded_play 1 0 "$(ac3_stream)"
	bridge_expect output.xruns=0
	tool_down
	expect_match "the status afterwards" "$(channel_status hw:Codec0)" '0[04]*'
}

coded_with_music() {
	pattern generate -n 9600 >music
	"$@"
}

# One stream has music, bursts, a pause and music again.
coded_within_stream() {
	codec_plug 0 output=hdmi formats=S16_LE raw=1
	tool_up high spdif
	head -c 96000 /dev/zero >pause
	cat music pause "$(ac3_stream)" pause music >sent
	exec 3</dev/vcodec0
	coded_play 0 9600 sent
	codec_played 0 <&3 >played
	codec_played 0 non-audio <played | coded_exact "$(ac3_stream)"
	codec_played 0 audio <played | tr -d '\0' >heard
	cat music music | tr -d '\0' | cmp - heard
	expect_match "the status" "$(codec_stretches 0)" '48000*2 0[04]*; *2 0[26]*; *2 0[04]*'
}

# alsa-lib's digital devices take the channel status as arguments.
coded_named() {
	codec_plug 0 formats=S16_LE raw=1
	cat >asound.conf <<-EOF
		pcm.spdif_card {
			@args [ AES0 AES3 ]
			@args.AES0 { type string default none }
			@args.AES3 { type string default none }
			type file
			slave.pcm "hw:Codec0"
			file { @func concat strings [ "$PWD/status-" \$AES0 "-" \$AES3 ] }
		}
	EOF
	export ALSA_CONFIG_PATH="/usr/share/alsa/alsa.conf:$PWD/asound.conf"
	tool_up high spdif output=spdif_card
	exec 3</dev/vcodec0
	coded_play 1 0 "$(ac3_stream)"
	codec_played 0 <&3 | coded_exact "$(ac3_stream)"
	[ -e status-6-2 ] || fail "the arguments were $(echo status-*)"
}

# coded_analog DEVICE REASON SETUP...: also after a mute, an xrun or a start in mid-burst.
coded_analog() {
	device=$1 reason=$2
	shift 2
	codec_plug 0 formats=S16_LE raw=1 "output=${output-analog}"
	tool_up high "$@"
	exec 3</dev/vcodec0
	coded_play "$device" 19200 "$(ac3_stream)"
	head -c 19200 /dev/zero | cat - "$(ac3_stream)" >sent
	amixer -q -c UAC3Gadget cset 'name=PCM Capture Switch' off
	{ cat sent && while cat "$(ac3_stream)"; do :; done; } |
		pcm_exec aplay "$host_card,$device" &
	player=$!
	usleep 300000
	amixer -q -c UAC3Gadget cset 'name=PCM Capture Switch' on
	usleep 200000
	for pause_us in 41000 47000 53000 59000; do
		wait_for "the bridge to run" bridge_has output.path silenced
		bridge_status bridge.pid
		kill -STOP "$value"
		usleep $pause_us
		kill -CONT "$value"
		usleep 50000
		uac3-gadget bridge >/dev/null 2>&1 3<&- &
		usleep $((pause_us * 4))
	done
	wait_for "the bridge to run" bridge_has output.path silenced
	bridge_status output.reason
	expect_match "the reason" "$value" "*plays IEC 61937*$reason*"
	pcm_stop "$player"
	usleep 200000
	codec_played 0 <&3 >played
	exec 3<&-
	coded_only "what the DAC played" played '\0'

	exec 3</dev/vcodec0
	coded_play 0 19200 music
	codec_played 0 <&3 | coded_exact music
}

# coded_silenced WHAT FILE [OPTION...]: the host plays it with no silence first.
coded_silenced() {
	what=$1
	shift
	exec 3</dev/vcodec0
	coded_play 0 0 "$@"
	codec_played 0 <&3 >played
	exec 3<&-
	coded_only "$what" played '\0'
}

# These controllers lose the packet with the first preamble.
coded_first_packet_lost() {
	codec_plug 0 formats=S16_LE raw=1
	bus_set controller "$1"
	tool_up high dac output_mixer=none
	for stream in ac3 dts; do
		coded_silenced $stream "$(coded_stream $stream)"
	done
	# Music that starts as abruptly loses only that packet.
	repeat 4800 '\1\160\1\160' >music
	exec 3</dev/vcodec0
	coded_play 0 0 music
	expect_between "frames of music" $(($(codec_played 0 <&3 | tr -dc '\160' | wc -c) / 2)) \
		4700 4800
}

# TrueHD and DTS-HD fill eight channels.
coded_high_bit_rate() {
	codec_plug 0 formats=S16_LE raw=1 channels=8
	tool_up high dac output_mixer=none c_chmask=0x63f
	pattern generate -c 8 -n 3839 >payload
	for _ in 1 2 3; do
		printf '\162\370\37\116\26\0\360\357' && cat payload && head -c 8 /dev/zero
	done >sent
	coded_silenced TrueHD sent -c 8
}

# The bridge reads it in one piece, with the zeros that follow.
coded_short_dop() {
	codec_plug 0 formats=S24_3LE raw=1
	tool_up high dac output_mixer=none latency_us=50ms
	{ head -c 105840 /dev/zero && pattern generate -n 800 | dop S24_3LE; } >sent
	coded_silenced DoP sent -f S24_3LE -r 176400
}

coded_mixed() {
	output=spdif
	coded_analog 0 'cannot be mixed' game_chat
}

coded_make_dop() {
	pattern generate -n 17640 | dop S24_3LE >sent
}

# coded_dop CODEC-OUTPUT KEY=VALUE...
coded_dop() {
	codec_plug 0 "output=$1" formats=S24_3LE raw=1 clock_ppm=-300
	shift
	tool_up high dac "$@"
	coded_make_dop
	# Not a step of the mixer, so that PCM would be scaled.
	host_volume Playback 61
	exec 3</dev/vcodec0
	coded_play 0 105840 sent -f S24_3LE -r 176400
	codec_played 0 audio <&3 | coded_exact sent -f S24_3LE
	exec 3<&-

	host_switch Playback off
	while cat sent; do :; done | pcm_exec aplay "$host_card" -f S24_3LE -r 176400 &
	wait_for "the bridge to run" bridge_has output.path scaled
	usleep 50000
	head -c 24000 /dev/vcodec0 | od -An -v -tx1 -w12 | sort -u >frames
	expect_equal "different pairs of frames" "$(wc -l <frames)" 1
	grep -qxE '( 69 69 05){2}( 69 69 fa){2}|( 69 69 fa){2}( 69 69 05){2}' frames ||
		fail "the mute gave $(cat frames)"
}

# It begins at each place in a packet and in a period, so some have only a few frames of it.
coded_dop_refused() {
	codec_plug 0 formats=S24_3LE raw=1
	tool_up high dac
	coded_make_dop
	for _ in $(seq 60); do
		head -c $((1013 * 6)) /dev/zero && head -c $((1200 * 6)) sent
	done >gaps
	exec 3</dev/vcodec0
	coded_play 0 105840 gaps -f S24_3LE -r 176400
	codec_played 0 <&3 >played
	exec 3<&-
	coded_only "what the DAC played" played '\0'
	while cat sent; do :; done | pcm_exec aplay "$host_card" -f S24_3LE -r 176400 &
	wait_for "the bridge to run" bridge_has output.path silenced
	bridge_status output.reason
	expect_match "the reason" "$value" '*plays DoP*add dsd to c_formats'
}

coded_dsd() {
	host_take_dsd
	codec_plug 0 'formats=S32_LE DSD_U32_BE' raw=1
	set -- dac --host windows c_formats=pcm,dsd c_volume_min=-50dB c_volume_res=0.25dB
	tool_up high "$@"
	host_volume Playback 61
	pattern generate -f S32_LE -n 17640 | tr '\151' '\150' >sent
	exec 3</dev/vcodec0
	coded_play 0 0 sent -f DSD_U32_BE -r 88200
	codec_played 0 <&3 | tr -d '\151' | cmp - sent
	exec 3<&-
	expect_equal "what the DAC played" "$(codec_stretches 0)" '88200 DSD_U32_BE 2 analog on'

	host_switch Playback off
	exec 3</dev/vcodec0
	coded_play 0 0 sent -f DSD_U32_BE -r 88200
	codec_played 0 <&3 >played
	exec 3<&-
	coded_only "the mute" played '\151'

	tool_down
	codec_unplug 0
	codec_plug 0 formats=S32_LE
	tool_up high "$@" match_cards=0 c_srate=88200
	exec 3</dev/vcodec0
	coded_play 0 0 sent -f DSD_U32_BE -r 88200
	codec_played 0 <&3 >played
	coded_only "a DAC without DSD" played '\0'
}

# coded_repeat BYTES: as printf takes them.
coded_repeat() {
	for _ in $(seq 600); do
		# shellcheck disable=SC2059 # The format is the audio.
		printf "$1"
	done
}

# coded_words <RECORDING: the different frames, but for silence.
coded_words() {
	od -An -v -tx4 -w8 | grep -v '00000000 00000000' | sort -u | xargs
}

coded_float() {
	codec_plug 0
	tool_up high sound_card c_formats=pcm,float p_formats=pcm,float
	# 0.5 and -1, 2 and -infinity, not a number and 2^-31.
	coded_repeat '\0\0\0\77\0\0\200\277\0\0\0\100\0\0\200\377\0\0\300\177\0\0\0\60' >sent
	exec 3</dev/vcodec0
	coded_play 0 38400 sent -f FLOAT_LE
	expect_equal "the DAC's frames" "$(codec_played 0 <&3 | coded_words)" \
		'00000000 00000001 40000000 80000000 7fffffff 80000000'
	exec 3<&-

	pcm_record "$host_card" recorded -f FLOAT_LE
	recorder=$!
	wait_for "the bridge to run" bridge_has input.path converted
	coded_repeat '\0\0\0\100\0\0\0\200\377\377\377\177\1\0\0\0' >/dev/vcodec0
	usleep 500000
	pcm_stop "$recorder"
	expect_equal "the host's frames" "$(coded_words <recorded)" \
		'3f000000 bf800000 3f800000 30000000'

	tool_down
	codec_unplug 0
	codec_plug 0 formats=FLOAT_LE
	tool_up high dac
	coded_repeat '\0\100\0\200' >sent
	exec 3</dev/vcodec0
	coded_play 0 19200 sent
	expect_equal "a DAC of float" "$(codec_played 0 <&3 | coded_words)" '3f000000 bf800000'
}

# A host that records IEC 61937 gets the input's bursts, and none of its PCM.
coded_input() {
	codec_plug 0 formats=S16_LE raw=1
	tool_up high sound_card match_cards=0 p_formats=pcm,iec61937
	pcm_exec arecord "$host_card,1" -d 3 recorded &
	recorder=$!
	wait_for "the bridge to run" bridge_has input.path silenced
	head -c 9600 /dev/zero | cat music - "$(ac3_stream)" >/dev/vcodec0
	wait $recorder
	coded_exact "$(ac3_stream)" <recorded
}

coded_echo() {
	tool_up high echo c_formats=pcm,float,iec61937 p_formats=pcm,float,iec61937
	pcm_exec arecord "$host_card,1" -d 2 recorded &
	recorder=$!
	usleep 100000
	coded_play 1 19200 "$(ac3_stream)"
	wait $recorder
	coded_exact "$(ac3_stream)" <recorded

	pcm_exec arecord "$host_card,0" -d 1 recorded &
	recorder=$!
	usleep 100000
	pcm_exec aplay "$host_card,1" "$(ac3_stream)" &
	wait_for "the echo to refuse" bridge_has echo.reason \
		'echo: the host plays iec61937 but records pcm'
	wait $recorder $!
	coded_only "bursts as PCM" recorded '\0'

	pcm_exec arecord "$host_card,0" -f FLOAT_LE -d 1 recorded &
	recorder=$!
	coded_repeat '\0\100\0\200' >sent
	usleep 100000
	coded_play 0 19200 sent
	wait $recorder
	expect_equal "PCM as float" "$(coded_words <recorded)" '3f000000 bf800000'
}

# coded_offers KEY VALUE SETUP...
coded_offers() {
	key=$1 wanted=$2
	shift 2
	uac3-gadget up "$@" udc=none >up.log 2>&1 || fail "up $*: $(cat up.log)"
	expect_file "$GADGETS/uac3-gadget/functions/uac3.uac3-gadget/$key" "$wanted"
}

coded_offer() {
	codec_plug 0 'rates=44100 48000 96000' streams=playback
	codec_plug 1 'rates=48000 96000 192000' 'formats=S16_LE DSD_U32_BE' output=spdif
	kinds=c_formats=pcm,float,iec61937,dsd
	coded_offers c_formats pcm,float dac output=hw:Codec0 $kinds
	expect_match warning "$(cat up.log)" '*leaving out iec61937*leaving out dsd*'
	coded_offers c_formats pcm,float,iec61937,dsd dac $kinds
	coded_offers p_formats pcm,dsd sound_card output=hw:Codec0 p_formats=pcm,iec61937,dsd
	for key in c_srate p_srate; do
		coded_offers "$key" 48000,96000 sound_card output=hw:Codec0 shared_clock=1
		coded_offers "$key" 44100 sound_card output=hw:Codec0 shared_clock=1 c_srate=44100
	done
	expect_match warning "$(cat up.log)" '*input: *lacks 44.1 kHz*'
}

test_case digital/spdif 6.12,quick coded_with_music coded_digital spdif
test_case digital/hdmi 6.12 coded_with_music coded_digital hdmi c_sync=adaptive
test_case digital/slow-kernel debug coded_with_music on_slow_kernel coded_digital hdmi
test_case within-stream 6.12 coded_with_music coded_within_stream
test_case named 6.12 coded_named
test_case analog/type-3 6.12 coded_with_music coded_analog 1 S/PDIF spdif match_cards=0
test_case analog/in-pcm 6.12 coded_with_music coded_analog 0 S/PDIF dac output_mixer=none
test_case analog/mixed 6.12 coded_with_music coded_mixed
test_case analog/dwc2 6.12 coded_first_packet_lost dwc2
test_case analog/dwc3 6.12 coded_first_packet_lost dwc3
test_case analog/high-bit-rate 6.12 coded_high_bit_rate
test_case dop/short 6.12 coded_short_dop
test_case dop/listed 6.12 coded_dop analog c_formats=pcm,dsd c_volume_min=-50dB c_volume_res=0.25dB
test_case dop/digital 6.12 coded_dop spdif output_mixer=none
test_case dop/refused 6.12 coded_dop_refused
test_case dsd 6.12 coded_dsd
test_case float 6.12 coded_float
test_case input 6.12 coded_with_music coded_input
test_case echo 6.12 coded_echo
test_case offer 6.12 coded_offer
