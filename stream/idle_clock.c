// SPDX-License-Identifier: GPL-2.0-or-later
/* The idle clock. */

#include <linux/kernel.h>
#include <linux/math64.h>

#include "../alsa/card.h"

/* The idle clock makes up for lost time at a quarter above its speed, not in one jump. */
#define CATCH_UP_SHIFT	2
/* No buffer is this long, and the frames in it fit 32 bits. */
#define MAX_STEP_NS	(100ULL * NSEC_PER_SEC)

bool uac3_idle_is_running(const struct uac3_stream *stream)
{
	return stream->ring.running && !stream->bus.streaming &&
	       stream->card->model.opts.idle == UAC3_IDLE_RUN;
}

void uac3_audio_time_restart(struct uac3_stream *stream)
{
	struct uac3_audio_time *audio = &stream->audio;

	audio->generation = audio->generation + 1 ?: 1;
	audio->frames = 0;
	audio->lag = 0;
}

static unsigned int idle_frames(struct uac3_stream *stream, u64 nanoseconds)
{
	return uac3_accum_add(&stream->idle_accum,
			      mul_u64_u64_div_u64(min(nanoseconds, MAX_STEP_NS),
						  stream->idle_accum.step, NSEC_PER_SEC));
}

/*
 * How much time the idle clock may make up, or has to sit out if negative. Silence
 * cannot be taken back, so after a mere pause it stays behind: by the interval whose
 * audio the next packet may bring and half of another, and at first by all that it
 * has lost, since the completions may only be late.
 */
static s64 recoverable_lag(const struct uac3_stream *stream)
{
	const struct uac3_audio_time *audio = &stream->audio;
	const struct uac3_bus_state *bus = &stream->bus;
	s64 lag = audio->lag - stream->interval_ns * 3 / 2;

	if (!bus->paused)
		return audio->lag;
	return audio->at - bus->pause.at < UAC3_MAX_DROPOUT_NS ? min(lag, 0LL) : lag;
}

/* Brings the PCM's position up to @now, if the idle clock is what moves it. */
void uac3_idle_advance(struct uac3_stream *stream, u64 now)
{
	struct uac3_audio_time *audio = &stream->audio;
	s64 elapsed = now - audio->at, recovered;
	unsigned int frames;

	uac3_stream_assert_locked(stream);

	if (!uac3_idle_is_running(stream) || elapsed <= 0)
		return;

	recovered = clamp(recoverable_lag(stream), -elapsed, elapsed >> CATCH_UP_SHIFT);
	frames = idle_frames(stream, elapsed + recovered);
	audio->lag -= recovered;
	audio->at = now;
	audio->frames += frames;
	uac3_ring_skip(stream, frames);
}

u64 uac3_idle_deadline(const struct uac3_stream *stream)
{
	const struct snd_pcm_runtime *runtime = uac3_stream_runtime(stream);
	/* With nobody to wake, it is enough to notice an xrun or the end of a drain. */
	snd_pcm_uframes_t period = runtime->no_period_wakeup ? runtime->buffer_size / 2 :
							       runtime->period_size;
	/* A PCM that ALSA could not stop for an xrun gets no nearer to the end of its period. */
	u64 frames = period - (stream->ring.xrun ? 0 : min(stream->ring.in_period, period));

	/* Rounded up, or the timer would have to come back for the last frame. */
	return stream->audio.at - min(recoverable_lag(stream), 0LL) + NSEC_PER_USEC +
	       mul_u64_u64_div_u64(frames << 32, NSEC_PER_SEC, stream->idle_accum.step);
}

/* Squares the idle clock's account up to @start, from which on the packets keep time. */
void uac3_idle_stop(struct uac3_stream *stream, u64 start)
{
	struct uac3_audio_time *audio = &stream->audio;

	uac3_idle_advance(stream, start);
	audio->lag -= audio->at - start;
	if (audio->lag > 0) {
		uac3_ring_catch_up(stream, idle_frames(stream, audio->lag));
		audio->lag = 0;
	}
}

/* Rounds what the idle clock has moved during a pause up to whole intervals, and returns those. */
u64 uac3_idle_end_pause(struct uac3_stream *stream)
{
	struct uac3_audio_time *audio = &stream->audio;
	const struct uac3_audio_time *pause = &stream->bus.pause;
	u64 frames = audio->frames - pause->frames;
	u64 step = stream->packet_accum.step;
	u64 intervals = DIV64_U64_ROUND_UP(frames << 32, step);

	uac3_ring_catch_up(stream, uac3_accum_add(&stream->packet_accum, intervals * step) - frames);
	audio->lag = pause->lag;
	return intervals;
}
