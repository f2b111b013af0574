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
	u16 same_bytes;			/* of a frame if it can be copied as it is, else 0 */
	u8 kind;			/* of the wire's format */
	bool possible;			/* the PCM's format can carry that */
	u8 unused_bits;			/* at the bottom of a sample to the host */
	u8 wire_silence;
	u8 pcm_silence;
	u8 place[UAC3_MAX_CHANNELS];	/* the PCM's channel for each channel of the wire */
};

void uac3_conversion_init(struct uac3_conversion *conversion, const struct uac3_alt *alt,
			  enum uac3_dir dir, const struct uac3_layout *pcm,
			  const struct uac3_sample_format *pcm_format);
void uac3_convert_to_pcm(const struct uac3_conversion *conversion, struct uac3_gain *gain, u8 *pcm,
			 const u8 *wire, unsigned int frames);
void uac3_convert_to_wire(const struct uac3_conversion *conversion, struct uac3_gain *gain,
			  u8 *wire, const u8 *pcm, unsigned int frames);
void uac3_fill_silence(const struct uac3_alt *alt, u8 *wire, unsigned int frames);

/* coded.c */
void uac3_copy_coded(const struct uac3_conversion *conversion, enum uac3_dir dir,
		     enum uac3_format_kind kind, bool muted, u8 *to, const u8 *from,
		     unsigned int frames);

static __always_inline bool uac3_passes_unchanged(const struct uac3_conversion *conversion,
						  const struct uac3_gain *gain)
{
	return likely(conversion->same_bytes && gain->bypass);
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
