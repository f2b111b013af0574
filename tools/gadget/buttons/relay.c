// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The relay, a thread of the bridge's process. It alone writes reports, so the command press
 * and the input devices share one state, and a press that is killed leaves no key down.
 */

#include <poll.h>
#include <pthread.h>
#include <sys/eventfd.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <unistd.h>

#include "../bridge/clock.h"
#include "folder.h"
#include "inputs.h"

#define STACK_BYTES	(256 * 1024UL)
#define REQUEST_MS	1000
/* For the releases that are owed at the end. */
#define STOP_TIMEOUT	0.1

/* Between its start and its end, only the thread touches this, but for a write to @stop_fd. */
struct buttons_relay {
	enum button_set set;
	struct hid hid;
	struct sender sender;
	struct inputs inputs;
	struct buttons_state stored;
	int answers_for;	/* the device that answers GET_REPORT with @stored, or -1 */
	int socket;
	int stop_fd;
	pthread_t thread;
};

/* A request is one byte, an enum button. The answer is the text of an error, or an empty one. */
static void serve_client(struct buttons_relay *relay)
{
	int client = accept4(relay->socket, NULL, NULL, SOCK_NONBLOCK | SOCK_CLOEXEC);
	struct pollfd request = { client, POLLIN, 0 };
	u8 button;

	if (client < 0)
		return;
	poll(&request, 1, REQUEST_MS);
	if (read(client, &button, 1) != 1 || button >= NR_BUTTONS)
		answer_client(client, "the bridge got no button that it knows");
	else if (!set_has_button(relay->set, button))
		answer_client(client, PATH("%s needs buttons=call", button_names[button]));
	else
		sender_tap(&relay->sender, button, client);
}

/* The hook follows a call that the host begins or ends, so that its next press is right. */
static void follow_host(struct buttons_relay *relay)
{
	u8 lamps = relay->hid.lamps;

	if (hid_update(&relay->hid)) {
		sender_reset(&relay->sender);
		lamps = 0;
	}
	if (relay->set == BUTTONS_CALL && (lamps ^ relay->hid.lamps) & BIT(LAMP_OFF_HOOK))
		sender_set(&relay->sender, BUTTON_HOOK, relay->hid.lamps & BIT(LAMP_OFF_HOOK));
}

static void publish(struct buttons_relay *relay)
{
	const struct hid *hid = &relay->hid;
	const struct buttons_state state = { relay->sender.sent, hid->lamps, relay->inputs.count };

	if (relay->answers_for == hid->current && !memcmp(&state, &relay->stored, sizeof(state)))
		return;
	relay->answers_for = hid->current;
	hid_set_answer(hid, REPORT_MEDIA, report_of_keys(REPORT_MEDIA, state.keys));
	if (relay->set == BUTTONS_CALL) {
		hid_set_answer(hid, REPORT_CALL, report_of_keys(REPORT_CALL, state.keys));
		hid_set_answer(hid, REPORT_LAMPS, state.lamps);
	}
	folder_update(hid->gadget, relay->set, &relay->stored, &state);
}

/* Returns when to be called again. */
static double update(struct buttons_relay *relay)
{
	double now = clock_now(), next = inputs_update(&relay->inputs, now);

	follow_host(relay);
	next = fmin(next, sender_advance(&relay->sender, now));
	publish(relay);
	return next;
}

static void poll_until(struct pollfd *pollers, unsigned int count, double time)
{
	poll(pollers, count,
	     time == NEVER ? -1 : (int)ceil(fmax(time - clock_now(), 0) * MSEC_PER_SEC));
}

/* Returns false when the relay is to stop. */
static bool wait_until(struct buttons_relay *relay, double time)
{
	struct pollfd pollers[3 + MAX_INPUTS] = {
		{ relay->stop_fd, POLLIN, 0 },
		{ relay->socket, POLLIN, 0 },
		{ relay->hid.fd, POLLIN, 0 },
	};

	for (unsigned int i = 0; i < relay->inputs.count; i++)
		pollers[3 + i] = (struct pollfd){ relay->inputs.devices[i].fd, POLLIN, 0 };
	poll_until(pollers, 3 + relay->inputs.count, time);
	if (pollers[1].revents)
		serve_client(relay);
	return !pollers[0].revents;
}

/* What the host does not take now, the next relay finds in the folder. */
static void release_keys(struct buttons_relay *relay)
{
	struct pollfd host = { relay->hid.fd, POLLIN, 0 };
	double deadline = clock_now() + STOP_TIMEOUT;

	inputs_close(&relay->inputs);
	sender_cancel(&relay->sender, "the bridge was stopped");
	while ((update(relay) != NEVER || relay->hid.busy) && clock_now() < deadline)
		poll_until(&host, 1, deadline);
}

static void *run(void *context)
{
	struct buttons_relay *relay = context;

	while (wait_until(relay, update(relay)))
		;
	release_keys(relay);
	return NULL;
}

/* Returns the socket, or -1. No client can connect before its mode is set. */
static int listen_for_presses(const char *gadget)
{
	int fd = socket(AF_UNIX, SOCK_SEQPACKET | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
	struct sockaddr_un address = folder_socket(gadget);

	unlink(address.sun_path);
	if (fd < 0 || (!bind(fd, (struct sockaddr *)&address, sizeof(address)) &&
		       !chmod(address.sun_path, 0600) && !listen(fd, MAX_CHANGES)))
		return fd;
	close(fd);
	return -1;
}

/* As an ordinary program, whatever the caller's priority is. Returns an errno. */
static int start_thread(struct buttons_relay *relay)
{
	const struct sched_param param = {};
	pthread_attr_t attr;
	int err;

	pthread_attr_init(&attr);
	pthread_attr_setstacksize(&attr, STACK_BYTES);
	pthread_attr_setinheritsched(&attr, PTHREAD_EXPLICIT_SCHED);
	pthread_attr_setschedpolicy(&attr, SCHED_OTHER);
	pthread_attr_setschedparam(&attr, &param);
	err = pthread_create(&relay->thread, &attr, run, relay);
	pthread_attr_destroy(&attr);
	return err;
}

static void free_relay(struct buttons_relay *relay)
{
	if (relay->socket >= 0)
		close(relay->socket);
	if (relay->stop_fd >= 0)
		close(relay->stop_fd);
	hid_close(&relay->hid);
	free(relay);
}

/* A call goes on across a restart of the bridge. Any other key that was left down is released. */
static void restore(struct buttons_relay *relay)
{
	relay->hid.lamps = relay->stored.lamps;
	relay->sender.sent = relay->stored.keys;
	relay->sender.held = relay->stored.keys & BIT(BUTTON_HOOK);
}

/* For a gadget that is bound, and whose name outlives the relay. Returns NULL if it fails. */
struct buttons_relay *buttons_relay_start(const char *gadget, enum button_set set, const char *from,
					  struct failure *failure)
{
	struct buttons_relay *relay = calloc(1, sizeof(*relay));
	int err;

	if (!relay)
		describe(failure, "%s", strerror(ENOMEM));
	if (!relay || folder_open(gadget, set, &relay->stored, failure) ||
	    hid_open(&relay->hid, gadget, failure)) {
		free(relay);
		return NULL;
	}
	relay->set = set;
	relay->answers_for = -1;
	relay->sender.hid = &relay->hid;
	relay->inputs = (struct inputs){ .set = set, .sender = &relay->sender };
	strscpy(relay->inputs.list, from, sizeof(relay->inputs.list));
	restore(relay);

	relay->stop_fd = eventfd(0, EFD_CLOEXEC);
	relay->socket = listen_for_presses(gadget);
	err = relay->stop_fd < 0 || relay->socket < 0 ? errno : start_thread(relay);
	if (!err)
		return relay;
	describe(failure, "cannot start passing on the buttons: %s", strerror(err));
	free_relay(relay);
	return NULL;
}

/* @relay may be NULL. */
void buttons_relay_stop(struct buttons_relay *relay)
{
	if (!relay)
		return;
	eventfd_write(relay->stop_fd, 1);
	pthread_join(relay->thread, NULL);
	free_relay(relay);
}
