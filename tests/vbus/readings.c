// SPDX-License-Identifier: GPL-2.0-or-later
/* The sysfs files through which tests read a bus's counters. */

#include <linux/string.h>
#include <linux/sysfs.h>

#include "vbus.h"

static ssize_t meter_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct vbus_meter *meter = &vbus_of(dev)->meter;
	int length, i;

	length = sysfs_emit(buf, "%lld %lld",
			    ktime_us_delta(ktime_get(), atomic64_read(&meter->since)),
			    atomic64_read(&meter->interrupts));
	for (i = 0; i < VBUS_TRAFFIC_KINDS; i++)
		length += sysfs_emit_at(buf, length, " %lld", atomic64_read(&meter->requests[i]));
	return length + sysfs_emit_at(buf, length, "\n");
}

static ssize_t meter_store(struct device *dev, struct device_attribute *attr, const char *buf,
			   size_t count)
{
	struct vbus_meter *meter = &vbus_of(dev)->meter;
	int i;

	if (!sysfs_streq(buf, "0"))
		return -EINVAL;
	atomic64_set(&meter->since, ktime_get());
	atomic64_set(&meter->interrupts, 0);
	atomic64_set(&meter->longest_callback, 0);
	atomic64_set(&meter->longest_handler, 0);
	for (i = 0; i < VBUS_TRAFFIC_KINDS; i++)
		atomic64_set(&meter->requests[i], 0);
	return count;
}
static DEVICE_ATTR_RW(meter);

static ssize_t longest_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct vbus_meter *meter = &vbus_of(dev)->meter;

	return sysfs_emit(buf, "%lld %lld\n", atomic64_read(&meter->longest_callback),
			  atomic64_read(&meter->longest_handler));
}
static DEVICE_ATTR_RO(longest);

static void read_wire(struct device *dev, struct vbus_wire wire[VBUS_TRAFFIC_KINDS])
{
	struct vbus *bus = vbus_of(dev);

	spin_lock_irq(&bus->lock);
	memcpy(wire, bus->wire, sizeof(bus->wire));
	spin_unlock_irq(&bus->lock);
}

static ssize_t first_samples_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct vbus_wire wire[VBUS_TRAFFIC_KINDS];

	read_wire(dev, wire);
	return sysfs_emit(buf, "%u %u\n", wire[VBUS_AUDIO_IN].first_sample,
			  wire[VBUS_AUDIO_OUT].first_sample);
}
static DEVICE_ATTR_RO(first_samples);

static ssize_t show_edges(struct vbus *bus, enum vbus_traffic traffic, char *buf)
{
	struct edges edges;

	spin_lock_irq(&bus->lock);
	edges = bus->wire[traffic].edges;
	spin_unlock_irq(&bus->lock);
	return edges_emit(&edges, buf);
}

static int watch_edges(struct vbus *bus, enum vbus_traffic traffic, const char *buf)
{
	unsigned int sample_bytes;

	if (kstrtouint(buf, 10, &sample_bytes) || sample_bytes > sizeof(u32))
		return -EINVAL;
	spin_lock_irq(&bus->lock);
	bus->wire[traffic].sample_bytes = sample_bytes;
	bus->wire[traffic].edges = (struct edges){};
	spin_unlock_irq(&bus->lock);
	return 0;
}

static ssize_t edges_out_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return show_edges(vbus_of(dev), VBUS_AUDIO_OUT, buf);
}

static ssize_t edges_out_store(struct device *dev, struct device_attribute *attr, const char *buf,
			       size_t count)
{
	return watch_edges(vbus_of(dev), VBUS_AUDIO_OUT, buf) ?: count;
}
static DEVICE_ATTR_RW(edges_out);

static ssize_t edges_in_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return show_edges(vbus_of(dev), VBUS_AUDIO_IN, buf);
}

static ssize_t edges_in_store(struct device *dev, struct device_attribute *attr, const char *buf,
			      size_t count)
{
	return watch_edges(vbus_of(dev), VBUS_AUDIO_IN, buf) ?: count;
}
static DEVICE_ATTR_RW(edges_in);

static ssize_t lost_packets_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct vbus_wire wire[VBUS_TRAFFIC_KINDS];

	read_wire(dev, wire);
	return sysfs_emit(buf, "%lu %lu\n", wire[VBUS_AUDIO_IN].lost, wire[VBUS_AUDIO_OUT].lost);
}
static DEVICE_ATTR_RO(lost_packets);

static ssize_t feedback_polls_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct vbus_wire wire[VBUS_TRAFFIC_KINDS];

	read_wire(dev, wire);
	return sysfs_emit(buf, "%lu %lu\n", wire[VBUS_FEEDBACK].tokens, wire[VBUS_FEEDBACK].moved);
}
static DEVICE_ATTR_RO(feedback_polls);

static ssize_t frame_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return sysfs_emit(buf, "%d\n", vbus_schedule_frame(vbus_of(dev)));
}
static DEVICE_ATTR_RO(frame);

static ssize_t host_bus_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct vbus *bus = vbus_of(dev);
	int number;

	spin_lock_irq(&bus->lock);
	number = vbus_hub_port(bus)->hcd->self.busnum;
	spin_unlock_irq(&bus->lock);
	return sysfs_emit(buf, "%d\n", number);
}
static DEVICE_ATTR_RO(host_bus);

static struct attribute *vbus_attrs[] = {
	&dev_attr_meter.attr,
	&dev_attr_longest.attr,
	&dev_attr_first_samples.attr,
	&dev_attr_edges_out.attr,
	&dev_attr_edges_in.attr,
	&dev_attr_lost_packets.attr,
	&dev_attr_feedback_polls.attr,
	&dev_attr_frame.attr,
	&dev_attr_host_bus.attr,
	NULL
};

const struct attribute_group vbus_readings_group = {
	.attrs = vbus_attrs,
};
