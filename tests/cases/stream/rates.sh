# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=sh disable=SC2154 # The library sets the variables.
# The Rate controls, and a host whose rate is not that of the open PCM.

# rates_start PROTOCOL out|in: one mono direction, so the data endpoint is 1.0.
rates_start() {
	protocol=$1 direction=$2
	if [ "$direction" = out ]; then
		side=capture control='Capture Rate' masks='c_chmask=1 p_chmask=0'
	else
		side=playback control='Playback Rate' masks='c_chmask=0 p_chmask=1'
	fi
	# shellcheck disable=SC2086 # Two attributes.
	gadget_start high uac3 "protocols=$protocol" $masks c_srate=48000,32000 p_srate=48000,32000
	pattern generate -c 1 -n 96000 >sent
	[ "$protocol" = uac1 ] || rates_find_clock
}

# The clock is the one entity that has a list of two rates.
rates_find_clock() {
	{
		echo claim
		for clock in $(seq 20); do
			printf 'control a1 02 0100 %02x00 2\n' "$clock"
		done
	} | run_steps >answers
	clock=$(grep -nx -m1 '02 00' answers) || fail "found no clock: $(cat answers)"
	clock=${clock%%:*}
}

rates_set() {
	set -- "$(printf '%02x %02x 00' $(($1 & 255)) $(($1 >> 8)))"
	if [ "$protocol" = uac1 ]; then
		echo "control 22 01 0100 1.0 $1 = ok"
	else
		class_set 01 "$clock" 1 0 "$1 00" ok
	fi
}

# rates_select rate-first|setting-first RATE
rates_select() {
	echo 'alt 1 0'
	[ "$1" = setting-first ] || rates_set "$2"
	echo 'alt 1 1'
	[ "$1" = rate-first ] || rates_set "$2"
}

# rates_stream RATE PACKETS silent|mixed: what an IN stream is to hold.
rates_stream() {
	size=$(($1 / 500))
	[ "$3" = mixed ] || set -- "$1" "$2" 00
	case $direction in
	out) echo "iso-out 1.0 $2 $size sent = sizes $size" ;;
	in) echo "iso-in 1.0 $2 = sizes $size total $(($2 * size)) all $3" ;;
	esac
}

# rates_board RATE ACTION...: prints the step that starts the board's program.
rates_board() {
	audio=sent rate=$1
	shift
	[ "$direction" = in ] || audio=recording
	echo "shell \"pcmctl hw:$board_card $side S16_LE 1 $rate 480 4800 wakeups $audio $* \
>actions 2>&1 &\""
	echo 'sleep 100'
}

# rates_change PROTOCOL DIRECTION ORDER
rates_change() {
	rates_start "$1" "$2"
	{
		echo claim
		rates_select "$3" 48000
		rates_board 48000 move=480000 prepare
		rates_select "$3" 32000
		rates_stream 32000 52 silent
		echo 'sleep 5'
		echo "shell \"cp actions ended; [ ! -e recording ] || cp recording heard\""
		echo "shell \"! pcmctl hw:$board_card $side S16_LE 1 48000 480 4800 wakeups \
/dev/null 2>refusal\""
		rates_board 32000 move=12800
		rates_stream 32000 100 mixed
		echo 'sleep 300'
	} >script
	run_steps <script

	expect_match "the program's results" "$(cat ended)" 'move EPIPE *' '*prepare ESTALE'
	expect_match "reopening at the old rate" "$(cat refusal)" '*set_rate*Invalid argument'
	expect_match "the reopened program's" "$(cat actions)" 'move ok *'
	expect_status "$side.underruns=0" "$side.overruns=0"
	[ "$direction" = out ] || return 0
	expect_match "what the first program heard" "$(pattern check -c 1 -n 1 <heard)" 'no sound*'
	pattern check -c 1 -n 3200 <recording
}

# A host tries the other rate, with and without packets, and settles on the PCM's.
rates_probe() {
	rates_start "$1" "$2"
	{
		echo claim
		rates_board 48000 move=48000
		for order in setting-first rate-first; do
			[ "$protocol $order" != "uac1 rate-first" ] || continue
			rates_select $order 32000
			echo 'sleep 100'
			rates_stream 32000 49 silent
		done
		rates_select setting-first 48000
		rates_stream 48000 100 mixed
		echo 'sleep 800'
	} >script
	run_steps <script
	expect_match "the program's results" "$(cat actions)" 'move ok *'
	[ "$direction" = in ] || pattern check -c 1 -n 4800 <recording
}

# The real host driver, which also probes the device while the PCM is open.
rates_real_host() {
	rates_start uac1 out
	pcmctl "hw:$board_card" capture S16_LE 1 48000 480 4800 wakeups recording \
		move=480000 prepare >actions &
	program=$!
	pcm_wait "$board_card" c
	bus_set plugged 0
	host_wait_gone
	bus_set plugged 1
	host_wait
	pcm_wait "$board_card" c
	pcm_play "$host_card" sent -c 1 -r 32000
	wait "$program"
	pcm_stop $!
	expect_match "the program's results" "$(cat actions)" 'move EPIPE *' '*prepare ESTALE'
	expect_match "what it heard" "$(pattern check -c 1 -n 1 <recording)" 'no sound*'
	stream out S16_LE 1 32000
}

# rates_host RATE: the host's own driver streams in $direction. Leaves the process in $!.
rates_host() {
	case $direction in
	out) pcm_play "$host_card" /dev/zero -c 1 -r "$1" ;;
	in) pcm_record "$host_card" /dev/null -c 1 -r "$1" ;;
	esac
}

# rates_outrun DEVICE ACTION...: a program at 48 kHz is stopped by a host at 32 kHz, and
# goes on to the actions.
rates_outrun() {
	device=$1
	shift
	pcmctl "$device" "$side" S16_LE 1 48000 480 4800 wakeups /dev/zero "$@" >actions \
		2>complaints &
	program=$!
	pcm_wait "$board_card" "$(echo "$side" | cut -c1)"
	rates_host 32000
	wait "$program" || fail "$(tail -n 1 complaints)"
	pcm_stop $!
	has_line actions 'move E*' || fail "the program was not stopped: $(cat actions)"
}

# rates_expect_paced LOOP ERROR [FEWEST]: for 200 ms, four attempts at once and then one
# every 10 ms.
rates_expect_paced() {
	pcm_result "retry-$1"
	note "$1: ${second% *} attempts in 200 ms, ${second#* } % of the CPU"
	expect_equal "the error of $1" "$first" "$2"
	expect_between "attempts of $1" "${second% *}" "${3-18}" 24
	expect_between "percent of the CPU for $1" "${second#* }" 0 10
}

rates_retries() {
	rates_start uac1 "$1"
	rates_outrun "hw:$board_card" move=480000 retry-recover=200 retry-prepare=200 \
		retry-restart=200 retry-params=200 retry-reopen=200
	rates_expect_paced recover ESTALE
	rates_expect_paced prepare ESTALE
	rates_expect_paced restart EBADFD
	rates_expect_paced params ESTALE
	rates_expect_paced reopen EINVAL
}

# rates_retries_shared DIRECTION PLUGIN
rates_retries_shared() {
	rates_start uac1 "$1"
	export HOME="$PWD"
	cat >.asoundrc <<-EOF
		pcm.shared {
			type $2
			ipc_key $$
			slave { pcm "hw:$board_card" channels 1 period_size 480 buffer_size 4800 }
		}
	EOF
	rates_outrun plug:shared move=480000 retry-prepare=200 retry-recover=200
	# The plugin has waits of its own, and may prepare more than once for an attempt.
	rates_expect_paced recover ESTALE 1
	rates_expect_paced prepare ESTALE 1
}

# The direction that the host leaves alone prepares well each time, which must not end the pauses.
rates_retries_linked() {
	gadget_start high uac3 protocols=uac1 c_chmask=1 p_chmask=1 p_srate=48000,32000
	direction=in side=playback
	rates_outrun "hw:$board_card" "join=$board_card" move=480000 retry-prepare=200
	has_line actions 'join ok' || fail "$(cat actions)"
	rates_expect_paced prepare ESTALE
}

# A program that follows the host is never made to wait, however often the rate changes.
rates_follow() {
	rates_start uac1 out
	for _ in 1 2 3 4 5 6; do
		rates_outrun "hw:$board_card" move=480000 follow=32000 move=480
		pcm_result follow
		expect_equal "the refusal" "$first" ESTALE
		expect_between "microseconds to reopen" "$second" 0 5000
		has_line actions 'move ok *' || fail "$(cat actions)"
	done
	note "reopened in $second us"
}

# rates_unbind LOOP MOST-MS: the program sleeps with a lock of ALSA's held.
rates_unbind() {
	rates_start uac1 out
	host_allow_loss_of_device
	pcmctl "hw:$board_card" capture S16_LE 1 48000 480 4800 wakeups /dev/null move=480000 \
		"retry-$1=100000" >actions &
	program=$!
	pcm_wait "$board_card" c
	rates_host 32000
	wait_for "the program to be stopped" has_line actions 'move EPIPE *'
	sleep 0.1
	kill -0 "$program" || fail "the program ended early"
	read -r before _ </proc/uptime
	echo >"$gadget/UDC"
	read -r after _ </proc/uptime
	taken=$(((${after%.*}${after#*.} - ${before%.*}${before#*.}) * 10))
	note "unbound in $taken ms"
	expect_between "milliseconds to unbind" "$taken" 0 "$2"
	wait "$program" || true
}

# Sets $ticks to the hundredths of a second for which a process has run.
rates_cpu() {
	read -r _ _ _ _ _ _ _ _ _ _ _ _ _ user system _ <"/proc/$1/stat"
	ticks=$((user + system))
}

# alsaloop retries for ever, at real-time priority, and complains each time.
rates_alsaloop() {
	module_load snd_aloop
	rates_start uac1 out
	alsaloop -C "hw:$board_card" -P hw:Loopback -S captshift -t 400000 -c 1 >complaints 2>&1 &
	loop=$!
	pcm_wait "$board_card" c
	rates_host 32000
	player=$!
	wait_for "alsaloop to complain" test -s complaints
	sleep 0.5
	rates_cpu "$loop"
	before=$ticks lines=$(wc -l <complaints)
	sleep 1
	rates_cpu "$loop"
	lines=$(($(wc -l <complaints) - lines))
	note "$lines lines a second, $((ticks - before)) % of the CPU"
	expect_between "lines a second" "$lines" 1 105
	expect_between "percent of the CPU" $((ticks - before)) 0 2

	pcm_stop "$player"
	rates_host 48000
	pcm_wait "$board_card" c
}

# rates_control PROTOCOL DIRECTION
rates_control() {
	rates_start "$1" "$2"
	bus_set asleep 0
	run_steps <<-EOF
		claim
		get board "$control" = 0
		listen board
		alt 1 1
		event board "$control" = [34]*000
		$(rates_set 48000)
		listen board
		$(rates_set 32000)
		event board "$control" = 32000
		shell "echo 1 >$bus/asleep"
		event board "$control" = 0
		shell "echo 0 >$bus/asleep"
		event board "$control" = 32000
		quiet board "$control"
		alt 1 0
		event board "$control" = 0
		alt 1 1
		event board "$control" = 32000
		reset
		event board "$control" = 0
	EOF
}

for direction in out in; do
	test_case "change-uac1-$direction" 6.12,debug rates_change uac1 $direction setting-first
	test_case "change-uac2-$direction" 6.12 rates_change uac2 $direction rate-first
	test_case "change-late-uac2-$direction" 6.12 rates_change uac2 $direction setting-first
	test_case "probe-uac2-$direction" 6.12 rates_probe uac2 $direction
	test_case "retries-$direction" 6.12 rates_retries $direction
done
test_case retries-dsnoop 6.12 rates_retries_shared out dsnoop
test_case retries-dmix all rates_retries_shared in dmix
test_case retries-linked 6.12 rates_retries_linked
test_case unbind-in-prepare 6.12 rates_unbind prepare 40
test_case unbind-in-close 6.12 rates_unbind reopen 40
test_case unbind-in-prepare-debug debug rates_unbind prepare 200
test_case retries-alsaloop 6.12 rates_alsaloop
test_case follow 6.12 rates_follow
test_case probe-uac1-in 6.12 rates_probe uac1 in
test_case real-host 6.1,6.12,quick rates_real_host
test_case control-uac1-in 6.12 rates_control uac1 in
test_case control-uac3-out 6.12 rates_control uac3 out
