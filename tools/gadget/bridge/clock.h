/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Time, in seconds of CLOCK_MONOTONIC. */

#ifndef BRIDGE_CLOCK_H
#define BRIDGE_CLOCK_H

#include <math.h>
#include <time.h>

#define NEVER	INFINITY

static inline double seconds_of(struct timespec time)
{
	return time.tv_sec + time.tv_nsec / 1e9;
}

static inline struct timespec timespec_of(double seconds)
{
	time_t whole = seconds;

	return (struct timespec){ whole, (seconds - whole) * 1e9 };
}

static inline double clock_now(void)
{
	struct timespec time;

	clock_gettime(CLOCK_MONOTONIC, &time);
	return seconds_of(time);
}

static inline void clock_sleep(double seconds)
{
	struct timespec time = timespec_of(seconds);

	nanosleep(&time, NULL);
}

#endif /* BRIDGE_CLOCK_H */
