/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What a streaming setting carries, in one form for all versions of the class. */
#ifndef FORMAT_H
#define FORMAT_H

#include "run.h"

enum format_type { TYPE_I = 1, TYPE_II, TYPE_III };

/* The bits of bmFormats in Audio 2.0. */
enum { PCM = BIT(0), PCM8 = BIT(1), IEEE_FLOAT = BIT(2), A_LAW = BIT(3), MU_LAW = BIT(4) };
enum { TYPE_II_AC3 = BIT(1) };
enum { AC3 = BIT(0), AAC_ADTS = BIT(4), DTS = BIT(7) | BIT(8) | BIT(9), WMA = BIT(12) };

/* Audio 3.0 has one bitmap for all types. */
#define AUDIO_3_TYPE_I	0x7f

struct format {
	enum format_type type;
	/* Numbered as in Audio 2.0, but for the DSD and raw data of Audio 3.0. */
	uint32_t bits;
	/* Both are 0 for BADD, whose descriptors do not say. */
	uint8_t subslot, resolution;
};

struct format setting_format(const struct function *function, const struct setting *setting);
bool expect_sample_size(struct run *run, const char *step, struct format format);

#endif
