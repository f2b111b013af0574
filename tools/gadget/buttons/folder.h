/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The buttons' folder in RUN_FOLDER: the relay's socket, and its state as a number in each file. */

#ifndef BUTTONS_FOLDER_H
#define BUTTONS_FOLDER_H

#include <sys/un.h>

#include "reports.h"

/**
 * struct buttons_state - what others can read, and what outlasts a relay
 * @keys: the keys that the host was last told are down
 * @lamps: BIT(lamp) for each that is lit
 * @inputs: how many input devices are being read
 */
struct buttons_state {
	u8 keys;
	u8 lamps;
	u8 inputs;
};

struct sockaddr_un folder_socket(const char *gadget);
int folder_open(const char *gadget, enum button_set set, struct buttons_state *state,
		struct failure *failure);
void folder_update(const char *gadget, enum button_set set, struct buttons_state *stored,
		   const struct buttons_state *state);

#endif /* BUTTONS_FOLDER_H */
