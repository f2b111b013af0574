// SPDX-License-Identifier: GPL-2.0-or-later
/* The sysfs files through which tests configure a codec. */

#include <linux/kernel.h>
#include <linux/slab.h>
#include <linux/string.h>
#include <linux/sysfs.h>

#include "codec.h"

#define MIN_PPM		(-999999)
#define MAX_PPM		100000
#define MAX_STEP_US	100000
#define MAX_WAIT	1000000

static const char *const stream_names[] = { "playback", "capture", "both" };
static const char *const mixer_names[] = { "none", "volume", "both" };
static const char *const output_names[] = { "analog", "spdif", "hdmi" };
static const snd_pcm_format_t formats[] = {
	SNDRV_PCM_FORMAT_S16_LE, SNDRV_PCM_FORMAT_S24_LE, SNDRV_PCM_FORMAT_S24_3LE,
	SNDRV_PCM_FORMAT_S32_LE, SNDRV_PCM_FORMAT_FLOAT_LE, SNDRV_PCM_FORMAT_DSD_U32_BE,
};

static const struct vcodec_config default_config = {
	.name = "Virtual Codec",
	.streams = VCODEC_DUPLEX,
	.mixer = VCODEC_VOLUME_AND_SWITCH,
	.rates = { 44100, 48000, 88200, 96000, 176400, 192000 },
	.rate_count = 6,
	.formats = SNDRV_PCM_FMTBIT_S16_LE | SNDRV_PCM_FMTBIT_S32_LE,
	.channels_min = 2,
	.channels_max = 2,
};

void vcodec_reset(struct vcodec *codec)
{
	mutex_lock(&codec->mutex);
	vcodec_unplug(codec);
	codec->config = default_config;
	vcodec_jack_set(codec, VCODEC_HEADPHONE, false);
	vcodec_jack_set(codec, VCODEC_MIC, false);
	mutex_unlock(&codec->mutex);

	WRITE_ONCE(codec->open_ms, 0);
	WRITE_ONCE(codec->mixer_us, 0);
	vcodec_dma_set_ppm(codec, 0);
	vcodec_pins_reset(codec);
	spin_lock_irq(&codec->lock);
	codec->log_length = 0;
	spin_unlock_irq(&codec->lock);
}

static int parse_number(const char *text, unsigned int least, unsigned int most,
			unsigned int *number)
{
	return kstrtouint(text, 10, number) ?: *number < least || *number > most ? -ERANGE : 0;
}

static int parse_name(struct vcodec_config *config, char *text)
{
	return !*text || strscpy(config->name, text, sizeof(config->name)) < 0 ? -EINVAL : 0;
}

static int emit_name(const struct vcodec_config *config, char *buf)
{
	return sysfs_emit(buf, "%s\n", config->name);
}

static int parse_streams(struct vcodec_config *config, char *text)
{
	int i = sysfs_match_string(stream_names, text);

	config->streams = i;
	return min(i, 0);
}

static int emit_streams(const struct vcodec_config *config, char *buf)
{
	return sysfs_emit(buf, "%s\n", stream_names[config->streams]);
}

static int parse_mixer(struct vcodec_config *config, char *text)
{
	int i = sysfs_match_string(mixer_names, text);

	config->mixer = i;
	return min(i, 0);
}

static int emit_mixer(const struct vcodec_config *config, char *buf)
{
	return sysfs_emit(buf, "%s\n", mixer_names[config->mixer]);
}

static int parse_output(struct vcodec_config *config, char *text)
{
	int i = sysfs_match_string(output_names, text);

	config->output = i;
	return min(i, 0);
}

static int emit_output(const struct vcodec_config *config, char *buf)
{
	return sysfs_emit(buf, "%s\n", output_names[config->output]);
}

static int parse_rates(struct vcodec_config *config, char *text)
{
	int ret = 0;

	for (config->rate_count = 0; text && !ret; config->rate_count++) {
		if (config->rate_count == VCODEC_MAX_RATES)
			return -E2BIG;
		ret = parse_number(strsep(&text, " ,"), 1000, 1536000,
				   &config->rates[config->rate_count]);
	}
	return ret;
}

static int emit_rates(const struct vcodec_config *config, char *buf)
{
	int length = 0;
	unsigned int i;

	for (i = 0; i < config->rate_count; i++)
		length += sysfs_emit_at(buf, length, "%u ", config->rates[i]);
	buf[length - 1] = '\n';
	return length;
}

static u64 format_bit(const char *name)
{
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(formats); i++)
		if (!strcmp(name, snd_pcm_format_name(formats[i])))
			return pcm_format_to_bits(formats[i]);
	return 0;
}

static int parse_formats(struct vcodec_config *config, char *text)
{
	config->formats = 0;
	while (text) {
		u64 bit = format_bit(strsep(&text, " ,"));

		if (!bit)
			return -EINVAL;
		config->formats |= bit;
	}
	return 0;
}

static int emit_formats(const struct vcodec_config *config, char *buf)
{
	int length = 0;
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(formats); i++)
		if (config->formats & pcm_format_to_bits(formats[i]))
			length += sysfs_emit_at(buf, length, "%s ",
						snd_pcm_format_name(formats[i]));
	buf[length - 1] = '\n';
	return length;
}

static int parse_channels(struct vcodec_config *config, char *text)
{
	char *least = strsep(&text, " ,");

	return parse_number(least, 1, VCODEC_MAX_CHANNELS, &config->channels_min) ?:
	       parse_number(text ?: least, config->channels_min, VCODEC_MAX_CHANNELS,
			    &config->channels_max);
}

static int emit_channels(const struct vcodec_config *config, char *buf)
{
	return sysfs_emit(buf, "%u %u\n", config->channels_min, config->channels_max);
}

static int parse_step_us(struct vcodec_config *config, char *text)
{
	return parse_number(text, 0, MAX_STEP_US, &config->step_us);
}

static int emit_step_us(const struct vcodec_config *config, char *buf)
{
	return sysfs_emit(buf, "%u\n", config->step_us);
}

static int parse_jacks(struct vcodec_config *config, char *text)
{
	return kstrtobool(text, &config->jacks);
}

static int emit_jacks(const struct vcodec_config *config, char *buf)
{
	return sysfs_emit(buf, "%d\n", config->jacks);
}

static int parse_raw(struct vcodec_config *config, char *text)
{
	return kstrtobool(text, &config->raw);
}

static int emit_raw(const struct vcodec_config *config, char *buf)
{
	return sysfs_emit(buf, "%d\n", config->raw);
}

/* A file for a part of struct vcodec_config. @parse works on a copy, and may spoil it. */
struct config_attribute {
	struct device_attribute attr;
	int (*parse)(struct vcodec_config *config, char *text);
	int (*emit)(const struct vcodec_config *config, char *buf);
};

static ssize_t config_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct vcodec *codec = vcodec_of(dev);
	int length;

	mutex_lock(&codec->mutex);
	length = container_of(attr, struct config_attribute, attr)->emit(&codec->config, buf);
	mutex_unlock(&codec->mutex);
	return length;
}

static ssize_t config_store(struct device *dev, struct device_attribute *attr, const char *buf,
			    size_t count)
{
	struct config_attribute *file = container_of(attr, struct config_attribute, attr);
	char *text = kstrdup(buf, GFP_KERNEL);
	struct vcodec *codec = vcodec_of(dev);
	struct vcodec_config config;
	int ret;

	if (!text)
		return -ENOMEM;
	mutex_lock(&codec->mutex);
	config = codec->config;
	ret = codec->chip ? -EBUSY : file->parse(&config, strim(text));
	if (!ret)
		codec->config = config;
	mutex_unlock(&codec->mutex);
	kfree(text);
	return ret ?: count;
}

#define CARD_ATTR(_name)						\
	struct config_attribute config_attr_##_name = {			\
		.attr = __ATTR(_name, 0644, config_show, config_store),	\
		.parse = parse_##_name,					\
		.emit = emit_##_name,					\
	}

static CARD_ATTR(name);
static CARD_ATTR(streams);
static CARD_ATTR(mixer);
static CARD_ATTR(rates);
static CARD_ATTR(formats);
static CARD_ATTR(channels);
static CARD_ATTR(step_us);
static CARD_ATTR(jacks);
static CARD_ATTR(output);
static CARD_ATTR(raw);

static ssize_t plugged_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return sysfs_emit(buf, "%d\n", !!READ_ONCE(vcodec_of(dev)->chip));
}

static ssize_t plugged_store(struct device *dev, struct device_attribute *attr, const char *buf,
			     size_t count)
{
	struct vcodec *codec = vcodec_of(dev);
	bool plugged;
	int ret = 0;

	if (kstrtobool(buf, &plugged))
		return -EINVAL;
	mutex_lock(&codec->mutex);
	if (plugged)
		ret = vcodec_plug(codec);
	else
		vcodec_unplug(codec);
	mutex_unlock(&codec->mutex);
	return ret ?: count;
}
static DEVICE_ATTR_RW(plugged);

static ssize_t reset_store(struct device *dev, struct device_attribute *attr, const char *buf,
			   size_t count)
{
	vcodec_reset(vcodec_of(dev));
	return count;
}
static DEVICE_ATTR_WO(reset);

static ssize_t clock_ppm_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return sysfs_emit(buf, "%d\n", READ_ONCE(vcodec_of(dev)->ppm));
}

static ssize_t clock_ppm_store(struct device *dev, struct device_attribute *attr, const char *buf,
			       size_t count)
{
	int ppm;

	if (kstrtoint(buf, 10, &ppm) || ppm < MIN_PPM || ppm > MAX_PPM)
		return -EINVAL;
	vcodec_dma_set_ppm(vcodec_of(dev), ppm);
	return count;
}
static DEVICE_ATTR_RW(clock_ppm);

static ssize_t store_wait(unsigned int *wait, const char *buf, size_t count)
{
	unsigned int number;
	int ret;

	ret = parse_number(buf, 0, MAX_WAIT, &number);
	if (ret)
		return ret;
	WRITE_ONCE(*wait, number);
	return count;
}

static ssize_t open_ms_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return sysfs_emit(buf, "%u\n", READ_ONCE(vcodec_of(dev)->open_ms));
}

static ssize_t open_ms_store(struct device *dev, struct device_attribute *attr, const char *buf,
			     size_t count)
{
	return store_wait(&vcodec_of(dev)->open_ms, buf, count);
}
static DEVICE_ATTR_RW(open_ms);

static ssize_t mixer_us_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return sysfs_emit(buf, "%u\n", READ_ONCE(vcodec_of(dev)->mixer_us));
}

static ssize_t mixer_us_store(struct device *dev, struct device_attribute *attr, const char *buf,
			      size_t count)
{
	return store_wait(&vcodec_of(dev)->mixer_us, buf, count);
}
static DEVICE_ATTR_RW(mixer_us);

static ssize_t store_jack(struct vcodec *codec, enum vcodec_jack jack, const char *buf,
			  size_t count)
{
	bool inserted;

	if (kstrtobool(buf, &inserted))
		return -EINVAL;
	mutex_lock(&codec->mutex);
	vcodec_jack_set(codec, jack, inserted);
	mutex_unlock(&codec->mutex);
	return count;
}

static ssize_t headphone_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return sysfs_emit(buf, "%d\n", READ_ONCE(vcodec_of(dev)->inserted[VCODEC_HEADPHONE]));
}

static ssize_t headphone_store(struct device *dev, struct device_attribute *attr, const char *buf,
			       size_t count)
{
	return store_jack(vcodec_of(dev), VCODEC_HEADPHONE, buf, count);
}
static DEVICE_ATTR_RW(headphone);

static ssize_t mic_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return sysfs_emit(buf, "%d\n", READ_ONCE(vcodec_of(dev)->inserted[VCODEC_MIC]));
}

static ssize_t mic_store(struct device *dev, struct device_attribute *attr, const char *buf,
			 size_t count)
{
	return store_jack(vcodec_of(dev), VCODEC_MIC, buf, count);
}
static DEVICE_ATTR_RW(mic);

static struct attribute *settings_attrs[] = {
	&config_attr_name.attr.attr,
	&config_attr_streams.attr.attr,
	&config_attr_mixer.attr.attr,
	&config_attr_rates.attr.attr,
	&config_attr_formats.attr.attr,
	&config_attr_channels.attr.attr,
	&config_attr_step_us.attr.attr,
	&config_attr_jacks.attr.attr,
	&config_attr_output.attr.attr,
	&config_attr_raw.attr.attr,
	&dev_attr_plugged.attr,
	&dev_attr_reset.attr,
	&dev_attr_clock_ppm.attr,
	&dev_attr_open_ms.attr,
	&dev_attr_mixer_us.attr,
	&dev_attr_headphone.attr,
	&dev_attr_mic.attr,
	NULL
};

const struct attribute_group vcodec_settings_group = { .attrs = settings_attrs };
