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
