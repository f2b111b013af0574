/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The arithmetic that makes the streams follow another clock. */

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

/**
 * struct uac3_timestamp - where a clock stood at some moment
 * @at: the moment, in nanoseconds of the system's raw clock
 * @position: how far the clock had come, in its own nanoseconds
 * @generation: changes whenever @position starts afresh; 0 if the clock is stopped
 */
struct uac3_timestamp {
	s64 at;
	s64 position;
	u32 generation;
};

/**
 * struct uac3_estimator - an estimate of a clock, against the system's
 * @at: when the last reading was taken
 * @phase: the clock's position at @at less @at, in nanoseconds
 * @speed: how much faster it runs, in parts per billion
 * @bias: the recent mean of the readings' departure from the estimate
 * @noise: their recent scatter about @bias
 * @window: over how many nanoseconds the estimate is averaged
 * @generation: that of the last reading
 * @resyncs: counts the times that @phase was taken anew
 */
struct uac3_estimator {
	s64 at;
	s64 phase;
	s32 speed;
	s32 bias;
	s32 noise;
	s64 window;
	u32 generation;
	u32 resyncs;
};

/**
 * struct uac3_servo_output - holds one stream in step with the source
 * @offset: the distance from the source that is to be kept, in nanoseconds
 * @error: how far ahead of that the stream is, smoothed
 * @pitch: the result, in parts per billion
 * @generation: the stream's run when @offset was taken; 0 if there is none
 * @resyncs: the source's count of anchors at that time
 */
struct uac3_servo_output {
	s64 offset;
	s32 error;
	s32 pitch;
	u32 generation;
	u32 resyncs;
};

/**
 * struct uac3_servo_stream - what the loop needs to know of a stream
 * @audio: how much audio it has moved
 * @rate: its nominal rate
 * @on_bus: the bus paces it, rather than the system's clock
 * @steerable: a change of pitch has an effect
 */
struct uac3_servo_stream {
	struct uac3_timestamp audio;
	u32 rate;
	bool on_bus;
	bool steerable;
};

/**
 * struct uac3_servo_input - the newest readings
 * @source: of the clock to follow
 * @bus: of the bus
 * @streams: of each direction
 */
struct uac3_servo_input {
	struct uac3_timestamp source;
	struct uac3_timestamp bus;
	struct uac3_servo_stream streams[UAC3_DIRS];
};

/**
 * struct uac3_servo - the state of the loop; all zeros to begin with
 * @source: the clock to follow
 * @bus: the clock of the bus
 * @outputs: one for each direction
 * @steady: for how many updates in a row every stream has kept its place
 * @state: how well the streams follow
 */
struct uac3_servo {
	struct uac3_estimator source;
	struct uac3_estimator bus;
	struct uac3_servo_output outputs[UAC3_DIRS];
	unsigned int steady;
	enum uac3_servo_state state;
};

void uac3_servo_update(struct uac3_servo *servo, const struct uac3_servo_input *input);

/* How much faster the source runs than the bus, in parts per billion. */
static inline s32 uac3_servo_error(const struct uac3_servo *servo)
{
	return servo->source.speed - servo->bus.speed;
}

#endif /* UAC3_CLOCK_SERVO_H */
