// SPDX-License-Identifier: GPL-2.0-or-later
/* Which formats each protocol offers at each speed, and which instances are refused. */

#include <linux/kernel.h>
#include <linux/string.h>

#include "rig.h"

#define V1	UAC3_PROTO_UAC1
#define V2	UAC3_PROTO_UAC2
#define BADD	UAC3_PROTO_BADD
#define V3	UAC3_PROTO_UAC3
#define FULL	UAC3_FULL_SPEED
#define HIGH	UAC3_HIGH_SPEED
#define SUPER	UAC3_SUPER_SPEED

/*
 * The OUT settings, each as channels x bytes, its fastest rate, packets per second
 * and transactions x bytes. A packet has room for one frame more than nominal.
 */
static const struct row {
	const char *name;
	enum uac3_protocol protocol;
	enum uac3_speed speed;
	const char *script;
	const char *alts;
} rows[] = {
	{ "44.1 kHz rounds up", V3, FULL, "c_srate=44100", "2x2 44100 1000 1x184;" },
	{ "fb_max widens packets", V3, HIGH, "fb_max=100", "2x2 48000 1000 1x212;" },
	{ "c_hs_bint is obeyed", V2, HIGH, "c_hs_bint=1", "2x2 48000 8000 1x28;" },
	{ "but not at full speed", V2, FULL, "c_hs_bint=1", "2x2 48000 1000 1x196;" },
	{ "nor in badd", BADD, HIGH, "c_hs_bint=1", "2x2 48000 1000 1x196;2x3 48000 1000 1x294;" },
	{ "layouts times sizes", V2, HIGH, "c_chmask=3,1; c_ssize=3,2",
	  "2x3 48000 1000 1x294;2x2 48000 1000 1x196;1x3 48000 1000 1x147;1x2 48000 1000 1x98;" },
	{ "the longest interval that fits", V3, HIGH, "c_chmask=0xff; c_ssize=4",
	  "8x4 48000 2000 1x800;" },
	{ "max_packet shortens it", V3, HIGH, "max_packet=300; c_ssize=4; c_srate=48000,96000",
	  "2x4 96000 4000 1x200;" },
	{ "the fallback at full speed", V3, FULL, "c_chmask=0xff; c_ssize=4",
	  "2x2 48000 1000 1x196;" },
	{ "uac1 keeps to 1 ms", V1, HIGH, "c_chmask=0xff; c_ssize=4", "2x2 48000 1000 1x196;" },
	{ "uac1 has rates for each setting", V1, FULL, "c_ssize=2,3; c_srate=48000,192000",
	  "2x2 192000 1000 1x772;2x3 48000 1000 1x294;" },
	{ "a clock's rates fit every setting", V2, FULL, "c_ssize=2,3; c_srate=48000,96000,192000",
	  "2x2 96000 1000 1x388;2x3 96000 1000 1x582;" },
	{ "uac1 leaves out a mask that is no head", V1, FULL, "c_chmask=7,6,3",
	  "3x2 48000 1000 1x294;2x2 48000 1000 1x196;" },
	{ "kinds in their order", V2, HIGH, "c_formats=dsd,pcm,iec61937,pcm; c_ssize=3",
	  "2x4 48000 1000 1x392;2x3 48000 1000 1x294;2x2 48000 1000 1x196;" },
	{ "only uac2 has dsd", V3, HIGH, "c_formats=dsd,iec61937", "2x2 48000 1000 1x196;" },
	{ "iec61937 is stereo", V1, FULL, "c_chmask=7,3; c_formats=float,iec61937",
	  "3x4 48000 1000 1x588;2x4 48000 1000 1x392;2x2 48000 1000 1x196;" },
	{ "three transactions", V3, HIGH, "c_channels=109; c_ssize=4", "109x4 48000 8000 3x1018;" },
	{ "SuperSpeed has one", V3, SUPER, "c_channels=109,36; c_ssize=4",
	  "36x4 48000 8000 1x1008;" },
};

NAMED_ROWS(rows);

static void view_has_these_settings(struct kunit *test)
{
	const struct row *row = test->param_value;
	struct uac3_rig *rig = test->priv;
	char *text = (char *)rig->buf;
	const struct uac3_alt *alt;
	size_t used = 0;

	uac3_rig_write(rig, ALL_PROTOCOLS "%s", row->script);
	uac3_rig_build(rig);
	uac3_rig_choose(rig, row->protocol, row->speed);
	uac3_for_each_alt(alt, &rig->view->as[UAC3_OUT])
		used += scnprintf(text + used, sizeof(rig->buf) - used, "%ux%u %u %u %ux%u;",
				  alt->layout.channels, alt->format->subslot_size,
				  rig->view->as[UAC3_OUT].clock->rates[__fls(alt->rates)],
				  alt->per_second,
				  alt->transactions, alt->transaction_size);
	KUNIT_EXPECT_STREQ(test, text, row->alts);
}

static const struct refusal {
	const char *name;
	enum uac3_speed top_speed;
	const char *script;
	const char *start, *part;
} refusals[] = {
	{ "no stream", HIGH, "c_chmask=0; p_chmask=0", "c_chmask and p_chmask", "no stream" },
	{ "too large for full speed", FULL, "c_chmask=0xff; c_ssize=3",
	  "c_chmask, c_ssize and c_srate",
	  "1176 bytes per packet, but uac3 at full speed carries at most 1023" },
	{ "too large for high speed", SUPER, "p_channels=110; p_ssize=4", "p_channels",
	  "3080 bytes per packet, but uac3 at high speed carries at most 3072" },
	{ "too large for uac1", HIGH, "protocols=uac1; c_srate=384000", "c_chmask", "c_hs_bint" },
	{ "too large for max_packet", HIGH, "max_packet=100", "c_chmask", "(max_packet)" },
	{ "two lists that exclude each other", FULL, "c_chmask=0xff,3; c_srate=192000,48000",
	  "c_chmask", "every rate in every format" },
	{ "a position that uac1 lacks", HIGH, "protocols=uac1; c_chmask=0x1000", "c_chmask",
	  "0x1000" },
	{ "a rate that badd lacks", HIGH, "protocols=badd; p_srate=44100", "p_srate", "44100" },
	{ "a size that badd lacks", HIGH, "protocols=badd; c_ssize=2,4", "c_ssize", "4 bytes" },
	{ "float in badd", HIGH, "protocols=badd; c_formats=pcm,float", "c_formats",
	  "float needs a configuration with uac1 or uac2 or uac3" },
	{ "dsd without uac2", HIGH, "protocols=uac1,uac3; p_formats=dsd", "p_formats",
	  "dsd needs a configuration with uac2;" },
	{ "dsd that is too large", FULL, "protocols=uac2,uac3; c_formats=dsd; c_srate=176400",
	  "c_chmask, c_formats", "but uac2 at full speed" },
	{ "iec61937 without stereo", HIGH, "c_formats=iec61937; c_chmask=0x3f", "c_formats",
	  "has 2 channels" },
	{ "more valid bits than there are", HIGH, "c_ssize=3,2; c_sbits=25", "c_sbits",
	  "the 24 bits" },
	{ "too few valid bits", HIGH, "p_sbits=7", "p_sbits", "from 8" },
	{ "valid bits without pcm", HIGH, "c_formats=float; c_sbits=16", "c_sbits",
	  "c_formats lacks" },
	{ "valid bits in badd", HIGH, "protocols=badd; c_ssize=3; c_sbits=20", "c_sbits", "badd" },
	{ "too wide for badd", HIGH, "protocols=badd; c_chmask=7", "c_chmask", "carries 2" },
	{ "too narrow for the profile", HIGH, "protocols=badd; profile=headphone; c_chmask=1",
	  "c_chmask", "at least 2" },
	{ "a direction that the profile lacks", HIGH, "protocols=badd; profile=speaker; p_chmask=1",
	  "p_chmask", "carries 0" },
	{ "jacks without interrupts", HIGH,
	  "protocols=badd; profile=headset_adapter; interrupt_present=0", "interrupt_present",
	  "1" },
	{ "too many settings", HIGH, "c_chmask=1,2,3,4,5,6,7,8; c_channels=1; c_ssize=1,2,3,4",
	  "c_chmask", "more than 32" },
	{ "descriptors too long", SUPER,
	  "c_chmask=1,2,3,4,5,6,7,8; c_ssize=1,2,3,4; p_chmask=1,2,3,4,5,6,7,8; p_ssize=1,2,3,4",
	  "c_ssize", "the limit is 4087" },
	{ "an empty volume range", HIGH, "c_volume_min=0", "c_volume_min", "not below" },
	{ "uneven volume steps", HIGH, "p_volume_res=7", "p_volume_res", "does not divide" },
	{ "only silence and one level", HIGH, "c_volume_min=-32768; c_volume_max=-32512",
	  "c_volume_min", "silence" },
	{ "a start outside the range", HIGH, "c_volume_start=1", "c_volume_start", "outside" },
	{ "too loud for soft_volume", HIGH, "soft_volume=1; c_volume_max=6400", "c_volume_max",
	  "6144" },
	{ "too many volumes", HIGH, "c_channels=17; c_volume_per_channel=1", "c_volume_per_channel",
	  "limit of 16" },
};

NAMED_ROWS(refusals);

static void instance_is_refused(struct kunit *test)
{
	const struct refusal *row = test->param_value;
	struct uac3_rig *rig = test->priv;

	rig->controller.top_speed = row->top_speed;
	uac3_rig_write(rig, "%s", row->script);
	uac3_rig_expect_reason(rig, uac3_rig_try_build(rig), row->start, row->part);
}

static void controller_s_limit_is_kept(struct kunit *test)
{
	struct uac3_rig *rig = test->priv;

	rig->controller.max_transaction[UAC3_IN] = 196;
	uac3_rig_build(rig);
	rig->controller.max_transaction[UAC3_IN] = 195;
	uac3_rig_expect_reason(rig, uac3_rig_try_build(rig), "p_chmask", "the controller's limit");
}

static const struct choice {
	const char *name;
	const char *script;
	unsigned int nr_configs;
	enum uac3_protocol links[UAC3_MAX_CONFIGS];
} choices[] = {
	{ "one", "", 1, { V3 } },
	{ "two", "", 2, { V1, BADD } },
	{ "three", "", 3, { V1, V3, BADD } },
	{ "a rate too fast for uac1", "c_srate=48000,384000", 3, { V2, V3, BADD } },
	{ "packets too short for uac1", "p_hs_bint=1", 2, { V2, BADD } },
};

NAMED_ROWS(choices);

static void auto_picks_these_protocols(struct kunit *test)
{
	const struct choice *row = test->param_value;
	struct uac3_rig *rig = test->priv;
	unsigned int i;

	rig->nr_configs = row->nr_configs;
	uac3_rig_write(rig, "%s", row->script);
	uac3_rig_build(rig);
	for (i = 0; i < row->nr_configs; i++)
		KUNIT_EXPECT_EQ(test, rig->model.configs[i], row->links[i]);
}

static void links_must_match_the_protocols(struct kunit *test)
{
	struct uac3_rig *rig = test->priv;

	rig->nr_configs = 4;
	uac3_rig_expect_reason(rig, uac3_rig_try_build(rig), "protocols", "at most 3");
	uac3_rig_write(rig, "protocols=uac1,uac2");
	uac3_model_free(&rig->model);
	uac3_rig_expect_reason(rig, uac3_model_build(&rig->model, &rig->opts, 3, &rig->controller,
						     &rig->why), "protocols", "2 entries, but 3");
}

static struct kunit_case cases[] = {
	KUNIT_CASE_PARAM(view_has_these_settings, all_rows_gen_params),
	KUNIT_CASE_PARAM(instance_is_refused, all_refusals_gen_params),
	KUNIT_CASE(controller_s_limit_is_kept),
	KUNIT_CASE_PARAM(auto_picks_these_protocols, all_choices_gen_params),
	KUNIT_CASE(links_must_match_the_protocols),
	{}
};

static struct kunit_suite format_suite = {
	.name = "uac3_altsettings",
	.init = uac3_rig_init,
	.exit = uac3_rig_exit,
	.test_cases = cases,
};

kunit_test_suite(format_suite);
