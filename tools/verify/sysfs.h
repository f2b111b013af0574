/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef SYSFS_H
#define SYSFS_H

#include "bytes.h"

#define ANY	(-1)

/* Which device the user means. Each member may be ANY. */
struct wanted {
	long vendor, product, bus, address;
};

int sysfs_read(const char *folder, const char *name, char *text, size_t size);
int sysfs_write(const char *folder, const char *name, const char *text);
long sysfs_number(const char *folder, const char *name, int base);
int read_file(const char *path, struct bytes *contents);
char *find_device(const struct wanted *wanted);

#endif
