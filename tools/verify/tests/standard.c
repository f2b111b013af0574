// SPDX-License-Identifier: GPL-2.0-or-later
/* Tests of the standard descriptors, and of the device as a whole. */

#include "../run.h"

#define CONFIGURATION_SUMMARY	0x10

/* Goes through all configurations. It starts and ends with no configuration and no function. */
static bool next_function(struct run *run)
{
	const struct device *device = run->device;
	size_t index = run->function ? run->configuration->index : 0;
	size_t n = run->function ? run->function - run->configuration->functions + 1 : 0;

	for (; index < device->configuration_count; index++, n = 0) {
		run->configuration = &device->configurations[index];
		if (n < run->configuration->function_count) {
			run->function = &run->configuration->functions[n];
			return true;
		}
	}
	run->configuration = NULL;
	run->function = NULL;
	return false;
}

static void device_descriptor(struct run *run)
{
	struct bytes device = run->device->descriptor;

	expect_equal(run, "4", "bDeviceClass", u8_at(device, 4), USB_CLASS_MISC);
	expect_equal(run, "4", "bDeviceSubClass", u8_at(device, 5), 2);
	expect_equal(run, "4", "bDeviceProtocol", u8_at(device, 6), 1);
	expect(run, "5", u16_at(device, 2) > 0x0201, "bcdUSB", "above 0x201", u16_at(device, 2));
	if (run->device->live)
		note(run, "section 2.2 asks for a run at each speed that the device has");
}

static void association(struct run *run)
{
	const struct function *function = run->function;

	if (expect_present(run, "2a", "interface association", function->association.length))
		expect(run, "2b", function->subclass <= FULL_FUNCTION || is_badd(function),
		       "bFunctionSubClass", "0x00, 0x01 or 0x20 to 0x26", function->subclass);
}

static size_t count_settings(const struct function *function, uint8_t interface)
{
	size_t count = 0;

	for (size_t i = 0; i < function->setting_count; i++)
		count += function->settings[i].interface == interface;
	return count;
}

static void streaming_interface(struct run *run, const struct setting *setting)
{
	uint8_t endpoints = u8_at(setting->descriptor, 4);

	expect_at_least(run, "3g", "number of alternate settings",
			count_settings(run->function, setting->interface), 2);
	if (!setting->alternate)
		expect_equal(run, "3h", "bNumEndpoints", endpoints, 0);
	expect_between(run, "3i", "bNumEndpoints", endpoints, 0, 2);
}

static void interfaces(struct run *run)
{
	const struct setting *setting = NULL;
	uint8_t previous = 0;

	expect_present(run, "3c", "interface in the function", run->function->setting_count);
	expect_associated(run, "2");
	while (next_setting(run, &setting)) {
		uint8_t endpoints = u8_at(setting->descriptor, 4), subclass = setting->subclass;

		expect_equal(run, "3a", "bInterfaceClass", u8_at(setting->descriptor, 5),
			     USB_CLASS_AUDIO);
		expect_equal(run, "3b", "bInterfaceProtocol", u8_at(setting->descriptor, 7),
			     AUDIO_3);
		expect_equal(run, "2", "endpoints present, by bNumEndpoints",
			     setting->endpoint_count, endpoints);
		if (setting == run->function->settings) {
			expect_equal(run, "3c", "bInterfaceSubClass", subclass, AUDIO_CONTROL);
			expect_between(run, "3e", "bNumEndpoints", endpoints, 0, 1);
		} else if (expect_between(run, "3d", "bInterfaceSubClass", subclass,
					  AUDIO_STREAMING, MIDI_STREAMING)) {
			expect(run, "3f", subclass >= previous, "bInterfaceSubClass",
			       "no audio streaming after MIDI", subclass);
		}
		if (is_streaming(setting))
			streaming_interface(run, setting);
		previous = subclass;
	}
}

static void streaming_endpoints(struct run *run, const struct setting *setting)
{
	uint8_t data = setting->endpoints[0].attributes;
	uint8_t feedback = setting->endpoints[1].attributes;

	expect_equal(run, "10", "transfer type of the data endpoint", data & 3,
		     USB_ENDPOINT_XFER_ISOC);
	expect_between(run, "11", "its synchronization type", data >> 2 & 3, 1, 3);
	expect(run, "12", !(data & USB_ENDPOINT_USAGE_FEEDBACK), "its usage type", "0 or 2",
	       data >> 4 & 3);
	if (setting->endpoint_count < 2)
		return;
	expect_equal(run, "14", "transfer type of the second endpoint", feedback & 3,
		     USB_ENDPOINT_XFER_ISOC);
	expect_equal(run, "15", "its synchronization type", feedback >> 2 & 3, 0);
	expect_equal(run, "16", "its usage type", feedback >> 4 & 3, 1);
}

static void endpoints(struct run *run)
{
	const struct endpoint *interrupt = run->function->control.endpoints;
	const struct setting *setting = NULL;

	if (run->function->control.endpoint_count) {
		about(run, "control interface");
		expect(run, "4", interrupt->address & USB_DIR_IN, "bEndpointAddress", "bit 7 set",
		       interrupt->address);
		expect_equal(run, "5", "transfer type", interrupt->attributes & 3,
			     USB_ENDPOINT_XFER_INT);
		expect_equal(run, "6", "bmAttributes bits 7..2", interrupt->attributes >> 2, 0);
	}
	while (next_stream(run, &setting))
		streaming_endpoints(run, setting);
}

/* Counts the summaries of @function, or all if that is NULL. */
static size_t count_summaries(struct bytes rest, const struct function *function)
{
	struct bytes summary;
	size_t count = 0;

	while (next_descriptor(&rest, &summary))
		if (type_of(summary) == USB_DT_DEVICE_CAPABILITY &&
		    subtype_of(summary) == CONFIGURATION_SUMMARY)
			count += !function || (u8_at(summary, 5) == USB_CLASS_AUDIO &&
					       u8_at(summary, 6) == function->subclass &&
					       u8_at(summary, 7) == function->version);
	return count;
}

static void configuration_summary(struct run *run)
{
	const struct device *device = run->device;

	if (!require_sound(run, &device->bos_defect) || !device->bos.length)
		return;
	if (device->configuration_count == 1 && !count_summaries(device->bos, NULL))
		return;
	while (next_function(run))
		if (run->function->version == AUDIO_3)
			expect_present(run, "7", "summary of the function's class codes",
				       count_summaries(device->bos, run->function));
}

/* The bits of a byte that have to be the same in every copy of a BADD function. */
static uint8_t compared_bits(struct bytes descriptor, size_t offset)
{
	if (offset != 2)
		return 0xff;
	if (type_of(descriptor) == USB_DT_ENDPOINT)
		return 0xf0;
	return type_of(descriptor) == USB_DT_INTERFACE ||
	       type_of(descriptor) == USB_DT_INTERFACE_ASSOCIATION ? 0 : 0xff;
}

static void compare_badd(struct run *run, struct bytes first)
{
	struct bytes rest = run->function->all, descriptor, original;
	char what[TEXT_SIZE];

	if (!expect_equal(run, "7", "length of the BADD function", rest.length, first.length))
		return;
	while (next_descriptor(&first, &original)) {
		descriptor = take(&rest, original.length);
		for (size_t i = 0; i < original.length; i++) {
			uint8_t bits = compared_bits(original, i);

			snprintf(what, sizeof(what), "byte %zu of a BADD descriptor of type %u", i,
				 type_of(original));
			if (!expect_equal(run, "7", what, u8_at(descriptor, i) & bits,
					  u8_at(original, i) & bits))
				return;
		}
	}
}

static void backward_compatibility(struct run *run)
{
	bool legacy = false, streams = false, later_badd = false;
	const struct configuration *previous = NULL;
	const struct function *first = NULL;

	while (next_function(run)) {
		const struct function *function = run->function;

		legacy |= !run->configuration->index && is_legacy(function);
		for (size_t i = 0; i < function->setting_count; i++)
			streams |= is_streaming(&function->settings[i]);
		if (!is_badd(function))
			continue;
		later_badd |= run->configuration->index > 0;
		expect_text(run, "6", previous != run->configuration, "BADD functions", "one",
			    "more");
		previous = run->configuration;
		if (first)
			compare_badd(run, first->all);
		else
			first = function;
	}
	expect_present(run, "3", "Audio 1.0 or 2.0 function in the first configuration", legacy);
	if (streams)
		expect_present(run, "5", "BADD function after the first configuration", later_badd);
}

const struct test standard_tests[] = {
	{ "3.2.1", "Device Descriptor", AUDIO_3_DEVICE, STATIC, device_descriptor, NULL },
	{ "3.2.2", "Standard Interface Association Descriptor", AUDIO_3_FUNCTION, STATIC,
	  association, NULL },
	{ "3.2.3", "Standard Interface Descriptor", AUDIO_3_FUNCTION, STATIC, interfaces, NULL },
	{ "3.2.4", "Standard Endpoint Descriptor", FULL, STATIC, endpoints, "no endpoint" },
	{ "3.2.5", "Configuration Summary Descriptor", AUDIO_3_DEVICE, LIVE, configuration_summary,
	  "no BOS, or one configuration and no summary" },
	{ "3.2.27", "Backward Compatibility", AUDIO_3_DEVICE, STATIC, backward_compatibility,
	  NULL },
	{}
};
