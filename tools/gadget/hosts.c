// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * What hosts would ignore or reject of valid settings. Linux's rules are those
 * of snd-usb-audio in 6.12. The others' are from Microsoft's "USB Audio 2.0
 * drivers" and Apple's TN3190.
 */

#include <linux/usb/audio.h>

#include "model/sync.h"
#include "tool.h"

#define LINUX_FEATURE_CHANNELS	32
#define LINUX_CONTROL_CHANNELS	16
#define WINDOWS_SHARED_CHANNELS	8

#define REJECTS		"rejects the whole device"
#define APPLE_LACKS	(UAC3_KIND(MIXER) | UAC3_KIND(CONVERTER) | UAC3_ANY_EFFECT | \
			 UAC3_ANY_PROCESSOR | UAC3_KIND(CLOCK_MULTIPLIER) | UAC3_KIND(POWER))

enum host_kind {
	ON_LINUX,
	ON_WINDOWS,
	ON_APPLE,
	HOST_KINDS
};

struct findings {
	unsigned int warnings;
	bool rejects;
};

/**
 * struct host - a kind of host looking at the settings
 * @name: what to call it
 * @settings: for the line numbers
 * @view: what it sees
 * @findings: counts the warnings in place of printing them, unless it is NULL
 */
struct host {
	const char *name;
	const struct settings *settings;
	const struct uac3_view *view;
	struct findings *findings;
};

/* @entity may be NULL. The text goes on from the host's name. */
__printf(3, 4)
static void warn(const struct host *host, const struct uac3_entity *entity, const char *fmt, ...)
{
	const struct uac3_options *opts = &host->settings->opts;
	struct failure message;
	va_list args;
	int line = 0;

	if (host->findings) {
		host->findings->warnings++;
		host->findings->rejects |= str_has_prefix(fmt, REJECTS);
		return;
	}

	va_start(args, fmt);
	vscnprintf(message.text, sizeof(message.text), fmt, args);
	va_end(args);

	describe(&message, "%s %s", host->name, message.text);
	if (entity)
		describe(&message, "%s: %s", entity->folder, message.text);
	if (entity && opts->nr_entities) {
		int index = uac3_options_find_entity(opts, strchr(entity->folder, '.') + 1);

		line = settings_line(host->settings, opts->entities[index], "");
	}
	settings_locate(host->settings, line, &message);
	warning("%s", message.text);
}

/* Only one that the board has too: the others are there whether or not anybody wants them. */
static bool is_listed(const struct host *host, const struct uac3_control *control)
{
	return uac3_shows_control(host->view, control) && uac3_has_kcontrol(control);
}

/* Returns NULL unless the host is shown the entity's control of that name. */
static const struct uac3_control *listed(const struct host *host,
					 const struct uac3_entity *entity, const char *name)
{
	const struct uac3_control *control;

	uac3_for_each_control(control, entity)
		if (control->type->name && !strcmp(control->type->name, name) &&
		    is_listed(host, control))
			return control;
	return NULL;
}

static bool lists_any(const struct host *host, const struct uac3_entity *entity)
{
	const struct uac3_control *control;

	uac3_for_each_control(control, entity)
		if (is_listed(host, control))
			return true;
	return false;
}

static bool is_per_channel(const struct host *host, const struct uac3_control *control)
{
	return control && control->per_channel & BIT(host->view->protocol) &&
	       control->nr_values > 1;
}

/* @names ends in NULL. */
static void warn_of_ignored(const struct host *host, const struct uac3_entity *entity,
			    const char *const *names)
{
	char list[256] = "";

	for (; *names; names++)
		if (listed(host, entity, *names))
			strlcat(list, PATH(", %s", *names), sizeof(list));
	if (*list)
		warn(host, entity, "ignores %s", list + 2);
}

/**
 * struct walk - what Linux makes of an entity on its way back from the output terminals
 * @reached: it gets there
 * @fails_at: the entity, this or one before it, at which parsing gives up; or NULL
 * @unknown: the entity that it does not know when it looks for this one's origin; or NULL
 */
struct walk {
	bool reached;
	const struct uac3_entity *fails_at;
	const struct uac3_entity *unknown;
};

static struct walk *walk_of(const struct host *host, struct walk *walks,
			    const struct uac3_entity *entity)
{
	return &walks[entity - host->view->model->entities];
}

static struct walk *walk_at_pin(const struct host *host, struct walk *walks,
				const struct uac3_entity *entity, unsigned int pin)
{
	return walk_of(host, walks, uac3_source(host->view, entity, pin));
}

/* Audio 1.0 has them as processing units, which Linux knows. */
static bool is_effect(const struct host *host, const struct uac3_entity *entity)
{
	return uac3_is(entity, UAC3_ANY_EFFECT) && host->view->protocol != UAC3_PROTO_UAC1;
}

/* Its sources and clocks have been done. */
static void find_obstacles(const struct host *host, struct walk *walks,
			   const struct uac3_entity *entity)
{
	struct walk *walk = walk_of(host, walks, entity);

	if (uac3_is(entity, UAC3_KIND(CONVERTER) | UAC3_KIND(CLOCK_MULTIPLIER)))
		walk->unknown = entity;
	else if (entity->kind == UAC3_KIND_INPUT)
		walk->unknown = walk_of(host, walks, entity->clocks[0])->unknown;
	else if (entity->nr_sources && entity->kind != UAC3_KIND_MIXER)
		walk->unknown = walk_at_pin(host, walks, entity, 0)->unknown;

	if (entity->kind == UAC3_KIND_CONVERTER ||
	    (entity->kind == UAC3_KIND_FEATURE &&
	     uac3_entity_layout(host->view, entity)->channels > LINUX_FEATURE_CHANNELS))
		walk->fails_at = entity;
	else if (uac3_is(entity, UAC3_ANY_UNIT & ~UAC3_KIND(MIXER)) && !is_effect(host, entity))
		for (unsigned int pin = 0; !walk->fails_at && pin < entity->nr_sources; pin++)
			walk->fails_at = walk_at_pin(host, walks, entity, pin)->fails_at;
}

static void walk_like_linux(const struct host *host, struct walk *walks)
{
	const struct uac3_model *model = host->view->model;
	const struct uac3_entity *entity;

	uac3_for_each_entity(entity, model)
		if (uac3_shows_entity(host->view, entity))
			find_obstacles(host, walks, entity);

	for (unsigned int i = model->nr_entities; i--;) {
		entity = &model->entities[i];
		if (!uac3_shows_entity(host->view, entity))
			continue;
		walks[i].reached |= entity->kind == UAC3_KIND_OUTPUT;
		if (walks[i].reached && walks[i].fails_at != entity && !is_effect(host, entity))
			for (unsigned int pin = 0; pin < entity->nr_sources; pin++)
				walk_at_pin(host, walks, entity, pin)->reached = true;
	}
}

static void check_controls_for_linux(const struct host *host, const struct uac3_entity *entity)
{
	static const char *const ignored[] = {
		"graphic_equalizer", "memory", "overload", "underflow", "overflow", "latency",
		"numerator", "denominator", NULL
	};
	const struct uac3_control *control;
	bool v3 = host->view->protocol == UAC3_PROTO_UAC3;

	warn_of_ignored(host, entity, ignored);
	if (v3 && uac3_is(entity, UAC3_ANY_CLOCK))
		warn_of_ignored(host, entity, (const char *[]){ "validity", "selector", NULL });
	if (listed(host, entity, "delay"))
		warn(host, entity, "writes 0 to delay, whatever it was set to");
	if (listed(host, entity, "crosspoints") && host->view->protocol != UAC3_PROTO_UAC1)
		warn(host, entity,
		     "addresses the wrong crosspoints; use a feature unit before each pin");
	if (v3 && entity->kind == UAC3_KIND_EXTENSION && listed(host, entity, "underflow"))
		warn(host, entity, "takes underflow for an enable switch");

	uac3_for_each_control(control, entity)
		if (is_per_channel(host, control) && control->nr_values > LINUX_CONTROL_CHANNELS)
			warn(host, entity, "has %s for the first %d channels only",
			     control->type->name, LINUX_CONTROL_CHANNELS);
}

static void check_entity_for_linux(const struct host *host, struct walk *walks,
				   const struct uac3_entity *entity)
{
	const struct walk *walk = walk_of(host, walks, entity);
	bool seeks_origin = walk->reached && !walk->fails_at &&
			    uac3_is(entity, UAC3_KIND(FEATURE) | UAC3_KIND(MIXER));

	for (unsigned int pin = 0; seeks_origin && pin < entity->nr_sources; pin++) {
		const struct walk *before = walk_at_pin(host, walks, entity, pin);

		if (before->unknown && !before->fails_at)
			warn(host, entity, REJECTS ", because this unit's audio stems from %s",
			     before->unknown->folder);
	}

	if (!lists_any(host, entity))
		return;
	if (is_effect(host, entity))
		warn(host, entity, "ignores effect units");
	else if (!walk->reached && uac3_is(entity, UAC3_KIND(INPUT) | UAC3_ANY_UNIT))
		warn(host, entity,
		     "ignores its controls: it reaches no output terminal without an effect unit or a converter");
	else if (walk->fails_at == entity)
		warn(host, entity, "ignores %s", entity->kind == UAC3_KIND_FEATURE ?
		     "a feature unit of more than 32 channels" : "rate converters");
	else if (walk->fails_at)
		warn(host, entity, "ignores its controls, because it comes after %s",
		     walk->fails_at->folder);
	else
		check_controls_for_linux(host, entity);
}

static void check_for_linux(const struct host *host)
{
	struct walk walks[UAC3_MAX_ENTITIES] = {};
	const struct uac3_entity *entity;

	walk_like_linux(host, walks);
	uac3_for_each_entity(entity, host->view->model)
		if (uac3_shows_entity(host->view, entity))
			check_entity_for_linux(host, walks, entity);
}

static bool offers_kind(const struct uac3_view *view, enum uac3_dir dir, enum uac3_format_kind kind)
{
	const struct uac3_alt *alt;

	uac3_for_each_alt(alt, &view->as[dir])
		if (alt->format->kind == kind)
			return true;
	return false;
}

static bool offers_dsd(const struct uac3_view *view)
{
	return offers_kind(view, UAC3_OUT, UAC3_FORMAT_DSD) ||
	       offers_kind(view, UAC3_IN, UAC3_FORMAT_DSD);
}

static void check_kinds_for_linux(const struct host *host, enum uac3_dir dir)
{
	const struct uac3_model *model = host->view->model;
	const struct uac3_list *kinds = &model->opts.streams[dir].formats;
	const u32 *kind;

	uac3_for_each(kind, kinds->values, model->streams[dir].nr_layouts ? kinds->count : 0)
		if (*kind != UAC3_FORMAT_PCM && !offers_kind(host->view, dir, *kind))
			warn(host, NULL,
			     "chooses %s, which lacks the %s of %c_formats; set protocols=uac2",
			     uac3_protocol_names[host->view->protocol], uac3_format_name(*kind),
			     uac3_dir_prefix(dir));
}

/* The ID of the clock that a stream's USB terminal names, or 0 without that stream. */
static u8 clock_id(const struct settings *function, enum uac3_dir dir)
{
	const struct uac3_stream_info *stream = &function->model.streams[dir];

	return stream->nr_layouts ? stream->terminal->clocks[0]->id : 0;
}

static void check_clock_ids(const struct host *host, enum uac3_dir dir)
{
	const struct settings *function = host->settings, *other;
	u8 id = clock_id(function, dir);

	for (other = function->first; id && other != function; other = other->next) {
		if (id != clock_id(other, UAC3_OUT) && id != clock_id(other, UAC3_IN))
			continue;
		warn(host, NULL,
		     "takes its clock for that of an earlier function, which has the id %u too",
		     id);
		return;
	}
}

/* What the choice of protocol costs. */
static void check_layout_for_linux(const struct host *host)
{
	const struct uac3_model *model = host->view->model;
	enum uac3_dir dir;

	uac3_for_each_dir(dir)
		check_kinds_for_linux(host, dir);
	if (!(BIT(host->view->protocol) & (UAC3_MASK_UAC2 | UAC3_MASK_UAC3)))
		return;
	if (needs_own_interface(host->settings))
		warn(host, NULL,
		     "6.1, unlike 6.12, gives it only streams and rates that the first function has. Give both the same single rate and the first every stream, or set protocols=uac1");
	check_clock_ids(host, UAC3_OUT);
	if (!model->shared_clock)
		check_clock_ids(host, UAC3_IN);
}

/* Whether the host could ask the two streams for different rates. */
static bool has_two_rates(const struct uac3_view *view)
{
	const struct uac3_as_interface *out = &view->as[UAC3_OUT], *in = &view->as[UAC3_IN];

	if (!out->nr_alts || !in->nr_alts || out->clock == in->clock)
		return false;
	return hweight32(out->rates) > 1 || hweight32(in->rates) > 1 ||
	       out->clock->rates[__ffs(out->rates)] != in->clock->rates[__ffs(in->rates)];
}

/* With ms_os, Windows is given the feedback endpoint. */
static bool lacks_feedback_for_windows(const struct uac3_model *model)
{
	for (unsigned int speed = 0; speed <= model->controller.top_speed; speed++)
		if (loads_on_windows(model) && !model->opts.ms_os &&
		    uac3_has_implicit_feedback(&model->views[model->configs[0]][speed]))
			return true;
	return false;
}

static void check_for_windows(const struct host *host)
{
	const struct uac3_entity *entity;
	enum uac3_dir dir;

	if (offers_dsd(host->view))
		warn(host, NULL,
		     "skips the settings with dsd; a player can send DoP in 24-bit pcm");
	if (host->view->protocol != UAC3_PROTO_UAC1 && has_two_rates(host->view))
		warn(host, NULL, "uses one clock, but each stream has its own; %s",
		     host->settings->opts.nr_entities ? "give both the same" :
		     "set shared_clock=1, with the same rates both ways");
	if (lacks_feedback_for_windows(host->view->model))
		warn(host, NULL, "cannot play with implicit feedback; use --host windows");

	uac3_for_each_dir(dir)
		if (host->view->as[dir].layout.channels > WINDOWS_SHARED_CHANNELS)
			warn(host, NULL,
			     "uses at most %d of the %u channels of %c_chmask or %c_channels in shared mode",
			     WINDOWS_SHARED_CHANNELS, host->view->as[dir].layout.channels,
			     uac3_dir_prefix(dir), uac3_dir_prefix(dir));

	uac3_for_each_entity(entity, host->view->model) {
		if (!uac3_shows_entity(host->view, entity))
			continue;
		if (entity->terminal_type == 0x0200 || entity->terminal_type == 0x0300)
			warn(host, entity, REJECTS " for the undefined type 0x%04x",
			     entity->terminal_type);
		if (uac3_is(entity, UAC3_ANY_PROCESSOR) && entity->nr_sources > 1)
			warn(host, entity, "supports this kind of unit with one source only");
		if (entity->kind == UAC3_KIND_CLOCK_SELECTOR)
			warn(host, entity, "reads a clock selector but never sets it");
		if (is_per_channel(host, listed(host, entity, "mute")) ||
		    is_per_channel(host, listed(host, entity, "volume")))
			warn(host, entity,
			     "hides the master control behind those for each channel");
	}
}

/* The one mixer that Apple supports: it adds a microphone, behind a feature unit, to the host. */
static bool mixes_sidetone(const struct host *host, const struct uac3_entity *entity)
{
	if (entity->kind != UAC3_KIND_MIXER || entity->nr_sources != 2)
		return false;
	for (unsigned int pin = 0; pin < entity->nr_sources; pin++) {
		const struct uac3_entity *unit = uac3_source(host->view, entity, pin), *input;

		if (unit->kind != UAC3_KIND_FEATURE)
			continue;
		input = uac3_source(host->view, unit, 0);
		if (input->kind == UAC3_KIND_INPUT &&
		    input->terminal_type != UAC_TERMINAL_STREAMING)
			return true;
	}
	return false;
}

static void check_for_apple(const struct host *host)
{
	const struct uac3_entity *entity;

	uac3_for_each_entity(entity, host->view->model) {
		/* The flat attributes' power domains ask nothing of a host. */
		if (!uac3_shows_entity(host->view, entity) ||
		    (!host->settings->opts.nr_entities && entity->kind == UAC3_KIND_POWER))
			continue;
		if (uac3_is(entity, APPLE_LACKS) && !mixes_sidetone(host, entity))
			warn(host, entity, "does not support this kind of entity");
		if (entity->kind == UAC3_KIND_SELECTOR)
			warn(host, entity, "supports selectors on macOS only");
		if (listed(host, entity, "input_gain") && !listed(host, entity, "volume"))
			warn(host, entity, "wants volume rather than input_gain");
	}
}

/* The view that is most like what --host windows gives. Returns NULL if there is only BADD. */
static const struct uac3_view *windows_view(const struct uac3_model *model)
{
	static const enum uac3_protocol best[] = {
		UAC3_PROTO_UAC2, UAC3_PROTO_UAC3, UAC3_PROTO_UAC1,
	};

	for (size_t i = 0; i < ARRAY_SIZE(best); i++)
		if (model->protocols & BIT(best[i]))
			return &model->views[best[i]][model->controller.top_speed];
	return NULL;
}

static bool starts_with_v3(const struct uac3_model *model)
{
	return BIT(model->configs[0]) & (UAC3_MASK_BADD | UAC3_MASK_UAC3);
}

static bool serves_windows(const struct uac3_model *model)
{
	return loads_on_windows(model) || model->opts.ms_os;
}

static void check_function(const struct settings *function, struct findings *findings[HOST_KINDS])
{
	const struct uac3_model *model = &function->model;
	struct host on_linux = { "Linux", function, linux_view(model), findings[ON_LINUX] };
	struct host on_windows = { "Windows", function, windows_view(model), findings[ON_WINDOWS] };
	struct host on_apple = { "Apple", function, on_linux.view, findings[ON_APPLE] };
	bool has_graph = on_linux.view->protocol != UAC3_PROTO_BADD;

	check_layout_for_linux(&on_linux);
	if (offers_dsd(on_linux.view))
		warn(&on_linux, NULL, "plays dsd only with snd-usb-audio's quirk_flags=0x8000");
	if (has_graph)
		check_for_linux(&on_linux);
	else if (function->opts.nr_entities)
		warn(&on_linux, NULL, "chooses badd, whose topology is fixed");

	if (!serves_windows(model) && (!*function->name || serves_windows(&function->first->model)))
		warn(&on_windows, NULL,
		     "needs a single uac1 or uac2 configuration; use --host windows");
	if (on_windows.view)
		check_for_windows(&on_windows);

	if (starts_with_v3(model) && !*function->name)
		warn(&on_apple, NULL, "needs uac1 or uac2 in the first configuration");
	if (on_windows.view && offers_dsd(on_windows.view))
		warn(&on_apple, NULL,
		     "lists no support for dsd; a player can send DoP in 24-bit pcm");
	if (has_graph)
		check_for_apple(&on_apple);
}

/* Prints the warnings for a host whose entry in @findings is NULL. */
static void check_hosts(const struct settings *settings, struct findings *findings[HOST_KINDS])
{
	const struct settings *function;

	for_each_function(function, settings)
		check_function(function, findings);
}

/*
 * The one configuration that has MIDI, counted from 0. Linux judges a configuration by its first
 * interface, which in a user's gadget is not the tool's.
 */
unsigned int midi_config(const struct settings *settings)
{
	const struct device *device = &settings->device;
	bool for_linux = device->host == HOST_STANDARD || device->host == HOST_LINUX;

	return for_linux && !device->add ? linux_config(&settings->model) : 0;
}

static void warn_of_midi(const struct settings *settings)
{
	unsigned int config = midi_config(settings);
	struct failure message;

	if (!settings->device.midi || settings->model.nr_configs == 1)
		return;
	describe(&message,
		 "midi: only configuration %u of %u has the ports, so %s will lack them. A single configuration serves every host",
		 config + 1, settings->model.nr_configs,
		 config ? "Windows, and any host that takes the first," :
			  "a host that takes another");
	settings_locate(settings, settings_line(settings, NULL, "midi"), &message);
	warning("%s", message.text);
}

/* What the driver would log at the bind. */
static void warn_of_model(const struct settings *function)
{
	struct failure message;
	struct uac3_reason why;

	for (unsigned int i = 0; uac3_model_warning(&function->model, i, &why); i++) {
		settings_locate_reason(function, why.text, &message);
		warning("%s", message.text);
	}
}

/* The driver has warned already where no configuration has implicit feedback. */
static void warn_of_kept_feedback(const struct settings *function)
{
	const struct uac3_model *model = &function->model;
	struct failure message;
	struct uac3_reason why;

	if (model->opts.c_sync != UAC3_SYNC_IMPLICIT || uac3_sync_warning(model, &why) ||
	    (model->protocols == UAC3_MASK_UAC2 && !model->opts.ms_os))
		return;
	describe(&message,
		 "c_sync: the feedback endpoint stays for %s; to save it, use --host linux protocols=uac2",
		 model->protocols == UAC3_MASK_UAC2 ? "Windows" : "the other protocols");
	settings_locate(function, settings_line(function, NULL, "c_sync"), &message);
	warning("%s", message.text);
}

static void warn_of_gadget(const struct settings *settings)
{
	const struct settings *function;

	for_each_function(function, settings) {
		warn_of_model(function);
		warn_of_kept_feedback(function);
	}
	warn_of_midi(settings);
}

/* For "up", which names only what the layout leaves out of all that was asked for. */
void warn_of_layout(const struct settings *settings)
{
	enum host_layout layout = settings->device.host;
	const struct settings *function;

	warn_of_gadget(settings);
	for_each_function(function, settings) {
		struct host on_linux = { "Linux", function, linux_view(&function->model), NULL };

		if (layout == HOST_STANDARD || layout == HOST_LINUX)
			check_layout_for_linux(&on_linux);
	}
}

void warn_of_hosts(const struct settings *settings)
{
	struct findings *none[HOST_KINDS] = {};

	warn_of_gadget(settings);
	check_hosts(settings, none);
}

/* @needs is what keeps the host from choosing a configuration, or NULL. */
static void print_findings(const char *name, const struct findings *findings, const char *needs)
{
	if (findings->rejects)
		printf("%s would reject it", name);
	else if (needs)
		printf("%s needs %s", name, needs);
	else if (findings->warnings)
		printf("%u warning%s for %s", findings->warnings, findings->warnings > 1 ? "s" : "",
		       name);
	else
		printf("no warning for %s", name);
}

/* What warn_of_hosts() will say, in one line. */
void print_host_verdict(const struct settings *settings)
{
	const struct uac3_model *model = &settings->model;
	struct findings on_linux = {}, on_windows = {}, on_apple = {};
	const struct settings *function;
	bool suits_windows = true;

	for_each_function(function, settings)
		suits_windows &= serves_windows(&function->model) &&
				 !lacks_feedback_for_windows(&function->model);
	check_hosts(settings, (struct findings *[]){ &on_linux, &on_windows, &on_apple });
	fputs("Hosts: ", stdout);
	print_findings("Linux", &on_linux, NULL);
	fputs("; ", stdout);
	print_findings("Windows", &on_windows, suits_windows ? NULL : "--host windows");
	if (suits_windows && model->opts.ms_os && !on_windows.rejects &&
	    (!loads_on_windows(model) || uac3_has_implicit_feedback(linux_view(model))))
		fputs(" (untried; else --host windows)", stdout);
	fputs("; ", stdout);
	print_findings("Apple", &on_apple, starts_with_v3(model) ? "uac1 or uac2 first" : NULL);
	puts(".");
}
