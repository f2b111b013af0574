/* SPDX-License-Identifier: GPL-2.0-or-later */

#ifndef UAC3_GADGET_EP0_H
#define UAC3_GADGET_EP0_H

#include <linux/usb/composite.h>

int uac3_setup(struct usb_function *function, const struct usb_ctrlrequest *setup);

#endif /* UAC3_GADGET_EP0_H */
