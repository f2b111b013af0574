// SPDX-License-Identifier: GPL-2.0-or-later
/* The data that goes with a decoded request: replies, new values, interrupt messages. */

#include <linux/bitops.h>
#include <linux/errno.h>
#include <linux/kernel.h>
#include <linux/time64.h>
#include <linux/usb/audio.h>
#include <linux/usb/audio-v2.h>
#include <linux/usb/audio-v3.h>

#include "compat.h"
#include "uac3_ctrl.h"

static const struct uac3_offer *offer_of(const struct uac3_request *request)
{
	return &request->view->offers[request->entity->dir];
}

static const struct uac3_direction *direction_of(const struct uac3_request *request)
{
	return &request->view->model->dirs[request->entity->dir];
}

/* Returns NULL in alternate setting 0. */
static const struct uac3_alt *active_alt(const struct uac3_request *request,
					 struct uac3_values *values)
{
	const struct uac3_control *control =
		uac3_dir_control(request->view->model, request->entity->dir, UAC3_CTL_ACTIVE_ALT);
	unsigned int setting = uac3_value(values, control, UAC3_MASTER);

	if (!setting || setting > offer_of(request)->nr_alts)
		return NULL;
	return &offer_of(request)->alts[setting - 1];
}

static const struct uac3_alt *active_or_first_alt(const struct uac3_request *request,
						  struct uac3_values *values)
{
	return active_alt(request, values) ?: offer_of(request)->alts;
}

/* In Audio 1.0 the rates depend on the alternate setting. */
static u32 allowed_rates(const struct uac3_request *request, struct uac3_values *values)
{
	const struct uac3_alt *alt = active_alt(request, values);

	return alt ? alt->rates : offer_of(request)->rates;
}

/*
 * Samples wait in the function only at the USB terminals: for the rest of
 * their packet on the way out, and behind the whole queue on the way in.
 */
static u32 latency_ns(const struct uac3_request *request, struct uac3_values *values)
{
	const struct uac3_alt *alt = active_or_first_alt(request, values);
	const struct uac3_model *model = request->view->model;
	enum uac3_dir dir = request->entity->dir;

	if (request->entity != model->terminal[dir])
		return 0;
	return NSEC_PER_SEC / alt->per_second * (dir == UAC3_IN ? uac3_queue_depth(model, alt) : 1);
}

/* The first pin goes straight through, and the others are added to every output. */
static s16 crosspoint_level(const struct uac3_request *request)
{
	unsigned int outputs = offer_of(request)->layout.channels;
	unsigned int input = request->number / outputs;

	return input >= outputs || input == request->number % outputs ? 0 : UAC3_VOLUME_SILENCE;
}

static void put_plug(struct uac3_writer *out, const struct uac3_request *request, bool inserted)
{
	const struct uac3_layout *layout = &offer_of(request)->layout;

	if (request->view->protocol == UAC3_PROTO_UAC2) {
		uac3_put8(out, inserted ? layout->channels : 0);
		uac3_put32(out, inserted ? layout->mask : 0);
		uac3_put8(out, 0);	/* iChannelNames */
	} else {
		uac3_put8(out, 1);	/* bSize */
		uac3_put8(out, inserted);
	}
}

/* Every rate of a clock fits every setting, so all of them are always valid. */
static void put_valid_alts(struct uac3_writer *out, const struct uac3_offer *offer)
{
	unsigned int size = DIV_ROUND_UP(offer->nr_alts + 1, BITS_PER_BYTE);

	uac3_put8(out, size);
	uac3_put_le(out, GENMASK_ULL(offer->nr_alts, 0), size);
}

static void put_current(struct uac3_writer *out, const struct uac3_request *request,
			struct uac3_values *values)
{
	const struct uac3_control *control = request->control;
	s64 value;

	switch (control->type->unit) {
	case UAC3_UNIT_PLUG:
		put_plug(out, request, uac3_value(values, control, UAC3_MASTER));
		return;
	case UAC3_UNIT_ALT_SET:
		put_valid_alts(out, offer_of(request));
		return;
	case UAC3_UNIT_LATENCY:
		value = latency_ns(request, values);
		break;
	case UAC3_UNIT_CROSSPOINT:
		value = crosspoint_level(request);
		break;
	case UAC3_UNIT_FORMAT:
		value = uac3_format_bits(active_or_first_alt(request, values));
		break;
	default:
		if (control->type->flags & UAC3_READ_CLEARS)
			value = uac3_value_set(values, control, UAC3_MASTER, false);
		else
			value = uac3_view_value(values, request->view, control, request->number);
	}
	uac3_put_le(out, value, uac3_value_size(request));
}

static void put_range(struct uac3_writer *out, const struct uac3_request *request)
{
	const struct uac3_control *control = request->control;
	unsigned long rates = offer_of(request)->rates;
	unsigned int i, size = uac3_value_size(request);

	if (control->type->unit != UAC3_UNIT_HERTZ) {
		uac3_put16(out, 1);
		uac3_put_le(out, control->min, size);
		uac3_put_le(out, control->max, size);
		uac3_put_le(out, control->res, size);
		return;
	}

	uac3_put16(out, hweight_long(rates));
	for_each_set_bit(i, &rates, direction_of(request)->nr_rates) {
		uac3_put32(out, direction_of(request)->rates[i]);
		uac3_put32(out, direction_of(request)->rates[i]);
		uac3_put32(out, 0);
	}
}

/* MIN, MAX and RES of Audio 1.0. */
static s32 bound(const struct uac3_request *request, struct uac3_values *values)
{
	const struct uac3_control *control = request->control;
	u32 rates = allowed_rates(request, values);
	bool least = request->attribute == UAC3_ATTR_MIN;

	if (request->attribute == UAC3_ATTR_RES)
		return control->res;
	if (control->type->unit == UAC3_UNIT_HERTZ)
		return direction_of(request)->rates[least ? __ffs(rates) : __fls(rates)];
	return least ? control->min : control->max;
}

/**
 * uac3_request_get() - write the reply to any GET but that of a string
 * @request: the request
 * @values: the control values
 * @buf: gets the reply, and has room for the request's length
 *
 * Return: the length of the reply, or a negative error code to stall.
 */
int uac3_request_get(const struct uac3_request *request, struct uac3_values *values, u8 *buf)
{
	struct uac3_builder b = {
		.out = { .buf = buf, .size = request->length },
		.view = request->view,
		.wiring = request->wiring,
	};

	switch (request->attribute) {
	case UAC3_ATTR_CUR:
		put_current(&b.out, request, values);
		break;
	case UAC3_ATTR_RANGE:
		put_range(&b.out, request);
		break;
	case UAC3_ATTR_MIN:
	case UAC3_ATTR_MAX:
	case UAC3_ATTR_RES:
		uac3_put_le(&b.out, bound(request, values), uac3_value_size(request));
		break;
	case UAC3_ATTR_STATUS:
		uac3_put8(&b.out, UAC1_STATUS_TYPE_ORIG_AUDIO_CONTROL_IF);
		uac3_put8(&b.out, request->entity->id);
		break;
	case UAC3_ATTR_INTEN:
		uac3_put8(&b.out, !uac3_values_silenced(values, request->entity));
		break;
	case UAC3_ATTR_DESCRIPTOR:
		if (uac3_put_high_capability(&b, request->number))
			return -ENOENT;
		break;
	default:
		return -EOPNOTSUPP;
	}
	return min(b.out.length, b.out.size);
}
EXPORT_SYMBOL_IF_KUNIT(uac3_request_get);

/* Replies with the text of @standard, a standard string descriptor, as a class-specific one. */
int uac3_request_get_string(const struct uac3_request *request, const u8 *standard, u8 *buf)
{
	struct uac3_writer out = { .buf = buf, .size = request->length };
	size_t header = sizeof(struct usb_descriptor_header);

	uac3_put16(&out, 0);		/* wLength */
	uac3_put8(&out, UAC3_CS_STRING);
	uac3_put8(&out, 0);		/* no subtype */
	uac3_put16(&out, request->number);
	uac3_put8(&out, 0);		/* the first language */
	uac3_put(&out, standard + header, standard[0] - header);
	uac3_patch_le16(&out, 0, out.length);
	return min(out.length, out.size);
}
EXPORT_SYMBOL_IF_KUNIT(uac3_request_get_string);

static int parse_value(const struct uac3_request *request, struct uac3_values *values,
		       const u8 *data, s32 *value)
{
	const struct uac3_control *control = request->control;
	__le32 wire = 0;

	memcpy(&wire, data, min_t(size_t, request->length, sizeof(wire)));
	*value = le32_to_cpu(wire);

	if (control->type->unit == UAC3_UNIT_HERTZ) {
		u32 rate = uac3_rate_bit(direction_of(request), *value);

		return rate & allowed_rates(request, values) ? 0 : -ERANGE;
	}
	if (control->type->unit == UAC3_UNIT_DECIBEL) {
		*value = (s16)*value;
		if (*value == UAC3_VOLUME_SILENCE)
			return 0;
	}
	if (*value < control->min || *value > control->max)
		return -ERANGE;
	*value = uac3_control_round(control, *value);
	return 0;
}

/**
 * uac3_request_set() - take the value that a SET brought
 * @request: the request
 * @values: the control values
 * @data: the data stage, of the request's length
 *
 * Return: 1 if something changed, 0 if not, or -ERANGE for a value that was
 * refused and changed nothing.
 */
int uac3_request_set(const struct uac3_request *request, struct uac3_values *values,
		     const u8 *data)
{
	s32 value;

	if (request->attribute == UAC3_ATTR_INTEN) {
		bool was_enabled = !uac3_values_silenced(values, request->entity);

		if (data[0] > 1)
			return -ERANGE;
		uac3_values_silence(values, request->entity, !data[0]);
		return was_enabled != data[0];
	}

	if (parse_value(request, values, data, &value))
		return -ERANGE;
	return uac3_view_value_set(values, request->view, request->control, request->number, value);
}
EXPORT_SYMBOL_IF_KUNIT(uac3_request_set);

/* Writes the message that says that a control changed, and returns its length. */
unsigned int uac3_interrupt_message(const struct uac3_view *view, const struct uac3_wiring *wiring,
				    const struct uac3_control *control, unsigned int channel,
				    u8 *buf)
{
	struct uac3_writer out = { .buf = buf, .size = sizeof(struct uac2_interrupt_data_msg) };

	if (view->protocol == UAC3_PROTO_UAC1) {
		uac3_put8(&out, UAC1_STATUS_TYPE_IRQ_PENDING |
				UAC1_STATUS_TYPE_ORIG_AUDIO_CONTROL_IF);
	} else {
		uac3_put8(&out, 0);	/* class-specific, from an interface */
		uac3_put8(&out, UAC2_CS_CUR);
		uac3_put8(&out, channel);
		uac3_put8(&out, control->type->selector[view->protocol]);
		uac3_put8(&out, wiring->control_interface);
	}
	uac3_put8(&out, control->entity->id);
	return out.length;
}
EXPORT_SYMBOL_IF_KUNIT(uac3_interrupt_message);
