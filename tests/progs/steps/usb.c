// SPDX-License-Identifier: GPL-2.0-or-later
/* Steps that take the device from its driver and talk to ep0 and the interrupt endpoint. */

#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "steps.h"
#include "usb.h"

#define MAX_INTERFACES	32
#define MAX_CONTROL	4096

static struct libusb_device_handle *handle;
static int alt_settings[MAX_INTERFACES];
static int claimed;

int usb_must(int status)
{
	if (status < 0)
		step_fail("%s", libusb_error_name(status));
	return status;
}

static FILE *open_attribute(const char *attribute)
{
	char path[128];
	FILE *file;

	snprintf(path, sizeof(path), "/sys/bus/usb/devices/%s/%s", step_setting("usb"), attribute);
	file = fopen(path, "r");
	if (!file)
		step_fail("%s: %m", path);
	return file;
}

static int device_number(const char *attribute)
{
	FILE *file = open_attribute(attribute);
	int value;

	if (fscanf(file, "%d", &value) != 1)
		step_fail("the device has no %s", attribute);
	fclose(file);
	return value;
}

/* Opened by its node, because the guest has no udev for libusb to ask. */
struct libusb_device_handle *usb_handle(void)
{
	char path[64];
	int fd;

	if (handle)
		return handle;

	snprintf(path, sizeof(path), "/dev/bus/usb/%03d/%03d",
		 device_number("busnum"), device_number("devnum"));
	fd = open(path, O_RDWR | O_CLOEXEC);
	if (fd < 0)
		step_fail("%s: %m", path);

	usb_must(libusb_set_option(NULL, LIBUSB_OPTION_NO_DEVICE_DISCOVERY));
	usb_must(libusb_init(NULL));
	usb_must(libusb_wrap_sys_device(NULL, fd, &handle));
	return handle;
}

/*
 * The next descriptor of the active configuration, or the first after NULL.
 * They come from sysfs, so that looking at one puts nothing on the bus.
 */
static const unsigned char *next_descriptor(const unsigned char *d)
{
	static unsigned char all[65536];
	static size_t length;
	int value;

	if (d) {
		d += d[0];
		return d < all + length && d[1] != LIBUSB_DT_CONFIG ? d : NULL;
	}

	if (!length) {
		FILE *file = open_attribute("descriptors");

		length = fread(all, 1, sizeof(all), file);
		fclose(file);
	}
	value = device_number("bConfigurationValue");
	for (d = all; d < all + length && d[0]; d += d[0])
		if (d[1] == LIBUSB_DT_CONFIG && d[5] == value)
			return d;
	step_fail("configuration %d has no descriptor", value);
}

static const unsigned char *find_endpoint(int interface, int alt, int index)
{
	bool inside = false;

	for (const unsigned char *d = next_descriptor(NULL); d; d = next_descriptor(d)) {
		if (d[1] == LIBUSB_DT_INTERFACE)
			inside = d[2] == interface && d[3] == alt;
		if (d[1] == LIBUSB_DT_ENDPOINT && inside && !index--)
			return d;
	}
	return NULL;
}

struct endpoint usb_endpoint(const char *word)
{
	const unsigned char *d, *next;
	unsigned int interface, index;
	struct endpoint endpoint;

	if (sscanf(word, "%u.%u", &interface, &index) != 2 || interface >= MAX_INTERFACES)
		step_fail("'%s' is not INTERFACE.N", word);

	/* An idle streaming interface has no endpoints, so its first setting stands in. */
	d = find_endpoint(interface, alt_settings[interface], index);
	if (!d && !alt_settings[interface])
		d = find_endpoint(interface, 1, index);
	if (!d)
		step_fail("there is no endpoint %s", word);

	endpoint.address = d[2];
	endpoint.bytes = (usb_le16(d + 4) & 0x7ff) * (1 + (usb_le16(d + 4) >> 11 & 3));

	/* At SuperSpeed the companion's wBytesPerInterval takes precedence. */
	next = next_descriptor(d);
	if (next && next[1] == LIBUSB_DT_SS_ENDPOINT_COMPANION)
		endpoint.bytes = usb_le16(next + 4);
	return endpoint;
}

const char *usb_result_bytes(const unsigned char *data, int length)
{
	const char *result = length ? NULL : "empty";

	for (int i = 0; i < length; i++)
		result = step_result(i ? " %02x" : "%02x", data[i]);
	return result;
}

static void release_all(void)
{
	while (claimed)
		usb_must(libusb_release_interface(usb_handle(), --claimed));
	memset(alt_settings, 0, sizeof(alt_settings));
}

static int detach_all(void)
{
	const int count = device_number("bNumInterfaces");

	for (int i = 0; i < count; i++)
		if (usb_must(libusb_kernel_driver_active(usb_handle(), i)))
			usb_must(libusb_detach_kernel_driver(handle, i));
	return count;
}

static const char *run_claim(char **args)
{
	(void)args;
	for (const int count = detach_all(); claimed < count; claimed++)
		usb_must(libusb_claim_interface(handle, claimed));
	return NULL;
}

static const char *run_release(char **args)
{
	(void)args;
	release_all();
	usb_must(libusb_attach_kernel_driver(usb_handle(), 0));
	return NULL;
}

static const char *run_configure(char **args)
{
	release_all();
	detach_all();
	usb_must(libusb_set_configuration(handle, step_number(args[0], 10, 1, 255)));
	return run_claim(args);
}

static const char *run_alt(char **args)
{
	const int number = step_number(args[0], 10, 0, MAX_INTERFACES - 1);
	const int alt = step_number(args[1], 10, 0, 255);

	usb_must(libusb_set_interface_alt_setting(usb_handle(), number, alt));
	alt_settings[number] = alt;
	return NULL;
}

static const char *run_reset(char **args)
{
	(void)args;
	usb_must(libusb_reset_device(usb_handle()));
	memset(alt_settings, 0, sizeof(alt_settings));
	return NULL;
}

static const char *run_control(char **args)
{
	const int type = step_number(args[0], 16, 0, 0xff);
	const int request = step_number(args[1], 16, 0, 0xff);
	const int value = step_number(args[2], 16, 0, 0xffff);
	const int index = strchr(args[3], '.') ? usb_endpoint(args[3]).address :
						 step_number(args[3], 16, 0, 0xffff);
	const bool in = type & LIBUSB_ENDPOINT_IN;
	unsigned char data[MAX_CONTROL] = { 0 };
	int length = 0, done;

	if (in && (!args[4] || args[5]))
		step_fail("a request to the host takes one length");
	if (in)
		length = step_number(args[4], 10, 0, MAX_CONTROL);
	else
		for (; args[4 + length]; length++)
			data[length] = step_number(args[4 + length], 16, 0, 0xff);

	done = libusb_control_transfer(usb_handle(), type, request, value, index, data, length,
				       PATIENCE_MS);
	if (done == LIBUSB_ERROR_PIPE)
		return "stall";
	usb_must(done);
	if (in)
		return usb_result_bytes(data, done);
	return done == length ? "ok" : "short";
}

static const char *run_interrupt(char **args)
{
	const struct endpoint endpoint = usb_endpoint(args[0]);
	unsigned char data[MAX_CONTROL];
	int length, status;

	if (endpoint.bytes > MAX_CONTROL)
		step_fail("the endpoint claims %d bytes", endpoint.bytes);
	status = libusb_interrupt_transfer(usb_handle(), endpoint.address, data, endpoint.bytes,
					   &length, QUIET_MS);
	if (status == LIBUSB_ERROR_TIMEOUT)
		return "none";
	usb_must(status);
	return usb_result_bytes(data, length);
}

const struct step usb_steps[] = {
	{ "claim", 0, 0, run_claim, "take every interface from its kernel driver" },
	{ "release", 0, 0, run_release, "hand the device back to its kernel driver" },
	{ "configure", 1, 1, run_configure, "VALUE: set the configuration and claim it" },
	{ "alt", 2, 2, run_alt, "INTERFACE SETTING" },
	{ "reset", 0, 0, run_reset, "reset the port" },
	{ "control", 4, 68, run_control,
	  "TYPE REQUEST VALUE INDEX|ENDPOINT LENGTH|BYTE...: hex but LENGTH -> bytes, ok, stall" },
	{ "interrupt", 1, 1, run_interrupt, "ENDPOINT -> bytes, none" },
	{ NULL }
};
