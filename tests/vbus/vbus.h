/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * A USB host controller and a device controller joined by a virtual cable.
 *
 * One timer per bus, or a thread that it wakes, stands for the controllers'
 * interrupt. Every packet moves in it and every unsolicited call into the gadget
 * driver comes from it, so those calls never overlap. They are made with the bus
 * lock dropped, and meanwhile either side may cancel anything: no pointer to a
 * URB or a request is good after such a call.
 */

#ifndef UAC3_VBUS_H
#define UAC3_VBUS_H

#include <linux/hrtimer.h>
#include <linux/kthread.h>
#include <linux/list.h>
#include <linux/platform_device.h>
#include <linux/spinlock.h>
#include <linux/usb.h>
#include <linux/usb/gadget.h>
#include <linux/usb/hcd.h>

#define VBUS_NAME		"uac3-vbus"

/* Time is counted in microframes, called slots here, at every speed. */
#define VBUS_SLOT_NS		125000
#define VBUS_SLOTS_PER_FRAME	8
#define VBUS_NEVER		U64_MAX

#define VBUS_MAX_EP_NUMBER	15
#define VBUS_EP_COUNT		(2 * (VBUS_MAX_EP_NUMBER + 1))
#define VBUS_MAX_PACKET		1024

/* What the gadget driver has yet to hear of, in the order it will. */
#define VBUS_EVENT_DISCONNECT	BIT(0)
#define VBUS_EVENT_RESET	BIT(1)
#define VBUS_EVENT_SUSPEND	BIT(2)	/* entered or left */

enum { VBUS_PORT_USB2, VBUS_PORT_USB3, VBUS_PORT_COUNT };

/* What becomes of an isochronous packet. */
enum vbus_fate {
	VBUS_INTACT,
	VBUS_DROPPED,
	VBUS_MISSED,
	VBUS_EMPTY,
	VBUS_CORRUPT,
	VBUS_OVERSIZED,
	VBUS_PARTIAL,
};

/* The values of the "hold_control" file. */
enum vbus_hold { VBUS_HOLD_OFF, VBUS_HOLD_ARMED, VBUS_HOLD_CAUGHT };

/**
 * struct vbus_fault - harm to come to the isochronous data packets of a direction
 * @fate: what kind
 * @count: to how many more
 */
struct vbus_fault {
	enum vbus_fate fate;
	unsigned int count;
};

/* What a kind of controller does that the plain one does not. */
#define VBUS_THREADED		BIT(0)	/* calls back from a thread */
#define VBUS_BATCHES		BIT(1)	/* honours no_interrupt */
#define VBUS_SHORT_ENDS_BATCH	BIT(2)	/* reports one request for a short OUT packet */
#define VBUS_UNNUMBERED		BIT(3)	/* leaves frame_number alone */
#define VBUS_STARTS_LATE	BIT(4)	/* needs a token to start a stream, and loses it */
#define VBUS_EXPIRES		BIT(5)	/* uses up a request each interval, token or not */
#define VBUS_ARMS_ONE		BIT(6)	/* has no queue in hardware */
#define VBUS_STICKS		BIT(7)	/* reports nothing from a failed request on */
#define VBUS_STOPS_SLOWLY	BIT(8)	/* dequeue and disable can return before the requests */
#define VBUS_POWERS_DOWN	BIT(9)	/* refuses requests while suspended */
#define VBUS_FLUSHES		BIT(10)	/* empties its queues before a reset or disconnect */
#define VBUS_LATE_HALT_FAILS	BIT(11)	/* a halt after ep0's data stage stalls nothing */
#define VBUS_LATE_HALT_UPSETS	BIT(12)	/* it stalls, but the next SETUP is lost */

/**
 * struct vbus_personality - a kind of device controller
 * @name: as in the "controller" file
 * @traits: VBUS_THREADED and the like
 * @missed: the status of a request whose interval passed it by
 * @speed: its highest speed
 * @in_eps: its most IN endpoints besides ep0
 * @out_eps: its most OUT endpoints besides ep0
 * @fifo: the most bytes that an IN endpoint can send in an interval, or 0 for any
 * @driver: does nothing, but gives the controller's device the real driver's name
 */
struct vbus_personality {
	const char *name;
	unsigned int traits;
	int missed;
	enum usb_device_speed speed;
	unsigned int in_eps;
	unsigned int out_eps;
	unsigned int fifo;
	struct platform_driver driver;
};

enum vbus_traffic { VBUS_AUDIO_OUT, VBUS_AUDIO_IN, VBUS_FEEDBACK, VBUS_TRAFFIC_KINDS };

/**
 * struct vbus_meter - what isochronous traffic has cost the gadget driver
 * @since: the slot in which counting began
 * @interrupts: those that gave back an isochronous request
 * @requests: how many were given back
 * @cycles: spent in their callbacks
 */
struct vbus_meter {
	u64 since;
	u64 interrupts;
	u64 requests[VBUS_TRAFFIC_KINDS];
	u64 cycles[VBUS_TRAFFIC_KINDS];
};

/**
 * struct vbus_pipe - the host's end of an endpoint
 * @node: place in the agenda; empty while there is no URB, or the device has
 *	said NAK and nothing has changed since
 * @port: the port it leads through
 * @hep: the host endpoint whose URB list is the queue; NULL when that is empty
 * @due: slot of the next service
 * @interval: slots between services, a power of two
 * @packet: next packet of the first URB, if isochronous
 */
struct vbus_pipe {
	struct list_head node;
	struct vbus_port *port;
	struct usb_host_endpoint *hep;
	u64 due;
	unsigned int interval;
	unsigned int packet;
};

/**
 * struct vbus_port - a root hub and its only port
 * @bus: the bus it belongs to
 * @hcd: the root hub's controller
 * @powered: the port supplies VBUS
 * @connected: the device shows on this port
 * @enabled: the port was reset since then, and carries traffic
 * @suspended: the host suspended the port
 * @hub_suspended: the host suspended the root hub
 * @change: wPortChange
 * @pipes: indexed by vbus_ep_index()
 */
struct vbus_port {
	struct vbus *bus;
	struct usb_hcd *hcd;
	bool powered;
	bool connected;
	bool enabled;
	bool suspended;
	bool hub_suspended;
	u16 change;
	struct vbus_pipe pipes[VBUS_EP_COUNT];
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
 * @bus: the bus it belongs to
 * @queue: requests, oldest first
 * @done: those that the hardware has finished with
 * @kept: those that a disable has failed to give back
 * @unreported: how many of @done no interrupt has been raised for
 * @reported: how many of @done the next interrupt will give back
 * @interval: slots between isochronous packets
 * @next_slot: of the interval that the first of @queue is for, once started
 * @late_until: intervals up to this slot are known to have passed
 * @traffic: what an isochronous endpoint carries
 * @first_sample: the first 16 bits of its last packet
 * @stuck: reports nothing more until it is disabled
 * @index: see vbus_ep_index()
 * @packets: most packets in one service interval
 * @capacity: most bytes in one service interval
 * @type: USB_ENDPOINT_XFER_*
 * @open: takes requests: enabled or, for ep0, owing the host a reply
 * @halted: answers STALL
 * @wedged: the host cannot clear @halted
 * @name: storage for the name, from which autoconfiguration takes the number
 */
struct vbus_ep {
	struct usb_ep ep;
	struct vbus *bus;
	struct list_head queue;
	struct list_head done;
	struct list_head kept;
	unsigned int unreported;
	unsigned int reported;
	unsigned int interval;
	u64 next_slot;
	u64 late_until;
	enum vbus_traffic traffic;
	u16 first_sample;
	bool stuck;
	unsigned int index;
	unsigned int packets;
	unsigned int capacity;
	u8 type;
	bool open;
	bool halted;
	bool wedged;
	char name[sizeof("ep15out")];
};

/**
 * struct vbus_model - what kind of device controller this is
 * @personality: its ways, and limits on the next three
 * @speed: its highest speed
 * @in_eps: number of IN endpoints besides ep0
 * @out_eps: number of OUT endpoints besides ep0
 * @max_packet: largest packet of those endpoints
 */
struct vbus_model {
	struct vbus_personality *personality;
	enum usb_device_speed speed;
	unsigned int in_eps;
	unsigned int out_eps;
	unsigned int max_packet;
};

/**
 * struct vbus - a host, a cable and a device
 * @gadget: the device controller; its release frees this structure
 * @udc_pdev: parent of @gadget, and home of the sysfs files
 * @hcd_pdev: parent of the root hubs
 * @model: guarded by the device lock of @gadget, constant while that is bound
 * @thread: does the timer's work for a threaded controller
 * @work: that work
 * @lock: guards what follows, with all ports, pipes, endpoints and URB lists;
 *	nests inside the gadget driver's locks and outside the USB core's
 * @personality: that of @model
 * @timer: fires when @events, @agenda, @irq_due or @started has something due
 * @running: the timer's handler is at work, and will set the timer when done
 * @agenda: pipes to serve, soonest first
 * @events: VBUS_EVENT_*
 * @started: the set of isochronous endpoints that are in step with the host
 * @raised: the set of endpoints that the next interrupt is for
 * @irq_due: the slot at whose end that is handled, or VBUS_NEVER
 * @irq_delay: how many slots that is after it was raised
 * @ports: the two root hubs
 * @port: the one that serves @speed
 * @speed: what the next reset will negotiate
 * @plugged: the cable is in
 * @asleep: the bus is silent, though the host's drivers do not know
 * @pullup: the gadget driver wants to be seen
 * @driver: the bound gadget driver, or NULL
 * @callbacks: @driver may be told of SETUP packets and @events
 * @suspended: @driver was last told to suspend
 * @powered_down: the same, and also while it is being told to resume
 * @resume_state: the device state to return to after that
 * @address: the device's address
 * @features: the bits of the device's GET_STATUS reply that the host sets
 * @control_urb: the control transfer whose SETUP the device has seen, or NULL
 * @hold: whether to stop the next class request after its SETUP
 * @held: @control_urb was stopped so
 * @in_data_stage: the completion of ep0's request is being reported
 * @deaf: the next SETUP will be lost
 * @lost_in: isochronous IN packets that found no request
 * @lost_out: isochronous OUT packets that found no request
 * @faults: for OUT and for IN
 * @meter: the cost of the streams
 * @floor: the bus completes audio requests itself, in the cheapest way
 * @eps: indexed by vbus_ep_index()
 */
struct vbus {
	struct usb_gadget gadget;
	struct platform_device *udc_pdev;
	struct platform_device *hcd_pdev;
	struct vbus_model model;
	struct kthread_worker *thread;
	struct kthread_work work;

	spinlock_t lock;	/* all below */
	const struct vbus_personality *personality;
	struct hrtimer timer;
	bool running;
	struct list_head agenda;
	unsigned int events;
	unsigned long started;
	unsigned long raised;
	u64 irq_due;
	unsigned int irq_delay;

	struct vbus_port ports[VBUS_PORT_COUNT];
	struct vbus_port *port;
	enum usb_device_speed speed;
	bool plugged;
	bool asleep;
	bool pullup;

	struct usb_gadget_driver *driver;
	bool callbacks;
	bool suspended;
	bool powered_down;
	enum usb_device_state resume_state;
	u8 address;
	u16 features;
	struct urb *control_urb;
	enum vbus_hold hold;
	bool held;
	bool in_data_stage;
	bool deaf;
	unsigned long lost_in;
	unsigned long lost_out;
	struct vbus_fault faults[2];
	struct vbus_meter meter;
	bool floor;
	struct vbus_ep eps[VBUS_EP_COUNT];
};

/**
 * struct vbus_outcome - what one packet did to the transfers at its two ends
 * @urb_done: the host's transfer is over
 * @req_done: the device's transfer is over
 * @urb_status: how the host's ended
 * @req_status: how the device's ended
 */
struct vbus_outcome {
	bool urb_done;
	bool req_done;
	int urb_status;
	int req_status;
};

static inline bool vbus_has(const struct vbus *bus, unsigned int trait)
{
	return bus->personality->traits & trait;
}

/* 0 for ep0 in either direction, then odd for IN and even for OUT. */
static inline unsigned int vbus_ep_index(u8 address)
{
	unsigned int number = address & USB_ENDPOINT_NUMBER_MASK;

	return number ? 2 * number + !!(address & USB_DIR_IN) : 0;
}

static inline bool vbus_ep_is_in(const struct vbus_ep *ep)
{
	return ep->index & 1;
}

static inline struct vbus_request *vbus_ep_first(struct vbus_ep *ep)
{
	return list_first_entry_or_null(&ep->queue, struct vbus_request, node);
}

static inline struct urb *vbus_pipe_first(struct vbus_pipe *pipe)
{
	return list_first_entry(&pipe->hep->urb_list, struct urb, urb_list);
}

static inline struct vbus_port *vbus_hcd_port(struct usb_hcd *hcd)
{
	return *(struct vbus_port **)hcd->hcd_priv;
}

/* control.c */
void vbus_control_serve(struct vbus *bus, struct vbus_pipe *pipe);
void vbus_control_abort(struct vbus *bus, int status);

/* hcd.c */
int vbus_hcd_add(struct vbus *bus);
void vbus_hcd_remove(struct vbus *bus);
void vbus_hcd_complete(struct vbus_pipe *pipe, struct urb *urb, int status);

/* hub.c */
int vbus_hub_control(struct usb_hcd *hcd, u16 request, u16 value, u16 index, char *buf, u16 length);
int vbus_hub_status_data(struct usb_hcd *hcd, char *buf);
int vbus_hub_suspend(struct usb_hcd *hcd);
int vbus_hub_resume(struct usb_hcd *hcd);
void vbus_hub_notify(struct vbus *bus);

/* interrupt.c */
void vbus_interrupt_raise(struct vbus_ep *ep, u64 slot);
void vbus_interrupt_finish(struct vbus_ep *ep, struct vbus_request *request, int status, u64 slot);
void vbus_interrupt_handle(struct vbus *bus, u64 slot);

/* isochronous.c */
void vbus_isochronous_serve(struct vbus_ep *ep, struct vbus_pipe *pipe, u64 slot);
u64 vbus_isochronous_next_expiry(struct vbus *bus);
void vbus_isochronous_expire(struct vbus *bus, u64 slot);
void vbus_isochronous_catch_up(struct vbus_ep *ep);

/* link.c */
void vbus_link_set_speed(struct vbus *bus, enum usb_device_speed speed);
void vbus_link_set_plugged(struct vbus *bus, bool plugged);
void vbus_link_set_asleep(struct vbus *bus, bool asleep);
void vbus_link_set_pullup(struct vbus *bus, bool pullup);
void vbus_link_update(struct vbus *bus);
void vbus_link_reset(struct vbus_port *port);
void vbus_link_deliver_event(struct vbus *bus);

/* Traffic passes. */
static inline bool vbus_link_active(const struct vbus_port *port)
{
	return port->enabled && !port->suspended && !port->hub_suspended && !port->bus->asleep;
}

/* meter.c */
void vbus_meter_complete(struct vbus_ep *ep, struct vbus_request *request);

/* personality.c */
struct vbus_personality *vbus_personality_find(const char *name);
int vbus_personality_assume(struct vbus *bus, struct vbus_personality *personality);
int vbus_personalities_register(void);
void vbus_personalities_unregister(void);

/* schedule.c */
int vbus_schedule_init(struct vbus *bus);
void vbus_schedule_exit(struct vbus *bus);
u64 vbus_schedule_slot(void);
void vbus_schedule_arm(struct vbus *bus);
void vbus_schedule_sync(struct vbus *bus);
void vbus_schedule_wake(struct vbus_pipe *pipe);
void vbus_schedule_park(struct vbus_pipe *pipe);
int vbus_schedule_frame(void);

/* sysfs.c */
extern const struct attribute_group vbus_sysfs_group;

/* transfer.c */
struct vbus_outcome vbus_transfer_packet(struct urb *urb, struct usb_request *req,
					 unsigned int max_packet);
void vbus_transfer_serve(struct vbus *bus, struct vbus_pipe *pipe, u64 slot);

/* udc.c */
void vbus_udc_init(struct vbus *bus);
void vbus_udc_apply_model(struct vbus *bus);
void vbus_udc_complete(struct vbus_ep *ep, struct vbus_request *request, int status);
void vbus_udc_close(struct vbus_ep *ep, int status);
void vbus_udc_flush(struct vbus *bus);
void vbus_udc_wake(struct vbus_ep *ep);

#endif /* UAC3_VBUS_H */
