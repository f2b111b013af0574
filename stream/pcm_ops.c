// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The stream's half of ALSA's PCM operations. Completions and the timer go on
 * whatever the PCM does, so they may use its runtime and buffer only from prepare
 * to hw_free, and move its position only from a start to a stop.
 */

#include <linux/delay.h>
#include <linux/jiffies.h>
#include <linux/kernel.h>
#include <linux/ktime.h>
#include <linux/math64.h>
#include <linux/sizes.h>

#include "internal.h"

/* The most silence that is written at one time, which is with interrupts off. */
#define MAX_SILENCE_BYTES	SZ_64K

/*
 * The PCM was offered what can carry the format @only, or anything if that is NULL.
 *
 * Context: process, may sleep. Takes the stream lock.
 */
void uac3_stream_pcm_open(struct uac3_stream *stream, const struct uac3_sample_format *only)
{
	unsigned long flags = uac3_stream_lock(stream);
	unsigned int batches_us = uac3_coalesce_queued_us(stream);

	stream->pcm_open = true;
	stream->pcm_kind = only ? only->kind : UAC3_FORMAT_KINDS;
	uac3_stream_unlock(stream, flags);
	/* A batch from before now would put a PCM ahead of its schedule as it starts. */
	if (batches_us)
		fsleep(batches_us);
}

/* Context: process, may sleep. Takes the stream lock. */
void uac3_stream_pcm_close(struct uac3_stream *stream)
{
	unsigned long flags;

	uac3_stream_pcm_hw_free(stream);
	flags = uac3_stream_lock(stream);
	stream->pcm_open = false;
	uac3_stream_unlock(stream, flags);
}

/* Context: process, may sleep. Takes the stream lock. */
void uac3_stream_pcm_hw_free(struct uac3_stream *stream)
{
	unsigned long flags = uac3_stream_lock(stream);

	/* ALSA skips the stop trigger and sync_stop if a PCM linked to this one is not set up. */
	if (stream->ring.running)
		uac3_stream_pcm_stop(stream);
	uac3_ring_unprepare(&stream->ring);
	uac3_stream_unlock(stream, flags);
	uac3_stream_pcm_sync_stop(stream);
}

/*
 * Returns -ESTALE if the host is streaming another rate or kind. Unlike -EPIPE,
 * that tells a program that preparing again will not help.
 *
 * Context: any. Takes the stream lock.
 */
int uac3_stream_pcm_prepare(struct uac3_stream *stream)
{
	unsigned long flags = uac3_stream_lock(stream);
	int err = 0;

	if (uac3_format_is_confirmed(stream) &&
	    !uac3_stream_suits(stream, stream->substream->runtime)) {
		err = -ESTALE;
	} else {
		/* ALSA does not order a prepare with another thread's start. */
		if (stream->ring.running)
			uac3_stream_pcm_stop(stream);
		uac3_ring_prepare(&stream->ring);
		stream->link_time = 0;
	}
	uac3_stream_unlock(stream, flags);
	return err;
}

static struct uac3_timeline_pcm pcm_parameters(const struct uac3_stream *stream)
{
	struct snd_pcm_runtime *runtime = uac3_ring_runtime(&stream->ring);
	u32 max_skip = 2 * runtime->rate;

	if (stream->dir == UAC3_OUT)
		max_skip = min_t(u32, max_skip, bytes_to_frames(runtime, MAX_SILENCE_BYTES));
	return (struct uac3_timeline_pcm) {
		.rate = runtime->rate,
		.period = runtime->period_size,
		.buffer = runtime->buffer_size,
		.max_skip = max_skip,
	};
}

/*
 * @linked is the other direction's stream if its PCM starts with this one, or NULL. Both
 * schedules then begin together, which is with the next packet if either has packets.
 *
 * Context: atomic, with the stream lock held, and that of @linked.
 */
int uac3_stream_pcm_start(struct uac3_stream *stream, const struct uac3_stream *linked)
{
	u64 now = ktime_get_raw_ns(), start;
	struct uac3_timeline_pcm pcm;

	uac3_stream_assert_locked(stream);

	/* A linked PCM can start this one whatever its state. */
	if (!stream->ring.prepared)
		return -EBADFD;
	uac3_stream_advance(stream, now);
	if (!uac3_stream_suits(stream, uac3_ring_runtime(&stream->ring)))
		uac3_stream_cease(stream, true);

	start = uac3_timeline_next_packet(&stream->timeline, now);
	if (linked) {
		uac3_stream_assert_locked(linked);
		start = uac3_timeline_next_packet(&linked->timeline, start);
	}
	pcm = pcm_parameters(stream);
	uac3_timeline_start_pcm(&stream->timeline, &pcm, stream->pitch, start);
	uac3_ring_set_running(&stream->ring, true);
	uac3_gain_ramp(&stream->gain, 0);
	uac3_stream_reconfigure(stream);
	stream->notify(stream->context, UAC3_STREAM_PCM_STARTED);
	uac3_stream_timer_arm(stream, ktime_get_raw_ns());
	return 0;
}

/* Context: atomic, with the stream lock held. */
void uac3_stream_pcm_stop(struct uac3_stream *stream)
{
	uac3_stream_assert_locked(stream);

	uac3_ring_set_running(&stream->ring, false);
	uac3_timeline_stop_pcm(&stream->timeline);
	uac3_stream_timer_arm(stream, ktime_get_raw_ns());
}

/*
 * Waits until no completion or timer is using the runtime of a stopped PCM.
 *
 * Context: process, may sleep. Takes the stream lock.
 */
void uac3_stream_pcm_sync_stop(struct uac3_stream *stream)
{
	uac3_ring_wait_for_reports(&stream->ring);
}

/* The frames that have left the PCM's buffer and are queued on the controller. */
static snd_pcm_uframes_t queued_frames(const struct uac3_stream *stream)
{
	return uac3_is_streaming(stream) ? stream->packets.queued_bytes / stream->frame_bytes : 0;
}

/* The timer needs no change after this: it is early at worst. */
static noinline void refresh(struct uac3_stream *stream)
{
	u64 now = ktime_get_raw_ns();

	if (!uac3_is_streaming(stream) || uac3_timeline_has_timed_out(&stream->timeline, now))
		uac3_stream_advance(stream, now);
}

/*
 * Also sets the runtime's delay.
 *
 * Context: atomic, with the stream lock held.
 */
snd_pcm_uframes_t uac3_stream_pcm_pointer(struct uac3_stream *stream)
{
	struct uac3_ring *ring = &stream->ring;

	uac3_stream_assert_locked(stream);

	/* Most calls come with a period, and packets that have just ended one have not ceased. */
	if (unlikely(uac3_is_streaming(stream) ? !uac3_ring_has_just_reported(ring) :
						 !ring->reports))
		refresh(stream);
	stream->substream->runtime->delay = queued_frames(stream);
	return uac3_ring_pointer(ring);
}

/*
 * How many nanoseconds of the PCM's audio have crossed the bus, including the
 * packets that the controller has yet to report.
 *
 * Context: atomic, with the stream lock held.
 */
u64 uac3_stream_pcm_link_time(struct uac3_stream *stream)
{
	const struct uac3_interval_tracker *tracker = &stream->timeline.tracker;
	unsigned int rate = stream->substream->runtime->rate;
	s64 time;

	uac3_stream_assert_locked(stream);

	time = mul_u64_u32_div(stream->ring.position, NSEC_PER_SEC, rate);
	if (uac3_is_streaming(stream) && stream->ring.running)
		time += clamp_t(s64, ktime_get_raw_ns() - uac3_interval_due(tracker), 0,
				stream->coalesce.max_batch * tracker->interval_ns) -
			div_u64((u64)queued_frames(stream) * NSEC_PER_SEC, rate);
	/* The whole queue counts as delay once streaming starts, but time must not go back. */
	stream->link_time = max_t(s64, time, stream->link_time);
	return stream->link_time;
}
