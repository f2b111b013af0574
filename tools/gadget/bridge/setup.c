// SPDX-License-Identifier: GPL-2.0-or-later
/* From the keys output, input and echo to a plan, and to the driver's keys that go with it. */

#include "bridge.h"
#include "cards.h"
#include "mixer.h"
#include "model/sync.h"
#include "offer.h"
#include "resampler.h"

/* Of the gadget as the settings have it. */
struct traits {
	unsigned int channels[UAC3_DIRS];
	struct uac3_list rates[UAC3_DIRS];
	bool has_volume;
	bool has_mute;
	bool has_input_controls;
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

/* @strict is false for the commands that only print, which may run on another machine. */
static int find_converter(struct bridge_change *change, struct settings *settings,
			  enum uac3_dir dir, bool strict, struct failure *failure)
{
	const struct converter *old = &change->old.converters[dir];
	struct converter *converter = &change->new.converters[dir];
	char *pcm = asked_pcm(settings, dir);
	int err;

	if (!strcasecmp(pcm, "auto") &&
	    cards_pick(change->gadget, dir, change->new.converters[UAC3_OUT].card, pcm, failure)) {
		if (strict)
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
	if (err == -EBUSY && !strcmp(old->pcm, pcm) && old->rates.count) {
		*converter = *old;
		return 0;
	}
	if (!err)
		return 0;

	cards_explain(change->gadget, converter, dir, err, failure);
	/* Waiting helps only with a card that is late or busy. */
	if (strict && err != -EBUSY && !cards_is_missing(converter))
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
	if (is_named && soft) {
		describe(failure,
			 "output_mixer: with soft_volume=1%s the volume would be applied twice",
			 chosen ? "" : ", which the microphone needs while input is none,");
		return refuse(settings, "output_mixer", failure);
	}
	if (*dac->pcm && !soft && traits->has_volume &&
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

static int make_plan(struct bridge_change *change, struct settings *settings,
		     unsigned int given_links, struct uac3_controller controller, bool strict,
		     struct failure *failure)
{
	struct plan *plan = &change->new;
	struct failure unused;
	struct traits traits;
	enum uac3_dir dir;

	cards_quiet_library();
	if (plan_load(&change->old, change->gadget, &unused))
		change->old = (struct plan){};
	plan->keep_volume = settings->device.keep_volume;
	plan->latency_us = settings->device.latency_us;
	note_start_volumes(plan, settings);
	if (settings->device.echo)
		return plan_echo(plan, settings, given_links, failure);
	if (!is_asked(settings, UAC3_OUT) && !is_asked(settings, UAC3_IN))
		return 0;

	if (settings->device.match_cards)
		offer_chosen_rates_both_ways(settings);
	if (survey(settings, given_links, &traits, failure))
		return -1;
	uac3_for_each_dir(dir)
		if (is_asked(settings, dir) &&
		    find_converter(change, settings, dir, strict, failure))
			return -1;
	choose_clock(plan, settings);
	if (choose_volume(plan, settings, &traits, failure))
		return -1;
	if (settings->device.match_cards)
		offer_abilities(settings, plan, given_links, controller);
	else
		warn_of_channels(plan, &traits);
	uac3_for_each_dir(dir)
		warn_of_resampling(&plan->converters[dir], dir,
				   settings->device.match_cards && !settings->opts.nr_entities ?
				   &settings->opts.streams[dir].srate : &traits.rates[dir]);
	return 0;
}

/* Completes @settings, and changes nothing on the board. */
int bridge_plan(struct bridge_change *change, const char *gadget, struct settings *settings,
		unsigned int given_links, struct uac3_controller controller,
		struct failure *failure)
{
	*change = (struct bridge_change){ .gadget = gadget };
	return make_plan(change, settings, given_links, controller, true, failure);
}

/* Completes @settings as "up" would, as far as this machine's cards allow. */
int bridge_preview(const char *gadget, struct settings *settings, struct failure *failure)
{
	struct bridge_change change = { .gadget = gadget };
	char udc[UAC3_NAME_SIZE];

	board_likely_controller(settings->device.udc, gadget, udc);
	return make_plan(&change, settings, 0, controller_describe(udc, gadget), false, failure);
}

void bridge_print_plan(const struct plan *plan)
{
	const char *dac = plan->converters[UAC3_OUT].pcm, *adc = plan->converters[UAC3_IN].pcm;

	if (*dac && *plan->mixer)
		printf("The host plays to %s, and sets its volume \"%s\"\n", dac, plan->mixer);
	else if (*dac)
		printf("The host plays to %s\n", dac);
	if (plan->echo)
		puts("The host records what it plays");
	if (*adc)
		printf("The host records from %s\n", adc);
}
