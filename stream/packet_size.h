/* SPDX-License-Identifier: GPL-2.0-or-later */
/* How many frames belong in each packet. */

#ifndef UAC3_PACKET_SIZE_H
#define UAC3_PACKET_SIZE_H

#include <linux/types.h>

/* A phase accumulator, which spreads a rate over packets of whole frames. */
struct uac3_accum {
	u64 step;	/* frames per packet, in 32.32 fixed point */
	u32 fraction;	/* of a frame, carried over from the last packet */
};

/* Starting half way keeps the rounding of @step from showing in the packet sizes. */
static inline void uac3_accum_restart(struct uac3_accum *accum)
{
	accum->fraction = 1U << 31;
}

/* Adds @frames, in 32.32 fixed point, and takes out the whole ones. */
static inline unsigned int uac3_accum_add(struct uac3_accum *accum, u64 frames)
{
	frames += accum->fraction;
	accum->fraction = frames;
	return frames >> 32;
}

static inline unsigned int uac3_accum_next(struct uac3_accum *accum)
{
	return uac3_accum_add(accum, accum->step);
}

u64 uac3_accum_step(u32 rate, s32 pitch, unsigned int per_second);
void uac3_encode_feedback(u64 step, unsigned int bytes, u8 *buf);

#endif /* UAC3_PACKET_SIZE_H */
