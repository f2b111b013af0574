// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Class requests of every shape over ep0. The whole product of their fields is
 * out of reach, so each address is tried once, and whatever answers there is
 * then tried with every code, channel and length.
 */

#include "stress.h"

#define LANGUAGE_EN_US	0x0409
#define REFUSED		(-1)
/* The codes of Audio 3.0. */
#define REQUEST_MEMORY		3
#define REQUEST_STRING		5
#define REQUEST_DESCRIPTOR	6

/* How far each field is swept, besides its highest value. */
static const struct extent {
	int entity;
	int selector;
	int channel;
	int code;
} brief = { 42, 17, 3, 7 }, wide = { 255, 32, 16, 127 }, *extent;

static snd_ctl_t *board;
static long answered, taken, stalled;

/* Counts up to @last, jumps to the highest value, and ends below 0. */
static int next(int value, int last)
{
	if (value == UINT8_MAX)
		return -1;
	return value < last ? value + 1 : UINT8_MAX;
}

static const char *describe(struct request request)
{
	return path("request %02x %02x %04x %04x %d", request.type, request.code, request.value,
		    request.index, request.length);
}

static int send(struct request request, uint8_t *data)
{
	int result = host_control(request, data);

	if (result == -EPIPE) {
		stalled++;
		return REFUSED;
	}
	/* A reply beyond wLength is -EOVERFLOW, and no reply at all is -ETIMEDOUT. */
	expect(result >= 0, "%s: %s", describe(request), strerror(-result));
	if (request.type & USB_DIR_IN)
		answered++;
	else
		taken++;
	return result;
}

/* All replies pass through one buffer, and a standard request leaves known bytes in it. */
static int get_after(uint16_t descriptor, struct request request, uint8_t *reply)
{
	struct request standard = {
		USB_DIR_IN, USB_REQ_GET_DESCRIPTOR, descriptor, LANGUAGE_EN_US, MAX_CONTROL
	};

	must(host_control(standard, reply));
	return send(request, reply);
}

/* A byte that the function did not write differs between the two replies. */
static int get_clean(struct request request, uint8_t *reply)
{
	uint8_t again[MAX_CONTROL];
	int length = get_after(USB_DT_CONFIG << 8, request, reply);

	expect(get_after(USB_DT_STRING << 8 | host.product_string, request, again) == length &&
	       (length == REFUSED || !memcmp(reply, again, length)),
	       "%s: the reply depends on what the buffer held", describe(request));
	return length;
}

/* @read is the request that reads what @request writes. */
static void try_set(struct request request, uint8_t *data, const struct request *read)
{
	uint8_t before[MAX_CONTROL], after[MAX_CONTROL];
	int length = read ? send(*read, before) : REFUSED;
	int result, events;

	request.type &= ~USB_DIR_IN;
	result = send(request, data);
	events = must(board_events(board));
	if (result != REFUSED) {
		expect(result == request.length, "%s: took %d bytes", describe(request),
		       result);
		return;
	}
	expect(!events, "%s: a refusal reached the board", describe(request));
	expect(length == REFUSED ||
	       (send(*read, after) == length && !memcmp(before, after, length)),
	       "%s: a refusal changed the value", describe(request));
}

static void try_filled(struct request request, int length, uint8_t fill, const struct request *read)
{
	uint8_t data[MAX_CONTROL];

	request.length = length;
	try_set(request, memset(data, fill, length), read);
}

/* Returns the length of the whole reply to a GET, having checked the shorter ones. */
static int try_get(struct request request)
{
	uint8_t whole[MAX_CONTROL], part[MAX_CONTROL];
	int size;

	request.length = MAX_CONTROL;
	if (send(request, whole) == REFUSED)
		return REFUSED;
	size = get_clean(request, whole);

	request.length = 0;
	send(request, part);
	for (request.length = 1; request.length < size;
	     request.length = request.length < size - 1 ? size - 1 : size)
		expect(send(request, part) == request.length &&
		       !memcmp(part, whole, request.length),
		       "%s: not the start of the whole reply", describe(request));
	return size;
}

static void try_codes(struct request request, int size)
{
	for (int code = 0; code >= 0; code = next(code, extent->code)) {
		/* Audio 1.0 sets the top bit of the codes that read. */
		request.code = host_get_code(code);
		try_get(request);
		request.code = code;
		try_filled(request, size, 0, NULL);
	}
}

static void try_values(const struct request *read, int size)
{
	static const uint8_t fills[] = { 0x00, 0x01, 0x7f, 0x80, 0xff };
	const int wrong_lengths[] = { 0, size - 1, size + 1, MAX_CONTROL };
	struct request request = *read;

	request.code &= ~UAC_GET_;
	for (size_t i = 0; i < COUNT(fills); i++)
		try_filled(request, size, fills[i], read);
	for (size_t i = 0; i < COUNT(wrong_lengths); i++)
		try_filled(request, wrong_lengths[i], 1, read);
}

static void try_channels(struct request request, int size)
{
	uint8_t reply[MAX_CONTROL];

	for (int channel = 0; channel >= 0; channel = next(channel, extent->channel)) {
		request.value = (request.value & 0xff00) | channel;
		request.code = host_get_code(UAC__CUR);
		if (send(request, reply) != REFUSED)
			get_clean(request, reply);
		request.code = UAC__CUR;
		try_filled(request, size, 0, NULL);
	}
}

/* Returns whether a control is there. */
static bool try_control(struct request request)
{
	int size = try_get(request);

	if (size == REFUSED)
		return false;
	try_values(&request, size);
	try_codes(request, size);
	try_channels(request, size);
	return true;
}

static void try_memory(struct request request)
{
	int size;

	request.code = host_get_code(host.v1 ? UAC__MEM : REQUEST_MEMORY);
	size = try_get(request);
	if (size == REFUSED)
		return;
	try_values(&request, size);
	for (request.value = size - 1; request.value <= size; request.value++) {
		try_get(request);
		try_values(&request, 1);
	}
}

/* Returns how many controls the recipient has. */
static int try_recipient(uint8_t recipient, uint16_t index)
{
	struct request request = {
		USB_DIR_IN | USB_TYPE_CLASS | recipient, host_get_code(UAC__CUR), 0, index,
		MAX_CONTROL
	};
	int controls = 0;

	try_codes(request, 1);
	try_memory(request);
	for (int selector = 0; selector >= 0; selector = next(selector, extent->selector)) {
		struct request master = request, first = request;

		master.value = selector << 8;
		first.value = selector << 8 | 1;
		controls += try_control(master) || try_control(first);
	}
	return controls;
}

/* Strings and High Capability descriptors, whose IDs have an entity or an index in either byte. */
static void try_descriptors(void)
{
	struct request request = { CLASS_GET, 0, 0, SIDE_CONTROL, 0 };

	for (request.code = REQUEST_STRING; request.code <= REQUEST_DESCRIPTOR; request.code++) {
		for (int entity = 0; entity >= 0; entity = next(entity, extent->entity)) {
			for (int part = 0; part >= 0; part = next(part, extent->channel)) {
				request.value = entity << 8 | part;
				try_get(request);
				request.value = part << 8 | entity;
				try_get(request);
			}
		}
	}
}

void run_sweep(char **args)
{
	struct pcm pcms[INTERFACES];
	int controls = 0;

	extent = strcmp(args[1], "wide") ? &brief : &wide;
	must(gadget_bind());
	host_wait(number(args[0]));
	for (enum side side = SIDE_OUT; side <= SIDE_IN; side++)
		must(host_select(side, 1));
	must(board_open_control(&board));

	for (int entity = 0; entity >= 0; entity = next(entity, extent->entity))
		controls += try_recipient(USB_RECIP_INTERFACE, entity << 8 | SIDE_CONTROL);
	for (enum side side = SIDE_CONTROL; side <= SIDE_IN; side++) {
		const struct endpoint *pair = host.endpoints[side][host.setting[side]];

		if (side != SIDE_CONTROL)
			controls += try_recipient(USB_RECIP_INTERFACE, side);
		for (int i = 0; i < 2 && pair[i].address; i++)
			controls += try_recipient(USB_RECIP_ENDPOINT, pair[i].address);
	}
	expect(!try_recipient(USB_RECIP_DEVICE, 0) && !try_recipient(USB_RECIP_OTHER, 0),
	       "the device itself has a control");
	try_descriptors();
	printf("%d controls, %ld replies, %ld values taken, %ld stalls\n", controls, answered,
	       taken, stalled);

	for (enum side side = SIDE_OUT; side <= SIDE_IN; side++) {
		must(board_open_pcm(&pcms[side], side, 5000));
		must(board_start_pcm(&pcms[side]));
	}
	expect_audio(pcms);
}
