// SPDX-License-Identifier: GPL-2.0-or-later
/* The buttons' folder in RUN_FOLDER: the relay's socket, and its state as a number in each file. */

#include <fcntl.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <unistd.h>

#include "../tool.h"
#include "folder.h"

#define FOLDER		RUN_FOLDER "/%s.buttons"
#define BITS_OF(member, bits)	.offset = offsetof(struct buttons_state, member), .mask = (bits)

/**
 * struct state_file - a part of struct buttons_state
 * @name: of the file, and in the command status
 * @set: the least that has it
 * @offset: of its byte
 * @mask: its bits there
 * @hidden: it is only for the next relay
 */
static const struct state_file {
	const char *name;
	size_t offset;
	enum button_set set;
	u8 mask;
	bool hidden;
} files[] = {
	{ "inputs", BITS_OF(inputs, U8_MAX), .set = BUTTONS_MEDIA },
	{ ".keys", BITS_OF(keys, U8_MAX), .set = BUTTONS_MEDIA, .hidden = true },
	{ "hook", BITS_OF(keys, BIT(BUTTON_HOOK)), .set = BUTTONS_CALL },
	{ "lamp_off_hook", BITS_OF(lamps, BIT(LAMP_OFF_HOOK)), .set = BUTTONS_CALL },
	{ "lamp_mute", BITS_OF(lamps, BIT(LAMP_MUTE)), .set = BUTTONS_CALL },
	{ "lamp_ring", BITS_OF(lamps, BIT(LAMP_RING)), .set = BUTTONS_CALL },
	{ "lamp_hold", BITS_OF(lamps, BIT(LAMP_HOLD)), .set = BUTTONS_CALL },
};

#define FILES_END	(files + ARRAY_SIZE(files))

static int value_in(const struct buttons_state *state, const struct state_file *file)
{
	return (((const u8 *)state)[file->offset] & file->mask) >> __ffs(file->mask);
}

static bool load(const char *gadget, const struct state_file *file, int *value)
{
	char line[16];

	return !read_line(PATH(FOLDER "/%s", gadget, file->name), line, sizeof(line)) &&
	       !kstrtoint(line, 10, value);
}

/* In place, so that a watch on the file lasts, and never empty. */
static int store(const char *gadget, const struct state_file *file, int value)
{
	int fd = open(PATH(FOLDER "/%s", gadget, file->name), O_WRONLY | O_CREAT | O_CLOEXEC, 0644);
	int length, err;

	if (fd < 0)
		return -1;
	length = dprintf(fd, "%d\n", value);
	err = length < 0 ? -1 : ftruncate(fd, length);
	close(fd);
	return err;
}

struct sockaddr_un folder_socket(const char *gadget)
{
	struct sockaddr_un address = { .sun_family = AF_UNIX };

	scnprintf(address.sun_path, sizeof(address.sun_path), FOLDER "/.socket", gadget);
	return address;
}

/* Makes what is missing, and gives the @state that an earlier relay has left. */
int folder_open(const char *gadget, enum button_set set, struct buttons_state *state,
		struct failure *failure)
{
	int value;

	*state = (struct buttons_state){};
	mkdir(RUN_FOLDER, 0755);
	if (make_folder(PATH(FOLDER, gadget), failure) && errno != EEXIST)
		return -1;
	for (const struct state_file *file = files; file < FILES_END; file++) {
		if (file->set > set)
			continue;
		if (load(gadget, file, &value))
			((u8 *)state)[file->offset] |= (u32)value << __ffs(file->mask) & file->mask;
		else if (store(gadget, file, 0))
			return fail(failure, "cannot write to " FOLDER "/%s: %s", gadget,
				    file->name, strerror(errno));
	}
	return 0;
}

/* Writes only the files in which @state differs from @stored. */
void folder_update(const char *gadget, enum button_set set, struct buttons_state *stored,
		   const struct buttons_state *state)
{
	for (const struct state_file *file = files; file < FILES_END; file++)
		if (file->set <= set && value_in(state, file) != value_in(stored, file) &&
		    store(gadget, file, value_in(state, file)))
			warning("cannot write to " FOLDER "/%s: %s", gadget, file->name,
				strerror(errno));
	*stored = *state;
}

/* Returns false past the last, and so at once for a gadget without buttons. */
bool buttons_reading(const char *gadget, unsigned int index, struct buttons_reading *reading)
{
	for (const struct state_file *file = files; file < FILES_END; file++) {
		reading->name = file->name;
		if (!file->hidden && load(gadget, file, &reading->value) && !index--)
			return true;
	}
	return false;
}

/* For a gadget that is taken down or bound anew, once its relay has stopped. */
int buttons_remove(const char *gadget, struct failure *failure)
{
	return remove_all(PATH(FOLDER "/*", gadget), failure) ?:
	       remove_all(PATH(FOLDER "/.[!.]*", gadget), failure) ?:
	       remove_all(PATH(FOLDER, gadget), failure);
}
