/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The current value of every control, shared by the host and the board. */

#ifndef UAC3_CLASS_CONTROL_VALUES_H
#define UAC3_CLASS_CONTROL_VALUES_H

#include <linux/spinlock.h>

#include "../model/model.h"

/**
 * struct uac3_values - what changes while the model does not
 * @model: whose controls they are
 * @lock: guards what the members below hold. No other lock is taken under it, and
 *	every function but the first two may be called in any context.
 * @slots: the values, at each control's first_value
 * @pending: the slots that the board changed, until the host gets an interrupt
 * @masked: whose interrupts the host turned off: the entities by ID, and then the controls
 */
struct uac3_values {
	const struct uac3_model *model;
	spinlock_t lock;	/* guards the members below */
	s32 *slots;
	unsigned long *pending;
	unsigned long *masked;
};

/* What one interrupt message names. */
struct uac3_notification {
	const struct uac3_control *control;	/* NULL for no message */
	unsigned int number;	/* the channel or crosspoint, as the host numbers them */
};

/* The values of a control are counted from 1, as channels are, with 0 for all of them. */
#define UAC3_MASTER	0

int uac3_values_init(struct uac3_values *values, const struct uac3_model *model);
void uac3_values_free(struct uac3_values *values);
s32 uac3_value(struct uac3_values *values, const struct uac3_control *control,
	       unsigned int channel);
bool uac3_value_set(struct uac3_values *values, const struct uac3_control *control,
		    unsigned int channel, s32 value);
s32 uac3_view_value(struct uac3_values *values, const struct uac3_view *view,
		    const struct uac3_control *control, unsigned int channel);
bool uac3_view_value_set(struct uac3_values *values, const struct uac3_view *view,
			 const struct uac3_control *control, unsigned int channel, s32 value);
void uac3_values_read_bytes(struct uac3_values *values, const struct uac3_control *control,
			    unsigned int offset, u8 *bytes, unsigned int count);
bool uac3_values_write_bytes(struct uac3_values *values, const struct uac3_control *control,
			     unsigned int offset, const u8 *bytes, unsigned int count);

void uac3_values_mark_pending(struct uac3_values *values, const struct uac3_control *control,
			      unsigned int channel);
struct uac3_notification uac3_values_take_pending(struct uac3_values *values,
						  const struct uac3_view *view);
bool uac3_values_irq_masked(struct uac3_values *values, const struct uac3_entity *entity,
			    const struct uac3_control *control);
void uac3_values_mask_irq(struct uac3_values *values, const struct uac3_entity *entity,
			  const struct uac3_control *control, bool masked);
void uac3_values_unmask_all(struct uac3_values *values);

#endif /* UAC3_CLASS_CONTROL_VALUES_H */
