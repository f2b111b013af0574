// SPDX-License-Identifier: GPL-2.0-or-later
/* The attributes of an entity, and the checks that need no other entity. */

#include <linux/kernel.h>
#include <linux/slab.h>
#include <linux/string.h>

#include "../compat.h"
#include "../model/model.h"
#include "entity_attrs.h"
#include "parse.h"

static const char *const stream_names[] = { "none", "capture", "playback", NULL };
static const char *const clock_types[] = { "internal", "external", "sof", NULL };

/* These are in the order of their codes. */
static const char *const purpose_names[] = {
	"generic", "voice", "speech", "ambient", "reference", "ultrasonic", "vibrokinetic",
	[UAC3_OPT_PURPOSE_NON_AUDIO] = "non_audio", NULL
};

static const char *const ambisonic_orderings[] = { "none", "acn", "furse_malham", "sid", NULL };
static const char *const ambisonic_norms[] = { "none", "maxn", "sn3d", "n3d", "sn2d", "n2d", NULL };
static const char *const genders[] = { "neutral", "male", "female", NULL };

static const char *const connector_names[] = {
	"undefined", "2.5mm", [UAC3_OPT_CONNECTOR_3_5_MM] = "3.5mm", "6.35mm", "xlr_6.35mm", "xlr",
	"optical_3.5mm", "rca", "bnc", "banana", "binding_post", "speakon", "spring_clip", "screw",
	"din", "mini_din", "euroblock", "usb_c", "rj11", "rj45", "toslink", "hdmi", "mini_hdmi",
	"micro_hdmi", "displayport", "mini_displayport", "d_sub", "thunderbolt", "lightning",
	"wireless", "usb_a", "usb_b", "usb_mini_b", "usb_micro_b", "usb_micro_ab", "usb3_micro_b",
	[UAC3_OPT_CONNECTOR_OTHER] = "other", NULL
};

static const struct uac3_syntax control_keys[] = {
	[UAC3_KEY_MIN] = { "min", NUMBER(S32_MIN, S32_MAX) },
	[UAC3_KEY_MAX] = { "max", NUMBER(S32_MIN, S32_MAX) },
	[UAC3_KEY_RES] = { "res", NUMBER(1, S32_MAX) },
	[UAC3_KEY_START] = { "start", NUMBER(S32_MIN, S32_MAX) },
	[UAC3_KEY_PER_CHANNEL] = { "per_channel", FLAG },
	[UAC3_KEY_READ_ONLY] = { "read_only", FLAG },
	[UAC3_KEY_BANDS] = { "bands", NUMBER(1, GENMASK(29, 0)), .hex = true },
	[UAC3_KEY_SIZE] = { "size", NUMBER(1, UAC3_MAX_MEMORY) },
	{}
};

static const struct uac3_syntax connector_keys[] = {
	[UAC3_KEY_GENDER] = { "gender", WORD(genders) },
	[UAC3_KEY_COLOR] = { "color", NUMBER(0, 0xffffff), .hex = true },
	[UAC3_KEY_DETECT] = { "detect", FLAG },
	[UAC3_KEY_CHMASK] = { "chmask", NUMBER(1, UAC3_ALL_POSITIONS), .hex = true },
	{}
};

#define ATTRIBUTE(file, member, kinds, ...) \
	{ (kinds), { .name = #file, .offset = offsetof(struct uac3_entity_attrs, member), \
		     __VA_ARGS__ } },

static const struct entity_attribute {
	u32 kinds;
	struct uac3_syntax syntax;
} attributes[] = {
#include "entity_attr_list.h"
};

static_assert(ARRAY_SIZE(attributes) <= UAC3_MAX_ENTITY_ATTRS);

/* Where @label is among the sorted entities, or where it would go. */
static unsigned int locate(const struct uac3_options *opts, const char *label)
{
	unsigned int low = 0, high = opts->nr_entities;

	while (low < high) {
		unsigned int middle = (low + high) / 2;

		if (strcasecmp(opts->entities[middle]->label, label) < 0)
			low = middle + 1;
		else
			high = middle;
	}
	return low;
}

/* Returns the index of the entity with that label in any letter case, or -ENOENT. */
int uac3_options_find_entity(const struct uac3_options *opts, const char *label)
{
	unsigned int index = locate(opts, label);

	if (index == opts->nr_entities || strcasecmp(opts->entities[index]->label, label))
		return -ENOENT;
	return index;
}

static int parse_folder(const struct uac3_options *opts, const char *folder,
			struct uac3_entity_attrs *attrs, struct uac3_reason *why)
{
	static const struct uac3_syntax kind = { "entities", WORD(uac3_kind_names) };
	char copy[UAC3_FOLDER_SIZE], *label = copy;
	int err, code, twin;

	if (strscpy(copy, folder, sizeof(copy)) < 0 || !strchr(copy, '.'))
		return uac3_refuse(why, "entities: \"%.48s\" is not KIND.LABEL", folder);
	err = uac3_parse(&kind, strsep(&label, "."), &code, why);
	if (err)
		return err;
	if (uac3_check_label(label))
		return uac3_refuse(why, "entities: \"%s\" %s", label, uac3_check_label(label));
	twin = uac3_options_find_entity(opts, label);
	if (twin >= 0)
		return uac3_refuse(why, "entities: %s has the same label as %s", folder,
				   opts->entities[twin]->folder);

	attrs->kind = code;
	strscpy(attrs->label, label, sizeof(attrs->label));
	strscpy(attrs->folder, folder, sizeof(attrs->folder));
	return 0;
}

/* Adds the entity of a folder KIND.LABEL, which lives until uac3_options_remove_entity(). */
int uac3_options_add_entity(struct uac3_options *opts, const char *folder,
			    struct uac3_entity_attrs **result, struct uac3_reason *why)
{
	struct uac3_entity_attrs *attrs;
	unsigned int index;
	int err;

	if (opts->nr_entities == UAC3_MAX_ENTITIES)
		return uac3_refuse(why, "entities: %.48s is one more than the limit of %u", folder,
				   UAC3_MAX_ENTITIES);
	attrs = kzalloc(sizeof(*attrs), GFP_KERNEL);
	if (!attrs)
		return -ENOMEM;
	err = parse_folder(opts, folder, attrs, why);
	if (err) {
		kfree(attrs);
		return err;
	}

	index = locate(opts, attrs->label);
	memmove(&opts->entities[index + 1], &opts->entities[index],
		(opts->nr_entities++ - index) * sizeof(attrs));
	opts->entities[index] = attrs;
	*result = attrs;
	return 0;
}
EXPORT_SYMBOL_IF_KUNIT(uac3_options_add_entity);

void uac3_options_remove_entity(struct uac3_options *opts, struct uac3_entity_attrs *attrs)
{
	unsigned int index = locate(opts, attrs->label);

	memmove(&opts->entities[index], &opts->entities[index + 1],
		(--opts->nr_entities - index) * sizeof(attrs));
	kfree(attrs);
}
EXPORT_SYMBOL_IF_KUNIT(uac3_options_remove_entity);

/* The attributes of all kinds together. Returns NULL past the last. */
const char *uac3_entity_attr_name(unsigned int index)
{
	return index < ARRAY_SIZE(attributes) ? attributes[index].syntax.name : NULL;
}
EXPORT_SYMBOL_IF_KUNIT(uac3_entity_attr_name);

static const struct uac3_syntax *find_attribute(enum uac3_entity_kind kind, const char *name)
{
	const struct entity_attribute *attribute;

	uac3_for_each(attribute, attributes, ARRAY_SIZE(attributes))
		if (attribute->kinds & BIT(kind) && !strcmp(attribute->syntax.name, name))
			return &attribute->syntax;
	return NULL;
}

bool uac3_entity_has_attr(enum uac3_entity_kind kind, const char *name)
{
	return find_attribute(kind, name);
}
EXPORT_SYMBOL_IF_KUNIT(uac3_entity_has_attr);

/* The words of "controls" depend on the kind, so they come from the control table. */
struct kind_syntax {
	struct uac3_syntax syntax;
	const char *words[UAC3_MAX_ITEMS + 1];
};

static bool get_syntax(enum uac3_entity_kind kind, const char *name, struct kind_syntax *found)
{
	const struct uac3_syntax *syntax = find_attribute(kind, name);
	unsigned int i;

	if (!syntax)
		return false;
	*found = (struct kind_syntax){ .syntax = *syntax };
	if (syntax->keys != control_keys)
		return true;

	for (i = 0; i < UAC3_MAX_ITEMS && uac3_listable_control(kind, i); i++)
		found->words[i] = uac3_listable_control(kind, i)->name;
	found->syntax.words = found->words;
	return true;
}

static int check_keys(const struct uac3_control_type *type, const struct uac3_item *item,
		      struct uac3_reason *why)
{
	u32 invalid = item->given & ~uac3_control_keys(type);

	if (invalid)
		return uac3_refuse(why, "%s does not apply to this control",
				   control_keys[__ffs(invalid)].name);
	return uac3_control_keys_check(type, item, why);
}

static int check_controls(const struct uac3_entity_attrs *attrs, struct uac3_reason *why)
{
	const struct uac3_item *item;
	u32 seen = 0;

	uac3_for_each(item, attrs->controls.items, attrs->controls.count) {
		const struct uac3_control_type *type;

		type = uac3_listable_control(attrs->kind, item->word);
		if (seen & BIT(item->word))
			return uac3_refuse(why, "controls: %s is listed twice", type->name);
		seen |= BIT(item->word);
		if (check_keys(type, item, why)) {
			uac3_refuse_within(why, type->name);
			return uac3_refuse_within(why, "controls");
		}
	}
	return 0;
}

static bool column_within(const struct uac3_tuples *tuples, unsigned int column, s32 min, s32 max)
{
	unsigned int i;

	for (i = 0; i < tuples->count; i++)
		if (tuples->values[i][column] < min || tuples->values[i][column] > max)
			return false;
	return true;
}

static int check_tuples(const struct uac3_entity_details *details, struct uac3_reason *why)
{
	const struct uac3_tuples *response = &details->response;
	const s32 *band = details->bandwidth.values[0];
	unsigned int i;

	if (details->bandwidth.count && (band[0] < 0 || band[0] >= band[1]))
		return uac3_refuse(why, "bandwidth: %d to %d Hz is not a range", band[0], band[1]);
	for (i = 0; i < response->count; i++)
		if (response->values[i][0] <= (i ? response->values[i - 1][0] : 0))
			return uac3_refuse(why,
					   "response: the frequencies must rise from above 0, and %d does not",
					   response->values[i][0]);
	if (!column_within(response, 1, S16_MIN, S16_MAX) ||
	    !column_within(response, 2, S16_MIN, S16_MAX))
		return uac3_refuse(why, "response: a level or a phase is outside %d to %d",
				   S16_MIN, S16_MAX);
	if (!column_within(&details->polar_positions, 0, 0, S32_MAX))
		return uac3_refuse(why, "polar_positions: a radius is below 0");
	if (!column_within(&details->recovery_us, 0, 0, U16_MAX * UAC3_RECOVERY_UNIT_US) ||
	    !column_within(&details->recovery_us, 1, 0, U16_MAX * UAC3_RECOVERY_UNIT_US))
		return uac3_refuse(why, "recovery_us: a time is outside 0 to %d",
				   U16_MAX * UAC3_RECOVERY_UNIT_US);
	return 0;
}

/* A refused value changes nothing. */
int uac3_entity_attr_store(struct uac3_entity_attrs *attrs, const char *name, const char *text,
			   struct uac3_reason *why)
{
	struct kind_syntax found;
	struct uac3_entity_attrs *trial;
	int err;

	if (!get_syntax(attrs->kind, name, &found))
		return uac3_refuse_in(attrs->folder, why, "%.32s: no such attribute", name);
	trial = kmemdup(attrs, sizeof(*attrs), GFP_KERNEL);
	if (!trial)
		return -ENOMEM;

	err = uac3_parse(&found.syntax, text, trial, why) ?: check_controls(trial, why) ?:
	      check_tuples(&trial->details, why);
	if (!err)
		*attrs = *trial;
	kfree(trial);
	return err == -EINVAL ? uac3_refuse_within(why, attrs->folder) : err;
}
EXPORT_SYMBOL_IF_KUNIT(uac3_entity_attr_store);

int uac3_entity_attr_show(const struct uac3_entity_attrs *attrs, const char *name, char *buf,
			  size_t size)
{
	struct kind_syntax found;

	if (!get_syntax(attrs->kind, name, &found))
		return -EINVAL;
	return uac3_print(&found.syntax, attrs, buf, size);
}
EXPORT_SYMBOL_IF_KUNIT(uac3_entity_attr_show);
