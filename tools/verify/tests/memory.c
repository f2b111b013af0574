// SPDX-License-Identifier: GPL-2.0-or-later
/* Tests of the requests that address an entity as a whole. */

#include "../request.h"

/* Greater offsets are the addresses of controls too, and INTEN of some of those has to stall. */
#define MAX_OFFSET	0xff

static void switch_interrupts(struct run *run, const struct control *place)
{
	set_value(run, "7", place, INTEN, 0);
	set_value(run, "7", place, INTEN, 1);
	expect_refused(run, "10", place, INTEN, 2);
}

/* An entity's or an endpoint's. Returns whether there is memory. */
static bool check_space(struct run *run, struct control space)
{
	bool has_memory = get_if_supported(run, "3", &space, MEM);

	if (!has_memory && !get_if_supported(run, "7", &space, INTEN))
		return false;
	drain_interrupts(run);
	switch_interrupts(run, &space);
	for (unsigned int offset = 1; has_memory && offset <= MAX_OFFSET; offset += offset + 1) {
		space.channel = offset;
		if (!get_if_supported(run, "3", &space, MEM))
			break;
		switch_interrupts(run, &space);
	}
	expect_no_interrupt(run, "8");
	return has_memory;
}

static bool entity_spaces(struct run *run)
{
	const struct entity *entity = NULL;
	bool found = false;

	while (next_entity(run, &entity, ENTITIES)) {
		struct control space = entity_control(run, entity->id, "memory", 0, 1);

		if (!check_space(run, space))
			continue;
		found = true;
		if (wrong_interface(run, &space))
			expect_stall(run, "5", &space, GET, MEM);
	}
	return found;
}

static bool endpoint_spaces(struct run *run)
{
	const struct setting *setting = NULL;
	bool found = false;

	while (next_stream(run, &setting)) {
		struct control space = {
			.name = "memory", .on_endpoint = true,
			.target = data_endpoint(setting)->address, .size = 1,
		};

		if (!enter_setting(run, "4", setting))
			continue;
		if (check_space(run, space))
			found = true;
		else
			expect_stall(run, "5", &space, SET, MEM);
		restore_controls(run);
		leave_setting(run, setting);
	}
	return found;
}

/* Memory is optional, and is never written: nobody but the vendor knows what it holds. */
static void memory_requests(struct run *run)
{
	struct control unknown = entity_control(run, unused_entity_id(run->function),
						"an unknown entity", 0, 1);
	bool found = entity_spaces(run);

	if (!endpoint_spaces(run) && !found)
		leave_out(run, "steps 2-3 need memory, and the device has none");
	if (!unknown.entity)
		return;
	expect_stall(run, "5", &unknown, GET | SET, MEM);
	if (wrong_interface(run, &unknown))
		expect_stall(run, "5", &unknown, GET | SET, MEM);
}

static void interrupt_enable(struct run *run)
{
	const struct entity *entity = NULL;

	while (next_entity(run, &entity, ENTITIES)) {
		struct control control = entity_control(run, entity->id, "the entity", 0, 1);

		if (get_if_supported(run, "6", &control, INTEN)) {
			set_and_get(run, "7c", &control, INTEN, 0);
			set_and_get(run, "7f", &control, INTEN, 1);
		}
		expect_refused(run, "9", &control, INTEN, 2);
	}
}

const struct test memory_tests[] = {
	{ "3.2.59", "Memory Requests", FULL, LIVE, memory_requests, NULL },
	{ "3.2.62", "INTEN Block", FULL, LIVE, interrupt_enable, "no entity" },
	{}
};
