/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The DAC's own volume control. Levels are in hundredths of a decibel. */

#ifndef BRIDGE_MIXER_H
#define BRIDGE_MIXER_H

#include "control.h"
#include "plan.h"

/**
 * struct mixer - a volume control, and the switch that goes with it
 * @ctl: the card's control interface, or NULL while it is closed
 * @volume: it has a scale in decibels
 * @unmuted: may be absent
 */
struct mixer {
	snd_ctl_t *ctl;
	struct control volume;
	struct control unmuted;
};

int mixer_choose(const struct converter *dac, const char *wanted, char name[UAC3_NAME_SIZE],
		 struct failure *failure);
void mixer_warn_if_inaudible(const struct plan *plan);
bool mixer_open(struct mixer *mixer, const struct plan *plan);
void mixer_close(struct mixer *mixer);
long mixer_level(const struct mixer *mixer);
long mixer_lowest_level(const struct mixer *mixer);

#endif /* BRIDGE_MIXER_H */
