/* SPDX-License-Identifier: GPL-2.0-or-later */
/* One element of a card's control interface. Levels are in hundredths of a decibel. */

#ifndef BRIDGE_CONTROL_H
#define BRIDGE_CONTROL_H

#include <alsa/asoundlib.h>

#include "../tool.h"

/**
 * struct control - an element that is an integer, a switch or an enumeration
 * @ctl: the card's control interface, or NULL if there is no such element
 * @numid: its number there
 * @count: of its values
 * @min: the least value
 * @max: the greatest
 * @is_enumerated: its values are the numbers of items, and are only ever read
 * @is_virtual: a program made it, as alsa-lib's softvol does, so it acts on no hardware
 */
struct control {
	snd_ctl_t *ctl;
	unsigned int numid;
	unsigned int count;
	long min;
	long max;
	bool is_enumerated;
	bool is_virtual;
};

snd_ctl_t *control_open_card(const char *card);
int control_subscribe(snd_ctl_t *ctl, struct pollfd *poller);
int control_drain_events(snd_ctl_t *ctl);
void control_list_names(snd_ctl_t *ctl, void (*visit)(void *context, const char *name),
			void *context);

/* These do nothing, or fail, for an element that was not found. */
bool control_find(struct control *control, snd_ctl_t *ctl, snd_ctl_elem_iface_t iface,
		  const char *name);
int control_read(const struct control *control, long values[UAC3_MAX_CHANNELS]);
long control_value(const struct control *control, long fallback);
int control_write(const struct control *control, const long *values);
int control_write_all(const struct control *control, long value);
void control_lock(const struct control *control);
long control_to_level(const struct control *control, long value);
long control_from_level(const struct control *control, long level);

/* What control_to_level() gives for a value that mutes, or that has no level. */
#define LEVEL_SILENT	SND_CTL_TLV_DB_GAIN_MUTE

#endif /* BRIDGE_CONTROL_H */
