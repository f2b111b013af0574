/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The keys' state, and the changes that the host has yet to get. */

#ifndef BUTTONS_SENDER_H
#define BUTTONS_SENDER_H

#include "hid.h"

#define MAX_CHANGES	128
/* Seconds for which a change waits for a host that is awake, and for one that is being woken. */
#define SEND_TIMEOUT	2.0
#define WAKE_TIMEOUT	10.0
#define NO_CLIENT	(-1)

/**
 * struct change - a state of the keys that the host is to see
 * @keys: those that are down
 * @is_press: it may wake the host, and is worthless if it comes late
 * @client: the socket of the command press that waits for it, or NO_CLIENT
 * @deadline: when to give up
 */
struct change {
	u8 keys;
	bool is_press;
	int client;
	double deadline;
};

/**
 * struct sender - used by the relay's thread alone
 * @hid: the way to the host
 * @held: the keys that are down once all changes are through
 * @sent: the keys that the host was last told are down
 * @changes: oldest first
 * @nr_changes: entries in @changes
 * @wake_deadline: until when to wait for a host that was woken for @changes, or 0
 */
struct sender {
	struct hid *hid;
	u8 held;
	u8 sent;
	struct change changes[MAX_CHANGES];
	unsigned int nr_changes;
	double wake_deadline;
};

void answer_client(int client, const char *error);
void sender_tap(struct sender *sender, enum button button, int client);
void sender_hold(struct sender *sender, enum button button);
void sender_set(struct sender *sender, enum button button, bool on);
void sender_reset(struct sender *sender);
void sender_cancel(struct sender *sender, const char *error);
double sender_advance(struct sender *sender, double now);

#endif /* BUTTONS_SENDER_H */
