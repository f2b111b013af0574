// SPDX-License-Identifier: GPL-2.0-or-later
/* The sample formats that the function knows. */

#include <linux/bits.h>
#include <linux/kernel.h>
#include <linux/usb/audio.h>
#include <sound/asound.h>

#include "../compat.h"
#include "for_each.h"
#include "sample_formats.h"

/* Audio 2.0 and 3.0 have a bit for each of the Type I format tags of Audio 1.0. */
#define INTEGER_PCM(tag, bytes, alsa_format) \
	.type = UAC_FORMAT_TYPE_I, \
	.code = { (tag), BIT((tag) - 1), BIT((tag) - 1), BIT((tag) - 1) }, \
	.subslot_size = (bytes), .resolution = (bytes) * BITS_PER_BYTE, \
	.alsa = (__force int)(alsa_format), .linear = true

static const struct uac3_sample_format formats[] = {
	/* Unsigned PCM8 is the only 8-bit format that every host takes. */
	{ INTEGER_PCM(UAC_FORMAT_TYPE_I_PCM8, 1, SNDRV_PCM_FORMAT_U8), .silence = 0x80 },
	{ INTEGER_PCM(UAC_FORMAT_TYPE_I_PCM, 2, SNDRV_PCM_FORMAT_S16_LE), .in_pcm = true },
	{ INTEGER_PCM(UAC_FORMAT_TYPE_I_PCM, 3, SNDRV_PCM_FORMAT_S24_3LE), .in_pcm = true },
	{ INTEGER_PCM(UAC_FORMAT_TYPE_I_PCM, 4, SNDRV_PCM_FORMAT_S32_LE), .in_pcm = true },
};

/* The integer PCM of that size. Every size that c_ssize and p_ssize take has one. */
const struct uac3_sample_format *uac3_pcm_format(unsigned int subslot_size)
{
	const struct uac3_sample_format *format;

	uac3_for_each(format, formats, ARRAY_SIZE(formats))
		if (format->linear && format->subslot_size == subslot_size)
			return format;
	return NULL;
}
EXPORT_SYMBOL_IF_KUNIT(uac3_pcm_format);

/* Every format in uac3_alsa_formats() has a row. */
const struct uac3_sample_format *uac3_format_from_alsa(int alsa)
{
	const struct uac3_sample_format *format;

	uac3_for_each(format, formats, ARRAY_SIZE(formats))
		if (format->alsa == alsa)
			return format;
	return NULL;
}
EXPORT_SYMBOL_IF_KUNIT(uac3_format_from_alsa);

/* The formats of the board's PCM, as SNDRV_PCM_FMTBIT_*. */
u64 uac3_alsa_formats(void)
{
	const struct uac3_sample_format *format;
	u64 mask = 0;

	uac3_for_each(format, formats, ARRAY_SIZE(formats))
		if (format->in_pcm)
			mask |= BIT_ULL(format->alsa);
	return mask;
}
EXPORT_SYMBOL_IF_KUNIT(uac3_alsa_formats);
