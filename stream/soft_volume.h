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

struct uac3_gain {
	unsigned int channels;
	unsigned int ramp;	/* frames left until the factors reach their targets */
	bool bypass;		/* there is no ramp, and every factor is unity */
	bool muted;		/* for the caller to set; coded audio follows nothing else */
	u32 highest;		/* the largest factor, if there is no ramp */
	/* If there is no ramp they then repeat, so that a block can start at any channel. */
	u32 factor[UAC3_MAX_CHANNELS + UAC3_GAIN_BLOCK];
	u32 target[UAC3_MAX_CHANNELS];	/* for the caller to set before uac3_gain_ramp() */
	s32 slope[UAC3_MAX_CHANNELS];	/* what each frame of the ramp adds */
};

u32 uac3_gain_factor(s32 volume);
u32 uac3_gain_scale_float(u32 sample, u32 factor);
void uac3_gain_init(struct uac3_gain *gain, unsigned int channels);
void uac3_gain_ramp(struct uac3_gain *gain, unsigned int frames);
void uac3_gain_advance(struct uac3_gain *gain, unsigned int frames);

#endif /* UAC3_SOFT_VOLUME_H */
