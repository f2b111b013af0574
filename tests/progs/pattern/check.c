// SPDX-License-Identifier: GPL-2.0-or-later
/* Follow a recording on standard input, and name the first thing wrong with it. */

#include <err.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "pattern.h"

/* How far ahead in the recording a late frame is looked for. */
#define WINDOW_FRAMES	2048

/* How far from its place in the source a stray frame is looked for. */
#define SEARCH_FRAMES	1000000

/* A match counts once it has this many bits, or for real audio this many frames. */
#define PROOF_BITS	64
#define PROOF_FRAMES	16

struct check {
	const struct source *source;
	FILE *copy;
	unsigned char *buffer;
	unsigned char *next;	/* the first byte that has not been judged */
	long held;		/* bytes from there on */
	long frame;		/* the frame of the source that is due */
};

/* Returns how many frames are held: at least @want, unless the recording ends. */
static long fetch(struct check *check, long want)
{
	const int size = check->source->frame_bytes;

	if (check->held >= want * size)
		return check->held / size;

	memmove(check->buffer, check->next, check->held);
	check->next = check->buffer;
	while (check->held < want * size) {
		unsigned char *space = check->buffer + check->held;
		ssize_t got = read(STDIN_FILENO, space, WINDOW_FRAMES * size - check->held);

		if (got < 0)
			err(EXIT_USAGE, "reading the recording");
		if (!got)
			break;
		if (check->copy && !fwrite(space, got, 1, check->copy))
			err(EXIT_USAGE, "copying the recording");
		check->held += got;
	}
	return check->held / size;
}

static void consume(struct check *check, long frames)
{
	check->next += frames * check->source->frame_bytes;
	check->held -= frames * check->source->frame_bytes;
}

static long skip_silence(struct check *check)
{
	long frames = 0;

	for (; fetch(check, 1) && source_is_silence(check->source, check->next); frames++)
		consume(check, 1);
	return frames;
}

/* Whether the recording, @offset frames on, has @count frames from @frame of the source. */
static bool matches(const struct check *check, long offset, long frame, long count)
{
	const int size = check->source->frame_bytes;
	unsigned char expected[MAX_FRAME_BYTES];

	for (long i = 0; i < count; i++) {
		/* A recording may stop anywhere after the source's last frame. */
		if ((offset + i + 1) * size > check->held)
			return frame + i >= check->source->end;
		source_read(check->source, frame + i, 1, expected);
		if (memcmp(check->next + (offset + i) * size, expected, size))
			return false;
	}
	return true;
}

static bool continues(const struct check *check, long offset, long frame)
{
	const struct source *source = check->source;
	const int bits = source->bits * source->active;

	return matches(check, offset, frame,
		       source->reference ? PROOF_FRAMES : (PROOF_BITS + bits - 1) / bits);
}

/* The nearest frame of the source that the recording goes on with, or -1. */
static long locate(const struct check *check)
{
	for (long distance = 0; distance < SEARCH_FRAMES; distance++) {
		const long later = check->frame + distance, earlier = check->frame - distance;
		const bool has_later = later < check->source->end;
		const bool has_earlier = earlier >= check->source->first;

		if (has_later && continues(check, 0, later))
			return later;
		if (has_earlier && continues(check, 0, earlier))
			return earlier;
		if (!has_later && !has_earlier)
			break;
	}
	return -1;
}

static void report_early_end(const struct check *check)
{
	printf("lost: %ld from frame %ld, to the end\n",
	       check->source->end - check->frame, check->frame);
}

static void report_silence(struct check *check)
{
	const long length = skip_silence(check);

	if (!fetch(check, WINDOW_FRAMES))
		report_early_end(check);
	else if (continues(check, 0, check->frame))
		printf("inserted silence: %ld before frame %ld\n", length, check->frame);
	else if (continues(check, 0, check->frame + length))
		printf("silenced: %ld from frame %ld\n", length, check->frame);
	else
		printf("dropout: %ld silent at frame %ld, then out of step\n",
		       length, check->frame);
}

/* Two single frames in each other's place. */
static bool report_exchange(const struct check *check, long held)
{
	const long frame = check->frame;

	for (long gap = 1; gap < held && frame + gap < check->source->end; gap++) {
		if (matches(check, 0, frame + gap, 1) && matches(check, gap, frame, 1) &&
		    matches(check, 1, frame + 1, gap - 1) &&
		    continues(check, gap + 1, frame + gap + 1)) {
			printf("swapped: frame %ld came before frame %ld\n", frame + gap, frame);
			return true;
		}
	}
	return false;
}

static bool report_jump(const struct check *check, long held)
{
	const long frame = check->frame, found = locate(check);

	if (found < 0)
		return false;
	if (found < frame) {
		printf("repeated: %ld from frame %ld\n", frame - found, found);
		return true;
	}

	for (long offset = 1; offset < held; offset++) {
		if (continues(check, offset, frame)) {
			printf("swapped: frame %ld came before frame %ld\n", found, frame);
			return true;
		}
	}
	printf("lost: %ld from frame %ld\n", found - frame, frame);
	return true;
}

static unsigned int sample_value(const unsigned char *sample, int bytes)
{
	unsigned int value = 0;

	while (bytes--)
		value = value << 8 | sample[bytes];
	return value;
}

/* Channels are counted from 1, as USB does. */
static void report_samples(const struct check *check)
{
	const struct source *source = check->source;
	const int bytes = source->sample_bytes;
	unsigned int due[MAX_CHANNELS] = { 0 }, seen[MAX_CHANNELS] = { 0 };
	unsigned char expected[MAX_FRAME_BYTES];
	int bad = 0, came_from = -1, went_to = -1;

	source_read(source, check->frame, 1, expected);
	for (int i = source->channels - 1; i >= 0; i--) {
		due[i] = sample_value(expected + i * bytes, bytes);
		seen[i] = sample_value(check->next + i * bytes, bytes);
		if (due[i] != seen[i])
			bad = i;
	}

	for (int i = bad + 1; i < source->channels; i++) {
		if (due[i] != seen[i] && due[i] == seen[bad])
			came_from = i;
		if (due[i] != seen[i] && seen[i] == due[bad])
			went_to = i;
	}

	if (came_from >= 0 && went_to >= 0)
		printf("swapped channels: channel %d carries channel %d at frame %ld\n",
		       bad + 1, came_from + 1, check->frame);
	else
		printf("damaged: frame %ld channel %d is 0x%0*x, expected 0x%0*x\n",
		       check->frame, bad + 1, 2 * bytes, seen[bad], 2 * bytes, due[bad]);
}

static void diagnose(struct check *check)
{
	const long held = fetch(check, WINDOW_FRAMES);

	if (source_is_silence(check->source, check->next))
		report_silence(check);
	else if (!report_exchange(check, held) && !report_jump(check, held))
		report_samples(check);
}

/* Returns false at the first wrong frame, true at frame @stop or the recording's end. */
static bool follow(struct check *check, long stop)
{
	static unsigned char expected[BLOCK_FRAMES * MAX_FRAME_BYTES];
	const int size = check->source->frame_bytes;

	while (check->frame != stop) {
		long count = fetch(check, 1), good;

		if (!count)
			break;
		if (count > BLOCK_FRAMES)
			count = BLOCK_FRAMES;
		if (stop >= 0 && count > stop - check->frame)
			count = stop - check->frame;

		source_read(check->source, check->frame, count, expected);
		good = memcmp(check->next, expected, count * size) ? 0 : count;
		while (good < count && !memcmp(check->next + good * size,
					       expected + good * size, size))
			good++;

		consume(check, good);
		check->frame += good;
		if (good < count)
			return false;
	}
	return true;
}

static struct check begin(const struct source *source, FILE *copy)
{
	struct check check = { .source = source, .copy = copy, .frame = source->first };

	check.buffer = malloc(WINDOW_FRAMES * source->frame_bytes);
	if (!check.buffer)
		err(EXIT_USAGE, "buffer");
	check.next = check.buffer;
	return check;
}

/* Prints a verdict of one line on the first @frames of a recording that joins the sound late. */
bool check_excerpt(const struct source *source, long frames)
{
	struct check check = begin(source, NULL);
	const long lead = skip_silence(&check);
	const long start = fetch(&check, WINDOW_FRAMES) ? locate(&check) : -1;
	bool exact = false;

	check.frame = start;
	if (start < 0)
		printf("no sound of this source after %ld silent frames\n", lead);
	else if (!follow(&check, start + frames))
		diagnose(&check);
	else if (check.frame < start + frames)
		printf("too short: %ld frames\n", check.frame - start);
	else
		exact = true;

	if (exact)
		printf("bit-exact: %ld frames\n", frames);
	free(check.buffer);
	return exact;
}

/*
 * Prints a verdict of one line. With @tail at 0 or more it stops that many
 * frames after the last, which ends a recorder that would run for ever.
 */
bool check_recording(const struct source *source, long tail, bool may_end, FILE *copy)
{
	struct check check = begin(source, copy);
	const long lead = skip_silence(&check);
	bool exact = false;

	if (!fetch(&check, 1))
		printf("no sound: %ld silent frames\n", lead);
	else if (!follow(&check, tail < 0 ? -1 : source->end + tail))
		diagnose(&check);
	else if (check.frame < source->end && !may_end)
		report_early_end(&check);
	else
		exact = true;

	if (exact)
		printf("bit-exact: %ld frames\n",
		       (check.frame < source->end ? check.frame : source->end) - source->first);
	free(check.buffer);
	return exact;
}
