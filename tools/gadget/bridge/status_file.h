/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The file through which a bridge shows how it is doing, and that it lives. */

#ifndef BRIDGE_STATUS_FILE_H
#define BRIDGE_STATUS_FILE_H

#include "bridge.h"

/* Each process locks a byte of the file. Unlike a stored number, a lock ends with its holder. */
enum role {
	ROLE_BRIDGE,
	ROLE_SUPERVISOR,
};

int status_file_claim(const char *gadget, enum role role, struct failure *failure);
pid_t status_file_holder(const char *gadget, enum role role);
struct link_status *status_file_map(int fd, struct failure *failure);
void status_file_set(struct link_status *status, enum link_state state,
		     const struct failure *reason);
int status_file_remove(const char *gadget, struct failure *failure);

#endif /* BRIDGE_STATUS_FILE_H */
