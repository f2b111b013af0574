/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Refusing a setting with a sentence that the user can read in last_error. */

#ifndef UAC3_MODEL_ERROR_H
#define UAC3_MODEL_ERROR_H

#include <linux/types.h>

/* One line, which starts with the attribute or the entity at fault. */
struct uac3_reason {
	char text[384];
};

/* All three return -EINVAL. */
__printf(2, 3) int uac3_refuse(struct uac3_reason *why, const char *fmt, ...);
__printf(3, 4) int uac3_refuse_in(const char *context, struct uac3_reason *why,
				  const char *fmt, ...);
int uac3_refuse_within(struct uac3_reason *why, const char *context);

#endif /* UAC3_MODEL_ERROR_H */
