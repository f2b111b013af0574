// SPDX-License-Identifier: GPL-2.0-or-later
/* The card's life, and the passing of news between its parts and the USB side. */

#include <linux/err.h>
#include <linux/module.h>
#include <sound/initval.h>

#include "uac3_card.h"

static int create_devices(struct uac3_card *card)
{
	struct snd_card *alsa = card->alsa;
	int err;

	strscpy(alsa->driver, "UAC3_Gadget", sizeof(alsa->driver));
	strscpy(alsa->shortname, "UAC3_Gadget", sizeof(alsa->shortname));
	snprintf(alsa->longname, sizeof(alsa->longname), "UAC3_Gadget on %s",
		 dev_name(alsa->dev));

	uac3_values_init(&card->values, &card->model);
	uac3_clock_init(card);
	err = uac3_pcm_create(card);
	if (!err)
		err = uac3_mixer_create(card);
	if (!err)
		err = uac3_status_create(card);
	if (!err)
		err = uac3_proc_create(card);
	return err;
}

/* Builds the model and a card for it. The caller registers the card. */
struct uac3_card *uac3_card_new(struct device *parent, const struct uac3_options *opts,
				unsigned int nr_links, const struct uac3_controller *controller,
				struct uac3_reason *why)
{
	struct uac3_card *card;
	struct snd_card *alsa;
	int err;

	err = snd_card_new(parent, SNDRV_DEFAULT_IDX1, opts->card_id, THIS_MODULE, sizeof(*card),
			   &alsa);
	if (err)
		return ERR_PTR(err);

	card = alsa->private_data;
	card->alsa = alsa;
	err = uac3_model_build(&card->model, opts, nr_links, controller, why);
	if (!err)
		err = create_devices(card);
	if (err) {
		snd_card_free(alsa);
		return ERR_PTR(err);
	}
	return card;
}

/* Does not wait for programs to close the card. No configuration may be attached. */
void uac3_card_release(struct uac3_card *card)
{
	enum uac3_dir dir;

	/* This stops both PCMs for good, so nothing will start a timer again. */
	snd_card_disconnect(card->alsa);
	uac3_clock_stop(card);
	uac3_for_each_dir(dir)
		if (card->streams[dir].substream)
			hrtimer_cancel(&card->streams[dir].timer);
	snd_card_free_when_closed(card->alsa);
}

/* Acts on a new value of @control, whichever side set it. */
void uac3_card_changed(struct uac3_card *card, const struct uac3_control *control)
{
	unsigned int index = control - card->model.controls;
	enum uac3_dir dir = control->entity->dir;

	if (control->type->unit == UAC3_UNIT_HERTZ)
		uac3_stream_update_rate(&card->streams[dir]);
	if (control->entity == card->model.feature[dir])
		uac3_stream_update_gain(&card->streams[dir]);
	uac3_card_notify(card, card->controls[index]);
	uac3_card_notify(card, card->channel_controls[index]);
}

/* If no host can be told now, the next one that can will be. */
void uac3_card_tell_host(struct uac3_card *card, const struct uac3_control *control)
{
	struct uac3_pipe *interrupt;

	uac3_values_mark_untold(&card->values, control);

	rcu_read_lock();
	interrupt = rcu_dereference(card->interrupt);
	if (interrupt)
		uac3_pipe_kick(interrupt);
	rcu_read_unlock();
}

static void set_control(struct uac3_card *card, enum uac3_dir dir, enum uac3_control_id id,
			s32 value)
{
	const struct uac3_control *control = uac3_dir_control(&card->model, dir, id);

	if (control && uac3_value_set(&card->values, control, UAC3_MASTER, value))
		uac3_card_changed(card, control);
}

/* Moves the clock to one of @rates, unless it is at one: the first listed, else the fastest. */
static void settle_rate(struct uac3_card *card, enum uac3_dir dir, u32 rates)
{
	const struct uac3_control *clock = uac3_dir_control(&card->model, dir, UAC3_CTL_FREQUENCY);
	const struct uac3_direction *direction = &card->model.dirs[dir];

	if (uac3_rate_bit(direction, uac3_value(&card->values, clock, UAC3_MASTER)) & rates)
		return;
	set_control(card, dir, UAC3_CTL_FREQUENCY,
		    uac3_rate_bit(direction, clock->start) & rates ?
		    clock->start : direction->rates[__fls(rates)]);
}

/* The host chose the configuration of @view, or left it if that is NULL. */
void uac3_card_attach(struct uac3_card *card, const struct uac3_view *view,
		      struct uac3_pipe *interrupt)
{
	const struct uac3_entity *entity;
	enum uac3_dir dir;

	WRITE_ONCE(card->view, view);
	rcu_assign_pointer(card->interrupt, interrupt);
	uac3_card_notify(card, card->protocol_control);
	if (!view)
		return;

	/* The new host may never send a request to undo what the last one turned off. */
	uac3_for_each_entity(entity, &card->model)
		uac3_values_silence(&card->values, entity, false);
	uac3_for_each_dir(dir) {
		set_control(card, dir, UAC3_CTL_POWER, 0);
		if (view->offers[dir].nr_alts)
			settle_rate(card, dir, view->offers[dir].rates);
	}
}

/* The host chose an alternate setting, which @pipe is about to serve unless it is 0. */
void uac3_card_select(struct uac3_card *card, const struct uac3_view *view, enum uac3_dir dir,
		      unsigned int setting, struct uac3_pipe *pipe)
{
	const struct uac3_offer *offer = &view->offers[dir];

	set_control(card, dir, UAC3_CTL_ACTIVE_ALT, setting);
	if (!setting) {
		uac3_stream_select(&card->streams[dir], NULL, NULL, NULL);
		return;
	}
	settle_rate(card, dir, offer->alts[setting - 1].rates);
	uac3_stream_select(&card->streams[dir], offer, &offer->alts[setting - 1], pipe);
}
