// SPDX-License-Identifier: GPL-2.0-or-later
/* What volume, mute and the PCM's format do to each kind of sample. */

#include <sound/asound.h>

#include "../stream/payload.h"
#include "rig.h"

#define UNITY		UAC3_UNITY_GAIN
#define MAX_BYTES	64
#define ALSA(name)	((__force int)SNDRV_PCM_FORMAT_##name)

struct lane {
	struct uac3_conversion conversion;
	struct uac3_payload payload;
	struct uac3_gain gain;
	enum uac3_dir dir;
	unsigned int from_bytes, to_bytes;	/* of a frame */
};

/* Two channels on the wire, at half the level. A third in the PCM comes after them. */
static struct lane *new_lane(struct kunit *test, enum uac3_dir dir,
			     const struct uac3_sample_format *wire, int alsa, u8 channels)
{
	const struct uac3_sample_format *pcm = uac3_format_from_alsa(alsa);
	struct lane *lane = kunit_kzalloc(test, sizeof(*lane), GFP_KERNEL);
	struct uac3_alt alt = { .layout = { 0x3, 2 }, .format = wire };
	struct uac3_layout layout = { BIT(channels) - 1, channels };

	KUNIT_ASSERT_NOT_NULL(test, lane);
	uac3_conversion_init(&lane->conversion, &alt, dir, &layout, pcm);
	uac3_gain_init(&lane->gain, channels);
	memset32(lane->gain.target, UNITY / 2, channels);
	uac3_gain_ramp(&lane->gain, 0);
	lane->dir = dir;
	lane->from_bytes = uac3_frame_bytes(&alt);
	lane->to_bytes = channels * pcm->subslot_size;
	if (dir == UAC3_IN)
		swap(lane->from_bytes, lane->to_bytes);
	uac3_payload_init(&lane->payload, wire->kind);
	return lane;
}

static unsigned int parse(struct kunit *test, u8 *bytes, const char *text)
{
	unsigned int count = 0;

	for (; *text; text = skip_spaces(text + 2))
		KUNIT_ASSERT_EQ(test, hex2bin(bytes + count++, text, 1), 0);
	return count;
}

/* Both are bytes in hexadecimal, with any spaces. */
static void expect_copy(struct kunit *test, struct lane *lane, const char *sent,
			const char *expected)
{
	u8 from[MAX_BYTES], to[MAX_BYTES], wanted[MAX_BYTES];
	unsigned int done, count, frames = parse(test, from, sent) / lane->from_bytes;

	memset(to, 0xee, sizeof(to));
	memset(wanted, 0xee, sizeof(wanted));
	parse(test, wanted, expected);
	for (done = 0; done < frames; done += count) {
		const u8 *first = from + done * lane->from_bytes;

		count = uac3_payload_take(&lane->payload, &lane->gain, first, frames - done);
		uac3_payload_copy(&lane->payload, &lane->conversion, &lane->gain, lane->dir,
				  to + done * lane->to_bytes, first, count);
	}
	KUNIT_EXPECT_MEMEQ_MSG(test, to, wanted, sizeof(to), "for %s", sent);
}

static void dsd_keeps_its_bits_and_its_silence(struct kunit *test)
{
	const struct uac3_sample_format *dsd = uac3_format_of_kind(UAC3_FORMAT_DSD);
	struct lane *out = new_lane(test, UAC3_OUT, dsd, ALSA(DSD_U32_BE), 3);
	struct lane *in = new_lane(test, UAC3_IN, dsd, ALSA(DSD_U32_BE), 3);

	expect_copy(test, out, "01020304 05060708", "01020304 05060708 69696969");
	expect_copy(test, in, "01020304 05060708 090a0b0c", "01020304 05060708");
	out->gain.muted = true;
	expect_copy(test, out, "01020304 05060708", "69696969 69696969 69696969");
}

static void another_kind_gets_its_own_silence(struct kunit *test)
{
	const struct uac3_sample_format *dsd = uac3_format_of_kind(UAC3_FORMAT_DSD);
	const char *sent = "01020304 05060708";

	expect_copy(test, new_lane(test, UAC3_OUT, dsd, ALSA(S32_LE), 2), sent,
		    "00000000 00000000");
	expect_copy(test, new_lane(test, UAC3_IN, dsd, ALSA(FLOAT_LE), 2), sent,
		    "69696969 69696969");
	expect_copy(test, new_lane(test, UAC3_OUT, uac3_pcm_format(2), ALSA(DSD_U32_BE), 2),
		    "0102 0304", "69696969 69696969");
}

static void a_burst_is_widened_and_the_music_after_it_scaled(struct kunit *test)
{
	struct lane *lane = new_lane(test, UAC3_OUT, uac3_pcm_format(2), ALSA(S24_3LE), 2);

	uac3_payload_detect(&lane->payload, 2, 2, 48000);
	expect_copy(test, lane, "72f8 1f4e  0100 2000  770b 0440  770b 0440",
		    "0072f8 001f4e  000100 002000  00770b 000440  80bb05 000220");
}

static void mute_waits_for_the_end_of_a_burst(struct kunit *test)
{
	struct lane *lane = new_lane(test, UAC3_OUT, uac3_format_of_kind(UAC3_FORMAT_IEC61937),
				     ALSA(S16_LE), 2);
	const char *preamble = "72f8 1f4e  0100 2000", *payload = "770b 0440";

	uac3_payload_detect(&lane->payload, 2, 2, 48000);
	expect_copy(test, lane, preamble, preamble);
	lane->gain.muted = true;
	expect_copy(test, lane, payload, payload);
	expect_copy(test, lane, preamble, "0000 0000  0000 0000");
	lane->gain.muted = false;
	expect_copy(test, lane, payload, "0000 0000");
	expect_copy(test, lane, preamble, preamble);
}

static void dop_has_markers_in_every_channel(struct kunit *test)
{
	struct lane *lane = new_lane(test, UAC3_OUT, uac3_pcm_format(3), ALSA(S32_LE), 3);

	uac3_payload_detect(&lane->payload, 3, 2, 176400);
	lane->payload.detector.kind = UAC3_FORMAT_DOP;
	expect_copy(test, lane, "010205 030405", "00010205 00030405 00696905");
	lane->gain.muted = true;
	expect_copy(test, lane, "0102fa 0304fa", "006969fa 006969fa 006969fa");
}

static void unused_bits_are_cleared_after_the_gain(struct kunit *test)
{
	struct uac3_sample_format padded = *uac3_pcm_format(3);

	padded.resolution = 20;
	expect_copy(test, new_lane(test, UAC3_IN, &padded, ALSA(S24_3LE), 2), "fe0f20 f0ffff",
		    "f00710 f0ffff");
	expect_copy(test, new_lane(test, UAC3_OUT, &padded, ALSA(S24_3LE), 2), "fe0f20 f0ffff",
		    "ff0710 f8ffff");
}

static void float_follows_a_ramp(struct kunit *test)
{
	struct lane *lane = new_lane(test, UAC3_OUT, uac3_format_of_kind(UAC3_FORMAT_FLOAT),
				     ALSA(FLOAT_LE), 2);

	lane->gain.target[0] = 0;
	uac3_gain_ramp(&lane->gain, 2);
	expect_copy(test, lane, "0000803f 000080bf  0000803f 000080bf  0000803f 000080bf",
		    "0000003f 000000bf  0000803e 000000bf  00000000 000000bf");
}

static const struct product {
	const char *name;
	u32 sample, factor, expected;
} products[] = {
	{ "1 times 1", 0x3f800000, UNITY, 0x3f800000 },
	{ "-3 times 1.5", 0xc0400000, UNITY + UNITY / 2, 0xc0900000 },
	{ "1 times the least factor", 0x3f800000, 1, 0x31800000 },
	{ "1 times the greatest", 0x3f800000, U32_MAX, 0x41800000 },
	{ "a third rounds up", 0x3f800000, UNITY / 3, 0x3eaaaaab },
	{ "rounding carries", 0x3f800000, UNITY - 1, 0x3f800000 },
	{ "rounding down", 0x3fffffff, UNITY - UNITY / 4, 0x3fbfffff },
	{ "no overflow", 0xff7fffff, 2 * UNITY, 0xff7fffff },
	{ "underflow", 0x00800000, UNITY / 2, 0 },
	{ "the least normal result", 0x01000000, UNITY / 2, 0x00800000 },
	{ "a subnormal", 0x00000001, 2 * UNITY, 0 },
	{ "infinity stays", 0x7f800000, UNITY / 2, 0x7f800000 },
	{ "mute silences even NaN", 0x7fc00000, 0, 0 },
};

NAMED_ROWS(products);

static void float_is_scaled(struct kunit *test)
{
	const struct product *row = test->param_value;

	KUNIT_EXPECT_EQ(test, uac3_gain_scale_float(row->sample, row->factor), row->expected);
}

static struct kunit_case payload_cases[] = {
	KUNIT_CASE(dsd_keeps_its_bits_and_its_silence),
	KUNIT_CASE(another_kind_gets_its_own_silence),
	KUNIT_CASE(a_burst_is_widened_and_the_music_after_it_scaled),
	KUNIT_CASE(mute_waits_for_the_end_of_a_burst),
	KUNIT_CASE(dop_has_markers_in_every_channel),
	KUNIT_CASE(unused_bits_are_cleared_after_the_gain),
	KUNIT_CASE(float_follows_a_ramp),
	KUNIT_CASE_PARAM(float_is_scaled, all_products_gen_params),
	{}
};

static struct kunit_suite payload_suite = {
	.name = "uac3_payload",
	.test_cases = payload_cases,
};

kunit_test_suite(payload_suite);
