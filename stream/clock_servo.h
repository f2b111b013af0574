/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The arithmetic that makes the streams follow another clock. */

#ifndef UAC3_LOOP_H
#define UAC3_LOOP_H

#include "../model/for_each.h"
#include "../u_uac3.h"

/* How often uac3_loop_update() expects to be called. */
#define UAC3_LOOP_INTERVAL_MS	100

enum uac3_loop_state {
	UAC3_LOOP_NO_SOURCE,
	UAC3_LOOP_ACQUIRING,
	UAC3_LOOP_LOCKED,
	UAC3_LOOP_HOLDING,
	UAC3_LOOP_STATES
};

/**
 * struct uac3_reading - where a clock stood at some moment
 * @at: the moment, in nanoseconds of the system's raw clock
 * @position: how far the clock had come, in its own nanoseconds
 * @run: changes whenever @position starts afresh; 0 if the clock is stopped
 */
struct uac3_reading {
	s64 at;
	s64 position;
	u32 run;
};

/**
 * struct uac3_tracker - an estimate of a clock, against the system's
 * @at: when the last reading was taken
 * @phase: the clock's position at @at less @at, in nanoseconds
 * @speed: how much faster it runs, in parts per billion
 * @bias: the recent mean of the readings' departure from the estimate
 * @noise: their recent scatter about @bias
 * @memory: over how many nanoseconds the estimate is averaged
 * @run: that of the last reading
 * @anchors: counts the times that @phase was taken anew
 */
struct uac3_tracker {
	s64 at;
	s64 phase;
	s32 speed;
	s32 bias;
	s32 noise;
	s64 memory;
	u32 run;
	u32 anchors;
};

/**
 * struct uac3_servo - holds one stream in step with the source
 * @offset: the distance from the source that is to be kept, in nanoseconds
 * @error: how far ahead of that the stream is, smoothed
 * @pitch: the result, in parts per billion
 * @run: the stream's run when @offset was taken; 0 if there is none
 * @anchors: the source's count of anchors at that time
 */
struct uac3_servo {
	s64 offset;
	s32 error;
	s32 pitch;
	u32 run;
	u32 anchors;
};

/**
 * struct uac3_loop_stream - what the loop needs to know of a stream
 * @audio: how much audio it has moved
 * @rate: its nominal rate
 * @on_bus: the bus paces it, rather than the system's clock
 * @steerable: a change of pitch has an effect
 */
struct uac3_loop_stream {
	struct uac3_reading audio;
	u32 rate;
	bool on_bus;
	bool steerable;
};

/**
 * struct uac3_loop_input - the newest readings
 * @source: of the clock to follow
 * @bus: of the bus
 * @streams: of each direction
 */
struct uac3_loop_input {
	struct uac3_reading source;
	struct uac3_reading bus;
	struct uac3_loop_stream streams[UAC3_DIRS];
};

/**
 * struct uac3_loop - the state of the loop; all zeros to begin with
 * @source: the clock to follow
 * @bus: the clock of the bus
 * @servos: one for each direction
 * @steady: for how many updates in a row every stream has kept its place
 * @state: how well the streams follow
 */
struct uac3_loop {
	struct uac3_tracker source;
	struct uac3_tracker bus;
	struct uac3_servo servos[UAC3_DIRS];
	unsigned int steady;
	enum uac3_loop_state state;
};

void uac3_loop_update(struct uac3_loop *loop, const struct uac3_loop_input *input);

/* How much faster the source runs than the bus, in parts per billion. */
static inline s32 uac3_loop_error(const struct uac3_loop *loop)
{
	return loop->source.speed - loop->bus.speed;
}

#endif /* UAC3_LOOP_H */
