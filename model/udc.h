/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What the USB device controller (UDC) can carry. */

#ifndef UAC3_MODEL_UDC_H
#define UAC3_MODEL_UDC_H

#include "../u_uac3.h"
#include "udc_quirks.h"

enum uac3_speed {
	UAC3_FULL_SPEED,
	UAC3_HIGH_SPEED,
	UAC3_SUPER_SPEED,
	UAC3_SPEEDS
};

/**
 * struct uac3_controller - what the board's device controller can do
 * @top_speed: the fastest speed at which it may connect
 * @max_transaction: the largest isochronous transaction each way, in bytes
 * @max_packet: the most bytes in one service interval each way; 0 for no such limit
 * @used_strings: the string IDs that the gadget and its earlier functions have taken
 * @earlier_functions: how many of this driver's come before it in the configuration
 * @quirks: what its driver does that the gadget API does not tell
 */
struct uac3_controller {
	enum uac3_speed top_speed;
	unsigned int max_transaction[UAC3_DIRS];
	unsigned int max_packet[UAC3_DIRS];
	unsigned int used_strings;
	unsigned int earlier_functions;
	struct uac3_quirks quirks;
};

#endif /* UAC3_MODEL_UDC_H */
