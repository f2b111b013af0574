// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The controls of a digital output, in the two ways that Linux's drivers have them.
 *
 * S/PDIF on a sound card: mixer controls, which act at once, and a switch that starts off.
 * HDMI through hdmi-codec: PCM controls, which act at the next hw_params, and no switch.
 */

#include <linux/string.h>
#include <sound/asoundef.h>
#include <sound/control.h>

#include "codec.h"

enum { CONSUMER_MASK, PROFESSIONAL_MASK, FULL_MASK };

static const u8 masks[][VCODEC_STATUS_BYTES] = {
	[CONSUMER_MASK] = {
		IEC958_AES0_PROFESSIONAL | IEC958_AES0_NONAUDIO | IEC958_AES0_CON_NOT_COPYRIGHT |
		IEC958_AES0_CON_EMPHASIS,
		IEC958_AES1_CON_CATEGORY | IEC958_AES1_CON_ORIGINAL,
		0,
		IEC958_AES3_CON_FS,
	},
	[PROFESSIONAL_MASK] = {
		IEC958_AES0_PROFESSIONAL | IEC958_AES0_NONAUDIO | IEC958_AES0_PRO_EMPHASIS |
		IEC958_AES0_PRO_FS,
	},
	[FULL_MASK] = { [0 ... VCODEC_STATUS_BYTES - 1] = 0xff },
};

static u8 rate_code(unsigned int rate)
{
	switch (rate) {
	case 32000:
		return IEC958_AES3_CON_FS_32000;
	case 44100:
		return IEC958_AES3_CON_FS_44100;
	case 48000:
		return IEC958_AES3_CON_FS_48000;
	case 88200:
		return IEC958_AES3_CON_FS_88200;
	case 96000:
		return IEC958_AES3_CON_FS_96000;
	case 176400:
		return IEC958_AES3_CON_FS_176400;
	case 192000:
		return IEC958_AES3_CON_FS_192000;
	default:
		return IEC958_AES3_CON_FS_NOTID;
	}
}

/* HDMI takes the channel status now, and fills in a rate that is not indicated. */
void vcodec_iec958_hw_params(struct vcodec_chip *chip, unsigned int rate)
{
	u8 *status = chip->sent.status;

	if (chip->config.output != VCODEC_HDMI)
		return;
	spin_lock_irq(&chip->codec->lock);
	chip->sent = chip->wanted;
	if ((status[3] & IEC958_AES3_CON_FS) == IEC958_AES3_CON_FS_NOTID)
		status[3] = (status[3] & ~IEC958_AES3_CON_FS) | rate_code(rate);
	spin_unlock_irq(&chip->codec->lock);
}

static struct vcodec_iec958 get_wanted(struct vcodec_chip *chip)
{
	struct vcodec_iec958 wanted;

	spin_lock_irq(&chip->codec->lock);
	wanted = chip->wanted;
	spin_unlock_irq(&chip->codec->lock);
	return wanted;
}

/* ALSA lets one control be written at a time, so @wanted may be a changed copy. */
static bool set_wanted(struct vcodec_chip *chip, const struct vcodec_iec958 *wanted)
{
	struct vcodec *codec = chip->codec;
	bool changed;

	spin_lock_irq(&codec->lock);
	changed = memcmp(&chip->wanted, wanted, sizeof(*wanted));
	chip->wanted = *wanted;
	if (changed && chip->config.output == VCODEC_SPDIF) {
		vcodec_dma_sync(codec);
		chip->sent = *wanted;
		vcodec_stretch_begin(codec);
	}
	spin_unlock_irq(&codec->lock);
	if (changed)
		vcodec_log(codec, "iec958 %4phN %s", wanted->status, wanted->on ? "on" : "off");
	return changed;
}

static int status_info(struct snd_kcontrol *control, struct snd_ctl_elem_info *info)
{
	info->type = SNDRV_CTL_ELEM_TYPE_IEC958;
	info->count = 1;
	return 0;
}

static int mask_get(struct snd_kcontrol *control, struct snd_ctl_elem_value *value)
{
	memcpy(value->value.iec958.status, masks[control->private_value], VCODEC_STATUS_BYTES);
	return 0;
}

static int status_get(struct snd_kcontrol *control, struct snd_ctl_elem_value *value)
{
	struct vcodec_iec958 wanted = get_wanted(snd_kcontrol_chip(control));

	memcpy(value->value.iec958.status, wanted.status, VCODEC_STATUS_BYTES);
	return 0;
}

static int status_put(struct snd_kcontrol *control, struct snd_ctl_elem_value *value)
{
	struct vcodec_chip *chip = snd_kcontrol_chip(control);
	struct vcodec_iec958 wanted = get_wanted(chip);
	const u8 *status = value->value.iec958.status;
	unsigned int mask = FULL_MASK, i;

	if (chip->config.output == VCODEC_SPDIF)
		mask = status[0] & IEC958_AES0_PROFESSIONAL ? PROFESSIONAL_MASK : CONSUMER_MASK;
	for (i = 0; i < VCODEC_STATUS_BYTES; i++)
		wanted.status[i] = status[i] & masks[mask][i];
	return set_wanted(chip, &wanted);
}

static int switch_get(struct snd_kcontrol *control, struct snd_ctl_elem_value *value)
{
	value->value.integer.value[0] = get_wanted(snd_kcontrol_chip(control)).on;
	return 0;
}

static int switch_put(struct snd_kcontrol *control, struct snd_ctl_elem_value *value)
{
	struct vcodec_chip *chip = snd_kcontrol_chip(control);
	struct vcodec_iec958 wanted = get_wanted(chip);

	wanted.on = value->value.integer.value[0];
	return set_wanted(chip, &wanted);
}

#define MASK_CONTROL(_iface, _name, _mask) {				\
	.iface = SNDRV_CTL_ELEM_IFACE_##_iface,				\
	.name = "IEC958 Playback " _name,				\
	.access = SNDRV_CTL_ELEM_ACCESS_READ,				\
	.info = status_info,						\
	.get = mask_get,						\
	.private_value = _mask,						\
}

#define STATUS_CONTROL(_iface) {					\
	.iface = SNDRV_CTL_ELEM_IFACE_##_iface,				\
	.name = "IEC958 Playback Default",				\
	.info = status_info,						\
	.get = status_get,						\
	.put = status_put,						\
}

static const struct snd_kcontrol_new spdif_controls[] = {
	MASK_CONTROL(MIXER, "Con Mask", CONSUMER_MASK),
	MASK_CONTROL(MIXER, "Pro Mask", PROFESSIONAL_MASK),
	STATUS_CONTROL(MIXER),
	{
		.iface = SNDRV_CTL_ELEM_IFACE_MIXER,
		.name = "IEC958 Playback Switch",
		.info = snd_ctl_boolean_mono_info,
		.get = switch_get,
		.put = switch_put,
	},
	{}
};

static const struct snd_kcontrol_new hdmi_controls[] = {
	MASK_CONTROL(PCM, "Mask", FULL_MASK),
	STATUS_CONTROL(PCM),
	{}
};

int vcodec_iec958_add(struct vcodec_chip *chip)
{
	bool hdmi = chip->config.output == VCODEC_HDMI;
	const struct snd_kcontrol_new *control;
	int ret = 0;

	if (chip->config.output == VCODEC_ANALOG)
		return 0;

	chip->wanted.status[0] = IEC958_AES0_CON_NOT_COPYRIGHT;
	chip->wanted.status[3] = hdmi ? IEC958_AES3_CON_FS_NOTID : IEC958_AES3_CON_FS_48000;
	chip->wanted.on = hdmi;
	chip->sent = chip->wanted;
	for (control = hdmi ? hdmi_controls : spdif_controls; control->name && !ret; control++)
		ret = snd_ctl_add(chip->card, snd_ctl_new1(control, chip));
	return ret;
}
