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

/* Each byte of DSD has as many ones as zeros. */
#define DSD_SILENCE	0x69696969

/**
 * struct pcm_request - how to open a PCM
 * @name: for alsa-lib
 * @plays: it is a playback PCM
 * @is_gadget: it is the gadget's
 * @kind: what a converter is to carry, if it can
 * @rate: the host's; a converter that lacks it takes the next above
 * @channels: the gadget's, or 0 for all that the PCM has
 * @latency: the link's delay
 * @period: for a capture PCM, whose periods wake the link
 */
struct pcm_request {
	const char *name;
	bool plays;
	bool is_gadget;
	enum uac3_format_kind kind;
	unsigned int rate;
	unsigned int channels;
	double latency;
	double period;
};

/**
 * struct pcm - a running PCM
 * @ops: NULL while it is closed
 * @handle: alsa-lib's
 * @input: in place of @handle, if it is an input of a mix
 * @plays: as in the request
 * @is_gadget: likewise
 * @is_digital: it is an output that can mark its samples as not being audio
 * @has_dsd: it is a converter with native DSD at the rate that was asked for
 * @kind: what it is set up for: IEC 61937, DSD, or else UAC3_FORMAT_PCM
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
	const struct pcm_ops *ops;
	snd_pcm_t *handle;
	struct mix_input *input;
	bool plays;
	bool is_gadget;
	bool is_digital;
	bool has_dsd;
	enum uac3_format_kind kind;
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

/**
 * struct pcm_ops - what an input of a mix does in its own way
 * @level: tells how much it holds
 * @frames: the frames of @level alone, for less work
 * @was_late: whether the position has passed some of the last frames that were written
 * @await_frame: returns as the position moves, or after a frame's time
 * @write: takes all of the frames, or fails
 * @seek: skips frames, or goes back if their number is negative; returns how far it could
 * @close: lets go of it
 */
struct pcm_ops {
	int (*level)(const struct pcm *pcm, struct pcm_level *level);
	int (*frames)(const struct pcm *pcm, snd_pcm_sframes_t *frames);
	bool (*was_late)(const struct pcm *pcm, snd_pcm_sframes_t frames);
	void (*await_frame)(const struct pcm *pcm);
	int (*write)(struct pcm *pcm, const void *samples, snd_pcm_uframes_t frames);
	snd_pcm_sframes_t (*seek)(struct pcm *pcm, snd_pcm_sframes_t frames);
	void (*close)(struct pcm *pcm);
};

const char *pcm_error_text(int err);
int pcm_choose_format(snd_pcm_t *handle, snd_pcm_hw_params_t *params, snd_pcm_format_t *format);
bool pcm_has_dsd(snd_pcm_t *handle, unsigned int rate);
enum uac3_format_kind pcm_kind_for(const struct pcm *pcm, enum uac3_format_kind kind);
int pcm_open(struct pcm *pcm, const struct pcm_request *request);
void pcm_close(struct pcm *pcm);
double pcm_tail(const struct pcm *pcm, const struct pcm_level *level);
bool pcm_wakes_at_each_step(const struct pcm *pcm);
snd_pcm_sframes_t pcm_due(const struct pcm *pcm);
snd_pcm_sframes_t pcm_read(struct pcm *pcm, void *samples, snd_pcm_uframes_t frames);
int pcm_write_silence(struct pcm *pcm, snd_pcm_sframes_t frames);

static inline bool pcm_is_open(const struct pcm *pcm)
{
	return pcm->ops;
}

static inline int pcm_level(const struct pcm *pcm, struct pcm_level *level)
{
	return pcm->ops->level(pcm, level);
}

static inline int pcm_frames(const struct pcm *pcm, snd_pcm_sframes_t *frames)
{
	return pcm->ops->frames(pcm, frames);
}

static inline bool pcm_was_late(const struct pcm *pcm, snd_pcm_sframes_t frames)
{
	return pcm->ops->was_late(pcm, frames);
}

static inline void pcm_await_frame(const struct pcm *pcm)
{
	pcm->ops->await_frame(pcm);
}

static inline int pcm_write(struct pcm *pcm, const void *samples, snd_pcm_uframes_t frames)
{
	return pcm->ops->write(pcm, samples, frames);
}

static inline snd_pcm_sframes_t pcm_seek(struct pcm *pcm, snd_pcm_sframes_t frames)
{
	return pcm->ops->seek(pcm, frames);
}

#endif /* BRIDGE_PCM_H */
