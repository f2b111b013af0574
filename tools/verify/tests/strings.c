// SPDX-License-Identifier: GPL-2.0-or-later
/* Tests of class-specific strings. */

#include "../references.h"

#define FIRST_CLASS_STRING	256
#define MAX_STRING_LENGTH	65528

static void string_descriptors(struct run *run)
{
	struct references references;
	struct reply reply;
	unsigned int id = 0;

	find_strings(run, "2", &references);
	while (next_reference(run, &references, STRING_ID, &id)) {
		struct control address = identified(run, "a string", id);

		if (!get_block(run, "4", &address, STRING, 2, &reply) ||
		    !expect_between(run, "6", "wLength", u16_at(reply.bytes, 0), 0,
				    MAX_STRING_LENGTH) ||
		    !get_long_descriptor(run, "4", &address, STRING, &reply))
			continue;
		expect_equal(run, "4", "wDescriptorID", u16_at(reply.bytes, 4), id);
		expect_equal(run, "7", "bDescriptorType", u8_at(reply.bytes, 2), CS_STRING);
		expect_equal(run, "8", "bDescriptorSubtype", u8_at(reply.bytes, 3), 0);
		expect_between(run, "9", "iLangID", u8_at(reply.bytes, 6), 0, 125);
	}
}

static void standard_string(struct run *run)
{
	/* iManufacturer, iProduct and iSerialNumber */
	for (size_t offset = 14; offset <= 16; offset++) {
		uint8_t index = u8_at(run->device->descriptor, offset);
		struct control address = identified(run, "a standard string", index);
		struct reply reply;

		if (index) {
			get_some(run, "10", &address, STRING, BUS_MAX_CONTROL, &reply);
			return;
		}
	}
	note(run, "step 10 needs a standard string, and the device descriptor names none");
}

static void string_requests(struct run *run)
{
	struct references references;
	unsigned int id = 0, known = 0;
	struct control address;
	struct reply reply;

	find_strings(run, "3", &references);
	while (next_reference(run, &references, STRING_ID, &id)) {
		known = id;
		address = identified(run, "a string", id);
		if (expect_at_least(run, "4", "wStrDescrID", id, FIRST_CLASS_STRING) &&
		    get_long_descriptor(run, "6", &address, STRING, &reply))
			expect_no_more(run, "7", &address, STRING, reply.bytes.length);
	}
	if (!known)
		return;

	for (id = UINT16_MAX; is_referred_to(&references, STRING_ID, id);)
		id--;
	address = identified(run, "an unknown ID", id);
	expect_stall(run, "9", &address, GET, STRING);
	address = identified(run, "the wrong interface", known);
	if (wrong_interface(run, &address))
		expect_stall(run, "9", &address, GET, STRING);
	standard_string(run);
}

const struct test string_tests[] = {
	{ "3.2.26", "Class Specific String Descriptors", FULL, LIVE, string_descriptors,
	  "no class-specific string" },
	{ "3.2.60", "Class Specific String Request Control", FULL, LIVE, string_requests,
	  "no class-specific string" },
	{}
};
