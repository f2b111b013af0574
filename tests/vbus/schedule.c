// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * When each pipe is served.
 *
 * Slot n begins n * 125 us into the monotonic clock, so no error accumulates.
 * The timer is set for the first slot that has work and for no other: a 1 ms
 * stream costs a thousand interrupts a second, and an idle bus none.
 */

#include <linux/math64.h>
#include <linux/sched.h>

#include "../../compat.h"
#include "vbus.h"

u64 vbus_schedule_slot(void)
{
	return div_u64(ktime_get_ns(), VBUS_SLOT_NS);
}

/* The 11 bits of a start-of-frame packet. */
int vbus_schedule_frame(void)
{
	return (vbus_schedule_slot() / VBUS_SLOTS_PER_FRAME) & 0x7ff;
}

static struct vbus_pipe *first_pipe(struct vbus *bus)
{
	return list_first_entry_or_null(&bus->agenda, struct vbus_pipe, node);
}

/* Behind the others of its slot, so that streams keep their order. */
static void insert_pipe(struct vbus *bus, struct vbus_pipe *pipe)
{
	struct vbus_pipe *before;

	list_for_each_entry_reverse(before, &bus->agenda, node)
		if (before->due <= pipe->due)
			break;
	list_add(&pipe->node, &before->node);
}

/* The next slot at whose end the device controller has work of its own. */
static u64 device_due(struct vbus *bus)
{
	return min(bus->irq_due, vbus_isochronous_next_expiry(bus));
}

void vbus_schedule_arm(struct vbus *bus)
{
	struct vbus_pipe *pipe = first_pipe(bus);
	u64 due;

	lockdep_assert_held(&bus->lock);

	if (bus->running)
		return;
	due = min(device_due(bus), pipe ? pipe->due : VBUS_NEVER);
	if (bus->events)
		hrtimer_start(&bus->timer, ktime_get(), HRTIMER_MODE_ABS);
	else if (due != VBUS_NEVER)
		hrtimer_start(&bus->timer, ns_to_ktime(due * VBUS_SLOT_NS), HRTIMER_MODE_ABS);
}

/* Serve the pipe from its next service interval on, if it has a URB. */
void vbus_schedule_wake(struct vbus_pipe *pipe)
{
	struct vbus *bus = pipe->port->bus;

	lockdep_assert_held(&bus->lock);

	if (!pipe->hep || !list_empty(&pipe->node))
		return;
	pipe->due = round_up(vbus_schedule_slot() + 1, pipe->interval);
	insert_pipe(bus, pipe);
	if (pipe == first_pipe(bus))
		vbus_schedule_arm(bus);
}

/* Stop polling. Whatever could change the device's answer must wake the pipe. */
void vbus_schedule_park(struct vbus_pipe *pipe)
{
	lockdep_assert_held(&pipe->port->bus->lock);

	list_del_init(&pipe->node);
}

/* What synchronize_irq() is to a real controller. */
void vbus_schedule_sync(struct vbus *bus)
{
	might_sleep();

	hrtimer_cancel(&bus->timer);
	kthread_flush_work(&bus->work);
	spin_lock_irq(&bus->lock);
	vbus_schedule_arm(bus);
	spin_unlock_irq(&bus->lock);
}

static void serve_pipe(struct vbus *bus, struct vbus_pipe *pipe)
{
	u64 slot = pipe->due;

	/* First, because serving drops the lock and may park the pipe. */
	list_del(&pipe->node);
	pipe->due += pipe->interval;
	insert_pipe(bus, pipe);

	vbus_transfer_serve(bus, pipe, slot);
}

/* Does the next thing that is due by slot @now, if there is one. May drop the lock. */
static bool step(struct vbus *bus, u64 now)
{
	struct vbus_pipe *pipe = first_pipe(bus);
	u64 due = device_due(bus);

	if (pipe && pipe->due > min(now, due))
		pipe = NULL;

	/* These share the interrupt with the requests that finished before them. */
	if (bus->raised && (bus->events || (pipe && pipe == pipe->port->pipes))) {
		vbus_interrupt_handle(bus, (pipe ? pipe->due : now) - 1);
	} else if (bus->events) {
		vbus_link_deliver_event(bus);
	} else if (pipe) {
		serve_pipe(bus, pipe);
	} else if (due <= now) {
		vbus_isochronous_expire(bus, due);
		if (bus->irq_due <= due)
			vbus_interrupt_handle(bus, due);
	} else {
		return false;
	}
	return true;
}

/* A late call makes up the slots it missed, as hardware would have run on. */
static void run(struct vbus *bus)
{
	u64 now = vbus_schedule_slot();

	lockdep_assert_held(&bus->lock);

	/* Timer and thread can meet when the personality changes. */
	if (bus->running)
		return;
	bus->running = true;
	while (step(bus, now))
		;
	bus->running = false;
	vbus_schedule_arm(bus);
}

static void vbus_thread(struct kthread_work *work)
{
	struct vbus *bus = container_of(work, struct vbus, work);

	local_bh_disable();
	spin_lock_irq(&bus->lock);
	run(bus);
	spin_unlock_irq(&bus->lock);
	local_bh_enable();
}

static enum hrtimer_restart vbus_tick(struct hrtimer *timer)
{
	struct vbus *bus = container_of(timer, struct vbus, timer);
	unsigned long flags;

	spin_lock_irqsave(&bus->lock, flags);
	if (vbus_has(bus, VBUS_THREADED))
		kthread_queue_work(bus->thread, &bus->work);
	else
		run(bus);
	spin_unlock_irqrestore(&bus->lock, flags);

	return HRTIMER_NORESTART;
}

int vbus_schedule_init(struct vbus *bus)
{
	INIT_LIST_HEAD(&bus->agenda);
	bus->irq_due = VBUS_NEVER;
	hrtimer_setup(&bus->timer, vbus_tick, CLOCK_MONOTONIC, HRTIMER_MODE_ABS);
	kthread_init_work(&bus->work, vbus_thread);
	bus->thread = kthread_create_worker(0, "irq/%s", dev_name(&bus->udc_pdev->dev));
	if (IS_ERR(bus->thread))
		return PTR_ERR(bus->thread);
	sched_set_fifo(bus->thread->task);
	return 0;
}

void vbus_schedule_exit(struct vbus *bus)
{
	/* With no pull-up and no URB, one more run leaves nothing to set the timer for. */
	vbus_schedule_sync(bus);
	hrtimer_cancel(&bus->timer);
	kthread_destroy_worker(bus->thread);
}
