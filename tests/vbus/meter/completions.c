// SPDX-License-Identifier: GPL-2.0-or-later
/* Giving requests back under the meter, and the least that a completion could cost. */

#include <linux/export.h>
#include <linux/sizes.h>
#include <linux/string.h>
#include <linux/timex.h>

#include "../exports.h"
#include "meter.h"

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

void vbus_meter_peak(atomic64_t *peak, s64 cycles)
{
	s64 old = atomic64_read(peak);

	while (cycles > old && !atomic64_try_cmpxchg(peak, &old, cycles))
		;
}

static bool is_packet(const struct usb_endpoint_descriptor *desc, const struct usb_request *req)
{
	return req->status != -ESHUTDOWN && req->status != -ECONNRESET && desc &&
	       usb_endpoint_xfer_isoc(desc);
}

static enum vbus_part part_on(const struct vbus *bus, enum vbus_part part)
{
	return bus && bus == READ_ONCE(vbus_measurement.bus) ? part : VBUS_PART_NONE;
}

/* As usb_gadget_giveback_request(). */
void vbus_meter_giveback(struct vbus *bus, struct usb_ep *ep, struct usb_request *req)
{
	const struct usb_endpoint_descriptor *desc = READ_ONCE(ep->desc);
	typeof(req->complete) complete = req->complete;
	enum vbus_traffic traffic;
	cycles_t start;

	if (!bus || !is_packet(desc, req)) {
		vbus_meter_enter(part_on(bus, VBUS_PART_OTHER_REQUESTS));
		usb_gadget_giveback_request(ep, req);
		vbus_meter_leave();
		return;
	}

	traffic = vbus_traffic_of(desc);
	if (READ_ONCE(bus->floor) && traffic != VBUS_FEEDBACK && !req->status)
		complete = traffic == VBUS_AUDIO_IN ? floor_in : floor_out;

	start = get_cycles();
	vbus_meter_enter(part_on(bus, VBUS_PART_OUT + traffic));
	complete(ep, req);
	vbus_meter_leave();
	vbus_meter_peak(&bus->meter.longest_callback, get_cycles() - start);
	atomic64_inc(&bus->meter.requests[traffic]);
}

static bool has_endpoint(struct vbus *bus, const struct usb_ep *wanted)
{
	struct usb_gadget *gadget;
	unsigned long flags;
	bool found = false;
	struct usb_ep *ep;

	spin_lock_irqsave(&bus->lock, flags);
	gadget = bus->model ? bus->gadget : NULL;
	if (gadget)
		gadget_for_each_ep(ep, gadget)
			found |= ep == wanted;
	spin_unlock_irqrestore(&bus->lock, flags);
	return found;
}

/* An endpoint does not say whose it is. Only the first bus meters the kernel's drivers. */
void vbus_giveback_request(struct usb_ep *ep, struct usb_request *req)
{
	vbus_meter_enter(VBUS_PART_NONE);
	vbus_meter_giveback(has_endpoint(vbus_buses, ep) ? vbus_buses : NULL, ep, req);
	vbus_meter_leave();
}
EXPORT_SYMBOL_GPL(vbus_giveback_request);
