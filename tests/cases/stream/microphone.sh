# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=sh disable=SC2154 # The library sets the variables.
# A host that comes back to a playing board hears at once what is due, however long the buffer.

# microphone_start CONTROLLER [APLAY-OPTION...]
microphone_start() {
	bus_set controller "$1"
	shift
	gadget_start high uac3
	pattern generate -n 288000 >sent
	aplay -q --fatal-errors -t raw -f dat -D "hw:$board_card" "$@" sent &
	player=$!
	pcm_wait "$board_card" p
}

# microphone_listen MS: into ./stretches. Audio waits in the queue, of 4 ms, and the
# position is up to a packet ahead of real time.
microphone_listen() {
	listen "hw:$host_card" "$folder/status" sent "$1" >stretches
	[ -s stretches ] || fail "nothing but silence for $1 ms"
	while read -r _ first _ age; do
		expect_between "microseconds from the time of frame $first to its arrival" \
			"$age" 2000 6000
	done <stretches
}

microphone_reopen() {
	microphone_start "$@"
	worst=0
	for pause in 0 0 0.0033 0.0207 0.0604 0.7001; do
		sleep $pause
		microphone_listen 50
		expect_equal "stretches of sound after $pause s" "$(wc -l <stretches)" 1
		read -r heard _ frames _ <stretches
		expect_between "microseconds to the first sound after $pause s" "$heard" 0 10000
		expect_between "frames heard in 50 ms after $pause s" "$frames" 1920 2500
		worst=$((heard > worst ? heard : worst))
	done
	note "heard within $worst us"
	pcm_stop "$player"
	expect_status playback.underruns=0 playback.missed=0
}

# The host sends no token for 60 ms. A restart of the queue may cost a little more.
microphone_gap() {
	microphone_start "$@"
	(
		wait_for "the stream" board_has playback.host streaming
		sleep 0.02
		echo 'dropped 60' >"$bus/fault_in"
	) &
	microphone_listen 250
	wait $!
	expect_file "$bus/fault_in" 'none 0'
	board_status playback.missed
	[ "$(wc -l <stretches)" = 2 ] ||
		fail "expected sound before and after the gap, saw: $(cat stretches); missed $value"
	{
		read -r _ first frames _
		read -r _ resumed _
	} <stretches
	lost=$(((resumed - first - frames + 24) / 48))
	note "lost $lost ms, missed $value"
	expect_between "milliseconds lost" $lost 59 70
	expect_between playback.missed "$value" $((lost - 1)) $((lost + 1))
	pcm_stop "$player"
	expect_status playback.underruns=0
}

for controller in plain dwc2 dwc3; do
	test_case "reopen-$controller" 6.12 microphone_reopen $controller --buffer-time=2000000
	test_case "gap-$controller" 6.12 microphone_gap $controller --buffer-time=2000000
	test_case "reopen-default-buffer-$controller" all microphone_reopen $controller
	test_case "gap-default-buffer-$controller" all microphone_gap $controller
done
