// SPDX-License-Identifier: GPL-2.0-or-later
/* The class requests of one configuration. Controls are searched for, since BADD describes none. */

#include <stddef.h>
#include <string.h>
#include <linux/usb/audio.h>
#include <linux/usb/ch9.h>

#include "transcript.h"

#define TO_INTERFACE	(USB_DIR_IN | USB_TYPE_CLASS | USB_RECIP_INTERFACE)
#define TO_ENDPOINT	(USB_DIR_IN | USB_TYPE_CLASS | USB_RECIP_ENDPOINT)

/* The request codes since Audio 2.0. */
enum { CUR = 1, RANGE, MEM, INTEN, STRING, HIGH_CAPABILITY };

#define UAC_VERSION_3		0x30
#define LAST_BADD_ID		11
/* One more than the class defines for any entity, and for an interface or endpoint. */
#define LAST_SELECTOR		0x11
#define LAST_STREAM_SELECTOR	4
/* The high bytes of the High Capability IDs that are tried: a few, and a run from 0x10. */
#define LAST_ID_GROUP		5
#define FIRST_ID_RUN		0x10
#define MAX_CONTROLS		1024
#define SILENCE			0x8000

/* A GET CUR that was answered, and the length of the reply. */
struct control {
	struct request get;
	int size;
};

static struct function {
	unsigned int version, interface, last_id, last_setting;
	const uint8_t *interrupt_endpoint;
	bool described[UINT8_MAX + 1];
	struct control controls[MAX_CONTROLS];
	unsigned int nr_controls;
} function;

static bool is_v1(void)
{
	return function.version == UAC_VERSION_1;
}

static struct request with_code(struct request request, uint8_t code)
{
	request.code = code;
	return request;
}

static struct request to_entity(uint8_t code, unsigned int value, unsigned int id)
{
	return (struct request){ TO_INTERFACE, code, value, id << 8 | function.interface };
}

static void parse(const uint8_t *config)
{
	const struct usb_interface_descriptor *interface = NULL;

	memset(&function, 0, sizeof(function));
	for (const uint8_t *d = config; d; d = next_descriptor(config, d)) {
		if (d[1] == USB_DT_INTERFACE)
			interface = (const void *)d;
		if (!interface)
			continue;
		if (interface->bAlternateSetting > function.last_setting)
			function.last_setting = interface->bAlternateSetting;
		if (interface->bInterfaceSubClass != USB_SUBCLASS_AUDIOCONTROL)
			continue;

		function.version = interface->bInterfaceProtocol;
		function.interface = interface->bInterfaceNumber;
		if (d[1] == USB_DT_ENDPOINT)
			function.interrupt_endpoint = d;
		if (d[1] == USB_DT_CS_INTERFACE && d[2] != UAC_HEADER) {
			function.described[d[3]] = true;
			if (d[3] > function.last_id)
				function.last_id = d[3];
		}
	}
	if (!function.last_id) {
		function.last_id = LAST_BADD_ID;
		memset(function.described + 1, true, LAST_BADD_ID);
	}
}

static void print_class_descriptors(unsigned int strings)
{
	unsigned int last = function.last_id + function.last_setting;
	uint8_t reply[MAX_REPLY];

	/* The first three strings are the device's. A class-specific ID has either form. */
	for (unsigned int i = 4; i <= strings; i++) {
		usb_print_if_answered("STRING", to_entity(STRING, i, 0), reply);
		usb_print_if_answered("STRING", to_entity(STRING, i << 8, 0), reply);
	}
	for (unsigned int low = 1; low <= last && low <= UINT8_MAX; low++)
		for (unsigned int high = 0; high <= UINT8_MAX; high++) {
			struct request get = to_entity(HIGH_CAPABILITY, high << 8 | low, 0);

			if (!usb_print_if_answered("DESCRIPTOR", get, reply) &&
			    high >= FIRST_ID_RUN)
				break;
			if (high == LAST_ID_GROUP)
				high = FIRST_ID_RUN - 1;
		}
}

/* Returns false if the SET stalled. */
static bool set_and_get(struct request get, uint8_t *data, int size)
{
	struct request set = {
		get.type & ~USB_DIR_IN, get.code & ~USB_DIR_IN, get.value, get.index
	};
	int result = usb_print_set(set, data, size);
	uint8_t reply[MAX_REPLY];

	usb_print_get("  then", get, reply);
	board_print_events();
	return result != STALL;
}

static void set_number(const struct control *control, uint32_t number)
{
	uint8_t data[] = { number, number >> 8, number >> 16, number >> 24 };

	set_and_get(control->get, data, control->size);
}

/* The last value lies between two steps, and differs from channel to channel. */
static void set_bounds(const struct control *control, uint32_t min, uint32_t max, uint32_t res)
{
	set_number(control, min);
	set_number(control, min - 1);
	set_number(control, max);
	set_number(control, max + 1);
	if (control->size == 2)
		set_number(control, SILENCE);
	if (res)
		set_number(control, min + res * (1 + (control->get.value & 0xff)) + res * 2 / 3);
}

/* Prints the control's range, and returns how many subranges it put into @bounds. */
static int get_range(const struct control *control, uint32_t bounds[][3])
{
	uint8_t reply[MAX_REPLY];
	int length, count = 1;

	if (is_v1()) {
		static const char *const names[] = { "MIN", "MAX", "RES" };

		for (int i = 0; i < 3; i++) {
			length = usb_print_get(names[i], with_code(control->get, UAC_GET_MIN + i),
					       reply);
			if (length == control->size && length <= 4)
				bounds[0][i] = get_le(reply, length);
			else
				count = 0;
		}
		return count;
	}

	length = usb_print_get("RANGE", with_code(control->get, RANGE), reply);
	if (length < 2 || control->size > 4)
		return 0;
	count = get_le(reply, 2);
	if (length != 2 + 3 * count * control->size)
		return 0;
	for (int i = 0; i < count; i++)
		for (int j = 0; j < 3; j++)
			bounds[i][j] = get_le(reply + 2 + (3 * i + j) * control->size,
					      control->size);
	return count;
}

static void exercise(const struct control *control)
{
	uint32_t bounds[MAX_REPLY / 3][3];
	int count = get_range(control, bounds);
	uint8_t now[MAX_REPLY];

	/* A control that refuses its own value is read-only. */
	if (usb_get(control->get, now) != control->size)
		errx(EXIT_FAILURE, "the reply to a GET CUR has changed its length");
	if (!set_and_get(control->get, now, control->size))
		return;

	if (control->size > 4) {
		/* The highest band of a graphic equalizer. */
		now[control->size - 1] += 4;
		set_and_get(control->get, now, control->size);
	} else if (count > 0) {
		for (int i = 1; i < count - 1; i++)
			set_number(control, bounds[i][0]);
		set_bounds(control, bounds[0][0], bounds[count - 1][1], bounds[0][2]);
	} else {
		/* A switch, input pin, mode or power state. */
		static const uint8_t numbers[] = { 0, 4, 3, 2, 1 };

		for (size_t i = 0; i < sizeof(numbers); i++)
			set_number(control, numbers[i]);
	}
}

/* Channels and crosspoints have no gaps, but may start at 0 or at 1. */
static void find_controls(uint8_t type, uint16_t index, unsigned int last_selector)
{
	uint8_t reply[MAX_REPLY];

	for (unsigned int selector = 0; selector <= last_selector; selector++)
		for (unsigned int number = 0; number <= UINT8_MAX; number++) {
			struct request get = { type, is_v1() ? UAC_GET_CUR : CUR,
					       selector << 8 | number, index };
			int size = usb_get(get, reply);

			if (size == STALL && number)
				break;
			if (size == STALL)
				continue;
			if (function.nr_controls == MAX_CONTROLS)
				errx(EXIT_FAILURE, "more than %d controls", MAX_CONTROLS);
			function.controls[function.nr_controls++] = (struct control){ get, size };
			printf("CUR %02x %02x %04x %04x:", type, get.code, get.value, index);
			print_bytes(reply, size);
			putchar('\n');
		}
}

static void exercise_from(unsigned int first)
{
	for (unsigned int i = first; i < function.nr_controls; i++)
		exercise(&function.controls[i]);
}

static void print_current_values(void)
{
	uint8_t reply[MAX_REPLY];

	for (unsigned int i = 0; i < function.nr_controls; i++)
		usb_print_get("CUR", function.controls[i].get, reply);
}

static void probe_entity(unsigned int id)
{
	struct request memory = to_entity(is_v1() ? UAC_GET_MEM : MEM, 0, id);
	struct request inten = to_entity(INTEN, 0, id);
	uint8_t reply[MAX_REPLY];

	/* Two selectors would show an entity that answers without having a descriptor. */
	find_controls(TO_INTERFACE, memory.index, function.described[id] ? LAST_SELECTOR : 2);
	if (usb_print_if_answered("MEM", memory, reply)) {
		memory.value = 1;
		set_and_get(memory, (uint8_t[]){ id, 0xa5 }, 2);
	}
	if (is_v1())
		usb_print_if_answered("STAT", to_entity(UAC_GET_STAT, 0, id), reply);
	else if (usb_print_if_answered("INTEN", inten, reply))
		for (uint8_t enable = 0; enable <= 2; enable++)
			set_and_get(inten, &enable, 1);
}

/* Audio 1.0 lists a setting's rates in its format descriptor, and takes them at the endpoint. */
static void set_listed_rates(const uint8_t *format, uint8_t endpoint)
{
	const struct uac_format_type_i_discrete_descriptor *list = (const void *)format;
	struct control rate = {
		{ TO_ENDPOINT, UAC_GET_CUR, UAC_EP_CS_ATTR_SAMPLE_RATE << 8, endpoint }, 3
	};

	for (unsigned int i = 0; i < list->bSamFreqType; i++)
		set_number(&rate, get_le(list->tSamFreq[i], 3));
}

static void probe_streams(const uint8_t *config)
{
	unsigned int first = function.nr_controls;
	const uint8_t *format = NULL;
	bool streaming = false;

	for (const uint8_t *d = config; d; d = next_descriptor(config, d)) {
		if (d[1] == USB_DT_INTERFACE)
			streaming = d[6] == USB_SUBCLASS_AUDIOSTREAMING;
		if (!streaming)
			continue;

		if (d[1] == USB_DT_INTERFACE) {
			printf("-- interface %u, setting %u\n", d[2], d[3]);
			usb_set_interface(d[2], d[3]);
			board_print_events();
			/* Latencies and ranges of the entities can depend on the setting. */
			print_current_values();
			find_controls(TO_INTERFACE, d[2], LAST_STREAM_SELECTOR);
		} else if (d[1] == USB_DT_CS_INTERFACE && d[2] == UAC_FORMAT_TYPE && is_v1()) {
			format = d;
		} else if (d[1] == USB_DT_ENDPOINT) {
			find_controls(TO_ENDPOINT, d[2], LAST_STREAM_SELECTOR);
			if (format)
				set_listed_rates(format, d[2]);
			format = NULL;
		}
		exercise_from(first);
		function.nr_controls = first;
	}
}

/* @config is the active configuration, and @strings the first index without a string. */
void class_print(const uint8_t *config, unsigned int strings)
{
	parse(config);
	board_print_events();
	usb_print_interrupts(function.interrupt_endpoint);
	if (function.version == UAC_VERSION_3)
		print_class_descriptors(strings);

	puts("-- entities");
	for (unsigned int id = 1; id <= function.last_id + 2 && id <= UINT8_MAX; id++)
		probe_entity(id);
	puts("-- set by the host");
	exercise_from(0);
	board_print_values();

	puts("-- set by the board");
	board_change_controls(function.interrupt_endpoint);
	print_current_values();
	probe_streams(config);
}
