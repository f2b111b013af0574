// SPDX-License-Identifier: GPL-2.0-or-later
/* Questions about the graph once it is built. */

#include <linux/ctype.h>
#include <linux/kernel.h>
#include <linux/string.h>

#include "../compat.h"
#include "badd.h"

const char *const uac3_kind_names[] = {
	[UAC3_KIND_INPUT] = "input",
	[UAC3_KIND_OUTPUT] = "output",
	[UAC3_KIND_MIXER] = "mixer",
	[UAC3_KIND_SELECTOR] = "selector",
	[UAC3_KIND_FEATURE] = "feature",
	[UAC3_KIND_CONVERTER] = "converter",
	[UAC3_KIND_EQUALIZER] = "equalizer",
	[UAC3_KIND_REVERB] = "reverb",
	[UAC3_KIND_MODULATION] = "modulation",
	[UAC3_KIND_COMPRESSOR] = "compressor",
	[UAC3_KIND_UP_DOWN_MIX] = "up_down_mix",
	[UAC3_KIND_STEREO_EXTENDER] = "stereo_extender",
	[UAC3_KIND_MULTI_FUNCTION] = "multi_function",
	[UAC3_KIND_EXTENSION] = "extension",
	[UAC3_KIND_CLOCK] = "clock",
	[UAC3_KIND_CLOCK_SELECTOR] = "clock_selector",
	[UAC3_KIND_CLOCK_MULTIPLIER] = "clock_multiplier",
	[UAC3_KIND_POWER] = "power",
	NULL
};
EXPORT_SYMBOL_IF_KUNIT(uac3_kind_names);

/* How ALSA names an entity: "feature.line_in" becomes "Line In". */
void uac3_entity_title(const struct uac3_entity *entity, char title[UAC3_LABEL_SIZE])
{
	unsigned int i;

	strscpy(title, strchr(entity->folder, '.') + 1, UAC3_LABEL_SIZE);
	strreplace(title, '_', ' ');
	for (i = 0; title[i]; i++)
		if (!i || title[i - 1] == ' ')
			title[i] = toupper(title[i]);
}

/* Returns NULL if the entity lacks it. */
const struct uac3_control *uac3_entity_control(const struct uac3_entity *entity,
					       enum uac3_control_id id)
{
	const struct uac3_control *control;

	uac3_for_each_control(control, entity)
		if (control->type->id == id)
			return control;
	return NULL;
}

/* Returns NULL unless the view shows an entity with that number. */
const struct uac3_entity *uac3_find_entity(const struct uac3_view *view, u8 id)
{
	const struct uac3_entity *entity;

	uac3_for_each_entity(entity, view->model)
		if (entity->id == id && uac3_shows_entity(view, entity))
			return entity;
	return NULL;
}

/* What feeds an input pin, past any units that the view leaves out. */
const struct uac3_entity *uac3_source(const struct uac3_view *view,
				      const struct uac3_entity *entity, unsigned int pin)
{
	const struct uac3_entity *source = entity->sources[pin];

	while (!uac3_shows_entity(view, source))
		source = source->sources[0];
	return source;
}

struct uac3_cluster uac3_entity_cluster(const struct uac3_view *view,
					const struct uac3_entity *entity)
{
	return (struct uac3_cluster) {
		.layout = *uac3_entity_layout(view, entity),
		.widest = &entity->layout,
		.source = entity->cluster_source,
		.name = entity->channel_name,
	};
}

struct uac3_cluster uac3_alt_cluster(const struct uac3_view *view, enum uac3_dir dir,
				     const struct uac3_alt *alt)
{
	const struct uac3_stream_info *stream = &view->model->streams[dir];

	return (struct uac3_cluster) {
		.layout = alt->layout,
		.widest = &stream->widest,
		.source = stream->terminal->cluster_source,
	};
}

/* The string number of @channel, counted from 0. One without its own has the cluster's. */
u8 uac3_channel_name(const struct uac3_cluster *cluster, unsigned int channel)
{
	u8 first = cluster->source->channel_names;

	if (!first)
		return cluster->name;
	return first + uac3_layout_place(&cluster->layout, cluster->widest, channel);
}

/*
 * The string number for iChannelNames. A host reads one string from there on for
 * each channel without a position, so a single name will do only if there is none.
 */
u8 uac3_first_channel_name(const struct uac3_cluster *cluster)
{
	unsigned int last = cluster->layout.channels - 1;
	u8 first = cluster->source->channel_names;

	if (first && uac3_channel_name(cluster, last) == first + last)
		return first;
	return cluster->layout.mask ? cluster->name : 0;
}

/* @view may be NULL for the widest. */
struct uac3_mixer uac3_entity_mixer(const struct uac3_view *view, const struct uac3_entity *unit)
{
	struct uac3_mixer mixer = { .outputs = uac3_entity_layout(view, unit)->channels };
	unsigned int pin;

	for (pin = 0; pin < unit->nr_sources; pin++) {
		mixer.pins[pin] = uac3_entity_layout(view, unit->sources[pin])->channels;
		mixer.inputs += mixer.pins[pin];
	}
	return mixer;
}

/*
 * The level of a crosspoint that nobody has set. A pin with as many channels as
 * the output goes straight through, and any other is added to every output.
 */
s32 uac3_crosspoint_level(const struct uac3_mixer *mixer, unsigned int number)
{
	unsigned int pin, input = number / mixer->outputs;

	for (pin = 0; input >= mixer->pins[pin]; pin++)
		input -= mixer->pins[pin];
	if (mixer->pins[pin] == mixer->outputs && input != number % mixer->outputs)
		return UAC3_VOLUME_SILENCE;
	return 0;
}

/* Returns 0 for a control that the host addresses at an interface or an endpoint. */
u8 uac3_control_entity_id(const struct uac3_view *view, const struct uac3_control *control)
{
	if (view->protocol == UAC3_PROTO_BADD)
		return uac3_badd_id(view->model, control);
	return control->entity ? control->entity->id : 0;
}
EXPORT_SYMBOL_IF_KUNIT(uac3_control_entity_id);

/* The channels as the host numbers them, which may be fewer than the control has. */
const struct uac3_layout *uac3_control_layout(const struct uac3_view *view,
					      const struct uac3_control *control)
{
	if (view->protocol == UAC3_PROTO_BADD || !control->entity)
		return &view->as[control->dir].layout;
	return uac3_entity_layout(view, control->entity);
}

struct uac3_mixer uac3_control_mixer(const struct uac3_view *view,
				     const struct uac3_control *crosspoints)
{
	if (view->protocol == UAC3_PROTO_BADD)
		return uac3_badd_mixer(view);
	return uac3_entity_mixer(view, crosspoints->entity);
}
