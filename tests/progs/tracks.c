// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Play short tracks back to back, each at another rate, and check what a DAC made of them.
 * The left channel counts a track's frames, and the right is a constant that names it.
 */

#include <stdint.h>

#include "stereo_pcm.h"

#define TRACK_MS	80
#define MAX_RATE	192000
#define NAMES		64
/* A first sample above this share of the constant is a click. */
#define CLICK_SHARE	16

static const char usage[] =
	"usage: tracks play DEVICE COUNT RATE...\n"
	"       tracks check COUNT RATE... <recording\n"
	"The rates are used in turn. The recording is S32_LE stereo. check fails unless each\n"
	"track is bit-exact to its end, after a start that may be cut and faded in. It prints\n"
	"how many starts were, and the most that one lacked, in microseconds.\n";

static int16_t name_of(long track)
{
	return 0x4000 + 0x80 * (track % NAMES);
}

static void play(const char *device, long track, long rate)
{
	static int16_t frames[MAX_RATE * TRACK_MS / 1000][2];
	long count = rate * TRACK_MS / 1000, period = rate / 100;
	snd_pcm_t *pcm = open_stereo(device, SND_PCM_STREAM_PLAYBACK, rate, period, 20 * period);

	for (long i = 0; i < count; i++) {
		frames[i][0] = i + 1;
		frames[i][1] = name_of(track);
	}
	must(snd_pcm_writei(pcm, frames, count));
	/* The host's driver may stop before the bus has had all that it was given. */
	memset(frames, 0, sizeof(frames));
	must(snd_pcm_writei(pcm, frames, 2 * period));
	must(snd_pcm_drain(pcm));
	must(snd_pcm_close(pcm));
}

static void read_frame(int32_t *frame, long track)
{
	if (!fread_unlocked(frame, 2 * sizeof(*frame), 1, stdin))
		errx(EXIT_FAILURE, "the recording ends before track %ld does", track);
}

/* Returns how many frames of the start are not exact. */
static long check_track(long track, long rate)
{
	const int32_t name = name_of(track) << 16;
	int32_t frame[2], last = 0;
	long first;

	do {
		read_frame(frame, track);
		if (frame[1] < last || frame[1] > name || (!frame[1] && frame[0]))
			errx(EXIT_FAILURE, "track %ld begins with %#x after %#x", track, frame[1],
			     last);
		if (frame[1] - last > name / CLICK_SHARE && frame[0] != 1 << 16)
			errx(EXIT_FAILURE, "track %ld is cut into with a click", track);
		last = frame[1];
	} while (frame[1] != name);

	first = frame[0] >> 16;
	for (long expected = first + 1; expected <= rate * TRACK_MS / 1000; expected++) {
		read_frame(frame, track);
		if (frame[0] != expected << 16 || frame[1] != name)
			errx(EXIT_FAILURE, "frame %ld of track %ld is %#x %#x", expected, track,
			     frame[0], frame[1]);
	}
	return first - 1;
}

int main(int argc, char **argv)
{
	const int plays = argc > 1 && !strcmp(argv[1], "play"), rates = 3 + plays;
	long cut = 0, most_us = 0;

	if (argc <= rates || (!plays && strcmp(argv[1], "check")))
		errx(EXIT_FAILURE, "%s", usage);
	for (long track = 0; track < strtol(argv[rates - 1], NULL, 10); track++) {
		long rate = strtol(argv[rates + track % (argc - rates)], NULL, 10), lacks;

		if (rate < 1000 || rate > MAX_RATE)
			errx(EXIT_FAILURE, "%s", usage);
		if (plays) {
			play(argv[2], track, rate);
			continue;
		}
		lacks = check_track(track, rate) * 1000000 / rate;
		cut += lacks > 0;
		if (lacks > most_us)
			most_us = lacks;
	}
	if (!plays)
		printf("%ld %ld\n", cut, most_us);
	return EXIT_SUCCESS;
}
