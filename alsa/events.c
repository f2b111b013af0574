// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * What the host's requests and the board's writes do to the card. Either side can
 * set a control, and the other side and the streams must follow. A stream's rate
 * must also be one that the host's protocol, speed and setting can carry.
 */

#include "internal.h"

/* A clock that drives both streams has the rate of the first, and hands it to the second. */
static void clock_changed(struct uac3_card *card, const struct uac3_control *frequency)
{
	s32 rate = uac3_value(&card->values, frequency, UAC3_MASTER);
	enum uac3_dir dir;

	uac3_for_each_dir(dir) {
		if (!(frequency->entity->streams & BIT(dir)))
			continue;
		uac3_value_set(&card->values,
			       uac3_dir_control(&card->model, dir, UAC3_CTL_FREQUENCY),
			       UAC3_MASTER, rate);
		uac3_stream_update_rate(card->streams[dir]);
	}
}

/*
 * Acts on a new value of @control, whichever side set it.
 *
 * Context: any. Takes the stream locks.
 */
void uac3_card_changed(struct uac3_card *card, const struct uac3_control *control)
{
	const struct uac3_kcontrol_pair *pair = &card->kcontrols[control - card->model.controls];
	const struct uac3_entity *entity = control->entity;

	if (control->type->value_type == UAC3_VALUE_HERTZ)
		clock_changed(card, control);
	if (entity->dir != UAC3_DIRS && entity == card->model.feature[entity->dir])
		uac3_stream_update_gain(card->streams[entity->dir]);
	uac3_kcontrol_notify(card, pair->single);
	uac3_kcontrol_notify(card, pair->list);
}

/*
 * Sends the pending notifications. If no host can take them now, they stay pending.
 *
 * Context: process. The unbind waits for this RCU reader before it frees the queue.
 */
void uac3_card_tell_host(struct uac3_card *card)
{
	struct uac3_ep_queue *interrupt;

	rcu_read_lock();
	interrupt = rcu_dereference(card->interrupt);
	if (interrupt)
		uac3_ep_queue_kick(interrupt);
	rcu_read_unlock();
}

static void set_value(struct uac3_card *card, const struct uac3_control *control, s32 value)
{
	if (uac3_value_set(&card->values, control, UAC3_MASTER, value))
		uac3_card_changed(card, control);
}

/* Moves the clock to one of @rates, unless it is at one: the first listed, else the fastest. */
static void settle_rate(struct uac3_card *card, enum uac3_dir dir, u32 rates)
{
	const struct uac3_control *clock = uac3_dir_control(&card->model, dir, UAC3_CTL_FREQUENCY);
	const struct uac3_stream_info *info = &card->model.streams[dir];

	if (uac3_rate_bit(info, uac3_value(&card->values, clock, UAC3_MASTER)) & rates)
		return;
	set_value(card, clock, uac3_rate_bit(info, clock->range.start) & rates ?
			       clock->range.start : info->rates[__fls(rates)]);
}

/*
 * The host chose the configuration of @view, or left it if that is NULL.
 *
 * Context: atomic, from set_alt or disable. Takes the stream locks.
 */
void uac3_card_attach(struct uac3_card *card, const struct uac3_view *view,
		      struct uac3_ep_queue *interrupt)
{
	const struct uac3_model *model = &card->model;
	const struct uac3_entity *entity;
	enum uac3_dir dir;

	WRITE_ONCE(card->view, view);
	rcu_assign_pointer(card->interrupt, interrupt);
	uac3_kcontrol_notify(card, card->protocol_kcontrol);
	if (!view)
		return;

	/* The new host may never send a request to undo what the last one turned off. */
	uac3_for_each_entity(entity, model) {
		uac3_values_mask_irq(&card->values, entity, false);
		if (entity->kind == UAC3_KIND_POWER)
			set_value(card, uac3_entity_control(entity, UAC3_CTL_POWER), 0);
	}
	uac3_for_each_dir(dir)
		if (view->as[dir].nr_alts)
			settle_rate(card, dir, view->as[dir].rates);

	/* An Audio 1.0 host may have left the two streams at different rates. */
	if (model->one_clock && BIT(view->protocol) & (UAC3_MASK_UAC2 | UAC3_MASK_UAC3))
		set_value(card, uac3_dir_control(model, UAC3_IN, UAC3_CTL_FREQUENCY),
			  uac3_value(&card->values,
				     uac3_dir_control(model, UAC3_OUT, UAC3_CTL_FREQUENCY),
				     UAC3_MASTER));
}

/*
 * The host chose an alternate setting, which @queue is about to serve unless it is 0.
 *
 * Context: atomic, from set_alt or disable. Takes the stream locks.
 */
void uac3_card_select(struct uac3_card *card, const struct uac3_view *view, enum uac3_dir dir,
		      unsigned int setting, struct uac3_ep_queue *queue)
{
	const struct uac3_as_interface *as = &view->as[dir];

	set_value(card, uac3_dir_control(&card->model, dir, UAC3_CTL_ACTIVE_ALT), setting);
	if (!setting) {
		uac3_stream_select(card->streams[dir], NULL, NULL, NULL);
		return;
	}
	settle_rate(card, dir, as->alts[setting - 1].rates);
	uac3_stream_select(card->streams[dir], view, &as->alts[setting - 1], queue);
}
