// SPDX-License-Identifier: GPL-2.0-or-later
/* The card's PCM device. */

#include <linux/delay.h>
#include <linux/math64.h>
#include <linux/sizes.h>
#include <linux/string.h>
#include <sound/pcm_params.h>

#include "codec.h"

static const struct snd_pcm_hardware hardware = {
	.info = SNDRV_PCM_INFO_INTERLEAVED | SNDRV_PCM_INFO_BLOCK_TRANSFER | SNDRV_PCM_INFO_MMAP |
		SNDRV_PCM_INFO_MMAP_VALID,
	.rates = SNDRV_PCM_RATE_KNOT,
	.rate_max = UINT_MAX,
	.buffer_bytes_max = SZ_2M,
	.period_bytes_min = 32,
	.period_bytes_max = SZ_1M,
	.periods_min = 2,
	.periods_max = 4096,
};

static struct vcodec_stream *stream_of(struct snd_pcm_substream *substream)
{
	struct vcodec_chip *chip = snd_pcm_substream_chip(substream);

	return &chip->streams[substream->stream];
}

static const char *direction(const struct snd_pcm_substream *substream)
{
	return substream->stream == SNDRV_PCM_STREAM_PLAYBACK ? "playback" : "capture";
}

static void log_event(struct snd_pcm_substream *substream, const char *event)
{
	vcodec_log(stream_of(substream)->chip->codec, "%s %s", direction(substream), event);
}

static int vcodec_open(struct snd_pcm_substream *substream)
{
	struct vcodec_chip *chip = snd_pcm_substream_chip(substream);
	struct snd_pcm_runtime *runtime = substream->runtime;
	int ret;

	runtime->hw = hardware;
	runtime->hw.formats = chip->config.formats;
	runtime->hw.channels_min = chip->config.channels_min;
	runtime->hw.channels_max = chip->config.channels_max;
	if (chip->config.step_us)
		runtime->hw.info |= SNDRV_PCM_INFO_BATCH;

	ret = snd_pcm_hw_constraint_list(runtime, 0, SNDRV_PCM_HW_PARAM_RATE, &chip->rates);
	if (ret < 0)
		return ret;
	ret = snd_pcm_hw_constraint_integer(runtime, SNDRV_PCM_HW_PARAM_PERIODS);
	if (ret < 0)
		return ret;
	/* A step of a whole buffer would look like none. */
	ret = snd_pcm_hw_constraint_minmax(runtime, SNDRV_PCM_HW_PARAM_BUFFER_TIME,
					   2 * chip->config.step_us, UINT_MAX);
	if (ret < 0)
		return ret;
	log_event(substream, "open");
	return 0;
}

static int vcodec_sync_stop(struct snd_pcm_substream *substream)
{
	hrtimer_cancel(&stream_of(substream)->timer);
	return 0;
}

static int vcodec_close(struct snd_pcm_substream *substream)
{
	log_event(substream, "close");
	return vcodec_sync_stop(substream);
}

static int vcodec_hw_params(struct snd_pcm_substream *substream, struct snd_pcm_hw_params *params)
{
	struct vcodec_stream *stream = stream_of(substream);

	stream->settled = false;
	if (substream->stream == SNDRV_PCM_STREAM_PLAYBACK)
		vcodec_iec958_hw_params(stream->chip, params_rate(params));
	vcodec_log(stream->chip->codec, "%s params %u %s %u %u %u", direction(substream),
		   params_rate(params), snd_pcm_format_name(params_format(params)),
		   params_channels(params), params_period_size(params), params_buffer_size(params));
	return 0;
}

static int vcodec_prepare(struct snd_pcm_substream *substream)
{
	struct vcodec_stream *stream = stream_of(substream);
	struct vcodec *codec = stream->chip->codec;
	unsigned long delay = READ_ONCE(codec->open_ms) * USEC_PER_MSEC;

	if (delay && !stream->settled)
		usleep_range(delay, delay + 1);
	stream->settled = true;

	spin_lock_irq(&codec->lock);
	stream->position = 0;
	spin_unlock_irq(&codec->lock);
	return 0;
}

static int vcodec_trigger(struct snd_pcm_substream *substream, int command)
{
	struct vcodec_stream *stream = stream_of(substream);
	bool start = command == SNDRV_PCM_TRIGGER_START;
	struct vcodec *codec = stream->chip->codec;
	unsigned long flags;

	if (!start && command != SNDRV_PCM_TRIGGER_STOP)
		return -EINVAL;

	log_event(substream, start ? "start" : "stop");
	spin_lock_irqsave(&codec->lock, flags);
	if (start)
		vcodec_dma_start(stream);
	else
		vcodec_dma_stop(stream);
	spin_unlock_irqrestore(&codec->lock, flags);
	return 0;
}

static snd_pcm_uframes_t vcodec_pointer(struct snd_pcm_substream *substream)
{
	struct vcodec_stream *stream = stream_of(substream);
	struct vcodec *codec = stream->chip->codec;
	unsigned long flags;
	u64 position;

	spin_lock_irqsave(&codec->lock, flags);
	position = vcodec_dma_pointer(stream);
	spin_unlock_irqrestore(&codec->lock, flags);
	return do_div(position, substream->runtime->buffer_size);
}

static const struct snd_pcm_ops vcodec_ops = {
	.open = vcodec_open,
	.close = vcodec_close,
	.hw_params = vcodec_hw_params,
	.prepare = vcodec_prepare,
	.trigger = vcodec_trigger,
	.sync_stop = vcodec_sync_stop,
	.pointer = vcodec_pointer,
};

int vcodec_pcm_add(struct vcodec_chip *chip)
{
	struct snd_pcm *pcm;
	int dir, ret;

	ret = snd_pcm_new(chip->card, VCODEC_NAME, 0, chip->config.streams != VCODEC_CAPTURE,
			  chip->config.streams != VCODEC_PLAYBACK, &pcm);
	if (ret)
		return ret;
	pcm->private_data = chip;
	strscpy(pcm->name, chip->config.name, sizeof(pcm->name));
	chip->rates.list = chip->config.rates;
	chip->rates.count = chip->config.rate_count;

	for_each_pcm_streams(dir) {
		chip->streams[dir].chip = chip;
		chip->streams[dir].substream = pcm->streams[dir].substream;
		vcodec_dma_init(&chip->streams[dir]);
		snd_pcm_set_ops(pcm, dir, &vcodec_ops);
	}
	return snd_pcm_set_managed_buffer_all(pcm, SNDRV_DMA_TYPE_VMALLOC, NULL, 0, 0);
}
