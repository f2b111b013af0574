/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The graph of entities, and how a view shows it. BADD shows none of it; see badd.c. */

#ifndef UAC3_MODEL_GRAPH_H
#define UAC3_MODEL_GRAPH_H

#include "altsettings.h"
#include "controls.h"

/* A crosspoint's number is one byte. */
#define UAC3_MAX_CROSSPOINTS	256
#define UAC3_RECOVERY_UNIT_US	50

/**
 * struct uac3_entity - a terminal, a unit, a clock or a power domain
 * @kind: the KIND of its folder, which decides its descriptor subtype
 * @folder: KIND.LABEL, for messages and ALSA names
 * @details: the attributes that descriptors and replies repeat; never NULL
 * @id: its number in descriptors and requests
 * @protocols: those that show it; the others connect its first source in its place
 * @streams: the set of streams that a clock drives
 * @name: a string number, or 0
 * @channel_name: the string number of the cluster that it defines, or 0
 * @channel_names: the first of a string for each channel of that cluster, or 0
 * @terminal_type: wTerminalType
 * @nr_sources: entries in @sources
 * @sources: what feeds it, or the members of a power domain
 * @clocks: a terminal's clock, or those at the two ends of a rate converter
 * @partner: the other half of a two-way terminal, or NULL
 * @cluster_source: the entity that defines its cluster, which may be itself
 * @layout: that cluster at its widest
 * @follows: the stream with which the cluster narrows in some views, or UAC3_DIRS
 * @controls: a part of the model's
 * @nr_controls: entries in @controls
 */
struct uac3_entity {
	enum uac3_entity_kind kind;
	char folder[UAC3_FOLDER_SIZE];
	const struct uac3_entity_details *details;
	u8 id;
	u8 protocols;
	u8 streams;
	u8 name;
	u8 channel_name;
	u8 channel_names;
	u16 terminal_type;
	u8 nr_sources;
	struct uac3_entity *sources[UAC3_MAX_PINS];
	struct uac3_entity *clocks[2];
	const struct uac3_entity *partner;
	const struct uac3_entity *cluster_source;
	struct uac3_layout layout;
	enum uac3_dir follows;
	struct uac3_control *controls;
	unsigned int nr_controls;
};

/**
 * struct uac3_cluster - the channels that a descriptor describes
 * @layout: those channels
 * @widest: all that they are among, and that the names are for
 * @source: the entity that defines them
 * @name: the string number of the cluster as a whole, or 0
 */
struct uac3_cluster {
	struct uac3_layout layout;
	const struct uac3_layout *widest;
	const struct uac3_entity *source;
	u8 name;
};

/* The channels of a mixer unit: on each input pin, on all of them, and on its output. */
struct uac3_mixer {
	u8 pins[UAC3_MAX_PINS];
	unsigned int inputs;
	unsigned int outputs;
};

extern const char *const uac3_kind_names[];

static inline bool uac3_is(const struct uac3_entity *entity, u32 kinds)
{
	return BIT(entity->kind) & kinds;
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

/* @view may be NULL for the widest. */
static inline const struct uac3_layout *uac3_entity_layout(const struct uac3_view *view,
							   const struct uac3_entity *entity)
{
	if (view && entity->follows != UAC3_DIRS)
		return &view->as[entity->follows].layout;
	return &entity->layout;
}

void uac3_entity_title(const struct uac3_entity *entity, char title[UAC3_LABEL_SIZE]);
const struct uac3_control *uac3_entity_control(const struct uac3_entity *entity,
					       enum uac3_control_id id);
const struct uac3_entity *uac3_find_entity(const struct uac3_view *view, u8 id);
const struct uac3_entity *uac3_source(const struct uac3_view *view,
				      const struct uac3_entity *entity, unsigned int pin);
struct uac3_cluster uac3_entity_cluster(const struct uac3_view *view,
					const struct uac3_entity *entity);
struct uac3_cluster uac3_alt_cluster(const struct uac3_view *view, enum uac3_dir dir,
				     const struct uac3_alt *alt);
u8 uac3_channel_name(const struct uac3_cluster *cluster, unsigned int channel);
u8 uac3_first_channel_name(const struct uac3_cluster *cluster);
struct uac3_mixer uac3_entity_mixer(const struct uac3_view *view, const struct uac3_entity *unit);
s32 uac3_crosspoint_level(const struct uac3_mixer *mixer, unsigned int number);

/* These three take any control that @view shows, in BADD too. */
u8 uac3_control_entity_id(const struct uac3_view *view, const struct uac3_control *control);
const struct uac3_layout *uac3_control_layout(const struct uac3_view *view,
					      const struct uac3_control *control);
struct uac3_mixer uac3_control_mixer(const struct uac3_view *view,
				     const struct uac3_control *crosspoints);

#endif /* UAC3_MODEL_GRAPH_H */
