// SPDX-License-Identifier: GPL-2.0-or-later
/* Storing values through the driver's parser, and remembering where each came from. */

#include "settings.h"

/* The Linux Foundation's multifunction gadget. */
#define DEFAULT_VENDOR	0x1d6b
#define DEFAULT_PRODUCT	0x0104

/* Returns NULL without memory. */
struct setup *setup_new(const char *source)
{
	struct setup *setup = calloc(1, sizeof(*setup));

	if (!setup)
		return NULL;
	setup->source = source;
	setup->device = (struct device){
		.format_version = FORMAT_VERSION,
		.max_speed = UAC3_SUPER_SPEED,
		.vendor_id = DEFAULT_VENDOR,
		.product_id = DEFAULT_PRODUCT,
		.device_version = 0x0100,
		.manufacturer = "Linux",
	};
	uac3_options_init(&setup->opts);
	return setup;
}

void setup_free(struct setup *setup)
{
	while (setup && setup->opts.nr_entities)
		uac3_options_remove_entity(&setup->opts, setup->opts.entities[0]);
	free(setup);
}

static unsigned int find_origin(const struct setup *setup, const struct uac3_entity_attrs *entity,
				const char *key)
{
	unsigned int i;

	for (i = 0; i < setup->nr_origins; i++)
		if (setup->origins[i].entity == entity && !strcmp(setup->origins[i].key, key))
			break;
	return i;
}

static void remember(struct setup *setup, const struct uac3_entity_attrs *entity, const char *key, int line)
{
	unsigned int i = find_origin(setup, entity, key);

	setup->origins[i] = (struct origin){ entity, key, line };
	setup->nr_origins += i == setup->nr_origins;
}

/* Returns 0 for a key that was not set. */
int setup_line(const struct setup *setup, const struct uac3_entity_attrs *entity, const char *key)
{
	unsigned int i = find_origin(setup, entity, key);

	return i < setup->nr_origins ? setup->origins[i].line : 0;
}

/* Some defaults follow other keys, so this sets all of those but @key. */
static void show_option_default(const struct setup *setup, const char *key, char *value,
				size_t size)
{
	static struct uac3_options trial;
	struct uac3_reason why;
	const char *other;

	uac3_options_init(&trial);
	for (unsigned int i = 0; (other = uac3_option_name(i)); i++) {
		if (!strcmp(other, key) || !setup_line(setup, NULL, other))
			continue;
		uac3_option_show(&setup->opts, other, value, size);
		uac3_option_store(&trial, other, value, &why);
	}
	uac3_option_show(&trial, key, value, size);
}

/* Leaves @value alone without memory. */
static void show_entity_default(const struct uac3_entity_attrs *entity, const char *key, char *value,
				size_t size)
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
int setup_changed_line(const struct setup *setup, const struct uac3_entity_attrs *entity, const char *key)
{
	char value[PAGE_BYTES], by_default[PAGE_BYTES] = "";
	int line = setup_line(setup, entity, key);

	if (!line)
		return 0;
	if (entity) {
		uac3_entity_attr_show(entity, key, value, sizeof(value));
		show_entity_default(entity, key, by_default, sizeof(by_default));
	} else {
		uac3_option_show(&setup->opts, key, value, sizeof(value));
		show_option_default(setup, key, by_default, sizeof(by_default));
	}
	return strcmp(value, by_default) ? line : 0;
}

/* Puts the place before the text that @failure already has. */
int setup_locate(const struct setup *setup, int line, struct failure *failure)
{
	if (line == COMMAND_LINE)
		return fail(failure, "command line: %s", failure->text);
	if (line)
		return fail(failure, "%.512s:%d: %s", setup->source, line, failure->text);
	return fail(failure, "%.512s: %s", setup->source, failure->text);
}

/* The driver's reasons begin "[KIND.LABEL: ]KEY[, KEY and KEY]:". The last one set is blamed. */
int setup_blame(const struct setup *setup, const char *reason, struct failure *failure)
{
	const struct uac3_entity_attrs *entity = NULL;
	struct uac3_reason copy;
	char *rest = copy.text, *keys;
	int line = 0;

	strscpy(copy.text, reason, sizeof(copy.text));
	keys = strsep(&rest, ":");
	for (unsigned int i = 0; i < setup->opts.nr_entities; i++)
		if (!strcmp(keys, setup->opts.entities[i]->folder))
			entity = setup->opts.entities[i];
	if (entity)
		keys = strsep(&rest, ":");

	while (rest && keys)
		line = max(line, setup_line(setup, entity, strsep(&keys, ", ")));
	describe(failure, "%s", reason);
	return setup_locate(setup, line ?: setup_line(setup, entity, ""), failure);
}

static void lower_case(char *text)
{
	for (; *text; text++)
		*text = tolower(*text);
}

static int pass_on(int err, const struct uac3_reason *why, struct failure *failure)
{
	return err ? fail(failure, "%s", err == -EINVAL ? why->text : strerror(-err)) : 0;
}

/* @heading is what stands between the brackets. */
int setup_add_entity(struct setup *setup, char *heading, int line, struct uac3_entity_attrs **entity,
		     struct failure *failure)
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
	if (pass_on(uac3_options_add_entity(&setup->opts, folder, entity, &why), &why, failure))
		return -1;
	remember(setup, *entity, "", line);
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

static int store_device_key(struct setup *setup, const struct uac3_syntax *key, const char *value,
			    struct failure *failure)
{
	struct device trial = setup->device;
	struct uac3_reason why;

	/* lsusb prints these without the prefix, so 1234 could be either. */
	if (key->hex && !str_has_prefix(value, "0x"))
		return fail(failure, "%s: write it in hexadecimal, starting with 0x", key->name);
	if (pass_on(uac3_parse(key, value, &trial, &why), &why, failure))
		return -1;
	if (trial.format_version > FORMAT_VERSION)
		return fail(failure,
			    "format_version: %d needs a newer uac3-gadget; this one reads %d",
			    trial.format_version, FORMAT_VERSION);
	for (int digits = trial.device_version; digits; digits /= 16)
		if (digits % 16 > 9)
			return fail(failure, "device_version: USB allows only the digits 0 to 9");
	setup->device = trial;
	return 0;
}

/* May change @value. */
int setup_store(struct setup *setup, const struct key *key, char *value, int line,
		struct failure *failure)
{
	const struct uac3_syntax *own = key->entity ? NULL : device_key(key->name);
	int earlier = setup_line(setup, key->entity, key->name), err;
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
		err = store_device_key(setup, own, value, failure);
	else if (key->entity)
		err = pass_on(uac3_entity_attr_store(key->entity, key->name, value, &why), &why, failure);
	else
		err = pass_on(uac3_option_store(&setup->opts, key->name, value, &why), &why,
			      failure);
	if (!err)
		remember(setup, key->entity, key->name, line);
	return err;
}

static int assign(struct setup *setup, char *value, struct failure *failure)
{
	char *name = trim_blanks(strsep(&value, "="));
	struct uac3_entity_attrs *entity = NULL;
	struct key key;

	if (!value)
		return fail(failure, "\"%.48s\" is not KEY=VALUE", name);
	if (strchr(name, '.')) {
		const char *label = strsep(&name, ".");
		int index = uac3_options_find_entity(&setup->opts, label);

		if (index < 0)
			return fail(failure, "no section has the label \"%.48s\"", label);
		entity = setup->opts.entities[index];
	}
	return key_find(name, entity, &key, failure) ?:
	       setup_store(setup, &key, value, COMMAND_LINE, failure);
}

/* Takes [LABEL.]KEY=VALUE. The shell has dealt with quotes, so the value is taken as it is. */
int setup_assign(struct setup *setup, const char *argument, struct failure *failure)
{
	char *copy = strdup(argument);
	int err = copy ? assign(setup, copy, failure) : fail(failure, "%s", strerror(ENOMEM));

	free(copy);
	return err ? setup_locate(setup, COMMAND_LINE, failure) : 0;
}
