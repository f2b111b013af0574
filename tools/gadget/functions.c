// SPDX-License-Identifier: GPL-2.0-or-later
/* The audio functions after the first: their names, and the keys that they take from the first. */

#include "settings.h"

/* Finds only the functions that have a name. Like labels, names are free in letter case. */
struct settings *settings_find_function(struct settings *first, const char *name)
{
	struct settings *function;

	for_each_function(function, first->next)
		if (!strcasecmp(function->name, name))
			break;
	return function;
}

/* Without these the functions, and their cards, would all be called alike. */
static void set_default(struct settings *function, const char *key, const char *value)
{
	struct uac3_reason why;

	if (!settings_line(function, NULL, key))
		uac3_option_store(&function->opts, key, value, &why);
}

static int check_name(const char *name, struct failure *failure)
{
	const char *fault = uac3_check_label(name);

	return fault ? fail(failure, "the function's name \"%.48s\" %s", name, fault) : 0;
}

/* Makes @function belong to @first, and leaves it to the caller to put it in the list. */
int settings_name_function(struct settings *first, struct settings *function, const char *name,
			   struct failure *failure)
{
	int entity = uac3_options_find_entity(&first->opts, name);
	const struct settings *other;
	char card_id[UAC3_CARD_ID_SIZE];
	unsigned int count = 0;

	if (check_name(name, failure))
		return -1;
	/* NAME.KEY=VALUE would be ambiguous. */
	if (entity >= 0)
		return fail(failure, "function.%s has the same label as %s", name,
			    first->opts.entities[entity]->folder);
	for_each_function(other, first)
		count += !!strcasecmp(other->name, name);
	if (count == MAX_FUNCTIONS)
		return fail(failure, "function.%s is one more than the limit of %d functions", name,
			    MAX_FUNCTIONS);

	function->first = first;
	strscpy(function->name, name, sizeof(function->name));
	scnprintf(card_id, sizeof(card_id), "UAC3%s", name);
	set_default(function, "card_id", card_id);
	set_default(function, "function_name", name);
	settings_inherit(function);
	return 0;
}

/* @function gets the new one, which is the last. */
int settings_add_function(struct settings *first, const char *name, int line,
			  struct settings **function, struct failure *failure)
{
	struct settings *last = first, *added = settings_find_function(first, name);

	if (*first->heading && !strcasecmp(first->heading, name))
		added = first;
	if (added)
		return fail(failure, "function.%s was already begun on line %d", name, added->line);
	added = settings_new(first->source);
	if (!added)
		return fail(failure, "%s", strerror(ENOMEM));
	added->is_preset = first->is_preset;
	added->line = line;
	if (settings_name_function(first, added, name, failure)) {
		settings_free(added);
		return -1;
	}
	while (last->next)
		last = last->next;
	last->next = added;
	*function = added;
	return 0;
}

/* Whether the first function has anything of its own, beside the keys of the whole gadget. */
bool settings_describe_function(const struct settings *first)
{
	const struct origin *origin;

	uac3_for_each(origin, first->origins, first->nr_origins)
		if (origin->entity ||
		    (!is_gadget_key(origin->key) && !layout_overrides(first, origin->key)))
			return true;
	return false;
}

/* For a heading in a file. It is the first function's if nothing has described that yet. */
int settings_begin_function(struct settings *first, const char *name, int line,
			    struct settings **function, struct failure *failure)
{
	if (first->next || *first->heading || settings_describe_function(first))
		return settings_add_function(first, name, line, function, failure);
	if (check_name(name, failure))
		return -1;
	strscpy(first->heading, name, sizeof(first->heading));
	first->line = line;
	return 0;
}

static int store_default(struct settings *first, const char *name, const char *value,
			 struct failure *failure)
{
	struct key key;

	if (settings_line(first, NULL, name))
		return 0;
	return key_find(name, NULL, &key, failure) ?:
	       settings_store(first, &key, value, first->line, failure);
}

/* Once the file is read. These count as set, so that the settings need the heading no more. */
int settings_name_first(struct settings *first, struct failure *failure)
{
	char card_id[UAC3_CARD_ID_SIZE];

	if (!*first->heading)
		return 0;
	scnprintf(card_id, sizeof(card_id), "UAC3%s", first->heading);
	return store_default(first, "card_id", card_id, failure) ?:
	       store_default(first, "function_name", first->heading, failure);
}

/* How many come before it. */
unsigned int function_place(const struct settings *function)
{
	unsigned int place = 0;

	for (const struct settings *other = function->first; other != function; other = other->next)
		place++;
	return place;
}

/* Copies the keys of the whole gadget, as the first function has them now. */
void settings_inherit(struct settings *function)
{
	const struct settings *first = function->first;
	char value[PAGE_BYTES];
	struct uac3_reason why;
	const char *name;

	for (unsigned int i = 0; function != first && (name = key_name(i)); i++) {
		const struct uac3_syntax *key = device_key(name);

		if (!is_gadget_key(name))
			continue;
		if (key) {
			uac3_print(key, &first->device, value, sizeof(value));
			uac3_parse(key, value, &function->device, &why);
		} else {
			uac3_option_show(&first->opts, name, value, sizeof(value));
			uac3_option_store(&function->opts, name, value, &why);
		}
	}
	function->layout_has_protocols = first->layout_has_protocols;
}

/* Puts the function's section before the text, unless it is the first function. */
void name_function_in(const struct settings *function, struct failure *message)
{
	if (*function->name)
		describe(message, "function.%s: %s", function->name, message->text);
}
