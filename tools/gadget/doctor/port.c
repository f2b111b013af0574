// SPDX-License-Identifier: GPL-2.0-or-later
/* The steps that concern the board's port: its controller, its role, and who else uses it. */

#include "doctor.h"

#define ROLE_SWITCHES	"/sys/class/usb_role"
#define MAX_NODE_DEPTH	4

/* Returns how many files match @pattern and hold @value, and the first of them in @first. */
static unsigned int find_files_with(const char *pattern, const char *value, struct path *first)
{
	unsigned int count = 0;
	char line[32];
	glob_t found;

	find_paths(pattern, &found);
	for (size_t i = 0; i < found.gl_pathc; i++) {
		read_line(found.gl_pathv[i], line, sizeof(line));
		if (!strcmp(line, value) && !count++)
			*first = make_path("%s", found.gl_pathv[i]);
	}
	globfree(&found);
	return count;
}

/* Lists the device tree's nodes that have this dr_mode. */
static struct path nodes_in_mode(const char *mode)
{
	struct path list = {}, pattern = make_path(DEVICE_TREE);
	char value[32];
	glob_t found;

	for (int depth = 0; depth < MAX_NODE_DEPTH; depth++) {
		strlcat(pattern.text, "/*", sizeof(pattern.text));
		find_paths(PATH("%s/dr_mode", pattern.text), &found);
		for (size_t i = 0; i < found.gl_pathc; i++) {
			char *path = found.gl_pathv[i];

			read_line(path, value, sizeof(value));
			*strrchr(path, '/') = '\0';
			if (!strcmp(value, mode))
				list = make_path("%s%s%s", list.text, *list.text ? ", " : "",
						 path + strlen(DEVICE_TREE));
		}
		globfree(&found);
	}
	return list;
}

static enum outcome explain_other_board(struct finding *finding)
{
	struct path hosts = nodes_in_mode("host");

	if (*nodes_in_mode("peripheral").text || *nodes_in_mode("otg").text) {
		cure(finding,
		     "Plug the host into the OTG port, since some controllers appear only then. Otherwise set dr_mode = \"peripheral\" and status = \"okay\" for that port in the device tree, and see what its driver says:\n"
		     "  sudo dmesg | grep -iE 'dwc|musb|hdrc|udc'");
		return faulty(finding,
			      "there is none, although the device tree has a port for one");
	}
	if (*hosts.text) {
		cure(finding,
		     "Set dr_mode = \"peripheral\" for the OTG port, and reboot. Many distributions have an overlay for that.");
		return faulty(finding,
			      "there is none; the device tree has dr_mode = \"host\" in %s",
			      hosts.text);
	}
	cure(finding, "%s", board_controller_advice);
	return faulty(finding, "there is no USB device controller in " CONTROLLERS);
}

enum outcome check_controller(const struct subject *subject, struct finding *finding)
{
	char name[UAC3_NAME_SIZE];
	struct path role;

	if (*subject->udc) {
		controller_driver(subject->udc, name);
		return fine(finding, "%s%s%s, up to %s", subject->udc, *name ? " with " : "", name,
			    udc_attribute(subject, "maximum_speed").text);
	}
	/* dwc3 has a device controller only while its role is that of a device. */
	if (find_files_with(ROLE_SWITCHES "/*/role", "host", &role))
		return unchecked(finding, "there is none, but a port can change its role");

	read_line(DEVICE_TREE "/model", name, sizeof(name));
	if (str_has_prefix(name, "Raspberry Pi"))
		return explain_raspberry_pi(name, finding);
	return explain_other_board(finding);
}

static enum outcome wrong_role(const char *file, struct finding *finding)
{
	cure(finding,
	     "Take any OTG adapter off the port. If the role stays, set it:\n"
	     "  echo device | sudo tee %s\n"
	     "To keep it, set dr_mode = \"peripheral\" for the port in the device tree.", file);
	return faulty(finding, "the port is a host, as %s says", file);
}

enum outcome check_role(const struct subject *subject, struct finding *finding)
{
	/* A switch is named after its controller. Another port's may well be a host's. */
	struct path own = make_path(ROLE_SWITCHES "/%s-role-switch/role", subject->udc);
	struct path file;
	char role[32];

	if (find_files_with(*subject->udc ? own.text : ROLE_SWITCHES "/*/role", "host", &file))
		return wrong_role(file.text, finding);
	/* Without a switch, the ID pin decides, and only a host has devices below its root hub. */
	if (count_paths(PATH(CONTROLLERS "/%s/device/usb[0-9]*/[0-9]*-[0-9]", subject->udc))) {
		cure(finding,
		     "Take the OTG adapter and its device off the port, and connect the host with a plain cable.");
		return faulty(finding, "the port is a host, and has a device plugged into it");
	}
	if (!read_line(own.text, role, sizeof(role)))
		return fine(finding, "the port's switch says %s", role);
	if (find_files_with(ROLE_SWITCHES "/*/role", "host", &file))
		return fine(finding, "the port has no switch of its own; %s says host", file.text);
	return fine(finding, "no switch makes the port a host");
}

enum outcome check_rival(const struct subject *subject, struct finding *finding)
{
	struct path user = udc_attribute(subject, "function");

	if (subject->bound)
		return fine(finding, "none; %s has the controller", subject->gadget);
	if (!*user.text)
		return fine(finding, "none; %s is free", subject->udc);
	board_advise_on_user(user.text, &finding->cure);
	cure(finding, "%s.", finding->cure.text);
	if (count_paths(PATH(GADGETS "/%s/UDC", user.text)))
		cure(finding, "%s To unbind it:\n  echo | sudo tee " GADGETS "/%s/UDC",
		     finding->cure.text, user.text);
	return faulty(finding, "%s holds the controller %s", user.text, subject->udc);
}
