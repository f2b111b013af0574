/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The profiles of the Basic Audio Device Definition (BADD). */

#ifndef UAC3_MODEL_PROFILES_H
#define UAC3_MODEL_PROFILES_H

#include "../u_uac3.h"

/**
 * struct uac3_profile - a kind of product
 * @min_channels: the fewest channels that BADD allows in each direction
 * @max_channels: the most, and the default
 * @terminal_type: of each stream's terminal on the board's side
 * @category_v2: the function category in Audio 2.0
 * @category_v3: the function category in Audio 3.0
 * @sidetone: the microphone can be mixed into the output
 * @jacks: both of those terminals detect a plug
 */
struct uac3_profile {
	u8 min_channels[UAC3_DIRS];
	u8 max_channels[UAC3_DIRS];
	u16 terminal_type[UAC3_DIRS];
	u8 category_v2;
	u8 category_v3;
	bool sidetone;
	bool jacks;
};

extern const struct uac3_profile uac3_profiles[UAC3_PROFILES];
extern const char *const uac3_profile_names[];

#endif /* UAC3_MODEL_PROFILES_H */
