// SPDX-License-Identifier: GPL-2.0-or-later
/* A step that lists a configuration's descriptors, in a form that a case can spell out. */

#include "steps.h"
#include "usb.h"

#define DT_INTERFACE_ASSOCIATION	0x0b

/* Endpoint numbers and string indexes are left out: they are not the function's choice. */
static void describe(const unsigned char *d)
{
	const int length = d[0], type = d[1];

	if (type == DT_INTERFACE_ASSOCIATION && length == 8) {
		step_result("association first %d count %d class %02x %02x %02x",
			    d[2], d[3], d[4], d[5], d[6]);
	} else if (type == LIBUSB_DT_INTERFACE && length == LIBUSB_DT_INTERFACE_SIZE) {
		step_result("interface %d alt %d endpoints %d class %02x %02x %02x",
			    d[2], d[3], d[4], d[5], d[6], d[7]);
	} else if (type == LIBUSB_DT_ENDPOINT && length >= LIBUSB_DT_ENDPOINT_SIZE) {
		step_result("endpoint %s attributes %02x size %d",
			    d[2] & LIBUSB_ENDPOINT_IN ? "in" : "out", d[3],
			    usb_le16(d + 4) & 0x7ff);
		if (usb_le16(d + 4) >> 11)
			step_result(" times %d", 1 + (usb_le16(d + 4) >> 11));
		step_result(" interval %d", d[6]);
		if (length == LIBUSB_DT_ENDPOINT_AUDIO_SIZE)
			step_result(" refresh %d synch %02x", d[7], d[8]);
	} else {
		step_result("other ");
		usb_result_bytes(d, length);
	}
}

static const char *run_layout(char **args)
{
	const int index = args[0] ? step_number(args[0], 10, 0, 255) : 0;
	unsigned char data[4096];
	int length;

	length = usb_must(libusb_get_descriptor(usb_handle(), LIBUSB_DT_CONFIG, index,
						data, sizeof(data)));
	if (length < LIBUSB_DT_CONFIG_SIZE || usb_le16(data + 2) != length)
		step_fail("wTotalLength is not the %d bytes that came", length);

	for (int at = LIBUSB_DT_CONFIG_SIZE; at < length; at += data[at]) {
		if (data[at] < 2 || at + data[at] > length)
			step_fail("the descriptor at byte %d has length %d", at, data[at]);
		if (at > LIBUSB_DT_CONFIG_SIZE)
			step_result("\n");
		describe(data + at);
	}
	return step_result("%s", "");
}

const struct step layout_steps[] = {
	{ "layout", 0, 1, run_layout, "[CONFIGURATION-INDEX] -> a line for each descriptor" },
	{ NULL }
};
