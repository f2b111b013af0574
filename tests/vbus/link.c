// SPDX-License-Identifier: GPL-2.0-or-later
/* The cable: VBUS, connection, reset and suspend. */

#include "vbus.h"

/* For a device that goes up to @speed, and is not connected or is about to be reset. */
void vbus_link_choose_port(struct vbus *bus, enum usb_device_speed speed)
{
	lockdep_assert_held(&bus->lock);

	bus->speed = min(speed, bus->limits.speed);
	bus->port = bus->scripted ? &bus->script_port : vbus_hub_port(bus);
}

static void update_power(struct vbus *bus)
{
	bool powered = bus->ops && bus->port->powered && bus->plugged;

	if (powered == bus->powered)
		return;
	bus->powered = powered;
	if (bus->ops)
		bus->ops->power(&bus->device, powered);
}

static enum usb_device_speed read_pullup(struct vbus *bus)
{
	return bus->ops ? bus->ops->pullup(&bus->device) : USB_SPEED_UNKNOWN;
}

static void set_connected(struct vbus *bus, bool connected)
{
	struct vbus_port *port = bus->port;

	if (connected == port->connected)
		return;
	port->connected = connected;
	port->enabled = false;
	port->suspended = false;
	bus->awake = false;
	vbus_wakeup_forget(bus);
	if (port->hcd && port->powered) {
		port->change |= USB_PORT_STAT_C_CONNECTION;
		schedule_work(&bus->notify);
	}
}

static void update_connection(struct vbus *bus)
{
	bus->pullup = read_pullup(bus);
	if (bus->pullup && !bus->port->connected)
		vbus_link_choose_port(bus, bus->pullup);
	set_connected(bus, bus->powered && bus->pullup);
}

/* Transfers that wait after a NAK must fail if the device is gone. */
static void wake_pipes(struct vbus_port *port)
{
	unsigned int i;

	for (i = 0; i < VBUS_EP_COUNT; i++)
		vbus_schedule_wake(&port->pipes[i]);
}

/* A device suspends when the bus falls idle, for whatever reason. */
static void update_idle(struct vbus *bus)
{
	bool idle = !vbus_link_active(bus->port);

	if (!bus->awake || idle == bus->idle)
		return;
	bus->idle = idle;
	bus->idle_since = bus->device.now;
	bus->ops->idle(&bus->device, idle);
}

/* Updates the link's state after a change to the port, the cable or the pull-up. */
void vbus_link_update(struct vbus *bus)
{
	lockdep_assert_held(&bus->lock);

	update_power(bus);
	update_connection(bus);
	vbus_wakeup_update(bus);
	update_idle(bus);
	wake_pipes(bus->port);
	vbus_interrupt_update(bus);
	vbus_schedule_arm(bus);
}

/* The old host sees the device go. The device notices nothing until the new one's reset. */
void vbus_link_change_host(struct vbus *bus, bool scripted)
{
	lockdep_assert_held(&bus->lock);

	set_connected(bus, false);
	wake_pipes(bus->port);
	bus->scripted = scripted;
	vbus_link_choose_port(bus, bus->speed);
	vbus_link_update(bus);
}

/* The hub driver sleeps through the signalling, so the port need not take any time. */
void vbus_link_reset(struct vbus_port *port)
{
	struct vbus *bus = port->bus;

	lockdep_assert_held(&bus->lock);

	if (!port->connected)
		return;
	port->enabled = true;
	port->suspended = false;
	port->change |= USB_PORT_STAT_C_RESET;
	bus->awake = true;
	bus->idle = false;
	vbus_wakeup_forget(bus);
	bus->device.speed = bus->speed;
	bus->ops->reset(&bus->device);
}

/* The controller's driver or its own time has changed the device. */
void vbus_link_device_changed(struct vbus *bus)
{
	lockdep_assert_held(&bus->lock);

	if (read_pullup(bus) != bus->pullup)
		vbus_link_update(bus);
	vbus_schedule_retry(bus);
	vbus_interrupt_update(bus);
	vbus_schedule_arm(bus);
}
