/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * A model of the Synopsys DWC_usb3 core in device mode. The evidence for each
 * behaviour is in Documentation/contributor/model-dwc3.rst.
 *
 * A buffer descriptor is a chain of TRBs up to the first without CHN. A frame
 * number counts frames at full speed, and microframes above it.
 */

#ifndef UAC3_VBUS_DWC3_MODEL_H
#define UAC3_VBUS_DWC3_MODEL_H

#include <linux/bitfield.h>
#include <linux/device.h>

#include "../device.h"
#include "registers.h"

/**
 * struct dwc3_model_ep - a physical endpoint
 * @number: its index; odd for IN
 * @type: USB_ENDPOINT_XFER_*
 * @events: DEPCFG1_EVENTS
 * @resource: the index of its transfer resource
 * @max_packet: in bytes
 * @interval: the service interval, in frame numbers
 * @stalled: for endpoint 0, only that of the OUT half counts
 * @active: a transfer has started, and has neither completed nor ended
 * @not_ready_sent: XferNotReady is not repeated
 * @trb: the DMA address of the current TRB
 * @moved: bytes of that TRB that have crossed the bus
 * @trb_type: control: the type of the transfer's first TRB
 * @frame: isochronous: where the current buffer descriptor's interval begins
 * @last_packet_frame: isochronous OUT: the frame number of the last packet
 * @expiry: isochronous IN: when the current buffer descriptor is missed
 * @end_time: when End Transfer completes
 */
struct dwc3_model_ep {
	u8 number;
	u8 type;
	u8 events;
	u8 resource;
	unsigned int max_packet;
	unsigned int interval;
	bool stalled;
	bool active;
	bool not_ready_sent;
	u64 trb;
	unsigned int moved;
	enum dwc3_model_trb_type trb_type;
	u64 frame;
	u64 last_packet_frame;
	u64 expiry;
	u64 end_time;
};

enum dwc3_model_stage { STAGE_SETUP, STAGE_DATA, STAGE_STATUS };

/**
 * struct dwc3_model_control - the control transfer that the driver is working on
 * @stage: what the core expects next
 * @has_data: there are three stages
 * @data_in: the data stage is IN
 * @status_asked: XferNotReady has been sent for the status stage
 * @setup_pending: @setup waits in the receive FIFO for a TRB
 * @setup: the last SETUP packet
 */
struct dwc3_model_control {
	enum dwc3_model_stage stage;
	bool has_data;
	bool data_in;
	bool status_asked;
	bool setup_pending;
	struct usb_ctrlrequest setup;
};

/**
 * struct dwc3_model - the core
 * @device: its end of the cable
 * @registers: those that read as they were written
 * @event_offset: where in the buffer the next event goes
 * @event_bytes: written and not yet acknowledged
 * @handler_busy: GEVNTCOUNT_EHB
 * @interrupt: the level of the line
 * @link: LINK_*
 * @waking: the core is signalling resume; meaningful in LINK_U3
 * @address: the one to which the core answers
 * @suspend_time: when an idle bus counts, or counted, as suspended
 * @frame_offset_ns: whole turns of the frame number that passed in suspend
 * @next_resource: what DEPXFERCFG hands out next
 * @with_resource: a bit for each endpoint that has a transfer resource
 * @ending: a bit for each endpoint with End Transfer under way
 * @expiring: a bit for each endpoint whose expiry is valid
 * @control: endpoint 0
 * @eps: by physical number
 */
struct dwc3_model {
	struct vbus_device *device;
	u32 registers[(REGISTERS_END - REGISTERS_START) / 4];
	unsigned int event_offset;
	unsigned int event_bytes;
	bool handler_busy;
	bool interrupt;
	u8 link;
	bool waking;
	u8 address;
	u64 suspend_time;
	u64 frame_offset_ns;
	u8 next_resource;
	unsigned long with_resource;
	unsigned long ending;
	unsigned long expiring;
	struct dwc3_model_control control;
	struct dwc3_model_ep eps[PHYSICAL_ENDPOINTS];
};

#define REG(core, offset)	((core)->registers[((offset) - REGISTERS_START) / 4])

/* For what the silicon forbids, or the model lacks. */
#define dwc3_model_warn(core, format, ...) \
	dev_warn_ratelimited((core)->device->dev, "dwc3 model: " format "\n", ##__VA_ARGS__)

static inline bool dwc3_model_is_in(const struct dwc3_model_ep *ep)
{
	return ep->number & 1;
}

/* Whether tokens may use the endpoint's TRBs. */
static inline bool dwc3_model_is_running(struct dwc3_model *core, const struct dwc3_model_ep *ep)
{
	return ep->active && !(core->ending & BIT(ep->number));
}

/* registers.c */
void dwc3_model_soft_reset(struct dwc3_model *core);
u32 dwc3_model_read(struct vbus_device *device, u32 offset);
void dwc3_model_write(struct vbus_device *device, u32 offset, u32 value);
bool dwc3_model_interrupt(struct vbus_device *device);
void dwc3_model_device_event(struct dwc3_model *core, enum dwc3_model_device_event type);
void dwc3_model_ep_event(struct dwc3_model *core, struct dwc3_model_ep *ep,
			 enum dwc3_model_endpoint_event type, u8 status, u16 parameter);
void dwc3_model_not_ready(struct dwc3_model *core, struct dwc3_model_ep *ep, u8 status, u16 frame);

/* link.c */
extern const struct vbus_device_ops dwc3_model_ops;
u64 dwc3_model_frame(struct dwc3_model *core);
u64 dwc3_model_frame_time(struct dwc3_model *core, u64 frame);
void dwc3_model_wake(struct dwc3_model *core);

/* commands.c */
void dwc3_model_command(struct dwc3_model *core, struct dwc3_model_ep *ep, u32 command);
void dwc3_model_end_transfer(struct dwc3_model *core, struct dwc3_model_ep *ep);

/* ring.c */
int dwc3_model_ring_type(struct dwc3_model *core, struct dwc3_model_ep *ep);
int dwc3_model_ring_room(struct dwc3_model *core, struct dwc3_model_ep *ep);
bool dwc3_model_ring_packet(struct dwc3_model *core, struct dwc3_model_ep *ep,
			    struct vbus_token *token);
void dwc3_model_ring_interval(struct dwc3_model *core, struct dwc3_model_ep *ep,
			      struct vbus_token *token, unsigned int room, u16 frame);
void dwc3_model_ring_abort(struct dwc3_model *core, struct dwc3_model_ep *ep, u8 status);
void dwc3_model_ring_save_progress(struct dwc3_model *core, struct dwc3_model_ep *ep);

/* control.c */
void dwc3_model_control_reset(struct dwc3_model *core);
void dwc3_model_control_start(struct dwc3_model *core, struct dwc3_model_ep *ep);
void dwc3_model_control_stall(struct dwc3_model *core);
void dwc3_model_control_setup(struct dwc3_model *core, struct vbus_token *token);
enum vbus_handshake dwc3_model_control_token(struct dwc3_model *core, struct dwc3_model_ep *ep,
					     struct vbus_token *token);

/* isochronous.c */
bool dwc3_model_iso_start(struct dwc3_model *core, struct dwc3_model_ep *ep, u16 frame);
void dwc3_model_iso_expire(struct dwc3_model *core, struct dwc3_model_ep *ep);
enum vbus_handshake dwc3_model_iso_token(struct dwc3_model *core, struct dwc3_model_ep *ep,
					 struct vbus_token *token);

#endif /* UAC3_VBUS_DWC3_MODEL_H */
