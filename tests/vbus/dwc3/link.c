// SPDX-License-Identifier: GPL-2.0-or-later
/* The core's side of the cable: the link's state, time, and where tokens go. */

#include <linux/math64.h>
#include <linux/minmax.h>

#include "model.h"

#define USB2_SUSPEND_NS		(3 * VBUS_FRAME_NS)
/* The frame number on the wire wraps after this, at every speed. */
#define FRAME_WRAP_NS		(2048U * VBUS_FRAME_NS)

static u32 frame_ns(struct dwc3_model *core)
{
	return core->device->speed == USB_SPEED_FULL ? VBUS_FRAME_NS : VBUS_MICROFRAME_NS;
}

/* The core counts only 16 bits of this. It stands still in suspend. */
u64 dwc3_model_frame(struct dwc3_model *core)
{
	u64 time = min(core->device->now, core->suspend_time);

	return div_u64(time - core->frame_offset_ns, frame_ns(core));
}

u64 dwc3_model_frame_time(struct dwc3_model *core, u64 frame)
{
	return frame * frame_ns(core) + core->frame_offset_ns;
}

static enum usb_device_speed link_pullup(struct vbus_device *device)
{
	struct dwc3_model *core = device->state;

	if (!(REG(core, DCTL) & DCTL_RUN))
		return USB_SPEED_UNKNOWN;

	switch (FIELD_GET(DCFG_SPEED, REG(core, DCFG))) {
	case SPEED_FULL:
		return USB_SPEED_FULL;
	case SPEED_HIGH:
		return USB_SPEED_HIGH;
	default:
		return USB_SPEED_SUPER;
	}
}

static void link_power(struct vbus_device *device, bool present)
{
	struct dwc3_model *core = device->state;

	if (present || !(REG(core, DCTL) & DCTL_RUN))
		return;
	core->link = LINK_DISABLED;
	core->suspend_time = VBUS_NEVER;
	dwc3_model_control_reset(core);
	dwc3_model_device_event(core, DEVT_DISCONNECT);
}

/* Transfers stay active: it is for the driver to end them. */
static void link_reset(struct vbus_device *device)
{
	struct dwc3_model *core = device->state;

	core->link = LINK_U0;
	core->suspend_time = VBUS_NEVER;
	core->expiring = 0;
	REG(core, DCTL) &= ~DCTL_U1_U2_ENABLES;
	dwc3_model_control_reset(core);
	dwc3_model_device_event(core, DEVT_RESET);
	dwc3_model_device_event(core, DEVT_CONNECT_DONE);
}

static void resume(struct dwc3_model *core)
{
	u64 turns = div_u64(core->device->now - core->suspend_time, FRAME_WRAP_NS);

	core->frame_offset_ns += turns * FRAME_WRAP_NS;
	core->link = LINK_U0;
	dwc3_model_device_event(core, DEVT_LINK_CHANGE);
	if (!core->waking)
		dwc3_model_device_event(core, DEVT_WAKEUP);
}

/* The driver asks for Recovery. The link reads as suspended until the host has finished. */
void dwc3_model_wake(struct dwc3_model *core)
{
	if (core->link != LINK_U3) {
		dwc3_model_warn(core, "Recovery from link state %u is not modelled", core->link);
	} else if (!core->waking) {
		core->waking = true;
		vbus_signal_resume(core->device);
	}
}

static void link_idle(struct vbus_device *device, bool idle)
{
	struct dwc3_model *core = device->state;

	if (idle) {
		core->suspend_time = device->now;
		if (device->speed < USB_SPEED_SUPER)
			core->suspend_time += USB2_SUSPEND_NS;
		return;
	}
	if (core->link == LINK_U3)
		resume(core);
	core->suspend_time = VBUS_NEVER;
}

/* Returns NULL if the token is not for this core. */
static struct dwc3_model_ep *addressed_ep(struct dwc3_model *core, struct vbus_token *token,
					  bool in)
{
	struct dwc3_model_ep *ep = &core->eps[2 * token->endpoint + in];
	bool isochronous = ep->type == USB_ENDPOINT_XFER_ISOC;

	if (core->link != LINK_U0 || token->address != core->address ||
	    !(REG(core, DALEPENA) & BIT(ep->number)) || token->isochronous != isochronous)
		return NULL;
	return ep;
}

static enum vbus_handshake link_setup(struct vbus_device *device, struct vbus_token *token)
{
	struct dwc3_model *core = device->state;

	if (!addressed_ep(core, token, false))
		return VBUS_SILENCE;
	dwc3_model_control_setup(core, token);
	return VBUS_ACK;
}

static enum vbus_handshake data_token(struct dwc3_model *core, struct vbus_token *token, bool in)
{
	struct dwc3_model_ep *ep = addressed_ep(core, token, in);

	if (!ep)
		return VBUS_SILENCE;
	if (!token->endpoint)
		return dwc3_model_control_token(core, ep, token);
	if (token->isochronous)
		return dwc3_model_iso_token(core, ep, token);
	if (ep->stalled)
		return VBUS_STALL;
	if (dwc3_model_is_running(core, ep) && dwc3_model_ring_packet(core, ep, token))
		return VBUS_ACK;
	return VBUS_NAK;
}

static enum vbus_handshake link_out(struct vbus_device *device, struct vbus_token *token)
{
	return data_token(device->state, token, false);
}

static enum vbus_handshake link_in(struct vbus_device *device, struct vbus_token *token)
{
	return data_token(device->state, token, true);
}

/* No End Transfer completes while a SETUP packet is in the receive FIFO. */
static unsigned long may_end(struct dwc3_model *core)
{
	return core->control.setup_pending ? 0 : core->ending;
}

static unsigned long may_expire(struct dwc3_model *core)
{
	return core->link == LINK_U0 ? core->expiring : 0;
}

static u64 link_due(struct vbus_device *device)
{
	struct dwc3_model *core = device->state;
	u64 due = core->link == LINK_U0 ? core->suspend_time : VBUS_NEVER;
	unsigned long eps;

	for (eps = may_end(core); eps; eps &= eps - 1)
		due = min(due, core->eps[__ffs(eps)].end_time);
	for (eps = may_expire(core); eps; eps &= eps - 1)
		due = min(due, core->eps[__ffs(eps)].expiry);
	return max(due, device->now);
}

static void link_tick(struct vbus_device *device)
{
	struct dwc3_model *core = device->state;
	unsigned long eps;

	if (core->link == LINK_U0 && core->suspend_time <= device->now) {
		core->link = LINK_U3;
		core->waking = false;
		dwc3_model_device_event(core, DEVT_LINK_CHANGE);
		dwc3_model_device_event(core, DEVT_SUSPEND);
	}
	for (eps = may_end(core); eps; eps &= eps - 1)
		if (core->eps[__ffs(eps)].end_time <= device->now)
			dwc3_model_end_transfer(core, &core->eps[__ffs(eps)]);
	for (eps = may_expire(core); eps; eps &= eps - 1)
		dwc3_model_iso_expire(core, &core->eps[__ffs(eps)]);
}

const struct vbus_device_ops dwc3_model_ops = {
	.pullup = link_pullup,
	.power = link_power,
	.reset = link_reset,
	.idle = link_idle,
	.setup = link_setup,
	.out = link_out,
	.in = link_in,
	.due = link_due,
	.tick = link_tick,
};
