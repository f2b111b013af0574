// SPDX-License-Identifier: GPL-2.0-or-later
/* The graph of entities: the storage for it, and questions about it. */

#include <linux/ctype.h>
#include <linux/kernel.h>
#include <linux/slab.h>
#include <linux/string.h>

#include "../compat.h"
#include "topology.h"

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

/* Returns the string's number, or 0 for none. The caller has made sure that there is room. */
u8 uac3_add_string(struct uac3_model *model, const char *text)
{
	if (!*text)
		return 0;
	model->strings[model->nr_strings++] = text;
	return model->nr_strings;
}

/* Gives the newest entity a control, which shows in those of @protocols that have it. */
struct uac3_control *uac3_add_control(struct uac3_model *model,
				      const struct uac3_control_type *type, u8 protocols)
{
	struct uac3_entity *entity = &model->entities[model->nr_entities - 1];
	struct uac3_control *control;
	enum uac3_protocol protocol;

	for (protocol = 0; protocol < UAC3_PROTOCOLS; protocol++)
		if (!type->selector[protocol])
			protocols &= ~BIT(protocol);

	uac3_for_each_control(control, entity) {
		if (control->type == type) {
			control->protocols |= protocols;
			return control;
		}
	}

	entity->nr_controls++;
	model->nr_controls++;
	*control = (struct uac3_control) {
		.type = type,
		.entity = entity,
		.range = type->range,
		.nr_values = 1,
		.protocols = protocols,
		/* Crosspoints are fixed until they are declared. */
		.host_writes = type->value_type == UAC3_VALUE_CROSSPOINT ? 0 : type->host_writes,
	};
	return control;
}

struct uac3_entity *uac3_add_entity(struct uac3_model *model, enum uac3_entity_kind kind,
				    const struct uac3_entity_attrs *attrs, u8 protocols)
{
	struct uac3_entity *entity = &model->entities[model->nr_entities++];
	const struct uac3_control_type *type;

	*entity = (struct uac3_entity) {
		.kind = kind,
		.attrs = attrs,
		.dir = UAC3_DIRS,
		.protocols = protocols,
		.cluster_source = entity,
		.controls = &model->controls[model->nr_controls],
	};
	uac3_for_each(type, uac3_control_types, uac3_nr_control_types)
		if (type->flags & UAC3_ALWAYS && type->kinds & BIT(kind))
			uac3_add_control(model, type, protocols);
	return entity;
}

static int allocate(struct uac3_model *model)
{
	unsigned int i, controls = UAC3_BASIC_CONTROLS;
	const struct uac3_control_type *type;

	for (i = 0; i < model->opts.nr_entities; i++)
		uac3_for_each(type, uac3_control_types, uac3_nr_control_types)
			controls += !!(type->kinds & BIT(model->opts.entities[i]->kind));

	model->entities = kvcalloc(UAC3_BASIC_ENTITIES + model->opts.nr_entities,
				   sizeof(*model->entities), GFP_KERNEL);
	model->controls = kvcalloc(controls, sizeof(*model->controls), GFP_KERNEL);
	return model->entities && model->controls ? 0 : -ENOMEM;
}

/* A custom clock that drives a stream has no rate of its own, but shows the stream's. */
static void place_values(struct uac3_model *model)
{
	struct uac3_control *control;

	uac3_for_each_control(control, model) {
		const struct uac3_entity *entity = control->entity;

		if (control->type->value_type == UAC3_VALUE_HERTZ && entity->streams && !entity->basic) {
			const struct uac3_control *own =
				uac3_dir_control(model, entity->dir, UAC3_CTL_FREQUENCY);

			control->range = own->range;
			control->first_value = own->first_value;
		} else {
			control->first_value = model->nr_values;
			model->nr_values += control->nr_values;
		}
	}
}

/* Needs the views. On failure too, uac3_model_free() releases what this allocated. */
int uac3_graph_build(struct uac3_model *model, struct uac3_reason *why)
{
	int err = allocate(model);

	if (err)
		return err;

	model->function_name = uac3_add_string(model, model->opts.function_name);
	model->control_name = uac3_add_string(model, model->opts.if_ctrl_name) ?:
			      model->function_name;
	uac3_basic_build(model);
	if (model->opts.nr_entities)
		err = uac3_custom_build(model, why);
	if (!err)
		place_values(model);
	return err;
}

/* Returns NULL unless the view shows an entity with that number. */
const struct uac3_entity *uac3_find_entity(const struct uac3_view *view, u8 id)
{
	const struct uac3_entity *entity;

	uac3_for_each_entity(entity, view->model)
		if (id && uac3_shows_entity(view, entity) && uac3_entity_id(view, entity) == id)
			return entity;
	return NULL;
}
EXPORT_SYMBOL_IF_KUNIT(uac3_find_entity);

/* What feeds an input pin, past any units that the view leaves out. */
const struct uac3_entity *uac3_source(const struct uac3_view *view,
				      const struct uac3_entity *entity, unsigned int pin)
{
	const struct uac3_entity *source = entity->sources[pin];

	while (!uac3_shows_entity(view, source))
		source = source->sources[0];
	return source;
}

/* @view may be NULL for a custom entity, whose clusters are the same in every view. */
static unsigned int channels_of(const struct uac3_view *view, const struct uac3_entity *entity)
{
	return view ? uac3_entity_layout(view, entity)->channels : entity->layout.channels;
}

unsigned int uac3_input_channels(const struct uac3_view *view, const struct uac3_entity *entity)
{
	unsigned int pin, channels = 0;

	for (pin = 0; pin < entity->nr_sources; pin++)
		channels += channels_of(view, entity->sources[pin]);
	return channels;
}

/*
 * The level of a crosspoint that nobody has set. A pin with as many channels as
 * the output goes straight through, and any other is added to every output.
 */
s32 uac3_crosspoint_level(const struct uac3_view *view, const struct uac3_entity *mixer,
			  unsigned int number)
{
	unsigned int pin, outputs = channels_of(view, mixer), input = number / outputs;

	for (pin = 0; input >= channels_of(view, mixer->sources[pin]); pin++)
		input -= channels_of(view, mixer->sources[pin]);
	if (channels_of(view, mixer->sources[pin]) == outputs && input != number % outputs)
		return UAC3_VOLUME_SILENCE;
	return 0;
}

/* How ALSA names a custom entity: "line_in" becomes "Line In". */
void uac3_entity_title(const struct uac3_entity *entity, char title[UAC3_LABEL_SIZE])
{
	unsigned int i;

	strscpy(title, entity->attrs->label, UAC3_LABEL_SIZE);
	strreplace(title, '_', ' ');
	for (i = 0; title[i]; i++)
		if (!i || title[i - 1] == ' ')
			title[i] = toupper(title[i]);
}
