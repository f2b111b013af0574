// SPDX-License-Identifier: GPL-2.0-or-later
/* A series of class requests to one of three presets, in any protocol and at any speed. */

#include <err.h>

#include "fuzz.h"
#include "settings.h"

/* A step of the input. What follows it serves as the data of a SET, and as the next step. */
struct step {
	u8 protocol;
	u8 speed;
	u8 setting;
	struct usb_ctrlrequest setup;
} __packed;

static const char *const presets[] = { "reference", "headset_adapter", "surround_7_1" };
static struct uac3_model models[ARRAY_SIZE(presets)];

static void build(struct uac3_model *model, const char *preset)
{
	static char text[MAX_FILE_BYTES];
	struct settings *settings = settings_new(preset);
	struct failure failure;
	FILE *file;

	snprintf(text, sizeof(text), "tools/gadget/presets/%s.conf", preset);
	file = fopen(text, "r");
	if (!settings || !file)
		err(EXIT_FAILURE, "%s", text);
	if (settings_read(settings, text, fread(text, 1, sizeof(text), file), &failure) ||
	    settings_assign(settings, "protocols=uac1,uac2,badd,uac3", &failure) ||
	    settings_validate(settings, 0, any_controller, model, &failure))
		errx(EXIT_FAILURE, "%s", failure.text);
	fclose(file);
	settings_free(settings);
}

int LLVMFuzzerInitialize(int *argc, char ***argv)
{
	(void)argc;
	(void)argv;
	for (size_t i = 0; i < ARRAY_SIZE(presets); i++)
		build(&models[i], presets[i]);
	return 0;
}

static void take_step(const struct step *step, const u8 *data, struct uac3_values *values)
{
	const struct uac3_model *model = values->model;
	const struct uac3_view *view =
		&model->views[step->protocol % UAC3_PROTOCOLS][step->speed % UAC3_SPEEDS];
	enum uac3_dir dir;

	uac3_for_each_dir(dir) {
		unsigned int settings = view->as[dir].nr_alts;

		if (settings)
			uac3_value_set(values, uac3_stream_control(model, dir, UAC3_CTL_ACTIVE_ALT),
				       UAC3_MASTER, step->setting % (settings + 1));
	}
	exchange(view, values, &step->setup, data);
}

int LLVMFuzzerTestOneInput(const u8 *data, size_t size)
{
	static u8 padded[2 * PAGE];
	struct uac3_values values;

	if (!size || size > PAGE)
		return 0;
	memset(mempcpy(padded, data, size), 0, PAGE);
	if (uac3_values_init(&values, &models[data[0] % ARRAY_SIZE(models)]))
		abort();
	for (size_t at = 1; at + sizeof(struct step) <= size; at += sizeof(struct step))
		take_step((struct step *)&padded[at], &padded[at + sizeof(struct step)], &values);
	uac3_values_free(&values);
	return 0;
}
