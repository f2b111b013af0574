/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The bus's own device controller and its driver in one. Tokens move the data of
 * queued requests; the tick stands for the interrupt, and makes every unsolicited
 * call into the gadget driver. Those calls are made with the bus's lock dropped,
 * and no pointer to a request is good after one.
 */

#ifndef UAC3_VBUS_UDC_H
#define UAC3_VBUS_UDC_H

#include "../vbus.h"

/* What a kind of controller does that the plain one does not. */
#define VBUS_BATCHES		BIT(0)	/* honours no_interrupt */
#define VBUS_UNNUMBERED		BIT(1)	/* leaves frame_number alone */
#define VBUS_STICKS		BIT(2)	/* reports nothing from a failed request on */
#define VBUS_FLUSHES		BIT(3)	/* empties its queues before a reset or disconnect */
#define VBUS_ONE_BUFFER		BIT(4)	/* moves one packet between two interrupts */
#define VBUS_FILLS_FIFO		BIT(5)	/* completes the first IN requests before any token */
#define VBUS_CHECKS_ALONE	BIT(6)	/* has wakeup(), and nothing else of remote wake-up */
#define VBUS_NEVER_WAKES	BIT(7)	/* lacks that too */

/* Events that are pending for the gadget driver, in the order of delivery. */
#define VBUS_EVENT_DISCONNECT	BIT(0)
#define VBUS_EVENT_RESET	BIT(1)
#define VBUS_EVENT_SUSPEND	BIT(2)	/* entered or left */
#define VBUS_EVENT_SETUP	BIT(3)

/**
 * struct vbus_personality - a kind of device controller
 * @name: as in the "controller" file
 * @traits: VBUS_BATCHES and the like
 * @missed: the status of a request that missed its interval
 * @speed: its highest speed
 * @in_eps: its most IN endpoints besides ep0
 * @out_eps: its most OUT endpoints besides ep0
 * @ring: the most requests that an endpoint takes, or 0 for any
 * @driver: does nothing, but gives the controller's device the real driver's name
 */
struct vbus_personality {
	const char *name;
	unsigned int traits;
	int missed;
	enum usb_device_speed speed;
	unsigned int in_eps;
	unsigned int out_eps;
	unsigned int ring;
	struct platform_driver driver;
};

/**
 * struct vbus_request - a gadget's transfer
 * @req: what the gadget driver sees
 * @node: place in one of the endpoint's lists; empty while the driver owns it
 * @status: how it ended, while that has yet to be reported
 */
struct vbus_request {
	struct usb_request req;
	struct list_head node;
	int status;
};

/**
 * struct vbus_ep - the device's end of an endpoint
 * @ep: what the gadget driver sees
 * @udc: its controller
 * @queue: requests, oldest first
 * @done: those that the hardware has finished with
 * @held: how many are on the two lists
 * @unreported: how many of @done no interrupt has been raised for
 * @reported: how many of @done the next interrupt will give back
 * @fifo_room: IN requests that will yet complete without a token
 * @stuck: reports nothing more until it is disabled
 * @index: see vbus_ep_index()
 * @capacity: most bytes in one isochronous service interval
 * @type: USB_ENDPOINT_XFER_*
 * @open: takes requests: enabled or, for ep0, until it has replied to the host
 * @halted: answers STALL
 * @wedged: the host cannot clear @halted
 * @name: storage for the name, from which autoconfiguration takes the number
 */
struct vbus_ep {
	struct usb_ep ep;
	struct vbus_udc *udc;
	struct list_head queue;
	struct list_head done;
	unsigned int held;
	unsigned int unreported;
	unsigned int reported;
	unsigned int fifo_room;
	bool stuck;
	unsigned int index;
	unsigned int capacity;
	u8 type;
	bool open;
	bool halted;
	bool wedged;
	char name[sizeof("ep15out")];
};

/**
 * struct vbus_udc - the controller; the bus's lock guards all from @driver on
 * @gadget: what the gadget core sees; its release frees this structure
 * @ops: its operations, which depend on @personality
 * @bus: the bus it is on
 * @personality: the controller that it imitates
 * @driver: the bound gadget driver, or NULL
 * @speed: the highest that this allows
 * @pullup: it has enabled the pull-up
 * @callbacks: @events may be delivered to it
 * @events: VBUS_EVENT_*
 * @raised: the set of endpoints that the next interrupt is for
 * @due: when that is handled, or %VBUS_NEVER
 * @idle: the bus is idle
 * @suspended: @driver was last told so
 * @resume_state: the device state to return to after that
 * @address: the device's address
 * @next_address: the same after this control transfer
 * @features: the bits of the device's GET_STATUS reply that the host sets
 * @wakeup_configured: the configuration announces remote wake-up
 * @function_armed: with VBUS_CHECKS_ALONE, the last FUNCTION_SUSPEND enabled a wake
 * @waking: the interfaces whose function wake notifications wait for the link
 * @setup: the last SETUP packet
 * @data_left: the most that its data stage has yet to move
 * @own: the request with which the controller answers by itself
 * @own_data: its buffer
 * @eps: indexed by vbus_ep_index()
 */
struct vbus_udc {
	struct usb_gadget gadget;
	struct usb_gadget_ops ops;
	struct vbus *bus;
	const struct vbus_personality *personality;

	struct usb_gadget_driver *driver;
	enum usb_device_speed speed;
	bool pullup;
	bool callbacks;
	unsigned int events;
	unsigned long raised;
	u64 due;
	bool idle;
	bool suspended;
	enum usb_device_state resume_state;
	u8 address;
	u8 next_address;
	u16 features;
	bool wakeup_configured;
	bool function_armed;
	DECLARE_BITMAP(waking, VBUS_INTERFACES);
	struct usb_ctrlrequest setup;
	unsigned int data_left;
	struct vbus_request own;
	u8 own_data[sizeof(struct usb_set_sel_req)];
	struct vbus_ep eps[VBUS_EP_COUNT];
};

static inline struct vbus_udc *vbus_udc_of(struct usb_gadget *gadget)
{
	return container_of(gadget, struct vbus_udc, gadget);
}

static inline bool vbus_has(const struct vbus_udc *udc, unsigned int trait)
{
	return udc->personality->traits & trait;
}

static inline bool vbus_ep_is_in(const struct vbus_ep *ep)
{
	return ep->index & 1;
}

static inline struct vbus_request *vbus_ep_first(struct vbus_ep *ep)
{
	return list_first_entry_or_null(&ep->queue, struct vbus_request, node);
}

/* endpoint.c */
void vbus_ep_init(struct vbus_udc *udc, u8 address);
int vbus_ep_queue(struct vbus_ep *ep, struct vbus_request *request);
void vbus_ep_complete(struct vbus_ep *ep, struct vbus_request *request, int status);
void vbus_ep_close(struct vbus_ep *ep, int status);

/* ep0.c */
enum vbus_handshake vbus_ep0_setup(struct vbus_device *device, struct vbus_token *token);
enum vbus_handshake vbus_ep0_token(struct vbus_udc *udc, struct vbus_token *token, bool in);
void vbus_ep0_handle_setup(struct vbus_udc *udc);
void vbus_ep0_abort(struct vbus_udc *udc, int status);

/* events.c */
extern const struct vbus_device_ops vbus_udc_ops;
void vbus_udc_raise(struct vbus_udc *udc);
void vbus_udc_detach(struct vbus_udc *udc);

/* gadget.c */
struct vbus_udc *vbus_udc_new(struct vbus *bus, const struct vbus_personality *personality);
void vbus_udc_apply_limits(struct vbus_udc *udc);

/* personality.c */
const struct vbus_personality *vbus_personality_find(const char *name);
int vbus_personalities_register(void);
void vbus_personalities_unregister(void);

/* tokens.c */
void vbus_ep_finish(struct vbus_ep *ep, struct vbus_request *request, int status);
bool vbus_ep_move_packet(struct vbus_ep *ep, struct vbus_token *token, bool in, bool is_last);
enum vbus_handshake vbus_udc_out(struct vbus_device *device, struct vbus_token *token);
enum vbus_handshake vbus_udc_in(struct vbus_device *device, struct vbus_token *token);
void vbus_udc_miss(struct vbus_device *device, u8 address);

/* wakeup.c */
void vbus_udc_arm_wakeup(struct vbus_udc *udc, bool armed);
bool vbus_udc_may_arm_wakeup(const struct vbus_udc *udc);
void vbus_udc_notify_wakes(struct vbus_udc *udc);
int vbus_udc_wakeup(struct usb_gadget *gadget);
int vbus_udc_set_remote_wakeup(struct usb_gadget *gadget, int set);
int vbus_udc_func_wakeup(struct usb_gadget *gadget, int interface);

#endif /* UAC3_VBUS_UDC_H */
