// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The keys' state, and the changes that the host has yet to get.
 *
 * f_hid cannot take a report back. So a press is written only to a host that is awake and has
 * just taken a report, if need be one that says nothing new. A press that cannot be delivered
 * soon is dropped, but a release is owed for as long as the host stays.
 */

#include <sys/socket.h>
#include <unistd.h>

#include "../bridge/clock.h"
#include "sender.h"

/* No event tells of a resume. */
#define RETRY_CHANGE	0.02
#define RETRY_RELEASE	0.2

/* An empty @error is success. */
void answer_client(int client, const char *error)
{
	if (client == NO_CLIENT)
		return;
	send(client, error, strlen(error) + 1, MSG_DONTWAIT | MSG_NOSIGNAL);
	close(client);
}

static bool has_room(const struct sender *sender, unsigned int count)
{
	return sender->nr_changes + count <= MAX_CHANGES;
}

static void add_change(struct sender *sender, u8 keys, bool is_press, int client)
{
	sender->changes[sender->nr_changes++] =
		(struct change){ keys, is_press, client, clock_now() + SEND_TIMEOUT };
}

static void finish_change(struct sender *sender, const char *error)
{
	answer_client(sender->changes[0].client, error);
	memmove(sender->changes, sender->changes + 1,
		--sender->nr_changes * sizeof(*sender->changes));
	if (!sender->nr_changes)
		sender->wake_deadline = 0;
}

/* Down and up again, which leaves a key that is held as it is. The hook changes over. */
void sender_tap(struct sender *sender, enum button button, int client)
{
	if (!has_room(sender, 2)) {
		answer_client(client, "too many buttons are waiting for the host");
	} else if (button == BUTTON_HOOK) {
		sender->held ^= BIT(button);
		add_change(sender, sender->held, true, client);
	} else {
		add_change(sender, sender->held | BIT(button), true, NO_CLIENT);
		add_change(sender, sender->held, false, client);
	}
}

void sender_hold(struct sender *sender, enum button button)
{
	if (!has_room(sender, 1))
		return;
	sender->held |= BIT(button);
	add_change(sender, sender->held, true, NO_CLIENT);
}

/* For a change that is no press. Without room, it goes when the others have. */
void sender_set(struct sender *sender, enum button button, bool on)
{
	if (on == !!(sender->held & BIT(button)))
		return;
	sender->held ^= BIT(button);
	if (has_room(sender, 1))
		add_change(sender, sender->held, false, NO_CLIENT);
}

/* A key whose press is dropped counts as up from then on. */
void sender_cancel(struct sender *sender, const char *error)
{
	while (sender->nr_changes)
		finish_change(sender, error);
	sender->held = (sender->held | BIT(BUTTON_HOOK)) & sender->sent;
}

/* For a host that has forgotten the keys. One that is waking may reset the device as it does. */
void sender_reset(struct sender *sender)
{
	sender->sent = 0;
	if (!sender->wake_deadline)
		sender_cancel(sender, "no host is connected");
}

static bool has_press(const struct sender *sender)
{
	for (unsigned int i = 0; i < sender->nr_changes; i++)
		if (sender->changes[i].is_press)
			return true;
	return false;
}

static void wake_host(struct sender *sender, double now)
{
	int err = hid_wake_host(sender->hid);

	if (!err)
		sender->wake_deadline = now + WAKE_TIMEOUT;
	else if (err == EACCES)
		sender_cancel(sender,
			      "the host is suspended, and has not allowed the gadget to wake it");
	else if (err == EOPNOTSUPP)
		sender_cancel(sender,
			      "the host is suspended; waking it takes remote_wakeup=1 and a controller that can");
	else
		sender_cancel(sender, PATH("cannot wake the host: %s", strerror(err)));
}

static void send_towards(struct sender *sender, u8 keys)
{
	u8 changed = keys ^ sender->sent;
	enum report_id id = !changed || changed & MEDIA_KEYS ? REPORT_MEDIA : REPORT_CALL;

	if (hid_send(sender->hid, id, report_of_keys(id, keys)))
		sender->sent ^= id == REPORT_MEDIA ? changed & MEDIA_KEYS : changed;
}

static void send_next(struct sender *sender)
{
	const struct change *next = sender->changes;

	if (!sender->nr_changes)
		send_towards(sender, sender->held);
	else if (next->is_press && !sender->hid->just_taken)
		send_towards(sender, sender->sent);
	else
		send_towards(sender, next->keys);
}

static double deadline(const struct sender *sender)
{
	if (!sender->nr_changes)
		return NEVER;
	return fmax(sender->changes[0].deadline, sender->wake_deadline);
}

/* Returns when to be called again, unless something happens sooner. */
double sender_advance(struct sender *sender, double now)
{
	const struct hid *hid = sender->hid;

	while (sender->nr_changes && hid_can_send(hid) && sender->changes[0].keys == sender->sent)
		finish_change(sender, "");
	if (now >= deadline(sender))
		sender_cancel(sender, sender->wake_deadline ?
			      "the host was woken, but did not take the button in time" :
			      "the host does not read the buttons; it may have no driver for them");
	if (!sender->nr_changes && sender->held == sender->sent)
		return NEVER;

	if (hid_is_suspended(hid)) {
		if (!sender->wake_deadline && has_press(sender))
			wake_host(sender, now);
	} else if (hid_can_send(hid)) {
		send_next(sender);
	}
	if (sender->nr_changes)
		return now + RETRY_CHANGE;
	return hid->busy ? NEVER : now + RETRY_RELEASE;
}
