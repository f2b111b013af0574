// SPDX-License-Identifier: GPL-2.0-or-later
/* Endpoint commands. All but End Transfer take no time. */

#include "model.h"

#define END_TRANSFER_NS		30000

static void complete_command(struct dwc3_model *core, struct dwc3_model_ep *ep, u8 status)
{
	u32 command = REG(core, DEPCMD(ep->number));

	command &= ~(DEPCMD_ACTIVE | DEPCMD_STATUS | DEPCMD_PARAMETER);
	REG(core, DEPCMD(ep->number)) = command | FIELD_PREP(DEPCMD_STATUS, status) |
					FIELD_PREP(DEPCMD_PARAMETER, ep->resource);
	if (command & DEPCMD_IOC)
		dwc3_model_ep_event(core, ep, COMMAND_COMPLETE, status,
				    FIELD_GET(DEPCMD_TYPE, command) << 8 | ep->resource);
}

static void configure(struct dwc3_model *core, struct dwc3_model_ep *ep)
{
	u32 first = REG(core, DEPCMDPAR0(ep->number));
	u32 second = REG(core, DEPCMDPAR1(ep->number));
	unsigned int action = FIELD_GET(DEPCFG0_ACTION, first);

	ep->type = FIELD_GET(DEPCFG0_TYPE, first);
	ep->max_packet = FIELD_GET(DEPCFG0_MAX_PACKET, first);
	ep->events = FIELD_GET(DEPCFG1_EVENTS, second);
	ep->interval = BIT(FIELD_GET(DEPCFG1_INTERVAL, second) & 0xf);

	if ((action != ACTION_INITIALIZE && action != ACTION_MODIFY) || second & DEPCFG1_STREAMS ||
	    FIELD_GET(DEPCFG1_NUMBER, second) != ep->number || !ep->max_packet ||
	    (ep->number > 1 && ep->type == USB_ENDPOINT_XFER_CONTROL))
		dwc3_model_warn(core, "endpoint %u: configuration %08x %08x is not modelled",
				ep->number, first, second);
	if (action != ACTION_INITIALIZE)
		return;

	/* The driver goes on to clear the ring. */
	if (ep->active)
		dwc3_model_warn(core, "endpoint %u: initialized while the core owns its ring",
				ep->number);
	ep->stalled = false;
	ep->not_ready_sent = false;
}

/* Frees the transfer resources from @index on. */
static void start_configuration(struct dwc3_model *core, unsigned int index)
{
	if (index != 0 && index != 2)
		dwc3_model_warn(core, "a configuration cannot start at resource %u", index);
	core->with_resource &= index ? BIT(0) | BIT(1) : 0;
	core->next_resource = index;
}

static u8 assign_resource(struct dwc3_model *core, struct dwc3_model_ep *ep)
{
	if (core->next_resource >= PHYSICAL_ENDPOINTS)
		return COMMAND_NO_RESOURCE;
	ep->resource = core->next_resource++;
	core->with_resource |= BIT(ep->number);
	return 0;
}

static u8 start_transfer(struct dwc3_model *core, struct dwc3_model_ep *ep, u16 frame)
{
	if (ep->active || !(core->with_resource & BIT(ep->number)))
		return COMMAND_NO_RESOURCE;
	if (ep->type == USB_ENDPOINT_XFER_ISOC && !dwc3_model_iso_start(core, ep, frame))
		return COMMAND_BUS_EXPIRY;

	ep->trb = (u64)REG(core, DEPCMDPAR0(ep->number)) << 32 | REG(core, DEPCMDPAR1(ep->number));
	ep->moved = 0;
	ep->active = true;
	if (ep->type == USB_ENDPOINT_XFER_CONTROL)
		dwc3_model_control_start(core, ep);
	else if (ep->type == USB_ENDPOINT_XFER_ISOC)
		dwc3_model_iso_expire(core, ep);
	return 0;
}

static void check_resource(struct dwc3_model *core, struct dwc3_model_ep *ep, unsigned int index)
{
	if (ep->active && index != ep->resource)
		dwc3_model_warn(core, "endpoint %u: its transfer has resource %u, not %u",
				ep->number, ep->resource, index);
}

/* An endpoint without a transfer takes this too, as after a bus expiry. */
static void begin_end_transfer(struct dwc3_model *core, struct dwc3_model_ep *ep)
{
	core->ending |= BIT(ep->number);
	core->expiring &= ~BIT(ep->number);
	ep->end_time = core->device->now + END_TRANSFER_NS;
	if (!(REG(core, GUCTL2) & GUCTL2_RST_ACTBITLATER))
		dwc3_model_warn(core, "End Transfer without Rst_actbitlater is not modelled");
}

void dwc3_model_end_transfer(struct dwc3_model *core, struct dwc3_model_ep *ep)
{
	if (ep->active && !(REG(core, DEPCMD(ep->number)) & DEPCMD_FORCE_RM))
		dwc3_model_ring_save_progress(core, ep);
	core->ending &= ~BIT(ep->number);
	ep->active = false;
	ep->not_ready_sent = false;
	complete_command(core, ep, 0);
}

void dwc3_model_command(struct dwc3_model *core, struct dwc3_model_ep *ep, u32 command)
{
	unsigned int parameter = FIELD_GET(DEPCMD_PARAMETER, command);
	unsigned int type = FIELD_GET(DEPCMD_TYPE, command);
	u8 status = 0;

	/* The driver repeats an End Transfer that has timed out. */
	if (core->ending & BIT(ep->number) && type != DEPENDXFER) {
		dwc3_model_warn(core, "endpoint %u: command %u during End Transfer", ep->number,
				type);
		return;
	}
	REG(core, DEPCMD(ep->number)) = command;

	switch (type) {
	case DEPCFG:
		configure(core, ep);
		break;
	case DEPXFERCFG:
		status = assign_resource(core, ep);
		break;
	case DEPSSTALL:
		if (ep->number)
			ep->stalled = true;
		else
			dwc3_model_control_stall(core);
		break;
	case DEPCSTALL:
		ep->stalled = false;
		break;
	case DEPSTRTXFER:
		status = start_transfer(core, ep, parameter);
		break;
	case DEPUPDXFER:
		check_resource(core, ep, parameter);
		if (ep->active && ep->type == USB_ENDPOINT_XFER_ISOC)
			dwc3_model_iso_expire(core, ep);
		break;
	case DEPENDXFER:
		check_resource(core, ep, parameter);
		begin_end_transfer(core, ep);
		return;
	case DEPSTARTCFG:
		start_configuration(core, parameter);
		break;
	default:
		dwc3_model_warn(core, "endpoint command %u is not modelled", type);
	}
	complete_command(core, ep, status);
}
