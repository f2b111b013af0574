// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Endpoint 0. The core follows the stages by itself, and leads the driver through
 * the rest of one transfer before it hands over the SETUP packet of the next.
 */

#include <linux/string.h>

#include "model.h"

static struct dwc3_model_ep *data_ep(struct dwc3_model *core)
{
	return &core->eps[core->control.data_in];
}

static struct dwc3_model_ep *status_ep(struct dwc3_model *core)
{
	return &core->eps[!core->control.data_in];
}

void dwc3_model_control_reset(struct dwc3_model *core)
{
	memset(&core->control, 0, sizeof(core->control));
	core->address = 0;
}

static void deliver_setup(struct dwc3_model *core)
{
	struct dwc3_model_control *control = &core->control;
	struct vbus_token token = { .data = &control->setup, .length = sizeof(control->setup) };

	if (!dwc3_model_ring_packet(core, &core->eps[0], &token))
		return;

	control->setup_pending = false;
	control->has_data = control->setup.wLength;
	control->data_in = control->has_data && control->setup.bRequestType & USB_DIR_IN;
	control->stage = control->has_data ? STAGE_DATA : STAGE_STATUS;
	control->status_asked = false;
	core->eps[0].stalled = false;
	core->eps[0].not_ready_sent = false;
	core->eps[1].not_ready_sent = false;
}

static void ask_for_status(struct dwc3_model *core)
{
	if (!core->control.status_asked)
		dwc3_model_ep_event(core, status_ep(core), XFER_NOT_READY, NOT_READY_STATUS, 0);
	core->control.status_asked = true;
}

/* Goes as far towards the pending SETUP packet as the driver's TRBs allow. */
static void advance_to_setup(struct dwc3_model *core)
{
	struct dwc3_model_control *control = &core->control;
	struct dwc3_model_ep *ep;

	for (ep = core->eps; ep < core->eps + 2; ep++) {
		if (!dwc3_model_is_running(core, ep))
			continue;
		if (ep->trb_type == TRB_SETUP) {
			deliver_setup(core);
			return;
		}
		dwc3_model_ring_abort(core, ep, TRB_SETUP_PENDING);
		if (control->stage != STAGE_SETUP)
			control->stage = ep->trb_type == TRB_DATA ? STAGE_STATUS : STAGE_SETUP;
	}
	if (control->stage == STAGE_STATUS)
		ask_for_status(core);
}

void dwc3_model_control_setup(struct dwc3_model *core, struct vbus_token *token)
{
	memcpy(&core->control.setup, token->data, sizeof(core->control.setup));
	core->control.setup_pending = true;
	advance_to_setup(core);
}

static bool fits_stage(struct dwc3_model *core, struct dwc3_model_ep *ep)
{
	struct dwc3_model_control *control = &core->control;

	/* After a reset or a stall the driver may not know yet that the transfer is over. */
	if (control->stage == STAGE_SETUP)
		return ep->trb_type != TRB_SETUP || !ep->number;
	if (control->stage == STAGE_DATA)
		return ep->trb_type == TRB_DATA && ep == data_ep(core);
	return ep->trb_type == (control->has_data ? TRB_STATUS3 : TRB_STATUS2) &&
	       ep == status_ep(core) && control->status_asked;
}

void dwc3_model_control_start(struct dwc3_model *core, struct dwc3_model_ep *ep)
{
	ep->trb_type = dwc3_model_ring_type(core, ep);
	if (!fits_stage(core, ep))
		dwc3_model_warn(core, "endpoint %u: a TRB of type %d in control stage %d",
				ep->number, ep->trb_type, core->control.stage);
	if (core->control.setup_pending)
		advance_to_setup(core);
}

/* The stall is for both directions, and ends the transfer at whatever stage. */
void dwc3_model_control_stall(struct dwc3_model *core)
{
	core->eps[0].stalled = true;
	core->eps[1].active = false;
	core->control.stage = STAGE_SETUP;
}

static enum vbus_handshake data_stage(struct dwc3_model *core, struct dwc3_model_ep *ep,
				      struct vbus_token *token)
{
	if (!dwc3_model_is_running(core, ep)) {
		dwc3_model_not_ready(core, ep, NOT_READY_DATA, 0);
		return VBUS_NAK;
	}
	if (core->control.stage != STAGE_DATA || !dwc3_model_ring_packet(core, ep, token))
		return VBUS_NAK;
	if (!ep->active)
		core->control.stage = STAGE_STATUS;
	return VBUS_ACK;
}

static enum vbus_handshake status_stage(struct dwc3_model *core, struct dwc3_model_ep *ep,
					struct vbus_token *token)
{
	/* The host wants less data than the driver has offered. */
	if (core->control.stage == STAGE_DATA && dwc3_model_is_running(core, data_ep(core)))
		dwc3_model_ring_abort(core, data_ep(core), TRB_OK);
	core->control.stage = STAGE_STATUS;

	ask_for_status(core);
	if (!dwc3_model_is_running(core, ep) || !dwc3_model_ring_packet(core, ep, token))
		return VBUS_NAK;

	core->control.stage = STAGE_SETUP;
	core->address = FIELD_GET(DCFG_ADDRESS, REG(core, DCFG));
	return VBUS_ACK;
}

enum vbus_handshake dwc3_model_control_token(struct dwc3_model *core, struct dwc3_model_ep *ep,
					     struct vbus_token *token)
{
	/* The token belongs to the pending packet, and any stall to the one before. */
	if (core->control.setup_pending)
		return VBUS_NAK;
	if (core->eps[0].stalled || core->control.stage == STAGE_SETUP)
		return VBUS_STALL;
	return ep == data_ep(core) ? data_stage(core, ep, token) : status_stage(core, ep, token);
}
