// SPDX-License-Identifier: GPL-2.0-or-later
/* The only place that knows a controller by name. */

#include <linux/kernel.h>
#include <linux/string.h>

#include "uac3_each.h"
#include "uac3_quirks.h"

static const struct controller {
	const char *driver;
	struct uac3_quirks quirks;
} controllers[] = {
	{ "ci_hdrc", {
		/* It primes the status stage only after the completion has returned. */
		.late_stall = true,
	} },
	{ "dwc2", {
		/* With buffer DMA it arms the next request from the interrupt of the last. */
		.single_buffered = true,
		/* Every endpoint declares 1024 bytes. */
		.fifo_properties = true,
	} },
	{ "musb-hdrc", {
		/* It acknowledges the data only after the completion has returned. */
		.late_stall = true,
		/* An endpoint's FIFO has one buffer, which the interrupt handler fills. */
		.single_buffered = true,
	} },
};

/* @driver is the name of the driver of the gadget's parent device. */
struct uac3_quirks uac3_quirks_of(const char *driver)
{
	const struct controller *controller;

	uac3_for_each(controller, controllers, ARRAY_SIZE(controllers))
		if (!strcmp(controller->driver, driver))
			return controller->quirks;
	return (struct uac3_quirks){};
}
