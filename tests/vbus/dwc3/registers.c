// SPDX-License-Identifier: GPL-2.0-or-later
/* The register file, the event buffer and the interrupt line. */

#include <linux/string.h>

#include "model.h"

/* With moderation on, the line does not rise again until the handler has cleared EHB. */
static void update_interrupt(struct dwc3_model *core)
{
	bool moderated = REG(core, DEV_IMOD) & DEV_IMOD_INTERVAL;

	if (!core->event_bytes || REG(core, GEVNTSIZ) & GEVNTSIZ_INTMASK) {
		core->interrupt = false;
	} else if (!moderated || !core->handler_busy) {
		core->interrupt = true;
		core->handler_busy = moderated;
	}
}

bool dwc3_model_interrupt(struct vbus_device *device)
{
	struct dwc3_model *core = device->state;

	return core->interrupt;
}

static void write_event(struct dwc3_model *core, u32 event)
{
	u64 buffer = (u64)REG(core, GEVNTADRHI) << 32 | REG(core, GEVNTADRLO);
	unsigned int size = FIELD_GET(GEVNTSIZ_BYTES, REG(core, GEVNTSIZ));
	__le32 *entry;

	if (core->event_bytes + sizeof(*entry) > size) {
		dwc3_model_warn(core, "no room for event %08x", event);
		return;
	}
	entry = vbus_dma_memory(core->device, buffer + core->event_offset, sizeof(*entry));
	*entry = cpu_to_le32(event);
	core->event_offset = (core->event_offset + sizeof(*entry)) % size;
	core->event_bytes += sizeof(*entry);
	update_interrupt(core);
}

void dwc3_model_device_event(struct dwc3_model *core, enum dwc3_model_device_event type)
{
	bool has_link = type == DEVT_SUSPEND || type == DEVT_WAKEUP || type == DEVT_LINK_CHANGE;
	u8 link = has_link ? core->link : 0;

	if (REG(core, DEVTEN) & BIT(type))
		write_event(core, DEVT | FIELD_PREP(DEVT_TYPE, type) | FIELD_PREP(DEVT_LINK, link));
}

void dwc3_model_ep_event(struct dwc3_model *core, struct dwc3_model_ep *ep,
			 enum dwc3_model_endpoint_event type, u8 status, u16 parameter)
{
	if (type != COMMAND_COMPLETE && !(ep->events & BIT(type - 1)))
		return;
	write_event(core, FIELD_PREP(DEPEVT_ENDPOINT, ep->number) | FIELD_PREP(DEPEVT_TYPE, type) |
			  FIELD_PREP(DEPEVT_STATUS, status) |
			  FIELD_PREP(DEPEVT_PARAMETER, parameter));
}

void dwc3_model_not_ready(struct dwc3_model *core, struct dwc3_model_ep *ep, u8 status, u16 frame)
{
	if (!ep->not_ready_sent)
		dwc3_model_ep_event(core, ep, XFER_NOT_READY, status, frame);
	ep->not_ready_sent = true;
}

static void acknowledge_events(struct dwc3_model *core, u32 value)
{
	unsigned int bytes = FIELD_GET(GEVNTCOUNT_BYTES, value);

	if (bytes > core->event_bytes) {
		dwc3_model_warn(core, "%u bytes of events acknowledged, of %u", bytes,
				core->event_bytes);
		bytes = core->event_bytes;
	}
	core->event_bytes -= bytes;
	if (value & GEVNTCOUNT_EHB)
		core->handler_busy = false;
}

/* The global configuration, DCFG and DEVTEN stay. */
void dwc3_model_soft_reset(struct dwc3_model *core)
{
	unsigned int i;

	memset(core->eps, 0, sizeof(core->eps));
	for (i = 0; i < PHYSICAL_ENDPOINTS; i++) {
		core->eps[i].number = i;
		REG(core, DEPCMD(i)) = 0;
	}
	core->with_resource = 0;
	core->ending = 0;
	core->expiring = 0;
	dwc3_model_control_reset(core);

	REG(core, DALEPENA) = 0;
	REG(core, DEV_IMOD) = 0;
	REG(core, GEVNTSIZ) = 0;
	core->event_offset = 0;
	core->event_bytes = 0;
	core->handler_busy = false;
	core->interrupt = false;
	core->link = LINK_DISABLED;
	core->suspend_time = VBUS_NEVER;
}

/* The transfer that waits for a SETUP packet cannot be ended, and does not count. */
static bool is_halted(struct dwc3_model *core)
{
	unsigned int i;

	if (REG(core, DCTL) & DCTL_RUN || core->event_bytes)
		return false;
	for (i = 2; i < PHYSICAL_ENDPOINTS; i++)
		if (core->eps[i].active)
			return false;
	return true;
}

static u32 read_status(struct dwc3_model *core)
{
	u32 frame = dwc3_model_frame(core);
	u32 speed = SPEED_HIGH;

	if (core->device->speed == USB_SPEED_FULL) {
		speed = SPEED_FULL;
		frame &= 0x7ff;
	} else if (core->device->speed == USB_SPEED_SUPER) {
		speed = SPEED_SUPER;
	}
	return speed | FIELD_PREP(DSTS_SOFFN, frame) | FIELD_PREP(DSTS_LINK, core->link) |
	       (is_halted(core) ? DSTS_HALTED : 0);
}

static bool is_register(struct dwc3_model *core, u32 offset)
{
	if (offset >= REGISTERS_START && offset < REGISTERS_END && !(offset % 4))
		return true;
	dwc3_model_warn(core, "register %#x is not modelled", offset);
	return false;
}

u32 dwc3_model_read(struct vbus_device *device, u32 offset)
{
	struct dwc3_model *core = device->state;

	switch (offset) {
	case GEVNTCOUNT:
		return core->event_bytes | (core->handler_busy ? GEVNTCOUNT_EHB : 0);
	case DSTS:
		return read_status(core);
	default:
		return is_register(core, offset) ? REG(core, offset) : 0;
	}
}

static void write_control(struct dwc3_model *core, u32 value)
{
	unsigned int request = FIELD_GET(DCTL_LINK_REQUEST, value);

	/* The driver asks for Rx.Detect after a disconnection, to allow the next connection. */
	if (request && request != LINK_RX_DETECT && request != LINK_RECOVERY)
		dwc3_model_warn(core, "link request %u is not modelled", request);
	if (request == LINK_RECOVERY)
		dwc3_model_wake(core);
	if (value & DCTL_TEST_MODE)
		dwc3_model_warn(core, "test modes are not modelled");

	REG(core, DCTL) = value & ~(DCTL_LINK_REQUEST | DCTL_CSFTRST);
	if (value & DCTL_CSFTRST) {
		dwc3_model_soft_reset(core);
	} else if (!(value & DCTL_RUN)) {
		core->link = LINK_DISABLED;
		core->suspend_time = VBUS_NEVER;
		core->control.setup_pending = false;
	}
}

/* The periodic parameters matter only for leaving U1 and U2. */
static void generic_command(struct dwc3_model *core, unsigned int type, u32 parameter)
{
	if (type == DGCMD_NOTIFY &&
	    FIELD_GET(DGCMDPAR_NOTIFICATION, parameter) == NOTIFY_FUNCTION_WAKE)
		vbus_notify_function_wake(core->device, FIELD_GET(DGCMDPAR_INTERFACE, parameter));
	else if (type != DGCMD_SET_PERIODIC)
		dwc3_model_warn(core, "generic command %u with %#x is not modelled", type,
				parameter);
}

void dwc3_model_write(struct vbus_device *device, u32 offset, u32 value)
{
	struct dwc3_model *core = device->state;

	switch (offset) {
	case GSNPSID:
	case GHWPARAMS(0) ... GHWPARAMS(7):
	case DSTS:
		dwc3_model_warn(core, "register %#x is read-only", offset);
		return;
	case GEVNTCOUNT:
		acknowledge_events(core, value);
		update_interrupt(core);
		return;
	case GEVNTSIZ:
		REG(core, offset) = value;
		update_interrupt(core);
		return;
	case DCTL:
		write_control(core, value);
		return;
	case DEV_IMOD:
		if (FIELD_GET(DEV_IMOD_INTERVAL, value) > 1)
			dwc3_model_warn(core, "moderation beyond 250 ns is not modelled");
		break;
	case DEVTEN:
		if (value & BIT(DEVT_SOF))
			dwc3_model_warn(core, "SOF events are not modelled");
		break;
	case DGCMD:
		value &= DGCMD_TYPE;
		generic_command(core, value, REG(core, DGCMDPAR));
		break;
	case DEPCMD(0) ... DEPCMD(PHYSICAL_ENDPOINTS - 1):
		if ((offset - DEPCMD(0)) % 16)
			break;
		dwc3_model_command(core, &core->eps[(offset - DEPCMD(0)) / 16], value);
		return;
	}
	if (is_register(core, offset))
		REG(core, offset) = value;
}
