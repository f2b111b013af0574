/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The echo's tagged frame, which uac3-verify --audio reads. It is two samples of 32 bits,
 * whose upper halves are the host's own. The lower halves, at -96 dBFS, are the tag:
 *
 *	left	15..0	position
 *	right	15..13	xruns
 *		12	fast
 *		11..0	checksum of the other 52 bits
 *
 * So a wrong checksum is damage on the way to the host, and wrong audio with a right
 * checksum is damage on the way to the board.
 */

#ifndef BRIDGE_ECHO_FRAME_H
#define BRIDGE_ECHO_FRAME_H

#include <stdbool.h>
#include <stdint.h>

#define ECHO_CHANNELS		2
#define ECHO_XRUN_MASK		7
/* At the nominal rate, a host that never gets the feedback would go unnoticed. */
#define ECHO_FAST_PPM		100
/* The tags show an xrun at most this many frames after its gap. */
#define ECHO_BLOCK_FRAMES	256

/**
 * struct echo_frame - a tagged frame, unpacked
 * @audio: as the board received it, with the left sample in the lower half
 * @position: of the frame in the board's playback
 * @xruns: how often the bridge was late, within ECHO_XRUN_MASK
 * @fast: the board paces both streams ECHO_FAST_PPM above the bus's clock
 */
struct echo_frame {
	uint32_t audio;
	uint16_t position;
	uint8_t xruns;
	bool fast;
};

/* The factor has no run of 12 equal bits, so any one changed bit shows. Silence is not valid. */
static inline uint32_t echo_checksum(uint32_t left, uint32_t right)
{
	uint64_t bits = (uint64_t)(right >> 12) << 32 | left;

	return (bits + 1) * 0x9e3779b97f4a7c15 >> 52;
}

static inline void echo_pack(const struct echo_frame *frame, uint32_t samples[ECHO_CHANNELS])
{
	samples[0] = frame->audio << 16 | frame->position;
	samples[1] = (frame->audio & 0xffff0000) | (frame->xruns & ECHO_XRUN_MASK) << 13 |
		     frame->fast << 12;
	samples[1] |= echo_checksum(samples[0], samples[1]);
}

/* Returns whether the checksum is right. */
static inline bool echo_unpack(struct echo_frame *frame, const uint32_t samples[ECHO_CHANNELS])
{
	frame->audio = samples[0] >> 16 | (samples[1] & 0xffff0000);
	frame->position = samples[0];
	frame->xruns = samples[1] >> 13 & ECHO_XRUN_MASK;
	frame->fast = samples[1] >> 12 & 1;
	return (samples[1] & 0xfff) == echo_checksum(samples[0], samples[1]);
}

#endif /* BRIDGE_ECHO_FRAME_H */
