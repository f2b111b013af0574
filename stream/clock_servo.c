// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Measuring is kept apart from steering. A tracker fits a line to the readings
 * of a clock, one for the source and one for the bus. Its memory grows from
 * half a second to half a minute, so it finds the speed quickly and then stops
 * listening to jitter. Each stream runs at the measured difference, plus a
 * correction in proportion to its own phase error, which holds the level of
 * any buffer between it and the source.
 */

#include <linux/kernel.h>
#include <linux/math64.h>
#include <linux/time64.h>

#include "../compat.h"
#include "clock_servo.h"

#define MIN_MEMORY	(500LL * NSEC_PER_MSEC)
#define LOCK_MEMORY	(4LL * NSEC_PER_SEC)
#define MAX_MEMORY	(30LL * NSEC_PER_SEC)
/* A step this large is a glitch in the clock, not drift, and is not chased. */
#define GLITCH		(25 * NSEC_PER_MSEC)
/* A bias beyond the noise by this much means that the speed has changed. */
#define BIAS_LIMIT	(50 * NSEC_PER_USEC)
#define LOCK_ERROR	(500 * NSEC_PER_USEC)
#define UNLOCK_ERROR	(2 * LOCK_ERROR)
/* A stream that cannot follow has no error either, for a moment after each slip. */
#define LOCK_UPDATES	(3000U / UAC3_LOOP_INTERVAL_MS)
/* A phase error decays with this time constant. */
#define SETTLE_SECONDS	4
/* In parts per billion. */
#define MAX_SPEED	10000000
#define MAX_PITCH	2000000

static s64 phase_at(const struct uac3_tracker *tracker, s64 at)
{
	return tracker->phase + div_s64(div_s64(at - tracker->at, NSEC_PER_USEC) * tracker->speed,
					USEC_PER_SEC);
}

/* The speed is kept as a first guess: it is most likely the same crystal as before. */
static void anchor(struct uac3_tracker *tracker, const struct uac3_reading *reading)
{
	tracker->at = reading->at;
	tracker->phase = reading->position - reading->at;
	tracker->bias = 0;
	tracker->memory = clamp(tracker->memory, MIN_MEMORY, LOCK_MEMORY / 2);
	tracker->run = reading->run;
	tracker->anchors++;
}

/* One step of a least-squares line fit over the last @n readings, in its recursive form. */
static void fit(struct uac3_tracker *tracker, s32 residual, s64 elapsed)
{
	s64 n = 2 + div64_s64(tracker->memory, elapsed);
	s64 speed = div64_s64(6LL * residual * NSEC_PER_SEC, n * (n + 1) * elapsed);

	tracker->phase += div64_s64(2 * (2 * n - 1) * residual, n * (n + 1));
	tracker->speed = clamp_t(s64, tracker->speed + speed, -MAX_SPEED, MAX_SPEED);

	tracker->bias += (residual - tracker->bias) / 16;
	tracker->noise += (abs(residual - tracker->bias) - tracker->noise) / 16;
	if (abs(tracker->bias) > tracker->noise + BIAS_LIMIT)
		tracker->memory = max(tracker->memory - (tracker->memory >> 3), MIN_MEMORY);
	else
		tracker->memory = min(tracker->memory + elapsed, MAX_MEMORY);
}

static void track(struct uac3_tracker *tracker, const struct uac3_reading *reading)
{
	s64 elapsed = reading->at - tracker->at;
	s64 expected, residual;

	if (!reading->run) {
		tracker->run = 0;
		return;
	}
	if (reading->run != tracker->run || elapsed > MAX_MEMORY) {
		anchor(tracker, reading);
		return;
	}
	/* A source with long periods has nothing new to say at most updates. */
	if (elapsed < NSEC_PER_MSEC)
		return;

	expected = phase_at(tracker, reading->at);
	residual = reading->position - reading->at - expected;
	if (abs(residual) > GLITCH) {
		anchor(tracker, reading);
		return;
	}
	tracker->at = reading->at;
	tracker->phase = expected;
	fit(tracker, residual, elapsed);
}

static void measure_phase(struct uac3_servo *servo, const struct uac3_tracker *source,
			  const struct uac3_reading *audio)
{
	s64 distance;

	if (!source->run || !audio->run) {
		servo->run = 0;
		servo->error = 0;
		return;
	}

	distance = audio->position - audio->at - phase_at(source, audio->at);
	if (servo->run != audio->run || servo->anchors != source->anchors ||
	    abs(distance - servo->offset) > GLITCH) {
		servo->offset = distance;
		servo->error = 0;
		servo->run = audio->run;
		servo->anchors = source->anchors;
	}
	/* A late completion must not jerk the pitch. */
	servo->error += ((s32)(distance - servo->offset) - servo->error) / 4;
}

static void steer(struct uac3_loop *loop, struct uac3_servo *servo,
		  const struct uac3_loop_stream *stream)
{
	/* Hosts want each millisecond within a frame of nominal. */
	s32 limit = min_t(u64, MAX_PITCH, div_u64(1000ULL * NSEC_PER_SEC, stream->rate ?: 1));
	s32 pitch = loop->source.speed;

	measure_phase(servo, &loop->source, &stream->audio);
	if (stream->on_bus)
		pitch -= loop->bus.speed;
	servo->pitch = clamp(pitch - servo->error / SETTLE_SECONDS, -limit, limit);
}

static bool streams_keep_up(const struct uac3_loop *loop, const struct uac3_loop_input *input)
{
	s32 limit = loop->state == UAC3_LOOP_LOCKED ? UNLOCK_ERROR : LOCK_ERROR;
	enum uac3_dir dir;

	uac3_for_each_dir(dir) {
		const struct uac3_loop_stream *stream = &input->streams[dir];

		if (stream->audio.run &&
		    (!stream->steerable || abs(loop->servos[dir].error) > limit))
			return false;
	}
	return true;
}

static enum uac3_loop_state judge(const struct uac3_loop *loop)
{
	if (!loop->source.run)
		return loop->source.anchors ? UAC3_LOOP_HOLDING : UAC3_LOOP_NO_SOURCE;
	if (loop->source.memory < LOCK_MEMORY || loop->steady < LOCK_UPDATES)
		return UAC3_LOOP_ACQUIRING;
	return UAC3_LOOP_LOCKED;
}

/* Leaves a new pitch in each of the servos. */
void uac3_loop_update(struct uac3_loop *loop, const struct uac3_loop_input *input)
{
	enum uac3_dir dir;

	track(&loop->source, &input->source);
	track(&loop->bus, &input->bus);
	uac3_for_each_dir(dir)
		steer(loop, &loop->servos[dir], &input->streams[dir]);
	loop->steady = streams_keep_up(loop, input) ? min(loop->steady + 1, LOCK_UPDATES) : 0;
	loop->state = judge(loop);
}
EXPORT_SYMBOL_IF_KUNIT(uac3_loop_update);
