// SPDX-License-Identifier: GPL-2.0-or-later
/* The command bridge. The main thread serves the first function, and starts one for each other. */

#include <sched.h>
#include <signal.h>
#include <sys/mman.h>
#include <sys/signalfd.h>
#include <unistd.h>

#include "cards.h"
#include "function.h"
#include "process.h"
#include "status_file.h"

/* The arrays go by the number of the function; a mix has that of its first. */
struct bridge {
	const char *gadget;
	struct plans plans;
	struct link_status *status;
	int signal_fd;
	bool real_time;

	struct mix mixes[MAX_FUNCTIONS];
	struct function functions[MAX_FUNCTIONS];
};

static void become_real_time(struct bridge *bridge)
{
	struct sched_param own = { .sched_priority = FUNCTION_PRIORITY };

	bridge->real_time = !pthread_setschedparam(pthread_self(), SCHED_FIFO, &own);
	if (!bridge->real_time)
		warning("real-time priority is not allowed, so other programs can cause xruns");
	/* Or a page of the program could have to come from the disk in the middle of a track. */
	mlockall(MCL_CURRENT | MCL_FUTURE | MCL_ONFAULT);
}

/* Returns a descriptor, or -1. The threads inherit the mask. */
static int catch_signals(void)
{
	sigset_t signals;

	sigemptyset(&signals);
	sigaddset(&signals, SIGTERM);
	sigaddset(&signals, SIGINT);
	sigaddset(&signals, SIGHUP);
	sigprocmask(SIG_BLOCK, &signals, NULL);
	signal(SIGPIPE, SIG_IGN);
	return signalfd(-1, &signals, SFD_CLOEXEC);
}

static int prepare(struct bridge *bridge, struct failure *failure)
{
	int fd;

	if (!plans_exist(bridge->gadget))
		return fail(failure,
			    "%s has no bridge to run; bring it up with output or input first, as \"up dac\" does",
			    bridge->gadget);
	if (plans_load(&bridge->plans, bridge->gadget, failure))
		return -1;
	if (access(RUN_FOLDER, W_OK))
		return fail(failure, "only root can run the bridge; try sudo");
	bridge->signal_fd = catch_signals();
	if (bridge->signal_fd < 0)
		return fail(failure, "cannot wait for signals: %s", strerror(errno));

	process_stop(bridge->gadget);
	fd = status_file_claim(bridge->gadget, ROLE_BRIDGE, failure);
	bridge->status = fd < 0 ? NULL : status_file_map(fd, failure);
	/* Until now "up" could have changed the plan without finding a bridge to stop. */
	return bridge->status ? plans_load(&bridge->plans, bridge->gadget, failure) : -1;
}

static void init_function(struct bridge *bridge, size_t index)
{
	const struct plan *plan = &bridge->plans.functions[index];

	mix_init(&bridge->mixes[index]);
	bridge->functions[index] = (struct function){
		.gadget = bridge->gadget,
		.plan = plan,
		.status = bridge->status + index * UAC3_DIRS,
		.input = plan->mix ? &bridge->mixes[plan->mix - 1].inputs[index] : NULL,
		.signal_fd = bridge->signal_fd,
		.real_time = bridge->real_time,
	};
}

static int serve_functions(struct bridge *bridge, struct failure *failure)
{
	pthread_t threads[MAX_FUNCTIONS];
	struct function *function;
	unsigned int started = 0;
	int err = 0;

	for (size_t i = 0; i < MAX_FUNCTIONS; i++)
		init_function(bridge, i);
	for (unsigned int i = 1; !err && i < bridge->plans.count; i++) {
		if (!plan_needs_bridge(bridge->functions[i].plan))
			continue;
		err = function_start(&bridge->functions[i], &threads[started]);
		started += !err;
	}
	if (err)
		kill(getpid(), SIGTERM);
	function_run(&bridge->functions[0]);
	while (started--)
		pthread_join(threads[started], NULL);

	uac3_for_each(function, bridge->functions, MAX_FUNCTIONS)
		if (*function->failure.text)
			return fail(failure, "%s", function->failure.text);
	return err ? fail(failure, "cannot start a thread: %s", strerror(err)) : 0;
}

/* Takes the place of any bridge that runs. */
int bridge_run(const char *gadget, struct failure *failure)
{
	static struct bridge bridge;

	bridge.gadget = gadget;
	cards_quiet_library();
	if (prepare(&bridge, failure))
		return -1;
	become_real_time(&bridge);
	bridge_print_plan(&bridge.plans);
	fflush(stdout);
	return serve_functions(&bridge, failure);
}
