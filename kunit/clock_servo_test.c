// SPDX-License-Identifier: GPL-2.0-or-later
/* The clock servo, in a simulated world of three crystals: the system, the bus and the source. */

#include <kunit/test.h>
#include <linux/math64.h>
#include <linux/sched.h>
#include <linux/time64.h>

#include "../stream/clock_servo.h"

#define STEP_NS		(UAC3_SERVO_INTERVAL_MS * NSEC_PER_MSEC)
#define STEPS_PER_SEC	(MSEC_PER_SEC / UAC3_SERVO_INTERVAL_MS)
#define RATE		48000
#define LOCK_SECONDS	30
#define LEVEL_NS	(2 * NSEC_PER_MSEC)
#define PPM		1000

/**
 * struct scene - the conditions; speeds are against the system's clock
 * @name: for the report
 * @source_ppm: the source's speed
 * @bus_ppm: the bus's
 * @period_steps: the source is read once in this many updates
 * @source_jitter_us: its readings are late by up to this
 * @bus_jitter_us: the same for the completions of packets
 * @wander_ppm: the source's speed swings this far either way, every 20 minutes
 * @seconds: how long to run after locking
 * @level_us: how far the buffer level may move in that time
 */
struct scene {
	const char *name;
	s32 source_ppm;
	s32 bus_ppm;
	u32 period_steps;
	u32 source_jitter_us;
	u32 bus_jitter_us;
	s32 wander_ppm;
	u32 seconds;
	u32 level_us;
};

/* Positions are true ones, in nanoseconds; the servo sees them late. */
struct world {
	struct scene scene;
	struct uac3_servo servo;
	struct uac3_servo_input input;
	u32 rate;
	u32 random;
	u32 steps;
	s64 now;
	s64 source;
	s64 bus;
	s64 audio[UAC3_DIRS];
	u32 source_generation;
	s32 rounding;		/* how much faster than its pitch the host sends, in ppb */
	bool in_stopped;
	bool host_streams;
	bool host_obeys;
};

static struct world *new_world(struct kunit *test, const struct scene *scene)
{
	struct world *world = kunit_kzalloc(test, sizeof(*world), GFP_KERNEL);

	KUNIT_ASSERT_NOT_NULL(test, world);
	world->scene = *scene;
	world->rate = RATE;
	world->now = 1000LL * NSEC_PER_SEC;
	world->source_generation = 1;
	world->host_streams = true;
	world->host_obeys = true;
	return world;
}

static struct uac3_timestamp observe(struct world *world, s64 position, u32 generation,
				     u32 jitter_us)
{
	world->random = world->random * 1664525 + 1013904223;
	return (struct uac3_timestamp) {
		.at = world->now + ((u64)world->random * jitter_us * NSEC_PER_USEC >> 32),
		.position = position,
		.generation = generation,
	};
}

static s32 source_ppb(const struct world *world)
{
	const s32 quarter = 300 * STEPS_PER_SEC;
	s32 triangle = abs((s32)((world->steps + 3 * quarter) % (4 * quarter)) - 2 * quarter);

	return world->scene.source_ppm * PPM +
	       world->scene.wander_ppm * PPM * (triangle - quarter) / quarter;
}

static s64 step_length(s32 ppb)
{
	return STEP_NS + ppb / (s32)STEPS_PER_SEC;
}

static void step(struct world *world)
{
	const struct scene *scene = &world->scene;
	struct uac3_servo_input *input = &world->input;
	s32 base_ppb = world->host_streams ? scene->bus_ppm * PPM : 0;
	enum uac3_dir dir;

	world->now += STEP_NS;
	world->source += step_length(source_ppb(world));
	world->bus += step_length(scene->bus_ppm * PPM);
	if (!(world->steps++ % scene->period_steps) || !world->source_generation)
		input->source = observe(world, world->source, world->source_generation,
					scene->source_jitter_us);
	input->bus = observe(world, world->bus, world->host_streams, scene->bus_jitter_us);

	uac3_for_each_dir(dir) {
		s32 pitch = world->host_obeys ? world->servo.outputs[dir].pitch : 0;

		world->audio[dir] += step_length(base_ppb + pitch +
						 (dir == UAC3_OUT ? world->rounding : 0));
		input->streams[dir] = (struct uac3_servo_stream) {
			.audio = observe(world, world->audio[dir],
					 dir == UAC3_OUT || !world->in_stopped,
					 scene->bus_jitter_us),
			.rate = world->rate,
			.on_bus = world->host_streams,
			.steerable = true,
		};
	}
	uac3_servo_update(&world->servo, input);
}

/* Over some time: how far the buffer level moved, and how it looked from outside. */
struct outcome {
	s64 level;
	u32 unlocked_steps;
	s32 most_pitch;
};

static struct outcome run(struct world *world, u32 seconds)
{
	s64 least[UAC3_DIRS] = { S64_MAX, S64_MAX }, most[UAC3_DIRS] = { S64_MIN, S64_MIN };
	struct outcome outcome = {};
	enum uac3_dir dir;
	u32 steps;

	for (steps = seconds * STEPS_PER_SEC; steps; steps--) {
		step(world);
		outcome.unlocked_steps += world->servo.state != UAC3_SERVO_LOCKED;
		uac3_for_each_dir(dir) {
			least[dir] = min(least[dir], world->audio[dir] - world->source);
			most[dir] = max(most[dir], world->audio[dir] - world->source);
			outcome.level = max(outcome.level, most[dir] - least[dir]);
			outcome.most_pitch = max(outcome.most_pitch,
						 abs(world->servo.outputs[dir].pitch));
		}
		if (!(steps % 1024))
			cond_resched();
	}
	return outcome;
}

static struct world *locked_world(struct kunit *test, const struct scene *scene)
{
	struct world *world = new_world(test, scene);

	run(world, LOCK_SECONDS);
	KUNIT_ASSERT_EQ(test, world->servo.state, UAC3_SERVO_LOCKED);
	return world;
}

static void expect_error(struct kunit *test, const struct world *world, s32 within_ppm)
{
	s32 error = source_ppb(world) - world->scene.bus_ppm * PPM;

	KUNIT_EXPECT_LE(test, abs(uac3_servo_error(&world->servo) - error), within_ppm * PPM);
}

static const struct scene scenes[] = {
	{ "500 ppm slow", -500, 0, 1, 20, 20, 0, 300, 20 },
	{ "100 ppm slow", -100, 0, 1, 20, 20, 0, 300, 20 },
	{ "100 ppm fast", 100, 0, 1, 20, 20, 0, 300, 20 },
	{ "500 ppm fast", 500, 0, 1, 20, 20, 0, 300, 20 },
	{ "the bus is off the other way", 500, -500, 1, 20, 20, 0, 300, 20 },
	{ "only the system is off", 300, 300, 1, 20, 20, 0, 300, 20 },
	{ "periods of a second", 500, 50, 10, 100, 20, 0, 600, 50 },
	{ "a source with 4 ms of jitter", -500, 50, 1, 4000, 20, 0, 600, 640 },
	{ "coarse and jittery", 500, 50, 5, 2000, 100, 0, 600, 660 },
	{ "completions up to 1 ms late", -100, 50, 1, 20, 1000, 0, 600, 210 },
	{ "a day with jitter and wander", 450, -50, 1, 1000, 250, 20, 24 * 3600, 260 },
};

static void scene_name(const struct scene *scene, char *name)
{
	strscpy(name, scene->name, KUNIT_PARAM_DESC_SIZE);
}

KUNIT_ARRAY_PARAM(scene, scenes, scene_name);

static void locks_and_holds_the_level(struct kunit *test)
{
	const struct scene *scene = test->param_value;
	struct world *world = locked_world(test, scene);
	struct outcome outcome = run(world, scene->seconds);

	kunit_info(test, "%s: level within %lld ns\n", scene->name, outcome.level);
	KUNIT_EXPECT_LE(test, outcome.level, scene->level_us * NSEC_PER_USEC);
	KUNIT_EXPECT_EQ(test, outcome.unlocked_steps, 0);
	expect_error(test, world, 5 + scene->source_jitter_us / 100 + scene->bus_jitter_us / 100);
}

static const struct scene plain = { "plain", 300, -100, 1, 100, 20 };

static void holds_its_rate_without_the_source(struct kunit *test)
{
	struct world *world = new_world(test, &plain);

	world->source_generation = 0;
	KUNIT_EXPECT_EQ(test, run(world, 1).unlocked_steps, STEPS_PER_SEC);
	KUNIT_EXPECT_EQ(test, world->servo.state, UAC3_SERVO_NO_SOURCE);

	world->source_generation = 1;
	run(world, 60);
	world->source_generation = 0;
	KUNIT_EXPECT_LE(test, run(world, 300).level, LEVEL_NS / 4);
	KUNIT_EXPECT_EQ(test, world->servo.state, UAC3_SERVO_HOLDING);

	world->source_generation = 2;
	world->source = 0;
	KUNIT_EXPECT_LE(test, run(world, LOCK_SECONDS).level, LEVEL_NS / 4);
	KUNIT_EXPECT_EQ(test, world->servo.state, UAC3_SERVO_LOCKED);
}

static const struct scene far_off = { "far off", 1500, 0, 1 };

static s32 pitch_difference(const struct world *world)
{
	return world->servo.outputs[UAC3_OUT].pitch - world->servo.outputs[UAC3_IN].pitch;
}

static void one_clock_has_one_pitch(struct kunit *test)
{
	struct world *world = new_world(test, &far_off);
	u32 steps;

	world->input.one_clock = true;
	/* IN joins while OUT's error is large. The smoothing then takes a few updates to agree. */
	world->in_stopped = true;
	run(world, 1);
	KUNIT_ASSERT_GE(test, abs(world->servo.outputs[UAC3_OUT].error), 200 * NSEC_PER_USEC);
	world->in_stopped = false;
	run(world, 2);
	for (steps = 0; steps < LOCK_SECONDS * STEPS_PER_SEC; steps++) {
		step(world);
		KUNIT_ASSERT_LE(test, abs(pitch_difference(world)), PPM);
	}
	KUNIT_EXPECT_EQ(test, world->servo.state, UAC3_SERVO_LOCKED);
}

/* In an hour, 3 ppm would add up to 11 ms. */
static void one_clock_makes_up_for_rounded_feedback(struct kunit *test)
{
	struct world *world = locked_world(test, &plain);

	world->input.one_clock = true;
	world->rounding = 3 * PPM;
	KUNIT_EXPECT_LE(test, run(world, 3600).level, 40 * NSEC_PER_USEC);
}

static void one_clock_is_not_led_by_a_host_that_strays(struct kunit *test)
{
	struct world *world = locked_world(test, &plain);

	world->input.one_clock = true;
	world->rounding = 400 * PPM;
	run(world, 20);
	KUNIT_EXPECT_LE(test, abs(world->servo.outputs[UAC3_IN].error), 20 * NSEC_PER_USEC);
	KUNIT_EXPECT_EQ(test, DIV_ROUND_CLOSEST(pitch_difference(world), PPM), -20);
	KUNIT_EXPECT_EQ(test, world->servo.state, UAC3_SERVO_ACQUIRING);
}

/* Frequency alone would leave the buffer where a disturbance put it. */
static void wins_back_lost_phase(struct kunit *test)
{
	struct world *world = locked_world(test, &plain);
	s64 level = world->audio[UAC3_IN] - world->source;

	world->audio[UAC3_IN] -= 5 * NSEC_PER_MSEC;
	KUNIT_EXPECT_GT(test, run(world, LOCK_SECONDS).unlocked_steps, 0);
	KUNIT_EXPECT_LE(test, abs(world->audio[UAC3_IN] - world->source - level), LEVEL_NS / 20);
	KUNIT_EXPECT_EQ(test, world->servo.state, UAC3_SERVO_LOCKED);
}

static const struct scene exact = { "exact", 300, -100, 1 };

/* How much of a step in the level is left after some time, in microseconds. */
static s64 left_of_step(struct kunit *test, s64 step_us, u32 seconds)
{
	struct world *world = locked_world(test, &exact);
	s64 level = world->audio[UAC3_IN] - world->source;

	world->audio[UAC3_IN] += step_us * NSEC_PER_USEC;
	run(world, seconds);
	return div_s64(world->audio[UAC3_IN] - world->source - level, NSEC_PER_USEC);
}

static void phase_error_falls_to_1_over_e_in_4_s(struct kunit *test)
{
	KUNIT_EXPECT_LE(test, abs(left_of_step(test, 1000, 4) - 368), 20);
}

static void keeps_a_step_of_over_25_ms(struct kunit *test)
{
	KUNIT_EXPECT_LE(test, abs(left_of_step(test, 24900, 60)), 10);
	KUNIT_EXPECT_LE(test, abs(left_of_step(test, 25100, 60) - 25100), 10);
}

/* The host ignores the pitch here, and no clock is off, so the error is what the test sets. */
static void locks_under_500_us_and_unlocks_at_1_ms(struct kunit *test)
{
	static const struct scene still = { "still", 0, 0, 1 };
	struct world *world = locked_world(test, &still);
	u32 unlocked;

	world->host_obeys = false;
	world->audio[UAC3_IN] += 990 * NSEC_PER_USEC;
	KUNIT_EXPECT_EQ(test, run(world, 10).unlocked_steps, 0);
	world->audio[UAC3_IN] += 20 * NSEC_PER_USEC;
	run(world, 10);
	KUNIT_EXPECT_EQ(test, world->servo.state, UAC3_SERVO_ACQUIRING);
	world->audio[UAC3_IN] -= 500 * NSEC_PER_USEC;
	KUNIT_EXPECT_EQ(test, run(world, 10).unlocked_steps, 10 * STEPS_PER_SEC);

	/* The error is smoothed, so it takes a few updates to pass the limit. */
	world->audio[UAC3_IN] -= 20 * NSEC_PER_USEC;
	unlocked = run(world, 10).unlocked_steps;
	KUNIT_EXPECT_GE(test, unlocked, 3 * STEPS_PER_SEC);
	KUNIT_EXPECT_LE(test, unlocked, 3 * STEPS_PER_SEC + 3);
}

static void averages_over_30_s_at_most(struct kunit *test)
{
	struct world *world = locked_world(test, &exact);

	run(world, 60);
	KUNIT_EXPECT_EQ(test, world->servo.source.window, 30LL * NSEC_PER_SEC);
	KUNIT_EXPECT_EQ(test, world->servo.bus.window, 30LL * NSEC_PER_SEC);
}

static void does_not_chase_a_leap(struct kunit *test)
{
	struct world *world = locked_world(test, &plain);

	world->source += 80 * NSEC_PER_MSEC;
	KUNIT_EXPECT_LE(test, run(world, LOCK_SECONDS).level, LEVEL_NS / 4);
	KUNIT_EXPECT_EQ(test, world->servo.state, UAC3_SERVO_LOCKED);
}

static void follows_a_change_of_speed(struct kunit *test)
{
	struct world *world = locked_world(test, &plain);

	world->scene.source_ppm = -200;
	KUNIT_EXPECT_LE(test, run(world, LOCK_SECONDS).level, LEVEL_NS);
	KUNIT_EXPECT_EQ(test, world->servo.state, UAC3_SERVO_LOCKED);
	expect_error(test, world, 5);
}

static void holds_the_level_as_the_host_comes_and_goes(struct kunit *test)
{
	struct world *world = locked_world(test, &plain);
	s64 level = world->audio[UAC3_OUT] - world->source;
	unsigned int round;

	for (round = 0; round < 20; round++) {
		world->host_streams = !world->host_streams;
		KUNIT_EXPECT_EQ(test, run(world, 7).unlocked_steps, 0);
		KUNIT_EXPECT_LE(test, abs(world->audio[UAC3_OUT] - world->source - level),
				LEVEL_NS / 10);
	}
}

static void claims_no_lock_on_a_host_that_ignores_it(struct kunit *test)
{
	struct world *world = new_world(test, &plain);
	struct outcome outcome;

	world->host_obeys = false;
	outcome = run(world, 300);
	KUNIT_EXPECT_EQ(test, outcome.unlocked_steps, 300 * STEPS_PER_SEC);
	KUNIT_EXPECT_LE(test, outcome.most_pitch, 2000 * PPM);
}

static const struct scene far = { "far", 9000, 0, 1, 20, 20 };

static void claims_no_lock_on_a_source_out_of_reach(struct kunit *test)
{
	struct outcome outcome = run(new_world(test, &far), 300);

	KUNIT_EXPECT_EQ(test, outcome.unlocked_steps, 300 * STEPS_PER_SEC);
	KUNIT_EXPECT_EQ(test, outcome.most_pitch, 2000 * PPM);
}

/* At 768 kHz that is one part in 768, which is less than 2000 ppm. */
static void stays_within_a_frame_per_millisecond(struct kunit *test)
{
	struct world *world = new_world(test, &far);

	world->rate = 768000;
	KUNIT_EXPECT_EQ(test, run(world, 30).most_pitch, 1302083);
}

static struct kunit_case servo_cases[] = {
	KUNIT_CASE_PARAM(locks_and_holds_the_level, scene_gen_params),
	KUNIT_CASE(holds_its_rate_without_the_source),
	KUNIT_CASE(one_clock_has_one_pitch),
	KUNIT_CASE(one_clock_makes_up_for_rounded_feedback),
	KUNIT_CASE(one_clock_is_not_led_by_a_host_that_strays),
	KUNIT_CASE(wins_back_lost_phase),
	KUNIT_CASE(phase_error_falls_to_1_over_e_in_4_s),
	KUNIT_CASE(keeps_a_step_of_over_25_ms),
	KUNIT_CASE(locks_under_500_us_and_unlocks_at_1_ms),
	KUNIT_CASE(averages_over_30_s_at_most),
	KUNIT_CASE(does_not_chase_a_leap),
	KUNIT_CASE(follows_a_change_of_speed),
	KUNIT_CASE(holds_the_level_as_the_host_comes_and_goes),
	KUNIT_CASE(claims_no_lock_on_a_host_that_ignores_it),
	KUNIT_CASE(claims_no_lock_on_a_source_out_of_reach),
	KUNIT_CASE(stays_within_a_frame_per_millisecond),
	{}
};

static struct kunit_suite servo_suite = {
	.name = "uac3_clock_servo",
	.test_cases = servo_cases,
};

kunit_test_suite(servo_suite);
