// SPDX-License-Identifier: GPL-2.0-or-later
/* The global registers and the interrupt line. */

#include "model.h"

/* The model never raises these interrupts. */
#define NEVER_RAISED	(GINT_SOF | GINT_RX_LEVEL | GINT_NP_TX_EMPTY | GINT_ISO_DROPPED | \
			 GINT_PERIODIC_END)

static void soft_reset(struct dwc2_core *core)
{
	unsigned int fifo;

	/* The driver takes the FIFOs' first depths for their limits. These are a Pi's. */
	core->regs = (struct dwc2_registers){ .grxfsiz = 0x1000, .txfsiz[0] = 0x01001000 };
	for (fifo = 1; fifo < DWC2_ENDPOINTS; fifo++)
		core->regs.txfsiz[fifo] = 0x02002000;

	core->dctl &= DCTL_DISCONNECT;
	dwc2_model_reset_endpoints(core);
}

void dwc2_model_init(struct vbus_device *device, const struct vbus_model *model)
{
	struct dwc2_core *core = device->state;

	core->device = device;
	core->identity = model->board;
	core->dctl = DCTL_DISCONNECT;
	soft_reset(core);
}

static u32 interrupt_status(const struct dwc2_core *core)
{
	u32 endpoints = core->regs.daint & core->regs.daintmsk;
	u32 status = core->regs.gintsts;

	if (core->regs.gotgint)
		status |= GINT_OTG;
	if (core->dctl & DCTL_OUT_NAK)
		status |= GINT_OUT_NAK;
	if (endpoints & DAINT_IN)
		status |= GINT_IN_EP;
	if (endpoints & DAINT_OUT)
		status |= GINT_OUT_EP;
	return status;
}

bool dwc2_model_interrupt(struct vbus_device *device)
{
	const struct dwc2_core *core = device->state;

	return (core->regs.gahbcfg & GAHBCFG_INTERRUPT) &&
	       (interrupt_status(core) & core->regs.gintmsk);
}

/* Returns NULL unless the register reads as it was written. */
static u32 *plain_register(struct dwc2_core *core, u32 offset)
{
	switch (offset) {
	case GAHBCFG:
		return &core->regs.gahbcfg;
	case GUSBCFG:
		return &core->gusbcfg;
	case GINTMSK:
		return &core->regs.gintmsk;
	case GRXFSIZ:
		return &core->regs.grxfsiz;
	case GNPTXFSIZ:
		return &core->regs.txfsiz[0];
	case GDFIFOCFG:
		return &core->regs.gdfifocfg;
	case DIEPTXF(1) ... DIEPTXF(DWC2_ENDPOINTS - 1):
		return &core->regs.txfsiz[(offset - DIEPTXF(0)) / 4];
	case DCFG:
		return &core->regs.dcfg;
	case DIEPMSK:
		return &core->regs.diepmsk;
	case DOEPMSK:
		return &core->regs.doepmsk;
	case DAINTMSK:
		return &core->regs.daintmsk;
	case PCGCCTL:
		return &core->pcgcctl;
	default:
		return NULL;
	}
}

u32 dwc2_model_read(struct vbus_device *device, u32 offset)
{
	struct dwc2_core *core = device->state;
	const u32 *plain;

	switch (offset) {
	case GOTGCTL:
		return GOTGCTL_B_DEVICE | (core->vbus ? GOTGCTL_B_VALID : 0);
	case GOTGINT:
		return core->regs.gotgint;
	case GRSTCTL:
		return GRSTCTL_AHB_IDLE;
	case GINTSTS:
		return interrupt_status(core);
	case GSNPSID:
		return core->identity->release;
	case GHWCFG1 ... GHWCFG4:
		return core->identity->hardware[(offset - GHWCFG1) / 4];
	case DCTL:
		return core->dctl;
	case DSTS:
		return dwc2_model_link_status(core);
	case DAINT:
		return core->regs.daint;
	case DIEPEMPMSK:
		return 0;
	case DEP_FIRST ... DEP_LAST:
		return dwc2_model_read_endpoint(core, offset);
	}

	plain = plain_register(core, offset);
	if (plain)
		return *plain;
	dwc2_unmodelled(core, "a read of register %#x", offset);
	return 0;
}

static u32 unmodelled_bits(const struct dwc2_core *core, u32 offset, u32 value)
{
	switch (offset) {
	case GOTGCTL:
		return value & ~(GOTGCTL_B_DEVICE | GOTGCTL_B_VALID);
	case GUSBCFG:
		return value & GUSBCFG_FORCE_HOST;
	case GRSTCTL:
		return value & ~(GRSTCTL_CORE | GRSTCTL_FLUSH | GRSTCTL_AHB_IDLE);
	case GINTMSK:
		return value & NEVER_RAISED;
	case DCFG:
		if (FIELD_GET(DCFG_SPEED, value) > SPEED_FULL)
			return value & DCFG_SPEED;
		if (core->identity->hardware[3] & GHWCFG4_DESCRIPTORS)
			return 0;
		return value & DCFG_DESCRIPTORS;
	case DCTL:
		return value & ~(DCTL_REMOTE_WAKEUP | DCTL_DISCONNECT | DCTL_OUT_NAK |
				 DCTL_CLEAR_IN_NAK | DCTL_SET_OUT_NAK | DCTL_CLEAR_OUT_NAK |
				 DCTL_PROGRAMMED);
	case PCGCCTL:
		return value & ~PCGCCTL_GATES;
	default:
		return 0;
	}
}

static void write_device_control(struct dwc2_core *core, u32 value)
{
	if (value & ~core->dctl & DCTL_REMOTE_WAKEUP)
		vbus_signal_resume(core->device);

	core->dctl &= DCTL_OUT_NAK;
	core->dctl |= value & (DCTL_REMOTE_WAKEUP | DCTL_DISCONNECT | DCTL_PROGRAMMED);
	if (value & DCTL_SET_OUT_NAK)
		core->dctl |= DCTL_OUT_NAK;
	if (value & DCTL_CLEAR_OUT_NAK)
		core->dctl &= ~DCTL_OUT_NAK;
	dwc2_model_update_link(core);
}

static void write_plain_register(struct dwc2_core *core, u32 offset, u32 value)
{
	u32 *plain = plain_register(core, offset);
	unsigned int index;

	if (!plain) {
		dwc2_unmodelled(core, "a write of %#x to register %#x", value, offset);
		return;
	}
	*plain = value;

	/* These masks decide what DAINT shows. */
	if (offset == DIEPMSK || offset == DOEPMSK)
		for (index = 0; index < ARRAY_SIZE(core->endpoints); index++)
			dwc2_model_raise(core, &core->endpoints[index], 0);
}

void dwc2_model_write(struct vbus_device *device, u32 offset, u32 value)
{
	struct dwc2_core *core = device->state;
	u32 unmodelled = unmodelled_bits(core, offset, value);

	if (unmodelled)
		dwc2_unmodelled(core, "bits %#x of register %#x", unmodelled, offset);

	switch (offset) {
	case GOTGCTL:
		/* Both of its bits are status. */
		break;
	case GOTGINT:
		core->regs.gotgint &= ~value;
		break;
	case GRSTCTL:
		/* A flush finds nothing: only an enabled endpoint holds data. */
		if (value & GRSTCTL_CORE)
			soft_reset(core);
		break;
	case GINTSTS:
		core->regs.gintsts &= ~value;
		break;
	case DCTL:
		write_device_control(core, value);
		break;
	case DEP_FIRST ... DEP_LAST:
		dwc2_model_write_endpoint(core, offset, value);
		break;
	default:
		write_plain_register(core, offset, value);
	}
}
