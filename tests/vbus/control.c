// SPDX-License-Identifier: GPL-2.0-or-later
/* The host's side of a control transfer. It goes on for as long as the device says ACK. */

#include "vbus.h"

enum stage { SETUP_STAGE, DATA_STAGE, STATUS_STAGE, HELD };

static bool must_hold(struct vbus *bus, const struct usb_ctrlrequest *setup)
{
	if (bus->hold != VBUS_HOLD_ARMED || (setup->bRequestType & USB_TYPE_MASK) != USB_TYPE_CLASS)
		return false;
	bus->hold = VBUS_HOLD_CAUGHT;
	return true;
}

static bool setup_stage(struct vbus_pipe *pipe, struct urb *urb)
{
	struct vbus_token token = vbus_transfer_token(urb);
	enum vbus_handshake handshake = VBUS_SILENCE;
	struct vbus *bus = pipe->port->bus;

	token.data = urb->setup_packet;
	token.length = sizeof(struct usb_ctrlrequest);
	if (vbus_link_active(pipe->port))
		handshake = bus->ops->setup(&bus->device, &token);
	if (!vbus_transfer_acknowledged(pipe, handshake))
		return false;

	if (must_hold(bus, token.data))
		pipe->progress = HELD;
	else
		pipe->progress = urb->transfer_buffer_length ? DATA_STAGE : STATUS_STAGE;
	return true;
}

static bool data_stage(struct vbus_pipe *pipe)
{
	int more = vbus_transfer_packet(pipe);

	if (!more)
		pipe->progress = STATUS_STAGE;
	return more >= 0;
}

static void status_stage(struct vbus_pipe *pipe, struct urb *urb)
{
	bool in = !urb->transfer_buffer_length || usb_urb_dir_out(urb);
	struct vbus_token token = vbus_transfer_token(urb);

	if (!vbus_transfer_acknowledged(pipe, vbus_transfer_send(pipe, &token, in)))
		return;
	vbus_wakeup_note_request(pipe->port->bus, (const void *)urb->setup_packet);
	vbus_hcd_complete(pipe, urb, token.length ? -EOVERFLOW : 0);
}

void vbus_control_serve(struct vbus_pipe *pipe)
{
	struct urb *urb = vbus_pipe_first(pipe);

	if (pipe->progress == SETUP_STAGE && !setup_stage(pipe, urb))
		return;
	while (pipe->progress == DATA_STAGE)
		if (!data_stage(pipe))
			return;

	if (pipe->progress == STATUS_STAGE)
		status_stage(pipe, urb);
	else
		vbus_transfer_acknowledged(pipe, vbus_link_active(pipe->port) ? VBUS_NAK :
										VBUS_SILENCE);
}

/* Whether the device has taken a SET_CONFIGURATION or a SET_INTERFACE, and not yet finished it. */
bool vbus_control_changes_endpoints(struct vbus_port *port)
{
	struct vbus_pipe *pipe = &port->pipes[0];
	const struct usb_ctrlrequest *setup;

	if (!pipe->hep || list_empty(&pipe->hep->urb_list) || pipe->progress == SETUP_STAGE)
		return false;
	setup = (const void *)vbus_pipe_first(pipe)->setup_packet;
	return (setup->bRequestType & USB_TYPE_MASK) == USB_TYPE_STANDARD &&
	       (setup->bRequest == USB_REQ_SET_CONFIGURATION ||
		setup->bRequest == USB_REQ_SET_INTERFACE);
}
