/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What the rules of Windows and of Apple's hosts share. Their steps have names, not numbers. */
#ifndef HOST_H
#define HOST_H

#include "units.h"

enum format_type { TYPE_I = 1, TYPE_II, TYPE_III };

bool is_asynchronous(const struct endpoint *endpoint);
bool is_out(const struct endpoint *endpoint);
bool is_live(struct run *run, const char *step);
bool knows_speed(struct run *run, const char *step);
unsigned int feature_channels(const struct run *run, const struct entity *unit);
bool feature_has(const struct run *run, const struct entity *unit, unsigned int channel,
		 uint8_t selector);
void check_feedback(struct run *run, const size_t lengths[SPEED_SUPER + 1]);
void check_packet_sizes(struct run *run, bool per_millisecond);

#endif
