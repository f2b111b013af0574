// SPDX-License-Identifier: GPL-2.0-or-later

#include <err.h>
#include <stdlib.h>
#include <string.h>

#include "device.h"

static void *checked(void *memory)
{
	if (!memory)
		errx(EXIT_CANNOT_RUN, "out of memory");
	return memory;
}

void *allocate(size_t count, size_t size)
{
	return checked(calloc(count ? count : 1, size));
}

/* Returns the array of @count elements with a zeroed one added. */
void *append(void *array, size_t count, size_t size)
{
	char *grown = checked(reallocarray(array, count + 1, size));

	memset(grown + count * size, 0, size);
	return grown;
}

char *copy_text(const char *text)
{
	return checked(strdup(text));
}
