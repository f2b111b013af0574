// SPDX-License-Identifier: GPL-2.0-or-later
/* From attributes to a model: the checks that span several of them. */

#include <linux/bitops.h>
#include <linux/kernel.h>
#include <linux/slab.h>
#include <linux/sort.h>
#include <linux/string.h>
#include <linux/time64.h>

#include "../compat.h"
#include "model.h"

/* A Linux host makes controls for no more channels than this. */
#define MAX_VOLUME_CHANNELS	16

const char *const uac3_protocol_names[] = {
	[UAC3_PROTO_UAC1] = "uac1",
	[UAC3_PROTO_UAC2] = "uac2",
	[UAC3_PROTO_BADD] = "badd",
	[UAC3_PROTO_UAC3] = "uac3",
	NULL
};
EXPORT_SYMBOL_IF_KUNIT(uac3_protocol_names);

static void add_layout(struct uac3_stream_info *info, u32 mask, unsigned int channels)
{
	struct uac3_layout layout = { .mask = mask, .channels = channels };

	info->layouts[info->nr_layouts++] = layout;
	if (channels > info->widest.channels)
		info->widest = layout;
}

static int compare_rates(const void *a, const void *b)
{
	return *(const u32 *)a - *(const u32 *)b;
}

void uac3_sort_rates(u32 *rates, unsigned int count)
{
	sort(rates, count, sizeof(*rates), compare_rates, NULL);
}

static void list_formats(struct uac3_stream_info *info, const struct uac3_stream_options *side)
{
	unsigned int i;

	for (i = 0; i < side->chmask.count; i++)
		add_layout(info, side->chmask.values[i], hweight32(side->chmask.values[i]));
	for (i = 0; i < side->channels.count; i++)
		add_layout(info, 0, side->channels.values[i]);

	info->nr_rates = side->srate.count;
	memcpy(info->rates, side->srate.values, sizeof(side->srate.values));
	if (!uac3_rate_bit(info, UAC3_BASE_RATE))
		info->rates[info->nr_rates++] = UAC3_BASE_RATE;
	uac3_sort_rates(info->rates, info->nr_rates);
	for (i = 0; i < side->srate.count; i++)
		info->listed_rates |= uac3_rate_bit(info, side->srate.values[i]);
}

static int check_volume(const struct uac3_model *model, enum uac3_dir dir, struct uac3_reason *why)
{
	const struct uac3_stream_options *side = &model->opts.streams[dir];
	unsigned int channels = model->streams[dir].widest.channels;
	int span = side->volume_max - side->volume_min;
	char prefix = uac3_dir_prefix(dir);

	if (span <= 0)
		return uac3_refuse(why, "%c_volume_min: %d is not below %c_volume_max, %d",
				   prefix, side->volume_min, prefix, side->volume_max);
	if (span % side->volume_res)
		return uac3_refuse(why,
				   "%c_volume_res: %d does not divide the range from %d to %d",
				   prefix, side->volume_res, side->volume_min, side->volume_max);
	if (side->volume_min == UAC3_VOLUME_SILENCE && span == side->volume_res)
		return uac3_refuse(why, "%c_volume_min: %d means silence, which leaves only %d",
				   prefix, side->volume_min, side->volume_max);
	if (side->volume_start < side->volume_min || side->volume_start > side->volume_max)
		return uac3_refuse(why, "%c_volume_start: %d is outside the range from %d to %d",
				   prefix, side->volume_start, side->volume_min, side->volume_max);
	if (model->opts.soft_volume && side->volume_max > UAC3_MAX_SOFT_VOLUME)
		return uac3_refuse(why, "%c_volume_max: %d is above %d, the limit of soft_volume",
				   prefix, side->volume_max, UAC3_MAX_SOFT_VOLUME);
	if (side->volume_per_channel && channels > MAX_VOLUME_CHANNELS)
		return uac3_refuse(why,
				   "%c_volume_per_channel: %u channels are more than the limit of %u",
				   prefix, channels, MAX_VOLUME_CHANNELS);
	return 0;
}

static int check_direction(const struct uac3_model *model, enum uac3_dir dir,
			   struct uac3_reason *why)
{
	unsigned int layouts = model->streams[dir].nr_layouts;
	unsigned int sizes = model->opts.streams[dir].ssize.count;
	char prefix = uac3_dir_prefix(dir);

	if (layouts * sizes > UAC3_MAX_ALTS)
		return uac3_refuse(why,
				   "%c_chmask, %c_channels and %c_ssize: %u layouts in %u sizes are more than %u alternate settings",
				   prefix, prefix, prefix, layouts, sizes, UAC3_MAX_ALTS);
	return layouts ? check_volume(model, dir, why) : 0;
}

static int check_profile(const struct uac3_model *model, struct uac3_reason *why)
{
	const struct uac3_profile *profile = &uac3_profiles[model->opts.profile];
	const char *name = uac3_profile_names[model->opts.profile];
	enum uac3_dir dir;

	uac3_for_each_dir(dir) {
		unsigned int channels = model->streams[dir].widest.channels;

		if (channels < profile->min_channels[dir])
			return uac3_refuse(why,
					   "%c_chmask: %u channels were asked for, but badd with profile %s needs at least %u",
					   uac3_dir_prefix(dir), channels, name,
					   profile->min_channels[dir]);
	}
	if (profile->jacks && !model->opts.interrupt_present)
		return uac3_refuse(why, "interrupt_present: badd with profile %s needs it to be 1",
				   name);
	return 0;
}

/* More hosts take Audio 1.0, but it is no gain if it drops a format or Apple would refuse it. */
static int pick_legacy(struct uac3_model *model, enum uac3_protocol *protocol)
{
	enum uac3_speed speed = model->controller.top_speed;
	const struct uac3_view *view = &model->views[UAC3_PROTO_UAC1][speed];
	int err = uac3_view_build(model, UAC3_PROTO_UAC1, speed);
	enum uac3_dir dir;

	if (err)
		return err;

	*protocol = uac3_view_is_complete(view) ? UAC3_PROTO_UAC1 : UAC3_PROTO_UAC2;
	uac3_for_each_dir(dir)
		if (view->as[dir].nr_alts && view->as[dir].alts[0].per_second != 1000)
			*protocol = UAC3_PROTO_UAC2;
	return 0;
}

static int pick_protocols(struct uac3_model *model, unsigned int nr_configs, struct uac3_reason *why)
{
	const struct uac3_list *list = &model->opts.protocols;
	unsigned int i;
	int err = 0;

	if (list->count && list->count != nr_configs)
		return uac3_refuse(why,
				   "protocols: the list has %u entries, but %u configurations link the function",
				   list->count, nr_configs);
	if (!list->count && nr_configs > 3)
		return uac3_refuse(why,
				   "protocols: auto serves at most 3 configurations, but %u link the function",
				   nr_configs);

	for (i = 0; i < nr_configs && !err; i++) {
		if (list->count)
			model->configs[i] = list->values[i];
		else if (nr_configs > 1 && i == 0)
			err = pick_legacy(model, &model->configs[i]);
		/* Last, because Linux takes the first Audio 3.0 configuration. */
		else if (nr_configs > 1 && i == nr_configs - 1)
			model->configs[i] = UAC3_PROTO_BADD;
		else
			model->configs[i] = UAC3_PROTO_UAC3;
		model->protocols |= BIT(model->configs[i]);
	}
	return err;
}

/* The user may remove an entity's folder at any time. */
static int copy_options(struct uac3_model *model, const struct uac3_options *opts)
{
	struct uac3_options *copy = &model->opts;

	*copy = *opts;
	for (copy->nr_entities = 0; copy->nr_entities < opts->nr_entities; copy->nr_entities++) {
		struct uac3_entity_attrs **attrs = &copy->entities[copy->nr_entities];

		*attrs = kmemdup(*attrs, sizeof(**attrs), GFP_KERNEL);
		if (!*attrs)
			return -ENOMEM;
	}
	return 0;
}

static int build_views(struct uac3_model *model, unsigned int nr_configs, struct uac3_reason *why)
{
	unsigned int link, speed;
	enum uac3_dir dir;
	int err;

	uac3_for_each_dir(dir) {
		list_formats(&model->streams[dir], &model->opts.streams[dir]);
		err = check_direction(model, dir, why);
		if (err)
			return err;
	}
	if (!model->streams[UAC3_OUT].nr_layouts && !model->streams[UAC3_IN].nr_layouts)
		return uac3_refuse(why,
				   "c_chmask and p_chmask: both are 0, which leaves no stream");

	err = pick_protocols(model, nr_configs, why);
	if (!err && model->protocols & UAC3_MASK_BADD)
		err = check_profile(model, why);
	for (link = 0; link < nr_configs; link++)
		for (speed = 0; speed <= model->controller.top_speed && !err; speed++)
			err = uac3_view_build(model, model->configs[link], speed);
	if (err)
		return err;

	uac3_for_each_dir(dir)
		if (model->streams[dir].nr_layouts && uac3_formats_check(model, dir, why))
			return -EINVAL;
	return 0;
}

/**
 * uac3_model_build() - check the attributes together and build their model
 * @model: filled in; it points into itself and must not move afterwards
 * @opts: the attributes
 * @nr_configs: how many configurations link the instance
 * @controller: what the device controller can do
 * @why: gets the reason for a refusal
 *
 * uac3_model_free() is due whatever the result. Until then a refused model keeps
 * the views that were built, which show what would fit.
 *
 * Return: 0, -EINVAL or -ENOMEM.
 */
int uac3_model_build(struct uac3_model *model, const struct uac3_options *opts,
		     unsigned int nr_configs, const struct uac3_controller *controller,
		     struct uac3_reason *why)
{
	memset(model, 0, sizeof(*model));
	model->controller = *controller;
	model->nr_configs = nr_configs;
	return copy_options(model, opts) ?: build_views(model, nr_configs, why) ?:
	       uac3_graph_build(model, why);
}
EXPORT_SYMBOL_IF_KUNIT(uac3_model_build);

/* Does nothing the second time, or to a model that is all zeros. */
void uac3_model_free(struct uac3_model *model)
{
	unsigned int protocol, speed;

	for (protocol = 0; protocol < UAC3_PROTOCOLS; protocol++)
		for (speed = 0; speed < UAC3_SPEEDS; speed++)
			uac3_view_free(&model->views[protocol][speed]);
	while (model->opts.nr_entities)
		kfree(model->opts.entities[--model->opts.nr_entities]);
	kvfree(model->entities);
	kvfree(model->controls);
	model->entities = NULL;
	model->controls = NULL;
}
EXPORT_SYMBOL_IF_KUNIT(uac3_model_free);

/* How many requests a stream keeps on the controller. */
unsigned int uac3_queue_depth(const struct uac3_model *model, const struct uac3_alt *alt)
{
	unsigned int interval_us = USEC_PER_SEC / alt->per_second;
	unsigned int depth = model->opts.req_number;

	if (!depth)
		depth = clamp_t(unsigned int, DIV_ROUND_UP(model->opts.queue_us, interval_us), 2,
				UAC3_MAX_REQUESTS);
	return min_t(unsigned int, depth, model->controller.quirks.max_requests ?: depth);
}
EXPORT_SYMBOL_IF_KUNIT(uac3_queue_depth);
