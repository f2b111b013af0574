/* SPDX-License-Identifier: GPL-2.0-or-later */

#ifndef UAC3_GADGET_BIND_H
#define UAC3_GADGET_BIND_H

#include <linux/usb/composite.h>

int uac3_bind(struct usb_configuration *config, struct usb_function *function);
void uac3_unbind(struct usb_configuration *config, struct usb_function *function);

#endif /* UAC3_GADGET_BIND_H */
