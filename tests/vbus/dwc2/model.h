/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * A model of the Synopsys DWC2 core as a peripheral. The basis of each behaviour
 * is in Documentation/contributor/model-dwc2.rst.
 */

#ifndef UAC3_VBUS_DWC2_MODEL_H
#define UAC3_VBUS_DWC2_MODEL_H

#include <linux/bitfield.h>
#include <linux/device.h>

#include "../device.h"
#include "registers.h"

/* The most that a board has in each direction, with endpoint 0. */
#define DWC2_ENDPOINTS		10
#define DWC2_INTERVAL_BYTES	(3 * 1024)

/* A warning fails the test, so nothing passes on behaviour that the model lacks. */
#define dwc2_unmodelled(core, format, ...) \
	dev_warn_ratelimited((core)->device->dev, "not modelled: " format "\n", ##__VA_ARGS__)

/* GSNPSID and GHWCFG1 to GHWCFG4. */
struct dwc2_identity {
	u32 release;
	u32 hardware[4];
};

/**
 * struct dwc2_endpoint - one direction of an endpoint
 * @index: its bit in DAINT
 * @control: DEPCTL
 * @interrupts: DEPINT
 * @size: DEPTSIZ
 * @dma: DEPDMA: the next byte or, with descriptors, the start of the list
 * @descriptor: the address of the current descriptor
 * @moved: how many bytes of that have moved
 * @due: isochronous IN with descriptors: when to fetch or to flush
 */
struct dwc2_endpoint {
	unsigned int index;
	u32 control;
	u32 interrupts;
	u32 size;
	u32 dma;
	u32 descriptor;
	unsigned int moved;
	u64 due;
};

/* What descriptor DMA has fetched for an isochronous IN endpoint. */
struct dwc2_tx_fifo {
	bool loaded;
	u64 frame;
	unsigned int length;
	u8 data[DWC2_INTERVAL_BYTES];
};

enum dwc2_link {
	DWC2_DETACHED,
	DWC2_IDLE,
	DWC2_EARLY_SUSPEND,
	DWC2_SUSPENDED,
	DWC2_RUNNING,
};

/* What a soft reset puts back. Each is the stored part of the register of that name. */
struct dwc2_registers {
	u32 gotgint, gahbcfg, gintsts, gintmsk, grxfsiz, gdfifocfg;
	u32 dcfg, diepmsk, doepmsk, daint, daintmsk;
	u32 txfsiz[DWC2_ENDPOINTS];
};

/**
 * struct dwc2_core - the model's state
 * @device: the bus's side
 * @identity: the board's
 * @regs: most global registers
 * @gusbcfg: outlasts a soft reset, like the next two
 * @dctl: the stored part of DCTL
 * @pcgcctl: PCGCCTL
 * @vbus: the cable is powered
 * @link: the state of the bus as the core sees it
 * @link_since: when that began
 * @last_frame: the last start of frame, while there are none
 * @next_tick: the earliest time at which a frame's periodic part can end again
 * @setup_address: where the last SETUP went; its status stage goes there too
 * @control_write: endpoint 0 has taken data, and seen no IN token since
 * @isochronous: the enabled isochronous endpoints, as in DAINT
 * @endpoints: in the order of DAINT
 * @tx_fifos: by endpoint number
 */
struct dwc2_core {
	struct vbus_device *device;
	const struct dwc2_identity *identity;
	struct dwc2_registers regs;
	u32 gusbcfg;
	u32 dctl;
	u32 pcgcctl;
	bool vbus;
	enum dwc2_link link;
	u64 link_since;
	u64 last_frame;
	u64 next_tick;
	u8 setup_address;
	bool control_write;
	unsigned long isochronous;
	struct dwc2_endpoint endpoints[2 * DEP_OUT];
	struct dwc2_tx_fifo tx_fifos[DWC2_ENDPOINTS];
};

static inline bool dwc2_uses_descriptors(const struct dwc2_core *core)
{
	return core->regs.dcfg & DCFG_DESCRIPTORS;
}

static inline bool dwc2_is_in(const struct dwc2_endpoint *ep)
{
	return ep->index < DEP_OUT;
}

static inline unsigned int dwc2_number(const struct dwc2_endpoint *ep)
{
	return ep->index % DEP_OUT;
}

static inline bool dwc2_is_isochronous(const struct dwc2_endpoint *ep)
{
	return FIELD_GET(DEPCTL_TYPE, ep->control) == USB_ENDPOINT_XFER_ISOC;
}

static inline unsigned int dwc2_max_packet(const struct dwc2_endpoint *ep)
{
	if (!dwc2_number(ep))
		return 64 >> FIELD_GET(DEPCTL_MAX_PACKET0, ep->control);
	return FIELD_GET(DEPCTL_MAX_PACKET, ep->control);
}

/* core.c */
void dwc2_model_init(struct vbus_device *device, const struct vbus_model *model);
u32 dwc2_model_read(struct vbus_device *device, u32 offset);
void dwc2_model_write(struct vbus_device *device, u32 offset, u32 value);
bool dwc2_model_interrupt(struct vbus_device *device);

/* link.c. A frame is a microframe at high speed, and its number does not wrap. */
extern const struct vbus_device_ops dwc2_model_ops;
u64 dwc2_model_frame(const struct dwc2_core *core);
u64 dwc2_model_frame_start(const struct dwc2_core *core, u64 frame);
u64 dwc2_model_periodic_end(const struct dwc2_core *core, u64 frame);
u32 dwc2_model_link_status(const struct dwc2_core *core);
void dwc2_model_update_link(struct dwc2_core *core);

/* endpoint.c */
void dwc2_model_reset_endpoints(struct dwc2_core *core);
u32 dwc2_model_read_endpoint(struct dwc2_core *core, u32 offset);
void dwc2_model_write_endpoint(struct dwc2_core *core, u32 offset, u32 value);
void dwc2_model_raise(struct dwc2_core *core, struct dwc2_endpoint *ep, u32 interrupts);
void dwc2_model_stop(struct dwc2_core *core, struct dwc2_endpoint *ep, u32 interrupts);
enum vbus_handshake dwc2_model_setup(struct vbus_device *device, struct vbus_token *token);
enum vbus_handshake dwc2_model_out(struct vbus_device *device, struct vbus_token *token);
enum vbus_handshake dwc2_model_in(struct vbus_device *device, struct vbus_token *token);

/* buffer.c and descriptor.c. The endpoint is ready; false means that nothing moved. */
bool dwc2_model_store(struct dwc2_core *core, u32 address, const struct vbus_token *token);
bool dwc2_model_send(struct dwc2_core *core, u32 address, unsigned int length,
		     struct vbus_token *token);
bool dwc2_model_buffer_setup(struct dwc2_core *core, struct dwc2_endpoint *ep,
			     struct vbus_token *token);
bool dwc2_model_buffer_out(struct dwc2_core *core, struct dwc2_endpoint *ep,
			   struct vbus_token *token);
bool dwc2_model_buffer_in(struct dwc2_core *core, struct dwc2_endpoint *ep,
			  struct vbus_token *token);
u64 dwc2_model_buffer_due(const struct dwc2_core *core, const struct dwc2_endpoint *ep);
void dwc2_model_buffer_tick(struct dwc2_core *core, struct dwc2_endpoint *ep);
bool dwc2_model_descriptor_setup(struct dwc2_core *core, struct dwc2_endpoint *ep,
				 struct vbus_token *token);
bool dwc2_model_descriptor_out(struct dwc2_core *core, struct dwc2_endpoint *ep,
			       struct vbus_token *token);
bool dwc2_model_descriptor_in(struct dwc2_core *core, struct dwc2_endpoint *ep,
			      struct vbus_token *token);
void dwc2_model_descriptor_tick(struct dwc2_core *core, struct dwc2_endpoint *ep);

#endif /* UAC3_VBUS_DWC2_MODEL_H */
