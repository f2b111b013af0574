// SPDX-License-Identifier: GPL-2.0-or-later
/* The expected audio, computed for any frame without those before it. */

#include <endian.h>
#include <err.h>
#include <fcntl.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include "pattern.h"

/*
 * The pattern is 32 bits wide and a narrower format takes its top bits, so
 * narrowing and widening both come down to a mask. The top byte is never zero:
 * at any width, no sample can be mistaken for silence.
 */
static inline unsigned int pattern_value(unsigned int frame, unsigned int key)
{
	unsigned int x = (frame * 0x9e3779b1u) ^ key;

	x ^= x >> 15;
	x *= 0x2c1b3c6du;
	x ^= x >> 13;
	return x >> 24 ? x : ~x;
}

/* Inlined once for each width, which turns the copy into a plain store. */
static inline void fill_channel(const struct source *source, int channel, long frame, long count,
				unsigned char *out, const int bytes)
{
	const unsigned int key = pattern_value(source->seed * MAX_CHANNELS + channel, 0x5bd1e995u);
	const unsigned int mask = ~0u << (32 - source->bits);
	const unsigned int sign = (unsigned int)source->zero << 24;
	const int stride = source->frame_bytes;

	out += channel * bytes;
	for (long i = 0; i < count; i++, out += stride) {
		unsigned int value = (pattern_value(frame + i, key) & mask) ^ sign;

		value = htole32(value >> (32 - 8 * bytes));
		memcpy(out, &value, bytes);
	}
}

static void fill_pattern(const struct source *source, long frame, long count, unsigned char *out)
{
	for (int channel = 0; channel < source->active; channel++) {
		switch (source->sample_bytes) {
		case 1:
			fill_channel(source, channel, frame, count, out, 1);
			break;
		case 2:
			fill_channel(source, channel, frame, count, out, 2);
			break;
		case 3:
			fill_channel(source, channel, frame, count, out, 3);
			break;
		default:
			fill_channel(source, channel, frame, count, out, 4);
			break;
		}
	}
}

/* Frames before the first and after the last are silent. */
void source_read(const struct source *source, long frame, long count, unsigned char *out)
{
	const long from = frame > source->first ? frame : source->first;
	const long to = frame + count < source->end ? frame + count : source->end;
	const int size = source->frame_bytes;

	if (to - from < count || source->active < source->channels)
		memset(out, source->zero, count * size);
	if (from >= to)
		return;

	out += (from - frame) * size;
	if (source->reference)
		memcpy(out, source->reference + from * size, (to - from) * size);
	else
		fill_pattern(source, from, to - from, out);
}

bool source_is_silence(const struct source *source, const unsigned char *frame)
{
	return frame[0] == source->zero && !memcmp(frame, frame + 1, source->frame_bytes - 1);
}

/* Silence at either end is left out: it cannot be told from an idle stream. */
void source_load(struct source *source, const char *path)
{
	const int size = source->frame_bytes;
	const int fd = open(path, O_RDONLY);
	const unsigned char *data;
	struct stat status;

	if (fd < 0 || fstat(fd, &status))
		err(EXIT_USAGE, "%s", path);
	if (!status.st_size || status.st_size % size)
		errx(EXIT_USAGE, "%s does not hold whole frames of %d bytes", path, size);

	data = mmap(NULL, status.st_size, PROT_READ, MAP_PRIVATE | MAP_POPULATE, fd, 0);
	if (data == MAP_FAILED)
		err(EXIT_USAGE, "%s", path);
	close(fd);

	source->reference = data;
	source->first = 0;
	source->end = status.st_size / size;
	while (source->end && source_is_silence(source, data + (source->end - 1) * size))
		source->end--;
	if (!source->end)
		errx(EXIT_USAGE, "%s is all silence, which would prove nothing", path);
	while (source_is_silence(source, data + source->first * size))
		source->first++;
}
