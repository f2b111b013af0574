// SPDX-License-Identifier: GPL-2.0-or-later
/* The report. No text in it comes from the device, and none needs escaping but for quotes. */

#include "run.h"

enum verdict verdict_of(const struct result *result)
{
	if (result->failure_count)
		return FAIL;
	if (result->obstacle)
		return NOT_RUN;
	return result->checks ? PASS : SKIP;
}

static bool is_partial(const struct result *result)
{
	return verdict_of(result) == PASS && result->omission;
}

static const char *reason_of(const struct result *result)
{
	if (verdict_of(result) == SKIP)
		return result->omission ? result->omission : result->skip_reason;
	return is_partial(result) ? result->omission : result->obstacle;
}

void print_tap(FILE *out, const struct suite *suite)
{
	fprintf(out, "TAP version 13\n1..%zu\n", suite->count);
	for (size_t n = 0; n < suite->count; n++) {
		const struct result *result = &suite->results[n];
		enum verdict verdict = verdict_of(result);

		fprintf(out, "%s %zu %s %s", verdict == FAIL ? "not ok" : "ok", n + 1,
			result->test->id, result->test->title);
		if (verdict == SKIP)
			fprintf(out, " # SKIP %s", reason_of(result));
		if (is_partial(result))
			fprintf(out, " # PARTIAL %s", reason_of(result));
		if (verdict == NOT_RUN)
			fprintf(out, " # SKIP could not run: %s", result->obstacle);
		fputc('\n', out);

		for (size_t i = 0; i < result->failure_count; i++) {
			const struct failure *failure = &result->failures[i];

			fprintf(out, "# step %s: %s: %s: expected %s, saw %s\n", failure->step,
				failure->where, failure->what, failure->expected, failure->seen);
		}
		if (verdict == FAIL && result->obstacle)
			fprintf(out, "# could not finish: %s\n", result->obstacle);
		for (size_t i = 0; i < result->manual.count; i++)
			fprintf(out, "# manual: %s\n", result->manual.texts[i]);
		for (size_t i = 0; i < result->notes.count; i++)
			fprintf(out, "# note: %s\n", result->notes.texts[i]);
	}
}

static void print_string(FILE *out, const char *before, const char *text)
{
	fputs(before, out);
	if (!text) {
		fputs("null", out);
		return;
	}
	fputc('"', out);
	for (; *text; text++) {
		if (*text == '"' || *text == '\\')
			fputc('\\', out);
		fputc(*text, out);
	}
	fputc('"', out);
}

static void print_texts(FILE *out, const char *name, const struct texts *list)
{
	fprintf(out, ", \"%s\": [", name);
	for (size_t i = 0; i < list->count; i++)
		print_string(out, i ? ", " : "", list->texts[i]);
	fputc(']', out);
}

static void print_result(FILE *out, const struct result *result)
{
	static const char *const names[] = {
		[PASS] = "pass", [FAIL] = "fail", [SKIP] = "skip", [NOT_RUN] = "could-not-run"
	};

	print_string(out, "    {\"id\": ", result->test->id);
	print_string(out, ", \"title\": ", result->test->title);
	print_string(out, ", \"result\": ",
		     is_partial(result) ? "partial" : names[verdict_of(result)]);
	print_string(out, ", \"reason\": ", reason_of(result));
	fprintf(out, ", \"checks\": %lu, \"failures\": [", result->checks);
	for (size_t i = 0; i < result->failure_count; i++) {
		const struct failure *failure = &result->failures[i];

		print_string(out, i ? ", {\"step\": " : "{\"step\": ", failure->step);
		print_string(out, ", \"where\": ", failure->where);
		print_string(out, ", \"what\": ", failure->what);
		print_string(out, ", \"expected\": ", failure->expected);
		print_string(out, ", \"seen\": ", failure->seen);
		fputc('}', out);
	}
	fputc(']', out);
	print_texts(out, "manual", &result->manual);
	print_texts(out, "notes", &result->notes);
	fputc('}', out);
}

void print_json(FILE *out, const struct suite *suite, const struct device *device)
{
	static const char *const speeds[] = { NULL, "low", "full", "high", "super" };

	fprintf(out, "{\n  \"device\": \"%04x:%04x\"", u16_at(device->descriptor, 8),
		u16_at(device->descriptor, 10));
	print_string(out, ",\n  \"speed\": ", speeds[device->speed]);
	fputs(",\n  \"tests\": [\n", out);
	for (size_t n = 0; n < suite->count; n++) {
		print_result(out, &suite->results[n]);
		fputs(n + 1 < suite->count ? ",\n" : "\n", out);
	}
	fputs("  ]\n}\n", out);
}
