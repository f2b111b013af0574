// SPDX-License-Identifier: GPL-2.0-or-later
/* What the hardware does with a token. */

#include <linux/minmax.h>
#include <linux/string.h>

#include "udc.h"

/* The hardware is done with @request, which the interrupt will give back. */
void vbus_ep_finish(struct vbus_ep *ep, struct vbus_request *request, int status)
{
	struct vbus_udc *udc = ep->udc;
	bool isochronous = ep->type == USB_ENDPOINT_XFER_ISOC;

	lockdep_assert_held(&udc->bus->lock);

	request->status = status;
	list_move_tail(&request->node, &ep->done);
	if (status && isochronous && vbus_has(udc, VBUS_STICKS))
		ep->stuck = true;
	if (!ep->stuck)
		ep->unreported++;
	if (request->req.no_interrupt && isochronous && vbus_has(udc, VBUS_BATCHES))
		return;

	ep->reported += ep->unreported;
	ep->unreported = 0;
	udc->raised |= BIT(ep->index);
	vbus_udc_raise(udc);
}

/**
 * vbus_ep_move_packet() - move one control, bulk or interrupt packet
 * @ep: an endpoint that has a request
 * @token: the host's token
 * @in: its direction
 * @is_last: the host wants no more after a full packet
 *
 * Return: whether the packet was short.
 */
bool vbus_ep_move_packet(struct vbus_ep *ep, struct vbus_token *token, bool in, bool is_last)
{
	struct vbus_request *request = vbus_ep_first(ep);
	struct usb_request *req = &request->req;
	unsigned int left = req->length - req->actual;
	unsigned int size = min_t(unsigned int, left, in ? ep->ep.maxpacket : token->length);
	bool is_short;

	if (in)
		vbus_token_append(token, req->buf + req->actual, size);
	else if (size)
		memcpy(req->buf + req->actual, token->data, size);
	req->actual += size;

	is_short = token->length < ep->ep.maxpacket;
	if (is_short || is_last || (size == left && !(in && req->zero)))
		vbus_ep_finish(ep, request, size < token->length ? -EOVERFLOW : 0);
	return is_short;
}

static void finish_isochronous(struct vbus_ep *ep, struct vbus_request *request, int status)
{
	struct vbus_udc *udc = ep->udc;

	if (!vbus_has(udc, VBUS_UNNUMBERED))
		request->req.frame_number = vbus_frame_number(udc->gadget.speed,
							      udc->bus->device.now);
	vbus_ep_finish(ep, request, status);
}

static int receive_isochronous(struct vbus_ep *ep, struct usb_request *req,
			       const struct vbus_token *token)
{
	req->actual = min3(token->length, req->length, ep->capacity);
	if (token->damaged) {
		memset(req->buf, 0x5a, req->actual);
		return -EILSEQ;
	}
	if (req->actual)
		memcpy(req->buf, token->data, req->actual);
	return req->actual < token->length ? -EOVERFLOW : 0;
}

static enum vbus_handshake isochronous(struct vbus_ep *ep, struct vbus_token *token)
{
	struct vbus_request *request = vbus_ep_first(ep);
	int status = 0;

	if (vbus_has(ep->udc, VBUS_ONE_BUFFER) && !list_empty(&ep->done)) {
		/* The overrun is reported with the good packet that is still in the buffer. */
		if (!vbus_ep_is_in(ep))
			list_first_entry(&ep->done, struct vbus_request, node)->status = -EOVERFLOW;
		return VBUS_NAK;
	}
	if (!request)
		return VBUS_NAK;

	if (vbus_ep_is_in(ep)) {
		vbus_token_append(token, request->req.buf, request->req.length);
		request->req.actual = request->req.length;
	} else {
		status = receive_isochronous(ep, &request->req, token);
	}
	finish_isochronous(ep, request, status);
	return VBUS_ACK;
}

static enum vbus_handshake answer(struct vbus_udc *udc, struct vbus_token *token, bool in)
{
	struct vbus_ep *ep = &udc->eps[vbus_ep_index(token->endpoint | (in ? USB_DIR_IN : 0))];
	bool is_isochronous = ep->type == USB_ENDPOINT_XFER_ISOC;

	if (token->address != udc->address)
		return VBUS_SILENCE;
	if (!ep->index)
		return vbus_ep0_token(udc, token, in);
	if (!ep->open || token->isochronous != is_isochronous)
		return VBUS_SILENCE;
	if (token->isochronous)
		return isochronous(ep, token);

	if (ep->halted)
		return VBUS_STALL;
	if (!vbus_ep_first(ep))
		return VBUS_NAK;
	vbus_ep_move_packet(ep, token, in, false);
	return VBUS_ACK;
}

enum vbus_handshake vbus_udc_out(struct vbus_device *device, struct vbus_token *token)
{
	return answer(device->state, token, false);
}

enum vbus_handshake vbus_udc_in(struct vbus_device *device, struct vbus_token *token)
{
	return answer(device->state, token, true);
}

void vbus_udc_miss(struct vbus_device *device, u8 address)
{
	struct vbus_udc *udc = device->state;
	struct vbus_ep *ep = &udc->eps[vbus_ep_index(address)];
	struct vbus_request *request = vbus_ep_first(ep);

	if (request && ep->type == USB_ENDPOINT_XFER_ISOC)
		finish_isochronous(ep, request, udc->personality->missed);
}
