// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A library for LD_PRELOAD that sends a program SIGKILL just before its step number
 * $KILL_AT. The steps, from 1, are its calls that change a file system.
 */

#include <dlfcn.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

static long steps_left;

/* The programs that it starts are left alone. */
static void __attribute__((constructor)) read_step(void)
{
	steps_left = strtol(getenv("KILL_AT") ?: "0", NULL, 10);
	unsetenv("KILL_AT");
}

static void *step(const char *function)
{
	if (!--steps_left)
		raise(SIGKILL);
	return dlsym(RTLD_NEXT, function);
}

#define STEP(function) ((typeof(function) *)step(__func__))

int mkdir(const char *path, mode_t mode)
{
	return STEP(mkdir)(path, mode);
}

ssize_t write(int fd, const void *buf, size_t n)
{
	return STEP(write)(fd, buf, n);
}

int symlink(const char *from, const char *to)
{
	return STEP(symlink)(from, to);
}

int rename(const char *old, const char *new)
{
	return STEP(rename)(old, new);
}

int remove(const char *filename)
{
	return STEP(remove)(filename);
}

int unlink(const char *name)
{
	return STEP(unlink)(name);
}
