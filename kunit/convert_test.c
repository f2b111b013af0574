// SPDX-License-Identifier: GPL-2.0-or-later
/* Frames between the wire and the PCM: width, channel order and level. */

#include <kunit/test.h>

#include "../compat.h"
#include "../stream/convert.h"

#define UNTOUCHED	0xee
#define RUN_LENGTH	36
#define UNITY		UAC3_UNITY_GAIN

static const struct uac3_layout mono = { .mask = 0x1, .channels = 1 };

struct lane {
	struct uac3_conversion conversion;
	struct uac3_gain gain;
};

static struct lane *new_lane(struct kunit *test, struct uac3_layout wire, unsigned int wire_size,
			     struct uac3_layout pcm, unsigned int pcm_size)
{
	struct lane *lane = kunit_kzalloc(test, sizeof(*lane), GFP_KERNEL);
	struct uac3_alt alt = { .layout = wire, .format = uac3_pcm_format(wire_size) };

	KUNIT_ASSERT_NOT_NULL(test, lane);
	uac3_conversion_init(&lane->conversion, &alt, UAC3_IN, &pcm, uac3_pcm_format(pcm_size));
	uac3_gain_init(&lane->gain, pcm.channels);
	return lane;
}

/* One sample each way. A size of 1 can only be the wire's. */
static const struct sample_row {
	const char *name;
	unsigned int from_size;
	u32 from;
	u32 factor;
	unsigned int to_size;
	u32 to;
} sample_rows[] = {
	{ "16 bits stay", 2, 0x8001, UNITY, 2, 0x8001 },
	{ "32 bits stay", 4, 0x80000001, UNITY, 4, 0x80000001 },
	{ "16 to 24 bits", 2, 0x8123, UNITY, 3, 0x812300 },
	{ "24 to 32 bits", 3, 0xfedcba, UNITY, 4, 0xfedcba00 },
	{ "32 to 24 bits drops, not rounds", 4, 0x123456ff, UNITY, 3, 0x123456 },
	{ "24 to 16 bits, negative", 3, 0xffffff, UNITY, 2, 0xffff },
	{ "unsigned silence widens", 1, 0x80, UNITY, 2, 0 },
	{ "the lowest unsigned byte", 1, 0x00, UNITY, 3, 0x800000 },
	{ "to an unsigned byte", 2, 0x7fff, UNITY, 1, 0xff },
	{ "half", 3, 0x400000, UNITY / 2, 3, 0x200000 },
	{ "a quarter of 3 rounds up", 2, 3, UNITY / 4, 2, 1 },
	{ "a quarter of -1 rounds to 0", 2, 0xffff, UNITY / 4, 2, 0 },
	{ "a wider result keeps the fraction", 2, 1, UNITY / 2, 3, 0x80 },
	{ "saturates at the top", 2, 0x4000, 2 * UNITY, 2, 0x7fff },
	{ "saturates at the bottom", 3, 0xbfffff, 2 * UNITY, 3, 0x800000 },
	{ "rounding does not wrap", 4, 0x7fffffff, UNITY - 1, 2, 0x7fff },
	{ "nor just below unity", 4, 0x7fffffff, UNITY - (UNITY >> 15), 2, 0x7fff },
	{ "the most gain on the top", 4, 0x7fffffff, 0xfd9539a4, 4, 0x7fffffff },
	{ "the most gain on the bottom", 4, 0x80000000, 0xfd9539a4, 1, 0x00 },
	{ "mute", 4, 0x80000000, 0, 4, 0 },
	{ "mute to an unsigned byte", 2, 0x8000, 0, 1, 0x80 },
};

static void sample_row_name(const struct sample_row *row, char *name)
{
	strscpy(name, row->name, KUNIT_PARAM_DESC_SIZE);
}

KUNIT_ARRAY_PARAM(sample, sample_rows, sample_row_name);

static void expect_sample(struct kunit *test, const struct sample_row *row, bool to_pcm)
{
	struct lane *lane = new_lane(test, mono, to_pcm ? row->from_size : row->to_size,
				     mono, to_pcm ? row->to_size : row->from_size);
	u8 from[sizeof(u32)], to[sizeof(u32) + 1];

	lane->gain.target[0] = row->factor;
	uac3_gain_ramp(&lane->gain, 0);
	put_unaligned_le32(row->from, from);
	memset(to, UNTOUCHED, sizeof(to));
	if (to_pcm)
		uac3_samples_to_pcm(&lane->conversion, &lane->gain, to, from, 1);
	else
		uac3_samples_to_wire(&lane->conversion, &lane->gain, to, from, 1);

	KUNIT_EXPECT_EQ(test, get_unaligned_le32(to) & GENMASK(8 * row->to_size - 1, 0), row->to);
	KUNIT_EXPECT_EQ(test, to[row->to_size], UNTOUCHED);
}

static void samples_convert(struct kunit *test)
{
	const struct sample_row *row = test->param_value;

	if (row->to_size > 1)
		expect_sample(test, row, true);
	if (row->from_size > 1)
		expect_sample(test, row, false);
}

/* Whole frames are moved several samples at a time, and must come out as single ones do. */
static void expect_run(struct kunit *test, u8 channels, unsigned int from_size,
		       unsigned int to_size, u32 factor)
{
	struct uac3_layout layout = { .channels = channels };
	struct lane *lane = new_lane(test, layout, from_size, layout, to_size);
	struct lane *one = new_lane(test, mono, from_size, mono, to_size);
	u8 from[RUN_LENGTH * sizeof(u32)], single[sizeof(from) + 1], run[sizeof(single)];
	unsigned int i;

	for (i = 0; i < sizeof(from); i++)
		from[i] = 0x7f + 37 * i;
	for (i = 0; i < channels; i++)
		lane->gain.target[i] = factor == UNITY ? factor : factor - i * (factor / 17);
	uac3_gain_ramp(&lane->gain, 0);
	memset(single, UNTOUCHED, sizeof(single));

	for (i = 0; i < RUN_LENGTH; i++) {
		one->gain.target[0] = lane->gain.target[i % channels];
		uac3_gain_ramp(&one->gain, 0);
		uac3_samples_to_pcm(&one->conversion, &one->gain, single + i * to_size,
				    from + i * from_size, 1);
		if ((i + 1) % channels)
			continue;
		memset(run, UNTOUCHED, sizeof(run));
		uac3_samples_to_pcm(&lane->conversion, &lane->gain, run, from, (i + 1) / channels);
		KUNIT_EXPECT_MEMEQ_MSG(test, run, single, sizeof(run), "%u of %u, %u to %u at %x",
				       i + 1, channels, from_size, to_size, factor);
	}
}

static void runs_agree_with_single_samples(struct kunit *test)
{
	static const u32 factors[] = { UNITY, UNITY / 3, UNITY - 1, 3 * UNITY };
	static const u8 channels[] = { 1, 2, 3, 6, 8, 9 };
	unsigned int from_size, to_size, i;

	for (from_size = 1; from_size <= sizeof(u32); from_size++)
		for (to_size = 2; to_size <= sizeof(u32); to_size++)
			for (i = 0; i < ARRAY_SIZE(factors) * ARRAY_SIZE(channels); i++)
				expect_run(test, channels[i / ARRAY_SIZE(factors)], from_size,
					   to_size, factors[i % ARRAY_SIZE(factors)]);
}

static void expect_words(struct kunit *test, const __le16 *seen, const u16 *expected, size_t count)
{
	size_t i;

	for (i = 0; i < count; i++)
		KUNIT_EXPECT_EQ_MSG(test, le16_to_cpu(seen[i]), expected[i], "sample %zu", i);
}

/* The wire has front left and front centre of a PCM that also has front right. */
static void channels_keep_their_places_and_gains(struct kunit *test)
{
	struct lane *lane = new_lane(test, (struct uac3_layout){ 0x5, 2 }, 2,
				     (struct uac3_layout){ 0x7, 3 }, 2);
	static const u16 in_pcm[] = { 100, 0, 100, 300, 0, 200 }, back[] = { 100, 50, 300, 100 };
	__le16 wire[ARRAY_SIZE(back)], pcm[ARRAY_SIZE(in_pcm)];
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(wire); i++)
		wire[i] = cpu_to_le16(100 * (i + 1));
	memset(pcm, UNTOUCHED, sizeof(pcm));
	lane->gain.target[1] = 0;
	lane->gain.target[2] = UNITY / 2;
	uac3_gain_ramp(&lane->gain, 0);

	uac3_samples_to_pcm(&lane->conversion, &lane->gain, (u8 *)pcm, (u8 *)wire, 2);
	expect_words(test, pcm, in_pcm, ARRAY_SIZE(pcm));
	uac3_samples_to_wire(&lane->conversion, &lane->gain, (u8 *)wire, (u8 *)pcm, 2);
	expect_words(test, wire, back, ARRAY_SIZE(wire));
}

static void a_ramp_crosses_packets_and_ends_inside_one(struct kunit *test)
{
	static const u16 expected[] = { 800, 700, 600, 500, 400, 400, 400 };
	__le16 wire[ARRAY_SIZE(expected)], pcm[ARRAY_SIZE(expected)];
	struct lane *lane = new_lane(test, mono, 2, mono, 2);
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(wire); i++)
		wire[i] = cpu_to_le16(800);
	lane->gain.target[0] = UNITY / 2;
	uac3_gain_ramp(&lane->gain, 4);

	uac3_samples_to_pcm(&lane->conversion, &lane->gain, (u8 *)pcm, (u8 *)wire, 3);
	uac3_samples_to_pcm(&lane->conversion, &lane->gain, (u8 *)(pcm + 3), (u8 *)wire, 4);
	expect_words(test, pcm, expected, ARRAY_SIZE(pcm));
}

static void silence_suits_the_width(struct kunit *test)
{
	struct uac3_alt alt = { .layout = { 0x3, 2 } };
	u8 wire[3 * 2 * sizeof(u32) + 1];
	unsigned int size;

	for (size = 1; size <= sizeof(u32); size++) {
		size_t bytes = 3 * 2 * size;

		alt.format = uac3_pcm_format(size);
		memset(wire, UNTOUCHED, sizeof(wire));
		uac3_fill_silence(&alt, wire, 3);
		KUNIT_EXPECT_NULL(test, memchr_inv(wire, size == 1 ? 0x80 : 0, bytes));
		KUNIT_EXPECT_EQ(test, wire[bytes], UNTOUCHED);
	}
}

static struct kunit_case samples_cases[] = {
	KUNIT_CASE_PARAM(samples_convert, sample_gen_params),
	KUNIT_CASE(runs_agree_with_single_samples),
	KUNIT_CASE(channels_keep_their_places_and_gains),
	KUNIT_CASE(a_ramp_crosses_packets_and_ends_inside_one),
	KUNIT_CASE(silence_suits_the_width),
	{}
};

static struct kunit_suite samples_suite = {
	.name = "uac3_convert",
	.test_cases = samples_cases,
};

kunit_test_suite(samples_suite);
