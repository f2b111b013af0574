/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What the rules of Windows and of Apple's hosts share. Their steps have names, not numbers. */
#ifndef HOST_H
#define HOST_H

#include "format.h"
#include "units.h"

/* How a host streams. */
struct host {
	/* It never selects a setting in another format, so nothing there can trouble it. */
	bool (*takes)(struct format format);
	size_t feedback_lengths[SPEED_SUPER + 1];
	/* It also limits the frames of each millisecond, and a synchronous stream's drift. */
	bool sums_packets;
};

bool is_asynchronous(const struct endpoint *endpoint);
bool is_out(const struct endpoint *endpoint);
bool is_live(struct run *run, const char *step);
bool knows_speed(struct run *run, const char *step);
unsigned int feature_channels(const struct run *run, const struct entity *unit);
bool feature_has(const struct run *run, const struct entity *unit, unsigned int channel,
		 uint8_t selector);
bool next_taken(struct run *run, const struct host *host, const struct setting **setting);
void check_feedback(struct run *run, const struct host *host);
void check_packet_sizes(struct run *run, const struct host *host);

#endif
