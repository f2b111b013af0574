/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Follows a link's delay. While the link resamples, it also finds the speed that
 * holds the delay at its target. Times are in seconds.
 */

#ifndef BRIDGE_DRIFT_H
#define BRIDGE_DRIFT_H

/**
 * struct drift - how a link's delay departs from its target
 * @average: of the error, over a fraction of a second
 * @excused: the part of the error that the loop is not to correct yet
 * @filtered: the error after each of the loop's low-pass filters
 * @clocks: how much faster the source's clock is found to be than the sink's
 * @speed: how much faster than nominal the resampler is to take its input
 * @age: of the loop, whose bandwidth falls as it settles
 */
struct drift {
	double average;
	double excused;
	double filtered[2];
	double clocks;
	double speed;
	double age;
};

void drift_reset_error(struct drift *drift);
void drift_observe(struct drift *drift, double error, double elapsed);
void drift_join_stream(struct drift *drift, double error);
void drift_steer(struct drift *drift, double error, double elapsed, double step);

#endif /* BRIDGE_DRIFT_H */
