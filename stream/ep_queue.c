// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Requests are allocated at bind and go round until unbind. Controllers differ
 * in when they give one back: dwc2 can do it from inside usb_ep_queue(), and
 * dwc3 after usb_ep_disable() has returned. So a completion only puts its
 * request in line, one context at a time works through that line, and a
 * request from before the last stop is reused without being reported.
 */

#include <linux/cache.h>
#include <linux/ktime.h>
#include <linux/list.h>
#include <linux/module.h>
#include <linux/slab.h>

#include "../compat.h"
#include "ep_queue.h"

#define DEQUEUE_AFTER_MS	20
#define RETURN_TIMEOUT_MS	500
/* The most between two completions of an endpoint that is in use. */
#define ACTIVE_NS		(2500 * NSEC_PER_USEC)

static bool prepare(struct uac3_ep_queue *pipe, struct uac3_slot *slot)
{
	bool back = slot->back && slot->live;
	int status = slot->req->status;

	lockdep_assert_held(&pipe->lock);

	slot->back = false;
	if (!back && slot >= pipe->slots + pipe->depth)
		return false;
	if (!slot->live)
		slot->req->length = 0;
	WRITE_ONCE(slot->live, true);
	/* The controller is shutting the endpoint down, and a stop will follow. */
	if (back && (status == -ESHUTDOWN || status == -ECONNRESET))
		return false;
	/* Failures do not count: dwc3 reports them without end once the host has stopped. */
	if (back && !status)
		uac3_ep_queue_heard(pipe);
	else if (back)
		WRITE_ONCE(pipe->failed, true);
	return pipe->ops->cycle(pipe->user, slot->req, back) && slot < pipe->slots + pipe->depth;
}

static void line_up(struct uac3_ep_queue *pipe, struct uac3_slot *slot)
{
	lockdep_assert_held(&pipe->lock);

	pipe->busy += !slot->busy;
	slot->busy = true;
	list_add_tail(&slot->node, &pipe->line);
}

static void retire(struct uac3_ep_queue *pipe, struct uac3_slot *slot)
{
	lockdep_assert_held(&pipe->lock);

	slot->busy = false;
	if (!--pipe->busy && !pipe->depth)
		wake_up(&pipe->all_back);
}

static void take_refusal(struct uac3_ep_queue *pipe, struct uac3_slot *slot)
{
	lockdep_assert_held(&pipe->lock);

	/* dwc3 can refuse a request that it has already given back. */
	if (slot->back || !slot->busy)
		return;
	/* A start that came meanwhile took the slot for busy, and did not put it in line. */
	if (slot->live)
		retire(pipe, slot);
	else
		line_up(pipe, slot);
}

/* Drops the lock while it queues. */
static void pump(struct uac3_ep_queue *pipe, unsigned long *flags)
{
	lockdep_assert_held(&pipe->lock);

	if (pipe->pumping)
		return;

	WRITE_ONCE(pipe->pumping, true);
	while (!list_empty(&pipe->line)) {
		struct uac3_slot *slot = list_first_entry(&pipe->line, struct uac3_slot, node);
		int err;

		list_del(&slot->node);
		if (!prepare(pipe, slot)) {
			retire(pipe, slot);
			continue;
		}
		spin_unlock_irqrestore(&pipe->lock, *flags);
		err = usb_ep_queue(pipe->ep, slot->req, GFP_ATOMIC);
		spin_lock_irqsave(&pipe->lock, *flags);
		if (err)
			take_refusal(pipe, slot);
	}
	WRITE_ONCE(pipe->pumping, false);

	if (!pipe->depth && !pipe->busy)
		wake_up(&pipe->all_back);
}

void uac3_ep_queue_complete(struct usb_ep *ep, struct usb_request *req)
{
	struct uac3_slot *slot = req->context;
	struct uac3_ep_queue *pipe = slot->pipe;
	unsigned long flags;

	spin_lock_irqsave(&pipe->lock, flags);
	slot->back = true;
	pipe->last_back = ktime_get_raw_ns();
	/* The slot is idle if dwc3 refused its request and kept it all the same. */
	line_up(pipe, slot);
	pump(pipe, &flags);
	spin_unlock_irqrestore(&pipe->lock, flags);
}

/* The controller would not take @req. The next kick offers it again. */
void uac3_ep_queue_refused(struct usb_request *req)
{
	struct uac3_slot *slot = req->context;
	struct uac3_ep_queue *pipe = slot->pipe;
	unsigned long flags;

	spin_lock_irqsave(&pipe->lock, flags);
	take_refusal(pipe, slot);
	pump(pipe, &flags);
	spin_unlock_irqrestore(&pipe->lock, flags);
}

static void line_up_idle(struct uac3_ep_queue *pipe)
{
	struct uac3_slot *slot;

	for (slot = pipe->slots; !pipe->suspended && slot < pipe->slots + pipe->depth; slot++)
		if (!slot->busy)
			line_up(pipe, slot);
}

/* A request beyond the new depth is left idle when it comes back. */
void uac3_ep_queue_set_depth(struct uac3_ep_queue *pipe, unsigned int depth)
{
	bool deeper = depth > pipe->depth;

	lockdep_assert_held(&pipe->lock);

	pipe->depth = min(depth, pipe->count);
	if (deeper)
		line_up_idle(pipe);
}

/* Offers the idle requests to the user again. */
void uac3_ep_queue_fill(struct uac3_ep_queue *pipe)
{
	unsigned long flags;

	/* Or a request could reach the endpoint after it has passed to another pipe. */
	lockdep_assert_held(&pipe->cdev->lock);

	spin_lock_irqsave(&pipe->lock, flags);
	line_up_idle(pipe);
	pump(pipe, &flags);
	spin_unlock_irqrestore(&pipe->lock, flags);
}

void uac3_ep_queue_kick(struct uac3_ep_queue *pipe)
{
	unsigned long flags;

	spin_lock_irqsave(&pipe->cdev->lock, flags);
	uac3_ep_queue_fill(pipe);
	spin_unlock_irqrestore(&pipe->cdev->lock, flags);
}
EXPORT_SYMBOL_IF_KUNIT(uac3_ep_queue_kick);

/* The endpoint has just been enabled. */
void uac3_ep_queue_open(struct uac3_ep_queue *pipe)
{
	unsigned long flags;

	lockdep_assert_held(&pipe->cdev->lock);

	spin_lock_irqsave(&pipe->lock, flags);
	pipe->depth = pipe->selected;
	WRITE_ONCE(pipe->moved, false);
	WRITE_ONCE(pipe->failed, false);
	if (pipe->ops->start)
		pipe->ops->start(pipe->user);
	spin_unlock_irqrestore(&pipe->lock, flags);
	uac3_ep_queue_fill(pipe);
}

/* No completion that begins after this reaches the user, or queues its request again. */
void uac3_ep_queue_quiesce(struct uac3_ep_queue *pipe)
{
	struct uac3_slot *slot;
	unsigned long flags;

	lockdep_assert_held(&pipe->cdev->lock);

	spin_lock_irqsave(&pipe->lock, flags);
	pipe->depth = 0;
	uac3_for_each(slot, pipe->slots, pipe->count)
		WRITE_ONCE(slot->live, false);
	spin_unlock_irqrestore(&pipe->lock, flags);
}

static bool is_all_back(struct uac3_ep_queue *pipe)
{
	bool all_back;

	spin_lock_irq(&pipe->lock);
	all_back = !pipe->busy && !pipe->pumping;
	spin_unlock_irq(&pipe->lock);
	return all_back;
}

static bool is_draining(struct uac3_ep_queue *pipe)
{
	bool draining;

	spin_lock_irq(&pipe->lock);
	draining = !pipe->depth && pipe->busy && ktime_get_raw_ns() - pipe->last_back < ACTIVE_NS;
	spin_unlock_irq(&pipe->lock);
	return draining;
}

/* Waits for as long as the controller goes on giving back the requests of a quiesced pipe. */
void uac3_ep_queue_drain(struct uac3_ep_queue *pipe)
{
	while (is_draining(pipe))
		wait_event_timeout(pipe->all_back, is_all_back(pipe), 1);
}

static bool wait_all_back(struct uac3_ep_queue *pipe, unsigned int ms)
{
	return wait_event_timeout(pipe->all_back, is_all_back(pipe), msecs_to_jiffies(ms));
}

/* At unbind, a completion on another CPU can requeue just after the disable. dwc2 takes that. */
static void dequeue_busy(struct uac3_ep_queue *pipe)
{
	struct uac3_slot *slot;

	uac3_for_each(slot, pipe->slots, pipe->count) {
		bool busy;

		spin_lock_irq(&pipe->lock);
		busy = slot->busy;
		spin_unlock_irq(&pipe->lock);
		if (busy)
			usb_ep_dequeue(pipe->ep, slot->req);
	}
}

/* The pipe must be stopped. */
void uac3_ep_queue_free(struct uac3_ep_queue *pipe)
{
	struct uac3_slot *slot;

	if (!pipe)
		return;

	cancel_delayed_work_sync(&pipe->watch);
	if (!wait_all_back(pipe, DEQUEUE_AFTER_MS))
		dequeue_busy(pipe);
	if (!wait_all_back(pipe, RETURN_TIMEOUT_MS)) {
		/* A leak is the lesser evil: the controller may yet use them and call back. */
		__module_get(THIS_MODULE);
		dev_warn(&pipe->cdev->gadget->dev, "uac3: %s did not give its requests back\n",
			 pipe->ep->name);
		return;
	}

	uac3_for_each(slot, pipe->slots, pipe->count) {
		kfree(slot->req->buf);
		usb_ep_free_request(pipe->ep, slot->req);
	}
	kfree(pipe);
}
EXPORT_SYMBOL_IF_KUNIT(uac3_ep_queue_free);

/* Allocates a stopped pipe with @count requests of @size bytes, or returns NULL. */
struct uac3_ep_queue *uac3_ep_queue_new(struct usb_composite_dev *cdev, struct usb_ep *ep,
					const struct uac3_quirks *quirks, unsigned int count, size_t size,
					const struct uac3_ep_queue_ops *ops, void *user)
{
	struct uac3_ep_queue *pipe = kzalloc(struct_size(pipe, slots, count), GFP_KERNEL);

	if (!pipe)
		return NULL;

	pipe->cdev = cdev;
	pipe->ep = ep;
	pipe->quirks = quirks;
	pipe->ops = ops;
	pipe->user = user;
	INIT_DELAYED_WORK(&pipe->watch, uac3_ep_queue_watch);
	init_waitqueue_head(&pipe->all_back);
	spin_lock_init(&pipe->lock);
	INIT_LIST_HEAD(&pipe->line);

	while (pipe->count < count) {
		struct uac3_slot *slot = &pipe->slots[pipe->count];

		slot->pipe = pipe;
		slot->req = usb_ep_alloc_request(ep, GFP_KERNEL);
		if (!slot->req)
			goto fail;
		pipe->count++;
		slot->req->complete = ops->complete ?: uac3_ep_queue_complete;
		slot->req->context = slot;
		/* Whole cache lines, so that DMA shares none with other data. */
		slot->req->buf = kzalloc(L1_CACHE_ALIGN(size), GFP_KERNEL);
		if (!slot->req->buf)
			goto fail;
	}
	return pipe;

fail:
	uac3_ep_queue_free(pipe);
	return NULL;
}
EXPORT_SYMBOL_IF_KUNIT(uac3_ep_queue_new);
