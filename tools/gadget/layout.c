// SPDX-License-Identifier: GPL-2.0-or-later
/* The layouts of the key host: the driver's keys that suit each kind of host. */

#include "settings.h"

const char *const host_words[] = {
	[HOST_STANDARD] = "standard",
	[HOST_WINDOWS] = "windows",
	[HOST_MAC] = "mac",
	[HOST_LINUX] = "linux",
	[HOST_ANDROID] = "android",
	[HOST_CONSOLE] = "console",
	[HOST_PS5] = "ps5",
	[HOST_SWITCH] = "switch",
	NULL
};

#define SETS(member, number) \
	.key = #member, .offset = offsetof(struct uac3_options, member), .value = (number)

/**
 * struct layout - what a host gets
 * @only: the set that has its one protocol, or 0 to leave those to the key protocols
 * @value: what it sets @key to
 * @key: one more key that it sets, or NULL
 * @offset: of that key's int in the options
 */
static const struct layout {
	unsigned int only;
	int value;
	const char *key;
	size_t offset;
} layouts[] = {
	[HOST_STANDARD] = {},
	[HOST_WINDOWS] = { UAC3_MASK_UAC2, SETS(fb_fs_bytes, 4) },
	[HOST_MAC] = { UAC3_MASK_UAC2, SETS(fb_ss_bytes, 8) },
	[HOST_LINUX] = {},
	[HOST_ANDROID] = { .only = UAC3_MASK_UAC2 },
	[HOST_CONSOLE] = { UAC3_MASK_UAC1, SETS(c_sync, UAC3_SYNC_ADAPTIVE) },
	[HOST_PS5] = { UAC3_MASK_UAC1, SETS(c_sync, UAC3_SYNC_ADAPTIVE) },
	[HOST_SWITCH] = { UAC3_MASK_UAC1, SETS(c_sync, UAC3_SYNC_ADAPTIVE) },
};

/* A key holds against the layout, unless it is in the file and the layout on the command line. */
static bool layout_decides(const struct settings *settings, const char *key)
{
	int line = settings_line(settings, NULL, key);

	return !line || (line != COMMAND_LINE && settings->device.host != HOST_STANDARD &&
			 settings_line(settings, NULL, "host") == COMMAND_LINE);
}

/* Whether the layout takes the place of the value that the file has for @key. */
bool layout_overrides(const struct settings *settings, const char *key)
{
	const struct layout *layout = &layouts[settings->device.host];

	if (!layout_decides(settings, key))
		return false;
	return !strcmp(key, "bos_summary") || !strcmp(key, "ms_os") ||
	       (layout->only && !strcmp(key, "protocols")) ||
	       (layout->key && !strcmp(key, layout->key));
}

static bool has_v3(const struct uac3_options *opts)
{
	return !opts->protocols.count || uac3_list_has(&opts->protocols, UAC3_PROTO_BADD) ||
	       uac3_list_has(&opts->protocols, UAC3_PROTO_UAC3);
}

/* A user's gadget is not ours to change. bos_summary=0 asks for libcomposite as it is. */
static bool may_override(const struct settings *settings, unsigned int given_links)
{
	return !given_links &&
	       (layout_decides(settings, "bos_summary") || settings->opts.bos_summary);
}

static bool lists_dsd(const struct settings *settings)
{
	enum uac3_dir dir;

	uac3_for_each_dir(dir)
		if (uac3_list_has(&settings->opts.streams[dir].formats, UAC3_FORMAT_DSD))
			return true;
	return false;
}

/*
 * The set with the one protocol of every configuration, or 0 to leave that to the key protocols.
 * Linux keeps one Audio 3.0 profile for all functions, and f_midi makes a card for each
 * configuration that it is in, so these two get a single configuration that every host takes.
 * So does DSD, which only Audio 2.0 has, and Linux would choose another.
 */
static unsigned int only_protocol(const struct settings *settings)
{
	unsigned int only = layouts[settings->device.host].only;

	if (only && layout_decides(settings, "protocols"))
		return only;
	if (settings->opts.protocols.count && !settings->layout_has_protocols)
		return 0;
	if (settings->first->layout_takes_uac1)
		return UAC3_MASK_UAC1;
	return settings->first->next || settings->device.midi || lists_dsd(settings) ?
	       UAC3_MASK_UAC2 : 0;
}

/* Windows would not play at all, so this holds even against the command line. */
static void keep_feedback(struct settings *settings)
{
	struct failure message;

	settings->opts.c_sync = UAC3_SYNC_ASYNC;
	describe(&message, "c_sync: Windows knows no implicit feedback, so its layout has async");
	settings_locate(settings, settings_line(settings, NULL, "c_sync"), &message);
	warning("%s", message.text);
}

/* Leaves ms_os off unless the user has set it; see layout_wants_ms_os(). */
void layout_apply(struct settings *settings, unsigned int given_links)
{
	const struct layout *layout = &layouts[settings->device.host];
	struct uac3_options *opts = &settings->opts;
	unsigned int only = only_protocol(settings);

	if (only) {
		settings->layout_has_protocols = true;
		opts->protocols.count = given_links ?: 1;
		for (unsigned int i = 0; i < opts->protocols.count; i++)
			opts->protocols.values[i] = __ffs(only);
	}
	if (layout->key && layout_decides(settings, layout->key))
		*(int *)((char *)opts + layout->offset) = layout->value;
	if (settings->device.host == HOST_WINDOWS && opts->c_sync == UAC3_SYNC_IMPLICIT)
		keep_feedback(settings);

	if (layout_decides(settings, "bos_summary"))
		opts->bos_summary = !given_links && has_v3(opts);
	if (layout_decides(settings, "ms_os"))
		opts->ms_os = false;
	if (!settings_line(settings, NULL, "log_all_requests"))
		opts->log_all_requests = may_override(settings, given_links);
}

static bool has_only_rate_of(const struct uac3_list *rates, const struct uac3_list *others)
{
	return rates->count == 1 && others->count == 1 && *rates->values == *others->values;
}

/*
 * Linux 6.1 looks for the terminals and clocks of every Audio 2.0 or 3.0 stream in the
 * first function. Returns whether this function would then lack a stream or run at a wrong rate.
 */
bool needs_own_interface(const struct settings *function)
{
	const struct uac3_model *own = &function->model, *first = &function->first->model;
	enum uac3_dir dir;

	uac3_for_each_dir(dir) {
		if (own == first || !own->streams[dir].nr_layouts)
			continue;
		if (!first->streams[dir].nr_layouts ||
		    first->streams[dir].terminal->id != own->streams[dir].terminal->id ||
		    !has_only_rate_of(&own->opts.streams[dir].srate,
				      &first->opts.streams[dir].srate))
			return true;
	}
	return false;
}

/* Whether Audio 1.0 has all the formats and jacks of a function, in the 1 ms that Apple wants. */
static bool fits_uac1(const struct settings *function)
{
	static struct uac3_options opts;
	static struct uac3_model model;
	const struct uac3_view *view = &model.views[UAC3_PROTO_UAC1][0];
	struct uac3_reason why;
	enum uac3_dir dir;
	bool fits;

	view += function->model.controller.top_speed;
	opts = function->opts;
	opts.protocols = (struct uac3_list){ 1, { UAC3_PROTO_UAC1 } };
	opts.ms_os = false;
	fits = !uac3_model_build(&model, &opts, 1, &function->model.controller, &why) &&
	       !uac3_desc_check(&model, &why) && !uac3_model_warning(&model, 0, &why) &&
	       uac3_view_is_complete(view);
	uac3_for_each_dir(dir)
		if (fits && view->as[dir].nr_alts)
			fits = view->as[dir].alts[0].per_second == MSEC_PER_SEC;
	uac3_model_free(&model);
	return fits;
}

/* Audio 1.0 has no clocks to confuse. @settings have their models, in what the layout chose. */
bool layout_prefers_uac1(const struct settings *settings)
{
	const struct settings *function;
	bool helps = false;

	if (!settings->layout_has_protocols || layouts[settings->device.host].only)
		return false;
	for_each_function(function, settings)
		helps |= needs_own_interface(function);
	for_each_function(function, settings)
		helps = helps && fits_uac1(function);
	return helps;
}

static bool wants_implicit_feedback(const struct settings *settings)
{
	const struct settings *function;

	for_each_function(function, settings->first)
		if (function->opts.c_sync == UAC3_SYNC_IMPLICIT)
			return true;
	return false;
}

/* By Microsoft's documentation. */
bool loads_on_windows(const struct uac3_model *model)
{
	return model->nr_configs == 1 && BIT(model->configs[0]) & (UAC3_MASK_UAC1 | UAC3_MASK_UAC2);
}

/* Whether the layout would add ms_os to @model, which was built without it. */
bool layout_wants_ms_os(const struct settings *settings, unsigned int given_links,
			const struct uac3_model *model)
{
	struct uac3_reason hidden_jack;

	/* With BADD alone the card has no switch for that jack, and one would move its numids. */
	if (model->protocols == UAC3_MASK_BADD && uac3_model_warning(model, 0, &hidden_jack))
		return false;
	/* The bind would refuse it. */
	if (!uac3_view_has_all_streams(model->views[model->configs[0]]))
		return false;
	if (settings->device.host != HOST_STANDARD || !layout_decides(settings, "ms_os") ||
	    !may_override(settings, given_links))
		return false;
	/* Windows would load a single uac2 as it is, but has its own rules for feedback. */
	return !loads_on_windows(model) ||
	       (model->configs[0] == UAC3_PROTO_UAC2 &&
		(settings->layout_has_protocols || wants_implicit_feedback(settings)));
}
