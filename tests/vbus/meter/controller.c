// SPDX-License-Identifier: GPL-2.0-or-later
/* The hooks for a real controller driver: its handler, its thread and its registers. */

#include <linux/interrupt.h>
#include <linux/irq.h>
#include <linux/irqdesc.h>
#include <linux/sched.h>

#include "meter.h"

static struct irqaction *wrapped_action;
static irq_handler_t own_thread_fn;
/* What the thread last took outside its function, on the way to an idle processor. */
static s64 switch_cycles;

/* On a board the controller has an interrupt of its own, with an entry and an exit. */
noinline void vbus_meter_enter_handler(struct vbus *bus)
{
	unsigned long flags;

	if (!vbus_meter_pause(vbus_measurement.overhead.call, &flags))
		return;
	vbus_section_begin(bus == vbus_measurement.bus ? VBUS_PART_CONTROLLER : VBUS_PART_NONE);
	vbus_section_add(vbus_measurement.overhead.interrupt);
	vbus_meter_resume(flags);
}

/* A model stands for hardware, so it does not count. */
noinline u32 vbus_meter_access(u32 value, const void __iomem *address, vbus_access_t access)
{
	unsigned long flags;

	if (!vbus_meter_pause(vbus_measurement.overhead.call, &flags))
		return access(value, address);
	vbus_section_add(-vbus_measurement.overhead.access);
	vbus_section_begin(VBUS_PART_NONE);
	vbus_meter_resume(flags);
	value = access(value, address);
	vbus_meter_leave();
	return value;
}

static irqreturn_t metered_thread_fn(int irq, void *data)
{
	irqreturn_t result;

	vbus_meter_enter(VBUS_PART_CONTROLLER);
	result = own_thread_fn(irq, data);
	vbus_meter_leave();
	return result;
}

/*
 * The thread has spent @cycles outside its function, and gives way to @next. Choosing
 * and starting a program costs more than going idle, and how often that happens depends
 * on the phases of all programs, also the host's. So each switch counts as one to idle.
 */
void vbus_meter_thread_switch(s64 cycles, const struct task_struct *next)
{
	if (is_idle_task(next))
		switch_cycles = cycles;
	vbus_measurement.cost.cycles[VBUS_PART_CONTROLLER] += switch_cycles ?: cycles;
}

/* The gadget must stay bound until vbus_meter_unwrap_thread(). */
void vbus_meter_wrap_thread(struct vbus *bus)
{
	struct irq_data *data = irq_get_irq_data(bus->interrupt.number);
	struct irqaction *action = irq_data_to_desc(data)->action;

	if (!action || !action->thread)
		return;
	switch_cycles = 0;
	wrapped_action = action;
	own_thread_fn = action->thread_fn;
	vbus_measurement.irq_thread = action->thread;
	/* The function is saved before the thread can look for it. */
	smp_store_release(&action->thread_fn, metered_thread_fn);
}

void vbus_meter_unwrap_thread(void)
{
	if (wrapped_action)
		WRITE_ONCE(wrapped_action->thread_fn, own_thread_fn);
	wrapped_action = NULL;
	vbus_measurement.irq_thread = NULL;
}
