// SPDX-License-Identifier: GPL-2.0-or-later
/* Tests of the descriptors in the control interface. */

#include "../request.h"

#define SIGNAL_SOURCES	(BIT(INPUT_TERMINAL) | UNITS)

static void expect_length(struct run *run, const char *step, const struct entity *entity,
			  size_t length)
{
	expect_equal(run, step, "bLength", entity->descriptor.length, length);
}

static void expect_unique(struct run *run, const char *step, const struct entity *entity)
{
	size_t count = 0;

	for (size_t i = 0; i < run->function->entity_count; i++)
		count += run->function->entities[i].id == entity->id;
	expect_equal(run, step, "entities with this ID", count, 1);
}

static void expect_clock(struct run *run, const char *step, uint8_t id)
{
	expect(run, step, find_entity(run->function, id, CLOCKS), "clock ID", "a clock entity", id);
}

static void expect_sources(struct run *run, const char *step, const struct entity *entity)
{
	expect_at_least(run, step, "bNrInPins", entity->pins, 1);
	for (unsigned int pin = 0; pin < entity->pins; pin++) {
		uint8_t id = entity_source(entity, pin);

		if (BIT(entity->kind) & CLOCKS)
			expect_clock(run, step, id);
		else
			expect(run, step, find_entity(run->function, id, SIGNAL_SOURCES),
			       "source ID", "an input terminal or a unit", id);
	}
	expect_text(run, step, !entity_in_loop(run->function, entity), "sources", "no loop",
		    "a loop");
}

static void expect_cluster(struct run *run, const char *step, const struct entity *entity)
{
	for (unsigned int n = 0; n < entity_cluster_count(entity); n++)
		expect_at_least(run, step, "cluster ID", entity_cluster(entity, n), 1);
}

/* Checks the fields that all units and clocks have, and leaves the others to @check. */
static void each_entity(struct run *run, uint32_t kinds, const char *id_step,
			void (*check)(struct run *run, const struct entity *entity))
{
	const struct entity *entity = NULL;

	if (!require_header(run, "5"))
		return;
	while (next_entity(run, &entity, kinds)) {
		expect_unique(run, id_step, entity);
		check(run, entity);
	}
}

static void header(struct run *run)
{
	struct bytes header = run->function->header, rest = run->function->control.body, descriptor;
	const struct entity *entity = NULL;
	bool terminal = false;
	size_t total = 0;

	if (!require_header(run, "5"))
		return;
	while (next_descriptor(&rest, &descriptor))
		total += type_of(descriptor) == CS_INTERFACE ? descriptor.length : 0;
	expect_equal(run, "6a", "bLength", header.length, 10);
	expect_between(run, "6b", "bCategory", u8_at(header, 3), 0x01, 0x10);
	expect_equal(run, "6e", "wTotalLength", u16_at(header, 4), total);
	expect_controls(run, "6f", u32_at(header, 6), "r");
	while (next_entity(run, &entity, ENTITIES)) {
		terminal |= !!(BIT(entity->kind) & TERMINALS);
		expect_at_least(run, "9", "ID", entity->id, 1);
		expect_unique(run, "10", entity);
	}
	expect_present(run, "7", "terminal", terminal);
}

static const struct entity *partner(const struct run *run, const struct entity *terminal)
{
	return find_entity(run->function, u8_at(terminal->descriptor, 6),
			   TERMINALS & ~BIT(terminal->kind));
}

static void expect_association(struct run *run, const char *step, const struct entity *terminal)
{
	uint8_t id = u8_at(terminal->descriptor, 6);

	expect(run, step, !id || partner(run, terminal), "bAssocTerminal",
	       "0 or a terminal of the other direction", id);
}

/* Clusters may be shared, so an ID is unique if it names one kind of descriptor. */
static void expect_distinct_ids(struct run *run, const char *extension_step,
				const char *connectors_step, const struct entity *terminal)
{
	uint16_t extension = terminal_extension(terminal);
	uint16_t connectors = terminal_connectors(terminal);

	for (size_t i = 0; i < run->function->entity_count; i++) {
		const struct entity *other = &run->function->entities[i];

		for (unsigned int n = 0; n < entity_cluster_count(other); n++) {
			uint16_t cluster = entity_cluster(other, n);

			expect(run, extension_step, !extension || extension != cluster,
			       "wExTerminalDescrID", "no cluster's ID", extension);
			expect(run, connectors_step, !connectors || connectors != cluster,
			       "wConnectorsDescrID", "no cluster's ID", connectors);
		}
		if (BIT(other->kind) & TERMINALS && connectors)
			expect(run, connectors_step, connectors != terminal_extension(other),
			       "wConnectorsDescrID", "no extended terminal's ID", connectors);
	}
}

static void input_terminal(struct run *run, const struct entity *terminal)
{
	expect_length(run, "11", terminal, 20);
	expect_clock(run, "10", terminal_clock(terminal));
	expect_association(run, "13", terminal);
	expect_cluster(run, "14", terminal);
	expect_distinct_ids(run, "15", "16", terminal);
	expect_controls(run, "18", entity_bitmap(terminal, 0), "rrrr");
}

static void output_terminal(struct run *run, const struct entity *terminal)
{
	expect_length(run, "6", terminal, 19);
	expect_sources(run, "5", terminal);
	expect_clock(run, "5", terminal_clock(terminal));
	expect_association(run, "8", terminal);
	expect_distinct_ids(run, "9", "10", terminal);
	expect_controls(run, "12", entity_bitmap(terminal, 0), "rrrr");
}

static void mixer(struct run *run, const struct entity *unit)
{
	int crosspoints;

	if (expect_at_least(run, "12", "bLength", unit->descriptor.length, 13 + unit->pins) &&
	    mixer_size(run, "12", unit, &crosspoints))
		expect_length(run, "12", unit, 13 + unit->pins + (crosspoints + 7) / 8);
	expect_sources(run, "13", unit);
	expect_cluster(run, "14", unit);
	expect_controls(run, "15", entity_bitmap(unit, 0), "rr");
}

static void selector(struct run *run, const struct entity *unit)
{
	expect_sources(run, "12", unit);
	expect_length(run, "13", unit, 11 + unit->pins);
	expect_controls(run, "14", entity_bitmap(unit, 0), "A");
}

/* The steps ask for four bytes more than the known fields add up to. */
static void expect_effect_length(struct run *run, const char *step, const struct entity *unit,
				 int channels)
{
	size_t length = 17 + 4 * channels;

	if (unit->descriptor.length == length - 4) {
		note(run, "step %s as written wants %zu bytes of %s, which has %zu", step, length,
		     run->subject, length - 4);
		length -= 4;
	}
	expect_length(run, step, unit, length);
}

/* A unit with a bitmap of controls for the master channel and for each other. */
static void per_channel_unit(struct run *run, const struct entity *unit, const char *length_step,
			     const char *controls_step, const char *pattern)
{
	size_t fixed = unit->sources + 3, length = unit->descriptor.length;
	int channels;

	expect_sources(run, "10", unit);
	channels = source_channels(run, length_step, entity_source(unit, 0));
	if (channels >= 0 && unit->kind != FEATURE)
		expect_effect_length(run, length_step, unit, channels);
	else if (channels >= 0)
		expect_length(run, length_step, unit, fixed + 4 * (channels + 1));
	else
		expect(run, length_step, length > fixed && (length - fixed) % 4 == 0, "bLength",
		       "room for whole bitmaps", length);
	for (unsigned int channel = 0; channel < entity_bitmap_count(unit); channel++) {
		about(run, "%s %u, channel %u", kind_name(unit->kind), unit->id, channel);
		expect_controls(run, controls_step, entity_bitmap(unit, channel), pattern);
	}
}

static void feature(struct run *run, const struct entity *unit)
{
	per_channel_unit(run, unit, "11", "13", "wwwwwwwwwwwwwrr");
}

static void converter(struct run *run, const struct entity *unit)
{
	expect_sources(run, "10", unit);
	expect_clock(run, "10", u8_at(unit->descriptor, 5));
	expect_clock(run, "10", u8_at(unit->descriptor, 6));
	expect_length(run, "12", unit, 9);
}

static void effect(struct run *run, const struct entity *unit)
{
	expect_between(run, "12", "wEffectType", u16_at(unit->descriptor, 4), 1, 4);
	if (unit->kind == EQUALIZER)
		per_channel_unit(run, unit, "14", "15", "wwwrr");
	else if (unit->kind == REVERBERATION)
		per_channel_unit(run, unit, "23", "24", "wwwwwwwrr");
	else if (unit->kind == MODULATION)
		per_channel_unit(run, unit, "36", "37", "wwwwwwrr");
	else if (unit->kind == COMPRESSOR)
		per_channel_unit(run, unit, "48", "49", "wwwwwwrr");
}

static void processor(struct run *run, const struct entity *unit)
{
	uint32_t bitmap = entity_bitmap(unit, 0);

	expect_between(run, "12", "wProcessType", u16_at(unit->descriptor, 4), 0, 3);
	expect_sources(run, "13", unit);
	for (unsigned int pin = 1; pin < unit->pins; pin++)
		for (unsigned int other = 0; other < pin; other++)
			expect(run, "13", entity_source(unit, pin) != entity_source(unit, other),
			       "source ID", "each only once", entity_source(unit, pin));

	if (unit->kind == UP_DOWN_MIX) {
		expect_equal(run, "15", "bNrInPins", unit->pins, 1);
		expect_at_least(run, "16", "bNrModes", entity_cluster_count(unit), 1);
		expect_cluster(run, "16", unit);
		expect_length(run, "17", unit, 15 + 2 * entity_cluster_count(unit));
		expect_controls(run, "18", bitmap, "wrr");
	} else if (unit->kind == STEREO_EXTENDER) {
		expect_equal(run, "23", "bNrInPins", unit->pins, 1);
		expect_length(run, "24", unit, 14);
		expect_controls(run, "25", bitmap, "Wrr");
	} else if (unit->kind == MULTI_FUNCTION) {
		expect_length(run, "31", unit, 19 + unit->pins);
		expect_cluster(run, "32", unit);
		expect_controls(run, "35", bitmap, "rr");
		expect_between(run, "39", "bmAlgorithms", u32_at(unit->descriptor, 15 + unit->pins),
			       0, 0x3f);
	}
}

static void extension(struct run *run, const struct entity *unit)
{
	expect_length(run, "12", unit, 15 + unit->pins);
	expect_sources(run, "13", unit);
	expect_cluster(run, "14", unit);
	expect_controls(run, "15", entity_bitmap(unit, 0), "rr");
}

static void clock_source(struct run *run, const struct entity *clock)
{
	enum { INTERNAL = BIT(0), SYNCHRONIZED = BIT(1) };
	uint8_t attributes = u8_at(clock->descriptor, 4);

	expect(run, "12", attributes & INTERNAL || !(attributes & SYNCHRONIZED), "bmAttributes",
	       "no external clock that follows the bus", attributes);
	expect_length(run, "13", clock, 12);
	expect_equal(run, "14", "bmAttributes bits 7..2", attributes >> 2, 0);
	expect_controls(run, "16", entity_bitmap(clock, 0), "ar");
	if (!(attributes & INTERNAL) || attributes & SYNCHRONIZED)
		expect_equal(run, "19", "bReferenceTerminal", u8_at(clock->descriptor, 9), 0);
}

static void clock_selector(struct run *run, const struct entity *clock)
{
	expect_sources(run, "11", clock);
	expect_length(run, "12", clock, 11 + clock->pins);
	expect_controls(run, "13", entity_bitmap(clock, 0), "a");
}

static void clock_multiplier(struct run *run, const struct entity *clock)
{
	expect_length(run, "10", clock, 11);
	expect_sources(run, "10", clock);
	expect_controls(run, "12", entity_bitmap(clock, 0), "rr");
}

static size_t count_memberships(const struct function *function, uint8_t id)
{
	size_t count = 0;

	for (size_t i = 0; i < function->entity_count; i++) {
		struct bytes domain = function->entities[i].descriptor;

		if (function->entities[i].kind == POWER_DOMAIN)
			for (size_t n = 0; n < u8_at(domain, 8); n++)
				count += u8_at(domain, 9 + n) == id;
	}
	return count;
}

static void power_domain(struct run *run, const struct entity *domain)
{
	uint8_t members = u8_at(domain->descriptor, 8);

	expect_length(run, "15", domain, 11 + members);
	for (size_t n = 0; n < members && !run->result->abandoned; n++) {
		uint8_t id = u8_at(domain->descriptor, 9 + n);

		expect(run, "12",
		       find_entity(run->function, id, TERMINALS | EFFECTS | PROCESSORS |
				   BIT(EXTENSION)),
		       "baEntityID", "a terminal, or an effect, processing or extension unit", id);
		expect(run, "13", count_memberships(run->function, id) == 1, "baEntityID",
		       "an entity that is listed only once", id);
	}
}

static void terminal_types(struct run *run)
{
	const struct entity *terminal = NULL, *other;
	const struct setting *setting = NULL;

	while (next_stream(run, &setting)) {
		other = linked_terminal(run->function, setting);
		expect(run, "5", other && is_usb_terminal(other), "bTerminalLink", "a USB terminal",
		       u8_at(setting->general, 3));
	}
	while (next_entity(run, &terminal, TERMINALS)) {
		uint16_t type = terminal_type(terminal);
		uint8_t id = u8_at(terminal->descriptor, 6);
		bool two_way = type >= 0x0400 && type <= 0x0405;
		const char *step = two_way ? "6" : "7";

		if (!two_way && !(type >= 0x0600 && type <= 0x060a && id))
			continue;
		other = partner(run, terminal);
		expect(run, step, other, "bAssocTerminal", "a terminal of the other direction", id);
		if (other)
			expect_equal(run, step, "its wTerminalType", terminal_type(other), type);
	}
}

static void input_terminals(struct run *run)
{
	each_entity(run, BIT(INPUT_TERMINAL), "12", input_terminal);
}

static void output_terminals(struct run *run)
{
	if (require_header(run, "3"))
		each_entity(run, BIT(OUTPUT_TERMINAL), "7", output_terminal);
}

static void mixers(struct run *run)
{
	each_entity(run, BIT(MIXER), "11", mixer);
}

static void selectors(struct run *run)
{
	each_entity(run, BIT(SELECTOR), "11", selector);
}

static void features(struct run *run)
{
	each_entity(run, BIT(FEATURE), "12", feature);
}

static void converters(struct run *run)
{
	each_entity(run, BIT(CONVERTER), "11", converter);
}

static void effects(struct run *run)
{
	each_entity(run, EFFECTS, "11", effect);
}

static void processors(struct run *run)
{
	each_entity(run, PROCESSORS, "11", processor);
}

static void extensions(struct run *run)
{
	each_entity(run, BIT(EXTENSION), "11", extension);
}

static void clock_sources(struct run *run)
{
	each_entity(run, BIT(CLOCK_SOURCE), "11", clock_source);
}

static void clock_selectors(struct run *run)
{
	if (require_header(run, "4"))
		each_entity(run, BIT(CLOCK_SELECTOR), "10", clock_selector);
}

static void clock_multipliers(struct run *run)
{
	each_entity(run, BIT(CLOCK_MULTIPLIER), "11", clock_multiplier);
}

static void power_domains(struct run *run)
{
	each_entity(run, BIT(POWER_DOMAIN), "11", power_domain);
}

const struct test entity_tests[] = {
	{ "3.2.6", "Class Specific Audio Control Interface Descriptor", FULL, STATIC, header,
	  NULL },
	{ "3.2.9", "Input Terminal Descriptor", FULL, STATIC, input_terminals,
	  "no input terminal" },
	{ "3.2.10", "Output Terminal Descriptor", FULL, STATIC, output_terminals,
	  "no output terminal" },
	{ "3.2.13", "Mixer Unit Descriptor", FULL, STATIC, mixers, "no mixer unit" },
	{ "3.2.14", "Selector Unit Descriptor", FULL, STATIC, selectors, "no selector unit" },
	{ "3.2.15", "Feature Unit Descriptor", FULL, STATIC, features, "no feature unit" },
	{ "3.2.16", "Sampling Rate Converter Unit Descriptor", FULL, STATIC, converters,
	  "no rate converter unit" },
	{ "3.2.17", "Effect Unit Descriptor", FULL, STATIC, effects, "no effect unit" },
	{ "3.2.18", "Processing Unit Descriptor", FULL, STATIC, processors, "no processing unit" },
	{ "3.2.19", "Extension Unit Descriptor", FULL, STATIC, extensions, "no extension unit" },
	{ "3.2.20", "Clock Source Descriptor", FULL, STATIC, clock_sources, "no clock source" },
	{ "3.2.21", "Clock Selector Descriptor", FULL, STATIC, clock_selectors,
	  "no clock selector" },
	{ "3.2.22", "Clock Multiplier Descriptor", FULL, STATIC, clock_multipliers,
	  "no clock multiplier" },
	{ "3.2.23", "Power Domain Descriptor", FULL, STATIC, power_domains, "no power domain" },
	{ "3.2.35", "Terminal Type", FULL, STATIC, terminal_types,
	  "no stream and no two-way terminal" },
	{}
};
