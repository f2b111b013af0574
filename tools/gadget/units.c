// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Values that carry their units. Each number with a unit becomes the plain number that
 * the driver counts in. All else is passed on as it is, for the driver's parser to judge.
 */

#include <fnmatch.h>

#include "units.h"

#define DIGITS		"0123456789"
#define STEPS_PER_DB	256
/* A plain level below this is under half a decibel, which hardly anybody means. */
#define DOUBTFUL_LEVEL	128
/* More than a double is off by, for any number of 32 bits. */
#define EXACT		0.00001
#define MAX_COLUMNS	3

/* Each list of these ends in one without a symbol. Symbols are in lower case. */
struct unit {
	const char *symbol;
	double size;
};

static const struct unit decibels[] = { { "db", 1 }, {} };
static const struct unit hertz[] = { { "hz", 1 }, { "k", 1e3 }, { "khz", 1e3 }, {} };
static const struct unit bits[] = { { "bit", 1 }, { "bits", 1 }, { "-bit", 1 }, {} };
static const struct unit milliamperes[] = { { "ma", 1 }, {} };
static const struct unit milliseconds[] = {
	{ "s", 1e3 }, { "ms", 1 }, { "us", 0.001 }, { "\u00b5s", 0.001 },
	{ "\u03bcs", 0.001 }, { "ns", 0.000001 }, {}
};

static const struct unit millimetres[] = { { "m", 1e3 }, { "cm", 10 }, { "mm", 1 }, {} };

static const struct layout {
	const char *name;
	u32 mask;
} layouts[] = {
	{ "mono", 0x1 }, { "stereo", 0x3 }, { "2.1", 0xb }, { "quad", 0x33 }, { "5.1", 0x3f },
	{ "7.1", 0x63f },
};

/**
 * struct scale - how the driver counts a quantity
 * @units: those that it may be written in, or NULL for the names of layouts
 * @steps: the driver's number for a unit of size 1
 * @advice: for a value that was refused
 * @rounds: the steps are too fine to hear and are not decimal, so the nearest one will do
 */
struct scale {
	const struct unit *units;
	double steps;
	const char *advice;
	bool rounds;
};

#define ADVICE(example, plain)	"Write it like " example "; a plain number is " plain
#define SCALE(list, count, ...)	{ list, count, ADVICE(__VA_ARGS__), false }
#define FINE(list, count, ...)	{ list, count, ADVICE(__VA_ARGS__), true }
#define LAYOUT_NAMES		"mono, stereo, 2.1, quad, 5.1 or 7.1"

static const struct scale level = FINE(decibels, STEPS_PER_DB, "-20dB", "in 1/256 dB");
static const struct scale tone = SCALE(decibels, 4, "6dB", "in 1/4 dB");
static const struct scale frequency = SCALE(hertz, 1, "44.1k or 48kHz", "in Hz");
static const struct scale fine_frequency = FINE(hertz, 256, "0.5Hz", "in 1/256 Hz");
static const struct scale sample_size = SCALE(bits, 1.0 / 8, "16bit or 24bit", "in bytes");
static const struct scale valid_bits = SCALE(bits, 1, "24bit", "in bits");
static const struct scale current = SCALE(milliamperes, 1, "100mA", "in mA");
static const struct scale distance = SCALE(millimetres, 1e3, "35mm", "in micrometres");
static const struct scale time_ns = SCALE(milliseconds, 1e6, "5ms", "in nanoseconds");
static const struct scale time_us = SCALE(milliseconds, 1e3, "5ms or 500us", "in microseconds");
static const struct scale time_ms = SCALE(milliseconds, 1, "5ms", "in ms");
static const struct scale effect_time = FINE(milliseconds, 256, "5ms", "in 1/256 ms");
static const struct scale reverb_time = FINE(milliseconds, 0.256, "1.5s", "in 1/256 s");
static const struct scale delay_time = FINE(milliseconds, 4096, "5ms", "in 1/4096 ms");
static const struct scale channel_mask = SCALE(NULL, 0, LAYOUT_NAMES, "a mask of positions");
static const struct scale channel_count = SCALE(NULL, 0, LAYOUT_NAMES, "a count");

/* The first that matches holds. A key with tuples has a scale for each of their numbers. */
static const struct key_scales {
	const char *pattern;
	const struct scale *columns[MAX_COLUMNS];
} key_scales[] = {
	{ "?_volume_min", { &level } },
	{ "?_volume_max", { &level } },
	{ "?_volume_res", { &level } },
	{ "?_volume_start", { &level } },
	{ "?_srate", { &frequency } },
	{ "?_ssize", { &sample_size } },
	{ "?_sbits", { &valid_bits } },
	{ "*chmask", { &channel_mask } },
	{ "*channels", { &channel_count } },
	{ "*_us", { &time_us, &time_us } },
	{ "*_ma", { &current } },
	{ "rates", { &frequency } },
	{ "bandwidth", { &frequency, &frequency } },
	{ "response", { &frequency, &level } },
	{ "positions", { &distance, &distance, &distance } },
	{ "polar_positions", { &distance } },
};

/* Levels are not here, because the control table tells them. */
static const struct control_scale {
	u32 kinds;
	const char *name;
	const struct scale *scale;
} control_scales[] = {
	{ UAC3_ANY_ENTITY, "frequency", &frequency },
	{ UAC3_ANY_ENTITY, "latency", &time_ns },
	{ UAC3_KIND(FEATURE), "delay", &delay_time },
	{ UAC3_KIND(REVERB), "time", &reverb_time },
	{ UAC3_KIND(REVERB), "predelay", &time_ms },
	{ UAC3_KIND(REVERB), "rolloff", &frequency },
	{ UAC3_KIND(MODULATION), "rate", &fine_frequency },
	{ UAC3_KIND(MODULATION), "depth", &effect_time },
	{ UAC3_KIND(MODULATION), "time", &effect_time },
	{ UAC3_KIND(COMPRESSOR), "attack", &effect_time },
	{ UAC3_KIND(COMPRESSOR), "release", &effect_time },
};

/**
 * struct converter - a value being converted
 * @key: whose value it is
 * @rest: what is still to do
 * @ends: the characters that end a number
 * @plain: the result
 * @failure: gets what is wrong
 */
struct converter {
	const struct key *key;
	const char *rest;
	const char *ends;
	struct plain_value *plain;
	struct failure *failure;
};

/* Takes @length bytes of the value, and gives the formatted text for them. */
__printf(3, 4)
static void replace(struct converter *converter, size_t length, const char *fmt, ...)
{
	struct plain_value *plain = converter->plain;
	va_list args;

	va_start(args, fmt);
	plain->length += vscnprintf(plain->text + plain->length,
				    sizeof(plain->text) - plain->length, fmt, args);
	va_end(args);
	converter->rest += length;
}

static void pass_on(struct converter *converter, size_t length)
{
	replace(converter, length, "%.*s", (int)length, converter->rest);
}

/* Returns the length of @word if @text has it, and one of @ends or nothing after it; or 0. */
static size_t has_word(const char *text, const char *word, const char *ends)
{
	size_t length = str_has_prefix(text, word);

	return length && strchr(ends, text[length]) ? length : 0;
}

/* Returns the length of the decimal number at the start of @text, or 0. */
static size_t number_length(const char *text)
{
	size_t sign = *text == '-' || *text == '+', whole = strspn(text + sign, DIGITS);
	size_t fraction = text[sign + whole] == '.' ? strspn(text + sign + whole + 1, DIGITS) : 0;

	return whole || fraction ? sign + whole + (fraction ? 1 + fraction : 0) : 0;
}

static void convert_layout(struct converter *converter, const struct scale *scale)
{
	const struct layout *layout;

	uac3_for_each(layout, layouts, ARRAY_SIZE(layouts)) {
		size_t length = has_word(converter->rest, layout->name, converter->ends);
		unsigned int channels = hweight32(layout->mask);
		char count[] = { '0' + channels, '\0' };

		if (length) {
			replace(converter, length, "%u",
				scale == &channel_mask ? layout->mask : channels);
			return;
		}
		/* As masks, 1, 3 and 4 are usual: left, stereo and centre. */
		if (scale == &channel_mask && !*converter->plain->doubt && !strchr("134", *count) &&
		    has_word(converter->rest, count, converter->ends))
			scnprintf(converter->plain->doubt, sizeof(converter->plain->doubt),
				  "%s is a mask of positions, so it means %u channel%s; for %s channels write %s",
				  count, hweight32(channels), hweight32(channels) > 1 ? "s" : "",
				  count, layout->name);
	}
}

static void doubt_level(struct converter *converter, double number)
{
	const char *after = converter->rest + number_length(converter->rest);

	if (strchr(converter->ends, *after) && number == (int)number && number)
		scnprintf(converter->plain->doubt, sizeof(converter->plain->doubt),
			  "%.0f is in 1/256 dB, so it means %.2g dB; for %.0f dB write %.0fdB",
			  number, number / STEPS_PER_DB, number, number);
}

static int convert_steps(struct converter *converter, const struct scale *scale, size_t length,
			 double steps)
{
	int quoted = min_t(size_t, length, 32);
	s64 whole;

	if (steps < S32_MIN || steps > S32_MAX)
		return fail(converter->failure, "%.*s is out of range", quoted, converter->rest);
	whole = (s64)(steps + (steps < 0 ? -0.5 : 0.5));
	if (!scale->rounds && (steps - (double)whole > EXACT || (double)whole - steps > EXACT))
		return fail(converter->failure, "%.*s comes to %.10g, which is not whole. %s",
			    quoted, converter->rest, steps, scale->advice);
	replace(converter, length, "%lld", (long long)whole);
	return 0;
}

/* Does nothing unless the rest starts with a number in a unit of @scale, which may be NULL. */
static int convert_number(struct converter *converter, const struct scale *scale, bool is_step)
{
	size_t digits = number_length(converter->rest);
	size_t start = digits + strspn(converter->rest + digits, " ");
	double number = strtod(converter->rest, NULL);

	if (!scale)
		return 0;
	if (!scale->units)
		convert_layout(converter, scale);
	if (!scale->units || !digits)
		return 0;

	for (const struct unit *unit = scale->units; unit->symbol; unit++) {
		size_t length = has_word(converter->rest + start, unit->symbol, converter->ends);

		if (length)
			return convert_steps(converter, scale, start + length,
					     number * unit->size * scale->steps);
	}
	if (scale == &level && !is_step && number > -DOUBTFUL_LEVEL && number < DOUBTFUL_LEVEL)
		doubt_level(converter, number);
	return 0;
}

/* One number, a list of them, or a list of tuples. */
static int convert_list(struct converter *converter, const struct key_scales *scales)
{
	const struct scale *first = scales->columns[0];
	bool is_step = strstr(converter->key->name, "_res");
	size_t column = 0;

	converter->ends = " ,:\n";
	converter->plain->advice = first->advice;
	if ((first == &level || first == &time_us) && strchr(converter->rest, ','))
		return fail(converter->failure, "this is no list; write a fraction with a point");
	if (first == &channel_mask && !fnmatch("[257],1", converter->rest, 0))
		scnprintf(converter->plain->doubt, sizeof(converter->plain->doubt),
			  "%s is a list of two masks; for the layout write %c.1", converter->rest,
			  *converter->rest);
	while (*converter->rest) {
		pass_on(converter, strspn(converter->rest, " "));
		if (column < MAX_COLUMNS &&
		    convert_number(converter, scales->columns[column], is_step))
			return -1;
		pass_on(converter, strcspn(converter->rest, ",:"));
		column = *converter->rest == ':' ? column + 1 : 0;
		pass_on(converter, !!*converter->rest);
	}
	return 0;
}

/* That of the control whose name starts @item, or NULL. */
static const struct scale *control_scale(enum uac3_entity_kind kind, const char *item)
{
	const struct uac3_control_type *type;
	const struct control_scale *row;

	uac3_for_each(row, control_scales, ARRAY_SIZE(control_scales))
		if (row->kinds & BIT(kind) && has_word(item, row->name, " "))
			return row->scale;

	for (unsigned int i = 0; (type = uac3_listable_control(kind, i)); i++) {
		if (!has_word(item, type->name, " "))
			continue;
		if (type->value_type == UAC3_VALUE_TONE || type->value_type == UAC3_VALUE_BANDS)
			return &tone;
		if (type->value_type == UAC3_VALUE_DECIBEL ||
		    type->value_type == UAC3_VALUE_CROSSPOINT)
			return &level;
	}
	return NULL;
}

/* A list of "NAME KEY=VALUE...", as controls and connectors are. */
static int convert_items(struct converter *converter)
{
	const char *item = skip_spaces(converter->rest);

	converter->ends = " ,\n";
	while (*converter->rest) {
		const char *word = converter->rest;
		size_t length = strcspn(word, " ,=");
		const struct scale *scale = NULL;

		pass_on(converter, length + !!word[length]);
		if (word[length] == ',')
			item = skip_spaces(converter->rest);
		if (word[length] != '=')
			continue;

		if (has_word(word, "chmask", "="))
			scale = &channel_mask;
		else if (!has_word(word, "bands", "="))
			scale = control_scale(converter->key->entity->kind, item);
		if (convert_number(converter, scale, has_word(word, "res", "=")))
			return -1;
		/* A unit that is left over is what the driver will refuse. */
		if (scale && !converter->plain->advice &&
		    !strchr(converter->ends, converter->rest[strspn(converter->rest, "+-" DIGITS)]))
			converter->plain->advice = scale->advice;
	}
	return 0;
}

static int convert(struct converter *converter)
{
	const char *name = converter->key->name;
	const struct key_scales *scales;

	if (!strcmp(name, "controls") || !strcmp(name, "connectors"))
		return convert_items(converter);
	uac3_for_each(scales, key_scales, ARRAY_SIZE(key_scales))
		if (!converter->key->is_text && !fnmatch(scales->pattern, name, 0))
			return convert_list(converter, scales);
	pass_on(converter, strlen(converter->rest));
	return 0;
}

/* Unless it is a text, @value is in lower case and has the spaces and signs of ASCII. */
int units_convert(const struct key *key, const char *value, struct plain_value *plain,
		  struct failure *failure)
{
	struct converter converter = {
		.key = key, .rest = value, .plain = plain, .failure = failure,
	};

	*plain->text = '\0';
	*plain->doubt = '\0';
	plain->length = 0;
	plain->advice = NULL;
	return convert(&converter) ? fail(failure, "%s: %s", key->name, failure->text) : 0;
}
