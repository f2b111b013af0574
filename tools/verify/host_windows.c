// SPDX-License-Identifier: GPL-2.0-or-later
/* What Windows demands: its composite parent, and usbaudio2.sys unless a test says otherwise. */

#include "host.h"

static bool takes(struct format format)
{
	if (format.type == TYPE_I)
		return format.bits == PCM || format.bits == PCM8 || format.bits == IEEE_FLOAT;
	return format.type == TYPE_III && format.bits & (AC3 | AAC_ADTS | DTS | WMA);
}

static const struct host windows = {
	.takes = takes,
	.feedback_lengths = { [SPEED_FULL] = 4, [SPEED_HIGH] = 4, [SPEED_SUPER] = 4 },
};

/* What gets a device the composite parent, unless its Microsoft OS 2.0 set asks for that. */
static void expect_composite(struct run *run)
{
	const struct device *device = run->device;
	uint32_t class = field(device->descriptor, 4, 3);

	expect(run, "class", !(class & 0xff) || class == 0x0102ef, "bDeviceClass",
	       "0, or 0xef with subclass 2 and protocol 1", class & 0xff);
	expect_equal(run, "configurations", "bNumConfigurations", device->configuration_count, 1);
	expect_at_least(run, "interfaces", "bNumInterfaces", u8_at(device->configurations->all, 4),
			2);
	if (run->result->failure_count && !device->live && u16_at(device->descriptor, 2) > 0x0200)
		note(run, "a file lacks the Microsoft OS 2.0 descriptors, which could excuse this");
}

static bool has_association(struct bytes rest)
{
	struct bytes descriptor;

	while (next_descriptor(&rest, &descriptor))
		if (type_of(descriptor) == USB_DT_INTERFACE_ASSOCIATION)
			return true;
	return false;
}

/* The composite parent groups audio interfaces by their class only if there is no association. */
static void expect_grouped(struct run *run, const struct configuration *first)
{
	for (size_t i = 0; i < first->function_count && has_association(first->all); i++) {
		about(run, "audio function %zu", i + 1);
		expect_present(run, "association", "interface association, as others have",
			       first->functions[i].association.length);
	}
}

static void enumeration(struct run *run)
{
	const struct configuration *first = run->device->configurations;
	bool legacy = false;

	for (size_t i = 0; i < first->function_count; i++)
		legacy |= is_legacy(&first->functions[i]);
	if (!run->device->ccgp)
		expect_composite(run);
	expect_present(run, "version", "Audio 1.0 or 2.0 function in the first configuration",
		       legacy);
	expect_grouped(run, first);
}

static void topology(struct run *run)
{
	const struct setting *setting = NULL;
	const struct entity *entity = NULL;
	size_t controls = 0, streams = 0;

	while (next_setting(run, &setting)) {
		controls += setting->subclass == AUDIO_CONTROL;
		streams += is_streaming(setting);
	}
	expect_equal(run, "interfaces", "control interfaces", controls, 1);
	expect_present(run, "interfaces", "streaming interface", streams);
	expect_associated(run, "interfaces");
	while (next_entity(run, &entity, ENTITIES)) {
		expect_text(run, "loops", !entity_in_loop(run->function, entity), "sources",
			    "no loop", "a loop");
		if (entity->kind == PROCESSING || entity->kind == EXTENSION)
			expect_equal(run, "inputs", "bNrInPins", entity->pins, 1);
	}
}

static void terminals(struct run *run)
{
	const struct entity *terminal = NULL;

	while (next_entity(run, &terminal, TERMINALS))
		expect(run, "type", terminal_type(terminal) != 0x0200 &&
		       terminal_type(terminal) != 0x0300, "wTerminalType", "a defined type",
		       terminal_type(terminal));
}

static void clock_requests(struct run *run, const struct entity *clock)
{
	static const struct range_rules rules = {
		.steps = { "range", NULL, NULL, NULL, "range", "overlap", "discrete", "range" }
	};
	struct control selector = entity_control(run, clock->id, "clock selector", 1, 1);
	struct control frequency = frequency_control(run, clock);
	struct ranges ranges;
	int64_t rate;

	if (clock->kind == CLOCK_SELECTOR)
		get_between(run, "selector", &selector, 1, clock->pins);
	if (clock->kind != CLOCK_SOURCE)
		return;
	if (get_value(run, "rate", &frequency, &rate) &&
	    check_ranges(run, &frequency, &rules, &ranges) &&
	    ranges.subranges[0].min != ranges.subranges[ranges.count - 1].max)
		set_value(run, "rate", &frequency, CUR, rate);
}

static void expect_clock(struct run *run, uint8_t id)
{
	expect(run, "path", find_entity(run->function, id, CLOCKS), "clock ID", "a clock entity",
	       id);
}

static void note_shared_clock(struct run *run)
{
	const struct entity *terminal = NULL;
	bool used[UINT8_MAX + 1] = {};

	while (next_entity(run, &terminal, TERMINALS)) {
		if (!is_usb_terminal(terminal))
			continue;
		if (used[terminal_clock(terminal)])
			note(run, "streams share clock %u, for which support is limited",
			     terminal_clock(terminal));
		used[terminal_clock(terminal)] = true;
	}
}

/* If every link exists and there is no loop, every path ends at a source. */
static void clocks(struct run *run)
{
	const struct entity *entity = NULL;
	size_t sources = 0;

	while (next_entity(run, &entity, TERMINALS))
		expect_clock(run, terminal_clock(entity));
	while (next_entity(run, &entity, CLOCKS)) {
		sources += entity->kind == CLOCK_SOURCE;
		expect_text(run, "path", entity->kind == CLOCK_SOURCE ||
			    (entity->pins && !entity_in_loop(run->function, entity)), "clock path",
			    "an end at a source", "none");
		for (unsigned int pin = 0; pin < entity->pins; pin++)
			expect_clock(run, entity_source(entity, pin));
		if (is_live(run, "rate"))
			clock_requests(run, entity);
	}
	if (sources > 1)
		note(run, "there are %zu clock sources; Windows documents the use of one", sources);
	note_shared_clock(run);
}

static bool has_explicit_feedback(const struct setting *setting)
{
	const struct endpoint *second = &setting->endpoints[1];

	return !is_out(second) &&
	       (second->attributes & USB_ENDPOINT_USAGE_MASK) != USB_ENDPOINT_USAGE_IMPLICIT_FB;
}

static void streaming(struct run *run)
{
	const struct setting *setting = NULL, *previous = NULL;

	for (; next_setting(run, &setting); previous = setting) {
		const struct endpoint *data = data_endpoint(setting);
		bool first = !previous || previous->interface != setting->interface;

		if (!is_streaming(setting))
			continue;
		if (first) {
			expect_equal(run, "order", "bAlternateSetting", setting->alternate, 0);
			expect_equal(run, "idle", "endpoints", setting->endpoint_count, 0);
			continue;
		}
		expect_at_least(run, "order", "bAlternateSetting", setting->alternate,
				previous->alternate + 1);
		if (previous->alternate)
			expect_equal(run, "link", "bTerminalLink", u8_at(setting->general, 3),
				     u8_at(previous->general, 3));
		expect_present(run, "endpoint", "data endpoint", data);
		if (data && is_out(data) && is_asynchronous(data) &&
		    takes(setting_format(run->function, setting)))
			expect_present(run, "feedback", "explicit feedback endpoint",
				       has_explicit_feedback(setting));
	}
}

/* Returns whether Windows plays the setting; it passes over the others. */
static bool check_format(struct run *run, const struct setting *setting)
{
	struct format format = setting_format(run->function, setting);

	expect_equal(run, "type", "bFormatType of the format descriptor", u8_at(setting->format, 3),
		     format.type);
	if (u8_at(setting->general, 10) > 8)
		note(run, "%s has more than the 8 channels of shared mode", run->subject);
	if (format.type == TYPE_I)
		expect(run, "bits", __builtin_popcount(format.bits) == 1, "bmFormats", "one bit",
		       format.bits);
	return takes(format) && expect_between(run, "size", "bSubslotSize", format.subslot, 1, 4) &&
	       expect_sample_size(run, "size", format) &&
	       expect_at_least(run, "size", "bBitResolution", format.resolution, 8);
}

static void formats(struct run *run)
{
	const struct setting *setting = NULL;
	bool any = false, usable = false;

	while (next_stream(run, &setting)) {
		any = true;
		if (check_format(run, setting))
			usable = true;
		else
			note(run, "Windows does not use %s", run->subject);
	}
	if (any)
		expect_present(run, "usable", "setting with a format that Windows plays", usable);
}

static void check_room(struct run *run, const struct setting *setting)
{
	const struct endpoint *endpoint = data_endpoint(setting);
	const struct entity *clock = stream_clock(run, setting);
	int64_t frame = stream_frame_size(run, "room", setting);
	int64_t capacity = endpoint_capacity(endpoint);
	struct control frequency;
	struct ranges ranges;

	if (!clock) {
		leave_out(run, "step room needs the rates of %s, whose clock is not a source",
			  run->subject);
		return;
	}
	frequency = frequency_control(run, clock);
	get_ranges(run, "room", &frequency, &ranges);
	/* A rate that is far too high for this setting is meant for another. */
	for (size_t i = 0; i < ranges.count; i++) {
		int64_t nominal = nominal_frames(run, endpoint, ranges.subranges[i].max);

		if (!i && nominal * frame > capacity)
			nominal = nominal_frames(run, endpoint, ranges.subranges[i].min);
		if (!i || nominal * frame <= capacity)
			expect_at_least(run, "room", "capacity of the data endpoint", capacity,
					(nominal + 1) * frame);
	}
}

static void endpoints(struct run *run)
{
	const struct setting *setting = NULL;

	while (next_setting(run, &setting)) {
		for (size_t i = 0; i < setting->endpoint_count && i < 2; i++) {
			const struct endpoint *endpoint = &setting->endpoints[i];

			if (setting->subclass != MIDI_STREAMING && knows_speed(run, "companion") &&
			    run->device->speed == SPEED_SUPER)
				expect_at_least(run, "companion", "wBytesPerInterval",
						u16_at(endpoint->companion, 4),
						u16_at(endpoint->descriptor, 4));
		}
	}
	while (next_taken(run, &windows, &setting))
		if (is_live(run, "room"))
			check_room(run, setting);
}

static void feedback(struct run *run)
{
	check_feedback(run, &windows);
}

static void packets(struct run *run)
{
	check_packet_sizes(run, &windows);
}

static void check_volume(struct run *run, const struct subrange *range)
{
	if (range->min != range->max && expect_at_least(run, "volume", "RES", range->res, 1))
		expect_equal(run, "volume", "what RES leaves of the span",
			     (range->max - range->min) % range->res, 0);
}

static void expect_answer(struct run *run, const struct unit_control *type,
			  const struct control *control, enum request request)
{
	struct reply reply;

	if (type->form == BANDS)
		get_some(run, "answer", control, request, MAX_BLOCK, &reply);
	else
		get_block(run, "answer", control, request, control->size, &reply);
}

static void legacy_control(struct run *run, const struct unit_control *type,
			   struct control *control)
{
	enum request last = type->form == BOOLEAN ? LEGACY_GET_CUR : LEGACY_GET_RES;

	if (type->selector == FU_DELAY)
		control->size = 2;
	for (enum request request = LEGACY_GET_CUR; request <= last; request++)
		expect_answer(run, type, control, request);
}

static void feature_control(struct run *run, const struct entity *unit,
			    const struct unit_control *type, uint8_t channel)
{
	struct control control = unit_control_at(run, unit, type, channel);
	struct ranges ranges;

	if (run->function->version == AUDIO_1) {
		legacy_control(run, type, &control);
		return;
	}
	expect_answer(run, type, &control, CUR);
	if (type->form != BOOLEAN && get_ranges(run, "answer", &control, &ranges) &&
	    type->selector == FU_VOLUME &&
	    expect_equal(run, "volume", "wNumSubRanges", ranges.count, 1))
		check_volume(run, ranges.subranges);
}

static void feature_unit(struct run *run, const struct entity *unit)
{
	for (const struct unit_control *type = unit_controls; type->kind == FEATURE; type++) {
		for (unsigned int channel = 0; channel < feature_channels(run, unit); channel++)
			if (feature_has(run, unit, channel, type->selector))
				feature_control(run, unit, type, channel);
		if (type->selector <= FU_VOLUME && feature_channels(run, unit) > 1 &&
		    feature_has(run, unit, 0, type->selector) &&
		    feature_has(run, unit, 1, type->selector))
			note(run, "the channels of %s hide its master %s", run->subject,
			     type->name);
	}
}

static void controls(struct run *run)
{
	bool legacy = run->function->version == AUDIO_1;
	const struct entity *unit = NULL;
	struct reply reply;

	if (!is_live(run, "answer"))
		return;
	while (next_entity(run, &unit, BIT(FEATURE) | BIT(SELECTOR) | TERMINALS)) {
		struct control selector = entity_control(run, unit->id, "selector", !legacy, 1);
		struct control connector = entity_control(run, unit->id, "connector", 2, 6);
		uint8_t bitmap = u8_at(unit->descriptor, unit->kind == INPUT_TERMINAL ? 14 : 9);

		if (unit->kind == FEATURE)
			feature_unit(run, unit);
		else if (unit->kind == SELECTOR)
			get_block(run, "answer", &selector, legacy ? LEGACY_GET_CUR : CUR, 1,
				  &reply);
		else if (!legacy && access_in(bitmap, 1))
			get_block(run, "answer", &connector, CUR, connector.size, &reply);
	}
}

const struct test windows_tests[] = {
	{ "windows.enumeration", "A driver loads without an INF", AUDIO_DEVICE, STATIC, enumeration,
	  NULL },
	{ "windows.topology", "Interfaces and units", WINDOWS_AUDIO_2, STATIC, topology, NULL },
	{ "windows.terminals", "Terminal types", WINDOWS_FUNCTION, STATIC, terminals,
	  "no terminal" },
	{ "windows.clocks", "Clock paths and requests", WINDOWS_AUDIO_2, STATIC, clocks,
	  "no terminal" },
	{ "windows.streaming", "Alternate settings", WINDOWS_AUDIO_2, STATIC, streaming,
	  "no streaming interface" },
	{ "windows.formats", "Formats", WINDOWS_AUDIO_2, STATIC, formats, "no stream" },
	{ "windows.endpoints", "Room in the endpoints", WINDOWS_AUDIO_2, STATIC, endpoints,
	  "no stream, or not the device itself" },
	{ "windows.feedback", "Feedback format", WINDOWS_AUDIO_2, STATIC, feedback,
	  "no feedback endpoint, or no speed" },
	{ "windows.packets", "Sizes of IN packets", WINDOWS_AUDIO_2, LIVE, packets,
	  "no IN stream" },
	{ "windows.controls", "Advertised controls answer", WINDOWS_FUNCTION, LIVE, controls,
	  "no control" },
	{}
};
