// SPDX-License-Identifier: GPL-2.0-or-later
/* Each task's stack of sections, and the clock that charges the innermost. */

#include <linux/sched.h>
#include <linux/string.h>
#include <linux/timex.h>

#include "meter.h"

#define MAX_DEPTH	16
#define MAX_STACKS	16

struct section {
	enum vbus_part part;
	s64 cycles;
};

/* The section at depth 0 is the task itself, from one switch to the next. */
struct stack {
	struct task_struct *task;
	unsigned int depth;
	struct section sections[MAX_DEPTH];
};

struct vbus_measurement vbus_measurement;

/* Of the task that runs, and of those that lost the processor in the middle of a section. */
static struct stack stacks[MAX_STACKS];
static struct stack *stack;

static cycles_t resumed_at;
static int last_overhead;

static struct section *innermost(void)
{
	return &stack->sections[stack->depth];
}

static void overflow(void)
{
	vbus_measurement.overflow = true;
	WRITE_ONCE(vbus_measurement.running, false);
}

static void settle(struct section *section)
{
	vbus_measurement.cost.cycles[section->part] += section->cycles;
	section->cycles = 0;
}

static struct stack *find_stack(const struct task_struct *task)
{
	unsigned int i;

	for (i = 0; i < MAX_STACKS; i++)
		if (stacks[i].task == task)
			return &stacks[i];
	return NULL;
}

static void use_stack_of(struct task_struct *task)
{
	struct stack *found = find_stack(task) ?: find_stack(NULL);

	if (!found) {
		overflow();
		return;
	}
	stack = found;
	if (stack->task)
		return;
	stack->task = task;
	stack->sections[0].part = VBUS_PART_NONE;
}

/* Context: process. Counts from zero. */
void vbus_meter_start(void)
{
	unsigned long flags;

	local_irq_save(flags);
	memset(stacks, 0, sizeof(stacks));
	memset(&vbus_measurement.cost, 0, sizeof(vbus_measurement.cost));
	vbus_measurement.interrupts = 0;
	vbus_measurement.overflow = false;
	use_stack_of(current);
	WRITE_ONCE(vbus_measurement.running, true);
	vbus_meter_resume(flags);
}

/*
 * Begins a hook, unless it returns false. The time since the last hook holds the
 * end of that one and the start of this one, each taken as half of its @overhead.
 */
noinline bool vbus_meter_pause(int overhead, unsigned long *flags)
{
	if (!READ_ONCE(vbus_measurement.running))
		return false;

	local_irq_save(*flags);
	innermost()->cycles += get_cycles() - resumed_at - (last_overhead + overhead) / 2;
	last_overhead = overhead;
	return true;
}

noinline void vbus_meter_resume(unsigned long flags)
{
	resumed_at = get_cycles();
	local_irq_restore(flags);
}

void vbus_section_begin(enum vbus_part part)
{
	if (stack->depth == MAX_DEPTH - 1)
		overflow();
	else
		stack->sections[++stack->depth] = (struct section) { .part = part };
}

/* The section may have begun before the meter started. */
void vbus_section_end(void)
{
	if (stack->depth)
		settle(&stack->sections[stack->depth--]);
}

void vbus_section_add(s64 cycles)
{
	innermost()->cycles += cycles;
}

unsigned int vbus_section_depth(void)
{
	return stack->depth;
}

/* The whole of the section at @level counts as @part, unless it is the function's already. */
void vbus_section_claim(unsigned int level, enum vbus_part part)
{
	if (stack->sections[level].part >= VBUS_PART_TICK)
		stack->sections[level].part = part;
}

void vbus_section_switch(struct task_struct *next, bool preempted)
{
	struct section *task = &stack->sections[0];

	if (stack->task == vbus_measurement.irq_thread)
		vbus_meter_thread_switch(task->cycles, next);
	settle(task);
	if (!stack->depth && (!preempted || task->part == VBUS_PART_NONE))
		stack->task = NULL;
	use_stack_of(next);
}

noinline void vbus_meter_enter(enum vbus_part part)
{
	unsigned long flags;

	if (!vbus_meter_pause(vbus_measurement.overhead.call, &flags))
		return;
	vbus_section_begin(part);
	vbus_meter_resume(flags);
}

/* As @part only where the caller is not counted already. */
noinline void vbus_meter_enter_default(enum vbus_part part)
{
	unsigned long flags;

	if (!vbus_meter_pause(vbus_measurement.overhead.call, &flags))
		return;
	vbus_section_begin(innermost()->part < VBUS_PART_TICK ? innermost()->part : part);
	vbus_meter_resume(flags);
}

noinline void vbus_meter_leave(void)
{
	unsigned long flags;

	if (!vbus_meter_pause(vbus_measurement.overhead.call, &flags))
		return;
	vbus_section_end();
	vbus_meter_resume(flags);
}
