/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Small files of KEY=VALUE lines that only this program writes. */

#ifndef BRIDGE_RECORD_H
#define BRIDGE_RECORD_H

#include "../tool.h"

#define MAX_RECORD_BYTES	4096

/* @keys describes the members of @holder, and ends in one without a name. */
void record_print(const struct uac3_syntax *keys, const void *holder, char text[MAX_RECORD_BYTES]);
int record_load(const struct uac3_syntax *keys, void *holder, const char *path,
		struct failure *failure);
int record_store(const struct uac3_syntax *keys, const void *holder, const char *folder,
		 const char *name, struct failure *failure);

#endif /* BRIDGE_RECORD_H */
