/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Sample rate conversion. The Makefile builds either resampler.c or no_resampler.c. */

#ifndef BRIDGE_RESAMPLER_H
#define BRIDGE_RESAMPLER_H

#include <stddef.h>

/* The input that it needs beyond a frame, at the lower of the two rates, to put that out. */
#define RESAMPLER_LOOKAHEAD	48
/* The most samples that it takes or gives at one time. */
#define RESAMPLER_SAMPLES	4096

struct resampler;

bool resampler_is_built_in(void);
/* Returns NULL if there is none. */
struct resampler *resampler_new(unsigned int channels);
void resampler_free(struct resampler *resampler);
void resampler_feed(struct resampler *resampler, const s32 *samples, size_t frames);
/* Returns how many frames it has put in @samples, which is 0 once it needs feeding. */
size_t resampler_take(struct resampler *resampler, s32 *samples, double ratio);
/* The frames of input that it has yet to put out. */
double resampler_held(const struct resampler *resampler);

#endif /* BRIDGE_RESAMPLER_H */
