// SPDX-License-Identifier: GPL-2.0-or-later
/* The session, reset and suspend, the frame counter, and the model's deadlines. */

#include <linux/bitops.h>
#include <linux/math64.h>
#include <linux/minmax.h>
#include <linux/time64.h>

#include "model.h"

/* From idle to early suspend, and from that to suspend. */
#define SUSPEND_STEP_NS		(3 * NSEC_PER_MSEC)
#define FULL_SPEED_FRAMES	2048

static bool is_high_speed(const struct dwc2_core *core)
{
	return core->device->speed == USB_SPEED_HIGH;
}

static u32 frame_ns(const struct dwc2_core *core)
{
	return is_high_speed(core) ? VBUS_MICROFRAME_NS : VBUS_FRAME_NS;
}

u64 dwc2_model_frame(const struct dwc2_core *core)
{
	if (core->link != DWC2_RUNNING)
		return core->last_frame;
	return div_u64(core->device->now, frame_ns(core));
}

u64 dwc2_model_frame_start(const struct dwc2_core *core, u64 frame)
{
	return frame * frame_ns(core);
}

u64 dwc2_model_periodic_end(const struct dwc2_core *core, u64 frame)
{
	u32 percent = 80 + 5 * FIELD_GET(DCFG_PERIODIC, core->regs.dcfg);

	return dwc2_model_frame_start(core, frame) + frame_ns(core) / 100 * percent;
}

u32 dwc2_model_link_status(const struct dwc2_core *core)
{
	u32 status = core->link == DWC2_SUSPENDED ? DSTS_SUSPENDED : 0;
	u32 frame = dwc2_model_frame(core);

	if (is_high_speed(core))
		return status | FIELD_PREP(DSTS_SPEED, SPEED_HIGH) | FIELD_PREP(DSTS_FRAME, frame);
	return status | FIELD_PREP(DSTS_SPEED, SPEED_FULL) |
	       FIELD_PREP(DSTS_FRAME, frame % FULL_SPEED_FRAMES);
}

static void enter(struct dwc2_core *core, enum dwc2_link link, u32 interrupts)
{
	core->last_frame = dwc2_model_frame(core);
	core->link = link;
	core->link_since = core->device->now;
	core->regs.gintsts |= interrupts;
}

/* A new connection is idle, so it is suspended by the time that the host resets it. */
void dwc2_model_update_link(struct dwc2_core *core)
{
	if (!core->vbus || (core->dctl & DCTL_DISCONNECT))
		enter(core, DWC2_DETACHED, 0);
	else if (core->link == DWC2_DETACHED)
		enter(core, DWC2_IDLE, 0);
}

static enum usb_device_speed link_pullup(struct vbus_device *device)
{
	const struct dwc2_core *core = device->state;

	if (core->dctl & DCTL_DISCONNECT)
		return USB_SPEED_UNKNOWN;
	if (FIELD_GET(DCFG_SPEED, core->regs.dcfg) == SPEED_HIGH)
		return USB_SPEED_HIGH;
	return USB_SPEED_FULL;
}

static void link_power(struct vbus_device *device, bool present)
{
	struct dwc2_core *core = device->state;

	if (present == core->vbus)
		return;
	core->vbus = present;
	if (present)
		core->regs.gintsts |= GINT_SESSION;
	else
		core->regs.gotgint |= GOTGINT_SESSION_END;
	dwc2_model_update_link(core);
}

/* The address and the enable bits are left to the driver. */
static void link_reset(struct vbus_device *device)
{
	struct dwc2_core *core = device->state;
	unsigned int number;

	if (core->link == DWC2_SUSPENDED)
		core->regs.gintsts |= GINT_RESET_DETECTED;
	enter(core, DWC2_RUNNING, GINT_RESET | GINT_ENUM_DONE);

	core->setup_address = 0;
	core->control_write = false;
	for (number = 1; number < DWC2_ENDPOINTS; number++) {
		core->endpoints[number].control &= ~DEPCTL_ACTIVE;
		core->endpoints[DEP_OUT + number].control &= ~DEPCTL_ACTIVE;
	}
	core->isochronous = 0;
}

static void link_idle(struct vbus_device *device, bool idle)
{
	struct dwc2_core *core = device->state;

	if (!idle)
		enter(core, DWC2_RUNNING, core->link == DWC2_SUSPENDED ? GINT_WAKEUP : 0);
	else if (core->link == DWC2_RUNNING)
		enter(core, DWC2_IDLE, 0);
}

static u64 endpoints_due(const struct dwc2_core *core)
{
	u64 due = VBUS_NEVER;
	unsigned int index;

	for_each_set_bit(index, &core->isochronous, 2 * DEP_OUT) {
		const struct dwc2_endpoint *ep = &core->endpoints[index];

		if (dwc2_uses_descriptors(core))
			due = min(due, ep->due);
		else
			due = min(due, dwc2_model_buffer_due(core, ep));
	}
	/* A deadline may have passed while the bus was idle. */
	return max(due, core->device->now);
}

static u64 link_due(struct vbus_device *device)
{
	const struct dwc2_core *core = device->state;

	switch (core->link) {
	case DWC2_IDLE:
	case DWC2_EARLY_SUSPEND:
		return core->link_since + SUSPEND_STEP_NS;
	case DWC2_RUNNING:
		return endpoints_due(core);
	default:
		return VBUS_NEVER;
	}
}

static void tick_endpoints(struct dwc2_core *core)
{
	unsigned int index;

	for_each_set_bit(index, &core->isochronous, 2 * DEP_OUT) {
		struct dwc2_endpoint *ep = &core->endpoints[index];

		if (!dwc2_uses_descriptors(core))
			dwc2_model_buffer_tick(core, ep);
		else if (ep->due <= core->device->now)
			dwc2_model_descriptor_tick(core, ep);
	}
	core->next_tick = core->device->now + 1;
}

static void link_tick(struct vbus_device *device)
{
	struct dwc2_core *core = device->state;

	if (core->link == DWC2_IDLE)
		enter(core, DWC2_EARLY_SUSPEND, GINT_EARLY_SUSPEND);
	else if (core->link == DWC2_EARLY_SUSPEND)
		enter(core, DWC2_SUSPENDED, GINT_SUSPEND);
	else
		tick_endpoints(core);
}

const struct vbus_device_ops dwc2_model_ops = {
	.pullup = link_pullup,
	.power = link_power,
	.reset = link_reset,
	.idle = link_idle,
	.setup = dwc2_model_setup,
	.out = dwc2_model_out,
	.in = dwc2_model_in,
	.due = link_due,
	.tick = link_tick,
};
