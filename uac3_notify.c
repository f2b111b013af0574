// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Telling the host of the board's changes. A message names a control and
 * carries no value, so what is pending is a bit per control rather than a
 * queue: changes coalesce, and there is nothing to overflow. A message is sent
 * again until the controller reports that it went out.
 */

#include "f_uac3.h"

/* Audio 1.0 names only the entity. The others need a message for each channel. */
static unsigned int last_channel(const struct uac3_view *view, const struct uac3_control *control)
{
	if (view->protocol == UAC3_PROTO_UAC1 || !(control->per_channel & BIT(view->protocol)))
		return UAC3_MASTER;
	return uac3_entity_layout(view, control->entity)->channels;
}

static bool cycle_interrupt(void *user, struct usb_request *req, bool back)
{
	struct uac3_link *link = user;
	struct uac3_notifier *notifier = &link->notifier;
	const struct uac3_view *view = READ_ONCE(link->view);

	if (back && !req->status && notifier->channel++ >= last_channel(view, notifier->control))
		notifier->control = NULL;

	if (!notifier->control) {
		notifier->control = uac3_values_take_untold(&link->card->values, view);
		if (!notifier->control)
			return false;
		notifier->channel = min(last_channel(view, notifier->control), 1U);
	}
	req->length = uac3_interrupt_message(view, &link->wiring, notifier->control,
					     notifier->channel, req->buf);
	return true;
}

const struct uac3_pipe_ops uac3_interrupt_ops = { .cycle = cycle_interrupt };

/* Leaves an unsent message to the next configuration. The pipe must be stopped. */
void uac3_notify_put_back(struct uac3_link *link)
{
	if (link->notifier.control)
		uac3_values_mark_untold(&link->card->values, link->notifier.control);
	link->notifier.control = NULL;
}
