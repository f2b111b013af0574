// SPDX-License-Identifier: GPL-2.0-or-later
/* The controller's interrupt: telling the gadget driver of the link and of its requests. */

#include "udc.h"

void vbus_udc_raise(struct vbus_udc *udc)
{
	udc->due = min(udc->due, vbus_interrupt_time(udc->bus));
}

static void add_event(struct vbus_udc *udc, unsigned int event)
{
	udc->events |= event;
	vbus_udc_raise(udc);
}

static enum usb_device_speed udc_pullup(struct vbus_device *device)
{
	struct vbus_udc *udc = device->state;

	return udc->pullup ? udc->speed : USB_SPEED_UNKNOWN;
}

static void udc_power(struct vbus_device *device, bool present)
{
	struct vbus_udc *udc = device->state;

	if (present)
		return;
	udc->events = 0;
	add_event(udc, VBUS_EVENT_DISCONNECT);
}

static void udc_reset(struct vbus_device *device)
{
	struct vbus_udc *udc = device->state;

	udc->address = 0;
	udc->idle = false;
	udc->events &= ~VBUS_EVENT_SETUP;
	add_event(udc, VBUS_EVENT_RESET);
}

static void udc_idle(struct vbus_device *device, bool idle)
{
	struct vbus_udc *udc = device->state;

	udc->idle = idle;
	if (!idle)
		vbus_udc_notify_wakes(udc);
	add_event(udc, VBUS_EVENT_SUSPEND);
}

static void reset_device_state(struct vbus_udc *udc)
{
	unsigned int i;

	udc->features &= BIT(USB_DEVICE_SELF_POWERED);
	vbus_udc_arm_wakeup(udc, false);
	udc->function_armed = false;
	bitmap_zero(udc->waking, VBUS_INTERFACES);
	udc->suspended = false;
	vbus_ep0_abort(udc, -ESHUTDOWN);
	for (i = vbus_ep_index(1); vbus_has(udc, VBUS_FLUSHES) && i < VBUS_EP_COUNT; i++)
		vbus_ep_close(&udc->eps[i], -ESHUTDOWN);
}

static void call_driver(struct vbus_udc *udc, void (*callback)(struct usb_gadget *gadget))
	__must_hold(&udc->bus->lock)
{
	if (!callback)
		return;
	spin_unlock(&udc->bus->lock);
	callback(&udc->gadget);
	spin_lock(&udc->bus->lock);
}

/* May drop the lock. */
void vbus_udc_detach(struct vbus_udc *udc)
{
	reset_device_state(udc);
	udc->gadget.speed = USB_SPEED_UNKNOWN;
	usb_gadget_set_state(&udc->gadget, USB_STATE_NOTATTACHED);
}

static void deliver_disconnect(struct vbus_udc *udc)
{
	if (udc->gadget.speed == USB_SPEED_UNKNOWN)
		return;
	vbus_udc_detach(udc);
	if (udc->callbacks)
		call_driver(udc, udc->driver->disconnect);
}

static void deliver_reset(struct vbus_udc *udc)
{
	reset_device_state(udc);
	udc->gadget.speed = udc->bus->device.speed;
	udc->gadget.ep0->maxpacket = udc->gadget.speed == USB_SPEED_SUPER ? 512 : 64;
	if (udc->callbacks)
		call_driver(udc, udc->driver->reset);
	usb_gadget_set_state(&udc->gadget, USB_STATE_DEFAULT);
}

static void deliver_suspend(struct vbus_udc *udc)
{
	bool suspend = udc->idle;

	if (udc->gadget.speed == USB_SPEED_UNKNOWN || suspend == udc->suspended)
		return;
	udc->suspended = suspend;
	if (suspend)
		udc->resume_state = udc->gadget.state;
	if (udc->callbacks && (suspend || !udc->bus->hides_resume))
		call_driver(udc, suspend ? udc->driver->suspend : udc->driver->resume);
	usb_gadget_set_state(&udc->gadget, suspend ? USB_STATE_SUSPENDED : udc->resume_state);
}

static void deliver_event(struct vbus_udc *udc)
{
	unsigned int event = BIT(__ffs(udc->events));

	udc->events &= ~event;
	if (event == VBUS_EVENT_DISCONNECT)
		deliver_disconnect(udc);
	else if (event == VBUS_EVENT_RESET)
		deliver_reset(udc);
	else if (event == VBUS_EVENT_SUSPEND)
		deliver_suspend(udc);
	else
		vbus_ep0_handle_setup(udc);
}

static void giveback_requests(struct vbus_udc *udc)
{
	struct vbus_ep *ep = &udc->eps[__ffs(udc->raised)];

	udc->raised &= ~BIT(ep->index);
	while (ep->reported) {
		struct vbus_request *request = list_first_entry(&ep->done, struct vbus_request,
								node);

		ep->reported--;
		vbus_ep_complete(ep, request, request->status);
	}
}

static u64 udc_due(struct vbus_device *device)
{
	struct vbus_udc *udc = device->state;

	return udc->due;
}

static void udc_tick(struct vbus_device *device)
{
	struct vbus_udc *udc = device->state;

	udc->due = VBUS_NEVER;
	atomic64_inc(&udc->bus->meter.interrupts);
	while (udc->raised)
		giveback_requests(udc);
	while (udc->events)
		deliver_event(udc);
}

const struct vbus_device_ops vbus_udc_ops = {
	.pullup = udc_pullup,
	.power = udc_power,
	.reset = udc_reset,
	.idle = udc_idle,
	.setup = vbus_ep0_setup,
	.out = vbus_udc_out,
	.in = vbus_udc_in,
	.miss = vbus_udc_miss,
	.due = udc_due,
	.tick = udc_tick,
};
