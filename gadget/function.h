/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The function in one configuration. It exists from the symlink to its removal. */

#ifndef UAC3_GADGET_FUNCTION_H
#define UAC3_GADGET_FUNCTION_H

#include <linux/usb/composite.h>

#include "../alsa/card.h"
#include "../uac3_ctrl.h"
#include "../uac3_desc.h"

struct f_uac3 {
	struct usb_function function;

	/* Set by bind.c, and constant until unbind. A queue is NULL if its endpoint is absent. */
	struct uac3_card *card;		/* common to the instance's configurations */
	enum uac3_protocol protocol;
	struct uac3_usb_ids usb_ids;
	struct uac3_ep_queue *data[UAC3_DIRS];
	struct uac3_ep_queue *feedback;
	struct uac3_ep_queue *interrupt;

	/*
	 * Set by f_uac3.c, under the endpoint lock, while this configuration is the
	 * active one. Unbind clears it and then waits for RCU readers.
	 */
	const struct uac3_view *view;

	/* interrupt.c: the message in flight. The interrupt queue's lock guards it. */
	struct uac3_notification notification;

	/* ep0.c: the SET that awaits its data stage. ep0 has one request at a time. */
	struct usb_ctrlrequest setup;
	struct uac3_request request;
};

static inline struct f_uac3 *func_to_uac3(struct usb_function *function)
{
	return container_of(function, struct f_uac3, function);
}

static inline struct usb_composite_dev *uac3_cdev(const struct f_uac3 *uac3)
{
	return uac3->function.config->cdev;
}

#endif /* UAC3_GADGET_FUNCTION_H */
