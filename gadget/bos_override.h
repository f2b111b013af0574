/* SPDX-License-Identifier: GPL-2.0-or-later */

#ifndef UAC3_GADGET_BOS_OVERRIDE_H
#define UAC3_GADGET_BOS_OVERRIDE_H

struct usb_composite_dev;

int uac3_bos_install(struct usb_composite_dev *cdev);
void uac3_bos_remove(struct usb_composite_dev *cdev);

#endif /* UAC3_GADGET_BOS_OVERRIDE_H */
