// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Run a script of raw USB and ALSA control steps. One process does both, since
 * starting one is slow in an emulated guest, and since a listener that is in
 * place before the cause cannot miss the event.
 */

#include <fnmatch.h>
#include <limits.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "steps.h"

#define MAX_WORDS	80

static const char usage[] =
	"usage: steps [-i] [usb=BUS-PORT] [CARD=ALSA-DEVICE]... <script\n"
	"A line is a step, its arguments, and perhaps ' = ' and the expected result.\n"
	"The result is matched word by word; a word is a shell pattern, or LOW..HIGH\n"
	"for a decimal number. A result that nothing is expected of is printed.\n"
	"With -i each line runs as it comes, and its result or an empty line is printed.\n"
	"Double quotes keep an argument together, and # starts a comment line.\n"
	"NAME is a shell pattern that fits exactly one control of the card.\n"
	"ENDPOINT is INTERFACE.N, the interface's N-th endpoint counted from 0.\n\n";

static char **settings;
static const char *current_line;
static const char *expected;
static int line_number;
static char result[16384];

void step_fail(const char *text, ...)
{
	va_list args;

	fflush(stdout);
	fprintf(stderr, "step %d (%s): ", line_number, current_line);
	va_start(args, text);
	vfprintf(stderr, text, args);
	va_end(args);
	fputc('\n', stderr);
	exit(EXIT_FAILURE);
}

long step_number(const char *word, int base, long min, long max)
{
	char *end;
	long value = strtol(word, &end, base);

	if (end == word || *end || value < min || value > max)
		step_fail("'%s' is not a base %d number from %ld to %ld", word, base, min, max);
	return value;
}

/* The value of NAME=VALUE on the command line. */
const char *step_setting(const char *name)
{
	const size_t length = strlen(name);

	for (char **setting = settings; *setting; setting++)
		if (!strncmp(*setting, name, length) && (*setting)[length] == '=')
			return *setting + length + 1;
	step_fail("the command line has no %s=", name);
}

/* Adds to the step's result and returns all of it; a NULL @text empties it. */
const char *step_result(const char *text, ...)
{
	const size_t used = strlen(result);
	va_list args;
	size_t length;

	if (!text) {
		result[0] = '\0';
		return result;
	}

	va_start(args, text);
	length = vsnprintf(result + used, sizeof(result) - used, text, args);
	va_end(args);
	if (length >= sizeof(result) - used)
		step_fail("the result is too long");
	return result;
}

static bool word_matches(const char *want, const char *seen)
{
	long low, high, value;
	char *end;

	low = strtol(want, &end, 10);
	if (end == want || strncmp(end, "..", 2))
		return !fnmatch(want, seen, 0);

	high = step_number(end + 2, 10, low, LONG_MAX);
	value = strtol(seen, &end, 10);
	return !*end && value >= low && value <= high;
}

/* Whether @seen is what the line expects. */
bool step_satisfied(const char *seen)
{
	char *wants, *seens, *want_state, *seen_state;
	const char *want_word, *seen_word;
	bool same;

	if (!expected)
		step_fail("this step needs an expected result");

	wants = strdup(expected);
	seens = strdup(seen);
	if (!wants || !seens)
		step_fail("out of memory");

	want_word = strtok_r(wants, " \t", &want_state);
	seen_word = strtok_r(seens, "\n ", &seen_state);
	while (want_word && seen_word && word_matches(want_word, seen_word)) {
		want_word = strtok_r(NULL, " \t", &want_state);
		seen_word = strtok_r(NULL, "\n ", &seen_state);
	}
	same = !want_word && !seen_word;
	free(wants);
	free(seens);
	return same;
}

static const char *run_shell(char **args)
{
	fflush(stdout);
	if (system(args[0]))
		step_fail("the command failed");
	return NULL;
}

static const char *run_sleep(char **args)
{
	usleep(1000 * step_number(args[0], 10, 0, 1000000));
	return NULL;
}

static const struct step general_steps[] = {
	{ "shell", 1, 1, run_shell, "COMMAND: run it, and fail if it does" },
	{ "sleep", 1, 1, run_sleep, "MILLISECONDS" },
	{ NULL }
};

static const struct step *const tables[] = {
	general_steps, usb_steps, layout_steps, iso_steps, alsa_steps, pace_steps,
	port_steps, stream_steps, sweep_steps, NULL
};

static const struct step *find_step(const char *name)
{
	for (int i = 0; tables[i]; i++)
		for (const struct step *step = tables[i]; step->name; step++)
			if (!strcmp(step->name, name))
				return step;
	step_fail("there is no such step");
}

/* Cuts @text into a NULL-ended list of words, and notes the expected result. */
static int split(char *text, char **words)
{
	int count = 0;

	expected = NULL;
	while (*(text += strspn(text, " \t"))) {
		const bool quoted = *text == '"';

		if (*text == '=') {
			expected = text + 1 + strspn(text + 1, " \t");
			break;
		}
		if (count == MAX_WORDS)
			step_fail("too many words");

		text += quoted;
		words[count++] = text;
		text += strcspn(text, quoted ? "\"" : " \t");
		if (*text)
			*text++ = '\0';
		else if (quoted)
			step_fail("the quote is not closed");
	}
	words[count] = NULL;
	return count;
}

/* Returns the result, if the step has one. */
static const char *run_line(const char *line)
{
	char *words[MAX_WORDS + 1], *text = strdup(line);
	const struct step *step;
	const char *seen;
	int count;

	current_line = line;
	if (!text)
		step_fail("out of memory");
	count = split(text, words);
	step = find_step(count ? words[0] : "");
	if (count - 1 < step->min_args || count - 1 > step->max_args)
		step_fail("usage: %s %s", step->name, step->help);

	step_result(NULL);
	seen = step->run(words + 1);
	if (expected && !seen)
		step_fail("this step has no result to compare");
	if (expected && !step_satisfied(seen))
		step_fail("expected '%s', saw '%s'", expected, seen);
	free(text);
	return seen;
}

/* For a shell that works out each step from the results of earlier ones. */
static int run_interactively(void)
{
	char *line = NULL;
	size_t size = 0;

	while (getline(&line, &size, stdin) > 0) {
		line[strcspn(line, "\n")] = '\0';
		line_number++;
		puts(run_line(line) ?: "");
		fflush(stdout);
	}
	free(line);
	return EXIT_SUCCESS;
}

static int print_usage(void)
{
	fputs(usage, stderr);
	for (int i = 0; tables[i]; i++)
		for (const struct step *step = tables[i]; step->name; step++)
			fprintf(stderr, "  %-10s %s\n", step->name, step->help);
	return EXIT_FAILURE;
}

int main(int argc, char **argv)
{
	const bool interactive = argc > 1 && !strcmp(argv[1], "-i");
	char *script = NULL, *rest, *line;
	size_t size = 0;
	int steps = 0;

	for (int i = 1 + interactive; i < argc; i++)
		if (!strchr(argv[i], '='))
			return print_usage();
	settings = argv + 1;
	if (interactive)
		return run_interactively();

	/* All of it first, so that neither its writer nor a child disturbs the timing. */
	if (getdelim(&script, &size, '\0', stdin) < 0)
		return print_usage();

	for (rest = script; (line = strsep(&rest, "\n"));) {
		line_number++;
		line += strspn(line, " \t");
		if (*line && *line != '#') {
			const char *seen = run_line(line);

			if (seen && !expected)
				puts(seen);
			steps++;
		}
	}
	free(script);
	return steps ? EXIT_SUCCESS : print_usage();
}
