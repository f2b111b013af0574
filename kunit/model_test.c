// SPDX-License-Identifier: GPL-2.0-or-later
/* One model, whichever attributes describe it: its builder, clock domains, BADD and formats. */

#include <linux/string.h>
#include <linux/usb/audio.h>
#include <linux/usb/audio-v2.h>
#include <sound/pcm.h>

#include "rig.h"

#define STREAM_UNIT	"feature.x; id=2; source=usb_in; "
#define VOLUME		(UAC_FU_VOLUME << 8)
#define FREQUENCY	(UAC2_CS_CONTROL_SAM_FREQ << 8)

/* What the defaults stand for. The labels are in the order of the descriptors. */
static const char default_topology[] =
	"clock.a; id=9; name=Output Clock\n"
	"input.b; id=1; terminal_type=0x101; clock=a\n"
	"clock.c; id=12; name=Input Clock\n"
	"input.d; id=4; terminal_type=0x201; clock=c; chmask=3\n"
	"feature.e; id=2; source=b; stream=capture; controls=mute,volume\n"
	"output.f; id=3; terminal_type=0x301; clock=a; source=e\n"
	"power.g; id=10; members=b,f\n"
	"feature.h; id=5; source=d; stream=playback; controls=mute,volume\n"
	"output.i; id=6; terminal_type=0x101; clock=c; source=h\n"
	"power.j; id=11; members=d,i\n";

static void defaults_equal_their_entities(struct kunit *test)
{
	struct uac3_rig *rig = test->priv;
	u8 *descriptors;
	int length;

	uac3_rig_start(rig, ALL_PROTOCOLS, uac3_rig_protocol(test));
	length = uac3_rig_descriptors(rig);
	descriptors = kunit_kmalloc(test, length, GFP_KERNEL);
	KUNIT_ASSERT_NOT_NULL(test, descriptors);
	memcpy(descriptors, rig->buf, length);

	uac3_rig_start(rig, default_topology, uac3_rig_protocol(test));
	KUNIT_ASSERT_EQ(test, uac3_rig_descriptors(rig), length);
	KUNIT_EXPECT_EQ(test, memcmp(descriptors, rig->buf, length), 0);
}

static void expect_reply(struct uac3_rig *rig, u8 type, u8 code, u16 value, u16 index,
			 const char *fields)
{
	int length = uac3_rig_request(rig, type, code, value, index, 64);

	uac3_rig_expect_fields(rig, "the reply", rig->buf, length, fields);
}

/* Each of these is the range from -384 to 0 in steps of 128. */
static const struct volume_range {
	const char *name;
	const char *script;
} ranges[] = {
	{ "the stream's attributes", "c_volume_res=128; c_volume_min=-384" },
	{ "keys", SMALL_GRAPH STREAM_UNIT "controls=volume min=-384 res=128" },
	{ "both", "c_volume_res=128\n" SMALL_GRAPH
	  STREAM_UNIT "stream=capture; controls=volume min=-384" },
	{ "both, with the keys written first",
	  SMALL_GRAPH STREAM_UNIT "controls=volume min=-384; stream=capture\nc_volume_res=128" },
	{ "a start on the stream's steps", "c_volume_res=128; c_volume_min=-384\n" SMALL_GRAPH
	  STREAM_UNIT "controls=volume start=-128; stream=capture" },
	{ "a key below the limit of soft_volume",
	  "soft_volume=1; c_volume_res=128; c_volume_min=-384; c_volume_max=12800\n" SMALL_GRAPH
	  STREAM_UNIT "controls=volume max=0; stream=capture" },
};

NAMED_ROWS(ranges);

static void volume_is_checked_as_it_results(struct kunit *test)
{
	const struct volume_range *row = test->param_value;
	struct uac3_rig *rig = test->priv;

	uac3_rig_start(rig, row->script, UAC3_PROTO_UAC3);
	expect_reply(rig, GET_INTERFACE, UAC2_CS_RANGE, VOLUME, ENTITY(2),
		     "wNumSubRanges=0001 wMIN=fe80 wMAX=0000 wRES=0080");
}

static void volume_of_no_stream_keeps_the_table_s_steps(struct kunit *test)
{
	struct uac3_rig *rig = test->priv;

	uac3_rig_write(rig,
		       "c_volume_res=128\n" SMALL_GRAPH STREAM_UNIT "controls=volume min=-384");
	uac3_rig_expect_reason(rig, uac3_rig_try_build(rig), "feature.x: controls: volume",
			       "res 256");
}

static void listed_mute_starts_as_its_stream_says(struct kunit *test)
{
	struct uac3_rig *rig = test->priv;

	uac3_rig_start(rig,
		       "c_mute_start=1\n" SMALL_GRAPH STREAM_UNIT "stream=capture; controls=mute",
		       UAC3_PROTO_UAC3);
	expect_reply(rig, GET_INTERFACE, UAC2_CS_CUR, UAC_FU_MUTE << 8, ENTITY(2), "bCUR=01");
	uac3_rig_start(rig, "feature.x; controls=mute start=0", UAC3_PROTO_UAC3);
	expect_reply(rig, GET_INTERFACE, UAC2_CS_CUR, UAC_FU_MUTE << 8, ENTITY(2), "bCUR=00");
}

/* Only the protocols that show the graph could show a mute on each channel. */
static void badd_alone_takes_a_mute_per_channel(struct kunit *test)
{
	struct uac3_rig *rig = test->priv;

	uac3_rig_write(rig, "protocols=badd\n" SMALL_GRAPH);
	uac3_rig_start(rig, STREAM_UNIT "stream=capture; controls=mute per_channel start=1",
		       UAC3_PROTO_BADD);
	expect_reply(rig, GET_INTERFACE, UAC2_CS_CUR, UAC_FU_MUTE << 8, ENTITY(2), "bCUR=01");
}

/* 7.1 in 24 bits does not fit Audio 1.0. Quadraphony does, but is not the start of 7.1. */
static const struct narrow_layout {
	const char *name;
	const char *script;
	u32 terminal, alt;
} narrow[] = {
	{ "a terminal that narrows", "c_chmask=0x63f,0x33", 0x33, 0x33 },
	{ "a terminal that does not", SMALL_GRAPH "c_chmask=0x63f,0x33", 0x63f, 0x3 },
	{ "the start of that terminal", SMALL_GRAPH "c_chmask=0x63f,0x33,0xf", 0x63f, 0xf },
};

NAMED_ROWS(narrow);

/* An Audio 1.0 host takes a setting's channels for the first of the terminal's. */
static void uac1_host_finds_the_right_positions(struct kunit *test)
{
	const struct narrow_layout *row = test->param_value;
	struct uac3_rig *rig = test->priv;
	const struct uac3_as_interface *as;
	const u8 *desc;

	uac3_rig_write(rig, "protocols=uac1,uac2; c_ssize=3");
	uac3_rig_start(rig, row->script, UAC3_PROTO_UAC1);
	as = &rig->view->as[UAC3_OUT];
	KUNIT_ASSERT_EQ(test, as->nr_alts, 1);
	KUNIT_EXPECT_EQ(test, as->alts[0].layout.mask, row->alt);

	uac3_rig_descriptors(rig);
	for (desc = rig->buf; desc[1] != USB_DT_CS_INTERFACE || desc[2] != UAC_INPUT_TERMINAL ||
	     desc[3] != 1; desc += desc[0])
		KUNIT_ASSERT_NE(test, desc[0], 0);
	KUNIT_EXPECT_EQ(test, get_unaligned_le16(desc + 8), row->terminal);
}

static void set_rate(struct uac3_rig *rig, u8 type, u16 index, const char *fields)
{
	int length = uac3_rig_put_fields(rig, fields);

	KUNIT_EXPECT_EQ(rig->test,
			uac3_rig_request(rig, type, UAC2_CS_CUR, FREQUENCY, index, length), 1);
}

static s32 rate_of(struct uac3_rig *rig, enum uac3_dir dir)
{
	return uac3_value(&rig->values, rig->view->as[dir].clock->rate, UAC3_MASTER);
}

static void one_clock_is_one_domain(struct kunit *test)
{
	struct uac3_rig *rig = test->priv;

	/* Clock sources 9 and 10 both lead to both streams. */
	uac3_rig_start(rig, uac3_rig_large_graph, UAC3_PROTO_UAC3);
	KUNIT_EXPECT_PTR_EQ(test, rig->view->as[UAC3_IN].clock, rig->view->as[UAC3_OUT].clock);
	set_rate(rig, SET_INTERFACE, ENTITY(9), "dCUR=0000ac44");
	KUNIT_EXPECT_EQ(test, rate_of(rig, UAC3_IN), 44100);
	expect_reply(rig, GET_INTERFACE, UAC2_CS_CUR, FREQUENCY, ENTITY(10), "dCUR=0000ac44");

	uac3_rig_start(rig, "", UAC3_PROTO_UAC1);
	set_rate(rig, SET_ENDPOINT, RIG_IN_EP, "tSampleFreq=00ac44");
	KUNIT_EXPECT_EQ(test, rate_of(rig, UAC3_IN), 44100);
	KUNIT_EXPECT_EQ(test, rate_of(rig, UAC3_OUT), 48000);
}

static void no_two_controls_share_a_value(struct kunit *test)
{
	struct uac3_rig *rig = test->priv;
	const struct uac3_control *control;
	unsigned int next = 0;

	uac3_rig_start(rig, uac3_rig_large_graph, UAC3_PROTO_UAC3);
	uac3_for_each_control(control, &rig->model) {
		KUNIT_ASSERT_EQ(test, control->first_value, next);
		next += control->nr_values;
	}
	KUNIT_EXPECT_EQ(test, rig->model.nr_values, next);
}

/* The entity IDs of each profile, from the Basic Audio Device Definition. */
#define SPEAKER_IDS	(BIT(1) | BIT(2) | BIT(3) | BIT(9) | BIT(10))
#define MICROPHONE_IDS	(BIT(4) | BIT(5) | BIT(6) | BIT(9) | BIT(11))
#define SIDETONE_IDS	(BIT(7) | BIT(8))

static const struct profile {
	const char *name;
	u32 ids;
} profiles[] = {
	{ "generic", SPEAKER_IDS | MICROPHONE_IDS },
	{ "headphone", SPEAKER_IDS },
	{ "speaker", SPEAKER_IDS },
	{ "microphone", MICROPHONE_IDS },
	{ "headset", SPEAKER_IDS | MICROPHONE_IDS | SIDETONE_IDS },
	{ "headset_adapter", SPEAKER_IDS | MICROPHONE_IDS | SIDETONE_IDS },
	{ "speakerphone", SPEAKER_IDS | MICROPHONE_IDS | BIT(8) },
};

NAMED_ROWS(profiles);

static u32 badd_ids_that_answer(struct uac3_rig *rig)
{
	const struct uac3_control *control;
	u32 ids = 0;

	uac3_for_each_control(control, &rig->model) {
		u8 id = uac3_control_entity_id(rig->view, control);
		u16 value = control->type->selector[UAC3_PROTO_BADD] << 8;

		KUNIT_EXPECT_EQ(rig->test, !!id, uac3_shows_control(rig->view, control));
		if (!id)
			continue;
		KUNIT_EXPECT_GT(rig->test,
				uac3_rig_request(rig, GET_INTERFACE, UAC2_CS_CUR, value, ENTITY(id),
						 8),
				0);
		ids |= BIT(id);
	}
	return ids;
}

static void badd_adds_no_entity(struct kunit *test)
{
	const struct profile *row = test->param_value;
	struct uac3_rig *rig = test->priv;

	uac3_rig_write(rig, ALL_PROTOCOLS "profile=%s; c_chmask=3; p_chmask=3", row->name);
	uac3_rig_start(rig, "", UAC3_PROTO_BADD);
	KUNIT_EXPECT_EQ(test, badd_ids_that_answer(rig), row->ids);

	uac3_rig_start(rig, SMALL_GRAPH, UAC3_PROTO_BADD);
	KUNIT_EXPECT_EQ(test, badd_ids_that_answer(rig), row->ids);
	KUNIT_EXPECT_EQ(test, rig->model.nr_entities, rig->opts.nr_entities);
}

static void expect_as_in_alsa(struct kunit *test, const struct uac3_sample_format *format)
{
	snd_pcm_format_t alsa;

	KUNIT_ASSERT_NOT_NULL(test, format);
	alsa = (__force snd_pcm_format_t)format->alsa;
	KUNIT_EXPECT_EQ(test, snd_pcm_format_physical_width(alsa),
			format->subslot_size * BITS_PER_BYTE);
	KUNIT_EXPECT_EQ(test, snd_pcm_format_width(alsa), format->resolution);
	KUNIT_EXPECT_EQ(test, snd_pcm_format_silence_64(alsa)[0], format->silence);
	KUNIT_EXPECT_EQ(test, uac3_format_from_alsa(format->alsa)->silence, format->silence);
}

static void formats_agree_with_alsa(struct kunit *test)
{
	unsigned int i;

	for (i = 1; i <= UAC3_MAX_SIZES; i++)
		expect_as_in_alsa(test, uac3_pcm_format(i));
	for (i = 0; i < UAC3_FORMAT_DOP; i++)
		expect_as_in_alsa(test, uac3_format_of_kind(i));
}

static void only_integer_pcm_has_a_choice_of_width(struct kunit *test)
{
	static const u64 expected[] = {
		[UAC3_FORMAT_PCM] = SNDRV_PCM_FMTBIT_S16_LE | SNDRV_PCM_FMTBIT_S24_3LE |
				    SNDRV_PCM_FMTBIT_S32_LE,
		[UAC3_FORMAT_FLOAT] = SNDRV_PCM_FMTBIT_FLOAT_LE,
		[UAC3_FORMAT_IEC61937] = SNDRV_PCM_FMTBIT_S16_LE,
		[UAC3_FORMAT_DSD] = SNDRV_PCM_FMTBIT_DSD_U32_BE,
	};
	unsigned int kind;

	for (kind = 0; kind < ARRAY_SIZE(expected); kind++)
		KUNIT_EXPECT_EQ(test, uac3_alsa_formats(uac3_format_of_kind(kind)), expected[kind]);
}

#define DETECTS	SMALL_GRAPH "input.mic; connectors=xlr detect\n"

static const struct warning {
	const char *name;
	const char *script;
	const char *starts[3];
} warnings[] = {
	{ "no jack", "protocols=uac1" },
	{ "uac1", "protocols=uac1; c_jack_present=1", { "c_jack_present: no host" } },
	{ "uac1 and uac2", "protocols=uac1,uac2; c_jack_present=1" },
	{ "badd", "protocols=badd; p_jack_present=1", { "p_jack_present: no host" } },
	{ "uac1 and badd", "protocols=uac1,badd; p_jack_present=1", { "p_jack_present" } },
	{ "the adapter in badd", "protocols=uac1,badd; profile=headset_adapter" },
	{ "the adapter in uac1", "protocols=uac1; profile=headset_adapter",
	  { "c_jack_present", "p_jack_present" } },
	{ "a stream that is off", "protocols=uac1; p_chmask=0; p_jack_present=1" },
	{ "an entity in uac3", DETECTS "protocols=uac3" },
	{ "an entity in uac1", DETECTS "protocols=uac1; c_jack_present=1",
	  { "input.mic: connectors: no host" } },
	{ "an entity that detects nothing", DETECTS "protocols=uac1\ninput.mic; connectors=xlr" },
};

NAMED_ROWS(warnings);

static void unseen_jack_gets_a_warning(struct kunit *test)
{
	const struct warning *row = test->param_value;
	struct uac3_rig *rig = test->priv;
	unsigned int i;

	uac3_rig_write(rig, "%s", row->script);
	uac3_rig_build(rig);
	for (i = 0; row->starts[i]; i++) {
		KUNIT_ASSERT_TRUE(test, uac3_model_warning(&rig->model, i, &rig->why));
		KUNIT_EXPECT_TRUE_MSG(test, strstarts(rig->why.text, row->starts[i]), "%s",
				      rig->why.text);
	}
	KUNIT_EXPECT_FALSE(test, uac3_model_warning(&rig->model, i, &rig->why));
}

static struct kunit_case cases[] = {
	KUNIT_CASE_PARAM(unseen_jack_gets_a_warning, all_warnings_gen_params),
	KUNIT_CASE_PARAM(defaults_equal_their_entities, uac3_rig_each_protocol),
	KUNIT_CASE_PARAM(volume_is_checked_as_it_results, all_ranges_gen_params),
	KUNIT_CASE(volume_of_no_stream_keeps_the_table_s_steps),
	KUNIT_CASE(listed_mute_starts_as_its_stream_says),
	KUNIT_CASE(badd_alone_takes_a_mute_per_channel),
	KUNIT_CASE_PARAM(uac1_host_finds_the_right_positions, all_narrow_gen_params),
	KUNIT_CASE(one_clock_is_one_domain),
	KUNIT_CASE(no_two_controls_share_a_value),
	KUNIT_CASE_PARAM(badd_adds_no_entity, all_profiles_gen_params),
	KUNIT_CASE(formats_agree_with_alsa),
	KUNIT_CASE(only_integer_pcm_has_a_choice_of_width),
	{}
};

static struct kunit_suite model_suite = {
	.name = "uac3_model",
	.init = uac3_rig_init,
	.exit = uac3_rig_exit,
	.test_cases = cases,
};

kunit_test_suite(model_suite);
