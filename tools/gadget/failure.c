// SPDX-License-Identifier: GPL-2.0-or-later
/* Telling the user what went wrong. */

#include "failure.h"

/* The arguments may include the former text. */
void describe(struct failure *failure, const char *fmt, ...)
{
	struct failure fresh;
	va_list args;

	va_start(args, fmt);
	vscnprintf(fresh.text, sizeof(fresh.text), fmt, args);
	va_end(args);
	*failure = fresh;
}

/* A message quotes its input, which must not drive the terminal or be cut within a character. */
static void print_message(const char *prefix, char *text)
{
	for (char *at = text; *at;) {
		unicode_t point;
		int used = utf8_to_utf32((const u8 *)at, strlen(at), &point);

		if (used < 0 || (point < ' ' && point != '\n') || (point >= 0x7f && point < 0xa0))
			*at++ = '?';
		else
			at += used;
	}
	fflush(stdout);
	fprintf(stderr, "uac3-gadget: %s%s\n", prefix, text);
}

void print_failure(const struct failure *failure)
{
	struct failure copy = *failure;

	print_message("", copy.text);
}

void inform(const char *prefix, const char *fmt, ...)
{
	struct failure message;
	va_list args;

	va_start(args, fmt);
	vscnprintf(message.text, sizeof(message.text), fmt, args);
	va_end(args);
	print_message(prefix, message.text);
}
