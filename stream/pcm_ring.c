// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The stream's position in the PCM's ring buffer. ALSA looks for an xrun only when
 * it reads the position, which is once a period, while packets move it far more
 * often. So each move is checked here against the program's pointer, and never
 * passes it. Only a running PCM moves.
 */

#include <linux/kernel.h>
#include <linux/string.h>

#include "internal.h"

void uac3_ring_init(struct uac3_stream *stream)
{
	init_waitqueue_head(&stream->reports_done);
}

void uac3_ring_prepare(struct uac3_stream *stream)
{
	uac3_stream_assert_locked(stream);

	stream->ring = (struct uac3_ring){ .prepared = true };
}

void uac3_ring_unprepare(struct uac3_stream *stream)
{
	uac3_stream_assert_locked(stream);

	stream->ring.prepared = false;
}

void uac3_ring_set_running(struct uac3_stream *stream, bool running)
{
	uac3_stream_assert_locked(stream);

	stream->ring.running = running;
}

/* How far the position has moved since ALSA last read it. */
static snd_pcm_sframes_t unreported(const struct uac3_stream *stream)
{
	const struct snd_pcm_runtime *runtime = uac3_stream_runtime(stream);
	snd_pcm_sframes_t frames;

	frames = stream->ring.position - uac3_pcm_last_position(runtime);
	return frames < 0 ? frames + runtime->buffer_size : frames;
}

/* How far it can move before it meets the program's. */
static __always_inline snd_pcm_uframes_t frames_available(const struct uac3_stream *stream)
{
	struct snd_pcm_runtime *runtime = uac3_stream_runtime(stream);
	snd_pcm_sframes_t frames = stream->dir == UAC3_IN ? snd_pcm_playback_hw_avail(runtime) :
							    snd_pcm_capture_hw_avail(runtime);

	/* The program can write anything to its pointer. */
	return clamp_t(snd_pcm_sframes_t, frames - unreported(stream), 0, runtime->buffer_size);
}

/* Programs that never want to be stopped, like dsnoop, may not move their pointer at all. */
static bool ignores_xruns(const struct snd_pcm_runtime *runtime)
{
	return runtime->stop_threshold > runtime->buffer_size &&
	       runtime->state != SNDRV_PCM_STATE_DRAINING;
}

static void count_xrun(struct uac3_stream *stream)
{
	bool in = stream->dir == UAC3_IN;

	if (stream->ring.xrun)
		return;
	stream->ring.xrun = true;
	if (in)
		stream->counters.underruns++;
	else
		stream->counters.overruns++;
	uac3_value_set(stream->values,
		       uac3_stream_control(stream->model, stream->dir,
					   in ? UAC3_CTL_UNDERRUN : UAC3_CTL_OVERRUN),
		       UAC3_MASTER, true);
}

/* Returns how many of the next @frames the program has made ready, and acts on a shortfall. */
static unsigned int claim(struct uac3_stream *stream, unsigned int frames)
{
	struct snd_pcm_runtime *runtime = uac3_stream_runtime(stream);
	snd_pcm_uframes_t ready;

	if (ignores_xruns(runtime))
		return frames;

	ready = frames_available(stream);
	if (frames < ready || !frames)
		return frames;
	stream->ring.report_due = true;
	if (runtime->state != SNDRV_PCM_STATE_DRAINING)
		count_xrun(stream);
	else if (!ready && !unreported(stream))
		/* ALSA sees that a drain is over only when the position moves. */
		uac3_ring_advance(stream, 1);
	return ready;
}

/* The address of the position, with @frames cut down to what follows it without a wrap. */
static u8 *next_span(const struct uac3_stream *stream, unsigned int *frames)
{
	struct snd_pcm_runtime *runtime = uac3_stream_runtime(stream);

	*frames = min_t(snd_pcm_uframes_t, *frames, runtime->buffer_size - stream->ring.position);
	return runtime->dma_area + frames_to_bytes(runtime, stream->ring.position);
}

/* The same, cut down as well to what needs no more than a copy. */
u8 *uac3_ring_copy_span(const struct uac3_stream *stream, unsigned int *frames)
{
	const struct uac3_ring *ring = &stream->ring;

	if (ring->stale || ring->xrun || ring->report_due)
		*frames = 0;
	else if (!ignores_xruns(uac3_stream_runtime(stream)))
		*frames = min_t(snd_pcm_uframes_t, *frames, frames_available(stream));
	return next_span(stream, frames);
}

void uac3_ring_write(struct uac3_stream *stream, const u8 *wire, unsigned int frames)
{
	uac3_stream_assert_locked(stream);

	if (!stream->ring.running)
		return;

	for (frames = claim(stream, frames); frames;) {
		unsigned int count = frames;
		u8 *pcm = next_span(stream, &count);

		uac3_samples_to_pcm(&stream->conversion, &stream->gain, pcm, wire, count);
		uac3_ring_advance(stream, count);
		wire += count * stream->frame_bytes;
		frames -= count;
	}
}

/* Fills all @frames, with silence for any that the PCM does not supply. */
void uac3_ring_read(struct uac3_stream *stream, u8 *wire, unsigned int frames)
{
	unsigned int ready = stream->ring.running ? claim(stream, frames) : 0;

	uac3_stream_assert_locked(stream);

	while (ready) {
		unsigned int count = min_not_zero((snd_pcm_uframes_t)ready, stream->ring.stale);
		const u8 *pcm = next_span(stream, &count);

		if (stream->ring.stale)
			uac3_fill_silence(stream->alt, wire, count);
		else
			uac3_samples_to_wire(&stream->conversion, &stream->gain, wire, pcm, count);
		uac3_ring_advance(stream, count);
		wire += count * stream->frame_bytes;
		ready -= count;
		frames -= count;
	}
	if (frames)
		uac3_fill_silence(stream->alt, wire, frames);
}

static void write_silence(struct snd_pcm_runtime *runtime, u8 *pcm, unsigned int frames)
{
	memset(pcm, uac3_format_from_alsa((__force int)runtime->format)->silence,
	       frames_to_bytes(runtime, frames));
}

/* Lets @frames pass without the host: capture gets silence, and playback is dropped. */
void uac3_ring_skip(struct uac3_stream *stream, unsigned int frames)
{
	uac3_stream_assert_locked(stream);

	if (!stream->ring.running)
		return;

	for (frames = claim(stream, frames); frames;) {
		unsigned int count = frames;
		u8 *pcm = next_span(stream, &count);

		if (stream->dir == UAC3_OUT)
			write_silence(uac3_stream_runtime(stream), pcm, count);
		uac3_ring_advance(stream, count);
		frames -= count;
	}
}

/*
 * The same for time that has already passed. The program had no chance to keep
 * up with it, so it is cut short rather than allowed to cause an xrun.
 * Returns how many frames have passed.
 */
unsigned int uac3_ring_catch_up(struct uac3_stream *stream, unsigned int frames)
{
	struct snd_pcm_runtime *runtime;
	snd_pcm_uframes_t spare;

	if (!stream->ring.running)
		return frames;

	runtime = uac3_stream_runtime(stream);
	spare = ignores_xruns(runtime) ? runtime->buffer_size / 2 : frames_available(stream);
	spare -= min_t(snd_pcm_uframes_t, spare, stream->alt->max_frames + 1);
	frames = min_t(snd_pcm_uframes_t, frames, spare);
	uac3_ring_skip(stream, frames);
	return frames;
}

/* What the program has written so far was meant for the streaming that has just ceased. */
void uac3_ring_mark_stale(struct uac3_stream *stream)
{
	uac3_stream_assert_locked(stream);

	if (stream->ring.prepared && stream->dir == UAC3_IN)
		stream->ring.stale = frames_available(stream);
}

/* The host did not stop after all, but only lost packets. */
void uac3_ring_clear_stale(struct uac3_stream *stream)
{
	uac3_stream_assert_locked(stream);

	stream->ring.stale = 0;
}

/* Has the next report stop the PCM as an xrun does, without counting one. */
void uac3_ring_abort(struct uac3_stream *stream)
{
	uac3_stream_assert_locked(stream);

	stream->ring.xrun = true;
	stream->ring.report_due = true;
}

/* Tells ALSA if a period has passed. That can stop the PCM, and drop the lock for a moment. */
void uac3_ring_report(struct uac3_stream *stream)
{
	struct uac3_ring *ring = &stream->ring;
	struct snd_pcm_runtime *runtime;

	uac3_stream_assert_locked(stream);

	if (!ring->running)
		return;
	runtime = uac3_stream_runtime(stream);
	if (ring->in_period >= runtime->period_size) {
		ring->in_period %= runtime->period_size;
		ring->report_due |= !runtime->no_period_wakeup;
	}
	if (!ring->report_due)
		return;

	ring->report_due = false;
	stream->reports++;
	snd_pcm_period_elapsed_under_stream_lock(stream->substream);
	/* No barrier is needed: a waiter tests its condition under the stream lock. */
	if (!--stream->reports && waitqueue_active(&stream->reports_done))
		wake_up(&stream->reports_done);
}

static bool is_reporting(struct uac3_stream *stream)
{
	bool reporting;

	snd_pcm_stream_lock_irq(stream->substream);
	reporting = stream->reports;
	snd_pcm_stream_unlock_irq(stream->substream);
	return reporting;
}

/*
 * To stop linked PCMs for an xrun, ALSA may drop the stream lock inside a report
 * and use the runtime again afterwards. Nothing else outlasts a stop, so this
 * seldom has to wait.
 *
 * Context: process, may sleep. Takes the stream lock.
 */
void uac3_ring_wait_for_reports(struct uac3_stream *stream)
{
	wait_event(stream->reports_done, !is_reporting(stream));
}
