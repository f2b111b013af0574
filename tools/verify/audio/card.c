// SPDX-License-Identifier: GPL-2.0-or-later
/* Finding the device's sound card, and opening its hw PCMs in the formats of the trial. */

#include <err.h>
#include <glob.h>
#include <limits.h>

#include "../../gadget/bridge/echo_frame.h"
#include "audio.h"
#include "card.h"

#define ECHO_PRODUCT	"USB Echo"
/* Long, so that a busy computer needs no real-time priority. It is no part of the round trip. */
#define BUFFER_US	1000000

static bool is_named_echo(const char *folder)
{
	char product[TEXT_SIZE];

	sysfs_read(folder, "product", product, sizeof(product));
	return !strcmp(product, ECHO_PRODUCT);
}

/* Most computers have other USB audio devices, such as a camera. */
void audio_prefer_echo(struct wanted *wanted)
{
	const char *echo = NULL;
	glob_t folders = {};
	size_t count = 0;

	if (wanted->vendor != ANY || wanted->bus != ANY)
		return;
	glob("/sys/bus/usb/devices/*", 0, NULL, &folders);
	for (size_t i = 0; i < folders.gl_pathc; i++) {
		if (is_named_echo(folders.gl_pathv[i])) {
			echo = folders.gl_pathv[i];
			count++;
		}
	}
	if (count == 1) {
		wanted->bus = sysfs_number(echo, "busnum", 10);
		wanted->address = sysfs_number(echo, "devnum", 10);
	}
	globfree(&folders);
}

/* Returns -1 if there is none. */
static int find_card(const char *folder)
{
	char pattern[PATH_MAX];
	glob_t cards = {};
	int number = -1;

	snprintf(pattern, sizeof(pattern), "%s/*:*/sound/card*", folder);
	if (!glob(pattern, 0, NULL, &cards))
		number = sysfs_number(cards.gl_pathv[0], "number", 10);
	globfree(&cards);
	return number;
}

static void name_holder(int card, char side, char name[TEXT_SIZE])
{
	char path[PATH_MAX], line[TEXT_SIZE];
	FILE *status;
	int pid = 0;

	snprintf(path, sizeof(path), "/proc/asound/card%d/pcm0%c/sub0/status", card, side);
	status = fopen(path, "re");
	while (status && !pid && fgets(line, sizeof(line), status))
		if (sscanf(line, "owner_pid : %d", &pid) != 1)
			pid = 0;
	if (status)
		fclose(status);
	snprintf(path, sizeof(path), "/proc/%d", pid);
	if (sysfs_read(path, "comm", name, TEXT_SIZE))
		snprintf(name, TEXT_SIZE, "another program");
}

static void explain(int card, char side, int error)
{
	char holder[TEXT_SIZE];

	if (error == -EBUSY) {
		name_holder(card, side, holder);
		warnx("card %d is in use by %s. End that program, or %s", card, holder,
		      "for a sound server set the card's profile to Off in the sound settings");
	} else if (error == -EACCES || error == -EPERM) {
		warnx("no permission to use card %d; run as root, or join the group audio", card);
	} else if (error == -ENOENT) {
		warnx("the device cannot %s, so it is not the preset echo; " START_ECHO,
		      side == 'p' ? "play" : "record");
	} else {
		warnx("cannot open card %d: %s", card, snd_strerror(error));
	}
}

static bool open_pcm(snd_pcm_t **pcm, int card, snd_pcm_stream_t stream)
{
	char side = stream == SND_PCM_STREAM_PLAYBACK ? 'p' : 'c', node[TEXT_SIZE], name[TEXT_SIZE];
	int error;

	snprintf(node, sizeof(node), "/dev/snd/pcmC%dD0%c", card, side);
	snprintf(name, sizeof(name), "hw:%d,0", card);
	/* alsa-lib takes a card that it may not open for one that does not exist. */
	error = access(node, R_OK | W_OK) ? -errno :
					    snd_pcm_open(pcm, name, stream, SND_PCM_NONBLOCK);
	if (error)
		explain(card, side, error);
	return !error;
}

static bool offers(const struct card *card, snd_pcm_t *pcm, snd_pcm_format_t format)
{
	snd_pcm_hw_params_t *params;

	snd_pcm_hw_params_alloca(&params);
	if (snd_pcm_hw_params_any(pcm, params) >= 0 &&
	    !snd_pcm_hw_params_set_format(pcm, params, format) &&
	    !snd_pcm_hw_params_set_channels(pcm, params, ECHO_CHANNELS) &&
	    !snd_pcm_hw_params_set_rate(pcm, params, RATE, 0))
		return true;
	warnx("the device cannot %s stereo %s at %d Hz, so it is not the preset echo; " START_ECHO,
	      snd_pcm_stream(pcm) == SND_PCM_STREAM_PLAYBACK ? "play" : "record",
	      snd_pcm_format_name(format), RATE);
	if (card->named_echo)
		warnx("if it is, this computer has chosen BADD; add --host windows there");
	return false;
}

/* Playback starts once its buffer is full. */
static bool set_format(snd_pcm_t *pcm, snd_pcm_format_t format)
{
	int error = snd_pcm_set_params(pcm, format, SND_PCM_ACCESS_RW_INTERLEAVED, ECHO_CHANNELS,
				       RATE, 0, BUFFER_US);

	if (error)
		warnx("cannot set up %s: %s; dmesg may say why",
		      snd_pcm_stream(pcm) == SND_PCM_STREAM_PLAYBACK ? "playback" : "capture",
		      snd_strerror(error));
	return !error;
}

static void ignore_message(const char *file, int line, const char *function, int error,
			   const char *format, ...)
{
	(void)file, (void)line, (void)function, (void)error, (void)format;
}

/* Says why it fails. card_close() is due either way. */
bool card_open(struct card *card, const char *folder)
{
	*card = (struct card){ .number = find_card(folder), .named_echo = is_named_echo(folder) };
	if (card->number < 0) {
		warnx("device %s has no sound card; load snd-usb-audio, or see dmesg",
		      basename(folder));
		return false;
	}
	snd_lib_error_set_handler(ignore_message);
	return open_pcm(&card->capture, card->number, SND_PCM_STREAM_CAPTURE) &&
	       open_pcm(&card->playback, card->number, SND_PCM_STREAM_PLAYBACK) &&
	       offers(card, card->capture, SND_PCM_FORMAT_S32) &&
	       offers(card, card->playback, SND_PCM_FORMAT_S16) &&
	       set_format(card->capture, SND_PCM_FORMAT_S32) &&
	       set_format(card->playback, SND_PCM_FORMAT_S16);
}

void card_close(struct card *card)
{
	if (card->playback)
		snd_pcm_close(card->playback);
	if (card->capture)
		snd_pcm_close(card->capture);
	snd_config_update_free_global();
}
