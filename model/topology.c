// SPDX-License-Identifier: GPL-2.0-or-later
/* A custom graph: ordering, wiring and checking the entities that the user made. */

#include <linux/kernel.h>
#include <linux/slab.h>
#include <linux/string.h>
#include <linux/usb/audio.h>

#include "../config/entity_attrs.h"
#include "topology.h"

#define AUDIO_SOURCES	(UAC3_KIND(INPUT) | UAC3_ANY_UNIT)
/* CTS 3.2.23 */
#define POWERED		(UAC3_ANY_TERMINAL | UAC3_ANY_EFFECT | UAC3_ANY_PROCESSOR)
#define MANY_PINS	(UAC3_KIND(MIXER) | UAC3_KIND(SELECTOR) | UAC3_ANY_OPAQUE | \
			 UAC3_KIND(CLOCK_SELECTOR) | UAC3_KIND(POWER))
#define NO_PINS		(UAC3_KIND(INPUT) | UAC3_KIND(CLOCK))
/* Audio 1.0 has a reverberation too, but gives its controls two conflicting sets of numbers. */
#define NOT_IN_V1	(UAC3_KIND(CONVERTER) | UAC3_KIND(EQUALIZER) | UAC3_KIND(REVERB) | \
			 UAC3_ANY_CLOCK)

/*
 * Linux's host driver follows sources and clocks by recursion, and overflows its
 * stack at about 70 entities.
 */
#define MAX_DEPTH	32

/* The progress of one of the user's entities. */
struct node {
	struct uac3_entity *entity;	/* once it is built */
	struct node *parent;		/* the one that waits for it */
	const struct uac3_entity_attrs *domain;
	unsigned int next_reference;
	unsigned int depth;		/* entities on the longest path that ends here */
	bool entered;
	u8 id;
};

struct builder {
	struct uac3_model *model;
	struct uac3_reason *why;
	struct node nodes[];	/* in the order of the model's specs */
};

static const struct uac3_entity_attrs *attrs_of(const struct builder *b, const struct node *node)
{
	return b->model->opts.entities[node - b->nodes];
}

/* Returns NULL for a label that no entity has. */
static struct node *find_node(struct builder *b, const char *label)
{
	int index = uac3_options_find_entity(&b->model->opts, label);

	return index < 0 ? NULL : &b->nodes[index];
}

static const char *source_attribute(const struct uac3_entity_attrs *attrs)
{
	return attrs->kind == UAC3_KIND_POWER ? "members" : "source";
}

static int check_references(struct builder *b, const struct uac3_entity_attrs *attrs, const char *attribute,
			    const struct uac3_labels *labels, u32 kinds, const char *wanted)
{
	unsigned int i;

	for (i = 0; i < labels->count; i++) {
		const struct node *node = find_node(b, labels->labels[i]);

		if (!node)
			return uac3_refuse_in(attrs->folder, b->why, "%s: there is no entity %s",
						  attribute, labels->labels[i]);
		if (!(BIT(attrs_of(b, node)->kind) & kinds))
			return uac3_refuse_in(attrs->folder, b->why, "%s: %s is not %s", attribute,
						  attrs_of(b, node)->folder, wanted);
	}
	return 0;
}

static int check_wiring(struct builder *b, const struct uac3_entity_attrs *attrs)
{
	const char *attribute = source_attribute(attrs), *wanted = "an input or a unit";
	u32 kind = BIT(attrs->kind), sources = AUDIO_SOURCES;
	unsigned int clocks = attrs->kind == UAC3_KIND_CONVERTER ? 2 : !!(kind & UAC3_ANY_TERMINAL);
	bool input = attrs->kind == UAC3_KIND_INPUT;

	if (!attrs->source.count && !(kind & NO_PINS))
		return uac3_refuse_in(attrs->folder, b->why, "%s: none is named", attribute);
	if (attrs->source.count > 1 && !(kind & MANY_PINS))
		return uac3_refuse_in(attrs->folder, b->why, "source: %u are named, but this kind takes 1",
					  attrs->source.count);
	if (attrs->clock.count != clocks)
		return uac3_refuse_in(attrs->folder, b->why, "clock: %u are named, but this kind takes %u",
					  attrs->clock.count, clocks);

	if (kind & UAC3_ANY_CLOCK) {
		sources = UAC3_ANY_CLOCK;
		wanted = "a clock";
	} else if (attrs->kind == UAC3_KIND_POWER) {
		sources = POWERED;
		wanted = "a terminal, or an effect, processing or extension unit";
	}
	return check_references(b, attrs, attribute, &attrs->source, sources, wanted) ?:
	       check_references(b, attrs, "clock", &attrs->clock, UAC3_ANY_CLOCK, "a clock") ?:
	       check_references(b, attrs, "partner", &attrs->partner,
				UAC3_ANY_TERMINAL & ~kind, input ? "an output" : "an input");
}

/* Those without an id of their own get the lowest that are free, in the order of their labels. */
static int assign_ids(struct builder *b)
{
	unsigned int count = b->model->opts.nr_entities, next = 1;
	DECLARE_BITMAP(taken, U8_MAX + 1) = {};
	struct node *node;

	uac3_for_each(node, b->nodes, count) {
		node->id = attrs_of(b, node)->id;
		if (node->id && test_bit(node->id, taken))
			return uac3_refuse_in(attrs_of(b, node)->folder, b->why,
						  "id: another entity has %u too", node->id);
		__set_bit(node->id, taken);
	}
	uac3_for_each(node, b->nodes, count) {
		while (!node->id && test_bit(next, taken))
			next++;
		if (!node->id)
			node->id = next++;
	}
	return 0;
}

static int claim_members(struct builder *b, const struct uac3_entity_attrs *domain)
{
	unsigned int i;

	for (i = 0; i < domain->source.count; i++) {
		struct node *member = find_node(b, domain->source.labels[i]);

		if (member->domain)
			return uac3_refuse_in(domain->folder, b->why, "members: %s is already in %s",
						  attrs_of(b, member)->folder, member->domain->folder);
		member->domain = domain;
	}
	return 0;
}

/* The widest cluster that the entity's own attributes name; no channels if they name none. */
static struct uac3_layout named_layout(const struct uac3_entity_attrs *attrs)
{
	struct uac3_layout widest = {};
	unsigned int i;

	if (attrs->channels.count)
		widest.channels = attrs->channels.values[0];
	for (i = 0; i < attrs->chmask.count; i++)
		if (hweight32(attrs->chmask.values[i]) > widest.channels)
			widest = uac3_mask_layout(attrs->chmask.values[i]);
	return widest;
}

static int make_cluster(struct builder *b, struct uac3_entity *entity)
{
	const struct uac3_entity_attrs *attrs = entity->attrs;
	unsigned int named = attrs->chmask.count + attrs->channels.count;

	if (named > 1 && entity->kind != UAC3_KIND_UP_DOWN_MIX)
		return uac3_refuse_in(attrs->folder, b->why,
					  "chmask and channels: %u clusters are named, but this kind makes 1",
					  named);
	if (entity->terminal_type == UAC_TERMINAL_STREAMING) {
		entity->layout = b->model->streams[UAC3_OUT].widest;
		if (named)
			return uac3_refuse_in(attrs->folder, b->why,
						  "chmask and channels: a USB input has those of c_chmask or c_channels");
		return 0;
	}
	if (!named && uac3_is(entity, UAC3_KIND(INPUT) | UAC3_KIND(UP_DOWN_MIX)))
		return uac3_refuse_in(attrs->folder, b->why, "chmask: no channels are named");
	entity->layout = named ? named_layout(attrs) : entity->sources[0]->layout;
	return 0;
}

static int pass_cluster_on(struct builder *b, struct uac3_entity *entity)
{
	const struct uac3_entity *first = entity->sources[0];
	unsigned int pin;

	entity->cluster_source = first->cluster_source;
	entity->layout = first->layout;
	for (pin = 1; pin < entity->nr_sources; pin++)
		if (entity->sources[pin]->layout.channels != first->layout.channels)
			return uac3_refuse_in(entity->attrs->folder, b->why,
						  "source: %s has %u channels, but %s has %u",
						  entity->sources[pin]->attrs->folder,
						  entity->sources[pin]->layout.channels,
						  first->attrs->folder, first->layout.channels);
	return 0;
}

static int check_terminal(struct builder *b, const struct uac3_entity *terminal)
{
	const struct uac3_entity_attrs *attrs = terminal->attrs;
	const struct uac3_tuples *places = attrs->positions.count ? &attrs->positions :
								   &attrs->polar_positions;
	const struct uac3_item *connector;

	if (attrs->positions.count && attrs->polar_positions.count)
		return uac3_refuse_in(attrs->folder, b->why, "positions: polar_positions is set too");
	if (places->count && places->count != terminal->layout.channels)
		return uac3_refuse_in(attrs->folder, b->why, "%s: there are %u, but %u channels",
					  attrs->positions.count ? "positions" : "polar_positions",
					  places->count, terminal->layout.channels);
	uac3_for_each(connector, attrs->connectors.items, attrs->connectors.count)
		if (uac3_item_value(connector, UAC3_KEY_CHMASK, 0) & ~terminal->layout.mask)
			return uac3_refuse_in(attrs->folder, b->why,
						  "connectors: chmask %#x is not within the terminal's, %#x",
						  connector->values[UAC3_KEY_CHMASK],
						  terminal->layout.mask);
	return 0;
}

static int check_mixer(struct builder *b, const struct uac3_entity *mixer)
{
	unsigned int inputs = uac3_input_channels(NULL, mixer);

	if (inputs * mixer->layout.channels <= UAC3_MAX_CROSSPOINTS)
		return 0;
	return uac3_refuse_in(mixer->attrs->folder, b->why,
				  "source: %u channels into %u are more than %u crosspoints", inputs,
				  mixer->layout.channels, UAC3_MAX_CROSSPOINTS);
}

/* Ties the USB terminals and the streams' feature units to their directions. */
static int claim_stream(struct builder *b, struct uac3_entity *entity)
{
	const struct uac3_entity_attrs *attrs = entity->attrs;
	const char *attribute = attrs->stream ? "stream" : "terminal_type";
	struct uac3_model *model = b->model;
	enum uac3_dir dir = attrs->stream ? attrs->stream - 1 : entity->kind == UAC3_KIND_OUTPUT;
	const struct uac3_entity *rival = attrs->stream ? model->feature[dir] : model->terminal[dir];
	unsigned int channels = model->streams[dir].widest.channels;

	if (!channels)
		return uac3_refuse_in(attrs->folder, b->why,
					  "%s: that stream is off, since %c_chmask is 0",
					  attribute, uac3_dir_prefix(dir));
	if (rival && !rival->basic)
		return uac3_refuse_in(attrs->folder, b->why, "%s: %s already has that stream", attribute,
					  rival->attrs->folder);
	if (entity->layout.channels != channels)
		return uac3_refuse_in(attrs->folder, b->why,
					  "source: it has %u channels, but the stream has %u",
					  entity->layout.channels, channels);

	entity->dir = dir;
	if (!attrs->stream)
		model->terminal[dir] = entity;
	return 0;
}

static int follow_paths(struct builder *b, struct node *node, const char *attribute,
			const struct uac3_labels *labels)
{
	unsigned int i;

	for (i = 0; i < labels->count; i++) {
		const struct node *before = find_node(b, labels->labels[i]);

		node->depth = max(node->depth, before->depth + 1);
		if (node->depth > MAX_DEPTH)
			return uac3_refuse_in(attrs_of(b, node)->folder, b->why,
						  "%s: the path through %s has %u entities with its clocks, but the limit is %u, as a longer one can crash a Linux host",
						  attribute, attrs_of(b, before)->folder, node->depth,
						  MAX_DEPTH);
	}
	return 0;
}

static int check_depth(struct builder *b, struct node *node)
{
	const struct uac3_entity_attrs *attrs = attrs_of(b, node);

	node->depth = 1;
	/* No path leads from a member to its domain. */
	if (attrs->kind == UAC3_KIND_POWER)
		return 0;
	return follow_paths(b, node, "source", &attrs->source) ?:
	       follow_paths(b, node, "clock", &attrs->clock);
}

static u8 kind_protocols(enum uac3_entity_kind kind)
{
	if (kind == UAC3_KIND_POWER)
		return UAC3_MASK_UAC3;
	return UAC3_MASK_UAC2 | UAC3_MASK_UAC3 | (BIT(kind) & NOT_IN_V1 ? 0 : UAC3_MASK_UAC1);
}

/* All that it refers to has been built. */
static int build_entity(struct builder *b, struct node *node)
{
	const struct uac3_entity_attrs *attrs = attrs_of(b, node);
	struct uac3_model *model = b->model;
	struct uac3_entity *entity;
	unsigned int i;
	int err = 0;

	if (model->nr_strings + !!attrs->name[0] + !!attrs->channel_name[0] > UAC3_MAX_STRINGS)
		return uac3_refuse_in(attrs->folder, b->why, "name: the function has more than %u names",
					  UAC3_MAX_STRINGS);
	if (BIT(attrs->kind) & UAC3_ANY_TERMINAL && attrs->terminal_type != UAC_TERMINAL_STREAMING &&
	    attrs->terminal_type < 0x0200)
		return uac3_refuse_in(attrs->folder, b->why,
					  "terminal_type: %#x is neither 0x101, for USB, nor 0x200 or above",
					  attrs->terminal_type);

	entity = uac3_add_entity(model, attrs->kind, attrs,
				 kind_protocols(attrs->kind) & model->protocols);
	node->entity = entity;
	entity->id = node->id;
	entity->name = uac3_add_string(model, attrs->name);
	entity->channel_name = uac3_add_string(model, attrs->channel_name);
	entity->terminal_type = attrs->terminal_type;
	entity->nr_sources = attrs->source.count;
	for (i = 0; i < attrs->source.count; i++)
		entity->sources[i] = find_node(b, attrs->source.labels[i])->entity;
	for (i = 0; i < attrs->clock.count; i++)
		entity->clocks[i] = find_node(b, attrs->clock.labels[i])->entity;

	if (uac3_is(entity, UAC3_ANY_CLUSTER_SOURCE))
		err = make_cluster(b, entity);
	else if (uac3_is(entity, UAC3_KIND(OUTPUT) | UAC3_ANY_UNIT))
		err = pass_cluster_on(b, entity);
	else if (entity->kind == UAC3_KIND_POWER)
		err = claim_members(b, attrs);

	if (!err && (attrs->stream || attrs->terminal_type == UAC_TERMINAL_STREAMING))
		err = claim_stream(b, entity);
	if (!err && uac3_is(entity, UAC3_ANY_TERMINAL))
		err = check_terminal(b, entity);
	if (!err && entity->kind == UAC3_KIND_MIXER)
		err = check_mixer(b, entity);
	return err ?: uac3_declare_controls(model, entity, b->why);
}

/* The next entity that @node refers to, or NULL after the last. */
static struct node *next_reference(struct builder *b, struct node *node)
{
	const struct uac3_entity_attrs *attrs = attrs_of(b, node);
	unsigned int index = node->next_reference++;

	if (index < attrs->clock.count)
		return find_node(b, attrs->clock.labels[index]);
	index -= attrs->clock.count;
	return index < attrs->source.count ? find_node(b, attrs->source.labels[index]) : NULL;
}

/* Depth first, with the way back kept in the nodes: the depth is the user's to choose. */
static int build_from(struct builder *b, struct node *node)
{
	while (node && !node->entity) {
		struct node *next = next_reference(b, node);
		int err;

		node->entered = true;
		if (!next) {
			err = check_depth(b, node) ?: build_entity(b, node);
			if (err)
				return err;
			node = node->parent;
		} else if (!next->entered) {
			next->parent = node;
			node = next;
		} else if (!next->entity) {
			return uac3_refuse_in(attrs_of(b, node)->folder, b->why,
						  "source: %s closes a loop",
						  attrs_of(b, next)->folder);
		}
	}
	return 0;
}

/* Either of the two may name the other. */
static int pair_terminal(struct builder *b, struct uac3_entity *terminal)
{
	const struct uac3_entity_attrs *attrs = terminal->attrs;
	struct uac3_entity *other;

	if (!attrs->partner.count)
		return 0;
	other = find_node(b, attrs->partner.labels[0])->entity;
	if ((other->partner && other->partner != terminal) ||
	    (terminal->partner && terminal->partner != other))
		return uac3_refuse_in(attrs->folder, b->why, "partner: it or %s is paired with another",
					  other->attrs->folder);
	terminal->partner = other;
	other->partner = terminal;
	return 0;
}

static int build_all(struct builder *b)
{
	unsigned int i, count = b->model->opts.nr_entities;
	int err = assign_ids(b);

	for (i = 0; !err && i < count; i++)
		err = check_wiring(b, b->model->opts.entities[i]);
	for (i = 0; !err && i < count; i++)
		err = build_from(b, &b->nodes[i]);
	for (i = 0; !err && i < count; i++)
		err = pair_terminal(b, b->nodes[i].entity);
	return err;
}

int uac3_custom_build(struct uac3_model *model, struct uac3_reason *why)
{
	struct builder *b = kzalloc(struct_size(b, nodes, model->opts.nr_entities), GFP_KERNEL);
	int err;

	if (!b)
		return -ENOMEM;
	b->model = model;
	b->why = why;
	err = build_all(b);
	kfree(b);
	return err ?: uac3_attach_streams(model, why) ?: uac3_check_control_names(model, why);
}
