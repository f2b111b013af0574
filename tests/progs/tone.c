// SPDX-License-Identifier: GPL-2.0-or-later
/* Make a sine in 24-bit stereo at 48 kHz, and measure a recording of it. */

#include <err.h>
#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define RATE		48000
#define CHANNELS	2
#define SAMPLE_BYTES	3
#define FULL_SCALE	0x7fffff
/* 50 ms: whole cycles of every multiple of 20 Hz. */
#define WINDOW		2400
/* What digital silence is reported as. */
#define FLOOR_DB	(-999.0)

static const char usage[] =
	"usage: tone generate HZ DBFS MS [left] >audio\n"
	"       tone measure HZ <recording\n"
	"       tone steps <recording\n"
	"HZ is a multiple of 20; 0 generates a constant. 'left' leaves the right channel silent.\n"
	"measure prints, for 50 ms from the first sound, 'level L R residue L R skew S': the sine\n"
	"and all else in 1/1000 dBFS, and the phase of right less left in 1/1000 degree.\n"
	"steps prints the left channel's 'peak N step N last N', step being the largest change.\n";

static double angle(long hertz, long frame)
{
	return 2 * M_PI * (hertz * frame % RATE) / RATE;
}

static void generate(long hertz, double level, long frames, bool left_only)
{
	static unsigned char window[WINDOW][CHANNELS][SAMPLE_BYTES];
	const double amplitude = FULL_SCALE * pow(10, level / 20);

	for (int frame = 0; frame < WINDOW; frame++) {
		const unsigned long value = lround(amplitude * cos(angle(hertz, frame)));

		for (int channel = 0; channel < (left_only ? 1 : CHANNELS); channel++)
			for (int i = 0; i < SAMPLE_BYTES; i++)
				window[frame][channel][i] = value >> 8 * i;
	}
	for (; frames > 0; frames -= WINDOW)
		if (!fwrite(window, sizeof(window[0]), frames < WINDOW ? frames : WINDOW, stdout))
			err(EXIT_FAILURE, "writing the audio");
}

static bool read_frame(int *samples)
{
	unsigned char bytes[CHANNELS][SAMPLE_BYTES];

	if (!fread_unlocked(bytes, sizeof(bytes), 1, stdin))
		return false;
	for (int i = 0; i < CHANNELS; i++)
		samples[i] = bytes[i][0] + 0x100 * bytes[i][1] + 0x10000 * (signed char)bytes[i][2];
	return true;
}

static long milli_db(double amplitude)
{
	return lround(1000 * (amplitude > 0 ? 20 * log10(amplitude / FULL_SCALE) : FLOOR_DB));
}

static void measure(long hertz)
{
	static double cosine[WINDOW], sine[WINDOW];
	static int samples[WINDOW][CHANNELS];
	double level[CHANNELS], residue[CHANNELS], phase[CHANNELS];

	do {
		if (!read_frame(samples[0]))
			errx(EXIT_FAILURE, "no sound");
	} while (!samples[0][0] && !samples[0][1]);
	for (int frame = 0; frame < WINDOW; frame++) {
		if (frame && !read_frame(samples[frame]))
			errx(EXIT_FAILURE, "the sound is too short");
		sincos(angle(hertz, frame), &sine[frame], &cosine[frame]);
	}

	for (int channel = 0; channel < CHANNELS; channel++) {
		double real = 0, imaginary = 0, power = 0;

		for (int frame = 0; frame < WINDOW; frame++) {
			real += samples[frame][channel] * cosine[frame] * 2 / WINDOW;
			imaginary += samples[frame][channel] * sine[frame] * 2 / WINDOW;
		}
		for (int frame = 0; frame < WINDOW; frame++) {
			const double rest = samples[frame][channel] - real * cosine[frame] -
					    imaginary * sine[frame];

			power += rest * rest / WINDOW;
		}
		level[channel] = hypot(real, imaginary);
		/* As in AES17, 0 dBFS is the power of a full-scale sine. */
		residue[channel] = sqrt(2 * power);
		phase[channel] = atan2(imaginary, real);
	}
	printf("level %ld %ld residue %ld %ld skew %ld\n", milli_db(level[0]), milli_db(level[1]),
	       milli_db(residue[0]), milli_db(residue[1]),
	       lround(remainder(phase[1] - phase[0], 2 * M_PI) * 180000 / M_PI));
}

static void measure_steps(void)
{
	int samples[CHANNELS], peak = 0, step = 0, last = 0;

	while (read_frame(samples)) {
		if (abs(samples[0]) > peak)
			peak = abs(samples[0]);
		if (abs(samples[0] - last) > step)
			step = abs(samples[0] - last);
		last = samples[0];
	}
	printf("peak %d step %d last %d\n", peak, step, last);
}

int main(int argc, char **argv)
{
	const long hertz = argc > 2 ? strtol(argv[2], NULL, 10) : 0;

	if (argc < 2 || hertz < 0 || hertz % (RATE / WINDOW))
		errx(EXIT_FAILURE, "%s", usage);

	if (!strcmp(argv[1], "generate") && (argc == 5 || (argc == 6 && !strcmp(argv[5], "left"))))
		generate(hertz, strtod(argv[3], NULL), strtol(argv[4], NULL, 10) * RATE / 1000,
			 argc == 6);
	else if (!strcmp(argv[1], "measure") && argc == 3 && hertz)
		measure(hertz);
	else if (!strcmp(argv[1], "steps") && argc == 2)
		measure_steps();
	else
		errx(EXIT_FAILURE, "%s", usage);
	return EXIT_SUCCESS;
}
