// SPDX-License-Identifier: GPL-2.0-or-later
/* Sending class requests, and putting back what they changed. */

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "request.h"

struct block {
	size_t length;
	uint8_t data[MAX_BLOCK];
};

struct change {
	struct control control;
	enum request request;
	struct block old;
};

struct control entity_control(const struct run *run, uint8_t entity, const char *name,
			      uint8_t selector, uint8_t size)
{
	struct control control = setting_control(&run->function->control, name, selector, size);

	control.entity = entity;
	return control;
}

struct control setting_control(const struct setting *setting, const char *name, uint8_t selector,
			       uint8_t size)
{
	return (struct control){
		.name = name, .target = setting->interface, .selector = selector, .size = size
	};
}

/* For the requests whose wValue is the ID of a descriptor. */
struct control identified(const struct run *run, const char *name, uint16_t id)
{
	struct control control = entity_control(run, 0, name, id >> 8, 2);

	control.channel = id & 0xff;
	return control;
}

/* Linux sends nothing to an interface that does not exist, so a streaming one stands in. */
bool wrong_interface(struct run *run, struct control *control)
{
	for (size_t i = 0; i < run->function->setting_count; i++) {
		if (is_streaming(&run->function->settings[i])) {
			control->target = run->function->settings[i].interface;
			return true;
		}
	}
	leave_out(run, "a request to the wrong interface needs a streaming interface");
	return false;
}

int64_t decode(const struct control *control, struct bytes bytes, size_t offset)
{
	uint64_t value = field(bytes, offset, control->size);
	uint64_t sign = control->is_signed ? (1ull << 8 * control->size) / 2 : 0;

	return (int64_t)((value ^ sign) - sign);
}

static void add_field(struct block *block, uint64_t value, size_t size)
{
	for (size_t i = 0; i < size; i++)
		block->data[block->length++] = value >> 8 * i;
}

static struct block encode(const struct control *control, enum request request, int64_t value)
{
	struct block block = {};

	if (request == RANGE) {
		add_field(&block, 1, 2);
		add_field(&block, value, control->size);
		add_field(&block, value, control->size);
		add_field(&block, 0, control->size);
	} else if (request == INTEN) {
		add_field(&block, value, 1);
	} else if (control->bands) {
		add_field(&block, control->bands, 4);
		for (int i = 0; i < __builtin_popcount(control->bands); i++)
			add_field(&block, value, 1);
	} else {
		add_field(&block, value, control->size);
	}
	return block;
}

static struct setup make_setup(const struct control *control, enum direction direction,
			       enum request request, size_t length)
{
	return (struct setup){
		(direction == GET ? USB_DIR_IN : USB_DIR_OUT) | USB_TYPE_CLASS |
		(control->on_endpoint ? USB_RECIP_ENDPOINT : USB_RECIP_INTERFACE),
		request,
		control->selector << 8 | control->channel,
		control->entity << 8 | control->target,
		length < BUS_MAX_CONTROL ? length : BUS_MAX_CONTROL,
	};
}

/* Records a request that was not answered as @expected, with its SETUP packet and data. */
static bool check(struct run *run, const char *step, bool holds, const struct control *control,
		  struct setup setup, int64_t value, const char *expected, int status)
{
	static const char *const names[] = {
		"", "CUR", "RANGE", "MEM", "INTEN", "STRING", "HIGH_CAPABILITY_DESCRIPTOR",
		"(undefined)"
	};
	static const char *const legacy_names[] = { "CUR", "MIN", "MAX", "RES" };
	char what[TEXT_SIZE], seen[TEXT_SIZE], data[32] = "";

	if (holds)
		return expect_text(run, step, true, "", "", "");
	if (!(setup.type & USB_DIR_IN))
		snprintf(data, sizeof(data), " to %" PRId64, value);
	snprintf(what, sizeof(what), "%s %s of %s%s [%02x %02x %04x %04x %04x]",
		 *data ? "SET" : "GET",
		 setup.request < LEGACY_GET_CUR ? names[setup.request] :
						  legacy_names[setup.request - LEGACY_GET_CUR],
		 control->name, data, setup.type, setup.request, setup.value, setup.index,
		 setup.length);
	expect_text(run, step, false, what, expected, describe_transfer(status, seen));
	/* Each further request would take as long, or find no device. */
	if (status == -ETIMEDOUT || status == -ENODEV)
		run->result->abandoned = true;
	return false;
}

bool claim_device(struct run *run)
{
	const struct device *first = run->device->first;
	int status;

	if (interrupted)
		cannot_run(run, "a signal arrived", -EINTR);
	if (run->result->abandoned)
		return false;
	status = bus_claim(first ? first->configurations->value : run->configuration->value);
	if (status)
		cannot_run(run, "cannot take the device", status);
	return !status;
}

int send_request(struct run *run, struct setup setup, uint8_t *data)
{
	int status = claim_device(run) ? bus_control(setup, data) : -ECANCELED;

	if (status == -ENODEV)
		cannot_run(run, "the device has left the bus", status);
	return status;
}

int try_get(struct run *run, const struct control *control, enum request request, size_t length,
	    struct reply *reply)
{
	int status = send_request(run, make_setup(control, GET, request, length), reply->storage);

	reply->bytes = (struct bytes){ reply->storage, status < 0 ? 0 : status };
	return status;
}

static bool is_changed(const struct run *run, const struct control *control, enum request request)
{
	struct setup setup = make_setup(control, SET, request, 0);

	for (size_t i = 0; i < run->change_count; i++) {
		const struct change *change = &run->changes[i];
		struct setup other = make_setup(&change->control, SET, change->request, 0);

		if (!memcmp(&setup, &other, sizeof(setup)))
			return true;
	}
	return false;
}

/* Every SET passes here, so that even one that should have stalled is undone. */
int try_set(struct run *run, const struct control *control, enum request request, int64_t value)
{
	struct block block = encode(control, request, value);
	struct change change = { *control, request, { .length = block.length } };
	bool undo = (request == CUR || request == INTEN) && !is_changed(run, control, request) &&
		    send_request(run, make_setup(control, GET, request, block.length),
				 change.old.data) == (int)block.length;
	int status = send_request(run, make_setup(control, SET, request, block.length), block.data);

	if (undo && status != -EPIPE) {
		run->changes = append(run->changes, run->change_count, sizeof(change));
		run->changes[run->change_count++] = change;
	}
	return status;
}

static void restore(struct run *run, struct change *change)
{
	struct block now, *old = &change->old;
	struct setup get = make_setup(&change->control, GET, change->request, old->length);
	struct setup set = make_setup(&change->control, SET, change->request, old->length);
	int status = bus_control(get, now.data);

	if (status == (int)old->length && !memcmp(now.data, old->data, old->length))
		return;
	status = bus_control(set, old->data);
	if (status < 0)
		note(run, "could not put back the %s of entity %u, channel %u: %s",
		     change->control.name, change->control.entity, change->control.channel,
		     strerror(-status));
}

void restore_controls(struct run *run)
{
	while (run->change_count)
		restore(run, &run->changes[--run->change_count]);
	free(run->changes);
	run->changes = NULL;
}

/* The reply may be shorter than @length. */
bool get_some(struct run *run, const char *step, const struct control *control,
	      enum request request, size_t length, struct reply *reply)
{
	int status = try_get(run, control, request, length, reply);

	return check(run, step, status >= 0, control, make_setup(control, GET, request, length), 0,
		     "success", status);
}

bool get_block(struct run *run, const char *step, const struct control *control,
	       enum request request, size_t length, struct reply *reply)
{
	int status = try_get(run, control, request, length, reply);
	char expected[TEXT_SIZE] = "";

	if (status == BUS_MAX_CONTROL && length > BUS_MAX_CONTROL)
		cannot_run(run, "a reply exceeds libusb's 4096 bytes", -EMSGSIZE);
	if (status != (int)length)
		describe_transfer(length, expected);
	return check(run, step, status == (int)length, control,
		     make_setup(control, GET, request, length), 0, expected, status);
}

/* For a control that need not be there. It is no check. */
bool is_answered(struct run *run, const struct control *control, enum request request)
{
	struct reply reply;

	return try_get(run, control, request, control->size, &reply) != -EPIPE;
}

/* Asks for more than the @length bytes that there should be. */
void expect_no_more(struct run *run, const char *step, const struct control *control,
		    enum request request, size_t length)
{
	struct reply reply;

	if (length >= BUS_MAX_CONTROL)
		leave_out(run, "step %s needs a reply of more than libusb's 4096 bytes", step);
	else if (get_some(run, step, control, request, length + 64, &reply))
		expect_equal(run, step, "bytes returned when more are asked for",
			     reply.bytes.length, length);
}

/* For an optional request of one byte. Returns false if it stalls. */
bool get_if_supported(struct run *run, const char *step, const struct control *control,
		      enum request request)
{
	struct reply reply;
	int status = try_get(run, control, request, 1, &reply);

	return status != -EPIPE &&
	       check(run, step, status == 1, control, make_setup(control, GET, request, 1), 0,
		     "one byte or a stall", status);
}

bool get_value(struct run *run, const char *step, const struct control *control, int64_t *value)
{
	struct reply reply;
	bool read = get_block(run, step, control, CUR, control->size, &reply);

	*value = decode(control, reply.bytes, 0);
	return read;
}

bool get_between(struct run *run, const char *step, const struct control *control, int64_t least,
		 int64_t most)
{
	int64_t value;

	return get_value(run, step, control, &value) &&
	       expect_between(run, step, control->name, value, least, most);
}

bool set_value(struct run *run, const char *step, const struct control *control,
	       enum request request, int64_t value)
{
	size_t length = encode(control, request, value).length;
	int status = try_set(run, control, request, value);

	return check(run, step, status >= 0, control, make_setup(control, SET, request, length),
		     value, "success", status);
}

bool set_and_get(struct run *run, const char *step, const struct control *control,
		 enum request request, int64_t value)
{
	size_t length = encode(control, request, value).length;
	char what[TEXT_SIZE];
	struct reply reply;

	if (!set_value(run, step, control, request, value) ||
	    !get_block(run, step, control, request, length, &reply))
		return false;
	snprintf(what, sizeof(what), "%s, channel %u, read back", control->name, control->channel);
	for (size_t offset = control->bands ? 4 : 0; offset < length; offset += control->size)
		if (!expect_equal(run, step, what, decode(control, reply.bytes, offset), value))
			return false;
	return true;
}

void expect_refused(struct run *run, const char *step, const struct control *control,
		    enum request request, int64_t value)
{
	size_t length = encode(control, request, value).length;
	int status = try_set(run, control, request, value);

	check(run, step, status == -EPIPE, control, make_setup(control, SET, request, length),
	      value, "a stall", status);
}

/* The requests are well formed, so that their length gives no reason to stall. */
void expect_stall(struct run *run, const char *step, const struct control *control,
		  unsigned int directions, enum request request)
{
	size_t length = encode(control, request, 0).length;
	struct reply reply;

	if (directions & GET) {
		int status = try_get(run, control, request, length, &reply);

		check(run, step, status == -EPIPE, control,
		      make_setup(control, GET, request, length), 0, "a stall", status);
	}
	if (directions & SET)
		expect_refused(run, step, control, request, 0);
}

void expect_only_cur(struct run *run, const char *step, const struct control *control,
		     unsigned int directions)
{
	expect_stall(run, step, control, directions, RANGE);
	expect_stall(run, step, control, directions, INTEN);
}
