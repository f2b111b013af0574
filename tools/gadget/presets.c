// SPDX-License-Identifier: GPL-2.0-or-later
/* Where the settings come from: a preset, which is built in, or a file. */

#include <unistd.h>

#include "tool.h"

static const struct preset {
	const char *name;
	const char *text;
} presets[] = {
#include "presets.inc"
};

/* Returns NULL for a name that no preset has. */
const char *preset_text(const char *name, struct failure *failure)
{
	const char *names[ARRAY_SIZE(presets) + 1] = {};

	for (size_t i = 0; i < ARRAY_SIZE(presets); i++) {
		if (!strcasecmp(presets[i].name, name))
			return presets[i].text;
		names[i] = presets[i].name;
	}
	describe(failure, "there is no preset \"%.48s\"%s", name, HINT(PRESETS, name, names));
	return NULL;
}

/* Each begins with a comment that sums it up. */
void list_presets(void)
{
	const struct preset *preset;

	uac3_for_each(preset, presets, ARRAY_SIZE(presets)) {
		const char *summary = preset->text + strspn(preset->text, "# ");

		printf("%-17s %.*s\n", preset->name, (int)strcspn(summary, "\n"), summary);
	}
}

/* One byte more than the limit is enough to refuse a file, even an endless one. */
static int load_file(struct settings *settings, FILE *file, struct failure *failure)
{
	static u8 bytes[MAX_FILE_BYTES + 1];
	size_t size = file ? fread(bytes, 1, sizeof(bytes), file) : 0;

	if (!file || ferror(file))
		return fail(failure, "%.512s: %s", settings->source, strerror(errno));
	return settings_read(settings, bytes, size, failure);
}

/* A preset's name means the preset whatever the current folder holds. */
int load_source(struct settings *settings, struct failure *failure)
{
	const char *text = preset_text(settings->source, failure);
	FILE *file;
	int err;

	settings->is_preset = text;
	if (text)
		return settings_read(settings, text, strlen(text), failure);
	if (!strcmp(settings->source, "-"))
		return load_file(settings, stdin, failure);
	if (!strpbrk(settings->source, "./") && access(settings->source, F_OK))
		return -1;

	file = fopen(settings->source, "rbe");
	err = load_file(settings, file, failure);
	if (file)
		fclose(file);
	return err;
}

/* A file that was edited since "up" may have a fault by now. What comes before that counts. */
void gadget_of_source(const char *source, char gadget[UAC3_NAME_SIZE])
{
	struct settings *settings = settings_new(source);
	struct failure failure;

	strscpy(gadget, DEFAULT_GADGET, UAC3_NAME_SIZE);
	if (!settings)
		return;
	if (load_source(settings, &failure))
		warning("%s", failure.text);
	strscpy(gadget, settings->device.gadget, UAC3_NAME_SIZE);
	settings_free(settings);
}
