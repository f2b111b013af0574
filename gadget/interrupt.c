// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The interrupt endpoint notifies the host of changes made on the device. A
 * message names a control and carries no value, so what is pending is a bit per
 * value rather than a queue: changes coalesce, and nothing can overflow. A message
 * is sent again until its request succeeds.
 */

#include "composite.h"
#include "interrupt.h"

/* Context: atomic, under the interrupt queue's lock. */
static bool prepare_message(void *context, struct usb_request *req)
{
	struct f_uac3 *uac3 = context;
	const struct uac3_view *view = READ_ONCE(uac3->view);

	if (!uac3->notification.control)
		uac3->notification = uac3_values_take_pending(&uac3->card->values, view);
	if (!uac3->notification.control)
		return false;
	req->length = uac3_interrupt_message(view, &uac3->usb_ids, &uac3->notification, req->buf);
	return true;
}

/* Context: the same. */
static bool handle_message(void *context, struct usb_request *req, int status)
{
	struct f_uac3 *uac3 = context;

	if (!status)
		uac3->notification.control = NULL;
	return prepare_message(context, req);
}

const struct uac3_ep_queue_ops uac3_interrupt_ops = {
	.prepare = prepare_message,
	.handle = handle_message,
};

/*
 * Marks an unsent message as pending again, for the next active configuration.
 *
 * Context: under the endpoint lock, with the interrupt queue stopped.
 */
void uac3_interrupt_defer_unsent(struct f_uac3 *uac3)
{
	lockdep_assert_held(uac3_composite_ep_lock(uac3_cdev(uac3)));

	if (uac3->notification.control)
		uac3_values_mark_pending(&uac3->card->values, uac3->notification.control,
					 UAC3_MASTER);
	uac3->notification.control = NULL;
}
