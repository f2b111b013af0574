// SPDX-License-Identifier: GPL-2.0-or-later
/* Sample rate conversion by libsamplerate, whose medium filter has a delay of 1 ms. */

#include <samplerate.h>

#include "resampler.h"

struct resampler {
	SRC_STATE *state;
	SRC_DATA data;
	unsigned int channels;
	double held;
	float in[RESAMPLER_SAMPLES];
	float out[RESAMPLER_SAMPLES];
};

bool resampler_is_built_in(void)
{
	return true;
}

struct resampler *resampler_new(unsigned int channels)
{
	struct resampler *resampler = calloc(1, sizeof(*resampler));
	int err;

	if (!resampler)
		return NULL;
	resampler->channels = channels;
	resampler->data.data_out = resampler->out;
	resampler->data.output_frames = RESAMPLER_SAMPLES / channels;
	resampler->state = src_new(SRC_SINC_MEDIUM_QUALITY, channels, &err);
	if (resampler->state)
		return resampler;
	free(resampler);
	return NULL;
}

void resampler_free(struct resampler *resampler)
{
	if (resampler)
		src_delete(resampler->state);
	free(resampler);
}

void resampler_feed(struct resampler *resampler, const s32 *samples, size_t frames)
{
	src_int_to_float_array(samples, resampler->in, frames * resampler->channels);
	resampler->data.data_in = resampler->in;
	resampler->data.input_frames = frames;
	resampler->held += frames;
}

size_t resampler_take(struct resampler *resampler, s32 *samples, double ratio)
{
	SRC_DATA *data = &resampler->data;

	/* The library would glide to a new ratio, and leave it unknown how much it holds. */
	data->src_ratio = ratio;
	if (src_set_ratio(resampler->state, ratio) || src_process(resampler->state, data))
		return 0;
	data->data_in += data->input_frames_used * resampler->channels;
	data->input_frames -= data->input_frames_used;
	resampler->held -= data->output_frames_gen / ratio;
	src_float_to_int_array(resampler->out, samples,
			       data->output_frames_gen * resampler->channels);
	return data->output_frames_gen;
}

double resampler_held(const struct resampler *resampler)
{
	return resampler->held;
}
