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

/* May drop the lock. */
void vbus_transfer_serve(struct vbus *bus, struct vbus_pipe *pipe, u64 slot)
{
	struct urb *urb = vbus_pipe_first(pipe);
	struct vbus_ep *ep = find_ep(bus, pipe, urb);
	unsigned int packets;

	lockdep_assert_held(&bus->lock);

	if (usb_endpoint_xfer_isoc(&pipe->hep->desc)) {
		vbus_isochronous_serve(ep, pipe, slot);
	} else if (!ep) {
		vbus_hcd_complete(pipe, urb, -EPROTO);
	} else if (!ep->index) {
		vbus_control_serve(bus, pipe);
	} else {
		for (packets = ep->packets; packets; packets--)
			if (!serve_acknowledged(bus, pipe))
				break;
	}
}
