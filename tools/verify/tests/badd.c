// SPDX-License-Identifier: GPL-2.0-or-later
/* Tests of BADD functions, whose entities follow from the profile instead of descriptors. */

#include "../request.h"

enum badd_id {
	USB_OUT_TERMINAL = 1,
	OUT_FEATURE,
	OUT_TERMINAL,
	IN_TERMINAL,
	IN_FEATURE,
	USB_IN_TERMINAL,
	SIDETONE_FEATURE,
	SIDETONE_MIXER,
	BADD_CLOCK,
};

enum { SYNCHRONOUS_DATA = 0x0d, ASYNCHRONOUS_DATA = 0x05, FEEDBACK = 0x11, INTERRUPT = 0x03 };

static const struct endpoint *first_data_endpoint(const struct function *function,
						  uint8_t direction)
{
	for (size_t i = 0; i < function->setting_count; i++) {
		const struct endpoint *endpoint = data_endpoint(&function->settings[i]);

		if (endpoint && (endpoint->address & USB_DIR_IN) == direction)
			return endpoint;
	}
	return NULL;
}

bool badd_has_path(const struct function *function, uint8_t direction)
{
	switch (function->subclass) {
	case BADD_GENERIC:
		return first_data_endpoint(function, direction);
	case BADD_HEADPHONE:
	case BADD_SPEAKER:
		return direction == USB_DIR_OUT;
	case BADD_MICROPHONE:
		return direction == USB_DIR_IN;
	default:
		return true;
	}
}

/* A packet holds 48 or 49 frames of 2 or 3 bytes a channel. Returns 0 for any other size. */
int badd_frame_size(const struct endpoint *endpoint)
{
	unsigned int size = u16_at(endpoint->descriptor, 4);
	unsigned int frame = size % 48 ? size / 49 : size / 48;

	if (size % 48 && size % 49)
		return 0;
	return frame == 2 || frame == 3 || frame == 4 || frame == 6 ? frame : 0;
}

static int count_channels(struct run *run, const char *step, uint8_t direction)
{
	const struct endpoint *endpoint = first_data_endpoint(run->function, direction);
	int frame = endpoint ? badd_frame_size(endpoint) : 0;

	if (!frame)
		expect(run, step, false, "wMaxPacketSize of the data endpoint",
		       "that of a BADD format", endpoint ? u16_at(endpoint->descriptor, 4) : 0);
	return frame > 3 ? 2 : !!frame;
}

/* Section 3.1.6. */
bool require_badd_streams(struct run *run)
{
	const struct function *function = run->function;
	size_t interfaces = 0;

	for (size_t i = 0; i < function->setting_count; i++)
		interfaces += is_streaming(&function->settings[i]) &&
			      !function->settings[i].alternate;
	if (function->subclass != BADD_GENERIC)
		return true;
	if (interfaces < 1 || interfaces > 2)
		return expect_between(run, "3.1.6", "streaming interfaces", interfaces, 1, 2);
	if (!badd_has_path(function, USB_DIR_OUT) && !badd_has_path(function, USB_DIR_IN))
		return expect_present(run, "3.1.6", "data endpoint", false);
	return true;
}

static bool has_sidetone(const struct function *function)
{
	return function->subclass == BADD_HEADSET || function->subclass == BADD_HEADSET_ADAPTER;
}

static void interfaces(struct run *run)
{
	struct bytes rest = run->function->all, descriptor;
	const struct setting *setting = NULL;
	bool streams = false;

	if (run->device->speed)
		expect_text(run, "2", run->device->speed != SPEED_LOW, "speed", "full or more",
			    "low");
	while (next_descriptor(&rest, &descriptor))
		expect(run, "4",
		       type_of(descriptor) < CS_UNDEFINED || type_of(descriptor) > CS_CLUSTER,
		       "bDescriptorType", "no class-specific one", type_of(descriptor));
	while (next_setting(run, &setting)) {
		streams |= is_streaming(setting);
		if (setting->subclass == AUDIO_CONTROL &&
		    run->function->subclass == BADD_HEADSET_ADAPTER)
			expect_equal(run, "5", "bNumEndpoints", u8_at(setting->descriptor, 4), 1);
		expect(run, "5", setting->subclass != MIDI_STREAMING, "bInterfaceSubClass",
		       "no MIDI", setting->subclass);
	}
	expect_present(run, "3", "streaming interface", streams);
}

static void endpoints(struct run *run)
{
	const struct function *function = run->function;
	const struct endpoint *interrupt = function->control.endpoints, *first = NULL;
	const struct setting *setting = NULL;

	if (function->subclass == BADD_HEADSET_ADAPTER)
		expect_present(run, "3", "interrupt endpoint", function->control.endpoint_count);
	if (badd_has_path(function, USB_DIR_OUT))
		expect_present(run, "4", "OUT endpoint",
			       first_data_endpoint(function, USB_DIR_OUT));
	if (badd_has_path(function, USB_DIR_IN))
		expect_present(run, "4", "IN endpoint", first_data_endpoint(function, USB_DIR_IN));
	if (function->control.endpoint_count) {
		about(run, "control interface");
		expect_equal(run, "14", "bmAttributes", interrupt->attributes, INTERRUPT);
		expect_equal(run, "15", "wMaxPacketSize", u16_at(interrupt->descriptor, 4), 6);
	}
	while (next_stream(run, &setting)) {
		const struct endpoint *data = data_endpoint(setting);

		if (!first)
			first = data;
		expect_equal(run, "6", "synchronization type", data->attributes >> 2 & 3,
			     first->attributes >> 2 & 3);
		expect(run, "7", data->attributes == ASYNCHRONOUS_DATA ||
		       data->attributes == SYNCHRONOUS_DATA, "bmAttributes", "0x05 or 0x0d",
		       data->attributes);
		if (setting->endpoint_count > 1 ||
		    (!(data->address & USB_DIR_IN) && data->attributes == ASYNCHRONOUS_DATA))
			expect_equal(run, "8", "bmAttributes of the feedback endpoint",
				     setting->endpoints[1].attributes, FEEDBACK);
	}
}

static void terminals(struct run *run)
{
	static const char *const steps[] = { "6", "10", "11", "14" };
	/* Each has one connector, which detects insertion. */
	static const uint8_t one_connector[CAPABILITY_HEADER + CONNECTOR_SIZE] = {
		[6] = 1, [CAPABILITY_HEADER + 4] = BIT(2)
	};

	if (run->function->subclass != BADD_HEADSET_ADAPTER)
		return;
	for (unsigned int id = OUT_TERMINAL; id <= IN_TERMINAL; id++) {
		about(run, "terminal %u", id);
		check_insertion(run, steps, id,
				(struct bytes){ one_connector, sizeof(one_connector) });
	}
}

static void crosspoints(struct run *run)
{
	struct control control = entity_control(run, SIDETONE_MIXER, "crosspoint", 1, 2);
	int64_t value;
	int outputs;

	if (!has_sidetone(run->function))
		return;
	outputs = count_channels(run, "3", USB_DIR_OUT);
	about(run, "mixer unit %u", SIDETONE_MIXER);
	/* The inputs are the stream's channels and the sidetone. */
	for (; control.channel < (outputs + 1) * outputs; control.channel++)
		get_value(run, "6", &control, &value);
}

/* The master has to have mute and the others volume. What else answers is held to the same. */
static void check_feature(struct run *run, uint8_t id, int channels)
{
	static const struct range_rules rules = {
		.steps = { "9", "13", "14", "15", "16", "17", "18", "19", "23" },
		.has_silence = true
	};
	struct control mute = entity_control(run, id, "mute", 1, 1);
	struct control volume = entity_control(run, id, "volume", 2, 2);

	if (!channels)
		return;
	about(run, "feature unit %u", id);
	for (; mute.channel <= channels; mute.channel++) {
		if (!mute.channel || is_answered(run, &mute, CUR))
			get_between(run, "5", &mute, 0, 1);
		expect_stall(run, "7", &mute, GET | SET, RANGE);
	}
	volume.is_signed = true;
	for (; volume.channel <= channels; volume.channel++)
		if (volume.channel || is_answered(run, &volume, CUR) ||
		    is_answered(run, &volume, RANGE))
			check_ranged_control(run, &volume, &rules);
	expect_stall(run, rules.steps[STEP_STALL], &volume, GET | SET, CUR);
}

static void features(struct run *run)
{
	if (!require_badd_streams(run))
		return;
	if (badd_has_path(run->function, USB_DIR_OUT))
		check_feature(run, OUT_FEATURE, count_channels(run, "2", USB_DIR_OUT));
	if (badd_has_path(run->function, USB_DIR_IN))
		check_feature(run, IN_FEATURE, count_channels(run, "2", USB_DIR_IN));
	if (has_sidetone(run->function))
		check_feature(run, SIDETONE_FEATURE, 1);
}

static void clock_source(struct run *run)
{
	struct control frequency = entity_control(run, BADD_CLOCK, "sampling frequency", 1, 4);

	about(run, "clock source %u", BADD_CLOCK);
	get_between(run, "6", &frequency, BADD_RATE, BADD_RATE);
}

/* Step 9 gives the speakerphone a mixer, though no sidetone. */
static bool has_entity(const struct function *function, enum badd_id id)
{
	if (id < SIDETONE_FEATURE)
		return badd_has_path(function, id <= OUT_TERMINAL ? USB_DIR_OUT : USB_DIR_IN);
	return has_sidetone(function) ||
	       (id == SIDETONE_MIXER && function->subclass == BADD_SPEAKERPHONE);
}

static void latencies(struct run *run)
{
	static const char *const steps[] = { "2b", "2c", "2e" };
	static const enum kind kinds[] = {
		[USB_OUT_TERMINAL] = INPUT_TERMINAL, [OUT_FEATURE] = FEATURE,
		[OUT_TERMINAL] = OUTPUT_TERMINAL, [IN_TERMINAL] = INPUT_TERMINAL,
		[IN_FEATURE] = FEATURE, [USB_IN_TERMINAL] = OUTPUT_TERMINAL,
		[SIDETONE_FEATURE] = FEATURE, [SIDETONE_MIXER] = MIXER,
	};

	if (!require_badd_streams(run))
		return;
	for (unsigned int id = USB_OUT_TERMINAL; id <= SIDETONE_MIXER; id++) {
		about(run, "%s %u", kind_name(kinds[id]), id);
		if (has_entity(run->function, id))
			check_latency(run, steps, id, kinds[id]);
	}
}

const struct test badd_tests[] = {
	{ "3.2.28", "BADD Standard Interface Descriptors", BADD, STATIC, interfaces, NULL },
	{ "3.2.29", "BADD Standard Endpoint Descriptor", BADD, STATIC, endpoints, "no endpoint" },
	{ "3.2.30", "BADD Terminal Control", BADD, LIVE, terminals, "not a headset adapter" },
	{ "3.2.31", "BADD Mixer Control", BADD, LIVE, crosspoints,
	  "not a headset or headset adapter" },
	{ "3.2.32", "BADD Feature Unit Control", BADD, LIVE, features, NULL },
	{ "3.2.33", "BADD Clock Source Control", BADD, LIVE, clock_source, NULL },
	{ "3.2.63", "BADD Latency Control", BADD, LIVE, latencies, NULL },
	{}
};
