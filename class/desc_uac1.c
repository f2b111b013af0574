// SPDX-License-Identifier: GPL-2.0-or-later
/* The class-specific descriptors of Audio 1.0. */

#include <linux/stddef.h>
#include <linux/usb/audio.h>

#include "desc.h"

static u16 channel_config(u32 mask)
{
	return mask & ~UAC3_V1_POSITIONS ? 0 : mask;
}

static void put_cluster(struct uac3_desc_ctx *ctx, const struct uac3_entity *entity)
{
	struct uac3_cluster cluster = uac3_entity_cluster(ctx->view, entity);

	cluster.layout.mask = channel_config(cluster.layout.mask);
	uac3_put8(&ctx->out, cluster.layout.channels);
	uac3_put16(&ctx->out, cluster.layout.mask);
	uac3_put8(&ctx->out, uac3_string_index(ctx->usb_ids, uac3_first_channel_name(&cluster)));
}

static void put_feature(struct uac3_desc_ctx *ctx, const struct uac3_entity *unit)
{
	u32 all = uac3_control_bits(ctx->view, unit, 0) | uac3_control_bits(ctx->view, unit, 1);
	unsigned int bytes = all > U8_MAX ? 2 : 1;

	uac3_desc_begin_entity(ctx, UAC_FEATURE_UNIT, unit);
	uac3_put_source(ctx, unit);
	uac3_put8(&ctx->out, bytes);
	uac3_put_channel_controls(ctx, unit, bytes);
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
		return unit->details->extension_code;
	}
}

static void put_processor(struct uac3_desc_ctx *ctx, const struct uac3_entity *unit)
{
	uac3_desc_begin_entity(ctx, uac3_is(unit, UAC3_ANY_OPAQUE) ? UAC1_EXTENSION_UNIT :
								    UAC1_PROCESSING_UNIT, unit);
	uac3_put16(&ctx->out, process_type(unit));
	uac3_put_pins(ctx, unit);
	put_cluster(ctx, unit);
	uac3_put8(&ctx->out, 1);		/* bControlSize */
	uac3_put8(&ctx->out, uac3_control_bits(ctx->view, unit, 0));
}

static void put_entity(struct uac3_desc_ctx *ctx, const struct uac3_entity *entity)
{
	const struct uac3_list *modes = &entity->details->chmask;
	unsigned int i;

	switch (entity->kind) {
	case UAC3_KIND_INPUT:
		uac3_desc_begin_entity(ctx, UAC_INPUT_TERMINAL, entity);
		uac3_put_terminal_type(ctx, entity);
		put_cluster(ctx, entity);
		break;
	case UAC3_KIND_OUTPUT:
		uac3_desc_begin_entity(ctx, UAC_OUTPUT_TERMINAL, entity);
		uac3_put_terminal_type(ctx, entity);
		uac3_put_source(ctx, entity);
		break;
	case UAC3_KIND_MIXER:
		uac3_desc_begin_entity(ctx, UAC_MIXER_UNIT, entity);
		uac3_put_pins(ctx, entity);
		put_cluster(ctx, entity);
		uac3_put_crosspoints(ctx, entity);
		break;
	case UAC3_KIND_SELECTOR:
		uac3_desc_begin_entity(ctx, UAC_SELECTOR_UNIT, entity);
		uac3_put_pins(ctx, entity);
		break;
	case UAC3_KIND_FEATURE:
		put_feature(ctx, entity);
		break;
	default:
		put_processor(ctx, entity);
	}
	uac3_put8(&ctx->out, uac3_string_index(ctx->usb_ids, entity->name));

	if (entity->kind != UAC3_KIND_UP_DOWN_MIX)
		return;
	uac3_put8(&ctx->out, modes->count);
	for (i = 0; i < modes->count; i++)
		uac3_put16(&ctx->out, channel_config(modes->values[i]));
}

static void put_control(struct uac3_desc_ctx *ctx)
{
	const struct uac3_as_interface *as = ctx->view->as;
	struct uac3_writer *out = &ctx->out;
	size_t header = out->length;
	enum uac3_dir dir;

	uac3_desc_begin_class(out, UAC_HEADER);
	uac3_put16(out, 0x0100);	/* bcdADC */
	uac3_put16(out, 0);		/* wTotalLength */
	uac3_put8(out, !!as[UAC3_OUT].nr_alts + !!as[UAC3_IN].nr_alts);
	uac3_for_each_dir(dir)
		if (as[dir].nr_alts)
			uac3_put8(out, ctx->usb_ids->interface[dir]);
	uac3_desc_end(out);

	uac3_put_entities(ctx, &uac3_v1_writers, header,
			  offsetof(struct uac1_ac_header_descriptor, wTotalLength));
}

static void put_streaming(struct uac3_desc_ctx *ctx, enum uac3_dir dir, const struct uac3_alt *alt)
{
	const struct uac3_clock_domain *clock = ctx->view->as[dir].clock;
	struct uac3_writer *out = &ctx->out;
	unsigned long rates = alt->rates;
	unsigned int i;

	uac3_desc_begin_class(out, UAC_AS_GENERAL);
	uac3_put8(out, ctx->view->model->streams[dir].terminal->id);
	uac3_put8(out, 1);	/* bDelay */
	uac3_put16(out, alt->format->code[UAC3_PROTO_UAC1]);	/* wFormatTag */
	uac3_desc_end(out);

	uac3_desc_begin_class(out, UAC_FORMAT_TYPE);
	uac3_put8(out, alt->format->type);
	uac3_put8(out, alt->layout.channels);
	uac3_put8(out, alt->format->subslot_size);
	uac3_put8(out, alt->format->resolution);
	uac3_put8(out, hweight32(alt->rates));
	for_each_set_bit(i, &rates, clock->nr_rates)
		uac3_put_le(out, clock->rates[i], 3);
	uac3_desc_end(out);
}

static void put_endpoint(struct uac3_desc_ctx *ctx, enum uac3_dir dir)
{
	uac3_desc_begin(&ctx->out, USB_DT_CS_ENDPOINT);
	uac3_put8(&ctx->out, UAC_EP_GENERAL);
	uac3_put8(&ctx->out, uac3_control_bit_field(ctx->view, ctx->view->as[dir].clock->rate));
	uac3_put_zeros(&ctx->out, 3);	/* no lock delay */
	uac3_desc_end(&ctx->out);
}

const struct uac3_class_writers uac3_v1_writers = {
	.control = put_control,
	.streaming = put_streaming,
	.endpoint = put_endpoint,
	.entity = put_entity,
};
