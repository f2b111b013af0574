// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * On a controller that holds a single packet, the service interval is all the time
 * that an interrupt has. This says so, and finds a change that gives 1 ms by having
 * the driver's code validate each candidate.
 */

#include "tool.h"

#define PACKETS_AT_1_MS	1000

/* The ways in which a format can be made smaller. */
enum measure {
	RATE,
	SSIZE,
	CHANNELS,
	MEASURES
};

/**
 * struct search - for settings with 1 ms packets
 * @model: that of the settings as they are
 * @given: their attributes, with the entities
 * @dirs: the set of directions to change
 * @most: the greatest value of each measure that the candidate keeps
 * @opts: the candidate
 */
struct search {
	const struct uac3_model *model;
	const struct uac3_options *given;
	unsigned int dirs;
	u32 most[MEASURES];
	struct uac3_options opts;
};

/* Returns the setting with the shortest interval under 1 ms, or NULL. @ssize may be 0 for any. */
static const struct uac3_alt *fastest_alt(const struct uac3_model *model, enum uac3_dir dir,
					  unsigned int ssize)
{
	const struct uac3_alt *alt, *fastest = NULL;

	for (int protocol = 0; protocol < UAC3_PROTOCOLS; protocol++) {
		const struct uac3_view *view = &model->views[protocol][model->controller.top_speed];

		if (!(model->protocols & BIT(protocol)))
			continue;
		uac3_for_each_alt(alt, &view->as[dir])
			if ((!ssize || alt->format->subslot_size == ssize) &&
			    alt->per_second > (fastest ? fastest->per_second : PACKETS_AT_1_MS))
				fastest = alt;
	}
	return fastest;
}

/* Returns how many are left. */
static unsigned int keep_up_to(struct uac3_list *list, u32 most, bool masks)
{
	unsigned int count = list->count;

	list->count = 0;
	for (unsigned int i = 0; i < count; i++)
		if ((masks ? (u32)hweight32(list->values[i]) : list->values[i]) <= most)
			list->values[list->count++] = list->values[i];
	return list->count;
}

/* A list that would be left empty gets the greatest value itself. */
static void shrink(struct uac3_stream_options *side, const u32 *most)
{
	side->hs_bint = 0;
	if (!keep_up_to(&side->srate, most[RATE], false))
		side->srate = (struct uac3_list){ 1, { most[RATE] } };
	if (!keep_up_to(&side->ssize, most[SSIZE], false))
		side->ssize = (struct uac3_list){ 1, { most[SSIZE] } };
	keep_up_to(&side->chmask, most[CHANNELS], true);
	if (!keep_up_to(&side->channels, most[CHANNELS], false) && !side->chmask.count)
		side->channels = (struct uac3_list){ 1, { most[CHANNELS] } };
}

static bool gives_1_ms(struct search *search)
{
	static struct uac3_model model;
	struct uac3_reason why;
	enum uac3_dir dir;
	bool fits;

	search->opts = *search->given;
	uac3_for_each_dir(dir)
		if (search->dirs & BIT(dir))
			shrink(&search->opts.streams[dir], search->most);

	fits = !uac3_model_build(&model, &search->opts, search->model->nr_configs,
				 &search->model->controller, &why) &&
	       !uac3_desc_check(&model, &why);
	uac3_for_each_dir(dir)
		if (fits && search->dirs & BIT(dir))
			fits = !fastest_alt(&model, dir, 0);
	uac3_model_free(&model);
	return fits;
}

/* Returns the next rate below @rate that is listed or usual, or 0. */
static u32 rate_below(const struct search *search, u32 rate)
{
	static const u32 usual[] = { 44100, 48000, 88200, 96000, 176400, 192000, 352800, 384000 };
	const struct uac3_clock_domain *clock = search->model->streams[__ffs(search->dirs)].clock;
	const u32 *other;
	u32 next = 0;

	uac3_for_each(other, usual, ARRAY_SIZE(usual))
		if (*other < rate)
			next = max(next, *other);
	uac3_for_each(other, clock->rates, clock->nr_rates)
		if (*other < rate)
			next = max(next, *other);
	return next;
}

/* The greatest value of @measure in the settings as they are. */
static u32 listed_most(const struct search *search, enum measure measure)
{
	enum uac3_dir dir;
	u32 most = 0;

	uac3_for_each_dir(dir) {
		const struct uac3_stream_options *side = &search->model->opts.streams[dir];
		const struct uac3_list *list = measure == RATE ? &side->srate : &side->ssize;

		if (!(search->dirs & BIT(dir)))
			continue;
		if (measure == CHANNELS)
			most = max_t(u32, most, search->model->streams[dir].widest.channels);
		for (unsigned int i = 0; measure != CHANNELS && i < list->count; i++)
			most = max(most, list->values[i]);
	}
	return most;
}

/* Finds the greatest value of @measure that gives 1 ms. Samples of 8 bits are no advice. */
static bool find_most(struct search *search, enum measure measure)
{
	u32 *most = &search->most[measure];

	for (*most = listed_most(search, measure); !gives_1_ms(search);) {
		*most = measure == RATE ? rate_below(search, *most) : *most - 1;
		if (*most < (measure == SSIZE ? 2U : 1U))
			return false;
	}
	return true;
}

/* Adds a line with the candidate, as arguments for the command line. */
static void add_change(const struct search *search, struct failure *message)
{
	char before[PAGE_BYTES], after[PAGE_BYTES];
	const char *name;

	describe(message, "%s\n ", message->text);
	for (unsigned int i = 0; (name = uac3_option_name(i)); i++) {
		uac3_option_show(&search->model->opts, name, before, sizeof(before));
		uac3_option_show(&search->opts, name, after, sizeof(after));
		if (strcmp(before, after))
			describe(message, "%s %s=%s", message->text, name, strim(after));
	}
}

static void keep_everything(struct search *search)
{
	for (enum measure measure = 0; measure < MEASURES; measure++)
		search->most[measure] = listed_most(search, measure);
}

/* Returns how many changes it has added. */
static unsigned int add_changes(struct search *search, struct failure *message)
{
	unsigned int count = 0, lowered = 0;

	/* Perhaps only hs_bint is in the way. */
	keep_everything(search);
	if (gives_1_ms(search)) {
		add_change(search, message);
		return 1;
	}

	for (enum measure measure = 0; measure < MEASURES; measure++) {
		keep_everything(search);
		if (find_most(search, measure)) {
			add_change(search, message);
			count++;
		}
	}

	/* Several lists at once: keep what can be kept of channels, then bits, then rates. */
	search->most[RATE] = UAC3_BASE_RATE;
	search->most[SSIZE] = 2;
	if (!find_most(search, CHANNELS) || !find_most(search, SSIZE) || !find_most(search, RATE))
		return count;
	for (enum measure measure = 0; measure < MEASURES; measure++)
		lowered += search->most[measure] < listed_most(search, measure);
	if (lowered < 2)
		return count;
	add_change(search, message);
	return count + 1;
}

static void add_intervals(const struct uac3_model *model, enum uac3_dir dir,
			  struct failure *message)
{
	const char *separator = "";

	describe(message, "%s\nEach %s interrupt must be handled within", message->text,
		 dir == UAC3_OUT ? "capture" : "playback");
	for (unsigned int ssize = sizeof(u32); ssize; ssize--) {
		const struct uac3_alt *alt = fastest_alt(model, dir, ssize);

		if (!alt)
			continue;
		describe(message, "%s%s %ld us at %u bits", message->text, separator,
			 USEC_PER_SEC / alt->per_second, 8 * ssize);
		if (model->streams[dir].nr_layouts > 1)
			describe(message, "%s on %u channels", message->text, alt->layout.channels);
		separator = ",";
	}
	describe(message, "%s.", message->text);
}

static void advise(const struct uac3_model *model, const struct uac3_options *given,
		   unsigned int dirs, const char *udc)
{
	static struct search search;
	struct failure message, changes = {};
	unsigned int count;
	enum uac3_dir dir;

	describe(&message,
		 "%s holds one packet at a time, so a late interrupt loses audio, and queue_us does not help%s.",
		 udc,
		 model->controller.quirks.frame_parity ? ", unless it uses descriptor DMA" : "");
	uac3_for_each_dir(dir)
		if (dirs & BIT(dir) && fastest_alt(model, dir, 0))
			add_intervals(model, dir, &message);

	search = (struct search){ .model = model, .given = given, .dirs = dirs };
	count = add_changes(&search, &changes);
	if (count)
		warning("%s\nFor 1000 us, set%s:%s", message.text, count > 1 ? " one of" : "",
			changes.text);
	else
		warning("%s\nNo lower rate or sample size gives 1000 us with these channels.",
			message.text);
}

static void advise_each_clock(const struct uac3_model *model, const struct uac3_options *given,
			      const char *udc)
{
	unsigned int dirs = 0;
	enum uac3_dir dir;

	uac3_for_each_dir(dir)
		if (fastest_alt(model, dir, 0))
			dirs |= BIT(dir);

	/* Streams on one clock must list the same rates. */
	if (dirs && model->shared_clock) {
		advise(model, given, BIT(UAC3_OUT) | BIT(UAC3_IN), udc);
		return;
	}
	uac3_for_each_dir(dir)
		if (dirs & BIT(dir))
			advise(model, given, BIT(dir), udc);
}

/* Whether a setting would give an interrupt less than 1 ms. @settings may be untrimmed yet. */
bool risks_late_interrupts(const struct settings *settings, unsigned int given_links,
			   struct uac3_controller controller)
{
	static struct uac3_model model;
	struct uac3_reason why;
	bool risks;

	if (!controller.quirks.single_buffered)
		return false;
	controller.top_speed = min_t(int, controller.top_speed, settings->device.max_speed);
	risks = uac3_model_build(&model, &settings->opts, count_links(&settings->opts, given_links),
				 &controller, &why) ||
		fastest_alt(&model, UAC3_OUT, 0) || fastest_alt(&model, UAC3_IN, 0);
	uac3_model_free(&model);
	return risks;
}

/* @settings has been validated. */
void warn_of_latency(const struct settings *settings, unsigned int given_links,
		     struct uac3_controller controller, const char *udc)
{
	unsigned int nr_configs = count_links(&settings->opts, given_links);
	static struct uac3_model model;
	struct uac3_reason why;

	if (!controller.quirks.single_buffered)
		return;
	controller.top_speed = min_t(int, controller.top_speed, settings->device.max_speed);
	if (!uac3_model_build(&model, &settings->opts, nr_configs, &controller, &why))
		advise_each_clock(&model, &settings->opts, udc);
	uac3_model_free(&model);
}
