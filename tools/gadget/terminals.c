// SPDX-License-Identifier: GPL-2.0-or-later
/* The audio class's terminal types, in words. */

#include "tool.h"

#define MAX_IN_GROUP	0x13

/* By the high byte of the type, and then by the low. */
static const char *const names[][MAX_IN_GROUP + 1] = {
	[2] = {
		"undefined input", "microphone", "desktop microphone", "personal microphone",
		"omnidirectional microphone", "microphone array", "processing microphone array",
	},
	[3] = {
		"undefined output", "speaker", "headphones", "head-mounted display",
		"desktop speaker", "room speaker", "communication speaker", "subwoofer",
	},
	[4] = {
		NULL, "handset", "headset", "speakerphone", "echo-suppressing speakerphone",
		"echo-cancelling speakerphone",
	},
	[5] = { NULL, "phone line", "telephone", "down-line phone" },
	[6] = {
		NULL, "analogue connector", "digital interface", "line connector",
		"legacy connector", "S/PDIF", "1394 audio stream", "1394 video soundtrack", "ADAT",
		"TDIF", "MADI",
	},
	[7] = {
		NULL, "calibration noise", "equalization noise", "CD player", "DAT", "DCC",
		"MiniDisc", "analogue tape", "phonograph", "video recorder", "video disc", "DVD",
		"TV tuner", "satellite receiver", "cable tuner", "DSS", "radio receiver",
		"radio transmitter", "multitrack recorder", "synthesizer",
	},
};

/* Returns NULL for a type that has no name here. */
const char *terminal_name(u16 type)
{
	unsigned int group = type >> 8, index = type & 0xff;

	return group < ARRAY_SIZE(names) && index <= MAX_IN_GROUP ? names[group][index] : NULL;
}
