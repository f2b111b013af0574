// SPDX-License-Identifier: GPL-2.0-or-later
/* Tests of clock sources and multipliers. */

#include <errno.h>

#include "../request.h"

#define INTERNAL_CLOCK	BIT(0)

enum { FREQUENCY_PAIR, VALIDITY_PAIR };

/* A rate that the active setting cannot carry has to end that setting. */
static void exceed_setting(struct run *run, const struct setting *setting,
			   const struct control *frequency, const struct ranges *ranges)
{
	struct control active = setting_control(setting, "active setting", AS_ACTIVE_SETTING, 1);
	int64_t low = ranges->subranges[0].min, high = ranges->subranges[ranges->count - 1].max;
	const struct endpoint *endpoint = data_endpoint(setting);
	int64_t frame = stream_frame_size(run, "17", setting);
	char seen[TEXT_SIZE];
	struct reply valid;
	int status;

	if (frame * nominal_frames(run, endpoint, high) <= endpoint_capacity(endpoint) ||
	    !set_value(run, "22", frequency, CUR, low) || !enter_setting(run, "22", setting))
		return;
	status = try_set(run, frequency, CUR, high);
	expect_text(run, "23", status >= 0 || status == -EPIPE, "setting too high a rate",
		    "success or a stall", describe_transfer(status, seen));
	get_between(run, "26", &active, 0, 0);
	if (get_valid_settings(run, "28", setting, &valid))
		expect_equal(run, "29", "the setting's bit in bmValidAltSettings",
			     bit_at(valid.bytes, 1, setting->alternate), 0);
	leave_setting(run, setting);
}

static void frequency(struct run *run, const struct entity *clock)
{
	static const struct range_rules rules = {
		.steps = { "5", "9", "10", "11", "12", "13", "14", "15" }
	};
	struct control control = frequency_control(run, clock);
	const struct setting *setting = NULL;
	struct ranges ranges;
	int64_t rate;

	if (!get_value(run, "5", &control, &rate) || !check_ranges(run, &control, &rules, &ranges))
		return;
	if (!(u8_at(clock->descriptor, 4) & INTERNAL_CLOCK)) {
		expect_refused(run, "7", &control, CUR, rate);
		return;
	}
	if (access_in(entity_bitmap(clock, 0), FREQUENCY_PAIR) != PROGRAMMABLE)
		return;
	check_setting_values(run, &control, &rules, &ranges);
	while (next_stream(run, &setting))
		if (access_in(u32_at(setting->general, 4), AS_ACTIVE_SETTING - 1) &&
		    stream_clock(run, setting) == clock)
			exceed_setting(run, setting, &control, &ranges);
}

static void sources(struct run *run)
{
	const struct entity *clock = NULL;

	while (next_entity(run, &clock, BIT(CLOCK_SOURCE))) {
		struct control valid = entity_control(run, clock->id, "clock validity", 2, 1);

		if (access_in(entity_bitmap(clock, 0), VALIDITY_PAIR)) {
			get_between(run, "32", &valid, 0, 1);
			expect_refused(run, "34", &valid, CUR, 1);
			expect_stall(run, "36", &valid, SET, RANGE);
		}
		if (access_in(entity_bitmap(clock, 0), FREQUENCY_PAIR))
			frequency(run, clock);
		restore_controls(run);
	}
}

static void factor(struct run *run, const struct entity *multiplier, unsigned int pair)
{
	static const struct range_rules rules[] = {
		{ { "5", "8", "9", "10", "11", "12", "13", "15", "17" }, .least = 1,
		  .most = UINT16_MAX },
		{ { "19", "22", "23", "24", "25", "26", "27", "29", "31" }, .least = 1,
		  .most = UINT16_MAX },
	};
	struct control control = entity_control(run, multiplier->id,
						pair ? "denominator" : "numerator", pair + 1, 2);
	const char *const *steps = rules[pair].steps;
	struct ranges ranges;
	int64_t value;

	if (!access_in(entity_bitmap(multiplier, 0), pair))
		return;
	check_ranges(run, &control, &rules[pair], &ranges);
	if (get_value(run, steps[STEP_SET], &control, &value))
		expect_at_least(run, steps[STEP_LIMITS], control.name, value, 1);
	expect_refused(run, steps[STEP_STALL], &control, CUR, value);
	expect_refused(run, steps[STEP_STALL], &control, RANGE, value);
}

static void multipliers(struct run *run)
{
	const struct entity *multiplier = NULL;

	while (next_entity(run, &multiplier, BIT(CLOCK_MULTIPLIER))) {
		factor(run, multiplier, 0);
		factor(run, multiplier, 1);
	}
}

const struct test clock_tests[] = {
	{ "3.2.54", "Clock Source Control Request", FULL, LIVE, sources,
	  "no clock source has a control" },
	{ "3.2.56", "Clock Multiplier Control Request", FULL, LIVE, multipliers,
	  "no clock multiplier has a control" },
	{}
};
