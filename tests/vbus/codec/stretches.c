// SPDX-License-Identifier: GPL-2.0-or-later
/* Which bytes of /dev/vcodecN were played with which parameters and channel status. */

#include <linux/sysfs.h>

#include "codec.h"

/* For what the DAC plays from now on, if it runs and is recorded. */
void vcodec_stretch_begin(struct vcodec *codec)
{
	struct vcodec_chip *chip = codec->chip;
	unsigned int count = codec->stretch_count;
	struct snd_pcm_runtime *runtime;

	lockdep_assert_held(&codec->lock);
	if (!codec->recording || !chip || !chip->streams[SNDRV_PCM_STREAM_PLAYBACK].running ||
	    count > VCODEC_MAX_STRETCHES)
		return;

	if (count && codec->stretches[count - 1].offset == codec->recorded)
		count--;
	codec->stretch_count = count + 1;
	if (count == VCODEC_MAX_STRETCHES)
		return;

	runtime = chip->streams[SNDRV_PCM_STREAM_PLAYBACK].substream->runtime;
	codec->stretches[count] = (struct vcodec_stretch) {
		.offset = codec->recorded,
		.rate = runtime->rate,
		.format = runtime->format,
		.channels = runtime->channels,
		.digital = chip->config.output != VCODEC_ANALOG,
		.iec958 = chip->sent,
	};
}

static int emit_stretch(const struct vcodec_stretch *stretch, u64 end, char *buf, int length)
{
	length += sysfs_emit_at(buf, length, "%llu %llu %u %s %u ", stretch->offset,
				end - stretch->offset, stretch->rate,
				snd_pcm_format_name(stretch->format), stretch->channels);
	if (!stretch->digital)
		return length + sysfs_emit_at(buf, length, "analog on\n");
	return length + sysfs_emit_at(buf, length, "%4phN %s\n", stretch->iec958.status,
				      stretch->iec958.on ? "on" : "off");
}

static ssize_t stretches_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct vcodec *codec = vcodec_of(dev);
	unsigned int count, i;
	int length = 0;

	spin_lock_irq(&codec->lock);
	vcodec_dma_sync(codec);
	count = codec->stretch_count;
	if (count > VCODEC_MAX_STRETCHES)
		length = -EOVERFLOW;
	for (i = 0; i < count && length >= 0; i++) {
		u64 end = i + 1 < count ? codec->stretches[i + 1].offset : codec->recorded;

		if (end > codec->stretches[i].offset)
			length = emit_stretch(&codec->stretches[i], end, buf, length);
	}
	spin_unlock_irq(&codec->lock);
	return length;
}
static DEVICE_ATTR_RO(stretches);

static struct attribute *stretches_attrs[] = { &dev_attr_stretches.attr, NULL };

const struct attribute_group vcodec_stretches_group = { .attrs = stretches_attrs };
