// SPDX-License-Identifier: GPL-2.0-or-later
/* Making and removing the buses. */

#include <linux/dma-mapping.h>
#include <linux/module.h>

#include "meter/meter.h"
#include "udc/udc.h"
#include "vbus.h"

static const struct vbus_limits default_limits = {
	.speed = USB_SPEED_HIGH,
	.in_eps = VBUS_MAX_EP_NUMBER,
	.out_eps = VBUS_MAX_EP_NUMBER,
	.max_packet = VBUS_MAX_PACKET,
};

/* Does nothing, but the USB core takes for granted that a host has a driver. */
static struct platform_driver host_driver = {
	.driver = {
		.name = VBUS_NAME "-host",
		.probe_type = PROBE_FORCE_SYNCHRONOUS,
		.suppress_bind_attrs = true,
	},
};

static const struct attribute_group *groups[] = {
	&vbus_settings_group, &vbus_readings_group, &vbus_meter_group, &vbus_wakeup_group, NULL
};

struct vbus vbus_buses[VBUS_COUNT];

static void init_bus(struct vbus *bus)
{
	bus->limits = default_limits;
	bus->plugged = true;
	bus->feedback_every = 1;
	bus->wakeup_checks = 1;
	bus->wakeup.due = VBUS_NEVER;
	bus->port = &bus->ports[VBUS_PORT_USB2];
	mutex_init(&bus->mutex);
	spin_lock_init(&bus->lock);
	INIT_WORK(&bus->notify, vbus_hub_notify);
	vbus_schedule_init(bus);
}

static int add_udc_device(struct vbus *bus, int id)
{
	const struct resource resources[] = {
		vbus_registers_resource(id),
		DEFINE_RES_IRQ(bus->interrupt.number),
	};
	const struct platform_device_info info = {
		.name = VBUS_NAME,
		.id = id,
		.res = resources,
		.num_res = ARRAY_SIZE(resources),
		.dma_mask = DMA_BIT_MASK(32),
	};

	bus->udc_pdev = platform_device_register_full(&info);
	if (IS_ERR(bus->udc_pdev))
		return PTR_ERR(bus->udc_pdev);
	bus->device.dev = &bus->udc_pdev->dev;
	return 0;
}

static void remove_controller(struct vbus *bus)
{
	mutex_lock(&bus->mutex);
	vbus_controller_remove(bus);
	mutex_unlock(&bus->mutex);
}

static int add_controller(struct vbus *bus)
{
	int ret;

	mutex_lock(&bus->mutex);
	ret = vbus_controller_set(bus, "plain");
	mutex_unlock(&bus->mutex);
	return ret;
}

/* With no device and no URB, nothing is left to set the timer or queue the work for. */
static void remove_host(struct vbus *bus)
{
	cancel_work_sync(&bus->notify);
	vbus_hcd_remove(bus);
	hrtimer_cancel(&bus->timer);
}

static int create_bus(struct vbus *bus, int id)
{
	int ret;

	init_bus(bus);
	ret = vbus_interrupt_init(bus);
	if (ret)
		return ret;
	ret = add_udc_device(bus, id);
	if (ret)
		goto free_interrupt;
	bus->hcd_pdev = platform_device_register_simple(host_driver.driver.name, id, NULL, 0);
	ret = PTR_ERR_OR_ZERO(bus->hcd_pdev);
	if (ret)
		goto unregister_udc;
	ret = vbus_hcd_add(bus);
	if (ret)
		goto unregister_hcd;
	ret = add_controller(bus);
	if (ret)
		goto remove_host;
	ret = vbus_script_add(bus);
	if (ret)
		goto remove_controller;
	ret = sysfs_create_groups(&bus->udc_pdev->dev.kobj, groups);
	if (ret)
		goto remove_script;
	return 0;

remove_script:
	vbus_script_remove(bus);
remove_controller:
	remove_controller(bus);
remove_host:
	remove_host(bus);
unregister_hcd:
	platform_device_unregister(bus->hcd_pdev);
unregister_udc:
	platform_device_unregister(bus->udc_pdev);
free_interrupt:
	vbus_interrupt_exit(bus);
	return ret;
}

static void destroy_buses(unsigned int count)
{
	while (count--) {
		struct vbus *bus = &vbus_buses[count];

		sysfs_remove_groups(&bus->udc_pdev->dev.kobj, groups);
		vbus_script_remove(bus);
		remove_controller(bus);
		vbus_interrupt_exit(bus);
		remove_host(bus);
		platform_device_unregister(bus->hcd_pdev);
		platform_device_unregister(bus->udc_pdev);
	}
}

static int __init vbus_init(void)
{
	unsigned int i;
	int ret;

	if (usb_disabled())
		return -ENODEV;
	ret = platform_driver_register(&host_driver);
	if (ret)
		return ret;
	ret = vbus_personalities_register();
	if (ret)
		goto unregister_host;

	for (i = 0; i < VBUS_COUNT; i++) {
		ret = create_bus(&vbus_buses[i], i);
		if (ret)
			goto destroy;
	}
	return 0;

destroy:
	destroy_buses(i);
	vbus_personalities_unregister();
unregister_host:
	platform_driver_unregister(&host_driver);
	return ret;
}
module_init(vbus_init);

static void __exit vbus_exit(void)
{
	destroy_buses(VBUS_COUNT);
	vbus_personalities_unregister();
	platform_driver_unregister(&host_driver);
}
module_exit(vbus_exit);

MODULE_DESCRIPTION("Virtual USB host and device controllers with isochronous transfers, for tests");
MODULE_LICENSE("GPL");
