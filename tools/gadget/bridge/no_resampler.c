// SPDX-License-Identifier: GPL-2.0-or-later
/* For a build without libsamplerate. There is never a resampler to pass to the last three. */

#include "resampler.h"

bool resampler_is_built_in(void)
{
	return false;
}

struct resampler *resampler_new(unsigned int channels)
{
	(void)channels;
	return NULL;
}

void resampler_free(struct resampler *resampler)
{
	assert(!resampler);
}

void resampler_feed(struct resampler *resampler, const s32 *samples, size_t frames)
{
	(void)resampler;
	(void)samples;
	(void)frames;
	abort();
}

size_t resampler_take(struct resampler *resampler, s32 *samples, double ratio)
{
	(void)resampler;
	(void)samples;
	(void)ratio;
	abort();
}

double resampler_held(const struct resampler *resampler)
{
	(void)resampler;
	abort();
}
