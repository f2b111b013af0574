/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Small files of KEY=VALUE lines that only this program writes. */

#ifndef BRIDGE_RECORD_H
#define BRIDGE_RECORD_H

#include "../tool.h"

#define MAX_RECORD_BYTES	4096

/**
 * struct record_format - what a file holds
 * @keys: describes the members of a holder, and ends in one without a name
 * @size: of a holder
 * @most: holders in a file. Each after the first begins with the first key.
 */
struct record_format {
	const struct uac3_syntax *keys;
	size_t size;
	unsigned int most;
};

void record_print(const struct uac3_syntax *keys, const void *holder, char text[MAX_RECORD_BYTES]);
int record_load(const struct record_format *format, void *holders, const char *path,
		struct failure *failure);
int record_store(const struct record_format *format, const void *holders, unsigned int count,
		 const char *folder, const char *name, struct failure *failure);

#endif /* BRIDGE_RECORD_H */
