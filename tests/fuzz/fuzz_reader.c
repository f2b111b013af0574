// SPDX-License-Identifier: GPL-2.0-or-later
/* uac3-gadget takes any bytes for a file, and either accepts them or says where the fault is. */

#include "fuzz.h"
#include "settings.h"

#define SOURCE	"input"

int LLVMFuzzerTestOneInput(const u8 *data, size_t size)
{
	struct settings *settings = settings_new(SOURCE);
	static struct uac3_model model;
	struct uac3_controller controller = any_controller;
	struct failure failure = {};

	controller.top_speed = size % UAC3_SPEEDS;
	if (settings_read(settings, data, size, &failure) ||
	    settings_validate(settings, 0, controller, &model, &failure))
		assert(str_has_prefix(failure.text, SOURCE ":"));
	else
		uac3_model_free(&model);
	settings_free(settings);
	return 0;
}
