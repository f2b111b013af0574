/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Answering a decoded class request, without touching a controller. */

#ifndef UAC3_CTRL_H
#define UAC3_CTRL_H

#include "class/request.h"

int uac3_request_get(const struct uac3_request *request, struct uac3_values *values, u8 *buf);
int uac3_request_set(const struct uac3_request *request, struct uac3_values *values,
		     const u8 *data);
int uac3_request_get_string(const struct uac3_request *request, const u8 *standard, u8 *buf);
unsigned int uac3_interrupt_message(const struct uac3_view *view,
				    const struct uac3_usb_ids *usb_ids,
				    const struct uac3_notification *notification, u8 *buf);

#endif /* UAC3_CTRL_H */
