// SPDX-License-Identifier: GPL-2.0-or-later
/* The cable: connection, reset and suspend, and telling the gadget driver. */

#include "vbus.h"

void vbus_link_set_speed(struct vbus *bus, enum usb_device_speed speed)
{
	lockdep_assert_held(&bus->lock);

	bus->speed = speed;
	bus->port = &bus->ports[speed == USB_SPEED_SUPER ? VBUS_PORT_USB3 : VBUS_PORT_USB2];
}

/* Draw the consequences of a change to the port, the cable or the pull-up. */
void vbus_link_update(struct vbus *bus)
{
	struct vbus_port *port = bus->port;
	bool connected = port->powered && bus->plugged && bus->pullup;
	unsigned int i;

	lockdep_assert_held(&bus->lock);

	if (connected != port->connected) {
		port->connected = connected;
		port->enabled = false;
		port->suspended = false;
		if (port->powered)
			port->change |= USB_PORT_STAT_C_CONNECTION;
		if (!connected)
			bus->events = VBUS_EVENT_DISCONNECT;
	}
	if (connected)
		bus->events |= VBUS_EVENT_SUSPEND;

	/* Parked transfers must find out if the device is gone. */
	for (i = 0; i < VBUS_EP_COUNT; i++)
		vbus_schedule_wake(&port->pipes[i]);
	vbus_schedule_arm(bus);
}

/* Takes no time: the hub driver sleeps through the signalling in any case. */
void vbus_link_reset(struct vbus_port *port)
{
	lockdep_assert_held(&port->bus->lock);

	if (!port->connected)
		return;
	port->enabled = true;
	port->suspended = false;
	port->change |= USB_PORT_STAT_C_RESET;
	port->bus->events |= VBUS_EVENT_RESET;
}

static void forget_session(struct vbus *bus)
{
	bus->address = 0;
	bus->features &= BIT(USB_DEVICE_SELF_POWERED);
	bus->suspended = false;
	bus->powered_down = false;
	bus->deaf = false;
	vbus_control_abort(bus, -ESHUTDOWN);
	if (vbus_has(bus, VBUS_FLUSHES))
		vbus_udc_flush(bus);
}

static void call_driver(struct vbus *bus, void (*callback)(struct usb_gadget *gadget))
	__must_hold(&bus->lock)
{
	if (!callback)
		return;
	spin_unlock(&bus->lock);
	callback(&bus->gadget);
	spin_lock(&bus->lock);
}

static void detach(struct vbus *bus)
{
	forget_session(bus);
	bus->gadget.speed = USB_SPEED_UNKNOWN;
	usb_gadget_set_state(&bus->gadget, USB_STATE_NOTATTACHED);
}

static void deliver_disconnect(struct vbus *bus)
{
	if (bus->gadget.speed == USB_SPEED_UNKNOWN)
		return;
	detach(bus);
	if (bus->callbacks)
		call_driver(bus, bus->driver->disconnect);
}

static void deliver_reset(struct vbus *bus)
{
	forget_session(bus);
	bus->gadget.speed = bus->speed;
	bus->gadget.ep0->maxpacket = bus->speed == USB_SPEED_SUPER ? 512 : 64;
	if (bus->callbacks)
		call_driver(bus, bus->driver->reset);
	usb_gadget_set_state(&bus->gadget, USB_STATE_DEFAULT);
}

/* A device suspends when the bus falls idle, for whatever reason. */
static void deliver_suspend(struct vbus *bus)
{
	bool suspend = !vbus_link_active(bus->port);

	if (bus->gadget.speed == USB_SPEED_UNKNOWN || suspend == bus->suspended)
		return;
	bus->suspended = suspend;
	if (suspend) {
		bus->resume_state = bus->gadget.state;
		bus->powered_down = true;
		bus->started = 0;
	}
	if (bus->callbacks)
		call_driver(bus, suspend ? bus->driver->suspend : bus->driver->resume);
	bus->powered_down = bus->suspended;
	usb_gadget_set_state(&bus->gadget, suspend ? USB_STATE_SUSPENDED : bus->resume_state);
}

/* May drop the lock. */
void vbus_link_deliver_event(struct vbus *bus)
{
	unsigned int event = BIT(__ffs(bus->events));

	lockdep_assert_held(&bus->lock);

	bus->events &= ~event;
	if (event == VBUS_EVENT_DISCONNECT)
		deliver_disconnect(bus);
	else if (event == VBUS_EVENT_RESET)
		deliver_reset(bus);
	else
		deliver_suspend(bus);
}

void vbus_link_set_plugged(struct vbus *bus, bool plugged)
{
	spin_lock_irq(&bus->lock);
	bus->plugged = plugged;
	vbus_link_update(bus);
	spin_unlock_irq(&bus->lock);
	vbus_hub_notify(bus);
}

void vbus_link_set_asleep(struct vbus *bus, bool asleep)
{
	spin_lock_irq(&bus->lock);
	bus->asleep = asleep;
	vbus_link_update(bus);
	spin_unlock_irq(&bus->lock);
}

void vbus_link_set_pullup(struct vbus *bus, bool pullup)
{
	spin_lock_irq(&bus->lock);
	bus->pullup = pullup;
	vbus_link_update(bus);
	/* This disconnection the gadget core reports itself. */
	if (!pullup)
		bus->events = 0;
	spin_unlock_irq(&bus->lock);
	vbus_hub_notify(bus);
	if (pullup)
		return;

	/*
	 * Our caller goes on to disable the functions, which then free their
	 * requests. No completion may be under way by then, or come later.
	 */
	vbus_schedule_sync(bus);
	spin_lock_irq(&bus->lock);
	detach(bus);
	spin_unlock_irq(&bus->lock);
}
