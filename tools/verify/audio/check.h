/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The signal, and the check of what comes back of it. Positions and counts are in frames. */
#ifndef AUDIO_CHECK_H
#define AUDIO_CHECK_H

#include <stddef.h>

#include "../../gadget/bridge/echo_frame.h"

/* Where a fault arose: on the way to the board, on the way to the host, or in the bridge. */
enum place { OUT, IN, BRIDGE };

/* EXTRA frames are repeated ones, or silence that takes the place of none. */
enum fault { DAMAGED, LOST, EXTRA };

struct event {
	enum place place;
	enum fault fault;
	int64_t frames;
	/* The board's positions before and after it. */
	int64_t from, to;
};

/* The frames of one direction, each of which says what its position is. */
struct sequence {
	/* The position after the last good frame, and what has come since that frame. */
	int64_t next, silent, damaged;
	/* How many frames were good. */
	int64_t good;
};

struct check {
	/* The signal's positions at OUT, and the board's at IN. */
	struct sequence sequences[2];
	/* Of the last good frame to the host. */
	struct echo_frame tag;
	/* How many frames in a row had the right tags, and the right audio too. */
	int64_t tagged, echoed;
	struct event *events;
	size_t event_count;
};

uint32_t signal_at(int64_t position);

void check_frame(struct check *check, const uint32_t samples[ECHO_CHANNELS]);
void check_restart(struct check *check);
void check_finish(struct check *check);

#endif
