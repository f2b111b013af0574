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
 * @is_digital: it is S/PDIF or HDMI
 * @has_dsd: it has native DSD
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
	int is_digital;
	int has_dsd;
	int paced;
};

/**
 * struct plan - all that the bridge needs to know of one function
 * @function: its name, which is empty for the first
 * @card_id: the ID that its card asks for, by which udev tells the functions apart
 * @converters: the DAC at UAC3_OUT, and the ADC at UAC3_IN
 * @echo: there is neither, and the host's audio goes back to it
 * @mix: 0, or the number of the first function that plays to the same DAC, counted from 1
 * @mix_channels: the most that any of those has
 * @takes_dop: the user has said that the DAC takes DSD
 * @mixer: the DAC's control that gets the host's volume, or empty
 * @mixer_switch: its switch gets the host's mute
 * @soft_volume: the driver applies the volume
 * @latency_us: the delay to hold
 * @keep_volume: store the volume and the mute whenever they change
 * @start_given: the set of directions whose first volume is the user's own choice
 * @buttons: an enum button_set; only the first function has the gadget's buttons
 * @buttons_from: the input devices that press them
 */
struct plan {
	char function[UAC3_LABEL_SIZE];
	char card_id[UAC3_CARD_ID_SIZE];
	struct converter converters[UAC3_DIRS];
	int echo;
	int mix;
	int mix_channels;
	int takes_dop;
	char mixer[UAC3_NAME_SIZE];
	int mixer_switch;
	int soft_volume;
	int latency_us;
	int keep_volume;
	int start_given;
	int buttons;
	char buttons_from[UAC3_NAME_SIZE];
};

/**
 * struct plans - those of a gadget
 * @functions: in the order of the settings
 * @count: of @functions
 */
struct plans {
	struct plan functions[MAX_FUNCTIONS];
	unsigned int count;
};

/* The keys "output" and "input". */
static inline const char *converter_key(enum uac3_dir dir)
{
	return dir == UAC3_OUT ? "output" : "input";
}

bool plan_needs_bridge(const struct plan *plan);
bool plans_need_bridge(const struct plans *plans);
const struct plan *plans_find(const struct plans *plans, const char *function);
bool plans_equal(const struct plans *a, const struct plans *b);
bool plans_exist(const char *gadget);
int plans_load(struct plans *plans, const char *gadget, struct failure *failure);
int plans_store(const struct plans *plans, const char *gadget, struct failure *failure);

#endif /* BRIDGE_PLAN_H */
