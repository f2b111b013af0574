/* SPDX-License-Identifier: GPL-2.0-or-later */
/* One DAC for several functions. Each one's link has an input, which it uses as a PCM. */

#ifndef BRIDGE_MIX_H
#define BRIDGE_MIX_H

#include "lock.h"
#include "pcm.h"

/**
 * struct mix_input - one link's share of a mix, under the mix's lock
 * @mix: which; it never changes
 * @is_open: it keeps the DAC open
 * @claims: it has a stream, so the DAC keeps its rate
 * @awaited: its audio is placed, so the DAC gets nothing beyond @position
 * @overtaken: the DAC has had to go on without it
 * @position: of its next frame, as the DAC counts
 * @guard: it is not awaited once the DAC has fewer seconds left than this
 */
struct mix_input {
	struct mix *mix;
	bool is_open;
	bool claims;
	bool awaited;
	bool overtaken;
	s64 position;
	double guard;
};

/**
 * struct mix - a DAC, and the sum of the audio that it is yet to get
 * @lock: guards all the rest
 * @dac: open while any input is
 * @opened_for: the rate that @dac was asked for
 * @sums: a ring as long as the buffer of @dac, which is 0 where no input has written
 * @inputs: by the number of the function
 * @samples: room to convert in
 */
struct mix {
	pthread_mutex_t lock;
	struct pcm dac;
	unsigned int opened_for;
	s64 *sums;
	struct mix_input inputs[MAX_FUNCTIONS];
	s32 samples[16 * UAC3_MAX_CHANNELS];
};

void mix_init(struct mix *mix);
int mix_open(struct mix_input *input, struct pcm *pcm, const struct pcm_request *request,
	     bool claims);
int mix_turn(struct mix_input *input, bool placed, double guard, double *next);
bool mix_has_other_stream(struct mix_input *input);
void mix_end_stream(struct mix_input *input);

#endif /* BRIDGE_MIX_H */
