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

/* Type III has a bit for each payload. Audio 2.0 has none for E-AC-3. */
#define V2_AC3		BIT(0)
#define V2_DTS		GENMASK(9, 7)
#define V3_AC3		BIT(8)
#define V3_DTS		GENMASK(17, 15)
#define V3_E_AC3	BIT(21)

/* The format tag of Audio 1.0, and then the bits of Audio 2.0, BADD and Audio 3.0. */
#define PCM	.kind = UAC3_FORMAT_PCM, .type = UAC_FORMAT_TYPE_I, \
		.code = { UAC_FORMAT_TYPE_I_PCM, BIT(0), BIT(0), BIT(0) }
#define PCM8	.kind = UAC3_FORMAT_PCM, .type = UAC_FORMAT_TYPE_I, \
		.code = { UAC_FORMAT_TYPE_I_PCM8, BIT(1), BIT(1), BIT(1) }
#define FLOAT	.kind = UAC3_FORMAT_FLOAT, .type = UAC_FORMAT_TYPE_I, \
		.code = { UAC_FORMAT_TYPE_I_IEEE_FLOAT, BIT(2), 0, BIT(2) }
#define BURSTS	.kind = UAC3_FORMAT_IEC61937, .type = UAC_FORMAT_TYPE_III, \
		.code = { UAC_FORMAT_TYPE_III_IEC1937_AC3, V2_AC3 | V2_DTS, 0, \
			  V3_AC3 | V3_DTS | V3_E_AC3 }
/* Hosts know DSD only as the raw data of Audio 2.0. Linux drops Audio 3.0's own format. */
#define DSD	.kind = UAC3_FORMAT_DSD, .type = UAC_FORMAT_TYPE_I, \
		.code = { 0, BIT(31), 0, 0 }
#define SAMPLE(bytes, bits, alsa_format) \
	.subslot_size = (bytes), .resolution = (bits), .alsa = (__force int)(alsa_format)

static const struct uac3_sample_format formats[] = {
	/* Unsigned PCM8 is the only 8-bit format that every host takes. */
	{ PCM8, SAMPLE(1, 8, SNDRV_PCM_FORMAT_U8), .silence = 0x80 },
	{ PCM, SAMPLE(2, 16, SNDRV_PCM_FORMAT_S16_LE), .any_width = true },
	{ PCM, SAMPLE(3, 24, SNDRV_PCM_FORMAT_S24_3LE), .any_width = true },
	{ PCM, SAMPLE(4, 32, SNDRV_PCM_FORMAT_S32_LE), .any_width = true },
	{ FLOAT, SAMPLE(4, 32, SNDRV_PCM_FORMAT_FLOAT_LE) },
	{ BURSTS, SAMPLE(2, 16, SNDRV_PCM_FORMAT_S16_LE), .channels = 2 },
	{ DSD, SAMPLE(4, 32, SNDRV_PCM_FORMAT_DSD_U32_BE), .silence = UAC3_DSD_SILENCE },
};

static_assert(ARRAY_SIZE(formats) == UAC3_SAMPLE_FORMATS);

const char *uac3_format_name(enum uac3_format_kind kind)
{
	return kind == UAC3_FORMAT_DOP ? "dop" : uac3_format_names[kind];
}

/* The integer PCM of that size. Every size that c_ssize and p_ssize take has one. */
const struct uac3_sample_format *uac3_pcm_format(unsigned int subslot_size)
{
	const struct uac3_sample_format *format;

	uac3_for_each(format, formats, ARRAY_SIZE(formats))
		if (format->kind == UAC3_FORMAT_PCM && format->subslot_size == subslot_size)
			return format;
	return NULL;
}
EXPORT_SYMBOL_IF_KUNIT(uac3_pcm_format);

/* The first row of that kind, which but for PCM is the only one. DoP has none. */
const struct uac3_sample_format *uac3_format_of_kind(enum uac3_format_kind kind)
{
	const struct uac3_sample_format *format;

	uac3_for_each(format, formats, ARRAY_SIZE(formats))
		if (format->kind == kind)
			return format;
	return NULL;
}
EXPORT_SYMBOL_IF_KUNIT(uac3_format_of_kind);

/* The first row with that SNDRV_PCM_FORMAT_*. Each that uac3_alsa_formats() gives has one. */
const struct uac3_sample_format *uac3_format_from_alsa(int alsa)
{
	const struct uac3_sample_format *format;

	uac3_for_each(format, formats, ARRAY_SIZE(formats))
		if (format->alsa == alsa)
			return format;
	return NULL;
}
EXPORT_SYMBOL_IF_KUNIT(uac3_format_from_alsa);

/* The formats in which the board's PCM can carry @on_wire, as SNDRV_PCM_FMTBIT_*. */
u64 uac3_alsa_formats(const struct uac3_sample_format *on_wire)
{
	const struct uac3_sample_format *format;
	u64 mask = 0;

	if (on_wire->kind != UAC3_FORMAT_PCM)
		return BIT_ULL(on_wire->alsa);
	uac3_for_each(format, formats, ARRAY_SIZE(formats))
		if (format->any_width)
			mask |= BIT_ULL(format->alsa);
	return mask;
}
EXPORT_SYMBOL_IF_KUNIT(uac3_alsa_formats);
