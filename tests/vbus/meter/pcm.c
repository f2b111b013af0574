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

/* A caller may still hold @ops after the substream has its @own back, so these are static. */
static struct wrapper {
	struct snd_pcm_substream *substream;
	const struct snd_pcm_ops *own;
	struct snd_pcm_ops ops;
} wrappers[MAX_SUBSTREAMS];
static unsigned int wrapped;

static const struct snd_pcm_ops *own_ops(const struct snd_pcm_substream *substream)
{
	const struct wrapper *wrapper = wrappers;

	while (wrapper->substream != substream)
		wrapper++;
	return wrapper->own;
}

/* The search for the callback is the meter's work, and gets a section that does not count. */
#define CALL_OWN(name, ...) ({					\
	typeof(substream->ops->name(__VA_ARGS__)) result;	\
	const struct snd_pcm_ops *ops;				\
								\
	vbus_meter_enter_default(VBUS_PART_PCM);		\
	vbus_meter_enter(VBUS_PART_NONE);			\
	ops = own_ops(substream);				\
	vbus_meter_leave();					\
	result = ops->name(__VA_ARGS__);			\
	vbus_meter_leave();					\
	result;							\
})

static snd_pcm_uframes_t metered_pointer(struct snd_pcm_substream *substream)
{
	return CALL_OWN(pointer, substream);
}

static int metered_ack(struct snd_pcm_substream *substream)
{
	return CALL_OWN(ack, substream);
}

static int metered_trigger(struct snd_pcm_substream *substream, int command)
{
	return CALL_OWN(trigger, substream, command);
}

static int metered_prepare(struct snd_pcm_substream *substream)
{
	return CALL_OWN(prepare, substream);
}

static int metered_sync_stop(struct snd_pcm_substream *substream)
{
	return CALL_OWN(sync_stop, substream);
}

static int metered_ioctl(struct snd_pcm_substream *substream, unsigned int command, void *argument)
{
	return CALL_OWN(ioctl, substream, command, argument);
}

static int metered_get_time_info(struct snd_pcm_substream *substream, struct timespec64 *system,
				 struct timespec64 *audio,
				 struct snd_pcm_audio_tstamp_config *config,
				 struct snd_pcm_audio_tstamp_report *report)
{
	return CALL_OWN(get_time_info, substream, system, audio, config, report);
}

/* Such a function would move samples where the meter does not look. */
static bool copies_for_itself(const struct snd_pcm_ops *ops)
{
	struct snd_pcm_ops rest = *ops;

	rest.open = NULL;
	rest.close = NULL;
	rest.hw_params = NULL;
	rest.hw_free = NULL;
	rest.page = NULL;
	rest.mmap = NULL;
	rest.pointer = NULL;
	rest.ack = NULL;
	rest.trigger = NULL;
	rest.prepare = NULL;
	rest.sync_stop = NULL;
	rest.ioctl = NULL;
	rest.get_time_info = NULL;
	return memchr_inv(&rest, 0, sizeof(rest));
}

static int wrap_substream(struct snd_pcm_substream *substream)
{
	const struct snd_pcm_ops *own = substream->ops;
	struct wrapper *wrapper;

	if (wrapped == MAX_SUBSTREAMS || copies_for_itself(own))
		return -EOPNOTSUPP;
	wrapper = &wrappers[wrapped++];
	wrapper->substream = substream;
	wrapper->own = own;
	wrapper->ops = *own;
	wrapper->ops.pointer = metered_pointer;
	wrapper->ops.trigger = metered_trigger;
	wrapper->ops.ack = own->ack ? metered_ack : NULL;
	wrapper->ops.prepare = own->prepare ? metered_prepare : NULL;
	wrapper->ops.sync_stop = own->sync_stop ? metered_sync_stop : NULL;
	wrapper->ops.ioctl = own->ioctl ? metered_ioctl : NULL;
	wrapper->ops.get_time_info = own->get_time_info ? metered_get_time_info : NULL;
	/* The operations are complete before an interrupt can use them. */
	smp_store_release(&substream->ops, &wrapper->ops);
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
