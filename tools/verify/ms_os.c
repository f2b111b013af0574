// SPDX-License-Identifier: GPL-2.0-or-later
/* Meeting a device that has a Microsoft OS 2.0 capability as Windows meets it. */

#include <errno.h>
#include <string.h>

#include "ms_os.h"

#define PLATFORM_CAPABILITY	0x05
/* Windows 10 and 11 count their releases in the low bytes of 0x0a000000. */
#define NEWEST_WINDOWS		0x0affffff

enum vendor_index { GET_SET = 7, SET_ALTERNATE_ENUMERATION };

bool is_os_capability(struct bytes descriptor)
{
	static const uint8_t uuid[] = {
		0xdf, 0x60, 0xdd, 0xd8, 0x89, 0x45, 0xc7, 0x4c,
		0x9c, 0xd2, 0x65, 0x9d, 0x9e, 0x64, 0x8a, 0x9f
	};

	return type_of(descriptor) == USB_DT_DEVICE_CAPABILITY &&
	       subtype_of(descriptor) == PLATFORM_CAPABILITY &&
	       descriptor.length >= OS_CAPABILITY_HEADER &&
	       !memcmp(descriptor.data + 4, uuid, sizeof(uuid));
}

/* The newest that Windows can use. */
struct os_entry choose_os_entry(const struct device *device)
{
	struct bytes rest = device->bos, capability;
	struct os_entry best = {};

	while (!device->bos_defect.step && next_descriptor(&rest, &capability)) {
		if (!is_os_capability(capability))
			continue;
		for (take(&capability, OS_CAPABILITY_HEADER); capability.length >= OS_ENTRY_SIZE;) {
			struct bytes entry = take(&capability, OS_ENTRY_SIZE);

			if (u32_at(entry, 0) > best.version && u32_at(entry, 0) <= NEWEST_WINDOWS)
				best = (struct os_entry){
					u32_at(entry, 0), u16_at(entry, 4), u8_at(entry, 6),
					u8_at(entry, 7)
				};
		}
	}
	return best;
}

static bool order(struct defect *defect, const char *step, const char *what, struct setup setup)
{
	return demand_success(defect, step, what, bus_control(setup, NULL));
}

/*
 * This goes past the kernel, which would bind its drivers by the first descriptors. It still
 * takes the device for configured, with all interfaces claimed, and so lets class requests through.
 */
static bool set_configuration(struct defect *defect, uint8_t value)
{
	return order(defect, "configuration", "SET_CONFIGURATION",
		     (struct setup){ USB_DIR_OUT, USB_REQ_SET_CONFIGURATION, value, 0, 0 });
}

static bool send_command(struct defect *defect, const struct os_entry *entry)
{
	return order(defect, "command", "the alternate enumeration command",
		     (struct setup){ USB_DIR_OUT | USB_TYPE_VENDOR, entry->vendor_code,
				     entry->alternate_code << 8, SET_ALTERNATE_ENUMERATION, 0 });
}

static void read_set(struct device *device, const struct os_entry *entry)
{
	struct setup setup = {
		USB_DIR_IN | USB_TYPE_VENDOR, entry->vendor_code, 0, GET_SET, entry->set_length
	};
	uint8_t data[BUS_MAX_CONTROL];
	int status = bus_control(setup, data);

	if (demand_success(&device->os_set_defect, "request", "reading the set", status))
		device->ccgp = check_os_set(&device->os_set_defect,
					    (struct bytes){ data, status }, entry);
}

/*
 * Reads the descriptors that Windows would go by, and selects their first configuration. The
 * caller has claimed the first configuration of @first. Whatever the outcome, it has to free
 * @device and reset the bus. Fails as device_from_bus() does.
 */
int enumerate_again(const struct device *first, struct device *device)
{
	struct os_entry entry = choose_os_entry(first);
	int status = 0;

	*device = (struct device){ .live = true };
	if (entry.set_length > BUS_MAX_CONTROL)
		return -EMSGSIZE;
	if (set_configuration(&device->defect, 0) &&
	    (!entry.alternate_code || send_command(&device->defect, &entry)))
		status = device_from_bus(device);
	device->first = first;
	device->alternate = entry.alternate_code;
	if (status || device->defect.step)
		return status;

	if (entry.set_length)
		read_set(device, &entry);
	if (!device->configurations->defect.step)
		set_configuration(&device->defect, device->configurations->value);
	return 0;
}
