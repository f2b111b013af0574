/* SPDX-License-Identifier: GPL-2.0-or-later */
/* --audio: a trial of a board that runs the preset echo, through this computer's own driver. */
#ifndef AUDIO_H
#define AUDIO_H

#include "../run.h"
#include "../sysfs.h"

#define AUDIO_DEFAULT_SECONDS	30
#define AUDIO_MIN_SECONDS	2
#define AUDIO_MAX_SECONDS	43200

/* card.c */
void audio_prefer_echo(struct wanted *wanted);

/* tests.c */
void audio_suite_create(struct suite *suite);
bool audio_suite_run(struct suite *suite, const struct device *device, const char *folder,
		     unsigned int seconds);

#endif
