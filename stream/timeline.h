/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * A stream's state machine. It is told of packets, failures and the passing of
 * time, and says how the PCM is to move. It has no lock, clock or timer of its own.
 * Times are in nanoseconds of CLOCK_MONOTONIC_RAW, and a frame is one sample of
 * each channel, as in ALSA.
 */

#ifndef UAC3_TIMELINE_H
#define UAC3_TIMELINE_H

#include <linux/time64.h>

#include "../u_uac3.h"
#include "interval.h"
#include "packet_size.h"
#include "schedule.h"

/* A shorter pause counts as lost packets, and not as the host stopping and starting. */
#define UAC3_MAX_DROPOUT_NS	(50 * NSEC_PER_MSEC)

enum uac3_activity {
	UAC3_STOPPED,	/* no packet yet in this setting, at this rate or since a suspend */
	UAC3_STREAMING,
	UAC3_SILENT,	/* packets have ceased without a request from the host */
};

/* What the host has selected. */
struct uac3_timeline_bus {
	u32 interval_ns;
	unsigned int ticks;	/* the same in the bus's frames or microframes */
	bool by_parity;		/* see struct uac3_interval_tracker */
	unsigned int depth;	/* requests kept on the controller */
	unsigned int batch;	/* the most of them that share an interrupt */
	u32 longest_ns;		/* interval of any setting on offer, in either direction */
};

/* What the board's program has chosen, in frames. */
struct uac3_timeline_pcm {
	u32 rate;
	u32 period;
	u32 buffer;
	u32 max_skip;	/* that may pass at one time without audio */
};

struct uac3_timeline {
	enum uac3_dir dir;
	bool idle_runs;

	enum uac3_activity activity;
	u32 bus_generation;		/* changes whenever streaming starts; never 0 then */
	struct uac3_interval_tracker tracker;
	struct uac3_accum accum;	/* sizes IN and lost packets; the caller sets the step */
	u32 timeout_ns;			/* without a packet, until the host counts as silent */
	u32 longest_ns;
	u32 latency_ns;			/* by which a completion may be late in the normal course */
	u64 last_at;			/* when the clock last saw a packet complete */
	bool last_empty;		/* only empty reports have come since */
	bool last_late;			/* by more than the tolerance, and less than an interval */
	u64 failed;			/* intervals after the last packet that have been passed */
	u64 missed;			/* intervals between two packets whose audio was lost */
	bool overcounted;		/* the next of those has been counted already */

	/* Set by uac3_timeline_plan(). */
	bool steady;			/* the next packet's number alone can place it */
	u64 plan_at;			/* the interval whose packet is to push the deadline */

	bool running;			/* the PCM is; only then is the next member valid */
	struct uac3_timeline_pcm pcm;
	struct uac3_schedule schedule;
	u32 tolerance_ns;		/* how long the end of a period waits for its packet */
	u32 push_ns;			/* how far beyond the timeout a deadline may lie */
	u64 held_ns;			/* how far the idle clock stays behind the schedule */
	u64 held_at;			/* when that was last brought up to date */
	u64 position;			/* frames that have passed, with audio or without */
	u64 withheld;			/* those that the PCM had no room for; the caller counts */
	s64 ahead;			/* how far position is beyond the next packet's place */
	u32 generation;			/* changes whenever position starts again; never 0 */
	u32 silent_generation;		/* the same when packets last ceased */
};

/* What the PCM has to do for a request. */
struct uac3_move {
	unsigned int skip;	/* first let so many frames pass without audio */
	bool audio;		/* then move the request's, and call uac3_timeline_moved() */
	bool dropout;		/* it ends a silence shorter than UAC3_MAX_DROPOUT_NS */
};

void uac3_timeline_init(struct uac3_timeline *line, enum uac3_dir dir, bool idle_runs,
			struct uac3_timebase *timebase);
void uac3_timeline_select(struct uac3_timeline *line, const struct uac3_timeline_bus *bus);
void uac3_timeline_cease(struct uac3_timeline *line, u64 now);
void uac3_timeline_stop(struct uac3_timeline *line, u64 now);

u64 uac3_timeline_next_packet(const struct uac3_timeline *line, u64 now);
void uac3_timeline_start_pcm(struct uac3_timeline *line, const struct uac3_timeline_pcm *pcm,
			     s32 pitch, u64 start);
void uac3_timeline_stop_pcm(struct uac3_timeline *line);
void uac3_timeline_set_pitch(struct uac3_timeline *line, s32 pitch);

struct uac3_move uac3_timeline_packet(struct uac3_timeline *line,
				      const struct uac3_packet_report *report, u64 now);
void uac3_timeline_observe(struct uac3_timeline *line, u64 now);
struct uac3_move uac3_timeline_failure(struct uac3_timeline *line, u64 now);
void uac3_timeline_count_missed(struct uac3_timeline *line, u64 intervals);

unsigned int uac3_timeline_advance(struct uac3_timeline *line, u32 to_period_end, u64 now);
u64 uac3_timeline_plan(struct uac3_timeline *line, u32 to_period_end);
bool uac3_timeline_read(const struct uac3_timeline *line, u64 *frame, u64 *time);

static inline bool uac3_timeline_is_streaming(const struct uac3_timeline *line)
{
	return line->activity == UAC3_STREAMING;
}

/* When the last packet completed, as far as is known. */
static inline u64 uac3_timeline_last_packet(const struct uac3_timeline *line)
{
	return line->last_empty ? line->last_at :
				  max(line->last_at, uac3_interval_due(&line->tracker));
}

/* If so, the caller is to call uac3_timeline_cease(). */
static inline bool uac3_timeline_has_timed_out(const struct uac3_timeline *line, u64 now)
{
	return uac3_timeline_is_streaming(line) &&
	       now >= uac3_timeline_last_packet(line) + line->timeout_ns;
}

/*
 * Places an intact packet by its @number, with its audio on time, or returns false if
 * that takes the clock and uac3_timeline_packet().
 */
static __always_inline bool uac3_timeline_follow(struct uac3_timeline *line, unsigned int number)
{
	if (!line->steady || !uac3_interval_is_next(&line->tracker, number))
		return false;
	uac3_interval_take_next(&line->tracker, number);
	return true;
}

/* Whether the last request has to be followed by uac3_timeline_plan(). */
static inline bool uac3_timeline_needs_plan(const struct uac3_timeline *line)
{
	return line->tracker.intervals >= line->plan_at;
}

static inline void uac3_timeline_moved(struct uac3_timeline *line, unsigned int frames)
{
	line->position += frames;
}

#endif /* UAC3_TIMELINE_H */
