// SPDX-License-Identifier: GPL-2.0-or-later
/* Send a count from the host through the board and back, and time its round trip. */

#include <alsa/asoundlib.h>
#include <err.h>
#include <sched.h>
#include <signal.h>
#include <stdint.h>
#include <sys/prctl.h>

#include "must.h"

#define RATE		48000
#define CHANNELS	2
#define MAX_FRAMES	1024
#define PERIODS		8
#define HEAD_START_US	20000

static const char usage[] =
	"usage: relay HOST-PCM PERIOD FILL BOARD-PCM PERIOD FILL MILLISECONDS FIRST-SAMPLES\n"
	"Each side reads a period and writes one, after FILL frames of silence. Prints the\n"
	"frames of the round trip, and of the board's share according to the virtual bus's\n"
	"file FIRST-SAMPLES. Fails unless every frame returns for MILLISECONDS.\n";

struct side {
	snd_pcm_t *capture;
	snd_pcm_t *playback;
	long period;
	long fill;
};

static uint16_t frames[MAX_FRAMES][CHANNELS];

static long number(const char *text, long max)
{
	char *end;
	const long value = strtol(text, &end, 10);

	if (*end || value < 1 || value > max)
		errx(2, "'%s' is not from 1 to %ld", text, max);
	return value;
}

static snd_pcm_t *open_pcm(const char *name, snd_pcm_stream_t stream, long period)
{
	snd_pcm_hw_params_t *hw;
	snd_pcm_t *pcm;

	snd_pcm_hw_params_alloca(&hw);
	must(snd_pcm_open(&pcm, name, stream, 0));
	must(snd_pcm_hw_params_any(pcm, hw));
	must(snd_pcm_hw_params_set_access(pcm, hw, SND_PCM_ACCESS_RW_INTERLEAVED));
	must(snd_pcm_hw_params_set_format(pcm, hw, SND_PCM_FORMAT_S16_LE));
	must(snd_pcm_hw_params_set_channels(pcm, hw, CHANNELS));
	must(snd_pcm_hw_params_set_rate(pcm, hw, RATE, 0));
	must(snd_pcm_hw_params_set_period_size(pcm, hw, period, 0));
	must(snd_pcm_hw_params_set_periods(pcm, hw, PERIODS, 0));
	must(snd_pcm_hw_params(pcm, hw));
	return pcm;
}

static struct side open_side(char **args)
{
	struct side side = { .period = number(args[1], MAX_FRAMES / PERIODS) };

	side.fill = number(args[2], side.period * PERIODS);
	side.capture = open_pcm(args[0], SND_PCM_STREAM_CAPTURE, side.period);
	side.playback = open_pcm(args[0], SND_PCM_STREAM_PLAYBACK, side.period);
	return side;
}

static void start(const struct side *side, int priority)
{
	if (sched_setscheduler(0, SCHED_FIFO, &(struct sched_param){ priority }))
		err(EXIT_FAILURE, "real-time priority");
	must(snd_pcm_writei(side->playback, frames, side->fill));
	must(snd_pcm_start(side->capture));
}

static void run_board(const struct side *board)
{
	prctl(PR_SET_PDEATHSIG, SIGKILL);
	usleep(HEAD_START_US);
	start(board, 2);
	for (;;) {
		must(snd_pcm_readi(board->capture, frames, board->period));
		must(snd_pcm_writei(board->playback, frames, board->period));
	}
}

/* A frame goes out in place of the one just read, and carries that one's number. */
static unsigned int run_host(const struct side *host, long length)
{
	long now = 1, first = 0;
	uint16_t trip = 0;

	start(host, 1);
	while (!first || now < first + length) {
		must(snd_pcm_readi(host->capture, frames, host->period));
		for (long i = 0; i < host->period; i++, now++) {
			if (!first && frames[i][0]) {
				first = now;
				trip = now - frames[i][0];
			}
			if (first ? (uint16_t)(now - frames[i][0]) != trip : now > RATE / 4)
				errx(EXIT_FAILURE, "the loop was broken at frame %ld", now);
			frames[i][0] = now;
		}
		must(snd_pcm_writei(host->playback, frames, host->period));
	}
	return trip;
}

static unsigned int board_share(FILE *samples)
{
	char line[32], *rest;
	unsigned long in;

	if (!fgets(line, sizeof(line), samples))
		errx(EXIT_FAILURE, "cannot read the first samples");
	in = strtoul(line, &rest, 10);
	return (uint16_t)(strtoul(rest, NULL, 10) - in);
}

int main(int argc, char **argv)
{
	struct side host, board;
	unsigned int trip;
	FILE *samples;
	long length;
	pid_t child;

	if (argc != 9) {
		fputs(usage, stderr);
		return 2;
	}
	length = number(argv[7], 3600000) * (RATE / 1000);
	samples = fopen(argv[8], "r");
	if (!samples)
		err(2, "%s", argv[8]);
	host = open_side(argv + 1);
	board = open_side(argv + 4);

	child = fork();
	if (child < 0)
		err(EXIT_FAILURE, "fork");
	if (!child)
		run_board(&board);
	trip = run_host(&host, length);
	printf("%u %u\n", trip, board_share(samples));
	fclose(samples);
	return EXIT_SUCCESS;
}
