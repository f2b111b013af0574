// SPDX-License-Identifier: GPL-2.0-or-later
/* Record on the host, and say which parts of the board's audio arrived, and when. */

#include <alsa/asoundlib.h>
#include <err.h>
#include <stdint.h>
#include <sys/mman.h>
#include <sys/stat.h>

#include "monotonic.h"
#include "must.h"
#include "proc_field.h"
#include "stereo_pcm.h"

#define RATE		48000
/* One packet, so that each is seen as it arrives. */
#define PERIOD		48
#define BUFFER		9600
#define MAX_FRAMES	(10 * RATE)

static const char usage[] =
	"usage: listen HOST-DEVICE BOARD-PCM-STATUS-FILE PATTERN-FILE MS\n"
	"The board is playing PATTERN-FILE, in 16-bit stereo at 48 kHz. For each unbroken stretch\n"
	"of it that is heard within MS, this prints 'HEARD FIRST FRAMES AGE': the microseconds\n"
	"from the host's start to its arrival, its place and length in the file, and the\n"
	"microseconds by which it arrived after its time, counted from the board's start.\n"
	"It fails at any sound that is not from the file.";

static uint32_t heard[MAX_FRAMES];
static long long arrived[MAX_FRAMES / PERIOD];
static const uint32_t *sent;
static long heard_frames, sent_frames;
static long long host_start, board_start;

static void load(const char *path)
{
	const int fd = open(path, O_RDONLY);
	struct stat status;

	if (fd < 0 || fstat(fd, &status))
		err(EXIT_FAILURE, "%s", path);
	sent = mmap(NULL, status.st_size, PROT_READ, MAP_PRIVATE, fd, 0);
	if (sent == MAP_FAILED)
		err(EXIT_FAILURE, "%s", path);
	sent_frames = status.st_size / sizeof(*sent);
	close(fd);
}

static void record(const char *device, long ms)
{
	snd_pcm_t *pcm = open_stereo(device, SND_PCM_STREAM_CAPTURE, RATE, PERIOD, BUFFER);

	host_start = now_ns();
	must(snd_pcm_start(pcm));
	while (now_ns() < host_start + ms * NSEC_PER_MSEC && heard_frames < MAX_FRAMES) {
		must(snd_pcm_readi(pcm, heard + heard_frames, PERIOD));
		arrived[heard_frames / PERIOD] = now_ns();
		heard_frames += PERIOD;
	}
	must(snd_pcm_close(pcm));
}

/* One frame of the pattern may occur twice, so the next has to fit too if it is sound. */
static long locate(long at)
{
	const uint32_t next = at + 1 < heard_frames ? heard[at + 1] : 0;

	for (long frame = 0; frame + 1 < sent_frames; frame++)
		if (sent[frame] == heard[at] && (!next || sent[frame + 1] == next))
			return frame;
	errx(EXIT_FAILURE, "frame %ld of the recording is not from the file", at);
}

/* Returns its length. */
static long report_stretch(long at)
{
	const long first = locate(at);
	long long age = INT64_MAX;
	long length = 0;

	while (at + length < heard_frames && first + length < sent_frames &&
	       heard[at + length] == sent[first + length]) {
		const long long due = board_start + (first + length + 1) * NSEC_PER_SEC / RATE;
		const long long late = arrived[(at + length) / PERIOD] - due;

		/* The least, since a frame can wait on the host for the rest of its period. */
		age = late < age ? late : age;
		length++;
	}
	printf("%lld %ld %ld %lld\n", (arrived[at / PERIOD] - host_start) / 1000, first, length,
	       age / 1000);
	return length;
}

int main(int argc, char **argv)
{
	if (argc != 5)
		errx(EXIT_FAILURE, "%s", usage);
	board_start = proc_field(argv[2], "trigger_time") * NSEC_PER_SEC;
	load(argv[3]);
	record(argv[1], strtol(argv[4], NULL, 10));
	for (long at = 0; at < heard_frames;)
		at += heard[at] ? report_stretch(at) : 1;
	return EXIT_SUCCESS;
}
