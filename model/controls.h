/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The control table, and the controls that are made from its rows. */

#ifndef UAC3_MODEL_CONTROLS_H
#define UAC3_MODEL_CONTROLS_H

#include <linux/limits.h>

#include "../u_uac3.h"
#include "channels.h"
#include "error.h"

#define UAC3_CONTROL_NAME_SIZE	44
/* The volume code for minus infinity, valid whatever the range. */
#define UAC3_VOLUME_SILENCE	S16_MIN
#define UAC3_MAX_SOFT_VOLUME	(24 * 256)

enum uac3_control_id {
	UAC3_CTL_OTHER,
	UAC3_CTL_MUTE,
	UAC3_CTL_VOLUME,
	UAC3_CTL_INSERTION,
	UAC3_CTL_CROSSPOINT,
	UAC3_CTL_LATENCY,
	UAC3_CTL_FREQUENCY,
	UAC3_CTL_POWER,
	UAC3_CTL_ACTIVE_ALT,
	UAC3_CTL_PITCH,
	UAC3_CTL_OVERRUN,
	UAC3_CTL_UNDERRUN,
	UAC3_CTL_MEMORY,
};

/* What a control's value means, which settles how both sides encode it. */
enum uac3_value_type {
	UAC3_VALUE_NUMBER,
	UAC3_VALUE_SWITCH,
	UAC3_VALUE_MUTE,
	UAC3_VALUE_DECIBEL,	/* 1/256 dB */
	UAC3_VALUE_TONE,		/* 1/4 dB */
	UAC3_VALUE_BANDS,	/* the same, for each band */
	UAC3_VALUE_CROSSPOINT,	/* 1/256 dB, for each pair of channels */
	UAC3_VALUE_WORD,		/* one of the row's words */
	UAC3_VALUE_PIN,		/* counted from 1 */
	UAC3_VALUE_MODE,		/* likewise */
	UAC3_VALUE_HERTZ,
	UAC3_VALUE_LATENCY,	/* nanoseconds */
	UAC3_VALUE_PLUG,		/* for each connector that detects one */
	UAC3_VALUE_BYTES,
	/* The rest are not stored, but computed for each request. */
	UAC3_VALUE_ALT_SET,
	UAC3_VALUE_FORMAT,
};

#define UAC3_BOARD_WRITES	BIT(0)	/* and the host gets an interrupt */
#define UAC3_HAS_RANGE		BIT(1)
#define UAC3_READ_CLEARS	BIT(2)
#define UAC3_NO_BMCONTROLS	BIT(3)	/* has no bits in its entity's bmControls */
#define UAC3_HOST_ALWAYS	BIT(4)	/* the host finds it on every entity of the kind */
#define UAC3_ALSA_ALWAYS	BIT(5)	/* and so does the board, listed or not */
#define UAC3_TAKES_SILENCE	BIT(6)	/* UAC3_VOLUME_SILENCE is valid beside the range */
#define UAC3_MAY_BE_PER_CHANNEL	BIT(7)
#define UAC3_MAY_BE_READ_ONLY	BIT(8)
#define UAC3_RANGE_VARIES	BIT(9)	/* other attributes can replace the row's range */
#define UAC3_NO_INTEN		BIT(10)	/* the CTS wants a stall for an INTEN that names it */

/* The values of a control, in the unit that it has on the wire. */
struct uac3_range {
	s32 min;
	s32 max;
	s32 res;
	s32 start;
};

/**
 * struct uac3_control_type - a row of the control table
 * @id: set if the code refers to it
 * @name: its word in an entity's "controls"; NULL if it cannot be listed there
 * @alsa_suffix: the end of its ALSA name
 * @kinds: the kinds of entity that can have it, as a bit mask
 * @selector: its number in each protocol; 0 where the protocol lacks it
 * @shift: how far its place in bmControls is from the selector less one
 * @host_writes: the protocols in which the host may set it
 * @flags: UAC3_BOARD_WRITES and the like
 * @size: bytes of a value on the wire; 0 if that varies
 * @value_type: decides how a value is coded on the wire and in ALSA
 * @lowest: the class's limit for a range; below 0 if values have a sign
 * @highest: the other limit
 * @range: the range unless keys in "controls" change it
 * @words: the names of the values, for UAC3_VALUE_WORD
 */
struct uac3_control_type {
	enum uac3_control_id id;
	const char *name;
	const char *alsa_suffix;
	u32 kinds;
	u8 selector[UAC3_PROTOCOLS];
	s8 shift[UAC3_PROTOCOLS];
	u8 host_writes;
	u16 flags;
	u8 size;
	enum uac3_value_type value_type;
	s32 lowest;
	s32 highest;
	struct uac3_range range;
	const char *const *words;
};

/**
 * struct uac3_control - a control of an entity or of a stream
 * @type: its row of the table
 * @entity: its owner, or NULL if that is the stream @dir
 * @dir: the stream that it concerns, or UAC3_DIRS
 * @layout: the channels that its values are for
 * @name: of the ALSA control with a single value, or empty
 * @list_name: of the ALSA control with all the values, or empty
 * @range: in the unit on the wire
 * @bands: bmBandsPresent of a graphic equalizer
 * @first_value: where its values begin in &struct uac3_values
 * @nr_values: 1, or how many channels, bands, crosspoints, plugs or bytes it has.
 *	0 for the frequency of a stream's clock source, which its clock domain holds.
 * @protocols: those that show it
 * @host_writes: those in which the host may set it
 * @per_channel: those that show it on each channel rather than on the master
 */
struct uac3_control {
	const struct uac3_control_type *type;
	const struct uac3_entity *entity;
	enum uac3_dir dir;
	struct uac3_layout layout;
	char name[UAC3_CONTROL_NAME_SIZE];
	char list_name[UAC3_CONTROL_NAME_SIZE];
	struct uac3_range range;
	u32 bands;
	unsigned int first_value;
	u16 nr_values;
	u8 protocols;
	u8 host_writes;
	u8 per_channel;
};

static inline bool uac3_has_kcontrol(const struct uac3_control *control)
{
	return control->name[0] || control->list_name[0];
}

static inline bool uac3_board_writes(const struct uac3_control *control)
{
	return control->type->flags & UAC3_BOARD_WRITES && uac3_has_kcontrol(control);
}

/* control_table.c */
extern const struct uac3_control_type uac3_control_types[];
extern const unsigned int uac3_nr_control_types;
const struct uac3_control_type *uac3_control_type(enum uac3_entity_kind kind,
						  enum uac3_control_id id);
const struct uac3_control_type *uac3_listable_control(enum uac3_entity_kind kind,
						      unsigned int word);

/* control_range.c */
int uac3_units_per_decibel(const struct uac3_control_type *type);
s32 uac3_range_round(const struct uac3_range *range, s32 value);
int uac3_range_apply(const struct uac3_control_type *type, const struct uac3_item *item,
		     struct uac3_range *range, struct uac3_reason *why);
u32 uac3_control_keys(const struct uac3_control_type *type);
int uac3_control_keys_check(const struct uac3_control_type *type, const struct uac3_item *item,
			    struct uac3_reason *why);

#endif /* UAC3_MODEL_CONTROLS_H */
