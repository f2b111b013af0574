// SPDX-License-Identifier: GPL-2.0-or-later
/* The report for a bug. The test bed replays it, so its sections and keys have to stay. */

#include <sys/utsname.h>

#include "doctor.h"

static void begin_section(const char *name)
{
	printf("== %s ==\n", name);
}

static void put(const char *key, const char *value)
{
	printf("%s: %s\n", key, *value ? value : "none");
}

static struct path distribution(void)
{
	FILE *file = fopen("/etc/os-release", "re") ?: fopen("/usr/lib/os-release", "re");
	struct path name = {};
	char line[256];

	while (file && fgets(line, sizeof(line), file)) {
		char *value = line + str_has_prefix(line, "PRETTY_NAME=");

		if (value == line)
			continue;
		value += strspn(value, "\"'");
		name = make_path("%.*s", (int)strcspn(value, "\"\n"), value);
	}
	if (file)
		fclose(file);
	return name;
}

static void put_versions(void)
{
	char text[UAC3_NAME_SIZE];
	struct utsname system;

	begin_section("versions");
	put("tool", VERSION);
	module_version(text);
	put("module", text);
	uname(&system);
	put("kernel", system.release);
	put("architecture", system.machine);
	put("distribution", distribution().text);
	if (read_line(DEVICE_TREE "/model", text, sizeof(text)))
		read_line("/sys/class/dmi/id/product_name", text, sizeof(text));
	put("model", text);
}

static void put_controller(const struct subject *subject)
{
	static const char *const attributes[] = { "state", "current_speed", "maximum_speed" };
	char driver[UAC3_NAME_SIZE];

	begin_section("controller");
	put("name", subject->udc);
	if (!*subject->udc)
		return;
	controller_driver(subject->udc, driver);
	put("driver", driver);
	for (size_t i = 0; i < ARRAY_SIZE(attributes); i++)
		put(attributes[i], udc_attribute(subject, attributes[i]).text);
}

/* Prints nothing for a file that cannot be read. */
static void put_card_file(const struct subject *subject, const char *name)
{
	FILE *file = fopen(PATH("/proc/asound/card%d/%s", subject->card, name), "re");
	char bytes[PAGE_BYTES];
	size_t count;

	if (!file)
		return;
	while ((count = fread(bytes, 1, sizeof(bytes), file)))
		fwrite(bytes, 1, count, stdout);
	fclose(file);
}

static void put_link(const struct subject *subject, const struct bridge_status *bridge,
		     enum uac3_dir dir)
{
	struct path pcm = make_path("%s", bridge->plan.converters[dir].pcm);
	const struct link_status *link = &bridge->links[dir];
	struct failure reason = link->reason;
	const char *key = converter_key(dir);

	hide_identity(subject, pcm.text);
	hide_identity(subject, reason.text);
	printf("%s.pcm: %s\n", key, pcm.text);
	printf("%s.state: %s\n", key, link_state_names[link->state]);
	if (*reason.text)
		printf("%s.reason: %s\n", key, strreplace(reason.text, '\n', ' '));
	printf("%s.path: %s\n", key, link_path_names[link->path]);
	printf("%s.rate: %u\n", key, link->rate);
	printf("%s.delay_us: %u\n", key, link->delay_us);
	printf("%s.xruns: %u\n", key, link->xruns);
}

/* A function after the first has sections of its own, which are called NAME.SECTION. */
static void begin_own_section(const struct subject *subject, const char *name)
{
	begin_section(PATH("%s%s%s", subject->name, *subject->name ? "." : "", name));
}

static void put_status(const struct subject *subject)
{
	struct bridge_status bridge;
	enum uac3_dir dir;

	begin_own_section(subject, "status");
	put_card_file(subject, "status");
	if (subject->card < 0 || !bridge_named_status(subject->gadget, subject->name, &bridge))
		return;
	put("bridge.state", bridge.pid ? "running" : "stopped");
	printf("bridge.latency_us: %d\n", bridge.plan.latency_us);
	put("bridge.mixer", bridge.plan.mixer);
	if (bridge.plan.echo)
		printf("echo.state: %s\necho.xruns: %u\n",
		       link_state_names[bridge.links[ECHO_LINK].state],
		       bridge.links[ECHO_LINK].xruns);
	uac3_for_each_dir(dir)
		if (*bridge.plan.converters[dir].pcm)
			put_link(subject, &bridge, dir);
}

/* The findings come between this and report_end(). */
void report_begin(void)
{
	puts("uac3-gadget report 1");
	begin_section("diagnosis");
}

/* A section of which nothing is known is empty. */
int report_end(const struct subject *subject, struct failure *failure)
{
	const struct subject *each;
	struct requests requests;
	int err;

	put_versions();
	put_controller(subject);
	begin_section("settings");
	for (each = subject; each; each = each->next)
		fputs(each->omissions, stdout);
	err = settings_write(subject->settings, stdout, failure);
	for (each = subject; each; each = each->next) {
		put_status(each);
		begin_own_section(each, "requests");
		put_card_file(each, "requests");
	}

	read_requests(subject, &requests);
	if (subject->card >= 0 && requests.unread)
		warning("the report lacks the host's requests: %s", requests.unread);
	return err;
}
