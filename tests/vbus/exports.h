/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What the kernel's controller drivers call, by way of mmio.h. */

#ifndef UAC3_VBUS_EXPORTS_H
#define UAC3_VBUS_EXPORTS_H

#include <linux/usb/gadget.h>

u32 vbus_readl(const void __iomem *address);
void vbus_writel(u32 value, void __iomem *address);
void vbus_giveback_request(struct usb_ep *ep, struct usb_request *req);

#endif /* UAC3_VBUS_EXPORTS_H */
