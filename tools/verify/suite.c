// SPDX-License-Identifier: GPL-2.0-or-later
/* Choosing tests, and calling each for the functions that it applies to (section 2). */

#include <err.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "ms_os.h"
#include "request.h"

/* Sets of scopes. */
#define ALL_SCOPES	UINT32_MAX
#define WHOLE_DEVICE	(BIT(AUDIO_DEVICE) | BIT(WINDOWS_HUB) | BIT(WINDOWS_RESET))

atomic_bool interrupted;

static const char *const out_of_scope[] = {
	[AUDIO_3_DEVICE] = "no Audio 3.0 function",
	[AUDIO_3_FUNCTION] = "no Audio 3.0 function",
	[FULL] = "no Full Audio 3.0 function",
	[BADD] = "no BADD function",
	[AUDIO_DEVICE] = "no audio function",
	[AUDIO_CONFIGURATION] = "no audio function",
	[AUDIO_FUNCTION] = "no audio function",
	[WINDOWS_FUNCTION] = "no Audio 1.0 or 2.0 function in the first configuration",
	[WINDOWS_AUDIO_2] = "no Audio 2.0 function in the first configuration",
	[WINDOWS_HUB] = "no audio function",
	[WINDOWS_RESET] = "no audio function",
};

static void add_tests(struct suite *suite, const struct test *test)
{
	for (; test->id; test++) {
		suite->results = append(suite->results, suite->count, sizeof(*suite->results));
		suite->results[suite->count].test = test;
		suite->results[suite->count++].skip_reason = out_of_scope[test->scope];
	}
}

static int by_section(const void *a, const void *b)
{
	const struct result *first = a, *second = b;

	return strverscmp(first->test->id, second->test->id);
}

/* The rules of a host, or the compliance tests if @host is NULL. */
bool suite_create(struct suite *suite, const char *host)
{
	static const struct test *const compliance[] = {
		standard_tests, entity_tests, capability_tests, string_tests, streaming_tests,
		capture_tests, badd_tests, status_tests, unit_tests, clock_tests, power_tests,
		memory_tests,
	};

	*suite = (struct suite){};
	if (!host) {
		for (size_t i = 0; i < ARRAY_SIZE(compliance); i++)
			add_tests(suite, compliance[i]);
		qsort(suite->results, suite->count, sizeof(*suite->results), by_section);
	} else if (!strcmp(host, "windows")) {
		add_tests(suite, windows_tests);
		add_tests(suite, windows_hub_tests);
		suite->as_windows = true;
	} else if (!strcmp(host, "apple") || !strcmp(host, "mac")) {
		add_tests(suite, apple_tests);
	}
	return suite->count;
}

void suite_create_wakeup(struct suite *suite)
{
	*suite = (struct suite){};
	add_tests(suite, wakeup_tests);
}

/* "3.2.9" may be shortened to "9", and "apple.formats" to "formats". */
static bool is_named(const struct result *result, const char *id)
{
	return !strcmp(result->test->id, id) || !strcmp(strrchr(result->test->id, '.') + 1, id);
}

bool suite_choose(struct suite *suite, char *const *ids, size_t count)
{
	size_t kept = 0;

	for (size_t i = 0; i < count; i++) {
		bool known = false;

		for (size_t n = 0; n < suite->count; n++)
			known |= is_named(&suite->results[n], ids[i]);
		if (!known) {
			warnx("there is no test '%s'; --list shows them", ids[i]);
			return false;
		}
	}
	for (size_t n = 0; n < suite->count; n++) {
		bool chosen = !count;

		for (size_t i = 0; i < count; i++)
			chosen |= is_named(&suite->results[n], ids[i]);
		if (chosen)
			suite->results[kept++] = suite->results[n];
	}
	suite->count = kept;
	return true;
}

static bool applies(struct run *run)
{
	const struct function *function = run->function;
	enum scope scope = run->result->test->scope;

	if (BIT(scope) & WHOLE_DEVICE || scope == AUDIO_CONFIGURATION || scope == AUDIO_FUNCTION)
		return is_legacy(function) || function->version == AUDIO_3;
	if (scope == WINDOWS_FUNCTION && function->version == AUDIO_1)
		return !run->configuration->index;
	if (scope == WINDOWS_FUNCTION || scope == WINDOWS_AUDIO_2)
		return function->version == AUDIO_2 && !run->configuration->index;
	if (function->version != AUDIO_3)
		return false;
	if (scope != FULL && scope != BADD)
		return true;
	if (!is_badd(function) && function->subclass != FULL_FUNCTION)
		return expect(run, "2.5", false, "bFunctionSubClass", "0x01 or 0x20 to 0x26",
			      function->subclass);
	return is_badd(function) == (scope == BADD);
}

static void call(struct run *run)
{
	const struct test *test = run->result->test;

	if (test->needs == LIVE && !run->device->live) {
		run->result->skip_reason = "needs the device";
		return;
	}
	run->result->skip_reason = test->nothing ? test->nothing : "nothing to check";
	if (interrupted)
		cannot_run(run, "a signal arrived", -EINTR);
	if (run->result->abandoned)
		return;
	test->run(run);
	restore_controls(run);
	*run->subject = '\0';
}

static bool is_called_once(const struct test *test)
{
	return test->scope == AUDIO_3_DEVICE || BIT(test->scope) & WHOLE_DEVICE;
}

/* Returns whether the test applies to any function of the configuration. */
static bool run_in_configuration(struct run *run)
{
	const struct configuration *configuration = run->configuration;
	const struct test *test = run->result->test;
	bool applied = false;

	if (!require_sound(run, &configuration->defect))
		return false;
	for (size_t i = 0; i < configuration->function_count; i++) {
		run->function = &configuration->functions[i];
		if (!applies(run))
			continue;
		applied = true;
		if (!is_called_once(test) && test->scope != AUDIO_CONFIGURATION)
			call(run);
	}
	run->function = NULL;
	if (applied && test->scope == AUDIO_CONFIGURATION)
		call(run);
	return applied;
}

/* Configuration by configuration, because each change makes the kernel probe its drivers. */
static void run_tests(struct suite *suite, const struct device *device, uint32_t scopes)
{
	bool *applied = allocate(suite->count, sizeof(*applied));

	for (size_t i = 0; i < device->configuration_count; i++) {
		for (size_t n = 0; n < suite->count; n++) {
			struct run run = {
				.device = device,
				.configuration = &device->configurations[i],
				.result = &suite->results[n],
			};

			if (BIT(run.result->test->scope) & scopes)
				applied[n] |= run_in_configuration(&run);
		}
	}
	for (size_t n = 0; n < suite->count; n++) {
		struct run run = { .device = device, .result = &suite->results[n] };

		/* Alternate descriptors that have lost the audio function are tested too. */
		if (BIT(run.result->test->scope) & scopes && require_sound(&run, &device->defect) &&
		    (applied[n] || device->alternate) && is_called_once(run.result->test))
			call(&run);
	}
	free(applied);
}

static void abandon_all(struct suite *suite, const char *what, int error)
{
	for (size_t n = 0; n < suite->count; n++)
		cannot_run(&(struct run){ .result = &suite->results[n] }, what, error);
}

/* Only the hub driver sees the default descriptors of a device with alternate enumeration. */
static void run_as_windows(struct suite *suite, const struct device *first)
{
	int status = bus_claim(first->configurations->value);
	struct device device;

	if (status) {
		abandon_all(suite, "cannot take the device", status);
		return;
	}
	if (choose_os_entry(first).alternate_code)
		run_tests(suite, first, BIT(WINDOWS_HUB));
	status = enumerate_again(first, &device);
	if (status)
		abandon_all(suite, "a descriptor exceeds libusb's 4096 bytes", status);
	run_tests(suite, &device, ~BIT(WINDOWS_RESET));
	device.reset_status = bus_reset();
	run_tests(suite, &device, BIT(WINDOWS_RESET));
	device_free(&device);
}

void suite_run(struct suite *suite, const struct device *device)
{
	if (suite->as_windows && choose_os_entry(device).version && !device->defect.step &&
	    !device->configurations->defect.step)
		run_as_windows(suite, device);
	else
		run_tests(suite, device, ALL_SCOPES);
}

static void free_texts(struct texts *list)
{
	for (size_t i = 0; i < list->count; i++)
		free(list->texts[i]);
	free(list->texts);
}

void suite_free(struct suite *suite)
{
	for (size_t n = 0; n < suite->count; n++) {
		struct result *result = &suite->results[n];

		for (size_t i = 0; i < result->failure_count; i++) {
			free(result->failures[i].where);
			free(result->failures[i].step);
			free(result->failures[i].what);
			free(result->failures[i].expected);
			free(result->failures[i].seen);
		}
		free(result->failures);
		free_texts(&result->manual);
		free_texts(&result->notes);
		free(result->omission);
		free(result->obstacle);
	}
	free(suite->results);
}
