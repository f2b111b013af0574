// SPDX-License-Identifier: GPL-2.0-or-later
/* The sysfs files through which tests configure a bus. */

#include <linux/kernel.h>
#include <linux/math64.h>
#include <linux/string.h>
#include <linux/sysfs.h>

#include "vbus.h"

static const char *const speed_names[] = { "full", "high", "super" };
static const enum usb_device_speed speeds[] = { USB_SPEED_FULL, USB_SPEED_HIGH, USB_SPEED_SUPER };

static const char *const fault_names[] = {
	[VBUS_INTACT] = "none",
	[VBUS_DROPPED] = "dropped",
	[VBUS_MISSED] = "missed",
	[VBUS_EMPTY] = "empty",
	[VBUS_CORRUPT] = "corrupt",
	[VBUS_OVERSIZED] = "oversized",
	[VBUS_PARTIAL] = "partial",
};

#define MAX_DELAY_US	1000000
#define MAX_PPM		10000

static ssize_t controller_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct vbus *bus = vbus_of(dev);
	ssize_t length;

	mutex_lock(&bus->mutex);
	length = sysfs_emit(buf, "%s\n", bus->controller ?: "none");
	mutex_unlock(&bus->mutex);
	return length;
}

static ssize_t controller_store(struct device *dev, struct device_attribute *attr, const char *buf,
				size_t count)
{
	struct vbus *bus = vbus_of(dev);
	int ret;

	mutex_lock(&bus->mutex);
	ret = vbus_controller_set(bus, buf);
	mutex_unlock(&bus->mutex);
	return ret ?: count;
}
static DEVICE_ATTR_RW(controller);

static struct vbus_limits read_limits(struct device *dev)
{
	struct vbus *bus = vbus_of(dev);
	struct vbus_limits limits;

	mutex_lock(&bus->mutex);
	limits = bus->limits;
	mutex_unlock(&bus->mutex);
	return limits;
}

static ssize_t write_limits(struct device *dev, const char *buf, size_t count,
			    int (*parse)(struct vbus_limits *limits, const char *buf))
{
	struct vbus *bus = vbus_of(dev);
	struct vbus_limits limits;
	int ret;

	mutex_lock(&bus->mutex);
	limits = bus->limits;
	ret = parse(&limits, buf) ?: vbus_controller_set_limits(bus, &limits);
	mutex_unlock(&bus->mutex);
	return ret ?: count;
}

static int parse_speed(struct vbus_limits *limits, const char *buf)
{
	int i = sysfs_match_string(speed_names, buf);

	if (i < 0)
		return i;
	limits->speed = speeds[i];
	return 0;
}

static ssize_t speed_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	enum usb_device_speed speed = read_limits(dev).speed;
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(speeds); i++)
		if (speeds[i] == speed)
			return sysfs_emit(buf, "%s\n", speed_names[i]);
	return -EINVAL;
}

static ssize_t speed_store(struct device *dev, struct device_attribute *attr, const char *buf,
			   size_t count)
{
	return write_limits(dev, buf, count, parse_speed);
}
static DEVICE_ATTR_RW(speed);

static int parse_endpoints(struct vbus_limits *limits, const char *buf)
{
	unsigned int in, out;
	char excess;

	if (sscanf(buf, "%u %u %c", &in, &out, &excess) != 2 ||
	    in > VBUS_MAX_EP_NUMBER || out > VBUS_MAX_EP_NUMBER)
		return -EINVAL;
	limits->in_eps = in;
	limits->out_eps = out;
	return 0;
}

static ssize_t endpoints_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct vbus_limits limits = read_limits(dev);

	return sysfs_emit(buf, "%u %u\n", limits.in_eps, limits.out_eps);
}

static ssize_t endpoints_store(struct device *dev, struct device_attribute *attr, const char *buf,
			       size_t count)
{
	return write_limits(dev, buf, count, parse_endpoints);
}
static DEVICE_ATTR_RW(endpoints);

static int parse_max_packet(struct vbus_limits *limits, const char *buf)
{
	unsigned int size;

	if (kstrtouint(buf, 10, &size) || !size || size > VBUS_MAX_PACKET)
		return -EINVAL;
	limits->max_packet = size;
	return 0;
}

static ssize_t max_packet_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return sysfs_emit(buf, "%u\n", read_limits(dev).max_packet);
}

static ssize_t max_packet_store(struct device *dev, struct device_attribute *attr, const char *buf,
				size_t count)
{
	return write_limits(dev, buf, count, parse_max_packet);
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

static ssize_t store_link_flag(struct vbus *bus, bool *flag, const char *buf, size_t count)
{
	bool value;

	if (kstrtobool(buf, &value))
		return -EINVAL;
	spin_lock_irq(&bus->lock);
	vbus_schedule_catch_up(bus);
	*flag = value;
	vbus_link_update(bus);
	spin_unlock_irq(&bus->lock);
	return count;
}

static ssize_t plugged_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct vbus *bus = vbus_of(dev);

	return show_flag(bus, &bus->plugged, buf);
}

static ssize_t plugged_store(struct device *dev, struct device_attribute *attr, const char *buf,
			     size_t count)
{
	struct vbus *bus = vbus_of(dev);

	return store_link_flag(bus, &bus->plugged, buf, count);
}
static DEVICE_ATTR_RW(plugged);

static ssize_t asleep_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct vbus *bus = vbus_of(dev);

	return show_flag(bus, &bus->asleep, buf);
}

static ssize_t asleep_store(struct device *dev, struct device_attribute *attr, const char *buf,
			    size_t count)
{
	struct vbus *bus = vbus_of(dev);

	return store_link_flag(bus, &bus->asleep, buf, count);
}
static DEVICE_ATTR_RW(asleep);

static ssize_t show_fault(struct device *dev, bool in, char *buf)
{
	struct vbus *bus = vbus_of(dev);
	struct vbus_fault fault;

	spin_lock_irq(&bus->lock);
	fault = bus->faults[in];
	spin_unlock_irq(&bus->lock);
	if (!fault.count)
		fault.type = VBUS_INTACT;
	return sysfs_emit(buf, "%s %u\n", fault_names[fault.type], fault.count);
}

static ssize_t store_fault(struct device *dev, bool in, const char *buf, size_t count)
{
	struct vbus *bus = vbus_of(dev);
	unsigned int packets;
	char name[16], excess;
	int type;

	if (sscanf(buf, "%15s %u %c", name, &packets, &excess) != 2)
		return -EINVAL;
	/* The other faults are in the data, which on IN the device sends. */
	type = match_string(fault_names, in ? VBUS_MISSED + 1 : ARRAY_SIZE(fault_names), name);
	if (type < 0)
		return type;

	spin_lock_irq(&bus->lock);
	bus->faults[in] = (struct vbus_fault){ .type = type, .count = packets };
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
	struct vbus *bus = vbus_of(dev);
	enum vbus_hold hold;

	spin_lock_irq(&bus->lock);
	hold = bus->hold;
	spin_unlock_irq(&bus->lock);
	return sysfs_emit(buf, "%d\n", hold);
}

static ssize_t hold_control_store(struct device *dev, struct device_attribute *attr,
				  const char *buf, size_t count)
{
	struct vbus *bus = vbus_of(dev);
	bool arm;

	if (kstrtobool(buf, &arm))
		return -EINVAL;
	spin_lock_irq(&bus->lock);
	bus->hold = arm ? VBUS_HOLD_ARMED : VBUS_HOLD_OFF;
	spin_unlock_irq(&bus->lock);
	return count;
}
static DEVICE_ATTR_RW(hold_control);

/* A file for an unsigned int that the bus's lock guards. */
struct number_attribute {
	struct device_attribute file;
	size_t offset;
	unsigned int least;
	unsigned int most;
};

static ssize_t number_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	const struct number_attribute *number = container_of(attr, struct number_attribute, file);
	struct vbus *bus = vbus_of(dev);
	unsigned int value;

	spin_lock_irq(&bus->lock);
	value = *(unsigned int *)((u8 *)bus + number->offset);
	spin_unlock_irq(&bus->lock);
	return sysfs_emit(buf, "%u\n", value);
}

static ssize_t number_store(struct device *dev, struct device_attribute *attr, const char *buf,
			    size_t count)
{
	const struct number_attribute *number = container_of(attr, struct number_attribute, file);
	struct vbus *bus = vbus_of(dev);
	unsigned int value;

	if (kstrtouint(buf, 10, &value) || value < number->least || value > number->most)
		return -EINVAL;
	spin_lock_irq(&bus->lock);
	*(unsigned int *)((u8 *)bus + number->offset) = value;
	spin_unlock_irq(&bus->lock);
	return count;
}

#define NUMBER_ATTR(name, member, from, to) struct number_attribute number_##name = { \
	__ATTR(name, 0644, number_show, number_store), offsetof(struct vbus, member), from, to }

static NUMBER_ATTR(irq_delay_us, interrupt.delay_us, 0, MAX_DELAY_US);
static NUMBER_ATTR(feedback_every, feedback_every, 1, 512);
static NUMBER_ATTR(pause_in_set, pause_in_set, 0, 1);
static NUMBER_ATTR(wakeup_checks, wakeup_checks, 0, 1);
static NUMBER_ATTR(hides_resume, hides_resume, 0, 1);
static NUMBER_ATTR(token_microframe, token_microframe, 0, VBUS_MICROFRAMES - 1);
static NUMBER_ATTR(failing_enables, failing_enables, 0, UINT_MAX);

static ssize_t irq_spike_us_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct vbus *bus = vbus_of(dev);
	s64 left;

	spin_lock_irq(&bus->lock);
	left = bus->interrupt.spike_end - vbus_schedule_time(bus);
	spin_unlock_irq(&bus->lock);
	return sysfs_emit(buf, "%llu\n", DIV_ROUND_UP_ULL(max(left, 0LL), NSEC_PER_USEC));
}

static ssize_t irq_spike_us_store(struct device *dev, struct device_attribute *attr,
				  const char *buf, size_t count)
{
	unsigned int length, at = 0, cycle = USEC_PER_MSEC, more_ns = 0;
	struct vbus *bus = vbus_of(dev);
	u64 start;

	if (buf[strspn(buf, " 0123456789\n")] ||
	    sscanf(buf, "%u %u %u %u", &length, &at, &cycle, &more_ns) < 1 ||
	    length > MAX_DELAY_US || at >= cycle || more_ns >= NSEC_PER_USEC)
		return -EINVAL;

	spin_lock_irq(&bus->lock);
	start = div_u64(vbus_schedule_time(bus), NSEC_PER_USEC) + cycle - at;
	start = (div_u64(start, cycle) * cycle + at) * NSEC_PER_USEC;
	bus->interrupt.spike_start = start;
	bus->interrupt.spike_end = length ? start + (u64)length * NSEC_PER_USEC + more_ns : 0;
	spin_unlock_irq(&bus->lock);
	return count;
}
static DEVICE_ATTR_RW(irq_spike_us);

static ssize_t clock_ppm_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct vbus *bus = vbus_of(dev);
	int ppm;

	spin_lock_irq(&bus->lock);
	ppm = bus->clock.ppm;
	spin_unlock_irq(&bus->lock);
	return sysfs_emit(buf, "%d\n", ppm);
}

static ssize_t clock_ppm_store(struct device *dev, struct device_attribute *attr, const char *buf,
			       size_t count)
{
	struct vbus *bus = vbus_of(dev);
	int ppm;

	if (kstrtoint(buf, 10, &ppm) || ppm < -MAX_PPM || ppm > MAX_PPM)
		return -EINVAL;
	spin_lock_irq(&bus->lock);
	vbus_schedule_set_ppm(bus, ppm);
	spin_unlock_irq(&bus->lock);
	return count;
}
static DEVICE_ATTR_RW(clock_ppm);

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
	&number_irq_delay_us.file.attr,
	&number_feedback_every.file.attr,
	&number_pause_in_set.file.attr,
	&number_wakeup_checks.file.attr,
	&number_hides_resume.file.attr,
	&number_token_microframe.file.attr,
	&number_failing_enables.file.attr,
	&dev_attr_irq_spike_us.attr,
	&dev_attr_clock_ppm.attr,
	NULL
};

const struct attribute_group vbus_settings_group = {
	.attrs = vbus_attrs,
};
