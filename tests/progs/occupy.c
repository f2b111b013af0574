// SPDX-License-Identifier: GPL-2.0-or-later
/* Write to a file, and then keep the kernel's workers off the CPU as a busy board does. */

#include <err.h>
#include <fcntl.h>
#include <sched.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "monotonic.h"

int main(int argc, char **argv)
{
	const struct sched_param priority = { .sched_priority = 1 };
	long long end;
	int fd;

	if (argc != 4)
		errx(EXIT_FAILURE, "usage: occupy MILLISECONDS FILE TEXT");
	fd = open(argv[2], O_WRONLY);
	if (fd < 0 || sched_setscheduler(0, SCHED_FIFO, &priority) ||
	    write(fd, argv[3], strlen(argv[3])) < 0)
		err(EXIT_FAILURE, "%s", argv[2]);

	end = now_ns() + strtol(argv[1], NULL, 10) * NSEC_PER_MSEC;
	while (now_ns() < end)
		;
	return 0;
}
