// SPDX-License-Identifier: GPL-2.0-or-later
/* Recording what a test finds. */

#include <inttypes.h>
#include <stdarg.h>
#include <string.h>

#include "run.h"

/* This bounds the report, and the time that a broken device can take. */
#define MAX_FAILURES	20
#define MAX_TEXTS	50

void about(struct run *run, const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(run->subject, sizeof(run->subject), format, arguments);
	va_end(arguments);
}

/* The iterators start from NULL, and make what they yield the subject of failures. */
bool next_entity(struct run *run, const struct entity **entity, uint32_t kinds)
{
	const struct function *function = run->function;
	size_t i = *entity ? *entity - function->entities + 1 : 0;

	for (; i < function->entity_count && !run->result->abandoned; i++) {
		*entity = &function->entities[i];
		if (kinds & BIT((*entity)->kind)) {
			about(run, "%s %u", kind_name((*entity)->kind), (*entity)->id);
			return true;
		}
	}
	*entity = NULL;
	*run->subject = '\0';
	return false;
}

bool next_setting(struct run *run, const struct setting **setting)
{
	const struct function *function = run->function;
	size_t i = *setting ? *setting - function->settings + 1 : 0;

	if (i == function->setting_count || run->result->abandoned) {
		*setting = NULL;
		*run->subject = '\0';
		return false;
	}
	*setting = &function->settings[i];
	about(run, "interface %u setting %u", (*setting)->interface, (*setting)->alternate);
	return true;
}

/* The settings that have a data endpoint. */
bool next_stream(struct run *run, const struct setting **setting)
{
	while (next_setting(run, setting))
		if (data_endpoint(*setting))
			return true;
	return false;
}

static char *locate(const struct run *run, char *text, size_t size)
{
	const char *prefix = run->device->alternate ? "alternate enumeration, " : "";
	const struct configuration *configuration = run->configuration;
	char function[TEXT_SIZE / 4] = "";

	/* Each function numbers its entities anew. */
	if (configuration && run->function && configuration->function_count > 1)
		snprintf(function, sizeof(function), ", audio function %td",
			 run->function - configuration->functions + 1);
	if (configuration)
		snprintf(text, size, "%sconfiguration %u%s%s%s", prefix, configuration->value,
			 function, *run->subject ? ", " : "", run->subject);
	else
		snprintf(text, size, "%s%s", prefix, *run->subject ? run->subject : "device");
	return text;
}

static void add_text(struct texts *list, const char *text)
{
	for (size_t i = 0; i < list->count; i++)
		if (!strcmp(list->texts[i], text))
			return;
	if (list->count == MAX_TEXTS)
		return;
	list->texts = append(list->texts, list->count, sizeof(*list->texts));
	list->texts[list->count++] = copy_text(text);
}

/* A failure that does not count as a check, so its absence does not make a test pass. */
void fail(struct run *run, const char *step, const char *what, const char *expected,
	  const char *seen)
{
	struct result *result = run->result;
	char where[2 * TEXT_SIZE];

	if (result->abandoned)
		return;
	result->failures = append(result->failures, result->failure_count,
				  sizeof(*result->failures));
	result->failures[result->failure_count++] = (struct failure){
		copy_text(locate(run, where, sizeof(where))), copy_text(step), copy_text(what),
		copy_text(expected), copy_text(seen)
	};
	if (result->failure_count >= MAX_FAILURES) {
		note(run, "stopped after %d failures", MAX_FAILURES);
		result->abandoned = true;
	}
}

bool require_sound(struct run *run, const struct defect *defect)
{
	if (defect->step)
		fail(run, defect->step, defect->what, defect->expected, defect->seen);
	return !defect->step;
}

bool require_header(struct run *run, const char *step)
{
	if (!run->function->header.length)
		fail(run, step, "header of the control interface", "one", "none");
	return run->function->header.length;
}

/* An association with too great a count takes in interfaces of the next function. */
void expect_associated(struct run *run, const char *step)
{
	const struct function *function = run->function;
	const struct setting *settings = function->settings;
	size_t count = 0;

	for (size_t i = 0; i < function->setting_count; i++)
		count += !i || settings[i].interface != settings[i - 1].interface;
	if (function->association.length)
		expect_equal(run, step, "interfaces present, by bInterfaceCount", count,
			     u8_at(function->association, 3));
}

bool expect_text(struct run *run, const char *step, bool holds, const char *what,
		 const char *expected, const char *seen)
{
	run->result->checks++;
	if (!holds)
		fail(run, step, what, expected, seen);
	return holds;
}

static const char *number(int64_t value, char text[TEXT_SIZE])
{
	if (value < 10)
		snprintf(text, TEXT_SIZE, "%" PRId64, value);
	else
		snprintf(text, TEXT_SIZE, "%" PRId64 " (0x%02" PRIx64 ")", value, value);
	return text;
}

bool expect(struct run *run, const char *step, bool holds, const char *what, const char *expected,
	    int64_t seen)
{
	char text[TEXT_SIZE];

	return expect_text(run, step, holds, what, expected, holds ? "" : number(seen, text));
}

bool expect_equal(struct run *run, const char *step, const char *what, int64_t seen,
		  int64_t expected)
{
	return expect_between(run, step, what, seen, expected, expected);
}

bool expect_between(struct run *run, const char *step, const char *what, int64_t seen,
		    int64_t least, int64_t most)
{
	char range[3 * TEXT_SIZE], low[TEXT_SIZE], high[TEXT_SIZE];

	if (seen >= least && seen <= most)
		return expect(run, step, true, what, "", seen);
	number(least, low);
	if (most == INT64_MAX)
		snprintf(range, sizeof(range), "at least %s", low);
	else
		snprintf(range, sizeof(range), "%s to %s", low, number(most, high));
	return expect(run, step, false, what, least == most ? low : range, seen);
}

bool expect_at_least(struct run *run, const char *step, const char *what, int64_t seen,
		     int64_t least)
{
	return expect_between(run, step, what, seen, least, INT64_MAX);
}

bool expect_present(struct run *run, const char *step, const char *what, bool present)
{
	return expect_text(run, step, present, what, "one", "none");
}

/* @pattern has a letter for each pair of bits from the lowest; the bits after them are reserved. */
void expect_controls(struct run *run, const char *step, uint32_t bitmap, const char *pattern)
{
	static const struct {
		unsigned int allowed;
		const char *text;
	} rules[] = {
		['r'] = { BIT(ABSENT) | BIT(READ_ONLY), "0 (absent) or 1 (read-only)" },
		['w'] = { BIT(ABSENT) | BIT(PROGRAMMABLE), "0 (absent) or 3 (programmable)" },
		['a'] = { BIT(ABSENT) | BIT(READ_ONLY) | BIT(PROGRAMMABLE), "0, 1 or 3" },
		['A'] = { BIT(READ_ONLY) | BIT(PROGRAMMABLE), "1 (read-only) or 3 (programmable)" },
		['W'] = { BIT(PROGRAMMABLE), "3 (programmable)" },
	};
	char what[TEXT_SIZE];
	unsigned int pair;

	for (pair = 0; pattern[pair]; pair++) {
		unsigned char letter = pattern[pair];
		enum access access = access_in(bitmap, pair);

		snprintf(what, sizeof(what), "bmControls bits %u..%u", 2 * pair + 1, 2 * pair);
		expect(run, step, rules[letter].allowed & BIT(access), what, rules[letter].text,
		       access);
	}
	expect_equal(run, step, "reserved bits of bmControls", bitmap & ~(BIT(2 * pair) - 1), 0);
}

void note(struct run *run, const char *format, ...)
{
	char text[4 * TEXT_SIZE];
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(text, sizeof(text), format, arguments);
	va_end(arguments);
	add_text(&run->result->notes, text);
}

static void omit(struct result *result, const char *reason)
{
	if (!result->omission)
		result->omission = copy_text(reason);
}

/* A note on steps that apply and could not be done, after which the test cannot pass. */
void leave_out(struct run *run, const char *format, ...)
{
	char text[4 * TEXT_SIZE];
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(text, sizeof(text), format, arguments);
	va_end(arguments);
	add_text(&run->result->notes, text);
	omit(run->result, text);
}

void manual_step(struct run *run, const char *text)
{
	add_text(&run->result->manual, text);
	omit(run->result, "the manual steps need an ammeter");
}

void cannot_run(struct run *run, const char *what, int error)
{
	char text[2 * TEXT_SIZE];

	snprintf(text, sizeof(text), "%s: %s", what, strerror(-error));
	if (!run->result->obstacle)
		run->result->obstacle = copy_text(text);
	run->result->abandoned = true;
}
