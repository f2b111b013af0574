/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Which service interval a packet belongs to. */

#ifndef UAC3_INTERVAL_H
#define UAC3_INTERVAL_H

#include <linux/types.h>

/* The bits of a request's frame_number that every controller counts. */
#define UAC3_FRAME_NUMBER_MASK	0x7ff

/* The bus counts frames in 11 bits, and each has 8 microframes. */
#define UAC3_FRAMES_PER_WRAP		2048U
#define UAC3_MICROFRAMES_PER_WRAP	(8 * UAC3_FRAMES_PER_WRAP)

/* The last packet's service interval. Times are in nanoseconds of CLOCK_MONOTONIC_RAW. */
struct uac3_interval_tracker {
	u32 interval_ns;
	unsigned int ticks;	/* the same in the bus's frames or microframes */
	bool by_parity;		/* frame numbers can be one interval ahead after a failure */

	bool started;		/* there has been a packet; if not, the rest means nothing */
	bool numbered;		/* the controller was seen to number its requests as expected */
	bool ahead;		/* its numbers are one interval ahead now */
	bool unconfirmed;	/* the next packet has yet to show whether they are */
	bool behind;		/* they lack the intervals of a pause */
	unsigned int frame_number;
	u64 intervals;		/* since the first packet */
	u64 origin;		/* that packet's time, as the later ones suggest it */
	u64 timed_at;		/* when a packet was last compared with the clock */

	/* Since the last packet. */
	unsigned int failures;	/* requests that have completed without one; the caller counts */
	bool unreported;	/* intervals may have passed without such a failure */
	bool inferred;		/* the controller did not report the last packet as one */
};

/* What a completion tells of its packet. */
struct uac3_packet_report {
	unsigned int frame_number;
	bool damaged;
	bool empty;	/* and without data, which may be a controller's way to report no packet */
	bool overrun;	/* packets after it were lost */
	bool inferred;	/* the request failed, so its number is not the packet's */
};

/* Where a packet lies, in service intervals. */
struct uac3_gap {
	u64 skipped;	/* between the last packet and this one */
	u64 late;	/* between this one and its completion */
	bool repeated;	/* the last packet was placed one too late, in this one's interval */
};

void uac3_interval_init(struct uac3_interval_tracker *tracker, u32 interval_ns, unsigned int ticks,
			bool by_parity);
void uac3_interval_reset(struct uac3_interval_tracker *tracker);
void uac3_interval_observe(struct uac3_interval_tracker *tracker, u64 now);
void uac3_interval_postpone(struct uac3_interval_tracker *tracker, u64 now);
u64 uac3_interval_count(const struct uac3_interval_tracker *tracker, u64 time);
struct uac3_gap uac3_interval_place(struct uac3_interval_tracker *tracker,
				    const struct uac3_packet_report *report, u64 now);
u64 uac3_interval_wrap_time(const struct uac3_interval_tracker *tracker);
bool uac3_interval_passed_unreported(const struct uac3_interval_tracker *tracker, u64 now);

/* The earliest at which the last packet's completion could have come. */
static inline u64 uac3_interval_due(const struct uac3_interval_tracker *tracker)
{
	return tracker->origin + tracker->intervals * tracker->interval_ns;
}

/* Nothing has completed for longer than the failures, if any, account for. */
static inline void uac3_interval_timed_out(struct uac3_interval_tracker *tracker)
{
	tracker->unreported = true;
}

/* Whether a packet with the next number needs no more than to be counted. */
static inline bool uac3_interval_is_steady(const struct uac3_interval_tracker *tracker)
{
	return tracker->numbered && !tracker->failures && !tracker->unconfirmed &&
	       !tracker->unreported && !tracker->inferred;
}

static inline bool uac3_interval_is_next(const struct uac3_interval_tracker *tracker,
					 unsigned int frame_number)
{
	return !((frame_number - tracker->frame_number - tracker->ticks) & UAC3_FRAME_NUMBER_MASK);
}

/* As uac3_interval_place(), for the next packet of a steady tracker. */
static inline void uac3_interval_take_next(struct uac3_interval_tracker *tracker,
					   unsigned int frame_number)
{
	tracker->frame_number = frame_number;
	tracker->intervals++;
}

#endif /* UAC3_INTERVAL_H */
