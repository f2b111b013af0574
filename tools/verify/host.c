// SPDX-License-Identifier: GPL-2.0-or-later

#include "host.h"

#define WATCH_US	100000
/* One frame more in this time is some 260 ppm at 48 kHz. */
#define DRIFT_US	80000
#define KEEPS_DEFAULTS	"Linux keeps the default descriptors"

bool is_asynchronous(const struct endpoint *endpoint)
{
	return (endpoint->attributes & USB_ENDPOINT_SYNCTYPE) == USB_ENDPOINT_SYNC_ASYNC;
}

static bool is_synchronous(const struct endpoint *endpoint)
{
	return (endpoint->attributes & USB_ENDPOINT_SYNCTYPE) == USB_ENDPOINT_SYNC_SYNC;
}

bool is_out(const struct endpoint *endpoint)
{
	return !(endpoint->address & USB_DIR_IN);
}

/* Finds the setting of the same numbers in the descriptors that Linux read, and what follows it. */
static struct bytes known_to_linux(const struct device *device, const struct setting *setting)
{
	struct bytes rest = device->first->configurations->all, descriptor;

	for (struct bytes from = rest; next_descriptor(&rest, &descriptor); from = rest)
		if (type_of(descriptor) == USB_DT_INTERFACE &&
		    u8_at(descriptor, 2) == setting->interface &&
		    u8_at(descriptor, 3) == setting->alternate)
			return from;
	return (struct bytes){};
}

/* Whether requests reach the function. Linux sends none to an interface that it does not know. */
bool is_live(struct run *run, const char *step)
{
	const struct device *device = run->device;

	if (!device->live) {
		leave_out(run, "step %s needs the device", step);
		return false;
	}
	for (size_t i = 0; device->alternate && i < run->function->setting_count; i++) {
		struct setting idle = { .interface = run->function->settings[i].interface };

		if (!known_to_linux(device, &idle).length) {
			leave_out(run, KEEPS_DEFAULTS ", which lack interface %u", idle.interface);
			return false;
		}
	}
	return true;
}

/* Compares what a host controller is told: address, transfer type, size, interval and companion. */
static bool has_endpoint(struct bytes rest, const struct endpoint *endpoint)
{
	struct bytes other;

	next_descriptor(&rest, &other);
	while (next_descriptor(&rest, &other) && type_of(other) != USB_DT_INTERFACE)
		if (type_of(other) == USB_DT_ENDPOINT && u8_at(other, 2) == endpoint->address)
			return !((u8_at(other, 3) ^ endpoint->attributes) &
				 USB_ENDPOINT_XFERTYPE_MASK) &&
			       field(other, 4, 3) == field(endpoint->descriptor, 4, 3) &&
			       (!endpoint->companion.length ||
				field(rest, 0, 6) == field(endpoint->companion, 0, 6));
	return false;
}

static bool can_stream(struct run *run, const struct setting *setting,
		       const struct endpoint *endpoint)
{
	if (!run->device->alternate || has_endpoint(known_to_linux(run->device, setting), endpoint))
		return true;
	leave_out(run, KEEPS_DEFAULTS ", in which endpoint 0x%02x of %s differs", endpoint->address,
		  run->subject);
	return false;
}

bool knows_speed(struct run *run, const char *step)
{
	if (!run->device->speed)
		leave_out(run, "step %s needs --speed", step);
	return run->device->speed;
}

/* With the master channel. */
unsigned int feature_channels(const struct run *run, const struct entity *unit)
{
	size_t size = u8_at(unit->descriptor, 5);

	if (run->function->version == AUDIO_1)
		return size ? after(unit->descriptor, 7).length / size : 0;
	return after(unit->descriptor, run->function->version == AUDIO_2 ? 6 : 7).length / 4;
}

bool feature_has(const struct run *run, const struct entity *unit, unsigned int channel,
		 uint8_t selector)
{
	size_t size = u8_at(unit->descriptor, 5);

	if (run->function->version != AUDIO_1)
		return access_in(u32_at(unit->descriptor, 5 + 4 * channel), selector - 1);
	return selector <= 8 * size && bit_at(unit->descriptor, 6 + size * channel, selector - 1);
}

/* The streams in a format that the host takes. */
bool next_taken(struct run *run, const struct host *host, const struct setting **setting)
{
	while (next_stream(run, setting))
		if (host->takes(setting_format(run->function, *setting)))
			return true;
	return false;
}

/* The rate of the setting that is active, or 0 if the device does not tell. */
static int64_t current_rate(struct run *run, const struct setting *setting)
{
	const struct endpoint *endpoint = data_endpoint(setting);
	struct control control = {
		.on_endpoint = true, .target = endpoint->address, .selector = 1, .size = 3
	};
	const struct entity *clock;
	struct reply reply = {};

	if (is_badd(run->function))
		return BADD_RATE;
	if (run->function->version == AUDIO_1 && u8_at(setting->format, 7) == 1)
		return field(setting->format, 8, 3);
	if (run->function->version == AUDIO_1) {
		try_get(run, &control, LEGACY_GET_CUR, control.size, &reply);
		return decode(&control, reply.bytes, 0);
	}
	clock = stream_clock(run, setting);
	if (!clock)
		return 0;
	control = frequency_control(run, clock);
	try_get(run, &control, CUR, control.size, &reply);
	return decode(&control, reply.bytes, 0);
}

/*
 * Reads from an endpoint of a setting that can carry the current rate, and
 * returns that rate. Otherwise it returns 0, and there is nothing to free.
 */
static int64_t watch(struct run *run, const char *step, const struct setting *setting,
		     const struct endpoint *endpoint, struct packets *packets)
{
	const struct endpoint *data = data_endpoint(setting);
	int64_t frame = stream_frame_size(run, step, setting), rate;

	if (!frame)
		leave_out(run, "the size of a frame in %s is not known", run->subject);
	if (!frame || !can_stream(run, setting, endpoint) || !enter_setting(run, step, setting))
		return 0;
	rate = current_rate(run, setting);
	if (!rate || frame * nominal_frames(run, data, rate) > endpoint_capacity(data)) {
		leave_out(run, "%s is not known to carry the current rate", run->subject);
		rate = 0;
	} else if (!move_packets(run, endpoint,
				 WATCH_US / endpoint_period_us(endpoint, run->device->speed) + 2,
				 endpoint_capacity(endpoint), packets)) {
		free_packets(packets);
		rate = 0;
	}
	leave_setting(run, setting);
	return rate;
}

/* A value within an eighth of nominal shows the format; the clock's accuracy is not checked. */
static void check_feedback_value(struct run *run, const struct setting *setting, int64_t rate,
				 struct bytes packet)
{
	int64_t period = endpoint_period_us(data_endpoint(setting), run->device->speed);
	int64_t nominal = rate * period / 1000 * (packet.length == 3 ? 1 << 14 : 1 << 16) / 1000;

	expect_between(run, "value", packet.length == 3 ? "frames per packet in 10.14" :
		       "frames per packet in 16.16", u32_at(packet, 0), nominal - nominal / 8,
		       nominal + nominal / 8);
}

void check_feedback(struct run *run, const struct host *host)
{
	size_t length = host->feedback_lengths[run->device->speed];
	const struct setting *setting = NULL;

	while (next_taken(run, host, &setting)) {
		const struct endpoint *feedback = &setting->endpoints[1];
		struct packets packets;
		struct bytes last = {};
		int64_t rate;

		if (!is_out(data_endpoint(setting)) || is_out(feedback) ||
		    !knows_speed(run, "length"))
			continue;
		if (!expect_at_least(run, "length", "capacity of the feedback endpoint",
				     endpoint_capacity(feedback), length) || !is_live(run, "value"))
			continue;
		rate = watch(run, "value", setting, feedback, &packets);
		if (!rate)
			continue;
		for (size_t n = 0; n < packets.count; n++)
			if (packet_at(&packets, n).length)
				last = packet_at(&packets, n);
		if (expect_equal(run, "length", "bytes of feedback", last.length, length) &&
		    length <= 4)
			check_feedback_value(run, setting, rate, last);
		free_packets(&packets);
	}
}

/* Checks each run of @group packets, from the first with data on. */
static void check_groups(struct run *run, const char *step, const struct setting *setting,
			 const struct packets *packets, int64_t rate, size_t group)
{
	int64_t nominal = nominal_frames(run, data_endpoint(setting), rate * group);
	int64_t frame = stream_frame_size(run, step, setting);
	size_t first = 0;

	while (first < packets->count && !packet_at(packets, first).length)
		first++;
	if (!expect_present(run, step, "packet with data", first < packets->count))
		return;
	for (; first + group <= packets->count; first++) {
		int64_t bytes = 0;
		bool lost = false;

		for (size_t n = first; n < first + group; n++) {
			bytes += packet_at(packets, n).length;
			lost |= packets->lengths[n] < 0;
		}
		if (!lost && !expect_between(run, step, "bytes", bytes, (nominal - 1) * frame,
					     (nominal + 1) * frame))
			return;
	}
}

void check_packet_sizes(struct run *run, const struct host *host)
{
	const struct setting *setting = NULL;

	while (next_taken(run, host, &setting)) {
		const struct endpoint *endpoint = data_endpoint(setting);
		unsigned int period = endpoint_period_us(endpoint, run->device->speed);
		struct packets packets;
		int64_t rate = 0;

		if (!is_out(endpoint) && is_live(run, "packet"))
			rate = watch(run, "packet", setting, endpoint, &packets);
		if (!rate)
			continue;
		check_groups(run, "packet", setting, &packets, rate, 1);
		if (host->sums_packets && period < 1000)
			check_groups(run, "millisecond", setting, &packets, rate, 1000 / period);
		if (host->sums_packets && is_synchronous(endpoint) && period < DRIFT_US)
			check_groups(run, "synchronous", setting, &packets, rate,
				     DRIFT_US / period);
		free_packets(&packets);
	}
}
