// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Prints how many objects kmalloc has handed out. /proc/slabinfo counts the free ones of
 * a CPU's own slabs as in use. Shrinking a cache gives those slabs back, but only until the
 * next allocation. So every file is opened first, and nothing allocates before the count.
 */

#include <err.h>
#include <fcntl.h>
#include <glob.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define MAX_CACHES	128
/* The write that shrinks a cache takes its own buffer from this one. */
#define SHRUNK_LAST	"/sys/kernel/slab/kmalloc-8/shrink"

static char text[1 << 17];

static int open_or_exit(const char *path, int flags)
{
	int fd = open(path, flags);

	if (fd < 0)
		err(EXIT_FAILURE, "%s", path);
	return fd;
}

static void read_all(int fd)
{
	size_t length = 0;
	ssize_t more;

	while ((more = pread(fd, text + length, sizeof(text) - 1 - length, length)) > 0)
		length += more;
	if (more < 0 || length == sizeof(text) - 1)
		errx(EXIT_FAILURE, "cannot read all of /proc/slabinfo");
	text[length] = '\0';
}

int main(void)
{
	int info = open_or_exit("/proc/slabinfo", O_RDONLY), caches[MAX_CACHES + 1];
	long objects = 0;
	size_t count;
	glob_t found;

	if (glob("/sys/kernel/slab/kmalloc-*/shrink", 0, NULL, &found) ||
	    found.gl_pathc > MAX_CACHES)
		errx(EXIT_FAILURE, "kmalloc has no caches, or too many");
	for (count = 0; count < found.gl_pathc; count++)
		caches[count] = open_or_exit(found.gl_pathv[count], O_WRONLY);
	caches[count++] = open_or_exit(SHRUNK_LAST, O_WRONLY);
	globfree(&found);

	/* The first read allocates the file's buffer. */
	read_all(info);
	for (size_t i = 0; i < count; i++)
		if (write(caches[i], "1", 1) != 1)
			err(EXIT_FAILURE, "shrink");
	read_all(info);

	for (const char *line = text; (line = strstr(line, "\nkmalloc-")); line++)
		objects += strtol(line + strcspn(line, " "), NULL, 10);
	printf("%ld\n", objects);
	return EXIT_SUCCESS;
}
