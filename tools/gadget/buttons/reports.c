// SPDX-License-Identifier: GPL-2.0-or-later
/* The report descriptor, and f_hid's other attributes. Nothing here touches the system. */

#include "reports.h"

const char *const button_set_words[] = {
	[BUTTONS_NONE] = "none",
	[BUTTONS_MEDIA] = "media",
	[BUTTONS_CALL] = "call",
	NULL
};

const char *const button_names[] = {
	[BUTTON_VOLUME_UP] = "volume-up",
	[BUTTON_VOLUME_DOWN] = "volume-down",
	[BUTTON_MUTE] = "mute",
	[BUTTON_PLAY_PAUSE] = "play-pause",
	[BUTTON_NEXT] = "next",
	[BUTTON_PREVIOUS] = "previous",
	[BUTTON_HOOK] = "hook",
	[BUTTON_MIC_MUTE] = "mic-mute",
	NULL
};

/* The short items of HID 1.11, section 6.2.2. A byte of data follows each but the last. */
#define USAGE_PAGE	0x05
#define USAGE		0x09
#define LOGICAL_MINIMUM	0x15
#define LOGICAL_MAXIMUM	0x25
#define REPORT_SIZE	0x75
#define INPUT		0x81
#define REPORT_ID	0x85
#define OUTPUT		0x91
#define REPORT_COUNT	0x95
#define COLLECTION	0xa1
#define END_COLLECTION	0xc0

#define APPLICATION	0x01

#define CONSTANT	0x01
#define VARIABLE	0x02
#define RELATIVE	0x04
#define NO_PREFERRED	0x20

#define PAGE_LED	0x08
#define PAGE_TELEPHONY	0x0b
#define PAGE_CONSUMER	0x0c

static const u8 media_collection[] = {
	USAGE_PAGE, PAGE_CONSUMER,
	USAGE, 0x01,			/* Consumer Control */
	COLLECTION, APPLICATION,
	REPORT_ID, REPORT_MEDIA,
	LOGICAL_MINIMUM, 0, LOGICAL_MAXIMUM, 1,
	REPORT_SIZE, 1,
	USAGE, 0xe9,			/* Volume Increment */
	USAGE, 0xea,			/* Volume Decrement */
	USAGE, 0xe2,			/* Mute */
	USAGE, 0xcd,			/* Play/Pause */
	USAGE, 0xb5,			/* Scan Next Track */
	USAGE, 0xb6,			/* Scan Previous Track */
	REPORT_COUNT, FIRST_CALL_BUTTON, INPUT, VARIABLE,
	REPORT_COUNT, 8 - FIRST_CALL_BUTTON, INPUT, CONSTANT,
	END_COLLECTION,
};

/* Programs tell a switch from a button that toggles by the flags. The host owns the mute state. */
static const u8 call_collection[] = {
	USAGE_PAGE, PAGE_TELEPHONY,
	USAGE, 0x05,			/* Headset */
	COLLECTION, APPLICATION,
	REPORT_ID, REPORT_CALL,
	LOGICAL_MINIMUM, 0, LOGICAL_MAXIMUM, 1,
	REPORT_SIZE, 1,
	REPORT_COUNT, 1,
	USAGE, 0x20,			/* Hook Switch */
	INPUT, VARIABLE | NO_PREFERRED,
	USAGE, 0x2f,			/* Phone Mute */
	INPUT, VARIABLE | RELATIVE,
	REPORT_COUNT, 8 - (NR_BUTTONS - FIRST_CALL_BUTTON), INPUT, CONSTANT,

	/* All lamps are in one report, because f_hid keeps only the last that it got. */
	REPORT_ID, REPORT_LAMPS,
	USAGE_PAGE, PAGE_LED,
	USAGE, 0x17,			/* Off-Hook */
	USAGE, 0x09,			/* Mute */
	USAGE, 0x18,			/* Ring */
	USAGE, 0x20,			/* Hold */
	REPORT_COUNT, NR_LAMPS, OUTPUT, VARIABLE | NO_PREFERRED,
	REPORT_COUNT, 8 - NR_LAMPS, OUTPUT, CONSTANT,
	END_COLLECTION,
};

/* f_hid would follow a whole number of packets with an empty one that the host does not expect. */
static_assert(sizeof(media_collection) % 8);
static_assert((sizeof(media_collection) + sizeof(call_collection)) % 8);

static void append(struct function_attribute *attribute, const u8 *bytes, size_t size)
{
	memcpy(attribute->value + attribute->size, bytes, size);
	attribute->size += size;
}

/* Returns false past the last. */
bool buttons_attribute(enum button_set set, unsigned int index,
		       struct function_attribute *attribute)
{
	switch (index) {
	case 0:
		/* The lamps come by SET_REPORT. */
		return function_attribute_text(attribute, "no_out_endpoint", "1");
	case 1:
		/* The packet size. f_hid sends an empty packet after a report that fills one. */
		return function_attribute_text(attribute, "report_length", "4");
	case 2:
		*attribute = (struct function_attribute){ .name = "report_desc" };
		append(attribute, media_collection, sizeof(media_collection));
		if (set == BUTTONS_CALL)
			append(attribute, call_collection, sizeof(call_collection));
		return true;
	default:
		return false;
	}
}
