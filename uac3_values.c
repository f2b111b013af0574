// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The store of control values. A control with a value per channel has no
 * separate master: that reads as the loudest channel, and writing it sets them
 * all. So a single slider on one side follows a pair of them on the other.
 */

#include <linux/kernel.h>
#include <linux/lockdep.h>

#include "compat.h"
#include "uac3_values.h"

static s32 *slots_of(struct uac3_values *values, const struct uac3_control *control)
{
	lockdep_assert_held(&values->lock);
	return &values->slots[control->first_value];
}

void uac3_values_init(struct uac3_values *values, const struct uac3_model *model)
{
	const struct uac3_control *control;

	memset(values, 0, sizeof(*values));
	values->model = model;
	spin_lock_init(&values->lock);
	uac3_for_each_control(control, model)
		uac3_value_set(values, control, UAC3_MASTER, control->start);
}
EXPORT_SYMBOL_IF_KUNIT(uac3_values_init);

/* @channel counts the channels of the board's PCM. */
s32 uac3_value(struct uac3_values *values, const struct uac3_control *control,
	       unsigned int channel)
{
	unsigned long flags;
	s32 value = S32_MIN;
	unsigned int i;

	spin_lock_irqsave(&values->lock, flags);
	if (channel != UAC3_MASTER && control->nr_values > 1)
		value = slots_of(values, control)[channel - 1];
	else
		for (i = 0; i < control->nr_values; i++)
			value = max(value, slots_of(values, control)[i]);
	spin_unlock_irqrestore(&values->lock, flags);
	return value;
}
EXPORT_SYMBOL_IF_KUNIT(uac3_value);

static bool store(s32 *slot, s32 value)
{
	bool changed = *slot != value;

	*slot = value;
	return changed;
}

/* Returns whether anything changed. */
bool uac3_value_set(struct uac3_values *values, const struct uac3_control *control,
		    unsigned int channel, s32 value)
{
	bool changed = false;
	unsigned long flags;
	unsigned int i;

	spin_lock_irqsave(&values->lock, flags);
	if (channel != UAC3_MASTER && control->nr_values > 1)
		changed = store(&slots_of(values, control)[channel - 1], value);
	else
		for (i = 0; i < control->nr_values; i++)
			changed |= store(&slots_of(values, control)[i], value);
	spin_unlock_irqrestore(&values->lock, flags);
	return changed;
}
EXPORT_SYMBOL_IF_KUNIT(uac3_value_set);

/* Where a channel of the view, counted from 0, is in the board's PCM. */
static unsigned int place(const struct uac3_view *view, const struct uac3_control *control,
			  unsigned int channel)
{
	return uac3_layout_place(uac3_entity_layout(view, control->entity),
				 &view->model->dirs[control->entity->dir].widest, channel);
}

/* @channel counts the channels of @view, which may be fewer than the PCM's. */
s32 uac3_view_value(struct uac3_values *values, const struct uac3_view *view,
		    const struct uac3_control *control, unsigned int channel)
{
	return uac3_value(values, control, channel ? place(view, control, channel - 1) + 1 : 0);
}

bool uac3_view_value_set(struct uac3_values *values, const struct uac3_view *view,
			 const struct uac3_control *control, unsigned int channel, s32 value)
{
	unsigned int i, channels = uac3_entity_layout(view, control->entity)->channels;
	DECLARE_BITMAP(shown, UAC3_MAX_CHANNELS) = {};
	s32 loudest = S32_MIN;
	unsigned long flags;
	bool changed;
	s32 *slots;

	if (channel == UAC3_MASTER || control->nr_values == 1)
		return uac3_value_set(values, control, UAC3_MASTER, value);

	spin_lock_irqsave(&values->lock, flags);
	slots = slots_of(values, control);
	changed = store(&slots[place(view, control, channel - 1)], value);

	/* Channels out of this host's reach must not hold the master up. */
	for (i = 0; i < channels; i++) {
		__set_bit(place(view, control, i), shown);
		loudest = max(loudest, slots[place(view, control, i)]);
	}
	for_each_clear_bit(i, shown, control->nr_values)
		changed |= store(&slots[i], loudest);
	spin_unlock_irqrestore(&values->lock, flags);
	return changed;
}

void uac3_values_mark_untold(struct uac3_values *values, const struct uac3_control *control)
{
	unsigned long flags;

	spin_lock_irqsave(&values->lock, flags);
	__set_bit(control - values->model->controls, values->untold);
	spin_unlock_irqrestore(&values->lock, flags);
}
EXPORT_SYMBOL_IF_KUNIT(uac3_values_mark_untold);

/* Hands out a control that the host of @view should be told of, or NULL. */
const struct uac3_control *uac3_values_take_untold(struct uac3_values *values,
						   const struct uac3_view *view)
{
	const struct uac3_model *model = values->model;
	const struct uac3_control *found = NULL;
	unsigned long flags;
	unsigned int i;

	spin_lock_irqsave(&values->lock, flags);
	for_each_set_bit(i, values->untold, model->nr_controls) {
		const struct uac3_control *control = &model->controls[i];

		if (uac3_shows_control(view, control) &&
		    !test_bit(control->entity - model->entities, values->silenced)) {
			__clear_bit(i, values->untold);
			found = control;
			break;
		}
	}
	spin_unlock_irqrestore(&values->lock, flags);
	return found;
}
EXPORT_SYMBOL_IF_KUNIT(uac3_values_take_untold);

bool uac3_values_silenced(struct uac3_values *values, const struct uac3_entity *entity)
{
	unsigned long flags;
	bool silenced;

	spin_lock_irqsave(&values->lock, flags);
	silenced = test_bit(entity - values->model->entities, values->silenced);
	spin_unlock_irqrestore(&values->lock, flags);
	return silenced;
}

void uac3_values_silence(struct uac3_values *values, const struct uac3_entity *entity,
			 bool silenced)
{
	unsigned long flags;

	spin_lock_irqsave(&values->lock, flags);
	__assign_bit(entity - values->model->entities, values->silenced, silenced);
	spin_unlock_irqrestore(&values->lock, flags);
}
