// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Requests are allocated at bind and go round until unbind. Controllers differ
 * in when they give one back: dwc2 can do it from inside usb_ep_queue(), and
 * dwc3 after usb_ep_disable() has returned. So a completion only puts its
 * request in line, one context at a time works through that line, and a
 * request from before the last stop is reused without being reported.
 *
 * An isochronous endpoint can also fall silent for good: chipidea never gives
 * back a request that failed, nor any after it. That looks the same as a host
 * that sends nothing, so a silent endpoint is restarted from time to time.
 */

#include <linux/cache.h>
#include <linux/list.h>
#include <linux/module.h>
#include <linux/slab.h>

#include "compat.h"
#include "uac3_pipe.h"

#define RETURN_TIMEOUT_MS	500
/* How long an isochronous endpoint may be silent before it is restarted. */
#define MIN_PATIENCE_MS		100U
#define BUSY_PATIENCE_MS	250U
#define MAX_PATIENCE_MS		2000U
/* Long enough for a control transfer to end. */
#define RECLAIM_MS		2
#define MAX_RECLAIMS		8

static bool prepare(struct uac3_pipe *pipe, struct uac3_slot *slot)
{
	bool back = slot->back && slot->live;
	int status = slot->req->status;

	lockdep_assert_held(&pipe->lock);

	slot->back = false;
	if (slot >= pipe->slots + pipe->depth)
		return false;
	if (!slot->live)
		slot->req->length = 0;
	WRITE_ONCE(slot->live, true);
	/* The controller is shutting the endpoint down, and a stop will follow. */
	if (back && (status == -ESHUTDOWN || status == -ECONNRESET))
		return false;
	/* Failures do not count: dwc3 reports them without end once the host has stopped. */
	if (back && !status)
		uac3_pipe_heard(pipe);
	return pipe->ops->cycle(pipe->user, slot->req, back);
}

static void line_up(struct uac3_pipe *pipe, struct uac3_slot *slot)
{
	lockdep_assert_held(&pipe->lock);

	pipe->busy += !slot->busy;
	slot->busy = true;
	list_add_tail(&slot->node, &pipe->line);
}

static void retire(struct uac3_pipe *pipe, struct uac3_slot *slot)
{
	lockdep_assert_held(&pipe->lock);

	slot->busy = false;
	if (!--pipe->busy && !pipe->depth)
		wake_up(&pipe->all_back);
}

static void take_refusal(struct uac3_pipe *pipe, struct uac3_slot *slot)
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
static void pump(struct uac3_pipe *pipe, unsigned long *flags)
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

void uac3_pipe_complete(struct usb_ep *ep, struct usb_request *req)
{
	struct uac3_slot *slot = req->context;
	struct uac3_pipe *pipe = slot->pipe;
	unsigned long flags;

	spin_lock_irqsave(&pipe->lock, flags);
	slot->back = true;
	/* The slot is idle if dwc3 refused its request and kept it all the same. */
	line_up(pipe, slot);
	pump(pipe, &flags);
	spin_unlock_irqrestore(&pipe->lock, flags);
}

/* The controller would not take @req. The next kick offers it again. */
void uac3_pipe_refused(struct usb_request *req)
{
	struct uac3_slot *slot = req->context;
	struct uac3_pipe *pipe = slot->pipe;
	unsigned long flags;

	spin_lock_irqsave(&pipe->lock, flags);
	take_refusal(pipe, slot);
	pump(pipe, &flags);
	spin_unlock_irqrestore(&pipe->lock, flags);
}

static void kick(struct uac3_pipe *pipe)
{
	unsigned long flags;
	struct uac3_slot *slot;

	/* Or a request could reach the endpoint after it has passed to another pipe. */
	lockdep_assert_held(&pipe->cdev->lock);

	spin_lock_irqsave(&pipe->lock, flags);
	for (slot = pipe->slots; !pipe->suspended && slot < pipe->slots + pipe->depth; slot++)
		if (!slot->busy)
			line_up(pipe, slot);
	pump(pipe, &flags);
	spin_unlock_irqrestore(&pipe->lock, flags);
}

/* Offers the idle requests to the user again. */
void uac3_pipe_kick(struct uac3_pipe *pipe)
{
	unsigned long flags;

	spin_lock_irqsave(&pipe->cdev->lock, flags);
	kick(pipe);
	spin_unlock_irqrestore(&pipe->cdev->lock, flags);
}
EXPORT_SYMBOL_IF_KUNIT(uac3_pipe_kick);

/* Does nothing to a stopped pipe, since the endpoint may be another's by now. */
void uac3_pipe_stop(struct uac3_pipe *pipe)
{
	struct uac3_slot *slot;
	unsigned long flags;

	lockdep_assert_held(&pipe->cdev->lock);

	if (!pipe->depth)
		return;

	spin_lock_irqsave(&pipe->lock, flags);
	pipe->depth = 0;
	uac3_for_each(slot, pipe->slots, pipe->count)
		WRITE_ONCE(slot->live, false);
	spin_unlock_irqrestore(&pipe->lock, flags);
	cancel_delayed_work(&pipe->watch);
	usb_ep_disable(pipe->ep);
}
EXPORT_SYMBOL_IF_KUNIT(uac3_pipe_stop);

/* Each time that it finds the endpoint silent, the watch waits longer. */
static void set_watch(struct uac3_pipe *pipe)
{
	lockdep_assert_held(&pipe->cdev->lock);

	if (!pipe->depth || !usb_endpoint_xfer_isoc(&pipe->endpoint.desc))
		return;
	WRITE_ONCE(pipe->heard, false);
	if (pipe->reclaims) {
		schedule_delayed_work(&pipe->watch, msecs_to_jiffies(RECLAIM_MS));
		return;
	}
	schedule_delayed_work(&pipe->watch, msecs_to_jiffies(pipe->patience_ms));
	pipe->patience_ms = min(2 * pipe->patience_ms, MAX_PATIENCE_MS);
}

/*
 * Disabled in the middle of a control transfer, dwc3 keeps its requests and
 * loses track of them. Whatever it reports next, it needs another disable.
 */
static void plan_reclaim(struct uac3_pipe *pipe)
{
	const struct uac3_slot *slot;
	bool kept = false;

	uac3_for_each(slot, pipe->slots, pipe->depth)
		kept |= !READ_ONCE(slot->live);
	pipe->reclaims = kept && pipe->reclaims < MAX_RECLAIMS ? pipe->reclaims + 1 : 0;
}

/*
 * A completion on another CPU can requeue just after a disable. chipidea takes
 * that request, and then will not enable the endpoint until it is taken back.
 */
static int enable_endpoint(struct uac3_pipe *pipe)
{
	int err = usb_ep_enable(pipe->ep);
	struct uac3_slot *slot;

	if (err != -EBUSY)
		return err;
	uac3_for_each(slot, pipe->slots, pipe->count)
		usb_ep_dequeue(pipe->ep, slot->req);
	return usb_ep_enable(pipe->ep);
}

static int enable(struct uac3_pipe *pipe, struct uac3_endpoint endpoint, unsigned int depth)
{
	bool super = pipe->cdev->gadget->speed >= USB_SPEED_SUPER;
	struct usb_ep *ep = pipe->ep;
	unsigned long flags;
	int err;

	uac3_pipe_stop(pipe);

	/* config_ep_by_speed_and_alt() would confuse the two streaming interfaces. */
	pipe->endpoint = endpoint;
	ep->desc = &pipe->endpoint.desc;
	ep->comp_desc = super ? &pipe->endpoint.companion : NULL;
	ep->maxpacket = usb_endpoint_maxp(ep->desc);
	ep->mult = usb_endpoint_maxp_mult(ep->desc);
	ep->maxburst = super;
	err = enable_endpoint(pipe);
	if (err)
		return err;

	spin_lock_irqsave(&pipe->lock, flags);
	pipe->depth = min(depth, pipe->count);
	atomic_set(&pipe->flush_wanted, false);
	if (pipe->ops->start)
		pipe->ops->start(pipe->user);
	spin_unlock_irqrestore(&pipe->lock, flags);

	kick(pipe);
	plan_reclaim(pipe);
	set_watch(pipe);
	return 0;
}

static void set_suspended(struct uac3_pipe *pipe, bool suspended)
{
	unsigned long flags;

	spin_lock_irqsave(&pipe->lock, flags);
	pipe->suspended = suspended;
	spin_unlock_irqrestore(&pipe->lock, flags);
}

/* Enables the endpoint, from scratch if it was enabled, and queues @depth requests. */
int uac3_pipe_start(struct uac3_pipe *pipe, struct uac3_endpoint endpoint, unsigned int depth)
{
	/* A reset ends a suspend without a resume. */
	set_suspended(pipe, false);
	pipe->patience_ms = MIN_PATIENCE_MS;
	pipe->reclaims = 0;
	return enable(pipe, endpoint, depth);
}
EXPORT_SYMBOL_IF_KUNIT(uac3_pipe_start);

static bool is_awake(struct uac3_pipe *pipe)
{
	bool suspended;

	lockdep_assert_held(&pipe->cdev->lock);

	spin_lock(&pipe->lock);
	suspended = pipe->suspended;
	spin_unlock(&pipe->lock);
	return pipe->depth && !suspended;
}

static void restart(struct uac3_pipe *pipe)
{
	int err = enable(pipe, pipe->endpoint, pipe->depth);

	/* The host has gone, and the controller is about to say so. */
	if (err && err != -ESHUTDOWN)
		dev_err_ratelimited(&pipe->cdev->gadget->dev, "uac3: cannot enable %s again: %d\n",
				    pipe->ep->name, err);
}

static void watch_work(struct work_struct *work)
{
	struct uac3_pipe *pipe = container_of(work, struct uac3_pipe, watch.work);
	unsigned long flags;

	spin_lock_irqsave(&pipe->cdev->lock, flags);
	if (is_awake(pipe)) {
		if (READ_ONCE(pipe->heard) && !pipe->reclaims) {
			pipe->patience_ms = BUSY_PATIENCE_MS;
			kick(pipe);
			set_watch(pipe);
		} else {
			restart(pipe);
		}
	}
	spin_unlock_irqrestore(&pipe->cdev->lock, flags);
}

static void flush_if_wanted(struct uac3_pipe *pipe)
{
	unsigned long flags;

	spin_lock_irqsave(&pipe->cdev->lock, flags);
	if (is_awake(pipe) && atomic_read(&pipe->flush_wanted)) {
		pipe->patience_ms = MIN_PATIENCE_MS;
		restart(pipe);
	}
	spin_unlock_irqrestore(&pipe->cdev->lock, flags);
}

/*
 * Takes back what is queued and fills it anew. That goes by way of a disable,
 * because usb_ep_dequeue() does something else on every controller.
 */
void uac3_pipe_flush(struct uac3_pipe *pipe)
{
	atomic_set(&pipe->flush_wanted, true);
	flush_if_wanted(pipe);
}

/* The same for a caller that holds a lock. It waits for the end of a suspend. */
void uac3_pipe_flush_later(struct uac3_pipe *pipe)
{
	atomic_set(&pipe->flush_wanted, true);
	schedule_work(&pipe->work);
}

static void pipe_work(struct work_struct *work)
{
	struct uac3_pipe *pipe = container_of(work, struct uac3_pipe, work);
	unsigned long flags;

	flush_if_wanted(pipe);

	spin_lock_irqsave(&pipe->cdev->lock, flags);
	kick(pipe);
	/* The watch does not outlast a suspend. */
	if (!delayed_work_pending(&pipe->watch))
		set_watch(pipe);
	spin_unlock_irqrestore(&pipe->cdev->lock, flags);
}

void uac3_pipe_suspend(struct uac3_pipe *pipe)
{
	set_suspended(pipe, true);
}

/* dwc2 may still refuse requests while it reports the resume, hence the work. */
void uac3_pipe_resume(struct uac3_pipe *pipe)
{
	set_suspended(pipe, false);
	schedule_work(&pipe->work);
}

static bool is_all_back(struct uac3_pipe *pipe)
{
	bool all_back;

	spin_lock_irq(&pipe->lock);
	all_back = !pipe->busy && !pipe->pumping;
	spin_unlock_irq(&pipe->lock);
	return all_back;
}

/* The pipe must be stopped. */
void uac3_pipe_free(struct uac3_pipe *pipe)
{
	struct uac3_slot *slot;

	if (!pipe)
		return;

	cancel_work_sync(&pipe->work);
	cancel_delayed_work_sync(&pipe->watch);
	if (!wait_event_timeout(pipe->all_back, is_all_back(pipe),
				msecs_to_jiffies(RETURN_TIMEOUT_MS))) {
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
EXPORT_SYMBOL_IF_KUNIT(uac3_pipe_free);

/* Allocates a stopped pipe with @count requests of @size bytes, or returns NULL. */
struct uac3_pipe *uac3_pipe_new(struct usb_composite_dev *cdev, struct usb_ep *ep,
				unsigned int count, size_t size, const struct uac3_pipe_ops *ops,
				void *user)
{
	struct uac3_pipe *pipe = kzalloc(struct_size(pipe, slots, count), GFP_KERNEL);

	if (!pipe)
		return NULL;

	pipe->cdev = cdev;
	pipe->ep = ep;
	pipe->ops = ops;
	pipe->user = user;
	INIT_WORK(&pipe->work, pipe_work);
	INIT_DELAYED_WORK(&pipe->watch, watch_work);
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
		slot->req->complete = ops->complete ?: uac3_pipe_complete;
		slot->req->context = slot;
		/* Whole cache lines, so that DMA needs no bounce buffer. */
		slot->req->buf = kzalloc(L1_CACHE_ALIGN(size), GFP_KERNEL);
		if (!slot->req->buf)
			goto fail;
	}
	return pipe;

fail:
	uac3_pipe_free(pipe);
	return NULL;
}
EXPORT_SYMBOL_IF_KUNIT(uac3_pipe_new);
