// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Each frame of a running PCM has its time in the schedule. A packet belongs at the
 * frame that is due when it completes, so packets keep the position up to one packet
 * ahead of the schedule. Where they fail to come, the idle clock keeps it from
 * falling further behind than the program can bear. Either way a frame passes once.
 *
 * A late interrupt looks the same as a host that has stopped, and silence cannot be
 * taken back. So the idle clock waits for as long as the program's buffer allows.
 */

#include <linux/kernel.h>

#include "../compat.h"
#include "timeline.h"

/* Completions can be late by the length of the queue without any loss. */
#define MIN_QUEUE_NS		(4 * NSEC_PER_MSEC)
#define TIMEOUT_MARGIN_NS	NSEC_PER_MSEC
/* No buffer makes an interrupt come sooner. */
#define MIN_TOLERANCE_NS	(125 * NSEC_PER_USEC)
/* An interrupt that is later than this may let the timer fire for nothing. */
#define USUAL_LATENCY_NS	NSEC_PER_MSEC
/* With no period to end, a timeout may be noticed this much later. Each push costs time. */
#define MAX_PUSH_NS		(28 * NSEC_PER_MSEC)
/* Over a longer pause the idle clock may drift from the bus by a whole interval. */
#define MAX_EXACT_PAUSE_NS	(250 * NSEC_PER_MSEC)
/* The idle clock returns to the schedule at a quarter above the normal speed. */
#define RECOVERY_SHIFT		2
/* Deadlines are rounded up, or the timer would have to fire again for the last frame. */
#define ROUNDING_NS		NSEC_PER_USEC

static bool has_idle_clock(const struct uac3_timeline *line)
{
	return line->running && line->idle_runs;
}

/* Where the next packet's audio belongs. */
static u64 next_frame(const struct uac3_timeline *line)
{
	return line->position - line->ahead;
}

/* The earliest at which that packet can complete. */
static u64 next_due(const struct uac3_timeline *line)
{
	return uac3_interval_due(&line->tracker) + (line->failed + 1) * line->tracker.interval_ns;
}

static void time_next_packet(struct uac3_timeline *line)
{
	line->steady = false;
	line->plan_at = 0;
}

static void set_activity(struct uac3_timeline *line, enum uac3_activity activity)
{
	line->activity = activity;
	time_next_packet(line);
	if (line->dir == UAC3_OUT)
		WRITE_ONCE(line->schedule.timebase->out_streams,
			   line->running && activity == UAC3_STREAMING);
}

/*
 * A period may end late by what the buffer holds beyond it, less a packet: the next,
 * or the other direction's, can come at any moment. The program gets half of that.
 */
static void update_tolerance(struct uac3_timeline *line)
{
	s64 tolerance = line->timeout_ns - line->tracker.interval_ns;
	u64 push_ns = MAX_PUSH_NS;

	if (has_idle_clock(line)) {
		s64 spare = uac3_schedule_duration(&line->schedule,
						   line->pcm.buffer - line->pcm.period);

		tolerance = min(tolerance, max_t(s64, (spare - line->longest_ns) >> 1,
						 MIN_TOLERANCE_NS));
		/* The timeout must not find more to skip than can be at one time. */
		push_ns = min(push_ns,
			      uac3_schedule_duration(&line->schedule, line->pcm.max_skip / 2));
	}
	line->tolerance_ns = tolerance;
	line->push_ns = push_ns;
}

/* The frames from now on have no fixed distance from those before. */
static void restart_position(struct uac3_timeline *line, u64 due)
{
	line->generation = line->generation + 1 ?: 1;
	line->position = 0;
	line->withheld = 0;
	line->ahead = 0;
	line->held_ns = 0;
	uac3_schedule_set(&line->schedule, 0, due);
}

void uac3_timeline_init(struct uac3_timeline *line, enum uac3_dir dir, bool idle_runs,
			struct uac3_timebase *timebase)
{
	*line = (struct uac3_timeline) {
		.dir = dir,
		.idle_runs = idle_runs,
		.schedule.timebase = timebase,
	};
}
EXPORT_SYMBOL_IF_KUNIT(uac3_timeline_init);

/* The timeline must be stopped. */
void uac3_timeline_select(struct uac3_timeline *line, const struct uac3_timeline_bus *bus)
{
	uac3_interval_init(&line->tracker, bus->interval_ns, bus->ticks, bus->by_parity);
	line->timeout_ns = max_t(u32, bus->depth * bus->interval_ns, MIN_QUEUE_NS) +
			   TIMEOUT_MARGIN_NS;
	line->longest_ns = bus->longest_ns;
	line->latency_ns = (bus->batch - 1) * bus->interval_ns + USUAL_LATENCY_NS;
	update_tolerance(line);
}
EXPORT_SYMBOL_IF_KUNIT(uac3_timeline_select);

/* While packets come, how far behind the schedule the position has to be for one to be overdue. */
static __always_inline u64 overdue_ns(const struct uac3_timeline *line)
{
	s64 behind = next_due(line) - uac3_schedule_time(&line->schedule, next_frame(line));

	return max(behind, 0LL) + line->tolerance_ns;
}

/* Packets have ceased. If another comes, the intervals in between count as missed. */
void uac3_timeline_cease(struct uac3_timeline *line, u64 now)
{
	if (!uac3_timeline_is_streaming(line))
		return;

	set_activity(line, UAC3_SILENT);
	uac3_interval_timed_out(&line->tracker);
	line->silent_generation = line->generation;
	line->held_ns = overdue_ns(line);
	line->held_at = now;
}
EXPORT_SYMBOL_IF_KUNIT(uac3_timeline_cease);

/* The same at the host's request. The next packet is a first one, with no gap before it. */
void uac3_timeline_stop(struct uac3_timeline *line, u64 now)
{
	s64 behind = now - uac3_schedule_time(&line->schedule, line->position);

	if (line->activity == UAC3_STOPPED)
		return;

	uac3_timeline_cease(line, now);
	set_activity(line, UAC3_STOPPED);
	line->held_ns = clamp_t(s64, behind, 0, line->held_ns);
	line->held_at = now;
	line->overcounted = false;
	uac3_interval_reset(&line->tracker);
}
EXPORT_SYMBOL_IF_KUNIT(uac3_timeline_stop);

/* The time at which a PCM that starts at @now has its first frame moved. */
u64 uac3_timeline_next_packet(const struct uac3_timeline *line, u64 now)
{
	return uac3_timeline_is_streaming(line) ? max(now, next_due(line)) : now;
}
EXPORT_SYMBOL_IF_KUNIT(uac3_timeline_next_packet);

/* Its first frame is due at @start. @pitch is in parts per billion. */
void uac3_timeline_start_pcm(struct uac3_timeline *line, const struct uac3_timeline_pcm *pcm,
			     s32 pitch, u64 start)
{
	line->running = true;
	line->pcm = *pcm;
	restart_position(line, start);
	uac3_timeline_set_pitch(line, pitch);
	set_activity(line, line->activity);
}
EXPORT_SYMBOL_IF_KUNIT(uac3_timeline_start_pcm);

void uac3_timeline_stop_pcm(struct uac3_timeline *line)
{
	line->running = false;
	restart_position(line, 0);
	update_tolerance(line);
	set_activity(line, line->activity);
}
EXPORT_SYMBOL_IF_KUNIT(uac3_timeline_stop_pcm);

void uac3_timeline_set_pitch(struct uac3_timeline *line, s32 pitch)
{
	if (!line->running)
		return;
	uac3_schedule_set_speed(&line->schedule, line->position, line->pcm.rate, pitch);
	update_tolerance(line);
}
EXPORT_SYMBOL_IF_KUNIT(uac3_timeline_set_pitch);

void uac3_timeline_count_missed(struct uac3_timeline *line, u64 intervals)
{
	if (intervals && line->overcounted) {
		line->overcounted = false;
		intervals--;
	}
	line->missed += intervals;
}

/* Moves the next packet's place past intervals whose audio is lost. */
static void lose_intervals(struct uac3_timeline *line, u64 intervals)
{
	line->ahead -= uac3_accum_add(&line->accum, intervals * line->accum.step);
}

/* Lets the next interval pass. Its @audio is lost too, unless the position gets to its place. */
static struct uac3_move pass_interval(struct uac3_timeline *line, bool audio)
{
	s64 most = line->running ? line->pcm.max_skip : U32_MAX;
	struct uac3_move move = { .audio = audio && line->ahead <= 0 && line->ahead >= -most };

	if (!move.audio)
		lose_intervals(line, 1);
	move.skip = clamp(-line->ahead, 0LL, most);
	line->position += move.skip;
	line->ahead += move.skip;
	return move;
}

/* Whether the packets before and after a pause can be kept their exact distance apart. */
static bool is_short_pause(const struct uac3_timeline *line, const struct uac3_gap *gap)
{
	u64 longest = has_idle_clock(line) ? MAX_EXACT_PAUSE_NS : UAC3_MAX_DROPOUT_NS;

	return line->activity == UAC3_SILENT && line->silent_generation == line->generation &&
	       (gap->skipped + gap->late) * line->tracker.interval_ns < longest;
}

/* Makes the next packet's place the frame that is due nearest to @time. */
static void place_by_schedule(struct uac3_timeline *line, u64 time)
{
	const struct uac3_schedule *schedule = &line->schedule;
	s64 behind = time - uac3_schedule_time(schedule, line->position);
	s64 frames = uac3_schedule_frames(schedule, abs(behind) + (schedule->frame_ns >> 33));

	line->ahead = behind < 0 ? frames : -frames;
}

/* Brings the next packet's place up to a packet that follows @gap. */
static void cross_gap(struct uac3_timeline *line, const struct uac3_gap *gap)
{
	u64 passed = min(gap->skipped, line->failed);

	lose_intervals(line, gap->skipped - passed);
	line->failed -= passed;
	line->failed += gap->repeated;
}

static void start_streaming(struct uac3_timeline *line, const struct uac3_gap *gap)
{
	u64 due = uac3_interval_due(&line->tracker);

	if (is_short_pause(line, gap)) {
		cross_gap(line, gap);
	} else if (has_idle_clock(line)) {
		place_by_schedule(line, due);
		line->failed = 0;
	} else {
		restart_position(line, due + gap->late * line->tracker.interval_ns);
		line->failed = gap->late;
	}
	/* A host's first packet is never dropped if it is on time. */
	if (!gap->late) {
		line->ahead = min(line->ahead, 0LL);
		line->failed = 0;
	}
	line->schedule.steered_at = due;
	line->bus_generation = line->bus_generation + 1 ?: 1;
	set_activity(line, UAC3_STREAMING);
}

/* The frame at the next packet's place goes with a completion at @time. */
static __always_inline void steer(struct uac3_timeline *line, u64 time)
{
	if (line->running)
		uac3_schedule_steer(&line->schedule, next_frame(line), time,
				    line->tracker.interval_ns, line->dir == UAC3_OUT ||
				    !READ_ONCE(line->schedule.timebase->out_streams));
}

/* The last packet, which was placed by its number and has been moved, completed at @now. */
void uac3_timeline_observe(struct uac3_timeline *line, u64 now)
{
	uac3_interval_observe(&line->tracker, now);
	line->last_at = now;
	steer(line, next_due(line));
}
EXPORT_SYMBOL_IF_KUNIT(uac3_timeline_observe);

/* Packets that have moved within their interval would otherwise be overdue for a long time. */
static void check_phase(struct uac3_timeline *line, const struct uac3_gap *gap, u64 now)
{
	bool late = !gap->late && now > uac3_interval_due(&line->tracker) + line->tolerance_ns;

	if (late && line->last_late)
		uac3_interval_postpone(&line->tracker, now);
	line->last_late = late;
}

/* A packet has completed at @now. Unless the timeline is streaming, it must be intact. */
struct uac3_move uac3_timeline_packet(struct uac3_timeline *line,
				      const struct uac3_packet_report *report, u64 now)
{
	u64 last_at = report->empty ? uac3_timeline_last_packet(line) : now;
	struct uac3_gap gap = uac3_interval_place(&line->tracker, report, now);
	/* An IN request is filled anew, whatever became of its last packet. */
	bool audio = !report->damaged || line->dir == UAC3_IN;
	bool dropout = line->activity == UAC3_SILENT &&
		       gap.skipped * line->tracker.interval_ns < UAC3_MAX_DROPOUT_NS;
	struct uac3_move move = {};

	/* Packets without numbers all come this way, and most leave the plan as it is. */
	if (line->tracker.numbered || gap.skipped || report->damaged)
		time_next_packet(line);
	uac3_timeline_count_missed(line, gap.skipped);
	line->overcounted |= gap.repeated;
	line->last_at = last_at;
	line->last_empty = report->empty;

	if (!uac3_timeline_is_streaming(line))
		start_streaming(line, &gap);
	else if (gap.skipped || gap.repeated)
		cross_gap(line, &gap);
	check_phase(line, &gap, now);
	steer(line, next_due(line) - line->tracker.interval_ns);

	if (line->failed)
		line->failed--;
	else
		move = pass_interval(line, audio);
	/* The silence that takes the place of IN audio is counted once it has been sent. */
	if (audio && !move.audio && line->dir == UAC3_OUT)
		uac3_timeline_count_missed(line, 1);
	move.dropout = dropout;
	return move;
}
EXPORT_SYMBOL_IF_KUNIT(uac3_timeline_packet);

/*
 * A request has completed without a packet. Controllers go on reporting those when
 * the host has merely stopped, so it counts as missed only once a packet follows.
 */
struct uac3_move uac3_timeline_failure(struct uac3_timeline *line, u64 now)
{
	struct uac3_interval_tracker *tracker = &line->tracker;
	/* dwc2 can fail one request too many, and silence cannot be taken back. */
	bool doubtful = tracker->by_parity && line->dir == UAC3_OUT;

	tracker->failures++;
	time_next_packet(line);
	if (!uac3_timeline_is_streaming(line))
		return (struct uac3_move){};

	/* The last packet may not have been timed, and have been reported only now. */
	if (tracker->failures == 1)
		line->last_at = max(line->last_at, now - tracker->interval_ns);
	if (tracker->failures <= line->failed + doubtful ||
	    uac3_interval_count(tracker, now) <= line->failed)
		return (struct uac3_move){};

	line->failed++;
	return pass_interval(line, line->dir == UAC3_IN);
}
EXPORT_SYMBOL_IF_KUNIT(uac3_timeline_failure);

/*
 * While packets may merely be late, the idle clock stays as far behind as it was.
 * After that it leaves room only for the latency of a packet that ends the silence.
 */
static void recover(struct uac3_timeline *line, u64 now)
{
	u64 from = line->held_at, least = 0;

	if (line->activity == UAC3_SILENT) {
		from = max(from, uac3_timeline_last_packet(line) + UAC3_MAX_DROPOUT_NS);
		least = min(line->tolerance_ns / 2, line->tracker.interval_ns);
	}
	if (now > from && line->held_ns > least)
		line->held_ns -= min((now - from) >> RECOVERY_SHIFT, line->held_ns - least);
	line->held_at = now;
}

/* The idle clock. Returns how many frames are to pass without audio at @now. */
unsigned int uac3_timeline_advance(struct uac3_timeline *line, u32 to_period_end, u64 now)
{
	bool streaming = uac3_timeline_is_streaming(line);
	unsigned int frames;

	if (!has_idle_clock(line))
		return 0;

	if (streaming)
		line->held_ns = overdue_ns(line);
	else
		recover(line, now);
	frames = uac3_schedule_frames(&line->schedule, now - line->held_ns -
				      uac3_schedule_time(&line->schedule, line->position));
	if (streaming) {
		/* An overdue packet is still of use until its period has to end. */
		if (frames < max(to_period_end, 1U))
			return 0;
		uac3_interval_timed_out(&line->tracker);
		time_next_packet(line);
	}
	frames = min(frames, line->pcm.max_skip);
	line->position += frames;
	line->ahead += frames;
	return frames;
}
EXPORT_SYMBOL_IF_KUNIT(uac3_timeline_advance);

/* When the idle clock, @held_ns behind the schedule, will have moved by @frames. */
static __always_inline u64 idle_deadline(const struct uac3_timeline *line, u32 frames, u64 held_ns)
{
	return uac3_schedule_time(&line->schedule, line->position + frames) + held_ns + ROUNDING_NS;
}

static bool is_steady(const struct uac3_timeline *line)
{
	return uac3_interval_is_steady(&line->tracker) && !line->ahead && !line->failed &&
	       !line->last_empty && !line->last_late;
}

static u64 packet_deadline(const struct uac3_timeline *line, u32 to_period_end)
{
	u64 timeout = uac3_timeline_last_packet(line) + line->timeout_ns;
	u64 deadline = line->steady ? timeout + line->push_ns : timeout;

	/* dwc2 needs a restart at once if it stops at the wrap of its frame counter. */
	if (line->tracker.by_parity)
		deadline = clamp(uac3_interval_wrap_time(&line->tracker), timeout, deadline);
	if (has_idle_clock(line))
		deadline = min(deadline, idle_deadline(line, to_period_end, overdue_ns(line)));
	return deadline;
}

/*
 * Returns when uac3_timeline_has_timed_out() and uac3_timeline_advance() are next to be
 * called, or 0 for never. Call this after each change, or for a request when it is needed.
 * That is shortly before each deadline, which is so pushed ahead while packets come.
 */
u64 uac3_timeline_plan(struct uac3_timeline *line, u32 to_period_end)
{
	const struct uac3_interval_tracker *tracker = &line->tracker;
	u64 deadline, next;

	if (!uac3_timeline_is_streaming(line)) {
		u32 frames = min(to_period_end, line->pcm.max_skip / 2);

		return has_idle_clock(line) ? idle_deadline(line, frames, line->held_ns) : 0;
	}

	line->steady = line->steady || is_steady(line);
	deadline = packet_deadline(line, to_period_end);
	/* Without frame numbers, packets stay behind their due time after an unnoticed gap. */
	next = max(next_due(line), line->last_at + tracker->interval_ns) +
	       min(line->tolerance_ns / 2, line->latency_ns);
	line->plan_at = tracker->intervals;
	if (deadline > next)
		line->plan_at += 1 + (u32)(deadline - next) / tracker->interval_ns;
	return deadline;
}
EXPORT_SYMBOL_IF_KUNIT(uac3_timeline_plan);

/* Gives a recent @frame of the PCM and its @time, or returns false if there is none. */
bool uac3_timeline_read(const struct uac3_timeline *line, u64 *frame, u64 *time)
{
	bool streaming = uac3_timeline_is_streaming(line);

	*frame = (streaming ? next_frame(line) : line->position) - line->withheld;
	*time = streaming ? next_due(line) : uac3_schedule_time(&line->schedule, line->position);
	/* A packet that is reported late can belong before the PCM's start. */
	return (streaming || has_idle_clock(line)) && (s64)*frame >= 0;
}
EXPORT_SYMBOL_IF_KUNIT(uac3_timeline_read);
