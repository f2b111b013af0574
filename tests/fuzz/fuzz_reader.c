// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * uac3-gadget takes any bytes for a file, and either accepts them or says where the fault is.
 * What it has accepted, it writes as a file that it reads again with the same values.
 */

#include "fuzz.h"
#include "settings.h"

#define SOURCE	"input"

static void write_and_read(const struct settings *settings)
{
	struct settings *again = settings_new(SOURCE);
	char before[PAGE_BYTES], after[PAGE_BYTES], *text;
	struct failure failure;
	const char *name;
	size_t size;
	FILE *file = open_memstream(&text, &size);
	int err = settings_write(settings, file, &failure);

	fclose(file);
	if (!err) {
		err = settings_read(again, text, size, &failure);
		assert(!err && again->nr_origins == settings->nr_origins);
		for (unsigned int i = 0; (name = uac3_option_name(i)); i++) {
			uac3_option_show(&settings->opts, name, before, sizeof(before));
			uac3_option_show(&again->opts, name, after, sizeof(after));
			assert(!strcmp(before, after));
		}
	}
	free(text);
	settings_free(again);
}

int LLVMFuzzerTestOneInput(const u8 *data, size_t size)
{
	struct settings *settings = settings_new(SOURCE);
	static struct uac3_model model;
	struct uac3_controller controller = any_controller;
	struct failure failure = {};
	int err = settings_read(settings, data, size, &failure);

	if (!err)
		write_and_read(settings);
	controller.top_speed = size % UAC3_SPEEDS;
	if (err || settings_validate(settings, 0, controller, &model, &failure))
		assert(str_has_prefix(failure.text, SOURCE ":"));
	else
		uac3_model_free(&model);
	settings_free(settings);
	return 0;
}
