// SPDX-License-Identifier: GPL-2.0-or-later
/* Measure THD+N of a sine whose frequency is not known exactly, as after resampling. */

#include <err.h>
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

/* At 48 kHz the fit takes in what lies within 50 Hz of the sine, less than AES17's notch. */
#define WINDOW		1024
#define ROUNDS		3

static const char usage[] =
	"usage: purity SKIP COUNT <recording\n"
	"The recording is S32_LE stereo. From its first sound, SKIP windows of 1024 frames are\n"
	"passed over and a sine is fitted to the left channel of each of the next COUNT.\n"
	"It prints the lowest level of the sine and the highest of all else, in 1/1000 dBFS.\n";

static double samples[WINDOW];

static void read_window(void)
{
	static int32_t frames[WINDOW][2];

	if (!fread(frames, sizeof(frames), 1, stdin))
		errx(EXIT_FAILURE, "the recording is too short");
	for (int i = 0; i < WINDOW; i++)
		samples[i] = frames[i][0] / 0x1p31;
}

/* In radians per frame. Each sample of a sine is a fixed multiple of its neighbours' sum. */
static double guess_frequency(void)
{
	double neighbours = 0, power = 0;

	for (int i = 1; i < WINDOW - 1; i++) {
		neighbours += samples[i] * (samples[i - 1] + samples[i + 1]);
		power += 2 * samples[i] * samples[i];
	}
	return acos(neighbours / power);
}

/* Gives the sine's level, and returns that of the rest. Both are as amplitudes. */
static double fit(double *level)
{
	static double cosine[WINDOW], sine[WINDOW];
	double frequency = guess_frequency(), a = 0, b = 0, power = 0;

	for (int round = 0; round < ROUNDS; round++) {
		double cc = 0, ss = 0, xc = 0, xs = 0, slope = 0, along = 0, c, s;

		/* About the window's middle, cosine and sine are orthogonal. */
		sincos(frequency, &s, &c);
		sincos(frequency * (1 - WINDOW) / 2, &sine[0], &cosine[0]);
		for (int i = 1; i < WINDOW; i++) {
			cosine[i] = cosine[i - 1] * c - sine[i - 1] * s;
			sine[i] = sine[i - 1] * c + cosine[i - 1] * s;
		}
		for (int i = 0; i < WINDOW; i++) {
			cc += cosine[i] * cosine[i];
			ss += sine[i] * sine[i];
			xc += samples[i] * cosine[i];
			xs += samples[i] * sine[i];
		}
		a = xc / cc;
		b = xs / ss;
		power = 0;
		for (int i = 0; i < WINDOW; i++) {
			double rest = samples[i] - a * cosine[i] - b * sine[i];
			double change = (i + (1 - WINDOW) / 2.0) * (b * cosine[i] - a * sine[i]);

			power += rest * rest / WINDOW;
			slope += change * change;
			along += change * rest;
		}
		frequency += along / slope;
	}
	*level = hypot(a, b);
	/* As in AES17, 0 dBFS is the power of a full-scale sine. Silence has no frequency. */
	return isnan(power) ? 1 : sqrt(2 * power);
}

int main(int argc, char **argv)
{
	double lowest = 1, worst = 0, level;
	int32_t frame[2];

	if (argc != 3)
		errx(EXIT_FAILURE, "%s", usage);
	do {
		if (!fread(frame, sizeof(frame), 1, stdin))
			errx(EXIT_FAILURE, "no sound");
	} while (!frame[0]);

	for (long skip = strtol(argv[1], NULL, 10); skip > 0; skip--)
		read_window();
	for (long count = strtol(argv[2], NULL, 10); count > 0; count--) {
		read_window();
		worst = fmax(worst, fit(&level));
		lowest = fmin(lowest, level);
	}
	printf("%ld %ld\n", lround(20000 * log10(lowest)), lround(20000 * log10(worst)));
	return EXIT_SUCCESS;
}
