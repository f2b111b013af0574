/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A link is one direction of one function, with a thread of its own. */

#ifndef BRIDGE_LINK_H
#define BRIDGE_LINK_H

#include "bridge.h"
#include "mix.h"
#include "volume.h"

/**
 * struct host_stream - what the host does with one direction
 * @rate: 0 while it has not selected the stream
 * @streaming: its packets flow
 * @since: when they began to
 */
struct host_stream {
	unsigned int rate;
	bool streaming;
	double since;
};

/**
 * struct link_setup - what a link works with; all of it outlives the link
 * @gadget: the name of the gadget
 * @card: the number of the function's card
 * @plan: the function's
 * @dir: the direction
 * @format: the gadget's control of that name
 * @input: stands in for a DAC that is shared, or else NULL
 * @volume: that direction's
 * @status: the link's thread alone writes it
 * @priority: the thread's, or 0 if it is not real-time; it is one more during a transfer
 */
struct link_setup {
	const char *gadget;
	int card;
	const struct plan *plan;
	enum uac3_dir dir;
	const struct control *format;
	struct mix_input *input;
	struct volume *volume;
	struct link_status *status;
	int priority;
};

struct link;

struct link *link_new(const struct link_setup *setup);
void link_free(struct link *link);
/* The thread's function. It returns after link_stop(). */
void *link_run(void *context);
void link_tell(struct link *link, const struct host_stream host[UAC3_DIRS]);
void link_stop(struct link *link);

#endif /* BRIDGE_LINK_H */
