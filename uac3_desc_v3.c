// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The class-specific descriptors of Full Audio 3.0: those in the configuration
 * descriptor, and the High Capability ones that they refer to by ID.
 */

#include <linux/errno.h>
#include <linux/stddef.h>
#include <linux/usb/audio.h>
#include <linux/usb/audio-v3.h>

#include "uac3_desc.h"

#define LATENCY_IS_READABLE	1
/* 2 ms, in units of 50 us: a domain wakes at once, but the request takes time. */
#define RECOVERY_TIME		40

#define CONNECTOR_3_5_MM	0x02
#define CONNECTOR_FEMALE	0x02
#define CONNECTOR_DETECTS	0x04
#define CONNECTOR_NO_COLOR	0x01000000

/* The high byte of a descriptor ID. The low byte is an entity or an alternate setting. */
enum id_group {
	GROUP_ENTITY_CLUSTER,
	GROUP_OUT_CLUSTER,
	GROUP_IN_CLUSTER,
	GROUP_CONNECTORS,
};

static u16 descriptor_id(enum id_group group, u8 number)
{
	return group << 8 | number;
}

static u16 string_id(const struct uac3_builder *b, u8 string)
{
	return uac3_class_string_id(uac3_string_index(b->wiring, string));
}

static bool has_connector(const struct uac3_view *view, const struct uac3_entity *entity)
{
	return uac3_shows_control(view,
				  uac3_entity_control(view->model, entity, UAC3_CTL_INSERTION));
}

static bool has_cluster(const struct uac3_view *view, const struct uac3_entity *entity)
{
	return entity->kind == UAC3_KIND_INPUT || entity->kind == UAC3_KIND_MIXER ||
	       has_connector(view, entity);
}

static void put_terminal(struct uac3_builder *b, const struct uac3_entity *terminal)
{
	bool input = terminal->kind == UAC3_KIND_INPUT;
	struct uac3_writer *out = &b->out;

	uac3_open_class(out, input ? UAC_INPUT_TERMINAL : UAC_OUTPUT_TERMINAL);
	uac3_put8(out, terminal->id);
	uac3_put16(out, terminal->terminal_type);
	uac3_put8(out, terminal->partner);
	if (!input)
		uac3_put8(out, uac3_source(b->view, terminal, 0)->id);
	uac3_put8(out, terminal->clock);
	uac3_put32(out, uac3_control_bits(b->view, terminal, 0));
	if (input)
		uac3_put16(out, descriptor_id(GROUP_ENTITY_CLUSTER, terminal->id));
	uac3_put16(out, 0);		/* wExTerminalDescrID */
	uac3_put16(out, has_connector(b->view, terminal) ?
			descriptor_id(GROUP_CONNECTORS, terminal->id) : 0);
}

static void put_entity(struct uac3_builder *b, const struct uac3_entity *entity)
{
	struct uac3_writer *out = &b->out;

	switch (entity->kind) {
	case UAC3_KIND_CLOCK:
		uac3_open_class(out, UAC3_CLOCK_SOURCE);
		uac3_put8(out, entity->id);
		uac3_put8(out, UAC3_CLOCK_SOURCE_TYPE_INT);
		uac3_put32(out, uac3_control_bits(b->view, entity, 0));
		uac3_put8(out, 0);	/* bReferenceTerminal */
		break;
	case UAC3_KIND_INPUT:
	case UAC3_KIND_OUTPUT:
		put_terminal(b, entity);
		break;
	case UAC3_KIND_MIXER:
		uac3_open_class(out, UAC3_MIXER_UNIT);
		uac3_put8(out, entity->id);
		uac3_put_mixer_pins(b, entity);
		uac3_put16(out, descriptor_id(GROUP_ENTITY_CLUSTER, entity->id));
		uac3_put_mixer_controls(b, entity);
		uac3_put32(out, uac3_control_bits(b->view, entity, 0));
		break;
	case UAC3_KIND_FEATURE:
		uac3_open_class(out, UAC3_FEATURE_UNIT);
		uac3_put8(out, entity->id);
		uac3_put8(out, uac3_source(b->view, entity, 0)->id);
		uac3_put_feature_controls(b, entity, sizeof(__le32));
		break;
	case UAC3_KIND_POWER:
		uac3_open_class(out, UAC3_POWER_DOMAIN);
		uac3_put8(out, entity->id);
		uac3_put16(out, RECOVERY_TIME);
		uac3_put16(out, RECOVERY_TIME);
		uac3_put8(out, entity->nr_sources);
		uac3_put(out, entity->sources, entity->nr_sources);
		break;
	default:
		return;
	}
	uac3_put16(out, string_id(b, entity->name));
}

static void put_control(struct uac3_builder *b)
{
	struct uac3_writer *out = &b->out;
	size_t header = out->length;

	uac3_open_class(out, UAC_HEADER);
	uac3_put8(out, uac3_profiles[b->view->model->opts.profile].category_v3);
	uac3_put16(out, 0);		/* wTotalLength */
	uac3_put32(out, LATENCY_IS_READABLE);
	uac3_close(out);

	uac3_put_entities(b, header, offsetof(struct uac3_ac_header_descriptor, wTotalLength),
			  put_entity);
}

static void put_streaming(struct uac3_builder *b, enum uac3_dir dir, const struct uac3_alt *alt)
{
	u8 setting = alt - b->view->offers[dir].alts + 1;
	struct uac3_writer *out = &b->out;

	uac3_open_class(out, UAC_AS_GENERAL);
	uac3_put8(out, b->view->model->terminal[dir]->id);
	uac3_put32(out, uac3_kind_control_bits(b->view, dir, UAC3_KIND_INTERFACE));
	uac3_put16(out, descriptor_id(GROUP_OUT_CLUSTER + dir, setting));
	uac3_put_le(out, uac3_format_bits(alt), sizeof(__le64));
	uac3_put8(out, alt->ssize);
	uac3_put8(out, alt->ssize * BITS_PER_BYTE);
	uac3_put_zeros(out, 3);		/* no auxiliary protocol */
	uac3_close(out);
}

static void put_endpoint(struct uac3_builder *b, enum uac3_dir dir)
{
	uac3_open(&b->out, USB_DT_CS_ENDPOINT);
	uac3_put8(&b->out, UAC_EP_GENERAL);
	uac3_put32(&b->out, uac3_kind_control_bits(b->view, dir, UAC3_KIND_ENDPOINT));
	uac3_put_zeros(&b->out, 3);	/* no lock delay */
	uac3_close(&b->out);
}

const struct uac3_class_writers uac3_v3_writers = {
	.control = put_control,
	.streaming = put_streaming,
	.endpoint = put_endpoint,
};

static void put_hc_header(struct uac3_writer *out, u8 type, u8 subtype, u16 id)
{
	uac3_put16(out, 0);		/* wLength */
	uac3_put8(out, type);
	uac3_put8(out, subtype);
	uac3_put16(out, id);
}

static void put_segment_header(struct uac3_writer *out, u8 type, size_t payload)
{
	uac3_put16(out, sizeof(struct uac3_cluster_segment_descriptor) + payload);
	uac3_put8(out, type);
}

static void put_cluster(struct uac3_writer *out, u16 id, const struct uac3_layout *layout,
			u16 description)
{
	unsigned int channel;

	put_hc_header(out, UAC3_CS_CLUSTER, 0, id);
	uac3_put8(out, layout->channels);
	if (description) {
		put_segment_header(out, UAC3_CLUSTER_DESCRIPTION, 2);
		uac3_put16(out, description);
		put_segment_header(out, UAC3_END_SEGMENT, 0);
	}
	for (channel = 0; channel < layout->channels; channel++) {
		put_segment_header(out, UAC3_CHANNEL_INFORMATION, 3);
		uac3_put8(out, UAC3_PURPOSE_GENERIC_AUDIO);
		uac3_put8(out, uac3_layout_relationship(layout, channel));
		uac3_put8(out, 0);	/* bChGroupID */
		put_segment_header(out, UAC3_END_SEGMENT, 0);
	}
}

static void put_connectors(struct uac3_writer *out, u16 id, const struct uac3_entity *terminal)
{
	put_hc_header(out, USB_DT_CS_INTERFACE, UAC3_CONNECTORS, id);
	uac3_put8(out, 1);		/* bNrConnectors */
	uac3_put8(out, terminal->id);	/* baConID */
	uac3_put16(out, descriptor_id(GROUP_ENTITY_CLUSTER, terminal->id));
	uac3_put8(out, CONNECTOR_3_5_MM);
	uac3_put8(out, CONNECTOR_FEMALE | CONNECTOR_DETECTS);
	uac3_put16(out, 0);		/* waConDescrStr */
	uac3_put32(out, CONNECTOR_NO_COLOR);
}

/* Writes the High Capability descriptor @id at the start of the output, if there is one. */
int uac3_put_high_capability(struct uac3_builder *b, u16 id)
{
	const struct uac3_view *view = b->view;
	unsigned int group = id >> 8;
	u8 number = id;

	if (group == GROUP_OUT_CLUSTER || group == GROUP_IN_CLUSTER) {
		const struct uac3_offer *offer = &view->offers[group - GROUP_OUT_CLUSTER];

		if (!number || number > offer->nr_alts)
			return -ENOENT;
		put_cluster(&b->out, id, &offer->alts[number - 1].layout, 0);
	} else {
		const struct uac3_entity *entity = uac3_find_entity(view->model, number);

		if (!entity || !uac3_shows_entity(view, entity))
			return -ENOENT;
		if (group == GROUP_ENTITY_CLUSTER && has_cluster(view, entity))
			put_cluster(&b->out, id, uac3_entity_layout(view, entity),
				    string_id(b, entity->channel_name));
		else if (group == GROUP_CONNECTORS && has_connector(view, entity))
			put_connectors(&b->out, id, entity);
		else
			return -ENOENT;
	}
	uac3_patch_le16(&b->out, 0, b->out.length);
	return 0;
}
