# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=sh disable=SC2154 # The library sets the variables.
# Hosts that poll feedback less often than they may, as Audio 1.0 and Apple hosts do.

# feedback_polls CONTROLLER SPEED MILLISECONDS [ATTRIBUTE=VALUE...]: over two wraps of
# the frame counter, at which dwc2 must not spin at the cost of either stream.
feedback_polls() {
	bus_set controller "$1"
	bus_set feedback_every "$3"
	speed=$2 every=$3
	shift 3
	gadget_start "$speed" uac3 protocols=uac2 "$@"
	pcm_play "$host_card" /dev/zero
	pcm_record "$host_card" /dev/null
	sleep 0.05
	read -r sent_before answered_before <"$bus/feedback_polls"
	board_status capture.feedback
	counted_before=$value
	echo 0 >"$bus/meter"
	sleep 4.096
	read -r _ longest <"$bus/longest"
	read -r sent answered <"$bus/feedback_polls"
	board_status capture.feedback
	sent=$((sent - sent_before)) answered=$((answered - answered_before))

	note "$answered of $sent polls answered; longest interrupt $((longest / 1000)) us"
	expect_between "instructions in the longest interrupt" "$longest" 1 30000
	expect_between "polls" "$sent" $((4096 / every)) $((4200 / every))
	# With buffer DMA, dwc2 loses polls of a host that skips intervals when the counter wraps.
	lost=0
	[ "$every" = 1 ] || ! has_line "$bus/controller" dwc2 || lost=4
	expect_between "answers" "$answered" $((sent - lost)) "$sent"
	# With descriptor DMA a packet counts as sent once it is in the FIFO, polled or not.
	! has_line "$bus/controller" dwc2-ddma || answered=$((sent * every))
	expect_between "answers in the status" $((value - counted_before)) \
		$((answered - every - 2)) $((answered + every + 2))
	expect_status capture.missed=0 playback.missed=0 capture.host=streaming \
		playback.host=streaming
}

# With any interrupt latency, a single request would miss each poll on dwc3.
feedback_late() {
	bus_set irq_delay_us 40
	feedback_polls "$@"
}

test_case dwc2/every-1 6.12 feedback_polls dwc2 high 1 c_hs_bint=2 p_hs_bint=2
test_case dwc2/every-2 6.1,6.12,quick feedback_polls dwc2 high 2
test_case dwc2/every-8 6.12 feedback_polls dwc2 high 8 c_hs_bint=2 p_hs_bint=2
test_case dwc2/full-speed all feedback_polls dwc2 full 1
for every in 1 2 8; do
	test_case "dwc2/microframes-$every" all feedback_polls dwc2 high $every c_hs_bint=1 p_hs_bint=1
	test_case "dwc2-ddma/every-$every" all feedback_polls dwc2-ddma high $every
	test_case "dwc3/every-$every" 6.12 feedback_late dwc3 high $every
	test_case "dwc3/super-$every" all feedback_late dwc3 super $every
done
