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

void print_failure(const struct failure *failure);
__printf(2, 3) void inform(const char *prefix, const char *fmt, ...);
#define warning(...) inform("warning: ", __VA_ARGS__)
#define note(...) inform("note: ", __VA_ARGS__)

#endif /* FAILURE_H */
