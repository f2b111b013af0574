// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The basic graph, which the flat attributes stand for. It has BADD's shape and
 * numbers, so that one graph serves every protocol:
 *
 *	USB -> input 1 -> [mixer 8] -> feature 2 -> output 3
 *	                      ^
 *	                 [feature 7]      the sidetone, in headsets
 *	                      ^
 *	                   input 4 -> feature 5 -> output 6 -> USB
 *
 * Each direction also has a clock (9 and 12) and a power domain (10 and 11).
 * Beside a custom graph it serves BADD alone, and holds each stream's own state.
 */

#include <linux/kernel.h>
#include <linux/string.h>
#include <linux/usb/audio.h>
#include <linux/usb/audio-v3.h>

#include "topology.h"

#define SECOND_CLOCK_ID		12
/* Four bytes a channel must fit a descriptor of 255. */
#define MAX_FEATURE_CHANNELS	61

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

static const struct uac3_entity_attrs no_details;
static const struct uac3_entity_attrs with_jack = {
	.connectors = {
		.count = 1,
		.items[0] = {
			.word = UAC3_OPT_CONNECTOR_3_5_MM,
			.given = BIT(UAC3_KEY_DETECT),
			.values[UAC3_KEY_DETECT] = true,
		},
	},
};

static const struct uac3_profile *profile_of(const struct uac3_model *model)
{
	return &uac3_profiles[model->opts.profile];
}

/* UAC3_MASK_BADD if BADD is linked and has the direction, else 0. */
u8 uac3_badd_protocol(const struct uac3_model *model, enum uac3_dir dir)
{
	return profile_of(model)->max_channels[dir] ? model->protocols & UAC3_MASK_BADD : 0;
}

/* The linked protocols that have the direction. */
static u8 dir_protocols(const struct uac3_model *model, enum uac3_dir dir)
{
	return (model->protocols & ~UAC3_MASK_BADD) | uac3_badd_protocol(model, dir);
}

/* The flat names and controls are for the protocols that show this graph by choice. */
static bool is_chosen(const struct uac3_model *model)
{
	return !model->opts.nr_entities;
}

static u8 add_name(struct uac3_model *model, const char *text)
{
	return is_chosen(model) ? uac3_add_string(model, text) : 0;
}

static struct uac3_control *add_control(struct uac3_model *model, enum uac3_control_id id,
					u8 protocols, const char *name)
{
	struct uac3_control *control = uac3_add_control(model, &uac3_control_types[id], protocols);

	strscpy(control->name, name, sizeof(control->name));
	return control;
}

static struct uac3_entity *add_entity(struct uac3_model *model, enum uac3_entity_kind kind,
				      enum uac3_dir dir, u8 id, u8 protocols)
{
	struct uac3_entity *entity;

	if (id && !is_chosen(model))
		protocols &= UAC3_MASK_BADD;
	entity = uac3_add_entity(model, kind, &no_details, protocols & dir_protocols(model, dir));
	entity->basic = true;
	entity->dir = dir;
	entity->id = id;
	entity->badd_id = id;
	entity->layout = model->streams[dir].widest;
	return entity;
}

static void connect_source(struct uac3_entity *entity, struct uac3_entity *source)
{
	entity->sources[entity->nr_sources++] = source;
}

/* BADD knows one clock. The first direction that it has gets that number. */
static struct uac3_entity *add_clock(struct uac3_model *model, enum uac3_dir dir)
{
	const struct uac3_stream_options *side = &model->opts.streams[dir];
	bool out_first = model->streams[UAC3_OUT].nr_layouts &&
			 profile_of(model)->max_channels[UAC3_OUT];
	bool first = dir == (out_first ? UAC3_OUT : UAC3_IN);
	struct uac3_entity *clock;

	clock = add_entity(model, UAC3_KIND_CLOCK, dir, first ? UAC3_BADD_CS_ID9 : SECOND_CLOCK_ID,
			   UAC3_MASK_UAC2 | UAC3_MASK_UAC3 | (first ? UAC3_MASK_BADD : 0));
	clock->name = add_name(model, side->clksrc_name);
	clock->streams = BIT(dir);
	add_control(model, UAC3_CTL_FREQUENCY, dir_protocols(model, dir), "")->range.start =
		side->srate.values[0];
	return clock;
}

/* The protocols in which a control appears, given its attribute and what BADD demands. */
static u8 presence(const struct uac3_entity *entity, bool wanted, bool in_badd)
{
	return entity->protocols & ((wanted ? ~UAC3_MASK_BADD : 0) | (in_badd ? UAC3_MASK_BADD : 0));
}

static struct uac3_entity *add_terminal(struct uac3_model *model, enum uac3_entity_kind kind,
					struct uac3_entity *clock)
{
	enum uac3_dir dir = clock->dir;
	const struct uac3_stream_options *side = &model->opts.streams[dir];
	bool input = kind == UAC3_KIND_INPUT;
	struct uac3_entity *terminal;
	u8 jack;

	terminal = add_entity(model, kind, dir, input ? paths[dir].input : paths[dir].output,
			      UAC3_MASK_ALL);
	terminal->clocks[0] = clock;
	terminal->name = add_name(model, input ? side->it_name : side->ot_name);
	if (input)
		terminal->channel_name = add_name(model, side->it_ch_name);

	if (dir == (input ? UAC3_OUT : UAC3_IN)) {
		terminal->terminal_type = UAC_TERMINAL_STREAMING;
		model->terminal[dir] = terminal;
		return terminal;
	}

	terminal->terminal_type = side->terminal_type;
	jack = presence(terminal, side->jack_present, profile_of(model)->jacks);
	if (jack)
		add_control(model, UAC3_CTL_INSERTION, jack, paths[dir].jack);
	if (side->jack_present)
		terminal->attrs = &with_jack;
	return terminal;
}

static u8 feature_protocols(const struct uac3_model *model, enum uac3_dir dir)
{
	if (model->streams[dir].widest.channels > MAX_FEATURE_CHANNELS)
		return UAC3_MASK_UAC1 | UAC3_MASK_BADD;
	return UAC3_MASK_ALL;
}

struct uac3_range uac3_stream_volume_range(const struct uac3_model *model, enum uac3_dir dir)
{
	const struct uac3_stream_options *side = &model->opts.streams[dir];
	struct uac3_range range = { side->volume_min, side->volume_max, side->volume_res };

	/* That code must not be reported as the minimum (CTS 3.2.32). */
	if (range.min == UAC3_VOLUME_SILENCE)
		range.min += range.res;
	range.start = uac3_range_round(&range, side->volume_start);
	return range;
}

static void add_mute(struct uac3_model *model, const struct uac3_entity *unit, u8 protocols)
{
	bool is_new = !uac3_entity_control(unit, UAC3_CTL_MUTE);
	struct uac3_control *mute = add_control(model, UAC3_CTL_MUTE, protocols,
						paths[unit->dir].mute);

	if (is_new)
		mute->range.start = model->opts.streams[unit->dir].mute_start;
}

static void add_volume(struct uac3_model *model, const struct uac3_entity *unit, u8 protocols,
		       u8 per_channel)
{
	bool is_new = !uac3_entity_control(unit, UAC3_CTL_VOLUME);
	struct uac3_control *volume = add_control(model, UAC3_CTL_VOLUME, protocols,
						  paths[unit->dir].volume);

	if (is_new)
		volume->range = uac3_stream_volume_range(model, unit->dir);
	volume->per_channel |= per_channel;
	if (volume->per_channel) {
		volume->nr_values = unit->layout.channels;
		strscpy(volume->list_name, paths[unit->dir].channel_volume,
			sizeof(volume->list_name));
	}
}

/* Makes the newest entity, a custom feature unit, its stream's own and with that BADD's. */
void uac3_adopt_feature(struct uac3_model *model, struct uac3_entity *unit)
{
	u8 badd = uac3_badd_protocol(model, unit->dir);
	struct uac3_control *control;

	model->feature[unit->dir] = unit;
	unit->badd_id = paths[unit->dir].feature;
	unit->protocols |= badd;
	if (badd || uac3_entity_control(unit, UAC3_CTL_MUTE))
		add_mute(model, unit, badd);
	if (badd || uac3_entity_control(unit, UAC3_CTL_VOLUME))
		add_volume(model, unit, badd, badd);
	uac3_for_each_control(control, unit)
		if (control->type->flags & UAC3_ALWAYS)
			control->protocols |= badd;
}

static bool has_custom_feature(const struct uac3_model *model, enum uac3_dir dir)
{
	unsigned int i;

	for (i = 0; i < model->opts.nr_entities; i++)
		if (model->opts.entities[i]->stream == 1 + (int)dir)
			return true;
	return false;
}

static struct uac3_entity *add_feature(struct uac3_model *model, struct uac3_entity *source)
{
	enum uac3_dir dir = source->dir;
	const struct uac3_stream_options *side = &model->opts.streams[dir];
	bool volume = side->volume_present && is_chosen(model);
	bool mute = side->mute_present && is_chosen(model);
	struct uac3_entity *unit;

	unit = add_entity(model, UAC3_KIND_FEATURE, dir, paths[dir].feature,
			  mute || volume ? feature_protocols(model, dir) : UAC3_MASK_BADD);
	unit->name = add_name(model, side->fu_vol_name);
	connect_source(unit, source);
	model->feature[dir] = unit;

	/* The board keeps what it asked for, even where no host can be shown it. */
	if (mute || unit->protocols & UAC3_MASK_BADD)
		add_mute(model, unit, presence(unit, mute, true));
	if (volume || unit->protocols & UAC3_MASK_BADD)
		add_volume(model, unit, presence(unit, volume, true),
			   presence(unit, volume && side->volume_per_channel, true));
	return unit;
}

/* Returns the mixer. */
static struct uac3_entity *add_sidetone(struct uac3_model *model, struct uac3_entity **inputs)
{
	unsigned int outputs = inputs[UAC3_OUT]->layout.channels;
	u8 protocols = feature_protocols(model, UAC3_IN);
	struct uac3_entity *unit, *mixer;

	if ((outputs + inputs[UAC3_IN]->layout.channels) * outputs > UAC3_MAX_CROSSPOINTS)
		protocols = UAC3_MASK_BADD;

	unit = add_entity(model, UAC3_KIND_FEATURE, UAC3_IN, UAC3_BADD_FU_ID7, protocols);
	unit->name = add_name(model, "Sidetone");
	connect_source(unit, inputs[UAC3_IN]);
	if (unit->protocols) {
		add_control(model, UAC3_CTL_MUTE, unit->protocols, "Sidetone Switch");
		add_control(model, UAC3_CTL_VOLUME, unit->protocols, "Sidetone Volume")
			->per_channel = unit->protocols & UAC3_MASK_BADD;
	}

	mixer = add_entity(model, UAC3_KIND_MIXER, UAC3_OUT, UAC3_BADD_MU_ID8, protocols);
	connect_source(mixer, inputs[UAC3_OUT]);
	connect_source(mixer, unit);
	return mixer;
}

/* Everything of a direction that follows its input terminal. Returns the output terminal. */
static struct uac3_entity *add_path(struct uac3_model *model, struct uac3_entity **inputs,
				    enum uac3_dir dir)
{
	struct uac3_entity *source = inputs[dir], *output, *domain;

	if (dir == UAC3_OUT && profile_of(model)->sidetone && inputs[UAC3_IN])
		source = add_sidetone(model, inputs);
	if (!has_custom_feature(model, dir))
		source = add_feature(model, source);
	output = add_terminal(model, UAC3_KIND_OUTPUT, inputs[dir]->clocks[0]);
	connect_source(output, source);

	/* One for each direction, because Linux powers a domain down when any one stream closes. */
	domain = add_entity(model, UAC3_KIND_POWER, dir, paths[dir].power,
			    UAC3_MASK_BADD | UAC3_MASK_UAC3);
	connect_source(domain, inputs[dir]);
	connect_source(domain, output);
	if (domain->protocols)
		add_control(model, UAC3_CTL_POWER, domain->protocols, paths[dir].power_state);

	add_entity(model, UAC3_KIND_INTERFACE, dir, 0, UAC3_MASK_ALL);
	add_entity(model, UAC3_KIND_ENDPOINT, dir, 0, UAC3_MASK_ALL);
	return output;
}

void uac3_basic_build(struct uac3_model *model)
{
	struct uac3_entity *inputs[UAC3_DIRS] = {}, *outputs[UAC3_DIRS] = {};
	struct uac3_entity *speaker, *microphone;
	enum uac3_dir dir;

	uac3_for_each_dir(dir)
		if (model->streams[dir].nr_layouts)
			inputs[dir] = add_terminal(model, UAC3_KIND_INPUT, add_clock(model, dir));
	uac3_for_each_dir(dir)
		if (inputs[dir])
			outputs[dir] = add_path(model, inputs, dir);

	/* The terminal types from 0x0400 to 0x06ff can work both ways, and then come in pairs. */
	speaker = outputs[UAC3_OUT];
	microphone = inputs[UAC3_IN];
	if (speaker && microphone && speaker->terminal_type == microphone->terminal_type &&
	    speaker->terminal_type >= 0x0400 && speaker->terminal_type < 0x0700) {
		speaker->partner = microphone;
		microphone->partner = speaker;
	}
}
