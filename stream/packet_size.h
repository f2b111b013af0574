/* SPDX-License-Identifier: GPL-2.0-or-later */
/* How many frames belong in each packet. */

#ifndef UAC3_PACE_H
#define UAC3_PACE_H

#include <linux/types.h>

/* A pitch is the deviation from the nominal rate in parts per billion. */
#define UAC3_PPB_PER_PPM	1000

/**
 * struct uac3_pacer - spreads a rate over packets of whole frames
 * @step: frames per packet, in 32.32 fixed point
 * @fraction: the part of a frame carried over from the last packet
 */
struct uac3_pacer {
	u64 step;
	u32 fraction;
};

/* Starting half way keeps the rounding of @step from showing in the packet sizes. */
static inline void uac3_pacer_restart(struct uac3_pacer *pacer)
{
	pacer->fraction = 1U << 31;
}

static inline unsigned int uac3_pacer_add(struct uac3_pacer *pacer, u64 frames)
{
	frames += pacer->fraction;
	pacer->fraction = frames;
	return frames >> 32;
}

static inline unsigned int uac3_pacer_next(struct uac3_pacer *pacer)
{
	return uac3_pacer_add(pacer, pacer->step);
}

u64 uac3_pace_step(u32 rate, s32 pitch, unsigned int per_second);
void uac3_pace_feedback(u64 step, unsigned int bytes, u8 *buf);

#endif /* UAC3_PACE_H */
