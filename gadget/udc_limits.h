/* SPDX-License-Identifier: GPL-2.0-or-later */

#ifndef UAC3_GADGET_UDC_LIMITS_H
#define UAC3_GADGET_UDC_LIMITS_H

#include "function.h"

unsigned int uac3_limits_fifo(const struct usb_function *own, const struct uac3_quirks *quirks,
			      enum uac3_dir dir);
int uac3_limits_check(const struct f_uac3 *uac3, struct uac3_reason *why);

#endif /* UAC3_GADGET_UDC_LIMITS_H */
