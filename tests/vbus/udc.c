// SPDX-License-Identifier: GPL-2.0-or-later
/* The device controller: its endpoints, their requests, and binding a driver. */

#include <linux/slab.h>

#include "vbus.h"

/* About what an otherwise idle bus carries in a frame or microframe. */
#define BULK_PACKETS_FULL	19
#define BULK_PACKETS_HIGH	13
#define BULK_PACKETS_SUPER	48

static struct vbus *to_bus(struct usb_gadget *gadget)
{
	return container_of(gadget, struct vbus, gadget);
}

static struct vbus_ep *to_ep(struct usb_ep *usb_ep)
{
	return container_of(usb_ep, struct vbus_ep, ep);
}

static struct vbus_request *to_request(struct usb_request *req)
{
	return container_of(req, struct vbus_request, req);
}

/* Drops the lock for the callback, but leaves interrupts off. */
void vbus_udc_complete(struct vbus_ep *ep, struct vbus_request *request, int status)
	__must_hold(&ep->bus->lock)
{
	lockdep_assert_held(&ep->bus->lock);

	list_del_init(&request->node);
	request->req.status = status;
	spin_unlock(&ep->bus->lock);
	usb_gadget_giveback_request(&ep->ep, &request->req);
	spin_lock(&ep->bus->lock);
}

/* Puts all of the endpoint's requests on @kept, oldest first. */
static void stop_ep(struct vbus_ep *ep)
{
	ep->open = false;
	ep->stuck = false;
	ep->unreported = 0;
	ep->reported = 0;
	ep->bus->started &= ~BIT(ep->index);
	list_splice_tail_init(&ep->done, &ep->kept);
	list_splice_tail_init(&ep->queue, &ep->kept);
}

/* Refuse new requests and give back the queued ones. May drop the lock. */
void vbus_udc_close(struct vbus_ep *ep, int status)
{
	lockdep_assert_held(&ep->bus->lock);

	stop_ep(ep);
	while (!list_empty(&ep->kept))
		vbus_udc_complete(ep, list_first_entry(&ep->kept, struct vbus_request, node),
				  status);
}

/* May drop the lock. */
void vbus_udc_flush(struct vbus *bus)
{
	unsigned int i;

	for (i = vbus_ep_index(1); i < VBUS_EP_COUNT; i++)
		vbus_udc_close(&bus->eps[i], -ESHUTDOWN);
}

/* The endpoint may no longer answer NAK, so have the host ask again. */
void vbus_udc_wake(struct vbus_ep *ep)
{
	vbus_schedule_wake(&ep->bus->port->pipes[ep->index]);
}

static unsigned int largest_packet(enum usb_device_speed speed, u8 type)
{
	if (speed == USB_SPEED_FULL)
		return type == USB_ENDPOINT_XFER_ISOC ? 1023 : 64;
	return speed == USB_SPEED_HIGH && type == USB_ENDPOINT_XFER_BULK ? 512 : 1024;
}

/* Packets per service interval, or 0 if the speed does not allow so many. */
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
	if (speed == USB_SPEED_FULL)
		return bulk ? BULK_PACKETS_FULL : 1;
	if (speed == USB_SPEED_HIGH)
		return BULK_PACKETS_HIGH;

	if (!comp || comp->bMaxBurst > 15)
		return 0;
	if (bulk)
		return BULK_PACKETS_SUPER;
	if (usb_endpoint_xfer_isoc(desc))
		mult = USB_SS_MULT(comp->bmAttributes);
	return mult <= 3 ? mult * (comp->bMaxBurst + 1) : 0;
}

static int open_ep(struct vbus_ep *ep, const struct usb_endpoint_descriptor *desc)
{
	const struct usb_ss_ep_comp_descriptor *comp = ep->ep.comp_desc;
	enum usb_device_speed speed = ep->bus->gadget.speed;
	unsigned int max_packet = usb_endpoint_maxp(desc);
	unsigned int fifo = ep->bus->personality->fifo;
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
		if (fifo && vbus_ep_is_in(ep) && capacity > fifo)
			return -ENOMEM;
		ep->interval = (speed == USB_SPEED_FULL ? VBUS_SLOTS_PER_FRAME : 1) <<
			       (desc->bInterval - 1);
		ep->traffic = VBUS_FEEDBACK;
		if (desc->bmAttributes & USB_ENDPOINT_SYNCTYPE)
			ep->traffic = vbus_ep_is_in(ep) ? VBUS_AUDIO_IN : VBUS_AUDIO_OUT;
	}

	ep->ep.maxpacket = max_packet;
	ep->packets = packets;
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

	spin_lock_irqsave(&ep->bus->lock, flags);
	ret = open_ep(ep, desc);
	spin_unlock_irqrestore(&ep->bus->lock, flags);
	return ret;
}

static int ep_disable(struct usb_ep *usb_ep)
{
	struct vbus_ep *ep = to_ep(usb_ep);
	struct vbus *bus = ep->bus;
	unsigned long flags;

	if (!ep->index)
		return -EINVAL;

	spin_lock_irqsave(&bus->lock, flags);
	if (vbus_has(bus, VBUS_STOPS_SLOWLY) && bus->in_data_stage && bus->started & BIT(ep->index))
		stop_ep(ep);
	else
		vbus_udc_close(ep, -ESHUTDOWN);
	vbus_udc_wake(ep);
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

static int queue_request(struct vbus_ep *ep, struct vbus_request *request)
{
	bool isochronous = ep->type == USB_ENDPOINT_XFER_ISOC;
	struct usb_request *req = &request->req;
	bool first = list_empty(&ep->queue);

	if (WARN(!list_empty(&request->node), "%s: request queued twice\n", ep->name))
		return -EBUSY;
	if (!ep->open)
		return -ESHUTDOWN;
	if (ep->bus->powered_down && vbus_has(ep->bus, VBUS_POWERS_DOWN))
		return -EAGAIN;
	if (isochronous && vbus_ep_is_in(ep) && req->length > ep->capacity)
		return -EMSGSIZE;

	req->status = -EINPROGRESS;
	req->actual = 0;
	list_add_tail(&request->node, &ep->queue);
	if (!isochronous)
		vbus_udc_wake(ep);
	else if (first)
		vbus_isochronous_catch_up(ep);
	return 0;
}

static int ep_queue(struct usb_ep *usb_ep, struct usb_request *req, gfp_t gfp_flags)
{
	struct vbus_ep *ep = to_ep(usb_ep);
	unsigned long flags;
	int ret;

	if (!req->complete || req->num_sgs || (req->length && !req->buf))
		return -EINVAL;

	spin_lock_irqsave(&ep->bus->lock, flags);
	ret = queue_request(ep, to_request(req));
	spin_unlock_irqrestore(&ep->bus->lock, flags);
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

/* Ends the whole transfer, and leaves the requests to the next interrupt. */
static void cancel_all(struct vbus_ep *ep)
{
	struct vbus_request *request;

	list_for_each_entry(request, &ep->queue, node) {
		request->status = -ECONNRESET;
		ep->unreported++;
	}
	list_splice_tail_init(&ep->queue, &ep->done);
	ep->reported += ep->unreported;
	ep->unreported = 0;
	ep->bus->started &= ~BIT(ep->index);
	vbus_interrupt_raise(ep, vbus_schedule_slot() + 1);
	vbus_schedule_arm(ep->bus);
}

static int ep_dequeue(struct usb_ep *usb_ep, struct usb_request *req)
{
	struct vbus_request *request = to_request(req);
	struct vbus_ep *ep = to_ep(usb_ep);
	unsigned long flags;
	int ret = 0;

	spin_lock_irqsave(&ep->bus->lock, flags);
	/* One that the hardware has finished with is on its way in any case. */
	if (!is_on(&ep->queue, request))
		ret = is_on(&ep->done, request) || is_on(&ep->kept, request) ? 0 : -EINVAL;
	else if (vbus_has(ep->bus, VBUS_STOPS_SLOWLY) && ep->bus->started & BIT(ep->index))
		cancel_all(ep);
	else
		vbus_udc_complete(ep, request, -ECONNRESET);
	spin_unlock_irqrestore(&ep->bus->lock, flags);
	return ret;
}

static int halt_ep(struct vbus_ep *ep, bool halt, bool wedge)
{
	unsigned long flags;
	int ret = 0;

	spin_lock_irqsave(&ep->bus->lock, flags);
	if (ep->index && (!ep->open || ep->type == USB_ENDPOINT_XFER_ISOC)) {
		ret = -EINVAL;
	} else if (halt && vbus_ep_is_in(ep) && !list_empty(&ep->queue)) {
		/* The gadget API promises that a halt overtakes no IN data. */
		ret = -EAGAIN;
	} else {
		ep->halted = halt;
		ep->wedged = halt && (wedge || ep->wedged);
		vbus_udc_wake(ep);
	}
	spin_unlock_irqrestore(&ep->bus->lock, flags);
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

static int gadget_get_frame(struct usb_gadget *gadget)
{
	return vbus_schedule_frame();
}

static int gadget_set_selfpowered(struct usb_gadget *gadget, int selfpowered)
{
	struct vbus *bus = to_bus(gadget);
	unsigned long flags;

	spin_lock_irqsave(&bus->lock, flags);
	gadget->is_selfpowered = !!selfpowered;
	bus->features &= ~BIT(USB_DEVICE_SELF_POWERED);
	if (selfpowered)
		bus->features |= BIT(USB_DEVICE_SELF_POWERED);
	spin_unlock_irqrestore(&bus->lock, flags);
	return 0;
}

static int gadget_pullup(struct usb_gadget *gadget, int on)
{
	vbus_link_set_pullup(to_bus(gadget), on);
	return 0;
}

static int gadget_start(struct usb_gadget *gadget, struct usb_gadget_driver *driver)
{
	struct vbus *bus = to_bus(gadget);
	enum usb_device_speed speed = gadget->max_speed;

	if (driver->max_speed != USB_SPEED_UNKNOWN)
		speed = min(speed, driver->max_speed);
	if (speed < USB_SPEED_FULL)
		return -EINVAL;

	spin_lock_irq(&bus->lock);
	bus->driver = driver;
	vbus_link_set_speed(bus, speed);
	spin_unlock_irq(&bus->lock);
	return 0;
}

static int gadget_stop(struct usb_gadget *gadget)
{
	struct vbus *bus = to_bus(gadget);

	spin_lock_irq(&bus->lock);
	bus->driver = NULL;
	bus->features = 0;
	vbus_link_set_speed(bus, gadget->max_speed);
	spin_unlock_irq(&bus->lock);
	return 0;
}

static void gadget_async_callbacks(struct usb_gadget *gadget, bool enable)
{
	struct vbus *bus = to_bus(gadget);

	spin_lock_irq(&bus->lock);
	bus->callbacks = enable;
	spin_unlock_irq(&bus->lock);
	/* The core would wait for our interrupt handler, if we had one. */
	if (!enable)
		vbus_schedule_sync(bus);
}

static const struct usb_gadget_ops vbus_gadget_ops = {
	.get_frame = gadget_get_frame,
	.set_selfpowered = gadget_set_selfpowered,
	.pullup = gadget_pullup,
	.udc_start = gadget_start,
	.udc_stop = gadget_stop,
	.udc_async_callbacks = gadget_async_callbacks,
};

/* Only while no driver is bound or binding, since that walks the endpoint list. */
void vbus_udc_apply_model(struct vbus *bus)
{
	const struct vbus_model *model = &bus->model;
	const struct vbus_personality *personality = model->personality;
	unsigned int out_eps = min(model->out_eps, personality->out_eps);
	unsigned int in_eps = min(model->in_eps, personality->in_eps);
	enum usb_device_speed speed = min(model->speed, personality->speed);
	bool super = speed == USB_SPEED_SUPER;
	struct usb_gadget *gadget = &bus->gadget;
	struct vbus_ep *ep;
	unsigned int i;

	gadget->max_speed = speed;
	gadget->lpm_capable = super;
	usb_ep_set_maxpacket_limit(gadget->ep0, super ? 512 : 64);

	INIT_LIST_HEAD(&gadget->ep_list);
	for (i = vbus_ep_index(1); i < VBUS_EP_COUNT; i++) {
		ep = &bus->eps[i];
		usb_ep_set_maxpacket_limit(&ep->ep, model->max_packet);
		if (i / 2 <= (vbus_ep_is_in(ep) ? in_eps : out_eps))
			list_add_tail(&ep->ep.ep_list, &gadget->ep_list);
	}

	spin_lock_irq(&bus->lock);
	bus->personality = personality;
	vbus_link_set_speed(bus, speed);
	spin_unlock_irq(&bus->lock);
}

static void init_ep(struct vbus *bus, u8 address)
{
	unsigned int number = address & USB_ENDPOINT_NUMBER_MASK;
	struct vbus_ep *ep = &bus->eps[vbus_ep_index(address)];
	bool in = address & USB_DIR_IN;

	ep->bus = bus;
	ep->index = vbus_ep_index(address);
	INIT_LIST_HEAD(&ep->queue);
	INIT_LIST_HEAD(&ep->done);
	INIT_LIST_HEAD(&ep->kept);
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

void vbus_udc_init(struct vbus *bus)
{
	unsigned int number;

	init_ep(bus, 0);
	for (number = 1; number <= VBUS_MAX_EP_NUMBER; number++) {
		init_ep(bus, USB_DIR_OUT | number);
		init_ep(bus, USB_DIR_IN | number);
	}

	bus->gadget.name = VBUS_NAME;
	bus->gadget.ops = &vbus_gadget_ops;
	bus->gadget.ep0 = &bus->eps[0].ep;
	vbus_udc_apply_model(bus);
}
