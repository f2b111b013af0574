/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The clock servo: the arithmetic that makes the streams follow another clock. */

#ifndef UAC3_CLOCK_SERVO_H
#define UAC3_CLOCK_SERVO_H

#include "../model/for_each.h"
#include "../u_uac3.h"

/* How often uac3_servo_update() expects to be called. */
#define UAC3_SERVO_INTERVAL_MS	100

enum uac3_servo_state {
	UAC3_SERVO_NO_SOURCE,
	UAC3_SERVO_ACQUIRING,
	UAC3_SERVO_LOCKED,
	UAC3_SERVO_HOLDING,
	UAC3_SERVO_STATES
};

/* A reading of a clock. */
struct uac3_timestamp {
	s64 at;		/* when, in nanoseconds of CLOCK_MONOTONIC_RAW */
	s64 position;	/* how far the clock had come, in its own nanoseconds */
	u32 generation;	/* changes whenever position starts afresh; 0 if the clock is stopped */
};

/* An estimate of a clock against the system's. Times are in nanoseconds. */
struct uac3_estimator {
	s64 at;		/* when the last reading was taken */
	s64 phase;	/* the clock's position then, less that time */
	s32 speed;	/* how much faster it runs, in parts per billion */
	s32 bias;	/* the recent mean of the readings' residuals */
	s32 noise;	/* their recent scatter about the bias */
	s64 window;	/* over which the estimate is averaged */
	u32 generation;	/* of the last reading */
	u32 resyncs;	/* counts the times that the phase was taken anew */
};

/* Holds one stream in step with the source. */
struct uac3_servo_output {
	s64 offset;	/* the distance from the source that is to be kept, in nanoseconds */
	s32 reading;	/* how far ahead of that the stream was last seen */
	s32 error;	/* the same, smoothed */
	s32 pitch;	/* the result, in parts per billion */
	u32 generation;	/* the stream's when the offset was taken; 0 if there is none */
	u32 resyncs;	/* the source's at that time */
};

struct uac3_servo_stream {
	struct uac3_timestamp audio;	/* how much audio the stream has moved */
	u32 rate;			/* nominal */
	bool on_bus;			/* its pitch is relative to the bus, not to the system */
	bool steerable;			/* a change of pitch has an effect */
};

/* The newest readings. */
struct uac3_servo_input {
	struct uac3_timestamp source;
	struct uac3_timestamp bus;
	struct uac3_servo_stream streams[UAC3_DIRS];
	bool idle_on_bus;	/* one stream's packets pace the other's idle clock */
	bool one_clock;		/* the streams are to have one pitch */
};

/* All zeros to begin with. */
struct uac3_servo {
	struct uac3_estimator source;
	struct uac3_estimator bus;
	struct uac3_servo_output outputs[UAC3_DIRS];
	unsigned int steady;	/* updates in a row with every stream's error within bounds */
	enum uac3_servo_state state;
};

void uac3_servo_update(struct uac3_servo *servo, const struct uac3_servo_input *input);

/* How much faster the source runs than the bus, in parts per billion. */
static inline s32 uac3_servo_error(const struct uac3_servo *servo)
{
	return servo->source.speed - servo->bus.speed;
}

#endif /* UAC3_CLOCK_SERVO_H */
