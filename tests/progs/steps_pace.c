// SPDX-License-Identifier: GPL-2.0-or-later
/* A step that times another program's PCM. Bit-exact audio may still have played slow. */

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "steps.h"

#define POLL_MS		3
#define LEAST_POINTS	20

/* Returns the hardware pointer, or 0 unless the PCM is moving. */
static long running_pointer(const char *path)
{
	FILE *file = fopen(path, "r");
	char text[512] = "";
	const char *field;

	if (!file || !fread(text, 1, sizeof(text) - 1, file))
		step_fail("%s: %m", path);
	fclose(file);

	field = strstr(text, "hw_ptr");
	if (!field || !(strstr(text, "state: RUNNING") || strstr(text, "state: DRAINING")))
		return 0;
	return strtol(field + strcspn(field, "0123456789"), NULL, 10);
}

static double seconds(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec + now.tv_nsec / 1e9;
}

/* The pointer moves in jumps, so its speed is the slope of a least-squares line. */
static const char *run_pace(char **args)
{
	const char *device = step_setting(args[0]);
	double count = 0, sum_x = 0, sum_y = 0, sum_xx = 0, sum_xy = 0, start;
	char path[64];
	long pointer;

	snprintf(path, sizeof(path), "/proc/asound/card%s/pcm0%c/sub0/status",
		 device + strcspn(device, "0123456789"), args[1][0]);
	for (int waited = 0; !running_pointer(path); waited += POLL_MS) {
		if (waited > PATIENCE_MS)
			step_fail("the PCM did not start");
		usleep(1000 * POLL_MS);
	}

	for (start = seconds(); (pointer = running_pointer(path)); usleep(1000 * POLL_MS)) {
		const double elapsed = seconds() - start;

		count++;
		sum_x += elapsed;
		sum_y += pointer;
		sum_xx += elapsed * elapsed;
		sum_xy += elapsed * pointer;
	}
	if (count < LEAST_POINTS)
		step_fail("the PCM stopped too soon");
	return step_result("%.0f",
			   (count * sum_xy - sum_x * sum_y) / (count * sum_xx - sum_x * sum_x));
}

const struct step pace_steps[] = {
	{ "pace", 2, 2, run_pace, "CARD playback|capture -> frames a second, from start to stop" },
	{ NULL }
};
