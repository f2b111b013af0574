// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Keeping time across the starts and ends of a flow. A host may cease to send
 * or fetch packets without a word, so a timer watches over every flow. The same
 * timer drives the idle clock in between, and does not run if neither is needed.
 */

#include <linux/kernel.h>
#include <linux/ktime.h>
#include <linux/math64.h>

#include "../compat.h"
#include "../alsa/card.h"

/* Completions can be late by the length of the queue without any loss. */
#define MIN_TIMEOUT_NS	(4 * NSEC_PER_MSEC)
#define TIMEOUT_MARGIN_NS	NSEC_PER_MSEC
/* The deadline falls on a packet. With slack the timer keeps off its heels, or joins another. */
#define TIMEOUT_SLACK_NS	(200 * NSEC_PER_USEC)
/* Over a longer pause the idle clock may drift from the bus by a whole interval. */
#define MAX_EXACT_PAUSE_NS	(250 * NSEC_PER_MSEC)

static u64 packet_deadline(const struct uac3_stream *stream)
{
	u64 queue_ns = (u64)stream->depth * stream->interval_ns;

	return stream->bus.last_packet + max_t(u64, queue_ns, MIN_TIMEOUT_NS) + TIMEOUT_MARGIN_NS;
}

void uac3_stream_timer_arm(struct uac3_stream *stream)
{
	u64 deadline, now;

	uac3_stream_assert_locked(stream);

	if (stream->bus.streaming) {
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
			       stream->bus.streaming ? TIMEOUT_SLACK_NS : 0, HRTIMER_MODE_REL);
}

/* Whether the packets before and after a pause can be kept their exact distance apart. */
static bool is_short_pause(const struct uac3_stream *stream, const struct uac3_gap *gap, u64 now)
{
	const struct uac3_bus_state *bus = &stream->bus;
	u64 longest = uac3_idle_is_running(stream) ? MAX_EXACT_PAUSE_NS : UAC3_MAX_DROPOUT_NS;

	return bus->paused && bus->pause.generation == stream->audio.generation &&
	       max(now - bus->pause.at, gap->skipped * stream->interval_ns) < longest;
}

/* An intact packet has completed at @now, after none had. The caller accounts for its @gap. */
void uac3_streaming_start(struct uac3_stream *stream, const struct uac3_gap *gap, u64 now)
{
	struct uac3_bus_state *bus = &stream->bus;

	uac3_stream_assert_locked(stream);

	if (bus->paused && gap->skipped * stream->interval_ns < UAC3_MAX_DROPOUT_NS)
		stream->ring.stale = 0;

	if (is_short_pause(stream, gap, now)) {
		bus->pcm_ahead += uac3_idle_end_pause(stream);
		/* Rounding up must not cost a host's first packet, if that is punctual. */
		if (!gap->late)
			bus->pcm_ahead = min(bus->pcm_ahead, gap->skipped);
	} else {
		if (uac3_idle_is_running(stream))
			uac3_idle_stop(stream, now - stream->interval_ns);
		else
			uac3_audio_time_restart(stream);
		bus->pcm_ahead = gap->skipped + gap->late;
	}

	bus->streaming = true;
	bus->paused = false;
	bus->generation = bus->generation + 1 ?: 1;
	bus->intervals = 0;
	bus->last_packet = now;
	uac3_gain_ramp(&stream->gain, 0);
	uac3_stream_timer_arm(stream);
}

/* Packets have ceased, for all that is known only for a while. */
void uac3_streaming_pause(struct uac3_stream *stream)
{
	struct uac3_audio_time *audio = &stream->audio;
	struct uac3_bus_state *bus = &stream->bus;
	u64 now = ktime_get_raw_ns();

	uac3_stream_assert_locked(stream);

	if (!bus->streaming)
		return;

	bus->streaming = false;
	bus->paused = true;
	bus->pause = *audio;
	bus->pause.at = min(audio->at, now);
	stream->tracker.unreported = true;
	audio->lag += now - bus->pause.at;
	audio->at = now;
	uac3_accum_restart(&stream->idle_accum);
	uac3_ring_mark_stale(stream);
	uac3_stream_timer_arm(stream);
}

/* Unlike a pause, this is known not to be a fault in the stream. */
void uac3_streaming_stop(struct uac3_stream *stream)
{
	uac3_streaming_pause(stream);
	stream->bus.paused = false;
	stream->bus.overcounted = false;
	uac3_interval_reset(&stream->tracker);
}

/* The endpoint may have stopped for good, or would send what is queued when the host is back. */
static void plan_restart(struct uac3_stream *stream, u64 now)
{
	const struct uac3_quirks *quirks = uac3_ep_queue_quirks(stream->queue);

	/* A wrap of the frame counter is what stops dwc2's, so there is nothing to wait for. */
	if (stream->tracker.by_parity && uac3_interval_has_wrapped(&stream->tracker, now))
		uac3_ep_queue_restart_later(stream->queue, 0);
	else if (quirks->restart_silent || (stream->dir == UAC3_IN && !quirks->expires_requests))
		uac3_ep_queue_restart_later(stream->queue, quirks->restart_delay_ms);
}

static enum hrtimer_restart uac3_stream_timer(struct hrtimer *timer)
{
	struct uac3_stream *stream = container_of(timer, struct uac3_stream, timer);
	unsigned long flags = uac3_stream_lock(stream);
	u64 now = ktime_get_raw_ns();

	if (stream->bus.streaming && now >= packet_deadline(stream)) {
		uac3_streaming_pause(stream);
		plan_restart(stream, now);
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
