// SPDX-License-Identifier: GPL-2.0-or-later
/* Tests of the programmable controls of units. */

#include "../units.h"

#define SILENCE		(-0x8000)
#define REVERB_DELAY	6
#define REVERB_PANNING	7

static void boolean(struct run *run, const char *step, const struct control *control)
{
	get_between(run, step, control, 0, 1);
	set_and_get(run, step, control, CUR, 1);
	set_and_get(run, step, control, CUR, 0);
}

static bool get_bands(struct run *run, struct control *control)
{
	struct reply reply;

	if (!get_some(run, "56", control, CUR, MAX_BLOCK, &reply))
		return false;
	control->bands = u32_at(reply.bytes, 0);
	return expect_between(run, "60", "bmBandsPresent", control->bands, 1, BIT(30) - 1) &&
	       expect_equal(run, "59", "bytes of the graphic equalizer", reply.bytes.length,
			    4 + __builtin_popcount(control->bands));
}

/* Delay feedback exists for two types of reverberation only. */
static bool choose_delay(struct run *run, const struct entity *unit, uint8_t channel)
{
	struct control type = entity_control(run, unit->id, "type", RV_TYPE, 1);
	int64_t value;

	type.channel = access_in(entity_bitmap(unit, channel), 0) ? channel : 0;
	if (!access_in(entity_bitmap(unit, type.channel), 0))
		return true;
	if (try_set(run, &type, CUR, REVERB_DELAY) < 0)
		try_set(run, &type, CUR, REVERB_PANNING);
	if (!get_value(run, "45", &type, &value))
		return false;
	if (value == REVERB_DELAY || value == REVERB_PANNING)
		return true;
	leave_out(run, "steps 47-59 need type 6 or 7, which %s does not take", run->subject);
	return false;
}

static void closing_request(struct run *run, const struct entity *unit,
			    const struct unit_control *type, struct control control)
{
	enum request request = UNDEFINED_REQUEST;

	if (type->closing == NO_CLOSING)
		return;
	if (type->closing == RANGE_HERE || type->closing == RANGE_ELSEWHERE)
		request = RANGE;
	if (type->closing == CUR_ELSEWHERE)
		request = CUR;
	if (type->closing != RANGE_HERE && type->closing != UNDEFINED_HERE)
		control.channel = entity_bitmap_count(unit);
	expect_stall(run, type->rules.steps[STEP_STALL], &control, GET | SET, request);
}

static void check_control(struct run *run, const struct entity *unit,
			  const struct unit_control *type, uint8_t channel)
{
	struct control control = unit_control_at(run, unit, type, channel);

	if (unit->kind == REVERBERATION && type->selector == RV_FEEDBACK &&
	    !choose_delay(run, unit, channel))
		return;
	if (type->form == BOOLEAN)
		boolean(run, type->rules.steps[STEP_SET], &control);
	else if (type->form != BANDS || get_bands(run, &control))
		check_ranged_control(run, &control, &type->rules);
	closing_request(run, unit, type, control);
}

static void check_units(struct run *run, enum kind kind)
{
	const struct entity *unit = NULL;

	while (next_entity(run, &unit, BIT(kind))) {
		unsigned int channels = entity_bitmap_count(unit);

		for (const struct unit_control *type = unit_controls; type->name; type++)
			for (unsigned int channel = 0; channel < channels; channel++)
				if (type->kind == kind &&
				    access_in(entity_bitmap(unit, channel), type->pair))
					check_control(run, unit, type, channel);
		restore_controls(run);
	}
}

/* Only modulation delay and compressor units have bits that declare it. */
static bool has_enable(const struct entity *unit, unsigned int channel)
{
	if (unit->kind == EQUALIZER || unit->kind == REVERBERATION)
		return !channel;
	return access_in(entity_bitmap(unit, channel), 0);
}

static void enable(struct run *run)
{
	const struct entity *unit = NULL;

	while (next_entity(run, &unit, EFFECTS & ~BIT(EFFECT))) {
		struct control control = entity_control(run, unit->id, "enable", 1, 1);
		struct reply reply;

		if (!has_enable(unit, 0))
			continue;
		set_and_get(run, "5", &control, CUR, 0);
		set_and_get(run, "5", &control, CUR, 1);
		if (get_some(run, "9", &control, CUR, 4, &reply) &&
		    expect_equal(run, "9", "bytes returned for 4", reply.bytes.length, 1))
			expect_between(run, "10", control.name, u8_at(reply.bytes, 0), 0, 1);
		while (has_enable(unit, control.channel))
			control.channel++;
		expect_only_cur(run, "12", &control, GET | SET);
	}
}

static void crosspoint(struct run *run, const struct entity *mixer, uint8_t number)
{
	static const struct range_rules rules = {
		{ "9", "13", "14", "15", "16", "17", "18", "19" }, .has_silence = true
	};
	struct control control = entity_control(run, mixer->id, "crosspoint", 1, 2);
	int64_t value;

	control.channel = number;
	control.is_signed = true;
	if (!get_value(run, "7", &control, &value))
		return;
	/* The first crosspoint is the highest bit of the first byte. */
	if (bit_at(mixer->descriptor, 7 + mixer->pins, number ^ 7)) {
		check_ranged_control(run, &control, &rules);
		set_and_get(run, "21", &control, CUR, SILENCE);
	} else {
		expect_refused(run, "23", &control, CUR, value);
	}
}

static void mixers(struct run *run)
{
	const struct entity *mixer = NULL;
	int count;

	while (next_entity(run, &mixer, BIT(MIXER)))
		if (mixer_size(run, "4", mixer, &count))
			for (int number = 0; number < count; number++)
				crosspoint(run, mixer, number);
}

static void choose_pins(struct run *run, enum kind kind)
{
	const struct entity *selector = NULL;

	while (next_entity(run, &selector, BIT(kind))) {
		struct control control = entity_control(run, selector->id, "selector", 1, 1);

		if (!access_in(entity_bitmap(selector, 0), 0))
			continue;
		get_between(run, "7", &control, 1, selector->pins);
		expect_stall(run, "9", &control, SET, RANGE);
	}
}

static void up_down_mixes(struct run *run)
{
	const struct entity *unit = NULL;

	while (next_entity(run, &unit, BIT(UP_DOWN_MIX))) {
		struct control control = entity_control(run, unit->id, "mode", 1, 1);

		if (!access_in(entity_bitmap(unit, 0), 0))
			continue;
		get_between(run, "6", &control, 1, entity_cluster_count(unit));
		for (unsigned int mode = 1; mode <= entity_cluster_count(unit); mode++)
			set_and_get(run, "5", &control, CUR, mode);
		expect_stall(run, "8", &control, GET | SET, RANGE);
	}
}

static void selectors(struct run *run)
{
	choose_pins(run, SELECTOR);
}

static void clock_selectors(struct run *run)
{
	choose_pins(run, CLOCK_SELECTOR);
}

static void features(struct run *run)
{
	check_units(run, FEATURE);
}

static void equalizers(struct run *run)
{
	check_units(run, EQUALIZER);
}

static void reverberations(struct run *run)
{
	check_units(run, REVERBERATION);
}

static void modulations(struct run *run)
{
	check_units(run, MODULATION);
}

static void compressors(struct run *run)
{
	check_units(run, COMPRESSOR);
}

static void stereo_extenders(struct run *run)
{
	check_units(run, STEREO_EXTENDER);
}

const struct test unit_tests[] = {
	{ "3.2.38", "Enable Control", FULL, LIVE, enable, "no effect unit has an enable control" },
	{ "3.2.45", "Mixer Unit Control Request", FULL, LIVE, mixers, "no mixer unit" },
	{ "3.2.46", "Selector Unit Control Request", FULL, LIVE, selectors, "no selector control" },
	{ "3.2.47", "Feature Unit Control Request", FULL, LIVE, features,
	  "no feature unit has a control" },
	{ "3.2.48", "Parametric Equalizer Section Effect Unit Control Request", FULL, LIVE,
	  equalizers, "no parametric equalizer control" },
	{ "3.2.49", "Reverberation Effect Unit Control Request", FULL, LIVE, reverberations,
	  "no reverberation control" },
	{ "3.2.50", "Modulation Delay Effect Unit Control Request", FULL, LIVE, modulations,
	  "no modulation delay control" },
	{ "3.2.51", "Dynamic Range Compressor Effect Unit Control Request", FULL, LIVE, compressors,
	  "no compressor control" },
	{ "3.2.52", "Up/Down-Mix Processing Unit Control Request", FULL, LIVE, up_down_mixes,
	  "no mode control" },
	{ "3.2.53", "Stereo Extender Processing Unit Control Request", FULL, LIVE, stereo_extenders,
	  "no width control" },
	{ "3.2.55", "Clock Selector Control Request", FULL, LIVE, clock_selectors,
	  "no clock selector control" },
	{}
};
