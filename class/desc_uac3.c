// SPDX-License-Identifier: GPL-2.0-or-later
/* The class-specific descriptors of Full Audio 3.0 that are in the configuration descriptor. */

#include <linux/kernel.h>
#include <linux/stddef.h>
#include <linux/usb/audio.h>
#include <linux/usb/audio-v3.h>

#include "desc.h"

#define LATENCY_IS_READABLE	1
/* A domain wakes at once, but the request takes time. */
#define DEFAULT_RECOVERY_US	2000

static void put_name(struct uac3_desc_ctx *ctx, const struct uac3_entity *entity)
{
	uac3_put16(&ctx->out, uac3_class_string_id(uac3_string_index(ctx->usb_ids, entity->name)));
}

static void put_controls(struct uac3_desc_ctx *ctx, const struct uac3_entity *entity)
{
	uac3_put32(&ctx->out, uac3_control_bits(ctx->view, entity, 0));
}

static void put_terminal(struct uac3_desc_ctx *ctx, const struct uac3_entity *terminal)
{
	bool input = terminal->kind == UAC3_KIND_INPUT;

	uac3_desc_begin_entity(ctx, input ? UAC_INPUT_TERMINAL : UAC_OUTPUT_TERMINAL, terminal);
	uac3_put_terminal_type(ctx, terminal);
	if (!input)
		uac3_put_source(ctx, terminal);
	uac3_put8(&ctx->out, terminal->clocks[0]->id);
	put_controls(ctx, terminal);
	if (input)
		uac3_put16(&ctx->out, uac3_cluster_id(terminal));
	uac3_put16(&ctx->out, uac3_extended_terminal_id(terminal));
	uac3_put16(&ctx->out, uac3_connectors_id(terminal));
}

static void put_clock(struct uac3_desc_ctx *ctx, const struct uac3_entity *clock)
{
	static const u8 attributes[] = {
		[UAC3_OPT_CLOCK_INTERNAL] = UAC3_CLOCK_SOURCE_TYPE_INT,
		[UAC3_OPT_CLOCK_EXTERNAL] = UAC3_CLOCK_SOURCE_TYPE_EXT,
		[UAC3_OPT_CLOCK_SOF] = UAC3_CLOCK_SOURCE_TYPE_INT | UAC3_CLOCK_SOURCE_SYNCED_TO_SOF,
	};

	if (clock->kind == UAC3_KIND_CLOCK) {
		uac3_desc_begin_entity(ctx, UAC3_CLOCK_SOURCE, clock);
		uac3_put8(&ctx->out, attributes[clock->details->clock_type]);
	} else if (clock->kind == UAC3_KIND_CLOCK_SELECTOR) {
		uac3_desc_begin_entity(ctx, UAC3_CLOCK_SELECTOR, clock);
		uac3_put_pins(ctx, clock);
	} else {
		uac3_desc_begin_entity(ctx, UAC3_CLOCK_MULTIPLIER, clock);
		uac3_put_source(ctx, clock);
	}
	put_controls(ctx, clock);
	if (clock->kind == UAC3_KIND_CLOCK)
		uac3_put8(&ctx->out, 0);	/* bReferenceTerminal */
}

static void put_power_domain(struct uac3_desc_ctx *ctx, const struct uac3_entity *domain)
{
	const struct uac3_tuples *times = &domain->details->recovery_us;
	unsigned int i;

	uac3_desc_begin_entity(ctx, UAC3_POWER_DOMAIN, domain);
	for (i = 0; i < 2; i++)
		uac3_put16(&ctx->out, DIV_ROUND_UP(times->count ? times->values[0][i] :
						   DEFAULT_RECOVERY_US, UAC3_RECOVERY_UNIT_US));
	uac3_put_pins(ctx, domain);
}

/*
 * The fields add up to 13 + 4 * channels bytes, but CTS 3.2.17 wants 17 + 4 * channels.
 * An empty bitmap makes up for it, and leaves the name last. With 60 channels it has no room.
 */
static void put_effect(struct uac3_desc_ctx *ctx, const struct uac3_entity *unit)
{
	struct uac3_writer *out = &ctx->out;

	uac3_put_effect(ctx, UAC3_EFFECT_UNIT, unit);
	if (out->length - out->start + sizeof(__le32) + sizeof(__le16) <= U8_MAX)
		uac3_put32(out, 0);
}

static void put_unit(struct uac3_desc_ctx *ctx, const struct uac3_entity *unit)
{
	switch (unit->kind) {
	case UAC3_KIND_MIXER:
		uac3_desc_begin_entity(ctx, UAC3_MIXER_UNIT, unit);
		uac3_put_pins(ctx, unit);
		uac3_put16(&ctx->out, uac3_cluster_id(unit));
		uac3_put_crosspoints(ctx, unit);
		put_controls(ctx, unit);
		break;
	case UAC3_KIND_SELECTOR:
		uac3_desc_begin_entity(ctx, UAC3_SELECTOR_UNIT, unit);
		uac3_put_pins(ctx, unit);
		put_controls(ctx, unit);
		break;
	case UAC3_KIND_FEATURE:
		uac3_desc_begin_entity(ctx, UAC3_FEATURE_UNIT, unit);
		uac3_put_source(ctx, unit);
		uac3_put_channel_controls(ctx, unit, sizeof(__le32));
		break;
	case UAC3_KIND_CONVERTER:
		uac3_put_converter(ctx, UAC3_SAMPLE_RATE_CONVERTER, unit);
		break;
	default:
		put_effect(ctx, unit);
	}
}

/* Only processing and extension units have fields after their name. */
static void put_processor(struct uac3_desc_ctx *ctx, const struct uac3_entity *unit)
{
	bool extension = unit->kind == UAC3_KIND_EXTENSION;
	const struct uac3_entity_details *details = unit->details;
	unsigned int i;

	uac3_desc_begin_entity(ctx, extension ? UAC3_EXTENSION_UNIT : UAC3_PROCESSING_UNIT, unit);
	uac3_put16(&ctx->out, extension ? details->extension_code :
			    UAC3_PROCESS_UP_DOWNMIX + (int)unit->kind - UAC3_KIND_UP_DOWN_MIX);
	uac3_put_pins(ctx, unit);
	put_name(ctx, unit);
	put_controls(ctx, unit);

	if (uac3_is(unit, UAC3_ANY_OPAQUE))
		uac3_put16(&ctx->out, uac3_cluster_id(unit));
	if (unit->kind == UAC3_KIND_MULTI_FUNCTION)
		uac3_put32(&ctx->out, details->algorithms);
	if (unit->kind != UAC3_KIND_UP_DOWN_MIX)
		return;
	uac3_put8(&ctx->out, details->chmask.count);
	for (i = 0; i < details->chmask.count; i++)
		uac3_put16(&ctx->out, uac3_sub_cluster_id(unit, i));
}

static void put_entity(struct uac3_desc_ctx *ctx, const struct uac3_entity *entity)
{
	if (uac3_is(entity, UAC3_ANY_PROCESSOR)) {
		put_processor(ctx, entity);
		return;
	}

	if (uac3_is(entity, UAC3_ANY_TERMINAL))
		put_terminal(ctx, entity);
	else if (uac3_is(entity, UAC3_ANY_CLOCK))
		put_clock(ctx, entity);
	else if (entity->kind == UAC3_KIND_POWER)
		put_power_domain(ctx, entity);
	else
		put_unit(ctx, entity);
	put_name(ctx, entity);
}

static void put_control(struct uac3_desc_ctx *ctx)
{
	struct uac3_writer *out = &ctx->out;
	size_t header = out->length;

	uac3_desc_begin_class(out, UAC_HEADER);
	uac3_put8(out, uac3_profiles[ctx->view->model->opts.profile].category_v3);
	uac3_put16(out, 0);		/* wTotalLength */
	uac3_put32(out, LATENCY_IS_READABLE);
	uac3_desc_end(out);

	uac3_put_entities(ctx, &uac3_v3_writers, header,
			  offsetof(struct uac3_ac_header_descriptor, wTotalLength));
}

static void put_streaming(struct uac3_desc_ctx *ctx, enum uac3_dir dir, const struct uac3_alt *alt)
{
	u8 setting = alt - ctx->view->as[dir].alts + 1;
	struct uac3_writer *out = &ctx->out;

	uac3_desc_begin_class(out, UAC_AS_GENERAL);
	uac3_put8(out, ctx->view->model->streams[dir].terminal->id);
	uac3_put32(out, uac3_stream_control_bits(ctx->view, dir, UAC3_KIND_INTERFACE));
	uac3_put16(out, uac3_stream_cluster_id(dir, setting));
	uac3_put_le(out, alt->format->code[UAC3_PROTO_UAC3], sizeof(__le64));
	uac3_put8(out, alt->format->subslot_size);
	uac3_put8(out, alt->format->resolution);
	uac3_put_zeros(out, 3);		/* no auxiliary protocol */
	uac3_desc_end(out);
}

static void put_endpoint(struct uac3_desc_ctx *ctx, enum uac3_dir dir)
{
	uac3_desc_begin(&ctx->out, USB_DT_CS_ENDPOINT);
	uac3_put8(&ctx->out, UAC_EP_GENERAL);
	uac3_put32(&ctx->out, uac3_stream_control_bits(ctx->view, dir, UAC3_KIND_ENDPOINT));
	uac3_put_zeros(&ctx->out, 3);	/* no lock delay */
	uac3_desc_end(&ctx->out);
}

const struct uac3_class_writers uac3_v3_writers = {
	.control = put_control,
	.streaming = put_streaming,
	.endpoint = put_endpoint,
	.entity = put_entity,
};
