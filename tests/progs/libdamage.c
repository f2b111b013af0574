// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A library for LD_PRELOAD that damages what passes between a libusb program
 * and a device. $DAMAGE holds rules of three words each: PLACE PATTERN ACTION.
 *
 * PLACE says what is compared with PATTERN, a prefix in hexadecimal in which a
 * dot stands for any digit:
 *   descriptor  each descriptor in a reply to GET_DESCRIPTOR
 *   request     the SETUP packet, with the high byte of each word first
 *   resumed     the same, but only once the device has been suspended
 *   reset       the same, but only after a bus reset
 *   alternate   the same, but only between a vendor's command and a bus reset
 *   disturbed   the same, but only after a control was set in a setting other than 0
 *   reply       the reply to a class or vendor request
 *   packet      each isochronous IN packet
 *   interrupt   nothing: each poll brings a message
 *   unsent      nothing: each isochronous OUT packet ends with an error
 *   changed     nothing: a bus reset ends as if Linux had found other descriptors
 *
 * ACTION is OFFSET=BYTES or length=N or, for a request, one of:
 *   stall, timeout, overflow  it ends like that
 *   accept                    a stall becomes a success
 *   ignore                    it succeeds without reaching the device
 *   signal                    SIGTERM arrives as it ends
 *
 * If $DAMAGE_RECORD names a file, every reply is added to it.
 */

#include <dlfcn.h>
#include <err.h>
#include <errno.h>
#include <libusb.h>
#include <linux/usbdevice_fs.h>
#include <signal.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>

#define MAX_RULES	12
/* Not a status of the program under test. */
#define EXIT_BAD_RULE	99

static struct rule {
	char place[16], pattern[64], action[256];
} rules[MAX_RULES], *rules_end = rules;

static libusb_transfer_cb_fn stream_done;
static bool resumed, alternate, reset, streaming, disturbed;

static void __attribute__((constructor)) read_rules(void)
{
	const char *text = getenv("DAMAGE");
	int used;

	for (; text && *text; text += used, rules_end++)
		if (rules_end == rules + MAX_RULES ||
		    sscanf(text, "%15s %63s %255s %n", rules_end->place, rules_end->pattern,
			   rules_end->action, &used) != 3)
			errx(EXIT_BAD_RULE, "bad rule: %s", text);
}

static bool matches(const struct rule *rule, const char *place, const uint8_t *data, int length)
{
	if (strcmp(rule->place, place))
		return false;
	for (int i = 0; rule->pattern[i]; i++)
		if (i / 2 >= length || (rule->pattern[i] != '.' &&
					rule->pattern[i] !=
					"0123456789abcdef"[data[i / 2] >> (i % 2 ? 0 : 4) & 15]))
			return false;
	return true;
}

static bool matches_request(const struct rule *rule, const uint8_t *setup)
{
	return matches(rule, "request", setup, 8) ||
	       (resumed && matches(rule, "resumed", setup, 8)) ||
	       (alternate && matches(rule, "alternate", setup, 8)) ||
	       (reset && matches(rule, "reset", setup, 8)) ||
	       (disturbed && matches(rule, "disturbed", setup, 8));
}

static bool has_rule(const char *place)
{
	for (const struct rule *rule = rules; rule < rules_end; rule++)
		if (!strcmp(rule->place, place))
			return true;
	return false;
}

/* Returns the new length. */
static int edit(const struct rule *rule, uint8_t *data, int length, int room)
{
	int offset, used = 0;
	const char *bytes;

	if (sscanf(rule->action, "length=%d", &length) == 1)
		return length < room ? length : room;
	if (sscanf(rule->action, "%d=%n", &offset, &used) != 1 || !used)
		errx(EXIT_BAD_RULE, "bad action: %s", rule->action);
	for (bytes = rule->action + used; *bytes && offset < length; bytes += 2)
		if (sscanf(bytes, "%2hhx", &data[offset++]) != 1 || !bytes[1])
			errx(EXIT_BAD_RULE, "bad bytes: %s", rule->action);
	return length;
}

static void edit_descriptors(const struct rule *rule, uint8_t *data, int length)
{
	for (int size; length > 0 && data[0]; data += size, length -= size) {
		size = data[0] < length ? data[0] : length;
		if (matches(rule, "descriptor", data, size))
			edit(rule, data, size, size);
	}
}

static int end_request(const struct rule *rule, uint8_t *data, int status, int room)
{
	if (!strcmp(rule->action, "stall"))
		return LIBUSB_ERROR_PIPE;
	if (!strcmp(rule->action, "timeout"))
		return LIBUSB_ERROR_TIMEOUT;
	if (!strcmp(rule->action, "overflow"))
		return LIBUSB_ERROR_OVERFLOW;
	if (!strcmp(rule->action, "accept"))
		return status == LIBUSB_ERROR_PIPE ? room : status;
	if (!strcmp(rule->action, "signal"))
		return raise(SIGTERM) ? LIBUSB_ERROR_OTHER : status;
	return status < 0 ? status : edit(rule, data, status, room);
}

static void record(const uint8_t *setup, const uint8_t *data, int length)
{
	const char *path = getenv("DAMAGE_RECORD");
	FILE *file = path ? fopen(path, "a") : NULL;

	if (!file)
		return;
	for (int i = 0; i < 6; i++)
		fprintf(file, "%02x", setup[i]);
	fprintf(file, " %04x ", length);
	for (int i = 0; i < length; i++)
		fprintf(file, "%02x", data[i]);
	fputc('\n', file);
	fclose(file);
}

int libusb_control_transfer(libusb_device_handle *dev_handle, uint8_t request_type,
			    uint8_t bRequest, uint16_t wValue, uint16_t wIndex, unsigned char *data,
			    uint16_t wLength, unsigned int timeout)
{
	static typeof(libusb_control_transfer) *real;
	const uint8_t setup[] = {
		request_type, bRequest, wValue >> 8, wValue, wIndex >> 8, wIndex, wLength >> 8,
		wLength
	};
	const struct rule *rule;
	int status;

	alternate |= request_type == LIBUSB_REQUEST_TYPE_VENDOR;
	disturbed |= streaming &&
		     request_type == (LIBUSB_REQUEST_TYPE_CLASS | LIBUSB_RECIPIENT_INTERFACE);
	for (rule = rules; rule < rules_end; rule++)
		if (matches(rule, "request", setup, 8) && !strcmp(rule->action, "ignore"))
			return wLength;
	if (!real)
		real = dlsym(RTLD_NEXT, __func__);
	status = real(dev_handle, request_type, bRequest, wValue, wIndex, data, wLength, timeout);
	if (request_type & LIBUSB_ENDPOINT_IN && status >= 0)
		record(setup, data, status);

	for (rule = rules; rule < rules_end; rule++) {
		if (matches_request(rule, setup))
			status = end_request(rule, data, status, wLength);
		else if (request_type == LIBUSB_ENDPOINT_IN)
			edit_descriptors(rule, data, status);
		else if (request_type & LIBUSB_ENDPOINT_IN && matches(rule, "reply", data, status))
			status = edit(rule, data, status, wLength);
	}
	return status;
}

int ioctl(int fd, unsigned long request, ...)
{
	static typeof(ioctl) *real;
	va_list arguments;
	void *argument;
	int status;

	va_start(arguments, request);
	argument = va_arg(arguments, void *);
	va_end(arguments);
	if (!real)
		real = dlsym(RTLD_NEXT, __func__);
	resumed |= request == USBDEVFS_FORBID_SUSPEND;
	if (request == USBDEVFS_SETINTERFACE) {
		streaming = ((struct usbdevfs_setinterface *)argument)->altsetting;
		disturbed = false;
	}
	status = real(fd, request, argument);
	if (request != USBDEVFS_RESET)
		return status;
	alternate = false;
	reset = true;
	if (!has_rule("changed"))
		return status;
	errno = ENODEV;
	return -1;
}

int libusb_interrupt_transfer(libusb_device_handle *dev_handle, unsigned char endpoint,
			      unsigned char *data, int length, int *actual_length,
			      unsigned int timeout)
{
	typeof(libusb_interrupt_transfer) *real = dlsym(RTLD_NEXT, __func__);

	if (has_rule("interrupt")) {
		memset(data, 0, length);
		*actual_length = length;
		return 0;
	}
	return real(dev_handle, endpoint, data, length, actual_length, timeout);
}

static void edit_packets(struct libusb_transfer *transfer)
{
	for (int i = 0; i < transfer->num_iso_packets; i++) {
		struct libusb_iso_packet_descriptor *packet = &transfer->iso_packet_desc[i];
		uint8_t *data = libusb_get_iso_packet_buffer_simple(transfer, i);

		for (const struct rule *rule = rules; rule < rules_end; rule++)
			if (matches(rule, "packet", data, packet->actual_length))
				packet->actual_length = edit(rule, data, packet->actual_length,
							     packet->length);
	}
	stream_done(transfer);
}

static void fail_packets(struct libusb_transfer *transfer)
{
	for (int i = 0; i < transfer->num_iso_packets; i++)
		transfer->iso_packet_desc[i].status = LIBUSB_TRANSFER_ERROR;
	stream_done(transfer);
}

/* The program has one stream at a time. */
int libusb_submit_transfer(struct libusb_transfer *transfer)
{
	static typeof(libusb_submit_transfer) *real;

	if (!real)
		real = dlsym(RTLD_NEXT, __func__);
	if (transfer->type == LIBUSB_TRANSFER_TYPE_ISOCHRONOUS &&
	    (transfer->endpoint & LIBUSB_ENDPOINT_IN || has_rule("unsent"))) {
		stream_done = transfer->callback;
		transfer->callback = transfer->endpoint & LIBUSB_ENDPOINT_IN ? edit_packets :
									       fail_packets;
	}
	return real(transfer);
}
