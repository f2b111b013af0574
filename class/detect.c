// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Recognising IEC 61937 and DoP inside what is declared to be PCM.
 *
 * A burst of IEC 61937 is in the top 16 bits of two channels. It starts with the words
 * Pa and Pb, which are constant, Pc, its type, and Pd, its length. Zeros fill the time
 * to the next burst. The first is believed only after two frames of zeros, which makes
 * the standard's extended sync code of 96 bits, or before the sync word of its payload.
 * For the highest bit rates, the words run on through all of eight channels.
 *
 * DoP has DSD in 16 bits of each sample, under a top byte that alternates between two
 * markers from frame to frame, alike in all channels.
 */

#include <linux/kernel.h>
#include <linux/time64.h>

#include "../compat.h"
#include "detect.h"

#define BURST_PA		0xf872
#define BURST_PB		0x4e1f
#define BURST_WORD_BYTES	2
#define SYNC_ZEROS		2U
#define PC_DATA_TYPE		GENMASK(4, 0)
/* Pd counts bytes for DTS type IV and from E-AC-3 on, and bits for the rest. */
#define TYPE_DTS_IV		17
#define TYPE_E_AC3		21
#define TYPE_MAT		22
#define AC3_SYNC		0x0b77
#define DTS_SYNC		0x7ffe
#define PREAMBLE_WORDS		4
/* Bursts that start within so many frames are taken together. */
#define BATCH_FRAMES		64U
/* Longer than the time between any two bursts. */
#define HOLD_MS			250
/* Longer than a burst of AC-3 or DTS. */
#define JOIN_MS			50
#define JOIN_FRAMES		48U
/* Half of full scale. More than half of a payload's words are that far from the one before. */
#define JOIN_STEP		0x4000

#define DOP_SAMPLE_BYTES	3
/* DSD64, which is the slowest. */
#define DOP_LOWEST_RATE		176400

/* Frames have been left out, so the next need not be part of the burst that has begun. */
void uac3_detector_break(struct uac3_detector *detector)
{
	detector->wants_length = false;
	detector->burst_left = 0;
	detector->zeros = SYNC_ZEROS;
	detector->marked = 0;
}
EXPORT_SYMBOL_IF_KUNIT(uac3_detector_break);

void uac3_detector_init(struct uac3_detector *detector, unsigned int sample_bytes,
			unsigned int channels, u32 rate)
{
	*detector = (struct uac3_detector) {
		.kind = UAC3_FORMAT_PCM,
		.finds_bursts = sample_bytes >= BURST_WORD_BYTES && channels >= 2,
		.finds_dop = sample_bytes >= DOP_SAMPLE_BYTES && rate >= DOP_LOWEST_RATE,
		.sample_bytes = sample_bytes,
		.channels = channels,
		.frame_bytes = sample_bytes * channels,
		.rate = rate,
	};
	uac3_detector_break(detector);
}
EXPORT_SYMBOL_IF_KUNIT(uac3_detector_init);

/* In the first two channels, which have 4 to 8 bytes. */
static bool is_silent(const struct uac3_detector *detector, const u8 *frame)
{
	return !(get_unaligned_le32(frame) |
		 get_unaligned_le32(frame + 2 * (size_t)detector->sample_bytes - sizeof(u32)));
}

static bool is_zero(const u8 *bytes, unsigned int count)
{
	while (count--)
		if (*bytes++)
			return false;
	return true;
}

static u16 top_word(const struct uac3_detector *detector, const u8 *frame, unsigned int channel)
{
	return get_unaligned_le16(frame + (channel + 1) * detector->sample_bytes -
				  BURST_WORD_BYTES);
}

/* How many frames of zeros there are just before that at @index, up to SYNC_ZEROS. */
static __always_inline unsigned int zeros_before(const struct uac3_detector *detector,
						 const u8 *frames, unsigned int index)
{
	const u8 *frame = frames + index * detector->frame_bytes;

	if (!index)
		return detector->zeros;
	if (!is_silent(detector, frame - detector->frame_bytes))
		return 0;
	if (index == 1)
		return min(1 + detector->zeros, SYNC_ZEROS);
	return 1 + is_silent(detector, frame - 2 * (size_t)detector->frame_bytes);
}

/* Whether the first two samples of a frame have nothing below their top 16 bits. */
static bool has_only_words(const struct uac3_detector *detector, const u8 *frame)
{
	unsigned int padding = detector->sample_bytes - BURST_WORD_BYTES;

	return is_zero(frame, padding) && is_zero(frame + detector->sample_bytes, padding);
}

/* Whether the frame with Pa and Pb goes on with the Pc of a burst that fills every channel. */
static bool fills_frames(const struct uac3_detector *detector, const u8 *frame)
{
	unsigned int type;

	if (detector->channels < PREAMBLE_WORDS)
		return false;
	type = top_word(detector, frame, 2) & PC_DATA_TYPE;
	return type == TYPE_DTS_IV || type == TYPE_MAT;
}

static bool has_sync_word(const struct uac3_detector *detector, const u8 *preamble)
{
	u16 word = top_word(detector, preamble + 2 * (size_t)detector->frame_bytes, 0);

	return word == AC3_SYNC || word == DTS_SYNC;
}

static bool starts_burst(const struct uac3_detector *detector, const u8 *frames, unsigned int index,
			 unsigned int count)
{
	const u8 *frame = frames + index * detector->frame_bytes;
	unsigned int pair = 2 * detector->sample_bytes;

	if (top_word(detector, frame, 1) != BURST_PB || !has_only_words(detector, frame))
		return false;
	/* Other channels that are in use have audio of their own, which must not be spared. */
	if (!fills_frames(detector, frame) && !is_zero(frame + pair, detector->frame_bytes - pair))
		return false;
	/* Later bursts may follow each other without a gap. */
	return detector->kind == UAC3_FORMAT_IEC61937 ||
	       zeros_before(detector, frames, index) == SYNC_ZEROS ||
	       (index + 2 < count && has_sync_word(detector, frame));
}

static __always_inline bool has_pa(const u8 *word, size_t step)
{
	return get_unaligned_le16(word) == BURST_PA ||
	       get_unaligned_le16(word + step) == BURST_PA ||
	       get_unaligned_le16(word + 2 * step) == BURST_PA ||
	       get_unaligned_le16(word + 3 * step) == BURST_PA;
}

/* Counts the frames before the first with Pa. All audio passes here, so eight go at once. */
static __always_inline unsigned int skip_to_pa(const struct uac3_detector *detector,
					       const u8 *frames, unsigned int count)
{
	const u8 *word = frames + detector->sample_bytes - BURST_WORD_BYTES;
	const size_t step = detector->frame_bytes;
	unsigned int left;

	for (left = count; left >= 8; left -= 8, word += 8 * step)
		if (unlikely(has_pa(word, step) || has_pa(word + 4 * step, step)))
			break;
	for (; left && get_unaligned_le16(word) != BURST_PA; left--)
		word += step;
	return count - left;
}

/* Returns @count if no burst starts. */
static unsigned int find_burst(const struct uac3_detector *detector, const u8 *frames,
			       unsigned int count)
{
	unsigned int index = 0;

	for (;; index++) {
		index += skip_to_pa(detector, frames + index * detector->frame_bytes,
				    count - index);
		if (index == count || starts_burst(detector, frames, index, count))
			return index;
	}
}

/* @pc is the sample with Pc, and the next has Pd. */
static unsigned int payload_words(const struct uac3_detector *detector, const u8 *pc)
{
	unsigned int type = top_word(detector, pc, 0) & PC_DATA_TYPE;
	unsigned int length = top_word(detector, pc, 1);

	if (type != TYPE_DTS_IV && type < TYPE_E_AC3)
		length = DIV_ROUND_UP(length, BITS_PER_BYTE);
	return DIV_ROUND_UP(length, BURST_WORD_BYTES);
}

static unsigned int take_burst(struct uac3_detector *detector, const u8 *frames, unsigned int count)
{
	if (detector->wants_length)
		detector->burst_left += DIV_ROUND_UP(payload_words(detector, frames), 2);
	detector->wants_length = false;
	count = min(count, detector->burst_left);
	detector->burst_left -= count;
	return count;
}

/* Takes the @frame with Pa and Pb. The next may be in another packet. */
static void begin_burst(struct uac3_detector *detector, const u8 *frame)
{
	const u8 *pc = frame + 2 * (size_t)detector->sample_bytes;

	detector->kind = UAC3_FORMAT_IEC61937;
	detector->wants_length = !fills_frames(detector, frame);
	if (detector->wants_length)
		detector->burst_left = 1;
	else
		detector->burst_left = (PREAMBLE_WORDS + payload_words(detector, pc) - 1) /
				       detector->channels;
	detector->hold_left = detector->rate / (MSEC_PER_SEC / HOLD_MS);
	detector->zeros = 0;
	detector->marked = 0;
}

/*
 * A burst starts with the first frame. Those that stand for a pause come every three
 * frames, and copying each by itself would take too long.
 */
static unsigned int take_bursts(struct uac3_detector *detector, const u8 *frames,
				unsigned int count)
{
	unsigned int taken = 1, batch = min(count, BATCH_FRAMES), step = detector->frame_bytes;

	begin_burst(detector, frames);
	while (taken < batch) {
		unsigned int start;

		if (detector->burst_left) {
			taken += take_burst(detector, frames + taken * step, count - taken);
			continue;
		}
		start = taken + find_burst(detector, frames + taken * step, batch - taken);
		if (start == batch)
			break;
		begin_burst(detector, frames + start * step);
		taken = start + 1;
	}
	return taken;
}

/* The marker that all the samples of a frame have, or 0. */
static u8 dop_marker(const struct uac3_detector *detector, const u8 *frame)
{
	unsigned int top = detector->sample_bytes - 1;
	u8 marker = frame[top];

	if (!uac3_is_dop_marker(marker))
		return 0;
	for (; top < detector->frame_bytes; top += detector->sample_bytes)
		if (frame[top] != marker)
			return 0;
	return marker;
}

/* Counts the frames at the end whose markers alternate, with those of earlier calls. */
static unsigned int count_trailing_dop(struct uac3_detector *detector, const u8 *frames,
				       unsigned int count)
{
	u8 earlier = detector->marker, later = 0;
	unsigned int left;

	detector->marker = dop_marker(detector, frames + (count - 1) * detector->frame_bytes);
	for (left = count; left; left--) {
		u8 marker = dop_marker(detector, frames + (left - 1) * detector->frame_bytes);

		if (!marker || marker == later)
			return count - left;
		later = marker;
	}
	return later == earlier ? count : count + detector->marked;
}

/* Returns @count unless the frames end in DoP. */
static unsigned int find_dop(struct uac3_detector *detector, const u8 *frames, unsigned int count)
{
	detector->marked = count_trailing_dop(detector, frames, count);
	if (detector->marked < UAC3_DOP_SYNC_FRAMES)
		return count;
	count -= min(count, detector->marked);
	/* These frames will be looked at again. */
	detector->marker = 0;
	detector->marked = 0;
	return count;
}

static unsigned int take_dop(struct uac3_detector *detector, const u8 *frames, unsigned int count)
{
	unsigned int taken;

	for (taken = 0; taken < count; taken++, frames += detector->frame_bytes) {
		u8 marker = dop_marker(detector, frames);

		if (!marker || marker == detector->marker)
			break;
		detector->marker = marker;
	}
	detector->kind = taken ? UAC3_FORMAT_DOP : UAC3_FORMAT_PCM;
	detector->hold_left = 0;
	detector->zeros = 0;
	detector->marked = 0;
	return taken;
}

/* Music, or the stuffing between bursts. */
static __always_inline unsigned int take_plain(struct uac3_detector *detector, const u8 *frames,
					       unsigned int count)
{
	if (unlikely(detector->hold_left)) {
		count = min(count, detector->hold_left);
		detector->hold_left -= count;
	} else {
		detector->kind = UAC3_FORMAT_PCM;
	}
	if (detector->finds_bursts)
		detector->zeros = zeros_before(detector, frames, count);
	detector->coded = false;
	return count;
}

static noinline unsigned int take(struct uac3_detector *detector, const u8 *frames,
				  unsigned int count)
{
	unsigned int plain = count, taken;

	detector->coded = true;
	/* By itself, so that the caller sees the end of every long burst. */
	if (detector->burst_left)
		return take_burst(detector, frames, count);
	if (detector->kind == UAC3_FORMAT_DOP) {
		taken = take_dop(detector, frames, count);
		if (taken)
			return taken;
	}

	if (detector->finds_bursts)
		plain = find_burst(detector, frames, count);
	if (!plain)
		return take_bursts(detector, frames, count);
	if (detector->finds_dop && plain == count)
		plain = find_dop(detector, frames, count);
	return plain ? take_plain(detector, frames, plain) : take_dop(detector, frames, count);
}

static bool takes_step(const struct uac3_detector *detector, const u8 *frame, unsigned int channel)
{
	return abs((s16)top_word(detector, frame, channel) -
		   (s16)top_word(detector, frame - detector->frame_bytes, channel)) >= JOIN_STEP;
}

/*
 * @frames are the first of a stream whose very start was lost, perhaps with a preamble.
 * If they look like a payload, the kind is IEC61937 until the next preamble is overdue.
 * That is only a guess, so they are not spared, and uac3_detect() still has to take them.
 */
void uac3_detector_join(struct uac3_detector *detector, const u8 *frames, unsigned int count)
{
	bool steps = false;
	unsigned int i;

	for (i = 1; detector->finds_bursts && i < min(count, JOIN_FRAMES); i++) {
		const u8 *frame = frames + i * detector->frame_bytes;

		if (!has_only_words(detector, frame))
			return;
		steps |= takes_step(detector, frame, 0) || takes_step(detector, frame, 1);
	}
	if (!steps)
		return;
	detector->kind = UAC3_FORMAT_IEC61937;
	detector->hold_left = detector->rate / (MSEC_PER_SEC / JOIN_MS);
}
EXPORT_SYMBOL_IF_KUNIT(uac3_detector_join);

/**
 * uac3_detect() - take the next frames of the stream
 * @detector: gets what they are, in its kind and coded
 * @frames: those that follow the last that were taken
 * @count: how many there are, at least 1
 *
 * Context: Any. The time is linear in the frames, whatever they hold.
 * Return: how many of them it took, at least 1. They are all alike.
 */
unsigned int uac3_detect(struct uac3_detector *detector, const u8 *frames, unsigned int count)
{
	/* Music is done with here: it has no Pa, and seldom ends in a marker. */
	if (unlikely(detector->kind != UAC3_FORMAT_PCM) ||
	    (detector->finds_dop &&
	     uac3_is_dop_marker(frames[count * detector->frame_bytes - 1])) ||
	    (detector->finds_bursts && skip_to_pa(detector, frames, count) < count))
		return take(detector, frames, count);

	detector->marked = 0;
	return take_plain(detector, frames, count);
}
EXPORT_SYMBOL_IF_KUNIT(uac3_detect);
