# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=sh disable=SC2034 # The cases use what these functions set.
# The virtual DAC and ADC. Codec N is the card "CodecN", and its files are in $CODECS.N.

CODECS=/sys/devices/platform/uac3-vcodec

# codec_set N FILE VALUE
codec_set() {
	module_load uac3_vcodec
	echo "$3" >"$CODECS.$1/$2" || fail "codec $1 refused $2=$3"
}

# codec_plug N [FILE=VALUE...]: sets $codec_card to the card's number.
codec_plug() {
	_codec=$1
	shift
	for _codec_pair in "$@" plugged=1; do
		codec_set "$_codec" "${_codec_pair%%=*}" "${_codec_pair#*=}"
	done
	for codec_card in "$CODECS.$_codec"/sound/card*; do
		codec_card=${codec_card##*card}
	done
}

codec_unplug() {
	codec_set "$1" plugged 0
}

# codec_events N: the log without its times, in one line with "; " between events.
codec_events() {
	awk '{ sub(/^[^ ]* /, ""); printf "%s%s", (NR > 1 ? "; " : ""), $0 }' "$CODECS.$1/log"
}

# codec_stretches N: the rate, format, channels, channel status and switch of each stretch
# of the recording, in one line with "; " between stretches.
codec_stretches() {
	awk '{ sub(/^[^ ]* [^ ]* /, ""); printf "%s%s", (NR > 1 ? "; " : ""), $0 }' \
		"$CODECS.$1/stretches"
}

# codec_played N [KIND] <RECORDING: prints what /dev/vcodecN has given so far, without waiting
# for more. RECORDING is that file, unread, or a copy. KIND keeps only some stretches:
#   audio      those that a listener hears as samples: analog, or with the non-audio bit clear
#   non-audio  those with that bit set
codec_played() {
	_codec_stretches=$(cat "$CODECS.$1/stretches") || fail "codec $1 has too many stretches"
	for _codec_stretch in $(echo "$_codec_stretches" | awk 'NF { print $2 ":" $6 }'); do
		case $_codec_stretch in
		*:?[2367abef]??????) _codec_kind=non-audio ;;
		*) _codec_kind=audio ;;
		esac
		_codec_to=
		[ "${2:-$_codec_kind}" = $_codec_kind ] || _codec_to=of=/dev/null
		dd bs="${_codec_stretch%:*}" count=1 iflag=fullblock status=none $_codec_to
	done
}

# codec_delay_start out|in N SAMPLE-BYTES: times the next edges on the bus and at codec N.
codec_delay_start() {
	echo "$3" >"${bus:?}/edges_$1"
	codec_set "$2" "edges_$1" 1
}

# codec_delay_end out|in N: once all that `pulses` makes has passed both. Sets $delay_us,
# which is the mean, $delay_min_us and $delay_max_us. False if pulses are missing.
codec_delay_end() {
	_codec_delays=$(awk -v direction="$1" '
		FILENAME == ARGV[1] { bus[++sent] = $1; next }
		{
			delay = ($1 - bus[++seen]) / (direction == "out" ? 1000 : -1000)
			sum += delay
			if (seen == 1 || delay < least)
				least = delay
			if (seen == 1 || delay > most)
				most = delay
		}
		END {
			if (sent == 32 && seen == 32)
				printf "%.0f %.0f %.0f", sum / seen, least, most
		}' "$bus/edges_$1" "$CODECS.$2/edges_$1")
	echo 0 >"$bus/edges_$1"
	codec_set "$2" "edges_$1" 0
	read -r delay_us delay_min_us delay_max_us <<-EOF
		$_codec_delays
	EOF
	[ -n "$delay_us" ]
}

# codec_delay out|in [OPTION=VALUE...]
#
# Runs a stream on the host's card, and measures the time between a sample's packet on the
# bus and that sample at the converter, as codec_delay_end does. Whatever joins the gadget to
# the codec has to be running, and must not turn the samples down. The options:
#   codec                   default 0
#   format, channels, rate  the host's; default S32_LE, 2 and 48000
#   settle_ms, tail_ms      the silence before and after the pulses; default 1000 and 200
codec_delay() {
	_delay_direction=$1 _delay_codec=0 _delay_format=S32_LE _delay_channels=2 _delay_rate=48000
	_delay_settle_ms=1000 _delay_tail_ms=200
	shift
	for _delay_option; do
		case $_delay_option in
		codec=* | format=* | channels=* | rate=* | settle_ms=* | tail_ms=*)
			eval "_delay_${_delay_option%%=*}=\${_delay_option#*=}"
			;;
		*) fail "codec_delay: unknown option $_delay_option" ;;
		esac
	done
	_audio_width "$_delay_format"
	set -- -q --fatal-errors -t raw -D "hw:${host_card:?},0" -f "$_delay_format" \
		-c "$_delay_channels" -r "$_delay_rate" --period-time=20000 --buffer-time=200000

	codec_delay_start "$_delay_direction" "$_delay_codec" $((${bits:?} / 8))
	if [ "$_delay_direction" = out ]; then
		pulses $((bits / 8)) "$_delay_channels" "$_delay_rate" "$_delay_settle_ms" \
			"$_delay_tail_ms" | aplay "$@" || fail "the host could not play"
	else
		arecord "$@" -s $((_delay_rate * (_delay_settle_ms + 400 + _delay_tail_ms) / 1000)) \
			/dev/null &
		usleep $((_delay_settle_ms * 1000))
		_delay_adc=/proc/asound/Codec$_delay_codec/pcm0c/sub0/hw_params
		has_line "$_delay_adc" 'rate: *' || fail "nothing records from the ADC"
		# shellcheck disable=SC2046 # The ADC's channels and rate.
		pulses 4 $(awk '/^(channels|rate):/ { print $2 }' "$_delay_adc") 0 0 \
			>"/dev/vcodec$_delay_codec"
		wait $! || fail "the host could not record"
	fi
	codec_delay_end "$_delay_direction" "$_delay_codec" || fail "not every pulse arrived"
}

# Also removes what uac3-gadget keeps for a bridge.
codec_cleanup() {
	for _codec_file in "$CODECS".*/reset; do
		[ ! -e "$_codec_file" ] || echo 1 >"$_codec_file"
	done
	for _codec_file in /sys/devices/platform/uac3-vbus.*/edges_*; do
		[ ! -e "$_codec_file" ] || echo 0 >"$_codec_file"
	done
	for _codec_file in /run/uac3-gadget /var/lib/uac3-gadget; do
		[ ! -e "$_codec_file" ] || rm -r "$_codec_file"
	done
}
