// SPDX-License-Identifier: GPL-2.0-or-later
/* The sample formats that the function knows. */

#include <linux/bits.h>
#include <linux/kernel.h>
#include <linux/usb/audio.h>
#include <sound/asound.h>

#include "../compat.h"
#include "for_each.h"
#include "sample_formats.h"

const char *const uac3_format_names[] = {
	[UAC3_FORMAT_PCM] = "pcm",
	[UAC3_FORMAT_FLOAT] = "float",
	[UAC3_FORMAT_IEC61937] = "iec61937",
	[UAC3_FORMAT_DSD] = "dsd",
	NULL
};

/* The format tag of Audio 1.0, and then the bit of Audio 2.0, BADD and Audio 3.0. */
#define PCM	.type = UAC_FORMAT_TYPE_I, \
		.code = { UAC_FORMAT_TYPE_I_PCM, BIT(0), BIT(0), BIT(0) }
#define PCM8	.type = UAC_FORMAT_TYPE_I, \
		.code = { UAC_FORMAT_TYPE_I_PCM8, BIT(1), BIT(1), BIT(1) }
#define SAMPLE(bytes, bits, alsa_format) \
	.subslot_size = (bytes), .resolution = (bits), .alsa = (__force int)(alsa_format)

static const struct uac3_sample_format formats[] = {
	/* Unsigned PCM8 is the only 8-bit format that every host takes. */
	{ PCM8, SAMPLE(1, 8, SNDRV_PCM_FORMAT_U8), .linear = true, .silence = 0x80 },
	{ PCM, SAMPLE(2, 16, SNDRV_PCM_FORMAT_S16_LE), .linear = true, .always_in_pcm = true },
	{ PCM, SAMPLE(3, 24, SNDRV_PCM_FORMAT_S24_3LE), .linear = true, .always_in_pcm = true },
	{ PCM, SAMPLE(4, 32, SNDRV_PCM_FORMAT_S32_LE), .linear = true, .always_in_pcm = true },
};

static_assert(ARRAY_SIZE(formats) == UAC3_SAMPLE_FORMATS);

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

/* Takes a SNDRV_PCM_FORMAT_*. Every format that uac3_alsa_formats() gives has a row. */
const struct uac3_sample_format *uac3_format_from_alsa(int alsa)
{
	const struct uac3_sample_format *format;

	uac3_for_each(format, formats, ARRAY_SIZE(formats))
		if (format->alsa == alsa)
			return format;
	return NULL;
}
EXPORT_SYMBOL_IF_KUNIT(uac3_format_from_alsa);

/*
 * The formats of the board's PCM, as SNDRV_PCM_FMTBIT_*, for a stream with the @count
 * formats in @on_wire. One that cannot be converted has to reach the PCM as it is.
 */
u64 uac3_alsa_formats(const struct uac3_sample_format *const *on_wire, unsigned int count)
{
	const struct uac3_sample_format *format;
	u64 mask = 0;

	uac3_for_each(format, formats, ARRAY_SIZE(formats))
		if (format->always_in_pcm)
			mask |= BIT_ULL(format->alsa);
	while (count--)
		if (!on_wire[count]->linear)
			mask |= BIT_ULL(on_wire[count]->alsa);
	return mask;
}
EXPORT_SYMBOL_IF_KUNIT(uac3_alsa_formats);
