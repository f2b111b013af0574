// SPDX-License-Identifier: GPL-2.0-or-later
/* Isochronous streams on a port that the script has taken. They run while it goes on. */

#include <limits.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

#include "port.h"
#include "steps.h"

#define MAX_BYTES	49152
#define MAX_MS		2000

struct stream {
	struct vbus_script_transfer transfer;
	struct vbus_script_packet *packets;
	unsigned char *data;
	unsigned int room;	/* for each packet in @data */
};

/* By the endpoint's address. */
static struct stream streams[256];

static void forget(struct stream *stream)
{
	free(stream->packets);
	free(stream->data);
	*stream = (struct stream){ 0 };
}

void streams_forget(void)
{
	for (size_t i = 0; i < sizeof(streams) / sizeof(*streams); i++)
		forget(&streams[i]);
}

static long interval_us(const struct stream *stream)
{
	return (port_speed() == USB_SPEED_FULL ? 1000L : 125L) << (stream->transfer.interval - 1);
}

/* Takes ADDRESS ATTRIBUTES BYTES INTERVAL MILLISECONDS from @args. */
static struct stream *prepare(char **args)
{
	const int address = step_number(args[0], 16, 1, 0x8f);
	struct stream *stream = &streams[address];
	struct vbus_script_transfer *transfer = &stream->transfer;
	unsigned int count;

	if (stream->data)
		step_fail("the endpoint's last stream was not finished");
	transfer->endpoint = address;
	transfer->attributes = step_number(args[1], 16, 0, 0xff);
	stream->room = step_number(args[2], 10, 1, MAX_BYTES);
	transfer->interval = step_number(args[3], 10, 1, 16);
	count = step_number(args[4], 10, 1, MAX_MS) * 1000 / interval_us(stream) ?: 1;

	stream->packets = calloc(count, sizeof(*stream->packets));
	stream->data = calloc(count, stream->room);
	if (!stream->packets || !stream->data)
		step_fail("out of memory");
	transfer->packets = (uintptr_t)stream->packets;
	transfer->packet_count = count;
	transfer->data = (uintptr_t)stream->data;
	transfer->length = count * stream->room;
	return stream;
}

static unsigned char *packet_data(const struct stream *stream, size_t packet)
{
	return stream->data + packet * stream->room;
}

static const char *run_receive(char **args)
{
	struct stream *stream = prepare(args);

	for (unsigned int i = 0; i < stream->transfer.packet_count; i++)
		stream->packets[i].length = stream->room;
	port_start(&stream->transfer);
	return NULL;
}

static const char *run_send(char **args)
{
	struct stream *stream = prepare(args);
	const long rate = step_number(args[5], 10, 1, INT_MAX);
	const long frame_bytes = step_number(args[6], 10, 1, stream->room);
	FILE *file = fopen(args[7], "r");
	long sent = 0;

	if (!file)
		step_fail("%s: %m", args[7]);
	for (unsigned int i = 0; i < stream->transfer.packet_count; i++) {
		const long frames = (i + 1) * interval_us(stream) * rate / 1000000 - sent;

		if (frames * frame_bytes > stream->room)
			step_fail("%ld frames do not fit into a packet", frames);
		if ((long)fread(packet_data(stream, i), frame_bytes, frames, file) != frames)
			step_fail("%s is too short", args[7]);
		stream->packets[i].length = frames * frame_bytes;
		sent += frames;
	}
	fclose(file);
	port_start(&stream->transfer);
	return NULL;
}

/* Of the packets that are not empty: a controller may have none ready for the first polls. */
static const char *report_feedback(const struct stream *stream)
{
	unsigned int size = 0, answered = 0, before_last = 0;
	unsigned long long last = 0;

	for (unsigned int i = 0; i < stream->transfer.packet_count; i++) {
		unsigned int left = stream->packets[i].length;
		unsigned long long value = 0;

		if (!left)
			continue;
		if (answered && left != size)
			step_fail("feedback of %u and of %u bytes", size, left);
		size = left;
		while (left--)
			value = value << 8 | packet_data(stream, i)[left];
		if (value != last)
			before_last = answered;
		last = value;
		answered++;
	}
	return step_result("packets %u size %u value %llu after %u", answered, size, last,
			   before_last);
}

static void save(const struct stream *stream, const char *path)
{
	FILE *file = fopen(path, "w");

	if (!file)
		step_fail("%s: %m", path);
	for (unsigned int i = 0; i < stream->transfer.packet_count; i++)
		fwrite(packet_data(stream, i), 1, stream->packets[i].length, file);
	if (ferror(file) || fclose(file))
		step_fail("%s: %m", path);
}

static const char *run_finish(char **args)
{
	struct stream *stream = &streams[step_number(args[0], 16, 1, 0x8f)];
	struct vbus_script_transfer *transfer = &stream->transfer;
	const char *result;

	if (!stream->data)
		step_fail("the endpoint has no stream");
	port_finish(transfer);
	if (transfer->status)
		step_fail("%s", port_outcome(transfer->status));
	for (unsigned int i = 0; i < transfer->packet_count; i++)
		if (stream->packets[i].status)
			step_fail("packet %u: %s", i, port_outcome(stream->packets[i].status));

	if (args[1])
		save(stream, args[1]);
	if ((transfer->attributes & USB_ENDPOINT_USAGE_MASK) == USB_ENDPOINT_USAGE_FEEDBACK)
		result = report_feedback(stream);
	else
		result = step_result("bytes %u", transfer->length);
	forget(stream);
	return result;
}

const struct step stream_steps[] = {
	{ "receive", 5, 5, run_receive,
	  "ADDRESS ATTRIBUTES BYTES INTERVAL MILLISECONDS: start to; the first two in hex" },
	{ "send", 8, 8, run_send, "the same and RATE FRAME-BYTES FILE: start to" },
	{ "finish", 1, 2, run_finish,
	  "ADDRESS [FILE] -> bytes COUNT, or packets COUNT size SIZE value LAST after OTHERS" },
	{ NULL }
};
