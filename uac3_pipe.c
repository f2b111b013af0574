// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Requests are allocated at bind and go round until unbind. Controllers differ
 * in when they give one back: dwc2 can do it from inside usb_ep_queue(), and
 * dwc3 after usb_ep_disable() has returned. So a completion only puts its
 * request in line, one context at a time works through that line, and a
 * request from before the last stop is reused without being reported.
 */

#include <linux/cache.h>
#include <linux/list.h>
#include <linux/slab.h>
#include <linux/spinlock.h>
#include <linux/wait.h>
#include <linux/workqueue.h>

#include "uac3_pipe.h"

#define RETURN_TIMEOUT_MS	500

struct slot {
	struct uac3_pipe *pipe;
	struct usb_request *req;
	struct list_head node;
	unsigned int generation;
	bool busy;	/* in line or on the controller */
	bool back;	/* in line with a result */
};

/**
 * struct uac3_pipe - an endpoint and its requests
 * @cdev: its lock orders every enable and disable of @ep, and guards @endpoint
 * @ep: the endpoint, which other configurations use as well
 * @endpoint: the descriptors that @ep is enabled with
 * @ops: the user's callbacks
 * @user: their argument
 * @work: flushes or refills from outside the controller's callbacks
 * @flush_wanted: tells @work to flush
 * @all_back: woken when @busy reaches 0 in a stopped pipe
 * @count: entries in @slots
 * @lock: guards the members below and the slots. It nests inside cdev->lock and
 *	is never held across a call to the controller.
 * @line: the slots to be dealt with, oldest first
 * @generation: counts stops
 * @depth: how many slots are in use; 0 when stopped. Changes under both locks.
 * @busy: how many slots are busy
 * @pumping: some context is working through @line
 * @suspended: the bus is suspended, and the controller may be powered down
 * @slots: the requests
 */
struct uac3_pipe {
	struct usb_composite_dev *cdev;
	struct usb_ep *ep;
	struct uac3_endpoint endpoint;
	const struct uac3_pipe_ops *ops;
	void *user;
	struct work_struct work;
	atomic_t flush_wanted;
	wait_queue_head_t all_back;
	unsigned int count;

	spinlock_t lock;	/* see above */
	struct list_head line;
	unsigned int generation;
	unsigned int depth;
	unsigned int busy;
	bool pumping;
	bool suspended;
	struct slot slots[];
};

static bool prepare(struct uac3_pipe *pipe, struct slot *slot)
{
	bool back = slot->back && slot->generation == pipe->generation;
	int status = slot->req->status;

	lockdep_assert_held(&pipe->lock);

	slot->back = false;
	slot->generation = pipe->generation;
	if (slot >= pipe->slots + pipe->depth)
		return false;
	/* The controller is shutting the endpoint down, and a stop will follow. */
	if (back && (status == -ESHUTDOWN || status == -ECONNRESET))
		return false;
	return pipe->ops->cycle(pipe->user, slot->req, back);
}

/* Drops the lock while it queues. */
static void pump(struct uac3_pipe *pipe, unsigned long *flags)
{
	lockdep_assert_held(&pipe->lock);

	if (pipe->pumping)
		return;

	pipe->pumping = true;
	while (!list_empty(&pipe->line)) {
		struct slot *slot = list_first_entry(&pipe->line, struct slot, node);

		list_del(&slot->node);
		if (prepare(pipe, slot)) {
			int err;

			spin_unlock_irqrestore(&pipe->lock, *flags);
			err = usb_ep_queue(pipe->ep, slot->req, GFP_ATOMIC);
			spin_lock_irqsave(&pipe->lock, *flags);
			if (!err)
				continue;
		}
		slot->busy = false;
		pipe->busy--;
	}
	pipe->pumping = false;

	if (!pipe->depth && !pipe->busy)
		wake_up(&pipe->all_back);
}

static void request_complete(struct usb_ep *ep, struct usb_request *req)
{
	struct slot *slot = req->context;
	struct uac3_pipe *pipe = slot->pipe;
	unsigned long flags;

	spin_lock_irqsave(&pipe->lock, flags);
	slot->back = true;
	list_add_tail(&slot->node, &pipe->line);
	pump(pipe, &flags);
	spin_unlock_irqrestore(&pipe->lock, flags);
}

/* Offers the idle requests to the user again. */
void uac3_pipe_kick(struct uac3_pipe *pipe)
{
	unsigned long flags;
	struct slot *slot;

	spin_lock_irqsave(&pipe->lock, flags);
	for (slot = pipe->slots; !pipe->suspended && slot < pipe->slots + pipe->depth; slot++) {
		if (!slot->busy) {
			slot->busy = true;
			pipe->busy++;
			list_add_tail(&slot->node, &pipe->line);
		}
	}
	pump(pipe, &flags);
	spin_unlock_irqrestore(&pipe->lock, flags);
}

/* Does nothing to a stopped pipe, since the endpoint may be another's by now. */
void uac3_pipe_stop(struct uac3_pipe *pipe)
{
	unsigned long flags;

	lockdep_assert_held(&pipe->cdev->lock);

	if (!pipe->depth)
		return;

	spin_lock_irqsave(&pipe->lock, flags);
	pipe->depth = 0;
	pipe->generation++;
	spin_unlock_irqrestore(&pipe->lock, flags);
	usb_ep_disable(pipe->ep);
}

/* Enables the endpoint, from scratch if it was enabled, and queues @depth requests. */
int uac3_pipe_start(struct uac3_pipe *pipe, struct uac3_endpoint endpoint, unsigned int depth)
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
	err = usb_ep_enable(ep);
	if (err)
		return err;

	spin_lock_irqsave(&pipe->lock, flags);
	pipe->depth = min(depth, pipe->count);
	pipe->suspended = false;
	atomic_set(&pipe->flush_wanted, false);
	if (pipe->ops->start)
		pipe->ops->start(pipe->user);
	spin_unlock_irqrestore(&pipe->lock, flags);

	uac3_pipe_kick(pipe);
	return 0;
}

static void flush_if_wanted(struct uac3_pipe *pipe)
{
	unsigned long flags;
	bool suspended;
	int err = 0;

	spin_lock_irqsave(&pipe->cdev->lock, flags);
	spin_lock(&pipe->lock);
	suspended = pipe->suspended;
	spin_unlock(&pipe->lock);
	if (pipe->depth && !suspended && atomic_read(&pipe->flush_wanted))
		err = uac3_pipe_start(pipe, pipe->endpoint, pipe->depth);
	spin_unlock_irqrestore(&pipe->cdev->lock, flags);

	if (err)
		dev_err_ratelimited(&pipe->cdev->gadget->dev, "uac3: cannot restart %s: %d\n",
				    pipe->ep->name, err);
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

	flush_if_wanted(pipe);
	uac3_pipe_kick(pipe);
}

static void set_suspended(struct uac3_pipe *pipe, bool suspended)
{
	unsigned long flags;

	spin_lock_irqsave(&pipe->lock, flags);
	pipe->suspended = suspended;
	spin_unlock_irqrestore(&pipe->lock, flags);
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
	struct slot *slot;

	if (!pipe)
		return;

	cancel_work_sync(&pipe->work);
	if (!wait_event_timeout(pipe->all_back, is_all_back(pipe),
				msecs_to_jiffies(RETURN_TIMEOUT_MS))) {
		/* A leak is the lesser evil: the controller may yet write to them. */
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
	init_waitqueue_head(&pipe->all_back);
	spin_lock_init(&pipe->lock);
	INIT_LIST_HEAD(&pipe->line);

	while (pipe->count < count) {
		struct slot *slot = &pipe->slots[pipe->count];

		slot->pipe = pipe;
		slot->req = usb_ep_alloc_request(ep, GFP_KERNEL);
		if (!slot->req)
			goto fail;
		pipe->count++;
		slot->req->complete = request_complete;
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
