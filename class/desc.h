/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The class-specific descriptors of each protocol. */

#ifndef UAC3_CLASS_DESC_H
#define UAC3_CLASS_DESC_H

#include "../model/model.h"
#include "usb_ids.h"
#include "writer.h"

/* Where descriptors go, what they describe and the numbers that they use. */
struct uac3_desc_ctx {
	struct uac3_writer out;
	const struct uac3_view *view;
	const struct uac3_usb_ids *usb_ids;
};

/**
 * struct uac3_class_writers - the class-specific descriptors of one protocol
 * @control: the header and the entities
 * @streaming: what follows the interface descriptor of an alternate setting
 * @endpoint: what follows its data endpoint
 * @entity: one entity's descriptor, up to uac3_desc_end()
 */
struct uac3_class_writers {
	void (*control)(struct uac3_desc_ctx *ctx);
	void (*streaming)(struct uac3_desc_ctx *ctx, enum uac3_dir dir, const struct uac3_alt *alt);
	void (*endpoint)(struct uac3_desc_ctx *ctx, enum uac3_dir dir);
	void (*entity)(struct uac3_desc_ctx *ctx, const struct uac3_entity *entity);
};

/* desc_common.c */
u32 uac3_control_bit_field(const struct uac3_view *view, const struct uac3_control *control);
u32 uac3_control_bits(const struct uac3_view *view, const struct uac3_entity *entity,
		      unsigned int channel);
u32 uac3_stream_control_bits(const struct uac3_view *view, enum uac3_dir dir,
			     enum uac3_entity_kind part);
void uac3_desc_begin_entity(struct uac3_desc_ctx *ctx, u8 subtype,
			    const struct uac3_entity *entity);
void uac3_put_terminal_type(struct uac3_desc_ctx *ctx, const struct uac3_entity *terminal);
void uac3_put_source(struct uac3_desc_ctx *ctx, const struct uac3_entity *entity);
void uac3_put_pins(struct uac3_desc_ctx *ctx, const struct uac3_entity *entity);
void uac3_put_channel_controls(struct uac3_desc_ctx *ctx, const struct uac3_entity *unit,
			       unsigned int bytes);
void uac3_put_crosspoints(struct uac3_desc_ctx *ctx, const struct uac3_entity *unit);
void uac3_put_converter(struct uac3_desc_ctx *ctx, u8 subtype, const struct uac3_entity *unit);
void uac3_put_effect(struct uac3_desc_ctx *ctx, u8 subtype, const struct uac3_entity *unit);
void uac3_put_entities(struct uac3_desc_ctx *ctx, const struct uac3_class_writers *writers,
		       size_t header, size_t total_field);

extern const struct uac3_class_writers uac3_v1_writers;
extern const struct uac3_class_writers uac3_v2_writers;
extern const struct uac3_class_writers uac3_v3_writers;

/* desc_highcap.c */
u16 uac3_cluster_id(const struct uac3_entity *entity);
u16 uac3_sub_cluster_id(const struct uac3_entity *entity, unsigned int part);
u16 uac3_stream_cluster_id(enum uac3_dir dir, u8 setting);
u16 uac3_connectors_id(const struct uac3_entity *terminal);
u16 uac3_extended_terminal_id(const struct uac3_entity *terminal);
int uac3_put_high_capability(struct uac3_desc_ctx *ctx, u16 id);

/*
 * The ID of a class-specific string carries the index of the standard string
 * with the same text in its high byte. Linux takes that byte of a feature
 * unit's ID for a standard index, and so finds the right name.
 */
static inline u16 uac3_class_string_id(u8 index)
{
	return index << 8;
}

#endif /* UAC3_CLASS_DESC_H */
