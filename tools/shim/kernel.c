// SPDX-License-Identifier: GPL-2.0-or-later
/* The kernel's string functions. They must accept and refuse exactly what the kernel's do. */

#include "kernel.h"

void *shim_memdup(const void *bytes, size_t size)
{
	void *copy = malloc(size);

	return copy ? memcpy(copy, bytes, size) : NULL;
}

size_t shim_strlcat(char *to, const char *from, size_t size)
{
	size_t used = strlen(to);

	strscpy(to + used, from, size - used);
	return used + strlen(from);
}

ssize_t strscpy(char *to, const char *from, size_t size)
{
	size_t length;

	if (!size)
		return -E2BIG;
	length = strnlen(from, size - 1);
	memcpy(to, from, length);
	to[length] = '\0';
	return from[length] ? -E2BIG : (ssize_t)length;
}

ssize_t strscpy_pad(char *to, const char *from, size_t size)
{
	memset(to, 0, size);
	return strscpy(to, from, size);
}

size_t str_has_prefix(const char *text, const char *prefix)
{
	return strncmp(text, prefix, strlen(prefix)) ? 0 : strlen(prefix);
}

char *strreplace(char *text, char old, char new)
{
	for (char *at = text; *at; at++)
		if (*at == old)
			*at = new;
	return text;
}

/* The kernel's character classes are those of Latin-1. */
static bool is_space(unsigned char c)
{
	return isspace(c) || c == 0xa0;
}

char *skip_spaces(const char *text)
{
	while (is_space(*text))
		text++;
	return (char *)text;
}

char *strim(char *text)
{
	for (size_t length = strlen(text); length && is_space(text[length - 1]); length--)
		text[length - 1] = '\0';
	return skip_spaces(text);
}

int match_string(const char *const *words, size_t count, const char *text)
{
	for (size_t i = 0; i < count && words[i]; i++)
		if (!strcmp(words[i], text))
			return i;
	return -EINVAL;
}

static int parse_integer(const char *text, unsigned int base, long long low, long long high,
			 long long *value)
{
	const char *digits = text + (*text == '+' || (*text == '-' && low < 0));
	char *end;

	/* The C library would skip spaces, and a new one knows binary. */
	if (!isxdigit((unsigned char)*digits) || (!base && !strncasecmp(digits, "0b", 2)))
		return -EINVAL;
	*value = strtoll(text, &end, base);
	if (end == text || end[*end == '\n'])
		return -EINVAL;
	return *value < low || *value > high ? -ERANGE : 0;
}

int kstrtoint(const char *text, unsigned int base, int *value)
{
	long long wide;
	int err = parse_integer(text, base, INT_MIN, INT_MAX, &wide);

	if (!err)
		*value = wide;
	return err;
}

int kstrtouint(const char *text, unsigned int base, unsigned int *value)
{
	long long wide;
	int err = parse_integer(text, base, 0, UINT_MAX, &wide);

	if (!err)
		*value = wide;
	return err;
}

int kstrtobool(const char *text, bool *value)
{
	if ((*text && strchr("1yYtT", *text)) || !strncasecmp(text, "on", 2))
		*value = true;
	else if ((*text && strchr("0nNfF", *text)) || !strncasecmp(text, "of", 2))
		*value = false;
	else
		return -EINVAL;
	return 0;
}

/* Returns how many bytes the first character has, or -1 if it is malformed. */
int utf8_to_utf32(const u8 *bytes, int length, unicode_t *point)
{
	static const unicode_t least[] = { [2] = 0x80, 0x800, 0x10000 };
	int count = 0;

	while (count < 5 && bytes[0] & 0x80 >> count)
		count++;
	*point = bytes[0] & 0x7f >> count;
	if (!count)
		return 1;
	if (count == 1 || count > 4 || count > length)
		return -1;

	for (int i = 1; i < count; i++) {
		if ((bytes[i] & 0xc0) != 0x80)
			return -1;
		*point = *point << 6 | (bytes[i] & 0x3f);
	}
	if (*point < least[count] || *point > 0x10ffff || (*point & ~0x7ffU) == 0xd800)
		return -1;
	return count;
}

/* The kernel's "%#x" prints 0 as 0x0, and the C library's as 0. */
int vscnprintf(char *buf, size_t size, const char *fmt, va_list args)
{
	char plain[2 * strlen(fmt) + 1], *out = plain;
	int length;

	while (*fmt) {
		if (str_has_prefix(fmt, "%#x") || str_has_prefix(fmt, "%#lx")) {
			out = stpcpy(out, "0x%");
			fmt += strlen("%#");
		} else {
			*out++ = *fmt++;
		}
	}
	*out = '\0';

	length = vsnprintf(buf, size, plain, args);
	return size && length > 0 ? min_t(size_t, length, size - 1) : 0;
}

int scnprintf(char *buf, size_t size, const char *fmt, ...)
{
	va_list args;
	int length;

	va_start(args, fmt);
	length = vscnprintf(buf, size, fmt, args);
	va_end(args);
	return length;
}
