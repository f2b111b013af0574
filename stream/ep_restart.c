// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Enabling, disabling and restarting a pipe's endpoint.
 *
 * A restart takes back IN requests that would otherwise be sent late, and revives
 * an isochronous endpoint on a controller whose endpoints can stop for good. That
 * looks the same as a host that sends nothing, so there a silent endpoint is
 * restarted from time to time. It goes by way of a disable, because
 * usb_ep_dequeue() does something else on every controller.
 */

#include <linux/rcupdate.h>

#include "../compat.h"
#include "ep_queue.h"

/* How long an isochronous endpoint may be silent before it is restarted. */
#define MIN_PATIENCE_MS		100U
#define BUSY_PATIENCE_MS	250U
#define MAX_PATIENCE_MS		2000U
/* Long enough for a control transfer to end. */
#define RECLAIM_MS		2U
#define MAX_RECLAIMS		8
/* Long enough for a host to poll for feedback. */
#define FEEDBACK_POLL_MS	12

/* Each time that it finds the endpoint silent, the watch waits longer. */
static void set_watch(struct uac3_ep_queue *pipe)
{
	unsigned long delay = msecs_to_jiffies(pipe->reclaims ? RECLAIM_MS : pipe->patience_ms);

	lockdep_assert_held(&pipe->cdev->lock);

	if (!usb_endpoint_xfer_isoc(&pipe->endpoint.desc))
		return;
	WRITE_ONCE(pipe->heard, false);
	WRITE_ONCE(pipe->deadline, jiffies + delay);
	schedule_delayed_work(&pipe->watch, delay);
	if (!pipe->reclaims)
		pipe->patience_ms = min(2 * pipe->patience_ms, MAX_PATIENCE_MS);
}

/*
 * Disabled in the middle of a control transfer, dwc3 keeps its requests and
 * loses track of them. Whatever it reports next, it needs another disable.
 */
static void plan_reclaim(struct uac3_ep_queue *pipe, bool kept)
{
	pipe->reclaims = kept && pipe->reclaims < MAX_RECLAIMS ? pipe->reclaims + 1 : 0;
}

static bool has_kept_requests(struct uac3_ep_queue *pipe)
{
	bool kept;

	spin_lock(&pipe->lock);
	kept = pipe->busy;
	spin_unlock(&pipe->lock);
	return kept;
}

static int enable(struct uac3_ep_queue *pipe)
{
	bool super = pipe->cdev->gadget->speed >= USB_SPEED_SUPER;
	struct usb_ep *ep = pipe->ep;
	struct uac3_slot *slot;
	int err;

	lockdep_assert_held(&pipe->cdev->lock);

	/* config_ep_by_speed_and_alt() would confuse the two streaming interfaces. */
	ep->desc = &pipe->endpoint.desc;
	ep->comp_desc = super ? &pipe->endpoint.companion : NULL;
	ep->maxpacket = usb_endpoint_maxp(ep->desc);
	ep->mult = usb_endpoint_maxp_mult(ep->desc);
	ep->maxburst = super;
	err = usb_ep_enable(ep);

	/*
	 * A completion on another CPU can requeue just after a stop. chipidea takes
	 * that request, and then will not enable the endpoint until it is taken back.
	 */
	if (err == -EBUSY) {
		uac3_for_each(slot, pipe->slots, pipe->count)
			usb_ep_dequeue(ep, slot->req);
		err = usb_ep_enable(ep);
	}
	pipe->enabled = !err;
	return err;
}

static int enable_and_open(struct uac3_ep_queue *pipe)
{
	int err = enable(pipe);

	if (err)
		return err;
	atomic_set(&pipe->restart_wanted, false);
	plan_reclaim(pipe, has_kept_requests(pipe));
	uac3_ep_queue_open(pipe);
	set_watch(pipe);
	return 0;
}

static void disable(struct uac3_ep_queue *pipe)
{
	lockdep_assert_held(&pipe->cdev->lock);

	if (pipe->enabled)
		usb_ep_disable(pipe->ep);
	pipe->enabled = false;
}

static void set_suspended(struct uac3_ep_queue *pipe, bool suspended)
{
	unsigned long flags;

	spin_lock_irqsave(&pipe->lock, flags);
	pipe->suspended = suspended;
	spin_unlock_irqrestore(&pipe->lock, flags);
}

/* Leaves the endpoint of a stopped pipe alone, since it may be another's by now. */
void uac3_ep_queue_stop(struct uac3_ep_queue *pipe)
{
	uac3_ep_queue_quiesce(pipe);
	/* A restart has yet to reclaim them, and the endpoint's next user would not know to. */
	if (pipe->selected && !pipe->enabled && has_kept_requests(pipe))
		enable(pipe);
	pipe->selected = 0;
	cancel_delayed_work(&pipe->watch);
	disable(pipe);
}
EXPORT_SYMBOL_IF_KUNIT(uac3_ep_queue_stop);

/* Enables the endpoint, from scratch if it was enabled, and queues @depth requests. */
int uac3_ep_queue_start(struct uac3_ep_queue *pipe, struct uac3_endpoint endpoint, unsigned int depth)
{
	int err;

	uac3_ep_queue_stop(pipe);
	/* A reset ends a suspend without a resume. */
	set_suspended(pipe, false);
	pipe->endpoint = endpoint;
	pipe->selected = min(depth, pipe->count);
	pipe->patience_ms = MIN_PATIENCE_MS;
	pipe->reclaims = 0;
	err = enable_and_open(pipe);
	if (err)
		pipe->selected = 0;
	return err;
}
EXPORT_SYMBOL_IF_KUNIT(uac3_ep_queue_start);

static bool is_awake(struct uac3_ep_queue *pipe)
{
	bool suspended;

	lockdep_assert_held(&pipe->cdev->lock);

	spin_lock(&pipe->lock);
	suspended = pipe->suspended;
	spin_unlock(&pipe->lock);
	return pipe->selected && !suspended;
}

static bool is_quiesced(struct uac3_ep_queue *pipe)
{
	bool quiesced;

	spin_lock(&pipe->lock);
	quiesced = !pipe->depth;
	spin_unlock(&pipe->lock);
	return quiesced;
}

/* A failure leaves the pipe quiesced, so that the watch tries again. */
static void enable_again(struct uac3_ep_queue *pipe)
{
	int err = enable_and_open(pipe);

	if (!err)
		return;
	/* The host has gone, and the controller is about to say so. */
	if (err != -ESHUTDOWN)
		dev_err_ratelimited(&pipe->cdev->gadget->dev, "uac3: cannot enable %s again: %d\n",
				    pipe->ep->name, err);
	pipe->reclaims = 0;
	set_watch(pipe);
}

/* The hardware may still own the ring that an enable would clear. */
static void enable_later(struct uac3_ep_queue *pipe)
{
	unsigned long delay = msecs_to_jiffies(RECLAIM_MS);

	WRITE_ONCE(pipe->deadline, jiffies + delay);
	mod_delayed_work(system_wq, &pipe->watch, delay);
}

/*
 * Waits for the completions that are coming, and for the controller's handler that
 * makes them: both run with interrupts or bottom halves off. Returns whether the
 * restart is to go on, which a new setting or a suspend meanwhile ends.
 */
static bool wait_for_controller(struct uac3_ep_queue *pipe)
	__must_hold(&pipe->cdev->lock)
{
	spin_unlock_irq(&pipe->cdev->lock);
	uac3_ep_queue_drain(pipe);
	/* The host's packets are being lost meanwhile. */
	synchronize_rcu_expedited();
	spin_lock_irq(&pipe->cdev->lock);
	return is_awake(pipe) && is_quiesced(pipe);
}

/*
 * Nobody may be using an endpoint that is being disabled, and a controller's
 * handler must not come back from a completion to find it enabled anew.
 */
static void restart(struct uac3_ep_queue *pipe)
{
	bool too_soon = pipe->enabled || time_before(jiffies, READ_ONCE(pipe->deadline));

	if (pipe->enabled) {
		uac3_ep_queue_quiesce(pipe);
		if (!wait_for_controller(pipe))
			return;
		disable(pipe);
		if (!wait_for_controller(pipe))
			return;
	}
	if (too_soon && has_kept_requests(pipe))
		enable_later(pipe);
	else
		enable_again(pipe);
}

static bool may_be_stuck(struct uac3_ep_queue *pipe)
{
	if (READ_ONCE(pipe->heard) || !usb_endpoint_xfer_isoc(&pipe->endpoint.desc) ||
	    time_before(jiffies, READ_ONCE(pipe->deadline)))
		return false;
	if (READ_ONCE(pipe->moved))
		return pipe->quirks->restart_silent;
	return pipe->quirks->restart_unstarted ||
	       (pipe->quirks->restart_failing && READ_ONCE(pipe->failed));
}

static void check_endpoint(struct uac3_ep_queue *pipe)
{
	bool wanted = atomic_xchg(&pipe->restart_wanted, false);

	if (wanted)
		pipe->patience_ms = MIN_PATIENCE_MS;
	else if (READ_ONCE(pipe->heard))
		pipe->patience_ms = BUSY_PATIENCE_MS;
	if (wanted && pipe->feedback && READ_ONCE(pipe->moved))
		uac3_ep_queue_restart_later(pipe->feedback, FEEDBACK_POLL_MS);

	if (wanted || pipe->reclaims || is_quiesced(pipe) || may_be_stuck(pipe)) {
		restart(pipe);
	} else {
		uac3_ep_queue_fill(pipe);
		set_watch(pipe);
	}
}

/* It does not outlast a stop or a suspend; a start or a resume sets it again. */
void uac3_ep_queue_watch(struct work_struct *work)
{
	struct uac3_ep_queue *pipe = container_of(work, struct uac3_ep_queue, watch.work);

	spin_lock_irq(&pipe->cdev->lock);
	if (is_awake(pipe))
		check_endpoint(pipe);
	spin_unlock_irq(&pipe->cdev->lock);
}

/* Restarts the endpoint in @ms, or after a suspend, unless a request succeeds first. */
void uac3_ep_queue_restart_later(struct uac3_ep_queue *pipe, unsigned int ms)
{
	if (!atomic_xchg(&pipe->restart_wanted, true))
		mod_delayed_work(system_wq, &pipe->watch, msecs_to_jiffies(ms));
}
EXPORT_SYMBOL_IF_KUNIT(uac3_ep_queue_restart_later);

/*
 * Takes back what is queued and fills it anew. The caller is a completion of ep0,
 * so as in set_alt no other is under way, and there is nothing to wait for.
 */
void uac3_ep_queue_flush(struct uac3_ep_queue *pipe)
{
	unsigned long flags;

	/* Then what is queued is gone within the length of the queue, polled or not. */
	if (pipe->quirks->expires_requests && READ_ONCE(pipe->moved))
		return;

	spin_lock_irqsave(&pipe->cdev->lock, flags);
	if (is_awake(pipe) && !is_quiesced(pipe)) {
		uac3_ep_queue_quiesce(pipe);
		disable(pipe);
		if (has_kept_requests(pipe))
			enable_later(pipe);
		else
			enable_again(pipe);
	}
	spin_unlock_irqrestore(&pipe->cdev->lock, flags);
}
EXPORT_SYMBOL_IF_KUNIT(uac3_ep_queue_flush);

void uac3_ep_queue_suspend(struct uac3_ep_queue *pipe)
{
	set_suspended(pipe, true);
}

/* dwc2 may still refuse requests while it reports the resume, hence the work. */
void uac3_ep_queue_resume(struct uac3_ep_queue *pipe)
{
	set_suspended(pipe, false);
	WRITE_ONCE(pipe->heard, false);
	WRITE_ONCE(pipe->deadline, jiffies);
	mod_delayed_work(system_wq, &pipe->watch, 0);
}
