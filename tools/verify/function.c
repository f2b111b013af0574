// SPDX-License-Identifier: GPL-2.0-or-later
/* Cutting a configuration into audio functions, interface settings and endpoints. */

#include <stdlib.h>

#include "device.h"

static struct function *add_function(struct configuration *configuration, struct bytes first,
				     uint8_t protocol)
{
	struct function *function;

	configuration->functions = append(configuration->functions, configuration->function_count,
					  sizeof(*function));
	function = &configuration->functions[configuration->function_count++];
	function->all.data = first.data;
	function->version = protocol;
	return function;
}

static bool continues(const struct function *function, struct bytes interface)
{
	unsigned int number = u8_at(interface, 2), first = u8_at(function->association, 2);

	if (function->association.length)
		return number >= first && number < first + u8_at(function->association, 3);
	return u8_at(interface, 5) == USB_CLASS_AUDIO && u8_at(interface, 6) != AUDIO_CONTROL;
}

/* The audio function that a descriptor belongs to, given that of the one before it. */
static struct function *owner(struct configuration *configuration, struct function *function,
			      struct bytes descriptor)
{
	uint8_t protocol;

	switch (type_of(descriptor)) {
	case USB_DT_INTERFACE_ASSOCIATION:
		if (u8_at(descriptor, 4) != USB_CLASS_AUDIO)
			return NULL;
		function = add_function(configuration, descriptor, u8_at(descriptor, 6));
		function->association = descriptor;
		function->subclass = u8_at(descriptor, 5);
		return function;
	case USB_DT_INTERFACE:
		if (function && continues(function, descriptor))
			return function;
		if (u8_at(descriptor, 5) != USB_CLASS_AUDIO)
			return NULL;
		/* Only Audio 1.0 does without an association, and some leave junk here. */
		protocol = u8_at(descriptor, 7);
		if (protocol != AUDIO_2 && protocol != AUDIO_3)
			protocol = AUDIO_1;
		return add_function(configuration, descriptor, protocol);
	default:
		return function;
	}
}

static void add_setting(struct function *function, struct bytes descriptor)
{
	function->settings = append(function->settings, function->setting_count,
				    sizeof(*function->settings));
	function->settings[function->setting_count++] = (struct setting){
		.descriptor = descriptor,
		.body.data = descriptor.data + descriptor.length,
		.interface = u8_at(descriptor, 2),
		.alternate = u8_at(descriptor, 3),
		.subclass = u8_at(descriptor, 5) == USB_CLASS_AUDIO ? u8_at(descriptor, 6) : 0,
	};
}

static void add_to_setting(struct setting *setting, struct bytes descriptor)
{
	struct endpoint surplus, *endpoint = &surplus;

	setting->body.length += descriptor.length;
	if (type_of(descriptor) == USB_DT_ENDPOINT)
		setting->endpoint_count++;
	if (setting->endpoint_count && setting->endpoint_count <= ARRAY_SIZE(setting->endpoints))
		endpoint = &setting->endpoints[setting->endpoint_count - 1];

	switch (type_of(descriptor)) {
	case USB_DT_ENDPOINT:
		endpoint->descriptor = descriptor;
		endpoint->address = u8_at(descriptor, 2);
		endpoint->attributes = u8_at(descriptor, 3);
		break;
	case USB_DT_SS_ENDPOINT_COMP:
		endpoint->companion = descriptor;
		break;
	case CS_ENDPOINT:
		if (subtype_of(descriptor) == GENERAL)
			endpoint->general = descriptor;
		break;
	case CS_INTERFACE:
		if (subtype_of(descriptor) == GENERAL && !setting->general.length)
			setting->general = descriptor;
		if (subtype_of(descriptor) == LEGACY_FORMAT_TYPE)
			setting->format = descriptor;
		break;
	default:
		break;
	}
}

static bool parse_control_interface(struct function *function)
{
	struct bytes rest, descriptor;
	struct entity entity;

	for (size_t i = function->setting_count; i--;)
		if (function->settings[i].subclass == AUDIO_CONTROL)
			function->control = function->settings[i];
	function->header = function->control.general;

	for (rest = function->control.body; next_descriptor(&rest, &descriptor);) {
		if (!parse_entity(&entity, descriptor, function->version))
			continue;
		if (function->entity_count == UINT8_MAX)
			return false;
		function->entities = append(function->entities, function->entity_count,
					    sizeof(entity));
		function->entities[function->entity_count++] = entity;
	}
	return true;
}

static bool has_subclass(const struct function *function, enum interface_subclass subclass)
{
	for (size_t i = 0; i < function->setting_count; i++)
		if (function->settings[i].subclass == subclass)
			return true;
	return false;
}

/* MIDI ports come with a control interface of the audio class, which controls nothing. */
static bool is_only_midi(const struct function *function)
{
	return function->version != AUDIO_3 && !function->entity_count &&
	       has_subclass(function, MIDI_STREAMING) && !has_subclass(function, AUDIO_STREAMING);
}

static void drop_midi_functions(struct configuration *configuration)
{
	size_t kept = 0;

	for (size_t i = 0; i < configuration->function_count; i++) {
		if (is_only_midi(&configuration->functions[i]))
			free(configuration->functions[i].settings);
		else
			configuration->functions[kept++] = configuration->functions[i];
	}
	configuration->function_count = kept;
}

/* Fails if a function has more entities than there are IDs. */
bool parse_functions(struct configuration *configuration)
{
	struct bytes rest = configuration->all, descriptor;
	struct function *function = NULL;

	while (next_descriptor(&rest, &descriptor)) {
		function = owner(configuration, function, descriptor);
		if (!function)
			continue;
		function->all.length += descriptor.length;
		if (type_of(descriptor) == USB_DT_INTERFACE)
			add_setting(function, descriptor);
		else if (function->setting_count)
			add_to_setting(&function->settings[function->setting_count - 1],
				       descriptor);
	}
	for (size_t i = 0; i < configuration->function_count; i++)
		if (!parse_control_interface(&configuration->functions[i]))
			return false;
	drop_midi_functions(configuration);
	return true;
}

bool is_legacy(const struct function *function)
{
	return function->version == AUDIO_1 || function->version == AUDIO_2;
}

bool is_badd(const struct function *function)
{
	return function->version == AUDIO_3 && function->subclass >= BADD_GENERIC &&
	       function->subclass <= BADD_SPEAKERPHONE;
}

bool is_streaming(const struct setting *setting)
{
	return setting->subclass == AUDIO_STREAMING;
}

const struct endpoint *data_endpoint(const struct setting *setting)
{
	return is_streaming(setting) && setting->endpoint_count ? setting->endpoints : NULL;
}

/* Bytes per service interval. */
unsigned int endpoint_capacity(const struct endpoint *endpoint)
{
	uint16_t size = u16_at(endpoint->descriptor, 4);

	if (endpoint->companion.length)
		return u16_at(endpoint->companion, 4);
	return (size & USB_ENDPOINT_MAXP_MASK) * (USB_EP_MAXP_MULT(size) + 1);
}

unsigned int endpoint_period_us(const struct endpoint *endpoint, enum speed speed)
{
	unsigned int interval = u8_at(endpoint->descriptor, 6);

	if (!interval)
		interval = 1;
	if (speed < SPEED_HIGH &&
	    (endpoint->attributes & USB_ENDPOINT_XFERTYPE_MASK) == USB_ENDPOINT_XFER_INT)
		return interval * 1000;
	return (speed < SPEED_HIGH ? 1000 : 125) << (interval < 16 ? interval - 1 : 15);
}
