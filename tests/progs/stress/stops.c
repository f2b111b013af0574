// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The host sets the configuration while its packets still come, and the interrupt for
 * that request is held until each of a range of moments. So at some of them a packet
 * meets an endpoint that is being disabled.
 */

#include "stress.h"

#define PERIOD_US	5000
#define PACKETS		10
#define RUNNING_MS	5
/* Into the frame. Its packets have been dealt with by then. */
#define HOLD_FROM_US	400
/* About one access to a register. */
#define STEP_NS		250

static void expect_both(const char *state, long ns)
{
	char capture[32], playback[32];

	snprintf(capture, sizeof(capture), "capture.host: %s", state);
	snprintf(playback, sizeof(playback), "playback.host: %s", state);
	expect(board_says(capture) && board_says(playback),
	       "in the round for %ld ns a stream is not %s", ns, state);
}

/* Returns when the hold has begun. */
static void hold_interrupt(long until_ns)
{
	long length = until_ns / 1000 - HOLD_FROM_US, left;
	char spike[64];

	snprintf(spike, sizeof(spike), "%ld %d 1000 %ld", length, HOLD_FROM_US, until_ns % 1000);
	must(bus_write("irq_spike_us", spike));
	left = number(bus_read("irq_spike_us"));
	if (left > length)
		usleep(left - length);
}

static void stop_at(long ns)
{
	struct request request = { USB_RECIP_DEVICE, USB_REQ_SET_CONFIGURATION, 1, 0, 0 };

	for (enum side side = SIDE_OUT; side <= SIDE_IN; side++)
		must(host_select(side, 1));
	for (enum side side = SIDE_OUT; side <= SIDE_IN; side++)
		must(host_stream(side, PACKETS));
	sleep_ms(RUNNING_MS);
	expect_both("streaming", ns);

	hold_interrupt(ns);
	must(host_control(request, NULL));
	must(host_drain(PATIENCE_MS));
	expect_both("idle", ns);
}

void run_stops(char **args)
{
	long first_us = number(args[0]), last_us = number(args[1]);
	struct pcm pcms[INTERFACES];

	expect(first_us > HOLD_FROM_US, "the first moment has to be after %d us", HOLD_FROM_US);
	must(gadget_bind());
	host_wait(1);
	for (enum side side = SIDE_OUT; side <= SIDE_IN; side++) {
		must(board_open_pcm(&pcms[side], side, PERIOD_US));
		must(board_start_pcm(&pcms[side]));
	}
	for (long ns = first_us * 1000; ns <= last_us * 1000; ns += STEP_NS)
		stop_at(ns);
	expect_audio(pcms);
	host_close();
}
