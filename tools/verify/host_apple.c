// SPDX-License-Identifier: GPL-2.0-or-later
/* What Apple's hosts demand, after technote TN3190. */

#include "host.h"

#define MAX_FEATURE_CHANNELS	61

static bool takes(struct format format)
{
	if (format.type == TYPE_I)
		return format.bits & (PCM | PCM8 | IEEE_FLOAT | A_LAW | MU_LAW);
	return (format.type == TYPE_II && format.bits & TYPE_II_AC3) ||
	       (format.type == TYPE_III && format.bits & AC3);
}

static const struct host apple = {
	.takes = takes,
	.feedback_lengths = { [SPEED_FULL] = 3, [SPEED_HIGH] = 4, [SPEED_SUPER] = 8 },
	.sums_packets = true,
};

static void configurations(struct run *run)
{
	const struct device *device = run->device;
	bool legacy = false, audio_3 = false;

	for (size_t i = 0; i < device->configuration_count; i++) {
		for (size_t n = 0; n < device->configurations[i].function_count; n++) {
			const struct function *function = &device->configurations[i].functions[n];

			audio_3 |= function->version == AUDIO_3;
			legacy |= !i && is_legacy(function);
		}
	}
	if (audio_3)
		expect_present(run, "first", "Audio 1.0 or 2.0 function in the first configuration",
			       legacy);
	if (!u8_at(device->descriptor, 16))
		note(run, "there is no serial number to key saved settings on");
}

/* Without explicit feedback, an IN stream on the same clock has to set the pace. */
static bool has_pacing_input(const struct function *function, const struct setting *out)
{
	const struct entity *terminal = linked_terminal(function, out);

	for (size_t i = 0; i < function->setting_count; i++) {
		const struct endpoint *endpoint = data_endpoint(&function->settings[i]);
		const struct entity *other = linked_terminal(function, &function->settings[i]);

		if (!endpoint || is_out(endpoint) ||
		    !takes(setting_format(function, &function->settings[i])))
			continue;
		if (function->version == AUDIO_1 || is_badd(function) ||
		    (terminal && other && terminal_clock(terminal) == terminal_clock(other)))
			return true;
	}
	return false;
}

static void endpoints(struct run *run)
{
	const struct setting *setting = NULL, *previous = NULL;

	for (; next_taken(run, &apple, &setting); previous = setting) {
		const struct endpoint *data = data_endpoint(setting);
		uint8_t type = data->attributes & USB_ENDPOINT_SYNCTYPE;

		expect_between(run, "data", "synchronization type", type >> 2, 1, 3);
		if (setting->endpoint_count > 1) {
			expect_equal(run, "feedback", "its synchronization type",
				     setting->endpoints[1].attributes >> 2 & 3, 0);
			expect(run, "feedback", is_out(data), "data endpoint beside it", "OUT",
			       data->address);
		} else if (is_out(data) && is_asynchronous(data)) {
			expect_present(run, "implicit", "IN stream on the same clock",
				       has_pacing_input(run->function, setting));
		}
		if (run->function->version == AUDIO_1 && knows_speed(run, "interval") &&
		    run->device->speed == SPEED_HIGH) {
			expect_equal(run, "interval", "bInterval", u8_at(data->descriptor, 6), 4);
			expect_between(run, "interval", "bytes per millisecond",
				       endpoint_capacity(data), 0, 1024);
		}
		if (previous && previous->interface == setting->interface &&
		    (previous->endpoints[0].attributes & USB_ENDPOINT_SYNCTYPE) != type)
			note(run, "interface %u changes its synchronization type, so its %s",
			     setting->interface, "stream shares no engine");
	}
}

static void formats(struct run *run)
{
	const struct setting *setting = NULL;
	bool streams[UINT8_MAX + 1] = {}, usable[UINT8_MAX + 1] = {};

	while (next_stream(run, &setting)) {
		streams[setting->interface] = true;
		if (takes(setting_format(run->function, setting)))
			usable[setting->interface] = true;
		else
			note(run, "the format of %s is not supported", run->subject);
	}
	for (unsigned int i = 0; i <= UINT8_MAX; i++) {
		if (!streams[i])
			continue;
		about(run, "interface %u", i);
		expect_present(run, "usable", "setting with a supported format", usable[i]);
	}
}

static void entities(struct run *run)
{
	const struct entity *entity = NULL;

	while (next_entity(run, &entity, (UNITS & ~(BIT(SELECTOR) | BIT(FEATURE))) |
			   BIT(CLOCK_MULTIPLIER) | BIT(POWER_DOMAIN)))
		note(run, "a %s is not supported; audio has to flow without requests to it",
		     kind_name(entity->kind));
	while (next_entity(run, &entity, BIT(FEATURE))) {
		unsigned int channels = feature_channels(run, entity);
		bool volume = false, gain = false;

		for (unsigned int channel = 0; channel < channels; channel++) {
			volume |= feature_has(run, entity, channel, FU_VOLUME);
			gain |= feature_has(run, entity, channel, FU_INPUT_GAIN);
		}
		expect_between(run, "channels", "channels", (int)channels - 1, 0,
			       MAX_FEATURE_CHANNELS);
		if (gain)
			expect_present(run, "volume", "volume control beside input gain", volume);
	}
}

static void clocks(struct run *run)
{
	const struct entity *clock = NULL;

	while (next_entity(run, &clock, BIT(CLOCK_SOURCE))) {
		struct control valid = entity_control(run, clock->id, "clock validity", 2, 1);
		struct control frequency = frequency_control(run, clock);
		/* The first byte of bmControls is the same in both versions. */
		uint8_t bitmap = u8_at(clock->descriptor, 5);
		struct ranges ranges;

		if (access_in(bitmap, 0) != PROGRAMMABLE ||
		    !get_ranges(run, "rate", &frequency, &ranges))
			continue;
		for (size_t i = 0; i < ranges.count; i++)
			if (set_and_get(run, "rate", &frequency, CUR, ranges.subranges[i].min) &&
			    access_in(bitmap, 1))
				get_between(run, "valid", &valid, 1, 1);
	}
}

static void feedback(struct run *run)
{
	check_feedback(run, &apple);
}

static void packets(struct run *run)
{
	check_packet_sizes(run, &apple);
}

const struct test apple_tests[] = {
	{ "apple.configurations", "Order of configurations", AUDIO_DEVICE, STATIC, configurations,
	  "no Audio 3.0 function" },
	{ "apple.endpoints", "Synchronization and intervals", AUDIO_FUNCTION, STATIC, endpoints,
	  "no stream" },
	{ "apple.formats", "Formats", AUDIO_FUNCTION, STATIC, formats, "no stream" },
	{ "apple.entities", "Units", AUDIO_FUNCTION, STATIC, entities, "no feature unit" },
	{ "apple.clocks", "Setting the rate", AUDIO_FUNCTION, LIVE, clocks,
	  "no programmable clock source" },
	{ "apple.feedback", "Feedback format", AUDIO_FUNCTION, STATIC, feedback,
	  "no feedback endpoint, or no speed" },
	{ "apple.packets", "Sizes of IN packets", AUDIO_FUNCTION, LIVE, packets, "no IN stream" },
	{}
};
