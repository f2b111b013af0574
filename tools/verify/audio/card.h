/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef AUDIO_CARD_H
#define AUDIO_CARD_H

#include <alsa/asoundlib.h>
#include <stdbool.h>

#define RATE		48000
#define START_ECHO	"run \"uac3-gadget up echo\" on the board"

/* The sound card that snd-usb-audio has made of the device. Its PCMs do not block. */
struct card {
	int number;
	/* It has the preset's product string. */
	bool named_echo;
	snd_pcm_t *playback, *capture;
};

bool card_open(struct card *card, const char *folder);
void card_close(struct card *card);

#endif
