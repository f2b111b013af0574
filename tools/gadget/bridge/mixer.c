// SPDX-License-Identifier: GPL-2.0-or-later
/* The DAC's own volume control. It is named as alsamixer shows it: "Digital", "PCM". */

#include "mixer.h"

/* A control that cannot go this low, such as a gain stage of 6 dB, is no volume. */
#define QUIET_LEVEL	(-2000)
#define INAUDIBLE_LEVEL	(-6000)

static const char *const suffixes[] = { " Playback Volume", " Volume", "", NULL };

static bool find_mixer(struct mixer *mixer, const char *name)
{
	const snd_ctl_elem_iface_t iface = SND_CTL_ELEM_IFACE_MIXER;

	for (const char *const *suffix = suffixes; *suffix; suffix++) {
		struct path full = make_path("%s%s", name, *suffix);
		char *last_word = strrchr(full.text, ' ');

		if (!control_find(&mixer->volume, mixer->ctl, iface, full.text) ||
		    mixer->volume.is_virtual ||
		    control_to_level(&mixer->volume, mixer->volume.max) == LEVEL_SILENT)
			continue;
		if (last_word)
			*last_word = '\0';
		control_find(&mixer->unmuted, mixer->ctl, iface, PATH("%s Switch", full.text));
		return true;
	}
	return false;
}

/* The lowest that is not silence. */
long mixer_lowest_level(const struct mixer *mixer)
{
	long silent = control_from_level(&mixer->volume, LEVEL_SILENT);
	long level = control_to_level(&mixer->volume, silent);

	return level == LEVEL_SILENT ? control_to_level(&mixer->volume, silent + 1) : level;
}

/* That of its loudest channel. */
long mixer_level(const struct mixer *mixer)
{
	return control_to_level(&mixer->volume, control_value(&mixer->volume, mixer->volume.max));
}

struct listing {
	struct mixer mixer;
	struct failure text;
	char last[UAC3_NAME_SIZE];
	unsigned int count;
};

static void list_if_volume(void *context, const char *element)
{
	struct listing *listing = context;
	char name[UAC3_NAME_SIZE], *suffix;

	strscpy(name, element, sizeof(name));
	suffix = strstr(name, suffixes[0]);
	if (!suffix)
		return;
	*suffix = '\0';
	if (!find_mixer(&listing->mixer, name))
		return;
	describe(&listing->text, "%s%s\"%s\"", listing->text.text, listing->count ? ", " : "",
		 name);
	strscpy(listing->last, name, sizeof(listing->last));
	listing->count++;
}

static bool is_volume(struct mixer *mixer, const char *name)
{
	return find_mixer(mixer, name) && mixer_lowest_level(mixer) <= QUIET_LEVEL;
}

static const char *evident_mixer(struct listing *listing)
{
	/* These act on every output. */
	static const char *const usual[] = { "Master", "Digital", "PCM", "DAC", "Playback" };
	bool headphone = is_volume(&listing->mixer, "Headphone");
	bool speaker = is_volume(&listing->mixer, "Speaker");

	for (size_t i = 0; i < ARRAY_SIZE(usual); i++)
		if (is_volume(&listing->mixer, usual[i]))
			return usual[i];
	/* Either of the two would leave the other output at a fixed level. */
	if (headphone || speaker)
		return !speaker ? "Headphone" : !headphone ? "Speaker" : "";
	/* Such a control mixes an input into the output. */
	if (listing->count != 1 || strstr(listing->last, "Mic") || !strcmp(listing->last, "Line"))
		return "";
	return is_volume(&listing->mixer, listing->last) ? listing->last : "";
}

/* What the key output_mixer comes to. @name is left empty for none. */
int mixer_choose(const struct converter *dac, const char *wanted, char name[UAC3_NAME_SIZE],
		 struct failure *failure)
{
	struct listing listing = { .mixer.ctl = control_open_card(dac->card) };
	bool automatic = !strcasecmp(wanted, "auto");
	int err = 0;

	strscpy(name, automatic || !strcasecmp(wanted, "none") ? "" : wanted, UAC3_NAME_SIZE);
	if (!listing.mixer.ctl)
		return 0;
	control_list_names(listing.mixer.ctl, list_if_volume, &listing);

	/* A card's further devices are digital as a rule, and its mixer does not reach them. */
	if (automatic && !dac->device && !str_has_prefix(dac->pcm, "hdmi:") &&
	    !str_has_prefix(dac->pcm, "iec958:"))
		strscpy(name, evident_mixer(&listing), UAC3_NAME_SIZE);
	else if (*name && !find_mixer(&listing.mixer, name))
		err = fail(failure,
			   "output_mixer: card %s has no volume \"%s\" in decibels; it has %s",
			   dac->card, name, listing.count ? listing.text.text : "none");
	mixer_close(&listing.mixer);
	return err;
}

/* The host can do nothing about a control that the bridge leaves alone. */
void mixer_warn_if_inaudible(const struct plan *plan)
{
	const struct converter *dac = &plan->converters[UAC3_OUT];
	struct mixer mixer = { .ctl = control_open_card(dac->card) };
	char name[UAC3_NAME_SIZE];
	struct failure unused;

	if (!mixer_choose(dac, *plan->mixer ? plan->mixer : "auto", name, &unused) && *name &&
	    find_mixer(&mixer, name)) {
		bool muted = !plan->mixer_switch && !control_value(&mixer.unmuted, 1);

		if (muted || (!*plan->mixer && mixer_level(&mixer) <= INAUDIBLE_LEVEL))
			warning("output: \"%s\" is %s, and stays so; see alsamixer -c %s",
				name, muted ? "muted" : "turned down", dac->card);
	}
	mixer_close(&mixer);
}

/* Returns false if the plan has none, or the card now lacks it. */
bool mixer_open(struct mixer *mixer, const struct plan *plan)
{
	mixer->ctl = *plan->mixer ? control_open_card(plan->converters[UAC3_OUT].card) : NULL;
	if (mixer->ctl && !find_mixer(mixer, plan->mixer))
		mixer_close(mixer);
	if (!plan->mixer_switch)
		mixer->unmuted = (struct control){};
	return mixer->ctl;
}

void mixer_close(struct mixer *mixer)
{
	if (mixer->ctl)
		snd_ctl_close(mixer->ctl);
	*mixer = (struct mixer){};
}
