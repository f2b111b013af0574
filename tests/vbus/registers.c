// SPDX-License-Identifier: GPL-2.0-or-later
/* How the kernel's controller drivers reach a model, and a model reaches their memory. */

#include <linux/export.h>
#include <linux/io.h>
#include <linux/mm.h>
#include <linux/sizes.h>

#include "exports.h"
#include "meter/meter.h"
#include "vbus.h"

/* These addresses are in no bus's space, and are never mapped. */
#define FIRST_ADDRESS	0x10000000UL

static struct resource address_space = DEFINE_RES_MEM(FIRST_ADDRESS,
						      VBUS_COUNT * VBUS_REGISTER_BYTES);

struct resource vbus_registers_resource(unsigned int id)
{
	return (struct resource) {
		.start = FIRST_ADDRESS + id * VBUS_REGISTER_BYTES,
		.end = FIRST_ADDRESS + (id + 1) * VBUS_REGISTER_BYTES - 1,
		.flags = IORESOURCE_MEM,
		.parent = &address_space,
	};
}

/*
 * Hardware takes no lock, so lockdep has nothing to learn here, and would make
 * each access as slow as ten on a board.
 */
static struct vbus *begin_access(const void __iomem *address, u32 *offset, unsigned long *flags)
	__acquires(&bus->lock)
{
	unsigned long position = (unsigned long)address - FIRST_ADDRESS;
	struct vbus *bus = &vbus_buses[position / VBUS_REGISTER_BYTES % VBUS_COUNT];

	WARN_ONCE(position >= resource_size(&address_space) || position % sizeof(u32),
		  "no register at %#lx\n", (unsigned long)address);
	*offset = position % VBUS_REGISTER_BYTES;
	lockdep_off();
	spin_lock_irqsave(&bus->lock, *flags);
	vbus_schedule_catch_up(bus);
	return bus;
}

static void end_access(struct vbus *bus, unsigned long flags)
	__releases(&bus->lock)
{
	spin_unlock_irqrestore(&bus->lock, flags);
	lockdep_on();
}

static u32 read_register(u32 unused, const void __iomem *address)
{
	unsigned long flags;
	u32 offset, value;
	struct vbus *bus;

	bus = begin_access(address, &offset, &flags);
	value = bus->model->read(&bus->device, offset);
	end_access(bus, flags);
	return value;
}

static u32 write_register(u32 value, const void __iomem *address)
{
	unsigned long flags;
	struct vbus *bus;
	u32 offset;

	bus = begin_access(address, &offset, &flags);
	bus->model->write(&bus->device, offset, value);
	vbus_link_device_changed(bus);
	end_access(bus, flags);
	return 0;
}

u32 vbus_readl(const void __iomem *address)
{
	return vbus_meter_access(0, address, read_register);
}
EXPORT_SYMBOL_GPL(vbus_readl);

void vbus_writel(u32 value, void __iomem *address)
{
	vbus_meter_access(value, address, write_register);
}
EXPORT_SYMBOL_GPL(vbus_writel);

/* The guest has no IOMMU. A bad address gets a warning, and memory that harms nothing. */
void *vbus_dma_memory(struct vbus_device *device, u64 address, size_t length)
{
	static u8 nowhere[SZ_64K];

	if (dev_WARN_ONCE(device->dev, address < PAGE_SIZE || !pfn_valid(PHYS_PFN(address)) ||
			  !pfn_valid(PHYS_PFN(address + length - !!length)),
			  "DMA of %zu bytes at %#llx\n", length, address))
		return nowhere;
	return phys_to_virt(address);
}
