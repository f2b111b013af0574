// SPDX-License-Identifier: GPL-2.0-or-later
/* Placing a packet among the service intervals, by its frame number and the clock. */

#include <kunit/test.h>
#include <linux/time64.h>

#include "../stream/interval.h"
#include "rig.h"

#define TICKS		8
/* Close enough to a wrap of the numbers for every row to cross it. */
#define FIRST_NUMBER	0x3ff0
#define MAX_REPORTS	3

/**
 * struct report - a packet's completion, after two punctual ones of a 1 ms stream
 * @us: its time, from the second of those
 * @number: its frame number in intervals, likewise
 * @failures: requests that failed before it
 * @skipped: the expected gap, or -1 for the last packet's interval again
 * @late: the expected lateness
 */
struct report {
	u32 us;
	int number;
	unsigned int failures;
	int skipped;
	unsigned int late;
};

enum numbering { TRUE_NUMBERS, BY_PARITY, BY_PARITY_AND_SILENT, NO_NUMBERS, NO_NUMBERS_AND_SILENT };

static const struct sequence {
	const char *name;
	enum numbering numbering;
	struct report reports[MAX_REPORTS];
} sequences[] = {
	{ "gap", TRUE_NUMBERS, { { 21000, 21, 0, 20, 0 } } },
	{ "gap, and then late", TRUE_NUMBERS, { { 24100, 21, 0, 20, 3 } } },
	{ "late, and then a gap", TRUE_NUMBERS, {
		{ 60000, 1, 0, 0, 58 }, { 60000, 2, 0, 0, 57 }, { 61000, 61, 0, 58, 0 } } },
	{ "failures say too little", TRUE_NUMBERS, { { 9000, 9, 4, 8, 0 } } },
	{ "gap of one wrap", TRUE_NUMBERS, { { 256000, 256, 0, 255, 0 } } },
	{ "gap of many wraps", TRUE_NUMBERS, { { 60001000, 60001, 0, 60000, 0 } } },
	{ "many wraps of a fast bus", TRUE_NUMBERS, { { 59971000, 60001, 0, 60000, 0 } } },
	{ "many wraps of a slow bus", TRUE_NUMBERS, { { 60031000, 60001, 0, 60000, 0 } } },
	{ "stale number", TRUE_NUMBERS, { { 1000, -3, 0, 0, 0 }, { 2000, 2, 0, 0, 0 } } },
	{ "one interval failed twice", BY_PARITY, { { 2000, 2, 2, 1, 0 } } },
	{ "armed for the next interval, and back", BY_PARITY, {
		{ 3000, 4, 3, 2, 0 }, { 4000, 5, 0, 0, 0 }, { 8000, 8, 2, 3, 0 } } },
	{ "armed for the next interval twice", BY_PARITY, {
		{ 3000, 4, 3, 2, 0 }, { 6000, 7, 2, 2, 0 } } },
	{ "armed for the next interval by a busy handler", BY_PARITY, {
		{ 3600, 4, 3, 3, 0 }, { 4000, 5, 0, -1, 0 }, { 5000, 6, 0, 0, 0 } } },
	{ "catching up after a suspend", BY_PARITY, { { 2000, 22, 21, 1, 0 } } },
	{ "nearly too late after a failure", BY_PARITY, { { 2950, 2, 1, 1, 0 } } },
	{ "two pauses that the wrap hides", BY_PARITY_AND_SILENT, {
		{ 30000, 2, 1, 29, 0 }, { 31000, 3, 0, 0, 0 }, { 51000, 4, 0, 19, 0 } } },
	{ "a hidden pause, its failures, and then late", BY_PARITY_AND_SILENT, {
		{ 30000, 2, 1, 29, 0 }, { 32000, 32, 29, 1, 0 }, { 52500, 33, 0, 0, 19 } } },
	{ "a slow bus hides no pause", BY_PARITY_AND_SILENT, {
		{ 60031000, 60001, 1, 60000, 0 }, { 60051500, 60002, 0, 0, 19 } } },
	{ "late at the wrap", BY_PARITY_AND_SILENT, { { 30500, 1, 0, 0, 29 } } },
	{ "no numbers, late", NO_NUMBERS, { { 3500, 0, 0, 0, 2 } } },
	{ "no numbers, failures", NO_NUMBERS, { { 4000, 0, 3, 3, 0 } } },
	{ "no numbers, silence", NO_NUMBERS_AND_SILENT, { { 21100, 0, 0, 20, 0 } } },
};

NAMED_ROWS(sequences);

static struct uac3_gap place(struct uac3_interval_tracker *tracker, enum numbering numbering,
			     int number, s64 us)
{
	struct uac3_packet_report report = {
		.frame_number = numbering < NO_NUMBERS ? FIRST_NUMBER + number * TICKS : 0,
	};

	return uac3_interval_place(tracker, &report, NSEC_PER_SEC + us * NSEC_PER_USEC);
}

static void packets_find_their_intervals(struct kunit *test)
{
	const struct sequence *sequence = test->param_value;
	enum numbering numbering = sequence->numbering;
	struct uac3_interval_tracker tracker = {
		.interval_ns = NSEC_PER_MSEC,
		.ticks = TICKS,
		.by_parity = numbering == BY_PARITY || numbering == BY_PARITY_AND_SILENT,
	};
	const struct report *report;

	place(&tracker, numbering, -1, -1000);
	place(&tracker, numbering, 0, 0);
	uac3_for_each(report, sequence->reports, MAX_REPORTS) {
		struct uac3_gap gap;

		if (!report->us)
			break;
		tracker.failures = report->failures;
		tracker.unreported = numbering == BY_PARITY_AND_SILENT ||
				     numbering == NO_NUMBERS_AND_SILENT;
		gap = place(&tracker, numbering, report->number, report->us);
		KUNIT_EXPECT_EQ_MSG(test, (int)gap.skipped - gap.repeated, report->skipped,
				    "at %u us", report->us);
		KUNIT_EXPECT_EQ_MSG(test, gap.late, report->late, "at %u us", report->us);
	}
}

static struct kunit_case interval_cases[] = {
	KUNIT_CASE_PARAM(packets_find_their_intervals, all_sequences_gen_params),
	{}
};

static struct kunit_suite interval_suite = {
	.name = "uac3_interval",
	.test_cases = interval_cases,
};

kunit_test_suite(interval_suite);
