// SPDX-License-Identifier: GPL-2.0-or-later
/* What the settings come to: the value of every key, and what each protocol would offer. */

#include "model/sync.h"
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

/* One word, so that a script can still count the columns. */
static struct path describe_samples(const struct uac3_sample_format *format)
{
	unsigned int slot_bits = format->subslot_size * BITS_PER_BYTE;

	if (format->kind != UAC3_FORMAT_PCM)
		return make_path("%s", uac3_format_name(format->kind));
	return make_path(format->resolution == slot_bits ? "%u" : "%uin%u", format->resolution,
			 slot_bits);
}

/* That of the column "bits". */
static int samples_width(const struct uac3_model *model)
{
	size_t width = strlen("bits");
	enum uac3_dir dir;

	uac3_for_each_dir(dir)
		for (unsigned int i = 0; i < model->streams[dir].nr_formats; i++)
			width = max(width,
				    strlen(describe_samples(model->streams[dir].formats[i]).text));
	return width;
}

static void print_alt(const struct uac3_view *view, enum uac3_dir dir, const struct uac3_alt *alt)
{
	const struct uac3_clock_domain *clock = view->model->streams[dir].clock;
	const struct uac3_as_interface *as = &view->as[dir];
	unsigned long rates = alt->rates & as->rates;
	bool is_implicit = dir == UAC3_OUT && uac3_has_implicit_feedback(view);
	const char *separator = "  ";
	unsigned int i;

	printf("  %-5s  %-8s  %8u  %*s  %-8s  %5u  %6ld", speed_words[view->speed],
	       stream_words[dir], alt->layout.channels, samples_width(view->model),
	       describe_samples(alt->format).text,
	       is_implicit ? "implicit" : sync_words[as->sync >> 2], uac3_packet_bytes(alt),
	       USEC_PER_SEC / alt->per_second);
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

	printf("  speed  stream    channels  %*s  sync      bytes  per us  rates\n",
	       samples_width(views->model), "bits");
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
