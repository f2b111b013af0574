// SPDX-License-Identifier: GPL-2.0-or-later
/* Isochronous packets, and the ways in which controllers keep step with them. */

#include <linux/log2.h>
#include <linux/minmax.h>
#include <linux/string.h>

#include "../../compat.h"
#include "vbus.h"

/* Frame numbers wrap, so a controller cannot tell that it is further behind. */
#define LONGEST_GAP	0x2000

/* Frames at full speed and microframes above it, wrapping every 2048 ms. */
static unsigned int frame_number(enum usb_device_speed speed, u64 slot)
{
	unsigned int microframe = slot & 0x3fff;

	return speed == USB_SPEED_FULL ? microframe / VBUS_SLOTS_PER_FRAME : microframe;
}

static int isochronous_in(struct urb *urb, struct usb_iso_packet_descriptor *packet,
			  struct usb_request *req)
{
	packet->actual_length = min(req->length, packet->length);
	if (packet->actual_length)
		memcpy(urb->transfer_buffer + packet->offset, req->buf, packet->actual_length);
	if (req->length > packet->length)
		packet->status = -EOVERFLOW;
	req->actual = req->length;
	return 0;
}

static int isochronous_out(struct urb *urb, const struct usb_iso_packet_descriptor *packet,
			   struct usb_request *req, unsigned int capacity)
{
	req->actual = min3(packet->length, req->length, capacity);
	if (req->actual)
		memcpy(req->buf, urb->transfer_buffer + packet->offset, req->actual);
	return req->actual < packet->length ? -EOVERFLOW : 0;
}

/* Feedback endpoints, which have no synchronization type, are spared. */
static enum vbus_fate draw_fate(struct vbus *bus, struct urb *urb)
{
	struct vbus_fault *fault = &bus->faults[usb_urb_dir_in(urb)];

	if (!fault->count || !(urb->ep->desc.bmAttributes & USB_ENDPOINT_SYNCTYPE))
		return VBUS_INTACT;
	fault->count--;
	return fault->fate;
}

/* Makes the request of a packet that has moved look as a controller would leave it. */
static int spoil(struct vbus *bus, struct usb_request *req, enum vbus_fate fate, int status)
{
	switch (fate) {
	case VBUS_MISSED:
		req->actual = 0;
		return bus->personality->missed;
	case VBUS_EMPTY:
		req->actual = 0;
		return 0;
	case VBUS_CORRUPT:
		memset(req->buf, 0x5a, req->actual);
		return -EILSEQ;
	case VBUS_OVERSIZED:
		req->actual = req->length;
		return -EOVERFLOW;
	case VBUS_PARTIAL:
		req->actual -= !!req->actual;
		return 0;
	default:
		return status;
	}
}

static void number_request(struct vbus_ep *ep, struct vbus_request *request, u64 slot)
{
	if (!vbus_has(ep->bus, VBUS_UNNUMBERED))
		request->req.frame_number = frame_number(ep->bus->gadget.speed, slot);
}

static bool is_started(const struct vbus_ep *ep)
{
	return ep->bus->started & BIT(ep->index);
}

/* Returns whether the endpoint is in step with a token in @slot. */
static bool keep_step(struct vbus_ep *ep, u64 slot)
{
	struct vbus *bus = ep->bus;

	if (!vbus_has(bus, VBUS_STARTS_LATE))
		return true;

	if (!is_started(ep) && vbus_ep_first(ep)) {
		unsigned int intervals = 1;

		/* dwc3 allows its hardware some 500 us. */
		if (vbus_has(bus, VBUS_EXPIRES) && ep->interval < 4)
			intervals = 3 - ilog2(ep->interval);
		ep->next_slot = slot + intervals * ep->interval;
		bus->started |= BIT(ep->index);
	}
	return is_started(ep) && slot >= ep->next_slot;
}

/* The request that the hardware has ready for a token in @slot, or NULL. */
static struct vbus_request *armed_request(struct vbus_ep *ep, u64 slot)
{
	if (!list_empty(&ep->kept))
		return NULL;
	if (vbus_has(ep->bus, VBUS_ARMS_ONE) && (!list_empty(&ep->done) || slot != ep->next_slot))
		return NULL;
	return vbus_ep_first(ep);
}

static void move_packet(struct vbus_ep *ep, struct urb *urb,
			struct usb_iso_packet_descriptor *packet, u64 slot)
{
	struct vbus_request *request = armed_request(ep, slot);
	struct vbus *bus = ep->bus;
	enum vbus_fate fate = request ? draw_fate(bus, urb) : VBUS_DROPPED;
	bool in = vbus_ep_is_in(ep);
	int status = 0;

	if (!request && in)
		bus->lost_in++;
	else if (!request)
		bus->lost_out++;
	if (fate == VBUS_DROPPED) {
		if (vbus_has(bus, VBUS_ARMS_ONE))
			vbus_interrupt_raise(ep, slot);
		return;
	}

	if (!in)
		status = isochronous_out(urb, packet, &request->req, ep->capacity);
	else if (fate == VBUS_INTACT)
		status = isochronous_in(urb, packet, &request->req);
	if (request->req.actual >= sizeof(ep->first_sample))
		ep->first_sample = get_unaligned_le16(request->req.buf);

	ep->next_slot = slot + ep->interval;
	number_request(ep, request, slot);
	vbus_interrupt_finish(ep, request, spoil(bus, &request->req, fate, status), slot);
}

/* @ep is NULL if the token meets silence. */
void vbus_isochronous_serve(struct vbus_ep *ep, struct vbus_pipe *pipe, u64 slot)
{
	struct urb *urb = vbus_pipe_first(pipe);
	struct usb_iso_packet_descriptor *packet = &urb->iso_frame_desc[pipe->packet];
	bool in = usb_urb_dir_in(urb);

	/* Without a handshake the host cannot tell what became of an OUT packet. */
	packet->status = in && !ep ? -EPROTO : 0;
	packet->actual_length = in ? 0 : packet->length;
	if (ep && keep_step(ep, slot))
		move_packet(ep, urb, packet, slot);

	if (!pipe->packet)
		urb->start_frame = frame_number(urb->dev->speed, slot);
	urb->actual_length += packet->actual_length;
	if (packet->status)
		urb->error_count++;
	if (++pipe->packet == urb->number_of_packets)
		vbus_hcd_complete(pipe, urb, 0);
}

/* Gives the first request the next interval, which has passed. */
static struct vbus_request *miss_interval(struct vbus_ep *ep)
{
	struct vbus_request *request = vbus_ep_first(ep);

	if (request)
		number_request(ep, request, ep->next_slot);
	ep->next_slot += ep->interval;
	return request;
}

u64 vbus_isochronous_next_expiry(struct vbus *bus)
{
	u64 slot = VBUS_NEVER;
	unsigned int i;

	if (vbus_has(bus, VBUS_EXPIRES))
		for_each_set_bit(i, &bus->started, VBUS_EP_COUNT)
			slot = min(slot, bus->eps[i].next_slot);
	return slot;
}

/* At the end of @slot, fails the requests that were for it and met no token. */
void vbus_isochronous_expire(struct vbus *bus, u64 slot)
{
	unsigned int i;

	lockdep_assert_held(&bus->lock);

	if (!vbus_has(bus, VBUS_EXPIRES))
		return;

	for_each_set_bit(i, &bus->started, VBUS_EP_COUNT) {
		struct vbus_ep *ep = &bus->eps[i];
		struct vbus_request *request;

		if (ep->next_slot > slot)
			continue;
		request = miss_interval(ep);
		if (request)
			vbus_interrupt_finish(ep, request, bus->personality->missed, slot);
		else
			bus->started &= ~BIT(i);
	}
}

/* Without a queue in hardware, software fails a request for each lost interval. Drops the lock. */
void vbus_isochronous_catch_up(struct vbus_ep *ep)
{
	lockdep_assert_held(&ep->bus->lock);

	if (!vbus_has(ep->bus, VBUS_ARMS_ONE))
		return;

	if (ep->late_until > ep->next_slot + LONGEST_GAP)
		ep->next_slot = round_down(ep->late_until, ep->interval);
	while (is_started(ep) && ep->next_slot <= ep->late_until) {
		struct vbus_request *request = miss_interval(ep);

		if (request)
			vbus_udc_complete(ep, request, ep->bus->personality->missed);
	}
}
