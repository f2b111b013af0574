// SPDX-License-Identifier: GPL-2.0-or-later
/* Why a Raspberry Pi has no device controller, by its model and its config.txt. */

#include <unistd.h>

#include "doctor.h"

#define OVERLAY		"dtoverlay=dwc2,dr_mode=peripheral"
#define ADD_OVERLAY	"Add these two lines at the end of %s, and reboot:\n  [all]\n  " OVERLAY
#define MAX_INCLUDES	4

/* The first that is part of the model's name holds. A model without filters has no port. */
static const struct pi_model {
	const char *name;
	const char *filters;
} models[] = {
	{ "Compute Module 5", "[pi5][cm5]" },
	{ "Compute Module 4S", "[pi4][cm4s]" },
	{ "Compute Module 4", "[pi4][cm4]" },
	{ "Compute Module 3", "[pi3][cm3]" },
	{ "Pi 500", "[pi5][pi500]" },
	{ "Pi 5", "[pi5]" },
	{ "Pi 400", "[pi4][pi400]" },
	{ "Pi 4", "[pi4]" },
	{ "Pi Zero 2", "[pi0][pi0w][pi02]" },
	{ "Pi Zero W", "[pi0][pi0w]" },
	{ "Pi Zero", "[pi0]" },
	{ "Pi 3 Model A", "[pi3][pi3+]" },
	{ "Model B", NULL },
	{ "", "[pi1]" },
};

/* A line of a file. Its number is 0 if there is none. */
struct place {
	char file[256];
	unsigned int line;
};

/**
 * struct config - what config.txt says for one model
 * @folder: where it is
 * @filters: the headings of that model's sections
 * @skips: the section being read is for another model
 * @in_overlay: dtparam now applies to the overlay dwc2
 * @overlay: the last line that loads that overlay
 * @skipped: one that would, in another model's section
 * @host_mode: the line that leaves dr_mode at host
 * @otg_mode: the line that gives the port to the xHCI host controller
 */
struct config {
	const char *folder;
	const char *filters;
	bool skips;
	bool in_overlay;
	struct place overlay;
	struct place skipped;
	struct place host_mode;
	struct place otg_mode;
};

/* Filters on anything but the model are taken to hold. */
static void read_heading(struct config *config, const char *heading)
{
	if (!strcmp(heading, "[all]"))
		config->skips = false;
	else if (!strcmp(heading, "[none]"))
		config->skips = true;
	else if (str_has_prefix(heading, "[pi") || str_has_prefix(heading, "[cm"))
		config->skips = !strstr(config->filters, heading);
}

static void read_setting(struct config *config, const char *text, const struct place *place)
{
	size_t name = str_has_prefix(text, "dtoverlay=dwc2");
	bool loads = name && strchr(",:", text[name]);

	if (config->skips) {
		if (loads && !strstr(text, "dr_mode=host"))
			config->skipped = *place;
		return;
	}
	if (str_has_prefix(text, "dtoverlay="))
		config->in_overlay = loads;
	if (loads)
		config->overlay = *place;
	if (loads || (config->in_overlay && str_has_prefix(text, "dtparam=") &&
		      strstr(text, "dr_mode=")))
		config->host_mode = strstr(text, "dr_mode=host") ? *place : (struct place){};
	if (str_has_prefix(text, "otg_mode=") && strstr(config->filters, "[pi4]"))
		config->otg_mode = strcmp(text, "otg_mode=0") ? *place : (struct place){};
}

/* NOLINTNEXTLINE(misc-no-recursion): @depth bounds it. */
static bool read_config(struct config *config, const char *name, unsigned int depth)
{
	struct place place = {};
	char line[512];
	FILE *file;

	scnprintf(place.file, sizeof(place.file), "%s/%s", config->folder, name);
	file = depth < MAX_INCLUDES ? fopen(place.file, "re") : NULL;
	if (!file)
		return false;
	while (fgets(line, sizeof(line), file)) {
		char *text;

		place.line++;
		line[strcspn(line, "#")] = '\0';
		text = strim(line);
		if (*text == '[')
			read_heading(config, text);
		else if (!str_has_prefix(text, "include "))
			read_setting(config, text, &place);
		else if (!config->skips)
			read_config(config, skip_spaces(text + strlen("include")), depth + 1);
	}
	fclose(file);
	return true;
}

static enum outcome explain_config(const struct config *config, struct finding *finding)
{
	struct path file = make_path("%s/config.txt", config->folder);

	if (config->otg_mode.line) {
		cure(finding, "Delete that line. " ADD_OVERLAY, file.text);
		return faulty(finding, "otg_mode in line %u of %s makes the port a host's",
			      config->otg_mode.line, config->otg_mode.file);
	}
	if (config->host_mode.line) {
		cure(finding, "Change that line to this, and reboot:\n  " OVERLAY);
		return faulty(finding, "dr_mode=host in line %u of %s makes the port a host's",
			      config->host_mode.line, config->host_mode.file);
	}
	if (config->overlay.line) {
		cure(finding,
		     "Reboot, if you have not since that line was added. Otherwise load the driver, and see what it says:\n"
		     "  sudo modprobe dwc2; sudo dmesg | grep dwc2");
		return faulty(finding, "there is none, although line %u of %s has the overlay dwc2",
			      config->overlay.line, config->overlay.file);
	}
	cure(finding, ADD_OVERLAY, file.text);
	if (config->skipped.line)
		return faulty(finding,
			      "the overlay dwc2 in line %u of %s is in a section for another model",
			      config->skipped.line, config->skipped.file);
	return faulty(finding, "there is none, because %s lacks the overlay dwc2", file.text);
}

/* For a board that has no controller. @name is the device tree's model. */
enum outcome explain_raspberry_pi(const char *name, struct finding *finding)
{
	const struct pi_model *model = models;
	struct config config = {
		/* Where both exist, the one in /boot only says that it has moved. */
		.folder = access("/boot/firmware/config.txt", F_OK) ? "/boot" : "/boot/firmware",
	};

	while (!strstr(name, model->name))
		model++;
	if (!model->filters) {
		cure(finding, "Use a Zero, a 3 model A+, a 4, a 400 or a 5.");
		return faulty(finding, "a %s has no port that can be a USB device", name);
	}
	config.filters = model->filters;
	if (read_config(&config, "config.txt", 0))
		return explain_config(&config, finding);
	cure(finding, ADD_OVERLAY, "config.txt on the boot partition");
	return faulty(finding,
		      "there is none, and config.txt cannot be read in /boot/firmware or /boot");
}
