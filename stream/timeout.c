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
#define MIN_PATIENCE	(4 * NSEC_PER_MSEC)
#define PATIENCE_MARGIN	NSEC_PER_MSEC
/* The deadline falls on a packet. With slack the timer keeps off its heels, or joins another. */
#define PATIENCE_SLACK	(200 * NSEC_PER_USEC)
/* A shorter pause is a fault in the stream rather than a stop and a start. */
#define HICCUP		(50 * NSEC_PER_MSEC)
/* Over a longer pause the idle clock may drift from the bus by a whole interval. */
#define MAX_EXACT_PAUSE	(250 * NSEC_PER_MSEC)
/* The idle clock makes up for lost time at a quarter above its speed, not in one jump. */
#define CATCH_UP_SHIFT	2
/* No buffer is this long, and the frames in it fit 32 bits. */
#define MAX_IDLE_STEP	(100ULL * NSEC_PER_SEC)

bool uac3_idle_is_running(const struct uac3_stream *stream)
{
	return stream->ring.running && !stream->flow.active &&
	       stream->card->model.opts.idle == UAC3_IDLE_RUN;
}

void uac3_timeline_restart(struct uac3_stream *stream)
{
	struct uac3_timeline *timeline = &stream->timeline;

	timeline->run = timeline->run + 1 ?: 1;
	timeline->frames = 0;
	timeline->debt = 0;
}

static unsigned int idle_frames(struct uac3_stream *stream, u64 nanoseconds)
{
	return uac3_pacer_add(&stream->idle_pacer,
			      mul_u64_u64_div_u64(min(nanoseconds, MAX_IDLE_STEP),
						  stream->idle_pacer.step, NSEC_PER_SEC));
}

/*
 * How much time the idle clock may make up, or has to sit out if negative. Silence
 * cannot be taken back, so after a mere pause it stays behind: by the interval whose
 * audio the next packet may bring and half of another, and at first by all that it
 * has lost, since the completions may only be late.
 */
static s64 idle_arrears(const struct uac3_stream *stream)
{
	const struct uac3_timeline *timeline = &stream->timeline;
	const struct uac3_flow *flow = &stream->flow;
	s64 arrears = timeline->debt - stream->interval_ns * 3 / 2;

	if (!flow->paused)
		return timeline->debt;
	return timeline->at - flow->pause.at < HICCUP ? min(arrears, 0LL) : arrears;
}

/* Brings the PCM's position up to @now, if the idle clock is what moves it. */
void uac3_idle_advance(struct uac3_stream *stream, u64 now)
{
	struct uac3_timeline *timeline = &stream->timeline;
	s64 elapsed = now - timeline->at, repaid;
	unsigned int frames;

	uac3_stream_assert_locked(stream);

	if (!uac3_idle_is_running(stream) || elapsed <= 0)
		return;

	repaid = clamp(idle_arrears(stream), -elapsed, elapsed >> CATCH_UP_SHIFT);
	frames = idle_frames(stream, elapsed + repaid);
	timeline->debt -= repaid;
	timeline->at = now;
	timeline->frames += frames;
	uac3_ring_skip(stream, frames);
}

static u64 flow_deadline(const struct uac3_stream *stream)
{
	u64 queue = (u64)stream->depth * stream->interval_ns;

	return stream->flow.last_packet + max_t(u64, queue, MIN_PATIENCE) + PATIENCE_MARGIN;
}

static u64 period_deadline(const struct uac3_stream *stream)
{
	const struct snd_pcm_runtime *runtime = uac3_stream_runtime(stream);
	/* With nobody to wake, it is enough to notice an xrun or the end of a drain. */
	snd_pcm_uframes_t period = runtime->no_period_wakeup ? runtime->buffer_size / 2 :
							       runtime->period_size;
	/* A PCM that ALSA could not stop for an xrun gets no nearer to the end of its period. */
	u64 frames = period - (stream->ring.xrun ? 0 : min(stream->ring.in_period, period));

	/* Rounded up, or the timer would have to come back for the last frame. */
	return stream->timeline.at - min(idle_arrears(stream), 0LL) + NSEC_PER_USEC +
	       mul_u64_u64_div_u64(frames << 32, NSEC_PER_SEC, stream->idle_pacer.step);
}

void uac3_flow_arm_timer(struct uac3_stream *stream)
{
	u64 deadline, now;

	uac3_stream_assert_locked(stream);

	if (stream->flow.active) {
		deadline = flow_deadline(stream);
	} else if (uac3_idle_is_running(stream)) {
		deadline = period_deadline(stream);
	} else {
		/* A callback that is already waiting for the lock will find nothing to do. */
		hrtimer_try_to_cancel(&stream->timer);
		return;
	}
	now = ktime_get_raw_ns();
	hrtimer_start_range_ns(&stream->timer, deadline > now ? deadline - now : 0,
			       stream->flow.active ? PATIENCE_SLACK : 0, HRTIMER_MODE_REL);
}

/* Squares the idle clock's account up to @start, from which on the packets keep time. */
static void leave_idle(struct uac3_stream *stream, u64 start)
{
	struct uac3_timeline *timeline = &stream->timeline;

	uac3_idle_advance(stream, start);
	timeline->debt -= timeline->at - start;
	if (timeline->debt > 0) {
		uac3_ring_catch_up(stream, idle_frames(stream, timeline->debt));
		timeline->debt = 0;
	}
}

/* Rounds what the idle clock has moved during a pause up to whole intervals, and returns those. */
static u64 end_pause(struct uac3_stream *stream)
{
	struct uac3_timeline *timeline = &stream->timeline;
	const struct uac3_timeline *pause = &stream->flow.pause;
	u64 frames = timeline->frames - pause->frames;
	u64 step = stream->pacer.step;
	u64 intervals = DIV64_U64_ROUND_UP(frames << 32, step);

	uac3_ring_catch_up(stream, uac3_pacer_add(&stream->pacer, intervals * step) - frames);
	timeline->debt = pause->debt;
	return intervals;
}

/* Whether the packets before and after a pause can be kept their exact distance apart. */
static bool is_short_pause(const struct uac3_stream *stream, const struct uac3_gap *gap, u64 now)
{
	const struct uac3_flow *flow = &stream->flow;
	u64 longest = uac3_idle_is_running(stream) ? MAX_EXACT_PAUSE : HICCUP;

	return flow->paused && flow->pause.run == stream->timeline.run &&
	       max(now - flow->pause.at, gap->skipped * stream->interval_ns) < longest;
}

/* An intact packet has completed at @now, after none had. The caller accounts for its @gap. */
void uac3_flow_begin(struct uac3_stream *stream, const struct uac3_gap *gap, u64 now)
{
	struct uac3_flow *flow = &stream->flow;

	uac3_stream_assert_locked(stream);

	if (flow->paused && gap->skipped * stream->interval_ns < HICCUP)
		stream->ring.stale = 0;

	if (is_short_pause(stream, gap, now)) {
		flow->covered += end_pause(stream);
		/* Rounding up must not cost a host's first packet, if that is punctual. */
		if (!gap->late)
			flow->covered = min(flow->covered, gap->skipped);
	} else {
		if (uac3_idle_is_running(stream))
			leave_idle(stream, now - stream->interval_ns);
		else
			uac3_timeline_restart(stream);
		flow->covered = gap->skipped + gap->late;
	}

	flow->active = true;
	flow->paused = false;
	flow->run = flow->run + 1 ?: 1;
	flow->intervals = 0;
	flow->last_packet = now;
	uac3_gain_ramp(&stream->gain, 0);
	uac3_flow_arm_timer(stream);
}

/* Packets have ceased, for all that is known only for a while. */
void uac3_flow_end(struct uac3_stream *stream)
{
	struct uac3_timeline *timeline = &stream->timeline;
	struct uac3_flow *flow = &stream->flow;
	u64 now = ktime_get_raw_ns();

	uac3_stream_assert_locked(stream);

	if (!flow->active)
		return;

	flow->active = false;
	flow->paused = true;
	flow->pause = *timeline;
	flow->pause.at = min(timeline->at, now);
	stream->tracker.unreported = true;
	timeline->debt += now - flow->pause.at;
	timeline->at = now;
	uac3_pacer_restart(&stream->idle_pacer);
	uac3_ring_mark_stale(stream);
	uac3_flow_arm_timer(stream);
}

/* Unlike a pause, this is known not to be a fault in the stream. */
void uac3_flow_stop(struct uac3_stream *stream)
{
	uac3_flow_end(stream);
	stream->flow.paused = false;
	stream->flow.overcounted = false;
	uac3_interval_reset(&stream->tracker);
}

/* The endpoint may have stopped for good, or would send what is queued when the host is back. */
static void plan_restart(struct uac3_stream *stream, u64 now)
{
	const struct uac3_quirks *quirks = uac3_ep_queue_quirks(stream->pipe);

	/* A wrap of the frame counter is what stops dwc2's, so there is nothing to wait for. */
	if (stream->tracker.by_parity && uac3_interval_has_wrapped(&stream->tracker, now))
		uac3_ep_queue_restart_later(stream->pipe, 0);
	else if (quirks->restart_silent || (stream->dir == UAC3_IN && !quirks->expires_requests))
		uac3_ep_queue_restart_later(stream->pipe, quirks->restart_delay_ms);
}

static enum hrtimer_restart uac3_flow_timer(struct hrtimer *timer)
{
	struct uac3_stream *stream = container_of(timer, struct uac3_stream, timer);
	unsigned long flags = uac3_stream_lock(stream);
	u64 now = ktime_get_raw_ns();

	if (stream->flow.active && now >= flow_deadline(stream)) {
		uac3_flow_end(stream);
		plan_restart(stream, now);
	}
	uac3_idle_advance(stream, now);
	uac3_ring_report(stream);

	/* Not HRTIMER_RESTART: a trigger may have started the timer while this waited. */
	uac3_flow_arm_timer(stream);
	uac3_stream_unlock(stream, flags);
	return HRTIMER_NORESTART;
}

void uac3_flow_init(struct uac3_stream *stream)
{
	hrtimer_setup(&stream->timer, uac3_flow_timer, CLOCK_MONOTONIC, HRTIMER_MODE_REL);
}
