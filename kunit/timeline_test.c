// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The state machines of a card's two streams, in simulated time. A seed chooses the
 * settings, and then an order of packets, gaps, late interrupts, starts and stops.
 */

#include <linux/kernel.h>
#include <linux/math64.h>
#include <linux/prandom.h>

#include "../stream/timeline.h"
#include "rig.h"

#define INTERVALS	6000
#define QUEUE_NS	(4 * NSEC_PER_MSEC)
#define JITTER_NS	(20 * NSEC_PER_USEC)
#define MAX_PENDING	128
/* The longest that an event can go on having an effect. */
#define SETTLE_NS	(40 * NSEC_PER_MSEC)

/* What a case lets happen, beyond the host starting and stopping. */
enum {
	GAPS		= BIT(0),
	LATE		= BIT(1),	/* interrupts, by no more than the tolerance */
	VERY_LATE	= BIT(2),
	PCM_STOPS	= BIT(3),
	STALL		= BIT(4),
	NO_NUMBERS	= BIT(5),	/* the controller then reports each gap */
	ANYTHING	= GAPS | LATE | VERY_LATE | PCM_STOPS,
};

enum fate { SENT, DAMAGED, FAILED };

struct completion_event {
	u64 at;
	u64 interval;
	enum fate fate;
};

struct side {
	struct uac3_timeline line;
	u64 deadline;

	/* The host and the controller. */
	bool selected;
	unsigned int gap;	/* intervals yet to be left out */
	bool reports_gap;
	struct completion_event pending[MAX_PENDING];
	unsigned int head, tail;
	u64 disturbed_at;

	/* The PCM, as it has been told to move. */
	u64 started_at;
	u64 position;
	s64 excess_ns;		/* by which first packets may have put it ahead */

	/* From the first packet after the host's start. */
	bool seen;
	u64 first, last;	/* intervals */
	u64 delivered, unused, damaged, missed_before;
	bool placed;		/* the next two are valid */
	u64 placed_interval, placed_frame;
};

struct sim {
	struct kunit *test;
	struct rnd_state random;
	unsigned int allowed;
	struct uac3_timeline_bus bus;
	struct uac3_timeline_pcm pcm;
	s32 ppm;
	u64 now;
	u64 held_until;		/* the controller's interrupt */
	struct uac3_timebase timebase;
	struct side sides[UAC3_DIRS];

	/* For a case to judge. Times are in nanoseconds. */
	s64 most_late, most_early, most_apart;
	u64 periods, lost, misplaced, miscounted, needless_timers, packets;
};

static u32 below(struct sim *sim, u32 limit)
{
	return prandom_u32_state(&sim->random) % limit;
}

#define ONE_OF(sim, ...) ({ \
	static const u32 values[] = { __VA_ARGS__ }; \
	values[below(sim, ARRAY_SIZE(values))]; \
})

static s64 duration(const struct sim *sim, s64 frames)
{
	return div_s64(frames * NSEC_PER_SEC, sim->pcm.rate);
}

/* As the manual gives it. */
static s64 tolerance(const struct sim *sim)
{
	s64 spare = duration(sim, sim->pcm.buffer - sim->pcm.period) - sim->bus.interval_ns;

	return clamp_t(s64, spare >> 1, 125 * NSEC_PER_USEC,
		       QUEUE_NS + NSEC_PER_MSEC - sim->bus.interval_ns);
}

static u32 to_period_end(const struct sim *sim, const struct side *side)
{
	u32 in_period;

	div_u64_rem(side->position, sim->pcm.period, &in_period);
	return sim->pcm.period - in_period;
}

static void plan(struct sim *sim, struct side *side)
{
	u64 frame, time;

	/* The clock servo's reading, which must not lie before the start. */
	if (uac3_timeline_read(&side->line, &frame, &time))
		KUNIT_ASSERT_GE(sim->test, (s64)frame, 0);
	side->deadline = uac3_timeline_plan(&side->line, to_period_end(sim, side));
}

static void judge_period(struct sim *sim, const struct side *side, u64 end)
{
	const struct side *other = &sim->sides[side == sim->sides];
	s64 elapsed = sim->now - side->started_at;
	s64 late = elapsed - duration(sim, end);
	/* The bus's clock may have set the pace all along. */
	s64 leeway = div_s64(elapsed * abs(sim->ppm), 1000000) + side->excess_ns + other->excess_ns;

	sim->periods++;
	sim->most_late = max(sim->most_late, late - leeway);
	sim->most_early = max(sim->most_early, -late - leeway);
	/* By how much this period ends later than the other PCM's position would have it. */
	sim->most_apart = max(sim->most_apart, duration(sim, other->position - end));
}

static void move_pcm(struct sim *sim, struct side *side, unsigned int frames)
{
	u32 left = to_period_end(sim, side);

	if (!side->line.running)
		return;
	if (frames >= left)
		judge_period(sim, side, side->position + left);
	side->position += frames;
}

static void skip(struct sim *sim, struct side *side, unsigned int frames)
{
	if (side->line.running)
		KUNIT_ASSERT_LE(sim->test, frames, sim->pcm.max_skip);
	move_pcm(sim, side, frames);
}

static void run_timer(struct sim *sim, struct side *side)
{
	if (side->selected && !side->gap && sim->now > side->disturbed_at + SETTLE_NS)
		sim->needless_timers++;
	if (uac3_timeline_has_timed_out(&side->line, sim->now))
		uac3_timeline_cease(&side->line, sim->now);
	skip(sim, side, uac3_timeline_advance(&side->line, to_period_end(sim, side), sim->now));
	plan(sim, side);
	if (side->deadline && side->deadline <= sim->now)
		side->deadline = sim->now + 50 * NSEC_PER_USEC;
}

/* Audio that is less than a dropout away from earlier audio keeps its distance from that. */
static void judge_place(struct sim *sim, struct side *side, u64 interval)
{
	u64 ns = (interval - side->placed_interval) * sim->bus.interval_ns;
	s64 error = duration(sim, side->position - side->placed_frame) - ns;

	if (side->placed && ns < UAC3_MAX_DROPOUT_NS - QUEUE_NS && abs(error) > duration(sim, 2))
		sim->misplaced++;
	side->placed = side->line.running;
	side->placed_interval = interval;
	side->placed_frame = side->position;
}

static struct uac3_move place(struct sim *sim, struct side *side,
			      const struct completion_event *event)
{
	struct uac3_packet_report report = {
		.frame_number = sim->allowed & NO_NUMBERS ? 0 : event->interval * sim->bus.ticks,
		.damaged = event->fate == DAMAGED,
	};
	struct uac3_move move = { .audio = true };

	if (event->fate == FAILED)
		return uac3_timeline_failure(&side->line, sim->now);
	if (report.damaged && !uac3_timeline_is_streaming(&side->line))
		return (struct uac3_move){};

	if (!side->seen) {
		side->seen = true;
		side->first = event->interval;
		side->missed_before = side->line.missed;
	}
	side->last = event->interval;
	if (report.damaged || !uac3_timeline_follow(&side->line, report.frame_number))
		move = uac3_timeline_packet(&side->line, &report, sim->now);

	sim->packets++;
	if (report.damaged && side->line.dir == UAC3_OUT)
		side->damaged++;
	else if (move.audio)
		side->delivered++;
	else
		side->unused++;
	return move;
}

static void complete_request(struct sim *sim, struct side *side)
{
	const struct completion_event *event = &side->pending[side->tail++ % MAX_PENDING];
	struct uac3_timeline *line = &side->line;
	struct uac3_move move = place(sim, side, event);

	skip(sim, side, move.skip);
	/* As if the PCM had no room, which only the servo's reading depends on. */
	if (!line->idle_runs)
		line->withheld += move.skip;
	if (move.audio) {
		unsigned int frames = uac3_accum_next(&line->accum);

		if (event->fate != FAILED)
			judge_place(sim, side, event->interval);
		uac3_timeline_moved(line, frames);
		move_pcm(sim, side, frames);
	}
	if (line->running && line->idle_runs)
		KUNIT_ASSERT_EQ(sim->test, line->position, side->position);
	if (!uac3_timeline_needs_plan(line))
		return;
	if (line->steady)
		uac3_timeline_observe(line, sim->now);
	plan(sim, side);
}

/* Runs the timers and the completions that come before @end, in their order. */
static void run_until(struct sim *sim, u64 end)
{
	for (;;) {
		void (*action)(struct sim *, struct side *) = NULL;
		struct side *side, *next = NULL;
		u64 at = end;

		uac3_for_each(side, sim->sides, UAC3_DIRS) {
			u64 completion = side->pending[side->tail % MAX_PENDING].at;

			if (side->head != side->tail && completion < at) {
				at = completion;
				next = side;
				action = complete_request;
			}
			if (side->deadline && side->deadline < at) {
				at = side->deadline;
				next = side;
				action = run_timer;
			}
		}
		sim->now = max(sim->now, at);
		if (!next)
			return;
		action(sim, next);
	}
}

/* Each interval from the first packet to the last is delivered or counted, and only once. */
static void stop_host(struct sim *sim, struct side *side)
{
	u64 missed = side->line.missed - side->missed_before;
	/* The caller counts the silence that it sends. */
	u64 unsent = side->line.dir == UAC3_IN ? side->unused : 0;

	if (side->seen &&
	    side->delivered + side->damaged + missed + unsent != side->last - side->first + 1)
		sim->miscounted++;
	sim->lost += side->unused;
	side->delivered = 0;
	side->unused = 0;
	side->damaged = 0;
	side->seen = false;
	side->placed = false;
	side->selected = false;
	side->tail = side->head;
	uac3_timeline_stop(&side->line, sim->now);
	plan(sim, side);
}

/* The next packet has to be placed by the clock, and its interrupt may be late. */
static void expect_first_packet(struct sim *sim, struct side *side)
{
	side->disturbed_at = sim->now;
	side->excess_ns += JITTER_NS + duration(sim, 1);
}

static void start_host(struct sim *sim, struct side *side)
{
	side->selected = true;
	side->gap = 0;
	expect_first_packet(sim, side);
	uac3_timeline_select(&side->line, &sim->bus);
	side->line.accum.step = uac3_accum_step(sim->pcm.rate, 0,
						(u32)NSEC_PER_SEC / sim->bus.interval_ns);
	uac3_accum_restart(&side->line.accum);
}

static void toggle_pcm(struct sim *sim, struct side *side)
{
	side->placed = false;
	side->position = 0;
	side->started_at = uac3_timeline_next_packet(&side->line, sim->now);
	side->disturbed_at = max(side->disturbed_at, sim->now);
	if (side->line.running)
		uac3_timeline_stop_pcm(&side->line);
	else
		uac3_timeline_start_pcm(&side->line, &sim->pcm, 0, side->started_at);
	plan(sim, side);
}

/* Once in so many milliseconds. */
static bool happens(struct sim *sim, unsigned int kind, unsigned int ms)
{
	return (!kind || sim->allowed & kind) &&
	       !below(sim, ms * (u32)NSEC_PER_MSEC / sim->bus.interval_ns);
}

static void hold_interrupt(struct sim *sim, u32 most_ns)
{
	u64 until = sim->now + below(sim, most_ns);
	struct side *side;

	if (sim->held_until > sim->now)
		return;
	/* Nothing tells that a first packet is late, so each such would add to the PCM's lead. */
	uac3_for_each(side, sim->sides, UAC3_DIRS)
		if (side->gap || (side->selected && sim->now < side->disturbed_at + QUEUE_NS))
			return;
	sim->held_until = until;
	uac3_for_each(side, sim->sides, UAC3_DIRS)
		side->disturbed_at = until;
}

static void send_token(struct sim *sim, struct side *side, u64 interval, u64 at)
{
	struct completion_event event = { .at = at, .interval = interval, .fate = SENT };
	bool calm = sim->held_until < sim->now;

	if (calm && side->selected && happens(sim, 0, 150))
		stop_host(sim, side);
	else if (calm && !side->selected && happens(sim, 0, 50))
		start_host(sim, side);
	if (happens(sim, PCM_STOPS, 200))
		toggle_pcm(sim, side);
	if (!side->selected)
		return;

	/* Frame numbers count only once two packets in a row have shown their unit. */
	if (calm && !side->gap && side->delivered > 1 && happens(sim, GAPS, 60)) {
		side->gap = 1 + below(sim, ONE_OF(sim, 1, 3, 10, 70, 400));
		side->reports_gap = below(sim, 2) || sim->allowed & NO_NUMBERS;
		expect_first_packet(sim, side);
	}
	if (side->gap) {
		side->gap--;
		side->disturbed_at = sim->now;
		if (!side->reports_gap)
			return;
		event.fate = FAILED;
	} else if (happens(sim, GAPS, 100)) {
		event.fate = DAMAGED;
	}
	side->pending[side->head++ % MAX_PENDING] = event;
}

static struct sim *simulate(struct kunit *test, unsigned int allowed)
{
	struct sim *sim = kunit_kzalloc(test, sizeof(*sim), GFP_KERNEL);
	u64 start = NSEC_PER_SEC, interval;
	struct side *side;
	u32 packet;

	KUNIT_ASSERT_NOT_NULL(test, sim);
	sim->test = test;
	sim->allowed = allowed;
	sim->now = start;
	prandom_seed_state(&sim->random, (uintptr_t)test->param_value);

	sim->ppm = (s32)below(sim, 1001) - 500;
	sim->bus.ticks = ONE_OF(sim, 1, 4, 8, 8);
	sim->bus.interval_ns = sim->bus.ticks * 125 * NSEC_PER_USEC;
	sim->bus.longest_ns = sim->bus.interval_ns;
	sim->bus.depth = (u32)QUEUE_NS / sim->bus.interval_ns;
	sim->bus.batch = 1;
	sim->pcm.rate = ONE_OF(sim, 44100, 48000, 48000, 96000);
	packet = DIV_ROUND_UP(sim->pcm.rate * sim->bus.ticks, 8000);
	sim->pcm.period = ONE_OF(sim, 64, 64, 128, 480, 4096);
	sim->pcm.period = max(sim->pcm.period, packet);
	sim->pcm.buffer = sim->pcm.period * ONE_OF(sim, 2, 2, 3, 16);
	sim->pcm.max_skip = ONE_OF(sim, 2048, 16384);

	uac3_for_each(side, sim->sides, UAC3_DIRS) {
		uac3_timeline_init(&side->line, side - sim->sides, !(allowed & STALL),
				   &sim->timebase);
		toggle_pcm(sim, side);
	}
	for (interval = 1; interval <= INTERVALS; interval++) {
		s64 ns = interval * sim->bus.interval_ns;
		u64 at;

		run_until(sim, start + ns - div_s64(ns * sim->ppm, 1000000));
		if (happens(sim, LATE, 40))
			hold_interrupt(sim, tolerance(sim) - 2 * JITTER_NS - duration(sim, 2));
		if (happens(sim, VERY_LATE, 80))
			hold_interrupt(sim, 12 * NSEC_PER_MSEC);
		at = max(sim->now + below(sim, JITTER_NS), sim->held_until);
		uac3_for_each(side, sim->sides, UAC3_DIRS)
			send_token(sim, side, interval, at);
	}
	uac3_for_each(side, sim->sides, UAC3_DIRS)
		stop_host(sim, side);
	KUNIT_EXPECT_GT(test, sim->packets, 0);
	return sim;
}

/* For the packet that is judged, and for the first packet of each stream. */
static s64 margin(const struct sim *sim)
{
	return 3 * (JITTER_NS + duration(sim, 1));
}

/* The position is checked at each move, which is never backwards. */
static void every_frame_is_delivered_in_place_or_counted(struct kunit *test)
{
	struct sim *sim = simulate(test, ANYTHING);

	KUNIT_EXPECT_EQ(test, sim->miscounted, 0);
	KUNIT_EXPECT_EQ(test, sim->misplaced, 0);
}

static void so_it_is_without_an_idle_clock(struct kunit *test)
{
	struct sim *sim = simulate(test, ANYTHING | STALL);

	KUNIT_EXPECT_EQ(test, sim->miscounted, 0);
	KUNIT_EXPECT_EQ(test, sim->misplaced, 0);
}

static void expect_real_time(struct kunit *test, const struct sim *sim)
{
	s64 late = tolerance(sim) + margin(sim);

	KUNIT_EXPECT_GT(test, sim->periods, 0);
	KUNIT_EXPECT_LE(test, sim->most_late, late);
	KUNIT_EXPECT_LE(test, sim->most_early, sim->bus.interval_ns + margin(sim));
	KUNIT_EXPECT_LE(test, sim->most_apart, late + sim->bus.interval_ns);
}

static void periods_keep_real_time_and_in_step(struct kunit *test)
{
	expect_real_time(test, simulate(test, GAPS | LATE | VERY_LATE));
}

static void so_they_do_without_frame_numbers(struct kunit *test)
{
	expect_real_time(test, simulate(test, GAPS | LATE | NO_NUMBERS));
}

static void an_interrupt_within_the_tolerance_loses_nothing(struct kunit *test)
{
	struct sim *sim = simulate(test, LATE);

	KUNIT_EXPECT_EQ(test, sim->lost, 0);
	KUNIT_EXPECT_EQ(test, sim->sides[UAC3_OUT].line.missed, 0);
}

static void no_timer_fires_while_packets_flow(struct kunit *test)
{
	KUNIT_EXPECT_EQ(test, simulate(test, ANYTHING)->needless_timers, 0);
	KUNIT_EXPECT_EQ(test, simulate(test, PCM_STOPS | NO_NUMBERS)->needless_timers, 0);
}

static struct kunit_case timeline_cases[] = {
	KUNIT_CASE_PARAM(every_frame_is_delivered_in_place_or_counted, uac3_rig_each_seed),
	KUNIT_CASE_PARAM(so_it_is_without_an_idle_clock, uac3_rig_each_seed),
	KUNIT_CASE_PARAM(periods_keep_real_time_and_in_step, uac3_rig_each_seed),
	KUNIT_CASE_PARAM(so_they_do_without_frame_numbers, uac3_rig_each_seed),
	KUNIT_CASE_PARAM(an_interrupt_within_the_tolerance_loses_nothing, uac3_rig_each_seed),
	KUNIT_CASE_PARAM(no_timer_fires_while_packets_flow, uac3_rig_each_seed),
	{}
};

static struct kunit_suite timeline_suite = {
	.name = "uac3_timeline",
	.test_cases = timeline_cases,
};

kunit_test_suite(timeline_suite);
