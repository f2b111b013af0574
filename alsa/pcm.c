// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The board's PCM device. A program may open it before any host has chosen a
 * format, so its parameters depend on the host only where they must: it takes any
 * sample width and the widest channel layout, and stream/ converts.
 */

#include <linux/sizes.h>
#include <linux/slab.h>
#include <sound/pcm_params.h>

#include "core_private.h"
#include "internal.h"
#include "timer_source.h"

#define MAX_BUFFER_SECONDS	2

static const struct snd_pcm_hardware hardware = {
	.info = SNDRV_PCM_INFO_INTERLEAVED | SNDRV_PCM_INFO_BLOCK_TRANSFER |
		SNDRV_PCM_INFO_MMAP | SNDRV_PCM_INFO_MMAP_VALID | SNDRV_PCM_INFO_PAUSE |
		SNDRV_PCM_INFO_NO_PERIOD_WAKEUP | SNDRV_PCM_INFO_HAS_LINK_ATIME |
		SNDRV_PCM_INFO_SYNC_START,
	.rates = SNDRV_PCM_RATE_KNOT,
	.period_bytes_min = 2,
	.periods_min = 2,
	.periods_max = 4096,
};

static enum uac3_dir dir_of(const struct snd_pcm_substream *substream)
{
	return substream->stream == SNDRV_PCM_STREAM_CAPTURE ? UAC3_OUT : UAC3_IN;
}

static struct uac3_stream *stream_of(struct snd_pcm_substream *substream)
{
	struct uac3_card *card = snd_pcm_substream_chip(substream);

	return card->streams[dir_of(substream)];
}

/* The host's rate if it has selected the stream, else any that it might choose. */
static u32 open_rates(const struct uac3_substream *sub)
{
	const struct uac3_stream_info *info = uac3_substream_info(sub);
	const struct uac3_view *view = READ_ONCE(sub->card->view);
	u32 rates = uac3_rate_bit(info->clock, uac3_stream_status(sub->stream).rate);

	if (!rates && view)
		rates = view->as[sub->dir].rates;
	return rates ?: info->clock->listed_rates;
}

/* A little under the longest packet, so that it may be rounded down to whole frames. */
static unsigned int shortest_period_us(const struct uac3_substream *sub)
{
	const struct uac3_view *view = READ_ONCE(sub->card->view);
	const struct uac3_alt *alt;
	u32 longest = 0;

	if (view)
		uac3_for_each_alt(alt, &view->as[sub->dir])
			longest = max(longest, uac3_interval_ns(alt));
	return (longest ?: NSEC_PER_MSEC) / NSEC_PER_USEC * 9 / 10;
}

/* Context: process, may sleep. */
static int uac3_pcm_open(struct snd_pcm_substream *substream)
{
	struct uac3_card *card = snd_pcm_substream_chip(substream);
	struct uac3_substream *sub = &card->substreams[dir_of(substream)];
	const struct uac3_stream_info *info = uac3_substream_info(sub);
	struct snd_pcm_hw_constraint_list *list = &sub->rate_constraint;
	struct snd_pcm_runtime *runtime = substream->runtime;
	struct snd_pcm_hardware *hw = &runtime->hw;
	unsigned long rates = open_rates(sub);
	unsigned int i;
	int err;

	list->list = sub->rates;
	list->count = 0;
	for_each_set_bit(i, &rates, info->clock->nr_rates)
		sub->rates[list->count++] = info->clock->rates[i];

	*hw = hardware;
	hw->formats = uac3_alsa_formats(info->formats, info->nr_formats);
	hw->rate_min = list->list[0];
	hw->rate_max = list->list[list->count - 1];
	hw->channels_min = info->widest.channels;
	hw->channels_max = info->widest.channels;
	hw->buffer_bytes_max = clamp_t(u64, (u64)MAX_BUFFER_SECONDS * hw->rate_max *
					    hw->channels_max * sizeof(s32), SZ_256K, SZ_256M);
	hw->period_bytes_max = hw->buffer_bytes_max / hw->periods_min;

	err = snd_pcm_hw_constraint_list(runtime, 0, SNDRV_PCM_HW_PARAM_RATE, list);
	if (err >= 0)
		err = snd_pcm_hw_constraint_integer(runtime, SNDRV_PCM_HW_PARAM_PERIODS);
	if (err >= 0)
		err = snd_pcm_hw_constraint_minmax(runtime, SNDRV_PCM_HW_PARAM_PERIOD_TIME,
						   shortest_period_us(sub), UINT_MAX);
	if (err < 0)
		return err;
	snd_pcm_set_sync(substream);
	uac3_stream_pcm_open(sub->stream);
	return 0;
}

/* Context: process, may sleep. */
static int uac3_pcm_close(struct snd_pcm_substream *substream)
{
	uac3_stream_pcm_close(stream_of(substream));
	return 0;
}

/* Context: process, may sleep. */
static int uac3_pcm_hw_free(struct snd_pcm_substream *substream)
{
	uac3_stream_pcm_hw_free(stream_of(substream));
	return 0;
}

/* Context: process, may sleep. */
static int uac3_pcm_prepare(struct snd_pcm_substream *substream)
{
	return uac3_stream_pcm_prepare(stream_of(substream));
}

/* The other direction's stream, if its PCM is linked to this one. */
static struct uac3_stream *linked_stream(struct snd_pcm_substream *substream)
{
	struct snd_pcm_substream *other;

	snd_pcm_group_for_each_entry(other, substream)
		if (other != substream && other->pcm == substream->pcm)
			return stream_of(other);
	return NULL;
}

/* Context: atomic, with the stream locks of all linked PCMs held. */
static int uac3_pcm_trigger(struct snd_pcm_substream *substream, int cmd)
{
	struct uac3_card *card = snd_pcm_substream_chip(substream);

	switch (cmd) {
	case SNDRV_PCM_TRIGGER_START:
	case SNDRV_PCM_TRIGGER_PAUSE_RELEASE:
		if (uac3_snd_pcm_is_reconfiguring(substream->runtime))
			return -EBADFD;
		/* A linked PCM of another card can start this one after the disconnect. */
		if (READ_ONCE(card->released))
			return -ENODEV;
		return uac3_stream_pcm_start(stream_of(substream), linked_stream(substream));
	case SNDRV_PCM_TRIGGER_STOP:
	case SNDRV_PCM_TRIGGER_PAUSE_PUSH:
	case SNDRV_PCM_TRIGGER_SUSPEND:
		uac3_stream_pcm_stop(stream_of(substream));
		return 0;
	default:
		return -EINVAL;
	}
}

/* Context: process, may sleep. */
static int uac3_pcm_sync_stop(struct snd_pcm_substream *substream)
{
	uac3_stream_pcm_sync_stop(stream_of(substream));
	return 0;
}

/* Context: atomic, with the stream lock held. */
static snd_pcm_uframes_t uac3_pcm_pointer(struct snd_pcm_substream *substream)
{
	struct uac3_stream *stream = stream_of(substream);
	snd_pcm_uframes_t position = uac3_stream_pcm_pointer(stream);

	substream->runtime->delay = uac3_stream_pcm_delay(stream);
	return position;
}

/* Context: atomic, with the stream lock held. */
static int uac3_pcm_get_time_info(struct snd_pcm_substream *substream,
				  struct timespec64 *system_ts, struct timespec64 *audio_ts,
				  struct snd_pcm_audio_tstamp_config *config,
				  struct snd_pcm_audio_tstamp_report *report)
{
	if (config->type_requested != SNDRV_PCM_AUDIO_TSTAMP_TYPE_LINK) {
		report->actual_type = SNDRV_PCM_AUDIO_TSTAMP_TYPE_DEFAULT;
		return 0;
	}

	snd_pcm_gettime(substream->runtime, system_ts);
	*audio_ts = ns_to_timespec64(uac3_stream_pcm_link_time(stream_of(substream)));
	report->actual_type = SNDRV_PCM_AUDIO_TSTAMP_TYPE_LINK;
	report->accuracy_report = 0;
	return 0;
}

static const struct snd_pcm_ops pcm_ops = {
	.open = uac3_pcm_open,
	.close = uac3_pcm_close,
	.hw_free = uac3_pcm_hw_free,
	.prepare = uac3_pcm_prepare,
	.trigger = uac3_pcm_trigger,
	.sync_stop = uac3_pcm_sync_stop,
	.pointer = uac3_pcm_pointer,
	.get_time_info = uac3_pcm_get_time_info,
};

/* Context: atomic, with the stream lock held. */
static void stream_event(void *context, enum uac3_stream_event event)
{
	struct uac3_substream *sub = context;

	if (event == UAC3_STREAM_RATE_CHANGED)
		uac3_kcontrol_notify(sub->card, sub->rate_kcontrol);
	if (sub->card->timer_source)
		uac3_timer_source_wake(sub->card->timer_source);
}

static int create_substream(struct uac3_card *card, struct snd_pcm *pcm, enum uac3_dir dir)
{
	int pcm_stream = dir == UAC3_OUT ? SNDRV_PCM_STREAM_CAPTURE : SNDRV_PCM_STREAM_PLAYBACK;
	struct uac3_substream *sub = &card->substreams[dir];

	sub->card = card;
	sub->dir = dir;
	sub->stream = uac3_stream_new(&card->model, &card->values, &card->timebase, dir,
				      pcm->streams[pcm_stream].substream, stream_event, sub);
	if (!sub->stream)
		return -ENOMEM;
	card->streams[dir] = sub->stream;
	snd_pcm_set_ops(pcm, pcm_stream, &pcm_ops);
	return uac3_chmap_create(sub, pcm, pcm_stream);
}

int uac3_pcm_create(struct uac3_card *card)
{
	const struct uac3_stream_info *dirs = card->model.streams;
	struct snd_pcm *pcm;
	enum uac3_dir dir;
	int err;

	card->substreams = kcalloc(UAC3_DIRS, sizeof(*card->substreams), GFP_KERNEL);
	if (!card->substreams)
		return -ENOMEM;

	err = snd_pcm_new(card->alsa, "UAC3 PCM", 0, !!dirs[UAC3_IN].nr_layouts,
			  !!dirs[UAC3_OUT].nr_layouts, &pcm);
	if (err)
		return err;
	pcm->private_data = card;
	strscpy(pcm->name, "UAC3 PCM", sizeof(pcm->name));

	uac3_for_each_dir(dir) {
		err = dirs[dir].nr_layouts ? create_substream(card, pcm, dir) : 0;
		if (err)
			return err;
	}
	return snd_pcm_set_managed_buffer_all(pcm, SNDRV_DMA_TYPE_VMALLOC, NULL, 0, 0);
}
