// SPDX-License-Identifier: GPL-2.0-or-later
/* Decibels to factors, and the ramp. */

#include <kunit/test.h>
#include <linux/math64.h>

#include "../stream/soft_volume.h"

/* The factors are 2^28 * 10^(volume / 5120), rounded. */
static const struct factor_row {
	const char *name;
	s32 volume;
	u32 factor;
} factor_rows[] = {
	{ "+24 dB", 6144, 4254415268 },
	{ "+6 dB", 1536, 535599149 },
	{ "one step up", 1, 268556205 },
	{ "one step down", -1, 268314761 },
	{ "-6 dB", -1536, 134536424 },
	{ "-20 dB", -5120, 26843546 },
	{ "-60 dB", -15360, 268435 },
	{ "-100 dB", -25600, 2684 },
	{ "the lowest volume", -32767, 107 },
};

static void factor_row_name(const struct factor_row *row, char *name)
{
	strscpy(name, row->name, KUNIT_PARAM_DESC_SIZE);
}

KUNIT_ARRAY_PARAM(factor, factor_rows, factor_row_name);

static void factors_are_right(struct kunit *test)
{
	const struct factor_row *row = test->param_value;

	KUNIT_EXPECT_LE(test, abs((s64)uac3_gain_factor(row->volume) - row->factor),
			1 + (row->factor >> 28));
}

static void unity_and_silence_are_exact(struct kunit *test)
{
	KUNIT_EXPECT_EQ(test, uac3_gain_factor(0), UAC3_UNITY_GAIN);
	KUNIT_EXPECT_EQ(test, uac3_gain_factor(UAC3_VOLUME_SILENCE), 0);
	KUNIT_EXPECT_EQ(test, uac3_gain_factor(S16_MAX), uac3_gain_factor(UAC3_MAX_SOFT_VOLUME));
}

/* Going down from the top, the first volume that is off by more than one part in @parts. */
static s32 first_inexact_volume(u32 parts)
{
	/* 10^(-1/5120) in 0.32 fixed point, applied to a reference in 4.60. */
	const u32 one_step_down = 4293036182;
	u64 exact = 4254415268ULL << 32;
	u32 previous = U32_MAX;
	s32 volume;

	for (volume = UAC3_MAX_SOFT_VOLUME; volume > UAC3_VOLUME_SILENCE; volume--) {
		u32 factor = uac3_gain_factor(volume);
		u64 scaled = (u64)factor << 32;

		if (max(scaled, exact) - min(scaled, exact) > div_u64(exact, parts) ||
		    factor > previous)
			break;
		previous = factor;
		exact = mul_u64_u32_shr(exact, one_step_down, 32);
	}
	return volume;
}

/* 0.001 dB is one part in 8686, and 0.01 dB one in 869. */
static void every_volume_is_accurate(struct kunit *test)
{
	KUNIT_EXPECT_LT(test, first_inexact_volume(8686), -95 * 256);
	KUNIT_EXPECT_LT(test, first_inexact_volume(869), -115 * 256);
}

static struct uac3_gain *new_gain(struct kunit *test)
{
	struct uac3_gain *gain = kunit_kzalloc(test, sizeof(*gain), GFP_KERNEL);

	KUNIT_ASSERT_NOT_NULL(test, gain);
	uac3_gain_init(gain, 2);
	return gain;
}

static void only_unity_is_bypassed(struct kunit *test)
{
	struct uac3_gain *gain = new_gain(test);

	KUNIT_EXPECT_TRUE(test, gain->bypass);
	gain->target[1] = UAC3_UNITY_GAIN - 1;
	uac3_gain_ramp(gain, 0);
	KUNIT_EXPECT_FALSE(test, gain->bypass);

	gain->target[1] = UAC3_UNITY_GAIN;
	uac3_gain_ramp(gain, 100);
	uac3_gain_advance(gain, 99);
	KUNIT_EXPECT_FALSE(test, gain->bypass);
	uac3_gain_advance(gain, 1);
	KUNIT_EXPECT_TRUE(test, gain->bypass);
}

static void a_ramp_turns_where_it_stands(struct kunit *test)
{
	struct uac3_gain *gain = new_gain(test);

	gain->target[0] = 0;
	uac3_gain_ramp(gain, 256);
	uac3_gain_advance(gain, 64);
	KUNIT_EXPECT_EQ(test, gain->factor[0], UAC3_UNITY_GAIN / 4 * 3);

	gain->target[0] = 2 * UAC3_UNITY_GAIN;
	uac3_gain_ramp(gain, 320);
	KUNIT_EXPECT_EQ(test, gain->factor[0], UAC3_UNITY_GAIN / 4 * 3);
	uac3_gain_advance(gain, 64);
	KUNIT_EXPECT_EQ(test, gain->factor[0], UAC3_UNITY_GAIN);
	uac3_gain_advance(gain, 1000);
	KUNIT_EXPECT_EQ(test, gain->factor[0], 2 * UAC3_UNITY_GAIN);
	KUNIT_EXPECT_EQ(test, gain->factor[1], UAC3_UNITY_GAIN);
}

static void the_steepest_ramp_fits(struct kunit *test)
{
	u32 top = uac3_gain_factor(UAC3_MAX_SOFT_VOLUME);
	struct uac3_gain *gain = new_gain(test);

	gain->target[0] = 0;
	gain->target[1] = top;
	uac3_gain_ramp(gain, 0);
	swap(gain->target[0], gain->target[1]);
	uac3_gain_ramp(gain, 2);
	uac3_gain_advance(gain, 1);
	KUNIT_EXPECT_EQ(test, gain->factor[0], top / 2);
	KUNIT_EXPECT_EQ(test, gain->factor[1], top - top / 2);
}

static struct kunit_case gain_cases[] = {
	KUNIT_CASE_PARAM(factors_are_right, factor_gen_params),
	KUNIT_CASE(unity_and_silence_are_exact),
	KUNIT_CASE(every_volume_is_accurate),
	KUNIT_CASE(only_unity_is_bypassed),
	KUNIT_CASE(a_ramp_turns_where_it_stands),
	KUNIT_CASE(the_steepest_ramp_fits),
	{}
};

static struct kunit_suite gain_suite = {
	.name = "uac3_soft_volume",
	.test_cases = gain_cases,
};

kunit_test_suite(gain_suite);
