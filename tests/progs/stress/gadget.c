// SPDX-License-Identifier: GPL-2.0-or-later
/* The gadget's files in configfs, and the bus's in sysfs. */

#include <glob.h>
#include <limits.h>
#include <stdarg.h>

#include "stress.h"

struct gadget gadget;

/* The result lasts until the next call. */
const char *path(const char *format, ...)
{
	static char text[PATH_MAX];
	va_list args;

	va_start(args, format);
	vsnprintf(text, sizeof(text), format, args);
	va_end(args);
	return text;
}

int write_text(const char *file, const char *text)
{
	int fd = open(file, O_WRONLY), result;

	if (fd < 0)
		return -errno;
	result = or_errno(write(fd, text, strlen(text)));
	close(fd);
	return result;
}

/* Without its last newline, and empty if it cannot be read. It lasts until the next call. */
const char *read_text(const char *file)
{
	static char text[4096];
	int fd = open(file, O_RDONLY);
	ssize_t length;

	if (fd < 0)
		return "";
	length = read(fd, text, sizeof(text) - 1);
	close(fd);
	if (length <= 0)
		return "";
	text[length - (text[length - 1] == '\n')] = '\0';
	return text;
}

int bus_write(const char *file, const char *text)
{
	return write_text(path("/sys/devices/platform/%s/%s", gadget.udc, file), text);
}

const char *bus_read(const char *file)
{
	return read_text(path("/sys/devices/platform/%s/%s", gadget.udc, file));
}

int gadget_bind(void)
{
	return write_text(path("%s/UDC", gadget.folder), gadget.udc);
}

int gadget_unbind(void)
{
	return write_text(path("%s/UDC", gadget.folder), "\n");
}

static int in_every_configuration(int (*action)(const char *link))
{
	int result = 0;
	glob_t found;

	expect(!glob(path("%s/configs/*", gadget.folder), 0, NULL, &found), "no configuration");
	for (size_t i = 0; !result && i < found.gl_pathc; i++)
		result = or_errno(action(path("%s%s", found.gl_pathv[i],
					      strrchr(gadget.function, '/'))));
	globfree(&found);
	return result;
}

static int make_link(const char *link)
{
	return symlink(gadget.function, link);
}

int gadget_link(void)
{
	return in_every_configuration(make_link);
}

/* The first removal unbinds the gadget. */
int gadget_unlink(void)
{
	return in_every_configuration(unlink);
}
