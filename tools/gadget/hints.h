/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What to write in place of a word that does not exist. */

#ifndef HINTS_H
#define HINTS_H

enum vocabulary {
	COMMANDS,
	PRESETS,
	KEYS,
	SECTION_KEYS,
	KINDS,
	HOSTS,
	BUTTONS,
	LABELS,
};

/* The end of a message, from its semicolon on. */
struct hint {
	char text[512];
};

struct hint find_hint(enum vocabulary vocabulary, const char *typed, const char *const *words);
/* Lives until the end of the statement. */
#define HINT(...) (find_hint(__VA_ARGS__).text)

#endif /* HINTS_H */
