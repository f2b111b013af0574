/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Moving samples between packets and the PCM's buffer. */

#ifndef UAC3_CONVERT_H
#define UAC3_CONVERT_H

#include <linux/string.h>

#include "../model/model.h"
#include "soft_volume.h"

/* How a frame on the wire relates to one in the PCM. Sizes are in bytes per sample. */
struct uac3_conversion {
	u8 wire_channels;
	u8 wire_size;			/* single bytes are unsigned */
	u8 pcm_channels;		/* at least as many */
	u8 pcm_size;
	u16 same_bytes;			/* of a frame if both have one format, else 0 */
	bool linear;			/* else only the same format passes, unscaled */
	u8 wire_silence;
	u8 pcm_silence;
	u8 place[UAC3_MAX_CHANNELS];	/* the PCM's channel for each channel of the wire */
};

void uac3_conversion_init(struct uac3_conversion *conversion, const struct uac3_alt *alt,
			  const struct uac3_layout *pcm,
			  const struct uac3_sample_format *pcm_format);
void uac3_convert_to_pcm(const struct uac3_conversion *conversion, struct uac3_gain *gain, u8 *pcm,
			 const u8 *wire, unsigned int frames);
void uac3_convert_to_wire(const struct uac3_conversion *conversion, struct uac3_gain *gain,
			  u8 *wire, const u8 *pcm, unsigned int frames);
void uac3_fill_silence(const struct uac3_alt *alt, u8 *wire, unsigned int frames);

static __always_inline bool uac3_passes_unchanged(const struct uac3_conversion *conversion,
						  const struct uac3_gain *gain)
{
	return likely(conversion->same_bytes && (gain->bypass || !conversion->linear));
}

static __always_inline void uac3_samples_to_pcm(const struct uac3_conversion *conversion,
						struct uac3_gain *gain, u8 *pcm, const u8 *wire,
						unsigned int frames)
{
	if (uac3_passes_unchanged(conversion, gain))
		memcpy(pcm, wire, frames * conversion->same_bytes);
	else
		uac3_convert_to_pcm(conversion, gain, pcm, wire, frames);
}

static __always_inline void uac3_samples_to_wire(const struct uac3_conversion *conversion,
						 struct uac3_gain *gain, u8 *wire, const u8 *pcm,
						 unsigned int frames)
{
	if (uac3_passes_unchanged(conversion, gain))
		memcpy(wire, pcm, frames * conversion->same_bytes);
	else
		uac3_convert_to_wire(conversion, gain, wire, pcm, frames);
}

#endif /* UAC3_CONVERT_H */
