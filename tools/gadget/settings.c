// SPDX-License-Identifier: GPL-2.0-or-later
/* Storing values through the driver's parser, and remembering where each came from. */

#include "settings.h"

/* The Linux Foundation's multifunction gadget. */
#define DEFAULT_VENDOR	0x1d6b
#define DEFAULT_PRODUCT	0x0104

/* Returns NULL without memory. */
struct settings *settings_new(const char *source)
{
	struct settings *settings = calloc(1, sizeof(*settings));

	if (!settings)
		return NULL;
	settings->source = source;
	settings->device = (struct device){
		.format_version = FORMAT_VERSION,
		.max_speed = UAC3_SUPER_SPEED,
		.vendor_id = DEFAULT_VENDOR,
		.product_id = DEFAULT_PRODUCT,
		.device_version = 0x0100,
		.manufacturer = "Linux",
	};
	uac3_options_init(&settings->opts);
	return settings;
}

void settings_free(struct settings *settings)
{
	while (settings && settings->opts.nr_entities)
		uac3_options_remove_entity(&settings->opts, settings->opts.entities[0]);
	free(settings);
}

static unsigned int find_origin(const struct settings *settings,
				const struct uac3_entity_attrs *entity, const char *key)
{
	unsigned int i;

	for (i = 0; i < settings->nr_origins; i++)
		if (settings->origins[i].entity == entity && !strcmp(settings->origins[i].key, key))
			break;
	return i;
}

static void record_origin(struct settings *settings, const struct uac3_entity_attrs *entity,
			  const char *key, int line)
{
	unsigned int i = find_origin(settings, entity, key);

	settings->origins[i] = (struct origin){ entity, key, line };
	settings->nr_origins += i == settings->nr_origins;
}

/* Returns 0 for a key that was not set. */
int settings_line(const struct settings *settings, const struct uac3_entity_attrs *entity,
		  const char *key)
{
	unsigned int i = find_origin(settings, entity, key);

	return i < settings->nr_origins ? settings->origins[i].line : 0;
}

/* Some defaults follow other keys, so this sets all of those but @key. */
static void show_option_default(const struct settings *settings, const char *key, char *value,
				size_t size)
{
	static struct uac3_options trial;
	struct uac3_reason why;
	const char *other;

	uac3_options_init(&trial);
	for (unsigned int i = 0; (other = uac3_option_name(i)); i++) {
		if (!strcmp(other, key) || !settings_line(settings, NULL, other))
			continue;
		uac3_option_show(&settings->opts, other, value, size);
		uac3_option_store(&trial, other, value, &why);
	}
	uac3_option_show(&trial, key, value, size);
}

/* Leaves @value alone without memory. */
static void show_entity_default(const struct uac3_entity_attrs *entity, const char *key,
				char *value, size_t size)
{
	static struct uac3_options trial;
	struct uac3_reason why;
	struct uac3_entity_attrs *fresh;

	uac3_options_init(&trial);
	if (uac3_options_add_entity(&trial, entity->folder, &fresh, &why))
		return;
	uac3_entity_attr_show(fresh, key, value, size);
	uac3_options_remove_entity(&trial, fresh);
}

/* Returns the line that gave the driver's @key a value other than its default, or 0. */
int settings_changed_line(const struct settings *settings, const struct uac3_entity_attrs *entity,
			  const char *key)
{
	char value[PAGE_BYTES], by_default[PAGE_BYTES] = "";
	int line = settings_line(settings, entity, key);

	if (!line)
		return 0;
	if (entity) {
		uac3_entity_attr_show(entity, key, value, sizeof(value));
		show_entity_default(entity, key, by_default, sizeof(by_default));
	} else {
		uac3_option_show(&settings->opts, key, value, sizeof(value));
		show_option_default(settings, key, by_default, sizeof(by_default));
	}
	return strcmp(value, by_default) ? line : 0;
}

/* Puts the place before the text that @failure already has. */
int settings_locate(const struct settings *settings, int line, struct failure *failure)
{
	if (line == COMMAND_LINE)
		return fail(failure, "command line: %s", failure->text);
	if (line)
		return fail(failure, "%.512s:%d: %s", settings->source, line, failure->text);
	return fail(failure, "%.512s: %s", settings->source, failure->text);
}

/* The driver's reasons begin "[KIND.LABEL: ]KEY[, KEY and KEY]:". This locates the last one set. */
int settings_locate_reason(const struct settings *settings, const char *reason,
			   struct failure *failure)
{
	const struct uac3_entity_attrs *entity = NULL;
	struct uac3_reason copy;
	char *rest = copy.text, *keys;
	int line = 0;

	strscpy(copy.text, reason, sizeof(copy.text));
	keys = strsep(&rest, ":");
	for (unsigned int i = 0; i < settings->opts.nr_entities; i++)
		if (!strcmp(keys, settings->opts.entities[i]->folder))
			entity = settings->opts.entities[i];
	if (entity)
		keys = strsep(&rest, ":");

	while (rest && keys)
		line = max(line, settings_line(settings, entity, strsep(&keys, ", ")));
	describe(failure, "%s", reason);
	return settings_locate(settings, line ?: settings_line(settings, entity, ""), failure);
}

static void lower_case(char *text)
{
	for (; *text; text++)
		*text = tolower(*text);
}

static int fail_if(int err, const struct uac3_reason *why, struct failure *failure)
{
	return err ? fail(failure, "%s", err == -EINVAL ? why->text : strerror(-err)) : 0;
}

/* @heading is what stands between the brackets. */
int settings_add_entity(struct settings *settings, char *heading, int line,
			struct uac3_entity_attrs **entity, struct failure *failure)
{
	char *label = heading, *kind = trim_blanks(strsep(&label, "."));
	char folder[2 * UAC3_FOLDER_SIZE];
	struct uac3_reason why;

	if (!label)
		return fail(failure, "a section is [KIND.LABEL], not [%.48s]", kind);
	lower_case(kind);
	if (match_string(uac3_kind_names, -1, kind) < 0)
		return fail(failure, "there is no kind of entity \"%.48s\"; the nearest is %s",
			    kind, nearest_word(kind, uac3_kind_names));

	scnprintf(folder, sizeof(folder), "%s.%s", kind, trim_blanks(label));
	if (fail_if(uac3_options_add_entity(&settings->opts, folder, entity, &why), &why, failure))
		return -1;
	record_origin(settings, *entity, "", line);
	return 0;
}

/* The driver would read it as octal, which nobody who writes 0100 means. */
static bool has_leading_zero(const char *value)
{
	for (const char *at = value; *at; at++)
		if (at[0] == '0' && isdigit(at[1]) && (at == value || strchr(" \t,:=+-", at[-1])))
			return true;
	return false;
}

static int store_device_key(struct settings *settings, const struct uac3_syntax *key,
			    const char *value, struct failure *failure)
{
	struct device trial = settings->device;
	struct uac3_reason why;

	/* lsusb prints these without the prefix, so 1234 could be either. */
	if (key->hex && !str_has_prefix(value, "0x"))
		return fail(failure, "%s: write it in hexadecimal, starting with 0x", key->name);
	if (fail_if(uac3_parse(key, value, &trial, &why), &why, failure))
		return -1;
	if (trial.format_version > FORMAT_VERSION)
		return fail(failure,
			    "format_version: %d needs a newer uac3-gadget; this one reads %d",
			    trial.format_version, FORMAT_VERSION);
	for (int digits = trial.device_version; digits; digits /= 16)
		if (digits % 16 > 9)
			return fail(failure, "device_version: USB allows only the digits 0 to 9");
	settings->device = trial;
	return 0;
}

/* May change @value. */
int settings_store(struct settings *settings, const struct key *key, char *value, int line,
		   struct failure *failure)
{
	const struct uac3_syntax *own = key->entity ? NULL : device_key(key->name);
	int earlier = settings_line(settings, key->entity, key->name), err;
	struct uac3_reason why;

	if (earlier && line != COMMAND_LINE)
		return fail(failure, "%s was already set on line %d", key->name, earlier);
	if (strlen(value) > MAX_VALUE_BYTES)
		return fail(failure, "%s: the value is longer than the limit of %d bytes",
			    key->name, MAX_VALUE_BYTES);
	if (!is_utf8(value))
		return fail(failure, "%s: the value is not UTF-8; save it in that encoding",
			    key->name);
	if (!key->is_text) {
		simplify_signs(value);
		lower_case(value);
		if (!(own && own->hex) && has_leading_zero(value))
			return fail(failure, "%s: write numbers without a leading 0, or with 0x",
				    key->name);
	}

	if (own)
		err = store_device_key(settings, own, value, failure);
	else if (key->entity)
		err = fail_if(uac3_entity_attr_store(key->entity, key->name, value, &why), &why,
			      failure);
	else
		err = fail_if(uac3_option_store(&settings->opts, key->name, value, &why), &why,
			      failure);
	if (!err)
		record_origin(settings, key->entity, key->name, line);
	return err;
}

static int assign(struct settings *settings, char *value, struct failure *failure)
{
	char *name = trim_blanks(strsep(&value, "="));
	struct uac3_entity_attrs *entity = NULL;
	struct key key;

	if (!value)
		return fail(failure, "\"%.48s\" is not KEY=VALUE", name);
	if (strchr(name, '.')) {
		const char *label = strsep(&name, ".");
		int index = uac3_options_find_entity(&settings->opts, label);

		if (index < 0)
			return fail(failure, "no section has the label \"%.48s\"", label);
		entity = settings->opts.entities[index];
	}
	return key_find(name, entity, &key, failure) ?:
	       settings_store(settings, &key, value, COMMAND_LINE, failure);
}

/* Takes [LABEL.]KEY=VALUE. The shell has dealt with quotes, so the value is taken as it is. */
int settings_assign(struct settings *settings, const char *argument, struct failure *failure)
{
	char *copy = strdup(argument);
	int err = copy ? assign(settings, copy, failure) : fail(failure, "%s", strerror(ENOMEM));

	free(copy);
	return err ? settings_locate(settings, COMMAND_LINE, failure) : 0;
}
