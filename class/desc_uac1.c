// SPDX-License-Identifier: GPL-2.0-or-later
/* The class-specific descriptors of Audio 1.0. */

#include <linux/stddef.h>
#include <linux/usb/audio.h>

#include "../uac3_desc.h"

#define POSITIONS	GENMASK(11, 0)

static u16 channel_config(u32 mask)
{
	return mask & ~POSITIONS ? 0 : mask;
}

static void put_cluster(struct uac3_builder *b, const struct uac3_entity *entity)
{
	const struct uac3_layout *layout = uac3_entity_layout(b->view, entity);

	uac3_put8(&b->out, layout->channels);
	uac3_put16(&b->out, channel_config(layout->mask));
	uac3_put8(&b->out, uac3_string_index(b->wiring, entity->channel_name));
}

static void put_feature(struct uac3_builder *b, const struct uac3_entity *unit)
{
	u32 all = uac3_control_bits(b->view, unit, 0) | uac3_control_bits(b->view, unit, 1);
	unsigned int bytes = all > U8_MAX ? 2 : 1;

	uac3_open_entity(b, UAC_FEATURE_UNIT, unit);
	uac3_put_source(b, unit);
	uac3_put8(&b->out, bytes);
	uac3_put_channel_controls(b, unit, bytes);
}

static u16 process_type(const struct uac3_entity *unit)
{
	switch (unit->kind) {
	case UAC3_KIND_UP_DOWN_MIX:
		return UAC_PROCESS_UP_DOWNMIX;
	case UAC3_KIND_STEREO_EXTENDER:
		return UAC_PROCESS_STEREO_EXTENDER;
	case UAC3_KIND_MODULATION:
		return UAC_PROCESS_CHORUS;
	case UAC3_KIND_COMPRESSOR:
		return UAC_PROCESS_DYN_RANGE_COMP;
	default:
		return unit->spec->extension_code;
	}
}

static void put_processor(struct uac3_builder *b, const struct uac3_entity *unit)
{
	uac3_open_entity(b, uac3_is(unit, UAC3_BLACK_BOXES) ? UAC1_EXTENSION_UNIT :
							      UAC1_PROCESSING_UNIT, unit);
	uac3_put16(&b->out, process_type(unit));
	uac3_put_pins(b, unit);
	put_cluster(b, unit);
	uac3_put8(&b->out, 1);		/* bControlSize */
	uac3_put8(&b->out, uac3_control_bits(b->view, unit, 0));
}

static void put_entity(struct uac3_builder *b, const struct uac3_entity *entity)
{
	const struct uac3_list *modes = &entity->spec->chmask;
	unsigned int i;

	switch (entity->kind) {
	case UAC3_KIND_INPUT:
		uac3_open_entity(b, UAC_INPUT_TERMINAL, entity);
		uac3_put_terminal_type(b, entity);
		put_cluster(b, entity);
		break;
	case UAC3_KIND_OUTPUT:
		uac3_open_entity(b, UAC_OUTPUT_TERMINAL, entity);
		uac3_put_terminal_type(b, entity);
		uac3_put_source(b, entity);
		break;
	case UAC3_KIND_MIXER:
		uac3_open_entity(b, UAC_MIXER_UNIT, entity);
		uac3_put_pins(b, entity);
		put_cluster(b, entity);
		uac3_put_crosspoints(b, entity);
		break;
	case UAC3_KIND_SELECTOR:
		uac3_open_entity(b, UAC_SELECTOR_UNIT, entity);
		uac3_put_pins(b, entity);
		break;
	case UAC3_KIND_FEATURE:
		put_feature(b, entity);
		break;
	default:
		put_processor(b, entity);
	}
	uac3_put8(&b->out, uac3_string_index(b->wiring, entity->name));

	if (entity->kind != UAC3_KIND_UP_DOWN_MIX)
		return;
	uac3_put8(&b->out, modes->count);
	for (i = 0; i < modes->count; i++)
		uac3_put16(&b->out, channel_config(modes->values[i]));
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

	uac3_put_entities(b, header, offsetof(struct uac1_ac_header_descriptor, wTotalLength));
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
	.entity = put_entity,
};
