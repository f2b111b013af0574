// SPDX-License-Identifier: GPL-2.0-or-later
/* Where the graph meets the streams: their USB terminals, feature units and clocks. */

#include <linux/kernel.h>
#include <linux/usb/audio.h>

#include "topology.h"

/* Each stream has one USB terminal and at most one feature unit, both with its channels. */
int uac3_topology_add_to_stream(struct uac3_model *model, const struct uac3_entity *entity,
				const struct uac3_entity_attrs *attrs, struct uac3_reason *why)
{
	const struct uac3_entity **place;
	const char *attribute;
	unsigned int channels;
	enum uac3_dir dir;

	if (entity->terminal_type == UAC_TERMINAL_STREAMING) {
		attribute = "terminal_type";
		dir = entity->kind == UAC3_KIND_INPUT ? UAC3_OUT : UAC3_IN;
		place = &model->streams[dir].terminal;
	} else if (entity->kind == UAC3_KIND_FEATURE && attrs->stream && !attrs->sidetone) {
		attribute = "stream";
		dir = uac3_attrs_dir(attrs);
		place = &model->streams[dir].feature;
	} else {
		return 0;
	}

	channels = model->streams[dir].widest.channels;
	if (!channels)
		return uac3_refuse_in(entity->folder, why,
				      "%s: that stream is off, since %c_chmask is 0", attribute,
				      uac3_dir_prefix(dir));
	if (*place)
		return uac3_refuse_in(entity->folder, why, "%s: %s already has that stream",
				      attribute, (*place)->folder);
	if (entity->layout.channels != channels)
		return uac3_refuse_in(entity->folder, why,
				      "source: it has %u channels, but the stream has %u",
				      entity->layout.channels, channels);
	*place = entity;
	return 0;
}

static int check_stream_clock(const struct uac3_entity *clock, struct uac3_reason *why)
{
	const struct uac3_control *frequency = uac3_entity_control(clock, UAC3_CTL_FREQUENCY);

	if (clock->kind == UAC3_KIND_CLOCK_MULTIPLIER)
		return uac3_refuse_in(clock->folder, why,
				      "a multiplier cannot drive a USB terminal, whose rate the host sets");
	if (clock->details->rates.count)
		return uac3_refuse_in(clock->folder, why,
				      "rates: a USB terminal's clock has those of %c_srate",
				      uac3_dir_prefix(__ffs(clock->streams)));
	if (frequency && uac3_has_kcontrol(frequency))
		return uac3_refuse_in(clock->folder, why,
				      "controls: frequency: the card's Rate controls show that of a USB terminal's clock");
	return 0;
}

/* Marks every clock that leads to a USB terminal. Backwards, as sources come first. */
static int trace_clocks(struct uac3_model *model, struct uac3_reason *why)
{
	unsigned int i, pin;
	bool shared = false;

	for (i = model->nr_entities; i--;) {
		struct uac3_entity *clock = &model->entities[i];

		if (!clock->streams)
			continue;
		if (check_stream_clock(clock, why))
			return -EINVAL;
		shared |= hweight8(clock->streams) == UAC3_DIRS;
		for (pin = 0; pin < clock->nr_sources; pin++)
			clock->sources[pin]->streams |= clock->streams;
	}

	if (shared && !uac3_clock_domains_match(model->streams[UAC3_OUT].clock,
						model->streams[UAC3_IN].clock))
		return uac3_refuse_in(model->streams[UAC3_IN].terminal->folder, why,
				      "clock: both streams share it, but c_srate and p_srate differ");
	model->shared_clock = shared;
	return 0;
}

/* The message names the attribute that the maximum came from. */
static int check_soft_volume(const struct uac3_model *model, struct uac3_reason *why)
{
	enum uac3_dir dir;

	if (!model->streams[UAC3_OUT].feature && !model->streams[UAC3_IN].feature)
		return uac3_refuse(why, "soft_volume: no feature unit has a stream to apply it to");

	uac3_for_each_dir(dir) {
		const struct uac3_control *volume = model->streams[dir].roles[UAC3_ROLE_VOLUME];

		if (!volume || volume->range.max <= UAC3_MAX_SOFT_VOLUME)
			continue;
		if (volume->range.max == model->opts.streams[dir].volume_max)
			return uac3_refuse(why,
					   "%c_volume_max: %d is above %d, the limit of soft_volume",
					   uac3_dir_prefix(dir), volume->range.max,
					   UAC3_MAX_SOFT_VOLUME);
		return uac3_refuse_in(volume->entity->folder, why,
				      "controls: volume: max %d is above %d, the limit of soft_volume",
				      volume->range.max, UAC3_MAX_SOFT_VOLUME);
	}
	return 0;
}

/* For when all the entities are built. */
int uac3_topology_connect_streams(struct uac3_model *model, struct uac3_reason *why)
{
	enum uac3_dir dir;
	int err;

	uac3_for_each_dir(dir) {
		const struct uac3_stream_info *stream = &model->streams[dir];

		if (stream->terminal)
			stream->terminal->clocks[0]->streams |= BIT(dir);
		else if (stream->nr_layouts)
			return uac3_refuse(why,
					   "entities: %c_chmask asks for a stream, but no %s has terminal_type 0x101",
					   uac3_dir_prefix(dir),
					   dir == UAC3_OUT ? "input" : "output");
	}

	err = trace_clocks(model, why);
	if (!err && model->opts.soft_volume)
		err = check_soft_volume(model, why);
	return err;
}
