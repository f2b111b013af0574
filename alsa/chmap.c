// SPDX-License-Identifier: GPL-2.0-or-later
/* The channel map of the board's PCM. */

#include "card.h"

static void fill_map(struct snd_pcm_chmap_elem *elem, const struct uac3_layout *layout,
		     unsigned int channels)
{
	unsigned int i;

	elem->channels = channels;
	for (i = 0; i < channels; i++)
		elem->map[i] = i < layout->channels ? uac3_layout_chmap(layout, i) : SNDRV_CHMAP_NA;
}

/* The PCM keeps its own positions unless the host's setting has one that it lacks. */
static int chmap_get(struct snd_kcontrol *kcontrol, struct snd_ctl_elem_value *value)
{
	struct snd_pcm_chmap *info = snd_kcontrol_chip(kcontrol);
	struct uac3_stream *stream = info->private_data;
	const struct uac3_layout *layout = &stream->card->model.streams[stream->dir].widest;
	unsigned long flags = uac3_stream_lock(stream);
	struct snd_pcm_chmap_elem elem;
	unsigned int i;

	if (stream->alt && stream->alt->layout.mask & ~layout->mask)
		layout = &stream->alt->layout;
	uac3_stream_unlock(stream, flags);

	fill_map(&elem, layout, info->max_channels);
	for (i = 0; i < elem.channels; i++)
		value->value.integer.value[i] = elem.map[i];
	return 0;
}

int uac3_chmap_create(struct uac3_stream *stream)
{
	const struct uac3_layout *layout = &stream->card->model.streams[stream->dir].widest;
	struct snd_pcm_chmap *info;
	int err;

	if (!layout->mask || layout->channels > ARRAY_SIZE(stream->chmaps[0].map))
		return 0;

	fill_map(&stream->chmaps[0], layout, layout->channels);
	err = snd_pcm_add_chmap_ctls(stream->substream->pcm, stream->substream->stream,
				     stream->chmaps, layout->channels, 0, &info);
	if (err)
		return err;
	info->private_data = stream;
	info->kctl->get = chmap_get;
	return 0;
}
