// SPDX-License-Identifier: GPL-2.0-or-later
/* The only place that knows a controller by name. */

#include <linux/kernel.h>
#include <linux/string.h>

#include "for_each.h"
#include "udc_quirks.h"

static const struct controller {
	const char *driver;
	struct uac3_quirks quirks;
} controllers[] = {
	{ "cdns-usb3", {
		.shares_interrupts = true,
		.own_status_stage = true,
	} },
	{ "ci_hdrc", {
		.checks_wakeup = true,
		.shares_interrupts = true,
		/* It primes the status stage only after the completion has returned. */
		.late_stall = true,
		/* It gives back neither a request that failed nor any after it. */
		.restart_silent = true,
		.restart_unstarted = true,
	} },
	{ "dwc2", {
		/* With buffer DMA it arms the next request from the interrupt of the last. */
		.single_buffered = true,
		/* Every endpoint declares 1024 bytes. */
		.fifo_properties = true,
		/* With buffer DMA, frame_number is the driver's target and not a reading. */
		.frame_parity = true,
		.expires_requests = true,
		.loses_start = true,
		/* After a loss just before the frame counter wraps, it waits for 2 s. */
		.restart_silent = true,
		/* It takes the parity of the frame in which it handles the first token. */
		.restart_failing = true,
		/* So a restart while its interrupt is merely late would do harm. */
		.restart_delay_ms = 30,
	} },
	{ "dwc3", {
		.shares_interrupts = true,
		/* It starts the status stage when the host asks, after the completion. */
		.late_stall = true,
		/* Each request is for one interval, and fails if that passes. */
		.expires_requests = true,
		.loses_start = true,
		/* It waits 1 ms for the end of the transfer, with interrupts off. */
		.slow_disable = true,
		/* It sends End Transfer only while ep0 waits for a SETUP packet. */
		.ends_transfer = true,
	} },
	{ "fsl-usb2-udc", {
		.shares_interrupts = true,
	} },
	{ "gr_udc", {
		.hides_resets = true,
	} },
	{ "lpc32xx_udc", {
		.hides_resets = true,
	} },
	{ "mtu3", {
		.checks_wakeup = true,
		/* An endpoint's ring has 64 descriptors, of which one stays empty. */
		.max_requests = 63,
	} },
	{ "musb-hdrc", {
		.checks_wakeup = true,
		/* It acknowledges the data only after the completion has returned. */
		.late_stall = true,
		/* An endpoint's FIFO has one buffer, which the interrupt handler fills. */
		.single_buffered = true,
		/* It has no request for a packet that found the FIFO full. */
		.overflow_is_overrun = true,
	} },
	{ "pxa27x-udc", {
		.hides_resets = true,
	} },
	{ "renesas_usb3", {
		.hides_resets = true,
	} },
	{ "renesas_usbhs", {
		.hides_resets = true,
		/* An IN request is done once it is in the FIFO, which has two buffers. */
		.early_completions = 2,
	} },
	{ "tegra-xudc", {
		/*
		 * It halts an endpoint after an error. It also logs each enable with
		 * interrupts off, so one that the host has not used yet is left alone.
		 */
		.restart_silent = true,
	} },
	{ "xilinx-udc", {
		.checks_wakeup = true,
		.hides_resets = true,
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
