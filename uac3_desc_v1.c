// SPDX-License-Identifier: GPL-2.0-or-later
/* The class-specific descriptors of Audio 1.0. */

#include <linux/stddef.h>
#include <linux/usb/audio.h>

#include "uac3_desc.h"

#define FEATURE_CONTROL_BYTES	1

static void put_cluster(struct uac3_builder *b, const struct uac3_entity *entity)
{
	const struct uac3_layout *layout = uac3_entity_layout(b->view, entity);

	uac3_put8(&b->out, layout->channels);
	uac3_put16(&b->out, layout->mask);
	uac3_put8(&b->out, uac3_string_index(b->wiring, entity->channel_name));
}

static void put_entity(struct uac3_builder *b, const struct uac3_entity *entity)
{
	struct uac3_writer *out = &b->out;

	switch (entity->kind) {
	case UAC3_KIND_INPUT:
		uac3_open_class(out, UAC_INPUT_TERMINAL);
		uac3_put8(out, entity->id);
		uac3_put16(out, entity->terminal_type);
		uac3_put8(out, entity->partner);
		put_cluster(b, entity);
		break;
	case UAC3_KIND_OUTPUT:
		uac3_open_class(out, UAC_OUTPUT_TERMINAL);
		uac3_put8(out, entity->id);
		uac3_put16(out, entity->terminal_type);
		uac3_put8(out, entity->partner);
		uac3_put8(out, uac3_source(b->view, entity, 0)->id);
		break;
	case UAC3_KIND_MIXER:
		uac3_open_class(out, UAC_MIXER_UNIT);
		uac3_put8(out, entity->id);
		uac3_put_mixer_pins(b, entity);
		put_cluster(b, entity);
		uac3_put_mixer_controls(b, entity);
		break;
	case UAC3_KIND_FEATURE:
		uac3_open_class(out, UAC_FEATURE_UNIT);
		uac3_put8(out, entity->id);
		uac3_put8(out, uac3_source(b->view, entity, 0)->id);
		uac3_put8(out, FEATURE_CONTROL_BYTES);
		uac3_put_feature_controls(b, entity, FEATURE_CONTROL_BYTES);
		break;
	default:
		return;
	}
	uac3_put8(out, uac3_string_index(b->wiring, entity->name));
}

static void put_control(struct uac3_builder *b)
{
	const struct uac3_offer *offers = b->view->offers;
	struct uac3_writer *out = &b->out;
	size_t header = out->length;
	enum uac3_dir dir;

	uac3_open_class(out, UAC_HEADER);
	uac3_put16(out, 0x0100);	/* bcdADC */
	uac3_put16(out, 0);		/* wTotalLength */
	uac3_put8(out, !!offers[UAC3_OUT].nr_alts + !!offers[UAC3_IN].nr_alts);
	uac3_for_each_dir(dir)
		if (offers[dir].nr_alts)
			uac3_put8(out, b->wiring->interface[dir]);
	uac3_close(out);

	uac3_put_entities(b, header, offsetof(struct uac1_ac_header_descriptor, wTotalLength),
			  put_entity);
}

static void put_streaming(struct uac3_builder *b, enum uac3_dir dir, const struct uac3_alt *alt)
{
	const struct uac3_model *model = b->view->model;
	struct uac3_writer *out = &b->out;
	unsigned long rates = alt->rates;
	unsigned int i;

	uac3_open_class(out, UAC_AS_GENERAL);
	uac3_put8(out, model->terminal[dir]->id);
	uac3_put8(out, 1);				/* bDelay */
	uac3_put16(out, ffs(uac3_format_bits(alt)));	/* wFormatTag */
	uac3_close(out);

	uac3_open_class(out, UAC_FORMAT_TYPE);
	uac3_put8(out, UAC_FORMAT_TYPE_I);
	uac3_put8(out, alt->layout.channels);
	uac3_put8(out, alt->ssize);
	uac3_put8(out, alt->ssize * BITS_PER_BYTE);
	uac3_put8(out, hweight32(alt->rates));
	for_each_set_bit(i, &rates, model->dirs[dir].nr_rates)
		uac3_put_le(out, model->dirs[dir].rates[i], 3);
	uac3_close(out);
}

static void put_endpoint(struct uac3_builder *b, enum uac3_dir dir)
{
	uac3_open(&b->out, USB_DT_CS_ENDPOINT);
	uac3_put8(&b->out, UAC_EP_GENERAL);
	uac3_put8(&b->out, uac3_kind_control_bits(b->view, dir, UAC3_KIND_CLOCK));
	uac3_put_zeros(&b->out, 3);	/* no lock delay */
	uac3_close(&b->out);
}

const struct uac3_class_writers uac3_v1_writers = {
	.control = put_control,
	.streaming = put_streaming,
	.endpoint = put_endpoint,
};
