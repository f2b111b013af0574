// SPDX-License-Identifier: GPL-2.0-or-later
/* A step that sends random vendor requests, most of them close to Microsoft's two. */

#include <endian.h>
#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "port.h"
#include "steps.h"

#define INDEX_READ_SET		7
#define INDEX_ALTERNATE		8

#define READ	(USB_DIR_IN | USB_TYPE_VENDOR)
#define WRITE	(USB_DIR_OUT | USB_TYPE_VENDOR)

static unsigned short seed[3];

static int below(int limit)
{
	return nrand48(seed) % limit;
}

/* Around the sizes of packets, and of libcomposite's buffer. */
static int random_length(void)
{
	static const int edges[] = { 64, 128, 256, 512, 4096, MAX_DATA_STAGE - 1 };

	switch (below(4)) {
	case 0:
		return edges[below(sizeof(edges) / sizeof(*edges))] + below(3) - 1;
	case 1:
		return below(MAX_DATA_STAGE + 1);
	default:
		return below(65);
	}
}

/* One of Microsoft's requests, in which each field has a chance to be something else. */
static struct usb_ctrlrequest random_request(int vendor_code, int alternate_code)
{
	const bool read = below(2);
	int type = read ? READ : WRITE, value = read ? 0 : alternate_code << 8;
	int index = read ? INDEX_READ_SET : INDEX_ALTERNATE;

	if (!below(4))
		type ^= USB_DIR_IN;
	if (!below(4))
		type |= below(2) ? below(4) : below(USB_RECIP_MASK + 1);
	if (!below(4))
		value = below(2) ? below(3) << 8 | below(3) : below(0x10000);
	if (!below(4))
		index = below(2) ? below(2) << 8 | below(10) : below(0x10000);

	return (struct usb_ctrlrequest) {
		.bRequestType = type,
		.bRequest = below(4) ? vendor_code : below(0x100),
		.wValue = htole16(value),
		.wIndex = htole16(index),
		.wLength = htole16(read || !below(2) ? random_length() : 0),
	};
}

static bool is_request(const struct usb_ctrlrequest *setup, int type, int code, int value,
		       int index)
{
	return setup->bRequestType == type && setup->bRequest == code &&
	       le16toh(setup->wValue) == value && le16toh(setup->wIndex) == index;
}

/*
 * A request for the set has to get as much of it as fits, and any other a stall. The
 * command for alternate enumeration is left out, so that the device's state stays.
 */
static const char *run_sweep(char **args)
{
	static unsigned char data[MAX_DATA_STAGE];
	const long number = step_number(args[0], 10, 0, INT_MAX);
	const int count = step_number(args[1], 10, 1, INT_MAX);
	const int code = step_number(args[2], 16, 0, 0xff);
	const int alternate = step_number(args[3], 16, 0, 0xff);
	const int set_length = step_number(args[4], 16, 0, MAX_DATA_STAGE);
	int replies = 0, stalls = 0;

	memcpy(seed, &number, sizeof(seed));
	while (replies + stalls < count) {
		const struct usb_ctrlrequest setup = random_request(code, alternate);
		const int length = le16toh(setup.wLength);
		int due = -EPIPE, done;

		if (is_request(&setup, WRITE, code, alternate << 8, INDEX_ALTERNATE) && !length)
			continue;
		if (is_request(&setup, READ, code, 0, INDEX_READ_SET))
			due = length < set_length ? length : set_length;

		done = port_request(&setup, data);
		if (done != due)
			step_fail("%02x %02x %04x %04x %04x: expected %s (%d), saw %s (%d)",
				  setup.bRequestType, setup.bRequest, le16toh(setup.wValue),
				  le16toh(setup.wIndex), length, port_outcome(due), due,
				  port_outcome(done), done);
		replies += done >= 0;
		stalls += done < 0;
	}
	return step_result("replies %d stalls %d", replies, stalls);
}

const struct step sweep_steps[] = {
	{ "sweep", 5, 5, run_sweep,
	  "SEED COUNT VENDOR-CODE ALTERNATE-CODE SET-LENGTH: hex from the third -> replies N ..." },
	{ NULL }
};
