// SPDX-License-Identifier: GPL-2.0-or-later
/* Steps that move isochronous packets and report what ALSA would hide: their sizes. */

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>

#include "steps.h"
#include "usb.h"

#define MAX_PACKETS	16000
#define MAX_BYTES	49152

static void LIBUSB_CALL finished(struct libusb_transfer *transfer)
{
	*(int *)transfer->user_data = 1;
}

/* All packets are queued at once, so that no service interval is skipped. */
static struct libusb_transfer *prepare(struct endpoint endpoint, int packets, int bytes)
{
	struct libusb_transfer *transfer = libusb_alloc_transfer(packets);
	unsigned char *buffer = calloc(packets, bytes + 1);

	if (!transfer || !buffer)
		step_fail("out of memory");
	libusb_fill_iso_transfer(transfer, usb_handle(), endpoint.address, buffer, packets * bytes,
				 packets, finished, NULL, PATIENCE_MS + packets);
	libusb_set_iso_packet_lengths(transfer, bytes);
	transfer->flags = LIBUSB_TRANSFER_FREE_BUFFER;
	return transfer;
}

static void perform(struct libusb_transfer *transfer)
{
	static int done;

	done = 0;
	transfer->user_data = &done;
	usb_must(libusb_submit_transfer(transfer));
	do {
		usb_must(libusb_handle_events_completed(NULL, &done));
	} while (!done);

	if (transfer->status != LIBUSB_TRANSFER_COMPLETED)
		step_fail("%s", libusb_error_name(transfer->status));
	for (int i = 0; i < transfer->num_iso_packets; i++)
		if (transfer->iso_packet_desc[i].status != LIBUSB_TRANSFER_COMPLETED)
			step_fail("packet %d: %s", i,
				  libusb_error_name(transfer->iso_packet_desc[i].status));
}

static struct libusb_transfer *receive(char **args)
{
	const struct endpoint endpoint = usb_endpoint(args[0]);
	struct libusb_transfer *transfer;

	if (!(endpoint.address & LIBUSB_ENDPOINT_IN))
		step_fail("this is an OUT endpoint");
	transfer = prepare(endpoint, step_number(args[1], 10, 1, MAX_PACKETS), endpoint.bytes);
	perform(transfer);
	return transfer;
}

/* Every size that occurred, smallest first. */
static void report_sizes(const struct libusb_transfer *transfer)
{
	unsigned int floor = 0;

	step_result("sizes");
	for (;;) {
		unsigned int next = UINT_MAX;

		for (int i = 0; i < transfer->num_iso_packets; i++) {
			const unsigned int size = transfer->iso_packet_desc[i].actual_length;

			if (size >= floor && size < next)
				next = size;
		}
		if (next == UINT_MAX)
			return;
		step_result(" %u", next);
		floor = next + 1;
	}
}

static const char *run_iso_in(char **args)
{
	struct libusb_transfer *transfer = receive(args);
	FILE *file = args[2] ? fopen(args[2], "w") : NULL;
	unsigned char some_bits = 0, all_bits = 0xff;
	long total = 0;

	if (args[2] && !file)
		step_fail("%s: %m", args[2]);

	for (int i = 0; i < transfer->num_iso_packets; i++) {
		const unsigned char *data = libusb_get_iso_packet_buffer_simple(transfer, i);
		const unsigned int size = transfer->iso_packet_desc[i].actual_length;

		for (unsigned int at = 0; at < size; at++) {
			some_bits |= data[at];
			all_bits &= data[at];
		}
		total += size;
		if (file && fwrite(data, 1, size, file) != size)
			step_fail("%s: %m", args[2]);
	}
	if (file && fclose(file))
		step_fail("%s: %m", args[2]);

	report_sizes(transfer);
	libusb_free_transfer(transfer);
	if (some_bits == all_bits)
		return step_result(" total %ld all %02x", total, all_bits);
	return step_result(" total %ld all mixed", total);
}

static const char *run_iso_out(char **args)
{
	const struct endpoint endpoint = usb_endpoint(args[0]);
	const int packets = step_number(args[1], 10, 1, MAX_PACKETS);
	const int bytes = step_number(args[2], 10, 0, MAX_BYTES);
	struct libusb_transfer *transfer;
	const char *result;

	if (endpoint.address & LIBUSB_ENDPOINT_IN)
		step_fail("this is an IN endpoint");

	transfer = prepare(endpoint, packets, bytes);
	if (args[3]) {
		FILE *file = fopen(args[3], "r");

		if (!file || !fread(transfer->buffer, transfer->length, 1, file))
			step_fail("cannot read %d bytes from %s", transfer->length, args[3]);
		fclose(file);
	}

	perform(transfer);
	report_sizes(transfer);
	result = step_result("%s", "");
	libusb_free_transfer(transfer);
	return result;
}

static const char *run_feedback(char **args)
{
	struct libusb_transfer *transfer = receive(args);
	unsigned long long lowest = ULLONG_MAX, highest = 0;

	for (int i = 0; i < transfer->num_iso_packets; i++) {
		const unsigned char *data = libusb_get_iso_packet_buffer_simple(transfer, i);
		unsigned int size = transfer->iso_packet_desc[i].actual_length;
		unsigned long long value = 0;

		while (size--)
			value = value << 8 | data[size];
		if (value < lowest)
			lowest = value;
		if (value > highest)
			highest = value;
	}

	report_sizes(transfer);
	libusb_free_transfer(transfer);
	return step_result(" from %llu to %llu", lowest, highest);
}

static const char *run_iso_span(char **args)
{
	struct libusb_transfer *transfer = receive(args);
	const int span = step_number(args[2], 10, 1, transfer->num_iso_packets);
	unsigned int lowest = UINT_MAX, highest = 0, sum = 0;

	for (int i = 0; i < transfer->num_iso_packets; i++) {
		sum += transfer->iso_packet_desc[i].actual_length;
		if (i >= span)
			sum -= transfer->iso_packet_desc[i - span].actual_length;
		if (i >= span - 1 && sum < lowest)
			lowest = sum;
		if (sum > highest)
			highest = sum;
	}

	libusb_free_transfer(transfer);
	return step_result("from %u to %u", lowest, highest);
}

const struct step iso_steps[] = {
	{ "iso-in", 2, 3, run_iso_in,
	  "ENDPOINT PACKETS [FILE] -> sizes SIZE... total BYTES all BYTE|mixed" },
	{ "iso-span", 3, 3, run_iso_span,
	  "ENDPOINT PACKETS N -> from LEAST to MOST, of the bytes in N packets running" },
	{ "iso-out", 3, 4, run_iso_out, "ENDPOINT PACKETS SIZE [FILE] -> sizes SIZE..." },
	{ "feedback", 2, 2, run_feedback,
	  "ENDPOINT PACKETS -> sizes SIZE... from LOWEST to HIGHEST" },
	{ NULL }
};
