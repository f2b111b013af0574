// SPDX-License-Identifier: GPL-2.0-or-later
/* The data that goes with a decoded request: replies, new values, interrupt messages. */

#include <linux/bitops.h>
#include <linux/errno.h>
#include <linux/kernel.h>
#include <linux/string.h>
#include <linux/time64.h>
#include <linux/usb/audio.h>
#include <linux/usb/audio-v2.h>
#include <linux/usb/audio-v3.h>

#include "class/desc.h"
#include "compat.h"
#include "uac3_ctrl.h"

#define MAX_BANDS	30
#define CLUSTER_V2_SIZE	6

/* Returns NULL in alternate setting 0. */
static const struct uac3_alt *active_alt(const struct uac3_view *view, enum uac3_dir dir,
					 struct uac3_values *values)
{
	const struct uac3_control *control =
		uac3_stream_control(view->model, dir, UAC3_CTL_ACTIVE_ALT);
	unsigned int setting = uac3_value(values, control, UAC3_MASTER);

	if (!setting || setting > view->as[dir].nr_alts)
		return NULL;
	return &view->as[dir].alts[setting - 1];
}

static const struct uac3_alt *active_or_first_alt(const struct uac3_view *view, enum uac3_dir dir,
						  struct uac3_values *values)
{
	return active_alt(view, dir, values) ?: view->as[dir].alts;
}

/* The rates that a clock can have now, in ascending order. */
struct rates {
	unsigned int count;
	u32 values[UAC3_MAX_LIST + 1];
};

/* In Audio 1.0 they depend on the selected setting of each stream that runs on @clock. */
static u32 possible_rates(const struct uac3_view *view, const struct uac3_clock_domain *clock,
			  struct uac3_values *values)
{
	u32 offered = 0, carried = U32_MAX;
	const struct uac3_alt *alt;
	enum uac3_dir dir;

	uac3_for_each_dir(dir) {
		if (view->as[dir].clock != clock)
			continue;
		offered |= view->as[dir].rates;
		alt = active_alt(view, dir, values);
		if (alt)
			carried &= alt->rates;
	}
	/* A fallback format may have no rate in common with a setting of the other stream. */
	return (offered & carried) ?: offered;
}

static void list_stream_rates(const struct uac3_view *view, enum uac3_dir dir,
			      struct uac3_values *values, struct rates *rates)
{
	const struct uac3_clock_domain *clock = view->as[dir].clock;
	unsigned long set = possible_rates(view, clock, values);
	unsigned int i;

	rates->count = 0;
	for_each_set_bit(i, &set, clock->nr_rates)
		rates->values[rates->count++] = clock->rates[i];
}

static void list_rates(const struct uac3_request *request, struct uac3_values *values,
		       struct rates *rates)
{
	const struct uac3_control *control = request->control;
	const struct uac3_list *listed;

	if (control->dir != UAC3_DIRS) {
		list_stream_rates(request->view, control->dir, values, rates);
		return;
	}

	listed = &control->entity->details->rates;
	rates->values[0] = control->range.start;
	rates->count = max(listed->count, 1U);
	memcpy(rates->values, listed->values, listed->count * sizeof(u32));
	uac3_sort_rates(rates->values, rates->count);
}

static bool is_on_usb_terminal(const struct uac3_control *latency,
			       const struct uac3_stream_info *stream)
{
	return latency->entity ? latency->entity == stream->terminal :
				 latency == stream->roles[UAC3_ROLE_USB_LATENCY];
}

/*
 * Samples wait in the function only at the USB terminals: for the rest of
 * their packet in the OUT stream, and behind the whole queue in the IN stream.
 */
static u32 stream_latency_ns(const struct uac3_request *request, struct uac3_values *values)
{
	const struct uac3_model *model = request->view->model;
	const struct uac3_alt *alt;
	enum uac3_dir dir;

	uac3_for_each_dir(dir) {
		if (!is_on_usb_terminal(request->control, &model->streams[dir]))
			continue;
		alt = active_or_first_alt(request->view, dir, values);
		return (u32)NSEC_PER_SEC / alt->per_second *
		       (dir == UAC3_IN ? uac3_queue_depth(model, alt) : 1);
	}
	return 0;
}

/* A bit for each connector. A terminal of BADD has exactly one. */
static u8 inserted_plugs(const struct uac3_request *request, struct uac3_values *values)
{
	const struct uac3_items *connectors;
	unsigned int i, plug = 0;
	u8 inserted = 0;

	if (request->view->protocol == UAC3_PROTO_BADD)
		return uac3_value(values, request->control, UAC3_MASTER);

	connectors = &request->entity->details->connectors;
	for (i = 0; i < connectors->count; i++)
		if (uac3_item_value(&connectors->items[i], UAC3_KEY_DETECT, 0))
			inserted |= uac3_value(values, request->control, ++plug) << i;
	return inserted;
}

static s32 crosspoint_level(const struct uac3_request *request, struct uac3_values *values)
{
	struct uac3_mixer mixer;

	if (request->control->host_writes)
		return uac3_value(values, request->control, request->number + 1);
	mixer = uac3_control_mixer(request->view, request->control);
	return uac3_crosspoint_level(&mixer, request->number);
}

/* Audio 2.0 replies with the channels that are connected. */
static void put_plugs(struct uac3_writer *out, const struct uac3_request *request, u8 inserted)
{
	struct uac3_cluster cluster;

	if (request->view->protocol != UAC3_PROTO_UAC2) {
		uac3_put8(out, 1);	/* bSize */
		uac3_put8(out, inserted);
	} else if (inserted) {
		cluster = uac3_entity_cluster(request->view, request->entity);
		cluster.name = 0;	/* the terminal's descriptor has that */
		uac3_put8(out, cluster.layout.channels);
		uac3_put32(out, cluster.layout.mask);
		uac3_put8(out, uac3_string_index(request->usb_ids,
						 uac3_first_channel_name(&cluster)));
	} else {
		uac3_put_zeros(out, CLUSTER_V2_SIZE);
	}
}

static void put_bands(struct uac3_writer *out, const struct uac3_control *control,
		      struct uac3_values *values)
{
	u8 levels[MAX_BANDS];

	uac3_values_read_bytes(values, control, 0, levels, control->nr_values);
	uac3_put32(out, control->bands);
	uac3_put(out, levels, control->nr_values);
}

/* Every rate of a clock fits every setting, so all of them are always valid. */
static void put_valid_alts(struct uac3_writer *out, const struct uac3_as_interface *as)
{
	unsigned int size = DIV_ROUND_UP(as->nr_alts + 1, BITS_PER_BYTE);

	uac3_put8(out, size);
	uac3_put_le(out, GENMASK_ULL(as->nr_alts, 0), size);
}

static void put_current(struct uac3_writer *out, const struct uac3_request *request,
			struct uac3_values *values)
{
	const struct uac3_control *control = request->control;
	const struct uac3_view *view = request->view;
	const struct uac3_alt *alt;
	s64 value;

	switch (control->type->value_type) {
	case UAC3_VALUE_PLUG:
		put_plugs(out, request, inserted_plugs(request, values));
		return;
	case UAC3_VALUE_BANDS:
		put_bands(out, control, values);
		return;
	case UAC3_VALUE_ALT_SET:
		put_valid_alts(out, &view->as[control->dir]);
		return;
	case UAC3_VALUE_LATENCY:
		/* The control's value is what the board's own processing adds. */
		value = (s64)stream_latency_ns(request, values) +
			uac3_value(values, control, UAC3_MASTER);
		break;
	case UAC3_VALUE_CROSSPOINT:
		value = crosspoint_level(request, values);
		break;
	case UAC3_VALUE_FORMAT:
		alt = active_or_first_alt(view, control->dir, values);
		/* Type III announces several payloads, but only one bit may be current. */
		value = alt->format->code[view->protocol];
		value &= -value;
		break;
	default:
		if (control->type->flags & UAC3_READ_CLEARS)
			value = uac3_value_set(values, control, UAC3_MASTER, false);
		else
			value = uac3_view_value(values, view, control, request->number);
	}
	uac3_put_le(out, value, uac3_value_size(request));
}

static void put_range(struct uac3_writer *out, const struct uac3_request *request,
		      struct uac3_values *values)
{
	const struct uac3_range *range = &request->control->range;
	unsigned int i, size = uac3_value_size(request);
	struct rates rates;

	if (request->control->type->value_type != UAC3_VALUE_HERTZ) {
		uac3_put16(out, 1);
		uac3_put_le(out, range->min, size);
		uac3_put_le(out, range->max, size);
		uac3_put_le(out, range->res, size);
		return;
	}

	list_rates(request, values, &rates);
	uac3_put16(out, rates.count);
	for (i = 0; i < rates.count; i++) {
		uac3_put32(out, rates.values[i]);
		uac3_put32(out, rates.values[i]);
		uac3_put32(out, 0);
	}
}

/* MIN, MAX and RES of Audio 1.0, which a graphic equalizer repeats for each band. */
static void put_bound(struct uac3_writer *out, const struct uac3_request *request,
		      struct uac3_values *values)
{
	const struct uac3_control *control = request->control;
	struct uac3_range range = control->range;
	unsigned int count = 1;
	struct rates rates;
	s32 bound;

	if (control->type->value_type == UAC3_VALUE_HERTZ) {
		list_rates(request, values, &rates);
		range.min = rates.values[0];
		range.max = rates.values[rates.count - 1];
	} else if (control->type->value_type == UAC3_VALUE_BANDS) {
		uac3_put32(out, control->bands);
		count = control->nr_values;
	}

	if (request->attribute == UAC3_ATTR_RES)
		bound = range.res;
	else
		bound = request->attribute == UAC3_ATTR_MIN ? range.min : range.max;
	while (count--)
		uac3_put_le(out, bound, uac3_value_size(request));
}

/**
 * uac3_request_get() - write the reply to any GET but that of a string
 * @request: a result of uac3_request_decode()
 * @values: those of the request's model
 * @buf: gets the reply, and has room for the request's length
 *
 * Context: Any. Takes the lock of @values.
 * Return: the length of the reply, or a negative error code to stall.
 */
int uac3_request_get(const struct uac3_request *request, struct uac3_values *values, u8 *buf)
{
	struct uac3_desc_ctx ctx = {
		.out = { .buf = buf, .size = request->length },
		.view = request->view,
		.usb_ids = request->usb_ids,
	};

	switch (request->attribute) {
	case UAC3_ATTR_CUR:
		put_current(&ctx.out, request, values);
		break;
	case UAC3_ATTR_RANGE:
		put_range(&ctx.out, request, values);
		break;
	case UAC3_ATTR_MIN:
	case UAC3_ATTR_MAX:
	case UAC3_ATTR_RES:
		put_bound(&ctx.out, request, values);
		break;
	case UAC3_ATTR_MEMORY:
		ctx.out.length = min_t(size_t, request->control->nr_values - request->number,
				       request->length);
		uac3_values_read_bytes(values, request->control, request->number, buf,
				       ctx.out.length);
		break;
	case UAC3_ATTR_STATUS:
		uac3_put8(&ctx.out, UAC1_STATUS_TYPE_ORIG_AUDIO_CONTROL_IF);
		uac3_put8(&ctx.out, request->entity->id);
		break;
	case UAC3_ATTR_INTEN:
		uac3_put8(&ctx.out,
			  !uac3_values_irq_masked(values, request->entity, request->control));
		break;
	case UAC3_ATTR_DESCRIPTOR:
		if (uac3_put_high_capability(&ctx, request->number))
			return -ENOENT;
		break;
	default:
		return -EOPNOTSUPP;
	}
	return min(ctx.out.length, ctx.out.size);
}
EXPORT_SYMBOL_IF_KUNIT(uac3_request_get);

/*
 * Replies with the text of @standard, a standard string descriptor, as a class-specific one.
 *
 * Context: Any.
 */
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

/*
 * A host that sees no stall believes that its level was set, so the nearest one
 * serves it better than the old one. Audio 3.0 demands that nothing changes.
 */
static bool clamps(const struct uac3_request *request)
{
	const struct uac3_view *view = request->view;

	return BIT(view->protocol) & (UAC3_MASK_UAC1 | UAC3_MASK_UAC2) &&
	       uac3_units_per_decibel(request->control->type) && !uac3_stalls_late(view->model);
}

/* Rounds @value to the control's steps, unless it is refused. */
static int round_to_step(const struct uac3_request *request, s32 *value)
{
	const struct uac3_control *control = request->control;

	if (control->type->flags & UAC3_TAKES_SILENCE && *value == UAC3_VOLUME_SILENCE)
		return 0;
	if ((*value < control->range.min || *value > control->range.max) && !clamps(request))
		return -ERANGE;
	*value = uac3_range_round(&control->range, *value);
	return 0;
}

/* Audio 1.0 takes the nearest rate (5.2.3.2.3.1), and later versions only one that they list. */
static int round_to_rate(const struct uac3_request *request, struct uac3_values *values,
			 s32 *value)
{
	u32 wanted = *value;
	struct rates rates;
	unsigned int i;

	list_rates(request, values, &rates);
	for (i = 0; i + 1 < rates.count; i++)
		if (wanted <= (rates.values[i] + rates.values[i + 1]) / 2)
			break;
	if (!rates.count ||
	    (rates.values[i] != wanted && request->view->protocol != UAC3_PROTO_UAC1))
		return -ERANGE;
	*value = rates.values[i];
	return 0;
}

static int parse_value(const struct uac3_request *request, struct uac3_values *values,
		       const u8 *data, s32 *value)
{
	const struct uac3_control_type *type = request->control->type;
	__le32 wire = 0;

	memcpy(&wire, data, min_t(size_t, request->length, sizeof(wire)));
	*value = le32_to_cpu(wire);
	if (type->lowest < 0)
		*value = sign_extend32(*value, type->size * BITS_PER_BYTE - 1);
	if (type->value_type == UAC3_VALUE_HERTZ)
		return round_to_rate(request, values, value);
	return round_to_step(request, value);
}

static int set_bands(const struct uac3_request *request, struct uac3_values *values, const u8 *data)
{
	const struct uac3_control *control = request->control;
	unsigned long bands = get_unaligned_le32(data);
	unsigned int band, count = 0;
	s32 levels[MAX_BANDS];
	bool changed = false;

	if (bands & ~control->bands || request->length != sizeof(__le32) + hweight32(bands))
		return -ERANGE;
	for_each_set_bit(band, &bands, MAX_BANDS) {
		levels[band] = (s8)data[sizeof(__le32) + count++];
		if (round_to_step(request, &levels[band]))
			return -ERANGE;
	}
	for_each_set_bit(band, &bands, MAX_BANDS)
		changed |= uac3_value_set(values, control,
					  hweight32(control->bands & GENMASK(band, 0)),
					  levels[band]);
	return changed;
}

/**
 * uac3_request_set() - store the value of a SET's data stage
 * @request: a result of uac3_request_decode()
 * @values: those of the request's model
 * @data: the data stage, of the request's length
 *
 * Context: Any. Takes the lock of @values.
 * Return: 1 if something changed, 0 if not, or -ERANGE for a value that was
 * refused and changed nothing.
 */
int uac3_request_set(const struct uac3_request *request, struct uac3_values *values,
		     const u8 *data)
{
	const struct uac3_control *control = request->control;
	s32 value;

	if (request->attribute == UAC3_ATTR_INTEN) {
		bool was_enabled = !uac3_values_irq_masked(values, request->entity, control);

		if (data[0] > 1)
			return -ERANGE;
		uac3_values_mask_irq(values, request->entity, control, !data[0]);
		return was_enabled != data[0];
	}

	if (request->attribute == UAC3_ATTR_MEMORY)
		return uac3_values_write_bytes(values, control, request->number, data,
					       request->length);
	if (control->type->value_type == UAC3_VALUE_BANDS)
		return set_bands(request, values, data);

	if (parse_value(request, values, data, &value))
		return -ERANGE;
	if (control->type->value_type == UAC3_VALUE_CROSSPOINT)
		return uac3_value_set(values, control, request->number + 1, value);
	return uac3_view_value_set(values, request->view, control, request->number, value);
}
EXPORT_SYMBOL_IF_KUNIT(uac3_request_set);

/*
 * Writes the message that says that a control changed, and returns its length.
 *
 * Context: Any.
 */
unsigned int uac3_interrupt_message(const struct uac3_view *view,
				    const struct uac3_usb_ids *usb_ids,
				    const struct uac3_notification *notification, u8 *buf)
{
	struct uac3_writer out = { .buf = buf, .size = sizeof(struct uac2_interrupt_data_msg) };
	const struct uac3_control_type *type = notification->control->type;
	bool memory = type->value_type == UAC3_VALUE_BYTES;

	if (view->protocol == UAC3_PROTO_UAC1) {
		uac3_put8(&out, UAC1_STATUS_TYPE_IRQ_PENDING |
				UAC1_STATUS_TYPE_ORIG_AUDIO_CONTROL_IF |
				(memory ? UAC1_STATUS_TYPE_MEM_CHANGED : 0));
	} else {
		uac3_put8(&out, 0);	/* class-specific, from an interface */
		uac3_put8(&out, memory ? UAC2_CS_MEM : UAC2_CS_CUR);
		uac3_put8(&out, notification->number);
		uac3_put8(&out, memory ? 0 : type->selector[view->protocol]);
		uac3_put8(&out, usb_ids->control_interface);
	}
	uac3_put8(&out, uac3_control_entity_id(view, notification->control));
	return out.length;
}
EXPORT_SYMBOL_IF_KUNIT(uac3_interrupt_message);
