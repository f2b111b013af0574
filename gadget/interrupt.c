// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The interrupt endpoint notifies the host of changes made on the device. A
 * message names a control and carries no value, so what is pending is a bit per
 * value rather than a queue: changes coalesce, and nothing can overflow. A message
 * is sent again until its request succeeds.
 */

#include "composite.h"
#include "interrupt.h"

/* Returns the message that the host gets next, whose control is NULL if there is none. */
static struct uac3_notification next_message(struct f_uac3 *uac3)
{
	struct uac3_notification next;
	unsigned long flags;

	spin_lock_irqsave(&uac3->notification_lock, flags);
	if (!uac3->notification.control)
		uac3->notification = uac3_values_take_pending(&uac3->card->values,
							      READ_ONCE(uac3->view));
	next = uac3->notification;
	spin_unlock_irqrestore(&uac3->notification_lock, flags);
	return next;
}

/* Forgets that message, and returns its control. */
static const struct uac3_control *drop_message(struct f_uac3 *uac3)
{
	const struct uac3_control *control;
	unsigned long flags;

	spin_lock_irqsave(&uac3->notification_lock, flags);
	control = uac3->notification.control;
	uac3->notification.control = NULL;
	spin_unlock_irqrestore(&uac3->notification_lock, flags);
	return control;
}

/* Context: atomic, under the interrupt queue's lock. */
static bool prepare_message(void *context, struct usb_request *req)
{
	struct f_uac3 *uac3 = context;
	struct uac3_notification next = next_message(uac3);

	if (!next.control)
		return false;
	req->length = uac3_interrupt_message(READ_ONCE(uac3->view), &uac3->usb_ids, &next,
					     req->buf);
	return true;
}

/* Context: the same. */
static bool handle_message(void *context, struct usb_request *req, int status)
{
	if (!status)
		drop_message(context);
	return prepare_message(context, req);
}

const struct uac3_ep_queue_ops uac3_interrupt_ops = {
	.prepare = prepare_message,
	.handle = handle_message,
};

/*
 * Whether the host has a message to fetch, be it pending or queued on the controller.
 *
 * Context: process. Takes the endpoint lock.
 */
bool uac3_interrupt_has_unsent(struct f_uac3 *uac3)
{
	spinlock_t *ep_lock = uac3_composite_ep_lock(uac3_cdev(uac3));
	bool unsent;

	spin_lock_irq(ep_lock);
	unsent = uac3->view && uac3->interrupt && next_message(uac3).control;
	spin_unlock_irq(ep_lock);
	return unsent;
}

/*
 * Marks an unsent message as pending again, for the next active configuration.
 *
 * Context: under the endpoint lock, with the interrupt queue stopped.
 */
void uac3_interrupt_defer_unsent(struct f_uac3 *uac3)
{
	const struct uac3_control *control = drop_message(uac3);

	lockdep_assert_held(uac3_composite_ep_lock(uac3_cdev(uac3)));

	if (control)
		uac3_values_mark_pending(&uac3->card->values, control, UAC3_MASTER);
}
