// SPDX-License-Identifier: GPL-2.0-or-later
/* What crosses the cable in one service interval of one pipe. */

#include <linux/minmax.h>
#include <linux/string.h>

#include "vbus.h"

/**
 * vbus_transfer_packet() - move one control, bulk or interrupt packet
 * @urb: the host's transfer, which also gives the direction
 * @req: the device's transfer
 * @max_packet: size of a full packet
 *
 * Return: which of the two transfers the packet ended, and how.
 */
struct vbus_outcome vbus_transfer_packet(struct urb *urb, struct usb_request *req,
					 unsigned int max_packet)
{
	unsigned int host_left = urb->transfer_buffer_length - urb->actual_length;
	unsigned int device_left = req->length - req->actual;
	bool in = usb_urb_dir_in(urb);
	unsigned int size = min(in ? device_left : host_left, max_packet);
	unsigned int kept = min(in ? host_left : device_left, size);
	bool is_short = size < max_packet;
	struct vbus_outcome outcome = {};

	if (in) {
		if (kept)
			memcpy(urb->transfer_buffer + urb->actual_length,
			       req->buf + req->actual, kept);
		req->actual += size;
		urb->actual_length += kept;
		outcome.req_done = is_short || (size == device_left && !req->zero);
		outcome.urb_done = is_short || kept == host_left;
		outcome.urb_status = kept < size ? -EOVERFLOW : 0;
	} else {
		if (kept)
			memcpy(req->buf + req->actual,
			       urb->transfer_buffer + urb->actual_length, kept);
		urb->actual_length += size;
		req->actual += kept;
		outcome.urb_done = is_short ||
				   (size == host_left && !(urb->transfer_flags & URB_ZERO_PACKET));
		outcome.req_done = is_short || kept == device_left;
		outcome.req_status = kept < size ? -EOVERFLOW : 0;
	}
	return outcome;
}

/* The endpoint that answers the URB's tokens, or NULL if they meet silence. */
static struct vbus_ep *find_ep(struct vbus *bus, struct vbus_pipe *pipe, struct urb *urb)
{
	struct vbus_ep *ep = &bus->eps[pipe - pipe->port->pipes];

	if (!vbus_link_active(pipe->port) || usb_pipedevice(urb->pipe) != bus->address)
		return NULL;
	if (!ep->index)
		return bus->callbacks ? ep : NULL;
	return ep->open && ep->type == usb_endpoint_type(&urb->ep->desc) ? ep : NULL;
}

/* Bulk or interrupt. Returns whether this service interval may carry more. */
static bool serve_acknowledged(struct vbus *bus, struct vbus_pipe *pipe)
{
	struct urb *urb = vbus_pipe_first(pipe);
	struct vbus_ep *ep = find_ep(bus, pipe, urb);
	struct vbus_request *request;
	struct vbus_outcome outcome;

	if (!ep || ep->halted) {
		vbus_hcd_complete(pipe, urb, ep ? -EPIPE : -EPROTO);
		return false;
	}
	request = vbus_ep_first(ep);
	if (!request) {
		vbus_schedule_park(pipe);
		return false;
	}

	outcome = vbus_transfer_packet(urb, &request->req, ep->ep.maxpacket);
	if (outcome.urb_done)
		vbus_hcd_complete(pipe, urb, outcome.urb_status);
	if (outcome.req_done)
		vbus_udc_complete(ep, request, outcome.req_status);

	if (!outcome.urb_done && !outcome.req_done)
		return true;
	/* The lock was dropped: the pipe may by now be another kind of pipe. */
	return pipe->hep && usb_endpoint_xfer_bulk(&pipe->hep->desc);
}

/* Frames at full speed and microframes above it, wrapping every 2048 ms. */
static unsigned int frame_number(const struct urb *urb, u64 slot)
{
	unsigned int microframe = slot & 0x3fff;

	return urb->dev->speed == USB_SPEED_FULL ? microframe / VBUS_SLOTS_PER_FRAME : microframe;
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
static int spoil(struct usb_request *req, enum vbus_fate fate, int status)
{
	switch (fate) {
	case VBUS_MISSED:
		req->actual = 0;
		return -EXDEV;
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

static void serve_isochronous(struct vbus *bus, struct vbus_pipe *pipe, u64 slot)
{
	struct urb *urb = vbus_pipe_first(pipe);
	struct usb_iso_packet_descriptor *packet = &urb->iso_frame_desc[pipe->packet];
	struct vbus_ep *ep = find_ep(bus, pipe, urb);
	struct vbus_request *request = ep ? vbus_ep_first(ep) : NULL;
	enum vbus_fate fate = request ? draw_fate(bus, urb) : VBUS_INTACT;
	bool in = usb_urb_dir_in(urb);
	int status = 0;

	/* Without a handshake the host cannot tell what became of an OUT packet. */
	packet->status = in && !ep ? -EPROTO : 0;
	packet->actual_length = in ? 0 : packet->length;

	if (fate == VBUS_DROPPED) {
		request = NULL;
	} else if (request) {
		request->req.frame_number = frame_number(urb, slot);
		if (!in)
			status = isochronous_out(urb, packet, &request->req, ep->capacity);
		else if (fate == VBUS_INTACT)
			status = isochronous_in(urb, packet, &request->req);
		status = spoil(&request->req, fate, status);
	} else if (ep && in) {
		bus->lost_in++;
	} else if (ep) {
		bus->lost_out++;
	}

	if (!pipe->packet)
		urb->start_frame = frame_number(urb, slot);
	urb->actual_length += packet->actual_length;
	if (packet->status)
		urb->error_count++;
	if (++pipe->packet == urb->number_of_packets)
		vbus_hcd_complete(pipe, urb, 0);

	if (request)
		vbus_udc_complete(ep, request, status);
}

/* May drop the lock. */
void vbus_transfer_serve(struct vbus *bus, struct vbus_pipe *pipe, u64 slot)
{
	struct urb *urb = vbus_pipe_first(pipe);
	struct vbus_ep *ep;
	unsigned int packets;

	lockdep_assert_held(&bus->lock);

	if (usb_endpoint_xfer_isoc(&pipe->hep->desc)) {
		serve_isochronous(bus, pipe, slot);
		return;
	}

	ep = find_ep(bus, pipe, urb);
	if (!ep) {
		vbus_hcd_complete(pipe, urb, -EPROTO);
	} else if (!ep->index) {
		vbus_control_serve(bus, pipe);
	} else {
		for (packets = ep->packets; packets; packets--)
			if (!serve_acknowledged(bus, pipe))
				break;
	}
}
