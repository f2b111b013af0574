# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=sh
# Every form of every BADD profile, as snd-usb-audio sees it and bit-exact.

# The host takes these names from the profile, so they show which one it found.
badd_host_controls() {
	case $1 in
	generic)
		[ "$3" = 0 ] || echo Generic In Capture Switch Generic In Capture Volume
		[ "$2" = 0 ] || echo Generic Out Playback Switch Generic Out Playback Volume
		;;
	headphone) echo Headphone Playback Switch Headphone Playback Volume ;;
	speaker) echo Speaker Playback Switch Speaker Playback Volume ;;
	microphone) echo Mic Capture Switch Mic Capture Volume ;;
	speakerphone)
		echo Mic Capture Switch Mic Capture Volume
		echo Speaker Playback Switch Speaker Playback Volume
		;;
	headset*)
		[ "$1" = headset ] || echo Headset - Input Jack Headset - Output Jack
		echo Headset Capture Switch Headset Capture Volume
		echo Headset Playback Switch Headset Playback Volume
		echo Sidetone Mixing Switch Sidetone Mixing Volume
		;;
	esac
}

badd_host_script() {
	# shellcheck disable=SC2046 # Splitting joins the lines.
	echo 'controls host "*@(Switch|Volume|Jack)" =' $(badd_host_controls "$@")
	[ "$2" = 0 ] || echo "info host \"*Playback Volume\" = MIXER rw $2 INTEGER 0 100"
	[ "$3" = 0 ] || echo "info host \"*Capture Volume\" = MIXER rw $3 INTEGER 0 100"
}

# badd_audio SPEED PROFILE OUT-CHANNELS IN-CHANNELS
badd_audio() {
	badd_start "$@"
	run_steps_from badd_host_script "$2" "$3" "$4"
	stream_both S16_LE "$3" "$4" 48000
	stream_both S24_3LE "$3" "$4" 48000
}

# The profile alone is enough to choose the channels.
badd_defaults() {
	gadget_start high uac3 protocols=badd "profile=$1"
	run_steps_from badd_host_script "$@"
}

# badd_form PROFILE OUT-CHANNELS IN-CHANNELS TAGS-AT-FULL-SPEED TAGS-AT-HIGH-SPEED
badd_form() {
	test_case "$1-out$2-in$3-full" "$4" badd_audio full "$1" "$2" "$3"
	test_case "$1-out$2-in$3-high" "$5" badd_audio high "$1" "$2" "$3"
}

badd_form generic 1 0 all all
badd_form generic 2 0 all all
badd_form generic 0 1 all all
badd_form generic 0 2 all all
badd_form generic 1 2 all all
badd_form generic 2 2 6.12,debug all
badd_form headphone 2 0 all 6.12
badd_form speaker 1 0 6.12 all
badd_form speaker 2 0 all all
badd_form microphone 0 1 all 6.12
badd_form microphone 0 2 all all
badd_form headset 1 1 all all
badd_form headset 2 1 6.1 6.12,quick
badd_form headset_adapter 2 1 all 6.12,debug
badd_form speakerphone 1 1 6.12 all

test_case defaults-generic 6.12 badd_defaults generic 2 2
test_case defaults-headphone 6.12 badd_defaults headphone 2 0
test_case defaults-headset 6.12 badd_defaults headset 2 1
test_case defaults-headset_adapter 6.12 badd_defaults headset_adapter 2 1
test_case defaults-speakerphone 6.12 badd_defaults speakerphone 1 1
