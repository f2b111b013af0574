# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=sh
# Lists of formats, what each speed makes of them, and channel maps.

SIXTEEN_RATES=8000,11025,16000,22050,24000,32000,44100,48000,64000,88200,96000,176400,192000
SIXTEEN_RATES=$SIXTEEN_RATES,352800,384000,768000

# formats_start SPEED PROTOCOL ATTRIBUTE=VALUE...: each attribute for both directions.
formats_start() {
	gadget_create
	function_create uac3 "protocols=$2"
	speed=$1
	shift 2
	for pair; do
		function_set "c_$pair" "p_$pair"
	done
	function_link
	gadget_bind "$speed"
}

# formats_expect "FIELD..." EXPECTED: in both directions.
formats_expect() {
	for side in Playback Capture; do
		expect_equal "$side: $1" "$(host_formats "$side" "$1")" "$2"
	done
}

formats_each_setting() {
	formats_start high "$1" chmask=3,7 channels=5 ssize=2,3 srate=44100,48000
	formats_expect 'Format Channels' \
		'S16_LE 2; S24_3LE 2; S16_LE 3; S24_3LE 3; S16_LE 5; S24_3LE 5'
	for channels in 2 3 5; do
		stream_both S16_LE $channels $channels 44100 ms=40 board_channels=5
		stream_both S24_3LE $channels $channels 48000 ms=40 board_channels=5
	done
	host_expect_no_complaint
}

formats_each_size() {
	formats_start full uac3 ssize=1,2,3,4
	formats_expect 'Format Bits' 'U8 8; S16_LE 16; S24_3LE 24; S32_LE 32'
	for format in U8 S16_LE S24_3LE S32_LE; do
		stream_both $format 2 2 48000 ms=40 board_format=S32_LE
	done
}

# formats_rates SPEED PROTOCOL CHANNELS RATES
formats_rates() {
	formats_start "$1" "$2" "channels=$3" ssize=3 "srate=$4"
	rates=$(echo "$4" | tr , ' ')
	formats_expect Rates "$rates"
	for rate in $rates; do
		stream_both_timed S24_3LE "$3" "$3" "$rate" ms=200
	done
	host_expect_no_complaint
}

# formats_wide PROTOCOL CHANNELS RATE PACKET
formats_wide() {
	formats_start high "$1" "channels=$2" ssize=3 "srate=$3"
	echo layout | run_steps >layout
	for direction in out in; do
		has_line layout "endpoint $direction attributes 05 size $4 interval 1" ||
			fail "expected packets of $4: $(grep ^endpoint layout)"
	done
	stream_both_timed S24_3LE "$2" "$2" "$3"
	host_expect_no_complaint
}

# The check of time must be able to fail: a pitch of -3 % is bit-exact, but slow.
formats_slow_is_noticed() {
	formats_start high uac2
	echo 'set board "Playback Pitch 1000000" 970000' | run_steps
	stream_timed in S16_LE 2 48000 2>complaint &
	! wait $! || fail "a slow stream passed"
	has_line complaint "*expected '47520..48480', saw '46[4-7]??'" || fail "$(cat complaint)"
}

# formats_packets SPEED "SIZE interval N;..." ATTRIBUTE...: of each setting of a microphone.
formats_packets() {
	speed=$1 expected=$2
	shift 2
	gadget_start "$speed" uac3 protocols=uac2 c_chmask=0 "$@"
	echo layout | run_steps >layout
	seen=$(sed -n 's/^endpoint in attributes 05 size //p' layout | tr '\n' ';')
	expect_equal packets "$seen" "$expected;"
}

# The controller's endpoints hold 512 bytes, so neither 1024 nor high bandwidth is on offer.
formats_small_controller() {
	bus_set max_packet 512
	formats_packets high '392 interval 4;400 interval 3;416 interval 2' \
		p_channels=4,8,16
	stream_timed in S16_LE 16 48000
}

# One SuperSpeed controller on three kinds of port. High speed carries the most.
formats_by_speed() {
	formats_start super "$1" channels=2,8,16 ssize=3 srate=48000,192000
	formats_expect 'Channels Rates' '2 48000 192000; 8 48000 192000'
	gadget_unbind
	gadget_bind high super
	formats_expect 'Channels Rates' '2 48000 192000; 8 48000 192000; 16 48000 192000'
	gadget_unbind
	gadget_bind full super
	formats_expect 'Channels Rates' '2 48000'
	stream_both_timed S24_3LE 2 2 48000 board_channels=16
}

# In Audio 1.0 each setting has rates of its own.
formats_rates_per_setting() {
	formats_start full uac1 channels=2,6 srate=48000,96000
	formats_expect 'Channels Rates' '2 48000 96000; 6 48000'
	stream_both S16_LE 2 2 96000 ms=40 board_channels=6
	stream_both S16_LE 6 6 48000 ms=40
}

# formats_limit SPEED BYTES RATE CHANNELS: the most that fit, from the manual's table.
formats_limit() {
	gadget_create
	function_create uac3 c_chmask=0 "p_ssize=$2" "p_srate=$3" "p_channels=$4,$(($4 + 1))"
	function_link
	gadget_bind "$1" super
	expect_equal channels "$(host_formats Capture Channels)" "$4"
}

# Only high speed carries this format, so the other speeds offer plain stereo.
formats_stand_in() {
	formats_start super uac3 channels=32 ssize=3 srate=192000
	formats_expect 'Format Channels Rates' 'S16_LE 2 48000'
	stream_both S16_LE 2 2 48000 ms=50 board_channels=32
}

# formats_refused SPEED "ATTRIBUTE=VALUE..." WORD...
formats_refused() {
	gadget_create
	bus_set speed "$1"
	# shellcheck disable=SC2086 # A list of attributes.
	function_create uac3 $2
	function_link
	shift 2
	expect_bind_refused "$@"
}

formats_board_map() {
	amixer -c "${board_card:?}" cget "iface=PCM,name=$1 Channel Map" |
		sed -n 's/.*chmap-fixed=//p' | tr , ' '
}

# formats_map MASK MAP: the same on both sides, in each protocol that has positions.
formats_map() {
	gadget_start_links high 3 protocols=uac1,uac2,uac3 "c_chmask=$1" "p_chmask=$1"
	for side in Playback Capture; do
		expect_equal "the board's $side" "$(formats_board_map $side)" "$2"
	done
	formats_expect Map "$2"
	host_configure 2
	formats_expect Map "$2"
	# In Audio 1.0 Linux reads the positions for playback only, and guesses the others.
	host_configure 1
	expect_equal "Playback: Map" "$(host_formats Playback Map)" "$2"
}

# Quad in a 5.1 PCM: the back pair goes to channels 5 and 6, past a silent centre and LFE.
formats_map_within() {
	formats_start high uac3 chmask=0x3f,0x33
	formats_expect Map 'FL FR FC LFE RL RR; FL FR RL RR'
	printf 'AaBbCcDd%.0s' $(seq 4800) >quad
	arecord -q -t raw -f S16_LE -c 6 -r 48000 -D "hw:$board_card" -d 1 heard &
	wait_for "the recording" \
		has_line "/proc/asound/card$board_card/pcm0c/sub0/status" '*RUNNING'
	aplay -q -t raw -f S16_LE -c 4 -r 48000 -D "hw:${host_card:?}" quad
	wait $!
	expect_equal "frames with the back pair in place" \
		"$(tr '\0' . <heard | grep -o 'AaBb\.\.\.\.CcDd' | wc -l)" 4800
}

test_case each-setting-uac1 6.12 formats_each_setting uac1
test_case each-setting-uac2 6.12,quick formats_each_setting uac2
test_case each-setting-uac3 6.1,6.12 formats_each_setting uac3
test_case each-size 6.12,debug formats_each_size
test_case sixteen-rates all formats_rates high uac3 2 $SIXTEEN_RATES
test_case 44100-family-uac1 6.12 formats_rates full uac1 3 11025,44100,88200
test_case 44100-family-uac2 6.1,6.12 formats_rates super uac2 7 44100,176400,352800
test_case 32-channels-192000 6.12 formats_wide uac3 32 192000 '800 times 3'
test_case 64-channels-96000 6.12 formats_wide uac3 64 96000 '832 times 3'
test_case 64-channels-96000-uac2 all formats_wide uac2 64 96000 '832 times 3'
test_case 33-channels-96000 6.12 formats_wide uac2 33 96000 '644 times 2'
test_case slow-is-noticed 6.12 formats_slow_is_noticed

test_case longest-interval 6.12 formats_packets high \
	'980 interval 4;550 interval 3;546 interval 2;560 interval 1;896 times 2 interval 1' \
	p_channels=10,11,21,40,128
test_case written-interval 6.12 formats_packets super '52 interval 2' p_hs_bint=2
test_case max_packet 6.12 formats_packets high '400 interval 3' p_channels=8 max_packet=783
test_case small-controller 6.12 formats_small_controller
test_case by-speed 6.12 formats_by_speed uac3
test_case rates-per-setting 6.12 formats_rates_per_setting
test_case limit-full 6.12 formats_limit full 2 48000 10
test_case limit-super 6.12 formats_limit super 3 192000 13
test_case stand-in 6.12 formats_stand_in
test_case refused-at-full-speed 6.12 formats_refused full 'c_chmask=0xff c_ssize=3' \
	c_chmask 1176 1023
test_case refused-above-3072 6.12 formats_refused high 'p_channels=64 p_ssize=4 p_srate=96000' \
	p_channels 3328 3072
test_case refused-quad-in-uac1 6.12 formats_refused high 'protocols=uac1 c_chmask=0x3f,0x33' \
	c_chmask 0x33 widest
test_case refused-by-max_packet 6.12 formats_refused high \
	'p_channels=32 p_ssize=3 p_srate=192000 max_packet=1024' 2400 1024 max_packet
test_case refused-uac1-interval 6.12 formats_refused high \
	'protocols=uac1 p_chmask=0xff p_ssize=3' 1176 1024 p_hs_bint

test_case map-stereo 6.12 formats_map 3 'FL FR'
test_case map-quad 6.12 formats_map 0x33 'FL FR RL RR'
test_case map-5.1-back 6.12 formats_map 0x3f 'FL FR FC LFE RL RR'
test_case map-5.1-side 6.1,6.12 formats_map 0x60f 'FL FR FC LFE SL SR'
test_case map-7.1 6.12 formats_map 0x63f 'FL FR FC LFE RL RR SL SR'
test_case map-within-a-wider-pcm 6.12 formats_map_within
