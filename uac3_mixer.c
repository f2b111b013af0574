// SPDX-License-Identifier: GPL-2.0-or-later
/* The model's controls, as ALSA controls on the board. */

#include <linux/kernel.h>
#include <linux/uaccess.h>
#include <sound/tlv.h>

#include "uac3_card.h"

/* The private value is the control's index, with this bit for its per-channel form. */
#define PER_CHANNEL	BIT(16)

static const char *const power_states[] = { "D0", "D1", "D2" };

static const struct uac3_control *control_of(struct snd_kcontrol *kcontrol)
{
	struct uac3_card *card = snd_kcontrol_chip(kcontrol);

	return &card->model.controls[kcontrol->private_value & ~PER_CHANNEL];
}

static unsigned int count_of(struct snd_kcontrol *kcontrol)
{
	return kcontrol->private_value & PER_CHANNEL ? control_of(kcontrol)->nr_values : 1;
}

static unsigned int channel_of(struct snd_kcontrol *kcontrol, unsigned int index)
{
	return kcontrol->private_value & PER_CHANNEL ? index + 1 : UAC3_MASTER;
}

/* ALSA counts steps from the minimum, and its switches are on when sound passes. */
static long to_alsa(const struct uac3_control *control, s32 value)
{
	if (control->type->unit == UAC3_UNIT_MUTE)
		return !value;
	return (max(value, control->min) - control->min) / control->res;
}

static long steps(const struct uac3_control *control)
{
	return (control->max - control->min) / control->res;
}

static s32 from_alsa(const struct uac3_control *control, long value)
{
	if (control->type->unit == UAC3_UNIT_MUTE)
		return !value;
	return control->min + clamp(value, 0L, steps(control)) * control->res;
}

static int control_info(struct snd_kcontrol *kcontrol, struct snd_ctl_elem_info *info)
{
	const struct uac3_control *control = control_of(kcontrol);

	switch (control->type->unit) {
	case UAC3_UNIT_POWER:
		return snd_ctl_enum_info(info, 1, ARRAY_SIZE(power_states), power_states);
	case UAC3_UNIT_DECIBEL:
		info->type = SNDRV_CTL_ELEM_TYPE_INTEGER;
		info->count = count_of(kcontrol);
		info->value.integer.max = steps(control);
		info->value.integer.step = 1;
		return 0;
	default:
		return snd_ctl_boolean_mono_info(kcontrol, info);
	}
}

static int control_get(struct snd_kcontrol *kcontrol, struct snd_ctl_elem_value *value)
{
	const struct uac3_control *control = control_of(kcontrol);
	struct uac3_card *card = snd_kcontrol_chip(kcontrol);
	unsigned int i;

	for (i = 0; i < count_of(kcontrol); i++) {
		long now = to_alsa(control,
				   uac3_value(&card->values, control, channel_of(kcontrol, i)));

		if (control->type->unit == UAC3_UNIT_POWER)
			value->value.enumerated.item[i] = now;
		else
			value->value.integer.value[i] = now;
	}
	return 0;
}

static int control_put(struct snd_kcontrol *kcontrol, struct snd_ctl_elem_value *value)
{
	const struct uac3_control *control = control_of(kcontrol);
	struct uac3_card *card = snd_kcontrol_chip(kcontrol);
	bool changed = false;
	unsigned int i;

	for (i = 0; i < count_of(kcontrol); i++) {
		s32 wanted = from_alsa(control, value->value.integer.value[i]);
		unsigned int channel = channel_of(kcontrol, i);
		s32 now = uac3_value(&card->values, control, channel);

		/* Writing back what was read must not flatten the balance, or end a silence. */
		if (to_alsa(control, wanted) != to_alsa(control, now))
			changed |= uac3_value_set(&card->values, control, channel, wanted);
	}
	if (changed) {
		uac3_card_changed(card, control);
		uac3_card_tell_host(card, control);
	}
	return changed;
}

static int control_tlv(struct snd_kcontrol *kcontrol, int op_flag, unsigned int size,
		       unsigned int __user *tlv)
{
	const struct uac3_control *control = control_of(kcontrol);
	const DECLARE_TLV_DB_MINMAX(scale, control->min * 100 / 256, control->max * 100 / 256);

	if (size < sizeof(scale))
		return -ENOMEM;
	return copy_to_user(tlv, scale, sizeof(scale)) ? -EFAULT : 0;
}

/* Adds an ALSA control to the card, and stores it in @result unless that is NULL. */
int uac3_mixer_add(struct uac3_card *card, const struct snd_kcontrol_new *template, void *data,
		   struct snd_kcontrol **result)
{
	struct snd_kcontrol *kcontrol = snd_ctl_new1(template, data);
	int err;

	if (!kcontrol)
		return -ENOMEM;
	err = snd_ctl_add(card->alsa, kcontrol);
	if (!err && result)
		*result = kcontrol;
	return err;
}

static int add_control(struct uac3_card *card, const struct uac3_control *control)
{
	unsigned int index = control - card->model.controls;
	struct snd_kcontrol_new template = {
		.iface = SNDRV_CTL_ELEM_IFACE_PCM,
		.name = control->name,
		.access = SNDRV_CTL_ELEM_ACCESS_READ,
		.info = control_info,
		.get = control_get,
		.private_value = index,
	};
	int err;

	if (control->type->flags & UAC3_BOARD_WRITES) {
		template.iface = SNDRV_CTL_ELEM_IFACE_MIXER;
		template.access = SNDRV_CTL_ELEM_ACCESS_READWRITE;
		template.put = control_put;
	}
	if (control->type->unit == UAC3_UNIT_DECIBEL) {
		template.access |= SNDRV_CTL_ELEM_ACCESS_TLV_READ |
				   SNDRV_CTL_ELEM_ACCESS_TLV_CALLBACK;
		template.tlv.c = control_tlv;
	}
	err = uac3_mixer_add(card, &template, card, &card->controls[index]);
	if (err || !control->channel_name)
		return err;

	template.name = control->channel_name;
	template.private_value |= PER_CHANNEL;
	return uac3_mixer_add(card, &template, card, &card->channel_controls[index]);
}

int uac3_mixer_create(struct uac3_card *card)
{
	const struct uac3_control *control;

	uac3_for_each_control(control, &card->model) {
		int err = control->name ? add_control(card, control) : 0;

		if (err)
			return err;
	}
	return 0;
}
