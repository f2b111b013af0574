/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Ending a program at the first call to alsa-lib that fails. */

#ifndef MUST_H
#define MUST_H

#include <alsa/asoundlib.h>
#include <err.h>

static inline long check(long result, const char *call)
{
	if (result < 0)
		errx(EXIT_FAILURE, "%s: %s", call, snd_strerror(result));
	return result;
}

#define must(call) check(call, #call)

#endif /* MUST_H */
