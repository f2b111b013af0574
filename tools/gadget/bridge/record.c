// SPDX-License-Identifier: GPL-2.0-or-later
/* Small files of KEY=VALUE lines that only this program writes. */

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "record.h"

void record_print(const struct uac3_syntax *keys, const void *holder, char text[MAX_RECORD_BYTES])
{
	char value[MAX_RECORD_BYTES];
	int length = 0;

	for (; keys->name; keys++) {
		uac3_print(keys, holder, value, sizeof(value));
		length += scnprintf(text + length, MAX_RECORD_BYTES - length, "%s=%.*s\n",
				    keys->name, (int)strcspn(value, "\n"), value);
	}
}

static const struct uac3_syntax *find_key(const struct uac3_syntax *keys, const char *name)
{
	for (; keys->name; keys++)
		if (!strcmp(keys->name, name))
			return keys;
	return NULL;
}

/* Returns how many holders it has filled, or -1. Keys of another version are passed over. */
int record_load(const struct record_format *format, void *holders, const char *path,
		struct failure *failure)
{
	FILE *file = fopen(path, "re");
	char line[MAX_RECORD_BYTES];
	unsigned int count = 0;
	struct uac3_reason why;
	int err = 0;

	if (!file)
		return fail(failure, "cannot read %s: %s", path, strerror(errno));
	while (!err && fgets(line, sizeof(line), file)) {
		char *value = line, *name = strsep(&value, "=");
		const struct uac3_syntax *key = value ? find_key(format->keys, name) : NULL;
		void *holder;

		if (!count || (count < format->most && key == format->keys))
			count++;
		holder = (u8 *)holders + (count - 1) * format->size;
		if (key && uac3_parse(key, value, holder, &why))
			err = fail(failure, "%s: %s", path, why.text);
	}
	fclose(file);
	return err ?: (int)count;
}

static bool write_holders(int fd, const struct record_format *format, const u8 *holders,
			  unsigned int count)
{
	char text[MAX_RECORD_BYTES];

	for (; count--; holders += format->size) {
		record_print(format->keys, holders, text);
		if (dprintf(fd, "%s", text) < 0)
			return false;
	}
	return true;
}

/* Boards lose their power without warning, so the file is replaced whole or not at all. */
int record_store(const struct record_format *format, const void *holders, unsigned int count,
		 const char *folder, const char *name, struct failure *failure)
{
	struct path fresh = make_path("%s/.%s.new", folder, name);
	int fd, err = 0;

	mkdir(folder, 0755);
	fd = open(fresh.text, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0644);
	if (fd < 0 || !write_holders(fd, format, holders, count) || fsync(fd) ||
	    rename(fresh.text, PATH("%s/%s", folder, name))) {
		err = fail(failure, "cannot write %s/%s: %s", folder, name, strerror(errno));
		unlink(fresh.text);
	}
	if (fd >= 0)
		close(fd);
	return err;
}
