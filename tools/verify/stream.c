// SPDX-License-Identifier: GPL-2.0-or-later
/* Selecting streaming settings, and using endpoints other than ep0. */

#include <errno.h>
#include <stdlib.h>

#include "request.h"

#define MAX_STALE_INTERRUPTS	256
#define MAX_INTERRUPT_WAIT_MS	1000

/* A reply of bSize and that many bytes. */
bool get_sized_bitmap(struct run *run, const char *step, const struct control *control,
		      struct reply *reply)
{
	return get_block(run, step, control, CUR, 1, reply) &&
	       get_block(run, step, control, CUR, 1 + u8_at(reply->bytes, 0), reply);
}

static bool declares_valid_settings(const struct setting *setting)
{
	return access_in(u8_at(setting->general, 4), AS_VALID_SETTINGS - 1);
}

/* Returns false without a failure if the setting has no such control. */
bool get_valid_settings(struct run *run, const char *step, const struct setting *setting,
			struct reply *reply)
{
	struct control valid = setting_control(setting, "valid settings", AS_VALID_SETTINGS, 2);

	return run->function->version != AUDIO_1 && declares_valid_settings(setting) &&
	       get_sized_bitmap(run, step, &valid, reply);
}

/* Returns false without a failure if the device says that the setting is invalid for now. */
bool enter_setting(struct run *run, const char *step, const struct setting *setting)
{
	unsigned long checks = run->result->checks;
	char seen[TEXT_SIZE];
	struct reply valid;
	bool invalid = get_valid_settings(run, step, setting, &valid) &&
		       !bit_at(valid.bytes, 1, setting->alternate);
	int status;

	/* The requests that lead up to it do not count as checks. */
	run->result->checks = checks;
	if (invalid)
		leave_out(run, "interface %u setting %u is not valid at present",
			  setting->interface, setting->alternate);
	if (invalid || !claim_device(run))
		return false;
	status = bus_select(setting->interface, setting->alternate);
	if (status == -ENOSPC)
		cannot_run(run, "the bus lacks the bandwidth for a setting", status);
	else if (status)
		fail(run, step, "SET_INTERFACE", "success", describe_transfer(status, seen));
	return !status;
}

/* GET_INTERFACE. Returns the setting, or the error. */
int selected_setting(const struct setting *setting)
{
	struct setup setup = {
		USB_DIR_IN | USB_RECIP_INTERFACE, USB_REQ_GET_INTERFACE, 0, setting->interface, 1
	};
	uint8_t alternate;
	int status = bus_control(setup, &alternate);

	if (status < 0)
		return status;
	return status ? alternate : -ENODATA;
}

void leave_setting(struct run *run, const struct setting *setting)
{
	if (bus_select(setting->interface, 0))
		note(run, "could not put interface %u back to setting 0", setting->interface);
}

/* Reads packets, or writes silent ones. free_packets() has to follow whatever the outcome. */
bool move_packets(struct run *run, const struct endpoint *endpoint, size_t count, size_t size,
		  struct packets *packets)
{
	int status;

	*packets = (struct packets){
		count, size, allocate(count * size, 1), allocate(count, sizeof(int))
	};
	status = bus_stream(endpoint->address, packets);
	if (status)
		cannot_run(run, "cannot make an isochronous transfer", status);
	return !status;
}

/* A lost packet is empty. */
struct bytes packet_at(const struct packets *packets, size_t n)
{
	return (struct bytes){
		packets->data + n * packets->size, packets->lengths[n] < 0 ? 0 : packets->lengths[n]
	};
}

void free_packets(struct packets *packets)
{
	free(packets->data);
	free(packets->lengths);
}

/* Waits long enough for two polls. */
static int poll_interrupt(struct run *run)
{
	const struct endpoint *endpoint = run->function->control.endpoints;
	unsigned int wait = 2 * endpoint_period_us(endpoint, run->device->speed) / 1000 + 10;
	uint8_t message[USB_ENDPOINT_MAXP_MASK];

	if (!claim_device(run))
		return -ECANCELED;
	return bus_interrupt(endpoint->address, message,
			     u16_at(endpoint->descriptor, 4) & USB_ENDPOINT_MAXP_MASK,
			     wait < MAX_INTERRUPT_WAIT_MS ? wait : MAX_INTERRUPT_WAIT_MS);
}

static bool has_interrupts(const struct run *run)
{
	return run->function->control.endpoints[0].address & USB_DIR_IN;
}

/* Messages from before a test say nothing about it. */
void drain_interrupts(struct run *run)
{
	for (int i = 0; i < MAX_STALE_INTERRUPTS && has_interrupts(run); i++)
		if (poll_interrupt(run) < 0)
			break;
}

void expect_no_interrupt(struct run *run, const char *step)
{
	char seen[TEXT_SIZE];
	int status;

	if (!has_interrupts(run))
		return;
	status = poll_interrupt(run);
	expect_text(run, step, status == -ETIMEDOUT, "polling the interrupt endpoint", "NAK",
		    describe_transfer(status, seen));
}

struct control frequency_control(const struct run *run, const struct entity *clock)
{
	return entity_control(run, clock->id, "sampling frequency", 1, 4);
}

/* The source that clocks a setting now, or NULL if there is none or a multiplier is between. */
const struct entity *stream_clock(struct run *run, const struct setting *setting)
{
	const struct entity *terminal = linked_terminal(run->function, setting), *clock;

	if (!terminal)
		return NULL;
	clock = find_entity(run->function, terminal_clock(terminal), CLOCKS);
	for (int hops = 0; clock && clock->kind == CLOCK_SELECTOR && hops < UINT8_MAX; hops++) {
		struct control selector = entity_control(run, clock->id, "clock selector", 1, 1);
		struct reply reply;
		unsigned int pin;

		try_get(run, &selector, CUR, 1, &reply);
		pin = clock->pins == 1 ? 1 : u8_at(reply.bytes, 0);
		if (!pin || pin > clock->pins)
			return NULL;
		clock = find_entity(run->function, entity_source(clock, pin - 1), CLOCKS);
	}
	return clock && clock->kind == CLOCK_SOURCE ? clock : NULL;
}

/* Bytes for one sample of each channel, or 0 if the descriptors do not tell. */
int stream_frame_size(struct run *run, const char *step, const struct setting *setting)
{
	uint16_t cluster = u16_at(setting->general, 8);
	int channels;

	if (is_badd(run->function))
		return badd_frame_size(data_endpoint(setting));
	if (run->function->version == AUDIO_1)
		return u8_at(setting->format, 3) == 2 ?
		       0 : u8_at(setting->format, 4) * u8_at(setting->format, 5);
	if (run->function->version == AUDIO_2)
		return u8_at(setting->format, 3) == 2 ?
		       0 : u8_at(setting->general, 10) * u8_at(setting->format, 4);
	channels = cluster ? cluster_channels(run, step, cluster) : 0;
	return channels < 0 ? 0 : channels * u8_at(setting->general, 18);
}

/* Frames in a service interval, rounded down. */
int64_t nominal_frames(const struct run *run, const struct endpoint *endpoint, int64_t rate)
{
	return rate * endpoint_period_us(endpoint, run->device->speed) / 1000000;
}
