// SPDX-License-Identifier: GPL-2.0-or-later
/* The files through which tests shape and watch a bus. */

#include <linux/kernel.h>
#include <linux/string.h>
#include <linux/sysfs.h>

#include "vbus.h"

static const char *const speed_names[] = { "full", "high", "super" };
static const enum usb_device_speed speeds[] = { USB_SPEED_FULL, USB_SPEED_HIGH, USB_SPEED_SUPER };

static const char *const fate_names[] = {
	[VBUS_INTACT] = "none",
	[VBUS_DROPPED] = "dropped",
	[VBUS_MISSED] = "missed",
	[VBUS_EMPTY] = "empty",
	[VBUS_CORRUPT] = "corrupt",
	[VBUS_OVERSIZED] = "oversized",
	[VBUS_PARTIAL] = "partial",
};

#define SLOT_US		(VBUS_SLOT_NS / NSEC_PER_USEC)
#define MAX_DELAY_US	100000

static struct vbus *to_bus(struct device *dev)
{
	return *(struct vbus **)dev_get_platdata(dev);
}

static struct vbus_model read_model(struct device *dev)
{
	struct vbus *bus = to_bus(dev);
	struct vbus_model model;

	device_lock(&bus->gadget.dev);
	model = bus->model;
	device_unlock(&bus->gadget.dev);
	return model;
}

/* @parse changes the model only if it accepts @buf. */
static ssize_t write_model(struct device *dev, const char *buf, size_t count,
			   int (*parse)(struct vbus_model *model, const char *buf))
{
	struct vbus *bus = to_bus(dev);
	int ret;

	/* The driver core holds this lock all through a bind or an unbind. */
	device_lock(&bus->gadget.dev);
	ret = bus->gadget.dev.driver ? -EBUSY : parse(&bus->model, buf);
	if (!ret)
		vbus_udc_apply_model(bus);
	device_unlock(&bus->gadget.dev);
	return ret ?: count;
}

static int parse_controller(struct vbus_model *model, const char *buf)
{
	struct vbus_personality *personality = vbus_personality_find(buf);
	int ret;

	if (!personality)
		return -EINVAL;
	ret = vbus_personality_assume(container_of(model, struct vbus, model), personality);
	if (!ret)
		model->personality = personality;
	return ret;
}

static ssize_t controller_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return sysfs_emit(buf, "%s\n", read_model(dev).personality->name);
}

static ssize_t controller_store(struct device *dev, struct device_attribute *attr, const char *buf,
				size_t count)
{
	return write_model(dev, buf, count, parse_controller);
}
static DEVICE_ATTR_RW(controller);

static int parse_speed(struct vbus_model *model, const char *buf)
{
	int i = sysfs_match_string(speed_names, buf);

	if (i < 0)
		return i;
	model->speed = speeds[i];
	return 0;
}

static ssize_t speed_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	enum usb_device_speed speed = read_model(dev).speed;
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(speeds); i++)
		if (speeds[i] == speed)
			return sysfs_emit(buf, "%s\n", speed_names[i]);
	return -EINVAL;
}

static ssize_t speed_store(struct device *dev, struct device_attribute *attr, const char *buf,
			   size_t count)
{
	return write_model(dev, buf, count, parse_speed);
}
static DEVICE_ATTR_RW(speed);

static int parse_endpoints(struct vbus_model *model, const char *buf)
{
	unsigned int in, out;
	char excess;

	if (sscanf(buf, "%u %u %c", &in, &out, &excess) != 2 ||
	    in > VBUS_MAX_EP_NUMBER || out > VBUS_MAX_EP_NUMBER)
		return -EINVAL;
	model->in_eps = in;
	model->out_eps = out;
	return 0;
}

static ssize_t endpoints_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct vbus_model model = read_model(dev);

	return sysfs_emit(buf, "%u %u\n", model.in_eps, model.out_eps);
}

static ssize_t endpoints_store(struct device *dev, struct device_attribute *attr, const char *buf,
			       size_t count)
{
	return write_model(dev, buf, count, parse_endpoints);
}
static DEVICE_ATTR_RW(endpoints);

static int parse_max_packet(struct vbus_model *model, const char *buf)
{
	unsigned int size;

	if (kstrtouint(buf, 10, &size) || !size || size > VBUS_MAX_PACKET)
		return -EINVAL;
	model->max_packet = size;
	return 0;
}

static ssize_t max_packet_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return sysfs_emit(buf, "%u\n", read_model(dev).max_packet);
}

static ssize_t max_packet_store(struct device *dev, struct device_attribute *attr, const char *buf,
				size_t count)
{
	return write_model(dev, buf, count, parse_max_packet);
}
static DEVICE_ATTR_RW(max_packet);

static ssize_t show_flag(struct vbus *bus, const bool *flag, char *buf)
{
	bool value;

	spin_lock_irq(&bus->lock);
	value = *flag;
	spin_unlock_irq(&bus->lock);
	return sysfs_emit(buf, "%d\n", value);
}

static ssize_t plugged_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct vbus *bus = to_bus(dev);

	return show_flag(bus, &bus->plugged, buf);
}

static ssize_t plugged_store(struct device *dev, struct device_attribute *attr, const char *buf,
			     size_t count)
{
	bool plugged;

	if (kstrtobool(buf, &plugged))
		return -EINVAL;
	vbus_link_set_plugged(to_bus(dev), plugged);
	return count;
}
static DEVICE_ATTR_RW(plugged);

static ssize_t asleep_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct vbus *bus = to_bus(dev);

	return show_flag(bus, &bus->asleep, buf);
}

static ssize_t asleep_store(struct device *dev, struct device_attribute *attr, const char *buf,
			    size_t count)
{
	bool asleep;

	if (kstrtobool(buf, &asleep))
		return -EINVAL;
	vbus_link_set_asleep(to_bus(dev), asleep);
	return count;
}
static DEVICE_ATTR_RW(asleep);

static ssize_t show_fault(struct device *dev, bool in, char *buf)
{
	struct vbus *bus = to_bus(dev);
	struct vbus_fault fault;

	spin_lock_irq(&bus->lock);
	fault = bus->faults[in];
	spin_unlock_irq(&bus->lock);
	if (!fault.count)
		fault.fate = VBUS_INTACT;
	return sysfs_emit(buf, "%s %u\n", fate_names[fault.fate], fault.count);
}

static ssize_t store_fault(struct device *dev, bool in, const char *buf, size_t count)
{
	struct vbus *bus = to_bus(dev);
	unsigned int packets;
	char name[16], excess;
	int fate;

	if (sscanf(buf, "%15s %u %c", name, &packets, &excess) != 2)
		return -EINVAL;
	/* The other kinds are the sender's doing. */
	fate = match_string(fate_names, in ? VBUS_MISSED + 1 : ARRAY_SIZE(fate_names), name);
	if (fate < 0)
		return fate;

	spin_lock_irq(&bus->lock);
	bus->faults[in] = (struct vbus_fault){ .fate = fate, .count = packets };
	spin_unlock_irq(&bus->lock);
	return count;
}

static ssize_t fault_out_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return show_fault(dev, false, buf);
}

static ssize_t fault_out_store(struct device *dev, struct device_attribute *attr, const char *buf,
			       size_t count)
{
	return store_fault(dev, false, buf, count);
}
static DEVICE_ATTR_RW(fault_out);

static ssize_t fault_in_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return show_fault(dev, true, buf);
}

static ssize_t fault_in_store(struct device *dev, struct device_attribute *attr, const char *buf,
			      size_t count)
{
	return store_fault(dev, true, buf, count);
}
static DEVICE_ATTR_RW(fault_in);

static ssize_t hold_control_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct vbus *bus = to_bus(dev);
	enum vbus_hold hold;

	spin_lock_irq(&bus->lock);
	hold = bus->hold;
	spin_unlock_irq(&bus->lock);
	return sysfs_emit(buf, "%d\n", hold);
}

static ssize_t hold_control_store(struct device *dev, struct device_attribute *attr,
				  const char *buf, size_t count)
{
	struct vbus *bus = to_bus(dev);
	bool arm;

	if (kstrtobool(buf, &arm))
		return -EINVAL;
	spin_lock_irq(&bus->lock);
	bus->hold = arm ? VBUS_HOLD_ARMED : VBUS_HOLD_OFF;
	spin_unlock_irq(&bus->lock);
	return count;
}
static DEVICE_ATTR_RW(hold_control);

static ssize_t irq_delay_us_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct vbus *bus = to_bus(dev);
	unsigned int slots;

	spin_lock_irq(&bus->lock);
	slots = bus->irq_delay;
	spin_unlock_irq(&bus->lock);
	return sysfs_emit(buf, "%lu\n", slots * SLOT_US);
}

static ssize_t irq_delay_us_store(struct device *dev, struct device_attribute *attr,
				  const char *buf, size_t count)
{
	struct vbus *bus = to_bus(dev);
	unsigned int us;

	if (kstrtouint(buf, 10, &us) || us > MAX_DELAY_US || us % SLOT_US)
		return -EINVAL;
	spin_lock_irq(&bus->lock);
	bus->irq_delay = us / SLOT_US;
	spin_unlock_irq(&bus->lock);
	return count;
}
static DEVICE_ATTR_RW(irq_delay_us);

static ssize_t floor_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct vbus *bus = to_bus(dev);

	return show_flag(bus, &bus->floor, buf);
}

static ssize_t floor_store(struct device *dev, struct device_attribute *attr, const char *buf,
			   size_t count)
{
	struct vbus *bus = to_bus(dev);
	bool floor;

	if (kstrtobool(buf, &floor))
		return -EINVAL;
	spin_lock_irq(&bus->lock);
	bus->floor = floor;
	spin_unlock_irq(&bus->lock);
	return count;
}
static DEVICE_ATTR_RW(floor);

static ssize_t meter_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct vbus *bus = to_bus(dev);
	struct vbus_meter meter;
	int length, i;

	spin_lock_irq(&bus->lock);
	meter = bus->meter;
	spin_unlock_irq(&bus->lock);

	length = sysfs_emit(buf, "%llu %llu", (vbus_schedule_slot() - meter.since) * SLOT_US,
			    meter.interrupts);
	for (i = 0; i < VBUS_TRAFFIC_KINDS; i++)
		length += sysfs_emit_at(buf, length, " %llu %llu", meter.requests[i],
					meter.cycles[i]);
	return length + sysfs_emit_at(buf, length, "\n");
}

static ssize_t meter_store(struct device *dev, struct device_attribute *attr, const char *buf,
			   size_t count)
{
	struct vbus *bus = to_bus(dev);

	if (!sysfs_streq(buf, "0"))
		return -EINVAL;
	spin_lock_irq(&bus->lock);
	bus->meter = (struct vbus_meter){ .since = vbus_schedule_slot() };
	spin_unlock_irq(&bus->lock);
	return count;
}
static DEVICE_ATTR_RW(meter);

static ssize_t first_samples_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	u16 samples[VBUS_TRAFFIC_KINDS] = {};
	struct vbus *bus = to_bus(dev);
	const struct vbus_ep *ep;

	spin_lock_irq(&bus->lock);
	for (ep = bus->eps; ep < bus->eps + VBUS_EP_COUNT; ep++)
		if (ep->open && ep->type == USB_ENDPOINT_XFER_ISOC)
			samples[ep->traffic] = ep->first_sample;
	spin_unlock_irq(&bus->lock);
	return sysfs_emit(buf, "%u %u\n", samples[VBUS_AUDIO_IN], samples[VBUS_AUDIO_OUT]);
}
static DEVICE_ATTR_RO(first_samples);

static ssize_t host_bus_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct vbus *bus = to_bus(dev);
	int number;

	spin_lock_irq(&bus->lock);
	number = bus->port->hcd->self.busnum;
	spin_unlock_irq(&bus->lock);
	return sysfs_emit(buf, "%d\n", number);
}
static DEVICE_ATTR_RO(host_bus);

static ssize_t lost_packets_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct vbus *bus = to_bus(dev);
	unsigned long in, out;

	spin_lock_irq(&bus->lock);
	in = bus->lost_in;
	out = bus->lost_out;
	spin_unlock_irq(&bus->lock);
	return sysfs_emit(buf, "%lu %lu\n", in, out);
}
static DEVICE_ATTR_RO(lost_packets);

static struct attribute *vbus_attrs[] = {
	&dev_attr_controller.attr,
	&dev_attr_speed.attr,
	&dev_attr_endpoints.attr,
	&dev_attr_max_packet.attr,
	&dev_attr_plugged.attr,
	&dev_attr_asleep.attr,
	&dev_attr_fault_out.attr,
	&dev_attr_fault_in.attr,
	&dev_attr_hold_control.attr,
	&dev_attr_irq_delay_us.attr,
	&dev_attr_floor.attr,
	&dev_attr_meter.attr,
	&dev_attr_first_samples.attr,
	&dev_attr_host_bus.attr,
	&dev_attr_lost_packets.attr,
	NULL
};

const struct attribute_group vbus_sysfs_group = {
	.attrs = vbus_attrs,
};
