// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * TRB rings. There is no cache: TRBs and data are read when a token needs them,
 * and a buffer descriptor counts once the core owns all its TRBs.
 */

#include <linux/errno.h>
#include <linux/minmax.h>
#include <linux/string.h>

#include "model.h"

/* More than the driver's rings hold, so the chain must be a loop. */
#define LONGEST_CHAIN	256

static u64 trb_buffer(const struct dwc3_model_trb *trb)
{
	return (u64)le32_to_cpu(trb->buffer_high) << 32 | le32_to_cpu(trb->buffer_low);
}

static unsigned int trb_bytes(const struct dwc3_model_trb *trb)
{
	return le32_get_bits(trb->size, TRB_BYTES);
}

static u32 trb_control(const struct dwc3_model_trb *trb)
{
	return le32_to_cpu(READ_ONCE(trb->control));
}

static struct dwc3_model_trb *owned_trb(struct dwc3_model *core, u64 address)
{
	struct dwc3_model_trb *trb = vbus_dma_memory(core->device, address, sizeof(*trb));

	if (!(trb_control(trb) & TRB_HWO))
		return NULL;
	/* The driver, on another CPU, sets HWO last. */
	dma_rmb();
	return trb;
}

/* Follows a link, which changes *@address. Returns NULL if the core does not own the TRB. */
static struct dwc3_model_trb *fetch(struct dwc3_model *core, u64 *address)
{
	struct dwc3_model_trb *trb = owned_trb(core, *address);

	if (!trb || FIELD_GET(TRB_TYPE, trb_control(trb)) != TRB_LINK)
		return trb;
	*address = trb_buffer(trb);
	return owned_trb(core, *address);
}

static struct dwc3_model_trb *fetch_next(struct dwc3_model *core, struct dwc3_model_ep *ep)
{
	ep->trb += sizeof(struct dwc3_model_trb);
	ep->moved = 0;
	return fetch(core, &ep->trb);
}

/* Leaves the first two words alone: the driver has a SETUP packet stored there. */
static void write_back(struct dwc3_model_trb *trb, unsigned int left, u8 status, u16 frame)
{
	u32 size = le32_to_cpu(trb->size) & ~(TRB_BYTES | TRB_STATUS);
	u32 control = trb_control(trb) & ~(TRB_HWO | TRB_FRAME);

	trb->size = cpu_to_le32(size | left | FIELD_PREP(TRB_STATUS, status));
	/* The driver may look at HWO at any time. */
	dma_wmb();
	WRITE_ONCE(trb->control, cpu_to_le32(control | FIELD_PREP(TRB_FRAME, frame)));
}

/* Returns the type of the current TRB, or -ENOENT. */
int dwc3_model_ring_type(struct dwc3_model *core, struct dwc3_model_ep *ep)
{
	struct dwc3_model_trb *trb = fetch(core, &ep->trb);

	return trb ? FIELD_GET(TRB_TYPE, trb_control(trb)) : -ENOENT;
}

/* Returns the bytes left in the current buffer descriptor, or -ENOENT if there is none. */
int dwc3_model_ring_room(struct dwc3_model *core, struct dwc3_model_ep *ep)
{
	unsigned int bytes = 0, i;
	u64 address = ep->trb;

	for (i = 0; i < LONGEST_CHAIN; i++) {
		struct dwc3_model_trb *trb = fetch(core, &address);

		if (!trb)
			return -ENOENT;
		bytes += trb_bytes(trb);
		if (!(trb_control(trb) & TRB_CHN))
			return bytes - ep->moved;
		address += sizeof(*trb);
	}
	dwc3_model_warn(core, "endpoint %u: a chain of TRBs has no end", ep->number);
	return -ENOENT;
}

static void copy(struct dwc3_model *core, struct dwc3_model_ep *ep, struct dwc3_model_trb *trb,
		 struct vbus_token *token, unsigned int offset, unsigned int length)
{
	void *memory = vbus_dma_memory(core->device, trb_buffer(trb) + ep->moved, length);

	if (dwc3_model_is_in(ep))
		vbus_token_append(token, memory, length);
	else
		memcpy(memory, token->data + offset, length);
	ep->moved += length;
}

/*
 * Moves @length bytes, and retires the chained TRBs that they use up. If @last,
 * an IN endpoint goes on through empty TRBs, and an OUT endpoint stays on the TRB
 * with the last byte. Returns the current TRB, or NULL if it has just become so.
 */
static struct dwc3_model_trb *move(struct dwc3_model *core, struct dwc3_model_ep *ep,
				   struct vbus_token *token, unsigned int length, bool last,
				   u16 frame)
{
	struct dwc3_model_trb *trb = fetch(core, &ep->trb);
	unsigned int offset = 0;

	while (trb) {
		unsigned int part = min(trb_bytes(trb) - ep->moved, length - offset);
		u32 control = trb_control(trb);

		if (part)
			copy(core, ep, trb, token, offset, part);
		offset += part;
		if (!(control & TRB_CHN) || ep->moved < trb_bytes(trb) ||
		    (offset == length && last && !dwc3_model_is_in(ep)))
			break;

		write_back(trb, 0, TRB_OK, frame);
		if (control & TRB_IOC)
			dwc3_model_ep_event(core, ep, XFER_IN_PROGRESS, XFER_IOC, frame);
		trb = fetch_next(core, ep);
		/* An empty TRB after a full packet stands for a packet of its own. */
		if (offset == length && !last)
			return NULL;
	}
	return trb;
}

/*
 * Goes from @trb, the current one, to the next buffer descriptor. The TRBs on the
 * way keep HWO. Returns the last of them, and adds their flags to *@control.
 */
static struct dwc3_model_trb *skip_chain(struct dwc3_model *core, struct dwc3_model_ep *ep,
					 struct dwc3_model_trb *trb, u32 *control)
{
	struct dwc3_model_trb *next;

	while (trb_control(trb) & TRB_CHN && (next = fetch_next(core, ep))) {
		trb = next;
		*control |= trb_control(trb) & (TRB_IOC | TRB_LST | TRB_ISP_IMI);
	}
	ep->trb += sizeof(*trb);
	ep->moved = 0;
	return trb;
}

/* Retires the buffer descriptor of a control, bulk or interrupt endpoint at @trb. */
static void retire(struct dwc3_model *core, struct dwc3_model_ep *ep, struct dwc3_model_trb *trb,
		   u8 trb_status, bool is_short)
{
	u32 control = trb_control(trb);
	u8 status;

	write_back(trb, trb_bytes(trb) - ep->moved, trb_status, 0);
	skip_chain(core, ep, trb, &control);

	status = (is_short ? XFER_SHORT : 0) | (control & TRB_IOC ? XFER_IOC : 0);
	if (control & TRB_LST || (is_short && !(control & TRB_CSP))) {
		ep->active = false;
		dwc3_model_ep_event(core, ep, XFER_COMPLETE,
				    status | (control & TRB_LST ? XFER_LST : 0), 0);
	} else if (control & TRB_IOC || (is_short && control & TRB_ISP_IMI)) {
		dwc3_model_ep_event(core, ep, XFER_IN_PROGRESS, status, 0);
	}
}

/* One packet of a control, bulk or interrupt endpoint. Returns whether it has moved. */
bool dwc3_model_ring_packet(struct dwc3_model *core, struct dwc3_model_ep *ep,
			    struct vbus_token *token)
{
	bool is_data = ep->type != USB_ENDPOINT_XFER_CONTROL || ep->trb_type == TRB_DATA;
	int room = dwc3_model_ring_room(core, ep);
	bool in = dwc3_model_is_in(ep);
	struct dwc3_model_trb *trb;
	unsigned int length;
	bool is_short;

	if (room < 0)
		return false;
	length = in ? min_t(unsigned int, room, ep->max_packet) : token->length;
	if (!in && (length > room || (is_data && room % ep->max_packet))) {
		dwc3_model_warn(core, "endpoint %u: a buffer of %d bytes for packets of %u",
				ep->number, room, ep->max_packet);
		return false;
	}

	is_short = length < ep->max_packet;
	trb = move(core, ep, token, length, is_short, 0);
	if (trb && (is_short || ep->moved == trb_bytes(trb)))
		retire(core, ep, trb, TRB_OK, is_short && is_data && !in);
	return true;
}

/* Completes a control stage that the host has left. */
void dwc3_model_ring_abort(struct dwc3_model *core, struct dwc3_model_ep *ep, u8 status)
{
	struct dwc3_model_trb *trb = fetch(core, &ep->trb);

	if (trb)
		retire(core, ep, trb, status, false);
	else
		dwc3_model_warn(core, "endpoint %u: an active TRB was taken back", ep->number);
}

/* For End Transfer without ForceRM. */
void dwc3_model_ring_save_progress(struct dwc3_model *core, struct dwc3_model_ep *ep)
{
	struct dwc3_model_trb *trb = ep->moved ? fetch(core, &ep->trb) : NULL;

	if (trb)
		write_back(trb, trb_bytes(trb) - ep->moved, TRB_IN_PROGRESS, 0);
}

/*
 * Retires the buffer descriptor, of @room bytes, of an isochronous service
 * interval. Without @token the interval is missed. The last TRB gets the status,
 * and what is left of the whole descriptor.
 */
void dwc3_model_ring_interval(struct dwc3_model *core, struct dwc3_model_ep *ep,
			      struct vbus_token *token, unsigned int room, u16 frame)
{
	bool in = dwc3_model_is_in(ep);
	struct dwc3_model_trb *trb, *last;
	unsigned int length = 0, left;
	u32 control;
	u8 status;

	if (dwc3_model_ring_type(core, ep) != TRB_ISOCHRONOUS_FIRST)
		dwc3_model_warn(core, "endpoint %u: an interval lacks its first TRB", ep->number);
	if (token)
		length = in ? room : token->length;
	trb = token ? move(core, ep, token, length, true, frame) : fetch(core, &ep->trb);
	if (!trb)
		return;

	/* The first TRB of a missed IN interval has been read into the FIFO. */
	left = in ? 0 : trb_bytes(trb) - ep->moved;
	control = trb_control(trb);
	last = skip_chain(core, ep, trb, &control);
	if (last != trb)
		write_back(trb, left, token ? TRB_OK : TRB_MISSED, frame);
	write_back(last, room - length, token ? TRB_OK : TRB_MISSED, frame);

	/* The last packet of an OUT interval counts as short, whatever its size. */
	if (token)
		status = in ? 0 : XFER_SHORT;
	else
		status = XFER_MISSED;
	if (control & TRB_IOC)
		dwc3_model_ep_event(core, ep, XFER_IN_PROGRESS, status | XFER_IOC, frame);
	else if (status && control & TRB_ISP_IMI)
		dwc3_model_ep_event(core, ep, XFER_IN_PROGRESS, status, frame);
}
