// SPDX-License-Identifier: GPL-2.0-or-later
/* The kinds of device controller. The manual names the kernel source behind each trait. */

#include <linux/string.h>

#include "vbus.h"

#define DRIVER(driver_name) { .driver = { .name = driver_name, .suppress_bind_attrs = true } }

static struct vbus_personality personalities[] = {
	{
		.name = "plain",
		.missed = -EXDEV,
		.speed = USB_SPEED_SUPER,
		.in_eps = VBUS_MAX_EP_NUMBER,
		.out_eps = VBUS_MAX_EP_NUMBER,
	}, {
		.name = "dwc2",
		.traits = VBUS_STARTS_LATE | VBUS_ARMS_ONE | VBUS_POWERS_DOWN | VBUS_FLUSHES |
			  VBUS_LATE_HALT_FAILS,
		.missed = -ENODATA,
		.speed = USB_SPEED_HIGH,
		.in_eps = 7,
		.out_eps = 7,
		.fifo = 1024,
		.driver = DRIVER("dwc2"),
	}, {
		.name = "dwc3",
		.traits = VBUS_THREADED | VBUS_BATCHES | VBUS_SHORT_ENDS_BATCH | VBUS_STARTS_LATE |
			  VBUS_EXPIRES | VBUS_STOPS_SLOWLY | VBUS_FLUSHES | VBUS_LATE_HALT_UPSETS,
		.missed = -EXDEV,
		.speed = USB_SPEED_SUPER,
		.in_eps = VBUS_MAX_EP_NUMBER,
		.out_eps = VBUS_MAX_EP_NUMBER,
		.driver = DRIVER("dwc3"),
	}, {
		.name = "chipidea",
		.traits = VBUS_BATCHES | VBUS_UNNUMBERED | VBUS_STICKS | VBUS_FLUSHES,
		.missed = -EILSEQ,
		.speed = USB_SPEED_HIGH,
		.in_eps = 7,
		.out_eps = 7,
		.driver = DRIVER("ci_hdrc"),
	}, {
		.name = "small",
		.traits = VBUS_UNNUMBERED,
		.missed = -EOVERFLOW,
		.speed = USB_SPEED_HIGH,
		.in_eps = 2,
		.out_eps = 1,
	},
};

static bool has_driver(const struct vbus_personality *personality)
{
	return personality->driver.driver.name;
}

struct vbus_personality *vbus_personality_find(const char *name)
{
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(personalities); i++)
		if (sysfs_streq(name, personalities[i].name))
			return &personalities[i];
	return NULL;
}

/* A function can tell controllers apart only by the name of their driver. */
int vbus_personality_assume(struct vbus *bus, struct vbus_personality *personality)
{
	struct device *dev = &bus->udc_pdev->dev;
	int ret;

	device_release_driver(dev);
	if (!has_driver(personality))
		return 0;

	device_lock(dev);
	dev->driver = &personality->driver.driver;
	ret = device_bind_driver(dev);
	if (ret)
		dev->driver = NULL;
	device_unlock(dev);
	return ret;
}

static void unregister_drivers(unsigned int count)
{
	while (count--)
		if (has_driver(&personalities[count]))
			platform_driver_unregister(&personalities[count].driver);
}

int vbus_personalities_register(void)
{
	unsigned int i;
	int ret;

	for (i = 0; i < ARRAY_SIZE(personalities); i++) {
		if (!has_driver(&personalities[i]))
			continue;
		ret = platform_driver_register(&personalities[i].driver);
		if (ret) {
			unregister_drivers(i);
			return ret;
		}
	}
	return 0;
}

void vbus_personalities_unregister(void)
{
	unregister_drivers(ARRAY_SIZE(personalities));
}
