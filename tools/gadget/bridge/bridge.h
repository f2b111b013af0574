/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The bridge carries audio between the gadget's card and the board's DAC and ADC. */

#ifndef BRIDGE_H
#define BRIDGE_H

#include "kept_volume.h"
#include "plan.h"

enum link_state {
	LINK_STOPPED,
	LINK_IDLE,
	LINK_RUNNING,
	LINK_BUSY,
	LINK_MISSING,
	LINK_FAILED,
	LINK_STATES
};

enum link_path {
	PATH_NONE,
	PATH_BIT_EXACT,
	PATH_SCALED,
	PATH_NARROWED,
	PATH_RESAMPLED,
	PATH_CONVERTED,
	PATH_MIXED,
	PATH_SILENCED,
	LINK_PATHS
};

/**
 * struct link_status - one direction of the bridge
 * @state: an enum link_state
 * @path: an enum link_path: what happens to the samples
 * @rate: the converter's while it runs, or else 0
 * @delay_us: between the bus and the converter, likewise
 * @xruns: how often audio was lost since the bridge started
 * @reason: why it is busy, is missing or has failed, or why its path is PATH_SILENCED
 */
struct link_status {
	u32 state;
	u32 path;
	u32 rate;
	u32 delay_us;
	u32 xruns;
	struct failure reason;
};

#define ECHO_LINK	UAC3_OUT

/**
 * struct bridge_status - the bridge, as far as it concerns one function
 * @plan: what it is to do
 * @pid: its process, or 0 if that has stopped
 * @links: valid for each direction that has a converter in @plan; an echo has ECHO_LINK
 */
struct bridge_status {
	struct plan plan;
	pid_t pid;
	struct link_status links[UAC3_DIRS];
};

/**
 * struct bridge_change - what "up" does to a gadget's bridge
 * @gadget: its name
 * @old: the plans that were in force
 * @new: those to be
 * @rebinds: the gadget gets a new card
 * @levels: with @rebinds, those of the cards of @old
 */
struct bridge_change {
	const char *gadget;
	struct plans old;
	struct plans new;
	bool rebinds;
	struct kept levels[MAX_FUNCTIONS];
};

/* setup.c */
int bridge_plan(struct bridge_change *change, const char *gadget, struct settings *settings,
		unsigned int given_links, struct uac3_controller controller,
		struct failure *failure);
int bridge_preview(const char *gadget, struct settings *settings, struct failure *failure);
void bridge_print_plan(const struct plans *plans);

/* process.c */
bool bridge_stays(const struct bridge_change *change);
int bridge_begin_change(struct bridge_change *change, bool rebinds, struct failure *failure);
int bridge_commit_change(const struct bridge_change *change, struct failure *failure);
void bridge_undo_change(const struct bridge_change *change);
int bridge_remove(const char *gadget, struct failure *failure);

/* run.c */
int bridge_run(const char *gadget, struct failure *failure);

/* status_file.c */
extern const char *const link_state_names[LINK_STATES];
extern const char *const link_path_names[LINK_PATHS];
bool bridge_named_status(const char *gadget, const char *function, struct bridge_status *status);
bool bridge_status(const char *gadget, struct bridge_status *status);

#endif /* BRIDGE_H */
