// SPDX-License-Identifier: GPL-2.0-or-later
/* The converters' analogue side: /dev/vcodecN, and the times of edges. */

#include <linux/fs.h>
#include <linux/module.h>
#include <linux/sizes.h>
#include <linux/vmalloc.h>

#include "codec.h"

#define FIFO_BYTES	SZ_2M

static struct vcodec *codec_of_file(struct file *file)
{
	return container_of(file->private_data, struct vcodec, misc);
}

static int pins_open(struct inode *inode, struct file *file)
{
	struct vcodec *codec = codec_of_file(file);
	int ret = 0;

	stream_open(inode, file);
	if (!(file->f_mode & FMODE_READ))
		return 0;

	spin_lock_irq(&codec->lock);
	if (codec->recording) {
		ret = -EBUSY;
	} else {
		vcodec_dma_sync(codec);
		kfifo_reset(&codec->pins[SNDRV_PCM_STREAM_PLAYBACK].fifo);
		codec->overflowed = false;
		codec->recording = true;
		codec->recorded = 0;
		codec->stretch_count = 0;
		vcodec_stretch_begin(codec);
		vcodec_dma_sync(codec);
	}
	spin_unlock_irq(&codec->lock);
	return ret;
}

static int pins_release(struct inode *inode, struct file *file)
{
	struct vcodec *codec = codec_of_file(file);

	spin_lock_irq(&codec->lock);
	if (file->f_mode & FMODE_READ)
		codec->recording = false;
	spin_unlock_irq(&codec->lock);
	return 0;
}

static ssize_t pins_read(struct file *file, char __user *buf, size_t count, loff_t *offset)
{
	struct vcodec *codec = codec_of_file(file);
	struct vcodec_pins *pins = &codec->pins[SNDRV_PCM_STREAM_PLAYBACK];
	unsigned int copied = 0;
	int ret;

	if (mutex_lock_interruptible(&pins->mutex))
		return -ERESTARTSYS;
	if (kfifo_is_empty(&pins->fifo) && READ_ONCE(codec->overflowed))
		ret = -EOVERFLOW;
	else if (kfifo_is_empty(&pins->fifo) && file->f_flags & O_NONBLOCK)
		ret = -EAGAIN;
	else
		ret = wait_event_interruptible(pins->wait, !kfifo_is_empty(&pins->fifo));
	if (!ret)
		ret = kfifo_to_user(&pins->fifo, buf, count, &copied);
	mutex_unlock(&pins->mutex);
	return ret ?: (ssize_t)copied;
}

static ssize_t pins_write(struct file *file, const char __user *buf, size_t count, loff_t *offset)
{
	struct vcodec *codec = codec_of_file(file);
	struct vcodec_pins *pins = &codec->pins[SNDRV_PCM_STREAM_CAPTURE];
	unsigned int copied = 0;
	int ret;

	/* Waiting for half of the room spares the writer a wake-up in every period. */
	if (kfifo_is_full(&pins->fifo) &&
	    wait_event_interruptible(pins->wait, kfifo_len(&pins->fifo) <= FIFO_BYTES / 2))
		return -ERESTARTSYS;

	mutex_lock(&pins->mutex);
	/* The time until now was silent. */
	spin_lock_irq(&codec->lock);
	vcodec_dma_sync(codec);
	spin_unlock_irq(&codec->lock);
	ret = kfifo_from_user(&pins->fifo, buf, count, &copied);
	mutex_unlock(&pins->mutex);
	return ret ?: (ssize_t)copied;
}

static const struct file_operations pins_fops = {
	.owner = THIS_MODULE,
	.open = pins_open,
	.release = pins_release,
	.read = pins_read,
	.write = pins_write,
};

static struct device_attribute dev_attr_edges_out;

static struct vcodec_pins *pins_of(struct device *dev, const struct device_attribute *attr)
{
	return &vcodec_of(dev)->pins[attr == &dev_attr_edges_out ? SNDRV_PCM_STREAM_PLAYBACK :
								   SNDRV_PCM_STREAM_CAPTURE];
}

static ssize_t edges_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct vcodec *codec = vcodec_of(dev);
	struct edges edges;

	spin_lock_irq(&codec->lock);
	edges = pins_of(dev, attr)->edges;
	spin_unlock_irq(&codec->lock);
	return edges_emit(&edges, buf);
}

static ssize_t edges_store(struct device *dev, struct device_attribute *attr, const char *buf,
			   size_t count)
{
	struct vcodec_pins *pins = pins_of(dev, attr);
	struct vcodec *codec = vcodec_of(dev);
	bool watched;

	if (kstrtobool(buf, &watched))
		return -EINVAL;
	spin_lock_irq(&codec->lock);
	vcodec_dma_sync(codec);
	pins->watched = watched;
	pins->edges = (struct edges){};
	spin_unlock_irq(&codec->lock);
	return count;
}

static struct device_attribute dev_attr_edges_out = __ATTR(edges_out, 0644, edges_show,
							   edges_store);
static struct device_attribute dev_attr_edges_in = __ATTR(edges_in, 0644, edges_show, edges_store);

static struct attribute *pins_attrs[] = { &dev_attr_edges_out.attr, &dev_attr_edges_in.attr, NULL };

const struct attribute_group vcodec_pins_group = { .attrs = pins_attrs };

/* Forgets what waits for the ADC, the stretches and the edges. */
void vcodec_pins_reset(struct vcodec *codec)
{
	struct vcodec_pins *adc = &codec->pins[SNDRV_PCM_STREAM_CAPTURE];
	int dir;

	spin_lock_irq(&codec->lock);
	kfifo_reset_out(&adc->fifo);
	codec->stretch_count = 0;
	for_each_pcm_streams(dir) {
		codec->pins[dir].watched = false;
		codec->pins[dir].edges = (struct edges){};
	}
	spin_unlock_irq(&codec->lock);
	wake_up_interruptible(&adc->wait);
}

int vcodec_pins_add(struct vcodec *codec)
{
	u8 *memory = vmalloc(2 * FIFO_BYTES);
	int dir, ret = 0;

	if (!memory)
		return -ENOMEM;
	for_each_pcm_streams(dir) {
		struct vcodec_pins *pins = &codec->pins[dir];

		mutex_init(&pins->mutex);
		init_waitqueue_head(&pins->wait);
		ret = ret ?: kfifo_init(&pins->fifo, memory + dir * FIFO_BYTES, FIFO_BYTES);
	}

	snprintf(codec->misc_name, sizeof(codec->misc_name), "vcodec%d", codec->pdev->id);
	codec->misc.minor = MISC_DYNAMIC_MINOR;
	codec->misc.name = codec->misc_name;
	codec->misc.fops = &pins_fops;
	ret = ret ?: misc_register(&codec->misc);
	if (ret)
		vfree(memory);
	return ret;
}

void vcodec_pins_remove(struct vcodec *codec)
{
	misc_deregister(&codec->misc);
	vfree(codec->pins[0].fifo.kfifo.data);
}
