// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Telling the host of the board's changes. A message names a control and
 * carries no value, so what is pending is a bit per value rather than a
 * queue: changes coalesce, and there is nothing to overflow. A message is sent
 * again until the controller reports that it went out.
 */

#include "interrupt.h"

static bool process_interrupt(void *context, struct usb_request *req, bool completed)
{
	struct f_uac3 *uac3 = context;
	const struct uac3_view *view = READ_ONCE(uac3->view);

	if (!uac3->notification.control || (completed && !req->status))
		uac3->notification = uac3_values_take_pending(&uac3->card->values, view);
	if (!uac3->notification.control)
		return false;
	req->length = uac3_interrupt_message(view, &uac3->usb_ids, &uac3->notification, req->buf);
	return true;
}

const struct uac3_ep_queue_ops uac3_interrupt_ops = { .process = process_interrupt };

/* Leaves an unsent message to the next configuration. The pipe must be stopped. */
void uac3_interrupt_defer_unsent(struct f_uac3 *uac3)
{
	if (uac3->notification.control)
		uac3_values_mark_pending(&uac3->card->values, uac3->notification.control, UAC3_MASTER);
	uac3->notification.control = NULL;
}
