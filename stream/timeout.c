// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The start and the end of streaming. A host may cease to send or fetch packets
 * without a request, and many controllers then report nothing. So streaming
 * starts with the first intact packet, and pauses when a timer finds that none
 * has come for the length of the queue. In between the same timer wakes the idle
 * clock, and it is off if neither needs it.
 */

#include <linux/kernel.h>
#include <linux/ktime.h>

#include "../compat.h"
#include "internal.h"

/* Completions can be late by the length of the queue without any loss. */
#define MIN_TIMEOUT_NS		(4 * NSEC_PER_MSEC)
#define TIMEOUT_MARGIN_NS	NSEC_PER_MSEC
/*
 * The deadline coincides with a completion. Slack lets that interrupt run first,
 * and lets the timer share an interrupt with another.
 */
#define TIMEOUT_SLACK_NS	(200 * NSEC_PER_USEC)
/* Over a longer pause the idle clock may drift from the bus by a whole interval. */
#define MAX_EXACT_PAUSE_NS	(250 * NSEC_PER_MSEC)

static u64 packet_deadline(const struct uac3_stream *stream)
{
	u64 queue_ns = (u64)stream->depth * stream->tracker.interval_ns;

	return stream->packets.last_at + max_t(u64, queue_ns, MIN_TIMEOUT_NS) + TIMEOUT_MARGIN_NS;
}

void uac3_stream_timer_arm(struct uac3_stream *stream)
{
	bool streaming = uac3_is_streaming(stream);
	u64 deadline, now;

	uac3_stream_assert_locked(stream);

	if (streaming) {
		deadline = packet_deadline(stream);
	} else if (uac3_idle_is_running(stream)) {
		deadline = uac3_idle_deadline(stream);
	} else {
		/* A callback that is already waiting for the lock will find nothing to do. */
		hrtimer_try_to_cancel(&stream->timer);
		return;
	}
	now = ktime_get_raw_ns();
	hrtimer_start_range_ns(&stream->timer, deadline > now ? deadline - now : 0,
			       streaming ? TIMEOUT_SLACK_NS : 0, HRTIMER_MODE_REL);
}

/* Whether the packets before and after a pause can be kept their exact distance apart. */
static bool is_short_pause(const struct uac3_stream *stream, u64 gap_ns, u64 now)
{
	u64 longest = uac3_idle_is_running(stream) ? MAX_EXACT_PAUSE_NS : UAC3_MAX_DROPOUT_NS;
	const struct uac3_audio_time *pause = &stream->bus.pause;

	return uac3_is_paused(stream) && pause->generation == stream->audio.generation &&
	       max(now - pause->at, gap_ns) < longest;
}

/*
 * The first intact packet has completed at @now, after @gap. Returns how many
 * intervals the PCM has moved through since the packet before the gap.
 */
u64 uac3_streaming_start(struct uac3_stream *stream, const struct uac3_gap *gap, u64 now)
{
	u32 interval_ns = stream->tracker.interval_ns;
	u64 gap_ns = gap->skipped * interval_ns;
	struct uac3_bus_state *bus = &stream->bus;
	u64 pcm_ahead;

	uac3_stream_assert_locked(stream);

	if (uac3_is_paused(stream) && gap_ns < UAC3_MAX_DROPOUT_NS)
		uac3_ring_clear_stale(stream);

	if (is_short_pause(stream, gap_ns, now)) {
		pcm_ahead = stream->packets.pcm_ahead + uac3_idle_end_pause(stream);
		/* Rounding up must not cost a host's first packet, if that is on time. */
		if (!gap->late)
			pcm_ahead = min(pcm_ahead, gap->skipped);
	} else {
		if (uac3_idle_is_running(stream))
			uac3_idle_stop(stream, now - interval_ns);
		else
			uac3_audio_time_restart(stream);
		pcm_ahead = gap->skipped + gap->late;
	}

	bus->activity = UAC3_BUS_STREAMING;
	bus->generation = bus->generation + 1 ?: 1;
	uac3_gain_ramp(&stream->gain, 0);
	uac3_stream_timer_arm(stream);
	return pcm_ahead;
}

/* Packets have ceased. If another comes, the intervals in between count as missed. */
void uac3_streaming_pause(struct uac3_stream *stream)
{
	struct uac3_bus_state *bus = &stream->bus;
	u64 now = ktime_get_raw_ns();

	uac3_stream_assert_locked(stream);

	if (!uac3_is_streaming(stream))
		return;

	bus->activity = UAC3_BUS_PAUSED;
	bus->pause = stream->audio;
	bus->pause.at = min(stream->audio.at, now);
	uac3_interval_timed_out(&stream->tracker);
	uac3_idle_start(stream, now, now - bus->pause.at);
	uac3_ring_mark_stale(stream);
	uac3_stream_timer_arm(stream);
}

/* Unlike a pause, this is known not to be a loss of packets. */
void uac3_streaming_stop(struct uac3_stream *stream)
{
	uac3_streaming_pause(stream);
	stream->bus.activity = UAC3_BUS_STOPPED;
}

/* The endpoint may have stopped for good, or would send what is queued when the host resumes. */
static void schedule_restart(struct uac3_stream *stream, u64 now)
{
	const struct uac3_quirks *quirks = uac3_ep_queue_quirks(stream->queue);

	/* A wrap of the frame counter is what stops dwc2's, so there is nothing to wait for. */
	if (stream->tracker.by_parity && uac3_interval_has_wrapped(&stream->tracker, now))
		uac3_ep_queue_restart_later(stream->queue, 0);
	else if (quirks->restart_silent || (stream->dir == UAC3_IN && !quirks->expires_requests))
		uac3_ep_queue_restart_later(stream->queue, quirks->restart_delay_ms);
}

/* Context: hard interrupt, or soft interrupt with PREEMPT_RT. Takes the stream lock. */
static enum hrtimer_restart uac3_stream_timer(struct hrtimer *timer)
{
	struct uac3_stream *stream = container_of(timer, struct uac3_stream, timer);
	unsigned long flags = uac3_stream_lock(stream);
	u64 now = ktime_get_raw_ns();

	if (uac3_is_streaming(stream) && now >= packet_deadline(stream)) {
		uac3_streaming_pause(stream);
		schedule_restart(stream, now);
	}
	uac3_idle_advance(stream, now);
	uac3_ring_report(stream);

	/* Not HRTIMER_RESTART: a trigger may have started the timer while this waited. */
	uac3_stream_timer_arm(stream);
	uac3_stream_unlock(stream, flags);
	return HRTIMER_NORESTART;
}

void uac3_stream_timer_init(struct uac3_stream *stream)
{
	hrtimer_setup(&stream->timer, uac3_stream_timer, CLOCK_MONOTONIC, HRTIMER_MODE_REL);
}
