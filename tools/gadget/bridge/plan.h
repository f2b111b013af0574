/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The plan: what "up" has decided for a gadget's bridge, which reads it from a file. */

#ifndef BRIDGE_PLAN_H
#define BRIDGE_PLAN_H

#include "../tool.h"

/**
 * struct converter - the board's DAC or ADC
 * @pcm: its name for alsa-lib, or empty if the direction has none
 * @card: the ID or the number of its card, or empty if it has none
 * @device: on that card
 * @subdevice: on that device
 * @rates: the usual rates that it has; empty if it could not be asked
 * @channels: the counts that it has
 * @sample_bytes: of its widest format
 * @paced: the gadget follows its clock, so nothing should need resampling
 */
struct converter {
	char pcm[UAC3_NAME_SIZE];
	char card[UAC3_NAME_SIZE];
	int device;
	int subdevice;
	struct uac3_list rates;
	struct uac3_list channels;
	int sample_bytes;
	int paced;
};

/**
 * struct plan - all that the bridge needs to know
 * @converters: the DAC at UAC3_OUT, and the ADC at UAC3_IN
 * @echo: there is neither, and the host's audio goes back to it
 * @mixer: the DAC's control that gets the host's volume, or empty
 * @mixer_switch: its switch gets the host's mute
 * @soft_volume: the driver applies the volume
 * @latency_us: the delay to hold
 * @keep_volume: store the volume and the mute whenever they change
 * @start_given: the set of directions whose first volume is the user's own choice
 */
struct plan {
	struct converter converters[UAC3_DIRS];
	int echo;
	char mixer[UAC3_NAME_SIZE];
	int mixer_switch;
	int soft_volume;
	int latency_us;
	int keep_volume;
	int start_given;
};

/* The keys "output" and "input". */
static inline const char *converter_key(enum uac3_dir dir)
{
	return dir == UAC3_OUT ? "output" : "input";
}

bool plan_needs_bridge(const struct plan *plan);
bool plan_equal(const struct plan *a, const struct plan *b);
bool plan_exists(const char *gadget);
int plan_load(struct plan *plan, const char *gadget, struct failure *failure);
int plan_store(const struct plan *plan, const char *gadget, struct failure *failure);

#endif /* BRIDGE_PLAN_H */
