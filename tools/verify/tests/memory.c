// SPDX-License-Identifier: GPL-2.0-or-later
/* Tests of the requests that address an entity as a whole. */

#include "../request.h"

/* Memory is optional, and is never written: nobody but the vendor knows what it holds. */
static void memory_requests(struct run *run)
{
	struct control unknown = entity_control(run, unused_entity_id(run->function),
						"an unknown entity", 0, 1);
	const struct entity *entity = NULL;
	bool found = false;

	while (next_entity(run, &entity, ENTITIES)) {
		struct control space = entity_control(run, entity->id, "memory", 0, 1);

		if (!get_if_supported(run, "3", &space, MEM))
			continue;
		found = true;
		drain_interrupts(run);
		set_value(run, "7", &space, INTEN, 0);
		set_value(run, "7", &space, INTEN, 1);
		expect_no_interrupt(run, "8");
		expect_refused(run, "10", &space, INTEN, 2);
	}
	if (!found)
		note(run, "steps 6-10 need an entity with memory, and there is none");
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
