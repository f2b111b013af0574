// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The command bridge. Its main thread follows the gadget's controls and the converters'
 * jacks. Each link has a thread, and so has the storing of the volume. An echo has no
 * links, and runs in the main thread.
 */

#include <sched.h>
#include <signal.h>
#include <sys/eventfd.h>
#include <sys/mman.h>
#include <sys/signalfd.h>
#include <unistd.h>

#include "cards.h"
#include "clock.h"
#include "echo.h"
#include "jack.h"
#include "kept_volume.h"
#include "link.h"
#include "process.h"
#include "status_file.h"

/*
 * Below the 50 of the kernel's interrupt threads, on which the audio depends. The main
 * thread does little, and has to note the time of an event while a link is at work.
 */
#define MAIN_PRIORITY	45
#define LINK_PRIORITY	43
#define STACK_BYTES	(1024 * 1024UL)
#define CARD_RETRY_MS	250

/* All that lasts while the gadget has one card. */
struct bridge {
	const char *gadget;
	struct plan plan;
	struct link_status *status;
	int signal_fd;
	bool real_time;

	struct gadget_card card;
	struct host_stream host[UAC3_DIRS];
	struct volume volumes[UAC3_DIRS];
	struct jack jacks[UAC3_DIRS];
	struct link *links[UAC3_DIRS];
	pthread_t link_threads[UAC3_DIRS];
	int keeper_stop_fd;		/* negative without that thread */
	pthread_t keeper_thread;
};

/* @priority 0 is that of an ordinary program. Returns an errno. */
static int start_thread(pthread_t *thread, void *(*function)(void *), void *context, int priority)
{
	struct sched_param param = { .sched_priority = priority };
	pthread_attr_t attr;
	int err;

	pthread_attr_init(&attr);
	pthread_attr_setstacksize(&attr, STACK_BYTES);
	pthread_attr_setinheritsched(&attr, PTHREAD_EXPLICIT_SCHED);
	pthread_attr_setschedpolicy(&attr, priority ? SCHED_FIFO : SCHED_OTHER);
	pthread_attr_setschedparam(&attr, &param);
	err = pthread_create(thread, &attr, function, context);
	pthread_attr_destroy(&attr);
	return err;
}

static void *keep_volume(void *context)
{
	const struct bridge *bridge = context;

	kept_volume_watch(bridge->gadget, bridge->keeper_stop_fd);
	return NULL;
}

static int start_keeper(struct bridge *bridge)
{
	int err;

	bridge->keeper_stop_fd = eventfd(0, EFD_CLOEXEC);
	if (bridge->keeper_stop_fd < 0)
		return errno;
	err = start_thread(&bridge->keeper_thread, keep_volume, bridge, 0);
	if (err) {
		close(bridge->keeper_stop_fd);
		bridge->keeper_stop_fd = -1;
	}
	return err;
}

static int start_link(struct bridge *bridge, enum uac3_dir dir)
{
	const struct link_setup setup = {
		.gadget = bridge->gadget,
		.card = bridge->card.number,
		.plan = &bridge->plan,
		.dir = dir,
		.volume = &bridge->volumes[dir],
		.status = &bridge->status[dir],
		.priority = bridge->real_time ? LINK_PRIORITY : 0,
	};
	struct link *link = link_new(&setup);
	int err;

	if (!link)
		return errno;
	err = start_thread(&bridge->link_threads[dir], link_run, link, setup.priority);
	if (err)
		link_free(link);
	else
		bridge->links[dir] = link;
	return err;
}

/* Returns an errno. stop_threads() is due either way. */
static int start_threads(struct bridge *bridge)
{
	enum uac3_dir dir;
	int err = 0;

	bridge->keeper_stop_fd = -1;
	uac3_for_each_dir(dir) {
		const struct stream_controls *controls = &bridge->card.streams[dir];
		const struct converter *converter = &bridge->plan.converters[dir];

		bridge->host[dir] = (struct host_stream){};
		volume_init(&bridge->volumes[dir], &bridge->plan, dir, controls);
		jack_init(&bridge->jacks[dir], converter, dir, &controls->jack);
		if (!err && *converter->pcm)
			err = start_link(bridge, dir);
	}
	return err || !bridge->plan.keep_volume ? err : start_keeper(bridge);
}

static void stop_threads(struct bridge *bridge)
{
	enum uac3_dir dir;

	uac3_for_each_dir(dir) {
		if (bridge->links[dir]) {
			link_stop(bridge->links[dir]);
			pthread_join(bridge->link_threads[dir], NULL);
			link_free(bridge->links[dir]);
			bridge->links[dir] = NULL;
		}
		volume_destroy(&bridge->volumes[dir]);
		jack_close(&bridge->jacks[dir]);
	}
	if (bridge->keeper_stop_fd >= 0) {
		eventfd_write(bridge->keeper_stop_fd, 1);
		pthread_join(bridge->keeper_thread, NULL);
		close(bridge->keeper_stop_fd);
	}
}

/*
 * Returns when to be called again. A link learns of a stream only once the volume that
 * goes with it is in force.
 */
static double follow_host(struct bridge *bridge, double now)
{
	double next = NEVER;
	bool changed = false;
	enum uac3_dir dir;

	uac3_for_each_dir(dir) {
		const struct stream_controls *controls = &bridge->card.streams[dir];
		struct host_stream *host = &bridge->host[dir];
		unsigned int rate;
		bool streaming;

		if (!bridge->links[dir])
			continue;
		rate = control_value(&controls->rate, 0);
		streaming = control_value(&controls->streaming, 0);
		next = fmin(next, volume_update(&bridge->volumes[dir], host->streaming, streaming,
						now));
		if (rate == host->rate && streaming == host->streaming)
			continue;
		*host = (struct host_stream){ rate, streaming, now };
		changed = true;
	}
	uac3_for_each_dir(dir)
		if (changed && bridge->links[dir])
			link_tell(bridge->links[dir], bridge->host);
	return next;
}

/* Returns when a signal has come or the card has gone. */
static void follow_events(struct bridge *bridge)
{
	struct pollfd pollers[UAC3_DIRS + 2] = { [UAC3_DIRS] = { bridge->signal_fd, POLLIN } };
	enum uac3_dir dir;

	if (control_subscribe(bridge->card.ctl, &pollers[UAC3_DIRS + 1]))
		return;
	while (!pollers[UAC3_DIRS].revents && !control_drain_events(bridge->card.ctl)) {
		double now = clock_now(), next = follow_host(bridge, now);

		uac3_for_each_dir(dir) {
			struct jack *jack = &bridge->jacks[dir];

			if (pollers[dir].revents || now >= jack->retry_at)
				jack_update(jack, now);
			pollers[dir] = jack->poller;
			next = min(next, jack->retry_at);
		}
		poll(pollers, ARRAY_SIZE(pollers),
		     next == NEVER ? -1 : (int)ceil(max(next - now, 0.0) * MSEC_PER_SEC));
	}
}

static int serve_card(struct bridge *bridge, struct failure *failure)
{
	int err;

	if (gadget_card_check(&bridge->card, failure))
		return -1;
	err = start_threads(bridge);
	if (!err && bridge->plan.echo)
		echo_run(&bridge->card, &bridge->plan, &bridge->status[ECHO_LINK],
			 bridge->signal_fd);
	else if (!err)
		follow_events(bridge);
	stop_threads(bridge);
	return err ? fail(failure, "cannot start a thread: %s", strerror(err)) : 0;
}

static void become_real_time(struct bridge *bridge)
{
	struct sched_param own = { .sched_priority = MAIN_PRIORITY };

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

	if (!plan_exists(bridge->gadget))
		return fail(failure,
			    "%s has no bridge to run; bring it up with output or input first, as \"up dac\" does",
			    bridge->gadget);
	if (plan_load(&bridge->plan, bridge->gadget, failure))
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
	return bridge->status ? plan_load(&bridge->plan, bridge->gadget, failure) : -1;
}

/* Takes the place of any bridge that runs, and waits out a gadget that is not bound. */
int bridge_run(const char *gadget, struct failure *failure)
{
	static struct bridge bridge;
	struct pollfd signals = { .events = POLLIN };
	bool fresh_card = false;
	int err;

	bridge.gadget = gadget;
	cards_quiet_library();
	err = prepare(&bridge, failure);
	if (err)
		return err;
	become_real_time(&bridge);
	bridge_print_plan(&bridge.plan);
	fflush(stdout);

	signals.fd = bridge.signal_fd;
	do {
		if (gadget_card_open(&bridge.card, gadget)) {
			if (fresh_card)
				kept_volume_set_start(gadget, &bridge.plan);
			err = serve_card(&bridge, failure);
			gadget_card_close(&bridge.card);
		}
		fresh_card = true;
	} while (!err && poll(&signals, 1, CARD_RETRY_MS) <= 0 && plan_exists(gadget));
	return err;
}
