// SPDX-License-Identifier: GPL-2.0-or-later
/* The faults of a topology in entities/, and its limits. */

#include <linux/kernel.h>
#include <linux/string.h>

#include "rig.h"

#define WIDE(channels) "input.wide; terminal_type=0x201; clock=clk; channels=" channels "\n"

/* Each is a change to the small graph. The reason starts with the entity at fault. */
static const struct fault {
	const char *name;
	const char *script;
	const char *start, *part;
} faults[] = {
	{ "its own source", "feature.x; source=x", "feature.x", "feature.x closes a loop" },
	{ "a loop through a second pin",
	  "mixer.a; source=mic,c\nreverb.b; source=a\nfeature.c; source=b",
	  "reverb.b", "mixer.a closes a loop" },
	{ "a loop of clocks", "clock_selector.a; source=clk,b\nclock_multiplier.b; source=a",
	  "clock_multiplier.b", "closes a loop" },

	{ "a dangling source", "output.speaker; source=gone", "output.speaker: source", "gone" },
	{ "a dangling clock", "input.mic; clock=gone", "input.mic: clock", "gone" },
	{ "a dangling member", "power.x; members=gone", "power.x: members", "gone" },
	{ "a dangling partner", "input.mic; partner=gone", "input.mic: partner", "gone" },
	{ "no source", "feature.x", "feature.x: source", "none" },
	{ "two sources", "feature.x; source=mic,usb_in", "feature.x: source", "takes 1" },
	{ "an output as a source", "feature.x; source=speaker", "feature.x", "output.speaker" },
	{ "audio into a clock", "clock_selector.x; source=mic", "clock_selector.x", "not a clock" },
	{ "a terminal with no clock", "output.speaker; clock=", "output.speaker: clock",
	  "takes 1" },
	{ "a converter with one", "converter.x; source=mic; clock=clk", "converter.x", "takes 2" },
	{ "a feature unit in a domain", "feature.f; source=mic\npower.x; members=f", "power.x",
	  "feature.f is not" },
	{ "in two domains", "power.a; members=mic\npower.b; members=speaker,mic", "power.b",
	  "input.mic is already in power.a" },
	{ "two inputs as partners", "input.mic; partner=usb_in", "input.mic", "not an output" },
	{ "two partners", "output.speaker; partner=mic\noutput.usb_out; partner=mic",
	  "output.usb_out: partner", "paired with another" },
	{ "an ID twice", "feature.x; source=mic; id=4", "feature.x: id", "4" },
	{ "no terminal type", "input.mic; terminal_type=0", "input.mic", "terminal_type" },

	{ "no channels", "input.mic; chmask=0", "input.mic", "no channels" },
	{ "no modes", "up_down_mix.x; source=mic", "up_down_mix.x", "no channels" },
	{ "two clusters", "input.mic; channels=2", "input.mic", "2 clusters" },
	{ "a USB input with channels", "input.usb_in; chmask=3", "input.usb_in", "c_chmask" },
	{ "a stream of another width", "input.mic; chmask=7", "output.usb_out",
	  "3 channels, but the stream has 2" },
	{ "a selector of unequal pins", WIDE("3") "selector.x; source=mic,wide", "selector.x",
	  "input.wide has 3 channels, but input.mic has 2" },
	{ "a stream's unit of another width", WIDE("3") "feature.x; source=wide; stream=playback",
	  "feature.x", "3 channels" },
	{ "too few positions", "input.mic; positions=0:0:0", "input.mic: positions", "2 channels" },
	{ "both kinds of position", "input.mic; positions=0:0:0,1:1:1; polar_positions=1:0:0,1:1:1",
	  "input.mic", "polar_positions" },
	{ "a connector for other channels", "input.mic; connectors=rca chmask=4", "input.mic",
	  "0x4" },

	{ "a second USB input", "input.x; terminal_type=0x101; clock=clk", "input.x",
	  "input.usb_in already" },
	{ "no USB output", "output.usb_out; terminal_type=0x301", "entities: p_chmask",
	  "no output" },
	{ "a terminal for a stream that is off", "p_chmask=0", "output.usb_out", "p_chmask is 0" },
	{ "two units for one stream",
	  "feature.a; source=mic; stream=capture\nfeature.b; source=mic; stream=capture",
	  "feature.b: stream", "feature.a" },
	{ "a multiplied stream clock", "clock_multiplier.x; source=clk\ninput.usb_in; clock=x",
	  "clock_multiplier.x", "USB terminal" },
	{ "rates on a stream clock", "clock.clk; rates=48000", "clock.clk: rates", "c_srate" },
	{ "a control on a stream clock", "clock.clk; controls=frequency", "clock.clk",
	  "frequency" },
	{ "one clock for two lists", "c_srate=44100", "output.usb_out: clock", "differ" },
	{ "one clock, and no rate for both at full speed",
	  "c_srate=96000; p_srate=96000; c_chmask=0xff", "output.usb_out: clock", "no rate fits" },
	{ "soft_volume with no unit", "soft_volume=1", "soft_volume", "no feature unit" },
	{ "too loud for soft_volume",
	  "soft_volume=1\nfeature.x; source=mic; stream=playback; controls=volume max=6400",
	  "feature.x: controls: volume", "6144" },

	{ "a start past the pins", "selector.x; source=mic,mic; controls=selector start=3",
	  "selector.x: controls: selector", "start 3" },
	{ "a start past the modes", "up_down_mix.x; source=mic; chmask=3; controls=mode start=2",
	  "up_down_mix.x: controls: mode", "start 2" },
	{ "a start that is no rate", "clock.x; rates=8000,32000; controls=frequency start=16000",
	  "clock.x: controls: frequency", "16000" },
	{ "a volume with no range", "feature.x; source=mic; controls=volume min=0",
	  "feature.x: controls: volume", "min 0 is not below max 0" },
	{ "uneven volume steps", "feature.x; source=mic; controls=volume res=7",
	  "feature.x: controls: volume", "does not divide" },
	{ "a start above the volume", "feature.x; source=mic; controls=volume start=256",
	  "feature.x: controls: volume", "start 256" },
	{ "a start between its steps", "feature.x; source=mic; controls=volume start=-1",
	  "feature.x: controls: volume", "start -1" },
	{ "a range that the stream's does not fit",
	  "c_volume_res=1280\nfeature.x; source=mic; stream=capture; controls=volume min=-256",
	  "feature.x: controls: volume", "does not divide" },
	{ "a stream's mute per channel",
	  "feature.x; source=mic; stream=capture; controls=mute per_channel",
	  "feature.x: controls: mute", "per_channel" },
	{ "two controls of one name",
	  "feature.x; source=mic; controls=bass\nfeature.x_bass; source=mic; controls=volume",
	  "feature.x_bass", "\"X Bass Volume\"" },
};

NAMED_ROWS(faults);

static void fault_is_named(struct kunit *test)
{
	const struct fault *row = test->param_value;
	struct uac3_rig *rig = test->priv;

	uac3_rig_write(rig, ALL_PROTOCOLS SMALL_GRAPH "%s", row->script);
	uac3_rig_expect_reason(rig, uac3_rig_try_build(rig), row->start, row->part);
}

/* Entity x takes an input with so many channels, and refuses one with one more. */
static const struct limit {
	const char *name;
	unsigned int channels;
	const char *script;
	const char *start, *part;
} limits[] = {
	{ "feature unit", 61, "feature.x; source=wide", "feature.x", "limit is 255" },
	{ "effect unit", 60, "reverb.x; source=wide", "reverb.x", "uac2 descriptor of 256 bytes" },
	{ "fixed crosspoints", 16, "mixer.x; source=wide; channels=16", "mixer.x",
	  "256 crosspoints" },
	{ "programmable crosspoints", 64, "mixer.x; source=wide; chmask=3; controls=crosspoints",
	  "mixer.x: controls: crosspoints", "limit of 128" },
	/* 7 bytes, and 41 for each channel. */
	{ "extended terminal", 99,
	  "output.x; terminal_type=0x301; clock=clk; source=wide; bandwidth=1:2; response=1:0,2:0,3:0,4:0",
	  "output.x: response", "4107 bytes" },
};

NAMED_ROWS(limits);

static void limit_is_exact(struct kunit *test)
{
	const struct limit *row = test->param_value;
	struct uac3_rig *rig = test->priv;

	uac3_rig_write(rig, ALL_PROTOCOLS SMALL_GRAPH WIDE("%u") "%s", row->channels, row->script);
	uac3_rig_build(rig);
	uac3_rig_write(rig, "input.wide; channels=%u", row->channels + 1);
	uac3_rig_expect_reason(rig, uac3_rig_try_build(rig), row->start, row->part);
}

/*
 * As many entities as there may be, in chains from the input that are as long as
 * they may be. The first label is a last unit, so the walk starts at a far end.
 */
static void make_longest_chains(struct uac3_rig *rig, const char *kind)
{
	unsigned int i, units = UAC3_MAX_ENTITIES - 3;

	uac3_rig_write(rig, ALL_PROTOCOLS "p_chmask=0\n"
		       "clock.clk\n"
		       "input.u%03u; terminal_type=0x101; clock=clk\n"
		       "output.end; terminal_type=0x301; clock=clk; source=u000", units);
	for (i = 0; i < units; i++)
		uac3_rig_write(rig, "%s.u%03u; source=u%03u", kind, i,
			       (i + 1) % 29 ? i + 1 : units);
}

static void longest_chains_work(struct kunit *test)
{
	struct uac3_rig *rig = test->priv;
	enum uac3_protocol protocol;

	make_longest_chains(rig, "selector");
	KUNIT_ASSERT_EQ(test, rig->opts.nr_entities, 128);
	uac3_rig_expect_reason(rig, uac3_rig_try(rig, "feature.more"), "entities: feature.more",
			       "limit of 128");
	uac3_rig_build(rig);
	for (protocol = 0; protocol < UAC3_PROTOCOLS; protocol++) {
		uac3_rig_choose(rig, protocol, UAC3_SUPER_SPEED);
		uac3_rig_inspect(rig);
	}

	uac3_rig_write(rig, "selector.u028; source=u000");
	uac3_rig_expect_reason(rig, uac3_rig_try_build(rig), "selector.u028", "closes a loop");
}

static void longest_chains_can_outgrow_the_descriptors(struct kunit *test)
{
	struct uac3_rig *rig = test->priv;

	make_longest_chains(rig, "equalizer");
	uac3_rig_build(rig);
	/* In Audio 1.0 the output is wired straight to the input. */
	uac3_rig_choose(rig, UAC3_PROTO_UAC1, UAC3_FULL_SPEED);
	uac3_rig_inspect(rig);

	uac3_rig_write(rig, "c_chmask=0x3f");
	uac3_rig_expect_reason(rig, uac3_rig_try_build(rig), "c_ssize",
			       "the entities: together they need");
}

/* Each chain starts at n0 and ends at n<links>, on a path of 32 entities. */
static const struct deep_path {
	const char *name;
	const char *first, *kind, *source, *last;
	unsigned int links;
	const char *start;
} paths[] = {
	{ "feature units", "feature.n0; source=mic", "feature", "source=",
	  "output.speaker; source=", 28, "output.speaker: source" },
	{ "second pins", "feature.n0; source=mic", "mixer", "source=mic,",
	  "output.speaker; source=", 28, "output.speaker: source" },
	{ "units that Audio 1.0 lacks", "feature.n0; source=mic", "converter",
	  "clock=clk,clk; source=", "output.speaker; source=", 28, "output.speaker: source" },
	{ "a terminal's clocks", "clock.n0", "clock_selector", "source=clk,",
	  "output.speaker; clock=", 30, "output.speaker: clock" },
	{ "clocks and then audio", "clock.n0", "clock_multiplier", "source=", "input.mic; clock=",
	  29, "output.usb_out: source" },
};

NAMED_ROWS(paths);

static void path_has_a_limit(struct kunit *test)
{
	const struct deep_path *row = test->param_value;
	struct uac3_rig *rig = test->priv;
	unsigned int i;

	uac3_rig_write(rig, ALL_PROTOCOLS SMALL_GRAPH "power.all; members=speaker,usb_out\n%s",
		       row->first);
	for (i = 1; i <= row->links + 1; i++)
		uac3_rig_write(rig, "%s.n%u; %sn%u", row->kind, i, row->source, i - 1);
	uac3_rig_write(rig, "%sn%u", row->last, row->links);
	uac3_rig_build(rig);
	uac3_rig_write(rig, "%sn%u", row->last, row->links + 1);
	uac3_rig_expect_reason(rig, uac3_rig_try_build(rig), row->start,
			       "33 entities with its clocks, but the limit is 32");
}

/* The function's own name is the first of 200. */
static void names_have_a_limit(struct kunit *test)
{
	struct uac3_rig *rig = test->priv;
	unsigned int i;

	uac3_rig_write(rig, SMALL_GRAPH "input.mic; name=N");
	for (i = 0; i < 99; i++)
		uac3_rig_write(rig, "mixer.m%u; source=mic; name=N; channel_name=C", i);
	uac3_rig_build(rig);
	uac3_rig_write(rig, "feature.x; source=mic; name=N");
	uac3_rig_expect_reason(rig, uac3_rig_try_build(rig), "feature.x: name", "200");
}

static void model_outlives_the_folders(struct kunit *test)
{
	struct uac3_rig *rig = test->priv;

	uac3_rig_start(rig, uac3_rig_large_graph, UAC3_PROTO_UAC3);
	while (rig->opts.nr_entities)
		uac3_options_remove_entity(&rig->opts,
					   rig->opts.entities[rig->opts.nr_entities / 2]);
	uac3_rig_inspect(rig);
}

static struct kunit_case cases[] = {
	KUNIT_CASE_PARAM(fault_is_named, all_faults_gen_params),
	KUNIT_CASE_PARAM(limit_is_exact, all_limits_gen_params),
	KUNIT_CASE(longest_chains_work),
	KUNIT_CASE(longest_chains_can_outgrow_the_descriptors),
	KUNIT_CASE_PARAM(path_has_a_limit, all_paths_gen_params),
	KUNIT_CASE(names_have_a_limit),
	KUNIT_CASE(model_outlives_the_folders),
	{}
};

static struct kunit_suite graph_suite = {
	.name = "uac3_topology",
	.init = uac3_rig_init,
	.exit = uac3_rig_exit,
	.test_cases = cases,
};

kunit_test_suite(graph_suite);
