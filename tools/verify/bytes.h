/* SPDX-License-Identifier: GPL-2.0-or-later */
/* All that a device sends is read through these functions, which never leave the buffer. */
#ifndef BYTES_H
#define BYTES_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define ARRAY_SIZE(array)	(sizeof(array) / sizeof((array)[0]))
#define BIT(n)			(1u << (n))
#define PRINTF(text, first)	__attribute__((format(printf, text, first)))

struct bytes {
	const uint8_t *data;
	size_t length;
};

/* A little-endian field. What lies beyond the end reads as zero. */
static inline uint64_t field(struct bytes bytes, size_t offset, size_t size)
{
	uint64_t value = 0;

	for (size_t i = 0; i < size && offset < bytes.length && i < bytes.length - offset; i++)
		value |= (uint64_t)bytes.data[offset + i] << 8 * i;
	return value;
}

static inline uint8_t u8_at(struct bytes bytes, size_t offset)
{
	return field(bytes, offset, 1);
}

static inline uint16_t u16_at(struct bytes bytes, size_t offset)
{
	return field(bytes, offset, 2);
}

static inline uint32_t u32_at(struct bytes bytes, size_t offset)
{
	return field(bytes, offset, 4);
}

static inline bool bit_at(struct bytes bytes, size_t offset, size_t bit)
{
	return u8_at(bytes, offset + bit / 8) & BIT(bit % 8);
}

/* Removes and returns the first @length bytes, or all if there are fewer. */
static inline struct bytes take(struct bytes *rest, size_t length)
{
	struct bytes first = { rest->data, length < rest->length ? length : rest->length };

	if (first.length) {
		rest->data += first.length;
		rest->length -= first.length;
	}
	return first;
}

static inline struct bytes after(struct bytes bytes, size_t offset)
{
	take(&bytes, offset);
	return bytes;
}

/* Stops at a descriptor that is too short or too long, and leaves it in @rest. */
static inline bool next_descriptor(struct bytes *rest, struct bytes *descriptor)
{
	size_t length = u8_at(*rest, 0);

	if (length < 2 || length > rest->length)
		return false;
	*descriptor = take(rest, length);
	return true;
}

static inline uint8_t type_of(struct bytes descriptor)
{
	return u8_at(descriptor, 1);
}

static inline uint8_t subtype_of(struct bytes descriptor)
{
	return u8_at(descriptor, 2);
}

#endif
