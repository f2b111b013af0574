// SPDX-License-Identifier: GPL-2.0-or-later
/* Tests of the read-only controls that report an entity's state. */

#include "../request.h"

enum { INSERTION = 1, OVERLOAD };

#define UNDEFINED_SELECTOR	0x7f
#define DETECTS_INSERTION	BIT(2)

/* Overflow follows underflow, both as a selector and among the pairs of bmControls. */
static const struct {
	uint8_t underflow, underflow_pair, latency;
} selectors[KINDS] = {
	[INPUT_TERMINAL] = { 3, 2, 5 },
	[OUTPUT_TERMINAL] = { 3, 2, 5 },
	[MIXER] = { 2, 0, 4 },
	[SELECTOR] = { 0, 0, 2 },
	[FEATURE] = { 14, 13, 16 },
	[EQUALIZER] = { 5, 3, 7 },
	[REVERBERATION] = { 9, 7, 11 },
	[MODULATION] = { 7, 6, 9 },
	[COMPRESSOR] = { 7, 6, 9 },
	[UP_DOWN_MIX] = { 2, 1, 4 },
	[STEREO_EXTENDER] = { 2, 1, 4 },
	[EXTENSION] = { 1, 0, 3 },
};

static void underflow_elsewhere(struct run *run, struct control control)
{
	struct control unknown = control;

	unknown.entity = unused_entity_id(run->function);
	expect_stall(run, "12", &unknown, SET, CUR);
	expect_only_cur(run, "12", &unknown, SET);
	if (wrong_interface(run, &control)) {
		expect_stall(run, "12", &control, SET, CUR);
		expect_only_cur(run, "12", &control, SET);
	}
}

static void overflow_elsewhere(struct run *run, struct control control, enum kind kind)
{
	expect_stall(run, "12", &control, SET, UNDEFINED_REQUEST);
	control.name = "an undefined control";
	control.selector = UNDEFINED_SELECTOR;
	if (kind == EXTENSION)
		expect_stall(run, "14", &control, SET, RANGE);
}

/* Returns whether the control was set, so that reading it had something to clear. */
static bool read_and_clear(struct run *run, const struct control *control)
{
	int64_t value;

	if (!get_value(run, "5", control, &value) ||
	    !expect_between(run, "6", control->name, value, 0, 1) || !value)
		return false;
	get_between(run, "8", control, 0, 0);
	return true;
}

static void underflow_or_overflow(struct run *run, bool over)
{
	const struct entity *entity = NULL;
	bool found = false, cleared = false;

	while (next_entity(run, &entity, TERMINALS | UNITS)) {
		uint8_t selector = selectors[entity->kind].underflow;
		unsigned int pair = selectors[entity->kind].underflow_pair + over;
		struct control control = entity_control(run, entity->id,
							over ? "overflow" : "underflow",
							selector + over, 1);

		for (; selector && control.channel < entity_bitmap_count(entity);
		     control.channel++) {
			if (!access_in(entity_bitmap(entity, control.channel), pair))
				continue;
			found = true;
			cleared |= read_and_clear(run, &control);
			expect_only_cur(run, "10", &control, SET);
			if (over)
				overflow_elsewhere(run, control, entity->kind);
			else
				underflow_elsewhere(run, control);
		}
	}
	if (found && !cleared)
		leave_out(run, "steps 7-8 need an %s, and the device reports none",
			  over ? "overflow" : "underflow");
}

static void underflow(struct run *run)
{
	underflow_or_overflow(run, false);
}

static void overflow(struct run *run)
{
	underflow_or_overflow(run, true);
}

/* @steps are those of the request, of the value, and of the stall. */
void check_latency(struct run *run, const char *const steps[3], uint8_t entity, enum kind kind)
{
	struct control control = entity_control(run, entity, "latency", selectors[kind].latency, 4);
	int64_t value;

	/* Only a value of more than four bytes can be out of range. */
	if (get_value(run, steps[0], &control, &value))
		expect_no_more(run, steps[1], &control, CUR, control.size);
	expect_stall(run, steps[2], &control, SET, RANGE);
	if (!is_badd(run->function))
		expect_stall(run, steps[2], &control, SET, INTEN);
}

static void latency(struct run *run)
{
	static const char *const steps[] = { "3c", "3d", "3f" };
	const struct entity *entity = NULL;

	if (!access_in(u32_at(run->function->header, 6), 0))
		return;
	while (next_entity(run, &entity, TERMINALS | UNITS))
		if (selectors[entity->kind].latency)
			check_latency(run, steps, entity->id, entity->kind);
}

/* @steps are those of the request, of bSize, of the bits, and of the stall. */
void check_insertion(struct run *run, const char *const steps[4], uint8_t terminal,
		     struct bytes connectors)
{
	struct control control = entity_control(run, terminal, "insertion", INSERTION, 2);
	size_t count = u8_at(connectors, 6);
	struct reply reply;

	if (get_sized_bitmap(run, steps[0], &control, &reply)) {
		expect_equal(run, steps[1], "bSize", u8_at(reply.bytes, 0), (count + 7) / 8);
		for (size_t n = 0; n < 8 * (reply.bytes.length - 1); n++) {
			size_t attributes = CAPABILITY_HEADER + n * CONNECTOR_SIZE + 4;

			if (bit_at(reply.bytes, 1, n))
				expect(run, steps[2], n < count &&
				       u8_at(connectors, attributes) & DETECTS_INSERTION,
				       "bit set in bmConInserted",
				       "that of a connector which detects insertion", n);
		}
	}
	expect_only_cur(run, steps[3], &control, GET | SET);
}

static void insertion(struct run *run)
{
	static const char *const steps[] = { "12", "16", "14", "20" };
	const struct entity *terminal = NULL;
	struct reply connectors;

	while (next_entity(run, &terminal, TERMINALS)) {
		struct control control = entity_control(run, terminal->id, "", INSERTION, 1);

		if (!terminal_connectors(terminal))
			continue;
		if (!access_in(entity_bitmap(terminal, 0), INSERTION - 1) &&
		    !is_answered(run, &control, CUR))
			note(run, "step 11 as written also asks %s, which has no such control",
			     run->subject);
		else if (get_capability(run, "6", terminal_connectors(terminal), &connectors))
			check_insertion(run, steps, terminal->id, connectors.bytes);
	}
}

static void overload(struct run *run)
{
	const struct entity *terminal = NULL;

	while (next_entity(run, &terminal, TERMINALS)) {
		struct control control = entity_control(run, terminal->id, "overload", OVERLOAD, 1);

		if (!access_in(entity_bitmap(terminal, 0), OVERLOAD - 1))
			continue;
		get_between(run, "6", &control, 0, 1);
		expect_only_cur(run, "8", &control, SET);
	}
}

const struct test status_tests[] = {
	{ "3.2.39", "Underflow Control", FULL, LIVE, underflow, "no underflow control" },
	{ "3.2.40", "Overflow Control", FULL, LIVE, overflow, "no overflow control" },
	{ "3.2.42", "Latency Control", FULL, LIVE, latency, "no latency control" },
	{ "3.2.43", "Insertion Control", FULL, LIVE, insertion,
	  "no terminal with connectors has an insertion control" },
	{ "3.2.44", "Overload Control", FULL, LIVE, overload, "no overload control" },
	{}
};
