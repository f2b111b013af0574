// SPDX-License-Identifier: GPL-2.0-or-later
/* Replaces uac3-verify's bus.c and main.c: every test runs on a device made of the input. */

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "../../../tools/verify/run.h"
#include "fuzz.h"

/* An input can ask for far more, and would only be slow. */
#define MAX_REQUESTS	20000

static struct canned {
	uint64_t address;
	struct bytes bytes;
} *replies;
static size_t reply_count, requests;

unsigned long fuzz_checks;

static struct bytes *find_reply(struct setup setup)
{
	uint64_t address = (uint64_t)(setup.type | USB_DIR_IN) << 40 |
			   (uint64_t)setup.request << 32 | (uint64_t)setup.value << 16 |
			   setup.index;

	for (size_t i = 0; i < reply_count; i++)
		if (replies[i].address == address)
			return &replies[i].bytes;
	return NULL;
}

/* What is set is read back. */
int bus_control(struct setup setup, uint8_t *data)
{
	struct bytes *reply = find_reply(setup);
	size_t length;

	if (++requests > MAX_REQUESTS)
		return -ETIMEDOUT;
	/* SET_CONFIGURATION, the features, and the command for alternate enumeration. */
	if (!setup.length && !(setup.type & USB_DIR_IN))
		return 0;
	if (!reply)
		return -EPIPE;
	length = reply->length < setup.length ? reply->length : setup.length;
	if (setup.type & USB_DIR_IN)
		memcpy(data, reply->data, length);
	else
		memcpy((void *)reply->data, data, length);
	return length;
}

/* The last reply serves as the first packet. */
int bus_stream(uint8_t endpoint __attribute__((unused)), struct packets *packets)
{
	struct bytes last = replies[reply_count - 1].bytes;

	last = take(&last, packets->size);
	memcpy(packets->data, last.data, last.length);
	packets->lengths[0] = last.length;
	return 0;
}

enum speed bus_speed(void)
{
	return SPEED_LOW + reply_count % SPEED_SUPER;
}

int bus_claim(uint8_t configuration)
{
	return configuration ? 0 : -EINVAL;
}

int bus_select(uint8_t interface, uint8_t alternate)
{
	return interface == UINT8_MAX || alternate == UINT8_MAX ? -EPIPE : 0;
}

int bus_interrupt(uint8_t endpoint, uint8_t *data, int length, unsigned int milliseconds)
{
	memset(data, endpoint, length);
	return milliseconds % 2 ? length : -ETIMEDOUT;
}

int bus_reset(void)
{
	return 0;
}

int bus_suspend(void)
{
	return 0;
}

static void run_suite(struct suite *suite, const struct device *device)
{
	FILE *nowhere = fopen("/dev/null", "w");

	if (!nowhere)
		abort();
	suite_run(suite, device);
	print_tap(nowhere, suite);
	print_json(nowhere, suite, device);
	for (size_t n = 0; n < suite->count; n++)
		fuzz_checks += suite->results[n].checks;
	suite_free(suite);
	fclose(nowhere);
}

static void run_everything(struct device *device)
{
	static const char *const hosts[] = { NULL, "windows", "apple" };
	struct suite suite;

	for (size_t i = 0; i < ARRAY_SIZE(hosts); i++) {
		suite_create(&suite, hosts[i]);
		run_suite(&suite, device);
	}
	suite_create_wakeup(&suite);
	run_suite(&suite, device);
	device_free(device);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	uint8_t *copy = allocate(size, 1), *file = allocate(size, 1);
	struct bytes rest = { memcpy(copy, data, size), size };
	struct device device;
	size_t file_size = 0;

	replies = allocate(size / SETUP_SIZE, sizeof(*replies));
	reply_count = 0;
	requests = 0;
	fuzz_checks = 0;
	while (rest.length >= SETUP_SIZE) {
		uint64_t setup = __builtin_bswap64(field(take(&rest, SETUP_SIZE), 0, SETUP_SIZE));
		struct bytes reply = take(&rest, setup & UINT16_MAX);

		replies[reply_count++] = (struct canned){ setup >> 16, reply };
		/* The device descriptor and the configurations make up a sysfs file. */
		if (setup >> 40 == 0x800601 || setup >> 40 == 0x800602) {
			memcpy(file + file_size, reply.data, reply.length);
			file_size += reply.length;
		}
	}

	device_from_file(&device, (struct bytes){ file, file_size });
	device.speed = bus_speed();
	run_everything(&device);
	device_from_bus(&device);
	run_everything(&device);

	free(replies);
	free(file);
	free(copy);
	return 0;
}
