// SPDX-License-Identifier: GPL-2.0-or-later
/* The standard descriptors, and what the class-specific ones have in common. */

#include <linux/kernel.h>
#include <linux/log2.h>
#include <linux/usb/audio.h>
#include <linux/usb/audio-v2.h>
#include <linux/usb/audio-v3.h>

#include "compat.h"
#include "uac3_desc.h"

#define CONTROL_READ_ONLY	1
#define CONTROL_READ_WRITE	3
#define INTERRUPT_INTERVAL_MS	4

static const struct {
	u8 version;
	u8 subclass;
	const struct uac3_class_writers *writers;
} classes[UAC3_PROTOCOLS] = {
	/* Audio 1.0 predates the IAD, which then repeats the first interface's class. */
	[UAC3_PROTO_UAC1] = { UAC_VERSION_1, USB_SUBCLASS_AUDIOCONTROL, &uac3_v1_writers },
	[UAC3_PROTO_UAC2] = { UAC_VERSION_2, UAC2_FUNCTION_SUBCLASS_UNDEFINED, &uac3_v2_writers },
	[UAC3_PROTO_BADD] = { UAC_VERSION_3, UAC3_FUNCTION_SUBCLASS_GENERIC_IO },
	[UAC3_PROTO_UAC3] = { UAC_VERSION_3, UAC3_FUNCTION_SUBCLASS_FULL_ADC_3_0,
			      &uac3_v3_writers },
};

u8 uac3_string_index(const struct uac3_usb_ids *usb_ids, u8 string)
{
	return string ? usb_ids->first_string + string - 1 : 0;
}

/* The bmControls of an entity, on @channel if it has one for each, or else on 0. */
u32 uac3_control_bits(const struct uac3_view *view, const struct uac3_entity *entity,
		      unsigned int channel)
{
	u8 protocol = BIT(view->protocol);
	const struct uac3_control *control;
	u32 bits = 0;

	uac3_for_each_control(control, entity) {
		const struct uac3_control_type *type = control->type;
		int place = type->selector[view->protocol] - 1 + type->shift[view->protocol];

		if (!uac3_shows_control(view, control) || type->flags & UAC3_IMPLIED || place < 0 ||
		    !channel != !(control->per_channel & protocol))
			continue;
		if (view->protocol == UAC3_PROTO_UAC1)
			bits |= BIT(place);
		else if (control->host_writes & protocol)
			bits |= CONTROL_READ_WRITE << 2 * place;
		else
			bits |= CONTROL_READ_ONLY << 2 * place;
	}
	return bits;
}

/* The same for a stream's own entity of a kind, which comes first in the model. */
u32 uac3_kind_control_bits(const struct uac3_view *view, enum uac3_dir dir,
			   enum uac3_entity_kind kind)
{
	const struct uac3_entity *entity;

	uac3_for_each_entity(entity, view->model)
		if (entity->dir == dir && entity->kind == kind)
			return uac3_control_bits(view, entity, 0);
	return 0;
}

/* Single bytes go as PCM8, the only 8-bit format that every host takes. */
u32 uac3_format_bits(const struct uac3_alt *alt)
{
	return BIT((alt->ssize == 1 ? UAC_FORMAT_TYPE_I_PCM8 : UAC_FORMAT_TYPE_I_PCM) - 1);
}

void uac3_desc_begin_entity(struct uac3_desc_ctx *ctx, u8 subtype, const struct uac3_entity *entity)
{
	uac3_desc_begin_class(&ctx->out, subtype);
	uac3_put8(&ctx->out, entity->id);
}

/* With bAssocTerminal, which always follows it. */
void uac3_put_terminal_type(struct uac3_desc_ctx *ctx, const struct uac3_entity *terminal)
{
	uac3_put16(&ctx->out, terminal->terminal_type);
	uac3_put8(&ctx->out, terminal->partner ? terminal->partner->id : 0);
}

void uac3_put_source(struct uac3_desc_ctx *ctx, const struct uac3_entity *entity)
{
	uac3_put8(&ctx->out, uac3_source(ctx->view, entity, 0)->id);
}

void uac3_put_pins(struct uac3_desc_ctx *ctx, const struct uac3_entity *entity)
{
	unsigned int pin;

	uac3_put8(&ctx->out, entity->nr_sources);
	for (pin = 0; pin < entity->nr_sources; pin++)
		uac3_put8(&ctx->out, uac3_source(ctx->view, entity, pin)->id);
}

void uac3_put_channel_controls(struct uac3_desc_ctx *ctx, const struct uac3_entity *unit,
			       unsigned int bytes)
{
	unsigned int channel;

	for (channel = 0; channel <= uac3_entity_layout(ctx->view, unit)->channels; channel++)
		uac3_put_le(&ctx->out, uac3_control_bits(ctx->view, unit, channel), bytes);
}

/* A bit for each, from the top of the first byte: all are programmable, or none. */
void uac3_put_crosspoints(struct uac3_desc_ctx *ctx, const struct uac3_entity *mixer)
{
	bool programmable = uac3_entity_control(mixer, UAC3_CTL_CROSSPOINT)->host_writes;
	int left = uac3_input_channels(ctx->view, mixer) *
		   uac3_entity_layout(ctx->view, mixer)->channels;

	for (; left > 0; left -= BITS_PER_BYTE)
		uac3_put8(&ctx->out, programmable ? 0xff00 >> min(left, BITS_PER_BYTE) : 0);
}

/* Audio 2.0 and 3.0 lay these two out alike, up to the name. */
void uac3_put_converter(struct uac3_desc_ctx *ctx, u8 subtype, const struct uac3_entity *unit)
{
	uac3_desc_begin_entity(ctx, subtype, unit);
	uac3_put_source(ctx, unit);
	uac3_put8(&ctx->out, unit->clocks[0]->id);
	uac3_put8(&ctx->out, unit->clocks[1]->id);
}

void uac3_put_effect(struct uac3_desc_ctx *ctx, u8 subtype, const struct uac3_entity *unit)
{
	uac3_desc_begin_entity(ctx, subtype, unit);
	uac3_put16(&ctx->out, 1 + unit->kind - UAC3_KIND_EQUALIZER);	/* wEffectType */
	uac3_put_source(ctx, unit);
	uac3_put_channel_controls(ctx, unit, sizeof(__le32));
}

/* Follows the header at @header with the entities, and fills in its wTotalLength. */
void uac3_put_entities(struct uac3_desc_ctx *ctx, size_t header, size_t total_field)
{
	const struct uac3_entity *entity;

	uac3_for_each_entity(entity, ctx->view->model) {
		if (entity->id && uac3_shows_entity(ctx->view, entity)) {
			classes[ctx->view->protocol].writers->entity(ctx, entity);
			uac3_desc_end(&ctx->out);
		}
	}
	uac3_patch_le16(&ctx->out, header + total_field, ctx->out.length - header);
}

/* Whether the board can change anything that the host should hear of. */
bool uac3_wants_interrupt(const struct uac3_view *view)
{
	const struct uac3_model *model = view->model;
	const struct uac3_control *control;

	if (view->protocol == UAC3_PROTO_BADD)
		return uac3_profiles[model->opts.profile].jacks;
	if (!model->opts.interrupt_present)
		return false;

	uac3_for_each_control(control, model)
		if (uac3_shows_control(view, control) && uac3_board_writes(control))
			return true;
	return false;
}
EXPORT_SYMBOL_IF_KUNIT(uac3_wants_interrupt);

static struct uac3_endpoint describe_endpoint(u8 address, u8 attributes, u16 size, u8 interval)
{
	return (struct uac3_endpoint) {
		.desc = {
			.bLength = USB_DT_ENDPOINT_SIZE,
			.bDescriptorType = USB_DT_ENDPOINT,
			.bEndpointAddress = address,
			.bmAttributes = attributes,
			.wMaxPacketSize = cpu_to_le16(size),
			.bInterval = interval,
		},
		.companion = {
			.bLength = USB_DT_SS_EP_COMP_SIZE,
			.bDescriptorType = USB_DT_SS_ENDPOINT_COMP,
			.wBytesPerInterval = cpu_to_le16(size),
		},
	};
}

/* The exponent form of bInterval. */
static u8 interval_code(const struct uac3_view *view, unsigned int per_second)
{
	return ilog2((view->speed == UAC3_FULL_SPEED ? 1000 : 8000) / per_second) + 1;
}

struct uac3_endpoint uac3_data_endpoint(const struct uac3_view *view, enum uac3_dir dir,
					const struct uac3_alt *alt, u8 address)
{
	u16 size = alt->transaction_size | (alt->transactions - 1) << USB_EP_MAXP_MULT_SHIFT;

	return describe_endpoint(address, USB_ENDPOINT_XFER_ISOC | view->as[dir].sync, size,
				 interval_code(view, alt->per_second));
}

struct uac3_endpoint uac3_feedback_endpoint(const struct uac3_view *view, u8 address)
{
	return describe_endpoint(address, USB_ENDPOINT_XFER_ISOC | USB_ENDPOINT_USAGE_FEEDBACK,
				 view->as[UAC3_OUT].feedback_bytes, interval_code(view, 1000));
}

struct uac3_endpoint uac3_interrupt_endpoint(const struct uac3_view *view, u8 address)
{
	u16 size = view->protocol == UAC3_PROTO_UAC1 ? sizeof(struct uac1_status_word) :
						       sizeof(struct uac2_interrupt_data_msg);
	u8 interval = view->speed == UAC3_FULL_SPEED ?
		      INTERRUPT_INTERVAL_MS : interval_code(view, 1000 / INTERRUPT_INTERVAL_MS);

	return describe_endpoint(address, USB_ENDPOINT_XFER_INT, size, interval);
}

static void put_endpoint(struct uac3_desc_ctx *ctx, struct uac3_endpoint endpoint)
{
	if (ctx->view->protocol == UAC3_PROTO_UAC1)
		endpoint.desc.bLength = USB_DT_ENDPOINT_AUDIO_SIZE;
	uac3_put(&ctx->out, &endpoint.desc, endpoint.desc.bLength);
	if (ctx->view->speed == UAC3_SUPER_SPEED)
		uac3_put(&ctx->out, &endpoint.companion, USB_DT_SS_EP_COMP_SIZE);
}

static void put_interface(struct uac3_desc_ctx *ctx, u8 number, u8 alt, u8 endpoints, u8 subclass,
			  u8 name)
{
	struct usb_interface_descriptor desc = {
		.bLength = USB_DT_INTERFACE_SIZE,
		.bDescriptorType = USB_DT_INTERFACE,
		.bInterfaceNumber = number,
		.bAlternateSetting = alt,
		.bNumEndpoints = endpoints,
		.bInterfaceClass = USB_CLASS_AUDIO,
		.bInterfaceSubClass = subclass,
		.bInterfaceProtocol = classes[ctx->view->protocol].version,
		.iInterface = uac3_string_index(ctx->usb_ids, name),
	};

	uac3_put(&ctx->out, &desc, sizeof(desc));
}

static void put_association(struct uac3_desc_ctx *ctx)
{
	const struct uac3_view *view = ctx->view;
	struct usb_interface_assoc_descriptor desc = {
		.bLength = USB_DT_INTERFACE_ASSOCIATION_SIZE,
		.bDescriptorType = USB_DT_INTERFACE_ASSOCIATION,
		.bFirstInterface = ctx->usb_ids->control_interface,
		.bInterfaceCount = 1 + !!view->as[UAC3_OUT].nr_alts +
				   !!view->as[UAC3_IN].nr_alts,
		.bFunctionClass = USB_CLASS_AUDIO,
		.bFunctionSubClass = classes[view->protocol].subclass,
		.bFunctionProtocol = classes[view->protocol].version,
		.iFunction = uac3_string_index(ctx->usb_ids, view->model->function_name),
	};

	if (view->protocol == UAC3_PROTO_BADD)
		desc.bFunctionSubClass += view->model->opts.profile;
	uac3_put(&ctx->out, &desc, sizeof(desc));
}

static void put_control_interface(struct uac3_desc_ctx *ctx)
{
	const struct uac3_class_writers *writers = classes[ctx->view->protocol].writers;
	u8 interrupt_ep = ctx->usb_ids->interrupt_ep;

	put_interface(ctx, ctx->usb_ids->control_interface, 0, !!interrupt_ep,
		      USB_SUBCLASS_AUDIOCONTROL, ctx->view->model->control_name);
	if (writers)
		writers->control(ctx);
	if (interrupt_ep)
		put_endpoint(ctx, uac3_interrupt_endpoint(ctx->view, interrupt_ep));
}

/* Apple names a device after its streaming interfaces, so they carry function_name. */
static void put_streaming_interface(struct uac3_desc_ctx *ctx, enum uac3_dir dir)
{
	const struct uac3_class_writers *writers = classes[ctx->view->protocol].writers;
	const struct uac3_as_interface *as = &ctx->view->as[dir];
	u8 feedback_ep = as->feedback_bytes ? ctx->usb_ids->feedback_ep : 0;
	u8 name = ctx->view->model->function_name;
	u8 number = ctx->usb_ids->interface[dir];
	const struct uac3_alt *alt;

	put_interface(ctx, number, 0, 0, USB_SUBCLASS_AUDIOSTREAMING, name);
	uac3_for_each_alt(alt, as) {
		struct uac3_endpoint endpoint;

		put_interface(ctx, number, alt - as->alts + 1, 1 + !!feedback_ep,
			      USB_SUBCLASS_AUDIOSTREAMING, name);
		if (writers)
			writers->streaming(ctx, dir, alt);

		/* bSynchAddress and bRefresh exist in Audio 1.0 alone. */
		endpoint = uac3_data_endpoint(ctx->view, dir, alt, ctx->usb_ids->data_ep[dir]);
		endpoint.desc.bSynchAddress = feedback_ep;
		put_endpoint(ctx, endpoint);
		if (writers)
			writers->endpoint(ctx, dir);
		if (!feedback_ep)
			continue;

		/* Linux polls every 2^bRefresh (micro)frames. The least value allowed is 1. */
		endpoint = uac3_feedback_endpoint(ctx->view, feedback_ep);
		endpoint.desc.bRefresh = max(endpoint.desc.bInterval - 1, 1);
		put_endpoint(ctx, endpoint);
	}
}

/**
 * uac3_desc_build() - write the function's part of a configuration descriptor
 * @view: what to describe
 * @usb_ids: the interface, endpoint and string numbers
 * @buf: where to write
 * @size: the size of @buf
 *
 * Return: the length of the descriptors. If it exceeds @size they were cut short.
 */
int uac3_desc_build(const struct uac3_view *view, const struct uac3_usb_ids *usb_ids, u8 *buf,
		    size_t size)
{
	struct uac3_desc_ctx ctx = {
		.out = { .buf = buf, .size = size },
		.view = view,
		.usb_ids = usb_ids,
	};
	enum uac3_dir dir;

	put_association(&ctx);
	put_control_interface(&ctx);
	uac3_for_each_dir(dir)
		if (view->as[dir].nr_alts)
			put_streaming_interface(&ctx, dir);
	return ctx.out.length;
}
EXPORT_SYMBOL_IF_KUNIT(uac3_desc_build);

static int check_entity(struct uac3_desc_ctx *ctx, const struct uac3_entity *entity,
			struct uac3_reason *why)
{
	ctx->out.length = 0;
	classes[ctx->view->protocol].writers->entity(ctx, entity);
	if (ctx->out.length > U8_MAX)
		return uac3_refuse_entity(entity->attrs, why,
					  "source: %u channels make a %s descriptor of %zu bytes, but the limit is %u",
					  entity->layout.channels,
					  uac3_protocol_names[ctx->view->protocol],
					  ctx->out.length, U8_MAX);

	/* No other High Capability descriptor can outgrow ep0's buffer. */
	ctx->out.length = 0;
	if (ctx->view->protocol == UAC3_PROTO_UAC3 && uac3_extended_terminal_id(entity))
		uac3_put_high_capability(ctx, uac3_extended_terminal_id(entity));
	if (ctx->out.length > UAC3_MAX_DESCRIPTORS)
		return uac3_refuse_entity(entity->attrs, why,
					  "response: %u channels make a descriptor of %zu bytes, but the limit is %u",
					  entity->layout.channels, ctx->out.length,
					  UAC3_MAX_DESCRIPTORS);
	return 0;
}

/* Measures the view's descriptors, with every endpoint that they could have. */
int uac3_desc_check(const struct uac3_view *view, struct uac3_reason *why)
{
	struct uac3_usb_ids usb_ids = {
		.feedback_ep = 1,
		.interrupt_ep = uac3_wants_interrupt(view),
	};
	struct uac3_desc_ctx ctx = { .view = view, .usb_ids = &usb_ids };
	const struct uac3_entity *entity;
	int length;

	uac3_for_each_entity(entity, view->model)
		if (!entity->basic && view->protocol != UAC3_PROTO_BADD &&
		    uac3_shows_entity(view, entity) && check_entity(&ctx, entity, why))
			return -EINVAL;

	length = uac3_desc_build(view, &usb_ids, NULL, 0);
	if (length <= UAC3_MAX_DESCRIPTORS)
		return 0;
	return uac3_refuse(why,
			   "%sc_ssize, p_ssize and the channel lists: together they need %d bytes of %s descriptors, but the limit is %d",
			   view->model->opts.nr_entities ? "entities, " : "", length,
			   uac3_protocol_names[view->protocol], UAC3_MAX_DESCRIPTORS);
}
