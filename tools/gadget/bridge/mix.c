// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Each link adds its audio to a ring, at its own position and in its own time. The DAC gets
 * the sum as far as all of them have come, so mixing adds no delay and needs no rewinding.
 */

#include "clock.h"
#include "mix.h"
#include "samples.h"

/* The first stream sets the DAC's rate, and one for speech must not spoil the music. */
#define LOWEST_RATE	44100
#define SHORTEST_WAIT	0.0001

static s64 *sums_at(const struct mix *mix, s64 position)
{
	return mix->sums + position % mix->dac.buffer * mix->dac.channels;
}

/* How many of @frames can be converted at a time. They do not cross the end of the ring. */
static s64 block_at(const struct mix *mix, s64 position, s64 frames)
{
	frames = min_t(s64, frames, ARRAY_SIZE(mix->samples) / mix->dac.channels);
	return min_t(s64, frames, mix->dac.buffer - position % mix->dac.buffer);
}

/* No input may be behind what the DAC has had. */
static void overtake(struct mix *mix)
{
	struct mix_input *input;

	uac3_for_each(input, mix->inputs, MAX_FUNCTIONS) {
		if (input->position >= mix->dac.moved)
			continue;
		input->position = mix->dac.moved;
		input->overtaken = true;
		input->awaited = false;
	}
}

static int play_until(struct mix *mix, s64 end)
{
	struct pcm *dac = &mix->dac;
	int err = 0;

	lock_assert_held(&mix->lock);
	while (!err && dac->moved < end) {
		s64 frames = block_at(mix, dac->moved, end - dac->moved);
		size_t count = frames * dac->channels;
		s64 *sums = sums_at(mix, dac->moved);

		for (size_t i = 0; i < count; i++)
			mix->samples[i] = clamp_t(s64, sums[i], S32_MIN, S32_MAX);
		memset(sums, 0, count * sizeof(*sums));
		samples_narrow(mix->samples, count, dac->format);
		err = pcm_write(dac, mix->samples, frames);
	}
	overtake(mix);
	return err;
}

static int play_what_is_complete(struct mix *mix)
{
	struct mix_input *input;
	s64 awaited = LLONG_MAX, furthest = 0;

	uac3_for_each(input, mix->inputs, MAX_FUNCTIONS) {
		furthest = max(furthest, input->position);
		if (input->awaited)
			awaited = min(awaited, input->position);
	}
	return play_until(mix, min(awaited, furthest));
}

/* This ends every claim, so a link that still has a stream gets an error. */
static void close_dac(struct mix *mix)
{
	struct mix_input *input;

	lock_assert_held(&mix->lock);
	pcm_close(&mix->dac);
	free(mix->sums);
	mix->sums = NULL;
	uac3_for_each(input, mix->inputs, MAX_FUNCTIONS) {
		input->claims = false;
		input->awaited = false;
		input->position = 0;
	}
}

static int open_dac(struct mix *mix, const struct pcm_request *request)
{
	int err = pcm_open(&mix->dac, request);

	if (err)
		return err;
	mix->sums = calloc(mix->dac.buffer * mix->dac.channels, sizeof(*mix->sums));
	if (!mix->sums) {
		close_dac(mix);
		return -ENOMEM;
	}
	mix->opened_for = request->rate;
	overtake(mix);
	return 0;
}

static struct mix *lock_mix(const struct mix_input *input)
{
	pthread_mutex_lock(&input->mix->lock);
	return input->mix;
}

static int input_level(const struct pcm *pcm, struct pcm_level *level)
{
	struct mix_input *input = pcm->input;
	struct mix *mix = lock_mix(input);
	int err = pcm_is_open(&mix->dac) ? pcm_level(&mix->dac, level) : -EPIPE;

	if (!err) {
		level->frames += input->position - mix->dac.moved;
		level->delay += (double)(input->position - mix->dac.moved) / mix->dac.rate;
		input->overtaken = false;
	}
	pthread_mutex_unlock(&mix->lock);
	return err;
}

/* To be overtaken is to have run empty. */
static int input_frames(const struct pcm *pcm, snd_pcm_sframes_t *frames)
{
	struct mix_input *input = pcm->input;
	struct mix *mix = lock_mix(input);
	int err = input->claims ? pcm_frames(&mix->dac, frames) : -EPIPE;

	if (!err)
		*frames = input->overtaken ? 0 : *frames + input->position - mix->dac.moved;
	pthread_mutex_unlock(&mix->lock);
	return err;
}

static bool input_was_late(const struct pcm *pcm, snd_pcm_sframes_t frames)
{
	struct mix_input *input = pcm->input;
	struct mix *mix = lock_mix(input);
	bool late = !input->claims || input->overtaken ||
		    pcm_was_late(&mix->dac, frames - (input->position - mix->dac.moved));

	pthread_mutex_unlock(&mix->lock);
	return late;
}

static void input_await_frame(const struct pcm *pcm)
{
	struct mix *mix = lock_mix(pcm->input);

	if (pcm->input->claims)
		pcm_await_frame(&mix->dac);
	pthread_mutex_unlock(&mix->lock);
}

static int add(struct mix *mix, struct mix_input *input, const u8 *samples, s64 frames)
{
	const struct pcm *dac = &mix->dac;

	if (input->position + frames > dac->moved + dac->buffer)
		return PCM_NO_CLOCK;
	while (frames) {
		s64 block = block_at(mix, input->position, frames);
		size_t count = block * dac->channels;
		size_t bytes = snd_pcm_format_size(dac->format, count);
		s64 *sums = sums_at(mix, input->position);

		memcpy(mix->samples, samples, bytes);
		samples_widen(mix->samples, count, dac->format);
		for (size_t i = 0; i < count; i++)
			sums[i] += mix->samples[i];
		input->position += block;
		samples += bytes;
		frames -= block;
	}
	input->awaited = true;
	return play_what_is_complete(mix);
}

static int input_write(struct pcm *pcm, const void *samples, snd_pcm_uframes_t frames)
{
	struct mix *mix = lock_mix(pcm->input);
	int err = pcm->input->claims ? add(mix, pcm->input, samples, frames) : -EPIPE;

	pthread_mutex_unlock(&mix->lock);
	return err;
}

/* A link skips only what the DAC has passed, so that is lost to every input. */
static snd_pcm_sframes_t input_seek(struct pcm *pcm, snd_pcm_sframes_t frames)
{
	struct mix_input *input = pcm->input;
	struct mix *mix = lock_mix(input);
	s64 from = mix->dac.moved, before = input->position;

	if (input->claims) {
		s64 skipped = pcm_seek(&mix->dac, before + frames - from);

		for (s64 i = 0; i < min_t(s64, skipped, mix->dac.buffer); i++)
			memset(sums_at(mix, from + i), 0, mix->dac.channels * sizeof(*mix->sums));
		input->position = max(before, mix->dac.moved);
		overtake(mix);
	}
	frames = input->position - before;
	pthread_mutex_unlock(&mix->lock);
	return frames;
}

static void close_dac_if_unused(struct mix *mix)
{
	struct mix_input *input;

	uac3_for_each(input, mix->inputs, MAX_FUNCTIONS)
		if (input->is_open)
			return;
	close_dac(mix);
}

static void input_close(struct pcm *pcm)
{
	struct mix *mix;

	mix_end_stream(pcm->input);
	mix = lock_mix(pcm->input);
	pcm->input->is_open = false;
	close_dac_if_unused(mix);
	pthread_mutex_unlock(&mix->lock);
}

static const struct pcm_ops input_ops = {
	.level = input_level,
	.frames = input_frames,
	.was_late = input_was_late,
	.await_frame = input_await_frame,
	.write = input_write,
	.seek = input_seek,
	.close = input_close,
};

void mix_init(struct mix *mix)
{
	struct mix_input *input;

	*mix = (struct mix){};
	lock_init(&mix->lock);
	uac3_for_each(input, mix->inputs, MAX_FUNCTIONS)
		input->mix = mix;
}

static bool has_other_stream(struct mix *mix, const struct mix_input *own)
{
	struct mix_input *input;

	lock_assert_held(&mix->lock);
	uac3_for_each(input, mix->inputs, MAX_FUNCTIONS)
		if (input != own && input->claims)
			return true;
	return false;
}

/* No link has a stream when this opens the DAC, so none is held up. */
static int ready_dac(struct mix *mix, const struct pcm_request *request, bool sets_rate)
{
	struct pcm *dac = &mix->dac;
	struct pcm_level level;

	if (pcm_is_open(dac) && !pcm_level(dac, &level)) {
		if (!sets_rate || mix->opened_for == request->rate)
			return 0;
		clock_sleep(max(pcm_tail(dac, &level), 0.0));
	}
	close_dac(mix);
	return open_dac(mix, request);
}

/*
 * Makes @pcm, which may be open already, like the DAC. With @claims a stream is about to
 * begin, which lasts until mix_end_stream(); if it is the only one, the DAC takes its rate.
 */
int mix_open(struct mix_input *input, struct pcm *pcm, const struct pcm_request *request,
	     bool claims)
{
	struct pcm_request own = *request;
	struct mix *mix = lock_mix(input);
	int err;

	own.kind = UAC3_FORMAT_PCM;
	own.rate = request->rate < LOWEST_RATE ? UAC3_BASE_RATE : request->rate;
	err = ready_dac(mix, &own, claims && !has_other_stream(mix, input));
	if (!err) {
		input->is_open = true;
		input->claims = claims;
		*pcm = mix->dac;
		pcm->ops = &input_ops;
		pcm->handle = NULL;
		pcm->input = input;
		pcm->is_digital = false;
		pcm->has_dsd = false;
	}
	pthread_mutex_unlock(&mix->lock);
	return err;
}

/* Sees to it that the audio of @own reaches the DAC, even if that of another is late. */
static int guard_dac(struct mix *mix, const struct mix_input *own, double *next)
{
	struct mix_input *input;
	snd_pcm_sframes_t frames;
	double spare, guard = own->guard;
	int err = pcm_frames(&mix->dac, &frames);

	if (err)
		return err;
	uac3_for_each(input, mix->inputs, MAX_FUNCTIONS)
		if (input->awaited)
			guard = min(guard, input->guard);
	spare = (double)frames / mix->dac.rate - mix->dac.step - guard;
	if (spare < SHORTEST_WAIT)
		return play_until(mix, own->position);
	*next = min(*next, clock_now() + spare);
	return 0;
}

/* Call this after each turn of a transfer. It may bring the @next one forward. */
int mix_turn(struct mix_input *input, bool placed, double guard, double *next)
{
	struct mix *mix = lock_mix(input);
	int err = -EPIPE;

	if (input->claims) {
		input->awaited = placed && !input->overtaken;
		input->guard = guard;
		err = play_what_is_complete(mix);
	}
	if (!err && input->position > mix->dac.moved)
		err = guard_dac(mix, input, next);
	pthread_mutex_unlock(&mix->lock);
	return err;
}

bool mix_has_other_stream(struct mix_input *input)
{
	struct mix *mix = lock_mix(input);
	bool has = has_other_stream(mix, input);

	pthread_mutex_unlock(&mix->lock);
	return has;
}

/* What it has written is still played. Any error will show when the DAC is next used. */
void mix_end_stream(struct mix_input *input)
{
	struct mix *mix = lock_mix(input);

	input->awaited = false;
	if (input->claims)
		play_what_is_complete(mix);
	input->claims = false;
	pthread_mutex_unlock(&mix->lock);
}
