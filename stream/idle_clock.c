// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The idle clock. A program such as JACK fails if its PCM stands still, so while
 * the host is not streaming the system's clock moves the position: capture gets
 * silence, and playback is dropped. Across each change between this clock and the
 * packets, no time may be lost or counted twice, and the position must not jump.
 */

#include <linux/kernel.h>
#include <linux/math64.h>

#include "internal.h"

/* Lag is recovered at a quarter above the normal speed. */
#define RECOVERY_SHIFT	2
/* No buffer is this long, and the frames in it fit 32 bits. */
#define MAX_STEP_NS	(100ULL * NSEC_PER_SEC)

bool uac3_idle_is_running(const struct uac3_stream *stream)
{
	return stream->ring.running && !uac3_is_streaming(stream) &&
	       stream->model->opts.idle == UAC3_IDLE_RUN;
}

/* The audio from now on has no fixed distance from the audio before. */
void uac3_audio_time_restart(struct uac3_stream *stream)
{
	struct uac3_audio_time *audio = &stream->audio;

	audio->generation = audio->generation + 1 ?: 1;
	audio->frames = 0;
	audio->lag = 0;
}

/* Takes over at @now, when the position has stood still for @lag. */
void uac3_idle_start(struct uac3_stream *stream, u64 now, u64 lag)
{
	stream->audio.lag += lag;
	stream->audio.at = now;
	uac3_accum_restart(&stream->idle_accum);
}

static unsigned int idle_frames(struct uac3_stream *stream, u64 nanoseconds)
{
	return uac3_accum_add(&stream->idle_accum,
			      mul_u64_u64_div_u64(min(nanoseconds, MAX_STEP_NS),
						  stream->idle_accum.step, NSEC_PER_SEC));
}

/*
 * How much time the clock may recover, or has to wait if negative. Silence cannot
 * be taken back, so during a pause it stays behind: by the interval whose audio
 * the next packet may bring and half of another, and at first by the whole lag,
 * since the completions may only be late.
 */
static s64 recoverable_lag(const struct uac3_stream *stream)
{
	const struct uac3_audio_time *audio = &stream->audio;
	s64 lag = audio->lag - stream->tracker.interval_ns * 3 / 2;

	if (!uac3_is_paused(stream))
		return audio->lag;
	return audio->at - stream->bus.pause.at < UAC3_MAX_DROPOUT_NS ? min(lag, 0LL) : lag;
}

/* Brings the PCM's position up to @now, if the idle clock is running. */
void uac3_idle_advance(struct uac3_stream *stream, u64 now)
{
	struct uac3_audio_time *audio = &stream->audio;
	s64 elapsed = now - audio->at, recovered;
	unsigned int frames;

	uac3_stream_assert_locked(stream);

	if (!uac3_idle_is_running(stream) || elapsed <= 0)
		return;

	recovered = clamp(recoverable_lag(stream), -elapsed, elapsed >> RECOVERY_SHIFT);
	frames = idle_frames(stream, elapsed + recovered);
	audio->lag -= recovered;
	audio->at = now;
	audio->frames += frames;
	uac3_ring_skip(stream, frames);
}

/* When the running clock will reach the end of the period. */
u64 uac3_idle_deadline(const struct uac3_stream *stream)
{
	const struct snd_pcm_runtime *runtime = uac3_stream_runtime(stream);
	/* With nobody to wake, it is enough to notice an xrun or the end of a drain. */
	snd_pcm_uframes_t period = runtime->no_period_wakeup ? runtime->buffer_size / 2 :
							       runtime->period_size;
	/* A PCM that ALSA could not stop for an xrun gets no nearer to the end of its period. */
	u64 frames = period - (stream->ring.xrun ? 0 : min(stream->ring.in_period, period));

	/* Rounded up, or the timer would have to fire again for the last frame. */
	return stream->audio.at - min(recoverable_lag(stream), 0LL) + NSEC_PER_USEC +
	       mul_u64_u64_div_u64(frames << 32, NSEC_PER_SEC, stream->idle_accum.step);
}

/* Packets move the position from @end on. Any lag that is left is recovered at once. */
void uac3_idle_stop(struct uac3_stream *stream, u64 end)
{
	struct uac3_audio_time *audio = &stream->audio;

	uac3_idle_advance(stream, end);
	audio->lag -= audio->at - end;
	if (audio->lag > 0) {
		audio->frames += uac3_ring_catch_up(stream, idle_frames(stream, audio->lag));
		audio->lag = 0;
	}
}

/* Rounds what the clock has moved during a pause up to whole intervals, and returns those. */
u64 uac3_idle_end_pause(struct uac3_stream *stream)
{
	const struct uac3_audio_time *pause = &stream->bus.pause;
	struct uac3_accum *accum = &stream->packet_accum;
	struct uac3_audio_time *audio = &stream->audio;
	u64 frames = audio->frames - pause->frames;
	u64 intervals = DIV64_U64_ROUND_UP(frames << 32, accum->step);
	unsigned int rest = uac3_accum_add(accum, intervals * accum->step) - frames;

	audio->frames += uac3_ring_catch_up(stream, rest);
	audio->lag = pause->lag;
	return intervals;
}
