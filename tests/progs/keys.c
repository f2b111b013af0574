// SPDX-License-Identifier: GPL-2.0-or-later
/* Both ends of the input layer: a device that a script works, and a listener. */

#include <err.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <linux/uinput.h>

#define POSITIONS	24

static const char usage[] =
	"usage: keys listen DEVICE\n"
	"       keys make NAME key|rel|abs <WORDS\n"
	"listen prints +KEY and -KEY as keys go down and up, until the device goes.\n"
	"make takes the same words. For rel they are steps, and for abs positions of 0 to 23,\n"
	"as the kernel's rotary-encoder reports them.";

static const char *const names[KEY_CNT] = {
	[KEY_VOLUMEUP] = "volumeup", [KEY_VOLUMEDOWN] = "volumedown", [KEY_MUTE] = "mute",
	[KEY_PLAYPAUSE] = "playpause", [KEY_NEXTSONG] = "nextsong",
	[KEY_PREVIOUSSONG] = "previoussong", [KEY_PHONE] = "phone", [KEY_MICMUTE] = "micmute",
	[KEY_F20] = "f20",
};

static int must(int result, const char *what)
{
	if (result < 0)
		err(EXIT_FAILURE, "%s", what);
	return result;
}

static void listen_to(const char *path)
{
	int fd = must(open(path, O_RDONLY), path);
	struct input_event event;

	setlinebuf(stdout);
	puts("listening");
	while (read(fd, &event, sizeof(event)) == sizeof(event))
		if (event.type == EV_KEY && event.value != 2)
			printf("%c%s\n", event.value ? '+' : '-', names[event.code] ?: "other");
}

static int create(const char *name, int type)
{
	const struct uinput_abs_setup range = { .code = ABS_X, .absinfo.maximum = POSITIONS };
	int fd = must(open("/dev/uinput", O_WRONLY), "/dev/uinput");
	struct uinput_setup setup = { .id.bustype = BUS_HOST };

	snprintf(setup.name, sizeof(setup.name), "%s", name);
	must(ioctl(fd, UI_SET_EVBIT, type), "UI_SET_EVBIT");
	for (int code = 0; type == EV_KEY && code < KEY_CNT; code++)
		if (names[code])
			must(ioctl(fd, UI_SET_KEYBIT, code), "UI_SET_KEYBIT");
	if (type == EV_REL)
		must(ioctl(fd, UI_SET_RELBIT, REL_X), "UI_SET_RELBIT");
	if (type == EV_ABS)
		must(ioctl(fd, UI_ABS_SETUP, &range), "UI_ABS_SETUP");
	must(ioctl(fd, UI_DEV_SETUP, &setup), "UI_DEV_SETUP");
	must(ioctl(fd, UI_DEV_CREATE), "UI_DEV_CREATE");
	return fd;
}

static int key_code(const char *name)
{
	for (int code = 0; code < KEY_CNT; code++)
		if (names[code] && !strcmp(names[code], name))
			return code;
	errx(EXIT_FAILURE, "there is no key %s", name);
}

static void make(const char *name, int type)
{
	int fd = create(name, type);
	char word[32];

	while (scanf("%31s", word) == 1) {
		const struct input_event events[] = {
			{
				.type = type,
				.code = type == EV_KEY ? key_code(word + 1) : 0,
				.value = type == EV_KEY ? *word == '+' : strtol(word, NULL, 10),
			},
			{ .type = EV_SYN, .code = SYN_REPORT },
		};

		must((int)write(fd, events, sizeof(events)), "write");
	}
}

int main(int argc, char **argv)
{
	static const char *const types[] = { [EV_KEY] = "key", [EV_REL] = "rel", [EV_ABS] = "abs" };

	if (argc == 3 && !strcmp(argv[1], "listen")) {
		listen_to(argv[2]);
		return 0;
	}
	for (int type = EV_KEY; argc == 4 && type <= EV_ABS; type++) {
		if (!strcmp(argv[1], "make") && !strcmp(argv[3], types[type])) {
			make(argv[2], type);
			return 0;
		}
	}
	errx(2, "%s", usage);
}
