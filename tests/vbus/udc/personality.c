// SPDX-License-Identifier: GPL-2.0-or-later
/* The kinds of device controller. The manual names the kernel source behind each trait. */

#include <linux/string.h>

#include "udc.h"

#define DRIVER(driver_name) { .driver = { .name = driver_name, .suppress_bind_attrs = true } }

static struct vbus_personality personalities[] = {
	{
		.name = "plain",
		.missed = -EXDEV,
		.speed = USB_SPEED_SUPER,
		.in_eps = VBUS_MAX_EP_NUMBER,
		.out_eps = VBUS_MAX_EP_NUMBER,
	}, {
		.name = "chipidea",
		.traits = VBUS_BATCHES | VBUS_UNNUMBERED | VBUS_STICKS | VBUS_FLUSHES |
			  VBUS_CHECKS_ALONE,
		.missed = -EILSEQ,
		.speed = USB_SPEED_HIGH,
		.in_eps = 7,
		.out_eps = 7,
		.driver = DRIVER("ci_hdrc"),
	}, {
		.name = "musb",
		.traits = VBUS_UNNUMBERED | VBUS_ONE_BUFFER | VBUS_CHECKS_ALONE,
		.missed = -EILSEQ,
		.speed = USB_SPEED_HIGH,
		.in_eps = 5,
		.out_eps = 5,
		.driver = DRIVER("musb-hdrc"),
	}, {
		.name = "mtu3",
		.traits = VBUS_UNNUMBERED | VBUS_CHECKS_ALONE,
		.missed = -EILSEQ,
		.speed = USB_SPEED_SUPER,
		.in_eps = 8,
		.out_eps = 8,
		.ring = 63,
		.driver = DRIVER("mtu3"),
	}, {
		.name = "renesas",
		.traits = VBUS_UNNUMBERED | VBUS_FILLS_FIFO | VBUS_NEVER_WAKES,
		.missed = -EILSEQ,
		.speed = USB_SPEED_HIGH,
		.in_eps = 2,
		.out_eps = 1,
		.driver = DRIVER("renesas_usbhs"),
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

const struct vbus_personality *vbus_personality_find(const char *name)
{
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(personalities); i++)
		if (sysfs_streq(name, personalities[i].name))
			return &personalities[i];
	return NULL;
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
