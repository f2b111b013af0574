// SPDX-License-Identifier: GPL-2.0-or-later
/* The board's PCM device. */

#include <linux/ktime.h>
#include <linux/math64.h>
#include <linux/sizes.h>
#include <sound/pcm_params.h>

#include "card.h"

#define MAX_BUFFER_SECONDS	2

static const struct snd_pcm_hardware hardware = {
	.info = SNDRV_PCM_INFO_INTERLEAVED | SNDRV_PCM_INFO_BLOCK_TRANSFER |
		SNDRV_PCM_INFO_MMAP | SNDRV_PCM_INFO_MMAP_VALID | SNDRV_PCM_INFO_PAUSE |
		SNDRV_PCM_INFO_NO_PERIOD_WAKEUP | SNDRV_PCM_INFO_HAS_LINK_ATIME,
	.formats = SNDRV_PCM_FMTBIT_S16_LE | SNDRV_PCM_FMTBIT_S24_3LE | SNDRV_PCM_FMTBIT_S32_LE,
	.rates = SNDRV_PCM_RATE_KNOT,
	.period_bytes_min = 2,
	.periods_min = 2,
	.periods_max = 4096,
};

static struct uac3_stream *stream_of(struct snd_pcm_substream *substream)
{
	struct uac3_card *card = snd_pcm_substream_chip(substream);

	return &card->streams[substream->stream == SNDRV_PCM_STREAM_CAPTURE ? UAC3_OUT : UAC3_IN];
}

/* The host's rate if it has selected the stream, else any that it might choose. */
static u32 open_rates(struct uac3_stream *stream)
{
	const struct uac3_stream_info *info = &stream->card->model.streams[stream->dir];
	const struct uac3_view *view = READ_ONCE(stream->card->view);
	unsigned long flags = uac3_stream_lock(stream);
	u32 rates = uac3_rate_bit(info, stream->active_rate);

	uac3_stream_unlock(stream, flags);
	if (!rates && view)
		rates = view->as[stream->dir].rates;
	return rates ?: info->listed_rates;
}

/* A little under the longest packet, so that it may be rounded down to whole frames. */
static unsigned int shortest_period_us(const struct uac3_stream *stream)
{
	const struct uac3_view *view = READ_ONCE(stream->card->view);
	const struct uac3_alt *alt;
	u32 longest = 0;

	if (view)
		uac3_for_each_alt(alt, &view->as[stream->dir])
			longest = max(longest, uac3_interval_ns(alt));
	return (longest ?: NSEC_PER_MSEC) / NSEC_PER_USEC * 9 / 10;
}

static void set_open(struct uac3_stream *stream, bool open)
{
	unsigned long flags = uac3_stream_lock(stream);

	stream->open = open;
	stream->ring.prepared = false;
	uac3_stream_unlock(stream, flags);
}

static int uac3_pcm_open(struct snd_pcm_substream *substream)
{
	struct uac3_stream *stream = stream_of(substream);
	const struct uac3_stream_info *info = &stream->card->model.streams[stream->dir];
	struct snd_pcm_hw_constraint_list *list = &stream->open_constraint;
	struct snd_pcm_runtime *runtime = substream->runtime;
	struct snd_pcm_hardware *hw = &runtime->hw;
	unsigned long rates = open_rates(stream);
	unsigned int i;
	int err;

	list->list = stream->open_rates;
	list->count = 0;
	for_each_set_bit(i, &rates, info->nr_rates)
		stream->open_rates[list->count++] = info->rates[i];

	*hw = hardware;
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
						   shortest_period_us(stream), UINT_MAX);
	if (err < 0)
		return err;
	set_open(stream, true);
	return 0;
}

/* ALSA skips the stop trigger if a PCM linked to this one is not set up. */
static int uac3_pcm_hw_free(struct snd_pcm_substream *substream)
{
	struct uac3_stream *stream = stream_of(substream);
	unsigned long flags = uac3_stream_lock(stream);

	if (stream->ring.running)
		uac3_stream_set_running(stream, false);
	stream->ring.prepared = false;
	uac3_stream_unlock(stream, flags);
	return 0;
}

/* Reporting an xrun of linked PCMs drops the lock, and then uses the runtime again. */
static int uac3_pcm_close(struct snd_pcm_substream *substream)
{
	uac3_pcm_hw_free(substream);
	set_open(stream_of(substream), false);
	synchronize_rcu();
	return 0;
}

static int uac3_pcm_prepare(struct snd_pcm_substream *substream)
{
	struct uac3_stream *stream = stream_of(substream);
	unsigned long flags = uac3_stream_lock(stream);
	int err = 0;

	/* Unlike -EPIPE, this tells a program that preparing again will not help. */
	if (uac3_rate_is_confirmed(stream) && substream->runtime->rate != stream->rate)
		err = -ESTALE;
	else
		stream->ring = (struct uac3_ring){ .prepared = true };
	uac3_stream_unlock(stream, flags);
	return err;
}

static int uac3_pcm_trigger(struct snd_pcm_substream *substream, int cmd)
{
	struct uac3_stream *stream = stream_of(substream);

	uac3_fast_path_flush(stream);

	switch (cmd) {
	case SNDRV_PCM_TRIGGER_START:
	case SNDRV_PCM_TRIGGER_PAUSE_RELEASE:
		/* ALSA lets a drain or a release overtake another thread's hw_params or prepare. */
		if (atomic_read(&substream->runtime->buffer_accessing) < 0)
			return -EBADFD;
		/* A linked PCM can start this one whatever its state. */
		if (READ_ONCE(stream->card->alsa->shutdown))
			return -ENODEV;
		if (!stream->ring.prepared)
			return -EBADFD;
		uac3_stream_set_running(stream, true);
		return 0;
	case SNDRV_PCM_TRIGGER_STOP:
	case SNDRV_PCM_TRIGGER_PAUSE_PUSH:
	case SNDRV_PCM_TRIGGER_SUSPEND:
		uac3_stream_set_running(stream, false);
		return 0;
	default:
		return -EINVAL;
	}
}

/* ALSA has taken the lock, so the books have yet to be brought up to date. */
static void refresh(struct uac3_stream *stream)
{
	if (!stream->fast.limit)
		return;
	uac3_fast_path_flush(stream);
	uac3_fast_path_begin(stream);
}

static unsigned int queued_frames(const struct uac3_stream *stream)
{
	return stream->bus.streaming ? stream->queued / stream->frame_bytes : 0;
}

static snd_pcm_uframes_t uac3_pcm_pointer(struct snd_pcm_substream *substream)
{
	struct uac3_stream *stream = stream_of(substream);

	refresh(stream);
	if (!stream->bus.streaming)
		uac3_idle_advance(stream, ktime_get_raw_ns());
	substream->runtime->delay = queued_frames(stream);
	return stream->ring.xrun ? SNDRV_PCM_POS_XRUN : stream->ring.position;
}

/* How much of the PCM's audio has crossed the bus, counting the packets not yet reported. */
static u64 link_time(struct uac3_stream *stream)
{
	struct snd_pcm_runtime *runtime = stream->substream->runtime;
	struct uac3_ring *ring = &stream->ring;
	s64 time = mul_u64_u32_div(ring->moved, NSEC_PER_SEC, runtime->rate);

	uac3_stream_assert_locked(stream);

	if (stream->bus.streaming && ring->running)
		time += clamp_t(s64, ktime_get_raw_ns() - stream->audio.at, 0,
				stream->max_batch * stream->interval_ns) -
			div_u64((u64)queued_frames(stream) * NSEC_PER_SEC, runtime->rate);
	/* The queue appears all at once when a flow begins; time must not run back for it. */
	ring->link_time = max_t(s64, time, ring->link_time);
	return ring->link_time;
}

static int uac3_pcm_get_time_info(struct snd_pcm_substream *substream,
				  struct timespec64 *system_ts, struct timespec64 *audio_ts,
				  struct snd_pcm_audio_tstamp_config *config,
				  struct snd_pcm_audio_tstamp_report *report)
{
	if (config->type_requested != SNDRV_PCM_AUDIO_TSTAMP_TYPE_LINK) {
		report->actual_type = SNDRV_PCM_AUDIO_TSTAMP_TYPE_DEFAULT;
		return 0;
	}

	refresh(stream_of(substream));
	snd_pcm_gettime(substream->runtime, system_ts);
	*audio_ts = ns_to_timespec64(link_time(stream_of(substream)));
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
	.pointer = uac3_pcm_pointer,
	.get_time_info = uac3_pcm_get_time_info,
};

int uac3_pcm_create(struct uac3_card *card)
{
	const struct uac3_stream_info *dirs = card->model.streams;
	struct snd_pcm *pcm;
	enum uac3_dir dir;
	int err;

	err = snd_pcm_new(card->alsa, "UAC3 PCM", 0, !!dirs[UAC3_IN].nr_layouts,
			  !!dirs[UAC3_OUT].nr_layouts, &pcm);
	if (err)
		return err;
	pcm->private_data = card;
	strscpy(pcm->name, "UAC3 PCM", sizeof(pcm->name));

	uac3_for_each_dir(dir) {
		int side = dir == UAC3_OUT ? SNDRV_PCM_STREAM_CAPTURE : SNDRV_PCM_STREAM_PLAYBACK;
		struct uac3_stream *stream = &card->streams[dir];

		if (!dirs[dir].nr_layouts)
			continue;
		stream->card = card;
		stream->dir = dir;
		snd_pcm_set_ops(pcm, side, &pcm_ops);
		uac3_stream_init(stream, pcm->streams[side].substream);
		err = uac3_chmap_create(stream);
		if (err)
			return err;
	}
	return snd_pcm_set_managed_buffer_all(pcm, SNDRV_DMA_TYPE_VMALLOC, NULL, 0, 0);
}
