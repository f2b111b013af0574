// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The ALSA controls that tell which format is on the bus.
 *
 * Context: ALSA calls info and get in process context.
 */

#include <linux/kernel.h>

#include "internal.h"

#define MAX_SAMPLE_BITS	32

static int channels_info(struct snd_kcontrol *kcontrol, struct snd_ctl_elem_info *info)
{
	struct uac3_substream *sub = snd_kcontrol_chip(kcontrol);

	return uac3_integer_info(info, 0, uac3_substream_info(sub)->widest.channels);
}

static int channels_get(struct snd_kcontrol *kcontrol, struct snd_ctl_elem_value *value)
{
	struct uac3_substream *sub = snd_kcontrol_chip(kcontrol);
	const struct uac3_alt *alt = uac3_stream_status(sub->stream).alt;

	value->value.integer.value[0] = alt ? alt->layout.channels : 0;
	return 0;
}

static int sample_bits_info(struct snd_kcontrol *kcontrol, struct snd_ctl_elem_info *info)
{
	return uac3_integer_info(info, 0, MAX_SAMPLE_BITS);
}

/* As in ALSA's hardware parameters, these are the bits that a sample occupies. */
static int sample_bits_get(struct snd_kcontrol *kcontrol, struct snd_ctl_elem_value *value)
{
	struct uac3_substream *sub = snd_kcontrol_chip(kcontrol);
	const struct uac3_alt *alt = uac3_stream_status(sub->stream).alt;

	value->value.integer.value[0] = alt ? alt->format->subslot_size * BITS_PER_BYTE : 0;
	return 0;
}

static int add_size_controls(struct uac3_substream *sub)
{
	char name[SNDRV_CTL_ELEM_ID_NAME_MAXLEN];
	struct snd_kcontrol_new template = {
		.iface = SNDRV_CTL_ELEM_IFACE_PCM,
		.name = name,
		.access = UAC3_CTL_READ_ONLY,
		.info = channels_info,
		.get = channels_get,
	};
	int err;

	snprintf(name, sizeof(name), "%s Channels", uac3_dir_name(sub->dir));
	err = uac3_kcontrol_add(sub->card, &template, sub, &sub->channels_kcontrol);
	if (err)
		return err;

	snprintf(name, sizeof(name), "%s Sample Bits", uac3_dir_name(sub->dir));
	template.info = sample_bits_info;
	template.get = sample_bits_get;
	return uac3_kcontrol_add(sub->card, &template, sub, &sub->sample_bits_kcontrol);
}

static int format_info(struct snd_kcontrol *kcontrol, struct snd_ctl_elem_info *info)
{
	const char *names[1 + UAC3_FORMAT_KINDS] = { "none" };
	unsigned int kind;

	for (kind = 0; kind < UAC3_FORMAT_KINDS; kind++)
		names[1 + kind] = uac3_format_name(kind);
	return snd_ctl_enum_info(info, 1, ARRAY_SIZE(names), names);
}

static int format_get(struct snd_kcontrol *kcontrol, struct snd_ctl_elem_value *value)
{
	struct uac3_substream *sub = snd_kcontrol_chip(kcontrol);
	struct uac3_stream_status status = uac3_stream_status(sub->stream);

	value->value.enumerated.item[0] = status.alt ? 1 + status.kind : 0;
	return 0;
}

static int add_format_control(struct uac3_substream *sub)
{
	char name[SNDRV_CTL_ELEM_ID_NAME_MAXLEN];
	const struct snd_kcontrol_new template = {
		.iface = SNDRV_CTL_ELEM_IFACE_PCM,
		.name = name,
		.access = UAC3_CTL_READ_ONLY,
		.info = format_info,
		.get = format_get,
	};

	snprintf(name, sizeof(name), "%s Format", uac3_dir_name(sub->dir));
	return uac3_kcontrol_add(sub->card, &template, sub, &sub->format_kcontrol);
}

int uac3_format_kcontrols_create(struct uac3_card *card)
{
	enum uac3_dir dir;
	int err = 0;

	uac3_for_each_dir(dir)
		if (!err && card->streams[dir])
			err = add_size_controls(&card->substreams[dir]);
	uac3_for_each_dir(dir)
		if (!err && card->streams[dir])
			err = add_format_control(&card->substreams[dir]);
	return err;
}
