/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef AUDIO_TREND_H
#define AUDIO_TREND_H

/* A straight line through readings, by least squares. It starts as all zeros. */
struct trend {
	/* Of the readings that are not yet a point. */
	unsigned int readings;
	double sum_x, sum_y;
	/* Of the points. The last three are sums of products of deviations from the means. */
	unsigned int points;
	double mean_x, mean_y, xx, xy, yy;
};

void trend_add(struct trend *trend, double x, double y);
double trend_slope(const struct trend *trend);
double trend_slope_error(const struct trend *trend);

#endif
