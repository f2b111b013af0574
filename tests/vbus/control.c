// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Control transfers. All stages pass in one slot, unless the gadget driver
 * keeps the host waiting for its data or, by delaying it, for its status.
 */

#include <linux/string.h>

#include "vbus.h"

/* Beside 0 and -EPIPE: the request is not one that hardware answers. */
#define FOR_THE_DRIVER	1

#define REQUEST(direction, recipient, request) \
	((USB_DIR_##direction | USB_RECIP_##recipient) << 8 | USB_REQ_##request)

static int reply_status(struct urb *urb, u16 status)
{
	__le16 reply = cpu_to_le16(status);

	if (urb->transfer_buffer_length != sizeof(reply))
		return -EPIPE;
	memcpy(urb->transfer_buffer, &reply, sizeof(reply));
	urb->actual_length = sizeof(reply);
	return 0;
}

static struct vbus_ep *addressed_ep(struct vbus *bus, u16 index)
{
	struct vbus_ep *ep = &bus->eps[vbus_ep_index(index)];

	if (index & ~(USB_DIR_IN | USB_ENDPOINT_NUMBER_MASK))
		return NULL;
	return ep->open || !ep->index ? ep : NULL;
}

static int set_address(struct vbus *bus, u16 address)
{
	if (address > 127 || bus->gadget.state == USB_STATE_CONFIGURED)
		return -EPIPE;
	bus->address = address;
	usb_gadget_set_state(&bus->gadget, address ? USB_STATE_ADDRESS : USB_STATE_DEFAULT);
	return 0;
}

static int device_feature(struct vbus *bus, u16 feature, bool set)
{
	bool super = bus->gadget.speed == USB_SPEED_SUPER;
	u16 bit;

	if (feature == USB_DEVICE_REMOTE_WAKEUP && !super)
		bit = BIT(USB_DEVICE_REMOTE_WAKEUP);
	else if (feature == USB_DEVICE_U1_ENABLE && super)
		bit = BIT(USB_DEV_STAT_U1_ENABLED);
	else if (feature == USB_DEVICE_U2_ENABLE && super)
		bit = BIT(USB_DEV_STAT_U2_ENABLED);
	else
		return -EPIPE;

	bus->features = set ? bus->features | bit : bus->features & ~bit;
	return 0;
}

static int endpoint_feature(struct vbus_ep *ep, u16 feature, bool set)
{
	if (!ep || feature != USB_ENDPOINT_HALT)
		return -EPIPE;
	/* These have no lasting halt, but hosts do clear it. */
	if (ep->type == USB_ENDPOINT_XFER_CONTROL || ep->type == USB_ENDPOINT_XFER_ISOC)
		return set ? -EPIPE : 0;

	ep->halted = set || ep->wedged;
	vbus_udc_wake(ep);
	return 0;
}

static int standard_request(struct vbus *bus, struct urb *urb, const struct usb_ctrlrequest *setup)
{
	bool super = bus->gadget.speed == USB_SPEED_SUPER;
	bool set = setup->bRequest == USB_REQ_SET_FEATURE;
	u16 value = le16_to_cpu(setup->wValue);
	u16 length = le16_to_cpu(setup->wLength);
	struct vbus_ep *ep = addressed_ep(bus, le16_to_cpu(setup->wIndex));

	switch (setup->bRequestType << 8 | setup->bRequest) {
	case REQUEST(OUT, DEVICE, SET_ADDRESS):
		return length ? -EPIPE : set_address(bus, value);
	case REQUEST(IN, DEVICE, GET_STATUS):
		return reply_status(urb, bus->features);
	case REQUEST(IN, INTERFACE, GET_STATUS):
		/* USB 3 puts the function's remote wakeup here. */
		return super ? FOR_THE_DRIVER : reply_status(urb, 0);
	case REQUEST(IN, ENDPOINT, GET_STATUS):
		return ep ? reply_status(urb, ep->halted) : -EPIPE;
	case REQUEST(OUT, DEVICE, SET_FEATURE):
	case REQUEST(OUT, DEVICE, CLEAR_FEATURE):
		return length ? -EPIPE : device_feature(bus, value, set);
	case REQUEST(OUT, ENDPOINT, SET_FEATURE):
	case REQUEST(OUT, ENDPOINT, CLEAR_FEATURE):
		return length ? -EPIPE : endpoint_feature(ep, value, set);
	case REQUEST(OUT, DEVICE, SET_ISOCH_DELAY):
		return super && !length ? 0 : -EPIPE;
	case REQUEST(OUT, DEVICE, SET_SEL):
		if (!super || length != sizeof(struct usb_set_sel_req))
			return -EPIPE;
		urb->actual_length = length;
		return 0;
	default:
		return FOR_THE_DRIVER;
	}
}

/* End the device's part in a transfer that the host has left. May drop the lock. */
void vbus_control_abort(struct vbus *bus, int status)
{
	lockdep_assert_held(&bus->lock);

	vbus_udc_close(&bus->eps[0], status);
	bus->eps[0].halted = false;
}

static void setup_stage(struct vbus *bus, struct vbus_pipe *pipe)
	__must_hold(&bus->lock)
{
	struct usb_gadget_driver *driver = bus->driver;
	struct urb *urb = vbus_pipe_first(pipe);
	struct vbus_ep *ep0 = &bus->eps[0];
	struct usb_ctrlrequest setup;
	int ret;

	/* A copy, since the driver may write to it and the URB may go away. */
	memcpy(&setup, urb->setup_packet, sizeof(setup));
	bus->control_urb = urb;
	bus->held = false;

	vbus_control_abort(bus, -ECONNRESET);
	if (!bus->control_urb)
		return;

	ret = bus->deaf ? -EPROTO : standard_request(bus, urb, &setup);
	bus->deaf = false;
	if (ret != FOR_THE_DRIVER) {
		vbus_hcd_complete(pipe, urb, ret);
		return;
	}

	ep0->open = true;
	spin_unlock(&bus->lock);
	ret = driver->setup(&bus->gadget, &setup);
	spin_lock(&bus->lock);
	/* USB_GADGET_DELAYED_STATUS needs no care: we wait for a request anyway. */
	if (ret < 0) {
		ep0->halted = true;
	} else if (bus->hold == VBUS_HOLD_ARMED &&
		   (setup.bRequestType & USB_TYPE_MASK) == USB_TYPE_CLASS) {
		bus->hold = VBUS_HOLD_CAUGHT;
		bus->held = true;
	}
}

/* Returns the status of a transfer whose data was followed by a halt. */
static int late_halt(struct vbus *bus)
{
	if (vbus_has(bus, VBUS_LATE_HALT_FAILS | VBUS_LATE_HALT_UPSETS))
		dev_warn(&bus->udc_pdev->dev, "ep0 halted after its data stage\n");
	bus->deaf = vbus_has(bus, VBUS_LATE_HALT_UPSETS);
	return vbus_has(bus, VBUS_LATE_HALT_FAILS) ? 0 : -EPIPE;
}

/* One packet of the data stage or, if there is none, the status stage. */
static void next_packet(struct vbus *bus, struct vbus_pipe *pipe, struct vbus_request *request)
{
	struct urb *urb = bus->control_urb;
	bool has_data = urb->transfer_buffer_length;
	struct vbus_ep *ep0 = &bus->eps[0];
	struct vbus_outcome outcome;

	outcome = vbus_transfer_packet(urb, &request->req, ep0->ep.maxpacket);
	if (outcome.urb_done)
		ep0->open = false;
	if (outcome.urb_done || outcome.req_done) {
		bus->in_data_stage = true;
		vbus_udc_complete(ep0, request, outcome.req_status);
		bus->in_data_stage = false;
	}

	/* The status stage follows the callback, which can thus still stall it. */
	if (outcome.urb_done && bus->control_urb)
		vbus_hcd_complete(pipe, urb,
				  has_data && ep0->halted ? late_halt(bus) : outcome.urb_status);
}

/* May drop the lock; if the host cancels meanwhile, control_urb turns NULL. */
void vbus_control_serve(struct vbus *bus, struct vbus_pipe *pipe)
{
	struct vbus_ep *ep0 = &bus->eps[0];
	struct vbus_request *request;

	lockdep_assert_held(&bus->lock);

	if (bus->control_urb != vbus_pipe_first(pipe))
		setup_stage(bus, pipe);

	while (bus->control_urb) {
		request = vbus_ep_first(ep0);
		if (ep0->halted) {
			vbus_hcd_complete(pipe, bus->control_urb, -EPIPE);
		} else if (request && !bus->held) {
			next_packet(bus, pipe, request);
		} else {
			vbus_schedule_park(pipe);
			break;
		}
	}
}
