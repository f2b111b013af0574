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
	return uac3_reading_add(sub, "Channels", channels_info, channels_get,
				&sub->channels_kcontrol) ?:
	       uac3_reading_add(sub, "Sample Bits", sample_bits_info, sample_bits_get,
				&sub->sample_bits_kcontrol);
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

int uac3_format_kcontrols_create(struct uac3_card *card)
{
	enum uac3_dir dir;
	int err = 0;

	uac3_for_each_dir(dir)
		if (!err && card->streams[dir])
			err = add_size_controls(&card->substreams[dir]);
	uac3_for_each_dir(dir)
		if (!err && card->streams[dir])
			err = uac3_reading_add(&card->substreams[dir], "Format", format_info,
					       format_get, &card->substreams[dir].format_kcontrol);
	return err;
}
