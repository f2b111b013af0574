// SPDX-License-Identifier: GPL-2.0-or-later
/* A step that times another program's PCM. Bit-exact audio may still have played slow. */

#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "../monotonic.h"
#include "steps.h"

#define POLL_MS		3
#define LEAST_POINTS	20
/* Even an instant reading is uncertain by a packet. */
#define JUMP_SECONDS	0.001

/* Weighted sums. */
struct fit {
	int points;
	double weight, x, y, xx, xy;
};

/* Returns the hardware pointer, or 0 unless the PCM is moving. */
static long running_pointer(int status)
{
	char text[512] = "";
	const char *field;

	if (pread(status, text, sizeof(text) - 1, 0) < 0)
		step_fail("reading the PCM's status: %m");

	field = strstr(text, "hw_ptr");
	if (!field || !(strstr(text, "state: RUNNING") || strstr(text, "state: DRAINING")))
		return 0;
	return strtol(field + strcspn(field, "0123456789"), NULL, 10);
}

static double seconds(void)
{
	return now_ns() / 1e9;
}

/*
 * All pollers wake together, clear of the bus's tokens. Timers that come due one
 * after another during the bus's interrupt would look like a hang to the kernel.
 */
static void sleep_until_poll(void)
{
	const long long every = POLL_MS * NSEC_PER_MSEC;

	sleep_until_ns((now_ns() / every + 1) * every + PHASE_NS);
}

static void fit_add(struct fit *fit, double x, double y, double weight)
{
	fit->points++;
	fit->weight += weight;
	fit->x += weight * x;
	fit->y += weight * y;
	fit->xx += weight * x * x;
	fit->xy += weight * x * y;
}

static double fit_slope(const struct fit *fit)
{
	return (fit->weight * fit->xy - fit->x * fit->y) /
	       (fit->weight * fit->xx - fit->x * fit->x);
}

/*
 * The pointer moves in jumps, so its speed is the slope of a least-squares line.
 * A busy CPU can come between the pointer and the clock, so each reading is
 * timed on both sides and counts for less the longer it took.
 */
static const char *run_pace(char **args)
{
	const char *device = step_setting(args[0]);
	struct fit fit = { 0 };
	char path[64];
	int status;

	snprintf(path, sizeof(path), "/proc/asound/card%s/pcm0%c/sub0/status",
		 device + strcspn(device, "0123456789"), args[1][0]);
	status = open(path, O_RDONLY);
	if (status < 0)
		step_fail("%s: %m", path);
	for (int waited = 0; !running_pointer(status); waited += POLL_MS) {
		if (waited > PATIENCE_MS)
			step_fail("the PCM did not start");
		sleep_until_poll();
	}

	for (const double start = seconds(); ; sleep_until_poll()) {
		const double before = seconds() - start;
		const long pointer = running_pointer(status);
		const double took = seconds() - start - before;

		if (!pointer)
			break;
		fit_add(&fit, before + took / 2, pointer,
			1 / (took * took + JUMP_SECONDS * JUMP_SECONDS));
	}
	close(status);
	if (fit.points < LEAST_POINTS)
		step_fail("the PCM stopped too soon");
	return step_result("%.0f", fit_slope(&fit));
}

const struct step pace_steps[] = {
	{ "pace", 2, 2, run_pace, "CARD playback|capture -> frames a second, from start to stop" },
	{ NULL }
};
