# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=sh disable=SC2154 # The library sets the variables.
# Both PCMs end their periods on time and stay in step, however the host stops and starts.

# From a period's end until its program runs, on a processor that is also the host's.
STANDSTILL_WAKE_US=150

# standstill_watch COMMAND...
# A packet that is merely late looks the same as a stop. So a period may wait for it for
# half of what the buffer has to spare, but for no longer than the queue lasts.
standstill_watch() {
	grace=$(((period * (periods - 1) * 1000 / 48 - packet) / 2))
	grace=$((grace < 125 ? 125 : grace > queue ? queue : grace))
	# Meanwhile the position stands still, until that period ends or the stream times out.
	still=$((period * 1000 / 48 + grace))
	still=$((still < queue + 1000 ? still : queue + 1000))
	duplex "$mode" "hw:$board_card" "$period" "$periods" >extremes &
	watcher=$!
	pcm_wait "$board_card" c
	"$@"
	sleep 0.03
	what=$*
	what=${what#standstill_}
	if ! { kill "$watcher" && wait "$watcher"; }; then
		wrong="$wrong; $what: a PCM stopped"
		return
	fi

	read -r _ late _ early _ apart <extremes
	note "$what: late $late us, early $early us, apart $apart us; grace $grace us"
	[ "$late" -le $((grace + STANDSTILL_WAKE_US)) ] || wrong="$wrong; $what: late"
	# The origin is known to a frame.
	[ "$early" -le $((packet + 21)) ] || wrong="$wrong; $what: early"
	[ "$apart" -le $((still + packet + STANDSTILL_WAKE_US)) ] || wrong="$wrong; $what: apart"
}

standstill_steady() {
	sleep 0.03
}

standstill_settings() {
	visits "hw:$host_card" "/proc/asound/card$board_card/status" 6 "$period$periods"
}

# standstill_gaps out|in...: packets cease without a word, and come again.
standstill_gaps() {
	for ms in 1 3 9 30 70; do
		[ $((ms * 1000)) -le "$longest_us" ] || break
		for side; do
			echo "dropped $((ms * 1000 / packet))" >"$bus/fault_$side"
		done
		usleep $((ms * 1000 + 15300))
		for side; do
			wait_for "the end of the gap" has_line "$bus/fault_$side" 'none 0'
		done
	done
}

standstill_streaming() {
	wait_for "the capture stream" board_has capture.host streaming
	wait_for "the playback stream" board_has playback.host streaming
}

standstill_suspends() {
	for us in 7300 60000; do
		[ $us -le "$longest_us" ] || break
		bus_set asleep 1
		usleep $us
		expect_status capture.host=suspended playback.host=suspended
		bus_set asleep 0
		standstill_streaming
	done
}

standstill_replug() {
	bus_set plugged 0
	host_wait_gone
	bus_set plugged 1
	host_wait
	visits "hw:$host_card" "/proc/asound/card$board_card/status" 2 1
}

# standstill CONTROLLER PERIOD PERIODS PACKET-US [free]
standstill() {
	period=$2 periods=$3 packet=$4 mode=${5-periods} wrong=
	case $packet in
	1000) bint=4 queue=4000 ;;
	125) bint=1 queue=4900 ;;
	esac
	# After a pause a real controller's driver fails up to 24 ms of requests in one go.
	# And dwc3 takes 3 ms at an unplug. Only a longer period hides those.
	longest_us=1000000 replug=yes
	[ "$1" = plain ] || longest_us=$(((period < 1024 ? 10 : 70) * packet))
	[ "$1" != dwc3 ] || [ "$period" -ge 1024 ] || replug=
	host_allow_loss_of_device
	bus_set controller "$1"
	gadget_start high uac3 protocols=uac2 "c_hs_bint=$bint" "p_hs_bint=$bint"

	standstill_watch standstill_settings
	pcm_play "$host_card" /dev/zero
	player=$!
	standstill_watch standstill_gaps out
	pcm_stop "$player"
	pcm_record "$host_card" /dev/null 2>/dev/null
	standstill_watch standstill_gaps in
	pcm_play "$host_card" /dev/zero 2>/dev/null
	standstill_streaming
	standstill_watch standstill_steady
	standstill_watch standstill_gaps out in
	standstill_streaming
	[ "$longest_us" -lt 7300 ] || standstill_watch standstill_suspends
	[ -z "$replug" ] || standstill_watch standstill_replug
	[ -z "$wrong" ] || fail "beyond the limit$wrong"
}

# standstill_duplex CONTROLLER PERIOD PACKET-US [QUEUE-US]: all four PCMs run.
standstill_duplex() {
	packet=$3 queue=${4-4000} bint=$(($3 == 1000 ? 4 : 1))
	bus_set controller "$1"
	gadget_start high uac3 protocols=uac2 "c_hs_bint=$bint" "p_hs_bint=$bint" "queue_us=$queue"
	pcm_play "$host_card" /dev/zero
	# A blocking read would time out.
	pcm_record "$host_card" /dev/null --nonblock
	standstill_streaming
	duplex periods "hw:$board_card" "$2" 2 >/dev/null &
	watcher=$!
	pcm_wait "$board_card" c
}

standstill_still_running() {
	{ kill "$watcher" && wait "$watcher"; } || fail "a PCM stopped"
	expect_status capture.host=streaming playback.host=streaming
}

# standstill_lost WHAT PACKETS MOST-US
standstill_lost() {
	note "lost $1: $(($2 * packet)) us"
	expect_between "microseconds lost $1" $(($2 * packet)) 0 "$3"
}

# standstill_sleep CONTROLLER PERIOD PACKET-US MOST-US
# To fail a request for each interval of the sleep would take longer than the buffer lasts.
standstill_sleep() {
	standstill_duplex "$1" "$2" "$3"
	# The worst for dwc2, which counts from the frame where it stopped up to the present one.
	bus_wait_frame 20
	bus_set asleep 1
	sleep 4
	read -r in_before out_before <"$bus/lost_packets"
	bus_set asleep 0
	sleep 0.3
	read -r in_after out_after <"$bus/lost_packets"

	standstill_still_running
	standstill_lost "on OUT" $((out_after - out_before)) "$4"
	standstill_lost "on IN" $((in_after - in_before)) "$4"
}

# standstill_pause in|out MS MOST-US
standstill_pause() {
	counter=capture.missed most=$3
	[ "$1" = out ] || counter=playback.missed
	# A queue that has filled with silence goes first.
	[ "$1" = out ] || [ $(($2 * 1000)) -lt "$queue" ] || most=$((most + queue))
	board_status "$counter"
	before=$value dropped=$(($2 * 1000 / packet))
	echo "dropped $dropped" >"$bus/fault_$1"
	usleep $(($2 * 1000 + 60000))
	board_status "$counter"
	standstill_lost "after $2 ms without $1" $((value - before - dropped)) "$most"
}

# standstill_pauses CONTROLLER PERIOD PACKET-US [QUEUE-US]
# The same without a suspend. The short pauses end around the moment of the restart.
standstill_pauses() {
	standstill_duplex "$@"
	for side in out in; do
		# The short ones all fit in before the frame counter wraps.
		bus_wait_frame 0
		for ms in 23 24 25 26 27 29 33 34 37 45 4000; do
			# A pause shorter than the queue needs no restart.
			standstill_pause $side $ms $((4000 + (ms * 1000 < queue ? 0 : queue)))
		done
	done
	standstill_still_running
}

# Once dwc3 has had a token without a request, it starts the next transfer from the last
# frame that it saw. After a pause of 6.2 to 8.1 s it takes that to be 2 s ahead.
standstill_second_pause() {
	standstill_duplex dwc3 4096 1000
	for side in out in; do
		occupy 45 "$bus/fault_$side" 'dropped 40'
		sleep 0.1
		standstill_pause $side 7000 24000
	done
	standstill_still_running
}

# standstill_pauses_at_wrap PERIOD PACKET-US: the wrap comes so many ms before the pause ends.
standstill_pauses_at_wrap() {
	standstill_duplex dwc2 "$@"
	for side in out in; do
		for ms in 9 20 33; do
			for before in 0 3 7; do
				bus_wait_frame $((2048 - ms + before))
				standstill_pause $side $ms 8000
			done
		done
	done
	standstill_still_running
}

for controller in plain dwc2 dwc3; do
	for packet in 1000 125; do
		for period in 64 128 1024; do
			for periods in 2 3; do
				name=$controller-${period}x$periods-${packet}us
				case $name in
				plain-64x2-1000us | plain-1024x3-1000us | plain-128x2-125us) tags=6.12 ;;
				plain-* | *-64x2-* | *-1024x2-1000us) tags=all ;;
				*) continue ;;
				esac
				test_case "$name" "$tags" standstill $controller $period $periods $packet
			done
		done
	done
done
test_case plain-64x2-free-running all standstill plain 64 2 1000 free
test_case plain-128x3-free-running all standstill plain 128 3 1000 free
test_case dwc2-sleep-1000us all standstill_sleep dwc2 128 1000 8000
test_case dwc2-sleep-125us 6.12 standstill_sleep dwc2 1024 125 12000
test_case dwc2-ddma-sleep-1000us all standstill_sleep dwc2-ddma 128 1000 8000
test_case dwc2-ddma-sleep-125us all standstill_sleep dwc2-ddma 512 125 8000
test_case dwc3-sleep-1000us 6.12 standstill_sleep dwc3 128 1000 8000
test_case dwc3-sleep-125us all standstill_sleep dwc3 512 125 8000
test_case dwc2-pauses-1000us all standstill_pauses dwc2 128 1000
test_case dwc2-pauses-125us all standstill_pauses dwc2 512 125
test_case dwc2-pauses-at-wrap all standstill_pauses_at_wrap 128 1000
test_case dwc2-pauses-at-wrap-125us all standstill_pauses_at_wrap 512 125
test_case dwc3-pauses-twice all,timeout=60 standstill_second_pause
test_case dwc3-pauses-1000us all standstill_pauses dwc3 128 1000
test_case dwc3-pauses-125us all standstill_pauses dwc3 512 125
# With shorter periods, one would have to end before the queue has run out.
test_case dwc2-pauses-deep-queue all standstill_pauses dwc2 4096 1000 32000
test_case dwc3-pauses-deep-queue 6.12 standstill_pauses dwc3 4096 1000 32000
