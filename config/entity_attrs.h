/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What the user asks of one entity: a folder entities/KIND.LABEL, as plain data. */

#ifndef UAC3_SPEC_H
#define UAC3_SPEC_H

#include "attrs.h"

#define UAC3_MAX_PINS		UAC3_MAX_LABELS
#define UAC3_MAX_CONNECTORS	8
#define UAC3_MAX_MEMORY		512
#define UAC3_MAX_ENTITY_ATTRS	32
#define UAC3_FOLDER_SIZE	48

enum uac3_entity_kind {
	UAC3_KIND_INPUT,
	UAC3_KIND_OUTPUT,
	UAC3_KIND_MIXER,
	UAC3_KIND_SELECTOR,
	UAC3_KIND_FEATURE,
	UAC3_KIND_CONVERTER,
	/* The effect units, in the order of their type codes. */
	UAC3_KIND_EQUALIZER,
	UAC3_KIND_REVERB,
	UAC3_KIND_MODULATION,
	UAC3_KIND_COMPRESSOR,
	/* The processing units, likewise. */
	UAC3_KIND_UP_DOWN_MIX,
	UAC3_KIND_STEREO_EXTENDER,
	UAC3_KIND_MULTI_FUNCTION,
	UAC3_KIND_EXTENSION,
	UAC3_KIND_CLOCK,
	UAC3_KIND_CLOCK_SELECTOR,
	UAC3_KIND_CLOCK_MULTIPLIER,
	UAC3_KIND_POWER,
	/* These have no ID and no folder, but they do have controls. */
	UAC3_KIND_INTERFACE,
	UAC3_KIND_ENDPOINT,
};

/* Sets of kinds. */
#define UAC3_KIND(name)		BIT(UAC3_KIND_##name)
#define UAC3_ANY_TERMINAL		(UAC3_KIND(INPUT) | UAC3_KIND(OUTPUT))
#define UAC3_ANY_UNIT		GENMASK(UAC3_KIND_EXTENSION, UAC3_KIND_MIXER)
#define UAC3_ANY_EFFECT		GENMASK(UAC3_KIND_COMPRESSOR, UAC3_KIND_EQUALIZER)
#define UAC3_ANY_PROCESSOR		GENMASK(UAC3_KIND_EXTENSION, UAC3_KIND_UP_DOWN_MIX)
#define UAC3_ANY_CLOCK		GENMASK(UAC3_KIND_CLOCK_MULTIPLIER, UAC3_KIND_CLOCK)
#define UAC3_ANY_ENTITY	GENMASK(UAC3_KIND_POWER, 0)
/* Those whose insides are the board's secret: any pins in, any cluster out. */
#define UAC3_ANY_OPAQUE	(UAC3_KIND(MULTI_FUNCTION) | UAC3_KIND(EXTENSION))
/* Those that make a cluster of their own rather than pass one on. */
#define UAC3_ANY_CLUSTER_SOURCE	(UAC3_KIND(INPUT) | UAC3_KIND(MIXER) | UAC3_KIND(UP_DOWN_MIX) | \
				 UAC3_ANY_OPAQUE)

/* The keys of an entry of "controls". */
enum uac3_control_key {
	UAC3_KEY_MIN,
	UAC3_KEY_MAX,
	UAC3_KEY_RES,
	UAC3_KEY_START,
	UAC3_KEY_PER_CHANNEL,
	UAC3_KEY_READ_ONLY,
	UAC3_KEY_BANDS,
	UAC3_KEY_SIZE,
};

/* The keys of an entry of "connectors". */
enum uac3_connector_key {
	UAC3_KEY_GENDER,
	UAC3_KEY_COLOR,
	UAC3_KEY_DETECT,
	UAC3_KEY_CHMASK,
};

/* Words of "connectors", which are also their codes but for the last. */
enum {
	UAC3_OPT_CONNECTOR_3_5_MM = 0x02,
	UAC3_OPT_CONNECTOR_OTHER = 0x24,
};

enum uac3_gender {
	UAC3_OPT_GENDER_NEUTRAL,
	UAC3_OPT_GENDER_MALE,
	UAC3_OPT_GENDER_FEMALE,
};

enum uac3_clock_type {
	UAC3_OPT_CLOCK_INTERNAL,
	UAC3_OPT_CLOCK_EXTERNAL,
	UAC3_OPT_CLOCK_SOF,
};

/* The word of "purpose" that is not its code less one. */
#define UAC3_OPT_PURPOSE_NON_AUDIO	7

/* Members are named after their attributes; see Documentation/ABI. */
struct uac3_entity_attrs {
	enum uac3_entity_kind kind;
	char folder[UAC3_FOLDER_SIZE];
	char label[UAC3_LABEL_SIZE];

	int id;
	char name[UAC3_NAME_SIZE];
	struct uac3_labels source;	/* or a power domain's members */
	struct uac3_labels clock;
	struct uac3_items controls;
	int stream;			/* 0, or 1 + a direction */

	struct uac3_list chmask;
	struct uac3_list channels;
	char channel_name[UAC3_NAME_SIZE];
	int purpose;
	int ambisonic_ordering;
	int ambisonic_norm;

	int terminal_type;
	struct uac3_labels partner;
	struct uac3_items connectors;
	struct uac3_tuples bandwidth;
	struct uac3_tuples response;
	struct uac3_tuples positions;
	struct uac3_tuples polar_positions;

	int algorithms;
	int extension_code;
	int clock_type;
	struct uac3_list rates;
	struct uac3_tuples recovery_us;
};

extern const char *const uac3_kind_names[];

int uac3_options_add_entity(struct uac3_options *opts, const char *folder, struct uac3_entity_attrs **result,
			    struct uac3_reason *why);
void uac3_options_remove_entity(struct uac3_options *opts, struct uac3_entity_attrs *attrs);
int uac3_options_find_entity(const struct uac3_options *opts, const char *label);
const char *uac3_entity_attr_name(unsigned int index);
bool uac3_entity_has_attr(enum uac3_entity_kind kind, const char *name);
int uac3_entity_attr_store(struct uac3_entity_attrs *attrs, const char *name, const char *text,
			   struct uac3_reason *why);
int uac3_entity_attr_show(const struct uac3_entity_attrs *attrs, const char *name, char *buf, size_t size);
__printf(3, 4) int uac3_refuse_entity(const struct uac3_entity_attrs *attrs, struct uac3_reason *why,
				      const char *fmt, ...);

#endif /* UAC3_SPEC_H */
