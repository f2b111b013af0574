/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Takes the host's volume and mute of one direction to where they act. The function's thread
 * reads them from the gadget, and the link's thread has the converter.
 */

#ifndef BRIDGE_VOLUME_H
#define BRIDGE_VOLUME_H

#include <stdatomic.h>

#include "gadget_card.h"
#include "lock.h"
#include "mixer.h"

/**
 * struct levels - a mute and a volume; for every member, less is quieter
 * @unmuted: 0 or 1
 * @channels: in hundredths of a decibel
 */
struct levels {
	long unmuted;
	long channels[UAC3_MAX_CHANNELS];
};

/**
 * struct factors - what is left for the bridge to do to the samples
 * @channels: for each of the gadget's
 * @by_driver: the driver scales them instead
 * @muted: nothing is to be heard, which alone matters to coded audio
 */
struct factors {
	double channels[UAC3_MAX_CHANNELS];
	bool by_driver;
	bool muted;
};

/**
 * struct volume - that of one direction
 * @plan: the function's
 * @dir: the direction
 * @controls: the gadget's; for the function's thread, as are the next three
 * @least: the least that the host has asked for since a rise began to wait
 * @rise_at: when that wait ends, or NEVER
 * @ceiling_ends: when @ceiling ceases to hold, or NEVER
 * @lock: guards the members up to @factors
 * @levels: those in force
 * @ceiling: the highest level that @mixer may have for now
 * @mixer: the DAC's, while the link has the DAC
 * @factors: what @mixer leaves of @levels
 * @changed: @factors is new to the link
 */
struct volume {
	const struct plan *plan;
	enum uac3_dir dir;
	const struct stream_controls *controls;
	struct levels least;
	double rise_at;
	double ceiling_ends;

	pthread_mutex_t lock;
	struct levels levels;
	long ceiling;
	struct mixer mixer;
	struct factors factors;
	atomic_bool changed;
};

void levels_read(struct levels *levels, const struct stream_controls *controls);
long levels_loudest(const struct levels *levels);

/* For the function's thread. */
void volume_init(struct volume *volume, const struct plan *plan, enum uac3_dir dir,
		 const struct stream_controls *controls);
void volume_destroy(struct volume *volume);
double volume_update(struct volume *volume, bool was_streaming, bool streaming, double now);

/* For the link's thread. */
void volume_engage(struct volume *volume, struct factors *factors);
bool volume_poll(struct volume *volume, struct factors *factors);
void volume_release(struct volume *volume);

#endif /* BRIDGE_VOLUME_H */
