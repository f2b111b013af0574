// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * What the host's requests and the board's writes do to the card. Either side can
 * set a control, and the other side and the streams must follow. A stream's rate
 * must also be one that the host's protocol, speed and setting can carry.
 */

#include "internal.h"

static void update_stream(struct uac3_card *card, enum uac3_dir dir,
			  const struct uac3_control *control)
{
	const struct uac3_control *const *roles = card->model.streams[dir].roles;

	if (control->type->id == UAC3_CTL_FREQUENCY)
		uac3_stream_update_rate(card->streams[dir], control);
	else if (control == roles[UAC3_ROLE_MUTE] || control == roles[UAC3_ROLE_VOLUME])
		uac3_stream_update_gain(card->streams[dir]);
}

/*
 * Acts on a new value of @control, whichever side set it.
 *
 * Context: any. Takes the stream locks.
 */
void uac3_card_changed(struct uac3_card *card, const struct uac3_control *control)
{
	const struct uac3_kcontrol_pair *pair = &card->kcontrols[control - card->model.controls];
	enum uac3_dir dir;

	uac3_for_each_dir(dir)
		if (card->streams[dir])
			update_stream(card, dir, control);
	uac3_kcontrol_notify(card, pair->single);
	uac3_kcontrol_notify(card, pair->list);
}

/*
 * Sends the pending notifications. If no host can take them now, they stay pending.
 *
 * Context: process. The unbind waits for this RCU reader before it frees the queue.
 */
void uac3_card_notify_host(struct uac3_card *card)
{
	struct uac3_host_link *host;

	rcu_read_lock();
	host = rcu_dereference(card->host);
	if (host)
		host->notify(host);
	rcu_read_unlock();
}

static void set_value(struct uac3_card *card, const struct uac3_control *control, s32 value)
{
	if (uac3_value_set(&card->values, control, UAC3_MASTER, value))
		uac3_card_changed(card, control);
}

/* Moves the domain to a rate in the set @allowed, unless it is at one. */
static void limit_rate(struct uac3_card *card, const struct uac3_clock_domain *clock, u32 allowed)
{
	u32 rate = uac3_value(&card->values, clock->rate, UAC3_MASTER);

	set_value(card, clock->rate, uac3_allowed_rate(clock, rate, allowed));
}

/*
 * The host chose the configuration of @view, or left it if that is NULL.
 *
 * Context: atomic, from set_alt or disable. Takes the stream locks.
 */
void uac3_card_set_config(struct uac3_card *card, const struct uac3_view *view,
			  struct uac3_host_link *host)
{
	const struct uac3_control *control;
	enum uac3_dir dir;

	WRITE_ONCE(card->view, view);
	rcu_assign_pointer(card->host, host);
	uac3_kcontrol_notify(card, card->protocol_kcontrol);
	if (!view)
		return;

	/* The new host may never send a request to undo what the last one turned off. */
	uac3_values_unmask_all(&card->values);
	uac3_for_each_control(control, &card->model)
		if (control->type->id == UAC3_CTL_POWER)
			set_value(card, control, 0);

	uac3_for_each_dir(dir) {
		const struct uac3_as_interface *as = &view->as[dir];

		if (!as->nr_alts)
			continue;
		limit_rate(card, as->clock, as->rates);
		uac3_stream_set_clock(card->streams[dir], as->clock);
	}
}

/*
 * The host chose an alternate setting, which @queue is about to serve unless it is 0.
 *
 * Context: atomic, from set_alt or disable. Takes the stream locks.
 */
void uac3_card_set_alt(struct uac3_card *card, const struct uac3_view *view, enum uac3_dir dir,
		       unsigned int setting, struct uac3_ep_queue *queue)
{
	const struct uac3_control *active =
		uac3_stream_control(&card->model, dir, UAC3_CTL_ACTIVE_ALT);
	const struct uac3_alt *alt = setting ? &view->as[dir].alts[setting - 1] : NULL;
	bool changed = uac3_value_set(&card->values, active, UAC3_MASTER, setting);

	if (alt)
		limit_rate(card, view->as[dir].clock, alt->rates);
	uac3_stream_select(card->streams[dir], view, alt, queue);
	if (changed) {
		uac3_kcontrol_notify(card, card->substreams[dir].channels_kcontrol);
		uac3_kcontrol_notify(card, card->substreams[dir].sample_bits_kcontrol);
	}
}
