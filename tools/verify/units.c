// SPDX-License-Identifier: GPL-2.0-or-later

#include "units.h"

const struct unit_control unit_controls[] = {
	{ "mute", FEATURE, 1, 0, 1, BOOLEAN, RANGE_HERE,
	  { .steps = { [STEP_SET] = "6", [STEP_STALL] = "8" } } },
	{ "volume", FEATURE, 2, 1, 2, SIGNED, CUR_ELSEWHERE,
	  { .steps = { "10", "14", "15", "16", "17", "18", "19", "20", "24" },
	    .has_silence = true } },
	{ "bass", FEATURE, 3, 2, 1, SIGNED, UNDEFINED_ELSEWHERE,
	  { .steps = { "26", "30", "30a", "30b", "30c", "30d", "30e", "30f", "32" } } },
	{ "mid", FEATURE, 4, 3, 1, SIGNED, UNDEFINED_ELSEWHERE,
	  { .steps = { "34", "38", "38a", "38b", "38c", "38d", "38e", "38f", "40" } } },
	{ "treble", FEATURE, 5, 4, 1, SIGNED, UNDEFINED_ELSEWHERE,
	  { .steps = { "42", "46", "47", "48", "49", "50", "51", "52", "54" } } },
	{ "graphic equalizer", FEATURE, 6, 5, 1, BANDS, UNDEFINED_ELSEWHERE,
	  { .steps = { "56", "63", "64", "65", "66", "67", "68", "69", "72" } } },
	{ "automatic gain", FEATURE, 7, 6, 1, BOOLEAN, RANGE_ELSEWHERE,
	  { .steps = { [STEP_SET] = "75", [STEP_STALL] = "77" } } },
	{ "delay", FEATURE, 8, 7, 4, UNSIGNED, UNDEFINED_ELSEWHERE,
	  { .steps = { "79", "83", "84", "85", "86", "87", "88", "89", "91" } } },
	{ "bass boost", FEATURE, 9, 8, 1, BOOLEAN, RANGE_ELSEWHERE,
	  { .steps = { [STEP_SET] = "94", [STEP_STALL] = "96" } } },
	{ "loudness", FEATURE, 10, 9, 1, BOOLEAN, RANGE_ELSEWHERE,
	  { .steps = { [STEP_SET] = "99", [STEP_STALL] = "101" } } },
	{ "input gain", FEATURE, 11, 10, 2, SIGNED, UNDEFINED_ELSEWHERE,
	  { .steps = { "103", "107", "108", "109", "110", "111", "112", "113", "116" } } },
	{ "input gain pad", FEATURE, 12, 11, 2, SIGNED, UNDEFINED_ELSEWHERE,
	  { .steps = { "119", "123", "124", "125", "126", "127", "128", "129", "132" } } },
	{ "phase inverter", FEATURE, 13, 12, 1, BOOLEAN, RANGE_ELSEWHERE,
	  { .steps = { [STEP_SET] = "135", [STEP_STALL] = "137" } } },

	{ "center frequency", EQUALIZER, 2, 0, 4, UNSIGNED, NO_CLOSING,
	  { .steps = { "6", "10", "11", "12", "13", "14", "15", "16" } } },
	{ "Q factor", EQUALIZER, 3, 1, 4, UNSIGNED, NO_CLOSING,
	  { .steps = { "18", "21", "22", "23", "24", "25", "26", "27" } } },
	{ "gain", EQUALIZER, 4, 2, 2, SIGNED, NO_CLOSING,
	  { .steps = { "29", "33", "34", "35", "36", "37", "38", "39" } } },

	{ "type", REVERBERATION, 2, 0, 1, UNSIGNED, UNDEFINED_HERE,
	  { .steps = { "5", "8", "9", "10", "11", "12", "13", "15", "17" },
	    .consecutive = true } },
	{ "level", REVERBERATION, 3, 1, 1, UNSIGNED, UNDEFINED_HERE,
	  { .steps = { "19", "22", "23", "24", "25", "26", "27", "28", "30" } } },
	{ "time", REVERBERATION, 4, 2, 2, UNSIGNED, UNDEFINED_HERE,
	  { .steps = { "32", "35", "36", "37", "38", "39", "40", "41", "43" } } },
	{ "delay feedback", REVERBERATION, 5, 3, 1, UNSIGNED, UNDEFINED_HERE,
	  { .steps = { "48", "51", "52", "53", "54", "55", "56", "57", "59" } } },
	{ "pre-delay", REVERBERATION, 6, 4, 2, UNSIGNED, UNDEFINED_HERE,
	  { .steps = { "61", "64", "65", "66", "67", "68", "69", "70", "72" } } },
	{ "density", REVERBERATION, 7, 5, 1, UNSIGNED, NO_CLOSING,
	  { .steps = { "75", "78", "79", "80", "81", "82", "83", "84" },
	    .most = 100 } },
	{ "high-frequency roll-off", REVERBERATION, 8, 6, 4, UNSIGNED, UNDEFINED_HERE,
	  { .steps = { "88", "91", "92", "93", "94", "95", "96", "97", "99" } } },

	{ "balance", MODULATION, 2, 1, 1, SIGNED, UNDEFINED_HERE,
	  { .steps = { "5", "8", "9", "10", "11", "12", "13", "15", "17" },
	    .least = -100, .most = 100 } },
	{ "rate", MODULATION, 3, 2, 2, UNSIGNED, UNDEFINED_HERE,
	  { .steps = { "19", "22", "23", "24", "25", "26", "27", "29", "31" } } },
	{ "depth", MODULATION, 4, 3, 2, UNSIGNED, UNDEFINED_HERE,
	  { .steps = { "33", "36", "37", "38", "39", "40", "41", "43", "45" } } },
	{ "time", MODULATION, 5, 4, 2, UNSIGNED, UNDEFINED_HERE,
	  { .steps = { "47", "50", "51", "52", "53", "54", "55", "57", "59" } } },
	{ "feedback level", MODULATION, 6, 5, 1, UNSIGNED, UNDEFINED_HERE,
	  { .steps = { "61", "64", "65", "66", "67", "68", "69", "71", "73" } } },

	{ "compression ratio", COMPRESSOR, 2, 1, 2, UNSIGNED, UNDEFINED_HERE,
	  { .steps = { "5", "8", "9", "10", "11", "12", "13", "15", "17" } } },
	{ "maximum amplitude", COMPRESSOR, 3, 2, 2, SIGNED, UNDEFINED_HERE,
	  { .steps = { "19", "22", "23", "24", "25", "26", "27", "29", "31" } } },
	{ "threshold", COMPRESSOR, 4, 3, 2, SIGNED, UNDEFINED_HERE,
	  { .steps = { "33", "36", "37", "38", "39", "40", "41", "43", "45" } } },
	{ "attack time", COMPRESSOR, 5, 4, 2, UNSIGNED, UNDEFINED_HERE,
	  { .steps = { "47", "50", "51", "52", "53", "54", "55", "57", "59" } } },
	{ "release time", COMPRESSOR, 6, 5, 2, UNSIGNED, UNDEFINED_HERE,
	  { .steps = { "61", "64", "65", "66", "67", "68", "69", "71", "73" } } },

	{ "width", STEREO_EXTENDER, 1, 0, 1, UNSIGNED, RANGE_ELSEWHERE,
	  { .steps = { "5", "8", "9", "10", "11", "12", "13", "15", "17" } } },
	{}
};

struct control unit_control_at(const struct run *run, const struct entity *unit,
			       const struct unit_control *type, uint8_t channel)
{
	struct control control = entity_control(run, unit->id, type->name, type->selector,
						type->size);

	control.channel = channel;
	control.is_signed = type->form == SIGNED || type->form == BANDS;
	return control;
}
