// SPDX-License-Identifier: GPL-2.0-or-later
/* What the settings come to: the value of every key, and what each protocol would offer. */

#include "tool.h"

static const char *const sync_words[] = { "none", "async", "adaptive", "sync" };

static void print_key(const char *name, struct uac3_entity_attrs *entity, char *value)
{
	const char *quote = strchr(value, '"') ? "'" : "\"";
	struct failure unused;
	struct key key;

	value[strcspn(value, "\n")] = '\0';
	if (key_find(name, entity, &key, &unused) || !key.is_text)
		quote = "";
	printf("%s =%s%s%s%s\n", name, *value || *quote ? " " : "", quote, value, quote);
}

static bool has_key(const struct settings *settings, const char *name)
{
	if (*settings->name)
		return !is_gadget_key(name);
	return !settings->device.add || !is_owners_key(name);
}

static void print_function_keys(const struct settings *settings)
{
	char value[PAGE_BYTES];
	const char *name;

	if (*settings->name)
		printf("\n[function.%s]\n", settings->name);
	for (unsigned int i = 0; (name = key_name(i)); i++) {
		if (!has_key(settings, name))
			continue;
		if (!strcmp(name, "device_version") && settings->device.automatic_version)
			strscpy(value, "auto", sizeof(value));
		else if (device_key(name))
			uac3_print(device_key(name), &settings->device, value, sizeof(value));
		else
			uac3_option_show(&settings->opts, name, value, sizeof(value));
		print_key(name, NULL, value);
	}

	for (unsigned int n = 0; n < settings->opts.nr_entities; n++) {
		struct uac3_entity_attrs *entity = settings->opts.entities[n];

		printf("\n[%s]\n", entity->folder);
		for (unsigned int i = 0; (name = uac3_entity_attr_name(i)); i++)
			if (uac3_entity_attr_show(entity, name, value, sizeof(value)) >= 0)
				print_key(name, entity, value);
	}
}

/* As a file that gives the same gadget. */
void print_keys(const struct settings *settings)
{
	const struct settings *function;

	for_each_function(function, settings)
		print_function_keys(function);
}

static void print_alt(const struct uac3_view *view, enum uac3_dir dir, const struct uac3_alt *alt)
{
	const struct uac3_clock_domain *clock = view->model->streams[dir].clock;
	const struct uac3_as_interface *as = &view->as[dir];
	unsigned long rates = alt->rates & as->rates;
	const char *separator = "  ";
	unsigned int i;

	printf("  %-5s  %-8s  %8u  %4u  %-8s  %5u  %6ld", speed_words[view->speed],
	       stream_words[dir], alt->layout.channels, alt->format->resolution,
	       sync_words[as->sync >> 2], uac3_packet_bytes(alt), USEC_PER_SEC / alt->per_second);
	for_each_set_bit(i, &rates, clock->nr_rates) {
		printf("%s%u", separator, clock->rates[i]);
		separator = ",";
	}
	putchar('\n');
}

static void print_views(const struct uac3_view *views)
{
	const struct uac3_alt *alt;
	enum uac3_dir dir;

	puts("  speed  stream    channels  bits  sync      bytes  per us  rates");
	for (unsigned int speed = 0; speed <= views->model->controller.top_speed; speed++)
		uac3_for_each_dir(dir)
			uac3_for_each_alt(alt, &views[speed].as[dir])
				print_alt(&views[speed], dir, alt);
}

void print_offers(const struct settings *settings)
{
	const struct settings *function;

	for (unsigned int link = 0; link < settings->model.nr_configs; link++) {
		printf("%sconfiguration %u: %s\n", link ? "\n" : "", link + 1,
		       uac3_protocol_names[settings->model.configs[link]]);
		for_each_function(function, settings) {
			if (*function->name)
				printf("function %s:\n", function->name);
			print_views(function->model.views[function->model.configs[link]]);
		}
	}
}
