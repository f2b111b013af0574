// SPDX-License-Identifier: GPL-2.0-or-later
/* The controller's endpoints and their requests, as a gadget driver sees them. */

#include <linux/slab.h>

#include "../meter/meter.h"
#include "udc.h"

/* The packets that a FIFO takes before the first token. */
#define FIFO_PACKETS	2

static struct vbus_ep *to_ep(struct usb_ep *usb_ep)
{
	return container_of(usb_ep, struct vbus_ep, ep);
}

static struct vbus_request *to_request(struct usb_request *req)
{
	return container_of(req, struct vbus_request, req);
}

/* Drops the lock for the callback, but leaves interrupts off. */
void vbus_ep_complete(struct vbus_ep *ep, struct vbus_request *request, int status)
	__must_hold(&ep->udc->bus->lock)
{
	struct vbus *bus = ep->udc->bus;

	lockdep_assert_held(&bus->lock);

	list_del_init(&request->node);
	ep->held--;
	request->req.status = status;
	spin_unlock(&bus->lock);
	vbus_meter_giveback(bus, &ep->ep, &request->req);
	spin_lock(&bus->lock);
}

/* Refuses new requests and gives back all others, oldest first. May drop the lock. */
void vbus_ep_close(struct vbus_ep *ep, int status)
{
	lockdep_assert_held(&ep->udc->bus->lock);

	ep->open = false;
	ep->stuck = false;
	ep->unreported = 0;
	ep->reported = 0;
	list_splice_init(&ep->done, &ep->queue);
	while (!list_empty(&ep->queue))
		vbus_ep_complete(ep, vbus_ep_first(ep), status);
}

/* The endpoint may no longer answer NAK, or has raised the interrupt. */
static void changed(struct vbus_ep *ep)
{
	vbus_link_device_changed(ep->udc->bus);
}

static unsigned int largest_packet(enum usb_device_speed speed, u8 type)
{
	if (speed == USB_SPEED_FULL)
		return type == USB_ENDPOINT_XFER_ISOC ? 1023 : 64;
	return speed == USB_SPEED_HIGH && type == USB_ENDPOINT_XFER_BULK ? 512 : 1024;
}

/* Packets in one burst or periodic service, or 0 if the speed does not allow so many. */
static unsigned int count_packets(enum usb_device_speed speed,
				  const struct usb_endpoint_descriptor *desc,
				  const struct usb_ss_ep_comp_descriptor *comp)
{
	unsigned int mult = usb_endpoint_maxp_mult(desc);
	bool bulk = usb_endpoint_xfer_bulk(desc);

	if (speed == USB_SPEED_HIGH && !bulk)
		return mult <= 3 ? mult : 0;
	if (mult > 1)
		return 0;
	if (speed != USB_SPEED_SUPER)
		return 1;

	if (!comp || comp->bMaxBurst > 15)
		return 0;
	if (usb_endpoint_xfer_isoc(desc))
		mult = USB_SS_MULT(comp->bmAttributes);
	return mult <= 3 ? mult * (comp->bMaxBurst + 1) : 0;
}

static int open_ep(struct vbus_ep *ep, const struct usb_endpoint_descriptor *desc)
{
	const struct usb_ss_ep_comp_descriptor *comp = ep->ep.comp_desc;
	enum usb_device_speed speed = ep->udc->gadget.speed;
	unsigned int max_packet = usb_endpoint_maxp(desc);
	struct vbus *bus = ep->udc->bus;
	u8 type = usb_endpoint_type(desc);
	unsigned int packets, capacity;

	if (speed == USB_SPEED_UNKNOWN)
		return -ESHUTDOWN;
	if (max_packet > ep->ep.maxpacket_limit || max_packet > largest_packet(speed, type))
		return -EINVAL;
	packets = count_packets(speed, desc, comp);
	if (!packets)
		return -EINVAL;

	capacity = packets * max_packet;
	if (type == USB_ENDPOINT_XFER_ISOC) {
		if (desc->bInterval < 1 || desc->bInterval > 16)
			return -EINVAL;
		if (speed == USB_SPEED_SUPER) {
			if (le16_to_cpu(comp->wBytesPerInterval) > capacity)
				return -EINVAL;
			capacity = le16_to_cpu(comp->wBytesPerInterval);
		}
		if (bus->failing_enables) {
			bus->failing_enables--;
			return -ENOMEM;
		}
	}

	ep->ep.maxpacket = max_packet;
	ep->fifo_room = vbus_has(ep->udc, VBUS_FILLS_FIFO) && vbus_ep_is_in(ep) ? FIFO_PACKETS : 0;
	ep->capacity = capacity;
	ep->type = type;
	ep->halted = false;
	ep->wedged = false;
	ep->open = true;
	return 0;
}

static int ep_enable(struct usb_ep *usb_ep, const struct usb_endpoint_descriptor *desc)
{
	struct vbus_ep *ep = to_ep(usb_ep);
	unsigned long flags;
	int ret;

	if (!ep->index || usb_endpoint_xfer_control(desc) ||
	    vbus_ep_index(desc->bEndpointAddress) != ep->index)
		return -EINVAL;

	spin_lock_irqsave(&ep->udc->bus->lock, flags);
	ret = open_ep(ep, desc);
	spin_unlock_irqrestore(&ep->udc->bus->lock, flags);
	return ret;
}

static int ep_disable(struct usb_ep *usb_ep)
{
	struct vbus_ep *ep = to_ep(usb_ep);
	struct vbus *bus = ep->udc->bus;
	unsigned long flags;

	if (!ep->index)
		return -EINVAL;

	spin_lock_irqsave(&bus->lock, flags);
	vbus_ep_close(ep, -ESHUTDOWN);
	changed(ep);
	spin_unlock_irqrestore(&bus->lock, flags);
	return 0;
}

static struct usb_request *ep_alloc_request(struct usb_ep *usb_ep, gfp_t gfp_flags)
{
	struct vbus_request *request = kzalloc(sizeof(*request), gfp_flags);

	if (!request)
		return NULL;
	INIT_LIST_HEAD(&request->node);
	return &request->req;
}

static void ep_free_request(struct usb_ep *usb_ep, struct usb_request *req)
{
	struct vbus_request *request = to_request(req);

	/* Leak it, so that the guest lives to report the driver's mistake. */
	if (WARN(!list_empty(&request->node), "%s: freeing a queued request\n", usb_ep->name))
		return;
	kfree(request);
}

int vbus_ep_queue(struct vbus_ep *ep, struct vbus_request *request)
{
	bool isochronous = ep->type == USB_ENDPOINT_XFER_ISOC;
	struct usb_request *req = &request->req;

	if (WARN(!list_empty(&request->node), "%s: request queued twice\n", ep->name))
		return -EBUSY;
	if (!ep->open)
		return -ESHUTDOWN;
	if (ep->held && ep->held == ep->udc->personality->ring)
		return -EAGAIN;
	if (isochronous && vbus_ep_is_in(ep) && req->length > ep->capacity)
		return -EMSGSIZE;

	req->status = -EINPROGRESS;
	req->actual = 0;
	list_add_tail(&request->node, &ep->queue);
	ep->held++;
	if (!isochronous) {
		changed(ep);
	} else if (ep->fifo_room) {
		ep->fifo_room--;
		req->actual = req->length;
		vbus_ep_finish(ep, request, 0);
		changed(ep);
	}
	return 0;
}

static int ep_queue(struct usb_ep *usb_ep, struct usb_request *req, gfp_t gfp_flags)
{
	struct vbus_ep *ep = to_ep(usb_ep);
	unsigned long flags;
	int ret;

	if (!req->complete || req->num_sgs || (req->length && !req->buf))
		return -EINVAL;

	spin_lock_irqsave(&ep->udc->bus->lock, flags);
	ret = vbus_ep_queue(ep, to_request(req));
	spin_unlock_irqrestore(&ep->udc->bus->lock, flags);
	return ret;
}

static bool is_on(const struct list_head *list, const struct vbus_request *wanted)
{
	const struct vbus_request *request;

	list_for_each_entry(request, list, node)
		if (request == wanted)
			return true;
	return false;
}

static int ep_dequeue(struct usb_ep *usb_ep, struct usb_request *req)
{
	struct vbus_request *request = to_request(req);
	struct vbus_ep *ep = to_ep(usb_ep);
	unsigned long flags;
	int ret = 0;

	spin_lock_irqsave(&ep->udc->bus->lock, flags);
	/* One that the hardware has finished with is on its way in any case. */
	if (!is_on(&ep->queue, request))
		ret = is_on(&ep->done, request) ? 0 : -EINVAL;
	else
		vbus_ep_complete(ep, request, -ECONNRESET);
	spin_unlock_irqrestore(&ep->udc->bus->lock, flags);
	return ret;
}

static int halt_ep(struct vbus_ep *ep, bool halt, bool wedge)
{
	unsigned long flags;
	int ret = 0;

	spin_lock_irqsave(&ep->udc->bus->lock, flags);
	if (ep->index && (!ep->open || ep->type == USB_ENDPOINT_XFER_ISOC)) {
		ret = -EINVAL;
	} else if (halt && vbus_ep_is_in(ep) && !list_empty(&ep->queue)) {
		/* The gadget API promises that a halt overtakes no IN data. */
		ret = -EAGAIN;
	} else {
		ep->halted = halt;
		ep->wedged = halt && (wedge || ep->wedged);
		changed(ep);
	}
	spin_unlock_irqrestore(&ep->udc->bus->lock, flags);
	return ret;
}

static int ep_set_halt(struct usb_ep *usb_ep, int value)
{
	return halt_ep(to_ep(usb_ep), value, false);
}

static int ep_set_wedge(struct usb_ep *usb_ep)
{
	return halt_ep(to_ep(usb_ep), true, true);
}

static const struct usb_ep_ops vbus_ep_ops = {
	.enable = ep_enable,
	.disable = ep_disable,
	.alloc_request = ep_alloc_request,
	.free_request = ep_free_request,
	.queue = ep_queue,
	.dequeue = ep_dequeue,
	.set_halt = ep_set_halt,
	.set_wedge = ep_set_wedge,
};

void vbus_ep_init(struct vbus_udc *udc, u8 address)
{
	unsigned int number = address & USB_ENDPOINT_NUMBER_MASK;
	struct vbus_ep *ep = &udc->eps[vbus_ep_index(address)];
	bool in = address & USB_DIR_IN;

	ep->udc = udc;
	ep->index = vbus_ep_index(address);
	INIT_LIST_HEAD(&ep->queue);
	INIT_LIST_HEAD(&ep->done);
	INIT_LIST_HEAD(&ep->ep.ep_list);
	snprintf(ep->name, sizeof(ep->name), "ep%u%s", number, !number ? "" : in ? "in" : "out");
	ep->ep.name = ep->name;
	ep->ep.ops = &vbus_ep_ops;
	ep->ep.caps = (struct usb_ep_caps){
		.type_control = !number,
		.type_iso = !!number,
		.type_bulk = !!number,
		.type_int = !!number,
		.dir_in = !number || in,
		.dir_out = !in,
	};
}
