/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The bridge's process. */

#ifndef BRIDGE_PROCESS_H
#define BRIDGE_PROCESS_H

#include "bridge.h"

void process_stop(const char *gadget);

#endif /* BRIDGE_PROCESS_H */
