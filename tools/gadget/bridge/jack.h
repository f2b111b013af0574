/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Passes the state of a converter's jacks on to the gadget, which tells the host. */

#ifndef BRIDGE_JACK_H
#define BRIDGE_JACK_H

#include "control.h"
#include "plan.h"

#define MAX_JACKS	8

/**
 * struct jack - the jacks of one direction
 * @converter: whose they are
 * @dir: the direction
 * @gadget: the gadget's control
 * @ctl: the converter's card, or NULL while that is missing or has no jacks
 * @poller: for the events of @ctl; its descriptor is negative without one
 * @retry_at: when to look for the card again, or NEVER
 * @jacks: the card's
 * @count: of @jacks
 */
struct jack {
	const struct converter *converter;
	enum uac3_dir dir;
	const struct control *gadget;
	snd_ctl_t *ctl;
	struct pollfd poller;
	double retry_at;
	struct control jacks[MAX_JACKS];
	unsigned int count;
};

bool jack_exists(const struct converter *converter, enum uac3_dir dir);
void jack_init(struct jack *jack, const struct converter *converter, enum uac3_dir dir,
	       const struct control *gadget);
void jack_update(struct jack *jack, double now);
void jack_close(struct jack *jack);

#endif /* BRIDGE_JACK_H */
