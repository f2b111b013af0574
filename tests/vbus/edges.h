/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The times at which a signal rises. The bus and the codec note them alike, so the
 * difference is the delay between the two. Callers provide the locking.
 */

#ifndef UAC3_VBUS_EDGES_H
#define UAC3_VBUS_EDGES_H

#include <linux/sysfs.h>
#include <linux/types.h>

#define EDGES_MAX	32

/* Of a sample's top byte. A pulse of half of full scale counts at half its height. */
#define EDGES_HIGH	0x20
#define EDGES_LOW	0x10

/**
 * struct edges - the first rising edges of a signal
 * @high: the signal has risen and not yet fallen
 * @count: how many of @ns are in use
 * @ns: monotonic times
 */
struct edges {
	bool high;
	unsigned int count;
	u64 ns[EDGES_MAX];
};

/* Returns where to put the time if this sample is an edge, or NULL. */
static inline u64 *edges_detect(struct edges *edges, s8 top_byte)
{
	bool was_high = edges->high;

	edges->high = top_byte >= (was_high ? EDGES_LOW : EDGES_HIGH);
	if (was_high || !edges->high || edges->count == EDGES_MAX)
		return NULL;
	return &edges->ns[edges->count++];
}

static inline ssize_t edges_emit(const struct edges *edges, char *buf)
{
	unsigned int i;
	int length = 0;

	for (i = 0; i < edges->count; i++)
		length += sysfs_emit_at(buf, length, "%llu\n", edges->ns[i]);
	return length;
}

#endif /* UAC3_VBUS_EDGES_H */
