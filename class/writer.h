/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Bounded output of descriptors and replies. */

#ifndef UAC3_CLASS_WRITER_H
#define UAC3_CLASS_WRITER_H

#include <linux/types.h>

/**
 * struct uac3_writer - appends to a buffer, and drops what does not fit
 * @buf: may be NULL, to measure only
 * @size: the room in @buf
 * @length: how much was appended, which may be more than @size
 * @start: where the descriptor being written starts
 */
struct uac3_writer {
	u8 *buf;
	size_t size;
	size_t length;
	size_t start;
};

void uac3_put(struct uac3_writer *out, const void *bytes, size_t count);
void uac3_put_le(struct uac3_writer *out, u64 value, unsigned int bytes);
void uac3_put_zeros(struct uac3_writer *out, size_t count);
void uac3_patch8(struct uac3_writer *out, size_t offset, u8 value);
void uac3_patch_le16(struct uac3_writer *out, size_t offset, u16 value);
void uac3_desc_begin(struct uac3_writer *out, u8 type);
void uac3_desc_begin_class(struct uac3_writer *out, u8 subtype);
void uac3_desc_end(struct uac3_writer *out);

static inline void uac3_put8(struct uac3_writer *out, u8 value)
{
	uac3_put_le(out, value, 1);
}

static inline void uac3_put16(struct uac3_writer *out, u16 value)
{
	uac3_put_le(out, value, 2);
}

static inline void uac3_put32(struct uac3_writer *out, u32 value)
{
	uac3_put_le(out, value, 4);
}

#endif /* UAC3_CLASS_WRITER_H */
