// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The resampler's loop is proportional and integral, and critically damped. Noise in
 * its output modulates the audio's phase, so the error is filtered twice, and the loop
 * is quick only while it is young.
 */

#include <math.h>

#include "drift.h"

#define AVERAGE_SECONDS	0.3
/* In radians per second. */
#define FIRST_BANDWIDTH	2.0
#define LAST_BANDWIDTH	0.05
/* In between, it is this divided by the age. */
#define NARROWING	4
/* A position that moves by this much at a time is noisy enough to halve the first. */
#define NOISY_STEP	0.0015
/* The filters are this much quicker than the loop, so that it stays stable. */
#define FILTER_FACTOR	8
/* A greater error means that a clock has changed its speed. */
#define SETTLED_ERROR	0.0005
#define MAX_SPEED	0.01

/* The delay has been set anew. What is known of the clocks still holds. */
void drift_reset_error(struct drift *drift)
{
	drift->average = 0;
	drift->excused = 0;
	drift->filtered[0] = 0;
	drift->filtered[1] = 0;
	drift->speed = drift->clocks;
}

static void low_pass(double *state, double input, double share)
{
	*state += (input - *state) * min(share, 1.0);
}

void drift_observe(struct drift *drift, double error, double elapsed)
{
	low_pass(&drift->average, error, elapsed / AVERAGE_SECONDS);
}

/* Correcting the error that there is already would bend the pitch, so it is left to fade. */
void drift_join_stream(struct drift *drift, double error)
{
	*drift = (struct drift){ .average = drift->average, .excused = error };
}

/* @step is that of the converter's position. */
void drift_steer(struct drift *drift, double error, double elapsed, double step)
{
	double first = FIRST_BANDWIDTH / (1 + step / NOISY_STEP);
	double bandwidth = max(first / (1 + drift->age * first / NARROWING), LAST_BANDWIDTH);

	low_pass(&drift->excused, 0, elapsed * LAST_BANDWIDTH);
	low_pass(&drift->filtered[0], error - drift->excused, elapsed * bandwidth * FILTER_FACTOR);
	low_pass(&drift->filtered[1], drift->filtered[0], elapsed * bandwidth * FILTER_FACTOR);
	error = drift->filtered[1];

	drift->clocks = clamp(drift->clocks + bandwidth * bandwidth * error * elapsed, -MAX_SPEED,
			      MAX_SPEED);
	drift->speed = clamp(drift->clocks + 2 * bandwidth * error, -MAX_SPEED, MAX_SPEED);
	if (fabs(error) < SETTLED_ERROR + step)
		drift->age = min(drift->age + elapsed, NARROWING / LAST_BANDWIDTH);
	else
		low_pass(&drift->age, 0, elapsed);
}
