// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The key match_cards: offering the host what the converters can do. A key that is set holds,
 * but for the lists of kinds, which are cut down.
 */

#include "jack.h"
#include "mixer.h"
#include "model/sync.h"
#include "offer.h"

#define TERMINAL_MICROPHONE	"0x0201"
#define TERMINAL_HEADPHONES	"0x0302"
/* In hundredths of a decibel. */
#define WIDEST_RANGE		10000
#define FINE_STEP		50

/* What the offer is cut down to, step by step, until its packets come each millisecond. */
static const struct limit {
	u32 rate;
	u32 sample_bytes;
	u32 channels;
} limits[] = {
	{ U32_MAX, 4, 8 }, { 96000, 4, 8 }, { 96000, 3, 8 }, { 96000, 3, 2 }, { 48000, 3, 2 },
	{ 48000, 2, 2 },
};

/* For a converter that is missing or busy. */
static const struct converter unknown = {
	.rates = { 2, { 48000, 44100 } },
	.channels = { 1, { 2 } },
	.sample_bytes = 3,
};

static bool is_set(const struct settings *settings, char prefix, const char *key)
{
	return settings_line(settings, NULL, PATH("%c_%s", prefix, key));
}

static void suggest(struct settings *settings, char prefix, const char *key, const char *value)
{
	struct uac3_reason why;

	if (!is_set(settings, prefix, key))
		uac3_option_store(&settings->opts, PATH("%c_%s", prefix, key), value, &why);
}

static void append(struct path *list, u32 value)
{
	strlcat(list->text, PATH("%s%u", *list->text ? "," : "", value), sizeof(list->text));
}

/* More than two inputs are no speaker layout, so they are offered as a count. */
static void offer_channels(struct settings *settings, enum uac3_dir dir,
			   const struct uac3_list *counts, u32 limit)
{
	static const u32 masks[] = { [2] = 0x3, [4] = 0x33, [6] = 0x3f, [8] = 0x63f };
	struct path positioned = {}, counted = {};
	char prefix = uac3_dir_prefix(dir);
	u32 most = min(counts->values[counts->count - 1], limit);

	if (is_set(settings, prefix, "chmask") || is_set(settings, prefix, "channels"))
		return;
	if (most == 1 || (dir == UAC3_IN && most > 2)) {
		append(&counted, most);
	} else {
		/* A converter with more channels plays the rest as silence. */
		for (u32 count = 2; count <= (dir == UAC3_OUT ? most : 2); count += 2)
			append(&positioned, masks[count]);
	}
	suggest(settings, prefix, "chmask", *positioned.text ? positioned.text : "0");
	suggest(settings, prefix, "channels", *counted.text ? counted.text : "0");
}

static const struct converter *known(const struct plan *plan, enum uac3_dir dir)
{
	const struct converter *converter = &plan->converters[dir];

	return converter->rates.count && converter->channels.count ? converter : &unknown;
}

static struct path common_rates(const struct converter *a, const struct converter *b, u32 limit)
{
	struct path rates = {};
	const u32 *rate;

	uac3_for_each(rate, a->rates.values, a->rates.count)
		if (*rate <= limit && uac3_list_has(&b->rates, *rate))
			append(&rates, *rate);
	return rates;
}

/* One clock has one list. If two converters have no rate in common, the input is resampled. */
static void offer_rates(struct settings *settings, const struct plan *plan, u32 limit)
{
	enum uac3_dir dir, leading = *plan->converters[UAC3_OUT].pcm ? UAC3_OUT : UAC3_IN;
	bool shared = uac3_shares_clock(&settings->opts);

	if (shared && (is_set(settings, 'c', "srate") || is_set(settings, 'p', "srate")))
		return;
	uac3_for_each_dir(dir) {
		enum uac3_dir own = shared ? leading : dir;
		enum uac3_dir other = shared && *plan->converters[!own].pcm ? !own : own;
		struct path rates = common_rates(known(plan, own), known(plan, other), limit);

		if (!*rates.text)
			rates = common_rates(known(plan, own), known(plan, own), limit);
		if (*plan->converters[own].pcm)
			suggest(settings, uac3_dir_prefix(dir), "srate",
				*rates.text ? rates.text : "48000");
	}
}

static void offer_formats(struct settings *settings, enum uac3_dir dir,
			  const struct converter *converter, const struct limit *limit)
{
	struct path sizes = {};

	for (u32 size = 2; size <= min_t(u32, converter->sample_bytes, limit->sample_bytes); size++)
		append(&sizes, size);
	suggest(settings, uac3_dir_prefix(dir), "ssize", sizes.text);
	offer_channels(settings, dir, &converter->channels, limit->channels);
}

static bool carries(const struct plan *plan, enum uac3_dir dir, enum uac3_format_kind kind)
{
	const struct converter *converter = &plan->converters[dir];

	if (kind != UAC3_FORMAT_IEC61937 && kind != UAC3_FORMAT_DSD)
		return true;
	if (dir == UAC3_OUT && plan->mix)
		return false;
	/* A card that could not be asked may. */
	return !converter->rates.count ||
	       (kind == UAC3_FORMAT_DSD ? converter->has_dsd : converter->is_digital);
}

/* Hosts choose by what is offered, so a setting that gives only silence is worse than none. */
static void offer_kinds(struct settings *settings, const struct plan *plan, enum uac3_dir dir)
{
	struct uac3_list *kinds = &settings->opts.streams[dir].formats, kept = {};
	const u32 *kind;

	uac3_for_each(kind, kinds->values, kinds->count) {
		if (carries(plan, dir, *kind))
			kept.values[kept.count++] = *kind;
		else
			warning("%c_formats: leaving out %s, which %s cannot carry%s",
				uac3_dir_prefix(dir), uac3_format_names[*kind],
				dir == UAC3_OUT && plan->mix ? "a mix" : plan->converters[dir].pcm,
				dir == UAC3_OUT && !plan->mix && *kind == UAC3_FORMAT_DSD ?
				" natively; it will get DoP" : "");
	}
	*kinds = kept.count ? kept : (struct uac3_list){ 1, { UAC3_FORMAT_PCM } };
}

/* Above 0 dB a DAC clips, so that part of its range is left out. */
static void offer_volume_range(struct settings *settings, const struct plan *plan)
{
	long top, bottom, step;
	struct mixer mixer;

	if (is_set(settings, 'c', "volume_min") || is_set(settings, 'c', "volume_max") ||
	    is_set(settings, 'c', "volume_res") || !mixer_open(&mixer, plan))
		return;
	top = control_to_level(&mixer.volume, mixer.volume.max);
	step = top - control_to_level(&mixer.volume, mixer.volume.max - 1);
	step = step <= FINE_STEP ? FINE_STEP : 2 * FINE_STEP;
	top = min(top, 0L) / step * step;
	bottom = max(mixer_lowest_level(&mixer), (long)-WIDEST_RANGE) / step * step;
	mixer_close(&mixer);
	if (bottom >= top)
		return;
	suggest(settings, 'c', "volume_min", PATH("%ld", bottom * 256 / 100));
	suggest(settings, 'c', "volume_max", PATH("%ld", top * 256 / 100));
	suggest(settings, 'c', "volume_res", PATH("%ld", step * 256 / 100));
}

/* A Linux desktop takes note of a jack only for these two types of terminal. */
static void offer_jack(struct settings *settings, enum uac3_dir dir)
{
	suggest(settings, uac3_dir_prefix(dir), "jack_present", "1");
	suggest(settings, uac3_dir_prefix(!dir), "terminal_type",
		dir == UAC3_OUT ? TERMINAL_HEADPHONES : TERMINAL_MICROPHONE);
}

void offer_abilities(struct settings *settings, const struct plan *plan, unsigned int given_links,
		     struct uac3_controller controller)
{
	const struct limit *limit;
	enum uac3_dir dir;

	offer_volume_range(settings, plan);
	uac3_for_each_dir(dir) {
		if (!*plan->converters[dir].pcm)
			continue;
		offer_kinds(settings, plan, dir);
		if (!settings->opts.nr_entities && jack_exists(&plan->converters[dir], dir))
			offer_jack(settings, dir);
	}

	uac3_for_each(limit, limits, ARRAY_SIZE(limits)) {
		uac3_for_each_dir(dir)
			if (*plan->converters[dir].pcm)
				offer_formats(settings, dir, known(plan, dir), limit);
		offer_rates(settings, plan, limit->rate);
		if (!risks_late_interrupts(settings, given_links, controller))
			break;
	}
}
