/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The board's sound cards: which there are, and what a converter can do. */

#ifndef BRIDGE_CARDS_H
#define BRIDGE_CARDS_H

#include "plan.h"

#define MAX_EXAMINED_CHANNELS	8U

void cards_quiet_library(void);
int cards_pick(const char *gadget, const char *function, enum uac3_dir dir, const char *preferred,
	       bool digital, char pcm[UAC3_NAME_SIZE], struct failure *failure);
int cards_examine(struct converter *converter, enum uac3_dir dir);
bool cards_is_own(const char *gadget, const char *card);
bool cards_is_missing(const struct converter *converter);
bool cards_lacks_rate(const struct converter *converter, u32 rate);
bool cards_are_same(const char *a, const char *b);
void cards_add_cause(const struct converter *converter, bool plays, int err,
		     struct failure *message);
void cards_explain(const char *gadget, const struct converter *converter, enum uac3_dir dir,
		   int err, struct failure *message);

#endif /* BRIDGE_CARDS_H */
