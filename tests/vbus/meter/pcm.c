// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Hooks around the callbacks of the gadget's PCMs, for those that a running PCM
 * gets. No tracepoint marks them, so the substreams are lent other operations.
 */

#include <linux/string.h>
#include <sound/core.h>
#include <sound/pcm.h>

#include "meter.h"

#define MAX_SUBSTREAMS	16

/* Entries stay after the substream has its @own back, for a callback that is under way. */
static struct wrapper {
	struct snd_pcm_substream *substream;
	const struct snd_pcm_ops *own;
} wrappers[MAX_SUBSTREAMS];
static unsigned int wrapped;

/* Returns the substream's own operations. The search gets a section that does not count. */
static __always_inline const struct snd_pcm_ops *enter(const struct snd_pcm_substream *substream)
{
	const struct wrapper *wrapper = wrappers;

	vbus_meter_enter_default(VBUS_PART_PCM);
	vbus_meter_enter(VBUS_PART_NONE);
	while (wrapper->substream != substream)
		wrapper++;
	vbus_meter_leave();
	return wrapper->own;
}

static __always_inline long leave(long result)
{
	vbus_meter_leave();
	return result;
}

static snd_pcm_uframes_t metered_pointer(struct snd_pcm_substream *substream)
{
	return leave(enter(substream)->pointer(substream));
}

static int metered_ack(struct snd_pcm_substream *substream)
{
	return leave(enter(substream)->ack(substream));
}

static int metered_trigger(struct snd_pcm_substream *substream, int command)
{
	return leave(enter(substream)->trigger(substream, command));
}

static int metered_prepare(struct snd_pcm_substream *substream)
{
	return leave(enter(substream)->prepare(substream));
}

static int metered_sync_stop(struct snd_pcm_substream *substream)
{
	return leave(enter(substream)->sync_stop(substream));
}

static int metered_ioctl(struct snd_pcm_substream *substream, unsigned int command, void *argument)
{
	return leave(enter(substream)->ioctl(substream, command, argument));
}

static int metered_get_time_info(struct snd_pcm_substream *substream, struct timespec64 *system,
				 struct timespec64 *audio,
				 struct snd_pcm_audio_tstamp_config *config,
				 struct snd_pcm_audio_tstamp_report *report)
{
	return leave(enter(substream)->get_time_info(substream, system, audio, config, report));
}

/* Kernels differ in what they call those that copy. */
static unsigned int count_callbacks(const struct snd_pcm_ops *ops)
{
	void *const *callbacks = (void *const *)ops;
	unsigned int count = 0, i;

	for (i = 0; i < sizeof(*ops) / sizeof(*callbacks); i++)
		count += !!callbacks[i];
	return count;
}

static int wrap_substream(struct snd_pcm_substream *substream)
{
	const struct snd_pcm_ops *own = substream->ops, *lent;
	const struct snd_pcm_ops ops = {
		.open = own->open,
		.close = own->close,
		.hw_params = own->hw_params,
		.hw_free = own->hw_free,
		.page = own->page,
		.mmap = own->mmap,
		.pointer = metered_pointer,
		.trigger = metered_trigger,
		.ack = own->ack ? metered_ack : NULL,
		.prepare = own->prepare ? metered_prepare : NULL,
		.sync_stop = own->sync_stop ? metered_sync_stop : NULL,
		.ioctl = own->ioctl ? metered_ioctl : NULL,
		.get_time_info = own->get_time_info ? metered_get_time_info : NULL,
	};

	/* Any other callback moves samples, where the meter would not see it. */
	if (wrapped == MAX_SUBSTREAMS || count_callbacks(&ops) != count_callbacks(own))
		return -EOPNOTSUPP;
	/* They last as long as the card, since a caller may hold them past the measurement. */
	lent = devm_kmemdup(&substream->pcm->card->card_dev, &ops, sizeof(ops), GFP_KERNEL);
	if (!lent)
		return -ENOMEM;
	wrappers[wrapped++] = (struct wrapper) { substream, own };
	/* All is in place before an interrupt can use it. */
	smp_store_release(&substream->ops, lent);
	return 0;
}

static int wrap_pcm(struct snd_pcm *pcm)
{
	struct snd_pcm_substream *substream;
	int stream, err = 0;

	for_each_pcm_streams(stream)
		for (substream = pcm->streams[stream].substream; substream;
		     substream = substream->next)
			err = err ?: wrap_substream(substream);
	return err;
}

static int wrap_card(struct device *dev, void *unused)
{
	struct snd_device *device;
	int err = 0;

	if (!dev->class || strcmp(dev->class->name, "sound"))
		return 0;
	list_for_each_entry(device, &dev_to_snd_card(dev)->devices, list)
		if (device->type == SNDRV_DEV_PCM)
			err = err ?: wrap_pcm(device->device_data);
	return err;
}

/* The gadget must stay bound until vbus_meter_unwrap_pcms(), which also follows a failure. */
int vbus_meter_wrap_pcms(struct usb_gadget *gadget)
{
	return device_for_each_child(&gadget->dev, NULL, wrap_card);
}

void vbus_meter_unwrap_pcms(void)
{
	for (; wrapped; wrapped--)
		WRITE_ONCE(wrappers[wrapped - 1].substream->ops, wrappers[wrapped - 1].own);
}
