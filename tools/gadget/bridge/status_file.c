// SPDX-License-Identifier: GPL-2.0-or-later
/* The status file is mapped, so that a real-time thread can update it without a system call. */

#include <fcntl.h>
#include <sys/mman.h>
#include <unistd.h>

#include "cards.h"
#include "status_file.h"

#define STATUS_FILE	RUN_FOLDER "/%s.status"
#define FUNCTION_BYTES	(UAC3_DIRS * sizeof(struct link_status))
#define STATUS_BYTES	(MAX_FUNCTIONS * FUNCTION_BYTES)

const char *const link_state_names[LINK_STATES] = {
	[LINK_STOPPED] = "stopped", [LINK_IDLE] = "idle", [LINK_RUNNING] = "running",
	[LINK_BUSY] = "busy", [LINK_MISSING] = "missing", [LINK_FAILED] = "failed",
};

const char *const link_path_names[LINK_PATHS] = {
	[PATH_NONE] = "none", [PATH_BIT_EXACT] = "bit-exact", [PATH_SCALED] = "scaled",
	[PATH_NARROWED] = "narrowed", [PATH_RESAMPLED] = "resampled",
	[PATH_CONVERTED] = "converted", [PATH_MIXED] = "mixed", [PATH_SILENCED] = "silenced",
};

static struct flock lock_of(enum role role, short type)
{
	return (struct flock){ .l_type = type, .l_start = role, .l_len = 1 };
}

/* Returns a descriptor, or a negative errno. */
static int open_locked(const char *path, enum role role)
{
	int fd = open(path, O_RDWR | O_CREAT | O_CLOEXEC, 0644), err;
	struct flock lock = lock_of(role, F_WRLCK);

	if (fd >= 0 && !fcntl(fd, F_SETLK, &lock))
		return fd;
	err = -errno;
	if (fd >= 0)
		close(fd);
	return err;
}

/* Returns the file's descriptor, or -1. Closing any descriptor of the file ends the claim. */
int status_file_claim(const char *gadget, enum role role, struct failure *failure)
{
	struct path path = make_path(STATUS_FILE, gadget);
	int fd = open_locked(path.text, role);

	/* Any user can hold a read lock on it. */
	if (fd == -EAGAIN && !status_file_holder(gadget, role) && !unlink(path.text))
		fd = open_locked(path.text, role);
	return fd >= 0 ? fd : fail(failure, "cannot claim %s: %s", path.text,
				   fd == -EAGAIN ? "another bridge has it" : strerror(-fd));
}

/* Returns 0 if there is none, or it is in another namespace. */
pid_t status_file_holder(const char *gadget, enum role role)
{
	int fd = open(PATH(STATUS_FILE, gadget), O_RDONLY | O_CLOEXEC);
	/* Anyone can take a read lock, but only a write lock stands in the way of one. */
	struct flock lock = lock_of(role, F_RDLCK);
	bool held = fd >= 0 && !fcntl(fd, F_GETLK, &lock) && lock.l_type == F_WRLCK;

	if (fd >= 0)
		close(fd);
	return held ? max(lock.l_pid, 0) : 0;
}

/* Returns the status of each direction, for one function after the other, or NULL. */
struct link_status *status_file_map(int fd, struct failure *failure)
{
	struct link_status *links = MAP_FAILED;

	errno = posix_fallocate(fd, 0, STATUS_BYTES);
	if (!errno)
		links = mmap(NULL, STATUS_BYTES, PROT_READ | PROT_WRITE, MAP_SHARED, fd, 0);
	if (links == MAP_FAILED) {
		describe(failure, "cannot map the status file in " RUN_FOLDER ": %s",
			 strerror(errno));
		return NULL;
	}
	for (int i = 0; i < MAX_FUNCTIONS * UAC3_DIRS; i++)
		links[i] = (struct link_status){ .state = LINK_IDLE };
	return links;
}

/* @reason may be NULL. A new one is printed too. */
void status_file_set(struct link_status *status, enum link_state state,
		     const struct failure *reason)
{
	if (reason && strcmp(reason->text, status->reason.text))
		warning("%s", reason->text);
	*status = (struct link_status){ .state = state, .xruns = status->xruns };
	if (reason)
		status->reason = *reason;
}

int status_file_remove(const char *gadget, struct failure *failure)
{
	return remove_all(PATH(STATUS_FILE, gadget), failure);
}

static void read_links(const char *gadget, size_t function, struct link_status *links)
{
	int fd = open(PATH(STATUS_FILE, gadget), O_RDONLY | O_CLOEXEC);
	enum uac3_dir dir;

	if (fd < 0)
		return;
	if (pread(fd, links, FUNCTION_BYTES, function * FUNCTION_BYTES) != FUNCTION_BYTES)
		memset(links, 0, FUNCTION_BYTES);
	close(fd);
	/* The bridge writes meanwhile, and may be of another version. */
	uac3_for_each_dir(dir) {
		links[dir].state = min_t(u32, links[dir].state, LINK_FAILED);
		links[dir].path = links[dir].path < LINK_PATHS ? links[dir].path : PATH_NONE;
		links[dir].reason.text[sizeof(links[dir].reason.text) - 1] = '\0';
	}
}

/* Returns false if the function is to have no bridge. */
bool bridge_named_status(const char *gadget, const char *function, struct bridge_status *status)
{
	const struct plan *plan;
	struct failure unused;
	struct plans plans;
	enum uac3_dir dir;

	*status = (struct bridge_status){ .pid = status_file_holder(gadget, ROLE_BRIDGE) };
	plans_load(&plans, gadget, &unused);
	plan = plans_find(&plans, function);
	if (!plan_needs_bridge(plan))
		return false;
	status->plan = *plan;
	if (status->pid)
		read_links(gadget, plan - plans.functions, status->links);

	/* An idle bridge does not watch its converters. */
	cards_quiet_library();
	uac3_for_each_dir(dir) {
		const struct converter *converter = &status->plan.converters[dir];
		struct link_status *link = &status->links[dir];

		if (link->state == LINK_IDLE && cards_is_missing(converter)) {
			link->state = LINK_MISSING;
			cards_explain(gadget, converter, dir, -ENODEV, &link->reason);
		}
	}
	return true;
}

/* That of the first function. */
bool bridge_status(const char *gadget, struct bridge_status *status)
{
	return bridge_named_status(gadget, "", status);
}
