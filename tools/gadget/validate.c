// SPDX-License-Identifier: GPL-2.0-or-later
/* Completing the settings, and validating them by building the driver's model. */

#include "settings.h"

#define STANDARD_LINKS		3
#define MAX_TRANSACTION		1024
#define SELF_POWERED_MA		2
#define MAX_SELF_POWERED_MA	100
#define MAX_USB2_MA		500

/* The most that USB allows. */
const struct uac3_controller any_controller = {
	.top_speed = UAC3_SUPER_SPEED,
	.max_transaction = { MAX_TRANSACTION, MAX_TRANSACTION },
};

/* @given_links is the number of configurations that a user's own gadget has, or 0. */
unsigned int count_links(const struct uac3_options *opts, unsigned int given_links)
{
	return given_links ?: opts->protocols.count ?: STANDARD_LINKS;
}

static int complete_device(struct settings *settings, enum uac3_speed top_speed,
			   struct failure *failure)
{
	struct device *device = &settings->device;
	int line = settings_line(settings, NULL, "max_power_ma");

	if (!*device->product)
		strscpy(device->product, settings->opts.function_name, sizeof(device->product));
	if (!line)
		device->max_power_ma = device->power == POWER_BUS ? MAX_USB2_MA : SELF_POWERED_MA;

	if (device->power == POWER_SELF && device->max_power_ma > MAX_SELF_POWERED_MA)
		describe(failure, "max_power_ma: more than %d needs power = bus",
			 MAX_SELF_POWERED_MA);
	else if (top_speed < UAC3_SUPER_SPEED && device->max_power_ma > MAX_USB2_MA)
		describe(failure, "max_power_ma: more than %d needs SuperSpeed", MAX_USB2_MA);
	else
		return 0;
	return settings_locate(settings, line, failure);
}

static int refuse_owners_keys(const struct settings *settings, struct failure *failure)
{
	for (const struct uac3_syntax *key = device_key("max_speed"); key->name; key++) {
		int line = settings_line(settings, NULL, key->name);

		/* A preset's own are for a gadget that the tool makes. */
		if (line == COMMAND_LINE || (line && !settings->is_preset)) {
			describe(failure, "%s: --add leaves that to the gadget's owner", key->name);
			return settings_locate(settings, line, failure);
		}
	}
	return 0;
}

/* The listed values that are part of some format on offer. */
struct carried {
	struct uac3_list chmask, channels, ssize, srate;
};

static void add_value(struct uac3_list *list, u32 value)
{
	if (!uac3_list_has(list, value))
		list->values[list->count++] = value;
}

static void note_carried(const struct uac3_view *view, enum uac3_dir dir, struct carried *carried)
{
	const struct uac3_stream_options *side = &view->model->opts.streams[dir];
	const struct uac3_clock_domain *clock = view->model->streams[dir].clock;
	const struct uac3_alt *alt;

	uac3_for_each_alt(alt, &view->as[dir]) {
		u32 mask = alt->layout.mask, layout = mask ?: alt->layout.channels;
		unsigned long rates = alt->rates & clock->listed_rates;
		unsigned int i;

		if (!rates || !uac3_list_has(&side->ssize, alt->format->subslot_size) ||
		    !uac3_list_has(mask ? &side->chmask : &side->channels, layout))
			continue;
		add_value(mask ? &carried->chmask : &carried->channels, layout);
		add_value(&carried->ssize, alt->format->subslot_size);
		for_each_set_bit(i, &rates, clock->nr_rates)
			add_value(&carried->srate, clock->rates[i]);
	}
}

/* Returns whether it dropped anything. */
static bool trim_list(const struct uac3_model *model, enum uac3_dir dir, const char *name,
		      struct uac3_list *list, const struct uac3_list *carried)
{
	bool limited = uac3_controller_limit(&model->controller, dir) < UAC3_MAX_PACKET;
	struct uac3_list kept = {};
	char dropped[256];
	int length = 0;

	for (unsigned int i = 0; i < list->count; i++) {
		if (uac3_list_has(carried, list->values[i]))
			add_value(&kept, list->values[i]);
		else
			length += scnprintf(dropped + length, sizeof(dropped) - length,
					    strcmp(name, "chmask") ? ", %u" : ", %#x",
					    list->values[i]);
	}
	if (length)
		warning("%c_%s: leaving out %s, which these protocols cannot carry at this speed%s",
			uac3_dir_prefix(dir), name, dropped + 2,
			limited ? " on this controller" : "");
	*list = kept;
	return length;
}

/* @model was refused. If it got as far as its formats, they show what to drop. */
static bool trim_formats(struct uac3_options *opts, const struct uac3_model *model)
{
	bool trimmed = false;
	enum uac3_dir dir;

	uac3_for_each_dir(dir) {
		struct uac3_stream_options *side = &opts->streams[dir];
		struct carried carried = {};

		for (int protocol = 0; protocol < UAC3_PROTOCOLS; protocol++)
			for (int speed = 0; speed < UAC3_SPEEDS; speed++)
				if (model->protocols & BIT(protocol) &&
				    model->views[protocol][speed].model)
					note_carried(&model->views[protocol][speed], dir, &carried);
		if (!carried.srate.count)
			continue;
		trimmed |= trim_list(model, dir, "chmask", &side->chmask, &carried.chmask);
		trimmed |= trim_list(model, dir, "channels", &side->channels, &carried.channels);
		trimmed |= trim_list(model, dir, "ssize", &side->ssize, &carried.ssize);
		trimmed |= trim_list(model, dir, "srate", &side->srate, &carried.srate);
	}
	return trimmed;
}

/* After a success uac3_model_free() is due; after a failure the model shows what would fit. */
static int build_model(const struct settings *settings, unsigned int given_links,
		       const struct uac3_controller *controller, struct uac3_model *model,
		       struct uac3_reason *why)
{
	return uac3_model_build(model, &settings->opts, count_links(&settings->opts, given_links),
				controller, why) ?: uac3_desc_check(model, why);
}

static int build_and_trim(struct settings *settings, unsigned int given_links,
			  const struct uac3_controller *controller, struct uac3_model *model,
			  struct uac3_reason *why)
{
	bool trimmed;
	int err;

	do {
		err = build_model(settings, given_links, controller, model, why);
		if (!err)
			return 0;
		trimmed = err == -EINVAL && settings->device.trim_formats &&
			  trim_formats(&settings->opts, model);
		uac3_model_free(model);
	} while (trimmed);
	return err;
}

/* What is valid must not depend on the layout's ms_os. Not all of it fits Audio 2.0. */
static int try_ms_os(struct settings *settings, unsigned int given_links,
		     const struct uac3_controller *controller, struct uac3_model *model,
		     struct uac3_reason *why)
{
	int err;

	uac3_model_free(model);
	settings->opts.ms_os = true;
	err = build_model(settings, given_links, controller, model, why);
	if (err)
		uac3_model_free(model);
	if (err != -EINVAL)
		return err;
	settings->opts.ms_os = false;
	return build_and_trim(settings, given_links, controller, model, why);
}

/*
 * Fills in what one function's @settings leave to the tool, and has the driver's code validate it.
 * After a success uac3_model_free() is due. It may be repeated for a lesser controller.
 */
int settings_validate(struct settings *settings, unsigned int given_links,
		      struct uac3_controller controller, struct uac3_model *model,
		      struct failure *failure)
{
	struct settings *first = settings->first;
	struct uac3_reason why;
	int err;

	controller.top_speed = min_t(int, controller.top_speed, first->device.max_speed);
	if (given_links ? refuse_owners_keys(first, failure) :
			  complete_device(first, controller.top_speed, failure))
		return -1;
	settings_inherit(settings);
	layout_apply(settings, given_links);

	err = build_and_trim(settings, given_links, &controller, model, &why);
	if (!err && layout_wants_ms_os(settings, given_links, model))
		err = try_ms_os(settings, given_links, &controller, model, &why);
	if (err)
		return settings_locate_reason(settings, err == -EINVAL ? why.text : strerror(-err),
					      failure);
	return 0;
}

/* ALSA would rename one of the cards, and which one depends on what else the board has. */
static int check_card_id(const struct settings *function, struct failure *failure)
{
	for (const struct settings *other = function->first; other != function;
	     other = other->next) {
		if (strcmp(other->opts.card_id, function->opts.card_id))
			continue;
		describe(failure, "card_id: an earlier function has the card %s too",
			 function->opts.card_id);
		return settings_locate(function, settings_line(function, NULL, "card_id"), failure);
	}
	return 0;
}

static int check_gadget_keys(const struct settings *settings, struct failure *failure)
{
	const struct device *device = &settings->device;

	if (*device->buttons_from && !device->buttons) {
		describe(failure, "buttons_from: there are no buttons; set buttons to media or call");
		return settings_locate(settings, settings_line(settings, NULL, "buttons_from"),
				       failure);
	}
	return 0;
}

/* Does so for every function, and leaves each with its model. This too may be repeated. */
int settings_validate_all(struct settings *settings, unsigned int given_links,
			  struct uac3_controller controller, struct failure *failure)
{
	struct settings *function;

	if (check_gadget_keys(settings, failure))
		return -1;
	for_each_function(function, settings) {
		uac3_model_free(&function->model);
		if (check_card_id(function, failure) ||
		    settings_validate(function, given_links, controller, &function->model, failure))
			return -1;
	}
	if (settings->device.automatic_version)
		settings->device.device_version = automatic_device_version(settings);
	return 0;
}
