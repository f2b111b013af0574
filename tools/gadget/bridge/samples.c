// SPDX-License-Identifier: GPL-2.0-or-later
/* What is done to samples between two PCMs: width, channel order and gain. */

#include <endian.h>
#include <math.h>

#include "samples.h"

#define FULL_SCALE	0x1p31f

/* What lies beyond full scale is clipped, and what is not a number is silence. */
static void widen_float(u32 *samples, size_t count)
{
	for (; count--; samples++) {
		u32 bits = le32toh(*samples);
		float value;

		memcpy(&value, &bits, sizeof(value));
		if (isnan(value))
			*samples = 0;
		else
			*samples = value >= 1 ? S32_MAX : lrintf(max(value, -1.0f) * FULL_SCALE);
	}
}

static bool narrow_float(s32 *samples, size_t count)
{
	bool lost = false;

	for (; count--; samples++) {
		float value = (float)*samples / FULL_SCALE;
		u32 bits;

		lost |= (double)value * FULL_SCALE != *samples;
		memcpy(&bits, &value, sizeof(bits));
		*samples = htole32(bits);
	}
	return lost;
}

/* In place, from @format to 32 bits. Narrowing gives DSD back as it was. */
void samples_widen(void *samples, size_t count, snd_pcm_format_t format)
{
	unsigned int size = snd_pcm_format_physical_width(format) / BITS_PER_BYTE;
	unsigned int bytes = snd_pcm_format_width(format) / BITS_PER_BYTE;

	if (format == SND_PCM_FORMAT_FLOAT_LE) {
		widen_float(samples, count);
		return;
	}
	if (bytes == sizeof(s32) && BYTE_ORDER == LITTLE_ENDIAN)
		return;
	while (count--) {
		const u8 *from = (u8 *)samples + count * size;
		u32 value = 0;

		for (unsigned int i = 0; i < bytes; i++)
			value = value >> 8 | (u32)from[i] << 24;
		((s32 *)samples)[count] = value;
	}
}

/* The reverse, to the nearest value. Returns whether that lost any bit. */
bool samples_narrow(void *samples, size_t count, snd_pcm_format_t format)
{
	unsigned int size = snd_pcm_format_physical_width(format) / BITS_PER_BYTE;
	unsigned int shift = 32 - snd_pcm_format_width(format);
	s32 half = BIT(shift) / 2, all = 0;
	u8 *to = samples;

	if (format == SND_PCM_FORMAT_FLOAT_LE)
		return narrow_float(samples, count);
	if (!shift && BYTE_ORDER == LITTLE_ENDIAN)
		return false;
	for (const s32 *from = samples; count--; from++) {
		s32 value = (min(*from, S32_MAX - half) + half) >> shift;

		all |= *from;
		for (unsigned int i = 0; i < size; i++, value >>= 8)
			*to++ = value;
	}
	return all & (BIT(shift) - 1);
}

bool samples_are_all(const s32 *samples, size_t count, s32 value)
{
	while (count--)
		if (*samples++ != value)
			return false;
	return true;
}

static bool has_positions(const struct pcm *pcm)
{
	return pcm->channels > 2 && pcm->positions[0] > SND_CHMAP_MONO;
}

static int find_position(const struct pcm *pcm, unsigned int position)
{
	for (unsigned int i = 0; i < pcm->channels; i++)
		if (pcm->positions[i] == position)
			return i;
	return NO_CHANNEL;
}

/* The surround pair of 5.1 is called rear by some and side by others. */
static unsigned int other_name(unsigned int position)
{
	if (position == SND_CHMAP_RL || position == SND_CHMAP_RR)
		return position == SND_CHMAP_RL ? SND_CHMAP_SL : SND_CHMAP_SR;
	if (position == SND_CHMAP_SL || position == SND_CHMAP_SR)
		return position == SND_CHMAP_SL ? SND_CHMAP_RL : SND_CHMAP_RR;
	return position;
}

static int source_of(const struct pcm *source, const struct pcm *sink, unsigned int channel)
{
	unsigned int position = sink->positions[channel];
	int found;

	if (source->channels == 1)
		return channel < 2 ? 0 : NO_CHANNEL;
	if (!has_positions(source) || !has_positions(sink))
		return channel < source->channels ? (int)channel : NO_CHANNEL;
	found = find_position(source, position);
	if (found == NO_CHANNEL && find_position(sink, other_name(position)) == NO_CHANNEL)
		found = find_position(source, other_name(position));
	return found;
}

void route_init(struct route *route, const struct pcm *source, const struct pcm *sink)
{
	route->silence = sink->kind == UAC3_FORMAT_DSD ? DSD_SILENCE : 0;
	route->source_channels = source->channels;
	route->sink_channels = sink->channels;
	route->straight = source->channels == sink->channels;
	for (unsigned int i = 0; i < sink->channels; i++) {
		route->from[i] = source_of(source, sink, i);
		route->straight &= route->from[i] == (int)i;
	}
}

void route_apply(const struct route *route, s32 *to, const s32 *from, size_t frames)
{
	for (; frames--; from += route->source_channels)
		for (unsigned int i = 0; i < route->sink_channels; i++)
			*to++ = route->from[i] == NO_CHANNEL ? route->silence :
							       from[route->from[i]];
}

/* Call this after changing either set of factors. */
void gain_ramp(struct gain *gain, unsigned int frames)
{
	gain->unity = true;
	gain->ramp = frames;
	for (unsigned int i = 0; i < gain->channels; i++) {
		gain->unity &= gain->target[i] == 1;
		if (!frames)
			gain->now[i] = gain->target[i];
	}
}

void gain_apply(struct gain *gain, s32 *samples, size_t frames)
{
	for (; frames && (gain->ramp || !gain->unity); frames--) {
		for (unsigned int i = 0; i < gain->channels; i++, samples++) {
			if (gain->ramp)
				gain->now[i] = gain->target[i] + (gain->now[i] - gain->target[i]) *
								 (gain->ramp - 1) / gain->ramp;
			*samples = lrint(clamp_t(double, *samples * gain->now[i], S32_MIN,
						 S32_MAX));
		}
		gain->ramp -= !!gain->ramp;
	}
}
