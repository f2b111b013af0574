// SPDX-License-Identifier: GPL-2.0-or-later
/* The strings that a host of Audio 1.0 or 2.0 finds from iChannelNames on. */

#include <linux/string.h>
#include <linux/usb/audio.h>

#include "rig.h"

#define KICK	"p_chmask=0; c_it_ch_name=Kick; "
#define BUS	SMALL_GRAPH "mixer.bus; id=8; source=mic; channels=2; channel_name=Bus\n"
#define E_ACUTE	"\xc3\xa9"

/* Which descriptor: its length, subtype and fourth byte, and where it has iChannelNames. */
struct place {
	enum uac3_protocol protocol;
	u8 length, subtype, id, offset;
};

#define V1_INPUT(id)	{ UAC3_PROTO_UAC1, 12, UAC_INPUT_TERMINAL, id, 10 }
#define V2_INPUT(id)	{ UAC3_PROTO_UAC2, 17, UAC_INPUT_TERMINAL, id, 13 }
#define V1_MIXER	{ UAC3_PROTO_UAC1, 12, UAC_MIXER_UNIT, 8, 9 }
#define V2_MIXER	{ UAC3_PROTO_UAC2, 15, UAC_MIXER_UNIT, 8, 11 }
/* The last alternate setting of that terminal. */
#define V2_SETTING(id)	{ UAC3_PROTO_UAC2, 16, UAC_AS_GENERAL, id, 15 }

static const struct naming {
	const char *name;
	const char *script;
	struct place place;
	const char *strings[4];
} namings[] = {
	{ "uac1 terminal", KICK "c_channels=3", V1_INPUT(1), { "Kick 1", "Kick 2", "Kick 3" } },
	{ "uac2 terminal", KICK "c_channels=3", V2_INPUT(1), { "Kick 1", "Kick 2", "Kick 3" } },
	{ "uac2 setting", KICK "c_channels=3,2", V2_SETTING(1), { "Kick 1", "Kick 2" } },
	{ "one channel needs no number", KICK "c_channels=1", V2_SETTING(1), { "Kick" } },
	{ "positions need no numbers", KICK "c_chmask=3", V2_INPUT(1), { "Kick" } },
	{ "nor a name in the setting", KICK "c_chmask=3", V2_SETTING(1) },
	{ "a layout without positions beside one with", KICK "c_chmask=7; c_channels=2",
	  V2_SETTING(1), { "Kick 1", "Kick 2" } },
	{ "positions that uac1 lacks", SMALL_GRAPH "input.mic; chmask=0x3000; channel_name=Top",
	  V1_INPUT(4), { "Top 1", "Top 2" } },
	{ "uac1 unit", BUS, V1_MIXER, { "Bus 1", "Bus 2" } },
	{ "uac2 unit", BUS, V2_MIXER, { "Bus 1", "Bus 2" } },
	{ "a setting has its source's", BUS "output.usb_out; source=bus", V2_SETTING(6),
	  { "Bus 1", "Bus 2" } },
	{ "listed", KICK "c_channels=3; c_channel_names= Kick ,Snare top,  Caf" E_ACUTE,
	  V1_INPUT(1), { "Kick", "Snare top", "Caf" E_ACUTE } },
	{ "listed for positions", "p_channel_names=L,R", V2_SETTING(6), { "L", "R" } },
	{ "listed for a topology in entities/", SMALL_GRAPH "p_channel_names=L,R", V2_INPUT(4),
	  { "L", "R" } },
	{ "a setting that skips a channel has no row", "c_chmask=7,5; c_channel_names=L,R,C",
	  V2_SETTING(1) },
};

NAMED_ROWS(namings);

/* Returns iChannelNames. */
static u8 first_index(struct uac3_rig *rig, struct place place)
{
	const u8 *desc, *end, *found = NULL;

	uac3_rig_choose(rig, place.protocol, UAC3_HIGH_SPEED);
	end = rig->buf + uac3_rig_descriptors(rig);
	for (desc = rig->buf; desc < end; desc += desc[0])
		if (desc[0] == place.length && desc[1] == USB_DT_CS_INTERFACE &&
		    desc[2] == place.subtype && desc[3] == place.id)
			found = desc;
	KUNIT_ASSERT_NOT_NULL(rig->test, found);
	return found[place.offset];
}

static const char *string_at(struct uac3_rig *rig, unsigned int index)
{
	KUNIT_ASSERT_LT(rig->test, index - RIG_FIRST_STRING, rig->model.nr_strings);
	return rig->model.strings[index - RIG_FIRST_STRING];
}

static void host_reads_these_names(struct kunit *test)
{
	const struct naming *row = test->param_value;
	struct uac3_rig *rig = test->priv;
	unsigned int i, first;

	uac3_rig_write(rig, "protocols=uac1,uac2\n%s", row->script);
	uac3_rig_build(rig);
	first = first_index(rig, row->place);
	KUNIT_ASSERT_EQ(test, !first, !row->strings[0]);
	for (i = 0; row->strings[i]; i++)
		KUNIT_EXPECT_STREQ(test, string_at(rig, first + i), row->strings[i]);
}

/* Each character has two bytes, and the limit falls into one. */
static void long_name_makes_room_for_its_number(struct kunit *test)
{
	struct uac3_rig *rig = test->priv;
	char name[UAC3_NAME_SIZE] = "x";
	const char *last;

	while (strlen(name) < USB_MAX_STRING_LEN - 1)
		strlcat(name, E_ACUTE, sizeof(name));
	uac3_rig_write(rig, "protocols=uac2; c_channels=100; c_it_ch_name=%s", name);
	uac3_rig_build(rig);
	last = string_at(rig, first_index(rig, (struct place)V2_INPUT(1)) + 99);
	KUNIT_ASSERT_EQ(test, strlen(last), 125);
	KUNIT_EXPECT_STREQ(test, last + 119, E_ACUTE " 100");
}

static void numbers_without_room_are_left_out(struct kunit *test)
{
	struct uac3_rig *rig = test->priv;

	uac3_rig_write(rig, "protocols=uac2; c_channels=128; p_channels=128\n"
		       "c_it_ch_name=Out; p_it_ch_name=In");
	uac3_rig_build(rig);
	KUNIT_EXPECT_STREQ(test, string_at(rig, first_index(rig, (struct place)V2_INPUT(1)) + 127),
			   "Out 128");
	KUNIT_EXPECT_EQ(test, first_index(rig, (struct place)V2_INPUT(4)), 0);

	rig->controller.used_strings = 100;
	uac3_rig_build(rig);
	KUNIT_EXPECT_EQ(test, first_index(rig, (struct place)V2_INPUT(1)), 0);
}

static void listed_names_must_fit(struct kunit *test)
{
	struct uac3_rig *rig = test->priv;
	char list[2 * 100] = "a";

	uac3_rig_write(rig, "c_channels=4,2; c_channel_names=a,b");
	uac3_rig_expect_reason(rig, uac3_rig_try_build(rig), "c_channel_names",
			       "4 channels, but the list names 2");

	while (strlen(list) < sizeof(list) - 1)
		strlcat(list, ",a", sizeof(list));
	uac3_rig_write(rig, "c_channels=100; c_channel_names=%s", list);
	uac3_rig_write(rig, "p_channels=100; p_channel_names=%s", list);
	uac3_rig_expect_reason(rig, uac3_rig_try_build(rig), "p_channel_names",
			       "203 names, but the limit is 200");

	uac3_rig_reset(rig);
	uac3_rig_write(rig, SMALL_GRAPH "output.usb_out; source=usb_in\n"
		       "c_channel_names=a,b; p_channel_names=c,d");
	uac3_rig_expect_reason(rig, uac3_rig_try_build(rig), "p_channel_names", "input.usb_in");
}

static struct kunit_case cases[] = {
	KUNIT_CASE_PARAM(host_reads_these_names, all_namings_gen_params),
	KUNIT_CASE(long_name_makes_room_for_its_number),
	KUNIT_CASE(numbers_without_room_are_left_out),
	KUNIT_CASE(listed_names_must_fit),
	{}
};

static struct kunit_suite channel_names_suite = {
	.name = "uac3_channel_names",
	.init = uac3_rig_init,
	.exit = uac3_rig_exit,
	.test_cases = cases,
};

kunit_test_suite(channel_names_suite);
