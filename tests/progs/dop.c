// SPDX-License-Identifier: GPL-2.0-or-later
/* Pack the bytes on standard input as stereo DoP, two to a sample. */

#include <err.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

int main(int argc, char **argv)
{
	const char *format = argc == 2 ? argv[1] : "";
	int padded = !strcmp(format, "S32_LE");
	unsigned char frame[2][2], marker = 0x05;

	if (!padded && strcmp(format, "S24_3LE"))
		errx(2, "usage: dop S24_3LE|S32_LE <dsd >audio");

	for (; fread(frame, sizeof(frame), 1, stdin); marker = ~marker) {
		for (int channel = 0; channel < 2; channel++) {
			const unsigned char *dsd = frame[channel];
			unsigned char sample[] = { 0, dsd[0], dsd[1], marker };

			if (!fwrite(sample + !padded, 3 + padded, 1, stdout))
				err(1, "writing the audio");
		}
	}
	return fflush(stdout) ? EXIT_FAILURE : EXIT_SUCCESS;
}
