// SPDX-License-Identifier: GPL-2.0-or-later
/* The High Capability descriptors of Audio 3.0, which the others refer to by ID. */

#include <linux/errno.h>
#include <linux/kernel.h>
#include <linux/usb/audio-v3.h>

#include "../compat.h"
#include "desc.h"

#define SEGMENT_BANDWIDTH	0x20
#define SEGMENT_MAGNITUDE	0x21
#define SEGMENT_MAGNITUDE_PHASE	0x22
#define SEGMENT_POSITION_XYZ	0x23
#define SEGMENT_POSITION_POLAR	0x24

#define CONNECTOR_OTHER		0xff
#define CONNECTOR_DETECTS	BIT(2)
#define CONNECTOR_NO_COLOR	0x01000000

/* The high byte of a descriptor ID. The low byte is an entity or an alternate setting. */
enum id_group {
	GROUP_ENTITY_CLUSTER,
	GROUP_OUT_CLUSTER,
	GROUP_IN_CLUSTER,
	GROUP_CONNECTORS,
	GROUP_EXTENDED_TERMINAL,
	/* One group for each connector of a terminal, or mode of an up/down-mix. */
	GROUP_FIRST_SUB_CLUSTER = 0x10,
};

static u16 descriptor_id(unsigned int group, u8 number)
{
	return group << 8 | number;
}

u16 uac3_cluster_id(const struct uac3_entity *entity)
{
	return descriptor_id(GROUP_ENTITY_CLUSTER, entity->id);
}

u16 uac3_sub_cluster_id(const struct uac3_entity *entity, unsigned int part)
{
	return descriptor_id(GROUP_FIRST_SUB_CLUSTER + part, entity->id);
}

u16 uac3_stream_cluster_id(enum uac3_dir dir, u8 setting)
{
	return descriptor_id(GROUP_OUT_CLUSTER + dir, setting);
}

/* This and the next return 0 if the terminal has no such descriptor. */
u16 uac3_connectors_id(const struct uac3_entity *terminal)
{
	if (!terminal->details->connectors.count)
		return 0;
	return descriptor_id(GROUP_CONNECTORS, terminal->id);
}

u16 uac3_extended_terminal_id(const struct uac3_entity *terminal)
{
	const struct uac3_entity_details *details = terminal->details;

	if (!details->bandwidth.count && !details->response.count && !details->positions.count &&
	    !details->polar_positions.count)
		return 0;
	return descriptor_id(GROUP_EXTENDED_TERMINAL, terminal->id);
}

static void put_header(struct uac3_writer *out, u8 type, u8 subtype, u16 id, u8 count)
{
	uac3_put16(out, 0);		/* wLength */
	uac3_put8(out, type);
	uac3_put8(out, subtype);
	uac3_put16(out, id);
	uac3_put8(out, count);
}

static void put_segment_header(struct uac3_writer *out, u8 type, size_t payload)
{
	uac3_put16(out, sizeof(struct uac3_cluster_segment_descriptor) + payload);
	uac3_put8(out, type);
}

static void put_channel(struct uac3_writer *out, const struct uac3_entity_details *details,
			const struct uac3_layout *layout, unsigned int channel)
{
	if (details->ambisonic_ordering) {
		put_segment_header(out, UAC3_CHANNEL_AMBISONIC, 4);
		uac3_put8(out, details->ambisonic_ordering);
		uac3_put8(out, channel);
		uac3_put8(out, details->ambisonic_norm);
	} else {
		put_segment_header(out, UAC3_CHANNEL_INFORMATION, 3);
		uac3_put8(out, details->purpose == UAC3_OPT_PURPOSE_NON_AUDIO ?
			       UAC3_PURPOSE_NON_AUDIO :
			       UAC3_PURPOSE_GENERIC_AUDIO + details->purpose);
		uac3_put8(out, uac3_layout_relationship(layout, channel));
	}
	uac3_put8(out, 0);	/* bChGroupID */
}

static void put_channel_name(struct uac3_desc_ctx *ctx, u8 name)
{
	if (!name)
		return;
	put_segment_header(&ctx->out, UAC3_CHANNEL_DESCRIPTION, sizeof(__le16));
	uac3_put16(&ctx->out, uac3_class_string_id(uac3_string_index(ctx->usb_ids, name)));
}

/* No common block, not even for a name: CTS 3.2.8 both counts and forbids its End segment. */
static void put_cluster(struct uac3_desc_ctx *ctx, u16 id, struct uac3_cluster cluster)
{
	struct uac3_writer *out = &ctx->out;
	unsigned int channel;

	put_header(out, UAC3_CS_CLUSTER, 0, id, cluster.layout.channels);
	for (channel = 0; channel < cluster.layout.channels; channel++) {
		put_channel(out, cluster.source->details, &cluster.layout, channel);
		put_channel_name(ctx, uac3_channel_name(&cluster, channel));
		put_segment_header(out, UAC3_END_SEGMENT, 0);
	}
}

static int put_sub_cluster(struct uac3_desc_ctx *ctx, u16 id, const struct uac3_entity *entity,
			   unsigned int part)
{
	struct uac3_cluster cluster = uac3_entity_cluster(ctx->view, entity);
	const struct uac3_items *connectors = &entity->details->connectors;
	const struct uac3_list *modes = &entity->details->chmask;

	if (entity->kind == UAC3_KIND_UP_DOWN_MIX && part < modes->count)
		cluster.layout = uac3_mask_layout(modes->values[part]);
	else if (part >= connectors->count)
		return -ENOENT;
	else if (uac3_item_has(&connectors->items[part], UAC3_KEY_CHMASK))
		cluster.layout = uac3_mask_layout(connectors->items[part].values[UAC3_KEY_CHMASK]);
	put_cluster(ctx, id, cluster);
	return 0;
}

static void put_connectors(struct uac3_writer *out, u16 id, const struct uac3_entity *terminal)
{
	const struct uac3_items *connectors = &terminal->details->connectors;
	unsigned int i;

	put_header(out, USB_DT_CS_INTERFACE, UAC3_CONNECTORS, id, connectors->count);
	for (i = 0; i < connectors->count; i++) {
		const struct uac3_item *connector = &connectors->items[i];

		uac3_put8(out, i + 1);		/* baConID */
		uac3_put16(out, uac3_sub_cluster_id(terminal, i));
		uac3_put8(out, connector->word == UAC3_OPT_CONNECTOR_OTHER ? CONNECTOR_OTHER :
									 connector->word);
		uac3_put8(out, uac3_item_value(connector, UAC3_KEY_GENDER, UAC3_OPT_GENDER_FEMALE) |
			       uac3_item_value(connector, UAC3_KEY_DETECT, 0) * CONNECTOR_DETECTS);
		uac3_put16(out, 0);		/* waConDescrStr */
		uac3_put32(out, uac3_item_value(connector, UAC3_KEY_COLOR, CONNECTOR_NO_COLOR));
	}
}

/* A segment of one tuple, in fields of four bytes. */
static void put_tuple(struct uac3_writer *out, u8 type, const struct uac3_tuples *tuples,
		      unsigned int index)
{
	unsigned int i;

	if (!tuples->count)
		return;
	put_segment_header(out, type, tuples->arity * sizeof(__le32));
	for (i = 0; i < tuples->arity; i++)
		uac3_put32(out, tuples->values[index][i]);
}

static void put_response(struct uac3_writer *out, const struct uac3_tuples *points)
{
	bool phase = points->arity == 3;
	unsigned int i;

	if (!points->count)
		return;
	put_segment_header(out, phase ? SEGMENT_MAGNITUDE_PHASE : SEGMENT_MAGNITUDE,
			   points->count * (phase ? 8 : 6));
	for (i = 0; i < points->count; i++) {
		uac3_put32(out, points->values[i][0]);
		uac3_put16(out, points->values[i][1]);
		if (phase)
			uac3_put16(out, points->values[i][2]);
	}
}

static void put_extended_terminal(struct uac3_writer *out, u16 id,
				  const struct uac3_entity *terminal)
{
	const struct uac3_entity_details *details = terminal->details;
	unsigned int channel;

	put_header(out, USB_DT_CS_INTERFACE, UAC3_EXTENDED_TERMINAL, id, terminal->layout.channels);
	for (channel = 0; channel < terminal->layout.channels; channel++) {
		put_tuple(out, SEGMENT_BANDWIDTH, &details->bandwidth, 0);
		put_response(out, &details->response);
		put_tuple(out, SEGMENT_POSITION_XYZ, &details->positions, channel);
		put_tuple(out, SEGMENT_POSITION_POLAR, &details->polar_positions, channel);
		put_segment_header(out, UAC3_END_SEGMENT, 0);
	}
}

static int put_of_entity(struct uac3_desc_ctx *ctx, u16 id, const struct uac3_entity *entity)
{
	if (id >> 8 >= GROUP_FIRST_SUB_CLUSTER)
		return put_sub_cluster(ctx, id, entity, (id >> 8) - GROUP_FIRST_SUB_CLUSTER);

	if (id == uac3_cluster_id(entity) && uac3_is(entity, UAC3_ANY_CLUSTER_SOURCE))
		put_cluster(ctx, id, uac3_entity_cluster(ctx->view, entity));
	else if (id == uac3_connectors_id(entity))
		put_connectors(&ctx->out, id, entity);
	else if (id == uac3_extended_terminal_id(entity))
		put_extended_terminal(&ctx->out, id, entity);
	else
		return -ENOENT;
	return 0;
}

static int put_of_stream(struct uac3_desc_ctx *ctx, u16 id, enum uac3_dir dir)
{
	const struct uac3_as_interface *as = &ctx->view->as[dir];
	u8 setting = id;

	if (!setting || setting > as->nr_alts)
		return -ENOENT;
	put_cluster(ctx, id, uac3_alt_cluster(ctx->view, dir, &as->alts[setting - 1]));
	return 0;
}

/* Writes the High Capability descriptor @id at the start of the output, if there is one. */
int uac3_put_high_capability(struct uac3_desc_ctx *ctx, u16 id)
{
	const struct uac3_entity *entity = uac3_find_entity(ctx->view, id);
	unsigned int group = id >> 8;
	int err = -ENOENT;

	if (group == GROUP_OUT_CLUSTER || group == GROUP_IN_CLUSTER)
		err = put_of_stream(ctx, id, group - GROUP_OUT_CLUSTER);
	else if (entity)
		err = put_of_entity(ctx, id, entity);
	if (!err)
		uac3_patch_le16(&ctx->out, 0, ctx->out.length);
	return err;
}
