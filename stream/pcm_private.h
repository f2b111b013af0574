/* SPDX-License-Identifier: GPL-2.0-or-later */
/* All that this folder needs of the PCM core's state and has no public interface for. */

#ifndef UAC3_PCM_PRIVATE_H
#define UAC3_PCM_PRIVATE_H

#include <linux/lockdep.h>
#include <sound/pcm.h>

/* ALSA has functions to take the stream lock, but none to assert it. */
static inline void uac3_pcm_assert_locked(struct snd_pcm_substream *substream)
{
	lockdep_assert_held(&substream->self_group.lock);
}

/*
 * The position in the buffer that ALSA last read. snd_pcm_*_hw_avail() count from
 * there, and packets move on between periods. hw_ptr modulo the buffer's size is
 * the same number, at the price of a division for each packet.
 */
static inline snd_pcm_uframes_t uac3_pcm_last_position(const struct snd_pcm_runtime *runtime)
{
	return runtime->status->hw_ptr - runtime->hw_ptr_base;
}

#endif /* UAC3_PCM_PRIVATE_H */
