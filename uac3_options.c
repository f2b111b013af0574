// SPDX-License-Identifier: GPL-2.0-or-later
/* The attributes: their names, syntax, bounds and defaults. */

#include <linux/ctype.h>
#include <linux/kernel.h>
#include <linux/nls.h>
#include <linux/slab.h>
#include <linux/string.h>

#include "compat.h"
#include "uac3_options.h"

#define ALL_POSITIONS	GENMASK(26, 0)

enum option_kind {
	KIND_NUMBER,
	KIND_FLAG,
	KIND_WORD,
	KIND_NUMBERS,
	KIND_PROTOCOLS,
	KIND_TEXT,
};

/**
 * struct option - one attribute
 * @name: its file name
 * @kind: its syntax
 * @offset: of its value in &struct uac3_options
 * @min: the least number
 * @max: the greatest number, or the most bytes of a text
 * @step: numbers are multiples of this, if it is set
 * @items: the most entries of a list
 * @words: the choices, ending in NULL
 * @check: says what is wrong with a text, if anything
 */
struct option {
	const char *name;
	enum option_kind kind;
	size_t offset;
	int min;
	int max;
	int step;
	unsigned int items;
	const char *const *words;
	const char *(*check)(const char *text);
};

const char *const uac3_protocol_names[] = {
	[UAC3_PROTO_UAC1] = "uac1",
	[UAC3_PROTO_UAC2] = "uac2",
	[UAC3_PROTO_BADD] = "badd",
	[UAC3_PROTO_UAC3] = "uac3",
	NULL
};

static const char *const sync_names[] = {
	[UAC3_SYNC_ASYNC] = "async", [UAC3_SYNC_ADAPTIVE] = "adaptive", NULL
};

static const char *const idle_names[] = {
	[UAC3_IDLE_RUN] = "run", [UAC3_IDLE_STALL] = "stall", NULL
};

int uac3_refuse(struct uac3_reason *why, const char *fmt, ...)
{
	va_list args;

	va_start(args, fmt);
	vscnprintf(why->text, sizeof(why->text), fmt, args);
	va_end(args);
	return -EINVAL;
}

static const char *check_usb_string(const char *text)
{
	int left = strlen(text);

	while (left) {
		unicode_t point;
		int used = utf8_to_utf32(text, left, &point);

		if (used < 0 || point < ' ')
			return "must be one line of UTF-8 text";
		text += used;
		left -= used;
	}
	return NULL;
}

static bool is_card_id(const char *text)
{
	if (!*text)
		return false;
	for (; *text; text++)
		if (!isascii(*text) || !(isalnum(*text) || *text == '_' || *text == '-'))
			return false;
	return true;
}

static const char *check_card_id(const char *text)
{
	/* ALSA would take a leading digit for a card number, and rename the card. */
	if (!is_card_id(text) || !isalpha(*text) || str_has_prefix(text, "card"))
		return "must be letters, digits, _ and -, starting with a letter but not with \"card\"";
	return NULL;
}

/* The syntax is snd-aloop's: [prefix:]card[,device[,subdevice]], with commas or dots. */
int uac3_parse_pcm_address(const char *text, struct uac3_pcm_address *address)
{
	char copy[UAC3_NAME_SIZE];
	char *rest, *card;

	memset(address, 0, sizeof(*address));
	if (!*text)
		return 0;

	strscpy(copy, text, sizeof(copy));
	rest = strchr(copy, ':');
	rest = rest ? rest + 1 : copy;
	card = strsep(&rest, ".,");
	if (!is_card_id(card) || *card == '-' ||
	    strscpy(address->card, card, sizeof(address->card)) < 0)
		return -EINVAL;
	if (rest && kstrtouint(strsep(&rest, ".,"), 0, &address->device))
		return -EINVAL;
	if (rest && kstrtouint(rest, 0, &address->subdevice))
		return -EINVAL;
	return 0;
}
EXPORT_SYMBOL_IF_KUNIT(uac3_parse_pcm_address);

static const char *check_timer_source(const char *text)
{
	struct uac3_pcm_address address;

	if (check_usb_string(text) || uac3_parse_pcm_address(text, &address))
		return "must be empty or [hw:]CARD[,DEVICE[,SUBDEVICE]], with a card's id or number";
	return NULL;
}

#define NUMBER(low, high)	.kind = KIND_NUMBER, .min = (low), .max = (high)
#define NUMBERS(low, high, n)	.kind = KIND_NUMBERS, .min = (low), .max = (high), .items = (n)
#define FLAG			.kind = KIND_FLAG
#define WORD(list)		.kind = KIND_WORD, .words = (list)
#define TEXT(size, checker)	.kind = KIND_TEXT, .max = (size) - 1, .check = (checker)
#define USB_STRING		TEXT(UAC3_NAME_SIZE, check_usb_string)
#define PROTOCOLS		.kind = KIND_PROTOCOLS, .words = uac3_protocol_names, .items = UAC3_MAX_LINKS

#define OPTION(file, member, ...) \
	{ .name = #file, .offset = offsetof(struct uac3_options, member), __VA_ARGS__ },

static const struct option options[] = {
#include "uac3_option_list.h"
};

static_assert(ARRAY_SIZE(options) <= UAC3_MAX_OPTIONS);

/* Returns NULL past the last attribute. */
const char *uac3_option_name(unsigned int index)
{
	return index < ARRAY_SIZE(options) ? options[index].name : NULL;
}
EXPORT_SYMBOL_IF_KUNIT(uac3_option_name);

static const struct option *find_option(const char *name)
{
	const struct option *option;

	for (option = options; option < options + ARRAY_SIZE(options); option++)
		if (!strcmp(option->name, name))
			return option;
	return NULL;
}

static bool was_written(const struct uac3_options *opts, const void *member)
{
	unsigned int i;

	for_each_set_bit(i, opts->written, ARRAY_SIZE(options))
		if ((const void *)opts + options[i].offset == member)
			return true;
	return false;
}

static void set_single(struct uac3_list *list, u32 value)
{
	list->count = !!value;
	list->values[0] = value;
}

/* Redone after every write, so that the order of writes cannot matter. */
static void derive_defaults(struct uac3_options *opts)
{
	const struct uac3_profile *profile = &uac3_profiles[opts->profile];
	enum uac3_dir dir;

	uac3_for_each_dir(dir) {
		struct uac3_dir_options *side = &opts->dir[dir];

		if (!was_written(opts, &side->chmask))
			set_single(&side->chmask,
				   side->channels.count ? 0 : BIT(profile->max_channels[dir]) - 1);
		if (!was_written(opts, &side->terminal_type))
			side->terminal_type = profile->terminal_type[dir];
		if (!was_written(opts, &side->jack_present))
			side->jack_present = profile->jacks;
		if (!was_written(opts, &side->volume_start))
			side->volume_start = min(max(0, side->volume_min), side->volume_max);
	}
}

void uac3_options_init(struct uac3_options *opts)
{
	enum uac3_dir dir;

	memset(opts, 0, sizeof(*opts));
	opts->fb_max = 5;
	opts->fb_fs_bytes = 3;
	opts->fb_ss_bytes = 4;
	opts->queue_us = 4000;
	opts->max_packet = UAC3_MAX_PACKET;
	opts->interrupt_present = true;
	strscpy(opts->card_id, "UAC3Gadget", sizeof(opts->card_id));
	strscpy(opts->function_name, "USB Audio Gadget", sizeof(opts->function_name));

	/* Terminals and units stay nameless: Linux then gives its controls standard names. */
	uac3_for_each_dir(dir) {
		struct uac3_dir_options *side = &opts->dir[dir];

		set_single(&side->srate, 48000);
		set_single(&side->ssize, 2);
		side->mute_present = true;
		side->volume_present = true;
		side->volume_min = -100 * 256;
		side->volume_res = 256;
		strscpy(side->clksrc_name, dir == UAC3_OUT ? "Output Clock" : "Input Clock",
			sizeof(side->clksrc_name));
	}
	derive_defaults(opts);
}
EXPORT_SYMBOL_IF_KUNIT(uac3_options_init);

static int parse_number(const struct option *option, const char *text, int *value,
			struct uac3_reason *why)
{
	int number;

	if (kstrtoint(text, 0, &number) || number < option->min || number > option->max)
		return uac3_refuse(why, "%s: \"%.32s\" is not a number from %d to %d",
				   option->name, text, option->min, option->max);
	if (option->step && number % option->step)
		return uac3_refuse(why, "%s: %d is not a multiple of %d",
				   option->name, number, option->step);
	*value = number;
	return 0;
}

static int parse_flag(const struct option *option, const char *text, int *value,
		      struct uac3_reason *why)
{
	bool flag;

	/* kstrtobool() looks at the first digit alone. */
	if (kstrtobool(text, &flag) || (isdigit(text[0]) && text[1]))
		return uac3_refuse(why, "%s: \"%.32s\" is neither 0 nor 1", option->name, text);
	*value = flag;
	return 0;
}

static int parse_word(const struct option *option, const char *text, int *value,
		      struct uac3_reason *why)
{
	int i = match_string(option->words, -1, text);

	if (i >= 0) {
		*value = i;
		return 0;
	}

	uac3_refuse(why, "%s: \"%.32s\" is not one of ", option->name, text);
	for (i = 0; option->words[i]; i++) {
		strlcat(why->text, i ? ", " : "", sizeof(why->text));
		strlcat(why->text, option->words[i], sizeof(why->text));
	}
	return -EINVAL;
}

static bool list_has(const struct uac3_list *list, u32 value)
{
	unsigned int i;

	for (i = 0; i < list->count; i++)
		if (list->values[i] == value)
			return true;
	return false;
}

static int parse_list(const struct option *option, char *text, struct uac3_list *result,
		      struct uac3_reason *why)
{
	bool numbers = option->kind == KIND_NUMBERS;
	struct uac3_list list = {};

	if (numbers ? !option->min && !strcmp(text, "0") : !strcmp(text, "auto"))
		text = NULL;

	while (text) {
		char *item = strim(strsep(&text, ","));
		int value, err;

		err = numbers ? parse_number(option, item, &value, why) :
				parse_word(option, item, &value, why);
		if (err)
			return err;
		if (numbers && !value)
			return uac3_refuse(why, "%s: 0 means none and cannot be part of a list",
					   option->name);
		if (numbers && list_has(&list, value))
			continue;
		if (list.count == option->items)
			return uac3_refuse(why, "%s: the list is longer than %u entries",
					   option->name, option->items);
		list.values[list.count++] = value;
	}
	*result = list;
	return 0;
}

static int parse_text(const struct option *option, char *text, char *value,
		      struct uac3_reason *why)
{
	size_t length = strlen(text);
	const char *fault;

	if (length && text[length - 1] == '\n')
		text[--length] = '\0';
	if (length > option->max)
		return uac3_refuse(why, "%s: %zu bytes are more than the limit of %d",
				   option->name, length, option->max);
	fault = option->check(text);
	if (fault)
		return uac3_refuse(why, "%s: %s", option->name, fault);
	strscpy_pad(value, text, option->max + 1);
	return 0;
}

static int parse(const struct option *option, char *text, void *value, struct uac3_reason *why)
{
	switch (option->kind) {
	case KIND_NUMBER:
		return parse_number(option, strim(text), value, why);
	case KIND_FLAG:
		return parse_flag(option, strim(text), value, why);
	case KIND_WORD:
		return parse_word(option, strim(text), value, why);
	case KIND_TEXT:
		return parse_text(option, text, value, why);
	default:
		return parse_list(option, strim(text), value, why);
	}
}

/* A refused value changes nothing. */
int uac3_option_store(struct uac3_options *opts, const char *name, const char *text,
		      struct uac3_reason *why)
{
	const struct option *option = find_option(name);
	char *copy;
	int err;

	if (!option)
		return uac3_refuse(why, "%s: no such attribute", name);

	copy = kstrdup(text, GFP_KERNEL);
	if (!copy)
		return -ENOMEM;
	err = parse(option, copy, (void *)opts + option->offset, why);
	kfree(copy);
	if (err) {
		/* The reason quotes the input and must stay one line. */
		strreplace(why->text, '\n', ' ');
		return err;
	}

	__set_bit(option - options, opts->written);
	derive_defaults(opts);
	return 0;
}
EXPORT_SYMBOL_IF_KUNIT(uac3_option_store);

static int show_list(const struct option *option, const struct uac3_list *list, char *buf,
		     size_t size)
{
	unsigned int i;
	int length = 0;

	if (!list->count)
		return scnprintf(buf, size, "%s\n", option->words ? "auto" : "0");

	for (i = 0; i < list->count; i++) {
		char end = i + 1 < list->count ? ',' : '\n';

		if (option->words)
			length += scnprintf(buf + length, size - length, "%s%c",
					    option->words[list->values[i]], end);
		else
			length += scnprintf(buf + length, size - length, "%u%c",
					    list->values[i], end);
	}
	return length;
}

int uac3_option_show(const struct uac3_options *opts, const char *name, char *buf, size_t size)
{
	const struct option *option = find_option(name);
	const void *value;

	if (!option)
		return -EINVAL;

	value = (const void *)opts + option->offset;
	switch (option->kind) {
	case KIND_NUMBER:
	case KIND_FLAG:
		return scnprintf(buf, size, "%d\n", *(const int *)value);
	case KIND_WORD:
		return scnprintf(buf, size, "%s\n", option->words[*(const int *)value]);
	case KIND_TEXT:
		return scnprintf(buf, size, "%s\n", (const char *)value);
	default:
		return show_list(option, value, buf, size);
	}
}
EXPORT_SYMBOL_IF_KUNIT(uac3_option_show);
