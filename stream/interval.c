// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * How many service intervals lie between two packets.
 *
 * Failed requests do not tell: controllers report too few of them, or too many.
 * The frame numbers of packets do, but wrap after 256 ms, and some controllers
 * have none. The clock knows no wrap, but a completion can be late by any time.
 * It is never early though, so the earliest completions give each interval's
 * time, and a packet lies in the latest interval that has its number and has come.
 */

#include <linux/kernel.h>
#include <linux/math64.h>
#include <linux/time64.h>

#include "../compat.h"
#include "interval.h"

#define TICKS_PER_WRAP		(UAC3_FRAME_NUMBER_MASK + 1)
#define FRAME_COUNTER_NS	(UAC3_FRAMES_PER_WRAP * (u32)NSEC_PER_MSEC)
/* The bus's clock and ours are less than 1000 ppm apart. */
#define DRIFT_SHIFT		10

void uac3_interval_init(struct uac3_interval_tracker *tracker, u32 interval_ns, unsigned int ticks,
			bool by_parity)
{
	*tracker = (struct uac3_interval_tracker) {
		.interval_ns = interval_ns,
		.ticks = ticks,
		.by_parity = by_parity,
	};
}

/* The next packet is a first one. */
void uac3_interval_reset(struct uac3_interval_tracker *tracker)
{
	uac3_interval_init(tracker, tracker->interval_ns, tracker->ticks, tracker->by_parity);
}

static u64 most_drift(const struct uac3_interval_tracker *tracker, u64 now)
{
	return (now - tracker->timed_at) >> DRIFT_SHIFT;
}

/* The last packet's completion has come at @now. */
void uac3_interval_observe(struct uac3_interval_tracker *tracker, u64 now)
{
	s64 late = now - uac3_interval_due(tracker), drift = most_drift(tracker, now);

	/* An unconfirmed packet may only seem early, for having been placed too late. */
	tracker->origin += clamp(late, tracker->unconfirmed ? -drift : S64_MIN, drift);
	tracker->timed_at = now;
}

/* Takes the last packet to have been on time at @now, until a later one comes sooner. */
void uac3_interval_postpone(struct uac3_interval_tracker *tracker, u64 now)
{
	if (!tracker->unconfirmed)
		tracker->origin += now - uac3_interval_due(tracker);
}

/* How many intervals have passed since the last packet, to the nearest. */
u64 uac3_interval_count(const struct uac3_interval_tracker *tracker, u64 time)
{
	return div_u64(time - min(time, uac3_interval_due(tracker)) + tracker->interval_ns / 2,
		       tracker->interval_ns);
}

/* The same if the bus has run as fast as it can, though by less than half a wrap. */
static u64 most_intervals(const struct uac3_interval_tracker *tracker, u64 now)
{
	u64 half_wrap = (u64)(TICKS_PER_WRAP / tracker->ticks) * tracker->interval_ns / 2;

	return uac3_interval_count(tracker, now + min(most_drift(tracker, now), half_wrap));
}

/* Returns 0 if the number cannot be this packet's. */
static u64 count_by_number(const struct uac3_interval_tracker *tracker, unsigned int ticks, u64 now)
{
	unsigned int per_wrap = TICKS_PER_WRAP / tracker->ticks;
	u64 count = DIV_ROUND_CLOSEST(ticks, tracker->ticks);
	u64 most = most_intervals(tracker, now) + 1;

	if (count <= most)
		return count + div_u64(most - count, per_wrap) * per_wrap;
	return ticks > TICKS_PER_WRAP / 2 ? 0 : count;
}

/* The unit of frame numbers is not specified, so they count once they have been seen to fit. */
static u64 count_intervals(struct uac3_interval_tracker *tracker, unsigned int frame_number,
			   u64 now)
{
	unsigned int ticks = (frame_number - tracker->frame_number) & UAC3_FRAME_NUMBER_MASK;
	u64 count = tracker->failures + 1;

	tracker->numbered |= ticks == tracker->ticks;
	if (tracker->numbered) {
		u64 by_number = count_by_number(tracker, ticks, now);

		if (!by_number)
			frame_number = tracker->frame_number + count * tracker->ticks;
		count = by_number ?: count;
	} else if (tracker->unreported) {
		count = max(count, uac3_interval_count(tracker, now));
	}
	tracker->frame_number = frame_number;
	return count;
}

/*
 * A handler of dwc2's that runs between a frame's start and its token gives that
 * frame up and arms for the next. The hardware takes the present packet for that
 * one, and the numbers stay ahead until the next failure. It shows as a packet that
 * comes before its time: the first, or the second if the handler was still busy.
 */
static u64 correct_for_parity(struct uac3_interval_tracker *tracker, u64 count, u64 now)
{
	u64 most = most_intervals(tracker, now);

	/* After a suspend, it catches up with the frame counter only behind the first packet. */
	if (count > most + 1)
		return uac3_interval_count(tracker, now) ?: 1;

	if (tracker->failures) {
		count += tracker->ahead;
		tracker->ahead = count > max(most, 1ULL);
		return count - tracker->ahead;
	}
	if (!tracker->unconfirmed || tracker->ahead || most)
		return count;
	tracker->ahead = true;
	return 0;
}

/*
 * After the wrap of its frame counter, dwc2 takes the frames that it has missed for
 * future ones. It fails no requests for them, nor for a further pause, and its numbers
 * lack them until they wrap too. A packet that is merely late has no failure before it.
 */
static u64 count_by_parity(struct uac3_interval_tracker *tracker, unsigned int frame_number,
			   u64 now)
{
	bool wrapped = tracker->failures && now >= uac3_interval_wrap_time(tracker);
	u64 count = count_intervals(tracker, frame_number, now);
	u64 fewest = uac3_interval_count(tracker, now - most_drift(tracker, now));

	if (tracker->unreported && (wrapped || tracker->behind) && count + 1 < fewest) {
		tracker->behind = true;
		return uac3_interval_count(tracker, now);
	}
	if (count > 1)
		tracker->behind = false;
	return correct_for_parity(tracker, count, now);
}

/* A packet has been reported at @now, and becomes the last. */
struct uac3_gap uac3_interval_place(struct uac3_interval_tracker *tracker,
				    const struct uac3_packet_report *report, u64 now)
{
	unsigned int frame_number = report->inferred ? tracker->frame_number + tracker->ticks :
						       report->frame_number;
	struct uac3_gap gap = {};

	if (tracker->started) {
		u64 count = tracker->by_parity ? count_by_parity(tracker, frame_number, now) :
						 count_intervals(tracker, frame_number, now);

		tracker->unconfirmed = tracker->by_parity && tracker->failures;
		tracker->intervals += count;
		uac3_interval_observe(tracker, now);
		gap.repeated = !count;
		gap.skipped = count - !!count;
		gap.late = div_u64(now - min(now, uac3_interval_due(tracker)),
				   tracker->interval_ns);
	} else {
		tracker->started = true;
		tracker->frame_number = frame_number;
		tracker->origin = now;
		tracker->timed_at = now;
	}
	tracker->failures = 0;
	tracker->unreported = report->overrun;
	tracker->inferred = report->inferred;
	return gap;
}
EXPORT_SYMBOL_IF_KUNIT(uac3_interval_place);

/* When the bus's frame counter will wrap, if the last packet's number had all its bits. */
u64 uac3_interval_wrap_time(const struct uac3_interval_tracker *tracker)
{
	u32 passed = tracker->frame_number / tracker->ticks * tracker->interval_ns;

	return uac3_interval_due(tracker) + FRAME_COUNTER_NS - min(passed, FRAME_COUNTER_NS);
}

/* Whether two more tokens are due since the last packet, with no failure in between. */
bool uac3_interval_passed_unreported(const struct uac3_interval_tracker *tracker, u64 now)
{
	u32 interval = tracker->interval_ns;

	return tracker->started && !tracker->failures && !tracker->inferred &&
	       now + interval / 8 >= uac3_interval_due(tracker) + 2 * interval;
}
