// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Telling the host of the board's changes. A message names a control and
 * carries no value, so what is pending is a bit per value rather than a
 * queue: changes coalesce, and there is nothing to overflow. A message is sent
 * again until the controller reports that it went out.
 */

#include "function.h"

static bool process_interrupt(void *user, struct usb_request *req, bool back)
{
	struct uac3_link *link = user;
	const struct uac3_view *view = READ_ONCE(link->view);

	if (!link->notification.control || (back && !req->status))
		link->notification = uac3_values_take_pending(&link->card->values, view);
	if (!link->notification.control)
		return false;
	req->length = uac3_interrupt_message(view, &link->usb_ids, &link->notification, req->buf);
	return true;
}

const struct uac3_ep_queue_ops uac3_interrupt_ops = { .process = process_interrupt };

/* Leaves an unsent message to the next configuration. The pipe must be stopped. */
void uac3_notify_put_back(struct uac3_link *link)
{
	if (link->notification.control)
		uac3_values_mark_pending(&link->card->values, link->notification.control, UAC3_MASTER);
	link->notification.control = NULL;
}
