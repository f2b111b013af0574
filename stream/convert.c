// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Copying PCM and float between a packet and the PCM's buffer. The host and the
 * board's program choose their formats independently, so the sample width and the
 * channel order may change on the way, as may the level. This runs for every packet
 * with interrupts off, so each combination is compiled into a loop of its own.
 */

#include <linux/kernel.h>
#include <linux/string.h>

#include "../compat.h"
#include "convert.h"

#define PCM8_SIGN		0x80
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

void uac3_conversion_init(struct uac3_conversion *conversion, const struct uac3_alt *alt,
			  enum uac3_dir dir, const struct uac3_layout *pcm,
			  const struct uac3_sample_format *pcm_format)
{
	bool same_format = alt->format->alsa == pcm_format->alsa;
	unsigned int channel;

	conversion->wire_channels = alt->layout.channels;
	conversion->wire_size = alt->format->subslot_size;
	conversion->pcm_channels = pcm->channels;
	conversion->pcm_size = pcm_format->subslot_size;
	conversion->kind = alt->format->kind;
	conversion->possible = same_format || (alt->format->kind == UAC3_FORMAT_PCM &&
					       pcm_format->kind == UAC3_FORMAT_PCM);
	/* What a host leaves in those bits is the program's to ignore. */
	conversion->unused_bits = dir == UAC3_OUT ? 0 : conversion->wire_size * BITS_PER_BYTE -
							alt->format->resolution;
	conversion->same_bytes = same_format && alt->layout.channels == pcm->channels &&
				 !conversion->unused_bits ? uac3_frame_bytes(alt) : 0;
	conversion->wire_silence = alt->format->silence;
	conversion->pcm_silence = pcm_format->silence;
	for (channel = 0; channel < alt->layout.channels; channel++)
		conversion->place[channel] = uac3_layout_place(&alt->layout, pcm, channel);
}
EXPORT_SYMBOL_IF_KUNIT(uac3_conversion_init);

/* How many bits wide load() makes a sample. Three bytes get their sign by filling the top. */
static __always_inline unsigned int loaded_bits(unsigned int size)
{
	return size == 3 ? 32 : size * BITS_PER_BYTE;
}

static __always_inline s32 load(const u8 *sample, unsigned int size)
{
	switch (size) {
	case 1:
		return (s8)(*sample ^ PCM8_SIGN);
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
		*sample = value ^ PCM8_SIGN;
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

/* What is done to a sample, in order of cost. */
enum gain_op {
	COPY,
	ATTENUATE,
	SCALE,		/* which may overflow */
};

/*
 * Samples that are evenly spaced. With a @steady gain they are whole frames,
 * without a gap on either side, and @factor is the highest of theirs. Otherwise
 * they belong to one channel.
 */
struct span {
	u8 *to;
	const u8 *from;
	struct side dst;
	struct side src;
	unsigned int count;
	bool is_float;
	const struct uac3_gain *steady;
	u32 factor;
	s32 slope;
};

static __always_inline u32 convert_sample(enum gain_op op, s32 sample, u32 factor,
					  unsigned int dst_size, unsigned int src_size)
{
	unsigned int from = loaded_bits(src_size), to = dst_size * BITS_PER_BYTE;
	unsigned int shift = UAC3_GAIN_SHIFT + from - to;
	s64 scaled, top = BIT_ULL(to - 1), half = BIT_ULL(shift - 1);

	if (op == COPY)
		return to < from ? sample >> (from - to) : (u32)sample << (to - from);
	scaled = ((s64)sample * factor + half) >> shift;
	if (op == SCALE && unlikely(scaled < -top || scaled >= top))
		return scaled < 0 ? -top : top - 1;
	return scaled;
}

/* A sample of three bytes is cheaper to move as four, if another follows it on both sides. */
static __always_inline void move_packed(const struct span *span, const u32 *factors,
					unsigned int index, enum gain_op op,
					unsigned int dst_size, unsigned int src_size)
{
	const u8 *from = span->from + index * src_size;
	s32 sample = src_size == 3 ? get_unaligned_le32(from) << 8 : load(from, src_size);

	store(span->to + index * dst_size, dst_size == 3 ? 4 : dst_size,
	      convert_sample(op, sample, factors[index], dst_size, src_size));
}

static __always_inline void move_frames(struct span span, enum gain_op op,
					unsigned int dst_size, unsigned int src_size)
{
	const unsigned int channels = span.steady->channels, step = UAC3_GAIN_BLOCK % channels;
	const u32 *factors = span.steady->factor, *end = factors + channels;
	unsigned int blocks = (span.count - (dst_size == 3 || src_size == 3)) / UAC3_GAIN_BLOCK;

	BUILD_BUG_ON(UAC3_GAIN_BLOCK != 8);
	for (span.count -= blocks * UAC3_GAIN_BLOCK; blocks; blocks--) {
		move_packed(&span, factors, 0, op, dst_size, src_size);
		move_packed(&span, factors, 1, op, dst_size, src_size);
		move_packed(&span, factors, 2, op, dst_size, src_size);
		move_packed(&span, factors, 3, op, dst_size, src_size);
		move_packed(&span, factors, 4, op, dst_size, src_size);
		move_packed(&span, factors, 5, op, dst_size, src_size);
		move_packed(&span, factors, 6, op, dst_size, src_size);
		move_packed(&span, factors, 7, op, dst_size, src_size);
		span.to += UAC3_GAIN_BLOCK * dst_size;
		span.from += UAC3_GAIN_BLOCK * src_size;
		factors += step;
		if (factors >= end)
			factors -= channels;
	}
	for (; span.count; span.count--, span.to += dst_size, span.from += src_size)
		store(span.to, dst_size, convert_sample(op, load(span.from, src_size), *factors++,
							dst_size, src_size));
}

static __always_inline void move_channel(struct span span, enum gain_op op,
					 unsigned int dst_size, unsigned int src_size)
{
	for (; span.count; span.count--, span.to += span.dst.stride, span.from += span.src.stride) {
		store(span.to, dst_size, convert_sample(op, load(span.from, src_size), span.factor,
							dst_size, src_size));
		if (op == SCALE)
			span.factor += span.slope;
	}
}

/* These four turn variables into constants, so that each combination gets a loop of its own. */
static __always_inline void move_sized(const struct span *span, enum gain_op op,
				       unsigned int dst_size, unsigned int src_size)
{
	if (span->steady)
		move_frames(*span, op, dst_size, src_size);
	else
		move_channel(*span, op, dst_size, src_size);
}

static __always_inline void move_from(const struct span *span, enum gain_op op,
				      unsigned int dst_size)
{
	if (span->src.size == 2)
		move_sized(span, op, dst_size, 2);
	else if (span->src.size == 3)
		move_sized(span, op, dst_size, 3);
	else
		move_sized(span, op, dst_size, 4);
}

static __always_inline void move_to(const struct span *span, enum gain_op op)
{
	/* Single bytes are too rare for that. */
	if (span->dst.size == 1 || span->src.size == 1)
		move_channel(*span, op == COPY ? COPY : SCALE, span->dst.size, span->src.size);
	else if (span->dst.size == 2)
		move_from(span, op, 2);
	else if (span->dst.size == 3)
		move_from(span, op, 3);
	else
		move_from(span, op, 4);
}

/* Never with a steady gain. */
static void scale_floats(struct span span)
{
	for (; span.count; span.count--, span.to += span.dst.stride, span.from += span.src.stride) {
		put_unaligned_le32(uac3_gain_scale_float(get_unaligned_le32(span.from),
							 span.factor), span.to);
		span.factor += span.slope;
	}
}

static void move(const struct span *span, bool unity)
{
	if (unity)
		move_to(span, COPY);
	else if (span->is_float)
		scale_floats(*span);
	else if (!span->slope && span->factor <= MAX_ATTENUATING_GAIN)
		move_to(span, ATTENUATE);
	else
		move_to(span, SCALE);
}

static void convert(const struct uac3_conversion *conversion, struct uac3_gain *gain, bool to_pcm,
		    u8 *to, const u8 *from, unsigned int frames)
{
	struct side wire = make_side(conversion->wire_size, conversion->wire_channels);
	struct side pcm = make_side(conversion->pcm_size, conversion->pcm_channels);
	struct span span = {
		.to = to,
		.from = from,
		.dst = to_pcm ? pcm : wire,
		.src = to_pcm ? wire : pcm,
		.is_float = conversion->kind == UAC3_FORMAT_FLOAT,
	};

	if (frames && !gain->ramp && conversion->wire_channels == conversion->pcm_channels &&
	    wire.size > 1 && !span.is_float) {
		span.count = frames * conversion->wire_channels;
		span.steady = gain;
		span.factor = gain->highest;
		move(&span, gain->bypass);
		return;
	}

	while (frames) {
		unsigned int channel;

		/* A ramp must stop on its target, which can be in the middle of a packet. */
		span.count = min_not_zero(frames, gain->ramp);
		for (channel = 0; channel < conversion->wire_channels; channel++) {
			unsigned int place = conversion->place[channel];

			span.to = to + (to_pcm ? place : channel) * span.dst.size;
			span.from = from + (to_pcm ? channel : place) * span.src.size;
			span.factor = gain->factor[place];
			span.slope = gain->slope[place];
			move(&span, !span.slope && span.factor == UAC3_UNITY_GAIN);
		}
		uac3_gain_advance(gain, span.count);
		to += span.count * span.dst.stride;
		from += span.count * span.src.stride;
		frames -= span.count;
	}
}

void uac3_convert_to_pcm(const struct uac3_conversion *conversion, struct uac3_gain *gain, u8 *pcm,
			 const u8 *wire, unsigned int frames)
{
	size_t bytes = frames * conversion->pcm_channels * conversion->pcm_size;

	if (conversion->wire_channels < conversion->pcm_channels || !conversion->possible)
		memset(pcm, conversion->pcm_silence, bytes);
	if (conversion->possible)
		convert(conversion, gain, true, pcm, wire, frames);
}
EXPORT_SYMBOL_IF_KUNIT(uac3_convert_to_pcm);

static void clear_unused_bits(const struct uac3_conversion *conversion, u8 *wire, const u8 *end)
{
	unsigned int size = conversion->wire_size, bits = size * BITS_PER_BYTE;
	u32 valid = GENMASK(bits - 1, conversion->unused_bits);

	for (; wire < end; wire += size)
		store(wire, size, load(wire, size) >> (loaded_bits(size) - bits) & valid);
}

void uac3_convert_to_wire(const struct uac3_conversion *conversion, struct uac3_gain *gain,
			  u8 *wire, const u8 *pcm, unsigned int frames)
{
	size_t bytes = frames * conversion->wire_channels * conversion->wire_size;

	if (conversion->possible)
		convert(conversion, gain, false, wire, pcm, frames);
	else
		memset(wire, conversion->wire_silence, bytes);
	if (conversion->unused_bits)
		clear_unused_bits(conversion, wire, wire + bytes);
}
EXPORT_SYMBOL_IF_KUNIT(uac3_convert_to_wire);

void uac3_fill_silence(const struct uac3_alt *alt, u8 *wire, unsigned int frames)
{
	memset(wire, alt->format->silence, frames * uac3_frame_bytes(alt));
}
EXPORT_SYMBOL_IF_KUNIT(uac3_fill_silence);
