// SPDX-License-Identifier: GPL-2.0-or-later
/* From the bytes that an editor saved to UTF-8 lines, and the characters that editors insert. */

#include "settings.h"

#define DOS_END_OF_FILE	0x1a

struct encoding {
	unsigned int width;
	bool big_endian;
};

static u32 get_unit(const u8 *bytes, struct encoding encoding)
{
	u32 unit = 0;

	for (unsigned int i = 0; i < encoding.width; i++)
		unit = unit << 8 | bytes[encoding.big_endian ? i : encoding.width - 1 - i];
	return unit;
}

/* A file begins with a byte-order mark or with ASCII, and either gives a wide encoding away. */
static struct encoding detect_encoding(const u8 *bytes, size_t size)
{
	static const struct encoding wide[] = {
		{ 4, false }, { 4, true }, { 2, false }, { 2, true },
	};
	const struct encoding *encoding;

	uac3_for_each(encoding, wide, ARRAY_SIZE(wide)) {
		u32 first = size >= encoding->width ? get_unit(bytes, *encoding) : 0;

		if (first == 0xfeff || (first && first < 0x80))
			return *encoding;
	}
	return (struct encoding){ 1, false };
}

static char *put_utf8(char *out, u32 point)
{
	int more = (point >= 0x80) + (point >= 0x800) + (point >= 0x10000);

	*out++ = more ? (0xff80 >> more & 0xff) | point >> 6 * more : point;
	while (more--)
		*out++ = 0x80 | (point >> 6 * more & 0x3f);
	return out;
}

/* Takes the next character, or with a narrow encoding the next byte. Returns -1 if malformed. */
static long take_character(const u8 **at, const u8 *end, struct encoding encoding)
{
	u32 point, low;

	if ((size_t)(end - *at) < encoding.width)
		return -1;
	point = get_unit(*at, encoding);
	*at += encoding.width;
	if (point < 0xd800 || (point > 0xdfff && point <= 0x10ffff))
		return point;

	if (encoding.width != 2 || point >= 0xdc00 || end - *at < 2)
		return -1;
	low = get_unit(*at, encoding) - 0xdc00;
	*at += 2;
	return low < 0x400 ? 0x10000L + (long)((point - 0xd800) << 10 | low) : -1;
}

/*
 * Returns the text with every line ending in \n, for free(). Malformed UTF-8
 * gets through, since it does no harm in a comment. @line is for a failure.
 */
char *decode_text(const u8 *bytes, size_t size, int *line, struct failure *failure)
{
	struct encoding encoding = detect_encoding(bytes, size);
	char *text = malloc(2 * size + 1), *out = text;
	const u8 *end = bytes + size;
	long point, previous = 0;

	if (!text) {
		describe(failure, "%s", strerror(ENOMEM));
		return NULL;
	}

	for (*line = 1; bytes < end; previous = point) {
		point = take_character(&bytes, end, encoding);
		if (point == DOS_END_OF_FILE && bytes == end)
			break;
		if (point <= 0) {
			describe(failure, "this is not text in UTF-8, UTF-16 or UTF-32: it has %s",
				 point ? "a broken character" : "a NUL character");
			free(text);
			return NULL;
		}

		if (point == '\n' && previous == '\r')
			continue;
		if (point == '\n' || point == '\r') {
			*out++ = '\n';
			++*line;
		} else if (encoding.width == 1) {
			*out++ = point;
		} else {
			out = put_utf8(out, point);
		}
	}
	*out = '\0';
	return text;
}

/* Returns the length of the first character. A malformed one is a byte of its own. */
static int peek(const char *text, unicode_t *point)
{
	int used = utf8_to_utf32((const u8 *)text, strnlen(text, 4), point);

	if (used < 0)
		*point = 0xfffd;
	return max(used, 1);
}

/* The spaces of word processors and web pages, the invisible ones, and the byte-order mark. */
static bool is_blank(unicode_t point)
{
	return point == ' ' || point == '\t' || point == '\f' || point == 0xa0 ||
	       (point >= 0x2000 && point <= 0x200b) || point == 0x202f || point == 0x2060 ||
	       point == 0x3000 || point == 0xfeff;
}

char *skip_blanks(char *text)
{
	unicode_t point;

	for (int used = peek(text, &point); is_blank(point); used = peek(text, &point))
		text += used;
	return text;
}

char *trim_blanks(char *text)
{
	char *start = skip_blanks(text), *end = start;
	unicode_t point;

	for (text = start; *text;) {
		text += peek(text, &point);
		if (!is_blank(point))
			end = text;
	}
	*end = '\0';
	return start;
}

/* For numbers and words: typographic spaces and minus signs become those of ASCII. */
void simplify_signs(char *text)
{
	char *out = text;

	while (*text) {
		unicode_t point;
		int used = peek(text, &point);

		if (is_blank(point))
			*out++ = ' ';
		else if (point == 0x2212 || point == 0x2013)
			*out++ = '-';
		else
			out = (char *)memmove(out, text, used) + used;
		text += used;
	}
	*out = '\0';
}

bool is_utf8(const char *text)
{
	while (*text) {
		unicode_t point;
		int used = utf8_to_utf32((const u8 *)text, strnlen(text, 4), &point);

		if (used < 0)
			return false;
		text += used;
	}
	return true;
}
