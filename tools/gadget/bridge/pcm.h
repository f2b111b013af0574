/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * One end of a link: the gadget's PCM or the converter's. Each runs freely, which is
 * to say that ALSA does not stop it at an xrun, and plays silence where it has no audio.
 * Times are in seconds, and errors are negative errnos.
 */

#ifndef BRIDGE_PCM_H
#define BRIDGE_PCM_H

#include <alsa/asoundlib.h>

#include "../tool.h"

/* The bridge converts by itself, so that it can tell what is bit-exact. */
#define PCM_OPEN_MODE	(SND_PCM_NONBLOCK | SND_PCM_NO_AUTO_RESAMPLE | \
			 SND_PCM_NO_AUTO_CHANNELS | SND_PCM_NO_AUTO_FORMAT)

/* Errors with a meaning of their own. */
#define PCM_NO_FORMAT	(-ENOEXEC)
#define PCM_NO_CLOCK	(-ETIME)
#define PCM_NO_RATE	(-EDOM)

/**
 * struct pcm_request - how to open a PCM
 * @name: for alsa-lib
 * @plays: it is a playback PCM
 * @is_gadget: it is the gadget's
 * @rate: the host's; a converter that lacks it takes the next above
 * @channels: the gadget's, or 0 for all that the PCM has
 * @latency: the link's delay
 * @period: for a capture PCM, whose periods wake the link
 */
struct pcm_request {
	const char *name;
	bool plays;
	bool is_gadget;
	unsigned int rate;
	unsigned int channels;
	double latency;
	double period;
};

/**
 * struct pcm - a running PCM
 * @handle: NULL while it is closed
 * @plays: as in the request
 * @is_gadget: likewise
 * @format: of its samples
 * @rate: its own
 * @channels: likewise
 * @positions: of the channels, as in ALSA's channel maps
 * @period: its size in frames
 * @buffer: likewise
 * @by_periods: its position moves only at their ends; this outlasts a close
 * @moved: frames read, written or skipped since the start
 * @step: how far its position moves at a time, or 0 if that is too little to matter.
 *	The link sets the gadget's, which is a packet.
 * @beyond: the delay that lies beyond its buffer, in a FIFO or a queue
 */
struct pcm {
	snd_pcm_t *handle;
	bool plays;
	bool is_gadget;
	snd_pcm_format_t format;
	unsigned int rate;
	unsigned int channels;
	unsigned int positions[UAC3_MAX_CHANNELS];
	snd_pcm_sframes_t period;
	snd_pcm_sframes_t buffer;
	bool by_periods;
	s64 moved;
	double step;
	double beyond;
};

/**
 * struct pcm_level - how much a PCM holds
 * @frames: in its buffer; for playback it is negative after an underrun
 * @delay: between the program and the bus or the converter, negative likewise
 * @beyond: the part of @delay that is not in the buffer
 * @at: when @delay held, which for a coarse position is when it last moved
 */
struct pcm_level {
	snd_pcm_sframes_t frames;
	double delay;
	double beyond;
	double at;
};

const char *pcm_error_text(int err);
int pcm_choose_format(snd_pcm_t *handle, snd_pcm_hw_params_t *params, snd_pcm_format_t *format);
int pcm_open(struct pcm *pcm, const struct pcm_request *request);
void pcm_close(struct pcm *pcm);
int pcm_level(const struct pcm *pcm, struct pcm_level *level);
void pcm_await_frame(const struct pcm *pcm);
int pcm_frames(const struct pcm *pcm, snd_pcm_sframes_t *frames);
bool pcm_wakes_at_each_step(const struct pcm *pcm);
snd_pcm_sframes_t pcm_due(const struct pcm *pcm);
snd_pcm_sframes_t pcm_read(struct pcm *pcm, void *samples, snd_pcm_uframes_t frames);
int pcm_write(struct pcm *pcm, const void *samples, snd_pcm_uframes_t frames);
bool pcm_was_late(const struct pcm *pcm, snd_pcm_sframes_t frames);
int pcm_write_silence(struct pcm *pcm, snd_pcm_sframes_t frames);
snd_pcm_sframes_t pcm_seek(struct pcm *pcm, snd_pcm_sframes_t frames);

#endif /* BRIDGE_PCM_H */
