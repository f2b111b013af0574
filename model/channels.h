/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Channel layouts: how many channels there are, and at which positions. */

#ifndef UAC3_MODEL_CHANNELS_H
#define UAC3_MODEL_CHANNELS_H

#include <linux/bitops.h>
#include <linux/types.h>

#define UAC3_V1_POSITIONS	GENMASK(11, 0)

struct uac3_layout {
	u32 mask;	/* bmChannelConfig of Audio 2.0; 0 for channels without positions */
	u8 channels;
};

static inline struct uac3_layout uac3_mask_layout(u32 mask)
{
	return (struct uac3_layout){ .mask = mask, .channels = hweight32(mask) };
}

struct uac3_layout uac3_layout_first(const struct uac3_layout *layout, unsigned int channels);
unsigned int uac3_layout_place(const struct uac3_layout *wire, const struct uac3_layout *pcm,
			       unsigned int channel);
u8 uac3_layout_relationship(const struct uac3_layout *layout, unsigned int channel);
u8 uac3_layout_chmap(const struct uac3_layout *layout, unsigned int channel);
const char *uac3_next_name(const char **list, size_t *length);

#endif /* UAC3_MODEL_CHANNELS_H */
