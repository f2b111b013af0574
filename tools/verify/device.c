// SPDX-License-Identifier: GPL-2.0-or-later
/* Retrieving the standard descriptors and checking that they can be parsed (section 3.1). */

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "device.h"

#define FIRST_USB_WITH_BOS	0x0201

const char *describe_transfer(int status, char text[TEXT_SIZE])
{
	if (status == -EPIPE)
		snprintf(text, TEXT_SIZE, "a stall");
	else if (status == -EOVERFLOW)
		snprintf(text, TEXT_SIZE, "more data than asked for");
	else if (status == -ETIMEDOUT)
		snprintf(text, TEXT_SIZE, "no answer");
	else if (status < 0)
		snprintf(text, TEXT_SIZE, "an error (%s)", strerror(-status));
	else
		snprintf(text, TEXT_SIZE, "success with %d byte%s", status, status == 1 ? "" : "s");
	return text;
}

/* Only the first defect is kept. */
void demand(struct defect *defect, const char *step, bool sound, const char *what,
	    const char *relation, size_t expected, size_t seen)
{
	if (sound || defect->step)
		return;
	defect->step = step;
	defect->what = what;
	snprintf(defect->expected, TEXT_SIZE, "%s%zu", relation, expected);
	snprintf(defect->seen, TEXT_SIZE, "%zu", seen);
}

void demand_equal(struct defect *defect, const char *step, const char *what, size_t seen,
		  size_t expected)
{
	demand(defect, step, seen == expected, what, "", expected, seen);
}

bool demand_success(struct defect *defect, const char *step, const char *what, int status)
{
	if (status < 0 && !defect->step) {
		*defect = (struct defect){ step, what, "success", "" };
		describe_transfer(status, defect->seen);
	}
	return status >= 0;
}

static size_t least_length(uint8_t type)
{
	switch (type) {
	case USB_DT_CONFIG:
	case USB_DT_INTERFACE:
		return USB_DT_INTERFACE_SIZE;
	case USB_DT_INTERFACE_ASSOCIATION:
		return USB_DT_INTERFACE_ASSOCIATION_SIZE;
	case USB_DT_ENDPOINT:
		return USB_DT_ENDPOINT_SIZE;
	case USB_DT_BOS:
		return USB_DT_BOS_SIZE;
	default:
		return 2;
	}
}

/* A configuration or a BOS: a header with the total length, then a chain of descriptors. */
static void check_chain(struct defect *defect, const char *step, struct bytes rest, uint8_t type)
{
	size_t least = least_length(type);
	struct bytes descriptor;

	demand(defect, step, rest.length >= least, "bytes present", "at least ", least,
	       rest.length);
	demand_equal(defect, step, "bDescriptorType", type_of(rest), type);
	demand_equal(defect, step, "bytes present, by wTotalLength", rest.length, u16_at(rest, 2));
	do {
		least = least_length(type_of(rest));
		demand(defect, step, u8_at(rest, 0) >= least, "bLength of a descriptor",
		       "at least ", least, u8_at(rest, 0));
		demand(defect, step, u8_at(rest, 0) <= rest.length,
		       "bLength of the last descriptor", "at most ", rest.length, u8_at(rest, 0));
	} while (next_descriptor(&rest, &descriptor) && rest.length);
}

static struct bytes copy_bytes(struct bytes bytes)
{
	uint8_t *data = allocate(bytes.length, 1);

	if (bytes.length)
		memcpy(data, bytes.data, bytes.length);
	return (struct bytes){ data, bytes.length };
}

static void set_descriptor(struct device *device, struct bytes descriptor)
{
	struct defect *defect = &device->defect;

	device->descriptor = descriptor;
	demand_equal(defect, "3.1.1", "bytes of the device descriptor", descriptor.length,
		     USB_DT_DEVICE_SIZE);
	demand_equal(defect, "3.1.1", "bLength", u8_at(descriptor, 0), USB_DT_DEVICE_SIZE);
	demand_equal(defect, "3.1.1", "bDescriptorType", type_of(descriptor), USB_DT_DEVICE);
	demand(defect, "3.2.1/6", u8_at(descriptor, 17), "bNumConfigurations", "at least ", 1, 0);
	device->configuration_count = defect->step ? 0 : u8_at(descriptor, 17);
	device->configurations = allocate(device->configuration_count,
					  sizeof(*device->configurations));
}

static void set_configuration(struct device *device, unsigned int index, struct bytes all)
{
	struct configuration *configuration = &device->configurations[index];

	configuration->all = all;
	configuration->index = index;
	configuration->value = u8_at(all, 5);
	check_chain(&configuration->defect, "3.1.2", all, USB_DT_CONFIG);
	if (!configuration->defect.step)
		demand(&configuration->defect, "3.1.4", parse_functions(configuration),
		       "entities in a function", "at most ", UINT8_MAX, UINT8_MAX + 1);
}

static struct bytes get_descriptor(struct defect *defect, const char *step, uint16_t value,
				   size_t length)
{
	uint8_t data[BUS_MAX_CONTROL];
	struct setup setup = {
		USB_DIR_IN, USB_REQ_GET_DESCRIPTOR, value, 0,
		length < sizeof(data) ? length : sizeof(data)
	};
	int status = bus_control(setup, data);

	demand_success(defect, step, "GET_DESCRIPTOR", status);
	return copy_bytes((struct bytes){ data, status < 0 ? 0 : status });
}

static struct bytes get_chain(struct defect *defect, const char *step, uint8_t type, uint8_t index)
{
	struct bytes header = get_descriptor(defect, step, type << 8 | index, least_length(type));
	size_t length = u16_at(header, 2);

	if (length <= header.length)
		return header;
	free((void *)header.data);
	return get_descriptor(defect, step, type << 8 | index, length);
}

static bool exceeds_bus(struct bytes chain)
{
	return chain.length == BUS_MAX_CONTROL && u16_at(chain, 2) > BUS_MAX_CONTROL;
}

/* Fails only for a limit of this program; the device's own faults become defects. */
int device_from_bus(struct device *device)
{
	*device = (struct device){ .live = true, .speed = bus_speed() };
	set_descriptor(device, get_descriptor(&device->defect, "3.1.1", USB_DT_DEVICE << 8,
					      USB_DT_DEVICE_SIZE));
	for (unsigned int i = 0; i < device->configuration_count; i++) {
		struct configuration *configuration = &device->configurations[i];

		set_configuration(device, i,
				  get_chain(&configuration->defect, "3.1.2", USB_DT_CONFIG, i));
		if (exceeds_bus(configuration->all))
			return -EMSGSIZE;
	}
	if (u16_at(device->descriptor, 2) >= FIRST_USB_WITH_BOS) {
		device->bos = get_chain(&device->bos_defect, "3.1.3", USB_DT_BOS, 0);
		check_chain(&device->bos_defect, "3.1.3", device->bos, USB_DT_BOS);
	}
	return exceeds_bus(device->bos) ? -EMSGSIZE : 0;
}

void device_from_file(struct device *device, struct bytes contents)
{
	*device = (struct device){};
	set_descriptor(device, copy_bytes(take(&contents, USB_DT_DEVICE_SIZE)));
	for (unsigned int i = 0; i < device->configuration_count; i++)
		set_configuration(device, i, copy_bytes(take(&contents, u16_at(contents, 2))));
	demand_equal(&device->defect, "3.1.2", "bytes after the last configuration",
		     contents.length, 0);
}

void device_free(struct device *device)
{
	for (size_t i = 0; i < device->configuration_count; i++) {
		struct configuration *configuration = &device->configurations[i];

		for (size_t n = 0; n < configuration->function_count; n++) {
			free(configuration->functions[n].settings);
			free(configuration->functions[n].entities);
		}
		free(configuration->functions);
		free((void *)configuration->all.data);
	}
	free(device->configurations);
	free((void *)device->descriptor.data);
	free((void *)device->bos.data);
}
