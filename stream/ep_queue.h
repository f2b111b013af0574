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
 * @process: deal with a request's result if it has just come @completed, then prepare
 *	it to be queued again, or return false to leave it idle. Its length is
 *	what @process last made it, or 0 for the first time after @start.
 * @complete: optional. Gets each completion first, and either deals with it and
 *	calls uac3_ep_queue_requeue(), or calls uac3_ep_queue_complete().
 *
 * @start and @process run under the pipe's lock, and never after uac3_ep_queue_stop()
 * has returned. @complete has no lock; see uac3_ep_queue_may_bypass().
 */
struct uac3_ep_queue_ops {
	void (*start)(void *context);
	bool (*process)(void *context, struct usb_request *req, bool completed);
	void (*complete)(struct usb_ep *ep, struct usb_request *req);
};

/**
 * struct uac3_slot - a request, whose context this is
 * @queue: its owner
 * @req: the request
 * @node: its place in the pipe's line
 * @prepared: the user has prepared it since the last stop; for READ_ONCE()
 * @busy: it is in line or on the controller
 * @completed: it is in line with a result
 * @filler: for the user: it carries silence in the place of lost audio
 */
struct uac3_slot {
	struct uac3_ep_queue *queue;
	struct usb_request *req;
	struct list_head node;
	bool prepared;
	bool busy;
	bool completed;
	bool filler;
};

/**
 * struct uac3_ep_queue - an endpoint and its requests
 * @cdev: its lock orders every enable and disable of @ep with each queueing
 *	from outside a completion, and guards the members from @endpoint to @reclaims
 * @ep: the endpoint, which other configurations use as well
 * @quirks: the ways of its controller
 * @ops: the user's callbacks
 * @context: their argument
 * @feedback: the pipe that is likely to be stuck when this one is, or NULL
 * @endpoint: the descriptors that @ep is enabled with
 * @start_depth: the depth that the pipe was started with; 0 when stopped
 * @enabled: @ep is enabled, as it is while @start_depth but for a restart
 * @timeout_ms: how long @watchdog will next be set for
 * @reclaims: restarts in a row that left requests with the controller
 * @watchdog: offers refused requests again, and restarts the endpoint
 * @restart_wanted: tells @watchdog to restart it, unless a request succeeds first
 * @deadline: in jiffies, before which silence is no reason for that; for READ_ONCE()
 * @alive: a request has succeeded since @watchdog was set; for READ_ONCE()
 * @idle_wait: woken when @busy reaches 0 in a stopped pipe
 * @count: entries in @slots
 * @lock: guards the members below and the slots. It nests inside cdev->lock and
 *	is never held across a call to the controller.
 * @pending: the slots to be dealt with, oldest first
 * @depth: how many slots are in use; 0 when stopped, and during a restart
 * @busy: how many slots are busy
 * @last_completion: in raw nanoseconds, when a request last came back by way of @pending
 * @succeeded: a request has succeeded since @ep was enabled; for READ_ONCE()
 * @failed: one has failed since then; for READ_ONCE()
 * @processing: some context is working through @pending; for READ_ONCE()
 * @suspended: the bus is suspended, and the controller may be powered down
 * @slots: the requests
 */
struct uac3_ep_queue {
	struct usb_composite_dev *cdev;
	struct usb_ep *ep;
	const struct uac3_quirks *quirks;
	const struct uac3_ep_queue_ops *ops;
	void *context;
	struct uac3_ep_queue *feedback;

	struct uac3_endpoint endpoint;
	unsigned int start_depth;
	bool enabled;
	unsigned int timeout_ms;
	unsigned int reclaims;

	struct delayed_work watchdog;
	atomic_t restart_wanted;
	unsigned long deadline;
	bool alive;
	wait_queue_head_t idle_wait;
	unsigned int count;

	spinlock_t lock;	/* see above */
	struct list_head pending;
	unsigned int depth;
	unsigned int busy;
	u64 last_completion;
	bool succeeded;
	bool failed;
	bool processing;
	bool suspended;
	struct uac3_slot slots[];
};

/* These may sleep. */
struct uac3_ep_queue *uac3_ep_queue_new(struct usb_composite_dev *cdev, struct usb_ep *ep,
					const struct uac3_quirks *quirks, unsigned int count, size_t size,
					const struct uac3_ep_queue_ops *ops, void *context);
void uac3_ep_queue_drain(struct uac3_ep_queue *queue);
void uac3_ep_queue_free(struct uac3_ep_queue *queue);

/* These need cdev->lock, which is held in set_alt and disable. */
void uac3_ep_queue_fill(struct uac3_ep_queue *queue);
void uac3_ep_queue_open(struct uac3_ep_queue *queue);
void uac3_ep_queue_quiesce(struct uac3_ep_queue *queue);

/* This takes it. */
void uac3_ep_queue_kick(struct uac3_ep_queue *queue);

/* For the cycle callback. */
void uac3_ep_queue_set_depth(struct uac3_ep_queue *queue, unsigned int depth);

/* ep_restart.c: these two need cdev->lock, and the third takes it. */
int uac3_ep_queue_start(struct uac3_ep_queue *queue, struct uac3_endpoint endpoint, unsigned int depth);
void uac3_ep_queue_stop(struct uac3_ep_queue *queue);
void uac3_ep_queue_flush(struct uac3_ep_queue *queue);

void uac3_ep_queue_restart_later(struct uac3_ep_queue *queue, unsigned int ms);
void uac3_ep_queue_suspend(struct uac3_ep_queue *queue);
void uac3_ep_queue_resume(struct uac3_ep_queue *queue);
void uac3_ep_queue_watchdog(struct work_struct *work);

/* dwc2 says that it uses descriptor DMA only after the bind, and only in this way. */
static inline bool uac3_ep_queue_uses_frame_parity(const struct uac3_ep_queue *queue)
{
	return queue->quirks->frame_parity && !queue->cdev->gadget->sg_supported;
}

/* The rest is for the complete callback. */
void uac3_ep_queue_complete(struct usb_ep *ep, struct usb_request *req);
void uac3_ep_queue_refused(struct usb_request *req);

static inline struct uac3_ep_queue *uac3_ep_queue_of(const struct usb_request *req)
{
	const struct uac3_slot *slot = req->context;

	return slot->queue;
}

/*
 * Whether the user may deal with @req by itself: it succeeded, and it would
 * overtake no other. A stop may come at any moment after this, which the user
 * must find out under a lock of its own; pipe and user last until @req is idle.
 */
static inline bool uac3_ep_queue_may_bypass(const struct usb_request *req)
{
	const struct uac3_slot *slot = req->context;

	return !req->status && READ_ONCE(slot->prepared) && !READ_ONCE(slot->queue->processing);
}

/* A user that bypasses every request must call this more often than the watch comes. */
static inline void uac3_ep_queue_note_success(struct uac3_ep_queue *queue)
{
	WRITE_ONCE(queue->alive, true);
	WRITE_ONCE(queue->succeeded, true);
	atomic_set(&queue->restart_wanted, false);
}

static inline void uac3_ep_queue_requeue(struct usb_ep *ep, struct usb_request *req)
{
	if (usb_ep_queue(ep, req, GFP_ATOMIC))
		uac3_ep_queue_refused(req);
}

#endif /* UAC3_EP_QUEUE_H */
