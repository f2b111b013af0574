/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The programmable controls of feature, effect and stereo extender units. */
#ifndef UNITS_H
#define UNITS_H

#include "request.h"

enum form { BOOLEAN, UNSIGNED, SIGNED, BANDS };

/* The request with which the test of a control ends, and which has to stall. */
enum closing {
	NO_CLOSING,
	RANGE_HERE,
	RANGE_ELSEWHERE,	/* on a channel that does not exist */
	CUR_ELSEWHERE,
	UNDEFINED_HERE,
	UNDEFINED_ELSEWHERE,
};

struct unit_control {
	const char *name;
	enum kind kind;
	/* @pair counts the pairs of bits in the unit's bitmaps of controls. */
	uint8_t selector, pair, size;
	enum form form;
	enum closing closing;
	/* A Boolean has only STEP_SET and STEP_STALL. */
	struct range_rules rules;
};

enum { FU_MUTE = 1, FU_VOLUME, FU_GRAPHIC_EQUALIZER = 6, FU_DELAY = 8, FU_INPUT_GAIN = 11 };
enum { RV_TYPE = 2, RV_FEEDBACK = 5 };

/* It ends with a control that has no name. */
extern const struct unit_control unit_controls[];

struct control unit_control_at(const struct run *run, const struct entity *unit,
			       const struct unit_control *type, uint8_t channel);

#endif
