// SPDX-License-Identifier: GPL-2.0-or-later
/* Whatever a host sends gets a bounded reply or a refusal that changes nothing. */

#include <linux/kernel.h>
#include <linux/sched.h>
#include <linux/string.h>

#include "rig.h"

/* One past the last that the large graph has, in both cases. */
#define LAST_ID		27
#define LAST_SELECTOR	0x11
#define MAX_LENGTH	300

/**
 * struct sweep - the state of one case
 * @rig: the instance
 * @setup: the request of the moment
 * @values: what the values should be
 * @ends: the ends of two buffers. Data lies against them, where KASAN sees an overrun.
 * @replies: how many GETs were answered
 * @changes: how many SETs changed a value
 * @bad_values: how many SETs were well addressed but refused
 */
struct sweep {
	struct uac3_rig *rig;
	struct usb_ctrlrequest setup;
	s32 *values;
	u8 *ends[2];
	unsigned int replies;
	unsigned int changes;
	unsigned int bad_values;
};

static void require(struct sweep *sweep, bool truth, const char *fault)
{
	KUNIT_ASSERT_TRUE_MSG(sweep->rig->test, truth, "SETUP %8ph: %s", &sweep->setup, fault);
}

/* A byte that was left alone differs between the two poisons. */
static void sweep_get(struct sweep *sweep, const struct uac3_request *request)
{
	static const u8 poisons[] = { 0x55, 0xaa };
	int i, got[2], size = request->length;

	for (i = 0; i < 2; i++) {
		u8 *data = memset(sweep->ends[i] - size, poisons[i], size);
		int used;

		got[i] = uac3_request_get(request, &sweep->rig->values, data);
		used = max(got[i], 0);
		require(sweep, used <= size, "the reply is too long");
		require(sweep, !memchr_inv(data + used, poisons[i], size - used),
			"bytes past the reply were written");
	}
	require(sweep, got[0] == got[1], "the same request got another length");
	if (got[0] < 0)
		return;
	sweep->replies++;
	require(sweep, !memcmp(sweep->ends[0] - size, sweep->ends[1] - size, got[0]),
		"a byte of the reply was not written");
}

static void check_ranges(struct sweep *sweep, const struct uac3_control *control)
{
	const struct uac3_range *range = &control->range;
	unsigned int i;

	/* A stream's clock has a list in the place of a range. */
	for (i = 1; i <= control->nr_values && control->type->value_type != UAC3_VALUE_HERTZ; i++) {
		s32 value = uac3_value(&sweep->rig->values, control, i);

		if (value != UAC3_VOLUME_SILENCE || !(control->type->flags & UAC3_TAKES_SILENCE))
			require(sweep, value >= range->min && value <= range->max &&
				!((value - range->min) % range->res), "a value left its range");
	}
}

static void sweep_set(struct sweep *sweep, const struct uac3_request *request)
{
	/* The first byte, and the others. */
	static const u8 fills[][2] = { { 0 }, { 1 }, { 2 }, { 0xff, 0xff }, { 0x7f, 0x7f } };
	struct uac3_rig *rig = sweep->rig;
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(fills); i++) {
		u8 *data = memset(sweep->ends[0] - request->length, fills[i][1], request->length);
		int result;

		data[0] = fills[i][0];
		result = uac3_request_set(request, &rig->values, data);
		sweep->bad_values += result < 0;
		if (result <= 0 || request->attribute == UAC3_ATTR_INTEN) {
			require(sweep, uac3_rig_values_are(rig, sweep->values), "a value changed");
			continue;
		}
		sweep->changes++;
		check_ranges(sweep, request->control);
		/* The addressed control alone, so that the next check shows any other change. */
		memcpy(&sweep->values[request->control->first_value],
		       &rig->values.slots[request->control->first_value],
		       request->control->nr_values * sizeof(s32));
	}
}

/* Decoding is not given the values, so a refusal there cannot change them. */
static int send(struct sweep *sweep, u16 length)
{
	struct uac3_rig *rig = sweep->rig;
	struct uac3_request request;
	int err;

	sweep->setup.wLength = cpu_to_le16(length);
	err = uac3_request_decode(&request, rig->view, &rig->usb_ids, &sweep->setup);
	if (err)
		return err;

	require(sweep, request.length == length && (length || !request.set), "the length is off");
	/* As ep0 does with its own buffer. */
	request.length = min_t(u16, length, MAX_LENGTH);
	if (request.set)
		sweep_set(sweep, &request);
	else
		sweep_get(sweep, &request);
	return 0;
}

/* Every length where the rest of the request is good, and elsewhere two. */
static void sweep_lengths(struct sweep *sweep, u16 value)
{
	static const u16 lengths[] = { 0, 2, 3, 4, 5, 6, 7, 8, 13, 256, U16_MAX };
	unsigned int i;
	int err;

	sweep->setup.wValue = cpu_to_le16(value);
	err = send(sweep, 1);
	if (err && err != -EMSGSIZE) {
		require(sweep, send(sweep, lengths[value % ARRAY_SIZE(lengths)]),
			"a bad address passed with another length");
		return;
	}
	for (i = 0; i < ARRAY_SIZE(lengths); i++)
		send(sweep, lengths[i]);
}

static void sweep_address(struct sweep *sweep, u8 recipient, u16 index)
{
	static const u8 v1_codes[] = { 0x01, 0x05, 0x81, 0x82, 0x83, 0x84, 0x85, 0xff };
	/* Here bit 7 stands for the direction, and is not sent. */
	static const u8 later_codes[] = { 0x01, 0x03, 0x04, 0x81, 0x82, 0x83, 0x84, 0x86 };
	static const u8 channels[] = { 0, 1, 2, 3, 5, 6, 0xff };
	bool v1 = sweep->rig->view->protocol == UAC3_PROTO_UAC1;
	unsigned int code, selector, channel;

	sweep->setup.wIndex = cpu_to_le16(index);
	for (code = 0; code < ARRAY_SIZE(v1_codes); code++) {
		u8 both = v1 ? v1_codes[code] : later_codes[code];

		sweep->setup.bRequestType = (both & USB_DIR_IN) | USB_TYPE_CLASS | recipient;
		sweep->setup.bRequest = v1 ? both : both & ~USB_DIR_IN;
		/* The first turn is selector 0xff. */
		for (selector = 0; selector <= LAST_SELECTOR + 1; selector++)
			for (channel = 0; channel < ARRAY_SIZE(channels); channel++)
				sweep_lengths(sweep, (selector - 1) << 8 | channels[channel]);
		cond_resched();
	}
}

static void start(struct kunit *test, struct sweep *sweep)
{
	unsigned int i;

	*sweep = (struct sweep){ .rig = test->priv };
	uac3_rig_start(sweep->rig, uac3_rig_large_graph, uac3_rig_protocol(test));
	sweep->values = uac3_rig_copy_values(sweep->rig);
	for (i = 0; i < ARRAY_SIZE(sweep->ends); i++) {
		u8 *buffer = kunit_kmalloc(test, MAX_LENGTH, GFP_KERNEL);

		KUNIT_ASSERT_NOT_NULL(test, buffer);
		sweep->ends[i] = buffer + MAX_LENGTH;
	}
}

static void finish(struct sweep *sweep)
{
	struct kunit *test = sweep->rig->test;

	KUNIT_EXPECT_TRUE(test, uac3_rig_values_are(sweep->rig, sweep->values));
	KUNIT_EXPECT_GT(test, sweep->replies, 0);
	KUNIT_EXPECT_GT(test, sweep->changes, 0);
	KUNIT_EXPECT_GT(test, sweep->bad_values, 0);
}

static void every_entity_selector_channel_and_length(struct kunit *test)
{
	static const u8 endpoints[] = { 0, RIG_OUT_EP, RIG_IN_EP, RIG_FEEDBACK_EP };
	struct sweep sweep;
	unsigned int i;

	start(test, &sweep);
	for (i = 0; i <= LAST_ID; i++)
		sweep_address(&sweep, USB_RECIP_INTERFACE, ENTITY(i));
	for (i = 1; i <= UAC3_DIRS + 1; i++)
		sweep_address(&sweep, USB_RECIP_INTERFACE, RIG_CONTROL_INTERFACE + i);
	for (i = 0; i < ARRAY_SIZE(endpoints); i++)
		sweep_address(&sweep, USB_RECIP_ENDPOINT, endpoints[i]);
	finish(&sweep);
}

/*
 * To the left channel's volume, which CUR sets and gets, and RANGE or its three
 * forerunners get. Audio 3.0 also has its INTEN to get.
 */
static void every_type_and_request(struct kunit *test)
{
	enum uac3_protocol protocol = uac3_rig_protocol(test);
	unsigned int type, code, accepted = 0;
	struct sweep sweep;

	uac3_rig_write(test->priv, "late_stall=always");
	start(test, &sweep);
	sweep.setup.wValue = cpu_to_le16(0x0201);
	sweep.setup.wIndex = cpu_to_le16(protocol == UAC3_PROTO_BADD ? ENTITY(2) : ENTITY(16));
	/* So that a SET of zeros is a change. */
	uac3_value_set(&sweep.rig->values, uac3_rig_control(sweep.rig, "PCM Capture Volume"), 1,
		       -256);
	for (type = 0; type <= U8_MAX; type++) {
		for (code = 0; code <= U8_MAX; code++) {
			sweep.setup.bRequestType = type;
			sweep.setup.bRequest = code;
			accepted += !send(&sweep, 2);
		}
		cond_resched();
	}
	KUNIT_EXPECT_EQ(test, accepted,
			protocol == UAC3_PROTO_UAC1 ? 5 : 3 + (protocol == UAC3_PROTO_UAC3));
	finish(&sweep);
}

static struct kunit_case cases[] = {
	KUNIT_CASE_PARAM(every_type_and_request, uac3_rig_each_protocol),
	KUNIT_CASE_PARAM(every_entity_selector_channel_and_length, uac3_rig_each_protocol),
	{}
};

static struct kunit_suite sweep_suite = {
	.name = "uac3_sweep",
	.init = uac3_rig_init,
	.exit = uac3_rig_exit,
	.test_cases = cases,
};

kunit_test_suite(sweep_suite);
