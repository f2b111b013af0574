// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Remote wake-up: the port's answer to it, and whether the device had the right.
 *
 * That is judged from what crossed the cable alone, so it holds a controller and
 * a gadget to account alike. A port cannot tell, and resumes either way.
 */

#include <linux/bitmap.h>
#include <linux/sysfs.h>

#include "vbus.h"

/* USB 2.0, 7.1.7.7: the least idle time before a signal, and the host's own signalling. */
#define USB2_IDLE_NS	(5 * VBUS_FRAME_NS)
#define USB2_RESUME_NS	(20 * VBUS_FRAME_NS)
/* The handshake that leaves U3 may take from 80 us to 10 ms. */
#define U3_EXIT_NS	500000

static const char *const offence_names[] = {
	[VBUS_LEGAL] = "none",
	[VBUS_NOT_ENABLED] = "not-enabled",
	[VBUS_NOT_SUSPENDED] = "not-suspended",
	[VBUS_TOO_EARLY] = "too-early",
	[VBUS_NOT_ACTIVE] = "not-active",
};

static struct vbus *bus_of(struct vbus_device *device)
{
	return container_of(device, struct vbus, device);
}

static bool is_super(const struct vbus *bus)
{
	return bus->speed == USB_SPEED_SUPER;
}

static bool is_suspended(const struct vbus_port *port)
{
	return port->enabled && !vbus_link_active(port);
}

static bool is_enabled(const struct vbus *bus)
{
	if (is_super(bus))
		return !bitmap_empty(bus->wakeup.functions, VBUS_INTERFACES);
	return bus->wakeup.device;
}

/* After a reset or a disconnection. */
void vbus_wakeup_forget(struct vbus *bus)
{
	lockdep_assert_held(&bus->lock);

	bus->wakeup.device = false;
	bitmap_zero(bus->wakeup.functions, VBUS_INTERFACES);
}

/* The device has acknowledged @setup in its status stage. */
void vbus_wakeup_note_request(struct vbus *bus, const struct usb_ctrlrequest *setup)
{
	u16 value = le16_to_cpu(setup->wValue), index = le16_to_cpu(setup->wIndex);
	bool set = setup->bRequest == USB_REQ_SET_FEATURE;
	struct vbus_wakeup *wakeup = &bus->wakeup;

	lockdep_assert_held(&bus->lock);

	if (setup->bRequestType == USB_RECIP_DEVICE && setup->bRequest == USB_REQ_SET_CONFIGURATION)
		bitmap_zero(wakeup->functions, VBUS_INTERFACES);
	if (!set && setup->bRequest != USB_REQ_CLEAR_FEATURE)
		return;
	if (setup->bRequestType == USB_RECIP_DEVICE && value == USB_DEVICE_REMOTE_WAKEUP)
		wakeup->device = set;
	if (setup->bRequestType == USB_RECIP_INTERFACE && value == USB_INTRF_FUNC_SUSPEND)
		__assign_bit(index & 0xff, wakeup->functions,
			     set && index & USB_INTRF_FUNC_SUSPEND_RW);
}

static void note_offence(struct vbus *bus, enum vbus_offence offence)
{
	if (offence == VBUS_LEGAL)
		return;
	bus->wakeup.counts.illegal++;
	bus->wakeup.counts.last_offence = offence;
}

static enum vbus_offence judge_signal(const struct vbus *bus)
{
	if (!is_suspended(bus->port))
		return VBUS_NOT_SUSPENDED;
	if (!is_enabled(bus))
		return VBUS_NOT_ENABLED;
	if (!is_super(bus) && bus->device.now < bus->idle_since + USB2_IDLE_NS)
		return VBUS_TOO_EARLY;
	return VBUS_LEGAL;
}

void vbus_signal_resume(struct vbus_device *device)
{
	struct vbus *bus = bus_of(device);
	struct vbus_port *port = bus->port;

	lockdep_assert_held(&bus->lock);

	bus->wakeup.counts.signals++;
	note_offence(bus, judge_signal(bus));
	if (!is_suspended(port) || bus->wakeup.resuming)
		return;

	bus->wakeup.resuming = port;
	bus->wakeup.due = device->now + (is_super(bus) ? U3_EXIT_NS : USB2_RESUME_NS);
	vbus_hub_start_resume(port);
	vbus_schedule_arm(bus);
}

void vbus_notify_function_wake(struct vbus_device *device, u8 interface)
{
	struct vbus *bus = bus_of(device);

	lockdep_assert_held(&bus->lock);

	bus->wakeup.counts.notifications++;
	if (!is_super(bus) || !vbus_link_active(bus->port)) {
		note_offence(bus, VBUS_NOT_ACTIVE);
		return;
	}
	if (!test_bit(interface, bus->wakeup.functions))
		note_offence(bus, VBUS_NOT_ENABLED);
	vbus_hub_function_wake(bus->port);
}

/* The host may have resumed or reset the port by itself meanwhile, or lost the device. */
void vbus_wakeup_update(struct vbus *bus)
{
	struct vbus_port *port = bus->wakeup.resuming;

	lockdep_assert_held(&bus->lock);

	if (!port || is_suspended(port))
		return;
	bus->wakeup.resuming = NULL;
	bus->wakeup.due = VBUS_NEVER;
	vbus_hub_end_resume(port);
}

/* The signalling is over, and traffic begins. */
void vbus_wakeup_finish(struct vbus *bus)
{
	lockdep_assert_held(&bus->lock);

	bus->asleep = false;
	vbus_hub_resumed(bus->wakeup.resuming);
	vbus_link_update(bus);
}

static ssize_t wakeups_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct vbus *bus = vbus_of(dev);
	struct vbus_wakeup_counts counts;

	spin_lock_irq(&bus->lock);
	counts = bus->wakeup.counts;
	spin_unlock_irq(&bus->lock);
	return sysfs_emit(buf, "%u %u %u %s\n", counts.signals, counts.notifications,
			  counts.illegal, offence_names[counts.last_offence]);
}

static ssize_t wakeups_store(struct device *dev, struct device_attribute *attr, const char *buf,
			     size_t count)
{
	struct vbus *bus = vbus_of(dev);

	if (!sysfs_streq(buf, "0"))
		return -EINVAL;
	spin_lock_irq(&bus->lock);
	bus->wakeup.counts = (struct vbus_wakeup_counts){};
	spin_unlock_irq(&bus->lock);
	return count;
}
static DEVICE_ATTR_RW(wakeups);

static ssize_t wakeup_enabled_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct vbus *bus = vbus_of(dev);
	bool enabled;

	spin_lock_irq(&bus->lock);
	enabled = is_enabled(bus);
	spin_unlock_irq(&bus->lock);
	return sysfs_emit(buf, "%d\n", enabled);
}
static DEVICE_ATTR_RO(wakeup_enabled);

static ssize_t needs_wakeup_store(struct device *dev, struct device_attribute *attr,
				  const char *buf, size_t count)
{
	bool needed;

	if (kstrtobool(buf, &needed))
		return -EINVAL;
	return vbus_hub_need_wakeup(vbus_of(dev), needed) ?: count;
}
static DEVICE_ATTR_WO(needs_wakeup);

static struct attribute *wakeup_attrs[] = {
	&dev_attr_wakeups.attr,
	&dev_attr_wakeup_enabled.attr,
	&dev_attr_needs_wakeup.attr,
	NULL
};

const struct attribute_group vbus_wakeup_group = { .attrs = wakeup_attrs };
