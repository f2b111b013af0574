// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Usage: unload MODULE RCU_PID <DEVICE
 *
 * Closes DEVICE, which is all that pins MODULE, and removes the module while the
 * close is preempted just after its module_put(). It needs a single CPU.
 * RCU_PID is the grace period thread, which the removal waits for.
 */

#include <err.h>
#include <fcntl.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

/* Several grace periods, so that a removal which does not wait for the close is over. */
#define BUSY_NS	100000000
#define POLL_NS	10000

static void set_priority(pid_t pid, int priority)
{
	struct sched_param param = { .sched_priority = priority };

	if (sched_setscheduler(pid, priority ? SCHED_FIFO : SCHED_OTHER, &param))
		err(EXIT_FAILURE, "sched_setscheduler");
}

static pid_t must_fork(void)
{
	pid_t pid = fork();

	if (pid < 0)
		err(EXIT_FAILURE, "fork");
	return pid;
}

static void wait_until_unused(const char *module)
{
	char path[128], digit;
	int fd;

	snprintf(path, sizeof(path), "/sys/module/%s/refcnt", module);
	fd = open(path, O_RDONLY);
	do {
		nanosleep(&(struct timespec){ .tv_nsec = POLL_NS }, NULL);
		if (fd < 0 || pread(fd, &digit, 1, 0) != 1)
			err(EXIT_FAILURE, "%s", path);
	} while (digit != '0');
	close(fd);
}

static long long now_ns(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec * 1000000000LL + now.tv_nsec;
}

static void expect_success(pid_t pid, const char *what)
{
	int status;

	if (waitpid(pid, &status, 0) != pid || status)
		errx(EXIT_FAILURE, "%s failed", what);
}

int main(int argc, char **argv)
{
	pid_t closer, remover, rcu;
	long long end;
	int closed[2];
	char byte;

	if (argc != 3)
		errx(EXIT_FAILURE, "usage: unload MODULE RCU_PID <DEVICE");
	rcu = (pid_t)strtol(argv[2], NULL, 10);
	if (pipe2(closed, O_NONBLOCK))
		err(EXIT_FAILURE, "pipe");

	set_priority(0, 1);
	closer = must_fork();
	if (!closer) {
		set_priority(0, 0);
		close(STDIN_FILENO);
		return write(closed[1], "", 1) != 1;
	}
	close(STDIN_FILENO);
	wait_until_unused(argv[1]);
	if (read(closed[0], &byte, 1) > 0)
		errx(EXIT_FAILURE, "the close was not preempted");

	remover = must_fork();
	if (!remover) {
		if (syscall(SYS_delete_module, argv[1], O_NONBLOCK))
			err(EXIT_FAILURE, "delete_module");
		return 0;
	}
	set_priority(rcu, 2);
	set_priority(remover, 2);
	for (end = now_ns() + BUSY_NS; now_ns() < end;)
		;
	set_priority(rcu, 0);

	expect_success(closer, "the close");
	expect_success(remover, "the removal");
	return 0;
}
