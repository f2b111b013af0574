// SPDX-License-Identifier: GPL-2.0-or-later
/* Recognising IEC 61937 and DoP, wherever the packets end, and taking nothing else for them. */

#include <linux/prandom.h>

#include "../class/detect.h"
#include "rig.h"

#define MAX_FRAMES	64
#define DOP_RATE	176400

/* The top 24 bits of two samples, for each letter of a row. */
static const struct frame {
	char letter;
	u32 left, right;
} frames[] = {
	{ '0', 0, 0 },
	{ 'm', 0x123400, 0xedcb00 },	/* music, or a payload */
	{ 'l', 0, 1 },			/* the least that is not silence */
	{ 'P', 0xf87200, 0x4e1f00 },	/* Pa and Pb */
	{ 'p', 0xf87201, 0x4e1f00 },	/* those over other bits */
	{ 'a', 0xf87200, 0x4e1e00 },	/* only Pa */
	{ 'A', 0x000100, 0x004100 },	/* AC-3 of 65 bits, which take 3 frames */
	{ 'E', 0x001500, 0x000800 },	/* E-AC-3 of 8 bytes, which take 2 */
	{ 'Q', 0x000300, 0 },		/* a pause without a payload */
	{ 'S', 0x0b7700, 0x123400 },	/* the start of AC-3's payload */
	{ 'x', 0x051234, 0x056969 },	/* DoP */
	{ 'y', 0xfa4321, 0xfa6969 },
	{ 'z', 0x051234, 0xfa1234 },	/* markers that disagree */
};

/* Under each frame: c for coded, - for the time between bursts, and . for PCM. */
static const struct row {
	const char *name;
	u32 rate;
	const char *sent;
	const char *expected;
} rows[] = {
	{ "a burst at the start", 48000, "PAmmm0m", "ccccc--" },
	{ "a burst after music", 48000, "mm00PAm0mm", "....ccccc-" },
	{ "a length in bytes", 48000, "PEmmm", "cccc-" },
	{ "bursts without a gap", 48000, "PEmmPEmm0", "cccccccc-" },
	{ "pauses", 48000, "PQ0PQ0PQ0", "cc?cc?cc-" },
	{ "a preamble in a payload", 48000, "PAmPAm", "ccccc-" },
	{ "PCM again after a quarter of a second", 12, "PEmm000mm", "cccc---.." },
	{ "one frame of zeros is too little", 48000, "m0PAmmm", "......." },
	{ "and so is near silence", 48000, "ml0PAm0lPAm", "..........." },
	{ "the bits below must be zero", 48000, "00pAmmm", "......." },
	{ "half a preamble", 48000, "00aAmm00PAmmm", "........ccccc" },
	{ "DoP goes on", DOP_RATE, "xyxyxyxyxyxy", "???????ccccc" },
	{ "seven markers", DOP_RATE, "mxyxyxyx", "........" },
	{ "DoP is not that slow", 96000, "xyxyxyxyxyxy", "............" },
	{ "a marker that stays", DOP_RATE, "xxxxxxxxxxxx", "............" },
	{ "a marker that slips", DOP_RATE, "xyxyxxyxyxyy", "............" },
	{ "channels that disagree", DOP_RATE, "zyzyzyzyzyzy", "............" },
};

NAMED_ROWS(rows);

static void put_frame(u8 *to, unsigned int size, char letter)
{
	const struct frame *frame = frames;

	while (frame->letter != letter)
		frame++;
	put_unaligned_le24(frame->left, to + size - 3);
	put_unaligned_le24(frame->right, to + 2 * size - 3);
}

/* Fills @seen as a row's expected, for packets of @packet frames. */
static void classify(struct kunit *test, const char *sent, u32 rate, unsigned int size,
		     unsigned int packet, char *seen)
{
	unsigned int i, taken, count = strlen(sent);
	u8 audio[MAX_FRAMES * 2 * sizeof(u32)] = {};
	struct uac3_detector detector;

	for (i = 0; i < count; i++)
		put_frame(audio + i * 2 * size, size, sent[i]);
	uac3_detector_init(&detector, size, 2, rate);
	for (i = 0; i < count; i += taken) {
		unsigned int offered = min(packet - i % packet, count - i);

		taken = uac3_detect(&detector, audio + i * 2 * size, offered);
		KUNIT_ASSERT_TRUE(test, taken >= 1 && taken <= offered);
		memset(seen + i,
		       detector.coded ? 'c' : detector.kind == UAC3_FORMAT_PCM ? '.' : '-', taken);
	}
	seen[count] = '\0';
}

/* A question mark stands for a frame that is coded if the next ones are in its packet. */
static void frames_are_told_apart(struct kunit *test)
{
	const struct row *row = test->param_value;
	unsigned int size, packet, i;
	char seen[MAX_FRAMES];

	for (size = 3; size <= sizeof(u32); size++) {
		for (packet = 1; packet <= strlen(row->sent); packet++) {
			classify(test, row->sent, row->rate, size, packet, seen);
			for (i = 0; row->expected[i]; i++)
				seen[i] = row->expected[i] == '?' ? '?' : seen[i];
			KUNIT_EXPECT_STREQ_MSG(test, seen, row->expected, "%u bytes, packets of %u",
					       size, packet);
		}
	}
}

static void dop_starts_and_ends_at_its_own_frames(struct kunit *test)
{
	char seen[MAX_FRAMES];

	classify(test, "mm0yxyxyxyxyxyx00mmmmmm", DOP_RATE, 3, 12, seen);
	KUNIT_EXPECT_STREQ(test, seen, "...cccccccccccc........");
	/* A lost packet can leave the same marker twice. */
	classify(test, "xyxyxyxyxxyxyxyxyx", DOP_RATE, 4, 9, seen);
	KUNIT_EXPECT_STREQ(test, seen, "cccccccccccccccccc");
}

static void a_sync_word_stands_in_for_the_zeros(struct kunit *test)
{
	char seen[MAX_FRAMES];

	classify(test, "mmPASmm0", 48000, 3, 8, seen);
	KUNIT_EXPECT_STREQ(test, seen, "..ccccc-");
}

/* Returns how many of four frames of four channels are coded. */
static unsigned int count_coded(const u16 words[16])
{
	unsigned int i, taken, coded = 0;
	struct uac3_detector detector;
	u8 audio[16][sizeof(u16)];

	for (i = 0; i < ARRAY_SIZE(audio); i++)
		put_unaligned_le16(words[i], audio[i]);
	uac3_detector_init(&detector, sizeof(u16), 4, 192000);
	for (i = 0; i < 4; i += taken) {
		taken = uac3_detect(&detector, audio[4 * i], 4 - i);
		coded += detector.coded ? taken : 0;
	}
	return coded;
}

static void bursts_in_more_channels(struct kunit *test)
{
	static const u16 in_two[16] = { 0xf872, 0x4e1f, 0, 0, 0x01, 32, 0, 0, 1, 2 };
	static const u16 in_all[16] = { 0xf872, 0x4e1f, 0x16, 8, 1, 2, 3, 4 };
	static const u16 beside_music[16] = { 0xf872, 0x4e1f, 0, 1, 0x01, 32, 0, 2, 1, 2 };

	KUNIT_EXPECT_EQ(test, count_coded(in_two), 3);
	KUNIT_EXPECT_EQ(test, count_coded(in_all), 2);
	KUNIT_EXPECT_EQ(test, count_coded(beside_music), 0);
}

/* Returns for how many frames a stream that goes from @first to @second counts as bursts. */
static unsigned int doubt_after(u32 first, u32 second)
{
	struct uac3_detector detector;
	u8 audio[2][6] = {};
	unsigned int frames;

	put_unaligned_le24(first, audio[0] + 3);
	put_unaligned_le24(second, audio[1] + 3);
	uac3_detector_init(&detector, 3, 2, 48000);
	uac3_detector_join(&detector, audio[0], 2);
	for (frames = 0; frames < 48000; frames++) {
		uac3_detect(&detector, audio[1], 1);
		if (detector.kind == UAC3_FORMAT_PCM || detector.coded)
			break;
	}
	return frames;
}

static void only_a_start_like_a_payload_is_doubted(struct kunit *test)
{
	KUNIT_EXPECT_EQ(test, doubt_after(0x200000, 0xe00000), 2400);
	KUNIT_EXPECT_EQ(test, doubt_after(0x7fff00, 0x400000), 0);
	KUNIT_EXPECT_EQ(test, doubt_after(0x200000, 0xe00001), 0);
}

static void a_break_ends_the_burst(struct kunit *test)
{
	struct uac3_detector detector;
	u8 audio[3][6];

	put_frame(audio[0], 3, 'P');
	put_frame(audio[1], 3, 'A');
	put_frame(audio[2], 3, 'm');
	uac3_detector_init(&detector, 3, 2, 48000);
	uac3_detect(&detector, audio[0], 1);
	uac3_detect(&detector, audio[1], 1);
	uac3_detector_break(&detector);
	uac3_detect(&detector, audio[2], 1);
	KUNIT_EXPECT_FALSE(test, detector.coded);
	KUNIT_EXPECT_EQ(test, detector.kind, UAC3_FORMAT_IEC61937);
}

/* Noise at every level, with gaps of silence, is the music that comes nearest to both. */
static void noise_is_pcm(struct kunit *test)
{
	struct uac3_detector detector;
	struct rnd_state random;
	__le32 audio[MAX_FRAMES][2];
	unsigned int packet, i;

	prandom_seed_state(&random, 1);
	uac3_detector_init(&detector, sizeof(u32), 2, DOP_RATE);
	for (packet = 0; packet < 8192; packet++) {
		for (i = 0; i < MAX_FRAMES; i++) {
			s32 sample = (s32)prandom_u32_state(&random) >> packet % 8 & ~0xffff;

			audio[i][0] = cpu_to_le32(i % 16 < 2 ? 0 : sample);
			audio[i][1] = packet & 8 ? audio[i][0] : audio[i / 2][0];
		}
		KUNIT_ASSERT_EQ(test, uac3_detect(&detector, (u8 *)audio, MAX_FRAMES), MAX_FRAMES);
		KUNIT_ASSERT_EQ(test, detector.kind, UAC3_FORMAT_PCM);
	}
}

static struct kunit_case detect_cases[] = {
	KUNIT_CASE_PARAM(frames_are_told_apart, all_rows_gen_params),
	KUNIT_CASE(dop_starts_and_ends_at_its_own_frames),
	KUNIT_CASE(a_sync_word_stands_in_for_the_zeros),
	KUNIT_CASE(bursts_in_more_channels),
	KUNIT_CASE(only_a_start_like_a_payload_is_doubted),
	KUNIT_CASE(a_break_ends_the_burst),
	KUNIT_CASE(noise_is_pcm),
	{}
};

static struct kunit_suite detect_suite = {
	.name = "uac3_detect",
	.test_cases = detect_cases,
};

kunit_test_suite(detect_suite);
