// SPDX-License-Identifier: GPL-2.0-or-later
/* Transfers through usbfs, which costs the guest far fewer instructions than libusb. */

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <linux/usb/ch9.h>
#include <linux/usbdevice_fs.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "transcript.h"

#define ENUMERATION_POLL_US	50000
#define ENUMERATION_POLLS	200
#define CONTROL_TIMEOUT_MS	1000
#define INTERRUPT_TIMEOUT_MS	12

#define usbfs(request, argument) \
	do { \
		if (ioctl(fd, USBDEVFS_##request, argument) < 0) \
			err(EXIT_FAILURE, #request); \
	} while (0)

static int fd;
static unsigned int claimed;

uint32_t get_le(const uint8_t *bytes, int size)
{
	uint32_t value = 0;

	while (size--)
		value = value << 8 | bytes[size];
	return value;
}

/* Returns NULL after the last descriptor of a configuration or BOS. */
const uint8_t *next_descriptor(const uint8_t *config, const uint8_t *d)
{
	const uint8_t *end = config + get_le(config + 2, 2);

	d += d[0];
	if (d == end)
		return NULL;
	if (d > end || d[0] < 2 || d + d[0] > end)
		errx(EXIT_FAILURE, "the descriptor at offset %td has a wrong length", d - config);
	return d;
}

/* Without printf(), which would take most of the program's time. */
void print_bytes(const uint8_t *bytes, int length)
{
	static const char digits[] = "0123456789abcdef";

	if (length == STALL)
		fputs(" stall", stdout);
	for (int i = 0; i < length; i++) {
		putchar_unlocked(' ');
		putchar_unlocked(digits[bytes[i] >> 4]);
		putchar_unlocked(digits[bytes[i] & 0xf]);
	}
}

/* Returns 0 if the attribute is missing or empty. */
static int read_number(const char *sysfs, const char *attribute)
{
	char path[PATH_MAX];
	int value = 0;
	FILE *file;

	snprintf(path, sizeof(path), "%s/%s", sysfs, attribute);
	file = fopen(path, "r");
	if (!file)
		return 0;
	if (fscanf(file, "%d", &value) != 1)
		value = 0;
	fclose(file);
	return value;
}

/* Waits until the host has enumerated the device. */
void usb_open(const char *sysfs)
{
	char path[PATH_MAX];

	for (int polls = 0; !read_number(sysfs, "bConfigurationValue"); polls++) {
		if (polls == ENUMERATION_POLLS)
			errx(EXIT_FAILURE, "the host has not configured %s", sysfs);
		usleep(ENUMERATION_POLL_US);
	}
	snprintf(path, sizeof(path), "/dev/bus/usb/%03d/%03d", read_number(sysfs, "busnum"),
		 read_number(sysfs, "devnum"));
	fd = open(path, O_RDWR);
	if (fd < 0)
		err(EXIT_FAILURE, "%s", path);
	printf("speed: %d Mbit/s\n", read_number(sysfs, "speed"));
}

/* NULL leaves the device unconfigured. */
void usb_configure(const uint8_t *config)
{
	const struct usb_config_descriptor *header = (const void *)config;
	int value = header ? header->bConfigurationValue : -1;

	while (claimed) {
		claimed--;
		usbfs(RELEASEINTERFACE, &claimed);
	}
	usbfs(SETCONFIGURATION, &value);
	for (; header && claimed < header->bNumInterfaces; claimed++)
		usbfs(CLAIMINTERFACE, &claimed);
}

void usb_set_interface(unsigned int interface, unsigned int setting)
{
	struct usbdevfs_setinterface choice = { interface, setting };

	usbfs(SETINTERFACE, &choice);
}

/* Until none is pending. @endpoint is the descriptor, or NULL if there is no such endpoint. */
void usb_print_interrupts(const uint8_t *endpoint)
{
	uint8_t message[MAX_REPLY];
	struct usbdevfs_bulktransfer transfer = {
		.timeout = INTERRUPT_TIMEOUT_MS,
		.data = message,
	};
	int length;

	if (!endpoint)
		return;
	transfer.ep = endpoint[2];
	/* A message fills its packet, so a longer transfer would wait for the next. */
	transfer.len = usb_endpoint_maxp((const void *)endpoint);
	while ((length = ioctl(fd, USBDEVFS_BULK, &transfer)) >= 0) {
		printf("  interrupt:");
		print_bytes(message, length);
		putchar('\n');
	}
	if (errno != ETIMEDOUT)
		err(EXIT_FAILURE, "interrupt endpoint");
}

static int control(struct request request, uint8_t *data, int length)
{
	struct usbdevfs_ctrltransfer transfer = {
		.bRequestType = request.type,
		.bRequest = request.code,
		.wValue = request.value,
		.wIndex = request.index,
		.wLength = length,
		.timeout = CONTROL_TIMEOUT_MS,
		.data = data,
	};

	length = ioctl(fd, USBDEVFS_CONTROL, &transfer);
	if (length < 0 && errno != EPIPE)
		err(EXIT_FAILURE, "request %02x %02x %04x %04x", request.type, request.code,
		    request.value, request.index);
	return length < 0 ? STALL : length;
}

static void print_request(const char *label, struct request request)
{
	printf("%s %02x %02x %04x %04x:", label, request.type, request.code, request.value,
	       request.index);
}

static void print_reply(const char *label, struct request request, const uint8_t *reply, int length)
{
	print_request(label, request);
	print_bytes(reply, length);
	putchar('\n');
}

/* @reply has room for MAX_REPLY bytes. */
int usb_get(struct request request, uint8_t *reply)
{
	return control(request, reply, MAX_REPLY);
}

int usb_print_get(const char *label, struct request request, uint8_t *reply)
{
	int length = usb_get(request, reply);

	print_reply(label, request, reply, length);
	return length;
}

bool usb_print_if_answered(const char *label, struct request request, uint8_t *reply)
{
	int length = usb_get(request, reply);

	if (length != STALL)
		print_reply(label, request, reply, length);
	return length != STALL;
}

int usb_print_set(struct request request, uint8_t *data, int length)
{
	int result = control(request, data, length);

	print_request("SET", request);
	print_bytes(data, length);
	puts(result == STALL ? " stall" : " ok");
	return result;
}
