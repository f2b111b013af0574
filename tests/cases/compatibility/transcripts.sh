# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=sh
# Descriptors, replies, interrupt messages and ALSA controls stay as they are, to the
# byte. tests/released/transcripts has the digest and line count of each transcript.

DIGESTS=tests/released/transcripts
# Those that are newer than the digests. They come last, so every other keeps its numid.
ADDED_CONTROLS='(Capture|Playback) (Streaming|Channels|Sample Bits|Format)'

# transcript_take SPEED UP-ARGUMENT...
transcript_take() {
	bus_set speed "$1"
	shift
	if ! uac3-gadget up "$@" "udc=${udc:?}" serial=0 >up.log 2>&1; then
		cat up.log >&2
		echo refused
		return
	fi
	for node in "${bus:?}"/gadget*/sound/card*/controlC*; do
		transcript "${usb_device:?}" "/dev/snd/${node##*/}" >whole
		grep -vE "'($ADDED_CONTROLS)':" whole
	done
	tool_down
}

# transcripts_hold LABEL 'PROTOCOLS...' PRESET [KEY=VALUE...]: at every speed.
transcripts_hold() {
	label=$1 protocols=$2 file=$SRC/tests/released/files/$3.conf
	shift 3
	module_drop snd_usb_audio
	bus_port 0
	for protocol in $protocols; do
		# By default, this controller acknowledges a value that the function drops.
		[ "$protocol" = auto ] && stall=auto || stall=always
		for speed in full high super; do
			transcript_take "$speed" "$file" "protocols=$protocol" "late_stall=$stall" \
				"$@" >"$OUT/$label.$protocol.$speed"
		done
	done

	(cd "$OUT" && wc -l "$label".* && sha256sum "$label".*) | awk '
		length($1) < 64 { lines[$2] = $1; next }
		{ print $2, substr($1, 1, 16), lines[$2] }' >"$OUT/digests.$label"
	grep "^$label\\." "$SRC/$DIGESTS" | diff - "$OUT/digests.$label" ||
		fail "the transcripts above differ from $DIGESTS. The new ones are in this" \
			"run's folder. For the old ones, run tests/run.sh transcripts/$label in a" \
			"checkout of: git log -1 --format=%h -- $DIGESTS"
}

# transcripts_case LABEL 'PROTOCOLS...' PRESET [KEY=VALUE...]
transcripts_case() {
	case $1 in
	headset_adapter | dsp_speaker-auto) transcripts_tags=6.12,quick ;;
	*) transcripts_tags=6.12 ;;
	esac
	test_case "$1" "$transcripts_tags,timeout=300" transcripts_hold "$@"
}

EACH='uac1 uac2 badd uac3'
for transcripts_file in "$SRC"/tests/released/files/*.conf; do
	transcripts_preset=${transcripts_file##*/}
	transcripts_preset=${transcripts_preset%.conf}
	transcripts_case "$transcripts_preset" "$EACH" "$transcripts_preset"
done

# Three configurations, which share the values of their controls.
for transcripts_preset in headset headset_adapter desktop_codec dsp_speaker interface \
	line_out microphone_array reference studio_8x8; do
	transcripts_case "$transcripts_preset-auto" auto "$transcripts_preset"
done

transcripts_case channels_and_jacks "$EACH auto" generic c_volume_per_channel=1 \
	p_volume_per_channel=1 c_jack_present=1 p_jack_present=1
transcripts_case no_controls "$EACH auto" headset soft_volume=0 c_mute_present=0 \
	c_volume_present=0 p_mute_present=0 p_volume_present=0
transcripts_case names "$EACH" headset if_ctrl_name=Control clksrc_in_name=ClockIn \
	clksrc_out_name=ClockOut c_it_name=CIt c_it_ch_name=CChannel c_ot_name=COt \
	c_fu_vol_name=CVolume p_it_name=PIt p_it_ch_name=PChannel p_ot_name=POt p_fu_vol_name=PVolume
transcripts_case layouts "$EACH auto" generic c_chmask=0x63f,0x3 c_volume_per_channel=1
