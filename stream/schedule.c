// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A PCM's schedule. It runs on the system's clock, but the host's packets come by
 * the bus's. So a stream that has packets steers the schedules of both directions
 * towards them, which keeps a PCM without packets in step with one that has them.
 */

#include <linux/kernel.h>
#include <linux/time64.h>

#include "schedule.h"

/* Makes @frame due at @time. */
void uac3_schedule_set(struct uac3_schedule *schedule, u64 frame, u64 time)
{
	schedule->frame = frame;
	schedule->due = time + atomic64_read(&schedule->timebase->offset);
	schedule->steered_at = time;
}

/* @frame stays due when it was. @pitch is in parts per billion. */
void uac3_schedule_set_speed(struct uac3_schedule *schedule, u64 frame, u32 rate, s32 pitch)
{
	schedule->due += uac3_schedule_duration(schedule, frame - schedule->frame);
	schedule->frame = frame;
	schedule->frame_ns = mul_u64_u32_div(div_u64((u64)NSEC_PER_SEC << 32, rate), NSEC_PER_SEC,
					     NSEC_PER_SEC + pitch);
}

/* The whole frames in @ns, or none if that is negative. */
u32 uac3_schedule_frames(const struct uac3_schedule *schedule, s64 ns)
{
	return div64_u64(clamp_t(s64, ns, 0, UAC3_MAX_SPAN_NS) << 32, schedule->frame_ns);
}
