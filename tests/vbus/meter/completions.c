// SPDX-License-Identifier: GPL-2.0-or-later
/* The hooks around completions, and the counts of them that are always kept. */

#include <linux/export.h>
#include <linux/timex.h>

#include "../exports.h"
#include "meter.h"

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
	enum vbus_traffic traffic;
	cycles_t start;

	if (!bus || !is_packet(desc, req)) {
		vbus_meter_enter(part_on(bus, VBUS_PART_OTHER_REQUESTS));
		usb_gadget_giveback_request(ep, req);
		vbus_meter_leave();
		return;
	}

	traffic = vbus_traffic_of(desc);
	start = get_cycles();
	vbus_meter_enter(part_on(bus, VBUS_PART_OUT + traffic));
	req->complete(ep, req);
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
