// SPDX-License-Identifier: GPL-2.0-or-later
/* The card's life, and the passing of news between its parts and the USB side. */

#include <linux/atomic.h>
#include <linux/completion.h>
#include <linux/err.h>
#include <linux/module.h>
#include <linux/slab.h>
#include <sound/initval.h>

#include "../uac3_desc.h"
#include "card.h"

/* ALSA completes card_freed once for each of cards_released, after free_card() has returned. */
static atomic_t cards_released = ATOMIC_INIT(0);
static DECLARE_COMPLETION(card_freed);

static int create_devices(struct uac3_card *card)
{
	struct snd_card *alsa = card->alsa;
	int err;

	strscpy(alsa->driver, "UAC3_Gadget", sizeof(alsa->driver));
	strscpy(alsa->shortname, "UAC3_Gadget", sizeof(alsa->shortname));
	snprintf(alsa->longname, sizeof(alsa->longname), "UAC3_Gadget on %s",
		 dev_name(alsa->card_dev.parent));

	uac3_timer_source_init(card);
	err = uac3_values_init(&card->values, &card->model);
	if (!err)
		err = uac3_pcm_create(card);
	if (!err)
		err = uac3_kcontrols_create(card);
	if (!err)
		err = uac3_status_kcontrols_create(card);
	if (!err)
		err = uac3_proc_create(card);
	return err;
}

static void free_card(struct snd_card *alsa)
{
	struct uac3_card *card = alsa->private_data;

	kfree(card->kcontrols);
	uac3_values_free(&card->values);
	uac3_model_free(&card->model);
}

/* Builds the model and a card for it. The caller registers the card. */
struct uac3_card *uac3_card_new(struct device *gadget, const struct uac3_options *opts,
				unsigned int nr_configs, const struct uac3_controller *controller,
				struct uac3_reason *why)
{
	struct uac3_card *card;
	struct snd_card *alsa;
	int err;

	/*
	 * ALSA holds this device until the last close. dwc2 and others free their gadget
	 * with their driver's data, references or not, so that is the parent in sysfs only.
	 */
	err = snd_card_new(gadget->parent ?: gadget, SNDRV_DEFAULT_IDX1, opts->card_id,
			   THIS_MODULE, sizeof(*card), &alsa);
	if (err)
		return ERR_PTR(err);
	alsa->card_dev.parent = gadget;

	card = alsa->private_data;
	card->alsa = alsa;
	alsa->private_free = free_card;
	err = uac3_model_build(&card->model, opts, nr_configs, controller, why);
	if (!err)
		err = uac3_desc_check(&card->model, why);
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
	uac3_timer_source_stop(card);
	uac3_for_each_dir(dir)
		if (card->streams[dir].substream)
			hrtimer_cancel(&card->streams[dir].timer);

	atomic_inc(&cards_released);
	card->alsa->release_completion = &card_freed;
	snd_card_free_when_closed(card->alsa);
}

/*
 * For the module's exit. The last close of a card drops the module before it
 * frees the card, so this waits only for a close that is under way. A count
 * kept by free_card() would not do: its return is module code too.
 */
void uac3_card_wait_all_freed(void)
{
	while (atomic_dec_if_positive(&cards_released) >= 0)
		wait_for_completion(&card_freed);
}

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
		uac3_stream_update_rate(&card->streams[dir]);
	}
}

/* Acts on a new value of @control, whichever side set it. */
void uac3_card_changed(struct uac3_card *card, const struct uac3_control *control)
{
	const struct uac3_kcontrol_pair *kcontrols = &card->kcontrols[control - card->model.controls];
	const struct uac3_entity *entity = control->entity;

	if (control->type->value_type == UAC3_VALUE_HERTZ)
		clock_changed(card, control);
	if (entity->dir != UAC3_DIRS && entity == card->model.feature[entity->dir])
		uac3_stream_update_gain(&card->streams[entity->dir]);
	uac3_kcontrol_notify(card, kcontrols->single);
	uac3_kcontrol_notify(card, kcontrols->list);
}

/* Sends what is marked as untold. If no host can be told now, the next one that can will be. */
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

/* The host chose the configuration of @view, or left it if that is NULL. */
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

/* The host chose an alternate setting, which @pipe is about to serve unless it is 0. */
void uac3_card_select(struct uac3_card *card, const struct uac3_view *view, enum uac3_dir dir,
		      unsigned int setting, struct uac3_ep_queue *pipe)
{
	const struct uac3_as_interface *as = &view->as[dir];

	set_value(card, uac3_dir_control(&card->model, dir, UAC3_CTL_ACTIVE_ALT), setting);
	if (!setting) {
		uac3_stream_select(&card->streams[dir], NULL, NULL, NULL);
		return;
	}
	settle_rate(card, dir, as->alts[setting - 1].rates);
	uac3_stream_select(&card->streams[dir], as, &as->alts[setting - 1], pipe);
}
