// SPDX-License-Identifier: GPL-2.0-or-later
/* The board's sound cards: which there are, and what a converter can do. */

#include <unistd.h>

#include "cards.h"
#include "control.h"
#include "iec958.h"
#include "pcm.h"

#define MAX_CARDS	32
#define FORBIDDEN	"this user may not open the sound cards; try sudo, or the group audio"

/* The first that a gadget lists is the one that it starts at. */
static const struct uac3_list usual_rates = {
	10, { 48000, 44100, 88200, 96000, 176400, 192000, 352800, 384000, 705600, 768000 }
};

/* How likely it is that a card is the one that the user means. */
enum rank {
	RANK_VIRTUAL,
	RANK_HDMI,
	RANK_BUILT_IN,
	RANK_OTHER,
	/* These two only for a function that has IEC 61937. */
	RANK_DIGITAL_HDMI,
	RANK_DIGITAL,
	RANK_PREFERRED,
};

struct choice {
	char pcm[UAC3_NAME_SIZE];
	char name[UAC3_NAME_SIZE];
	enum rank rank;
};

struct choices {
	bool prefers_digital;
	struct choice list[MAX_CARDS];
	unsigned int count;
};

__printf(5, 6) static void discard_message(const char *file, int line, const char *function,
					   int err, const char *fmt, ...)
{
	(void)file;
	(void)line;
	(void)function;
	(void)err;
	(void)fmt;
}

/* alsa-lib would print several lines for each attempt to open a card that is missing. */
void cards_quiet_library(void)
{
	snd_lib_error_set_handler(discard_message);
}

static snd_pcm_stream_t converter_stream(enum uac3_dir dir)
{
	return dir == UAC3_OUT ? SND_PCM_STREAM_PLAYBACK : SND_PCM_STREAM_CAPTURE;
}

/* @card is an ID or a number, here and below. */
bool cards_is_own(const char *gadget, const char *card)
{
	char udc[UAC3_NAME_SIZE], id[UAC3_NAME_SIZE], names[MAX_FUNCTIONS][UAC3_LABEL_SIZE];
	unsigned int count = list_functions(gadget, names);

	read_line(PATH(GADGETS "/%s/UDC", gadget), udc, sizeof(udc));
	while (count--)
		if (find_named_card(gadget, names[count], udc, id) >= 0 && cards_are_same(card, id))
			return true;
	return false;
}

/* alsa-lib passes over a card that the user may not open, as if it were not there. */
static bool are_cards_forbidden(void)
{
	bool forbidden = false;
	glob_t controls;

	find_paths("/dev/snd/controlC*", &controls);
	for (size_t i = 0; i < controls.gl_pathc; i++)
		forbidden |= access(controls.gl_pathv[i], R_OK) && errno == EACCES;
	globfree(&controls);
	return forbidden;
}

bool cards_is_missing(const struct converter *converter)
{
	return *converter->card && snd_card_get_index(converter->card) < 0 &&
	       !are_cards_forbidden();
}

/* False also where that is not known. */
bool cards_lacks_rate(const struct converter *converter, u32 rate)
{
	return converter->rates.count && uac3_list_has(&usual_rates, rate) &&
	       !uac3_list_has(&converter->rates, rate);
}

bool cards_are_same(const char *a, const char *b)
{
	int index = *a && *b ? snd_card_get_index(a) : -1;

	return (*a && !strcmp(a, b)) || (index >= 0 && index == snd_card_get_index(b));
}

/* A board that is plugged into itself has the host's card of the gadget too. */
static bool is_host_side(int card, const char *gadget)
{
	char ours[UAC3_NAME_SIZE], seen[UAC3_NAME_SIZE];

	read_line(PATH(GADGETS "/%s/strings/0x409/serialnumber", gadget), ours, sizeof(ours));
	read_line(PATH("/sys/class/sound/card%d/device/../serial", card), seen, sizeof(seen));
	return *ours && !strcmp(ours, seen);
}

static enum rank rank_of(const snd_ctl_card_info_t *card, const snd_pcm_info_t *pcm)
{
	const char *driver = snd_ctl_card_info_get_driver(card);

	if (!strcmp(driver, "Loopback") || !strcmp(driver, "Dummy"))
		return RANK_VIRTUAL;
	if (strcasestr(snd_ctl_card_info_get_name(card), "hdmi") ||
	    strcasestr(snd_pcm_info_get_name(pcm), "hdmi"))
		return RANK_HDMI;
	/* The Raspberry Pi's own socket, which nobody who has added a DAC means. */
	return str_has_prefix(driver, "bcm2835") ? RANK_BUILT_IN : RANK_OTHER;
}

/* Finds the card's first device that has the direction of @pcm, and is @digital if it is to be. */
static bool find_device(snd_ctl_t *ctl, snd_pcm_info_t *pcm, bool digital)
{
	for (int device = -1; !snd_ctl_pcm_next_device(ctl, &device) && device >= 0;) {
		snd_pcm_info_set_device(pcm, device);
		if (!snd_ctl_pcm_info(ctl, pcm) && (!digital || iec958_device_is_digital(ctl, pcm)))
			return true;
	}
	return false;
}

static void add_choice(struct choices *choices, snd_ctl_t *ctl, enum uac3_dir dir,
		       const char *preferred)
{
	struct choice *choice = &choices->list[choices->count];
	snd_ctl_card_info_t *card;
	snd_pcm_info_t *pcm;
	const char *id;
	bool digital;

	snd_ctl_card_info_alloca(&card);
	snd_pcm_info_alloca(&pcm);
	snd_pcm_info_set_stream(pcm, converter_stream(dir));
	digital = choices->prefers_digital && find_device(ctl, pcm, true);
	if ((!digital && !find_device(ctl, pcm, false)) || snd_ctl_card_info(ctl, card))
		return;

	id = snd_ctl_card_info_get_id(card);
	/* That driver takes only IEC 60958 subframes, which alsa-lib's "hdmi" makes. */
	scnprintf(choice->pcm, sizeof(choice->pcm), "%s:CARD=%s,DEV=%u",
		  strcmp(snd_ctl_card_info_get_driver(card), "vc4-hdmi") ? "hw" : "hdmi", id,
		  snd_pcm_info_get_device(pcm));
	strscpy(choice->name, snd_ctl_card_info_get_name(card), sizeof(choice->name));
	choice->rank = rank_of(card, pcm);
	if (digital)
		choice->rank = choice->rank == RANK_HDMI ? RANK_DIGITAL_HDMI : RANK_DIGITAL;
	if (cards_are_same(preferred, id))
		choice->rank = RANK_PREFERRED;
	choices->count++;
}

/* The cards @preferred and @left_out may be empty. */
static void find_choices(struct choices *choices, const char *gadget, enum uac3_dir dir,
			 const char *preferred, const char *left_out)
{
	choices->count = 0;
	for (int card = -1; choices->count < MAX_CARDS && !snd_card_next(&card) && card >= 0;) {
		snd_ctl_t *ctl;

		if (count_paths(PATH(CONTROLLERS "/*/device/gadget*/sound/card%d", card)) ||
		    is_host_side(card, gadget) || cards_are_same(left_out, PATH("%d", card)))
			continue;
		ctl = control_open_card(PATH("%d", card));
		if (!ctl)
			continue;
		add_choice(choices, ctl, dir, preferred);
		snd_ctl_close(ctl);
	}
}

static void list_choices(const struct choices *choices, enum uac3_dir dir, const char *key,
			 bool are_others, struct failure *message)
{
	if (!choices->count)
		describe(message, "%s the board has no %scard that can %s", message->text,
			 are_others ? "other " : "", dir == UAC3_OUT ? "play" : "record");
	for (unsigned int i = 0; i < choices->count; i++)
		describe(message, "%s%s %s=%s (%s)", message->text, i ? "," : " the board has",
			 key, choices->list[i].pcm, choices->list[i].name);
}

/* What "auto" means. The card @preferred wins if it has the direction; it may be empty. */
int cards_pick(const char *gadget, const char *function, enum uac3_dir dir, const char *preferred,
	       bool digital, char pcm[UAC3_NAME_SIZE], struct failure *failure)
{
	struct path key = make_path("%s%s%s", function, *function ? "." : "", converter_key(dir));
	struct choices choices = { .prefers_digital = digital };
	const struct choice *choice, *best = NULL;
	bool tie = false;

	if (are_cards_forbidden())
		return fail(failure, "%s=auto: " FORBIDDEN, key.text);
	find_choices(&choices, gadget, dir, preferred, "");
	uac3_for_each(choice, choices.list, choices.count) {
		if (best && choice->rank < best->rank)
			continue;
		tie = best && choice->rank == best->rank;
		best = choice;
	}
	if (best && !tie) {
		strscpy(pcm, best->pcm, UAC3_NAME_SIZE);
		return 0;
	}

	describe(failure, "%s=auto:%s", key.text, tie ? " say which card you mean;" : "");
	list_choices(&choices, dir, key.text, false, failure);
	if (!tie)
		describe(failure, "%s. Connect one, or enable its driver or overlay",
			 failure->text);
	return -1;
}

/* For a PCM that cannot be opened: PLUGIN:[CARD=]CARD[,[DEV=]DEVICE[,[SUBDEV=]SUBDEVICE]]. */
static void locate_by_name(struct converter *converter)
{
	static const char *const keys[] = { "CARD=", "DEV=", "SUBDEV=", NULL };
	char copy[UAC3_NAME_SIZE], *rest = copy;

	strscpy(copy, converter->pcm, sizeof(copy));
	strsep(&rest, ":");
	for (int place = 0; rest && keys[place]; place++) {
		char *value = strsep(&rest, ",");
		int key = place;

		for (int i = 0; keys[i]; i++)
			if (str_has_prefix(value, keys[i]))
				key = i;
		value += str_has_prefix(value, keys[key]);
		if (!key && !value[strcspn(value, "=:'\"{ ")])
			strscpy(converter->card, value, sizeof(converter->card));
		else if (key && isdigit(*value))
			kstrtoint(value, 10, key == 1 ? &converter->device : &converter->subdevice);
	}
}

static void locate(struct converter *converter, snd_pcm_t *pcm)
{
	snd_pcm_info_t *info;

	snd_pcm_info_alloca(&info);
	if (snd_pcm_info(pcm, info) || snd_pcm_info_get_card(info) < 0)
		return;
	read_line(PATH("/sys/class/sound/card%d/id", snd_pcm_info_get_card(info)), converter->card,
		  sizeof(converter->card));
	converter->device = snd_pcm_info_get_device(info);
	converter->subdevice = snd_pcm_info_get_subdevice(info);
}

static int read_abilities(struct converter *converter, snd_pcm_t *pcm)
{
	struct uac3_list *rates = &converter->rates, *channels = &converter->channels;
	snd_pcm_hw_params_t *params;
	snd_pcm_format_t format;
	const u32 *rate;
	int err;

	snd_pcm_hw_params_alloca(&params);
	err = pcm_choose_format(pcm, params, &format);
	if (err)
		return err;
	converter->is_digital = iec958_is_digital(pcm);
	converter->has_dsd = pcm_has_dsd(pcm, 0);
	converter->sample_bytes = snd_pcm_format_width(format) / BITS_PER_BYTE;
	uac3_for_each(rate, usual_rates.values, usual_rates.count)
		if (!snd_pcm_hw_params_test_rate(pcm, params, *rate, 0))
			rates->values[rates->count++] = *rate;
	for (unsigned int count = 1; count <= MAX_EXAMINED_CHANNELS; count++)
		if (!snd_pcm_hw_params_test_channels(pcm, params, count))
			channels->values[channels->count++] = count;
	return 0;
}

/* Fills in what it can of a converter that has only its name. Returns a negative errno. */
int cards_examine(struct converter *converter, enum uac3_dir dir)
{
	snd_pcm_t *pcm;
	int err = snd_pcm_open(&pcm, converter->pcm, converter_stream(dir), PCM_OPEN_MODE);

	if (err) {
		locate_by_name(converter);
		return err;
	}
	locate(converter, pcm);
	err = read_abilities(converter, pcm);
	snd_pcm_close(pcm);
	return err;
}

static void name_holder(const struct converter *converter, bool plays, struct failure *message)
{
	FILE *file = fopen(PATH("/proc/asound/card%d/pcm%d%c/sub%d/status",
				snd_card_get_index(converter->card), converter->device,
				plays ? 'p' : 'c', converter->subdevice), "re");
	char line[128], program[32];
	long pid = 0;

	while (file && fgets(line, sizeof(line), file))
		if (str_has_prefix(line, "owner_pid"))
			pid = strtol(line + strcspn(line, "0123456789"), NULL, 10);
	if (file)
		fclose(file);
	if (!read_line(PATH("/proc/%ld/comm", pid), program, sizeof(program)))
		describe(message, "%s, held by %s (process %ld)", message->text, program, pid);
}

/* Adds to a @message that names a PCM what is the matter with it. @err is a negative errno. */
void cards_add_cause(const struct converter *converter, bool plays, int err,
		     struct failure *message)
{
	if (cards_is_missing(converter) || err == -ENOENT) {
		describe(message, "%s is missing", message->text);
	} else if (err == -EBUSY) {
		describe(message, "%s is busy", message->text);
		name_holder(converter, plays, message);
	} else {
		describe(message, "%s cannot be used: %s", message->text, pcm_error_text(err));
	}
}

/* Says why the converter could not be used, and what else there is. */
void cards_explain(const char *gadget, const struct converter *converter, enum uac3_dir dir,
		   int err, struct failure *message)
{
	struct choices choices = {};

	describe(message, "%s %s", converter_key(dir), converter->pcm);
	if (are_cards_forbidden()) {
		describe(message, "%s: " FORBIDDEN, message->text);
		return;
	}
	cards_add_cause(converter, dir == UAC3_OUT, err, message);
	describe(message, "%s;", message->text);
	find_choices(&choices, gadget, dir, "", err == -EBUSY ? converter->card : "");
	list_choices(&choices, dir, converter_key(dir), err == -EBUSY, message);
}
