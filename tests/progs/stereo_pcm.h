/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Opening a PCM in 16-bit stereo, with exactly the sizes that are asked for. */

#ifndef STEREO_PCM_H
#define STEREO_PCM_H

#include <alsa/asoundlib.h>

#include "must.h"

static inline snd_pcm_t *open_stereo(const char *device, snd_pcm_stream_t stream, unsigned int rate,
				     snd_pcm_uframes_t period, snd_pcm_uframes_t buffer)
{
	snd_pcm_hw_params_t *hw;
	snd_pcm_t *pcm;

	must(snd_pcm_open(&pcm, device, stream, 0));
	snd_pcm_hw_params_alloca(&hw);
	must(snd_pcm_hw_params_any(pcm, hw));
	must(snd_pcm_hw_params_set_access(pcm, hw, SND_PCM_ACCESS_RW_INTERLEAVED));
	must(snd_pcm_hw_params_set_format(pcm, hw, SND_PCM_FORMAT_S16_LE));
	must(snd_pcm_hw_params_set_channels(pcm, hw, 2));
	must(snd_pcm_hw_params_set_rate(pcm, hw, rate, 0));
	must(snd_pcm_hw_params_set_period_size(pcm, hw, period, 0));
	must(snd_pcm_hw_params_set_buffer_size(pcm, hw, buffer));
	must(snd_pcm_hw_params(pcm, hw));
	return pcm;
}

#endif /* STEREO_PCM_H */
