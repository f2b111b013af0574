// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The report prints no serial number, machine ID or host name. But scripts put those into
 * names, such as the product's, and there they are overwritten.
 */

#include "doctor.h"

/* A shorter one identifies nobody, and is likely to be an ordinary word or number too. */
#define MIN_IDENTITY	4

/* Keeps the length, and so that of a string descriptor. */
static void hide_content(const char *path, char *text)
{
	char identity[UAC3_NAME_SIZE];
	size_t length;

	read_line(path, identity, sizeof(identity));
	length = strlen(identity);
	if (length < MIN_IDENTITY)
		return;
	for (char *at = text; (at = strstr(at, identity)); at += length)
		memset(at, 'x', length);
}

void hide_identity(const struct subject *subject, char *text)
{
	glob_t found;

	find_paths(PATH(GADGETS "/%s/strings/*/serialnumber", subject->gadget), &found);
	for (size_t i = 0; i < found.gl_pathc; i++)
		hide_content(found.gl_pathv[i], text);
	globfree(&found);
	for (const char *const *file = board_identity_files; *file; file++)
		hide_content(*file, text);
}
