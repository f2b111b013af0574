/* SPDX-License-Identifier: GPL-2.0-or-later */
/* How device controllers differ where the gadget API does not say. */

#ifndef UAC3_MODEL_UDC_QUIRKS_H
#define UAC3_MODEL_UDC_QUIRKS_H

#include <linux/types.h>

/**
 * struct uac3_quirks - how one controller driver behaves; all zero for an unknown one
 * @late_stall: ep0 can still be halted from the completion of a data stage
 * @single_buffered: the hardware holds one isochronous packet, however many are
 *	queued, so each interrupt must be handled within the service interval
 * @fifo_properties: packets must fit g-rx-fifo-size and g-tx-fifo-size, whatever
 *	the endpoints declare
 * @frame_parity: unless it does scatter-gather, the hardware knows only a frame's
 *	parity, and the driver keeps time for it in software
 * @overflow_is_overrun: -EOVERFLOW comes with an intact packet, after which more
 *	were lost
 * @expires_requests: an IN request is not sent once its interval has passed
 * @loses_start: it starts an OUT endpoint only after the host's first packet
 * @shares_interrupts: it honours no_interrupt
 * @slow_disable: disabling an endpoint that is in use busy-waits; dequeueing does not
 * @ends_transfer: it ends a transfer whose queue runs empty, but none during a control transfer
 * @restart_silent: an endpoint that has moved packets can stop until it is enabled again
 * @restart_unstarted: so can one that has moved none since it was enabled
 * @restart_failing: the same, but it has then failed a request
 * @hides_resets: it does not tell the gadget driver of a bus reset
 * @own_status_stage: it completes a request without data by itself, and takes a
 *	queued status stage for that of SET_CONFIGURATION
 * @checks_wakeup: usb_gadget_wakeup() fails unless the host has allowed it since the last reset
 * @restart_delay_ms: how long after a stream's end its endpoint is left alone
 * @early_completions: IN requests that succeed before the host has sent a token
 * @max_requests: the most that an endpoint takes, or 0 for any number
 */
struct uac3_quirks {
	bool late_stall;
	bool single_buffered;
	bool fifo_properties;
	bool frame_parity;
	bool overflow_is_overrun;
	bool expires_requests;
	bool loses_start;
	bool shares_interrupts;
	bool slow_disable;
	bool ends_transfer;
	bool restart_silent;
	bool restart_unstarted;
	bool restart_failing;
	bool hides_resets;
	bool own_status_stage;
	bool checks_wakeup;
	u8 restart_delay_ms;
	u8 early_completions;
	u8 max_requests;
};

struct uac3_quirks uac3_quirks_of(const char *driver);

#endif /* UAC3_MODEL_UDC_QUIRKS_H */
