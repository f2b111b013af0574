/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The interface, endpoint and string numbers of the function in one configuration. */

#ifndef UAC3_CLASS_USB_IDS_H
#define UAC3_CLASS_USB_IDS_H

#include "../u_uac3.h"

/**
 * struct uac3_usb_ids - assigned by libcomposite at bind
 * @control_interface: the AudioControl interface
 * @interface: the streaming interface of each direction
 * @data_ep: the address of each direction's data endpoint, or 0
 * @feedback_ep: the address of the feedback endpoint, or 0
 * @interrupt_ep: the address of the interrupt endpoint, or 0
 * @first_string: the USB index of string number 1; the others follow it
 */
struct uac3_usb_ids {
	u8 control_interface;
	u8 interface[UAC3_DIRS];
	u8 data_ep[UAC3_DIRS];
	u8 feedback_ep;
	u8 interrupt_ep;
	u8 first_string;
};

/* From a string number of the model to a string descriptor's index. 0 is none in both. */
static inline u8 uac3_string_index(const struct uac3_usb_ids *usb_ids, u8 string)
{
	return string ? usb_ids->first_string + string - 1 : 0;
}

#endif /* UAC3_CLASS_USB_IDS_H */
