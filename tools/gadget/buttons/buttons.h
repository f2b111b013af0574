/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Buttons and lamps beside the audio, through the kernel's f_hid. */

#ifndef BUTTONS_H
#define BUTTONS_H

#include "../failure.h"

/*
 * f_hid names its character device after the instance, so an instance binds in one
 * configuration only. Each configuration has its own, with this name and ".NUMBER".
 */
#define BUTTONS_FUNCTION	"hid.uac3-gadget"
/* f_hid has no more instances than this, for all gadgets together. */
#define BUTTONS_MAX_FUNCTIONS	4

enum button_set {
	BUTTONS_NONE,
	BUTTONS_MEDIA,
	BUTTONS_CALL,
};

/* A file in a function's folder. It takes its @size bytes in one write. */
struct function_attribute {
	const char *name;
	u8 value[256];
	size_t size;
};

static inline bool function_attribute_text(struct function_attribute *attribute, const char *name,
					   const char *text)
{
	attribute->name = name;
	attribute->size = scnprintf((char *)attribute->value, sizeof(attribute->value), "%s", text);
	return true;
}

/* A line of the command status. */
struct buttons_reading {
	const char *name;
	int value;
};

struct buttons_relay;

/* reports.c */
extern const char *const button_set_words[];
extern const char *const button_names[];
bool buttons_attribute(enum button_set set, unsigned int index,
		       struct function_attribute *attribute);

/* press.c */
int buttons_press(const char *gadget, const char *button, struct failure *failure);

/* folder.c */
bool buttons_reading(const char *gadget, unsigned int index, struct buttons_reading *reading);
int buttons_remove(const char *gadget, struct failure *failure);

/* inputs.c */
void buttons_warn_of_inputs(const char *from);

/* relay.c */
struct buttons_relay *buttons_relay_start(const char *gadget, enum button_set set, const char *from,
					  struct failure *failure);
void buttons_relay_stop(struct buttons_relay *relay);

/* Also without an input device, because the command press goes through the relay. */
static inline bool buttons_need_relay(enum button_set set, const char *from)
{
	(void)from;
	return set != BUTTONS_NONE;
}

#endif /* BUTTONS_H */
