// SPDX-License-Identifier: GPL-2.0-or-later
/* Finding the device. sysfs is asked directly, so that no udev is needed. */

#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <glob.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "device.h"
#include "sysfs.h"

/* A device descriptor and as many configurations as can be described. */
#define MAX_FILE	(USB_DT_DEVICE_SIZE + 255 * 65535)

static int open_attribute(const char *folder, const char *name, int flags)
{
	char path[PATH_MAX];
	int fd;

	snprintf(path, sizeof(path), "%s/%s", folder, name);
	fd = open(path, flags | O_CLOEXEC);
	return fd < 0 ? -errno : fd;
}

/* The first line, which is empty after an error. */
int sysfs_read(const char *folder, const char *name, char *text, size_t size)
{
	int fd = open_attribute(folder, name, O_RDONLY), status;

	memset(text, 0, size);
	if (fd < 0)
		return fd;
	status = read(fd, text, size - 1) < 0 ? -errno : 0;
	close(fd);
	text[strcspn(text, "\n")] = '\0';
	return status;
}

int sysfs_write(const char *folder, const char *name, const char *text)
{
	int fd = open_attribute(folder, name, O_WRONLY), status;

	if (fd < 0)
		return fd;
	status = write(fd, text, strlen(text)) < 0 ? -errno : 0;
	close(fd);
	return status;
}

/* Returns -1 if the attribute is missing or empty. */
long sysfs_number(const char *folder, const char *name, int base)
{
	char text[32];

	sysfs_read(folder, name, text, sizeof(text));
	return *text ? strtol(text, NULL, base) : -1;
}

/* The caller frees the contents. */
int read_file(const char *path, struct bytes *contents)
{
	FILE *file = fopen(path, "re");
	uint8_t *data;
	int status = 0;

	*contents = (struct bytes){};
	if (!file)
		return -errno;
	data = allocate(MAX_FILE + 1, 1);
	*contents = (struct bytes){ data, fread(data, 1, MAX_FILE + 1, file) };
	if (ferror(file))
		status = -errno;
	else if (contents->length > MAX_FILE)
		status = -EFBIG;
	fclose(file);
	return status;
}

/* A MIDI instrument is of the audio class too, but is not meant. */
static bool is_audio_device(const char *folder)
{
	struct bytes contents, rest, descriptor;
	char path[PATH_MAX];
	bool audio = false, streams = false, midi = false;

	snprintf(path, sizeof(path), "%s/descriptors", folder);
	read_file(path, &contents);
	for (rest = contents; next_descriptor(&rest, &descriptor);) {
		if (type_of(descriptor) != USB_DT_INTERFACE ||
		    u8_at(descriptor, 5) != USB_CLASS_AUDIO)
			continue;
		audio = true;
		streams |= u8_at(descriptor, 6) == AUDIO_STREAMING;
		midi |= u8_at(descriptor, 6) == MIDI_STREAMING;
	}
	free((void *)contents.data);
	return streams || (audio && !midi);
}

static bool has(const char *folder, const char *name, int base, long value)
{
	return value == ANY || sysfs_number(folder, name, base) == value;
}

static bool is_wanted(const char *folder, const struct wanted *wanted)
{
	if (strchr(folder, ':'))
		return false;
	if (wanted->vendor == ANY && wanted->bus == ANY)
		return is_audio_device(folder);
	return has(folder, "idVendor", 16, wanted->vendor) &&
	       has(folder, "idProduct", 16, wanted->product) &&
	       has(folder, "busnum", 10, wanted->bus) && has(folder, "devnum", 10, wanted->address);
}

static void print_choice(const char *folder)
{
	fprintf(stderr, "  -d %04lx:%04lx -s %ld:%ld\n", sysfs_number(folder, "idVendor", 16),
		sysfs_number(folder, "idProduct", 16), sysfs_number(folder, "busnum", 10),
		sysfs_number(folder, "devnum", 10));
}

/* Returns the sysfs folder of the only match, to be freed, or says why there is none. */
char *find_device(const struct wanted *wanted)
{
	const char *first = NULL;
	glob_t folders = {};
	size_t matches = 0;
	char *found = NULL;

	glob("/sys/bus/usb/devices/*", 0, NULL, &folders);
	for (size_t i = 0; i < folders.gl_pathc; i++) {
		if (!is_wanted(folders.gl_pathv[i], wanted))
			continue;
		if (++matches == 1) {
			first = folders.gl_pathv[i];
			continue;
		}
		if (matches == 2) {
			warnx("there are several devices; choose one of:");
			print_choice(first);
		}
		print_choice(folders.gl_pathv[i]);
	}
	if (matches == 1)
		found = copy_text(first);
	else if (!matches && wanted->vendor == ANY && wanted->bus == ANY)
		warnx("there is no USB audio device");
	else if (!matches)
		warnx("there is no such device");
	globfree(&folders);
	return found;
}
