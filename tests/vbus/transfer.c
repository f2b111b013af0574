// SPDX-License-Identifier: GPL-2.0-or-later
/* The host's side of the transactions that have a handshake. */

#include <linux/minmax.h>
#include <linux/string.h>

#include "vbus.h"

/* About what an otherwise idle bus carries in a frame or microframe. */
#define BULK_PACKETS_FULL	19
#define BULK_PACKETS_HIGH	13
#define BULK_PACKETS_SUPER	48

/* Adds to the answer to an IN token. The host takes what exceeds its room for babble. */
void vbus_token_append(struct vbus_token *token, const void *data, unsigned int length)
{
	if (length && token->length < token->room)
		memcpy(token->data + token->length, data, min(length, token->room - token->length));
	token->length += length;
}

struct vbus_token vbus_transfer_token(const struct urb *urb)
{
	return (struct vbus_token) {
		.address = usb_pipedevice(urb->pipe),
		.endpoint = usb_endpoint_num(&urb->ep->desc),
		.isochronous = usb_endpoint_xfer_isoc(&urb->ep->desc),
	};
}

enum vbus_handshake vbus_transfer_send(struct vbus_pipe *pipe, struct vbus_token *token, bool in)
{
	struct vbus *bus = pipe->port->bus;

	lockdep_assert_held(&bus->lock);

	if (!vbus_link_active(pipe->port))
		return VBUS_SILENCE;
	return in ? bus->ops->in(&bus->device, token) : bus->ops->out(&bus->device, token);
}

/* Unless the device has said ACK, ends the first URB or lets it wait. */
bool vbus_transfer_acknowledged(struct vbus_pipe *pipe, enum vbus_handshake handshake)
{
	if (handshake == VBUS_NAK) {
		vbus_schedule_unlink(pipe);
		pipe->port->refused |= BIT(pipe - pipe->port->pipes);
	} else if (handshake != VBUS_ACK) {
		vbus_hcd_complete(pipe, vbus_pipe_first(pipe),
				  handshake == VBUS_STALL ? -EPIPE : -EPROTO);
	}
	return handshake == VBUS_ACK;
}

/**
 * vbus_transfer_packet() - move the next data packet of a pipe's first URB
 * @pipe: a control, bulk or interrupt pipe
 *
 * Return: 0 if it was the last, 1 if more follow, or an error if the URB has
 * failed or has to wait.
 */
int vbus_transfer_packet(struct vbus_pipe *pipe)
{
	struct urb *urb = vbus_pipe_first(pipe);
	unsigned int left = urb->transfer_buffer_length - urb->actual_length;
	unsigned int max_packet = usb_endpoint_maxp(&urb->ep->desc);
	struct vbus_token token = vbus_transfer_token(urb);
	unsigned int size = min(left, max_packet);
	bool in = usb_urb_dir_in(urb);

	token.data = urb->transfer_buffer + urb->actual_length;
	token.room = in ? size : 0;
	token.length = in ? 0 : size;
	if (!vbus_transfer_acknowledged(pipe, vbus_transfer_send(pipe, &token, in)))
		return -EAGAIN;

	urb->actual_length += min(token.length, size);
	if (token.length > size) {
		vbus_hcd_complete(pipe, urb, -EOVERFLOW);
		return -EOVERFLOW;
	}
	if (token.length < max_packet)
		return 0;
	return size < left || (!in && urb->transfer_flags & URB_ZERO_PACKET);
}

static unsigned int packets_per_service(const struct urb *urb)
{
	enum usb_device_speed speed = urb->dev->speed;

	if (usb_endpoint_xfer_int(&urb->ep->desc))
		return speed == USB_SPEED_SUPER ? urb->ep->ss_ep_comp.bMaxBurst + 1 :
						  usb_endpoint_maxp_mult(&urb->ep->desc);
	if (speed == USB_SPEED_SUPER)
		return BULK_PACKETS_SUPER;
	return speed == USB_SPEED_HIGH ? BULK_PACKETS_HIGH : BULK_PACKETS_FULL;
}

static void serve_bulk_or_interrupt(struct vbus_pipe *pipe)
{
	unsigned int packets = packets_per_service(vbus_pipe_first(pipe));
	bool bulk = usb_endpoint_xfer_bulk(&pipe->hep->desc);

	while (packets-- && pipe->hep) {
		int more = vbus_transfer_packet(pipe);

		if (!more)
			vbus_hcd_complete(pipe, vbus_pipe_first(pipe), 0);
		if (more < 0 || (!more && !bulk))
			break;
	}
}

/* All that crosses the cable in one service interval of one pipe. */
void vbus_transfer_serve(struct vbus_pipe *pipe)
{
	if (usb_endpoint_xfer_isoc(&pipe->hep->desc))
		vbus_isochronous_serve(pipe);
	else if (usb_endpoint_xfer_control(&pipe->hep->desc))
		vbus_control_serve(pipe);
	else
		serve_bulk_or_interrupt(pipe);
}
