// SPDX-License-Identifier: GPL-2.0-or-later
/* When an instance's attributes may change, and how a refusal is reported. */

#include <linux/printk.h>

#include "instance.h"

/*
 * Counts a symlink from a configuration. The attributes are read-only while there is any.
 *
 * Context: process. Takes instance->lock.
 */
void uac3_instance_link(struct uac3_instance *instance)
{
	mutex_lock(&instance->lock);
	instance->links++;
	mutex_unlock(&instance->lock);
}

/* Context: process. Takes instance->lock. */
void uac3_instance_unlink(struct uac3_instance *instance)
{
	mutex_lock(&instance->lock);
	instance->links--;
	mutex_unlock(&instance->lock);
}

int uac3_check_unlinked(struct uac3_instance *instance, const char *what, struct uac3_reason *why)
{
	lockdep_assert_held(&instance->lock);

	if (!instance->links)
		return 0;
	uac3_refuse(why, "%s: cannot change while a configuration links the function", what);
	return -EBUSY;
}

/* Keeps the outcome of a write or a bind for last_error, and logs a refusal. */
void uac3_set_last_error(struct uac3_instance *instance, const struct uac3_reason *why)
{
	lockdep_assert_held(&instance->lock);

	instance->last_error = *why;
	if (why->text[0])
		pr_err("%s: %s\n", config_item_name(&instance->base.group.cg_item), why->text);
}
