/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The current value of every control, shared by the host and the board. */

#ifndef UAC3_VALUES_H
#define UAC3_VALUES_H

#include <linux/spinlock.h>

#include "u_uac3.h"

/**
 * struct uac3_values - what changes while the model does not
 * @model: the model
 * @lock: guards the members below. No other lock is taken under it.
 * @slots: the values, at each control's first_value
 * @untold: the controls whose last change the host has yet to hear of
 * @silenced: the entities whose interrupts the host turned off
 */
struct uac3_values {
	const struct uac3_model *model;
	spinlock_t lock;	/* see above */
	s32 slots[UAC3_MAX_VALUES];
	DECLARE_BITMAP(untold, UAC3_MAX_CONTROLS);
	DECLARE_BITMAP(silenced, UAC3_MAX_ENTITIES);
};

/* Channels are numbered as the host does: from 1, with 0 for the master. */
#define UAC3_MASTER	0

void uac3_values_init(struct uac3_values *values, const struct uac3_model *model);
s32 uac3_value(struct uac3_values *values, const struct uac3_control *control,
	       unsigned int channel);
bool uac3_value_set(struct uac3_values *values, const struct uac3_control *control,
		    unsigned int channel, s32 value);
s32 uac3_view_value(struct uac3_values *values, const struct uac3_view *view,
		    const struct uac3_control *control, unsigned int channel);
bool uac3_view_value_set(struct uac3_values *values, const struct uac3_view *view,
			 const struct uac3_control *control, unsigned int channel, s32 value);

void uac3_values_mark_untold(struct uac3_values *values, const struct uac3_control *control);
const struct uac3_control *uac3_values_take_untold(struct uac3_values *values,
						   const struct uac3_view *view);
bool uac3_values_silenced(struct uac3_values *values, const struct uac3_entity *entity);
void uac3_values_silence(struct uac3_values *values, const struct uac3_entity *entity,
			 bool silenced);

#endif /* UAC3_VALUES_H */
