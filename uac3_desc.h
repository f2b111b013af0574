/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The descriptors of a view of the model, as bytes. */

#ifndef UAC3_DESC_H
#define UAC3_DESC_H

#include "class/usb_ids.h"
#include "model/model.h"

/* What ep0's buffer leaves of a configuration descriptor. */
#define UAC3_MAX_DESCRIPTORS	(4096 - USB_DT_CONFIG_SIZE)

int uac3_desc_build(const struct uac3_view *view, const struct uac3_usb_ids *usb_ids, u8 *buf,
		    size_t size);
int uac3_desc_check(const struct uac3_model *model, struct uac3_reason *why);
struct uac3_endpoint uac3_data_endpoint(const struct uac3_view *view, enum uac3_dir dir,
					const struct uac3_alt *alt, u8 address);
struct uac3_endpoint uac3_feedback_endpoint(const struct uac3_view *view, u8 address);
struct uac3_endpoint uac3_interrupt_endpoint(const struct uac3_view *view, u8 address);
bool uac3_wants_interrupt(const struct uac3_view *view);

#endif /* UAC3_DESC_H */
