/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What the script runner offers to its steps. */

#ifndef STEPS_H
#define STEPS_H

#include <stdbool.h>

#define ATTRIBUTE(what)	__attribute__((what))

/* Guest time costs nothing while it waits, so only a failure ever sees this. */
#define PATIENCE_MS	5000

/* How long "nothing happens" is watched for: many polls of an interrupt endpoint. */
#define QUIET_MS	200

/**
 * struct step - one word of the script language
 * @name: the first word of a line; NULL ends a table
 * @min_args: fewest arguments
 * @max_args: most arguments
 * @run: returns what was seen, to be compared with what follows "=" or else
 *	 printed, or NULL if the step has no result
 * @help: the arguments and the meaning
 */
struct step {
	const char *name;
	int min_args;
	int max_args;
	const char *(*run)(char **args);
	const char *help;
};

extern const struct step alsa_steps[], iso_steps[], layout_steps[], pace_steps[], usb_steps[];
extern const struct step port_steps[], stream_steps[], sweep_steps[];

ATTRIBUTE(noreturn) void step_fail(const char *text, ...) ATTRIBUTE(format(printf, 1, 2));
long step_number(const char *word, int base, long min, long max);
const char *step_setting(const char *name);
const char *step_result(const char *text, ...) ATTRIBUTE(format(printf, 1, 2));
bool step_satisfied(const char *seen);

#endif /* STEPS_H */
