// SPDX-License-Identifier: GPL-2.0-or-later
/* Drive the board's PCM through another that is linked to it, where ALSA skips its own checks. */

#include <alsa/asoundlib.h>
#include <err.h>

#include "must.h"

#define FRAMES	4800

static const char usage[] =
	"usage: linked close DEVICE               close a draining PCM whose partner is not set up\n"
	"       linked start DEVICE OTHER COMMAND  print how OTHER starts it after COMMAND";

static snd_pcm_t *open_pcm(const char *device, snd_pcm_stream_t stream)
{
	snd_pcm_t *pcm;

	must(snd_pcm_open(&pcm, device, stream, SND_PCM_NONBLOCK));
	must(snd_pcm_set_params(pcm, SND_PCM_FORMAT_S16_LE, SND_PCM_ACCESS_RW_INTERLEAVED, 2, 48000,
				0, 500000));
	return pcm;
}

/* alsa-lib would put the state in order first, so this closes the file directly. */
static void close_draining(const char *device)
{
	static const short silence[2 * FRAMES];
	snd_pcm_t *playback = open_pcm(device, SND_PCM_STREAM_PLAYBACK);
	snd_pcm_t *capture = open_pcm(device, SND_PCM_STREAM_CAPTURE);

	must(snd_pcm_link(playback, capture));
	must(snd_pcm_writei(playback, silence, FRAMES));
	if (snd_pcm_drain(playback) != -EAGAIN || snd_pcm_state(playback) != SND_PCM_STATE_DRAINING)
		errx(EXIT_FAILURE, "the playback is not draining");
	must(snd_pcm_hw_free(capture));
	_exit(EXIT_SUCCESS);
}

static void start_after(const char *device, const char *other, const char *command)
{
	snd_pcm_t *ours = open_pcm(device, SND_PCM_STREAM_CAPTURE);
	snd_pcm_t *theirs = open_pcm(other, SND_PCM_STREAM_CAPTURE);
	int result;

	must(snd_pcm_link(theirs, ours));
	if (system(command))
		errx(EXIT_FAILURE, "the command failed");
	must(snd_pcm_drop(theirs));
	result = snd_pcm_prepare(theirs) ?: snd_pcm_start(theirs);
	puts(result ? strerrorname_np(-result) : "started");
}

int main(int argc, char **argv)
{
	if (argc == 3 && !strcmp(argv[1], "close"))
		close_draining(argv[2]);
	else if (argc == 5 && !strcmp(argv[1], "start"))
		start_after(argv[2], argv[3], argv[4]);
	else
		errx(EXIT_FAILURE, "%s", usage);
	return EXIT_SUCCESS;
}
