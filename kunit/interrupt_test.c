// SPDX-License-Identifier: GPL-2.0-or-later
/* The messages that notify the host of the board's changes. */

#include <linux/usb/audio-v3.h>

#include "rig.h"

#define V1(id)	"bStatusType=80 bOriginator=" id "\n"
#define CUR(value, id) \
	"bInfo=00 bAttribute=01 wValue=" value " interface=02 entity=" id "\n"

#define ADAPTER	ALL_PROTOCOLS "profile=headset_adapter; c_volume_per_channel=1"

/* The board makes the changes, in order, and only then the host listens. */
static const struct story {
	const char *name;
	const char *script;
	struct {
		const char *control;
		unsigned int channel;
	} changes[3];
	const char *messages[UAC3_PROTOCOLS];
} stories[] = {
	{ "nothing", ADAPTER, {}, { "", "", "", "" } },
	{ "a repeated change gives one message", ADAPTER,
	  { { "PCM Playback Switch" }, { "PCM Playback Switch" }, { "PCM Playback Switch" } },
	  { V1("05"), CUR("0100", "05"), CUR("0100", "05"), CUR("0100", "05") } },
	{ "one channel", ADAPTER,
	  { { "Channel Capture Volume", 2 } },
	  { V1("02"), CUR("0202", "02"), CUR("0202", "02"), CUR("0202", "02") } },
	{ "the master gives a message for each channel", ADAPTER,
	  { { "Channel Capture Volume", 2 }, { "PCM Capture Volume" } },
	  { V1("02"), CUR("0201", "02") CUR("0202", "02"), CUR("0201", "02") CUR("0202", "02"),
	    CUR("0201", "02") CUR("0202", "02") } },
	{ "channels give one message where only the master shows", ALL_PROTOCOLS,
	  { { "Channel Capture Volume", 1 }, { "Channel Capture Volume", 2 } },
	  { V1("02"), CUR("0200", "02"), CUR("0201", "02") CUR("0202", "02"), CUR("0200", "02") } },
	{ "a channel that badd lacks", ALL_PROTOCOLS "c_chmask=7; c_volume_per_channel=1",
	  { { "Channel Capture Volume", 3 } },
	  { V1("02"), CUR("0203", "02"), "", CUR("0203", "02") } },
	{ "a jack", ADAPTER,
	  { { "Output Jack Switch" } },
	  { "", CUR("0200", "03"), CUR("0100", "03"), CUR("0100", "03") } },
	{ "two plugs of one terminal", uac3_rig_large_graph,
	  { { "Line Jack Switch", 1 }, { "Line Jack Switch", 2 } },
	  { "", CUR("0200", "07"), "", CUR("0100", "07") } },
	{ "crosspoints", uac3_rig_large_graph,
	  { { "Mix Crosspoint Volume", 6 }, { "Mix Crosspoint Volume", 1 } },
	  { V1("08"), CUR("0100", "08") CUR("0105", "08"), "",
	    CUR("0100", "08") CUR("0105", "08") } },
	{ "bands, and the stream's own unit", uac3_rig_large_graph,
	  { { "Tone Equalizer Volume", 1 }, { "Tone Equalizer Volume", 3 },
	    { "PCM Capture Switch" } },
	  { V1("10") V1("11"), CUR("0100", "10") CUR("0600", "11"), CUR("0100", "02"),
	    CUR("0100", "10") CUR("0600", "11") } },
	{ "memory", uac3_rig_large_graph,
	  { { "Tone Memory" } },
	  { "bStatusType=c0 bOriginator=11", "bInfo=00 MEM=03 offset=0000 interface=02 entity=11",
	    "", "bInfo=00 MEM=03 offset=0000 interface=02 entity=11" } },
};

NAMED_ROWS(stories);

/* All that are due, one after another. */
static void expect_messages(struct uac3_rig *rig, const char *fields)
{
	int length = 0;

	while (length < 64) {
		struct uac3_notification notification =
			uac3_values_take_pending(&rig->values, rig->view);

		if (!notification.control)
			break;
		length += uac3_interrupt_message(rig->view, &rig->usb_ids, &notification,
						 rig->buf + length);
	}
	uac3_rig_expect_fields(rig, uac3_protocol_names[rig->view->protocol], rig->buf, length,
			       fields);
}

static void changes_give_these_messages(struct kunit *test)
{
	const struct story *row = test->param_value;
	struct uac3_rig *rig = test->priv;
	unsigned int protocol, i;

	uac3_rig_write(rig, "%s", row->script);
	for (protocol = 0; protocol < UAC3_PROTOCOLS; protocol++) {
		uac3_rig_start(rig, "", protocol);
		for (i = 0; i < ARRAY_SIZE(row->changes) && row->changes[i].control; i++)
			uac3_values_mark_pending(&rig->values,
						 uac3_rig_control(rig, row->changes[i].control),
						 row->changes[i].channel);
		expect_messages(rig, row->messages[protocol]);
	}
}

static void enable_interrupts(struct uac3_rig *rig, u8 id, u16 value, bool enable)
{
	int changed;

	rig->buf[0] = enable;
	changed = uac3_rig_request(rig, SET_INTERFACE, UAC3_CS_REQ_INTEN, value, ENTITY(id), 1);
	KUNIT_EXPECT_EQ(rig->test, changed, 1);
}

static void masked_entity_keeps_its_notification(struct kunit *test)
{
	struct uac3_rig *rig = test->priv;

	uac3_rig_start(rig, "", UAC3_PROTO_UAC3);
	enable_interrupts(rig, 2, 0, false);
	uac3_values_mark_pending(&rig->values, uac3_rig_control(rig, "PCM Capture Switch"), 0);
	uac3_values_mark_pending(&rig->values, uac3_rig_control(rig, "PCM Playback Switch"), 0);
	expect_messages(rig, CUR("0100", "05"));
	enable_interrupts(rig, 2, 0, true);
	expect_messages(rig, CUR("0100", "02"));
}

static void masked_control_leaves_the_others(struct kunit *test)
{
	struct uac3_rig *rig = test->priv;

	uac3_rig_start(rig, "", UAC3_PROTO_UAC3);
	enable_interrupts(rig, 2, 0x0100, false);
	uac3_values_mark_pending(&rig->values, uac3_rig_control(rig, "PCM Capture Switch"), 0);
	uac3_values_mark_pending(&rig->values, uac3_rig_control(rig, "PCM Capture Volume"), 0);
	expect_messages(rig, CUR("0200", "02"));
	enable_interrupts(rig, 2, 0x0100, true);
	expect_messages(rig, CUR("0100", "02"));
}

static void every_badd_profile_can_have_the_endpoint(struct kunit *test)
{
	struct uac3_rig *rig = test->priv;
	unsigned int profile;

	uac3_rig_start(rig, "protocols=badd", UAC3_PROTO_BADD);
	KUNIT_EXPECT_EQ(test, rig->usb_ids.interrupt_ep, 0);
	for (profile = 0; profile < UAC3_PROFILES; profile++) {
		rig->opts.profile = profile;
		uac3_rig_start(rig, "protocols=badd; interrupt_present=1", UAC3_PROTO_BADD);
		KUNIT_EXPECT_NE_MSG(test, rig->usb_ids.interrupt_ep, 0, "profile %u", profile);
	}
	uac3_rig_start(rig, "profile=headset; interrupt_present=0", UAC3_PROTO_BADD);
	KUNIT_EXPECT_EQ(test, rig->usb_ids.interrupt_ep, 0);
}

static struct kunit_case cases[] = {
	KUNIT_CASE_PARAM(changes_give_these_messages, all_stories_gen_params),
	KUNIT_CASE(masked_entity_keeps_its_notification),
	KUNIT_CASE(masked_control_leaves_the_others),
	KUNIT_CASE(every_badd_profile_can_have_the_endpoint),
	{}
};

static struct kunit_suite interrupt_suite = {
	.name = "uac3_interrupt",
	.init = uac3_rig_init,
	.exit = uac3_rig_exit,
	.test_cases = cases,
};

kunit_test_suite(interrupt_suite);
