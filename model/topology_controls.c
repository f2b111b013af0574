// SPDX-License-Identifier: GPL-2.0-or-later
/* The controls that an entity of a custom graph declares: their ranges, values and names. */

#include <linux/kernel.h>
#include <linux/slab.h>
#include <linux/sort.h>
#include <linux/string.h>

#include "topology.h"

/* Bit n is the third-octave band 14 + n, so these are the octaves from 31.5 Hz to 16 kHz. */
#define OCTAVE_BANDS		0x12492492
#define DEFAULT_MEMORY		64
/* The most values that an ALSA control can have. */
#define MAX_ALSA_VALUES		128

#define RANGE_KEYS	(BIT(UAC3_KEY_MIN) | BIT(UAC3_KEY_MAX) | BIT(UAC3_KEY_RES))

static const struct uac3_item no_keys;

u32 uac3_control_keys(const struct uac3_control_type *type)
{
	u32 keys = BIT(UAC3_KEY_START);

	if (type->flags & UAC3_HAS_RANGE && type->value_type != UAC3_VALUE_HERTZ)
		keys |= RANGE_KEYS;
	if (type->flags & UAC3_MAY_BE_PER_CHANNEL)
		keys |= BIT(UAC3_KEY_PER_CHANNEL);
	if (type->flags & UAC3_MAY_BE_READ_ONLY)
		keys |= BIT(UAC3_KEY_READ_ONLY);

	switch (type->value_type) {
	case UAC3_VALUE_WORD:
		return keys & ~BIT(UAC3_KEY_RES);
	case UAC3_VALUE_BANDS:
		return keys | BIT(UAC3_KEY_BANDS);
	case UAC3_VALUE_BYTES:
		return (keys | BIT(UAC3_KEY_SIZE)) & ~BIT(UAC3_KEY_START);
	case UAC3_VALUE_CROSSPOINT:
		return keys & ~BIT(UAC3_KEY_START);
	default:
		return keys;
	}
}

/* Applies the keys of @item to @range, which holds the defaults. */
static int apply_range(const struct uac3_control_type *type, const struct uac3_item *item,
		       struct uac3_range *range, struct uac3_reason *why)
{
	range->min = uac3_item_value(item, UAC3_KEY_MIN, range->min);
	range->max = uac3_item_value(item, UAC3_KEY_MAX, range->max);
	range->res = uac3_item_value(item, UAC3_KEY_RES, range->res);

	if (range->min < type->lowest || range->max > type->highest)
		return uac3_refuse(why, "the range from %d to %d is not within %d to %d",
				   range->min, range->max, type->lowest, type->highest);
	if (range->min >= range->max && item->given & RANGE_KEYS)
		return uac3_refuse(why, "min %d is not below max %d", range->min, range->max);
	if (range->res > type->highest || (range->max - range->min) % range->res)
		return uac3_refuse(why,
				   "res %d is above %d or does not divide the range from %d to %d",
				   range->res, type->highest, range->min, range->max);

	range->start = uac3_item_value(item, UAC3_KEY_START, uac3_range_round(range, range->start));
	if (range->start != uac3_range_round(range, range->start))
		return uac3_refuse(why, "start %d is not one of the steps of %d from %d to %d",
				   range->start, range->res, range->min, range->max);
	return 0;
}

/* What can be judged without the rest of the graph. */
int uac3_control_keys_check(const struct uac3_control_type *type, const struct uac3_item *item,
			    struct uac3_reason *why)
{
	struct uac3_range range = type->range;

	/* Other attributes bound these. */
	if (type->value_type == UAC3_VALUE_PIN || type->value_type == UAC3_VALUE_MODE ||
	    type->value_type == UAC3_VALUE_HERTZ)
		range.max = type->highest;
	return apply_range(type, item, &range, why);
}

static unsigned int count_detecting(const struct uac3_entity_attrs *attrs)
{
	const struct uac3_item *connector;
	unsigned int count = 0;

	uac3_for_each(connector, attrs->connectors.items, attrs->connectors.count)
		count += uac3_item_value(connector, UAC3_KEY_DETECT, false);
	return count;
}

static int set_rates(struct uac3_control *control, const struct uac3_item *item,
		     struct uac3_reason *why)
{
	const struct uac3_entity_attrs *attrs = control->entity->attrs;
	struct uac3_range *range = &control->range;
	s32 first = attrs->rates.count ? attrs->rates.values[0] : UAC3_BASE_RATE;
	unsigned int i;

	*range = (struct uac3_range){ .min = first, .max = first, .res = 1 };
	range->start = uac3_item_value(item, UAC3_KEY_START, first);
	for (i = 0; i < attrs->rates.count; i++) {
		range->min = min_t(s32, range->min, attrs->rates.values[i]);
		range->max = max_t(s32, range->max, attrs->rates.values[i]);
	}
	/* CTS 3.2.54 */
	if (attrs->clock_type == UAC3_OPT_CLOCK_EXTERNAL)
		control->host_writes = 0;
	if (range->start != first && !uac3_list_has(&attrs->rates, range->start))
		return uac3_refuse(why, "start %d is not among the rates", range->start);
	return 0;
}

/* Settles how many values the control has, and what other attributes make of its range. */
static void set_shape(const struct uac3_model *model, struct uac3_control *control,
		      const struct uac3_item *item)
{
	const struct uac3_entity *entity = control->entity;

	switch (control->type->value_type) {
	case UAC3_VALUE_PIN:
		control->range.max = entity->nr_sources;
		break;
	case UAC3_VALUE_MODE:
		control->range.max = entity->attrs->chmask.count;
		break;
	case UAC3_VALUE_BANDS:
		control->bands = uac3_item_value(item, UAC3_KEY_BANDS, OCTAVE_BANDS);
		control->nr_values = hweight32(control->bands);
		break;
	case UAC3_VALUE_CROSSPOINT:
		control->nr_values = uac3_input_channels(NULL, entity) * entity->layout.channels;
		control->host_writes = control->type->host_writes;
		break;
	case UAC3_VALUE_PLUG:
		control->nr_values = count_detecting(entity->attrs);
		break;
	case UAC3_VALUE_BYTES:
		control->nr_values = uac3_item_value(item, UAC3_KEY_SIZE, DEFAULT_MEMORY);
		break;
	default:
		break;
	}

	if (control->type == &uac3_control_types[UAC3_CTL_VOLUME] && entity->attrs->stream)
		control->range = uac3_stream_volume_range(model, entity->dir);
	if (uac3_item_value(item, UAC3_KEY_PER_CHANNEL, false)) {
		control->nr_values = entity->layout.channels;
		control->per_channel = control->protocols;
		/* The processing units of Audio 1.0 know no channels. */
		if (uac3_is(entity, UAC3_ANY_EFFECT))
			control->per_channel &= ~UAC3_MASK_UAC1;
	}
	if (uac3_item_value(item, UAC3_KEY_READ_ONLY, false))
		control->host_writes = 0;
}

static int declare(struct uac3_model *model, const struct uac3_entity *entity,
		   const struct uac3_control_type *type, const struct uac3_item *item,
		   struct uac3_reason *why)
{
	struct uac3_control *control = uac3_add_control(model, type, entity->protocols);
	char title[UAC3_LABEL_SIZE];

	set_shape(model, control, item);
	uac3_entity_title(entity, title);
	scnprintf(control->nr_values > 1 ? control->list_name : control->name,
		  UAC3_CONTROL_NAME_SIZE, "%s %s", title, type->title);

	if (control->nr_values > MAX_ALSA_VALUES && type->value_type != UAC3_VALUE_BYTES)
		return uac3_refuse(why, "%u values are more than the limit of %u",
				   control->nr_values, MAX_ALSA_VALUES);
	if (type->value_type == UAC3_VALUE_MUTE && control->per_channel && entity->attrs->stream)
		return uac3_refuse(why, "that of a stream's own unit cannot be per_channel");
	if (type->value_type == UAC3_VALUE_HERTZ)
		return set_rates(control, item, why);
	return apply_range(type, item, &control->range, why);
}

/* Returns NULL unless the entity's attributes ask for the control in some way. */
static const struct uac3_item *find_declaration(const struct uac3_entity_attrs *attrs,
						const struct uac3_control_type *type)
{
	const struct uac3_item *item;

	uac3_for_each(item, attrs->controls.items, attrs->controls.count)
		if (uac3_listable_control(attrs->kind, item->word) == type)
			return item;
	if (type->flags & UAC3_INHERENT ||
	    (type->value_type == UAC3_VALUE_PLUG && count_detecting(attrs)) ||
	    (type->value_type == UAC3_VALUE_HERTZ && attrs->rates.count > 1))
		return &no_keys;
	return NULL;
}

/* @entity is the newest. */
int uac3_declare_controls(struct uac3_model *model, struct uac3_entity *entity,
			  struct uac3_reason *why)
{
	const struct uac3_control_type *type;

	uac3_for_each(type, uac3_control_types, uac3_nr_control_types) {
		const struct uac3_item *item;

		if (!uac3_is(entity, type->kinds))
			continue;
		item = find_declaration(entity->attrs, type);
		if (item && declare(model, entity, type, item, why)) {
			uac3_refuse_within(why, type->name);
			uac3_refuse_within(why, "controls");
			return uac3_refuse_within(why, entity->attrs->folder);
		}
		if (!item && type->value_type == UAC3_VALUE_HERTZ)
			set_rates(uac3_add_control(model, type, 0), &no_keys, why);
	}
	if (entity->attrs->stream)
		uac3_adopt_feature(model, entity);
	return 0;
}

struct named {
	const char *name;
	const struct uac3_entity *entity;
};

static int compare_names(const void *a, const void *b)
{
	const struct named *first = a, *second = b;

	/* Of two alike, the custom entity goes last. */
	return strcmp(first->name, second->name) ?: first->entity - second->entity;
}

/* Labels are unique, but a label and a title together can spell another control's name. */
int uac3_check_control_names(const struct uac3_model *model, struct uac3_reason *why)
{
	struct named *list = kvcalloc(2 * model->nr_controls, sizeof(*list), GFP_KERNEL);
	const struct uac3_control *control;
	unsigned int i, count = 0;
	int err = 0;

	if (!list)
		return -ENOMEM;

	uac3_for_each_control(control, model) {
		if (control->name[0])
			list[count++] = (struct named){ control->name, control->entity };
		if (control->list_name[0])
			list[count++] = (struct named){ control->list_name, control->entity };
	}
	sort(list, count, sizeof(*list), compare_names, NULL);
	for (i = 1; !err && i < count; i++)
		if (!strcmp(list[i - 1].name, list[i].name))
			err = uac3_refuse_in(list[i].entity->attrs->folder, why,
						 "controls: another control is named \"%s\" too; change the label",
						 list[i].name);
	kvfree(list);
	return err;
}
