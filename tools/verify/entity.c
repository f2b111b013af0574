// SPDX-License-Identifier: GPL-2.0-or-later
/* Where the fields of terminals, units, clocks and power domains lie. */

#include "device.h"

static const struct layout {
	const char *name;
	/* In Audio 1.0, 2.0 and 3.0. */
	uint8_t subtypes[3];
	/* The offset of the only source, or of the number of pins that precedes several. */
	uint8_t source, pins;
} layouts[KINDS] = {
	[INPUT_TERMINAL] = { "input terminal", { 2, 2, 2 } },
	[OUTPUT_TERMINAL] = { "output terminal", { 3, 3, 3 }, .source = 7 },
	[MIXER] = { "mixer unit", { 4, 4, 5 }, .pins = 4 },
	[SELECTOR] = { "selector unit", { 5, 5, 6 }, .pins = 4 },
	[FEATURE] = { "feature unit", { 6, 6, 7 }, .source = 4 },
	[EFFECT] = { "effect unit", { 0, 7, 8 }, .source = 6 },
	[EQUALIZER] = { .name = "parametric equalizer unit" },
	[REVERBERATION] = { .name = "reverberation unit" },
	[MODULATION] = { .name = "modulation delay unit" },
	[COMPRESSOR] = { .name = "compressor unit" },
	[PROCESSING] = { "processing unit", { 7, 8, 9 }, .pins = 6 },
	[UP_DOWN_MIX] = { .name = "up/down-mix unit" },
	[STEREO_EXTENDER] = { .name = "stereo extender unit" },
	[MULTI_FUNCTION] = { .name = "multi-function unit" },
	[EXTENSION] = { "extension unit", { 8, 9, 10 }, .pins = 6 },
	[CONVERTER] = { "rate converter unit", { 0, 13, 14 }, .source = 4 },
	[CLOCK_SOURCE] = { "clock source", { 0, 10, 11 } },
	[CLOCK_SELECTOR] = { "clock selector", { 0, 11, 12 }, .pins = 4 },
	[CLOCK_MULTIPLIER] = { "clock multiplier", { 0, 12, 13 }, .source = 4 },
	[POWER_DOMAIN] = { "power domain", { 0, 0, 16 } },
};

static enum kind refine(enum kind kind, uint16_t type)
{
	if ((kind == EFFECT && type <= COMPRESSOR - EFFECT) ||
	    (kind == PROCESSING && type <= MULTI_FUNCTION - PROCESSING))
		return kind + type;
	return kind;
}

bool parse_entity(struct entity *entity, struct bytes descriptor, enum version version)
{
	size_t column = (version >= AUDIO_2) + (version >= AUDIO_3);

	if (type_of(descriptor) != CS_INTERFACE || !subtype_of(descriptor))
		return false;
	for (enum kind kind = INPUT_TERMINAL; kind < KINDS; kind++) {
		const struct layout *layout = &layouts[kind];

		if (layout->subtypes[column] != subtype_of(descriptor))
			continue;
		*entity = (struct entity){
			.descriptor = descriptor,
			.kind = version == AUDIO_3 ? refine(kind, u16_at(descriptor, 4)) : kind,
			.id = u8_at(descriptor, 3),
			.pins = layout->pins ? u8_at(descriptor, layout->pins) : !!layout->source,
			.sources = layout->pins ? layout->pins + 1 : layout->source,
		};
		return true;
	}
	return false;
}

const char *kind_name(enum kind kind)
{
	return layouts[kind].name;
}

const struct entity *find_entity(const struct function *function, uint8_t id, uint32_t kinds)
{
	for (size_t i = 0; i < function->entity_count; i++)
		if (function->entities[i].id == id && kinds & BIT(function->entities[i].kind))
			return &function->entities[i];
	return NULL;
}

/* Returns 0 if all are in use. */
uint8_t unused_entity_id(const struct function *function)
{
	uint8_t id = UINT8_MAX;

	while (id && find_entity(function, id, ENTITIES))
		id--;
	return id;
}

uint8_t entity_source(const struct entity *entity, unsigned int pin)
{
	return u8_at(entity->descriptor, entity->sources + pin);
}

bool entity_in_loop(const struct function *function, const struct entity *entity)
{
	uint8_t queue[UINT8_MAX + 1];
	bool queued[UINT8_MAX + 1] = {};
	const struct entity *next = entity;
	size_t head = 0, tail = 0;
	uint8_t own = entity->id;

	for (;;) {
		for (unsigned int pin = 0; next && pin < next->pins; pin++) {
			uint8_t id = entity_source(next, pin);

			if (!queued[id])
				queue[tail++] = id;
			queued[id] = true;
		}
		if (head == tail)
			return queued[own];
		next = find_entity(function, queue[head++], ENTITIES);
	}
}

/* Not in Audio 1.0. */
uint8_t terminal_clock(const struct entity *terminal)
{
	return u8_at(terminal->descriptor, terminal->kind == INPUT_TERMINAL ? 7 : 8);
}

uint16_t terminal_type(const struct entity *terminal)
{
	return u16_at(terminal->descriptor, 4);
}

bool is_usb_terminal(const struct entity *terminal)
{
	uint16_t type = terminal_type(terminal);

	return type == 0x0100 || type == 0x0101 || type == 0x01ff;
}

const struct entity *linked_terminal(const struct function *function,
				     const struct setting *setting)
{
	return find_entity(function, u8_at(setting->general, 3), TERMINALS);
}

enum access access_in(uint32_t bitmap, unsigned int pair)
{
	return bitmap >> 2 * pair & 3;
}

/* Feature and effect units have a bitmap of controls for the master channel and for each other. */
unsigned int entity_bitmap_count(const struct entity *entity)
{
	if (!(BIT(entity->kind) & (BIT(FEATURE) | EFFECTS)))
		return 1;
	return after(entity->descriptor, entity->sources + 3).length / 4;
}

uint32_t entity_bitmap(const struct entity *entity, unsigned int channel)
{
	size_t offset = entity->sources + entity->pins;

	if (entity->kind == INPUT_TERMINAL)
		offset = 8;
	else if (entity->kind == OUTPUT_TERMINAL)
		offset = 9;
	else if (entity->kind == CLOCK_SOURCE)
		offset = 5;
	else if (entity->kind == MIXER)
		offset = entity->descriptor.length - 6;
	else if (BIT(entity->kind) & (PROCESSORS | BIT(EXTENSION)))
		offset += 2;
	else if (entity->kind == CONVERTER || entity->kind == POWER_DOMAIN)
		return 0;
	if (channel >= entity_bitmap_count(entity))
		return 0;
	return u32_at(entity->descriptor, offset + 4 * channel);
}

/* Entities without clusters of their own pass on that of their source. */
unsigned int entity_cluster_count(const struct entity *entity)
{
	if (entity->kind == UP_DOWN_MIX)
		return u8_at(entity->descriptor, 13 + entity->pins);
	return entity->kind == INPUT_TERMINAL || entity->kind == MIXER ||
	       entity->kind == MULTI_FUNCTION || entity->kind == EXTENSION;
}

uint16_t entity_cluster(const struct entity *entity, unsigned int n)
{
	switch (entity->kind) {
	case INPUT_TERMINAL:
		return u16_at(entity->descriptor, 12);
	case MIXER:
		return u16_at(entity->descriptor, 5 + entity->pins);
	case UP_DOWN_MIX:
		return u16_at(entity->descriptor, 14 + entity->pins + 2 * n);
	default:
		return u16_at(entity->descriptor, 13 + entity->pins);
	}
}

uint16_t entity_string(const struct entity *entity)
{
	if (BIT(entity->kind) & (PROCESSORS | BIT(EXTENSION)))
		return u16_at(entity->descriptor, 7 + entity->pins);
	return u16_at(entity->descriptor, entity->descriptor.length - 2);
}

uint16_t terminal_extension(const struct entity *terminal)
{
	return u16_at(terminal->descriptor, terminal->kind == INPUT_TERMINAL ? 14 : 13);
}

uint16_t terminal_connectors(const struct entity *terminal)
{
	return u16_at(terminal->descriptor, terminal->kind == INPUT_TERMINAL ? 16 : 15);
}
