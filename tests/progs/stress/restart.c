// SPDX-License-Identifier: GPL-2.0-or-later
/* Starts and stops both ends of both streams, and counts every packet in between. */

#include "stress.h"

#define PERIOD_US	5000
#define PACKETS		4
#define ROUNDS_PER_CONFIGURATION	25

static void restart(struct pcm pcms[INTERFACES], long round)
{
	for (enum side side = SIDE_OUT; side <= SIDE_IN; side++) {
		must(board_start_pcm(&pcms[side]));
		/* Mostly by way of setting 0, but a host need not. */
		if (round % 3)
			must(host_select(side, 0));
		must(host_select(side, 1 + round / 2 % host.settings[side]));
		must(host_stream(side, PACKETS));
	}
	must(host_drain(PATIENCE_MS));
}

void run_restart(char **args)
{
	long rounds = number(args[0]), out, in;
	struct pcm pcms[INTERFACES];
	snd_ctl_t *listener;

	must(gadget_bind());
	host_wait(1);
	if (!strcmp(args[1], "events"))
		must(board_open_control(&listener));
	for (enum side side = SIDE_OUT; side <= SIDE_IN; side++)
		must(board_open_pcm(&pcms[side], side, PERIOD_US));

	for (long round = 0; round < rounds; round++) {
		if (round && round % ROUNDS_PER_CONFIGURATION == 0) {
			host_close();
			host_wait(1 + round / ROUNDS_PER_CONFIGURATION % host.configurations);
		}
		restart(pcms, round);
	}

	out = board_counter("capture.packets");
	in = board_counter("playback.packets");
	expect(out == rounds * PACKETS && in == rounds * PACKETS,
	       "of %ld packets each way the board counted %ld and %ld", rounds * PACKETS, out, in);
	expect_audio(pcms);
	host_close();
	must(gadget_unbind());
	host_wait_gone();
}
