/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What a stream's samples really are, which decides how they are copied. */

#ifndef UAC3_PAYLOAD_H
#define UAC3_PAYLOAD_H

#include "../class/detect.h"
#include "convert.h"

/**
 * struct uac3_payload - follows the samples that come from the host, or from the PCM for it
 * @declared: the kind of the alternate setting
 * @all_coded: that is neither PCM nor float
 * @muted: coded frames are to be silence; this changes only between bursts
 * @detecting: @detector is in use
 * @joins: the controller has lost the first packet, and no other has come yet
 * @detector: looks for what the setting does not declare, and for the ends of bursts
 */
struct uac3_payload {
	enum uac3_format_kind declared;
	bool all_coded;
	bool muted;
	bool detecting;
	bool joins;
	struct uac3_detector detector;
};

void uac3_payload_init(struct uac3_payload *payload, enum uac3_format_kind declared);
void uac3_payload_detect(struct uac3_payload *payload, unsigned int sample_bytes,
			 unsigned int channels, u32 rate);

static inline enum uac3_format_kind uac3_payload_kind(const struct uac3_payload *payload)
{
	return payload->declared == UAC3_FORMAT_PCM ? payload->detector.kind : payload->declared;
}

/* Takes those of the next @count frames, at least 1, that are to be copied alike. */
static __always_inline unsigned int uac3_payload_take(struct uac3_payload *payload,
						      const struct uac3_gain *gain,
						      const u8 *frames, unsigned int count)
{
	/* A decoder would take the rest of a burst that has lost its preamble for PCM. */
	if (!uac3_detector_in_burst(&payload->detector))
		payload->muted = gain->muted;
	return payload->detecting ? uac3_detect(&payload->detector, frames, count) : count;
}

/* Copies @frames of those that were last taken. */
static __always_inline void uac3_payload_copy(const struct uac3_payload *payload,
					      const struct uac3_conversion *conversion,
					      struct uac3_gain *gain, enum uac3_dir dir, u8 *to,
					      const u8 *from, unsigned int frames)
{
	if (unlikely(payload->all_coded || payload->detector.coded)) {
		uac3_copy_coded(conversion, dir, uac3_payload_kind(payload), payload->muted, to,
				from, frames);
		uac3_gain_advance(gain, frames);
	} else if (dir == UAC3_OUT) {
		uac3_samples_to_pcm(conversion, gain, to, from, frames);
	} else {
		uac3_samples_to_wire(conversion, gain, to, from, frames);
	}
}

#endif /* UAC3_PAYLOAD_H */
