/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Digital converters, S/PDIF and HDMI, and the channel status of IEC 60958. */

#ifndef BRIDGE_IEC958_H
#define BRIDGE_IEC958_H

#include "control.h"

bool iec958_device_is_digital(snd_ctl_t *ctl, const snd_pcm_info_t *pcm);
bool iec958_is_digital(snd_pcm_t *handle);
bool iec958_non_audio_name(const char *name, unsigned int rate, struct path *result);
bool iec958_set_status(snd_pcm_t *handle, bool non_audio, unsigned int rate);

#endif /* BRIDGE_IEC958_H */
