// SPDX-License-Identifier: GPL-2.0-or-later
/* Appending bytes, and the framing of a descriptor. */

#include <linux/minmax.h>
#include <linux/string.h>
#include <linux/usb/ch9.h>

#include "writer.h"

void uac3_put(struct uac3_writer *out, const void *bytes, size_t count)
{
	if (out->length < out->size)
		memcpy(out->buf + out->length, bytes, min(count, out->size - out->length));
	out->length += count;
}

void uac3_put_le(struct uac3_writer *out, u64 value, unsigned int bytes)
{
	__le64 wire = cpu_to_le64(value);

	uac3_put(out, &wire, min_t(size_t, bytes, sizeof(wire)));
}

void uac3_put_zeros(struct uac3_writer *out, size_t count)
{
	while (count--)
		uac3_put8(out, 0);
}

void uac3_patch8(struct uac3_writer *out, size_t offset, u8 value)
{
	if (offset < out->size)
		out->buf[offset] = value;
}

void uac3_patch_le16(struct uac3_writer *out, size_t offset, u16 value)
{
	uac3_patch8(out, offset, value);
	uac3_patch8(out, offset + 1, value >> 8);
}

/* Starts a descriptor, whose bLength uac3_desc_end() fills in. */
void uac3_desc_begin(struct uac3_writer *out, u8 type)
{
	out->start = out->length;
	uac3_put8(out, 0);
	uac3_put8(out, type);
}

void uac3_desc_begin_class(struct uac3_writer *out, u8 subtype)
{
	uac3_desc_begin(out, USB_DT_CS_INTERFACE);
	uac3_put8(out, subtype);
}

void uac3_desc_end(struct uac3_writer *out)
{
	uac3_patch8(out, out->start, out->length - out->start);
}
