// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Recognising IEC 61937 and DoP inside what is declared to be PCM.
 *
 * A burst of IEC 61937 is in the top 16 bits of two channels. It starts with the words
 * Pa and Pb, which are constant, Pc, its type, and Pd, its length. Zeros fill the time
 * to the next burst. The first is believed only after two frames of zeros, which makes
 * the standard's extended sync code of 96 bits.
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
#define BURST_FRAME_BYTES	(2 * BURST_WORD_BYTES)
#define SYNC_ZEROS		2U
#define PC_DATA_TYPE		GENMASK(4, 0)
/* Pd counts bytes for DTS type IV and from E-AC-3 on, and bits for the rest. */
#define TYPE_DTS_IV		17
#define TYPE_E_AC3		21
/* Longer than the time between any two bursts. */
#define HOLD_MS			250

#define DOP_MARKER		0x05
#define DOP_OTHER_MARKER	0xfa
#define DOP_SAMPLE_BYTES	3
/* DSD64, which is the slowest. */
#define DOP_LOWEST_RATE		176400
/* That is 64 bits in each channel, and less than the shortest packet at that rate. */
#define DOP_SYNC_FRAMES		8U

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
		.finds_bursts = sample_bytes >= BURST_WORD_BYTES && channels == 2,
		.finds_dop = sample_bytes >= DOP_SAMPLE_BYTES && rate >= DOP_LOWEST_RATE,
		.sample_bytes = sample_bytes,
		.frame_bytes = sample_bytes * channels,
		.hold = rate / (MSEC_PER_SEC / HOLD_MS),
	};
	uac3_detector_break(detector);
}
EXPORT_SYMBOL_IF_KUNIT(uac3_detector_init);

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
static unsigned int zeros_before(const struct uac3_detector *detector, const u8 *frames,
				 unsigned int index)
{
	unsigned int zeros;

	for (zeros = 0; zeros < SYNC_ZEROS && zeros < index; zeros++)
		if (!is_zero(frames + (index - 1 - zeros) * detector->frame_bytes,
			     detector->frame_bytes))
			return zeros;
	return min(zeros + detector->zeros, SYNC_ZEROS);
}

static bool starts_burst(const struct uac3_detector *detector, const u8 *frames, unsigned int index)
{
	const u8 *frame = frames + index * detector->frame_bytes;
	unsigned int padding = detector->sample_bytes - BURST_WORD_BYTES;

	if (top_word(detector, frame, 0) != BURST_PA || top_word(detector, frame, 1) != BURST_PB ||
	    !is_zero(frame, padding) || !is_zero(frame + detector->sample_bytes, padding))
		return false;
	/* Later bursts may follow each other without a gap. */
	return detector->kind == UAC3_FORMAT_IEC61937 ||
	       zeros_before(detector, frames, index) == SYNC_ZEROS;
}

/* Returns @count if no burst starts. All of a stream's frames pass here, so four go at once. */
static unsigned int find_burst(const struct uac3_detector *detector, const u8 *frames,
			       unsigned int count)
{
	const u8 *word = frames + detector->sample_bytes - BURST_WORD_BYTES;
	const size_t step = detector->frame_bytes;
	unsigned int left;

	for (left = count; left >= 4; left -= 4, word += 4 * step)
		if (unlikely(get_unaligned_le16(word) == BURST_PA ||
			     get_unaligned_le16(word + step) == BURST_PA ||
			     get_unaligned_le16(word + 2 * step) == BURST_PA ||
			     get_unaligned_le16(word + 3 * step) == BURST_PA))
			break;
	while (left && !starts_burst(detector, frames, count - left))
		left--;
	return count - left;
}

static unsigned int payload_frames(const struct uac3_detector *detector, const u8 *frame)
{
	unsigned int type = top_word(detector, frame, 0) & PC_DATA_TYPE;
	unsigned int length = top_word(detector, frame, 1);

	if (type != TYPE_DTS_IV && type < TYPE_E_AC3)
		length = DIV_ROUND_UP(length, BITS_PER_BYTE);
	return DIV_ROUND_UP(length, BURST_FRAME_BYTES);
}

static unsigned int take_burst(struct uac3_detector *detector, const u8 *frames, unsigned int count)
{
	if (detector->wants_length)
		detector->burst_left += payload_frames(detector, frames);
	detector->wants_length = false;
	count = min(count, detector->burst_left);
	detector->burst_left -= count;
	return count;
}

/* Takes only the frame with Pa and Pb, since the next may be in another packet. */
static unsigned int begin_burst(struct uac3_detector *detector)
{
	detector->kind = UAC3_FORMAT_IEC61937;
	detector->wants_length = true;
	detector->burst_left = 1;
	detector->hold_left = detector->hold;
	detector->zeros = 0;
	detector->marked = 0;
	return 1;
}

/* The marker that all the samples of a frame have, or 0. */
static u8 dop_marker(const struct uac3_detector *detector, const u8 *frame)
{
	unsigned int top = detector->sample_bytes - 1;
	u8 marker = frame[top];

	if (marker != DOP_MARKER && marker != DOP_OTHER_MARKER)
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

/* Returns @count unless the frames end in DoP. For music, the last one is enough to tell. */
static unsigned int find_dop(struct uac3_detector *detector, const u8 *frames, unsigned int count)
{
	detector->marked = count_trailing_dop(detector, frames, count);
	if (detector->marked < DOP_SYNC_FRAMES)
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
static unsigned int take_plain(struct uac3_detector *detector, const u8 *frames, unsigned int count)
{
	if (unlikely(detector->hold_left)) {
		count = min(count, detector->hold_left);
		detector->hold_left -= count;
	} else {
		detector->kind = UAC3_FORMAT_PCM;
	}
	detector->zeros = zeros_before(detector, frames, count);
	detector->coded = false;
	return count;
}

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
	unsigned int plain = count, taken;

	detector->coded = true;
	if (unlikely(detector->burst_left))
		return take_burst(detector, frames, count);
	if (unlikely(detector->kind == UAC3_FORMAT_DOP)) {
		taken = take_dop(detector, frames, count);
		if (taken)
			return taken;
	}

	if (detector->finds_bursts)
		plain = find_burst(detector, frames, count);
	if (unlikely(!plain))
		return begin_burst(detector);
	if (detector->finds_dop && plain == count)
		plain = find_dop(detector, frames, count);
	return plain ? take_plain(detector, frames, plain) : take_dop(detector, frames, count);
}
EXPORT_SYMBOL_IF_KUNIT(uac3_detect);
