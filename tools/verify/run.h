/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Tests, their results, and the checks that a test makes. */
#ifndef RUN_H
#define RUN_H

#include <stdatomic.h>
#include <stdio.h>

#include "device.h"

struct run;

/* What a test is called for. */
enum scope {
	AUDIO_3_DEVICE,		/* once, if the device has an Audio 3.0 function */
	AUDIO_3_FUNCTION,
	FULL,
	BADD,
	AUDIO_DEVICE,		/* once, if the device has any audio function */
	AUDIO_CONFIGURATION,	/* once in each configuration that has one */
	AUDIO_FUNCTION,
	WINDOWS_FUNCTION,	/* Audio 1.0 and 2.0, in the first configuration */
	WINDOWS_AUDIO_2,
	WINDOWS_HUB,		/* as AUDIO_DEVICE, and before alternate enumeration too */
	WINDOWS_RESET,		/* as AUDIO_DEVICE, after the reset that ends it */
};

/* STATIC tests can run on a file of descriptors. */
enum needs { STATIC, LIVE };

struct test {
	const char *id, *title;
	enum scope scope;
	enum needs needs;
	void (*run)(struct run *run);
	/* The reason for a skip if the test was called and checked nothing. */
	const char *nothing;
};

/* What decides the exit status. The report shows a PASS with an omission as partial. */
enum verdict { PASS, FAIL, SKIP, NOT_RUN };

struct failure {
	char *where, *step, *what, *expected, *seen;
};

struct texts {
	char **texts;
	size_t count;
};

struct result {
	const struct test *test;
	unsigned long checks;
	struct failure *failures;
	size_t failure_count;
	struct texts manual, notes;
	const char *skip_reason;
	/* Why a step that applies to the device was not done; the first such reason. */
	char *omission;
	/* What on this side of the bus kept the test from running to its end. */
	char *obstacle;
	/* No more requests are sent for it and no more failures recorded. */
	bool abandoned;
};

struct suite {
	struct result *results;
	size_t count;
	/* Whether Microsoft OS 2.0 descriptors are acted on. */
	bool as_windows;
};

struct run {
	const struct device *device;
	const struct configuration *configuration;
	const struct function *function;
	struct result *result;
	/* What in the function is being checked. */
	char subject[TEXT_SIZE];
	/* The controls that the test has changed, with their old values. */
	struct change *changes;
	size_t change_count;
};

/* suite.c */
extern atomic_bool interrupted;

bool suite_create(struct suite *suite, const char *host);
void suite_create_wakeup(struct suite *suite);
bool suite_choose(struct suite *suite, char *const *ids, size_t count);
void suite_run(struct suite *suite, const struct device *device);
void suite_free(struct suite *suite);

/* Each list ends with an empty test. */
extern const struct test standard_tests[], entity_tests[], capability_tests[], string_tests[],
	streaming_tests[], capture_tests[], badd_tests[], status_tests[], unit_tests[],
	clock_tests[], power_tests[], memory_tests[], windows_tests[], windows_hub_tests[],
	apple_tests[], wakeup_tests[];

/* output.c */
enum verdict verdict_of(const struct result *result);
void print_tap(FILE *out, const struct suite *suite);
void print_json(FILE *out, const struct suite *suite, const struct device *device);

/* expect.c. Each expect function counts as a check, and returns whether it held. */
PRINTF(2, 3) void about(struct run *run, const char *format, ...);
bool next_entity(struct run *run, const struct entity **entity, uint32_t kinds);
bool next_setting(struct run *run, const struct setting **setting);
bool next_stream(struct run *run, const struct setting **setting);

void fail(struct run *run, const char *step, const char *what, const char *expected,
	  const char *seen);
bool require_sound(struct run *run, const struct defect *defect);
bool require_header(struct run *run, const char *step);
void expect_associated(struct run *run, const char *step);
bool expect_text(struct run *run, const char *step, bool holds, const char *what,
		 const char *expected, const char *seen);
bool expect(struct run *run, const char *step, bool holds, const char *what, const char *expected,
	    int64_t seen);
bool expect_equal(struct run *run, const char *step, const char *what, int64_t seen,
		  int64_t expected);
bool expect_between(struct run *run, const char *step, const char *what, int64_t seen,
		    int64_t least, int64_t most);
bool expect_at_least(struct run *run, const char *step, const char *what, int64_t seen,
		     int64_t least);
bool expect_present(struct run *run, const char *step, const char *what, bool present);
void expect_controls(struct run *run, const char *step, uint32_t bitmap, const char *pattern);

PRINTF(2, 3) void note(struct run *run, const char *format, ...);
PRINTF(2, 3) void leave_out(struct run *run, const char *format, ...);
void manual_step(struct run *run, const char *text);
void cannot_run(struct run *run, const char *what, int error);

#endif
