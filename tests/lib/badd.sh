# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=sh
# What the BADD specification says each profile is made of.

# badd_start SPEED PROFILE OUT-CHANNELS IN-CHANNELS [ATTRIBUTE=VALUE...]
# Also describes the profile in $badd_out, $badd_in, $badd_subclass,
# $badd_sidetone and $badd_jacks, the last two as true or false.
# shellcheck disable=SC2034 # The cases read them.
badd_start() {
	_badd_speed=$1 badd_profile=$2 badd_out=$3 badd_in=$4
	badd_sidetone=false badd_jacks=false
	shift 4
	case $badd_profile in
	generic) badd_subclass=20 ;;
	headphone) badd_subclass=21 ;;
	speaker) badd_subclass=22 ;;
	microphone) badd_subclass=23 ;;
	headset) badd_subclass=24 badd_sidetone=true ;;
	headset_adapter) badd_subclass=25 badd_sidetone=true badd_jacks=true ;;
	speakerphone) badd_subclass=26 ;;
	*) fail "unknown profile $badd_profile" ;;
	esac
	gadget_start "$_badd_speed" uac3 protocols=badd late_stall=always "profile=$badd_profile" \
		c_chmask=$(((1 << badd_out) - 1)) p_chmask=$(((1 << badd_in) - 1)) "$@"
}
