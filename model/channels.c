// SPDX-License-Identifier: GPL-2.0-or-later
/* Channel positions and names, and how a stream's channels sit in a wider one. */

#include <linux/bitops.h>
#include <linux/kernel.h>
#include <linux/string.h>
#include <linux/usb/audio-v3.h>
#include <sound/asound.h>

#include "../compat.h"
#include "channels.h"

/* By bit of the channel mask. */
static const struct {
	u8 relationship;
	u8 chmap;
} positions[] = {
	{ UAC3_CH_FRONT_LEFT, SNDRV_CHMAP_FL },
	{ UAC3_CH_FRONT_RIGHT, SNDRV_CHMAP_FR },
	{ UAC3_CH_FRONT_CENTER, SNDRV_CHMAP_FC },
	{ UAC3_CH_LOW_FREQUENCY_EFFECTS, SNDRV_CHMAP_LFE },
	{ UAC3_CH_BACK_LEFT, SNDRV_CHMAP_RL },
	{ UAC3_CH_BACK_RIGHT, SNDRV_CHMAP_RR },
	{ UAC3_CH_FRONT_LEFT_OF_CENTER, SNDRV_CHMAP_FLC },
	{ UAC3_CH_FRONT_RIGHT_OF_CENTER, SNDRV_CHMAP_FRC },
	{ UAC3_CH_BACK_CENTER, SNDRV_CHMAP_RC },
	{ UAC3_CH_SIDE_LEFT, SNDRV_CHMAP_SL },
	{ UAC3_CH_SIDE_RIGHT, SNDRV_CHMAP_SR },
	{ UAC3_CH_TOP_CENTER, SNDRV_CHMAP_TC },
	{ UAC3_CH_TOP_FRONT_LEFT, SNDRV_CHMAP_TFL },
	{ UAC3_CH_TOP_FRONT_CENTER, SNDRV_CHMAP_TFC },
	{ UAC3_CH_TOP_FRONT_RIGHT, SNDRV_CHMAP_TFR },
	{ UAC3_CH_TOP_BACK_LEFT, SNDRV_CHMAP_TRL },
	{ UAC3_CH_TOP_BACK_CENTER, SNDRV_CHMAP_TRC },
	{ UAC3_CH_TOP_BACK_RIGHT, SNDRV_CHMAP_TRR },
	{ UAC3_CH_TOP_FRONT_LOC, SNDRV_CHMAP_TFLC },
	{ UAC3_CH_TOP_FRONT_ROC, SNDRV_CHMAP_TFRC },
	{ UAC3_CH_LFE_LEFT, SNDRV_CHMAP_LLFE },
	{ UAC3_CH_LFE_RIGHT, SNDRV_CHMAP_RLFE },
	{ UAC3_CH_TOP_SIDE_LEFT, SNDRV_CHMAP_TSL },
	{ UAC3_CH_TOP_SIDE_RIGHT, SNDRV_CHMAP_TSR },
	{ UAC3_CH_BOTTOM_CENTER, SNDRV_CHMAP_BC },
	{ UAC3_CH_BACK_LEFT_OF_CENTER, SNDRV_CHMAP_RLC },
	{ UAC3_CH_BACK_RIGHT_OF_CENTER, SNDRV_CHMAP_RRC },
};

/* Channels count from 0 in this file. The layout must have positions. */
static unsigned int position(const struct uac3_layout *layout, unsigned int channel)
{
	return fns(layout->mask, channel);
}

/* The first @channels channels of @layout, or all of them if it has no more. */
struct uac3_layout uac3_layout_first(const struct uac3_layout *layout, unsigned int channels)
{
	struct uac3_layout head = *layout;

	if (channels < layout->channels) {
		head.channels = channels;
		if (head.mask)
			head.mask &= BIT(position(layout, channels)) - 1;
	}
	return head;
}

/*
 * Which channel of @pcm carries @channel of @wire: the one with the same
 * position if @pcm has all of the wire's positions, else the same number.
 */
unsigned int uac3_layout_place(const struct uac3_layout *wire, const struct uac3_layout *pcm,
			       unsigned int channel)
{
	if (!wire->mask || wire->mask & ~pcm->mask)
		return channel;
	return hweight32(pcm->mask & (BIT(position(wire, channel)) - 1));
}

u8 uac3_layout_relationship(const struct uac3_layout *layout, unsigned int channel)
{
	if (layout->mask)
		return positions[position(layout, channel)].relationship;
	return layout->channels == 1 ? UAC3_CH_MONO : UAC3_CH_RELATIONSHIP_UNDEFINED;
}

u8 uac3_layout_chmap(const struct uac3_layout *layout, unsigned int channel)
{
	if (layout->mask)
		return positions[position(layout, channel)].chmap;
	return layout->channels == 1 ? SNDRV_CHMAP_MONO : SNDRV_CHMAP_UNKNOWN;
}

/*
 * Returns the first name of "Kick, Snare top", and its @length without the spaces
 * around it. Leaves the other names in @list, or NULL after the last.
 */
const char *uac3_next_name(const char **list, size_t *length)
{
	const char *name = *list + strspn(*list, " ");

	*length = strcspn(name, ",");
	*list = name[*length] ? name + *length + 1 : NULL;
	while (*length && name[*length - 1] == ' ')
		--*length;
	return name;
}
