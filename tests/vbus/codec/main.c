// SPDX-License-Identifier: GPL-2.0-or-later
/* The module, and its platform devices. */

#include <linux/module.h>
#include <linux/vmalloc.h>

#include "codec.h"

struct vcodec vcodecs[VCODEC_COUNT];

static const struct attribute_group *vcodec_groups[] = {
	&vcodec_settings_group,
	&vcodec_pins_group,
	&vcodec_log_group,
	&vcodec_stretches_group,
	NULL
};

static int vcodec_add(struct vcodec *codec, int id)
{
	int ret;

	mutex_init(&codec->mutex);
	spin_lock_init(&codec->lock);
	codec->log = vmalloc(VCODEC_LOG_BYTES);
	if (!codec->log)
		return -ENOMEM;

	codec->pdev = platform_device_register_simple(VCODEC_NAME, id, NULL, 0);
	ret = PTR_ERR_OR_ZERO(codec->pdev);
	if (ret)
		goto free_log;
	ret = vcodec_pins_add(codec);
	if (ret)
		goto unregister;
	vcodec_reset(codec);
	ret = device_add_groups(&codec->pdev->dev, vcodec_groups);
	if (!ret)
		return 0;

	vcodec_pins_remove(codec);
unregister:
	platform_device_unregister(codec->pdev);
free_log:
	vfree(codec->log);
	return ret;
}

static void vcodec_remove(struct vcodec *codec)
{
	device_remove_groups(&codec->pdev->dev, vcodec_groups);
	vcodec_reset(codec);
	vcodec_pins_remove(codec);
	platform_device_unregister(codec->pdev);
	vfree(codec->log);
}

static int __init vcodec_init(void)
{
	int id, ret;

	for (id = 0; id < VCODEC_COUNT; id++) {
		ret = vcodec_add(&vcodecs[id], id);
		if (ret) {
			while (id--)
				vcodec_remove(&vcodecs[id]);
			return ret;
		}
	}
	return 0;
}
module_init(vcodec_init);

static void __exit vcodec_exit(void)
{
	int id;

	for (id = 0; id < VCODEC_COUNT; id++)
		vcodec_remove(&vcodecs[id]);
}
module_exit(vcodec_exit);

MODULE_DESCRIPTION("A virtual DAC and ADC for tests");
MODULE_LICENSE("GPL");
