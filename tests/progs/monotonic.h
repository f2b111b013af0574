/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Time, for the programs that poll a running PCM. */

#ifndef MONOTONIC_H
#define MONOTONIC_H

#include <time.h>

#define NSEC_PER_MSEC	1000000LL
#define NSEC_PER_SEC	1000000000LL
/* When in a millisecond to poll: clear of snd-aloop's ticks and of the bus's tokens. */
#define PHASE_NS	560000

static inline long long now_ns(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec * NSEC_PER_SEC + now.tv_nsec;
}

/* Returns 0, or an error number if a signal came first. */
static inline int sleep_until_ns(long long at)
{
	const struct timespec wake = { at / NSEC_PER_SEC, at % NSEC_PER_SEC };

	return clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &wake, NULL);
}

#endif
