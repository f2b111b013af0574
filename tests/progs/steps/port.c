// SPDX-License-Identifier: GPL-2.0-or-later
/* Steps that make the script the host of a virtual bus, from the reset on. */

#include <endian.h>
#include <errno.h>
#include <fcntl.h>
#include <stdint.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "port.h"
#include "steps.h"
#include "usb.h"

/* The reset's signalling and recovery, and the recovery of SET_ADDRESS (USB 2.0, 9.2.6). */
#define RESET_US	20000
#define ADDRESS_US	2000
/* The recovery after a resume (7.1.7.7). */
#define RESUME_US	10000

static const char *const speed_names[] = {
	[USB_SPEED_FULL] = "full", [USB_SPEED_HIGH] = "high", [USB_SPEED_SUPER] = "super",
};

static int port = -1;
static int address;
static enum usb_device_speed speed;

static int command(unsigned long request, uintptr_t argument)
{
	int status;

	if (port < 0)
		step_fail("no port was taken");
	status = ioctl(port, request, argument);
	if (status < 0)
		step_fail("the bus refused: %m");
	return status;
}

enum usb_device_speed port_speed(void)
{
	return speed;
}

void port_start(struct vbus_script_transfer *transfer)
{
	transfer->address = address;
	transfer->timeout_ms = PATIENCE_MS + transfer->packet_count;
	command(VBUS_SCRIPT_START, (uintptr_t)transfer);
}

void port_finish(struct vbus_script_transfer *transfer)
{
	command(VBUS_SCRIPT_FINISH, (uintptr_t)transfer);
}

/* Returns the length of the data stage, or the negative status of a URB. */
int port_request(const struct usb_ctrlrequest *setup, unsigned char *data)
{
	struct vbus_script_transfer transfer = {
		.data = (uintptr_t)data, .length = le16toh(setup->wLength),
	};

	memcpy(transfer.setup, setup, sizeof(transfer.setup));
	port_start(&transfer);
	port_finish(&transfer);
	if (transfer.status)
		return transfer.status;

	if (!setup->bRequestType && setup->bRequest == USB_REQ_SET_ADDRESS) {
		address = le16toh(setup->wValue);
		usleep(ADDRESS_US);
	}
	return transfer.length;
}

const char *port_outcome(int status)
{
	switch (status) {
	case -EPIPE:
		return "stall";
	case -ETIMEDOUT:
		return "timeout";
	case -EOVERFLOW:
		return "babble";
	default:
		return status < 0 ? "silence" : "ok";
	}
}

static const char *run_take(char **args)
{
	if (port >= 0)
		step_fail("a port is already taken");
	port = open(args[0], O_RDWR | O_CLOEXEC);
	if (port < 0)
		step_fail("%s: %m", args[0]);
	return NULL;
}

static const char *run_give(char **args)
{
	(void)args;
	if (close(port))
		step_fail("no port was taken");
	port = -1;
	streams_forget();
	return NULL;
}

static const char *run_bus_reset(char **args)
{
	int limit = USB_SPEED_SUPER;

	while (args[0] && strcmp(args[0], speed_names[limit] ?: ""))
		if (!limit--)
			step_fail("there is no such speed");

	speed = command(VBUS_SCRIPT_RESET, limit);
	address = 0;
	streams_forget();
	usleep(RESET_US);
	return speed_names[speed];
}

static const char *run_bus_suspend(char **args)
{
	(void)args;
	command(VBUS_SCRIPT_SUSPEND, 1);
	return NULL;
}

static const char *run_bus_resume(char **args)
{
	(void)args;
	command(VBUS_SCRIPT_SUSPEND, 0);
	usleep(RESUME_US);
	return NULL;
}

static const char *run_woken(char **args)
{
	(void)args;
	for (int ms = 0; !command(VBUS_SCRIPT_IS_ACTIVE, 0); ms++) {
		if (ms == QUIET_MS)
			return "no";
		usleep(1000);
	}
	usleep(RESUME_US);
	return "yes";
}

static const char *run_request(char **args)
{
	static unsigned char data[MAX_DATA_STAGE];
	const int length = step_number(args[4], 16, 0, MAX_DATA_STAGE);
	const struct usb_ctrlrequest setup = {
		.bRequestType = step_number(args[0], 16, 0, 0xff),
		.bRequest = step_number(args[1], 16, 0, 0xff),
		.wValue = htole16(step_number(args[2], 16, 0, 0xffff)),
		.wIndex = htole16(step_number(args[3], 16, 0, 0xffff)),
		.wLength = htole16(length),
	};
	const bool in = setup.bRequestType & USB_DIR_IN;
	const char *result;
	int done;

	memset(data, 0, length);
	for (int i = 0; args[5 + i]; i++) {
		if (in || i == length)
			step_fail("the request has no room for these bytes");
		data[i] = step_number(args[5 + i], 16, 0, 0xff);
	}

	done = port_request(&setup, data);
	if (done < 0)
		return port_outcome(done);
	result = step_result("ok %d", done);
	if (!in || !done)
		return result;
	step_result(" ");
	return usb_result_bytes(data, done);
}

const struct step port_steps[] = {
	{ "take", 1, 1, run_take, "DEVICE-FILE: be that bus's host, in place of Linux" },
	{ "give", 0, 0, run_give, "let Linux be the host again" },
	{ "bus-reset", 0, 1, run_bus_reset, "[HIGHEST-SPEED] -> full, high, super" },
	{ "bus-suspend", 0, 0, run_bus_suspend, "suspend the port, and go on at once" },
	{ "bus-resume", 0, 0, run_bus_resume, "resume the port" },
	{ "woken", 0, 0, run_woken, "wait for the device to resume the port -> yes, no" },
	{ "request", 5, 69, run_request,
	  "TYPE REQUEST VALUE INDEX LENGTH [BYTE...]: in hex -> ok COUNT [BYTE...], stall, ..." },
	{ NULL }
};
