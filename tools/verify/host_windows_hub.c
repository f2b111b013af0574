// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * What Windows's hub driver demands before any other driver loads. Most of it is second-hand:
 * it is what ReactOS's reimplementation of that driver does.
 */

#include <errno.h>
#include <inttypes.h>

#include "host.h"
#include "ms_os.h"

#define US_ENGLISH		0x0409
#define MAX_STRING		255
#define MAX_FULL_SPEED_ISO	1023
#define MAX_HIGH_SPEED_PERIODIC	1024

static uint16_t usb_version(const struct run *run)
{
	return u16_at(run->device->descriptor, 2);
}

static bool is_strict(const struct run *run)
{
	return usb_version(run) > 0x0200;
}

/* A rule that holds above bcdUSB 2.00 only. */
static void strictly(struct run *run, const char *step, const char *what, int64_t seen,
		     int64_t least, int64_t most)
{
	if (is_strict(run) || (seen >= least && seen <= most))
		expect_between(run, step, what, seen, least, most);
	else
		note(run, "step %s: %s of %" PRId64 " would be fatal above bcdUSB 2.00", step, what,
		     seen);
}

/* How far the reading of a configuration has come. */
struct walk {
	struct bytes interface;
	unsigned int interfaces, endpoints;
	/* A bit for each endpoint address of the setting. */
	uint32_t addresses;
};

static void end_setting(struct run *run, const struct walk *walk)
{
	if (walk->interface.length)
		strictly(run, "endpoints", "bNumEndpoints", u8_at(walk->interface, 4),
			 walk->endpoints, walk->endpoints);
}

static void begin_setting(struct run *run, struct walk *walk, struct bytes interface)
{
	uint8_t number = u8_at(interface, 2), alternate = u8_at(interface, 3);
	struct bytes previous = walk->interface;

	end_setting(run, walk);
	about(run, "interface %u setting %u", number, alternate);
	strictly(run, "length", "bLength", interface.length, USB_DT_INTERFACE_SIZE,
		 USB_DT_INTERFACE_SIZE);
	if (previous.length && number == u8_at(previous, 2)) {
		strictly(run, "settings", "bAlternateSetting", alternate, u8_at(previous, 3) + 1,
			 INT64_MAX);
	} else {
		strictly(run, "order", "bInterfaceNumber", number, u8_at(previous, 2), INT64_MAX);
		strictly(run, "settings", "the first bAlternateSetting", alternate, 0, 0);
		walk->interfaces++;
	}
	*walk = (struct walk){ interface, walk->interfaces, 0, 0 };
}

static void check_packet_size(struct run *run, struct bytes endpoint)
{
	uint8_t type = u8_at(endpoint, 3) & USB_ENDPOINT_XFERTYPE_MASK;
	uint16_t size = u16_at(endpoint, 4);

	if (run->device->speed == SPEED_FULL && type == USB_ENDPOINT_XFER_ISOC)
		expect_between(run, "size", "wMaxPacketSize", size, 0, MAX_FULL_SPEED_ISO);
	if (run->device->speed != SPEED_HIGH || usb_version(run) > 0x0210 ||
	    (type != USB_ENDPOINT_XFER_ISOC && type != USB_ENDPOINT_XFER_INT))
		return;
	strictly(run, "size", "wMaxPacketSize bits 10..0", size & USB_ENDPOINT_MAXP_MASK, 0,
		 MAX_HIGH_SPEED_PERIODIC);
	strictly(run, "size", "wMaxPacketSize bits 12..11", USB_EP_MAXP_MULT(size), 0, 2);
	strictly(run, "size", "wMaxPacketSize bits 15..13", size >> 13, 0, 0);
}

static void check_endpoint(struct run *run, struct walk *walk, struct bytes endpoint,
			   struct bytes next)
{
	uint8_t address = u8_at(endpoint, 2), number = address & USB_ENDPOINT_NUMBER_MASK;
	uint32_t bit = BIT(number + (address & USB_DIR_IN ? 16 : 0));

	strictly(run, "place", "interfaces before an endpoint", walk->interfaces, 1, INT64_MAX);
	strictly(run, "address", "endpoint number", number, 1, INT64_MAX);
	strictly(run, "address", "endpoints with one address", 1 + !!(walk->addresses & bit), 1, 1);
	walk->addresses |= bit;
	walk->endpoints++;
	if (!knows_speed(run, "size"))
		return;
	check_packet_size(run, endpoint);
	if (run->device->speed == SPEED_SUPER)
		expect_present(run, "companion", "companion after an endpoint",
			       type_of(next) == USB_DT_SS_ENDPOINT_COMP);
}

/* Windows reads the first configuration only. */
static void descriptors(struct run *run)
{
	const struct configuration *first = run->device->configurations;
	struct bytes rest = first->all, descriptor;
	uint8_t interfaces = u8_at(first->all, 4);
	struct walk walk = {};

	if (first->defect.step)
		return;
	run->configuration = first;
	strictly(run, "length", "bLength", u8_at(rest, 0), USB_DT_CONFIG_SIZE, USB_DT_CONFIG_SIZE);
	while (next_descriptor(&rest, &descriptor)) {
		if (type_of(descriptor) == USB_DT_INTERFACE)
			begin_setting(run, &walk, descriptor);
		else if (type_of(descriptor) == USB_DT_ENDPOINT)
			check_endpoint(run, &walk, descriptor, rest);
		else if (type_of(descriptor) == USB_DT_INTERFACE_ASSOCIATION)
			strictly(run, "association", "bInterfaceCount", u8_at(descriptor, 3), 1,
				 (int)interfaces - (int)walk.interfaces);
	}
	end_setting(run, &walk);
	*run->subject = '\0';
	strictly(run, "interfaces", "bNumInterfaces", interfaces, walk.interfaces, walk.interfaces);
}

static void usb_2_extension(struct run *run, struct bytes capability)
{
	uint32_t attributes = u32_at(capability, 3);
	int baseline = attributes & USB_BESL_BASELINE_VALID ? USB_GET_BESL_BASELINE(attributes) : 0;

	if (!(attributes & USB_LPM_SUPPORT)) {
		expect(run, "besl", !(attributes & USB_BESL_SUPPORT), "bmAttributes",
		       "no BESL without LPM", attributes);
		return;
	}
	if (attributes & USB_BESL_BASELINE_VALID)
		expect_at_least(run, "besl", "baseline BESL", baseline, 1);
	if (attributes & USB_BESL_DEEP_VALID)
		expect_at_least(run, "besl", "deep BESL", USB_GET_BESL_DEEP(attributes),
				baseline + 1);
}

static void bos(struct run *run)
{
	struct bytes all = run->device->bos, rest = after(all, u8_at(all, 0)), capability;
	size_t count = 0, extensions = 0, super_speeds = 0;

	if (!require_sound(run, &run->device->bos_defect) || !is_strict(run))
		return;
	for (; next_descriptor(&rest, &capability); count++) {
		uint8_t type = subtype_of(capability);

		if (type_of(capability) != USB_DT_DEVICE_CAPABILITY)
			continue;
		expect_at_least(run, "length", "bLength of a capability", capability.length,
				type == USB_CAP_TYPE_EXT ? USB_DT_USB_EXT_CAP_SIZE :
				type == USB_SS_CAP_TYPE ? USB_DT_USB_SS_CAP_SIZE : 3);
		extensions += type == USB_CAP_TYPE_EXT;
		super_speeds += type == USB_SS_CAP_TYPE;
		if (type == USB_CAP_TYPE_EXT)
			usb_2_extension(run, capability);
	}
	expect_equal(run, "count", "bNumDeviceCaps", u8_at(all, 4), count);
	expect_at_least(run, "count", "capabilities", count, 1);
	expect_between(run, "kinds", "USB 2.0 extensions", extensions, 0, 1);
	expect_between(run, "kinds", "SuperSpeed capabilities", super_speeds,
		       run->device->speed == SPEED_SUPER, 1);
}

static void read_string(struct run *run, const char *what, uint8_t index)
{
	struct setup setup = {
		USB_DIR_IN, USB_REQ_GET_DESCRIPTOR, USB_DT_STRING << 8 | index,
		index ? US_ENGLISH : 0, MAX_STRING
	};
	uint8_t data[MAX_STRING];
	char seen[TEXT_SIZE];
	int status = bus_control(setup, data);

	if (status >= 0 || is_strict(run))
		expect_text(run, "request", status >= 0, what, "success",
			    describe_transfer(status, seen));
	else
		note(run, "%s fails, which would be fatal above bcdUSB 2.00", what);
}

static void strings(struct run *run)
{
	uint8_t product = u8_at(run->device->descriptor, 15);
	uint8_t serial = u8_at(run->device->descriptor, 16);

	if (serial)
		read_string(run, "reading the serial number", serial);
	if (serial || product)
		read_string(run, "reading the languages", 0);
	if (product)
		read_string(run, "reading the product's name", product);
}

static void check_entries(struct run *run, struct bytes capability)
{
	struct bytes entries = after(capability, OS_CAPABILITY_HEADER);

	expect(run, "length", entries.length && entries.length % OS_ENTRY_SIZE == 0, "bLength",
	       "20 and a multiple of 8", capability.length);
	for (size_t at = 0; at + OS_ENTRY_SIZE <= entries.length; at += OS_ENTRY_SIZE)
		for (size_t other = 0; other < at; other += OS_ENTRY_SIZE)
			expect(run, "versions", u32_at(entries, at) != u32_at(entries, other),
			       "dwWindowsVersion", "each only once", u32_at(entries, at));
}

static void os_capability(struct run *run)
{
	struct bytes rest = run->device->bos, capability;
	struct os_entry entry = choose_os_entry(run->device);
	size_t count = 0;

	while (next_descriptor(&rest, &capability)) {
		if (!is_os_capability(capability))
			continue;
		count++;
		check_entries(run, capability);
	}
	if (!count)
		return;
	expect_equal(run, "count", "Microsoft OS 2.0 capabilities", count, 1);
	if (!entry.version)
		note(run, "no entry is for Windows 11 or older, so the capability has no effect");
}

static void os_set(struct run *run)
{
	const struct device *device = run->device;
	const struct defect *defect = &device->os_set_defect;

	if (device->first && choose_os_entry(device->first).set_length)
		expect_text(run, defect->step, !defect->step, defect->what, defect->expected,
			    defect->seen);
}

/* Linux compares all descriptors at a reset, and drops a device in which they have changed. */
static void after_reset(struct run *run)
{
	struct setup setup = {
		USB_DIR_IN, USB_REQ_GET_DESCRIPTOR, USB_DT_DEVICE << 8, 0, USB_DT_DEVICE_SIZE
	};
	const struct device *device = run->device;
	uint8_t data[USB_DT_DEVICE_SIZE];
	char text[TEXT_SIZE];
	int status;

	if (!device->alternate)
		return;
	if (device->reset_status && device->reset_status != -ENOENT)
		cannot_run(run, "cannot reset the device", device->reset_status);
	if (!expect_text(run, "reset", !device->reset_status, "a bus reset",
			 "the default descriptors", "others, or no device"))
		return;
	status = bus_control(setup, data);
	if (!expect_text(run, "reset", status == USB_DT_DEVICE_SIZE, "GET_DESCRIPTOR after a reset",
			 "18 bytes", describe_transfer(status, text)))
		return;
	for (size_t i = 0; i < sizeof(data); i++) {
		snprintf(text, sizeof(text), "byte %zu of the device descriptor after a reset", i);
		expect_equal(run, "default", text, data[i], u8_at(device->first->descriptor, i));
	}
}

const struct test windows_hub_tests[] = {
	{ "windows.descriptors", "Standard descriptors", WINDOWS_HUB, STATIC, descriptors, NULL },
	{ "windows.bos", "BOS descriptor", WINDOWS_HUB, LIVE, bos, "bcdUSB is 2.00 or less" },
	{ "windows.strings", "Strings answer", WINDOWS_HUB, LIVE, strings,
	  "no product name and no serial number" },
	{ "windows.capability", "Microsoft OS 2.0 capability", WINDOWS_HUB, LIVE, os_capability,
	  "no such capability" },
	{ "windows.set", "Microsoft OS 2.0 descriptor set", AUDIO_DEVICE, LIVE, os_set,
	  "no such set" },
	{ "windows.alternate", "Alternate enumeration and reset", WINDOWS_RESET, LIVE, after_reset,
	  "no alternate enumeration" },
	{}
};
