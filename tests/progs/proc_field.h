/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Reading a number from a file of "key: value" lines, as those in /proc/asound are. */

#ifndef PROC_FIELD_H
#define PROC_FIELD_H

#include <err.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static inline double proc_field(const char *path, const char *key)
{
	const int fd = open(path, O_RDONLY);
	const char *line, *colon;
	char text[4096] = "";

	if (fd < 0 || read(fd, text, sizeof(text) - 1) < 0)
		err(EXIT_FAILURE, "%s", path);
	close(fd);

	line = strstr(text, key);
	colon = line ? strchr(line, ':') : NULL;
	if (!colon)
		errx(EXIT_FAILURE, "%s has no %s: %s", path, key, text);
	return strtod(colon + 1, NULL);
}

#endif /* PROC_FIELD_H */
