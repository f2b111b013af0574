// SPDX-License-Identifier: GPL-2.0-or-later
/* Copying frames, with a change of width, of channel order or of level on the way. */

#include <linux/kernel.h>
#include <linux/string.h>

#include "compat.h"
#include "uac3_samples.h"

#define PCM8_SILENCE	0x80

/* One side of a copy. */
struct side {
	unsigned int size;
	unsigned int stride;
};

static struct side make_side(unsigned int size, unsigned int channels)
{
	return (struct side){ .size = size, .stride = size * channels };
}

void uac3_converter_init(struct uac3_converter *converter, const struct uac3_alt *alt,
			 const struct uac3_layout *pcm, unsigned int pcm_size)
{
	unsigned int channel;

	converter->wire_channels = alt->layout.channels;
	converter->wire_size = alt->ssize;
	converter->pcm_channels = pcm->channels;
	converter->pcm_size = pcm_size;
	converter->alike = alt->layout.channels == pcm->channels && alt->ssize == pcm_size;
	for (channel = 0; channel < alt->layout.channels; channel++)
		converter->place[channel] = uac3_layout_place(&alt->layout, pcm, channel);
}
EXPORT_SYMBOL_IF_KUNIT(uac3_converter_init);

/* Between load and store, a sample of any width fills the top of 32 bits. */
static __always_inline s32 load(const u8 *sample, unsigned int size)
{
	switch (size) {
	case 1:
		return (u32)(*sample ^ PCM8_SILENCE) << 24;
	case 2:
		return (u32)get_unaligned_le16(sample) << 16;
	case 3:
		return get_unaligned_le24(sample) << 8;
	default:
		return get_unaligned_le32(sample);
	}
}

static __always_inline void store(u8 *sample, unsigned int size, u32 value)
{
	switch (size) {
	case 1:
		*sample = (value >> 24) ^ PCM8_SILENCE;
		break;
	case 2:
		put_unaligned_le16(value >> 16, sample);
		break;
	case 3:
		put_unaligned_le24(value >> 8, sample);
		break;
	default:
		put_unaligned_le32(value, sample);
	}
}

static void copy_channel(u8 *to, struct side dst, const u8 *from, struct side src,
			 unsigned int frames)
{
	for (; frames; frames--, to += dst.stride, from += src.stride)
		store(to, dst.size, load(from, src.size));
}

static void scale_channel(u8 *to, struct side dst, const u8 *from, struct side src,
			  unsigned int frames, u32 factor, s32 slope)
{
	/* Half of the lowest bit that will be stored, so that the result is rounded. */
	s64 half = BIT_ULL(UAC3_GAIN_SHIFT + 31 - BITS_PER_BYTE * dst.size);

	for (; frames; frames--, to += dst.stride, from += src.stride, factor += slope) {
		s64 scaled = ((s64)load(from, src.size) * factor + half) >> UAC3_GAIN_SHIFT;

		store(to, dst.size, clamp_t(s64, scaled, S32_MIN, S32_MAX));
	}
}

static void convert(const struct uac3_converter *converter, struct uac3_gain *gain, bool to_pcm,
		    u8 *to, const u8 *from, unsigned int frames)
{
	struct side wire = make_side(converter->wire_size, converter->wire_channels);
	struct side pcm = make_side(converter->pcm_size, converter->pcm_channels);
	struct side dst = to_pcm ? pcm : wire, src = to_pcm ? wire : pcm;

	while (frames) {
		/* A ramp must stop on its target, which can be in the middle of a packet. */
		unsigned int count = min_not_zero(frames, gain->ramp);
		unsigned int channel;

		for (channel = 0; channel < converter->wire_channels; channel++) {
			unsigned int place = converter->place[channel];
			u8 *first = to + (to_pcm ? place : channel) * dst.size;
			const u8 *source = from + (to_pcm ? channel : place) * src.size;

			if (gain->factor[place] == UAC3_UNITY_GAIN && !gain->slope[place])
				copy_channel(first, dst, source, src, count);
			else
				scale_channel(first, dst, source, src, count, gain->factor[place],
					      gain->slope[place]);
		}
		uac3_gain_advance(gain, count);
		to += count * dst.stride;
		from += count * src.stride;
		frames -= count;
	}
}

void uac3_samples_to_pcm(const struct uac3_converter *converter, struct uac3_gain *gain, u8 *pcm,
			 const u8 *wire, unsigned int frames)
{
	size_t bytes = frames * converter->pcm_channels * converter->pcm_size;

	if (converter->alike && gain->bypass) {
		memcpy(pcm, wire, bytes);
		return;
	}
	if (converter->wire_channels < converter->pcm_channels)
		memset(pcm, 0, bytes);
	convert(converter, gain, true, pcm, wire, frames);
}
EXPORT_SYMBOL_IF_KUNIT(uac3_samples_to_pcm);

void uac3_samples_to_wire(const struct uac3_converter *converter, struct uac3_gain *gain, u8 *wire,
			  const u8 *pcm, unsigned int frames)
{
	if (converter->alike && gain->bypass)
		memcpy(wire, pcm, frames * converter->pcm_channels * converter->pcm_size);
	else
		convert(converter, gain, false, wire, pcm, frames);
}
EXPORT_SYMBOL_IF_KUNIT(uac3_samples_to_wire);

void uac3_wire_silence(const struct uac3_alt *alt, u8 *wire, unsigned int frames)
{
	memset(wire, alt->ssize == 1 ? PCM8_SILENCE : 0, frames * uac3_frame_bytes(alt));
}
EXPORT_SYMBOL_IF_KUNIT(uac3_wire_silence);
