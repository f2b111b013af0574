// SPDX-License-Identifier: GPL-2.0-or-later
/* Tests of the High Capability descriptors: clusters, extended terminals and connectors. */

#include <string.h>

#include "../references.h"

enum cluster_segment { INFORMATION = 0x20, AMBISONIC };
enum extended_segment { BANDWIDTH = 0x20, MAGNITUDE, MAGNITUDE_PHASE, XYZ_POINT, POLAR_POINT };

/* The types of the segments in a channel's block, but for its End segment. */
struct layout {
	size_t count;
	uint8_t types[BUS_MAX_CONTROL / SEGMENT_HEADER];
};

/* What has been seen of a descriptor that has a block of segments for each channel. */
struct blocks {
	unsigned int channels, ended;
	struct layout first, current;
	struct bytes ambisonic;
};

static void expect_none_inline(struct run *run)
{
	struct bytes rest = run->function->all, descriptor;

	while (next_descriptor(&rest, &descriptor))
		if (type_of(descriptor) == CS_CLUSTER)
			fail(run, "7", "cluster descriptor in the configuration", "none", "one");
	for (rest = run->function->control.body; next_descriptor(&rest, &descriptor);)
		if (type_of(descriptor) == CS_INTERFACE &&
		    (subtype_of(descriptor) == EXTENDED_TERMINAL ||
		     subtype_of(descriptor) == CONNECTORS))
			fail(run, "7", "High Capability descriptor in the configuration", "none",
			     "one");
}

/* wLength cannot hold 64K, so a descriptor that long would go on after it. */
static void expect_end(struct run *run, const char *step, uint16_t id, struct bytes descriptor)
{
	struct control address = identified(run, "a descriptor", id);

	expect_no_more(run, step, &address, HIGH_CAPABILITY, descriptor.length);
}

static unsigned int count_uses(const struct references *references, uint16_t id)
{
	return is_referred_to(references, CLUSTER_ID, id) +
	       is_referred_to(references, EXTENSION_ID, id) +
	       is_referred_to(references, CONNECTORS_ID, id);
}

static void high_capability(struct run *run)
{
	struct references references;
	unsigned int id = 0, known = 0;
	struct control address;
	struct reply reply;

	if (!require_header(run, "5"))
		return;
	expect_none_inline(run);
	find_references(run, "11", &references);
	for (enum reference kind = CLUSTER_ID; kind <= CONNECTORS_ID; kind++) {
		while (next_reference(run, &references, kind, &id)) {
			known = id;
			expect_equal(run, "18", "kinds of descriptor with this ID",
				     count_uses(&references, id), 1);
			if (!get_capability(run, "11", id, &reply))
				continue;
			expect_end(run, "15", id, reply.bytes);
			expect_between(run, "17", "bDescriptorType", u8_at(reply.bytes, 2), 0x20,
				       0x3f);
			expect_equal(run, "18", "wDescriptorID", u16_at(reply.bytes, 4), id);
		}
	}
	if (!known)
		return;

	for (id = UINT16_MAX; count_uses(&references, id);)
		id--;
	address = identified(run, "an unknown ID", id);
	expect_stall(run, "21", &address, GET, HIGH_CAPABILITY);
	address = identified(run, "the wrong interface", known);
	if (wrong_interface(run, &address))
		expect_stall(run, "21", &address, GET, HIGH_CAPABILITY);
}

static void expect_header(struct run *run, const char *step, struct bytes descriptor, uint8_t type,
			  uint8_t subtype)
{
	expect_equal(run, step, "bDescriptorType", u8_at(descriptor, 2), type);
	expect_equal(run, step, "bDescriptorSubtype", u8_at(descriptor, 3), subtype);
}

/* Ends a channel's block, and returns whether it has the layout of the first. */
static bool end_block(struct blocks *blocks)
{
	bool same;

	if (!blocks->ended++)
		blocks->first = blocks->current;
	same = blocks->first.count == blocks->current.count &&
	       !memcmp(blocks->first.types, blocks->current.types, blocks->first.count);
	blocks->current.count = 0;
	return same;
}

static void expect_all_blocks(struct run *run, const char *step, const struct blocks *blocks,
			      struct bytes rest)
{
	expect_equal(run, step, "bytes that are in no whole segment", rest.length, 0);
	expect_equal(run, step, "segments after the last End segment", blocks->current.count, 0);
	expect_equal(run, step, "channel blocks, by bNrChannels", blocks->ended, blocks->channels);
}

/* The common block may lack its End segment. */
static void skip_common_end(struct run *run, const char *step, struct bytes *rest)
{
	struct bytes segment;

	if (subtype_of(*rest) == END_SEGMENT && next_segment(rest, &segment))
		expect_equal(run, step, "wLength of an End segment", segment.length,
			     SEGMENT_HEADER);
}

static void common_cluster_block(struct run *run, struct bytes *rest)
{
	struct bytes segment = {};

	while ((subtype_of(*rest) == CLUSTER_DESCRIPTION ||
		subtype_of(*rest) == COMMON_VENDOR_DEFINED) && next_segment(rest, &segment)) {
		if (subtype_of(segment) == CLUSTER_DESCRIPTION)
			expect_equal(run, "30", "wLength of the description", segment.length, 5);
		else
			expect_at_least(run, "31", "wLength of a vendor's segment", segment.length,
					4);
	}
	if (!segment.length)
		return;
	skip_common_end(run, "33", rest);
	expect_between(run, "26", "bSegmentType after the common block", subtype_of(*rest),
		       INFORMATION, AMBISONIC);
}

static void information_segment(struct run *run, struct bytes segment)
{
	uint8_t purpose = u8_at(segment, 3), relationship = u8_at(segment, 4);

	expect(run, "36", purpose <= 0x07 || purpose == 0xff, "bChPurpose", "0 to 7 or 0xff",
	       purpose);
	expect(run, "37", relationship <= 0x04 || (relationship >= 0x20 && relationship <= 0x25) ||
	       (relationship >= 0x80 && relationship <= 0xbc), "bChRelationship",
	       "0 to 4, 0x20 to 0x25 or 0x80 to 0xbc", relationship);
	expect_equal(run, "39", "wLength of an Information segment", segment.length, 6);
}

static void ambisonic_segment(struct run *run, struct blocks *blocks, struct bytes segment)
{
	struct bytes first = blocks->ambisonic.length ? blocks->ambisonic : segment;

	blocks->ambisonic = first;
	expect_between(run, "41", "bCompOrdering", u8_at(segment, 3), 0, 3);
	expect_equal(run, "41", "bCompOrdering", u8_at(segment, 3), u8_at(first, 3));
	expect_between(run, "42", "bACN", u8_at(segment, 4), 0, blocks->channels - 1);
	expect_between(run, "43", "bAmbNorm", u8_at(segment, 5), 0, 5);
	expect_equal(run, "43", "bAmbNorm", u8_at(segment, 5), u8_at(first, 5));
	expect_equal(run, "44", "bChGroupID", u8_at(segment, 6), u8_at(first, 6));
	expect_equal(run, "45", "wLength of an Ambisonic segment", segment.length, 7);
}

static void cluster_segment(struct run *run, struct blocks *blocks, struct bytes segment)
{
	struct layout *layout = &blocks->current;
	uint8_t type = subtype_of(segment);

	if (type == END_SEGMENT) {
		expect_equal(run, "28", "kinds of Information and Ambisonic segment in a block",
			     !!memchr(layout->types, INFORMATION, layout->count) +
			     !!memchr(layout->types, AMBISONIC, layout->count), 1);
		expect_equal(run, "33", "wLength of an End segment", segment.length,
			     SEGMENT_HEADER);
		expect_text(run, "34", end_block(blocks), "segments of a channel",
			    "those of the first", "others");
		return;
	}
	layout->types[layout->count++] = type;
	if (type == INFORMATION)
		information_segment(run, segment);
	else if (type == AMBISONIC)
		ambisonic_segment(run, blocks, segment);
	else
		expect(run, type <= COMMON_VENDOR_DEFINED ? "25" : "27",
		       type == CHANNEL_DESCRIPTION || type == CHANNEL_VENDOR_DEFINED,
		       "bSegmentType in a channel's block", "0x20 to 0x22 or 0xfe", type);
}

static void cluster(struct run *run, uint16_t id, struct bytes descriptor)
{
	struct bytes rest = after(descriptor, CAPABILITY_HEADER), segment;
	struct blocks blocks = { .channels = u8_at(descriptor, 6) };

	expect_end(run, "20", id, descriptor);
	expect_header(run, "21", descriptor, CS_CLUSTER, 0);
	expect_equal(run, "22", "wDescriptorID", u16_at(descriptor, 4), id);
	if (!blocks.channels) {
		expect_equal(run, "23", "wLength", descriptor.length, CAPABILITY_HEADER);
		return;
	}
	common_cluster_block(run, &rest);
	while (next_segment(&rest, &segment))
		cluster_segment(run, &blocks, segment);
	expect_all_blocks(run, "32", &blocks, rest);
}

static void expect_points(struct run *run, const char *step, struct bytes segment, size_t size)
{
	size_t bytes = segment.length - SEGMENT_HEADER;

	expect(run, step, bytes && bytes % size == 0, "wLength of a response segment",
	       size == 6 ? "3 and a multiple of 6" : "3 and a multiple of 8", segment.length);
}

static void terminal_segment(struct run *run, struct bytes segment)
{
	switch (subtype_of(segment)) {
	case BANDWIDTH:
		expect_equal(run, "22", "wLength of a bandwidth segment", segment.length, 11);
		break;
	case MAGNITUDE:
		expect_points(run, "23", segment, 6);
		break;
	case MAGNITUDE_PHASE:
		expect_points(run, "24", segment, 8);
		break;
	case XYZ_POINT:
	case POLAR_POINT:
		expect_equal(run, "25", "wLength of a position segment", segment.length, 15);
		break;
	case CHANNEL_VENDOR_DEFINED:
		expect_at_least(run, "26", "wLength of a vendor's segment", segment.length, 4);
		break;
	default:
		expect(run, "17", false, "bSegmentType in a channel's block",
		       "0x20 to 0x24 or 0xfe", subtype_of(segment));
	}
}

static void extended_terminal(struct run *run, uint16_t id, struct bytes descriptor)
{
	struct bytes rest = after(descriptor, CAPABILITY_HEADER), segment;
	struct blocks blocks = { .channels = u8_at(descriptor, 6) };

	expect_header(run, "15", descriptor, CS_INTERFACE, EXTENDED_TERMINAL);
	expect_equal(run, "16", "wDescriptorID", u16_at(descriptor, 4), id);
	if (subtype_of(rest) == COMMON_VENDOR_DEFINED && next_segment(&rest, &segment))
		skip_common_end(run, "21", &rest);
	while (next_segment(&rest, &segment)) {
		if (subtype_of(segment) != END_SEGMENT) {
			blocks.current.types[blocks.current.count++] = subtype_of(segment);
			terminal_segment(run, segment);
			continue;
		}
		expect_equal(run, "21", "wLength of an End segment", segment.length,
			     SEGMENT_HEADER);
		if (!end_block(&blocks))
			note(run, "step 18: the channels of %s differ in their segments",
			     run->subject);
	}
	expect_all_blocks(run, "20", &blocks, rest);
}

static void check_connectors(struct run *run, uint16_t id, struct bytes descriptor)
{
	static const char *const genders[] = { "gender neutral", "male", "female" };
	struct bytes rest = after(descriptor, CAPABILITY_HEADER);
	bool taken[UINT8_MAX + 1] = {};

	expect_header(run, "17", descriptor, CS_INTERFACE, CONNECTORS);
	expect_equal(run, "18", "wDescriptorID", u16_at(descriptor, 4), id);
	if (!expect_equal(run, "19", "wLength", descriptor.length,
			  CAPABILITY_HEADER + CONNECTOR_SIZE * u8_at(descriptor, 6)))
		return;
	while (rest.length) {
		struct bytes connector = take(&rest, CONNECTOR_SIZE);
		uint8_t number = u8_at(connector, 0), type = u8_at(connector, 3);
		uint8_t gender = u8_at(connector, 4) & 3;

		about(run, "connectors descriptor 0x%04x, connector %u", id, number);
		expect(run, "21", !taken[number], "baConID", "a unique ID", number);
		taken[number] = true;
		if (expect_at_least(run, "22", "waClusterDescrID", u16_at(connector, 1), 1))
			cluster_channels(run, "22", u16_at(connector, 1));
		expect(run, "23", type <= 0x23 || type == 0xff, "baConType", "0 to 0x23 or 0xff",
		       type);
		expect_between(run, "24", "bmaConAttributes bits 1..0", gender, 0, 2);
		if (gender < ARRAY_SIZE(genders))
			note(run, "%s is %s", run->subject, genders[gender]);
		expect_between(run, "28", "top byte of daConColor", u8_at(connector, 10), 0, 1);
	}
}

static void each_descriptor(struct run *run, enum reference kind, const char *step,
			    void (*check)(struct run *run, uint16_t id, struct bytes descriptor))
{
	struct references references;
	struct reply reply;
	unsigned int id = 0;

	find_references(run, kind == CLUSTER_ID ? step : NULL, &references);
	while (next_reference(run, &references, kind, &id))
		if (get_capability(run, step, id, &reply))
			check(run, id, reply.bytes);
}

static void clusters(struct run *run)
{
	each_descriptor(run, CLUSTER_ID, "15", cluster);
}

static void extended_terminals(struct run *run)
{
	if (require_header(run, "3"))
		each_descriptor(run, EXTENSION_ID, "10", extended_terminal);
}

static void all_connectors(struct run *run)
{
	if (require_header(run, "5"))
		each_descriptor(run, CONNECTORS_ID, "13", check_connectors);
}

const struct test capability_tests[] = {
	{ "3.2.7", "High Capability Descriptor", FULL, LIVE, high_capability,
	  "no High Capability descriptor" },
	{ "3.2.8", "Cluster Descriptor", FULL, LIVE, clusters, "no cluster" },
	{ "3.2.11", "Extended Terminal Descriptor", FULL, LIVE, extended_terminals,
	  "no Extended Terminal descriptor" },
	{ "3.2.12", "Connector Descriptor", FULL, LIVE, all_connectors,
	  "no Connectors descriptor" },
	{}
};
