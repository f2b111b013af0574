/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The device that all USB steps talk to. */

#ifndef STEPS_USB_H
#define STEPS_USB_H

#include <libusb.h>

struct endpoint {
	unsigned char address;
	int bytes;	/* the most in one service interval */
};

static inline int usb_le16(const unsigned char *bytes)
{
	return bytes[0] | bytes[1] << 8;
}

struct libusb_device_handle *usb_handle(void);
struct endpoint usb_endpoint(const char *word);
int usb_must(int status);
const char *usb_result_bytes(const unsigned char *data, int length);

#endif /* STEPS_USB_H */
