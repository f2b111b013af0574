// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * uac3-gadget takes any bytes for a file, and either accepts them or says where the fault is.
 * What it has accepted, it writes as a file that it reads again with the same values.
 */

#include "fuzz.h"
#include "settings.h"

#define SOURCE	"input"

static void compare(const struct settings *function, const struct settings *again)
{
	char before[PAGE_BYTES], after[PAGE_BYTES];
	const char *name;

	assert(again && !strcmp(again->name, function->name) && !again->next == !function->next);
	/* The writer leaves out what add refuses. */
	assert(again->nr_origins == function->nr_origins || function->device.add);
	for (unsigned int i = 0; (name = uac3_option_name(i)); i++) {
		uac3_option_show(&function->opts, name, before, sizeof(before));
		uac3_option_show(&again->opts, name, after, sizeof(after));
		assert(!strcmp(before, after));
	}
}

static void write_and_read(const struct settings *settings)
{
	struct settings *again = settings_new(SOURCE);
	struct failure failure;
	char *text;
	size_t size;
	FILE *file = open_memstream(&text, &size);
	int err = settings_write(settings, file, &failure);

	fclose(file);
	if (!err) {
		err = settings_read(again, text, size, &failure);
		assert(!err);
		for (const struct settings *copy = again; settings; settings = settings->next) {
			compare(settings, copy);
			copy = copy->next;
		}
	}
	free(text);
	settings_free(again);
}

int LLVMFuzzerTestOneInput(const u8 *data, size_t size)
{
	struct settings *settings = settings_new(SOURCE);
	struct uac3_controller controller = any_controller;
	struct failure failure = {};
	int err = settings_read(settings, data, size, &failure);

	if (!err)
		write_and_read(settings);
	controller.top_speed = size % UAC3_SPEEDS;
	if (err || settings_validate_all(settings, 0, controller, &failure))
		assert(str_has_prefix(failure.text, SOURCE ":"));
	settings_free(settings);
	return 0;
}
