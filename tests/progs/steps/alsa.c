// SPDX-License-Identifier: GPL-2.0-or-later
/* Steps that read, write and listen to the ALSA controls of any number of cards. */

#include <alsa/asoundlib.h>
#include <fnmatch.h>
#include <limits.h>

#include "steps.h"

#define MAX_CARDS	8
#define MAX_CONTROLS	1024

struct card {
	char *name;
	snd_ctl_t *ctl;
	snd_ctl_elem_list_t *list;
	bool listening;
	bool changed[MAX_CONTROLS];	/* by numid: an event came and no step took it yet */
};

struct control {
	struct card *card;
	unsigned int numid;
	snd_ctl_elem_info_t *info;
	snd_ctl_elem_value_t *value;
};

static struct card cards[MAX_CARDS];

static int must(int status)
{
	if (status < 0)
		step_fail("%s", snd_strerror(status));
	return status;
}

static struct card *find_card(const char *name)
{
	struct card *card = cards;

	for (; card->name; card++) {
		if (!strcmp(card->name, name))
			return card;
		if (card == &cards[MAX_CARDS - 1])
			step_fail("too many cards");
	}

	card->name = strdup(name);
	must(snd_ctl_open(&card->ctl, step_setting(name), SND_CTL_NONBLOCK));
	must(snd_ctl_elem_list_malloc(&card->list));
	must(snd_ctl_elem_list_alloc_space(card->list, MAX_CONTROLS));
	must(snd_ctl_elem_list(card->ctl, card->list));
	return card;
}

/* Takes CARD NAME from @args. What it returns is good until the next call. */
static const struct control *find_control(char **args)
{
	static struct control control;
	struct card *card = find_card(args[0]);
	int found = 0;

	for (unsigned int i = 0; i < snd_ctl_elem_list_get_used(card->list); i++) {
		if (!fnmatch(args[1], snd_ctl_elem_list_get_name(card->list, i), 0)) {
			control.numid = snd_ctl_elem_list_get_numid(card->list, i);
			found++;
		}
	}
	if (found != 1)
		step_fail("%s has %d such controls", args[0], found);

	if (!control.info) {
		must(snd_ctl_elem_info_malloc(&control.info));
		must(snd_ctl_elem_value_malloc(&control.value));
	}
	control.card = card;
	snd_ctl_elem_info_clear(control.info);
	snd_ctl_elem_info_set_numid(control.info, control.numid);
	must(snd_ctl_elem_info(card->ctl, control.info));
	snd_ctl_elem_value_clear(control.value);
	snd_ctl_elem_value_set_numid(control.value, control.numid);
	return &control;
}

static const char *item_name(const struct control *control, unsigned int item)
{
	snd_ctl_elem_info_set_item(control->info, item);
	must(snd_ctl_elem_info(control->card->ctl, control->info));
	return snd_ctl_elem_info_get_item_name(control->info);
}

static const char *read_values(const struct control *control)
{
	const snd_ctl_elem_value_t *value = control->value;
	const char *result = step_result(NULL);

	must(snd_ctl_elem_read(control->card->ctl, control->value));
	for (unsigned int i = 0; i < snd_ctl_elem_info_get_count(control->info); i++) {
		if (i)
			step_result(" ");
		switch (snd_ctl_elem_info_get_type(control->info)) {
		case SND_CTL_ELEM_TYPE_BOOLEAN:
			result = step_result(snd_ctl_elem_value_get_boolean(value, i) ? "on" :
											"off");
			break;
		case SND_CTL_ELEM_TYPE_INTEGER:
			result = step_result("%ld", snd_ctl_elem_value_get_integer(value, i));
			break;
		case SND_CTL_ELEM_TYPE_ENUMERATED:
			result = item_name(control, snd_ctl_elem_value_get_enumerated(value, i));
			result = step_result("%s", result);
			break;
		default:
			step_fail("cannot read a control of this type");
		}
	}
	return result;
}

static const char *run_get(char **args)
{
	return read_values(find_control(args));
}

/* Values go to the driver as they are; amixer would clamp them first. */
static int write_values(char **args)
{
	const struct control *control = find_control(args);
	const unsigned int count = snd_ctl_elem_info_get_count(control->info);
	char **words = args + 2;
	unsigned int i;

	for (i = 0; i < count && words[i]; i++) {
		long value = !strcmp(words[i], "on");

		if (!value && strcmp(words[i], "off"))
			value = step_number(words[i], 10, LONG_MIN, LONG_MAX);
		if (snd_ctl_elem_info_get_type(control->info) == SND_CTL_ELEM_TYPE_ENUMERATED)
			snd_ctl_elem_value_set_enumerated(control->value, i, value);
		else
			snd_ctl_elem_value_set_integer(control->value, i, value);
	}
	if (i < count || words[i])
		step_fail("the control has %u values", count);
	return snd_ctl_elem_write(control->card->ctl, control->value);
}

static const char *run_set(char **args)
{
	must(write_values(args));
	return NULL;
}

static const char *run_try(char **args)
{
	const int status = write_values(args);

	return status < 0 ? strerrorname_np(-status) : "ok";
}

static const char *run_info(char **args)
{
	const struct control *control = find_control(args);
	const snd_ctl_elem_info_t *info = control->info;
	const snd_ctl_elem_type_t type = snd_ctl_elem_info_get_type(info);
	const char *result;

	result = step_result("%s %s %u %s",
			     snd_ctl_elem_iface_name(snd_ctl_elem_info_get_interface(info)),
			     snd_ctl_elem_info_is_writable(info) ? "rw" : "ro",
			     snd_ctl_elem_info_get_count(info), snd_ctl_elem_type_name(type));
	if (type == SND_CTL_ELEM_TYPE_INTEGER)
		step_result(" %ld %ld", snd_ctl_elem_info_get_min(info),
			    snd_ctl_elem_info_get_max(info));
	if (type == SND_CTL_ELEM_TYPE_ENUMERATED)
		for (unsigned int i = 0; i < snd_ctl_elem_info_get_items(info); i++)
			step_result(" %s", item_name(control, i));
	return result;
}

static const char *run_decibels(char **args)
{
	const struct control *control = find_control(args);
	snd_ctl_elem_id_t *id;
	long min, max;

	must(snd_ctl_elem_id_malloc(&id));
	snd_ctl_elem_info_get_id(control->info, id);
	must(snd_ctl_get_dB_range(control->card->ctl, id, &min, &max));
	snd_ctl_elem_id_free(id);
	return step_result("%ld %ld", min, max);
}

static int compare_names(const void *a, const void *b)
{
	return strcmp(*(const char *const *)a, *(const char *const *)b);
}

static const char *run_controls(char **args)
{
	const struct card *card = find_card(args[0]);
	const char *names[MAX_CONTROLS] = { NULL }, *result = "none";
	unsigned int count = 0;

	for (unsigned int i = 0; i < snd_ctl_elem_list_get_used(card->list); i++) {
		const char *name = snd_ctl_elem_list_get_name(card->list, i);

		if (!args[1] || !fnmatch(args[1], name, FNM_EXTMATCH))
			names[count++] = name;
	}
	qsort(names, count, sizeof(*names), compare_names);
	for (unsigned int i = 0; i < count; i++)
		result = step_result(i ? "\n%s" : "%s", names[i]);
	return result;
}

/* Notes the events that are queued, or that come within @wait_ms; false if none did. */
static bool gather(struct card *card, int wait_ms)
{
	snd_ctl_event_t *event;

	if (!card->listening)
		step_fail("no listen step came before this one");
	if (!must(snd_ctl_wait(card->ctl, wait_ms)))
		return false;

	must(snd_ctl_event_malloc(&event));
	while (snd_ctl_read(card->ctl, event) > 0) {
		const unsigned int numid = snd_ctl_event_elem_get_numid(event);

		if (numid >= MAX_CONTROLS)
			step_fail("control number %u is too high", numid);
		if (snd_ctl_event_elem_get_mask(event) & SND_CTL_EVENT_MASK_VALUE)
			card->changed[numid] = true;
	}
	snd_ctl_event_free(event);
	return true;
}

static void subscribe(struct card *card)
{
	must(snd_ctl_subscribe_events(card->ctl, 1));
	card->listening = true;
}

static const char *run_listen(char **args)
{
	struct card *card = find_card(args[0]);

	subscribe(card);
	gather(card, 0);
	memset(card->changed, 0, sizeof(card->changed));
	return NULL;
}

static bool take_event(const struct control *control, int wait_ms)
{
	struct card *card = control->card;

	if (control->numid >= MAX_CONTROLS)
		step_fail("control number %u is too high", control->numid);

	gather(card, 0);
	while (!card->changed[control->numid])
		if (!gather(card, wait_ms))
			return false;
	card->changed[control->numid] = false;
	return true;
}

/* A change of several channels may come as several events, hence the loop. */
static const char *run_event(char **args)
{
	const struct control *control = find_control(args);
	const char *seen;

	if (!take_event(control, PATIENCE_MS))
		step_fail("no event came; the value is '%s'", read_values(control));
	do {
		seen = read_values(control);
	} while (!step_satisfied(seen) && take_event(control, PATIENCE_MS));
	return seen;
}

static const char *run_until(char **args)
{
	const struct control *control = find_control(args);
	const char *seen;

	subscribe(control->card);
	do {
		seen = read_values(control);
	} while (!step_satisfied(seen) && take_event(control, PATIENCE_MS));
	return seen;
}

static const char *run_quiet(char **args)
{
	const struct control *control = find_control(args);

	if (take_event(control, QUIET_MS))
		step_fail("an event came; the value is '%s'", read_values(control));
	return NULL;
}

static const char *run_events(char **args)
{
	struct card *card = find_card(args[0]);
	const char *result = "none";

	while (gather(card, QUIET_MS))
		;
	for (unsigned int i = 0; i < snd_ctl_elem_list_get_used(card->list); i++)
		if (card->changed[snd_ctl_elem_list_get_numid(card->list, i) % MAX_CONTROLS])
			result = step_result("%s; ", snd_ctl_elem_list_get_name(card->list, i));
	return result;
}

const struct step alsa_steps[] = {
	{ "controls", 1, 2, run_controls, "CARD [PATTERN] -> the names, sorted, or none" },
	{ "info", 2, 2, run_info, "CARD NAME -> INTERFACE ro|rw COUNT TYPE [MIN MAX|ITEM...]" },
	{ "decibels", 2, 2, run_decibels, "CARD NAME -> MIN MAX, in 1/100 dB" },
	{ "get", 2, 2, run_get, "CARD NAME -> the values" },
	{ "set", 3, 66, run_set, "CARD NAME VALUE..." },
	{ "try", 3, 66, run_try, "CARD NAME VALUE...: set, which may fail -> ok, EINVAL, ..." },
	{ "listen", 1, 1, run_listen, "CARD: collect events from here on, and forget older ones" },
	{ "event", 2, 2, run_event, "CARD NAME = VALUE...: an event must announce the values" },
	{ "until", 2, 2, run_until, "CARD NAME = VALUE...: wait for them unless they hold" },
	{ "quiet", 2, 2, run_quiet, "CARD NAME: no event may have come or come soon" },
	{ "events", 1, 1, run_events, "CARD -> the controls that had or soon have one, or none" },
	{ NULL }
};
