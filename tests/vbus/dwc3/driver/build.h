/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Comes before each of the kernel's dwc3 files, to build them for the virtual bus. */

#ifndef UAC3_VBUS_DWC3_BUILD_H
#define UAC3_VBUS_DWC3_BUILD_H

/* Gadget mode alone, whatever the kernel's configuration says. */
#undef CONFIG_USB_DWC3_DUAL_ROLE
#undef CONFIG_USB_DWC3_HOST
#undef CONFIG_USB_DWC3_ULPI
#undef CONFIG_USB_DWC3_GADGET
#define CONFIG_USB_DWC3_GADGET 1

/* The board has no connector device, and the guest no extcon module. */
#undef CONFIG_EXTCON_MODULE

#include "mmio.h"

#endif /* UAC3_VBUS_DWC3_BUILD_H */
