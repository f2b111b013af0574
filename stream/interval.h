/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Which service interval a packet belongs to. */

#ifndef UAC3_INTERVAL_H
#define UAC3_INTERVAL_H

#include <linux/types.h>

/* The bits of a request's frame_number that every controller counts. */
#define UAC3_FRAME_NUMBER_MASK	0x7ff

/**
 * struct uac3_interval_tracker - the last packet's place; times are raw nanoseconds
 * @interval_ns: the service interval
 * @ticks: the same in the bus's frames or microframes
 * @by_parity: frame numbers can be one interval ahead after a failure
 * @started: there has been a packet; if not, the members below mean nothing
 * @numbered: the controller was seen to number its requests as expected
 * @ahead: its numbers are one interval ahead now
 * @unconfirmed: the next packet has yet to show whether they are
 * @unreported: intervals may have passed since the last packet without a failure
 * @inferred: the controller did not report the last packet as one
 * @frame_number: that of the last packet
 * @failures: requests that have come back without a packet since then
 * @due: the earliest at which its completion could have come
 * @timed_at: when @due was last compared with the clock
 */
struct uac3_interval_tracker {
	u32 interval_ns;
	unsigned int ticks;
	bool by_parity;

	bool started;
	bool numbered;
	bool ahead;
	bool unconfirmed;
	bool unreported;
	bool inferred;
	unsigned int frame_number;
	unsigned int failures;
	u64 due;
	u64 timed_at;
};

/**
 * struct uac3_gap - where a packet lies, in service intervals
 * @skipped: between the last packet and this one
 * @late: between this one and its completion
 * @repeated: the last packet was placed one too late, in this one's interval
 */
struct uac3_gap {
	u64 skipped;
	u64 late;
	bool repeated;
};

void uac3_interval_reset(struct uac3_interval_tracker *tracker);
void uac3_interval_observe(struct uac3_interval_tracker *tracker, u64 now);
u64 uac3_interval_count(const struct uac3_interval_tracker *tracker, u64 time);
struct uac3_gap uac3_interval_place(struct uac3_interval_tracker *tracker,
				    unsigned int frame_number, u64 now);
bool uac3_interval_has_wrapped(const struct uac3_interval_tracker *tracker, u64 now);
bool uac3_interval_is_overtaken(const struct uac3_interval_tracker *tracker, u64 now);

/* Whether a packet with the next number needs no more than to be counted. */
static inline bool uac3_interval_is_steady(const struct uac3_interval_tracker *tracker)
{
	return !tracker->failures && !tracker->unconfirmed && !tracker->unreported &&
	       !tracker->inferred;
}

#endif /* UAC3_INTERVAL_H */
