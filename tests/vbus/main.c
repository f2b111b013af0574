// SPDX-License-Identifier: GPL-2.0-or-later
/* Making and removing the buses. */

#include <linux/module.h>
#include <linux/slab.h>

#include "vbus.h"

static const struct vbus_model default_model = {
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

static struct vbus *buses[2];

static void release_bus(struct device *dev)
{
	kfree(container_of(dev, struct vbus, gadget.dev));
}

static struct vbus *alloc_bus(struct platform_device *udc_pdev)
{
	struct vbus *bus = kzalloc(sizeof(*bus), GFP_KERNEL);

	if (!bus)
		return NULL;
	bus->udc_pdev = udc_pdev;
	bus->model = default_model;
	bus->model.personality = vbus_personality_find("plain");
	bus->plugged = true;
	spin_lock_init(&bus->lock);
	if (vbus_schedule_init(bus)) {
		kfree(bus);
		return NULL;
	}
	vbus_udc_init(bus);
	usb_initialize_gadget(&udc_pdev->dev, &bus->gadget, release_bus);
	return bus;
}

static struct vbus *create_bus(int id)
{
	struct platform_device *udc_pdev;
	struct vbus *bus;
	int ret = -ENOMEM;

	udc_pdev = platform_device_register_simple(VBUS_NAME, id, NULL, 0);
	if (IS_ERR(udc_pdev))
		return ERR_CAST(udc_pdev);
	bus = alloc_bus(udc_pdev);
	if (!bus)
		goto unregister_udc;
	/* Not as driver data, which a change of personality would clear. */
	ret = platform_device_add_data(udc_pdev, &bus, sizeof(bus));
	if (ret)
		goto put_bus;
	bus->hcd_pdev = platform_device_register_simple(host_driver.driver.name, id, NULL, 0);
	ret = PTR_ERR_OR_ZERO(bus->hcd_pdev);
	if (ret)
		goto put_bus;
	ret = vbus_hcd_add(bus);
	if (ret)
		goto unregister_hcd;
	ret = device_add_group(&udc_pdev->dev, &vbus_sysfs_group);
	if (ret)
		goto remove_hcd;
	ret = usb_add_gadget(&bus->gadget);
	if (ret)
		goto remove_files;
	return bus;

remove_files:
	device_remove_group(&udc_pdev->dev, &vbus_sysfs_group);
remove_hcd:
	vbus_hcd_remove(bus);
unregister_hcd:
	platform_device_unregister(bus->hcd_pdev);
put_bus:
	vbus_schedule_exit(bus);
	usb_put_gadget(&bus->gadget);
unregister_udc:
	platform_device_unregister(udc_pdev);
	return ERR_PTR(ret);
}

static void destroy_bus(struct vbus *bus)
{
	struct platform_device *udc_pdev = bus->udc_pdev;

	usb_del_gadget(&bus->gadget);
	device_remove_group(&udc_pdev->dev, &vbus_sysfs_group);
	vbus_hcd_remove(bus);
	vbus_schedule_exit(bus);
	platform_device_unregister(bus->hcd_pdev);
	usb_put_gadget(&bus->gadget);
	platform_device_unregister(udc_pdev);
}

static void destroy_buses(unsigned int count)
{
	while (count--)
		destroy_bus(buses[count]);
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

	for (i = 0; i < ARRAY_SIZE(buses); i++) {
		buses[i] = create_bus(i);
		ret = PTR_ERR_OR_ZERO(buses[i]);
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
	destroy_buses(ARRAY_SIZE(buses));
	vbus_personalities_unregister();
	platform_driver_unregister(&host_driver);
}
module_exit(vbus_exit);

MODULE_DESCRIPTION("Virtual USB host and device controllers with isochronous transfers, for tests");
MODULE_LICENSE("GPL");
