// SPDX-License-Identifier: GPL-2.0-or-later
/* Start and stop the host's streams again and again, in every order and at odd moments. */

#include <alsa/asoundlib.h>
#include <ctype.h>
#include <err.h>

#include "monotonic.h"
#include "must.h"
#include "proc_field.h"
#include "stereo_pcm.h"

#define RATE		48000
#define PERIOD		480
/* Longer than any visit, so that the host's PCMs need no care while they run. */
#define BUFFER		9600
#define MIN_STEP_US	8000
#define MAX_STEP_US	20000
/* What a controller may lose at a stream's start. */
#define START_PACKETS	4

static const char usage[] =
	"usage: visits HOST-DEVICE BOARD-STATUS-FILE COUNT SEED\n"
	"In each visit the host plays, records or does both, in 16-bit stereo at 48 kHz. It fails\n"
	"unless the board counts a packet for each millisecond of each stream.";

/* A capital letter starts playback or recording, and a small one stops it. */
static const char *const orders[] = { "Pp", "Rr", "PRpr", "PRrp", "RPrp", "RPpr" };

struct stream {
	snd_pcm_stream_t direction;
	const char *counter;
	snd_pcm_t *pcm;
	long packets_before;
	long long started;
};

static const char *device, *status;

static void start(struct stream *stream)
{
	static const short silence[2 * BUFFER];
	snd_pcm_t *pcm;

	stream->packets_before = proc_field(status, stream->counter);
	pcm = open_stereo(device, stream->direction, RATE, PERIOD, BUFFER);
	if (stream->direction == SND_PCM_STREAM_PLAYBACK)
		must(snd_pcm_writei(pcm, silence, BUFFER));
	else
		must(snd_pcm_start(pcm));
	stream->pcm = pcm;
	stream->started = now_ns();
}

static void stop(struct stream *stream, int number)
{
	const long ms = (now_ns() - stream->started) / NSEC_PER_MSEC;
	long packets;

	must(snd_pcm_close(stream->pcm));
	packets = (long)proc_field(status, stream->counter) - stream->packets_before;
	if (packets < ms - START_PACKETS)
		errx(EXIT_FAILURE, "visit %d: %s rose by %ld in %ld ms", number, stream->counter,
		     packets, ms);
}

static void visit(int number)
{
	struct stream play = { .direction = SND_PCM_STREAM_PLAYBACK, .counter = "capture.packets" };
	struct stream record = { .direction = SND_PCM_STREAM_CAPTURE,
				 .counter = "playback.packets" };
	const char *step = orders[number % (sizeof(orders) / sizeof(*orders))];

	for (; *step; step++) {
		struct stream *stream = tolower(*step) == 'p' ? &play : &record;

		if (isupper(*step))
			start(stream);
		else
			stop(stream, number);
		if (step[1])
			usleep(MIN_STEP_US + lrand48() % (MAX_STEP_US - MIN_STEP_US));
	}
	/* The host is back at once, soon, or after every timeout has passed. */
	usleep(lrand48() % (1000 << lrand48() % 8));
}

int main(int argc, char **argv)
{
	const int count = argc == 5 ? strtol(argv[3], NULL, 10) : 0;

	if (count <= 0)
		errx(EXIT_FAILURE, "%s", usage);
	device = argv[1];
	status = argv[2];
	srand48(strtol(argv[4], NULL, 10));
	for (int number = 0; number < count; number++)
		visit(number);
	return EXIT_SUCCESS;
}
