/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The model: what an instance is, whichever protocol presents it. It is built
 * and checked at the first bind and is constant until the last unbind, so
 * reading it takes no lock.
 */

#ifndef U_UAC3_H
#define U_UAC3_H

#include <linux/bits.h>
#include <linux/limits.h>
#include <linux/types.h>

#include "uac3_options.h"

#define UAC3_MAX_ALTS		32
#define UAC3_MAX_ENTITIES	16
#define UAC3_MAX_CONTROLS	40
#define UAC3_MAX_VALUES		(UAC3_MAX_CONTROLS + UAC3_DIRS * UAC3_MAX_CHANNELS)
#define UAC3_MAX_STRINGS	16
#define UAC3_MAX_SOURCES	2

/* What every protocol offers when it can carry nothing that was asked for. */
#define UAC3_BASE_RATE		48000
/* The volume code for minus infinity, valid whatever the range. */
#define UAC3_VOLUME_SILENCE	S16_MIN
#define UAC3_MAX_SOFT_VOLUME	(24 * 256)

/* Sets of protocols. */
#define UAC3_IN_UAC1		BIT(UAC3_PROTO_UAC1)
#define UAC3_IN_UAC2		BIT(UAC3_PROTO_UAC2)
#define UAC3_IN_BADD		BIT(UAC3_PROTO_BADD)
#define UAC3_IN_UAC3		BIT(UAC3_PROTO_UAC3)
#define UAC3_IN_ALL		(BIT(UAC3_PROTOCOLS) - 1)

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
 */
struct uac3_controller {
	enum uac3_speed top_speed;
	unsigned int max_transaction[UAC3_DIRS];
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
 * struct uac3_direction - the formats asked for in one direction
 * @layouts: from the masks and then the channel counts
 * @nr_layouts: 0 if the direction is off
 * @widest: the layout of the board's PCM
 * @rates: those asked for and %UAC3_BASE_RATE, ascending. A set of rates is a
 *	bit mask over this array.
 * @nr_rates: entries in @rates
 * @listed_rates: the set of those asked for
 */
struct uac3_direction {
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
 * struct uac3_offer - one direction as one protocol presents it at one speed
 * @alts: alternate setting n is at index n - 1
 * @nr_alts: 0 if the protocol lacks this direction
 * @layout: the widest among @alts; the terminals and units have it
 * @rates: the set of rates that fit any of @alts
 * @sync: one of USB_ENDPOINT_SYNC_*
 * @feedback_bytes: the size of a feedback value; 0 without that endpoint
 */
struct uac3_offer {
	struct uac3_alt alts[UAC3_MAX_ALTS];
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
 * @offers: the formats of each direction
 */
struct uac3_view {
	const struct uac3_model *model;
	enum uac3_protocol protocol;
	enum uac3_speed speed;
	struct uac3_offer offers[UAC3_DIRS];
};

/* Streaming interfaces and data endpoints have no ID, but they do have controls. */
enum uac3_entity_kind {
	UAC3_KIND_INPUT,
	UAC3_KIND_OUTPUT,
	UAC3_KIND_MIXER,
	UAC3_KIND_FEATURE,
	UAC3_KIND_CLOCK,
	UAC3_KIND_POWER,
	UAC3_KIND_INTERFACE,
	UAC3_KIND_ENDPOINT,
};

/**
 * struct uac3_entity - a node of the graph
 * @kind: what it is
 * @dir: the direction whose channels and clock it has
 * @id: its number in descriptors and requests
 * @protocols: those that show it; the others wire its first source through
 * @sources: the IDs that feed it, or the members of a power domain
 * @nr_sources: entries in @sources
 * @clock: a terminal's clock
 * @partner: the other half of a two-way terminal, or 0
 * @terminal_type: a terminal's type
 * @name: a string number, or 0
 * @channel_name: an input terminal's string number for its channels, or 0
 */
struct uac3_entity {
	enum uac3_entity_kind kind;
	enum uac3_dir dir;
	u8 id;
	u8 protocols;
	u8 sources[UAC3_MAX_SOURCES];
	u8 nr_sources;
	u8 clock;
	u8 partner;
	u16 terminal_type;
	u8 name;
	u8 channel_name;
};

/* The rows of the control table. */
enum uac3_control_id {
	UAC3_CTL_MUTE,
	UAC3_CTL_VOLUME,
	UAC3_CTL_FEATURE_LATENCY,
	UAC3_CTL_INSERTION,
	UAC3_CTL_TERMINAL_LATENCY,
	UAC3_CTL_CROSSPOINT,
	UAC3_CTL_MIXER_LATENCY,
	UAC3_CTL_FREQUENCY,
	UAC3_CTL_VALIDITY,
	UAC3_CTL_POWER,
	UAC3_CTL_ACTIVE_ALT,
	UAC3_CTL_VALID_ALTS,
	UAC3_CTL_FORMAT,
	UAC3_CTL_PITCH,
	UAC3_CTL_OVERRUN,
	UAC3_CTL_UNDERRUN,
	UAC3_CONTROL_IDS
};

/* What a control's value means, which settles how both sides encode it. */
enum uac3_unit {
	UAC3_UNIT_NUMBER,
	UAC3_UNIT_SWITCH,
	UAC3_UNIT_MUTE,
	UAC3_UNIT_DECIBEL,	/* 1/256 dB */
	UAC3_UNIT_HERTZ,
	UAC3_UNIT_PLUG,
	UAC3_UNIT_POWER,
	/* The rest are worked out on request and have no stored value. */
	UAC3_UNIT_LATENCY,
	UAC3_UNIT_CROSSPOINT,
	UAC3_UNIT_ALT_SET,
	UAC3_UNIT_FORMAT,
};

#define UAC3_BOARD_WRITES	BIT(0)	/* and the host is told */
#define UAC3_HAS_RANGE		BIT(1)
#define UAC3_READ_CLEARS	BIT(2)
#define UAC3_IMPLIED		BIT(3)	/* has no bits in its entity's bmControls */
#define UAC3_ALWAYS		BIT(4)	/* every entity of the kind has it */

/**
 * struct uac3_control_type - a row of the control table
 * @kinds: the kinds of entity that can have it, as a bit mask
 * @selector: its number in each protocol; 0 where the protocol lacks it
 * @host_writes: the protocols in which the host may set it
 * @flags: UAC3_BOARD_WRITES and the like
 * @size: bytes of a value on the wire; 0 if that depends on the protocol
 * @unit: what a value means
 * @max: the greatest value, unless the control has a range of its own
 * @start: the first value, likewise
 */
struct uac3_control_type {
	u16 kinds;
	u8 selector[UAC3_PROTOCOLS];
	u8 host_writes;
	u8 flags;
	u8 size;
	enum uac3_unit unit;
	s32 max;
	s32 start;
};

/**
 * struct uac3_control - a control of one entity
 * @type: its row of the table
 * @entity: its owner
 * @name: of its ALSA control, or NULL if the board does not see it
 * @channel_name: of the ALSA control with a value per channel, or NULL
 * @min: the least value
 * @max: the greatest value
 * @res: the step between values
 * @start: the first value
 * @first_value: where its values begin in &struct uac3_values
 * @nr_values: 1, or one for each channel of the board's PCM
 * @protocols: those that show it
 * @per_channel: those that show it on each channel rather than on the master
 */
struct uac3_control {
	const struct uac3_control_type *type;
	const struct uac3_entity *entity;
	const char *name;
	const char *channel_name;
	s32 min;
	s32 max;
	s32 res;
	s32 start;
	u16 first_value;
	u8 nr_values;
	u8 protocols;
	u8 per_channel;
};

/**
 * struct uac3_model - an instance, checked and ready to present
 * @opts: a copy of the attributes
 * @controller: what it has to run on
 * @links: the protocol of each configuration, in order
 * @protocols: the set of those in @links
 * @dirs: the formats asked for
 * @views: the formats on offer; filled in for @protocols up to the top speed
 * @entities: the graph, each node after those that it refers to
 * @nr_entities: entries in @entities
 * @controls: the controls of all entities
 * @nr_controls: entries in @controls
 * @nr_values: how many values they have together
 * @strings: string number n is at index n - 1
 * @nr_strings: entries in @strings
 * @function_name: a string number, or 0
 * @control_name: the string number of the control interface, or 0
 * @terminal: the terminal at the USB end of each direction, or NULL
 * @feature: the unit with each direction's mute and volume, or NULL
 */
struct uac3_model {
	struct uac3_options opts;
	struct uac3_controller controller;
	enum uac3_protocol links[UAC3_MAX_LINKS];
	u8 protocols;
	struct uac3_direction dirs[UAC3_DIRS];
	struct uac3_view views[UAC3_PROTOCOLS][UAC3_SPEEDS];
	struct uac3_entity entities[UAC3_MAX_ENTITIES];
	unsigned int nr_entities;
	struct uac3_control controls[UAC3_MAX_CONTROLS];
	unsigned int nr_controls;
	unsigned int nr_values;
	const char *strings[UAC3_MAX_STRINGS];
	unsigned int nr_strings;
	u8 function_name;
	u8 control_name;
	const struct uac3_entity *terminal[UAC3_DIRS];
	const struct uac3_entity *feature[UAC3_DIRS];
};

/**
 * struct uac3_wiring - the numbers that one configuration gave the function
 * @control_interface: the AudioControl interface
 * @interface: the streaming interface of each direction
 * @data_ep: the address of each direction's data endpoint, or 0
 * @feedback_ep: the address of the feedback endpoint, or 0
 * @interrupt_ep: the address of the interrupt endpoint, or 0
 * @first_string: the USB index of string number 1; the others follow it
 */
struct uac3_wiring {
	u8 control_interface;
	u8 interface[UAC3_DIRS];
	u8 data_ep[UAC3_DIRS];
	u8 feedback_ep;
	u8 interrupt_ep;
	u8 first_string;
};

/* For macro arguments that are plain variables. */
#define uac3_for_each(item, array, count) \
	for (item = (array); item < (array) + (count); item++)
#define uac3_for_each_entity(entity, model) \
	uac3_for_each(entity, (model)->entities, (model)->nr_entities)
#define uac3_for_each_control(control, model) \
	uac3_for_each(control, (model)->controls, (model)->nr_controls)
#define uac3_for_each_alt(alt, offer) \
	uac3_for_each(alt, (offer)->alts, (offer)->nr_alts)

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

static inline const struct uac3_layout *uac3_entity_layout(const struct uac3_view *view,
							   const struct uac3_entity *entity)
{
	return &view->offers[entity->dir].layout;
}

/* uac3_model.c */
int uac3_model_build(struct uac3_model *model, const struct uac3_options *opts,
		     unsigned int nr_links, const struct uac3_controller *controller,
		     struct uac3_reason *why);
unsigned int uac3_queue_depth(const struct uac3_model *model, const struct uac3_alt *alt);

/* uac3_format.c */
void uac3_view_build(struct uac3_model *model, enum uac3_protocol protocol, enum uac3_speed speed);
bool uac3_view_is_complete(const struct uac3_view *view);
int uac3_formats_check(const struct uac3_model *model, enum uac3_dir dir, struct uac3_reason *why);
u32 uac3_rate_bit(const struct uac3_direction *direction, u32 rate);

/* uac3_graph.c */
void uac3_graph_build(struct uac3_model *model);
const struct uac3_entity *uac3_find_entity(const struct uac3_model *model, u8 id);
const struct uac3_entity *uac3_source(const struct uac3_view *view,
				      const struct uac3_entity *entity, unsigned int pin);
unsigned int uac3_input_channels(const struct uac3_view *view, const struct uac3_entity *entity);

/* uac3_controls.c */
extern const struct uac3_control_type uac3_control_types[UAC3_CONTROL_IDS];
const struct uac3_control *uac3_entity_control(const struct uac3_model *model,
					       const struct uac3_entity *entity,
					       enum uac3_control_id id);
const struct uac3_control *uac3_dir_control(const struct uac3_model *model, enum uac3_dir dir,
					    enum uac3_control_id id);
s32 uac3_control_round(const struct uac3_control *control, s32 value);

/* uac3_layout.c */
struct uac3_layout uac3_layout_head(const struct uac3_layout *layout, unsigned int channels);
unsigned int uac3_layout_place(const struct uac3_layout *wire, const struct uac3_layout *pcm,
			       unsigned int channel);
u8 uac3_layout_relationship(const struct uac3_layout *layout, unsigned int channel);
u8 uac3_layout_chmap(const struct uac3_layout *layout, unsigned int channel);

#endif /* U_UAC3_H */
