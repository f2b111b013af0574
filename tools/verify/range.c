// SPDX-License-Identifier: GPL-2.0-or-later
/* The steps that the specification repeats for every control with a RANGE. */

#include "request.h"

static int64_t lowest(const struct control *control)
{
	return control->is_signed ? -(1ll << (8 * control->size - 1)) : 0;
}

static int64_t highest(const struct control *control)
{
	return lowest(control) + (1ll << 8 * control->size) - 1;
}

bool get_ranges(struct run *run, const char *step, const struct control *control,
		struct ranges *ranges)
{
	size_t size = control->size, count;
	struct reply reply;

	ranges->count = 0;
	if (!get_block(run, step, control, RANGE, 2, &reply))
		return false;
	count = u16_at(reply.bytes, 0);
	if (!expect_at_least(run, step, "wNumSubRanges", count, 1) ||
	    !get_block(run, step, control, RANGE, 2 + 3 * size * count, &reply))
		return false;

	for (size_t offset = 2; ranges->count < count; offset += 3 * size)
		ranges->subranges[ranges->count++] = (struct subrange){
			decode(control, reply.bytes, offset),
			decode(control, reply.bytes, offset + size),
			decode(control, reply.bytes, offset + 2 * size),
		};
	return true;
}

static void check_subrange(struct run *run, const struct control *control,
			   const struct range_rules *rules, const struct subrange *range,
			   const struct subrange *previous)
{
	bool limited = rules->least || rules->most;
	int64_t least = limited ? rules->least : lowest(control) + rules->has_silence;
	int64_t most = limited ? rules->most : highest(control);
	char min[TEXT_SIZE], max[TEXT_SIZE], res[TEXT_SIZE];
	const char *const *steps = rules->steps;

	snprintf(min, sizeof(min), "MIN of %s, channel %u", control->name, control->channel);
	snprintf(max, sizeof(max), "MAX of %s, channel %u", control->name, control->channel);
	snprintf(res, sizeof(res), "RES of %s, channel %u", control->name, control->channel);

	expect_at_least(run, steps[STEP_ORDER], max, range->max, range->min);
	if (previous)
		expect_at_least(run, steps[STEP_APART], min, range->min, previous->max + 1);
	if (range->min == range->max)
		expect_equal(run, steps[STEP_SINGLE], res, range->res, 0);
	else
		expect_between(run, steps[STEP_LIMITS], res, range->res, 1,
			       rules->consecutive ? 1 : most);
	expect_between(run, steps[STEP_LIMITS], min, range->min, least, most);
	expect_between(run, steps[STEP_LIMITS], max, range->max, least, most);
}

/* Returns whether the ranges are valid enough to take values from. */
bool check_ranges(struct run *run, const struct control *control, const struct range_rules *rules,
		  struct ranges *ranges)
{
	size_t failures = run->result->failure_count;

	if (!get_ranges(run, rules->steps[STEP_RANGE], control, ranges))
		return false;
	for (size_t i = 0; i < ranges->count; i++)
		check_subrange(run, control, rules, &ranges->subranges[i],
			       i ? &ranges->subranges[i - 1] : NULL);
	return run->result->failure_count == failures && !run->result->abandoned;
}

static void expect_outside(struct run *run, const char *step, const struct control *control,
			   const struct range_rules *rules, const struct ranges *ranges,
			   int64_t value)
{
	if (value < lowest(control) + rules->has_silence || value > highest(control))
		return;
	for (size_t i = 0; i < ranges->count; i++)
		if (value >= ranges->subranges[i].min && value <= ranges->subranges[i].max)
			return;
	expect_refused(run, step, control, CUR, value);
}

void check_setting_values(struct run *run, const struct control *control,
			  const struct range_rules *rules, const struct ranges *ranges)
{
	const char *const *steps = rules->steps;

	for (size_t i = 0; i < ranges->count; i++) {
		const struct subrange *range = &ranges->subranges[i];
		int64_t res = range->res ? range->res : 1, count = (range->max - range->min) / res;

		if (count)
			set_and_get(run, steps[STEP_SET], control, CUR, range->min + count * res);
		if (count > 1)
			set_and_get(run, steps[STEP_SET], control, CUR,
				    range->min + count / 2 * res);
		set_and_get(run, steps[STEP_SET], control, CUR, range->min);
		expect_outside(run, steps[STEP_ABOVE], control, rules, ranges, range->max + res);
		expect_outside(run, steps[STEP_BELOW], control, rules, ranges, range->min - res);
	}
	if (rules->least || rules->most) {
		expect_outside(run, steps[STEP_ABOVE], control, rules, ranges, rules->most + 1);
		expect_outside(run, steps[STEP_BELOW], control, rules, ranges, rules->least - 1);
	}
}

void check_ranged_control(struct run *run, const struct control *control,
			  const struct range_rules *rules)
{
	struct ranges ranges;

	if (check_ranges(run, control, rules, &ranges))
		check_setting_values(run, control, rules, &ranges);
}
