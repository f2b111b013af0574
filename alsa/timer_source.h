/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Making the streams follow the PCM that the attribute timer_source names. */

#ifndef UAC3_TIMER_SOURCE_H
#define UAC3_TIMER_SOURCE_H

#include "../stream/clock_servo.h"

struct uac3_card;
struct uac3_timer_source;

struct uac3_timer_source_status {
	enum uac3_servo_state state;
	s32 error;		/* of the source's speed from the bus's, in parts per billion */
	s32 phase[UAC3_DIRS];	/* how far ahead of the source each stream is, in nanoseconds */
};

extern const char *const uac3_servo_state_names[UAC3_SERVO_STATES];

int uac3_timer_source_create(struct uac3_card *card);
void uac3_timer_source_wake(struct uac3_timer_source *source);
void uac3_timer_source_stop(struct uac3_timer_source *source);
struct uac3_timer_source_status uac3_timer_source_status(struct uac3_timer_source *source);

#endif /* UAC3_TIMER_SOURCE_H */
