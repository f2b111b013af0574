// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A PCM's position moves by whole packets. That error cancels within a group of readings,
 * so the line goes through the groups' means, whose scatter is the true uncertainty.
 */

#include <math.h>

#include "trend.h"

#define GROUP		34
#define MIN_POINTS	8

static void add_point(struct trend *trend, double x, double y)
{
	double dx = x - trend->mean_x, dy = y - trend->mean_y;

	trend->points++;
	trend->mean_x += dx / trend->points;
	trend->mean_y += dy / trend->points;
	trend->xx += dx * (x - trend->mean_x);
	trend->xy += dx * (y - trend->mean_y);
	trend->yy += dy * (y - trend->mean_y);
}

void trend_add(struct trend *trend, double x, double y)
{
	trend->sum_x += x;
	trend->sum_y += y;
	if (++trend->readings < GROUP)
		return;
	add_point(trend, trend->sum_x / GROUP, trend->sum_y / GROUP);
	trend->readings = 0;
	trend->sum_x = 0;
	trend->sum_y = 0;
}

double trend_slope(const struct trend *trend)
{
	return trend->xx ? trend->xy / trend->xx : 0;
}

/* Three standard errors, or infinity if there are too few readings. */
double trend_slope_error(const struct trend *trend)
{
	double residue = fmax(trend->yy - trend_slope(trend) * trend->xy, 0);

	if (trend->points < MIN_POINTS)
		return INFINITY;
	return 3 * sqrt(residue / (trend->points - 2) / trend->xx);
}
