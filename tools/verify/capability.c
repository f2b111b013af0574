// SPDX-License-Identifier: GPL-2.0-or-later
/* Fetching High Capability descriptors, and the channel counts that only they reveal. */

#include "request.h"

/* First its length, then all of it. */
bool get_long_descriptor(struct run *run, const char *step, const struct control *address,
			 enum request request, struct reply *reply)
{
	size_t length;

	if (!get_block(run, step, address, request, 2, reply))
		return false;
	length = u16_at(reply->bytes, 0);
	return expect_at_least(run, step, "wLength", length, CAPABILITY_HEADER) &&
	       get_block(run, step, address, request, length, reply) &&
	       expect_equal(run, step, "wLength, read again", u16_at(reply->bytes, 0), length);
}

bool get_capability(struct run *run, const char *step, uint16_t id, struct reply *reply)
{
	struct control address = identified(run, "a descriptor", id);

	return get_long_descriptor(run, step, &address, HIGH_CAPABILITY, reply);
}

/* The counts are negative if unknown, and then a failure or a note says why. */
int cluster_channels(struct run *run, const char *step, uint16_t id)
{
	struct control address = identified(run, "a cluster", id);
	struct reply reply;

	if (!run->device->live) {
		leave_out(run, "step %s needs the device for the number of channels", step);
		return -1;
	}
	if (!get_block(run, step, &address, HIGH_CAPABILITY, CAPABILITY_HEADER, &reply))
		return -1;
	return u8_at(reply.bytes, 6);
}

/* An up/down-mix unit counts with its widest mode, and a selector with its first pin. */
int source_channels(struct run *run, const char *step, uint8_t id)
{
	const struct entity *entity = find_entity(run->function, id, BIT(INPUT_TERMINAL) | UNITS);
	int most = 0;

	for (int hops = 0; entity && !entity_cluster_count(entity); hops++)
		entity = entity->pins && hops < UINT8_MAX ?
			 find_entity(run->function, entity_source(entity, 0),
				     BIT(INPUT_TERMINAL) | UNITS) : NULL;
	if (!entity) {
		fail(run, step, "cluster of the source", "one", "none");
		return -1;
	}
	for (unsigned int n = 0; n < entity_cluster_count(entity); n++) {
		int channels = cluster_channels(run, step, entity_cluster(entity, n));

		if (channels < 0)
			return channels;
		if (channels > most)
			most = channels;
	}
	return most;
}

bool mixer_size(struct run *run, const char *step, const struct entity *mixer, int *crosspoints)
{
	int outputs = cluster_channels(run, step, entity_cluster(mixer, 0));

	*crosspoints = 0;
	if (outputs < 0)
		return false;
	for (unsigned int pin = 0; pin < mixer->pins; pin++) {
		int inputs = source_channels(run, step, entity_source(mixer, pin));

		if (inputs < 0)
			return false;
		*crosspoints += inputs * outputs;
	}
	return expect_between(run, step, "input times output channels", *crosspoints, 0, 256);
}
