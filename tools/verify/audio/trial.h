/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef AUDIO_TRIAL_H
#define AUDIO_TRIAL_H

#include "card.h"
#include "check.h"
#include "trend.h"

/* This bounds the memory that a broken device can take. */
#define MAX_EVENTS	10000

enum ending {
	COMPLETE,
	/* The good frames of one direction ceased, or never began. */
	OUT_STOPPED,
	IN_STOPPED,
	/* Frames come, but they are silent and have no tags. */
	BRIDGE_STOPPED,
	TOO_MANY_EVENTS,
	UNPLUGGED,
	/* ALSA has failed on this computer. */
	PCM_ERROR,
};

struct trial {
	struct check check;
	enum ending ending;
	/* For PCM_ERROR: a negative errno. */
	int error;
	/* The measured time has begun. The board's positions then, and at the last good echo. */
	bool measured;
	int64_t start, stop;
	/* In seconds, over those of this computer: each stream's lead over that clock. */
	struct trend leads[2];
	/* Likewise, the lead of OUT over IN, and the round trip. */
	struct trend creep, round_trip;
};

bool trial_run(struct trial *trial, const struct card *card, unsigned int seconds);
void trial_free(struct trial *trial);

#endif
