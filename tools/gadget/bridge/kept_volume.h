/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The volume that a new card starts at, and the file that keeps it across reboots. */

#ifndef BRIDGE_KEPT_VOLUME_H
#define BRIDGE_KEPT_VOLUME_H

#include "plan.h"

/* Levels are in hundredths of a decibel. Channels beyond the list are as its last. */
struct kept {
	int muted[UAC3_DIRS];
	struct uac3_tuples levels[UAC3_DIRS];
};

void kept_volume_read(const char *gadget, const struct plan *plan, struct kept *kept);
void kept_volume_carry_over(const char *gadget, const struct plan *plan, const struct kept *former);
void kept_volume_set_start(const char *gadget, const struct plan *plan);
void kept_volume_watch(const char *gadget, const struct plan *plan, int stop_fd);

#endif /* BRIDGE_KEPT_VOLUME_H */
