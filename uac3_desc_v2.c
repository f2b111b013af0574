// SPDX-License-Identifier: GPL-2.0-or-later
/* The class-specific descriptors of Audio 2.0. */

#include <linux/stddef.h>
#include <linux/usb/audio.h>
#include <linux/usb/audio-v2.h>

#include "uac3_desc.h"

#define LATENCY_IS_READABLE	1

static void put_cluster(struct uac3_builder *b, const struct uac3_layout *layout, u8 channel_name)
{
	uac3_put8(&b->out, layout->channels);
	uac3_put32(&b->out, layout->mask);
	uac3_put8(&b->out, uac3_string_index(b->wiring, channel_name));
}

static void put_entity(struct uac3_builder *b, const struct uac3_entity *entity)
{
	const struct uac3_offer *offer = &b->view->offers[entity->dir];
	u32 controls = uac3_control_bits(b->view, entity, 0);
	struct uac3_writer *out = &b->out;

	switch (entity->kind) {
	case UAC3_KIND_CLOCK:
		uac3_open_class(out, UAC2_CLOCK_SOURCE);
		uac3_put8(out, entity->id);
		uac3_put8(out, hweight32(offer->rates) > 1 ? UAC_CLOCK_SOURCE_TYPE_INT_PROG :
							     UAC_CLOCK_SOURCE_TYPE_INT_FIXED);
		uac3_put8(out, controls);
		uac3_put8(out, 0);	/* bAssocTerminal */
		break;
	case UAC3_KIND_INPUT:
		uac3_open_class(out, UAC_INPUT_TERMINAL);
		uac3_put8(out, entity->id);
		uac3_put16(out, entity->terminal_type);
		uac3_put8(out, entity->partner);
		uac3_put8(out, entity->clock);
		put_cluster(b, &offer->layout, entity->channel_name);
		uac3_put16(out, controls);
		break;
	case UAC3_KIND_OUTPUT:
		uac3_open_class(out, UAC_OUTPUT_TERMINAL);
		uac3_put8(out, entity->id);
		uac3_put16(out, entity->terminal_type);
		uac3_put8(out, entity->partner);
		uac3_put8(out, uac3_source(b->view, entity, 0)->id);
		uac3_put8(out, entity->clock);
		uac3_put16(out, controls);
		break;
	case UAC3_KIND_MIXER:
		uac3_open_class(out, UAC_MIXER_UNIT);
		uac3_put8(out, entity->id);
		uac3_put_mixer_pins(b, entity);
		put_cluster(b, &offer->layout, entity->channel_name);
		uac3_put_mixer_controls(b, entity);
		uac3_put8(out, controls);
		break;
	case UAC3_KIND_FEATURE:
		uac3_open_class(out, UAC_FEATURE_UNIT);
		uac3_put8(out, entity->id);
		uac3_put8(out, uac3_source(b->view, entity, 0)->id);
		uac3_put_feature_controls(b, entity, sizeof(__le32));
		break;
	default:
		return;
	}
	uac3_put8(out, uac3_string_index(b->wiring, entity->name));
}

static void put_control(struct uac3_builder *b)
{
	struct uac3_writer *out = &b->out;
	size_t header = out->length;

	uac3_open_class(out, UAC_HEADER);
	uac3_put16(out, 0x0200);	/* bcdADC */
	uac3_put8(out, uac3_profiles[b->view->model->opts.profile].category_v2);
	uac3_put16(out, 0);		/* wTotalLength */
	uac3_put8(out, LATENCY_IS_READABLE);
	uac3_close(out);

	uac3_put_entities(b, header, offsetof(struct uac2_ac_header_descriptor, wTotalLength),
			  put_entity);
}

static void put_streaming(struct uac3_builder *b, enum uac3_dir dir, const struct uac3_alt *alt)
{
	struct uac3_writer *out = &b->out;

	uac3_open_class(out, UAC_AS_GENERAL);
	uac3_put8(out, b->view->model->terminal[dir]->id);
	uac3_put8(out, uac3_kind_control_bits(b->view, dir, UAC3_KIND_INTERFACE));
	uac3_put8(out, UAC_FORMAT_TYPE_I);
	uac3_put32(out, uac3_format_bits(alt));
	put_cluster(b, &alt->layout, 0);
	uac3_close(out);

	uac3_open_class(out, UAC_FORMAT_TYPE);
	uac3_put8(out, UAC_FORMAT_TYPE_I);
	uac3_put8(out, alt->ssize);
	uac3_put8(out, alt->ssize * BITS_PER_BYTE);
	uac3_close(out);
}

static void put_endpoint(struct uac3_builder *b, enum uac3_dir dir)
{
	uac3_open(&b->out, USB_DT_CS_ENDPOINT);
	uac3_put8(&b->out, UAC_EP_GENERAL);
	uac3_put8(&b->out, 0);		/* bmAttributes */
	uac3_put8(&b->out, uac3_kind_control_bits(b->view, dir, UAC3_KIND_ENDPOINT));
	uac3_put_zeros(&b->out, 3);	/* no lock delay */
	uac3_close(&b->out);
}

const struct uac3_class_writers uac3_v2_writers = {
	.control = put_control,
	.streaming = put_streaming,
	.endpoint = put_endpoint,
};
