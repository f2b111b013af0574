// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Make a cosine and a sine in S32_LE stereo, and find how long a recording of them is
 * unbroken. The pair has a phase in every frame, so one lost, repeated or silent frame
 * shows, even after a resampler.
 */

#include <endian.h>
#include <err.h>
#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* No usual period or buffer is a whole number of cycles. */
#define CYCLES		37
#define TABLE_FRAMES	4801
#define STEP		(2 * M_PI * CYCLES / TABLE_FRAMES)
/* Too low to count as an edge of a pulse. */
#define AMPLITUDE	(1 << 28)
/* For a resampler to ring after the abrupt start. */
#define START_FRAMES	128
#define ONE		(1 << 24)

static const char usage[] =
	"usage: phasor generate FRAMES >audio\n"
	"       phasor follow FRAMES <recording\n"
	"follow prints the frames from the first sound to the first break, and succeeds as soon\n"
	"as there are FRAMES.";

static void generate(long frames)
{
	static uint32_t table[TABLE_FRAMES][2];

	for (int i = 0; i < TABLE_FRAMES; i++) {
		table[i][0] = htole32(lround(AMPLITUDE * cos(STEP * i)));
		table[i][1] = htole32(lround(AMPLITUDE * sin(STEP * i)));
	}
	for (; frames > 0; frames -= TABLE_FRAMES)
		fwrite(table, sizeof(table[0]), frames < TABLE_FRAMES ? frames : TABLE_FRAMES,
		       stdout);
	if (fflush(stdout) || ferror(stdout))
		err(EXIT_FAILURE, "writing the audio");
}

static bool read_frame(long long *left, long long *right)
{
	static uint32_t block[1024][2];
	static size_t next, count;

	if (next == count) {
		count = fread(block, sizeof(block[0]), sizeof(block) / sizeof(block[0]), stdin);
		next = 0;
	}
	if (!count)
		return false;
	*left = (int32_t)le32toh(block[next][0]);
	*right = (int32_t)le32toh(block[next++][1]);
	return true;
}

/* In integers, since floating point is slow in an emulator. */
static long follow(long frames)
{
	const long long cosine = lround(ONE * cos(STEP)), sine = lround(ONE * sin(STEP));
	const long long tolerance = lround(AMPLITUDE * STEP / 8);
	long long left, right;
	long count = 1;

	do {
		if (!read_frame(&left, &right))
			return 0;
	} while (llabs(left) + llabs(right) < AMPLITUDE / 2);

	for (; count < frames; count++) {
		const long long due_left = (left * cosine - right * sine) / ONE;
		const long long due_right = (left * sine + right * cosine) / ONE;

		if (!read_frame(&left, &right))
			break;
		if (count > START_FRAMES &&
		    (llabs(left - due_left) + llabs(right - due_right) > tolerance ||
		     llabs(left) + llabs(right) < AMPLITUDE / 2))
			break;
	}
	return count;
}

int main(int argc, char **argv)
{
	const long frames = argc == 3 ? strtol(argv[2], NULL, 10) : 0;
	long count;

	if (frames > 0 && !strcmp(argv[1], "generate")) {
		generate(frames);
		return EXIT_SUCCESS;
	}
	if (frames <= 0 || strcmp(argv[1], "follow"))
		errx(EXIT_FAILURE, "%s", usage);
	count = follow(frames);
	printf("%ld\n", count);
	return count == frames ? EXIT_SUCCESS : EXIT_FAILURE;
}
