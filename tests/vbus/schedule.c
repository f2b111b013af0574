// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * When each pipe is served.
 *
 * Slot n begins n * 125 us into the monotonic clock, so no error accumulates.
 * The timer is set for the first slot that has work and for no other: a 1 ms
 * stream costs a thousand interrupts a second, and an idle bus none.
 */

#include <linux/math64.h>

#include "../../compat.h"
#include "vbus.h"

static u64 current_slot(void)
{
	return div_u64(ktime_get_ns(), VBUS_SLOT_NS);
}

/* The 11 bits of a start-of-frame packet. */
int vbus_schedule_frame(void)
{
	return (current_slot() / VBUS_SLOTS_PER_FRAME) & 0x7ff;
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

void vbus_schedule_arm(struct vbus *bus)
{
	struct vbus_pipe *pipe = first_pipe(bus);

	lockdep_assert_held(&bus->lock);

	if (bus->running)
		return;
	if (bus->events)
		hrtimer_start(&bus->timer, ktime_get(), HRTIMER_MODE_ABS);
	else if (pipe)
		hrtimer_start(&bus->timer, ns_to_ktime(pipe->due * VBUS_SLOT_NS), HRTIMER_MODE_ABS);
}

/* Serve the pipe from its next service interval on, if it has a URB. */
void vbus_schedule_wake(struct vbus_pipe *pipe)
{
	struct vbus *bus = pipe->port->bus;

	lockdep_assert_held(&bus->lock);

	if (!pipe->hep || !list_empty(&pipe->node))
		return;
	pipe->due = round_up(current_slot() + 1, pipe->interval);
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

/* A late timer makes up the slots it missed, as hardware would have run on. */
static enum hrtimer_restart vbus_tick(struct hrtimer *timer)
{
	struct vbus *bus = container_of(timer, struct vbus, timer);
	u64 now = current_slot();
	struct vbus_pipe *pipe;
	unsigned long flags;

	spin_lock_irqsave(&bus->lock, flags);
	bus->running = true;
	for (;;) {
		pipe = first_pipe(bus);
		if (bus->events)
			vbus_link_deliver_event(bus);
		else if (pipe && pipe->due <= now)
			serve_pipe(bus, pipe);
		else
			break;
	}
	bus->running = false;
	vbus_schedule_arm(bus);
	spin_unlock_irqrestore(&bus->lock, flags);

	return HRTIMER_NORESTART;
}

void vbus_schedule_init(struct vbus *bus)
{
	INIT_LIST_HEAD(&bus->agenda);
	hrtimer_setup(&bus->timer, vbus_tick, CLOCK_MONOTONIC, HRTIMER_MODE_ABS);
}
