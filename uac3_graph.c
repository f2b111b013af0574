// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The graph that the flat attributes stand for. It has BADD's shape and
 * numbers, so that one graph serves every protocol:
 *
 *	USB -> input 1 -> [mixer 8] -> feature 2 -> output 3
 *	                      ^
 *	                 [feature 7]      the sidetone, in headsets
 *	                      ^
 *	                   input 4 -> feature 5 -> output 6 -> USB
 *
 * Each direction also has a clock (9 and 12) and a power domain (10 and 11).
 */

#include <linux/kernel.h>
#include <linux/usb/audio.h>
#include <linux/usb/audio-v3.h>

#include "compat.h"
#include "u_uac3.h"

#define SECOND_CLOCK_ID		12
/* Four bytes a channel must fit a descriptor of 255. */
#define MAX_FEATURE_CHANNELS	61
/* A crosspoint's number is one byte. */
#define MAX_CROSSPOINTS		256

static const struct path {
	u8 input, feature, output, power;
	const char *mute, *volume, *channel_volume, *jack, *power_state;
} paths[UAC3_DIRS] = {
	[UAC3_OUT] = {
		UAC3_BADD_IT_ID1, UAC3_BADD_FU_ID2, UAC3_BADD_OT_ID3, UAC3_BADD_PD_ID10,
		"PCM Capture Switch", "PCM Capture Volume", "Channel Capture Volume",
		"Output Jack Switch", "Capture Power State",
	},
	[UAC3_IN] = {
		UAC3_BADD_IT_ID4, UAC3_BADD_FU_ID5, UAC3_BADD_OT_ID6, UAC3_BADD_PD_ID11,
		"PCM Playback Switch", "PCM Playback Volume", "Channel Playback Volume",
		"Input Jack Switch", "Playback Power State",
	},
};

static const struct uac3_profile *profile_of(const struct uac3_model *model)
{
	return &uac3_profiles[model->opts.profile];
}

/* The linked protocols that have the direction. */
static u8 dir_protocols(const struct uac3_model *model, enum uac3_dir dir)
{
	if (!model->dirs[dir].nr_layouts)
		return 0;
	if (!profile_of(model)->max_channels[dir])
		return model->protocols & ~UAC3_IN_BADD;
	return model->protocols;
}

static u8 add_string(struct uac3_model *model, const char *text)
{
	if (!*text)
		return 0;
	model->strings[model->nr_strings++] = text;
	return model->nr_strings;
}

static struct uac3_control *add_control(struct uac3_model *model, const struct uac3_entity *entity,
					enum uac3_control_id id, u8 protocols)
{
	struct uac3_control *control = &model->controls[model->nr_controls++];
	const struct uac3_control_type *type = &uac3_control_types[id];
	enum uac3_protocol protocol;

	for (protocol = 0; protocol < UAC3_PROTOCOLS; protocol++)
		if (!type->selector[protocol])
			protocols &= ~BIT(protocol);

	*control = (struct uac3_control) {
		.type = type,
		.entity = entity,
		.max = type->max,
		.res = 1,
		.start = type->start,
		.nr_values = 1,
		.protocols = protocols,
	};
	return control;
}

static struct uac3_entity *add_entity(struct uac3_model *model, enum uac3_entity_kind kind,
				      enum uac3_dir dir, u8 id, u8 protocols)
{
	struct uac3_entity *entity = &model->entities[model->nr_entities++];
	enum uac3_control_id row;

	*entity = (struct uac3_entity) {
		.kind = kind,
		.dir = dir,
		.id = id,
		.protocols = protocols & dir_protocols(model, dir),
	};
	for (row = 0; row < UAC3_CONTROL_IDS; row++)
		if (uac3_control_types[row].flags & UAC3_ALWAYS &&
		    uac3_control_types[row].kinds & BIT(kind))
			add_control(model, entity, row, entity->protocols);
	return entity;
}

static void connect(struct uac3_entity *entity, u8 source)
{
	entity->sources[entity->nr_sources++] = source;
}

/* BADD knows one clock. The first direction that it has gets that number. */
static u8 clock_id(const struct uac3_model *model, enum uac3_dir dir)
{
	bool out_first = model->dirs[UAC3_OUT].nr_layouts &&
			 profile_of(model)->max_channels[UAC3_OUT];

	return (dir == UAC3_OUT) == out_first ? UAC3_BADD_CS_ID9 : SECOND_CLOCK_ID;
}

static void add_clock(struct uac3_model *model, enum uac3_dir dir)
{
	const struct uac3_dir_options *side = &model->opts.dir[dir];
	u8 id = clock_id(model, dir);
	u8 badd = id == UAC3_BADD_CS_ID9 ? UAC3_IN_BADD : 0;
	struct uac3_control *frequency;
	struct uac3_entity *clock;

	clock = add_entity(model, UAC3_KIND_CLOCK, dir, id, UAC3_IN_UAC2 | UAC3_IN_UAC3 | badd);
	clock->name = add_string(model, side->clksrc_name);
	frequency = add_control(model, clock, UAC3_CTL_FREQUENCY, dir_protocols(model, dir));
	frequency->start = side->srate.values[0];
}

/* The terminal types from 0x0400 to 0x06ff can work both ways, and then come in pairs. */
static bool terminals_are_paired(const struct uac3_model *model)
{
	int type = model->opts.dir[UAC3_OUT].terminal_type;

	return model->dirs[UAC3_OUT].nr_layouts && model->dirs[UAC3_IN].nr_layouts &&
	       type == model->opts.dir[UAC3_IN].terminal_type && type >= 0x0400 && type < 0x0700;
}

/* The protocols in which a control appears, given its attribute and what BADD demands. */
static u8 presence(const struct uac3_entity *entity, bool wanted, bool in_badd)
{
	return entity->protocols & ((wanted ? ~UAC3_IN_BADD : 0) | (in_badd ? UAC3_IN_BADD : 0));
}

static struct uac3_entity *add_terminal(struct uac3_model *model, enum uac3_entity_kind kind,
					enum uac3_dir dir)
{
	const struct uac3_dir_options *side = &model->opts.dir[dir];
	bool input = kind == UAC3_KIND_INPUT;
	struct uac3_entity *terminal;
	u8 jack;

	terminal = add_entity(model, kind, dir, input ? paths[dir].input : paths[dir].output,
			      UAC3_IN_ALL);
	terminal->clock = clock_id(model, dir);
	terminal->name = add_string(model, input ? side->it_name : side->ot_name);
	if (input)
		terminal->channel_name = add_string(model, side->it_ch_name);

	if (input == (dir == UAC3_OUT)) {
		terminal->terminal_type = UAC_TERMINAL_STREAMING;
		model->terminal[dir] = terminal;
		return terminal;
	}

	terminal->terminal_type = side->terminal_type;
	if (terminals_are_paired(model))
		terminal->partner = input ? paths[UAC3_OUT].output : paths[UAC3_IN].input;
	jack = presence(terminal, side->jack_present, profile_of(model)->jacks);
	if (jack)
		add_control(model, terminal, UAC3_CTL_INSERTION, jack)->name = paths[dir].jack;
	return terminal;
}

static u8 feature_protocols(const struct uac3_model *model, enum uac3_dir dir)
{
	if (model->dirs[dir].widest.channels > MAX_FEATURE_CHANNELS)
		return UAC3_IN_UAC1 | UAC3_IN_BADD;
	return UAC3_IN_ALL;
}

static void add_volume(struct uac3_model *model, const struct uac3_entity *unit, u8 protocols)
{
	const struct uac3_dir_options *side = &model->opts.dir[unit->dir];
	struct uac3_control *volume = add_control(model, unit, UAC3_CTL_VOLUME, protocols);

	volume->name = paths[unit->dir].volume;
	volume->min = side->volume_min;
	volume->max = side->volume_max;
	volume->res = side->volume_res;
	/* That code must not be reported as the minimum (CTS 3.2.32). */
	if (volume->min == UAC3_VOLUME_SILENCE)
		volume->min += volume->res;
	volume->start = uac3_control_round(volume, side->volume_start);

	volume->per_channel = protocols & presence(unit, side->volume_per_channel, true);
	if (volume->per_channel) {
		volume->nr_values = model->dirs[unit->dir].widest.channels;
		volume->channel_name = paths[unit->dir].channel_volume;
	}
}

static void add_feature(struct uac3_model *model, enum uac3_dir dir, u8 source)
{
	const struct uac3_dir_options *side = &model->opts.dir[dir];
	bool wanted = side->mute_present || side->volume_present;
	struct uac3_entity *unit;
	u8 protocols;

	unit = add_entity(model, UAC3_KIND_FEATURE, dir, paths[dir].feature,
			  wanted ? feature_protocols(model, dir) : UAC3_IN_BADD);
	unit->name = add_string(model, side->fu_vol_name);
	connect(unit, source);
	model->feature[dir] = unit;

	/* The board keeps what it asked for, even where no host can be shown it. */
	protocols = presence(unit, side->mute_present, true);
	if (protocols || side->mute_present) {
		struct uac3_control *mute = add_control(model, unit, UAC3_CTL_MUTE, protocols);

		mute->name = paths[dir].mute;
		mute->start = side->mute_start;
	}
	protocols = presence(unit, side->volume_present, true);
	if (protocols || side->volume_present)
		add_volume(model, unit, protocols);
}

/* Returns the ID of the mixer. */
static u8 add_sidetone(struct uac3_model *model)
{
	unsigned int outputs = model->dirs[UAC3_OUT].widest.channels;
	unsigned int inputs = outputs + model->dirs[UAC3_IN].widest.channels;
	u8 protocols = feature_protocols(model, UAC3_IN);
	struct uac3_entity *unit, *mixer;
	struct uac3_control *volume;

	if (inputs * outputs > MAX_CROSSPOINTS)
		protocols = UAC3_IN_BADD;

	unit = add_entity(model, UAC3_KIND_FEATURE, UAC3_IN, UAC3_BADD_FU_ID7, protocols);
	unit->name = add_string(model, "Sidetone");
	connect(unit, paths[UAC3_IN].input);
	add_control(model, unit, UAC3_CTL_MUTE, unit->protocols)->name = "Sidetone Switch";
	volume = add_control(model, unit, UAC3_CTL_VOLUME, unit->protocols);
	volume->name = "Sidetone Volume";
	volume->min = -100 * 256;
	volume->res = 256;
	volume->per_channel = unit->protocols & UAC3_IN_BADD;

	mixer = add_entity(model, UAC3_KIND_MIXER, UAC3_OUT, UAC3_BADD_MU_ID8, protocols);
	connect(mixer, paths[UAC3_OUT].input);
	connect(mixer, unit->id);
	return mixer->id;
}

/* One for each direction, because Linux powers a domain down when any one stream closes. */
static void add_power_domain(struct uac3_model *model, enum uac3_dir dir)
{
	struct uac3_entity *domain;

	domain = add_entity(model, UAC3_KIND_POWER, dir, paths[dir].power,
			    UAC3_IN_BADD | UAC3_IN_UAC3);
	connect(domain, paths[dir].input);
	connect(domain, paths[dir].output);
	if (domain->protocols)
		add_control(model, domain, UAC3_CTL_POWER, domain->protocols)->name =
			paths[dir].power_state;
}

/* Everything of a direction that follows its input terminal. */
static void add_path(struct uac3_model *model, enum uac3_dir dir)
{
	u8 source = paths[dir].input;

	if (dir == UAC3_OUT && profile_of(model)->sidetone && model->dirs[UAC3_IN].nr_layouts)
		source = add_sidetone(model);
	add_feature(model, dir, source);
	connect(add_terminal(model, UAC3_KIND_OUTPUT, dir), paths[dir].feature);
	add_power_domain(model, dir);
	add_entity(model, UAC3_KIND_INTERFACE, dir, 0, UAC3_IN_ALL);
	add_entity(model, UAC3_KIND_ENDPOINT, dir, 0, UAC3_IN_ALL);
}

void uac3_graph_build(struct uac3_model *model)
{
	struct uac3_control *control;
	enum uac3_dir dir;

	model->function_name = add_string(model, model->opts.function_name);
	model->control_name = add_string(model, model->opts.if_ctrl_name) ?: model->function_name;

	uac3_for_each_dir(dir) {
		if (model->dirs[dir].nr_layouts) {
			add_clock(model, dir);
			add_terminal(model, UAC3_KIND_INPUT, dir);
		}
	}
	uac3_for_each_dir(dir)
		if (model->dirs[dir].nr_layouts)
			add_path(model, dir);

	uac3_for_each_control(control, model) {
		control->first_value = model->nr_values;
		model->nr_values += control->nr_values;
	}
}

const struct uac3_entity *uac3_find_entity(const struct uac3_model *model, u8 id)
{
	const struct uac3_entity *entity;

	uac3_for_each_entity(entity, model)
		if (id && entity->id == id)
			return entity;
	return NULL;
}
EXPORT_SYMBOL_IF_KUNIT(uac3_find_entity);

/* What feeds an input pin, past any units that the view leaves out. */
const struct uac3_entity *uac3_source(const struct uac3_view *view,
				      const struct uac3_entity *entity, unsigned int pin)
{
	const struct uac3_entity *source = uac3_find_entity(view->model, entity->sources[pin]);

	while (!uac3_shows_entity(view, source))
		source = uac3_find_entity(view->model, source->sources[0]);
	return source;
}

unsigned int uac3_input_channels(const struct uac3_view *view, const struct uac3_entity *entity)
{
	unsigned int pin, channels = 0;

	for (pin = 0; pin < entity->nr_sources; pin++)
		channels += uac3_entity_layout(view, uac3_source(view, entity, pin))->channels;
	return channels;
}
