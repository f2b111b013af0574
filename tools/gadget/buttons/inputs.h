/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The board's input devices that the key buttons_from names. */

#ifndef BUTTONS_INPUTS_H
#define BUTTONS_INPUTS_H

#include <linux/input.h>

#include "sender.h"

#define MAX_INPUTS	16

/**
 * struct input - an event device that is open
 * @fd: its descriptor
 * @number: the N of /dev/input/eventN
 * @keys: the buttons that it holds down
 * @axis_type: EV_REL or EV_ABS if it is a knob, or else 0
 * @axis: the code of the knob's axis
 * @position: the range and the last value of an absolute axis
 */
struct input {
	int fd;
	int number;
	u8 keys;
	u16 axis_type;
	u16 axis;
	struct input_absinfo position;
};

/**
 * struct inputs - used by the relay's thread alone
 * @list: paths and names, separated by commas
 * @set: the buttons that there are
 * @sender: gets them
 * @devices: those that are open
 * @count: entries in @devices
 * @missing: BIT(n) for each entry that the last search did not find
 * @search_at: when to look for those again
 */
struct inputs {
	char list[UAC3_NAME_SIZE];
	enum button_set set;
	struct sender *sender;
	struct input devices[MAX_INPUTS];
	unsigned int count;
	u64 missing;
	double search_at;
};

double inputs_update(struct inputs *inputs, double now);
void inputs_close(struct inputs *inputs);

#endif /* BUTTONS_INPUTS_H */
