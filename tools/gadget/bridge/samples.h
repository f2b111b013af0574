/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What is done to samples between two PCMs. They are 32 bits wide, and interleaved. */

#ifndef BRIDGE_SAMPLES_H
#define BRIDGE_SAMPLES_H

#include "pcm.h"

#define NO_CHANNEL	(-1)

/**
 * struct route - where each channel of the sink comes from
 * @from: a channel of the source, or NO_CHANNEL
 * @silence: what those with NO_CHANNEL get
 * @source_channels: how many the source has
 * @sink_channels: and the sink
 * @straight: every channel stays where it is
 */
struct route {
	int from[UAC3_MAX_CHANNELS];
	s32 silence;
	unsigned int source_channels;
	unsigned int sink_channels;
	bool straight;
};

/**
 * struct gain - a factor for each channel, which changes without a click
 * @now: those of the last frame
 * @target: those to ramp to
 * @channels: how many there are
 * @ramp: frames until @now reaches @target
 * @unity: all of @target are 1
 */
struct gain {
	double now[UAC3_MAX_CHANNELS];
	double target[UAC3_MAX_CHANNELS];
	unsigned int channels;
	unsigned int ramp;
	bool unity;
};

void samples_widen(void *samples, size_t count, snd_pcm_format_t format);
bool samples_narrow(void *samples, size_t count, snd_pcm_format_t format);
bool samples_are_all(const s32 *samples, size_t count, s32 value);

void route_init(struct route *route, const struct pcm *source, const struct pcm *sink);
void route_apply(const struct route *route, s32 *to, const s32 *from, size_t frames);

void gain_ramp(struct gain *gain, unsigned int frames);
void gain_apply(struct gain *gain, s32 *samples, size_t frames);

#endif /* BRIDGE_SAMPLES_H */
