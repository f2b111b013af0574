// SPDX-License-Identifier: GPL-2.0-or-later
/* Composing the reason for a refusal. */

#include <linux/errno.h>
#include <linux/kernel.h>
#include <linux/string.h>

#include "error.h"

int uac3_refuse(struct uac3_reason *why, const char *fmt, ...)
{
	va_list args;

	va_start(args, fmt);
	vscnprintf(why->text, sizeof(why->text), fmt, args);
	va_end(args);
	/* The reason may quote the input, and must stay one line. */
	strreplace(why->text, '\n', ' ');
	return -EINVAL;
}

/* Puts "@context: " before a reason that was already given. */
int uac3_refuse_within(struct uac3_reason *why, const char *context)
{
	struct uac3_reason inner = *why;

	return uac3_refuse(why, "%s: %s", context, inner.text);
}

/* Gives the reason "@context: ...". */
int uac3_refuse_in(const char *context, struct uac3_reason *why, const char *fmt, ...)
{
	va_list args;

	va_start(args, fmt);
	vscnprintf(why->text, sizeof(why->text), fmt, args);
	va_end(args);
	return uac3_refuse_within(why, context);
}
