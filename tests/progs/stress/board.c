// SPDX-License-Identifier: GPL-2.0-or-later
/* The board's programs. */

#include <glob.h>

#include "stress.h"

#define PERIODS		4
#define AUDIO_PACKETS	48

/* Returns the number of the gadget's card. */
int board_card(void)
{
	const char *pattern = path("/sys/class/udc/%s/device/gadget*/sound/card*", gadget.udc);
	int card = -ENODEV;
	glob_t found;

	if (!glob(pattern, 0, NULL, &found))
		card = number(strrchr(found.gl_pathv[0], 'd') + 1);
	globfree(&found);
	return card;
}

/* It listens for events. */
int board_open_control(snd_ctl_t **control)
{
	int result = board_card();

	if (result >= 0)
		result = snd_ctl_open(control, path("hw:%d", result), SND_CTL_NONBLOCK);
	if (result < 0)
		return result;
	result = snd_ctl_subscribe_events(*control, true);
	if (result < 0)
		snd_ctl_close(*control);
	return result;
}

/* Returns how many came since the last call. */
int board_events(snd_ctl_t *control)
{
	snd_ctl_event_t *event;
	int count = 0, result;

	snd_ctl_event_alloca(&event);
	while ((result = snd_ctl_read(control, event)) > 0)
		count++;
	return result == -EAGAIN ? count : result;
}

static int set_hardware(snd_pcm_t *handle, unsigned int period_us)
{
	snd_pcm_hw_params_t *params;
	unsigned int rate = 48000;
	int result;

	snd_pcm_hw_params_alloca(&params);
	result = snd_pcm_hw_params_any(handle, params);
	if (result < 0)
		return result;
	return snd_pcm_hw_params_set_access(handle, params, SND_PCM_ACCESS_MMAP_INTERLEAVED) ?:
	       snd_pcm_hw_params_set_format(handle, params, SND_PCM_FORMAT_S16_LE) ?:
	       snd_pcm_hw_params_set_rate_near(handle, params, &rate, NULL) ?:
	       snd_pcm_hw_params_set_period_time_near(handle, params, &period_us, NULL) ?:
	       snd_pcm_hw_params_set_periods(handle, params, PERIODS, 0) ?:
	       snd_pcm_hw_params(handle, params);
}

static int never_stop(snd_pcm_t *handle)
{
	snd_pcm_sw_params_t *params;
	snd_pcm_uframes_t boundary;

	snd_pcm_sw_params_alloca(&params);
	return snd_pcm_sw_params_current(handle, params) ?:
	       snd_pcm_sw_params_get_boundary(params, &boundary) ?:
	       snd_pcm_sw_params_set_stop_threshold(handle, params, boundary) ?:
	       snd_pcm_sw_params(handle, params);
}

static int find_buffer(struct pcm *pcm)
{
	snd_pcm_uframes_t offset, frames = 0, period;
	const snd_pcm_channel_area_t *areas;
	int result = snd_pcm_mmap_begin(pcm->handle, &areas, &offset, &frames) ?:
		     snd_pcm_get_params(pcm->handle, &frames, &period);

	if (result)
		return result;
	pcm->buffer = areas[0].addr;
	pcm->bytes = snd_pcm_frames_to_bytes(pcm->handle, frames);
	return 0;
}

/* Once started it goes round its mapped buffer without the program's help. */
int board_open_pcm(struct pcm *pcm, enum side side, int period_us)
{
	int result = board_card();

	if (result >= 0)
		result = snd_pcm_open(&pcm->handle, path("hw:%d", result),
				      side == SIDE_OUT ? SND_PCM_STREAM_CAPTURE :
							 SND_PCM_STREAM_PLAYBACK, SND_PCM_NONBLOCK);
	if (result < 0)
		return result;

	result = set_hardware(pcm->handle, period_us) ?: never_stop(pcm->handle) ?:
		 find_buffer(pcm);
	if (result)
		board_close_pcm(pcm);
	else
		memset(pcm->buffer, BOARD_BYTE, pcm->bytes);
	return result;
}

int board_start_pcm(struct pcm *pcm)
{
	return snd_pcm_drop(pcm->handle) ?: snd_pcm_prepare(pcm->handle) ?:
	       snd_pcm_start(pcm->handle);
}

void board_close_pcm(struct pcm *pcm)
{
	snd_pcm_close(pcm->handle);
	*pcm = (struct pcm){};
}

const char *board_status_file(void)
{
	return path("/proc/asound/card%d/status", board_card());
}

long board_counter(const char *key)
{
	const char *line = strstr(read_text(board_status_file()), key);

	expect(line, "the status file has no %s", key);
	return strtol(line + strlen(key) + 1, NULL, 10);
}

bool board_says(const char *line)
{
	return strstr(read_text(board_status_file()), line);
}

/* Audio crosses the bus both ways. The PCMs run, with a buffer of under AUDIO_PACKETS ms. */
void expect_audio(struct pcm pcms[INTERFACES])
{
	const struct pcm *capture = &pcms[SIDE_OUT];
	size_t captured = 0;

	host.heard = 0;
	memset(capture->buffer, 0, capture->bytes);
	for (enum side side = SIDE_OUT; side <= SIDE_IN; side++)
		must(host_select(side, 1));
	for (enum side side = SIDE_OUT; side <= SIDE_IN; side++)
		must(host_stream(side, AUDIO_PACKETS));
	must(host_drain(PATIENCE_MS));

	for (size_t i = 0; i < capture->bytes; i++)
		captured += capture->buffer[i] == HOST_BYTE;
	expect(captured > capture->bytes / 2, "the board captured %zu of the host's bytes",
	       captured);
	expect(host.heard > AUDIO_PACKETS * PACKET_BYTES / 2,
	       "the host heard %ld of the board's bytes", host.heard);
}
