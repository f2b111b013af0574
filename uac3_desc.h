/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Descriptors: a view of the model, written out as bytes. */

#ifndef UAC3_DESC_H
#define UAC3_DESC_H

#include <linux/usb/ch9.h>

#include "model/model.h"

/**
 * struct uac3_writer - appends to a buffer, and drops what does not fit
 * @buf: the buffer
 * @size: its size
 * @length: how much was appended, which may be more than @size
 * @open: where the descriptor being written starts
 */
struct uac3_writer {
	u8 *buf;
	size_t size;
	size_t length;
	size_t open;
};

/**
 * struct uac3_desc_ctx - writes the descriptors of one view
 * @out: where they go
 * @view: what they describe
 * @usb_ids: the numbers that they use
 */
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
 * @entity: one entity's descriptor, left open
 */
struct uac3_class_writers {
	void (*control)(struct uac3_desc_ctx *ctx);
	void (*streaming)(struct uac3_desc_ctx *ctx, enum uac3_dir dir, const struct uac3_alt *alt);
	void (*endpoint)(struct uac3_desc_ctx *ctx, enum uac3_dir dir);
	void (*entity)(struct uac3_desc_ctx *ctx, const struct uac3_entity *entity);
};

/**
 * struct uac3_endpoint - what the controller needs to know of an endpoint
 * @desc: its descriptor
 * @companion: its SuperSpeed companion
 */
struct uac3_endpoint {
	struct usb_endpoint_descriptor desc;
	struct usb_ss_ep_comp_descriptor companion;
};

/* writer.c */
void uac3_put(struct uac3_writer *out, const void *bytes, size_t count);
void uac3_put_le(struct uac3_writer *out, u64 value, unsigned int bytes);
void uac3_put_zeros(struct uac3_writer *out, size_t count);
void uac3_patch8(struct uac3_writer *out, size_t offset, u8 value);
void uac3_patch_le16(struct uac3_writer *out, size_t offset, u16 value);
void uac3_desc_begin(struct uac3_writer *out, u8 type);
void uac3_desc_begin_class(struct uac3_writer *out, u8 subtype);
void uac3_desc_end(struct uac3_writer *out);

static inline void uac3_put8(struct uac3_writer *out, u8 value)
{
	uac3_put_le(out, value, 1);
}

static inline void uac3_put16(struct uac3_writer *out, u16 value)
{
	uac3_put_le(out, value, 2);
}

static inline void uac3_put32(struct uac3_writer *out, u32 value)
{
	uac3_put_le(out, value, 4);
}

/* uac3_desc.c */
int uac3_desc_build(const struct uac3_view *view, const struct uac3_usb_ids *usb_ids, u8 *buf,
		    size_t size);
int uac3_desc_check(const struct uac3_view *view, struct uac3_reason *why);
struct uac3_endpoint uac3_data_endpoint(const struct uac3_view *view, enum uac3_dir dir,
					const struct uac3_alt *alt, u8 address);
struct uac3_endpoint uac3_feedback_endpoint(const struct uac3_view *view, u8 address);
struct uac3_endpoint uac3_interrupt_endpoint(const struct uac3_view *view, u8 address);
bool uac3_wants_interrupt(const struct uac3_view *view);

/* For the class-specific writers. */
u8 uac3_string_index(const struct uac3_usb_ids *usb_ids, u8 string);
u32 uac3_control_bits(const struct uac3_view *view, const struct uac3_entity *entity,
		      unsigned int channel);
u32 uac3_kind_control_bits(const struct uac3_view *view, enum uac3_dir dir,
			   enum uac3_entity_kind kind);
u32 uac3_format_bits(const struct uac3_alt *alt);
void uac3_desc_begin_entity(struct uac3_desc_ctx *ctx, u8 subtype, const struct uac3_entity *entity);
void uac3_put_terminal_type(struct uac3_desc_ctx *ctx, const struct uac3_entity *terminal);
void uac3_put_source(struct uac3_desc_ctx *ctx, const struct uac3_entity *entity);
void uac3_put_pins(struct uac3_desc_ctx *ctx, const struct uac3_entity *entity);
void uac3_put_channel_controls(struct uac3_desc_ctx *ctx, const struct uac3_entity *unit,
			       unsigned int bytes);
void uac3_put_crosspoints(struct uac3_desc_ctx *ctx, const struct uac3_entity *mixer);
void uac3_put_converter(struct uac3_desc_ctx *ctx, u8 subtype, const struct uac3_entity *unit);
void uac3_put_effect(struct uac3_desc_ctx *ctx, u8 subtype, const struct uac3_entity *unit);
void uac3_put_entities(struct uac3_desc_ctx *ctx, size_t header, size_t total_field);

extern const struct uac3_class_writers uac3_v1_writers;
extern const struct uac3_class_writers uac3_v2_writers;
extern const struct uac3_class_writers uac3_v3_writers;

/* desc_highcap.c */
u16 uac3_cluster_id(const struct uac3_entity *entity);
u16 uac3_part_cluster_id(const struct uac3_entity *entity, unsigned int part);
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

#endif /* UAC3_DESC_H */
