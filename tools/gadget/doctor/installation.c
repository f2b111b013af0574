// SPDX-License-Identifier: GPL-2.0-or-later
/* The steps that concern what was installed and set up: the module and the gadget. */

#include <sys/utsname.h>
#include <unistd.h>

#include "doctor.h"

#define MODULES		"/lib/modules"
#define BOOT_UNIT	"/etc/systemd/system/*.wants/uac3-gadget.service"

/* @list is one of depmod's, whose lines begin with a module's path. */
static bool lists_module(const char *release, const char *list)
{
	FILE *file = fopen(PATH(MODULES "/%s/%s", release, list), "re");
	bool found = false;
	char *line = NULL;
	size_t size = 0;

	while (file && !found && getline(&line, &size, file) >= 0) {
		line[strcspn(line, ":")] = '\0';
		found = str_has_prefix(basename(line), "usb_f_uac3.ko");
	}
	free(line);
	if (file)
		fclose(file);
	return found;
}

static const char *how_to_build(void)
{
	return count_paths("/usr/src/usb_f_uac3-*") ? "sudo dkms autoinstall" :
	       "sudo make install    # in the folder with the source";
}

static void advise_on_headers(const struct utsname *system, struct finding *finding)
{
	if (!access("/etc/armbian-release", F_OK))
		cure(finding,
		     "Install the package linux-headers-BRANCH-FAMILY that matches your linux-image package, and then:\n  %s",
		     how_to_build());
	else if (sizeof(long) == 4 && !strcmp(system->machine, "aarch64"))
		cure(finding,
		     "A 32-bit system cannot build for this 64-bit kernel. Install a 64-bit system, or on a Pi 4 add arm_64bit=0 to config.txt.");
	else
		cure(finding,
		     "Install the headers, and build the module:\n  sudo apt install linux-headers-%s\n  %s",
		     system->release, how_to_build());
}

static enum outcome check_installed(struct finding *finding)
{
	struct utsname system;
	const char *release = system.release;

	uname(&system);
	if (lists_module(release, "modules.dep") || lists_module(release, "modules.builtin"))
		return fine(finding, "usb_f_uac3 is installed for Linux %s, and not yet in use",
			    release);
	if (access(PATH(MODULES "/%s", release), F_OK)) {
		cure(finding, "If the kernel was upgraded, reboot into the new one.");
		return faulty(finding, "the running kernel has no modules in " MODULES "/%s",
			      release);
	}
	if (access(PATH(MODULES "/%s/build/Makefile", release), F_OK)) {
		advise_on_headers(&system, finding);
		return faulty(finding,
			      "usb_f_uac3 is not installed for Linux %s, and nor are that kernel's headers",
			      release);
	}
	cure(finding, "Build it; this says why if it cannot:\n  %s", how_to_build());
	return faulty(finding,
		      "usb_f_uac3 is not installed for Linux %s, although that kernel's headers are",
		      release);
}

enum outcome check_module(const struct subject *subject, struct finding *finding)
{
	char version[UAC3_NAME_SIZE];

	if (!module_version(version))
		return check_installed(finding);
	if (!strcmp(version, VERSION))
		return fine(finding, "usb_f_uac3 " VERSION " is loaded");
	cure(finding,
	     "Reboot, or unload it and bring the gadget up again:\n"
	     "  sudo uac3-gadget down%s && sudo rmmod usb_f_uac3\n"
	     "If the versions still differ, install the module and the tool from one source.",
	     gadget_option(subject).text);
	return faulty(finding, "the loaded usb_f_uac3 is version %s, but this tool is " VERSION,
		      version);
}

static enum outcome explain_no_function(const struct subject *subject, struct finding *finding)
{
	struct path option = gadget_option(subject);

	if (subject->nr_configs) {
		cure(finding, "Add one, for example:\n  sudo uac3-gadget up dac --add --gadget %s",
		     subject->gadget);
		return faulty(finding, "%s has no uac3 function", subject->gadget);
	}
	cure(finding,
	     "Make one; \"uac3-gadget list\" names the other presets:\n"
	     "  sudo uac3-gadget up dac%s", option.text);
	if (!*option.text && count_paths(BOOT_UNIT))
		cure(finding,
		     "%s\nOne should have come up at boot. This says why none did:\n"
		     "  journalctl -b -u uac3-gadget", finding->cure.text);
	return *option.text ? faulty(finding, "there is no gadget %s", subject->gadget) :
			      faulty(finding, "there is no gadget with a uac3 function");
}

static enum outcome explain_unbound(const struct subject *subject, struct finding *finding)
{
	struct uac3_reason why = {};

	for (const struct subject *each = subject; each && !*why.text; each = each->next)
		read_line(PATH("%s/last_error", each->function.text), why.text, sizeof(why.text));
	cure(finding, "%s:\n  echo %s | sudo tee " GADGETS "/%s/UDC",
	     *why.text ? "Unlink the function, correct that, link it again, and bind the gadget" :
			 "Bind it. If that fails, \"sudo dmesg\" says why",
	     subject->udc, subject->gadget);
	return faulty(finding, "%s is not bound to a controller%s%s", subject->gadget,
		      *why.text ? "; the function's last_error is: " : "", why.text);
}

static bool lacks_wakeup(const struct subject *subject)
{
	while (subject && !card_lacks_wakeup(subject->card))
		subject = subject->next;
	return subject;
}

enum outcome check_gadget(const struct subject *subject, struct finding *finding)
{
	const char *function = basename(subject->function.text);
	char id[UAC3_NAME_SIZE];

	if (!*function)
		return explain_no_function(subject, finding);
	if (!subject->nr_links) {
		cure(finding,
		     "Link it while the gadget is unbound, for example:\n"
		     "  cd " GADGETS "/%s\n"
		     "  sudo mkdir -p configs/c.1 && sudo ln -s functions/%s configs/c.1",
		     subject->gadget, function);
		return faulty(finding, "%s is in no configuration of %s", function,
			      subject->gadget);
	}
	if (!subject->bound)
		return explain_unbound(subject, finding);
	if (!card_status(subject->card, "protocol", id, sizeof(id))) {
		cure(finding, "Use a kernel with CONFIG_SND_PROC_FS, and mount /proc.");
		return faulty(finding, "%s is bound, but its card has no status in /proc/asound",
			      subject->gadget);
	}
	read_line(PATH("/sys/class/sound/card%d/id", subject->card), id, sizeof(id));
	return fine(finding, "%s is bound, and its function %s is the card %s%s", subject->gadget,
		    function, id, !lacks_wakeup(subject) ? "" :
		    "; but despite remote_wakeup, this controller cannot wake a host");
}
