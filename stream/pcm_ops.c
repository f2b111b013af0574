// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The stream's half of ALSA's PCM operations. Completions and the timer go on
 * whatever the PCM does, so they may use its runtime and buffer only from prepare
 * to hw_free, and move its position only from a start to a stop.
 *
 * ALSA takes the stream lock for trigger, pointer and get_time_info by itself,
 * so those have to flush the fast path.
 */

#include <linux/kernel.h>
#include <linux/ktime.h>
#include <linux/math64.h>

#include "internal.h"

static void set_open(struct uac3_stream *stream, bool open)
{
	unsigned long flags = uac3_stream_lock(stream);

	stream->pcm_open = open;
	uac3_ring_unprepare(stream);
	uac3_stream_unlock(stream, flags);
}

/* Context: any. Takes the stream lock. */
void uac3_stream_pcm_open(struct uac3_stream *stream)
{
	set_open(stream, true);
}

/* Context: process, may sleep. Takes the stream lock. */
void uac3_stream_pcm_close(struct uac3_stream *stream)
{
	uac3_stream_pcm_hw_free(stream);
	set_open(stream, false);
}

/* Context: process, may sleep. Takes the stream lock. */
void uac3_stream_pcm_hw_free(struct uac3_stream *stream)
{
	unsigned long flags = uac3_stream_lock(stream);

	/* ALSA skips the stop trigger and sync_stop if a PCM linked to this one is not set up. */
	if (stream->ring.running)
		uac3_stream_pcm_stop(stream);
	uac3_ring_unprepare(stream);
	uac3_stream_unlock(stream, flags);
	uac3_stream_pcm_sync_stop(stream);
}

/*
 * Returns -ESTALE if the host is streaming at another rate. Unlike -EPIPE, that
 * tells a program that preparing again will not help.
 *
 * Context: any. Takes the stream lock.
 */
int uac3_stream_pcm_prepare(struct uac3_stream *stream)
{
	unsigned long flags = uac3_stream_lock(stream);
	int err = 0;

	if (uac3_rate_is_confirmed(stream) && stream->substream->runtime->rate != stream->rate) {
		err = -ESTALE;
	} else {
		uac3_ring_prepare(stream);
		stream->link_time = 0;
	}
	uac3_stream_unlock(stream, flags);
	return err;
}

/* Context: atomic, with the stream lock held. */
int uac3_stream_pcm_start(struct uac3_stream *stream)
{
	uac3_stream_assert_locked(stream);

	uac3_fast_path_flush(stream);
	/* A linked PCM can start this one whatever its state. */
	if (!stream->ring.prepared)
		return -EBADFD;
	if (uac3_rates_differ(stream))
		uac3_packets_stop(stream);

	uac3_ring_set_running(stream, true);
	uac3_audio_time_restart(stream);
	if (!uac3_is_streaming(stream))
		uac3_idle_start(stream, ktime_get_raw_ns(), 0);
	uac3_gain_ramp(&stream->gain, 0);
	uac3_stream_reconfigure(stream);
	stream->notify(stream->context, UAC3_STREAM_PCM_STARTED);
	uac3_stream_timer_arm(stream);
	return 0;
}

/* Context: atomic, with the stream lock held. */
void uac3_stream_pcm_stop(struct uac3_stream *stream)
{
	uac3_stream_assert_locked(stream);

	uac3_fast_path_flush(stream);
	uac3_ring_set_running(stream, false);
	uac3_audio_time_restart(stream);
	uac3_stream_timer_arm(stream);
}

/*
 * Waits until no completion or timer is using the runtime of a stopped PCM.
 *
 * Context: process, may sleep. Takes the stream lock.
 */
void uac3_stream_pcm_sync_stop(struct uac3_stream *stream)
{
	uac3_ring_wait_for_reports(stream);
}

/* Brings the accounting up to date, and leaves the fast path on if it was. */
static void refresh(struct uac3_stream *stream)
{
	uac3_stream_assert_locked(stream);

	if (!stream->fast.limit)
		return;
	uac3_fast_path_flush(stream);
	uac3_fast_path_begin(stream);
}

/* Context: atomic, with the stream lock held. */
snd_pcm_uframes_t uac3_stream_pcm_pointer(struct uac3_stream *stream)
{
	refresh(stream);
	if (!uac3_is_streaming(stream))
		uac3_idle_advance(stream, ktime_get_raw_ns());
	return stream->ring.xrun ? SNDRV_PCM_POS_XRUN : stream->ring.position;
}

/*
 * The frames that have left the PCM's buffer and are queued on the controller.
 *
 * Context: atomic, with the stream lock held.
 */
snd_pcm_uframes_t uac3_stream_pcm_delay(const struct uac3_stream *stream)
{
	uac3_stream_assert_locked(stream);

	return uac3_is_streaming(stream) ? stream->packets.queued_bytes / stream->frame_bytes : 0;
}

/*
 * How many nanoseconds of the PCM's audio have crossed the bus, including the
 * packets that the controller has yet to report.
 *
 * Context: atomic, with the stream lock held.
 */
u64 uac3_stream_pcm_link_time(struct uac3_stream *stream)
{
	unsigned int rate = stream->substream->runtime->rate;
	s64 time;

	refresh(stream);
	time = mul_u64_u32_div(stream->ring.moved, NSEC_PER_SEC, rate);
	if (uac3_is_streaming(stream) && stream->ring.running)
		time += clamp_t(s64, ktime_get_raw_ns() - stream->audio.at, 0,
				stream->coalesce.max_batch * stream->tracker.interval_ns) -
			div_u64((u64)uac3_stream_pcm_delay(stream) * NSEC_PER_SEC, rate);
	/* The whole queue counts as delay once streaming starts, but time must not go back. */
	stream->link_time = max_t(s64, time, stream->link_time);
	return stream->link_time;
}
