// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Keeping time across the starts and ends of a flow. A host may cease to send
 * or fetch packets without a word, so a timer watches over every flow. The same
 * timer drives the idle clock in between, and does not run if neither is needed.
 */

#include <linux/kernel.h>
#include <linux/ktime.h>
#include <linux/math64.h>

#include "compat.h"
#include "uac3_card.h"

/* Completions can be late by the length of the queue without any loss. */
#define MIN_PATIENCE	(4 * NSEC_PER_MSEC)
#define PATIENCE_MARGIN	NSEC_PER_MSEC
/* The deadline falls on a packet. With slack the timer keeps off its heels, or joins another. */
#define PATIENCE_SLACK	(200 * NSEC_PER_USEC)
/* A shorter pause is a fault in the stream rather than a stop and a start. */
#define HICCUP		(50 * NSEC_PER_MSEC)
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
 * How much time the idle clock may make up, or has to sit out if negative. After
 * a mere pause it stays one interval behind, since the next packet may bring
 * the audio of that interval, and silence cannot be taken back.
 */
static s64 idle_arrears(const struct uac3_stream *stream)
{
	return stream->timeline.debt - (stream->flow.paused_at ? stream->interval_ns : 0);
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

/* An intact packet has completed at @now, after none had. Its own interval is not counted here. */
void uac3_flow_begin(struct uac3_stream *stream, u64 now)
{
	u32 interval = stream->interval_ns;
	struct uac3_flow *flow = &stream->flow;

	uac3_stream_assert_locked(stream);

	if (uac3_idle_is_running(stream))
		leave_idle(stream, now - interval);
	else
		uac3_timeline_restart(stream);

	if (flow->paused_at && now - flow->paused_at < HICCUP) {
		u32 intervals = DIV_ROUND_CLOSEST((u32)(now - flow->paused_at), interval);

		stream->counters.missed += flow->absent + max(intervals, 1U) - 1;
		stream->ring.stale = 0;
	}

	*flow = (struct uac3_flow) {
		.active = true,
		.run = flow->run + 1 ?: 1,
		.last_packet = now,
	};
	uac3_gain_ramp(&stream->gain, 0);
	uac3_flow_arm_timer(stream);
}

void uac3_flow_end(struct uac3_stream *stream)
{
	struct uac3_timeline *timeline = &stream->timeline;
	u64 now = ktime_get_raw_ns();

	uac3_stream_assert_locked(stream);

	if (!stream->flow.active)
		return;

	stream->flow.active = false;
	stream->flow.paused_at = min(timeline->at, now);
	timeline->debt += now - stream->flow.paused_at;
	timeline->at = now;
	uac3_pacer_restart(&stream->idle_pacer);
	uac3_ring_mark_stale(stream);
	uac3_flow_arm_timer(stream);
}

static enum hrtimer_restart uac3_flow_timer(struct hrtimer *timer)
{
	struct uac3_stream *stream = container_of(timer, struct uac3_stream, timer);
	unsigned long flags = uac3_stream_lock(stream);
	u64 now = ktime_get_raw_ns();

	if (stream->flow.active && now >= flow_deadline(stream)) {
		/* A controller that reports not even failures may be stuck. */
		bool mute = stream->timeline.at == stream->flow.last_packet;

		uac3_flow_end(stream);
		/* Some also keep what is queued until the host comes back. */
		if (mute || stream->dir == UAC3_IN)
			uac3_pipe_flush_later(stream->pipe);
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
