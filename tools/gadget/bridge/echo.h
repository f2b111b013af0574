/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The echo sends the host's audio back, in place of the two links. */

#ifndef BRIDGE_ECHO_H
#define BRIDGE_ECHO_H

#include "bridge.h"
#include "gadget_card.h"

/* Returns when @signal_fd is readable or the card has gone. */
void echo_run(const struct gadget_card *card, const struct plan *plan, struct link_status *status,
	      int signal_fd);

#endif /* BRIDGE_ECHO_H */
