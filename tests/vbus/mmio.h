/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Forced into each file of a kernel's controller driver, so that its registers
 * are those of a model. The headers come first, to keep their own definitions.
 */

#ifndef UAC3_VBUS_MMIO_H
#define UAC3_VBUS_MMIO_H

#include <linux/device.h>
#include <linux/dma-mapping.h>
#include <linux/io.h>
#include <linux/iopoll.h>
#include <linux/platform_device.h>
#include <linux/property.h>
#include <linux/usb/gadget.h>

#include "exports.h"

/* Nothing is mapped there, so an access that is not redirected faults. */
static inline void __iomem *vbus_map(struct device *dev, const struct resource *resource)
{
	return (void __iomem *)(unsigned long)resource->start;
}

static inline void __iomem *vbus_get_and_map(struct platform_device *pdev, unsigned int index,
					     struct resource **found)
{
	struct resource *resource = platform_get_resource(pdev, IORESOURCE_MEM, index);

	if (found)
		*found = resource;
	return vbus_map(&pdev->dev, resource);
}

#undef readl
#undef writel
#undef ioread32
#define readl vbus_readl
#define writel vbus_writel
#define ioread32 vbus_readl
#define devm_ioremap_resource vbus_map
#define devm_platform_get_and_ioremap_resource vbus_get_and_map
#define devm_platform_ioremap_resource(pdev, index) vbus_get_and_map(pdev, index, NULL)
#define usb_gadget_giveback_request vbus_giveback_request

#endif /* UAC3_VBUS_MMIO_H */
