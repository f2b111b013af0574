// SPDX-License-Identifier: GPL-2.0-or-later
/* Copying frames, with a change of width, of channel order or of level on the way. */

#include <linux/kernel.h>
#include <linux/string.h>

#include "../compat.h"
#include "convert.h"

#define PCM8_SILENCE		0x80
/* Up to here not even the rounding of a 16-bit sample can overflow. */
#define MAX_ATTENUATING_GAIN	(UAC3_UNITY_GAIN - (UAC3_UNITY_GAIN >> 15))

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

/* How many bits wide load() makes a sample. Three bytes get their sign by filling the top. */
static __always_inline unsigned int loaded_bits(unsigned int size)
{
	return size == 3 ? 32 : size * BITS_PER_BYTE;
}

static __always_inline s32 load(const u8 *sample, unsigned int size)
{
	switch (size) {
	case 1:
		return (s8)(*sample ^ PCM8_SILENCE);
	case 2:
		return (s16)get_unaligned_le16(sample);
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
		*sample = value ^ PCM8_SILENCE;
		break;
	case 2:
		put_unaligned_le16(value, sample);
		break;
	case 3:
		put_unaligned_le24(value, sample);
		break;
	default:
		put_unaligned_le32(value, sample);
	}
}

/* What is done to a sample, from the cheapest to the dearest. */
enum treatment {
	COPY,
	ATTENUATE,
	SCALE,		/* which may overflow */
};

/*
 * Samples that are evenly spaced. With a @steady gain they are whole frames,
 * without a gap on either side, and @factor is the highest of theirs. Otherwise
 * they belong to one channel.
 */
struct run {
	u8 *to;
	const u8 *from;
	struct side dst;
	struct side src;
	unsigned int count;
	const struct uac3_gain *steady;
	u32 factor;
	s32 slope;
};

static __always_inline u32 treat(enum treatment how, s32 sample, u32 factor,
				 unsigned int dst_size, unsigned int src_size)
{
	unsigned int from = loaded_bits(src_size), to = dst_size * BITS_PER_BYTE;
	unsigned int shift = UAC3_GAIN_SHIFT + from - to;
	s64 scaled, top = BIT_ULL(to - 1), half = BIT_ULL(shift - 1);

	if (how == COPY)
		return to < from ? sample >> (from - to) : (u32)sample << (to - from);
	scaled = ((s64)sample * factor + half) >> shift;
	if (how == SCALE && unlikely(scaled < -top || scaled >= top))
		return scaled < 0 ? -top : top - 1;
	return scaled;
}

/* A sample of three bytes is cheaper to move as four, if another follows it on both sides. */
static __always_inline void move_packed(const struct run *run, const u32 *factors,
					unsigned int index, enum treatment how,
					unsigned int dst_size, unsigned int src_size)
{
	const u8 *from = run->from + index * src_size;
	s32 sample = src_size == 3 ? get_unaligned_le32(from) << 8 : load(from, src_size);

	store(run->to + index * dst_size, dst_size == 3 ? 4 : dst_size,
	      treat(how, sample, factors[index], dst_size, src_size));
}

static __always_inline void move_frames(struct run run, enum treatment how,
					unsigned int dst_size, unsigned int src_size)
{
	const unsigned int channels = run.steady->channels, step = UAC3_GAIN_BLOCK % channels;
	const u32 *factors = run.steady->factor, *end = factors + channels;
	unsigned int blocks = (run.count - (dst_size == 3 || src_size == 3)) / UAC3_GAIN_BLOCK;

	BUILD_BUG_ON(UAC3_GAIN_BLOCK != 8);
	for (run.count -= blocks * UAC3_GAIN_BLOCK; blocks; blocks--) {
		move_packed(&run, factors, 0, how, dst_size, src_size);
		move_packed(&run, factors, 1, how, dst_size, src_size);
		move_packed(&run, factors, 2, how, dst_size, src_size);
		move_packed(&run, factors, 3, how, dst_size, src_size);
		move_packed(&run, factors, 4, how, dst_size, src_size);
		move_packed(&run, factors, 5, how, dst_size, src_size);
		move_packed(&run, factors, 6, how, dst_size, src_size);
		move_packed(&run, factors, 7, how, dst_size, src_size);
		run.to += UAC3_GAIN_BLOCK * dst_size;
		run.from += UAC3_GAIN_BLOCK * src_size;
		factors += step;
		if (factors >= end)
			factors -= channels;
	}
	for (; run.count; run.count--, run.to += dst_size, run.from += src_size)
		store(run.to, dst_size,
		      treat(how, load(run.from, src_size), *factors++, dst_size, src_size));
}

static __always_inline void move_channel(struct run run, enum treatment how,
					 unsigned int dst_size, unsigned int src_size)
{
	for (; run.count; run.count--, run.to += run.dst.stride, run.from += run.src.stride) {
		store(run.to, dst_size,
		      treat(how, load(run.from, src_size), run.factor, dst_size, src_size));
		if (how == SCALE)
			run.factor += run.slope;
	}
}

/* These four turn variables into constants, so that each combination gets a loop of its own. */
static __always_inline void move_sized(const struct run *run, enum treatment how,
				       unsigned int dst_size, unsigned int src_size)
{
	if (run->steady)
		move_frames(*run, how, dst_size, src_size);
	else
		move_channel(*run, how, dst_size, src_size);
}

static __always_inline void move_from(const struct run *run, enum treatment how,
				      unsigned int dst_size)
{
	if (run->src.size == 2)
		move_sized(run, how, dst_size, 2);
	else if (run->src.size == 3)
		move_sized(run, how, dst_size, 3);
	else
		move_sized(run, how, dst_size, 4);
}

static __always_inline void move_to(const struct run *run, enum treatment how)
{
	/* Single bytes are too rare for that. */
	if (run->dst.size == 1 || run->src.size == 1)
		move_channel(*run, how == COPY ? COPY : SCALE, run->dst.size, run->src.size);
	else if (run->dst.size == 2)
		move_from(run, how, 2);
	else if (run->dst.size == 3)
		move_from(run, how, 3);
	else
		move_from(run, how, 4);
}

static void move(const struct run *run, bool unity)
{
	if (unity)
		move_to(run, COPY);
	else if (!run->slope && run->factor <= MAX_ATTENUATING_GAIN)
		move_to(run, ATTENUATE);
	else
		move_to(run, SCALE);
}

static void convert(const struct uac3_converter *converter, struct uac3_gain *gain, bool to_pcm,
		    u8 *to, const u8 *from, unsigned int frames)
{
	struct side wire = make_side(converter->wire_size, converter->wire_channels);
	struct side pcm = make_side(converter->pcm_size, converter->pcm_channels);
	struct run run = {
		.to = to,
		.from = from,
		.dst = to_pcm ? pcm : wire,
		.src = to_pcm ? wire : pcm,
	};

	if (frames && !gain->ramp && converter->wire_channels == converter->pcm_channels &&
	    wire.size > 1) {
		run.count = frames * converter->wire_channels;
		run.steady = gain;
		run.factor = gain->highest;
		move(&run, gain->bypass);
		return;
	}

	while (frames) {
		unsigned int channel;

		/* A ramp must stop on its target, which can be in the middle of a packet. */
		run.count = min_not_zero(frames, gain->ramp);
		for (channel = 0; channel < converter->wire_channels; channel++) {
			unsigned int place = converter->place[channel];

			run.to = to + (to_pcm ? place : channel) * run.dst.size;
			run.from = from + (to_pcm ? channel : place) * run.src.size;
			run.factor = gain->factor[place];
			run.slope = gain->slope[place];
			move(&run, !run.slope && run.factor == UAC3_UNITY_GAIN);
		}
		uac3_gain_advance(gain, run.count);
		to += run.count * run.dst.stride;
		from += run.count * run.src.stride;
		frames -= run.count;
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
