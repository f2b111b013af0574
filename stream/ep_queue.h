/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A pipe keeps an endpoint supplied with requests, and knows nothing of their contents. */

#ifndef UAC3_EP_QUEUE_H
#define UAC3_EP_QUEUE_H

#include <linux/spinlock.h>
#include <linux/usb/composite.h>
#include <linux/wait.h>
#include <linux/workqueue.h>

#include "../uac3_desc.h"
#include "../model/udc_quirks.h"

/**
 * struct uac3_ep_queue_ops - what a pipe asks of its user
 * @start: the endpoint starts afresh, and no earlier request will be reported
 * @cycle: deal with a request's result if it has just come @back, then prepare
 *	it to be queued again, or return false to leave it idle. Its length is
 *	what @cycle last made it, or 0 for the first time after @start.
 * @complete: optional. Gets each completion first, and either deals with it and
 *	calls uac3_ep_queue_requeue(), or calls uac3_ep_queue_complete().
 *
 * @start and @cycle run under the pipe's lock, and never after uac3_ep_queue_stop()
 * has returned. @complete has no lock; see uac3_ep_queue_may_bypass().
 */
struct uac3_ep_queue_ops {
	void (*start)(void *user);
	bool (*cycle)(void *user, struct usb_request *req, bool back);
	void (*complete)(struct usb_ep *ep, struct usb_request *req);
};

/**
 * struct uac3_slot - a request, whose context this is
 * @pipe: its owner
 * @req: the request
 * @node: its place in the pipe's line
 * @live: the user has prepared it since the last stop; for READ_ONCE()
 * @busy: it is in line or on the controller
 * @back: it is in line with a result
 * @filler: for the user: it carries silence in the place of lost audio
 */
struct uac3_slot {
	struct uac3_ep_queue *pipe;
	struct usb_request *req;
	struct list_head node;
	bool live;
	bool busy;
	bool back;
	bool filler;
};

/**
 * struct uac3_ep_queue - an endpoint and its requests
 * @cdev: its lock orders every enable and disable of @ep with each queueing
 *	from outside a completion, and guards the members from @endpoint to @reclaims
 * @ep: the endpoint, which other configurations use as well
 * @quirks: the ways of its controller
 * @ops: the user's callbacks
 * @user: their argument
 * @feedback: the pipe that is likely to be stuck when this one is, or NULL
 * @endpoint: the descriptors that @ep is enabled with
 * @selected: the depth that the pipe was started with; 0 when stopped
 * @enabled: @ep is enabled, as it is while @selected but for a restart
 * @patience_ms: how long @watch will next be set for
 * @reclaims: restarts in a row that left requests with the controller
 * @watch: offers refused requests again, and restarts the endpoint
 * @restart_wanted: tells @watch to restart it, unless a request succeeds first
 * @deadline: in jiffies, before which silence is no reason for that; for READ_ONCE()
 * @heard: a request has succeeded since @watch was set; for READ_ONCE()
 * @all_back: woken when @busy reaches 0 in a stopped pipe
 * @count: entries in @slots
 * @lock: guards the members below and the slots. It nests inside cdev->lock and
 *	is never held across a call to the controller.
 * @line: the slots to be dealt with, oldest first
 * @depth: how many slots are in use; 0 when stopped, and during a restart
 * @busy: how many slots are busy
 * @last_back: in raw nanoseconds, when a request last came back by way of @line
 * @moved: a request has succeeded since @ep was enabled; for READ_ONCE()
 * @failed: one has failed since then; for READ_ONCE()
 * @pumping: some context is working through @line; for READ_ONCE()
 * @suspended: the bus is suspended, and the controller may be powered down
 * @slots: the requests
 */
struct uac3_ep_queue {
	struct usb_composite_dev *cdev;
	struct usb_ep *ep;
	const struct uac3_quirks *quirks;
	const struct uac3_ep_queue_ops *ops;
	void *user;
	struct uac3_ep_queue *feedback;

	struct uac3_endpoint endpoint;
	unsigned int selected;
	bool enabled;
	unsigned int patience_ms;
	unsigned int reclaims;

	struct delayed_work watch;
	atomic_t restart_wanted;
	unsigned long deadline;
	bool heard;
	wait_queue_head_t all_back;
	unsigned int count;

	spinlock_t lock;	/* see above */
	struct list_head line;
	unsigned int depth;
	unsigned int busy;
	u64 last_back;
	bool moved;
	bool failed;
	bool pumping;
	bool suspended;
	struct uac3_slot slots[];
};

/* These may sleep. */
struct uac3_ep_queue *uac3_ep_queue_new(struct usb_composite_dev *cdev, struct usb_ep *ep,
					const struct uac3_quirks *quirks, unsigned int count, size_t size,
					const struct uac3_ep_queue_ops *ops, void *user);
void uac3_ep_queue_drain(struct uac3_ep_queue *pipe);
void uac3_ep_queue_free(struct uac3_ep_queue *pipe);

/* These need cdev->lock, which is held in set_alt and disable. */
void uac3_ep_queue_fill(struct uac3_ep_queue *pipe);
void uac3_ep_queue_open(struct uac3_ep_queue *pipe);
void uac3_ep_queue_quiesce(struct uac3_ep_queue *pipe);

/* This takes it. */
void uac3_ep_queue_kick(struct uac3_ep_queue *pipe);

/* For the cycle callback. */
void uac3_ep_queue_set_depth(struct uac3_ep_queue *pipe, unsigned int depth);

/* ep_restart.c: these two need cdev->lock, and the third takes it. */
int uac3_ep_queue_start(struct uac3_ep_queue *pipe, struct uac3_endpoint endpoint, unsigned int depth);
void uac3_ep_queue_stop(struct uac3_ep_queue *pipe);
void uac3_ep_queue_flush(struct uac3_ep_queue *pipe);

void uac3_ep_queue_restart_later(struct uac3_ep_queue *pipe, unsigned int ms);
void uac3_ep_queue_suspend(struct uac3_ep_queue *pipe);
void uac3_ep_queue_resume(struct uac3_ep_queue *pipe);
void uac3_ep_queue_watch(struct work_struct *work);

/* dwc2 says that it uses descriptor DMA only after the bind, and only in this way. */
static inline bool uac3_ep_queue_goes_by_parity(const struct uac3_ep_queue *pipe)
{
	return pipe->quirks->frame_parity && !pipe->cdev->gadget->sg_supported;
}

/* The rest is for the complete callback. */
void uac3_ep_queue_complete(struct usb_ep *ep, struct usb_request *req);
void uac3_ep_queue_refused(struct usb_request *req);

static inline struct uac3_ep_queue *uac3_ep_queue_of(const struct usb_request *req)
{
	const struct uac3_slot *slot = req->context;

	return slot->pipe;
}

/*
 * Whether the user may deal with @req by itself: it succeeded, and it would
 * overtake no other. A stop may come at any moment after this, which the user
 * must find out under a lock of its own; pipe and user last until @req is idle.
 */
static inline bool uac3_ep_queue_may_bypass(const struct usb_request *req)
{
	const struct uac3_slot *slot = req->context;

	return !req->status && READ_ONCE(slot->live) && !READ_ONCE(slot->pipe->pumping);
}

/* A user that bypasses every request must call this more often than the watch comes. */
static inline void uac3_ep_queue_heard(struct uac3_ep_queue *pipe)
{
	WRITE_ONCE(pipe->heard, true);
	WRITE_ONCE(pipe->moved, true);
	atomic_set(&pipe->restart_wanted, false);
}

static inline void uac3_ep_queue_requeue(struct usb_ep *ep, struct usb_request *req)
{
	if (usb_ep_queue(ep, req, GFP_ATOMIC))
		uac3_ep_queue_refused(req);
}

#endif /* UAC3_EP_QUEUE_H */
