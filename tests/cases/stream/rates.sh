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
		rates_stream 32000 70 silent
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
			rates_stream 32000 30 silent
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
done
test_case probe-uac1-in 6.12 rates_probe uac1 in
test_case real-host 6.1,6.12,quick rates_real_host
test_case control-uac1-in 6.12 rates_control uac1 in
test_case control-uac3-out 6.12 rates_control uac3 out
