// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The stream's position in the PCM's ring buffer. ALSA looks for an xrun only when
 * it reads the position, which is once a period, while packets move it far more
 * often. So it moves in spans that end with the period or at the program's pointer,
 * and never passes that. Only a running PCM moves.
 */

#include <linux/kernel.h>
#include <linux/string.h>

#include "../model/sample_formats.h"
#include "pcm_ring.h"

static void assert_locked(const struct uac3_ring *ring)
{
	uac3_pcm_assert_locked(ring->substream);
}

static bool is_playback(const struct uac3_ring *ring)
{
	return ring->substream->stream == SNDRV_PCM_STREAM_PLAYBACK;
}

void uac3_ring_init(struct uac3_ring *ring, struct snd_pcm_substream *substream,
		    uac3_ring_xrun_t count_xrun, void *context)
{
	ring->substream = substream;
	ring->count_xrun = count_xrun;
	ring->context = context;
	init_waitqueue_head(&ring->reports_done);
}

void uac3_ring_prepare(struct uac3_ring *ring)
{
	assert_locked(ring);

	memset(&ring->run, 0, sizeof(ring->run));
	ring->prepared = true;
	ring->period_end = uac3_ring_runtime(ring)->period_size;
}

void uac3_ring_unprepare(struct uac3_ring *ring)
{
	assert_locked(ring);

	ring->prepared = false;
}

void uac3_ring_set_running(struct uac3_ring *ring, bool running)
{
	assert_locked(ring);

	ring->running = running;
	ring->span = 0;
	ring->withheld = 0;
	if (running) {
		ring->area = uac3_ring_runtime(ring)->dma_area;
		ring->frame_bytes = frames_to_bytes(uac3_ring_runtime(ring), 1);
	} else {
		ring->waited = true;
	}
}

/* How far the position has moved since ALSA last read it. */
static snd_pcm_sframes_t unreported(const struct uac3_ring *ring)
{
	const struct snd_pcm_runtime *runtime = uac3_ring_runtime(ring);
	snd_pcm_sframes_t frames = ring->position - uac3_pcm_last_position(runtime);

	if (frames < 0 || (!frames && ring->last_read != uac3_ring_moved(ring)))
		return frames + runtime->buffer_size;
	return frames;
}

/* How far it can move before it meets the program's. */
static __always_inline u32 frames_available(const struct uac3_ring *ring)
{
	struct snd_pcm_runtime *runtime = uac3_ring_runtime(ring);
	snd_pcm_sframes_t frames = is_playback(ring) ? snd_pcm_playback_hw_avail(runtime) :
						       snd_pcm_capture_hw_avail(runtime);

	/* The program can write anything to its pointer. */
	return clamp_t(snd_pcm_sframes_t, frames - unreported(ring), 0, runtime->buffer_size);
}

/* Programs that never want to be stopped, like dsnoop, may not move their pointer at all. */
static bool ignores_xruns(const struct snd_pcm_runtime *runtime)
{
	return runtime->stop_threshold > runtime->buffer_size &&
	       runtime->state != SNDRV_PCM_STATE_DRAINING;
}

static __always_inline void check_period(struct uac3_ring *ring)
{
	const struct snd_pcm_runtime *runtime = uac3_ring_runtime(ring);

	if (ring->position < ring->period_end)
		return;
	ring->report_due |= !runtime->no_period_wakeup;
	if (ring->position >= runtime->buffer_size) {
		ring->lap_start += ring->position;
		ring->position = 0;
	}
	ring->period_end = min(ring->position + runtime->period_size, runtime->buffer_size);
}

static void meet_program(struct uac3_ring *ring)
{
	ring->report_due = true;
	if (uac3_ring_runtime(ring)->state != SNDRV_PCM_STATE_DRAINING) {
		if (!ring->xrun)
			ring->count_xrun(ring->context);
		ring->xrun = true;
	} else if (!unreported(ring)) {
		/* ALSA sees that a drain is over only when the position moves. */
		ring->position++;
		check_period(ring);
	}
}

/* Acts on the end of a period or of the program's audio. Returns whether a span follows. */
bool uac3_ring_next_span(struct uac3_ring *ring)
{
	u32 ready;

	assert_locked(ring);

	if (!ring->running)
		return false;

	check_period(ring);
	ready = frames_available(ring);
	if (unlikely(!ready && !ignores_xruns(uac3_ring_runtime(ring)))) {
		meet_program(ring);
		return false;
	}
	ring->span = min_not_zero(ready, ring->period_end - ring->position);
	ring->stale = ring->stale_end > uac3_ring_moved(ring);
	if (unlikely(ring->stale))
		ring->span = min_t(u64, ring->span, ring->stale_end - uac3_ring_moved(ring));
	return true;
}

/* Lets @frames pass without the host: capture gets silence, and playback is dropped. */
void uac3_ring_skip(struct uac3_ring *ring, unsigned int frames)
{
	unsigned int count;

	assert_locked(ring);

	for (; frames && (count = uac3_ring_claim(ring, frames)); frames -= count) {
		snd_pcm_format_t format = uac3_ring_runtime(ring)->format;

		if (!is_playback(ring))
			memset(uac3_ring_address(ring),
			       uac3_format_from_alsa((__force int)format)->silence,
			       count * ring->frame_bytes);
		uac3_ring_advance(ring, count);
	}
}

/*
 * The same for time that has already passed. The program had no chance to keep up with
 * it, so it is cut short rather than allowed to cause an xrun within @reserve frames.
 */
void uac3_ring_catch_up(struct uac3_ring *ring, unsigned int frames, unsigned int reserve)
{
	struct snd_pcm_runtime *runtime;
	u32 spare;

	assert_locked(ring);

	if (!ring->running)
		return;

	runtime = uac3_ring_runtime(ring);
	spare = ignores_xruns(runtime) ? runtime->buffer_size / 2 : frames_available(ring);
	spare = min(frames, spare - min(spare, reserve + 1));
	ring->withheld += frames - spare;
	uac3_ring_skip(ring, spare);
}

/* Frames until ALSA has to be told of the position, which is moving on the @idle clock or not. */
u32 uac3_ring_to_period_end(const struct uac3_ring *ring, bool idle)
{
	const struct snd_pcm_runtime *runtime;

	assert_locked(ring);

	if (!ring->running || ring->report_due)
		return 0;
	runtime = uac3_ring_runtime(ring);
	/* With nobody to wake, it is enough to notice an xrun or the end of a drain. */
	if (idle && runtime->no_period_wakeup)
		return runtime->buffer_size / 2;
	/* A PCM that ALSA could not stop for an xrun gets no nearer to the end of its period. */
	return ring->xrun ? runtime->period_size : ring->period_end - ring->position;
}

/* What the program has written so far was meant for the streaming that has just ceased. */
void uac3_ring_mark_stale(struct uac3_ring *ring)
{
	assert_locked(ring);

	if (!ring->prepared || !is_playback(ring))
		return;
	ring->stale_end = uac3_ring_moved(ring) + frames_available(ring);
	ring->waited &= !ring->running;
	ring->span = 0;
}

/* That audio is on schedule after all. */
void uac3_ring_clear_stale(struct uac3_ring *ring)
{
	assert_locked(ring);

	ring->stale_end = 0;
	ring->span = 0;
}

/* Has the next report stop the PCM as an xrun does, without counting one. */
void uac3_ring_abort(struct uac3_ring *ring)
{
	assert_locked(ring);

	ring->xrun = true;
	ring->report_due = true;
}

void uac3_ring_send_report(struct uac3_ring *ring)
{
	assert_locked(ring);

	if (!ring->running)
		return;

	ring->report_due = false;
	ring->reports++;
	snd_pcm_period_elapsed_under_stream_lock(ring->substream);
	/* No barrier is needed: a waiter tests its condition under the stream lock. */
	if (!--ring->reports && waitqueue_active(&ring->reports_done))
		wake_up(&ring->reports_done);
}

static bool is_reporting(struct uac3_ring *ring)
{
	bool reporting;

	snd_pcm_stream_lock_irq(ring->substream);
	reporting = ring->reports;
	snd_pcm_stream_unlock_irq(ring->substream);
	return reporting;
}

/*
 * To stop linked PCMs for an xrun, ALSA may drop the stream lock inside a report
 * and use the runtime again afterwards. Nothing else outlasts a stop, so this
 * seldom has to wait.
 *
 * Context: process, may sleep. Takes the stream lock.
 */
void uac3_ring_wait_for_reports(struct uac3_ring *ring)
{
	wait_event(ring->reports_done, !is_reporting(ring));
}
