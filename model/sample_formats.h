/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The table of sample formats, which descriptors, streams and the PCM all work from. */

#ifndef UAC3_MODEL_SAMPLE_FORMATS_H
#define UAC3_MODEL_SAMPLE_FORMATS_H

#include "../u_uac3.h"

/* The rows of the table. */
#define UAC3_SAMPLE_FORMATS	7

/* As many ones as zeros. */
#define UAC3_DSD_SILENCE	0x69

/**
 * struct uac3_sample_format - how one sample is coded
 * @kind: what the samples are. Only PCM may change its width, and only that and float its level.
 * @type: bFormatType
 * @code: wFormatTag in Audio 1.0, and bmFormats in the others; 0 where there is none
 * @subslot_size: bytes on the wire
 * @resolution: how many of their bits are valid
 * @channels: the only count that it can have, or 0
 * @alsa: the SNDRV_PCM_FORMAT_* with the same bytes. Not a snd_pcm_format_t,
 *	because alsa-lib defines that name too and the tools include both.
 * @silence: the byte that silence is made of
 * @any_width: the board's PCM has it for integer PCM of any width on the wire
 */
struct uac3_sample_format {
	enum uac3_format_kind kind;
	u8 type;
	u64 code[UAC3_PROTOCOLS];
	u8 subslot_size;
	u8 resolution;
	u8 channels;
	int alsa;
	u8 silence;
	bool any_width;
};

/* The kinds that an alternate setting can have. */
extern const char *const uac3_format_names[];

static inline bool uac3_format_takes_channels(const struct uac3_sample_format *format,
					      unsigned int channels)
{
	return !format->channels || format->channels == channels;
}

const char *uac3_format_name(enum uac3_format_kind kind);
const struct uac3_sample_format *uac3_pcm_format(unsigned int subslot_size);
const struct uac3_sample_format *uac3_format_of_kind(enum uac3_format_kind kind);
const struct uac3_sample_format *uac3_format_from_alsa(int alsa);
u64 uac3_alsa_formats(const struct uac3_sample_format *on_wire);

#endif /* UAC3_MODEL_SAMPLE_FORMATS_H */
