/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The HID reports. Each is its ID and one byte, with a bit for each button or lamp. */

#ifndef BUTTONS_REPORTS_H
#define BUTTONS_REPORTS_H

#include "buttons.h"

#define REPORT_BYTES	2

enum report_id {
	REPORT_MEDIA = 1,
	REPORT_CALL,
	REPORT_LAMPS,
};

/* In the order of the reports' bits. A set of keys has BIT(button) for each that is down. */
enum button {
	BUTTON_VOLUME_UP,
	BUTTON_VOLUME_DOWN,
	BUTTON_MUTE,
	BUTTON_PLAY_PAUSE,
	BUTTON_NEXT,
	BUTTON_PREVIOUS,
	BUTTON_HOOK,		/* a switch, which is on during a call */
	BUTTON_MIC_MUTE,
	NR_BUTTONS
};

#define FIRST_CALL_BUTTON	BUTTON_HOOK
#define MEDIA_KEYS		(BIT(FIRST_CALL_BUTTON) - 1)

enum lamp {
	LAMP_OFF_HOOK,
	LAMP_MUTE,
	LAMP_RING,
	LAMP_HOLD,
	NR_LAMPS
};

static inline bool set_has_button(enum button_set set, enum button button)
{
	return set == BUTTONS_CALL || button < FIRST_CALL_BUTTON;
}

/* The byte of REPORT_MEDIA or REPORT_CALL. */
static inline u8 report_of_keys(enum report_id id, u8 keys)
{
	return id == REPORT_MEDIA ? keys & MEDIA_KEYS : keys >> FIRST_CALL_BUTTON;
}

#endif /* BUTTONS_REPORTS_H */
