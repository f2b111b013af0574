/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The model: what an instance is, whichever protocol presents it. It is built
 * and checked at the first bind and is constant until the last unbind, so
 * reading it takes no lock.
 */

#ifndef UAC3_MODEL_MODEL_H
#define UAC3_MODEL_MODEL_H

#include <linux/bitops.h>
#include <linux/limits.h>
#include <linux/types.h>

#include "../u_uac3.h"
#include "error.h"
#include "for_each.h"
#include "profiles.h"
#include "udc_quirks.h"

#define UAC3_MAX_ALTS		32
#define UAC3_MAX_STRINGS	200
/* A crosspoint's number is one byte. */
#define UAC3_MAX_CROSSPOINTS	256
/* What ep0's buffer leaves of a configuration descriptor. */
#define UAC3_MAX_DESCRIPTORS	(4096 - USB_DT_CONFIG_SIZE)
#define UAC3_CONTROL_NAME_SIZE	44
#define UAC3_RECOVERY_UNIT_US	50

/* What every protocol offers when it can carry nothing that was asked for. */
#define UAC3_BASE_RATE		48000
/* The volume code for minus infinity, valid whatever the range. */
#define UAC3_VOLUME_SILENCE	S16_MIN
#define UAC3_MAX_SOFT_VOLUME	(24 * 256)

/* Sets of protocols. */
#define UAC3_MASK_UAC1		BIT(UAC3_PROTO_UAC1)
#define UAC3_MASK_UAC2		BIT(UAC3_PROTO_UAC2)
#define UAC3_MASK_BADD		BIT(UAC3_PROTO_BADD)
#define UAC3_MASK_UAC3		BIT(UAC3_PROTO_UAC3)
#define UAC3_MASK_ALL		(BIT(UAC3_PROTOCOLS) - 1)

enum uac3_speed {
	UAC3_FULL_SPEED,
	UAC3_HIGH_SPEED,
	UAC3_SUPER_SPEED,
	UAC3_SPEEDS
};

/**
 * struct uac3_controller - what the board's device controller can do
 * @top_speed: the fastest speed at which it may connect
 * @max_transaction: the largest isochronous transaction each way, in bytes
 * @max_packet: the most bytes in one service interval each way; 0 for no such limit
 * @quirks: the ways of its driver
 */
struct uac3_controller {
	enum uac3_speed top_speed;
	unsigned int max_transaction[UAC3_DIRS];
	unsigned int max_packet[UAC3_DIRS];
	struct uac3_quirks quirks;
};

/**
 * struct uac3_layout - the channels of a stream
 * @mask: their positions, as in Audio 2.0; 0 if they have none
 * @channels: how many there are
 */
struct uac3_layout {
	u32 mask;
	u8 channels;
};

/**
 * struct uac3_stream_info - the formats asked for in one direction
 * @layouts: from the masks and then the channel counts
 * @nr_layouts: 0 if the direction is off
 * @widest: the layout of the board's PCM
 * @rates: those asked for and %UAC3_BASE_RATE, ascending. A set of rates is a
 *	bit mask over this array.
 * @nr_rates: entries in @rates
 * @listed_rates: the set of those asked for
 */
struct uac3_stream_info {
	struct uac3_layout layouts[2 * UAC3_MAX_LAYOUT_LIST];
	unsigned int nr_layouts;
	struct uac3_layout widest;
	u32 rates[UAC3_MAX_LIST + 1];
	unsigned int nr_rates;
	u32 listed_rates;
};

/**
 * struct uac3_alt - an alternate setting that streams
 * @layout: its channels
 * @rates: the set of rates that fit it
 * @max_frames: the most frames in one packet
 * @per_second: packets per second
 * @transaction_size: the size field of wMaxPacketSize
 * @transactions: transactions per packet, 1 to 3
 * @ssize: bytes per sample
 */
struct uac3_alt {
	struct uac3_layout layout;
	u32 rates;
	u16 max_frames;
	u16 per_second;
	u16 transaction_size;
	u8 transactions;
	u8 ssize;
};

/**
 * struct uac3_as_interface - one direction as one protocol presents it at one speed
 * @alts: alternate setting n is at index n - 1
 * @nr_alts: 0 if the protocol lacks this direction
 * @layout: the widest among @alts; the terminals and units have it
 * @rates: the set of rates that fit any of @alts
 * @sync: one of USB_ENDPOINT_SYNC_*
 * @feedback_bytes: the size of a feedback value; 0 without that endpoint
 */
struct uac3_as_interface {
	struct uac3_alt *alts;
	unsigned int nr_alts;
	struct uac3_layout layout;
	u32 rates;
	u8 sync;
	u8 feedback_bytes;
};

/**
 * struct uac3_view - the model as one protocol presents it at one speed
 * @model: the model
 * @protocol: the protocol
 * @speed: the speed
 * @as: the formats of each direction
 */
struct uac3_view {
	const struct uac3_model *model;
	enum uac3_protocol protocol;
	enum uac3_speed speed;
	struct uac3_as_interface as[UAC3_DIRS];
};

/* The descriptors that an endpoint is enabled with. */
struct uac3_endpoint {
	struct usb_endpoint_descriptor desc;
	struct usb_ss_ep_comp_descriptor companion;
};

/**
 * struct uac3_entity - a node of the graph
 * @kind: what it is
 * @attrs: its details
 * @basic: it is part of the graph that the flat attributes stand for
 * @dir: the stream that it belongs to, or UAC3_DIRS
 * @streams: the set of directions whose rate is this clock's
 * @id: its number in descriptors and requests
 * @badd_id: the same in BADD, whose numbers are fixed
 * @protocols: those that show it; the others wire its first source through
 * @name: a string number, or 0
 * @channel_name: the string number of the cluster that it makes, or 0
 * @terminal_type: a terminal's type
 * @nr_sources: entries in @sources
 * @sources: what feeds it, or the members of a power domain
 * @clocks: a terminal's clock, or those at the two ends of a rate converter
 * @partner: the other half of a two-way terminal, or NULL
 * @cluster_source: the entity that makes its cluster, which may be itself
 * @layout: that cluster. In some views it is narrower; see uac3_entity_layout().
 * @controls: its controls
 * @nr_controls: entries in @controls
 */
struct uac3_entity {
	enum uac3_entity_kind kind;
	const struct uac3_entity_attrs *attrs;
	bool basic;
	enum uac3_dir dir;
	u8 streams;
	u8 id;
	u8 badd_id;
	u8 protocols;
	u8 name;
	u8 channel_name;
	u16 terminal_type;
	u8 nr_sources;
	struct uac3_entity *sources[UAC3_MAX_PINS];
	struct uac3_entity *clocks[2];
	const struct uac3_entity *partner;
	const struct uac3_entity *cluster_source;
	struct uac3_layout layout;
	struct uac3_control *controls;
	unsigned int nr_controls;
};

/* The rows of the control table that the code refers to. */
enum uac3_control_id {
	UAC3_CTL_MUTE,
	UAC3_CTL_VOLUME,
	UAC3_CTL_INSERTION,
	UAC3_CTL_CROSSPOINT,
	UAC3_CTL_FREQUENCY,
	UAC3_CTL_POWER,
	UAC3_CTL_ACTIVE_ALT,
	UAC3_CTL_OVERRUN,
	UAC3_CTL_UNDERRUN,
	UAC3_CTL_MEMORY,
};

/* What a control's value means, which settles how both sides encode it. */
enum uac3_value_type {
	UAC3_VALUE_NUMBER,
	UAC3_VALUE_SWITCH,
	UAC3_VALUE_MUTE,
	UAC3_VALUE_DECIBEL,	/* 1/256 dB */
	UAC3_VALUE_TONE,		/* 1/4 dB */
	UAC3_VALUE_BANDS,	/* the same, for each band */
	UAC3_VALUE_CROSSPOINT,	/* 1/256 dB, for each pair of channels */
	UAC3_VALUE_WORD,		/* one of the row's words */
	UAC3_VALUE_PIN,		/* counted from 1 */
	UAC3_VALUE_MODE,		/* likewise */
	UAC3_VALUE_HERTZ,
	UAC3_VALUE_LATENCY,	/* nanoseconds */
	UAC3_VALUE_PLUG,		/* for each connector that can tell */
	UAC3_VALUE_BYTES,
	/* The rest are worked out on request. */
	UAC3_VALUE_ALT_SET,
	UAC3_VALUE_FORMAT,
};

#define UAC3_BOARD_WRITES	BIT(0)	/* and the host is told */
#define UAC3_HAS_RANGE		BIT(1)
#define UAC3_READ_CLEARS	BIT(2)
#define UAC3_IMPLIED		BIT(3)	/* has no bits in its entity's bmControls */
#define UAC3_ALWAYS		BIT(4)	/* every entity of the kind has it */
#define UAC3_INHERENT		BIT(5)	/* and so to declare the entity is to declare it */
#define UAC3_TAKES_SILENCE	BIT(6)	/* UAC3_VOLUME_SILENCE is valid beside the range */
#define UAC3_MAY_BE_PER_CHANNEL	BIT(7)
#define UAC3_MAY_BE_READ_ONLY	BIT(8)

/* The values of a control, in the unit that it has on the wire. */
struct uac3_range {
	s32 min;
	s32 max;
	s32 res;
	s32 start;
};

/**
 * struct uac3_control_type - a row of the control table
 * @name: how an entity's "controls" declares it; NULL if it cannot
 * @title: the end of its ALSA name
 * @kinds: the kinds of entity that can have it, as a bit mask
 * @selector: its number in each protocol; 0 where the protocol lacks it
 * @shift: how far its place in bmControls is from the selector less one
 * @host_writes: the protocols in which the host may set it
 * @flags: UAC3_BOARD_WRITES and the like
 * @size: bytes of a value on the wire; 0 if that varies
 * @value_type: what a value means
 * @lowest: the class's limit for a range; below 0 if values have a sign
 * @highest: the other limit
 * @range: the range unless another is declared
 * @words: the names of the values, for UAC3_VALUE_WORD
 */
struct uac3_control_type {
	const char *name;
	const char *title;
	u32 kinds;
	u8 selector[UAC3_PROTOCOLS];
	s8 shift[UAC3_PROTOCOLS];
	u8 host_writes;
	u16 flags;
	u8 size;
	enum uac3_value_type value_type;
	s32 lowest;
	s32 highest;
	struct uac3_range range;
	const char *const *words;
};

/**
 * struct uac3_control - a control of one entity
 * @type: its row of the table
 * @entity: its owner
 * @name: of the ALSA control with a single value, or empty
 * @list_name: of the ALSA control with all the values, or empty
 * @range: its range
 * @bands: the bands of a graphic equalizer
 * @first_value: where its values begin in &struct uac3_values
 * @nr_values: 1, or how many channels, bands, crosspoints, plugs or bytes it has
 * @protocols: those that show it
 * @host_writes: those in which the host may set it
 * @per_channel: those that show it on each channel rather than on the master
 */
struct uac3_control {
	const struct uac3_control_type *type;
	const struct uac3_entity *entity;
	char name[UAC3_CONTROL_NAME_SIZE];
	char list_name[UAC3_CONTROL_NAME_SIZE];
	struct uac3_range range;
	u32 bands;
	unsigned int first_value;
	u16 nr_values;
	u8 protocols;
	u8 host_writes;
	u8 per_channel;
};

/**
 * struct uac3_model - an instance, checked and ready to present
 * @opts: a copy of the attributes, with copies of the entities
 * @controller: what it has to run on
 * @configs: the protocol of each configuration, in order
 * @nr_configs: entries in @configs
 * @protocols: the set of those in @configs
 * @streams: the formats asked for
 * @views: the formats on offer; filled in for @protocols up to the top speed
 * @entities: the basic graph and then the custom one, each node after its sources
 * @nr_entities: entries in @entities
 * @controls: the controls of all entities
 * @nr_controls: entries in @controls
 * @nr_values: how many values they have together
 * @strings: string number n is at index n - 1
 * @nr_strings: entries in @strings
 * @function_name: a string number, or 0
 * @control_name: the string number of the control interface, or 0
 * @one_clock: both streams have the same clock, except in Audio 1.0
 * @terminal: the terminal at the USB end of each direction, or NULL
 * @feature: the unit with each direction's mute and volume, or NULL
 */
struct uac3_model {
	struct uac3_options opts;
	struct uac3_controller controller;
	enum uac3_protocol configs[UAC3_MAX_CONFIGS];
	unsigned int nr_configs;
	u8 protocols;
	struct uac3_stream_info streams[UAC3_DIRS];
	struct uac3_view views[UAC3_PROTOCOLS][UAC3_SPEEDS];
	struct uac3_entity *entities;
	unsigned int nr_entities;
	struct uac3_control *controls;
	unsigned int nr_controls;
	unsigned int nr_values;
	const char *strings[UAC3_MAX_STRINGS];
	unsigned int nr_strings;
	u8 function_name;
	u8 control_name;
	bool one_clock;
	const struct uac3_entity *terminal[UAC3_DIRS];
	const struct uac3_entity *feature[UAC3_DIRS];
};

static inline struct uac3_layout uac3_mask_layout(u32 mask)
{
	return (struct uac3_layout){ .mask = mask, .channels = hweight32(mask) };
}

static inline unsigned int uac3_frame_bytes(const struct uac3_alt *alt)
{
	return alt->layout.channels * alt->ssize;
}

static inline unsigned int uac3_packet_bytes(const struct uac3_alt *alt)
{
	return alt->transaction_size * alt->transactions;
}

static inline bool uac3_shows_entity(const struct uac3_view *view,
				     const struct uac3_entity *entity)
{
	return entity->protocols & BIT(view->protocol);
}

static inline bool uac3_shows_control(const struct uac3_view *view,
				      const struct uac3_control *control)
{
	return control && control->protocols & BIT(view->protocol);
}

static inline bool uac3_board_writes(const struct uac3_control *control)
{
	return control->type->flags & UAC3_BOARD_WRITES &&
	       (control->name[0] || control->list_name[0]);
}

static inline bool uac3_is(const struct uac3_entity *entity, u32 kinds)
{
	return BIT(entity->kind) & kinds;
}

static inline u8 uac3_entity_id(const struct uac3_view *view, const struct uac3_entity *entity)
{
	return view->protocol == UAC3_PROTO_BADD ? entity->badd_id : entity->id;
}

/* A custom graph keeps its clusters at every speed; the basic one has those on offer. */
static inline const struct uac3_layout *uac3_entity_layout(const struct uac3_view *view,
							   const struct uac3_entity *entity)
{
	if (entity->basic || view->protocol == UAC3_PROTO_BADD)
		return &view->as[entity->dir].layout;
	return &entity->layout;
}

extern const char *const uac3_protocol_names[];
extern const char *const uac3_kind_names[];

/* model.c */
int uac3_model_build(struct uac3_model *model, const struct uac3_options *opts,
		     unsigned int nr_configs, const struct uac3_controller *controller,
		     struct uac3_reason *why);
void uac3_model_free(struct uac3_model *model);
void uac3_sort_rates(u32 *rates, unsigned int count);
unsigned int uac3_queue_depth(const struct uac3_model *model, const struct uac3_alt *alt);

/* altsettings.c */
int uac3_view_build(struct uac3_model *model, enum uac3_protocol protocol, enum uac3_speed speed);
void uac3_view_free(struct uac3_view *view);
bool uac3_view_is_complete(const struct uac3_view *view);
int uac3_formats_check(const struct uac3_model *model, enum uac3_dir dir, struct uac3_reason *why);
unsigned int uac3_controller_limit(const struct uac3_controller *controller, enum uac3_dir dir);
u32 uac3_rate_bit(const struct uac3_stream_info *info, u32 rate);

/* graph.c */
int uac3_graph_build(struct uac3_model *model, struct uac3_reason *why);
const struct uac3_entity *uac3_find_entity(const struct uac3_view *view, u8 id);
const struct uac3_entity *uac3_source(const struct uac3_view *view,
				      const struct uac3_entity *entity, unsigned int pin);
unsigned int uac3_input_channels(const struct uac3_view *view, const struct uac3_entity *entity);
s32 uac3_crosspoint_level(const struct uac3_view *view, const struct uac3_entity *mixer,
			  unsigned int number);
void uac3_entity_title(const struct uac3_entity *entity, char title[UAC3_LABEL_SIZE]);

/* topology_controls.c */
u32 uac3_control_keys(const struct uac3_control_type *type);
int uac3_control_keys_check(const struct uac3_control_type *type, const struct uac3_item *item,
			    struct uac3_reason *why);

/* control_table.c */
extern const struct uac3_control_type uac3_control_types[];
extern const unsigned int uac3_nr_control_types;
const struct uac3_control_type *uac3_listable_control(enum uac3_entity_kind kind, unsigned int index);
const struct uac3_control *uac3_entity_control(const struct uac3_entity *entity,
					       enum uac3_control_id id);
const struct uac3_control *uac3_dir_control(const struct uac3_model *model, enum uac3_dir dir,
					    enum uac3_control_id id);
s32 uac3_range_round(const struct uac3_range *range, s32 value);

/* channels.c */
struct uac3_layout uac3_layout_head(const struct uac3_layout *layout, unsigned int channels);
unsigned int uac3_layout_place(const struct uac3_layout *wire, const struct uac3_layout *pcm,
			       unsigned int channel);
u8 uac3_layout_relationship(const struct uac3_layout *layout, unsigned int channel);
u8 uac3_layout_chmap(const struct uac3_layout *layout, unsigned int channel);

#endif /* UAC3_MODEL_MODEL_H */
