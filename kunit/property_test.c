// SPDX-License-Identifier: GPL-2.0-or-later
/* Random graphs. A row's name is its seed, so a failure can be repeated. */

#include <linux/kernel.h>
#include <linux/prandom.h>
#include <linux/string.h>

#include "rig.h"

#define MAX_NODES	20
#define MAX_WIDTH	4

/* An input or a unit. */
struct node {
	char folder[UAC3_FOLDER_SIZE];
	const char *label;
	enum uac3_entity_kind kind;
	unsigned int channels;
};

struct maker {
	struct uac3_rig *rig;
	struct rnd_state random;
	struct node nodes[MAX_NODES];
	unsigned int count;
	unsigned int serial;
	bool has_feature[UAC3_DIRS];
	char list[512];
};

static unsigned int below(struct maker *m, unsigned int limit)
{
	return prandom_u32_state(&m->random) % limit;
}

static __printf(2, 3) void append(struct maker *m, const char *fmt, ...)
{
	size_t used = strlen(m->list);
	va_list args;

	va_start(args, fmt);
	vscnprintf(m->list + used, sizeof(m->list) - used, fmt, args);
	va_end(args);
}

/* Writes what was appended, without the comma that it starts with. */
static void write_list(struct maker *m, const char *folder, const char *attribute)
{
	uac3_rig_write(m->rig, "%s; %s=%s", folder, attribute, m->list + !!m->list[0]);
	m->list[0] = '\0';
}

/* The first node has the streams' 2 channels, so there is always one such. 0 takes any. */
static const struct node *pick_node(struct maker *m, unsigned int channels)
{
	const struct node *node;

	do
		node = &m->nodes[below(m, m->count)];
	while (channels && node->channels != channels);
	return node;
}

static const char *pick_clock(struct maker *m)
{
	static const char *const clocks[] = { "xtal", "sync", "pll", "ratio" };

	return clocks[below(m, ARRAY_SIZE(clocks))];
}

/* Among the 12 positions that every protocol has. */
static unsigned int pick_mask(struct maker *m, unsigned int channels)
{
	unsigned int mask = 0;

	while (hweight32(mask) < channels)
		mask |= BIT(below(m, 12));
	return mask;
}

static void add_keys(struct maker *m, const struct uac3_control_type *type, bool own)
{
	s32 min = type->range.min + (s32)below(m, 3) * type->range.res;

	if (type->flags & UAC3_MAY_BE_PER_CHANNEL && below(m, 2) &&
	    !(own && type->value_type == UAC3_VALUE_MUTE))
		append(m, " per_channel");
	if (type->flags & UAC3_MAY_BE_READ_ONLY && below(m, 2))
		append(m, " read_only");
	if (type->flags & UAC3_HAS_RANGE && below(m, 2))
		append(m, " min=%d max=%d", min, min + (1 + (s32)below(m, 4)) * type->range.res);
	if (type->value_type == UAC3_VALUE_BANDS)
		append(m, " bands=%u", 1 + below(m, GENMASK(29, 0)));
	if (type->value_type == UAC3_VALUE_BYTES)
		append(m, " size=%u", 1 + below(m, UAC3_MAX_MEMORY));
}

/* @own: it is a stream's own unit. */
static void add_controls(struct maker *m, const char *folder, enum uac3_entity_kind kind, bool own)
{
	const struct uac3_control_type *type;
	unsigned int i;

	for (i = 0; (type = uac3_listable_control(kind, i)); i++) {
		if (below(m, 2))
			continue;
		append(m, ",%s", type->name);
		add_keys(m, type, own);
	}
	write_list(m, folder, "controls");
}

static void add_details(struct maker *m, const char *folder, unsigned int channels)
{
	unsigned int i;

	for (i = below(m, 4); i; i--)
		append(m, ",rca detect=%u", below(m, 2));
	write_list(m, folder, "connectors");
	for (i = below(m, 2) * channels; i; i--)
		append(m, ",%u:0:1", i);
	write_list(m, folder, below(m, 2) ? "positions" : "polar_positions");
	if (below(m, 2))
		uac3_rig_write(m->rig, "%s; response=20:-3,1000:0", folder);
}

/* The first letter is random, so that the order of the labels is not that of the signal path. */
static void name_node(struct maker *m, struct node *node, enum uac3_entity_kind kind)
{
	node->kind = kind;
	scnprintf(node->folder, sizeof(node->folder), "%s.%c%u", uac3_kind_names[kind],
		  'a' + below(m, 26), ++m->serial);
	node->label = strchr(node->folder, '.') + 1;
	uac3_rig_write(m->rig, "%s; id=%u; name=%s", node->folder,
		       below(m, 4) ? 0 : m->serial * 7 % 255, below(m, 2) ? node->label : "");
}

static void add_sources(struct maker *m, struct node *node)
{
	bool selector = node->kind == UAC3_KIND_SELECTOR;
	bool many = selector || BIT(node->kind) & (UAC3_KIND(MIXER) | UAC3_ANY_OPAQUE);
	const struct node *first = pick_node(m, 0);
	unsigned int more;

	node->channels = first->channels;
	append(m, ",%s", first->label);
	for (more = many ? below(m, 4) : 0; more; more--)
		append(m, ",%s", pick_node(m, selector ? first->channels : 0)->label);
	write_list(m, node->folder, "source");
}

static void add_cluster(struct maker *m, struct node *node)
{
	node->channels = 1 + below(m, MAX_WIDTH);
	if (node->kind == UAC3_KIND_UP_DOWN_MIX)
		uac3_rig_write(m->rig, "%s; chmask=4,%u", node->folder, pick_mask(m,
										  node->channels));
	else if (below(m, 2))
		uac3_rig_write(m->rig, "%s; chmask=%u", node->folder, pick_mask(m, node->channels));
	else
		uac3_rig_write(m->rig, "%s; channels=%u; channel_name=Bus; ambisonic_ordering=%s",
			       node->folder, node->channels, below(m, 2) ? "acn" : "none");
}

static void add_node(struct maker *m, enum uac3_entity_kind kind)
{
	struct node *node = &m->nodes[m->count];
	enum uac3_dir dir = below(m, UAC3_DIRS);
	bool own;

	name_node(m, node, kind);
	if (kind != UAC3_KIND_INPUT)
		add_sources(m, node);
	if (BIT(kind) & UAC3_ANY_CLUSTER_SOURCE)
		add_cluster(m, node);
	if (kind == UAC3_KIND_INPUT) {
		uac3_rig_write(m->rig, "%s; terminal_type=0x603; clock=%s", node->folder,
			       pick_clock(m));
		add_details(m, node->folder, node->channels);
	}
	if (kind == UAC3_KIND_CONVERTER)
		uac3_rig_write(m->rig, "%s; clock=%s,xtal", node->folder, pick_clock(m));

	own = kind == UAC3_KIND_FEATURE && node->channels == 2 && !m->has_feature[dir];
	if (own)
		uac3_rig_write(m->rig, "%s; stream=%s", node->folder, dir ? "playback" : "capture");
	m->has_feature[dir] |= own;
	add_controls(m, node->folder, kind, own);
	m->count++;
}

static void add_ends(struct maker *m)
{
	const struct node *node = pick_node(m, 0);

	uac3_rig_write(m->rig, "output.jack; terminal_type=0x603; clock=%s; source=%s",
		       pick_clock(m),
		       node->label);
	add_details(m, "output.jack", node->channels);
	add_controls(m, "output.jack", UAC3_KIND_OUTPUT, false);
	uac3_rig_write(m->rig, "output.jack; partner=%s", below(m, 2) ? m->nodes[1].label : "");
	uac3_rig_write(m->rig, "output.usb_out; terminal_type=0x101; clock=%s; source=%s",
		       below(m, 2) ? "sync" : "own", pick_node(m, 2)->label);

	append(m, ",jack");
	uac3_for_each(node, m->nodes, m->count)
		if (BIT(node->kind) & (UAC3_ANY_EFFECT | UAC3_ANY_PROCESSOR) && !below(m, 3))
			append(m, ",%s", node->label);
	write_list(m, "power.all", "members");
}

static struct maker *make_graph(struct kunit *test)
{
	struct maker *m = kunit_kzalloc(test, sizeof(*m), GFP_KERNEL);
	unsigned int count;

	KUNIT_ASSERT_NOT_NULL(test, m);
	m->rig = test->priv;
	prandom_seed_state(&m->random, (uintptr_t)test->param_value);
	uac3_rig_write(m->rig, ALL_PROTOCOLS "c_srate=48000,96000; p_srate=96000,48000\n"
		       "c_ssize=2,3\n"
		       "clock.xtal\n"
		       "clock.own\n"
		       "clock.word; clock_type=external\n"
		       "clock_selector.sync; source=xtal,word\n"
		       "clock.pll; rates=8000,%u\n"
		       "clock_multiplier.ratio; source=pll\n"
		       "input.usb_in; terminal_type=0x101; clock=xtal", 8000 << below(m, 3));
	add_controls(m, "clock_multiplier.ratio", UAC3_KIND_CLOCK_MULTIPLIER, false);
	m->nodes[m->count++] = (struct node){ "input.usb_in", "usb_in", UAC3_KIND_INPUT, 2 };

	add_node(m, UAC3_KIND_INPUT);
	for (count = 3 + below(m, MAX_NODES - 2); m->count < count;) {
		enum uac3_entity_kind kind = below(m, UAC3_KIND_EXTENSION + 1);

		add_node(m, kind == UAC3_KIND_OUTPUT ? UAC3_KIND_FEATURE : kind);
	}
	add_ends(m);
	return m;
}

static void inspect_all(struct uac3_rig *rig, enum uac3_speed speed)
{
	enum uac3_protocol protocol;

	uac3_rig_build(rig);
	for (protocol = 0; protocol < UAC3_PROTOCOLS; protocol++) {
		uac3_rig_choose(rig, protocol, speed);
		uac3_rig_inspect(rig);
	}
}

/* With no descriptor to say so, each stream has a mute and a volume on each channel. */
static void expect_badd_controls(struct uac3_rig *rig, u8 unit)
{
	static const u16 values[] = { 0x0100, 0x0201, 0x0202 };
	unsigned int i;

	uac3_rig_choose(rig, UAC3_PROTO_BADD, UAC3_HIGH_SPEED);
	for (i = 0; i < ARRAY_SIZE(values); i++) {
		int result = uac3_rig_request(rig, GET_INTERFACE, 1, values[i], ENTITY(unit), 8);

		KUNIT_ASSERT_EQ(rig->test, result, values[i] >> 8);
		result = uac3_rig_request(rig, SET_INTERFACE, 1, values[i], ENTITY(unit), result);
		KUNIT_EXPECT_GE(rig->test, result, 0);
	}
}

static void valid_graph_is_well_formed_and_answers(struct kunit *test)
{
	struct maker *m = make_graph(test);

	inspect_all(m->rig, below(m, UAC3_SPEEDS));
	expect_badd_controls(m->rig, 2);
	expect_badd_controls(m->rig, 5);
}

/* Each is a change to an entity of some kinds, and what the reason must say. */
static const struct fault {
	u32 kinds;
	const char *line;
	const char *reason;
} faults[] = {
	{ UAC3_ANY_UNIT, "source=nowhere", "no entity nowhere" },
	{ UAC3_ANY_UNIT, "source=", "none is named" },
	{ UAC3_ANY_UNIT, "source=xtal", "clock.xtal is not an input or a unit" },
	{ UAC3_ANY_UNIT, "source=jack", "output.jack is not an input or a unit" },
	{ UAC3_KIND(INPUT), "clock=", "0 are named" },
	{ UAC3_KIND(INPUT), "clock=jack", "is not a clock" },
	{ UAC3_KIND(INPUT), "terminal_type=0x100", "terminal_type" },
	{ UAC3_KIND(INPUT), "chmask=3; channels=5", "2 clusters" },
	{ UAC3_KIND(INPUT), "polar_positions=; positions=0:0:1,0:0:2,0:0:3,0:0:4,0:0:5",
	  "there are 5" },
};

static void invalid_graph_is_refused_with_a_reason(struct kunit *test)
{
	unsigned int choice = (uintptr_t)test->param_value % (ARRAY_SIZE(faults) + 1);
	const struct fault *fault = choice < ARRAY_SIZE(faults) ? &faults[choice] : NULL;
	struct maker *m = make_graph(test);
	struct uac3_rig *rig = m->rig;
	const struct node *node;

	/* There may be no unit yet. */
	if (m->count == MAX_NODES)
		m->count--;
	add_node(m, UAC3_KIND_CONVERTER);
	uac3_rig_build(rig);
	do
		node = pick_node(m, 0);
	while (!(BIT(node->kind) & (fault ? fault->kinds : UAC3_ANY_UNIT)));

	if (fault) {
		uac3_rig_write(rig, "%s; %s", node->folder, fault->line);
		uac3_rig_expect_reason(rig, uac3_rig_try_build(rig), node->folder, fault->reason);
		return;
	}
	uac3_rig_write(rig, "feature.back; source=%s\n%s; source=back", node->label, node->folder);
	uac3_rig_expect_reason(rig, uac3_rig_try_build(rig), "", "closes a loop");
	KUNIT_EXPECT_NOT_NULL(test, strstr(rig->why.text, node->folder));
}

static const struct fixed {
	const char *name;
	const char *script;
} fixed_graphs[] = {
	{ "large", uac3_rig_large_graph },
	{ "generic", "c_volume_per_channel=1; c_chmask=0x3f,3; c_srate=44100,48000,96000" },
	{ "speaker", "profile=speaker; c_jack_present=1; c_mute_present=0" },
	{ "microphone", "profile=microphone; p_channels=64" },
	{ "headset", "profile=headset; c_chmask=0xff; p_chmask=3; p_it_ch_name=Pair" },
	{ "headset_adapter", "profile=headset_adapter" },
	{ "every format", "c_formats=pcm,float,iec61937,dsd; p_formats=iec61937,pcm; p_sbits=12" },
	{ "speakerphone", "profile=speakerphone; c_sync=adaptive" },
};

NAMED_ROWS(fixed_graphs);

static void fixed_graph_is_well_formed_and_answers(struct kunit *test)
{
	const struct fixed *row = test->param_value;
	enum uac3_speed speed;

	uac3_rig_write(test->priv, ALL_PROTOCOLS "%s", row->script);
	for (speed = 0; speed < UAC3_SPEEDS; speed++)
		inspect_all(test->priv, speed);
}

static struct kunit_case cases[] = {
	KUNIT_CASE_PARAM(fixed_graph_is_well_formed_and_answers, all_fixed_graphs_gen_params),
	KUNIT_CASE_PARAM(valid_graph_is_well_formed_and_answers, uac3_rig_each_seed),
	KUNIT_CASE_PARAM(invalid_graph_is_refused_with_a_reason, uac3_rig_each_seed),
	{}
};

static struct kunit_suite property_suite = {
	.name = "uac3_property",
	.init = uac3_rig_init,
	.exit = uac3_rig_exit,
	.test_cases = cases,
};

kunit_test_suite(property_suite);
