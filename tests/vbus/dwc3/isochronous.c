// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Isochronous endpoints. Start Transfer ties the first buffer descriptor to a
 * service interval, and each later one to the next, however late it is queued.
 */

#include "model.h"

/* Half the range of the core's frame number; beyond that lies the past. */
#define FURTHEST_START	0x7fff

/* Returns false for a bus expiry. */
bool dwc3_model_iso_start(struct dwc3_model *core, struct dwc3_model_ep *ep, u16 frame)
{
	u64 now = dwc3_model_frame(core);
	u16 ahead = frame - now;

	if (!ahead || ahead > FURTHEST_START)
		return false;
	if (frame & (ep->interval - 1))
		dwc3_model_warn(core, "endpoint %u: frame %u does not begin an interval of %u",
				ep->number, frame, ep->interval);
	ep->frame = now + ahead;
	ep->last_packet_frame = 0;
	return true;
}

/*
 * Retires as missed the buffer descriptors whose intervals are over. An OUT endpoint
 * learns of that only from a later packet. Returns the size of the next, or -ENOENT.
 */
static int miss_intervals(struct dwc3_model *core, struct dwc3_model_ep *ep, u64 now)
{
	int room;

	while ((room = dwc3_model_ring_room(core, ep)) >= 0 && ep->frame + ep->interval <= now) {
		dwc3_model_ring_interval(core, ep, NULL, room, ep->frame);
		ep->frame += ep->interval;
	}
	return room;
}

/* For whenever time has passed or the ring has changed. An empty ring needs no deadline. */
void dwc3_model_iso_expire(struct dwc3_model *core, struct dwc3_model_ep *ep)
{
	if (!dwc3_model_is_in(ep)) {
		miss_intervals(core, ep, ep->last_packet_frame);
	} else if (miss_intervals(core, ep, dwc3_model_frame(core)) >= 0) {
		ep->expiry = dwc3_model_frame_time(core, ep->frame + ep->interval);
		core->expiring |= BIT(ep->number);
	} else {
		core->expiring &= ~BIT(ep->number);
	}
}

enum vbus_handshake dwc3_model_iso_token(struct dwc3_model *core, struct dwc3_model_ep *ep,
					 struct vbus_token *token)
{
	u64 now = dwc3_model_frame(core);
	bool in = dwc3_model_is_in(ep);
	int room;

	if (!dwc3_model_is_running(core, ep)) {
		if (!ep->active)
			dwc3_model_not_ready(core, ep, in ? NOT_READY_DATA : 0, now);
		return VBUS_NAK;
	}

	ep->last_packet_frame = now;
	room = miss_intervals(core, ep, now);
	if (room < 0 || now < ep->frame)
		return VBUS_NAK;
	/* The packet is dropped, and the next one shows that this interval was missed. */
	if (!in && (token->damaged || token->length > room))
		return VBUS_ACK;

	dwc3_model_ring_interval(core, ep, token, room, in ? ep->frame : now);
	ep->frame += ep->interval;
	if (in)
		dwc3_model_iso_expire(core, ep);
	return VBUS_ACK;
}
