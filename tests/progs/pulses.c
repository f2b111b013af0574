// SPDX-License-Identifier: GPL-2.0-or-later
/* Make the signal whose edges the virtual bus and the virtual codec time. */

#include <err.h>
#include <stdio.h>
#include <stdlib.h>

#define PULSES		32
#define SPACING_MS	10

static const char usage[] =
	"usage: pulses SAMPLE-BYTES CHANNELS RATE LEAD-MS TAIL-MS >audio\n"
	"Writes 32 pulses of half of full scale, about 10 ms apart, between two silences.";

static long sample_bytes, channels;

static long number(const char *text, long min, long max)
{
	char *end;
	const long value = strtol(text, &end, 10);

	if (end == text || *end || value < min || value > max)
		errx(EXIT_FAILURE, "%s", usage);
	return value;
}

static void hold(int top_byte, long frames)
{
	for (long sample = 0; sample < frames * channels; sample++)
		for (long byte = 1; byte <= sample_bytes; byte++)
			putchar_unlocked(byte == sample_bytes ? top_byte : 0);
}

int main(int argc, char **argv)
{
	long rate, done = 0;

	if (argc != 6)
		errx(EXIT_FAILURE, "%s", usage);
	sample_bytes = number(argv[1], 2, 4);
	channels = number(argv[2], 1, 256);
	rate = number(argv[3], 8000, 1536000);

	hold(0, rate * number(argv[4], 0, 3600000) / 1000);
	/* The edges move through one millisecond, and so through every place in a packet. */
	for (long pulse = 1; pulse <= PULSES; pulse++) {
		const long end = rate * pulse * (SPACING_MS * PULSES + 1) / (PULSES * 1000);

		hold(0x40, (end - done) / 2);
		hold(0, (end - done + 1) / 2);
		done = end;
	}
	hold(0, rate * number(argv[5], 0, 3600000) / 1000);
	if (fflush(stdout) || ferror(stdout))
		err(EXIT_FAILURE, "writing the audio");
	return EXIT_SUCCESS;
}
