// SPDX-License-Identifier: GPL-2.0-or-later
/* The seven profiles of the Basic Audio Device Definition. */

#include <linux/usb/audio.h>
#include <linux/usb/audio-v2.h>
#include <linux/usb/audio-v3.h>

#include "profiles.h"

#define TERMINAL_HEADSET	0x0402
#define TERMINAL_SPEAKERPHONE	0x0403

const char *const uac3_profile_names[] = {
	[UAC3_PROFILE_GENERIC] = "generic",
	[UAC3_PROFILE_HEADPHONE] = "headphone",
	[UAC3_PROFILE_SPEAKER] = "speaker",
	[UAC3_PROFILE_MICROPHONE] = "microphone",
	[UAC3_PROFILE_HEADSET] = "headset",
	[UAC3_PROFILE_HEADSET_ADAPTER] = "headset_adapter",
	[UAC3_PROFILE_SPEAKERPHONE] = "speakerphone",
	NULL
};

/* Each pair is { OUT, IN }. */
const struct uac3_profile uac3_profiles[UAC3_PROFILES] = {
	[UAC3_PROFILE_GENERIC] = {
		.max_channels = { 2, 2 },
		.terminal_type = { UAC_OUTPUT_TERMINAL_SPEAKER, UAC_INPUT_TERMINAL_MICROPHONE },
		.category_v2 = UAC2_FUNCTION_IO_BOX,
		.category_v3 = UAC3_FUNCTION_IO_BOX,
	},
	[UAC3_PROFILE_HEADPHONE] = {
		.min_channels = { 2, 0 },
		.max_channels = { 2, 0 },
		.terminal_type = { UAC_OUTPUT_TERMINAL_HEADPHONES, UAC_INPUT_TERMINAL_MICROPHONE },
		.category_v2 = UAC2_FUNCTION_DESKTOP_SPEAKER,
		.category_v3 = UAC3_FUNCTION_HEADPHONE,
	},
	[UAC3_PROFILE_SPEAKER] = {
		.min_channels = { 1, 0 },
		.max_channels = { 2, 0 },
		.terminal_type = { UAC_OUTPUT_TERMINAL_SPEAKER, UAC_INPUT_TERMINAL_MICROPHONE },
		.category_v2 = UAC2_FUNCTION_DESKTOP_SPEAKER,
		.category_v3 = UAC3_FUNCTION_GENERIC_SPEAKER,
	},
	[UAC3_PROFILE_MICROPHONE] = {
		.min_channels = { 0, 1 },
		.max_channels = { 0, 2 },
		.terminal_type = { UAC_OUTPUT_TERMINAL_SPEAKER, UAC_INPUT_TERMINAL_MICROPHONE },
		.category_v2 = UAC2_FUNCTION_MICROPHONE,
		.category_v3 = UAC3_FUNCTION_MICROPHONE,
	},
	[UAC3_PROFILE_HEADSET] = {
		.min_channels = { 1, 1 },
		.max_channels = { 2, 1 },
		.terminal_type = { TERMINAL_HEADSET, TERMINAL_HEADSET },
		.category_v2 = UAC2_FUNCTION_HEADSET,
		.category_v3 = UAC3_FUNCTION_HEADSET,
		.sidetone = true,
	},
	[UAC3_PROFILE_HEADSET_ADAPTER] = {
		.min_channels = { 2, 1 },
		.max_channels = { 2, 1 },
		.terminal_type = { TERMINAL_HEADSET, TERMINAL_HEADSET },
		.category_v2 = UAC2_FUNCTION_HEADSET,
		.category_v3 = UAC3_FUNCTION_HEADSET_ADAPTER,
		.sidetone = true,
		.jacks = true,
	},
	[UAC3_PROFILE_SPEAKERPHONE] = {
		.min_channels = { 1, 1 },
		.max_channels = { 1, 1 },
		.terminal_type = { TERMINAL_SPEAKERPHONE, TERMINAL_SPEAKERPHONE },
		.category_v2 = UAC2_FUNCTION_TELEPHONE,
		.category_v3 = UAC3_FUNCTION_SPEAKERPHONE,
	},
};
