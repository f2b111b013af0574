// SPDX-License-Identifier: GPL-2.0-or-later
/* The mixer, which leaves the samples alone, and the jacks. */

#include <linux/delay.h>
#include <linux/string.h>
#include <sound/control.h>
#include <sound/tlv.h>

#include "codec.h"

enum { VOLUME, SWITCH };

static const long highest[] = { [VOLUME] = 207, [SWITCH] = 1 };
static const DECLARE_TLV_DB_SCALE(volume_scale, -10350, 50, 0);

static int volume_info(struct snd_kcontrol *control, struct snd_ctl_elem_info *info)
{
	info->type = SNDRV_CTL_ELEM_TYPE_INTEGER;
	info->count = 2;
	info->value.integer.max = highest[VOLUME];
	return 0;
}

static int level_get(struct snd_kcontrol *control, struct snd_ctl_elem_value *value)
{
	struct vcodec_chip *chip = snd_kcontrol_chip(control);

	spin_lock_irq(&chip->codec->lock);
	memcpy(value->value.integer.value, chip->levels[control->private_value],
	       sizeof(chip->levels[0]));
	spin_unlock_irq(&chip->codec->lock);
	return 0;
}

static int level_put(struct snd_kcontrol *control, struct snd_ctl_elem_value *value)
{
	struct vcodec_chip *chip = snd_kcontrol_chip(control);
	unsigned int delay = READ_ONCE(chip->codec->mixer_us);
	const long *wanted = value->value.integer.value;
	unsigned long which = control->private_value;
	bool changed;

	if (min(wanted[0], wanted[1]) < 0 || max(wanted[0], wanted[1]) > highest[which])
		return -EINVAL;
	if (delay)
		usleep_range(delay, delay + 1);

	spin_lock_irq(&chip->codec->lock);
	changed = memcmp(chip->levels[which], wanted, sizeof(chip->levels[0]));
	memcpy(chip->levels[which], wanted, sizeof(chip->levels[0]));
	spin_unlock_irq(&chip->codec->lock);
	if (changed)
		vcodec_log(chip->codec, "%s %ld %ld", which == VOLUME ? "volume" : "switch",
			   wanted[0], wanted[1]);
	return changed;
}

static const struct snd_kcontrol_new levels[] = {
	[VOLUME] = {
		.iface = SNDRV_CTL_ELEM_IFACE_MIXER,
		.name = "Digital Playback Volume",
		.access = SNDRV_CTL_ELEM_ACCESS_READWRITE | SNDRV_CTL_ELEM_ACCESS_TLV_READ,
		.info = volume_info,
		.get = level_get,
		.put = level_put,
		.tlv.p = volume_scale,
		.private_value = VOLUME,
	},
	[SWITCH] = {
		.iface = SNDRV_CTL_ELEM_IFACE_MIXER,
		.name = "Digital Playback Switch",
		.info = snd_ctl_boolean_stereo_info,
		.get = level_get,
		.put = level_put,
		.private_value = SWITCH,
	},
};

static int jack_get(struct snd_kcontrol *control, struct snd_ctl_elem_value *value)
{
	struct vcodec_chip *chip = snd_kcontrol_chip(control);

	value->value.integer.value[0] = READ_ONCE(chip->codec->inserted[control->private_value]);
	return 0;
}

/* The control that snd_jack_new() would make, which not every guest's kernel has. */
static int add_jack(struct vcodec_chip *chip, enum vcodec_jack jack, const char *name)
{
	const struct snd_kcontrol_new template = {
		.iface = SNDRV_CTL_ELEM_IFACE_CARD,
		.name = name,
		.access = SNDRV_CTL_ELEM_ACCESS_READ,
		.info = snd_ctl_boolean_mono_info,
		.get = jack_get,
		.private_value = jack,
	};

	chip->jacks[jack] = snd_ctl_new1(&template, chip);
	return snd_ctl_add(chip->card, chip->jacks[jack]);
}

static int add_level(struct vcodec_chip *chip, unsigned int which)
{
	chip->levels[which][0] = highest[which];
	chip->levels[which][1] = highest[which];
	return snd_ctl_add(chip->card, snd_ctl_new1(&levels[which], chip));
}

int vcodec_controls_add(struct vcodec_chip *chip)
{
	int ret = 0;

	if (chip->config.mixer != VCODEC_NO_MIXER)
		ret = add_level(chip, VOLUME);
	if (!ret && chip->config.mixer == VCODEC_VOLUME_AND_SWITCH)
		ret = add_level(chip, SWITCH);
	if (!ret && chip->config.jacks)
		ret = add_jack(chip, VCODEC_HEADPHONE, "Headphone Jack") ?:
		      add_jack(chip, VCODEC_MIC, "Mic Jack");
	return ret;
}

void vcodec_jack_set(struct vcodec *codec, enum vcodec_jack jack, bool inserted)
{
	struct vcodec_chip *chip = codec->chip;

	lockdep_assert_held(&codec->mutex);
	if (codec->inserted[jack] == inserted)
		return;
	WRITE_ONCE(codec->inserted[jack], inserted);
	if (chip && chip->jacks[jack])
		snd_ctl_notify(chip->card, SNDRV_CTL_EVENT_MASK_VALUE, &chip->jacks[jack]->id);
}
