/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * An endpoint queue keeps an endpoint supplied with requests. What they carry
 * is up to its client. The structs are here for the inline functions' sake:
 * only those, ep_queue.c and ep_restart.c touch their members.
 */

#ifndef UAC3_EP_QUEUE_H
#define UAC3_EP_QUEUE_H

#include <linux/jiffies.h>
#include <linux/spinlock.h>
#include <linux/usb/gadget.h>
#include <linux/wait.h>
#include <linux/workqueue.h>

#include "../model/altsettings.h"

/**
 * struct uac3_ep_queue_ops - the client's callbacks
 * @start: optional. The queue has been started or restarted, and no earlier request
 *	will be reported.
 * @prepare: make an idle request ready to be queued, or return false to leave it
 *	idle. Its length is what the client last made it, or 0 after @start.
 * @handle: take the result of a request that has completed with @status, and then do as @prepare.
 * @complete: optional. The requests' completion handler, which passes @handle to
 *	uac3_ep_queue_complete(). Without one, each request waits for the queue's lock.
 *
 * These run under the queue's lock, and never after uac3_ep_queue_stop() has
 * returned. The exception is @handle by way of @complete, which has to check
 * uac3_ep_queue_is_current() if a stop matters to it.
 */
struct uac3_ep_queue_ops {
	void (*start)(void *context);
	bool (*prepare)(void *context, struct usb_request *req);
	bool (*handle)(void *context, struct usb_request *req, int status);
	void (*complete)(struct usb_ep *ep, struct usb_request *req);
};

/* The state of one request, whose req->context points here. */
struct uac3_slot {
	struct uac3_ep_queue *queue;
	struct usb_request *req;
	struct list_head node;
	bool prepared;	/* by the client, since the last stop; also read without the lock */
	bool busy;	/* pending, or queued on the controller; likewise */
	bool completed;	/* pending with a result */
	bool silence;	/* the client's, under its own lock */
};

struct uac3_ep_queue {
	/* Constant after bind. */
	struct usb_gadget *gadget;
	struct usb_ep *ep;		/* other configurations use it as well */
	bool (*ep0_is_busy)(struct usb_gadget *gadget);
	struct uac3_quirks quirks;	/* a copy, since a leaked queue outlives the card */
	bool watched;			/* it can get stuck, so the watchdog stays armed */
	const struct uac3_ep_queue_ops *ops;
	void *context;
	struct uac3_ep_queue *feedback;
	unsigned int count;		/* of slots */

	/*
	 * Common to all users of the gadget's endpoints. It orders each enable and
	 * disable with each usb_ep_queue() from outside a completion, and guards
	 * the members of this group.
	 */
	spinlock_t *ep_lock;
	struct uac3_endpoint endpoint;
	unsigned int start_depth;	/* 0 when stopped */
	bool enabled;			/* as while started, but for a restart or retirement */
	unsigned int opens;		/* tells a restart that slept of a start meanwhile */
	unsigned int retiring;		/* requests in use before the last were dequeued */
	unsigned int timeout_ms;	/* the watchdog's next delay */
	unsigned int reclaims;		/* restarts in a row that left requests; read without it */

	/* These need no lock. */
	struct delayed_work watchdog;	/* retries refused requests, restarts the endpoint */
	atomic_t restart_wanted;	/* a request that succeeds clears it */
	unsigned long deadline;		/* in jiffies; no timeout before then */
	unsigned long push_at;		/* likewise; a success from then on pushes that ahead */
	bool alive;			/* a request succeeded since the watchdog was armed */
	bool succeeded;			/* a request succeeded since the last start or restart */
	bool failed;			/* a request failed since then */
	wait_queue_head_t idle_wait;	/* woken when a quiesced queue has no busy slot */

	/*
	 * Guards the members below and the slots. It nests inside ep_lock, and is
	 * never held across a call to the controller that can complete a request.
	 */
	spinlock_t lock;
	struct list_head pending;	/* slots for the client to process, oldest first */
	u64 last_completion;		/* raw nanoseconds, of one that was deferred */
	u64 backlog_end;		/* likewise; each failure puts it an interval later */
	bool processing;		/* pending is being emptied */
	bool suspended;			/* the controller may be powered down */
	/* These four are also read without it. */
	unsigned int depth;		/* slots in use; 0 when stopped or quiesced */
	unsigned int to_add;		/* by which that has yet to grow after a start */
	unsigned int busy;		/* slots that are busy */
	bool direct;			/* at full depth, and pending is not being emptied */
	struct uac3_slot slots[];
};

struct uac3_ep_queue *uac3_ep_queue_new(struct usb_gadget *gadget, struct usb_ep *ep,
					spinlock_t *ep_lock,
					bool (*ep0_is_busy)(struct usb_gadget *gadget),
					const struct uac3_quirks *quirks, unsigned int count,
					size_t size, const struct uac3_ep_queue_ops *ops,
					void *context);
void uac3_ep_queue_free(struct uac3_ep_queue *queue);
void uac3_ep_queue_kick(struct uac3_ep_queue *queue);
void uac3_ep_queue_set_depth(struct uac3_ep_queue *queue, unsigned int depth);
void uac3_ep_queue_defer(struct usb_ep *ep, struct usb_request *req);

/* ep_restart.c */
int uac3_ep_queue_start(struct uac3_ep_queue *queue, struct uac3_endpoint endpoint,
			unsigned int depth);
void uac3_ep_queue_stop(struct uac3_ep_queue *queue);
void uac3_ep_queue_retire(struct uac3_ep_queue *queue);
void uac3_ep_queue_push_watchdog(struct uac3_ep_queue *queue);
void uac3_ep_queue_flush(struct uac3_ep_queue *queue);
void uac3_ep_queue_restart_later(struct uac3_ep_queue *queue, unsigned int ms);
void uac3_ep_queue_suspend(struct uac3_ep_queue *queue);
void uac3_ep_queue_resume(struct uac3_ep_queue *queue);

/* Not for clients. */
void uac3_ep_queue_fill(struct uac3_ep_queue *queue);
void uac3_ep_queue_open(struct uac3_ep_queue *queue, unsigned int first);
void uac3_ep_queue_quiesce(struct uac3_ep_queue *queue);
bool uac3_ep_queue_dequeue(struct uac3_slot *slot);
void uac3_ep_queue_drain(struct uac3_ep_queue *queue);
void uac3_ep_queue_refused(struct usb_request *req);
void uac3_ep_queue_watchdog(struct work_struct *work);

/*
 * When @queue's endpoint is stuck, that of @feedback is likely to be, and is
 * restarted too. Call this before the first start, and free @feedback last.
 */
static inline void uac3_ep_queue_set_feedback(struct uac3_ep_queue *queue,
					      struct uac3_ep_queue *feedback)
{
	queue->feedback = feedback;
}

static inline const struct uac3_quirks *uac3_ep_queue_quirks(const struct uac3_ep_queue *queue)
{
	return &queue->quirks;
}

static inline enum usb_device_speed uac3_ep_queue_speed(const struct uac3_ep_queue *queue)
{
	return queue->gadget->speed;
}

/* Valid in the client's callbacks. */
static inline const struct usb_endpoint_descriptor *
uac3_ep_queue_desc(const struct uac3_ep_queue *queue)
{
	return &queue->endpoint.desc;
}

/* dwc2 says that it uses descriptor DMA only after the bind, and only in this way. */
static inline bool uac3_ep_queue_uses_frame_parity(const struct uac3_ep_queue *queue)
{
	return queue->quirks.frame_parity && !queue->gadget->sg_supported;
}

/* Only for dwc2, which takes no lock for it. */
static inline int uac3_ep_queue_frame_number(const struct uac3_ep_queue *queue)
{
	return usb_gadget_frame_number(queue->gadget);
}

/* Whether any request has, since the last start or restart. */
static inline bool uac3_ep_queue_has_succeeded(const struct uac3_ep_queue *queue)
{
	return READ_ONCE(queue->succeeded);
}

static inline struct uac3_ep_queue *uac3_ep_queue_of(const struct usb_request *req)
{
	const struct uac3_slot *slot = req->context;

	return slot->queue;
}

static inline bool uac3_ep_queue_is_growing(const struct uac3_ep_queue *queue)
{
	return READ_ONCE(queue->to_add);
}

/* How many requests are in use. */
static inline unsigned int uac3_ep_queue_in_use(const struct uac3_ep_queue *queue)
{
	return READ_ONCE(queue->busy);
}

/* A mark for the client: @req carries silence in the place of lost audio. */
static inline void uac3_ep_queue_mark_silence(struct usb_request *req, bool silence)
{
	struct uac3_slot *slot = req->context;

	slot->silence = silence;
}

static inline bool uac3_ep_queue_is_silence(const struct usb_request *req)
{
	const struct uac3_slot *slot = req->context;

	return slot->silence;
}

/*
 * Whether the queue has not been stopped since @req was prepared. A queue is stopped
 * before its client changes, so the answer holds under a lock that guards that change.
 */
static inline bool uac3_ep_queue_is_current(const struct usb_request *req)
{
	const struct uac3_slot *slot = req->context;

	return READ_ONCE(slot->prepared);
}

static inline bool uac3_ep_queue_is_push_due(const struct uac3_ep_queue *queue)
{
	return time_after_eq(jiffies, READ_ONCE(queue->push_at));
}

/* A client that notes no successes itself has to defer a request when this holds. */
static inline bool uac3_ep_queue_needs_success(const struct uac3_ep_queue *queue)
{
	return (queue->watched || !READ_ONCE(queue->succeeded) ||
		atomic_read(&queue->restart_wanted)) && uac3_ep_queue_is_push_due(queue);
}

/* Context: a callback for a current request, under a lock that a stop waits for. */
static inline void uac3_ep_queue_note_success(struct uac3_ep_queue *queue)
{
	if (uac3_ep_queue_is_push_due(queue))
		uac3_ep_queue_push_watchdog(queue);
}

/*
 * Has the client @handle a completed request, and queues it again. It is deferred if
 * the queue is stopped, if it would overtake another, or if @handle refuses it. So is a
 * failure: dwc2 reports those from inside usb_ep_queue(), and that must not recurse.
 *
 * Context: a completion. The queue is not freed before @req is idle.
 */
static __always_inline void
uac3_ep_queue_complete(struct usb_ep *ep, struct usb_request *req,
		       bool (*handle)(void *, struct usb_request *, int))
{
	struct uac3_ep_queue *queue = uac3_ep_queue_of(req);

	if (unlikely(req->status || !READ_ONCE(queue->direct) || !handle(queue->context, req, 0)))
		uac3_ep_queue_defer(ep, req);
	else if (usb_ep_queue(ep, req, GFP_ATOMIC))
		uac3_ep_queue_refused(req);
}

#endif /* UAC3_EP_QUEUE_H */
