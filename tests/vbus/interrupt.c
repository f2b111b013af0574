// SPDX-License-Identifier: GPL-2.0-or-later
/* From the hardware's end of an isochronous request to its callback. */

#include "vbus.h"

void vbus_interrupt_raise(struct vbus_ep *ep, u64 slot)
{
	struct vbus *bus = ep->bus;

	lockdep_assert_held(&bus->lock);

	bus->raised |= BIT(ep->index);
	bus->irq_due = min(bus->irq_due, slot + bus->irq_delay);
}

void vbus_interrupt_finish(struct vbus_ep *ep, struct vbus_request *request, int status, u64 slot)
{
	const struct usb_request *req = &request->req;
	struct vbus *bus = ep->bus;
	unsigned int covered;

	lockdep_assert_held(&bus->lock);

	request->status = status;
	list_move_tail(&request->node, &ep->done);
	if (status && vbus_has(bus, VBUS_STICKS))
		ep->stuck = true;
	if (!ep->stuck)
		ep->unreported++;
	if (req->no_interrupt && vbus_has(bus, VBUS_BATCHES))
		return;

	covered = ep->unreported;
	if (vbus_has(bus, VBUS_SHORT_ENDS_BATCH) && !vbus_ep_is_in(ep) && req->actual < req->length)
		covered = 1;
	ep->unreported -= covered;
	ep->reported += covered;
	vbus_interrupt_raise(ep, slot);
}

/* At the end of @slot. Drops the lock. */
void vbus_interrupt_handle(struct vbus *bus, u64 slot)
{
	lockdep_assert_held(&bus->lock);

	bus->irq_due = VBUS_NEVER;
	bus->meter.interrupts++;
	while (bus->raised) {
		struct vbus_ep *ep = &bus->eps[__ffs(bus->raised)];

		bus->raised &= ~BIT(ep->index);
		while (ep->reported) {
			ep->reported--;
			vbus_meter_complete(ep, list_first_entry(&ep->done, struct vbus_request,
								 node));
		}
		ep->late_until = slot;
		vbus_isochronous_catch_up(ep);
	}
}
