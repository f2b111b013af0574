/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A position in a PCM's ring buffer. The substream's stream lock guards it. */

#ifndef UAC3_PCM_RING_H
#define UAC3_PCM_RING_H

#include <linux/wait.h>

#include "pcm_private.h"

/* Context: atomic, with the stream lock held. */
typedef void (*uac3_ring_xrun_t)(void *context);

struct uac3_ring {
	/* Constant. */
	struct snd_pcm_substream *substream;
	uac3_ring_xrun_t count_xrun;
	void *context;

	unsigned int reports;		/* calls of ALSA's period_elapsed under way */
	wait_queue_head_t reports_done;

	/* Each prepare starts these afresh. */
	struct_group(run,
		bool prepared;		/* only then may substream->runtime be used */
		bool running;
		bool xrun;		/* for the next pointer callback to report */
		bool report_due;	/* ALSA must read the position now */
		bool waited;		/* the PCM has stood still since stale_end was set */
		bool stale;		/* the span is before stale_end */
		u8 *area;		/* the buffer; valid while running */
		u32 frame_bytes;	/* likewise */
		u32 position;
		u32 period_end;
		u32 span;		/* frames that can pass without another check; 0 if unknown */
		u64 lap_start;		/* frames that had moved when position was last 0 */
		u64 last_read;		/* frames that had moved when ALSA last read it */
		u64 stale_end;		/* frames that had been written when the host stopped */
		u64 withheld;		/* frames that were to pass since the start, and did not */
	);
};

void uac3_ring_init(struct uac3_ring *ring, struct snd_pcm_substream *substream,
		    uac3_ring_xrun_t count_xrun, void *context);
void uac3_ring_prepare(struct uac3_ring *ring);
void uac3_ring_unprepare(struct uac3_ring *ring);
void uac3_ring_set_running(struct uac3_ring *ring, bool running);
bool uac3_ring_next_span(struct uac3_ring *ring);
void uac3_ring_skip(struct uac3_ring *ring, unsigned int frames);
void uac3_ring_catch_up(struct uac3_ring *ring, unsigned int frames, unsigned int reserve);
u32 uac3_ring_to_period_end(const struct uac3_ring *ring, bool idle);
void uac3_ring_mark_stale(struct uac3_ring *ring);
void uac3_ring_clear_stale(struct uac3_ring *ring);
void uac3_ring_abort(struct uac3_ring *ring);
void uac3_ring_send_report(struct uac3_ring *ring);
void uac3_ring_wait_for_reports(struct uac3_ring *ring);

/* ALSA sets the pointer in open() and close() without the stream lock. */
static inline struct snd_pcm_runtime *uac3_ring_runtime(const struct uac3_ring *ring)
{
	lockdep_assert(ring->prepared);

	return ring->substream->runtime;
}

/* Frames since the PCM was prepared. */
static inline u64 uac3_ring_moved(const struct uac3_ring *ring)
{
	return ring->lap_start + ring->position;
}

/* How many of @frames follow at uac3_ring_address(). None do if the PCM cannot move. */
static inline unsigned int uac3_ring_claim(struct uac3_ring *ring, unsigned int frames)
{
	if (unlikely(!ring->span) && !uac3_ring_next_span(ring))
		return 0;
	return min(frames, ring->span);
}

static inline u8 *uac3_ring_address(const struct uac3_ring *ring)
{
	return ring->area + ring->position * ring->frame_bytes;
}

/* @frames have been claimed. */
static inline void uac3_ring_advance(struct uac3_ring *ring, unsigned int frames)
{
	ring->position += frames;
	ring->span -= frames;
	if (unlikely(!ring->span))
		uac3_ring_next_span(ring);
}

/* Tells ALSA if a period has passed. That can stop the PCM, and drop the lock for a moment. */
static inline void uac3_ring_report(struct uac3_ring *ring)
{
	if (unlikely(ring->report_due))
		uac3_ring_send_report(ring);
}

/* For ALSA's pointer callback. */
static inline snd_pcm_uframes_t uac3_ring_pointer(struct uac3_ring *ring)
{
	/* A program reads the pointer before it rewinds its own. */
	if (!ring->reports)
		ring->span = 0;
	ring->last_read = uac3_ring_moved(ring);
	return ring->xrun ? SNDRV_PCM_POS_XRUN : ring->position;
}

#endif /* UAC3_PCM_RING_H */
