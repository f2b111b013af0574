// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The clock servo. Readings of a clock are jittery, so measuring is kept apart from
 * steering. The source and the bus each have an estimator, a linear regression over
 * a window that grows from half a second to half a minute: it finds the speed
 * quickly, and then rejects jitter. Each stream runs at the measured difference,
 * plus a correction in proportion to its own phase error, which holds the level of
 * any buffer between it and the source. Streams on one clock get one correction.
 */

#include <linux/kernel.h>
#include <linux/math64.h>
#include <linux/time64.h>

#include "../compat.h"
#include "clock_servo.h"

#define MIN_WINDOW	(500LL * NSEC_PER_MSEC)
#define LOCK_WINDOW	(4LL * NSEC_PER_SEC)
#define MAX_WINDOW	(30LL * NSEC_PER_SEC)
/* A step this large is a glitch in the clock, not drift, and is not corrected. */
#define GLITCH		(25 * NSEC_PER_MSEC)
/* A bias beyond the noise by this much means that the speed has changed. */
#define BIAS_LIMIT	(50 * NSEC_PER_USEC)
#define LOCK_ERROR	(500 * NSEC_PER_USEC)
#define UNLOCK_ERROR	(2 * LOCK_ERROR)
/* More than the error of a stream that obeys, while the fastest source is being acquired. */
#define MAX_INHERITED	(2 * NSEC_PER_MSEC)
/* A stream that cannot follow has no error either, for a moment after each slip. */
#define LOCK_UPDATES	(3000U / UAC3_SERVO_INTERVAL_MS)
/* A phase error decays with this time constant. */
#define SETTLE_SECONDS	4
/* In parts per billion. */
#define MAX_SPEED	10000000
#define MAX_PITCH	2000000
/* More than the coarsest step of a feedback value, which is 15 ppm at 8 kHz. */
#define MAX_TRIM	20000

static s64 phase_at(const struct uac3_estimator *estimator, s64 at)
{
	s64 elapsed_us = div_s64(at - estimator->at, NSEC_PER_USEC);

	return estimator->phase + div_s64(elapsed_us * estimator->speed, USEC_PER_SEC);
}

/* The speed is kept as a first guess: it is most likely the same crystal as before. */
static void resync(struct uac3_estimator *estimator, const struct uac3_timestamp *stamp)
{
	estimator->at = stamp->at;
	estimator->phase = stamp->position - stamp->at;
	estimator->bias = 0;
	estimator->window = clamp(estimator->window, MIN_WINDOW, LOCK_WINDOW / 2);
	estimator->generation = stamp->generation;
	estimator->resyncs++;
}

/* One step of a linear least-squares fit over the last @n readings, in its recursive form. */
static void fit(struct uac3_estimator *estimator, s32 residual, s64 elapsed)
{
	s64 n = 2 + div64_s64(estimator->window, elapsed);
	s64 speed = div64_s64(6LL * residual * NSEC_PER_SEC, n * (n + 1) * elapsed);

	estimator->phase += div64_s64(2 * (2 * n - 1) * residual, n * (n + 1));
	estimator->speed = clamp_t(s64, estimator->speed + speed, -MAX_SPEED, MAX_SPEED);

	estimator->bias += (residual - estimator->bias) / 16;
	estimator->noise += (abs(residual - estimator->bias) - estimator->noise) / 16;
	if (abs(estimator->bias) > estimator->noise + BIAS_LIMIT)
		estimator->window = max(estimator->window - (estimator->window >> 3), MIN_WINDOW);
	else
		estimator->window = min(estimator->window + elapsed, MAX_WINDOW);
}

static void track(struct uac3_estimator *estimator, const struct uac3_timestamp *stamp)
{
	s64 elapsed = stamp->at - estimator->at;
	s64 expected, residual;

	if (!stamp->generation) {
		estimator->generation = 0;
		return;
	}
	if (stamp->generation != estimator->generation || elapsed > MAX_WINDOW) {
		resync(estimator, stamp);
		return;
	}
	/* A source with long periods has no new reading at most updates. */
	if (elapsed < NSEC_PER_MSEC)
		return;

	expected = phase_at(estimator, stamp->at);
	residual = stamp->position - stamp->at - expected;
	if (abs(residual) > GLITCH) {
		resync(estimator, stamp);
		return;
	}
	estimator->at = stamp->at;
	estimator->phase = expected;
	fit(estimator, residual, elapsed);
}

/*
 * One pitch cannot remove a difference between two errors. So a stream that joins
 * another on its clock starts with that one's error, unless that is out of control.
 */
static void inherit_error(struct uac3_servo_output *output, const struct uac3_servo_output *other)
{
	if (!other->generation || other->resyncs != output->resyncs ||
	    abs(other->reading) > MAX_INHERITED)
		return;
	output->offset -= other->reading;
	output->error = other->error;
}

static void measure_phase(struct uac3_servo *servo, const struct uac3_servo_input *input,
			  enum uac3_dir dir)
{
	const struct uac3_timestamp *audio = &input->streams[dir].audio;
	const struct uac3_estimator *source = &servo->source;
	struct uac3_servo_output *output = &servo->outputs[dir];
	s64 distance;

	if (!source->generation || !audio->generation) {
		output->generation = 0;
		output->error = 0;
		return;
	}

	distance = audio->position - audio->at - phase_at(source, audio->at);
	if (output->generation != audio->generation || output->resyncs != source->resyncs ||
	    abs(distance - output->offset) > GLITCH) {
		output->offset = distance;
		output->error = 0;
		output->generation = audio->generation;
		output->resyncs = source->resyncs;
		if (input->one_clock)
			inherit_error(output, &servo->outputs[!dir]);
	}
	output->reading = distance - output->offset;
	/* A late completion must not make the pitch jump. */
	output->error += (output->reading - output->error) / 4;
}

/*
 * IN leads a shared clock, because it obeys whatever the host does. OUT may differ by
 * what makes up for the rounding of its feedback, or the two would creep apart.
 */
static s32 shared_error(const struct uac3_servo *servo, enum uac3_dir dir)
{
	const struct uac3_servo_output *out = &servo->outputs[UAC3_OUT];
	const struct uac3_servo_output *in = &servo->outputs[UAC3_IN];
	s32 trim = MAX_TRIM * SETTLE_SECONDS;

	if (!in->generation)
		return out->error;
	if (dir == UAC3_IN || !out->generation)
		return in->error;
	return clamp(out->error, in->error - trim, in->error + trim);
}

static void steer(struct uac3_servo *servo, const struct uac3_servo_input *input,
		  enum uac3_dir dir)
{
	const struct uac3_servo_stream *stream = &input->streams[dir];
	/* Hosts want each millisecond within a frame of nominal. */
	s32 limit = min_t(u64, MAX_PITCH, div_u64(1000ULL * NSEC_PER_SEC, stream->rate ?: 1));
	s32 error = input->one_clock ? shared_error(servo, dir) : servo->outputs[dir].error;
	s32 pitch = servo->source.speed;

	if (stream->on_bus || input->idle_on_bus)
		pitch -= servo->bus.speed;
	servo->outputs[dir].pitch = clamp(pitch - error / SETTLE_SECONDS, -limit, limit);
}

static bool streams_keep_up(const struct uac3_servo *servo, const struct uac3_servo_input *input)
{
	s32 limit = servo->state == UAC3_SERVO_LOCKED ? UNLOCK_ERROR : LOCK_ERROR;
	enum uac3_dir dir;

	uac3_for_each_dir(dir) {
		const struct uac3_servo_stream *stream = &input->streams[dir];

		if (stream->audio.generation &&
		    (!stream->steerable || abs(servo->outputs[dir].error) > limit))
			return false;
	}
	return true;
}

static enum uac3_servo_state lock_state(const struct uac3_servo *servo)
{
	if (!servo->source.generation)
		return servo->source.resyncs ? UAC3_SERVO_HOLDING : UAC3_SERVO_NO_SOURCE;
	if (servo->source.window < LOCK_WINDOW || servo->steady < LOCK_UPDATES)
		return UAC3_SERVO_ACQUIRING;
	return UAC3_SERVO_LOCKED;
}

/*
 * Leaves a new pitch in each of the outputs.
 *
 * Context: any. The caller serializes the updates.
 */
void uac3_servo_update(struct uac3_servo *servo, const struct uac3_servo_input *input)
{
	enum uac3_dir dir;

	track(&servo->source, &input->source);
	track(&servo->bus, &input->bus);
	uac3_for_each_dir(dir)
		measure_phase(servo, input, dir);
	uac3_for_each_dir(dir)
		steer(servo, input, dir);
	servo->steady = streams_keep_up(servo, input) ? min(servo->steady + 1, LOCK_UPDATES) : 0;
	servo->state = lock_state(servo);
}
EXPORT_SYMBOL_IF_KUNIT(uac3_servo_update);
