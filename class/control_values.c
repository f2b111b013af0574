// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The store of control values. A control with a value per channel has no
 * separate master: that reads as the loudest channel, and writing it sets them
 * all. So a single slider on one side follows a pair of them on the other.
 */

#include <linux/kernel.h>
#include <linux/lockdep.h>
#include <linux/slab.h>

#include "../compat.h"
#include "control_values.h"

#define ENTITY_IDS	(U8_MAX + 1)

static s32 *slots_of(struct uac3_values *values, const struct uac3_control *control)
{
	lockdep_assert_held(&values->lock);
	return &values->slots[control->first_value];
}

static void set_start_values(const struct uac3_control *control, s32 *slots)
{
	struct uac3_mixer mixer;
	unsigned int i;

	for (i = 0; i < control->nr_values; i++)
		slots[i] = control->range.start;
	if (control->type->id != UAC3_CTL_CROSSPOINT || !control->host_writes)
		return;

	mixer = uac3_entity_mixer(NULL, control->entity);
	for (i = 0; i < control->nr_values; i++)
		if (uac3_crosspoint_level(&mixer, i) == UAC3_VOLUME_SILENCE)
			slots[i] = UAC3_VOLUME_SILENCE;
}

int uac3_values_init(struct uac3_values *values, const struct uac3_model *model)
{
	const struct uac3_control *control;

	memset(values, 0, sizeof(*values));
	values->model = model;
	spin_lock_init(&values->lock);
	values->slots = kvcalloc(model->nr_values, sizeof(*values->slots), GFP_KERNEL);
	values->pending = bitmap_zalloc(model->nr_values, GFP_KERNEL);
	values->masked = bitmap_zalloc(ENTITY_IDS + model->nr_controls, GFP_KERNEL);
	if (!values->slots || !values->pending || !values->masked) {
		uac3_values_free(values);
		return -ENOMEM;
	}

	uac3_for_each_control(control, model)
		set_start_values(control, &values->slots[control->first_value]);
	return 0;
}
EXPORT_SYMBOL_IF_KUNIT(uac3_values_init);

/* Does nothing the second time, or to values that are all zeros. */
void uac3_values_free(struct uac3_values *values)
{
	kvfree(values->slots);
	bitmap_free(values->pending);
	bitmap_free(values->masked);
	values->slots = NULL;
	values->pending = NULL;
	values->masked = NULL;
}
EXPORT_SYMBOL_IF_KUNIT(uac3_values_free);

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

/* Where a channel of the view, counted from 0, is among the control's. */
static unsigned int place(const struct uac3_view *view, const struct uac3_control *control,
			  unsigned int channel)
{
	return uac3_layout_place(uac3_control_layout(view, control), &control->layout, channel);
}

/* @channel counts the channels of @view, which may be fewer than the control's. */
s32 uac3_view_value(struct uac3_values *values, const struct uac3_view *view,
		    const struct uac3_control *control, unsigned int channel)
{
	return uac3_value(values, control, channel ? place(view, control, channel - 1) + 1 : 0);
}

bool uac3_view_value_set(struct uac3_values *values, const struct uac3_view *view,
			 const struct uac3_control *control, unsigned int channel, s32 value)
{
	unsigned int i, channels = uac3_control_layout(view, control)->channels;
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

	/* Channels that this view lacks follow, or the master would stay at their level. */
	for (i = 0; i < channels; i++) {
		__set_bit(place(view, control, i), shown);
		loudest = max(loudest, slots[place(view, control, i)]);
	}
	for_each_clear_bit(i, shown, control->nr_values)
		changed |= store(&slots[i], loudest);
	spin_unlock_irqrestore(&values->lock, flags);
	return changed;
}

/* For a memory block or an equalizer's bands, which change as one. */
void uac3_values_read_bytes(struct uac3_values *values, const struct uac3_control *control,
			    unsigned int offset, u8 *bytes, unsigned int count)
{
	unsigned long flags;
	unsigned int i;

	spin_lock_irqsave(&values->lock, flags);
	for (i = 0; i < count; i++)
		bytes[i] = slots_of(values, control)[offset + i];
	spin_unlock_irqrestore(&values->lock, flags);
}

bool uac3_values_write_bytes(struct uac3_values *values, const struct uac3_control *control,
			     unsigned int offset, const u8 *bytes, unsigned int count)
{
	bool changed = false;
	unsigned long flags;
	unsigned int i;

	spin_lock_irqsave(&values->lock, flags);
	for (i = 0; i < count; i++)
		changed |= store(&slots_of(values, control)[offset + i],
				 control->type->lowest < 0 ? (s8)bytes[i] : bytes[i]);
	spin_unlock_irqrestore(&values->lock, flags);
	return changed;
}

void uac3_values_mark_pending(struct uac3_values *values, const struct uac3_control *control,
			      unsigned int channel)
{
	unsigned long flags;

	spin_lock_irqsave(&values->lock, flags);
	if (channel == UAC3_MASTER)
		bitmap_set(values->pending, control->first_value, control->nr_values);
	else
		__set_bit(control->first_value + channel - 1, values->pending);
	spin_unlock_irqrestore(&values->lock, flags);
}
EXPORT_SYMBOL_IF_KUNIT(uac3_values_mark_pending);

/* Clears the bits of the control's next interrupt message. Returns false if it has none. */
static bool take_number(struct uac3_values *values, const struct uac3_view *view,
			const struct uac3_control *control, unsigned int *number)
{
	unsigned int channels = uac3_control_layout(view, control)->channels;
	unsigned int first = control->first_value, end = first + control->nr_values;
	unsigned int slot = find_next_bit(values->pending, end, first);
	/* Audio 1.0 names only the entity. */
	bool numbered = view->protocol != UAC3_PROTO_UAC1;
	bool per_channel = numbered && control->per_channel & BIT(view->protocol);

	lockdep_assert_held(&values->lock);

	if (slot == end)
		return false;
	if (numbered && control->type->value_type == UAC3_VALUE_CROSSPOINT) {
		__clear_bit(slot, values->pending);
		*number = slot - first;
		return true;
	}
	for (*number = 1; per_channel && *number <= channels; ++*number)
		if (__test_and_clear_bit(first + place(view, control, *number - 1),
					 values->pending))
			return true;

	/* Any bits left of a control per channel are for channels that this view lacks. */
	bitmap_clear(values->pending, first, control->nr_values);
	*number = UAC3_MASTER;
	return !per_channel;
}

/* The bit of @control, or of the whole @entity if that is NULL. */
static unsigned int mask_bit(const struct uac3_values *values, const struct uac3_entity *entity,
			     const struct uac3_control *control)
{
	return control ? ENTITY_IDS + (control - values->model->controls) : entity->id;
}

static bool may_interrupt(struct uac3_values *values, const struct uac3_control *control)
{
	lockdep_assert_held(&values->lock);

	if (control->entity && test_bit(mask_bit(values, control->entity, NULL), values->masked))
		return false;
	return !test_bit(mask_bit(values, NULL, control), values->masked);
}

/* Takes the next change for which the host of @view gets an interrupt, if any. */
struct uac3_notification uac3_values_take_pending(struct uac3_values *values,
						  const struct uac3_view *view)
{
	const struct uac3_control *control;
	struct uac3_notification notification = {};
	unsigned long flags;

	spin_lock_irqsave(&values->lock, flags);
	uac3_for_each_control(control, values->model) {
		if (uac3_shows_control(view, control) && may_interrupt(values, control) &&
		    take_number(values, view, control, &notification.number)) {
			notification.control = control;
			break;
		}
	}
	spin_unlock_irqrestore(&values->lock, flags);
	return notification;
}
EXPORT_SYMBOL_IF_KUNIT(uac3_values_take_pending);

/* This and the next are about @control, or about the whole @entity if that is NULL. */
bool uac3_values_irq_masked(struct uac3_values *values, const struct uac3_entity *entity,
			    const struct uac3_control *control)
{
	unsigned long flags;
	bool masked;

	spin_lock_irqsave(&values->lock, flags);
	masked = test_bit(mask_bit(values, entity, control), values->masked);
	spin_unlock_irqrestore(&values->lock, flags);
	return masked;
}

void uac3_values_mask_irq(struct uac3_values *values, const struct uac3_entity *entity,
			  const struct uac3_control *control, bool masked)
{
	unsigned long flags;

	spin_lock_irqsave(&values->lock, flags);
	__assign_bit(mask_bit(values, entity, control), values->masked, masked);
	spin_unlock_irqrestore(&values->lock, flags);
}

void uac3_values_unmask_all(struct uac3_values *values)
{
	unsigned long flags;

	spin_lock_irqsave(&values->lock, flags);
	bitmap_clear(values->masked, 0, ENTITY_IDS + values->model->nr_controls);
	spin_unlock_irqrestore(&values->lock, flags);
}
