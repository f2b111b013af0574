// SPDX-License-Identifier: GPL-2.0-or-later
/* Counting what a gadget driver's completions cost, and the least that they could. */

#include <linux/sizes.h>
#include <linux/string.h>
#include <linux/timex.h>

#include "vbus.h"

/* What it holds is of no interest, so all endpoints share it. */
static u8 floor_ring[SZ_128K];
static unsigned int floor_position;

static u8 *floor_advance(unsigned int bytes)
{
	unsigned int position = READ_ONCE(floor_position);

	WRITE_ONCE(floor_position, (position + bytes) % SZ_64K);
	return floor_ring + position;
}

static void floor_out(struct usb_ep *ep, struct usb_request *req)
{
	memcpy(floor_advance(req->actual), req->buf, req->actual);
	usb_ep_queue(ep, req, GFP_ATOMIC);
}

static void floor_in(struct usb_ep *ep, struct usb_request *req)
{
	memcpy(req->buf, floor_advance(req->length), req->length);
	usb_ep_queue(ep, req, GFP_ATOMIC);
}

/* As vbus_udc_complete(), for a request that the hardware has finished. */
void vbus_meter_complete(struct vbus_ep *ep, struct vbus_request *request)
	__must_hold(&ep->bus->lock)
{
	struct usb_request *req = &request->req;
	typeof(req->complete) complete = req->complete;
	enum vbus_traffic traffic = ep->traffic;
	struct vbus *bus = ep->bus;
	cycles_t before, start, end;

	lockdep_assert_held(&bus->lock);

	if (bus->floor && traffic != VBUS_FEEDBACK && !request->status)
		complete = traffic == VBUS_AUDIO_IN ? floor_in : floor_out;
	list_del_init(&request->node);
	req->status = request->status;

	spin_unlock(&bus->lock);
	/* Two readings in a row give the cost of one. */
	before = get_cycles();
	start = get_cycles();
	complete(&ep->ep, req);
	end = get_cycles();
	spin_lock(&bus->lock);

	bus->meter.requests[traffic]++;
	bus->meter.cycles[traffic] += end - start - (start - before);
}
