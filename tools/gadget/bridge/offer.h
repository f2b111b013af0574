/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The key match_cards: offering the host what the converters can do. */

#ifndef BRIDGE_OFFER_H
#define BRIDGE_OFFER_H

#include "plan.h"

void offer_abilities(struct settings *settings, const struct plan *plan, unsigned int given_links,
		     struct uac3_controller controller);

#endif /* BRIDGE_OFFER_H */
