// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The control table. Descriptors, requests, notifications and the ALSA mixer
 * all work from it, so whatever is advertised is also answered.
 */

#include <linux/kernel.h>
#include <linux/usb/audio.h>
#include <linux/usb/audio-v2.h>
#include <linux/usb/audio-v3.h>

#include "../compat.h"
#include "altsettings.h"
#include "controls.h"
#include "for_each.h"

/* The selectors in Audio 1.0, 2.0 and 3.0. BADD has those of 3.0. */
#define AT(v1, v2, v3)		.selector = { v1, v2, v3, v3 }
#define SELECTOR(number)	AT(number, number, number)
#define SINCE_V2(number)	AT(0, number, number)
#define SHIFT(v2, v3)		.shift = { 0, v2, v3, v3 }

/* Who can have it, its word in "controls", and the end of its ALSA name. */
#define ROW(kind_set, word, text) .kinds = (kind_set), .name = (word), .alsa_suffix = (text)

/* Who writes it, and with which flags. */
#define BOTH_WRITE(more)	.host_writes = UAC3_MASK_ALL, .flags = UAC3_BOARD_WRITES | (more)
#define WRITABLE		BOTH_WRITE(UAC3_MAY_BE_PER_CHANNEL)
#define WITH_RANGE		BOTH_WRITE(UAC3_MAY_BE_PER_CHANNEL | UAC3_HAS_RANGE)
#define ALWAYS			(UAC3_HOST_ALWAYS | UAC3_ALSA_ALWAYS)
#define CHOICE(more)		BOTH_WRITE(ALWAYS | UAC3_RANGE_VARIES | (more))

/* The size and meaning of a value, the class's limits, and then min, max, res and start. */
#define VALUE(bytes, meaning, low, high, ...) \
	.size = (bytes), .value_type = UAC3_VALUE_##meaning, .lowest = (low), .highest = (high), \
	.range = { __VA_ARGS__ }
#define SWITCH(start)		VALUE(1, SWITCH, 0, 1, 0, 1, 1, start)
#define DECIBELS(min, max)	VALUE(2, DECIBEL, -S16_MAX, S16_MAX, (min) * 256, (max) * 256, 256)
#define QUARTER_DB(meaning)	VALUE(1, meaning, S8_MIN, S8_MAX, -12 * 4, 12 * 4, 2)
#define BYTE(...)		VALUE(1, NUMBER, 0, U8_MAX, __VA_ARGS__)
#define SHORT(...)		VALUE(2, NUMBER, 0, U16_MAX, __VA_ARGS__)
#define LONG(...)		VALUE(4, NUMBER, 0, S32_MAX, __VA_ARGS__)

/* The board sets it, and the host's read clears it. */
#define ALARM			.flags = UAC3_BOARD_WRITES | UAC3_READ_CLEARS | UAC3_NO_INTEN, \
				SWITCH(0)
#define LATENCY(kind_set, v2, v3) \
	{ ROW(kind_set, "latency", "Latency"), .id = UAC3_CTL_LATENCY, AT(0, v2, v3), \
	  .flags = UAC3_BOARD_WRITES | UAC3_HOST_ALWAYS | UAC3_NO_BMCONTROLS | UAC3_NO_INTEN, \
	  VALUE(4, LATENCY, 0, S32_MAX, 0, S32_MAX, 1) }
/* Underflow, overflow and latency always have three selectors in a row. */
#define STATUS(kind_set, v2, v3, ...) \
	{ ROW(kind_set, "underflow", "Underflow"), AT(0, v2, v3), ALARM, __VA_ARGS__ }, \
	{ ROW(kind_set, "overflow", "Overflow"), AT(0, (v2) + 1, (v3) + 1), ALARM, __VA_ARGS__ }, \
	LATENCY(kind_set, (v2) + 2, (v3) + 2)

#define FEATURE(word, text)	ROW(UAC3_KIND(FEATURE), word, text)
#define EQUALIZER(word, text)	ROW(UAC3_KIND(EQUALIZER), word, text)
#define REVERB(word, text)	ROW(UAC3_KIND(REVERB), word, text)
#define MODULATION(word, text)	ROW(UAC3_KIND(MODULATION), word, text)
#define COMPRESSOR(word, text)	ROW(UAC3_KIND(COMPRESSOR), word, text)
#define MULTIPLIER(word, text)	ROW(UAC3_KIND(CLOCK_MULTIPLIER), word, text)
#define FACTOR			.flags = UAC3_BOARD_WRITES | ALWAYS | UAC3_HAS_RANGE, \
				VALUE(2, NUMBER, 1, U16_MAX, 1, U16_MAX, 1, 1)

static const char *const power_states[] = { "D0", "D1", "D2" };
static const char *const reverb_types[] = {
	"Room 1", "Room 2", "Room 3", "Hall 1", "Hall 2", "Plate", "Delay", "Panning Delay"
};

const struct uac3_control_type uac3_control_types[] = {
	{
		.id = UAC3_CTL_MUTE,
		FEATURE("mute", "Switch"), SELECTOR(UAC_FU_MUTE), WRITABLE,
		VALUE(1, MUTE, 0, 1, 0, 1, 1),
	},
	{
		.id = UAC3_CTL_VOLUME,
		FEATURE("volume", "Volume"), SELECTOR(UAC_FU_VOLUME), DECIBELS(-100, 0),
		BOTH_WRITE(UAC3_MAY_BE_PER_CHANNEL | UAC3_HAS_RANGE | UAC3_TAKES_SILENCE |
			   UAC3_RANGE_VARIES),
	},
	/* A terminal declares it if one of its connectors detects a plug. */
	{
		.id = UAC3_CTL_INSERTION,
		ROW(UAC3_ANY_TERMINAL, NULL, "Jack Switch"),
		AT(0, UAC2_TE_CONNECTOR, UAC3_TE_INSERTION),
		.flags = UAC3_BOARD_WRITES | UAC3_NO_INTEN, VALUE(0, PLUG, 0, 1, 0, 1, 1, 1),
	},
	/* Fixed unless listed. Audio 1.0 addresses crosspoints without a selector. */
	{
		.id = UAC3_CTL_CROSSPOINT,
		ROW(UAC3_KIND(MIXER), "crosspoints", "Crosspoint Volume"), SELECTOR(UAC2_MU_MIXER),
		BOTH_WRITE(UAC3_HOST_ALWAYS | UAC3_NO_BMCONTROLS | UAC3_HAS_RANGE |
			   UAC3_TAKES_SILENCE),
		VALUE(2, CROSSPOINT, -S16_MAX, S16_MAX, -100 * 256, 0, 256),
	},
	/* Audio 1.0 has no clocks, and addresses a stream's rate at the data endpoint. */
	{
		.id = UAC3_CTL_FREQUENCY,
		ROW(UAC3_KIND(CLOCK), "frequency", "Frequency"), SELECTOR(UAC2_CS_CONTROL_SAM_FREQ),
		.host_writes = UAC3_MASK_ALL & ~UAC3_MASK_BADD,
		VALUE(4, HERTZ, 0, S32_MAX, 0, 0, 1),
		.flags = UAC3_BOARD_WRITES | UAC3_HOST_ALWAYS | UAC3_HAS_RANGE |
			 UAC3_MAY_BE_READ_ONLY | UAC3_RANGE_VARIES,
	},
	{
		.id = UAC3_CTL_POWER,
		ROW(UAC3_KIND(POWER), NULL, "Power State"), AT(0, 0, UAC3_AC_POWER_DOMAIN_CONTROL),
		.host_writes = UAC3_MASK_ALL, .flags = ALWAYS | UAC3_NO_BMCONTROLS | UAC3_NO_INTEN,
		VALUE(1, WORD, 0, 2, 0, 2, 1), .words = power_states,
	},
	{
		.id = UAC3_CTL_ACTIVE_ALT,
		.kinds = UAC3_KIND(INTERFACE), .flags = UAC3_HOST_ALWAYS, BYTE(0, UAC3_MAX_ALTS, 1),
		.selector = { 0, UAC2_AS_ACT_ALT_SETTING, 0, UAC2_AS_ACT_ALT_SETTING },
	},
	/* Only stored: a stream takes packets of any size whether or not it is set. */
	{
		.id = UAC3_CTL_PITCH,
		.kinds = UAC3_KIND(ENDPOINT), .flags = UAC3_HOST_ALWAYS,
		.host_writes = UAC3_MASK_ALL,
		SWITCH(0), .selector[UAC3_PROTO_UAC3] = UAC2_EP_CS_PITCH,
	},
	{
		.id = UAC3_CTL_OVERRUN,
		.kinds = UAC3_KIND(ENDPOINT), .flags = UAC3_HOST_ALWAYS | UAC3_READ_CLEARS,
		SWITCH(0), .selector[UAC3_PROTO_UAC3] = UAC2_EP_CS_DATA_OVERRUN,
	},
	{
		.id = UAC3_CTL_UNDERRUN,
		.kinds = UAC3_KIND(ENDPOINT), .flags = UAC3_HOST_ALWAYS | UAC3_READ_CLEARS,
		SWITCH(0), .selector[UAC3_PROTO_UAC3] = UAC2_EP_CS_DATA_UNDERRUN,
	},
	/* MEM requests have no selector, so these only say which protocols have it. */
	{
		.id = UAC3_CTL_MEMORY,
		ROW(UAC3_ANY_ENTITY, "memory", "Memory"), .selector = { 0xff, 0xff, 0, 0xff },
		BOTH_WRITE(UAC3_NO_BMCONTROLS | UAC3_MAY_BE_READ_ONLY),
		VALUE(0, BYTES, 0, U8_MAX, 0, U8_MAX, 1),
	},

	{ .kinds = UAC3_KIND(INTERFACE), .flags = UAC3_HOST_ALWAYS,
	  .value_type = UAC3_VALUE_ALT_SET,
	  .selector = { 0, UAC2_AS_VAL_ALT_SETTINGS, 0, UAC2_AS_VAL_ALT_SETTINGS } },
	{ .kinds = UAC3_KIND(INTERFACE), .flags = UAC3_HOST_ALWAYS, .value_type = UAC3_VALUE_FORMAT,
	  .size = 8, .selector[UAC3_PROTO_UAC3] = UAC2_AS_AUDIO_DATA_FORMAT },

	/* Overload is a state that lasts, so reading it does not end it. */
	{ ROW(UAC3_ANY_TERMINAL, "overload", "Overload"), AT(0, UAC2_TE_OVERLOAD, UAC3_TE_OVERLOAD),
	  .flags = UAC3_BOARD_WRITES | UAC3_NO_INTEN, SWITCH(0) },
	STATUS(UAC3_KIND(INPUT), UAC2_TE_UNDERFLOW, UAC3_TE_UNDERFLOW),
	STATUS(UAC3_KIND(OUTPUT), UAC2_TE_UNDERFLOW, UAC3_TE_UNDERFLOW, SHIFT(-1, 0)),

	STATUS(UAC3_KIND(MIXER), UAC2_MU_UNDERFLOW, 2, SHIFT(-1, -1)),

	/* Audio 1.0 addresses this one without a selector too. */
	{ ROW(UAC3_KIND(SELECTOR), "selector", "Source"), SELECTOR(UAC2_SU_SELECTOR),
	  CHOICE(UAC3_MAY_BE_READ_ONLY),
	  VALUE(1, PIN, 1, UAC3_MAX_PINS, 1, 1, 1, 1) },
	LATENCY(UAC3_KIND(SELECTOR), UAC2_SU_LATENCY, UAC2_SU_LATENCY),

	{ FEATURE("bass", "Bass Volume"), SELECTOR(UAC_FU_BASS), WITH_RANGE, QUARTER_DB(TONE) },
	{ FEATURE("mid", "Mid Volume"), SELECTOR(UAC_FU_MID), WITH_RANGE, QUARTER_DB(TONE) },
	{ FEATURE("treble",
		  "Treble Volume"), SELECTOR(UAC_FU_TREBLE), WITH_RANGE, QUARTER_DB(TONE) },
	{ FEATURE("graphic_equalizer", "Equalizer Volume"), SELECTOR(UAC_FU_GRAPHIC_EQUALIZER),
	  BOTH_WRITE(UAC3_HAS_RANGE), QUARTER_DB(BANDS) },
	{ FEATURE("automatic_gain", "Auto Gain Switch"), SELECTOR(UAC_FU_AUTOMATIC_GAIN), WRITABLE,
	  SWITCH(0) },
	/* In 1/4096 ms. Audio 1.0 has a coarser unit, in which a range would not come out even. */
	{ FEATURE("delay", "Delay"), SINCE_V2(UAC_FU_DELAY), WITH_RANGE,
	  LONG(0, 100 * 4096, 4096) },
	{ FEATURE("bass_boost", "Bass Boost Switch"), SELECTOR(UAC_FU_BASS_BOOST), WRITABLE,
	  SWITCH(0) },
	{ FEATURE("loudness", "Loudness Switch"), SELECTOR(UAC_FU_LOUDNESS), WRITABLE, SWITCH(0) },
	{ FEATURE("input_gain", "Gain Volume"), SINCE_V2(UAC2_FU_INPUT_GAIN), WITH_RANGE,
	  DECIBELS(0, 40) },
	{ FEATURE("input_gain_pad", "Pad Volume"), SINCE_V2(UAC2_FU_INPUT_GAIN_PAD), WITH_RANGE,
	  DECIBELS(-40, 0) },
	{ FEATURE("phase_inverter", "Phase Invert Switch"), SINCE_V2(UAC2_FU_PHASE_INVERTER),
	  WRITABLE, SWITCH(0) },
	STATUS(UAC3_KIND(FEATURE), UAC2_FU_UNDERFLOW, UAC2_FU_UNDERFLOW),

	/* CTS 3.2.17 leaves these two kinds no bits for their enable control. */
	{ ROW(UAC3_KIND(EQUALIZER) | UAC3_KIND(REVERB), "enable", "Switch"),
	  SINCE_V2(UAC2_PE_ENABLE), SHIFT(0, -1), BOTH_WRITE(ALWAYS), SWITCH(1) },
	{ EQUALIZER("frequency", "Frequency"), SINCE_V2(UAC2_PE_CENTERFREQ), SHIFT(0, -1),
	  WITH_RANGE, LONG(20, 20000, 1, 1000) },
	{ EQUALIZER("q", "Q"), SINCE_V2(UAC2_PE_QFACTOR), SHIFT(0, -1), WITH_RANGE,
	  LONG(0x1000, 0x100000, 0x1000, 0x10000) },
	{ EQUALIZER("gain", "Gain Volume"), SINCE_V2(UAC2_PE_GAIN), SHIFT(0, -1), WITH_RANGE,
	  DECIBELS(-12, 12) },
	STATUS(UAC3_KIND(EQUALIZER), UAC2_PE_UNDERFLOW, UAC2_PE_UNDERFLOW, SHIFT(0, -1)),

	{ REVERB("type", "Type"), SINCE_V2(UAC2_RV_TYPE), SHIFT(0, -1), WITH_RANGE,
	  VALUE(1, WORD, 0, 7, 0, 7, 1), .words = reverb_types },
	{ REVERB("level", "Level"), SINCE_V2(UAC2_RV_LEVEL), SHIFT(0, -1), WITH_RANGE,
	  BYTE(0, 100, 1) },
	{ REVERB("time", "Time"), SINCE_V2(UAC2_RV_TIME), SHIFT(0, -1), WITH_RANGE,
	  SHORT(0, 10 * 256, 16, 256) },
	{ REVERB("feedback", "Feedback"), SINCE_V2(UAC2_RV_FEEDBACK), SHIFT(0, -1), WITH_RANGE,
	  BYTE(0, 100, 1) },
	{ REVERB("predelay", "Predelay"), SINCE_V2(UAC2_RV_PREDELAY), SHIFT(0, -1), WITH_RANGE,
	  SHORT(0, 500, 1) },
	{ REVERB("density", "Density"), SINCE_V2(UAC2_RV_DENSITY), SHIFT(0, -1), WITH_RANGE,
	  VALUE(1, NUMBER, 0, 100, 0, 100, 1, 50) },
	{ REVERB("rolloff", "Rolloff"), SINCE_V2(UAC2_RV_HIFREQ_ROLLOFF), SHIFT(0, -1), WITH_RANGE,
	  LONG(20, 20000, 1, 20000) },
	STATUS(UAC3_KIND(REVERB), UAC2_RV_UNDERFLOW, UAC2_RV_UNDERFLOW, SHIFT(0, -1)),

	/* Audio 1.0 has these two kinds as its chorus and compressor processes. */
	{ ROW(UAC3_KIND(MODULATION) | UAC3_KIND(COMPRESSOR), "enable", "Switch"),
	  SELECTOR(UAC2_MD_ENABLE), BOTH_WRITE(ALWAYS), SWITCH(1) },
	{ MODULATION("balance", "Balance"), SINCE_V2(UAC2_MD_BALANCE), WITH_RANGE,
	  VALUE(1, NUMBER, -100, 100, -100, 100, 1) },
	{ MODULATION("rate", "Rate"), SELECTOR(UAC2_MD_RATE), WITH_RANGE,
	  SHORT(0, 20 * 256, 16, 256) },
	{ MODULATION("depth", "Depth"), SELECTOR(UAC2_MD_DEPTH), WITH_RANGE,
	  SHORT(0, 20 * 256, 16) },
	{ MODULATION("time", "Time"), SINCE_V2(UAC2_MD_TIME), WITH_RANGE, SHORT(0, 50 * 256, 64) },
	{ MODULATION("feedback", "Feedback"), SINCE_V2(UAC2_MD_FEEDBACK), WITH_RANGE,
	  BYTE(0, 100, 1) },
	STATUS(UAC3_KIND(MODULATION), UAC2_MD_UNDERFLOW, UAC2_MD_UNDERFLOW),

	{ COMPRESSOR("ratio", "Ratio"), SELECTOR(UAC2_DR_COMPRESSION_RATE), WITH_RANGE,
	  SHORT(256, 20 * 256, 64, 256) },
	{ COMPRESSOR("max_amplitude", "Limit Volume"), SELECTOR(UAC2_DR_MAXAMPL), WITH_RANGE,
	  DECIBELS(-60, 0) },
	{ COMPRESSOR("threshold", "Threshold Volume"), SELECTOR(UAC2_DR_THRESHOLD), WITH_RANGE,
	  DECIBELS(-60, 0) },
	{ COMPRESSOR("attack", "Attack"), SELECTOR(UAC2_DR_ATTACK_TIME), WITH_RANGE,
	  SHORT(0, 100 * 256, 256, 5 * 256) },
	{ COMPRESSOR("release", "Release"), SELECTOR(UAC2_DR_RELEASE_TIME), WITH_RANGE,
	  SHORT(0, 250 * 256, 256, 50 * 256) },
	STATUS(UAC3_KIND(COMPRESSOR), UAC2_DR_UNDEFLOW, UAC2_DR_UNDEFLOW),

	{ ROW(UAC3_KIND(UP_DOWN_MIX), "mode", "Mode"),
	  AT(UAC_UD_MODE_SELECT, UAC2_UD_MODE_SELECT, UAC3_UD_MODE_SELECT), CHOICE(0),
	  VALUE(1, MODE, 1, UAC3_MAX_LAYOUT_LIST, 1, 1, 1, 1) },
	STATUS(UAC3_KIND(UP_DOWN_MIX), UAC2_UD_UNDERFLOW, 2),

	{ ROW(UAC3_KIND(STEREO_EXTENDER), "width", "Width"),
	  AT(UAC_3D_SPACE, UAC2_ST_EXT_WIDTH, UAC3_EXT_WIDTH_CONTROL),
	  BOTH_WRITE(ALWAYS | UAC3_HAS_RANGE), BYTE(0, U8_MAX, 1) },
	STATUS(UAC3_KIND(STEREO_EXTENDER), UAC2_ST_EXT_UNDEFLOW, 2, SHIFT(1, 0)),

	/* The older versions demand this of an extension unit, and Audio 3.0 has dropped it. */
	{ ROW(UAC3_ANY_OPAQUE, "enable", "Switch"), AT(UAC2_XU_ENABLE, UAC2_XU_ENABLE, 0),
	  BOTH_WRITE(ALWAYS), SWITCH(1) },
	STATUS(UAC3_ANY_OPAQUE, UAC2_XU_UNDERFLOW, 1),

	{ ROW(UAC3_KIND(CLOCK), "validity", "Valid Switch"), SWITCH(1),
	  .selector = { 0, UAC2_CS_CONTROL_CLOCK_VALID, 0, UAC2_CS_CONTROL_CLOCK_VALID },
	  .flags = UAC3_BOARD_WRITES | UAC3_HOST_ALWAYS },
	{ ROW(UAC3_KIND(CLOCK_SELECTOR), "selector", "Clock Source"),
	  SINCE_V2(UAC2_CX_CLOCK_SELECTOR), CHOICE(UAC3_MAY_BE_READ_ONLY),
	  VALUE(1, PIN, 1, UAC3_MAX_PINS, 1, 1, 1, 1) },
	/* Only the board sets these (CTS 3.2.22). */
	{ MULTIPLIER("numerator", "Numerator"), SINCE_V2(UAC2_CM_NUMERATOR), FACTOR },
	{ MULTIPLIER("denominator", "Denominator"), SINCE_V2(UAC2_CM_DENOMINTATOR), FACTOR },
};

const unsigned int uac3_nr_control_types = ARRAY_SIZE(uac3_control_types);

/* Returns NULL if that kind of entity cannot have the control. */
const struct uac3_control_type *uac3_control_type(enum uac3_entity_kind kind,
						  enum uac3_control_id id)
{
	const struct uac3_control_type *type;

	uac3_for_each(type, uac3_control_types, uac3_nr_control_types)
		if (type->id == id && type->kinds & BIT(kind))
			return type;
	return NULL;
}

/* The rows that "controls" can list for @kind, by index. Returns NULL past the last. */
const struct uac3_control_type *uac3_listable_control(enum uac3_entity_kind kind,
						      unsigned int word)
{
	const struct uac3_control_type *type;

	uac3_for_each(type, uac3_control_types, uac3_nr_control_types)
		if (type->name && type->kinds & BIT(kind) && !word--)
			return type;
	return NULL;
}
EXPORT_SYMBOL_IF_KUNIT(uac3_listable_control);
