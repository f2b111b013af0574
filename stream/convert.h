/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Moving samples between packets and the PCM's buffer. */

#ifndef UAC3_CONVERT_H
#define UAC3_CONVERT_H

#include "../model/model.h"

/* Gains are factors in 4.28 fixed point. */
#define UAC3_GAIN_SHIFT		28
#define UAC3_UNITY_GAIN		((u32)BIT(UAC3_GAIN_SHIFT))
/* Samples are scaled this many at a time. */
#define UAC3_GAIN_BLOCK		8

/**
 * struct uac3_gain - the soft volume of each channel of the PCM
 * @channels: how many there are
 * @ramp: frames left until @factor reaches @target
 * @bypass: no ramp is under way and every factor is unity
 * @highest: the largest factor, unless a ramp is under way
 * @factor: the present gains. Unless a ramp is under way they then repeat, so
 *	that a block can start at any channel.
 * @target: the gains asked for
 * @slope: what each frame of the ramp adds
 */
struct uac3_gain {
	unsigned int channels;
	unsigned int ramp;
	bool bypass;
	u32 highest;
	u32 factor[UAC3_MAX_CHANNELS + UAC3_GAIN_BLOCK];
	u32 target[UAC3_MAX_CHANNELS];
	s32 slope[UAC3_MAX_CHANNELS];
};

/**
 * struct uac3_conversion - how a frame on the wire relates to one in the PCM
 * @wire_channels: channels on the wire
 * @wire_size: bytes per sample there; single bytes are unsigned
 * @pcm_channels: channels in the PCM, at least as many
 * @pcm_size: bytes per sample there
 * @same_format: both sides have the same bytes
 * @place: the PCM's channel for each channel of the wire
 */
struct uac3_conversion {
	u8 wire_channels;
	u8 wire_size;
	u8 pcm_channels;
	u8 pcm_size;
	bool same_format;
	u8 place[UAC3_MAX_CHANNELS];
};

/* soft_volume.c */
u32 uac3_gain_factor(s32 volume);
void uac3_gain_init(struct uac3_gain *gain, unsigned int channels);
void uac3_gain_ramp(struct uac3_gain *gain, unsigned int frames);
void uac3_gain_advance(struct uac3_gain *gain, unsigned int frames);

/* convert.c */
void uac3_conversion_init(struct uac3_conversion *conversion, const struct uac3_alt *alt,
			  const struct uac3_layout *pcm, unsigned int pcm_size);
void uac3_samples_to_pcm(const struct uac3_conversion *conversion, struct uac3_gain *gain, u8 *pcm,
			 const u8 *wire, unsigned int frames);
void uac3_samples_to_wire(const struct uac3_conversion *conversion, struct uac3_gain *gain, u8 *wire,
			  const u8 *pcm, unsigned int frames);
void uac3_fill_silence(const struct uac3_alt *alt, u8 *wire, unsigned int frames);

#endif /* UAC3_CONVERT_H */
