/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A class request in a form that is the same for all protocols. */

#ifndef UAC3_CLASS_REQUEST_H
#define UAC3_CLASS_REQUEST_H

#include <linux/usb/ch9.h>

#include "control_values.h"
#include "usb_ids.h"

/* What a request reads or writes, in any protocol. */
enum uac3_attribute {
	UAC3_ATTR_CUR,
	UAC3_ATTR_RANGE,
	UAC3_ATTR_MIN,
	UAC3_ATTR_MAX,
	UAC3_ATTR_RES,
	/* The rest need not name a control. */
	UAC3_ATTR_MEMORY,
	UAC3_ATTR_STATUS,
	UAC3_ATTR_INTEN,
	UAC3_ATTR_STRING,
	UAC3_ATTR_DESCRIPTOR,
};

/**
 * struct uac3_request - a request whose address and length are valid
 * @view: the view that it was sent to
 * @usb_ids: that configuration's numbers
 * @attribute: what it reads or writes
 * @entity: the one in the graph that it addresses, if any
 * @control: the one whose attribute it reads or writes, if any
 * @number: the channel, the crosspoint, a memory offset, or the ID of a string or descriptor
 * @length: wLength
 * @set: whether it writes
 */
struct uac3_request {
	const struct uac3_view *view;
	const struct uac3_usb_ids *usb_ids;
	enum uac3_attribute attribute;
	const struct uac3_entity *entity;
	const struct uac3_control *control;
	u16 number;
	u16 length;
	bool set;
};

int uac3_request_decode(struct uac3_request *request, const struct uac3_view *view,
			const struct uac3_usb_ids *usb_ids, const struct usb_ctrlrequest *setup);
unsigned int uac3_value_size(const struct uac3_request *request);

#endif /* UAC3_CLASS_REQUEST_H */
