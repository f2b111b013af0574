// SPDX-License-Identifier: GPL-2.0-or-later
/* Attaching the two streams to a custom graph: their terminals, clocks and soft volume. */

#include <linux/kernel.h>
#include <linux/string.h>

#include "topology.h"

static struct uac3_entity *last_entity(struct uac3_model *model)
{
	return &model->entities[model->nr_entities - 1];
}

/* Backwards, since an entity comes after its sources. */
static int mark_stream_clocks(struct uac3_model *model, struct uac3_reason *why)
{
	struct uac3_entity *clock;
	unsigned int pin;

	for (clock = last_entity(model); !clock->basic; clock--) {
		if (!clock->streams)
			continue;
		if (clock->kind == UAC3_KIND_CLOCK_MULTIPLIER)
			return uac3_refuse_in(clock->attrs->folder, why,
						  "a multiplier cannot drive a USB terminal, whose rate the host sets");
		if (clock->attrs->rates.count)
			return uac3_refuse_in(clock->attrs->folder, why,
						  "rates: a USB terminal's clock has those of %c_srate",
						  uac3_dir_prefix(__ffs(clock->streams)));
		if (uac3_entity_control(clock, UAC3_CTL_FREQUENCY) &&
		    uac3_entity_control(clock, UAC3_CTL_FREQUENCY)->name[0])
			return uac3_refuse_in(clock->attrs->folder, why,
						  "controls: frequency: the card's Rate controls show that of a USB terminal's clock");
		model->one_clock |= hweight8(clock->streams) == UAC3_DIRS;
		for (pin = 0; pin < clock->nr_sources; pin++)
			clock->sources[pin]->streams |= clock->streams;
	}
	return 0;
}

/* A clock has one list of rates, so each view keeps those that fit both streams. */
static int share_rates(struct uac3_model *model, struct uac3_reason *why)
{
	static const enum uac3_protocol clocked[] = { UAC3_PROTO_UAC2, UAC3_PROTO_UAC3 };
	const struct uac3_stream_info *out = &model->streams[UAC3_OUT], *in = &model->streams[UAC3_IN];
	const struct uac3_entity_attrs *attrs = model->terminal[UAC3_IN]->attrs;
	unsigned int i, speed;

	if (out->listed_rates != in->listed_rates || out->nr_rates != in->nr_rates ||
	    memcmp(out->rates, in->rates, out->nr_rates * sizeof(*out->rates)))
		return uac3_refuse_in(attrs->folder, why,
					  "clock: both streams share it, but c_srate and p_srate differ");

	for (i = 0; i < ARRAY_SIZE(clocked); i++) {
		if (!(model->protocols & BIT(clocked[i])))
			continue;
		for (speed = 0; speed <= model->controller.top_speed; speed++) {
			struct uac3_as_interface *as = model->views[clocked[i]][speed].as;

			as[UAC3_OUT].rates &= as[UAC3_IN].rates;
			as[UAC3_IN].rates = as[UAC3_OUT].rates;
			if (!as[UAC3_OUT].rates)
				return uac3_refuse_in(attrs->folder, why,
							  "clock: both streams share it, but at some speed no rate fits both; list %u too",
							  UAC3_BASE_RATE);
		}
	}
	return 0;
}

static int check_soft_volume(const struct uac3_model *model, struct uac3_reason *why)
{
	enum uac3_dir dir;
	bool used = false;

	uac3_for_each_dir(dir) {
		const struct uac3_entity *unit = model->feature[dir];
		const struct uac3_control *volume = uac3_entity_control(unit, UAC3_CTL_VOLUME);

		if (!unit || unit->basic)
			continue;
		used = true;
		if (volume && volume->range.max > UAC3_MAX_SOFT_VOLUME)
			return uac3_refuse_in(unit->attrs->folder, why,
						  "controls: volume: max %d is above %d, the limit of soft_volume",
						  volume->range.max, UAC3_MAX_SOFT_VOLUME);
	}
	if (!used)
		return uac3_refuse(why, "soft_volume: no feature unit has a stream to apply it to");
	return 0;
}

int uac3_attach_streams(struct uac3_model *model, struct uac3_reason *why)
{
	struct uac3_entity *entity;
	enum uac3_dir dir;
	int err;

	uac3_for_each_dir(dir) {
		const struct uac3_entity *terminal = model->terminal[dir];

		if (terminal && terminal->basic)
			return uac3_refuse(why,
					   "entities: %c_chmask asks for a stream, but no %s has terminal_type 0x101",
					   uac3_dir_prefix(dir),
					   dir == UAC3_OUT ? "input" : "output");
		if (terminal)
			terminal->clocks[0]->streams |= BIT(dir);
	}

	err = mark_stream_clocks(model, why);
	if (!err && model->one_clock)
		err = share_rates(model, why);
	if (!err && model->opts.soft_volume)
		err = check_soft_volume(model, why);

	for (entity = last_entity(model); !entity->basic; entity--) {
		if (entity->streams && model->one_clock)
			entity->streams = BIT(UAC3_OUT) | BIT(UAC3_IN);
		if (entity->streams)
			entity->dir = __ffs(entity->streams);
	}
	return err;
}
