/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Soft volume: a gain for each channel of the PCM. */

#ifndef UAC3_SOFT_VOLUME_H
#define UAC3_SOFT_VOLUME_H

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

u32 uac3_gain_factor(s32 volume);
void uac3_gain_init(struct uac3_gain *gain, unsigned int channels);
void uac3_gain_ramp(struct uac3_gain *gain, unsigned int frames);
void uac3_gain_advance(struct uac3_gain *gain, unsigned int frames);

#endif /* UAC3_SOFT_VOLUME_H */
