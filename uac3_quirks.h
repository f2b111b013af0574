/* SPDX-License-Identifier: GPL-2.0-or-later */
/* How device controllers differ where the gadget API does not say. */

#ifndef UAC3_QUIRKS_H
#define UAC3_QUIRKS_H

#include <linux/types.h>

/**
 * struct uac3_quirks - the ways of one controller driver; all zero for an unknown one
 * @late_stall: ep0 can still be halted from the completion of a data stage
 * @single_buffered: the hardware holds one isochronous packet, however many are
 *	queued, so each interrupt must be handled within the service interval
 * @fifo_properties: packets must fit g-rx-fifo-size and g-tx-fifo-size, whatever
 *	the endpoints declare
 */
struct uac3_quirks {
	bool late_stall;
	bool single_buffered;
	bool fifo_properties;
};

struct uac3_quirks uac3_quirks_of(const char *driver);

#endif /* UAC3_QUIRKS_H */
