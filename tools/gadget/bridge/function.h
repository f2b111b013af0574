/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The bridge's work for one audio function. */

#ifndef BRIDGE_FUNCTION_H
#define BRIDGE_FUNCTION_H

#include "jack.h"
#include "link.h"

/*
 * Below the 50 of the kernel's interrupt threads, on which the audio depends. A function's
 * thread does little, and has to note the time of an event while a link is at work.
 */
#define FUNCTION_PRIORITY	45
#define LINK_PRIORITY		43

/**
 * struct function - the caller sets the members up to @real_time
 * @gadget: its name
 * @plan: the function's
 * @status: of each direction
 * @input: stands in for a DAC that is shared, or else NULL
 * @signal_fd: readable once the process is to end; nobody reads it
 * @real_time: the threads may have such priorities
 * @failure: why the function's thread has ended, or empty
 * @card: the function's. The rest lasts as long as this does.
 * @host: what the links have been told
 * @volumes: of each direction
 * @jacks: likewise
 * @links: likewise, or NULL
 * @link_threads: those of @links
 * @keeper_stop_fd: negative without @keeper_thread
 * @keeper_thread: stores the volume
 */
struct function {
	const char *gadget;
	const struct plan *plan;
	struct link_status *status;
	struct mix_input *input;
	int signal_fd;
	bool real_time;
	struct failure failure;

	struct gadget_card card;
	struct host_stream host[UAC3_DIRS];
	struct volume volumes[UAC3_DIRS];
	struct jack jacks[UAC3_DIRS];
	struct link *links[UAC3_DIRS];
	pthread_t link_threads[UAC3_DIRS];
	int keeper_stop_fd;
	pthread_t keeper_thread;
};

int function_start(struct function *function, pthread_t *thread);
void *function_run(void *context);

#endif /* BRIDGE_FUNCTION_H */
