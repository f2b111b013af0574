# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=sh disable=SC2154,SC2086 # The library sets the variables; none has spaces.
# The guest's part of the benchmark, as cases that leave "KEY VALUE" lines in $OUT.

# shellcheck source=tests/bench/record.sh
. "$SRC/tests/bench/record.sh"

# bench_format NAME: the period is the longest that f_uac2 allows, where that runs.
# The meter runs for $ms, which is a whole number of capture's periods and buffers.
bench_format() {
	format=S16_LE ssize=2 channels=2 rate=48000 period=1024 periods=4 ms=1280 bint='' queue=''
	case $1 in
	stereo) ;;
	stereo-125us) bint=1 ;;
	stereo-1ms) bint=4 ;;
	stereo-128) period=128 ms=320 ;;
	8ch) format=S32_LE ssize=4 channels=8 rate=192000 period=128 periods=16 ms=320 ;;
	8ch-2-requests) bench_format 8ch && queue=2 ;;
	8ch-20ms) bench_format 8ch-4 ;;
	8ch-*) bench_format 8ch && ssize=${1#8ch-} period=3840 periods=4 ;;
	1024) bench_format 8ch && rate=248000 ;;
	widest) bench_format 8ch-3 && channels=32 rate=248000 period=4960 ;;
	esac
	[ "$ssize" != 2 ] || format=S16_LE
	[ "$ssize" != 3 ] || format=S24_3LE
	board_format=$format
}

# bench_start uac2|uac3 [ATTRIBUTE=VALUE...]: in the format chosen last.
bench_start() {
	type=$1
	shift
	set -- "$@" c_srate=$rate p_srate=$rate "c_ssize=$ssize" "p_ssize=$ssize"
	if [ $channels -le 8 ]; then
		set -- "$@" c_chmask=$(((1 << channels) - 1)) p_chmask=$(((1 << channels) - 1))
	else
		set -- "$@" c_channels=$channels p_channels=$channels
	fi
	[ -z "$bint" ] || set -- "$@" c_hs_bint=$bint p_hs_bint=$bint
	[ -z "$queue" ] || set -- "$@" req_number=$queue
	[ "$type" != uac2 ] || [ $channels = 2 ] || expect_log 'FS (Playback|Capture): Req. wMax'
	gadget_start high "$type" "$@"
}

# bench_host out|in, bench_board out|in: start that side's program, and leave it in $!.
bench_host() {
	set -- "$1" -f $format -c $channels -r $rate
	if [ "$1" = out ]; then
		shift && pcm_play "$host_card" /dev/zero "$@"
	else
		shift && pcm_record "$host_card" /dev/null "$@"
	fi
}

bench_board() {
	direction=$1
	set -- -q --fatal-errors -t raw -D "hw:$board_card" -f "$board_format" -c $channels -r $rate \
		--period-size=$period --buffer-size=$((period * periods))
	if [ "$direction" = out ]; then
		arecord "$@" /dev/null &
		pcm_wait "$board_card" c
	else
		aplay "$@" /dev/zero &
		pcm_wait "$board_card" p
	fi
}

# bench_meter: sets a variable for each line of the bus's cost file, and $total.
bench_meter() {
	modules=usb_f_$type total=0
	[ "$type" = uac3 ] || modules="$modules u_audio"
	read -r lost_before <"$bus/lost_packets"
	echo "$ms $modules" >"$bus/cost"
	expect_file "$bus/lost_packets" "$lost_before"
	cat "$bus/cost" >cost
	while read -r name value; do
		eval "$name=$value"
		case $name in cycles_*) total=$((total + value)) ;; esac
	done <cost
}

# bench_expect_packets out|in: sets $interval, in microseconds, and $requests.
bench_expect_packets() {
	side=Playback requests=$requests_out
	[ "$1" = out ] || side=Capture requests=$requests_in
	interval=$(host_formats $side Interval)
	interval=${interval%% *}
	expect_between "$1 requests in $us us" "$requests" $((us / interval - 16)) \
		$((us / interval + 16))
}

# bench_duplex CONTROLLER FORMAT TYPE KEY: from a bind of its own. Leaves $total per second.
bench_duplex() {
	bus_set controller "$1"
	bench_format "$2"
	bench_start "$3"
	# dwc2 can lose packets when the frame counter wraps, so all happens between two wraps.
	bus_wait_frame 0
	programs=
	for way in out in; do
		bench_host $way
		programs="$programs $!"
		# Waking two programs at once costs less. So their periods differ a little, and
		# end together as often in every run.
		[ $way = out ] || period=$((period - period / 128))
		bench_board $way
		programs="$programs $!"
	done
	sleep 0.1
	bench_meter
	pcm_stop $programs

	total=$((total * 1000000 / us))
	record "all/$4" $total
	for way in out in; do
		bench_expect_packets $way
		record "interval_$way/$4" "$interval"
	done
	while read -r name value; do
		case $name in
		us | per_*) ;;
		*) record "$name/$4" $(((value * 1000000 + us / 2) / us)) ;;
		esac
	done <cost
	gadget_remove
}

# bench_all CONTROLLER FORMAT TYPE
bench_all() {
	bench_duplex "$@" "$1/$2/$3"
}

# bench_reference CONTROLLER FORMAT: a ratio means something only if f_uac2's to itself is 1.
bench_reference() {
	bench_all "$@" uac2
	first=$total
	bench_duplex "$@" uac2 "$1/$2/again"
	expect_between "f_uac2's instructions after another bind" $total \
		$((first - first / 100)) $((first + first / 100))
}

# bench_packet KEY: what a packet from the host costs.
bench_packet() {
	ms=60
	bench_meter
	bench_expect_packets out
	record "request/$1" $(((cycles_out + requests / 2) / requests))
}

# bench_samples NAME WIRE-SIZE BOARD-FORMAT [LEVEL OTHER-LEVEL]: 0 to 40 are -20 to 20 dB.
bench_samples() {
	bench_format "8ch-$2"
	board_format=$3 bint=1
	bench_start uac3 protocols=uac2 soft_volume=$(($# > 3)) c_volume_min=-5120 \
		c_volume_max=5120 c_volume_per_channel=1
	[ $# = 3 ] || echo "set host \"*Playback Volume\" $4 $5 $4 $5 $4 $5 $4 $5" | run_steps
	bench_host out
	host=$!
	bench_board out
	bench_packet "samples/$1"
	pcm_stop $! "$host"
}

# What the stream costs when its samples go nowhere.
bench_no_samples() {
	bench_format 8ch-4
	bint=1
	bench_start uac3 protocols=uac2
	bench_host out
	bench_packet samples/none
}

# The longest delay of every interrupt at which no packet finds the queue empty.
bench_delay() {
	bus_set controller dwc3
	bench_format "$1"
	bench_start "$2"
	for way in out in; do
		bench_host $way
		host=$!
		bench_board $way
		board=$! delay=0 lost=0
		while [ $lost = 0 ]; do
			read -r in_before out_before <"$bus/lost_packets"
			bus_set irq_delay_us $((delay += 125))
			sleep 0.045
			read -r in_after out_after <"$bus/lost_packets"
			lost=$((in_after - in_before))
			[ $way = in ] || lost=$((out_after - out_before))
		done
		record "delay/$1/$way/$2" $((delay - 125))
		bus_set irq_delay_us 0
		kill "$board" "$host" 2>/dev/null || true
		wait
	done
}

bench_width() {
	bench_format "$1"
	bench_start "$2"
	stream_timed out $format $channels $rate ms=300 idle=stall
	stream_timed in $format $channels $rate ms=300 idle=stall
	host_lsusb
	record "width/$2" "$(awk '$1 == "wMaxPacketSize" && $3 * $4 > most { most = $3 * $4 }
		END { print most }' decoded)"
}

bench_idle() {
	bench_format stereo
	bench_start "$1"
	bench_meter
	record "all/idle/$1" $((total * 1000000 / us))
}

# bench_memory KEY TYPE [ATTRIBUTE=VALUE...]: what mkdir, link and bind kmalloc and keep,
# less the buffer of ep0, which a gadget has whatever its functions.
bench_memory() {
	key=$1
	shift
	module_load "usb_f_$1"
	gadget_create 0
	links=1
	[ "$key" != 3-links/uac3 ] || links=3
	bus_set plugged 0
	sleep 1
	trace_start kmem:kmalloc kmem:kfree
	echo 0 >"${TRACE%/*}/options/hash-ptr"
	function_create "$@"
	function_link_all $links
	echo "$udc" >"$gadget/UDC"
	sleep 1
	trace_stop
	record "memory/$key" "$(awk '
		/=composite_dev_prepare/ { next }
		match($0, /ptr=[^ ]*/) { address = substr($0, RSTART, RLENGTH) }
		/ kfree: / { delete held[address] }
		match($0, /bytes_alloc=[0-9]*/) { held[address] = substr($0, RSTART + 12) + 0 }
		END { for (address in held) sum += held[address]; print sum }' $TRACE)"
}

# bench_relay HOST-PERIOD HOST-FILL BOARD-PERIOD BOARD-FILL MILLISECONDS
bench_relay() {
	sleep 0.05
	relay "hw:$host_card" "$1" "$2" "hw:$board_card" "$3" "$4" "$5" "$bus/first_samples" >result
}

# bench_round_trip TYPE BOARD-PERIOD...: from the shortest period that the function allows.
# The least settings that last a moment, the host's first, must then last ten seconds.
bench_round_trip() {
	bench_format stereo-125us
	bench_start "$1" req_number=2
	shift
	for host in '6 12' '6 18' '6 24' '12 24' '12 36' '12 48' '24 72' '48 144'; do
		! bench_relay $host $1 $(($1 + 30)) 200 || break
	done
	for fill in $(seq $1 $(($1 + 30))); do
		for period; do
			bench_relay $host $period $fill 200 &&
				bench_relay $host $period $fill 10000 && break 2
		done
	done
	read -r trip share <result || fail "no setting lasted ten seconds"
	note "period and fill: $host on the host, $period $fill on the board"
	record "trip/$type" $((trip * 1000 / 48))
	record "share/$type" $((share * 1000 / 48))
}

for bench_udc in plain dwc2 dwc3; do
	for bench_name in stereo 8ch; do
		test_case "all/$bench_udc/$bench_name/uac2" 6.12 bench_reference $bench_udc $bench_name
	done
	for bench_name in stereo 8ch 8ch-20ms; do
		test_case "all/$bench_udc/$bench_name/uac3" 6.12 bench_all $bench_udc $bench_name uac3
	done
done

for bench_type in uac3 uac2; do
	for bench_name in plain/stereo-128 dwc2/stereo-128 chipidea/stereo dwc3/8ch-2-requests; do
		test_case "all/$bench_name/$bench_type" 6.12 \
			bench_all "${bench_name%/*}" "${bench_name#*/}" $bench_type
	done
	for bench_name in stereo-125us stereo-1ms; do
		test_case "delay/$bench_name/$bench_type" 6.12 bench_delay $bench_name $bench_type
	done
	test_case "idle/$bench_type" 6.12 bench_idle $bench_type
	test_case "memory/$bench_type" 6.12 bench_memory "stereo/$bench_type" $bench_type
done

test_case samples/none 6.12 bench_no_samples
test_case samples/plain 6.12 bench_samples plain 4 S32_LE
test_case samples/16-32 6.12 bench_samples 16-32 2 S32_LE
test_case samples/24-32 6.12 bench_samples 24-32 3 S32_LE
test_case samples/32-24 6.12 bench_samples 32-24 4 S24_3LE
test_case samples/24-16 6.12 bench_samples 24-16 3 S16_LE
test_case samples/0dB 6.12 bench_samples 0dB 4 S32_LE 20 20
test_case samples/cut-16 6.12 bench_samples cut-16 2 S16_LE 10 10
test_case samples/cut-24 6.12 bench_samples cut-24 3 S24_3LE 10 10
test_case samples/cut-32 6.12 bench_samples cut-32 4 S32_LE 10 10
test_case samples/balance 6.12 bench_samples balance 4 S32_LE 10 12
test_case samples/boost-16 6.12 bench_samples boost-16 2 S16_LE 30 30
test_case samples/boost-24 6.12 bench_samples boost-24 3 S24_3LE 30 30
test_case samples/boost-32 6.12 bench_samples boost-32 4 S32_LE 30 30

test_case width/uac2 6.12 bench_width 1024 uac2
test_case width/uac3 6.12 bench_width widest uac3

test_case memory/3-links 6.12 bench_memory 3-links/uac3 uac3
test_case memory/125us 6.12 bench_memory 125us/uac3 uac3 c_hs_bint=1 p_hs_bint=1
for bench_name in 4000 8000 16000; do
	test_case "memory/8ch-$bench_name" 6.12 bench_memory "8ch-$bench_name/uac3" uac3 \
		c_chmask=0xff p_chmask=0xff c_ssize=4 p_ssize=4 c_srate=192000 p_srate=192000 \
		queue_us=$bench_name
done

test_case round-trip/uac3 6.12,timeout=300 bench_round_trip uac3 6
test_case round-trip/uac2 6.12,timeout=300 bench_round_trip uac2 25 30
