// SPDX-License-Identifier: GPL-2.0-or-later

#include <string.h>

#include "references.h"

/* Stops at a segment that is too short or too long, and leaves it in @rest. */
bool next_segment(struct bytes *rest, struct bytes *segment)
{
	size_t length = u16_at(*rest, 0);

	if (length < SEGMENT_HEADER || length > rest->length)
		return false;
	*segment = take(rest, length);
	return true;
}

static void add(struct references *references, enum reference kind, uint16_t id)
{
	references->bitmaps[kind][id / 8] |= BIT(id % 8);
}

bool is_referred_to(const struct references *references, enum reference kind, uint16_t id)
{
	return id && references->bitmaps[kind][id / 8] & BIT(id % 8);
}

/* Starts from 0, which refers to nothing. */
bool next_reference(struct run *run, const struct references *references, enum reference kind,
		    unsigned int *id)
{
	static const char *const names[] = {
		"cluster", "extended terminal descriptor", "connectors descriptor", "string"
	};

	while (++*id <= UINT16_MAX && !run->result->abandoned) {
		if (!references->bitmaps[kind][*id / 8]) {
			*id |= 7;
		} else if (is_referred_to(references, kind, *id)) {
			about(run, "%s 0x%04x", names[kind], *id);
			return true;
		}
	}
	*id = 0;
	*run->subject = '\0';
	return false;
}

static void add_from_connectors(struct references *references, struct bytes descriptor)
{
	struct bytes rest = after(descriptor, CAPABILITY_HEADER);

	while (rest.length >= CONNECTOR_SIZE) {
		struct bytes connector = take(&rest, CONNECTOR_SIZE);

		add(references, CLUSTER_ID, u16_at(connector, 1));
		add(references, STRING_ID, u16_at(connector, 5));
	}
}

/* Those in Connectors descriptors are left out if @step, for fetching them, is NULL. */
void find_references(struct run *run, const char *step, struct references *references)
{
	const struct setting *setting = NULL;
	const struct entity *entity = NULL;
	struct reply reply;
	unsigned int id = 0;

	memset(references, 0, sizeof(*references));
	while (next_entity(run, &entity, ENTITIES)) {
		add(references, STRING_ID, entity_string(entity));
		for (unsigned int n = 0; n < entity_cluster_count(entity); n++)
			add(references, CLUSTER_ID, entity_cluster(entity, n));
		if (BIT(entity->kind) & TERMINALS) {
			add(references, EXTENSION_ID, terminal_extension(entity));
			add(references, CONNECTORS_ID, terminal_connectors(entity));
		}
	}
	while (next_setting(run, &setting))
		if (is_streaming(setting))
			add(references, CLUSTER_ID, u16_at(setting->general, 8));
	while (step && next_reference(run, references, CONNECTORS_ID, &id))
		if (get_capability(run, step, id, &reply))
			add_from_connectors(references, reply.bytes);
}

static void add_from_cluster(struct references *references, struct bytes descriptor)
{
	struct bytes rest = after(descriptor, CAPABILITY_HEADER), segment;

	while (next_segment(&rest, &segment))
		if (subtype_of(segment) == CLUSTER_DESCRIPTION ||
		    subtype_of(segment) == CHANNEL_DESCRIPTION)
			add(references, STRING_ID, u16_at(segment, SEGMENT_HEADER));
}

/* Fetching the descriptors that name strings is no check of those. */
void find_strings(struct run *run, const char *step, struct references *references)
{
	unsigned long checks = run->result->checks;
	struct reply reply;
	unsigned int id = 0;

	find_references(run, step, references);
	while (next_reference(run, references, CLUSTER_ID, &id))
		if (get_capability(run, step, id, &reply))
			add_from_cluster(references, reply.bytes);
	run->result->checks = checks;
}
