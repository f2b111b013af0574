// SPDX-License-Identifier: GPL-2.0-or-later
/* Plugging a card in, and pulling it out. */

#include <linux/module.h>
#include <linux/string.h>
#include <sound/initval.h>

#include "codec.h"

static void set_chip(struct vcodec *codec, struct vcodec_chip *chip)
{
	spin_lock_irq(&codec->lock);
	codec->chip = chip;
	spin_unlock_irq(&codec->lock);
}

int vcodec_plug(struct vcodec *codec)
{
	struct vcodec_chip *chip;
	struct snd_card *card;
	char id[16];
	int ret;

	lockdep_assert_held(&codec->mutex);
	if (codec->chip)
		return 0;

	snprintf(id, sizeof(id), "Codec%d", codec->pdev->id);
	ret = snd_card_new(&codec->pdev->dev, SNDRV_DEFAULT_IDX1, id, THIS_MODULE, sizeof(*chip),
			   &card);
	if (ret)
		return ret;
	chip = card->private_data;
	chip->codec = codec;
	chip->card = card;
	chip->config = codec->config;
	strscpy(card->driver, VCODEC_NAME, sizeof(card->driver));
	strscpy(card->shortname, chip->config.name, sizeof(card->shortname));
	strscpy(card->longname, chip->config.name, sizeof(card->longname));

	set_chip(codec, chip);
	ret = vcodec_pcm_add(chip) ?: vcodec_controls_add(chip) ?: vcodec_iec958_add(chip) ?:
	      snd_card_register(card);
	if (ret)
		vcodec_unplug(codec);
	return ret;
}

void vcodec_unplug(struct vcodec *codec)
{
	struct vcodec_chip *chip = codec->chip;

	lockdep_assert_held(&codec->mutex);
	if (!chip)
		return;

	/* This stops the streams. */
	snd_card_disconnect(chip->card);
	set_chip(codec, NULL);
	snd_card_free_when_closed(chip->card);
}
