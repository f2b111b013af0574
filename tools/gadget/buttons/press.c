// SPDX-License-Identifier: GPL-2.0-or-later
/* The command press, which hands a button to the relay and waits until the host has it. */

#include <poll.h>
#include <sys/socket.h>
#include <unistd.h>

#include "../bridge/clock.h"
#include "folder.h"
#include "sender.h"

/* The bridge may just be starting. */
#define CONNECT_TIMEOUT	2.0
#define CONNECT_RETRY	0.02
/* Longer than the relay ever takes to give up. */
#define ANSWER_TIMEOUT	(2 * SEND_TIMEOUT + WAKE_TIMEOUT)

static int refuse_name(const char *name, struct failure *failure)
{
	describe(failure, "there is no button \"%.48s\"; the buttons are", name);
	for (enum button button = 0; button < NR_BUTTONS; button++)
		describe(failure, "%s%s %s", failure->text, button ? "," : "",
			 button_names[button]);
	return -1;
}

static int check_gadget(const char *gadget, struct failure *failure)
{
	char udc[UAC3_NAME_SIZE];

	read_line(PATH(GADGETS "/%s/UDC", gadget), udc, sizeof(udc));
	if (!*udc)
		return fail(failure, "%s is not up%s", gadget,
			    other_gadgets_hint(gadget, ", but ").text);
	if (!count_paths(PATH(GADGETS "/%s/functions/" BUTTONS_FUNCTION ".*", gadget)))
		return fail(failure,
			    "%s has no buttons; bring it up with buttons=media or buttons=call",
			    gadget);
	return 0;
}

static int connect_to_relay(int fd, const char *gadget, struct failure *failure)
{
	struct sockaddr_un address = folder_socket(gadget);
	double deadline = clock_now() + CONNECT_TIMEOUT;

	while (connect(fd, (struct sockaddr *)&address, sizeof(address))) {
		if (errno == EACCES)
			return fail(failure, "only root can press a button; try sudo");
		if (clock_now() > deadline)
			return fail(failure,
				    "the bridge of %s, which sends the buttons, is not running; \"up\" starts it again",
				    gadget);
		clock_sleep(CONNECT_RETRY);
	}
	return 0;
}

static int ask_relay(int fd, u8 button, struct failure *failure)
{
	struct pollfd answer = { fd, POLLIN, 0 };

	*failure = (struct failure){};
	if (send(fd, &button, 1, MSG_NOSIGNAL) != 1 ||
	    poll(&answer, 1, (int)(ANSWER_TIMEOUT * MSEC_PER_SEC)) != 1 ||
	    read(fd, failure->text, sizeof(failure->text) - 1) <= 0)
		return fail(failure, "the bridge, which sends the buttons, did not answer");
	return *failure->text ? -1 : 0;
}

int buttons_press(const char *gadget, const char *button, struct failure *failure)
{
	int index = match_string(button_names, -1, button), fd, err;

	if (index < 0)
		return refuse_name(button, failure);
	if (check_gadget(gadget, failure))
		return -1;
	fd = socket(AF_UNIX, SOCK_SEQPACKET | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
	if (fd < 0)
		return fail(failure, "cannot make a socket: %s", strerror(errno));
	err = connect_to_relay(fd, gadget, failure) ?: ask_relay(fd, index, failure);
	close(fd);
	return err;
}
