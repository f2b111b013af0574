/* SPDX-License-Identifier: GPL-2.0-or-later */

#ifndef UAC3_GADGET_DEVICE_OVERRIDE_H
#define UAC3_GADGET_DEVICE_OVERRIDE_H

#include "../u_uac3.h"

struct uac3_instance;
struct usb_composite_dev;

static inline bool uac3_wants_override(const struct uac3_options *opts)
{
	return opts->bos_summary || opts->ms_os || opts->log_all_requests;
}

int uac3_override_install(struct usb_composite_dev *cdev, struct uac3_instance *instance);
void uac3_override_remove(struct usb_composite_dev *cdev);

#endif /* UAC3_GADGET_DEVICE_OVERRIDE_H */
