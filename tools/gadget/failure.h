/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Telling the user what went wrong. */

#ifndef FAILURE_H
#define FAILURE_H

/* A function that takes one returns 0, or fills it in and returns -1. */
struct failure {
	char text[1024];
};

__printf(2, 3) void describe(struct failure *failure, const char *fmt, ...);
#define fail(...) (describe(__VA_ARGS__), -1)

void complain(const struct failure *failure);
__printf(1, 2) void warning(const char *fmt, ...);

#endif /* FAILURE_H */
