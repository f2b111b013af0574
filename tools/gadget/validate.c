// SPDX-License-Identifier: GPL-2.0-or-later
/* Completing the settings, and validating them by building the driver's model. */

#include "model/sync.h"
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

/* With match_cards the other stream's rates are the tool's choice, and one clock has one list. */
static void complete_rates(struct settings *settings)
{
	struct uac3_stream_options *streams = settings->opts.streams;
	bool has_out = settings_line(settings, NULL, "c_srate");
	bool has_in = settings_line(settings, NULL, "p_srate");

	if (settings->device.match_cards && uac3_shares_clock(&settings->opts) && has_out != has_in)
		streams[has_out ? UAC3_IN : UAC3_OUT].srate =
			streams[has_out ? UAC3_OUT : UAC3_IN].srate;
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
	struct uac3_list chmask, channels, formats, ssize, srate;
};

static void add_value(struct uac3_list *list, u32 value)
{
	if (!uac3_list_has(list, value))
		list->values[list->count++] = value;
}

/* With match_cards the sizes are the tool's choice, and one has to hold the user's valid bits. */
static void complete_sizes(struct settings *settings, enum uac3_dir dir)
{
	struct uac3_stream_options *side = &settings->opts.streams[dir];
	u32 needed = DIV_ROUND_UP(side->sbits, BITS_PER_BYTE);

	if (!settings->device.match_cards ||
	    settings_line(settings, NULL, dir == UAC3_OUT ? "c_ssize" : "p_ssize"))
		return;
	for (unsigned int i = 0; i < side->ssize.count; i++)
		if (side->ssize.values[i] >= needed)
			return;
	add_value(&side->ssize, min_t(u32, needed, sizeof(u32)));
}

static void note_carried(const struct uac3_view *view, enum uac3_dir dir, struct carried *carried)
{
	const struct uac3_stream_options *side = &view->model->opts.streams[dir];
	const struct uac3_clock_domain *clock = view->model->streams[dir].clock;
	const struct uac3_alt *alt;

	uac3_for_each_alt(alt, &view->as[dir]) {
		u32 mask = alt->layout.mask, layout = mask ?: alt->layout.channels;
		unsigned long rates = alt->rates & clock->listed_rates;
		bool is_pcm = alt->format->kind == UAC3_FORMAT_PCM;
		unsigned int i;

		if (!rates || !uac3_list_has(&side->formats, alt->format->kind) ||
		    (is_pcm && !uac3_list_has(&side->ssize, alt->format->subslot_size)) ||
		    !uac3_list_has(mask ? &side->chmask : &side->channels, layout))
			continue;
		add_value(mask ? &carried->chmask : &carried->channels, layout);
		add_value(&carried->formats, alt->format->kind);
		if (is_pcm)
			add_value(&carried->ssize, alt->format->subslot_size);
		for_each_set_bit(i, &rates, clock->nr_rates)
			add_value(&carried->srate, clock->rates[i]);
	}
}

static int print_value(char *text, size_t size, const char *name, u32 value)
{
	if (!strcmp(name, "formats"))
		return scnprintf(text, size, ", %s", uac3_format_names[value]);
	return scnprintf(text, size, strcmp(name, "chmask") ? ", %u" : ", %#x", value);
}

/* Returns whether it dropped anything. */
static bool trim_list(const struct settings *settings, const struct uac3_model *model,
		      enum uac3_dir dir, const char *name, struct uac3_list *list,
		      const struct uac3_list *carried)
{
	bool limited = uac3_controller_limit(&model->controller, dir) < UAC3_MAX_PACKET;
	struct uac3_list kept = {};
	struct failure message;
	char dropped[256];
	int length = 0;

	for (unsigned int i = 0; i < list->count; i++) {
		if (uac3_list_has(carried, list->values[i]))
			add_value(&kept, list->values[i]);
		else
			length += print_value(dropped + length, sizeof(dropped) - length, name,
					      list->values[i]);
	}
	*list = kept;
	if (!length)
		return false;
	describe(&message,
		 "%c_%s: leaving out %s, which these protocols cannot carry at this speed%s",
		 uac3_dir_prefix(dir), name, dropped + 2, limited ? " on this controller" : "");
	name_function_in(settings, &message);
	warning("%s", message.text);
	return true;
}

/* The valid bits are those of the largest size, and those that are left may be too small. */
static void trim_valid_bits(struct uac3_stream_options *side, const struct uac3_list *sizes)
{
	for (unsigned int i = 0; i < sizes->count; i++)
		if (sizes->values[i] * BITS_PER_BYTE >= (u32)side->sbits)
			return;
	side->sbits = 0;
}

static bool trim_stream(struct settings *settings, const struct uac3_model *model,
			enum uac3_dir dir, const struct carried *carried)
{
	struct uac3_stream_options *side = &settings->opts.streams[dir];
	bool trimmed = trim_list(settings, model, dir, "chmask", &side->chmask, &carried->chmask);

	trimmed |= trim_list(settings, model, dir, "channels", &side->channels, &carried->channels);
	trimmed |= trim_list(settings, model, dir, "formats", &side->formats, &carried->formats);
	if (carried->ssize.count)
		trimmed |= trim_list(settings, model, dir, "ssize", &side->ssize, &carried->ssize);
	if (trimmed)
		trim_valid_bits(side, &carried->ssize);
	return trim_list(settings, model, dir, "srate", &side->srate, &carried->srate) || trimmed;
}

static void keep_common_rates(struct carried carried[UAC3_DIRS])
{
	const struct uac3_list *out = &carried[UAC3_OUT].srate;
	struct uac3_list common = {};

	for (unsigned int i = 0; i < out->count; i++)
		if (uac3_list_has(&carried[UAC3_IN].srate, out->values[i]))
			add_value(&common, out->values[i]);
	carried[UAC3_OUT].srate = common;
	carried[UAC3_IN].srate = common;
}

/* The driver refuses a kind that no protocol has a code for before it builds any view. */
static bool trim_kinds(struct settings *settings, const struct uac3_model *model, enum uac3_dir dir)
{
	struct uac3_list *kinds = &settings->opts.streams[dir].formats, coded = {};
	const u32 *kind;

	uac3_for_each(kind, kinds->values, model->streams[dir].nr_layouts ? kinds->count : 0)
		for (int protocol = 0; protocol < UAC3_PROTOCOLS; protocol++)
			if (model->protocols & BIT(protocol) &&
			    uac3_format_of_kind(*kind)->code[protocol])
				add_value(&coded, *kind);
	return coded.count && trim_list(settings, model, dir, "formats", kinds, &coded);
}

/* @model was refused. If it got as far as its formats, they show what to drop. */
static bool trim_formats(struct settings *settings, const struct uac3_model *model)
{
	struct carried carried[UAC3_DIRS] = {};
	bool trimmed = false;
	enum uac3_dir dir;

	for (int protocol = 0; protocol < UAC3_PROTOCOLS; protocol++) {
		for (int speed = 0; speed < UAC3_SPEEDS; speed++) {
			const struct uac3_view *view = &model->views[protocol][speed];

			if (!(model->protocols & BIT(protocol)) || !view->model)
				continue;
			uac3_for_each_dir(dir)
				note_carried(view, dir, &carried[dir]);
		}
	}
	if (uac3_shares_clock(&settings->opts))
		keep_common_rates(carried);
	uac3_for_each_dir(dir)
		trimmed |= carried[dir].srate.count ?
			   trim_stream(settings, model, dir, &carried[dir]) :
			   trim_kinds(settings, model, dir);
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
			  trim_formats(settings, model);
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
	enum uac3_dir dir;
	int err;

	controller.top_speed = min_t(int, controller.top_speed, first->device.max_speed);
	if (given_links ? refuse_owners_keys(first, failure) :
			  complete_device(first, controller.top_speed, failure))
		return -1;
	settings_inherit(settings);
	controller.earlier_functions = function_place(settings);
	complete_rates(settings);
	uac3_for_each_dir(dir)
		complete_sizes(settings, dir);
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

static int check_buttons(const struct settings *settings, struct failure *failure)
{
	const struct device *device = &settings->device;

	if (*device->buttons_from && !device->buttons) {
		describe(failure,
			 "buttons_from: there are no buttons; set buttons to media or call");
		return settings_locate(settings, settings_line(settings, NULL, "buttons_from"),
				       failure);
	}
	return 0;
}

static int validate_each(struct settings *settings, unsigned int given_links,
			 struct uac3_controller controller, struct failure *failure)
{
	struct settings *function;

	for_each_function(function, settings) {
		uac3_model_free(&function->model);
		if (check_card_id(function, failure) ||
		    settings_validate(function, given_links, controller, &function->model, failure))
			return -1;
	}
	return 0;
}

/* Does so for every function, and leaves each with its model. This too may be repeated. */
int settings_validate_all(struct settings *settings, unsigned int given_links,
			  struct uac3_controller controller, struct failure *failure)
{
	settings->layout_takes_uac1 = false;
	if (check_buttons(settings, failure) ||
	    validate_each(settings, given_links, controller, failure))
		return -1;
	settings->layout_takes_uac1 = layout_prefers_uac1(settings);
	if (settings->layout_takes_uac1 &&
	    validate_each(settings, given_links, controller, failure))
		return -1;
	if (settings->device.automatic_version)
		settings->device.device_version = automatic_device_version(settings);
	return 0;
}
