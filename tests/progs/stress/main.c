// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Acts as the gadget's owner, the host and the board's programs in one process,
 * which can time events as no script can, and can afford thousands of them.
 */

#include <stdarg.h>
#include <time.h>

#include "stress.h"

static const struct {
	const char *name;
	int arguments;
	void (*run)(char **args);
	const char *help;
} commands[] = {
	{ "interrupt", 3, run_interrupt,
	  "EVENT get|set|stream CONFIGURATION: the event, amid audio and any such request" },
	{ "restart", 2, run_restart, "COUNT events|no-events: start and stop both streams" },
	{ "race", 3, run_race,
	  "SEED ROUNDS CONTROLLER,...: all events at random, from several processes" },
	{ "spikes", 1, run_spikes, "INTERVAL_US <SPIKES: what each late interrupt costs" },
	{ "stops", 2, run_stops, "FIRST_US LAST_US: end both streams at each moment of a frame" },
	{ "fail_alloc", 1, run_fail_alloc, "STEP: fail each allocation of that step in turn" },
	{ "sweep", 2, run_sweep, "CONFIGURATION brief|wide: class requests of every shape" },
};

int must_succeed(int result, const char *what)
{
	expect(result >= 0, "%s: %s", what, strerror(-result));
	return result;
}

int or_errno(int result)
{
	return result < 0 ? -errno : result;
}

long number(const char *word)
{
	char *end;
	long value = strtol(word, &end, 10);

	expect(end != word && !*end && value >= 0, "'%s' is not a count", word);
	return value;
}

long long now_us(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec * 1000000LL + now.tv_nsec / 1000;
}

void sleep_ms(int milliseconds)
{
	usleep(milliseconds * 1000);
}

/* Failures are expected here, and the caller reports those that are not. */
static void ignore_alsa_error(const char *file, int line, const char *function, int error,
			      const char *format, ...)
{
	(void)file, (void)line, (void)function, (void)error, (void)format;
}

int main(int argc, char **argv)
{
	for (size_t i = 0; argc > 4 && i < COUNT(commands); i++) {
		if (strcmp(argv[4], commands[i].name) || argc != 5 + commands[i].arguments)
			continue;
		gadget = (struct gadget){ argv[1], argv[2], argv[3] };
		snd_lib_error_set_handler(ignore_alsa_error);
		must(snd_config_update());
		host_disable_autoprobe();
		commands[i].run(argv + 5);
		return EXIT_SUCCESS;
	}

	fputs("usage: stress GADGET-FOLDER FUNCTION-FOLDER UDC COMMAND\n"
	      "The gadget is unbound, and its configurations hold this function alone.\n", stderr);
	for (size_t i = 0; i < COUNT(commands); i++)
		fprintf(stderr, "  %-10s %s\n", commands[i].name, commands[i].help);
	return EXIT_FAILURE;
}
