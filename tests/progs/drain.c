// SPDX-License-Identifier: GPL-2.0-or-later
/* Drain the board's playback at moments that ALSA does not guard against. */

#include <alsa/asoundlib.h>
#include <err.h>
#include <sched.h>
#include <sys/ioctl.h>
#include <sys/wait.h>

#include "must.h"

#define RATE		48000
#define FRAMES		480
#define LAST_TRY_US	3000
#define TRY_STEP_US	20
/* alsa-lib would free the buffer first, which takes the PCM out of reach of a drain. */
#define RAW_HW_PARAMS	_IOC(_IOC_READ | _IOC_WRITE, 'A', 0x11, snd_pcm_hw_params_sizeof())

static const char usage[] =
	"usage: drain late DEVICE          when a PCM that never stops has run out of audio\n"
	"       drain race DEVICE COMMAND  while its buffer is replaced; then runs COMMAND";

static snd_pcm_t *open_filled(const char *device, int mode)
{
	static const short silence[2 * FRAMES];
	snd_pcm_t *pcm;

	must(snd_pcm_open(&pcm, device, SND_PCM_STREAM_PLAYBACK, mode));
	must(snd_pcm_set_params(pcm, SND_PCM_FORMAT_S16_LE, SND_PCM_ACCESS_RW_INTERLEAVED, 2, RATE,
				0, 100000));
	must(snd_pcm_writei(pcm, silence, FRAMES));
	return pcm;
}

static void drain_late(const char *device)
{
	snd_pcm_t *pcm = open_filled(device, 0);
	snd_pcm_uframes_t boundary;
	snd_pcm_sw_params_t *sw;

	snd_pcm_sw_params_alloca(&sw);
	must(snd_pcm_sw_params_current(pcm, sw));
	must(snd_pcm_sw_params_get_boundary(sw, &boundary));
	must(snd_pcm_sw_params_set_stop_threshold(pcm, sw, boundary));
	must(snd_pcm_sw_params(pcm, sw));
	must(snd_pcm_start(pcm));
	usleep(60000);
	must(snd_pcm_drain(pcm));
}

/* Returns whether the drain came in the middle: both it and the new parameters took effect. */
static int race(snd_pcm_t *pcm, unsigned int delay_us)
{
	snd_pcm_hw_params_t *hw;
	int result, status;
	struct pollfd file;

	snd_pcm_hw_params_alloca(&hw);
	must(snd_pcm_hw_params_any(pcm, hw));
	must(snd_pcm_hw_params_set_format(pcm, hw, SND_PCM_FORMAT_S32_LE));
	must(snd_pcm_hw_params_set_buffer_size(pcm, hw, 2 * RATE));
	must(snd_pcm_poll_descriptors(pcm, &file, 1));
	if (!fork()) {
		if (sched_setscheduler(0, SCHED_FIFO, &(struct sched_param){ 1 }))
			err(EXIT_FAILURE, "real-time priority");
		usleep(delay_us);
		snd_pcm_drain(pcm);
		_exit(snd_pcm_state(pcm) != SND_PCM_STATE_DRAINING);
	}
	usleep(LAST_TRY_US / 2);
	result = ioctl(file.fd, RAW_HW_PARAMS, hw);
	return wait(&status) > 0 && !status && !result;
}

int main(int argc, char **argv)
{
	if (argc == 3 && !strcmp(argv[1], "late")) {
		drain_late(argv[2]);
		return EXIT_SUCCESS;
	}
	if (argc != 4 || strcmp(argv[1], "race"))
		errx(EXIT_FAILURE, "%s", usage);

	for (unsigned int delay_us = 0; delay_us <= LAST_TRY_US; delay_us += TRY_STEP_US) {
		snd_pcm_t *pcm = open_filled(argv[2], SND_PCM_NONBLOCK);

		if (race(pcm, delay_us))
			return system(argv[3]) ? EXIT_FAILURE : EXIT_SUCCESS;
		snd_pcm_close(pcm);
	}
	errx(EXIT_FAILURE, "no drain came while the buffer was being replaced");
}
