/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The volume that a new card starts at, and the file that keeps it across reboots. */

#ifndef BRIDGE_KEPT_VOLUME_H
#define BRIDGE_KEPT_VOLUME_H

#include "plan.h"

void kept_volume_set_start(const char *gadget, const struct plan *plan);
void kept_volume_watch(const char *gadget, const struct plan *plan, int stop_fd);

#endif /* BRIDGE_KEPT_VOLUME_H */
