// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Prints all that a host and the board's mixer can see of one gadget, the same on
 * every run. The device must have no driver on the host, and its controls get changed.
 *
 * A request is shown as bmRequestType, bRequest, wValue and wIndex. Where the
 * program searches for what exists, the requests that stall are left out.
 */

#include <linux/usb/ch9.h>
#include <string.h>

#include "transcript.h"

#define US_ENGLISH	0x0409

static struct request descriptor(unsigned int type, unsigned int index, unsigned int language)
{
	return (struct request){ USB_DIR_IN, USB_REQ_GET_DESCRIPTOR, type << 8 | index, language };
}

/* One descriptor to a line, so that a difference is easy to place. */
static void print_set(const char *label, unsigned int type, unsigned int index)
{
	uint8_t set[MAX_REPLY];
	int length = usb_get(descriptor(type, index, 0), set);

	printf("%s %u:%s\n", label, index, length == STALL ? " stall" : "");
	if (length == STALL)
		return;
	if (length < 4 || get_le(set + 2, 2) != (uint32_t)length)
		errx(EXIT_FAILURE, "%s %u: wTotalLength is not %d", label, index, length);
	for (const uint8_t *d = set; d; d = next_descriptor(set, d)) {
		print_bytes(d, d[0]);
		putchar('\n');
	}
}

/* Returns the first index that has no string. */
static unsigned int print_strings(const struct usb_device_descriptor *device)
{
	uint8_t reply[MAX_REPLY];
	unsigned int i;

	for (i = 0; i <= UINT8_MAX; i++)
		if (!i || (i != device->iManufacturer && i != device->iSerialNumber))
			if (!usb_print_if_answered("string",
						   descriptor(USB_DT_STRING, i, US_ENGLISH), reply))
				break;
	return i;
}

int main(int argc, char **argv)
{
	struct usb_device_descriptor device;
	uint8_t reply[MAX_REPLY];
	unsigned int strings;

	if (argc != 3)
		errx(2, "usage: transcript USB-DEVICE-IN-SYSFS BOARD-CONTROL-NODE");
	usb_open(argv[1]);
	usb_configure(NULL);
	board_open(argv[2]);
	board_print_controls();

	if (usb_get(descriptor(USB_DT_DEVICE, 0, 0), reply) != sizeof(device))
		errx(EXIT_FAILURE, "no device descriptor");
	memcpy(&device, reply, sizeof(device));
	device.bcdDevice = 0;
	printf("device:");
	print_bytes((uint8_t *)&device, sizeof(device));
	putchar('\n');

	usb_print_get("qualifier", descriptor(USB_DT_DEVICE_QUALIFIER, 0, 0), reply);
	print_set("BOS", USB_DT_BOS, 0);
	strings = print_strings(&device);
	for (unsigned int i = 0; i < device.bNumConfigurations; i++) {
		print_set("configuration", USB_DT_CONFIG, i);
		print_set("other speed", USB_DT_OTHER_SPEED_CONFIG, i);
	}

	/* Each configuration starts with the values that the one before has left. */
	for (unsigned int i = 0; i < device.bNumConfigurations; i++) {
		printf("== configuration %u\n", i);
		usb_get(descriptor(USB_DT_CONFIG, i, 0), reply);
		usb_configure(reply);
		class_print(reply, strings);
		usb_configure(NULL);
	}
	if (fflush(stdout) || ferror(stdout))
		err(EXIT_FAILURE, "standard output");
	return 0;
}
