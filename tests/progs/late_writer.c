// SPDX-License-Identifier: GPL-2.0-or-later
/* Write to a mapped ring too late, in a way that ALSA does not notice. */

#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "must.h"

#define RATE		48000
#define FRAME_BYTES	8

static const char usage[] =
	"usage: late_writer PCM FIRST LATE <audio\n"
	"Plays up to a second of stereo S32_LE. It writes FIRST frames in time, and the rest\n"
	"when the hardware is LATE frames past those.";

static void put(snd_pcm_t *pcm, snd_pcm_uframes_t frames)
{
	const snd_pcm_channel_area_t *areas;
	snd_pcm_uframes_t offset;

	must(snd_pcm_mmap_begin(pcm, &areas, &offset, &frames));
	frames = fread((char *)areas->addr + offset * FRAME_BYTES, FRAME_BYTES, frames, stdin);
	must(snd_pcm_mmap_commit(pcm, offset, frames));
}

int main(int argc, char **argv)
{
	snd_pcm_t *pcm;

	if (argc != 4)
		errx(EXIT_FAILURE, "%s", usage);
	must(snd_pcm_open(&pcm, argv[1], SND_PCM_STREAM_PLAYBACK, 0));
	must(snd_pcm_set_params(pcm, SND_PCM_FORMAT_S32_LE, SND_PCM_ACCESS_MMAP_INTERLEAVED, 2,
				RATE, 0, 1000000));
	put(pcm, atol(argv[2]));
	must(snd_pcm_start(pcm));
	usleep((atol(argv[2]) + atol(argv[3])) * 1000000 / RATE);
	put(pcm, RATE);
	must(snd_pcm_drain(pcm));
	return EXIT_SUCCESS;
}
