// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * device_version = auto. Windows keys what it remembers of a device's descriptors on
 * bcdDevice, so that becomes a digest of all that a host is shown but the serial number.
 */

#include "settings.h"

/* From 10.00 to 99.99, and so clear of the default 1.00 and of libcomposite's, the kernel's. */
#define LOWEST_VERSION	1000
#define NR_VERSIONS	9000

#define FNV_BASIS	2166136261U
#define FNV_PRIME	16777619U

static void add_bytes(u32 *hash, const void *bytes, size_t size)
{
	for (size_t i = 0; i < size; i++)
		*hash = (*hash ^ ((const u8 *)bytes)[i]) * FNV_PRIME;
}

static void add_number(u32 *hash, u32 number)
{
	u32 bytes = htole32(number);

	add_bytes(hash, &bytes, sizeof(bytes));
}

static void add_text(u32 *hash, const char *text)
{
	add_bytes(hash, text, strlen(text) + 1);
}

/* With the rates, which Audio 2.0 has in a reply rather than in a descriptor. */
static void add_view(u32 *hash, const struct uac3_view *view)
{
	struct uac3_usb_ids usb_ids = {
		.feedback_ep = 1,
		.interrupt_ep = uac3_wants_interrupt(view),
		.first_string = 1,
	};
	u8 bytes[UAC3_MAX_DESCRIPTORS];
	enum uac3_dir dir;

	add_bytes(hash, bytes, uac3_desc_build(view, &usb_ids, bytes, sizeof(bytes)));
	uac3_for_each_dir(dir) {
		const struct uac3_as_interface *as = &view->as[dir];
		unsigned long rates = as->rates;
		unsigned int i;

		for_each_set_bit(i, &rates, as->clock->nr_rates)
			add_number(hash, as->clock->rates[i]);
	}
}

static void add_model(u32 *hash, const struct uac3_model *model)
{
	add_number(hash, model->opts.bos_summary);
	for (unsigned int i = 0; i < model->nr_strings; i++)
		add_text(hash, model->strings[i]);
	for (unsigned int speed = 0; speed <= model->controller.top_speed; speed++) {
		for (unsigned int i = 0; i < model->nr_configs; i++)
			add_view(hash, &model->views[model->configs[i]][speed]);
		if (model->opts.ms_os)
			add_view(hash, &model->alternate_views[speed]);
	}
}

/* Leaves out what is not there, so that a gadget without it keeps its version. */
static void add_if_set(u32 *hash, const char *key, u32 value)
{
	if (!value)
		return;
	add_text(hash, key);
	add_number(hash, value);
}

/* Every function has its model. Returns four decimal digits, as BCD. */
u16 automatic_device_version(const struct settings *settings)
{
	const struct device *device = &settings->device;
	const struct settings *function;
	unsigned int version, bcd = 0;
	u32 hash = FNV_BASIS;

	add_number(&hash, device->power);
	add_number(&hash, device->max_power_ma);
	add_text(&hash, device->manufacturer);
	add_text(&hash, device->product);
	for_each_function(function, settings) {
		add_model(&hash, &function->model);
		add_if_set(&hash, "remote_wakeup", function->opts.remote_wakeup);
	}
	add_if_set(&hash, "buttons", device->buttons);
	add_if_set(&hash, "midi", device->midi);

	version = LOWEST_VERSION + hash % NR_VERSIONS;
	for (unsigned int shift = 0; version; shift += 4, version /= 10)
		bcd |= version % 10 << shift;
	return bcd;
}
