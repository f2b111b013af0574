/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The table of sample formats, which descriptors, streams and the PCM all work from. */

#ifndef UAC3_MODEL_SAMPLE_FORMATS_H
#define UAC3_MODEL_SAMPLE_FORMATS_H

#include "../u_uac3.h"

/* The rows of the table. */
#define UAC3_SAMPLE_FORMATS	4

/**
 * struct uac3_sample_format - how one sample is coded
 * @kind: what the samples are
 * @type: bFormatType
 * @code: wFormatTag in Audio 1.0, and bmFormats in the others
 * @subslot_size: bytes on the wire
 * @resolution: how many of their bits are valid
 * @alsa: the SNDRV_PCM_FORMAT_* with the same bytes. Not a snd_pcm_format_t,
 *	because alsa-lib defines that name too and the tools include both.
 * @silence: the byte that silence is made of
 * @linear: integer PCM, which alone may be converted or scaled
 * @always_in_pcm: the board's PCM has it, whatever is on the wire
 */
struct uac3_sample_format {
	enum uac3_format_kind kind;
	u8 type;
	u64 code[UAC3_PROTOCOLS];
	u8 subslot_size;
	u8 resolution;
	int alsa;
	u8 silence;
	bool linear;
	bool always_in_pcm;
};

/* The kinds that an alternate setting can have. */
extern const char *const uac3_format_names[];

const struct uac3_sample_format *uac3_pcm_format(unsigned int subslot_size);
const struct uac3_sample_format *uac3_format_from_alsa(int alsa);
u64 uac3_alsa_formats(const struct uac3_sample_format *const *on_wire, unsigned int count);

#endif /* UAC3_MODEL_SAMPLE_FORMATS_H */
