// SPDX-License-Identifier: GPL-2.0-or-later
/* The "cost" file. A measurement lasts as long as the write, so a test cannot leave one on. */

#include <linux/delay.h>
#include <linux/slab.h>
#include <linux/string.h>
#include <linux/sysfs.h>

#include "meter.h"

#define MAX_MILLISECONDS	60000

/* Guards the setting up of vbus_measurement, and the results below. */
static DEFINE_MUTEX(measurement_mutex);
static struct vbus_cost last_cost;
static s64 last_us, last_interrupts, last_requests[VBUS_TRAFFIC_KINDS];

/* With a reference. */
static struct module *get_module(const char *name)
{
	struct kobject *kobj = kset_find_obj(THIS_MODULE->mkobj.kobj.kset, name);
	struct module *module;

	if (!kobj)
		return NULL;
	module = container_of(kobj, struct module_kobject, kobj)->mod;
	if (!try_module_get(module))
		module = NULL;
	kobject_put(kobj);
	return module;
}

static int get_modules(char **names, int count)
{
	int i;

	for (i = 0; i < count; i++) {
		vbus_measurement.modules[i] = get_module(names[i]);
		if (!vbus_measurement.modules[i])
			return -ENOENT;
	}
	return 0;
}

static void put_modules(void)
{
	int i;

	for (i = 0; i < VBUS_METER_MODULES; i++) {
		module_put(vbus_measurement.modules[i]);
		vbus_measurement.modules[i] = NULL;
	}
}

/* Turns each result into the counter's value less itself: from zero, twice gives the growth. */
static void take_counters(struct vbus_meter *meter)
{
	int i;

	last_us = ktime_to_us(ktime_get()) - last_us;
	last_interrupts = atomic64_read(&meter->interrupts) - last_interrupts;
	for (i = 0; i < VBUS_TRAFFIC_KINDS; i++)
		last_requests[i] = atomic64_read(&meter->requests[i]) - last_requests[i];
}

static int run_meter(struct vbus *bus, unsigned int ms)
{
	last_us = 0;
	last_interrupts = 0;
	memset(last_requests, 0, sizeof(last_requests));

	local_irq_disable();
	vbus_meter_start();
	take_counters(&bus->meter);
	local_irq_enable();

	usleep_range(ms * USEC_PER_MSEC, ms * USEC_PER_MSEC);

	local_irq_disable();
	WRITE_ONCE(vbus_measurement.running, false);
	take_counters(&bus->meter);
	local_irq_enable();

	last_cost = vbus_measurement.cost;
	return vbus_measurement.overflow ? -EOVERFLOW : 0;
}

static int measure(struct vbus *bus, unsigned int ms)
{
	int err;

	lockdep_assert_held(&bus->mutex);

	if (!bus->gadget)
		return -ENODEV;
	err = vbus_meter_attach_probes();
	if (err)
		return err;

	/* Keeps the function bound, and with it its cards and the driver's thread. */
	device_lock(&bus->gadget->dev);
	WRITE_ONCE(vbus_measurement.bus, bus);
	vbus_meter_wrap_thread(bus);
	err = vbus_meter_calibrate() ?: vbus_meter_wrap_pcms(bus->gadget) ?: run_meter(bus, ms);
	vbus_meter_unwrap_pcms();
	vbus_meter_unwrap_thread();
	device_unlock(&bus->gadget->dev);

	vbus_meter_detach_probes();
	return err;
}

static ssize_t cost_store(struct device *dev, struct device_attribute *attr, const char *buf,
			  size_t count)
{
	struct vbus *bus = vbus_of(dev);
	int err = -EINVAL, words;
	unsigned int ms;
	char **word;

	if (num_online_cpus() > 1)
		return -EOPNOTSUPP;
	word = argv_split(GFP_KERNEL, buf, &words);
	if (!word)
		return -ENOMEM;

	if (words >= 2 && words <= 1 + VBUS_METER_MODULES && !kstrtouint(word[0], 10, &ms) &&
	    ms && ms <= MAX_MILLISECONDS) {
		mutex_lock(&measurement_mutex);
		mutex_lock(&bus->mutex);
		err = get_modules(word + 1, words - 1) ?: measure(bus, ms);
		put_modules();
		mutex_unlock(&bus->mutex);
		mutex_unlock(&measurement_mutex);
	}
	argv_free(word);
	return err ?: count;
}

static ssize_t cost_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	static const char *const parts[VBUS_PART_TICK] = {
		"out", "in", "feedback", "other", "controller", "timers", "work", "pcm"
	};
	int length, i;

	mutex_lock(&measurement_mutex);
	length = sysfs_emit(buf, "us %lld\ninterrupts %lld\nexpiries %u\nwork_items %u\n", last_us,
			    last_interrupts, last_cost.timers, last_cost.work_items);
	for (i = 0; i < VBUS_TRAFFIC_KINDS; i++)
		length += sysfs_emit_at(buf, length, "requests_%s %lld\n", parts[i],
					last_requests[i]);
	for (i = 0; i < ARRAY_SIZE(parts); i++)
		length += sysfs_emit_at(buf, length, "cycles_%s %lld\n", parts[i],
					last_cost.cycles[i]);
	length += sysfs_emit_at(buf, length, "per_interrupt %d\n",
				vbus_measurement.overhead.interrupt);
	mutex_unlock(&measurement_mutex);
	return length;
}
static DEVICE_ATTR_RW(cost);

static struct attribute *meter_attrs[] = { &dev_attr_cost.attr, NULL };

const struct attribute_group vbus_meter_group = {
	.attrs = meter_attrs,
};
