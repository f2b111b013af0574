// SPDX-License-Identifier: GPL-2.0-or-later
/* From the keys output, input and echo to plans, and to the driver's keys that go with them. */

#include "bridge.h"
#include "cards.h"
#include "mixer.h"
#include "model/sync.h"
#include "offer.h"
#include "resampler.h"

/* Of a function as the settings have it. */
struct traits {
	unsigned int channels[UAC3_DIRS];
	struct uac3_list rates[UAC3_DIRS];
	bool has_volume;
	bool has_mute;
	bool has_input_controls;
};

/* @strict is false for the commands that only print, which may run on another machine. */
struct planning {
	struct bridge_change *change;
	unsigned int given_links;
	struct uac3_controller controller;
	bool strict;
};

static char *asked_pcm(struct settings *settings, enum uac3_dir dir)
{
	return dir == UAC3_OUT ? settings->device.output : settings->device.input;
}

static int refuse(const struct settings *settings, const char *key, struct failure *failure)
{
	return settings_locate(settings, settings_line(settings, NULL, key), failure);
}

/* A file that "keys" has printed names every key, but has chosen only those that it changes. */
static bool is_chosen(const struct settings *settings, const char *key)
{
	return settings_line(settings, NULL, key) == COMMAND_LINE ||
	       settings_changed_line(settings, NULL, key);
}

static bool is_asked(struct settings *settings, enum uac3_dir dir)
{
	return *asked_pcm(settings, dir) && strcasecmp(asked_pcm(settings, dir), "none");
}

/* BADD has a volume and a mute even if the settings say no, but only Linux would use those. */
static bool is_wanted(const struct uac3_control *control)
{
	return control && control->protocols != UAC3_MASK_BADD;
}

static void survey_stream(const struct uac3_model *model, enum uac3_dir dir, struct traits *traits)
{
	const struct uac3_clock_domain *clock = model->streams[dir].clock;
	struct uac3_list *rates = &traits->rates[dir];

	traits->channels[dir] = model->streams[dir].widest.channels;
	rates->count = clock ? min_t(unsigned int, clock->nr_rates, UAC3_MAX_LIST) : 0;
	for (unsigned int i = 0; i < rates->count; i++)
		rates->values[i] = clock->rates[i];
}

/* Profiles, layouts and sections all have a say in these, so only the model knows. */
static int survey(struct settings *settings, unsigned int given_links, struct traits *traits,
		  struct failure *failure)
{
	static struct uac3_model model;
	enum uac3_dir dir;

	if (settings_validate(settings, given_links, any_controller, &model, failure))
		return -1;
	uac3_for_each_dir(dir)
		survey_stream(&model, dir, traits);
	traits->has_volume = is_wanted(model.streams[UAC3_OUT].roles[UAC3_ROLE_VOLUME]);
	traits->has_mute = is_wanted(model.streams[UAC3_OUT].roles[UAC3_ROLE_MUTE]);
	traits->has_input_controls = model.streams[UAC3_IN].roles[UAC3_ROLE_VOLUME] ||
				     model.streams[UAC3_IN].roles[UAC3_ROLE_MUTE];
	uac3_model_free(&model);

	uac3_for_each_dir(dir) {
		if (!is_asked(settings, dir) || traits->channels[dir])
			continue;
		describe(failure,
			 "%s: the host cannot %s this gadget; take sound_card, or set %c_chmask",
			 converter_key(dir), dir == UAC3_OUT ? "play to" : "record from",
			 uac3_dir_prefix(dir));
		return refuse(settings, converter_key(dir), failure);
	}
	return 0;
}

static bool lists_kind(const struct settings *settings, enum uac3_dir dir,
		       enum uac3_format_kind kind)
{
	return uac3_list_has(&settings->opts.streams[dir].formats, kind);
}

/* Returns NULL unless the plans in force know what @pcm can do. */
static const struct converter *find_examined(const struct plans *old, enum uac3_dir dir,
					     const char *pcm)
{
	const struct plan *plan;

	uac3_for_each(plan, old->functions, old->count)
		if (!strcmp(plan->converters[dir].pcm, pcm) && plan->converters[dir].rates.count)
			return &plan->converters[dir];
	return NULL;
}

static int find_converter(const struct planning *planning, struct plan *plan,
			  struct settings *settings, enum uac3_dir dir, struct failure *failure)
{
	const struct bridge_change *change = planning->change;
	struct converter *converter = &plan->converters[dir];
	char *pcm = asked_pcm(settings, dir);
	const struct converter *old;
	int err;

	if (!strcasecmp(pcm, "auto") &&
	    cards_pick(change->gadget, settings->name, dir, plan->converters[UAC3_OUT].card,
		       lists_kind(settings, dir, UAC3_FORMAT_IEC61937), pcm, failure)) {
		if (planning->strict)
			return -1;
		warning("%s", failure->text);
	}
	strscpy(converter->pcm, pcm, sizeof(converter->pcm));
	if (!strcasecmp(pcm, "auto"))
		return 0;

	err = cards_examine(converter, dir);
	if (cards_is_own(change->gadget, converter->card)) {
		describe(failure, "%s: %s is the gadget's own card, not the board's converter",
			 converter_key(dir), pcm);
		return refuse(settings, converter_key(dir), failure);
	}
	/* Most likely the gadget's own bridge has it, which "up" must not disturb for nothing. */
	old = find_examined(&change->old, dir, pcm);
	if (err == -EBUSY && old) {
		*converter = *old;
		return 0;
	}
	if (!err)
		return 0;

	cards_explain(change->gadget, converter, dir, err, failure);
	/* Waiting helps only with a card that is late or busy. */
	if (planning->strict && err != -EBUSY && !cards_is_missing(converter))
		return -1;
	warning("%s. The bridge will wait for it", failure->text);
	if (settings->device.match_cards)
		warning("the host is offered only stereo at 44.1 and 48 kHz; for all that the\n"
			"card can do, run \"up\" again when it is there and free");
	return 0;
}

static void store(struct settings *settings, const char *key, const char *value)
{
	struct uac3_reason why;

	uac3_option_store(&settings->opts, key, value, &why);
}

/* The DAC is the clock, and the ADC if there is no DAC. */
static void choose_clock(struct plan *plan, struct settings *settings)
{
	enum uac3_dir dir = *plan->converters[UAC3_OUT].card ? UAC3_OUT : UAC3_IN;
	const char *clock_card = settings->opts.timer_address.card;
	const struct converter *source = &plan->converters[dir];

	if (*source->card && !is_chosen(settings, "timer_source") &&
	    !uac3_follows_bus(&settings->opts))
		store(settings, "timer_source", PATH("hw:%s,%d,%d", source->card, source->device,
						     2 * source->subdevice + (dir == UAC3_IN)));
	uac3_for_each_dir(dir) {
		struct converter *converter = &plan->converters[dir];

		converter->paced = *settings->opts.timer_source &&
				   cards_are_same(converter->card, clock_card) &&
				   uac3_has_pitch(&settings->opts, dir);
		if (*converter->pcm && !converter->paced && !resampler_is_built_in())
			warning("%s: its clock is not the gadget's, and this program was built\n"
				"without libsamplerate, so it will click now and then",
				converter_key(dir));
	}
}

/*
 * The presets set soft_volume for want of a DAC, so it gives way to a mixer. But it is one
 * switch for both directions, and a microphone that has no link would be left unmuted.
 */
static int choose_volume(struct plan *plan, struct settings *settings, const struct traits *traits,
			 struct failure *failure)
{
	const struct converter *dac = &plan->converters[UAC3_OUT];
	const char *wanted = settings->device.output_mixer;
	bool is_named = strcasecmp(wanted, "auto") && strcasecmp(wanted, "none");
	bool chosen = settings_line(settings, NULL, "soft_volume") == COMMAND_LINE;
	bool for_input = traits->has_input_controls && !*plan->converters[UAC3_IN].pcm;
	bool soft = settings->opts.soft_volume && (chosen || for_input);

	if (is_named && *dac->pcm && !traits->has_volume) {
		describe(failure, "output_mixer: the gadget has no volume to pass on to it");
		return refuse(settings, "output_mixer", failure);
	}
	if (is_named && plan->mix) {
		describe(failure,
			 "output_mixer: %s plays several functions, each at a volume of its own",
			 dac->pcm);
		return refuse(settings, "output_mixer", failure);
	}
	if (is_named && soft) {
		describe(failure,
			 "output_mixer: with soft_volume=1%s the volume would be applied twice",
			 chosen ? "" : ", which the microphone needs while input is none,");
		return refuse(settings, "output_mixer", failure);
	}
	if (*dac->pcm && !plan->mix && !soft && traits->has_volume &&
	    mixer_choose(dac, wanted, plan->mixer, failure))
		return refuse(settings, "output_mixer", failure);
	if (!chosen)
		store(settings, "soft_volume", *plan->mixer ? "0" : "1");
	plan->soft_volume = settings->opts.soft_volume;
	plan->mixer_switch = *plan->mixer && traits->has_mute;
	mixer_warn_if_inaudible(plan);
	return 0;
}

static void note_start_volumes(struct plan *plan, const struct settings *settings)
{
	enum uac3_dir dir;

	uac3_for_each_dir(dir) {
		struct path key = make_path("%c_volume_start", uac3_dir_prefix(dir));

		/* What a file says is for the first time, if the volume is kept. */
		if (plan->keep_volume ? settings_line(settings, NULL, key.text) == COMMAND_LINE :
					is_chosen(settings, key.text))
			plan->start_given |= BIT(dir);
	}
}

static void warn_of_channels(const struct plan *plan, const struct traits *traits)
{
	const struct converter *dac = &plan->converters[UAC3_OUT];
	u32 most = dac->channels.count ? dac->channels.values[dac->channels.count - 1] : 0;

	if (most && most < min(traits->channels[UAC3_OUT], MAX_EXAMINED_CHANNELS))
		warning("output: %s has %u of the gadget's %u channels; the rest is not heard",
			dac->pcm, most, traits->channels[UAC3_OUT]);
}

/* At the highest rates, that can be too much for a small board. */
static void warn_of_resampling(const struct converter *converter, enum uac3_dir dir,
			       const struct uac3_list *rates)
{
	struct path lacking = {};
	const u32 *rate;

	uac3_for_each(rate, rates->values, rates->count)
		if (cards_lacks_rate(converter, *rate))
			strlcat(lacking.text, PATH("%s%g", *lacking.text ? ", " : "", *rate / 1e3),
				sizeof(lacking.text));
	if (*lacking.text)
		warning("%s: %s lacks %s kHz, which the bridge has to resample", converter_key(dir),
			converter->pcm, lacking.text);
}

static int plan_echo(struct plan *plan, struct settings *settings, unsigned int given_links,
		     struct failure *failure)
{
	struct traits traits;
	enum uac3_dir dir;

	uac3_for_each_dir(dir) {
		if (!is_asked(settings, dir))
			continue;
		describe(failure,
			 "%s: an echo takes the place of the DAC and the ADC; set %s=none or echo=0",
			 converter_key(dir), converter_key(dir));
		return refuse(settings, converter_key(dir), failure);
	}
	if (survey(settings, given_links, &traits, failure))
		return -1;
	if (!traits.channels[UAC3_OUT] || !traits.channels[UAC3_IN]) {
		describe(failure, "echo: the host cannot %s this gadget; take the preset echo",
			 traits.channels[UAC3_OUT] ? "record from" : "play to");
		return refuse(settings, "echo", failure);
	}
	plan->echo = 1;
	return 0;
}

static bool has_converter(const struct plan *plan)
{
	return *plan->converters[UAC3_OUT].pcm || *plan->converters[UAC3_IN].pcm;
}

/* All that does not depend on the other functions. */
static int begin_plan(const struct planning *planning, struct plan *plan, struct settings *settings,
		      struct traits *traits, struct failure *failure)
{
	const struct device *device = &settings->device;
	enum uac3_dir dir;

	strscpy(plan->function, settings->name, sizeof(plan->function));
	strscpy(plan->card_id, settings->opts.card_id, sizeof(plan->card_id));
	plan->keep_volume = device->keep_volume;
	plan->latency_us = device->latency_us;
	plan->takes_dop = lists_kind(settings, UAC3_OUT, UAC3_FORMAT_DSD);
	if (settings == settings->first) {
		plan->buttons = device->buttons;
		strscpy(plan->buttons_from, device->buttons_from, sizeof(plan->buttons_from));
	}
	note_start_volumes(plan, settings);
	if (device->echo)
		return plan_echo(plan, settings, planning->given_links, failure);
	if (!is_asked(settings, UAC3_OUT) && !is_asked(settings, UAC3_IN))
		return 0;

	if (survey(settings, planning->given_links, traits, failure))
		return -1;
	uac3_for_each_dir(dir)
		if (is_asked(settings, dir) &&
		    find_converter(planning, plan, settings, dir, failure))
			return -1;
	return 0;
}

static bool is_direct(const struct converter *converter)
{
	return str_has_prefix(converter->pcm, "hw:") || str_has_prefix(converter->pcm, "plughw:");
}

/* Two plugins on one card may well lead to different channels. */
static bool is_same_converter(const struct converter *a, const struct converter *b)
{
	if (*a->pcm && !strcmp(a->pcm, b->pcm))
		return true;
	return is_direct(a) && is_direct(b) && cards_are_same(a->card, b->card) &&
	       a->device == b->device && a->subdevice == b->subdevice;
}

static void share_converters(struct plans *plans, struct plan *plan)
{
	const struct converter *adc = &plan->converters[UAC3_IN];

	for (struct plan *earlier = plans->functions; earlier < plan; earlier++) {
		if (!plan->mix && is_same_converter(&earlier->converters[UAC3_OUT],
						    &plan->converters[UAC3_OUT])) {
			earlier->mix = earlier - plans->functions + 1;
			plan->mix = earlier->mix;
		}
		if (is_same_converter(&earlier->converters[UAC3_IN], adc) && is_direct(adc))
			warning("input: two functions have %s, and only one at a time can record;\n"
				"alsa-lib's dsnoop shares a card", adc->pcm);
	}
}

/* The DAC cannot be opened again for a wider stream while another plays. */
static void widen_mix(struct plans *plans, int mix, unsigned int channels)
{
	struct plan *plan;

	uac3_for_each(plan, plans->functions, plans->count)
		if (plan->mix == mix)
			plan->mix_channels = max_t(int, plan->mix_channels, max(channels, 2U));
}

static int finish_plan(const struct planning *planning, struct plan *plan,
		       struct settings *settings, struct traits *traits, struct failure *failure)
{
	bool matches = settings->device.match_cards;
	enum uac3_dir dir;

	choose_clock(plan, settings);
	if (choose_volume(plan, settings, traits, failure))
		return -1;
	if (matches)
		offer_abilities(settings, plan, planning->given_links, planning->controller);
	else
		warn_of_channels(plan, traits);
	uac3_for_each_dir(dir)
		warn_of_resampling(&plan->converters[dir], dir,
				   matches && !settings->opts.nr_entities ?
				   &settings->opts.streams[dir].srate : &traits->rates[dir]);
	if (!plan->mix)
		return 0;
	if (matches && survey(settings, planning->given_links, traits, failure))
		return -1;
	widen_mix(&planning->change->new, plan->mix, traits->channels[UAC3_OUT]);
	return 0;
}

/* Whoever names the first function's DAC has said which card "auto" means. */
static void follow_first_output(struct settings *first)
{
	struct settings *later;

	for_each_function(later, first->next)
		if (is_asked(first, UAC3_OUT) && !strcasecmp(later->device.output, "auto"))
			strscpy(later->device.output, first->device.output,
				sizeof(later->device.output));
}

static int make_plans(const struct planning *planning, struct settings *first,
		      struct failure *failure)
{
	struct bridge_change *change = planning->change;
	struct plans *plans = &change->new;
	struct traits traits[MAX_FUNCTIONS] = {};
	struct settings *settings;
	struct failure unused;
	unsigned int index = 0;

	cards_quiet_library();
	plans_load(&change->old, change->gadget, &unused);
	follow_first_output(first);
	for_each_function(settings, first) {
		struct plan *plan = &plans->functions[plans->count];

		if (begin_plan(planning, plan, settings, &traits[plans->count++], failure))
			return -1;
		share_converters(plans, plan);
	}
	for_each_function(settings, first) {
		struct plan *plan = &plans->functions[index];

		if (has_converter(plan) &&
		    finish_plan(planning, plan, settings, &traits[index], failure))
			return -1;
		index++;
	}
	return 0;
}

/* Completes the @settings of every function, and changes nothing on the board. */
int bridge_plan(struct bridge_change *change, const char *gadget, struct settings *settings,
		unsigned int given_links, struct uac3_controller controller,
		struct failure *failure)
{
	const struct planning planning = { change, given_links, controller, true };

	*change = (struct bridge_change){ .gadget = gadget };
	return make_plans(&planning, settings, failure);
}

/* Completes @settings as "up" would, as far as this machine's cards allow. */
int bridge_preview(const char *gadget, struct settings *settings, struct failure *failure)
{
	struct bridge_change change = { .gadget = gadget };
	struct planning planning = { .change = &change };
	char udc[UAC3_NAME_SIZE];

	board_likely_controller(settings->device.udc, gadget, udc);
	planning.controller = controller_describe(udc, gadget);
	return make_plans(&planning, settings, failure);
}

static void print_plan(const struct plan *plan)
{
	const char *dac = plan->converters[UAC3_OUT].pcm, *adc = plan->converters[UAC3_IN].pcm;
	struct path host = *plan->function ? make_path("Through %s, the host", plan->function) :
					     make_path("The host");

	if (*dac && *plan->mixer)
		printf("%s plays to %s, and sets its volume \"%s\"\n", host.text, dac, plan->mixer);
	else if (*dac)
		printf("%s plays to %s%s\n", host.text, dac, plan->mix ? ", in a mix" : "");
	if (plan->echo)
		printf("%s records what it plays\n", host.text);
	if (*adc)
		printf("%s records from %s\n", host.text, adc);
}

void bridge_print_plan(const struct plans *plans)
{
	const struct plan *plan;

	uac3_for_each(plan, plans->functions, plans->count)
		print_plan(plan);
}
