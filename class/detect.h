/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Recognising IEC 61937 and DoP inside what is declared to be PCM. */

#ifndef UAC3_CLASS_DETECT_H
#define UAC3_CLASS_DETECT_H

#include "../u_uac3.h"

#define UAC3_DOP_MARKER		0x05
#define UAC3_DOP_OTHER_MARKER	0xfa
/* That is 64 bits in each channel, and less than the shortest packet at a rate of DoP. */
#define UAC3_DOP_SYNC_FRAMES	8U

/**
 * struct uac3_detector - follows one stream of signed little-endian samples
 * @kind: what the stream is: PCM, DOP, or IEC61937, which lasts from one burst to the next
 * @coded: the frames that uac3_detect() has last taken are DoP or part of a burst
 * @finds_bursts: the format can carry IEC 61937
 * @finds_dop: and DoP
 * @wants_length: the next frame is the second of a burst's preamble
 * @marker: that of the last frame if it looked like DoP, or else 0
 * @sample_bytes: the size of a sample
 * @channels: in a frame
 * @frame_bytes: the size of a frame
 * @zeros: how many of the last frames were zero, up to what a preamble needs
 * @marked: how many of the last frames looked like DoP, while @kind is not that yet
 * @burst_left: frames of the burst that are still to come
 * @hold_left: frames after the burst for which @kind stays
 * @rate: frames per second
 */
struct uac3_detector {
	enum uac3_format_kind kind;
	bool coded;
	bool finds_bursts;
	bool finds_dop;
	bool wants_length;
	u8 marker;
	unsigned int sample_bytes;
	unsigned int channels;
	unsigned int frame_bytes;
	unsigned int zeros;
	unsigned int marked;
	unsigned int burst_left;
	unsigned int hold_left;
	u32 rate;
};

void uac3_detector_init(struct uac3_detector *detector, unsigned int sample_bytes,
			unsigned int channels, u32 rate);
void uac3_detector_break(struct uac3_detector *detector);
void uac3_detector_join(struct uac3_detector *detector, const u8 *frames, unsigned int count);
unsigned int uac3_detect(struct uac3_detector *detector, const u8 *frames, unsigned int count);

static inline bool uac3_is_dop_marker(u8 byte)
{
	return byte == UAC3_DOP_MARKER || byte == UAC3_DOP_OTHER_MARKER;
}

static inline bool uac3_detector_is_active(const struct uac3_detector *detector)
{
	return detector->finds_bursts || detector->finds_dop;
}

static inline bool uac3_detector_in_burst(const struct uac3_detector *detector)
{
	return detector->burst_left;
}

#endif /* UAC3_CLASS_DETECT_H */
