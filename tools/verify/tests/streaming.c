// SPDX-License-Identifier: GPL-2.0-or-later
/* Tests of streaming interfaces and their endpoints. */

#include "../format.h"
#include "../request.h"

static bool next_described(struct run *run, const struct setting **setting)
{
	while (next_setting(run, setting))
		if (is_streaming(*setting) && (*setting)->general.length)
			return true;
	return false;
}

static bool names_other_descriptor(const struct function *function, uint16_t id)
{
	for (size_t i = 0; i < function->entity_count; i++) {
		const struct entity *entity = &function->entities[i];

		if (BIT(entity->kind) & TERMINALS &&
		    (terminal_extension(entity) == id || terminal_connectors(entity) == id))
			return true;
	}
	return false;
}

static void check_link(struct run *run, const struct setting *setting)
{
	const struct entity *terminal = linked_terminal(run->function, setting);
	const struct endpoint *endpoint = data_endpoint(setting);
	uint8_t link = u8_at(setting->general, 3);

	expect(run, "18", terminal, "bTerminalLink", "a terminal", link);
	if (!terminal)
		return;
	if (!is_usb_terminal(terminal))
		expect_equal(run, "18", "endpoints for a terminal outside USB",
			     setting->endpoint_count, 0);
	else if (endpoint && endpoint->address & USB_DIR_IN)
		expect(run, "21", terminal->kind == OUTPUT_TERMINAL, "bTerminalLink",
		       "an output terminal", link);
	else if (endpoint)
		expect(run, "20", terminal->kind == INPUT_TERMINAL, "bTerminalLink",
		       "an input terminal", link);
}

static void interface_descriptors(struct run *run)
{
	const struct setting *setting = NULL;

	while (next_described(run, &setting)) {
		struct bytes rest = setting->body, descriptor;
		uint16_t cluster = u16_at(setting->general, 8);

		expect_equal(run, "7", "bLength", setting->general.length, 23);
		expect_controls(run, "8", u32_at(setting->general, 4), "aaa");
		expect(run, "9", !cluster || !names_other_descriptor(run->function, cluster),
		       "wClusterDescrID", "no other descriptor's ID", cluster);
		while (next_descriptor(&rest, &descriptor))
			if (type_of(descriptor) == CS_INTERFACE &&
			    subtype_of(descriptor) == VALID_FREQUENCY_RANGE)
				expect_equal(run, "15", "bLength of a valid frequency range",
					     descriptor.length, 11);
		check_link(run, setting);
	}
}

static void endpoint_descriptors(struct run *run)
{
	const struct setting *setting = NULL;

	while (next_stream(run, &setting)) {
		struct bytes general = data_endpoint(setting)->general;

		if (!general.length)
			continue;
		expect_equal(run, "7", "bLength", general.length, 10);
		expect_controls(run, "8", u32_at(general, 3), "aaa");
		expect_between(run, "9", "bLockDelayUnits", u8_at(general, 7), 0, 2);
	}
}

static void check_type_i(struct run *run, struct format format)
{
	expect(run, "7", __builtin_popcount(format.bits) == 1, "bmFormats bits 6..0", "one bit",
	       format.bits);
	if (expect(run, "8", (format.subslot >= 1 && format.subslot <= 4) || format.subslot == 8,
		   "bSubslotSize", "1 to 4 or 8", format.subslot))
		expect_sample_size(run, "8", format);
}

static void formats(struct run *run)
{
	const struct setting *setting = NULL;

	while (next_described(run, &setting)) {
		const struct entity *terminal = linked_terminal(run->function, setting);
		struct format format = setting_format(run->function, setting);
		uint8_t control_size = u8_at(setting->general, 22);
		bool type_iv = terminal && !is_usb_terminal(terminal);
		bool type_i = !type_iv && format.type == TYPE_I;

		expect(run, "5", terminal, "bTerminalLink", "a terminal",
		       u8_at(setting->general, 3));
		if (type_i)
			check_type_i(run, format);
		/* A setting may have formats of both types. */
		if (type_iv || field(setting->general, 10, 8) > AUDIO_3_TYPE_I) {
			expect_equal(run, type_iv ? "10" : "9", "bSubslotSize", format.subslot,
				     type_iv ? 0 : 2);
			expect_equal(run, type_iv ? "10" : "9", "bBitResolution", format.resolution,
				     type_iv ? 0 : 16);
		}
		expect_equal(run, "11", "bmControls bits 31..6", u32_at(setting->general, 4) >> 6,
			     0);
		if (!u16_at(setting->general, 20))
			expect_equal(run, "12", "bControlSize", control_size, 0);
		else
			expect_between(run, "13", "bControlSize", control_size, type_i,
				       type_i ? UINT8_MAX : 0);
	}
}

/* The device may leave a setting by itself, but then has to say so in another way too. */
static bool has_left(struct run *run, const struct setting *setting)
{
	struct reply valid;

	return !selected_setting(setting) || (get_valid_settings(run, "11", setting, &valid) &&
					      !bit_at(valid.bytes, 1, setting->alternate));
}

static void active_setting(struct run *run, const struct setting *setting, uint8_t selected)
{
	struct control control = setting_control(setting, "active setting", AS_ACTIVE_SETTING, 1);
	int64_t active;

	if (!access_in(u32_at(setting->general, 4), AS_ACTIVE_SETTING - 1))
		return;
	if (get_value(run, "4", &control, &active))
		expect_equal(run, "5", control.name, active,
			     !active && selected && has_left(run, setting) ? 0 : selected);
	expect_refused(run, "7", &control, CUR, setting->alternate);
	expect_stall(run, "9", &control, GET, RANGE);
}

static void valid_settings(struct run *run, const struct setting *setting)
{
	struct control control = setting_control(setting, "valid settings", AS_VALID_SETTINGS, 2);
	const struct function *function = run->function;
	bool exists[8 * UINT8_MAX] = {};
	size_t last = 0, size;
	struct reply reply;

	for (size_t i = 0; i < function->setting_count; i++) {
		if (function->settings[i].interface != setting->interface)
			continue;
		exists[function->settings[i].alternate] = true;
		if (function->settings[i].alternate > last)
			last = function->settings[i].alternate;
	}
	if (!get_valid_settings(run, "11", setting, &reply))
		return;
	size = reply.bytes.length - 1;
	expect_at_least(run, "12", "bSize", size, last / 8 + 1);
	expect_equal(run, "13", "the bit of setting 0", bit_at(reply.bytes, 1, 0), 1);
	for (size_t bit = 1; bit < 8 * size; bit++)
		if (bit_at(reply.bytes, 1, bit))
			expect(run, "14", exists[bit], "valid setting", "one that exists", bit);
	expect_refused(run, "17", &control, CUR, u16_at(reply.bytes, 0));
}

static void data_format(struct run *run, const struct setting *setting)
{
	struct control control = setting_control(setting, "data format", AS_DATA_FORMAT, 8);
	int64_t format;

	if (get_value(run, "19", &control, &format))
		expect(run, "20", __builtin_popcountll(format) == 1 &&
		       format & field(setting->general, 10, 8), "bmFormats",
		       "one bit, of those in the descriptor", format);
	expect_refused(run, "22", &control, CUR, format);
	expect_stall(run, "24", &control, GET, RANGE);
}

static void interface_controls(struct run *run)
{
	const struct setting *setting = NULL;

	while (next_described(run, &setting)) {
		uint32_t bitmap = u32_at(setting->general, 4);

		/* Every interface is in setting 0 until it is entered. */
		active_setting(run, setting, 0);
		valid_settings(run, setting);
		if (!bitmap || !enter_setting(run, "11", setting))
			continue;
		active_setting(run, setting, setting->alternate);
		valid_settings(run, setting);
		if (access_in(bitmap, AS_DATA_FORMAT - 1))
			data_format(run, setting);
		restore_controls(run);
		leave_setting(run, setting);
	}
}

static void endpoint_control(struct run *run, const struct endpoint *endpoint, unsigned int pair)
{
	static const struct {
		const char *name, *get_step, *stall_step;
	} controls[] = {
		{ "pitch", "5", "7" }, { "data overrun", "10", "12" },
		{ "data underrun", "15", "17" },
	};
	enum access access = access_in(u32_at(endpoint->general, 3), pair);
	struct control control = {
		.name = controls[pair].name, .on_endpoint = true, .target = endpoint->address,
		.selector = pair + 1, .size = 1,
	};

	if (!access && !is_answered(run, &control, CUR)) {
		note(run, "as written, the test also asks for %s, which %s lacks", control.name,
		     run->subject);
		return;
	}
	get_between(run, controls[pair].get_step, &control, 0, 1);
	if (!pair && access == PROGRAMMABLE) {
		set_and_get(run, "4", &control, CUR, 1);
		set_and_get(run, "4", &control, CUR, 0);
	}
	expect_stall(run, controls[pair].stall_step, &control, pair ? SET : GET | SET, RANGE);
}

static void endpoint_controls(struct run *run)
{
	const struct setting *setting = NULL;

	while (next_stream(run, &setting)) {
		const struct endpoint *endpoint = data_endpoint(setting);

		if (!u32_at(endpoint->general, 3) || !enter_setting(run, "2", setting))
			continue;
		for (unsigned int pair = 0; pair < 3; pair++)
			endpoint_control(run, endpoint, pair);
		restore_controls(run);
		leave_setting(run, setting);
	}
}

const struct test streaming_tests[] = {
	{ "3.2.24", "Class Specific Audio Streaming Interface Descriptor", FULL, STATIC,
	  interface_descriptors, "no streaming interface" },
	{ "3.2.25", "Class-Specific AS Isochronous Audio Data Endpoint Descriptor", FULL, STATIC,
	  endpoint_descriptors, "no class-specific endpoint descriptor" },
	{ "3.2.36", "Audio Format", FULL, STATIC, formats, "no streaming interface" },
	{ "3.2.57", "Audio Streaming Control", FULL, LIVE, interface_controls,
	  "no streaming interface has a control" },
	{ "3.2.58", "Endpoint Control Request", FULL, LIVE, endpoint_controls,
	  "no endpoint has a control" },
	{}
};
