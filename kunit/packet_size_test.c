// SPDX-License-Identifier: GPL-2.0-or-later
/* Packet sizes and feedback values. */

#include <kunit/test.h>
#include <linux/math64.h>

#include "../stream/packet_size.h"
#include "../stream/stream.h"

static const struct rate_row {
	const char *name;
	u32 rate;
	s32 ppm;
	unsigned int per_second;
	unsigned int seconds;
} rate_rows[] = {
	{ "44.1 kHz in frames for an hour", 44100, 0, 1000, 3600 },
	{ "44.1 kHz in microframes for an hour", 44100, 0, 8000, 3600 },
	{ "48 kHz", 48000, 0, 1000, 10 },
	{ "11.025 kHz", 11025, 0, 2000, 100 },
	{ "less than a frame per packet", 4000, 0, 8000, 10 },
	{ "1 ppm fast", 48000, 1, 1000, 1000 },
	{ "500 ppm slow", 44100, -500, 1000, 100 },
	{ "the lowest pitch", 96000, -250000, 4000, 10 },
	{ "the highest rate and pitch", 3072000, 1000000, 8000, 10 },
};

static void rate_row_name(const struct rate_row *row, char *name)
{
	strscpy(name, row->name, KUNIT_PARAM_DESC_SIZE);
}

KUNIT_ARRAY_PARAM(rate, rate_rows, rate_row_name);

static void packets_add_up(struct kunit *test)
{
	const struct rate_row *row = test->param_value;
	u64 microhertz = (u64)row->rate * (1000000 + row->ppm);
	unsigned int least = div64_u64(microhertz, 1000000ULL * row->per_second);
	struct uac3_accum accum = {
		.step = uac3_accum_step(row->rate, row->ppm * UAC3_PPB_PER_PPM, row->per_second),
	};
	unsigned int second, packet, odd_sizes = 0;
	s64 total = 0, worst = 0;

	uac3_accum_restart(&accum);
	for (second = 1; second <= row->seconds; second++) {
		for (packet = 0; packet < row->per_second; packet++) {
			unsigned int frames = uac3_accum_next(&accum);

			odd_sizes += frames - least > 1;
			total += frames;
		}
		worst = max(worst, abs(total * 1000000 - (s64)(microhertz * second)));
	}
	KUNIT_EXPECT_EQ(test, odd_sizes, 0);
	KUNIT_EXPECT_LT_MSG(test, worst, 1000000, "millionths of a frame");
}

static void whole_rates_have_one_size(struct kunit *test)
{
	KUNIT_EXPECT_EQ(test, uac3_accum_step(48000, 0, 1000), 48ULL << 32);
	KUNIT_EXPECT_EQ(test, uac3_accum_step(768000, 0, 8000), 96ULL << 32);
}

static void lost_packets_count_like_others(struct kunit *test)
{
	struct uac3_accum singly = { .step = uac3_accum_step(44100, 0, 1000) }, at_once = singly;
	unsigned int packet, frames = 0;

	for (packet = 0; packet < 37; packet++)
		frames += uac3_accum_next(&singly);
	KUNIT_EXPECT_EQ(test, frames, 1631);
	KUNIT_EXPECT_EQ(test, uac3_accum_add(&at_once, 37 * at_once.step), frames);
	KUNIT_EXPECT_EQ(test, at_once.fraction, singly.fraction);
}

static const struct feedback_row {
	const char *name;
	u32 rate;
	s32 ppm;
	unsigned int per_second;
	unsigned int bytes;
	u8 expected[8];
} feedback_rows[] = {
	{ "48 in 10.14", 48000, 0, 1000, 3, { 0x00, 0x00, 0x0c } },
	{ "44.1 in 10.14 rounds down", 44100, 0, 1000, 3, { 0x66, 0x06, 0x0b } },
	{ "44.1 in 16.16 rounds up", 44100, 0, 1000, 4, { 0x9a, 0x19, 0x2c, 0x00 } },
	{ "6 in 16.16", 48000, 0, 8000, 4, { 0x00, 0x00, 0x06, 0x00 } },
	{ "47.976 in 16.16", 48000, -500, 1000, 4, { 0xdb, 0xf9, 0x2f, 0x00 } },
	{ "5.5125 in 32.32", 44100, 0, 8000, 8, { 0x33, 0x33, 0x33, 0x83, 0x05 } },
};

static void feedback_row_name(const struct feedback_row *row, char *name)
{
	strscpy(name, row->name, KUNIT_PARAM_DESC_SIZE);
}

KUNIT_ARRAY_PARAM(feedback, feedback_rows, feedback_row_name);

static void feedback_is_encoded(struct kunit *test)
{
	const struct feedback_row *row = test->param_value;
	u64 step = uac3_accum_step(row->rate, row->ppm * UAC3_PPB_PER_PPM, row->per_second);
	u8 buf[sizeof(row->expected) + 1];
	unsigned int i;

	memset(buf, 0xee, sizeof(buf));
	uac3_encode_feedback(step, row->bytes, buf);
	for (i = 0; i < row->bytes; i++)
		KUNIT_EXPECT_EQ_MSG(test, buf[i], row->expected[i], "byte %u", i);
	KUNIT_EXPECT_EQ(test, buf[row->bytes], 0xee);
}

static struct kunit_case packet_size_cases[] = {
	KUNIT_CASE_PARAM(packets_add_up, rate_gen_params),
	KUNIT_CASE(whole_rates_have_one_size),
	KUNIT_CASE(lost_packets_count_like_others),
	KUNIT_CASE_PARAM(feedback_is_encoded, feedback_gen_params),
	{}
};

static struct kunit_suite packet_size_suite = {
	.name = "uac3_packet_size",
	.test_cases = packet_size_cases,
};

kunit_test_suite(packet_size_suite);
