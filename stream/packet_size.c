// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Packet sizes and feedback values. Few rates are a whole number of frames per
 * packet, so the fraction is carried from one packet to the next. The divisions
 * happen here, when a rate or a pitch changes, and not for each packet.
 */

#include <linux/kernel.h>
#include <linux/math64.h>

#include "../compat.h"
#include "packet_size.h"

#define BILLION		1000000000LL

/* Frames per packet in 32.32 fixed point. @pitch is in parts per billion. */
u64 uac3_accum_step(u32 rate, s32 pitch, unsigned int per_second)
{
	u64 nanohertz = (u64)rate * (BILLION + pitch);
	u32 remainder;
	u64 hertz = div_u64_rem(nanohertz, BILLION, &remainder);

	return div_u64((hertz << 32) + div_u64((u64)remainder << 32, BILLION), per_second);
}
EXPORT_SYMBOL_IF_KUNIT(uac3_accum_step);

/*
 * Writes @step as a feedback value of @bytes: 10.14 in three, 16.16 in four or
 * 32.32 in eight. It counts frames per data packet even where USB 2.0 says per
 * microframe, since Windows and macOS expect that and Linux takes either.
 */
void uac3_encode_feedback(u64 step, unsigned int bytes, u8 *buf)
{
	if (bytes == 3)
		put_unaligned_le24((step + BIT(17)) >> 18, buf);
	else if (bytes == 4)
		put_unaligned_le32((step + BIT(15)) >> 16, buf);
	else
		put_unaligned_le64(step, buf);
}
EXPORT_SYMBOL_IF_KUNIT(uac3_encode_feedback);
