// SPDX-License-Identifier: GPL-2.0-or-later
/* What to say when the controller has too few endpoints for all that the gadget has. */

#include "tool.h"

/* How the driver's reason counts them. */
#define DRIVERS_COUNTS	". It has "
#define MAX_ADVICE	400

/**
 * struct demand - the endpoints that one part of the gadget takes
 * @count: by direction
 * @uses: what its IN endpoints are for, each after ", "
 */
struct demand {
	unsigned int count[UAC3_DIRS];
	char uses[48];
};

static void add_use(struct demand *demand, bool has_it, const char *use)
{
	demand->count[UAC3_IN] += has_it;
	if (has_it)
		strlcat(demand->uses, PATH(", %s", use), sizeof(demand->uses));
}

/* An endpoint is claimed if any speed needs it, or Windows's enumeration does. */
static bool has_feedback(const struct uac3_model *model)
{
	for (unsigned int speed = 0; speed <= model->controller.top_speed; speed++) {
		for (unsigned int i = 0; i < model->nr_configs; i++)
			if (model->views[model->configs[i]][speed].as[UAC3_OUT].feedback_bytes)
				return true;
		if (model->alternate_views[speed].as[UAC3_OUT].feedback_bytes)
			return true;
	}
	return false;
}

static bool has_interrupt(const struct uac3_model *model)
{
	for (unsigned int i = 0; i < model->nr_configs; i++)
		if (uac3_wants_interrupt(&model->views[model->configs[i]][0]))
			return true;
	return false;
}

static struct demand demand_of(const struct uac3_model *model)
{
	struct demand demand = { .count[UAC3_OUT] = !!model->streams[UAC3_OUT].nr_layouts };

	add_use(&demand, model->streams[UAC3_IN].nr_layouts, "playback");
	add_use(&demand, has_feedback(model), "feedback");
	add_use(&demand, has_interrupt(model), "interrupt");
	return demand;
}

static void add_row(struct failure *table, struct demand *total, const char *part,
		    struct demand demand)
{
	enum uac3_dir dir;

	uac3_for_each_dir(dir)
		total->count[dir] += demand.count[dir];
	describe(table, "%s\n  %2u IN %2u OUT  %s%s", table->text, demand.count[UAC3_IN],
		 demand.count[UAC3_OUT], part, *demand.uses ? PATH(" (%s)", demand.uses + 2) : "");
}

/*
 * @others is what was held when @refuser bound, or after all audio functions if that is NULL. An
 * earlier function may have gone without its interrupt endpoint, so the owner may have more.
 */
static void add_rows(struct failure *table, struct demand *total, const struct settings *settings,
		     const struct settings *refuser, struct demand others)
{
	const struct settings *function;
	bool is_earlier = true;
	enum uac3_dir dir;

	for_each_function(function, settings) {
		struct demand demand = demand_of(&function->model);

		add_row(table, total,
			*function->name ? PATH("function.%s", function->name) : "audio", demand);
		is_earlier &= function != refuser;
		uac3_for_each_dir(dir)
			if (is_earlier)
				others.count[dir] -= min(others.count[dir], demand.count[dir]);
	}
	if (settings->device.buttons)
		add_row(table, total, "buttons", (struct demand){ .count[UAC3_IN] = 1 });
	if (settings->device.midi)
		add_row(table, total, "midi", (struct demand){ .count = { 1, 1 } });
	if (settings->device.add)
		add_row(table, total, PATH("the other functions of %s, at least",
					   settings->device.gadget), others);
}

__printf(2, 3) static void add_way(struct failure *ways, const char *fmt, ...)
{
	struct failure way;
	va_list args;

	va_start(args, fmt);
	vscnprintf(way.text, sizeof(way.text), fmt, args);
	va_end(args);
	/* The message has to hold the table too, and half a line would be wrong advice. */
	if (strlen(ways->text) + strlen(way.text) < MAX_ADVICE)
		describe(ways, "%s\n  %s", ways->text, way.text);
}

/* The driver's code knows whether the two streams are alike enough. */
static bool could_be_implicit(const struct settings *function)
{
	static struct uac3_options opts;
	static struct uac3_model model;
	struct uac3_reason why;
	bool could;

	if (function->device.host == HOST_WINDOWS ||
	    (function->device.add && function->model.nr_configs > 1))
		return false;
	opts = function->opts;
	opts.protocols = (struct uac3_list){ 1, { UAC3_PROTO_UAC2 } };
	opts.c_sync = UAC3_SYNC_IMPLICIT;
	opts.shared_clock = true;
	opts.ms_os = false;
	could = !uac3_model_build(&model, &opts, 1, &function->model.controller, &why) &&
		!has_feedback(&model);
	uac3_model_free(&model);
	return could;
}

/* As arguments for the command line. */
static void add_ways_of(struct failure *ways, const struct settings *function)
{
	const struct uac3_model *model = &function->model;
	struct path at = make_path("%s%s", function->name, *function->name ? "." : "");

	if (has_interrupt(model))
		add_way(ways, "%sinterrupt_present=0", at.text);
	if (has_feedback(model))
		add_way(ways, "%sc_sync=adaptive", at.text);
	if (has_feedback(model) && could_be_implicit(function))
		add_way(ways, "%sc_sync=implicit %sshared_clock=1 protocols=uac2 --host linux",
			at.text, at.text);
}

static void add_ways(struct failure *ways, const struct settings *settings, bool lacks_in)
{
	const struct settings *function;

	if (settings->device.buttons && lacks_in)
		add_way(ways, "buttons=none");
	if (settings->device.midi)
		add_way(ways, "midi=0");
	for_each_function(function, lacks_in ? settings : NULL)
		add_ways_of(ways, function);
}

/* Takes "7 IN and 7 OUT, of which others hold 5 and 2". */
static bool read_counts(const char *reason, struct demand *has, struct demand *held)
{
	unsigned int *counts[] = {
		&has->count[UAC3_IN], &has->count[UAC3_OUT],
		&held->count[UAC3_IN], &held->count[UAC3_OUT],
	};
	char *at = strstr(reason, DRIVERS_COUNTS);

	for (size_t i = 0; at && i < ARRAY_SIZE(counts); i++) {
		at = strpbrk(at, "0123456789");
		if (at)
			*counts[i] = strtoul(at, &at, 10);
	}
	return at;
}

/*
 * Returns false, and leaves @failure alone, unless the gadget needs more endpoints than there are.
 * @reason is the driver's, for @refuser or for one more function after all of @settings.
 */
bool explain_endpoints(const struct settings *settings, const char *udc, const char *reason,
		       const struct settings *refuser, struct failure *failure)
{
	struct demand has = {}, held = {}, total = {};
	struct failure table = {}, ways = {};
	bool lacks_in;

	if (!read_counts(reason, &has, &held))
		return false;
	add_rows(&table, &total, settings, refuser, held);
	lacks_in = total.count[UAC3_IN] > has.count[UAC3_IN];
	if (!lacks_in && total.count[UAC3_OUT] <= has.count[UAC3_OUT])
		return false;

	add_ways(&ways, settings, lacks_in);
	describe(failure,
		 "the gadget needs %u IN and %u OUT endpoints, but %s has %u and %u:%s\nLeave out a function%s%s",
		 total.count[UAC3_IN], total.count[UAC3_OUT], udc, has.count[UAC3_IN],
		 has.count[UAC3_OUT], table.text,
		 *ways.text ? ", or free one endpoint with each of these:" : "", ways.text);
	return true;
}

/* The gadget is bound, since this is the one endpoint that the driver can do without. */
void warn_of_endpoints(const struct settings *settings, const char *udc)
{
	char id[UAC3_NAME_SIZE], value[UAC3_NAME_SIZE];
	const struct settings *function;
	struct failure message;

	for_each_function(function, settings) {
		int card = find_named_card(settings->device.gadget, function->name, udc, id);

		if (!card_status(card, "interrupt", value, sizeof(value)))
			continue;
		describe(&message,
			 "%s has no IN endpoint left for interrupts, so the host will not\n"
			 "hear of the board's changes. To free one, %sleave out another function.",
			 udc, has_feedback(&function->model) ? "set c_sync=adaptive or " : "");
		name_function_in(function, &message);
		warning("%s", message.text);
	}
}
