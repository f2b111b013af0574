// SPDX-License-Identifier: GPL-2.0-or-later

#include "format.h"

#define AUDIO_3_AC3_BIT		8
#define LAST_TAG_OF_A_TYPE	6

/* The high digit of wFormatTag is the type less one, and the rest counts its formats from 1. */
static struct format audio_1_format(const struct setting *setting)
{
	unsigned int tag = u16_at(setting->general, 5), number = tag & 0xfff;

	return (struct format){
		TYPE_I + (tag >> 12), number && number <= LAST_TAG_OF_A_TYPE ? BIT(number - 1) : 0,
		u8_at(setting->format, 5), u8_at(setting->format, 6)
	};
}

static struct format audio_3_format(const struct setting *setting)
{
	uint64_t bits = field(setting->general, 10, 8);
	bool type_i = bits & AUDIO_3_TYPE_I || !bits;

	return (struct format){
		type_i ? TYPE_I : TYPE_III,
		type_i ? bits & AUDIO_3_TYPE_I : bits >> AUDIO_3_AC3_BIT,
		u8_at(setting->general, 18), u8_at(setting->general, 19)
	};
}

struct format setting_format(const struct function *function, const struct setting *setting)
{
	if (function->version == AUDIO_1)
		return audio_1_format(setting);
	if (function->version == AUDIO_2)
		return (struct format){
			u8_at(setting->general, 5), u32_at(setting->general, 6),
			u8_at(setting->format, 4), u8_at(setting->format, 5)
		};
	return is_badd(function) ? (struct format){ .type = TYPE_I, .bits = PCM } :
				   audio_3_format(setting);
}

/* In bytes, or 0 if the format leaves the size open. */
static unsigned int fixed_subslot(struct format format)
{
	if (format.type == TYPE_III)
		return 2;
	if (format.bits == IEEE_FLOAT)
		return 4;
	return format.bits == PCM8 || format.bits == A_LAW || format.bits == MU_LAW;
}

/* For Type I and III: the samples fit their slots, and fill those of a fixed size. */
bool expect_sample_size(struct run *run, const char *step, struct format format)
{
	int64_t fixed = fixed_subslot(format), room = 8ll * format.subslot;

	return (!fixed || expect_equal(run, step, "bSubslotSize", format.subslot, fixed)) &&
	       expect_between(run, step, "bBitResolution", format.resolution, fixed ? room : 1,
			      room);
}
