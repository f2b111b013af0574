// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Copying IEC 61937, DSD and DoP between a packet and the PCM's buffer. A single wrong
 * bit turns these into noise, so they arrive as they are or as their own silence.
 */

#include <linux/kernel.h>
#include <linux/string.h>

#include "../compat.h"
#include "convert.h"

/* In a sample that is widened to 32 bits. */
#define DOP_MARKER_BITS	0xff000000
#define DOP_SILENCE	(UAC3_DSD_SILENCE * 0x010100)

/* How many of a sample's top bits are in use. */
static const u8 coded_bits[UAC3_FORMAT_KINDS] = {
	[UAC3_FORMAT_IEC61937] = 16,
	[UAC3_FORMAT_DSD] = 32,
	[UAC3_FORMAT_DOP] = 24,
};

/* One side of a copy. Sizes are in bytes. */
struct side {
	unsigned int size;
	unsigned int channels;
};

static u32 load_top(const u8 *sample, unsigned int size)
{
	if (size == 4)
		return get_unaligned_le32(sample);
	return size == 3 ? get_unaligned_le24(sample) << 8 : (u32)get_unaligned_le16(sample) << 16;
}

static void store_top(u8 *sample, unsigned int size, u32 value)
{
	if (size == 4)
		put_unaligned_le32(value, sample);
	else if (size == 3)
		put_unaligned_le24(value >> 8, sample);
	else
		put_unaligned_le16(value >> 16, sample);
}

/* Keeps the bits of @mask. */
static void copy_channel(u8 *to, struct side dst, const u8 *from, struct side src,
			 unsigned int frames, u32 mask)
{
	for (; frames; frames--, to += dst.size * dst.channels, from += src.size * src.channels)
		store_top(to, dst.size, load_top(from, src.size) & mask);
}

/* Without its markers, a DAC would change to PCM with a click. */
static void fill_dop_silence(u8 *to, struct side dst, const u8 *from, struct side src,
			     unsigned int frames)
{
	for (; frames; frames--, from += src.size * src.channels) {
		u32 silence = (load_top(from, src.size) & DOP_MARKER_BITS) | DOP_SILENCE;
		unsigned int channel;

		for (channel = 0; channel < dst.channels; channel++, to += dst.size)
			store_top(to, dst.size, silence);
	}
}

/* @kind is the wire's, or what was found in PCM. A sample too narrow for it becomes silence. */
void uac3_copy_coded(const struct uac3_conversion *conversion, enum uac3_dir dir,
		     enum uac3_format_kind kind, bool muted, u8 *to, const u8 *from,
		     unsigned int frames)
{
	struct side wire = { conversion->wire_size, conversion->wire_channels };
	struct side pcm = { conversion->pcm_size, conversion->pcm_channels };
	bool out = dir == UAC3_OUT, fits, has_silence;
	struct side dst = out ? pcm : wire, src = out ? wire : pcm;
	unsigned int channel, bits = dst.size * BITS_PER_BYTE - conversion->unused_bits;
	size_t bytes = frames * dst.channels * dst.size;

	if (conversion->same_bytes && !muted) {
		memcpy(to, from, bytes);
		return;
	}

	fits = conversion->possible && bits >= coded_bits[kind];
	has_silence = muted || dst.channels > src.channels;
	if (fits && has_silence && kind == UAC3_FORMAT_DOP)
		fill_dop_silence(to, dst, from, src, frames);
	else if (!fits || has_silence)
		memset(to, out ? conversion->pcm_silence : conversion->wire_silence, bytes);
	if (!fits || muted)
		return;

	for (channel = 0; channel < wire.channels; channel++) {
		unsigned int place = conversion->place[channel];

		copy_channel(to + (out ? place : channel) * dst.size, dst,
			     from + (out ? channel : place) * src.size, src, frames,
			     GENMASK(31, 32 - bits));
	}
}
EXPORT_SYMBOL_IF_KUNIT(uac3_copy_coded);
