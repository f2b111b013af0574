/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Coded audio is IEC 61937, DoP and native DSD. It passes bit for bit, or not at all. */

#ifndef BRIDGE_CODED_H
#define BRIDGE_CODED_H

#include "class/detect.h"
#include "control.h"
#include "samples.h"

/**
 * struct coded - what the frames of a transfer are
 * @source: the transfer's
 * @sink: likewise
 * @format: the gadget's control that says what the host sends; NULL towards the host
 * @takes_dop: the user has said that the converter does
 * @kind: of the last frames; UAC3_FORMAT_PCM also stands for float
 * @detector: has seen the frames that were read, but none that were skipped
 * @reported: the kind that the driver has found, which has seen them all
 * @reported_until: the source's position up to which that holds
 * @dop_marker: of the last frame of DoP that the sink got
 */
struct coded {
	const struct pcm *source;
	const struct pcm *sink;
	const struct control *format;
	bool takes_dop;

	enum uac3_format_kind kind;
	struct uac3_detector detector;
	enum uac3_format_kind reported;
	s64 reported_until;
	u8 dop_marker;
};

enum uac3_format_kind coded_expected(const struct coded *coded);
void coded_begin(struct coded *coded);
size_t coded_classify(struct coded *coded, const s32 *samples, size_t frames, bool ends);
const char *coded_obstacle(const struct coded *coded);
bool coded_passes(const struct coded *coded);
void coded_explain(const struct coded *coded, struct failure *reason);
void coded_finish(struct coded *coded, const struct route *route, bool muted, s32 *samples,
		  size_t frames);
int coded_write_silence(struct coded *coded, struct pcm *sink, snd_pcm_sframes_t frames);
bool coded_repeats_marker(const struct coded *coded, const s32 *frame);

#endif /* BRIDGE_CODED_H */
