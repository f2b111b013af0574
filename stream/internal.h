/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The state of a stream, for the files of this folder alone. Each part names
 * the file that writes it. Times are in nanoseconds of CLOCK_MONOTONIC_RAW, and
 * a frame is one sample of each channel, as in ALSA.
 *
 * Every function here needs the stream lock, unless it takes it or is part of
 * uac3_stream_new().
 */

#ifndef UAC3_STREAM_INTERNAL_H
#define UAC3_STREAM_INTERNAL_H

#include <linux/hrtimer.h>
#include <linux/lockdep.h>
#include <linux/wait.h>

#include "convert.h"
#include "interval.h"
#include "packet_size.h"
#include "pcm_private.h"
#include "soft_volume.h"
#include "stream.h"

/* A shorter pause counts as lost packets, and not as the host stopping and starting. */
#define UAC3_MAX_DROPOUT_NS	(50 * NSEC_PER_MSEC)

/* The stream's position in the PCM's buffer. Written by pcm_ring.c. */
struct uac3_ring {
	bool prepared;			/* only then may substream->runtime be used */
	bool running;
	bool xrun;			/* for the next pointer callback to report */
	bool report_due;		/* ALSA must read the position now, period or not */
	snd_pcm_uframes_t position;
	snd_pcm_uframes_t in_period;	/* frames since the last period that was reported */
	snd_pcm_uframes_t stale;	/* next frames that were written before the host stopped */
	u64 moved;			/* frames since the PCM was prepared */
};

/*
 * How much audio has passed, whether or not the PCM runs. Written by whichever
 * moves the PCM: complete.c while the host is streaming, otherwise idle_clock.c.
 */
struct uac3_audio_time {
	u32 generation;	/* changes whenever frames starts again from 0; never 0 itself */
	u64 frames;
	/* When frames was reached. The fast path extrapolates this, at times into the future. */
	u64 at;
	/*
	 * Time that passed before a pause was detected, and that the idle clock has
	 * yet to recover. Negative for time that it had already counted when the
	 * first packet brought the audio for it.
	 */
	s64 lag;
};

enum uac3_bus_activity {
	UAC3_BUS_STOPPED,	/* no packet yet in this setting, at this rate or since a suspend */
	UAC3_BUS_STREAMING,
	UAC3_BUS_PAUSED,	/* packets have ceased without a request from the host */
};

/* Whether packets are being transferred. Written by timeout.c. */
struct uac3_bus_state {
	enum uac3_bus_activity activity;
	u32 generation;			/* changes whenever streaming starts; never 0 then */
	struct uac3_audio_time pause;	/* the audio time at which it last ceased */
};

/* The accounting of completed requests. Written by complete.c. */
struct uac3_packet_state {
	u64 intervals;		/* from the start of streaming to the last packet */
	u64 pcm_ahead;		/* intervals after the last packet that the PCM has moved through */
	u64 last_at;		/* when the last packet was transferred */
	u64 at_rate;		/* intact packets since the host chose the setting and the rate */
	bool overcounted;	/* the next interval that is missed has been counted already */
	unsigned int silence_queued;	/* completions until no silence for lost audio is queued */
	unsigned int untimed_frames;	/* since the clock was last read for a packet */
	unsigned int starts;		/* of the endpoint, since a success or a new setting */
	unsigned int early_completions;	/* requests that will yet succeed without a token */
	unsigned int queued_bytes;	/* on the controller, for IN */
};

/* Written by coalesce.c. Both count requests. */
struct uac3_coalesce {
	unsigned int max_batch;	/* that share an interrupt */
	unsigned int left;	/* to be queued, up to the next that interrupts */
};

/* Packets that have been copied but not yet accounted for. Written by fast_path.c. */
struct uac3_fast_path {
	unsigned int limit;		/* bytes must stay below this; 0 while the path is off */
	unsigned int period_end;	/* the packet that brings bytes to this is the last */
	u8 *pcm;			/* where the first one is in the buffer; NULL if stopped */
	bool verbatim;			/* pcm is set, and memcpy() will do */
	unsigned int ticks;		/* by which frame_number must advance with each packet */
	unsigned int tick_mask;		/* the bits of frame_number that are checked */
	unsigned int packets;
	unsigned int bytes;
};

struct uac3_stream {
	/* Constant. */
	const struct uac3_model *model;
	struct uac3_values *values;
	enum uac3_dir dir;
	/*
	 * Its stream lock guards all the members below this group. ALSA holds that
	 * lock in trigger and pointer, so one lock orders packets and PCM operations.
	 */
	struct snd_pcm_substream *substream;
	uac3_stream_notify_t notify;
	void *context;

	/* Written by stream.c. The first five are valid only while alt is set. */
	const struct uac3_as_interface *as;
	struct uac3_ep_queue *queue;
	unsigned int frame_bytes;		/* in a packet */
	unsigned int depth;			/* requests kept on the controller */
	struct uac3_conversion conversion;	/* and only while the PCM runs */
	const struct uac3_alt *alt;
	const struct uac3_clock_domain *clock;	/* never NULL */
	bool suspended;
	u32 rate;				/* the host's */
	u32 active_rate;			/* the same, but 0 if idle or suspended */
	s32 pitch;

	/* stream.c sets the steps; the fractions advance with the audio time. */
	struct uac3_accum packet_accum;		/* sizes IN packets, and lost OUT packets */
	struct uac3_accum idle_accum;		/* its step is frames per second */

	/* Written by pcm_ops.c. */
	bool pcm_open;
	u64 link_time;				/* the last link timestamp */

	/* Written by pcm_ring.c, and not cleared with the ring. */
	unsigned int reports;			/* calls of ALSA's period_elapsed under way */
	wait_queue_head_t reports_done;

	struct hrtimer timer;			/* the packet timeout, or the idle clock's period */
	struct uac3_fast_path fast;
	struct uac3_interval_tracker tracker;
	struct uac3_packet_state packets;
	struct uac3_coalesce coalesce;
	struct uac3_bus_state bus;
	struct uac3_audio_time audio;
	struct uac3_ring ring;
	struct uac3_counters counters;
	struct uac3_gain gain;
};

/* fast_path.c. Its flush writes the other files' parts, in place of one update for each packet. */
void uac3_fast_path_begin(struct uac3_stream *stream);
void uac3_fast_path_flush(struct uac3_stream *stream);
void uac3_complete_out(struct usb_ep *ep, struct usb_request *req);
void uac3_complete_in(struct usb_ep *ep, struct usb_request *req);

/* Takes the stream lock, and flushes the fast path's deferred accounting. */
static inline unsigned long uac3_stream_lock(struct uac3_stream *stream)
{
	unsigned long flags;

	snd_pcm_stream_lock_irqsave(stream->substream, flags);
	uac3_fast_path_flush(stream);
	return flags;
}

static inline void uac3_stream_unlock(struct uac3_stream *stream, unsigned long flags)
{
	uac3_fast_path_begin(stream);
	snd_pcm_stream_unlock_irqrestore(stream->substream, flags);
}

static inline void uac3_stream_assert_locked(const struct uac3_stream *stream)
{
	uac3_pcm_assert_locked(stream->substream);
}

/* ALSA sets the pointer in open() and close() without the stream lock. */
static inline struct snd_pcm_runtime *uac3_stream_runtime(const struct uac3_stream *stream)
{
	lockdep_assert(stream->ring.prepared);

	return stream->substream->runtime;
}

static inline bool uac3_is_streaming(const struct uac3_stream *stream)
{
	return stream->bus.activity == UAC3_BUS_STREAMING;
}

static inline bool uac3_is_paused(const struct uac3_stream *stream)
{
	return stream->bus.activity == UAC3_BUS_PAUSED;
}

/* While this holds of a running PCM, the host's packets do not count as streaming. */
static inline bool uac3_rates_differ(const struct uac3_stream *stream)
{
	return uac3_stream_runtime(stream)->rate != stream->rate;
}

/* stream.c */
void uac3_stream_reconfigure(struct uac3_stream *stream);

/* complete.c */
void uac3_packet_process(struct uac3_stream *stream, struct usb_request *req, bool completed);
void uac3_packets_stop(struct uac3_stream *stream);
void uac3_packets_reset(struct uac3_stream *stream, bool new_setting);
bool uac3_rate_is_confirmed(const struct uac3_stream *stream);

/* coalesce.c */
void uac3_coalesce_init(struct uac3_stream *stream);
void uac3_coalesce_restart(struct uac3_stream *stream);
unsigned int uac3_coalesce_length(const struct uac3_stream *stream);

/* Call this after filling each IN request. */
static inline void uac3_coalesce_mark(struct uac3_stream *stream, struct usb_request *req)
{
	struct uac3_coalesce *coalesce = &stream->coalesce;

	if (coalesce->max_batch == 1)
		return;
	req->no_interrupt = --coalesce->left != 0;
	if (!coalesce->left)
		coalesce->left = uac3_coalesce_length(stream);
}

/* timeout.c */
void uac3_stream_timer_init(struct uac3_stream *stream);
void uac3_stream_timer_arm(struct uac3_stream *stream);
u64 uac3_streaming_start(struct uac3_stream *stream, const struct uac3_gap *gap, u64 now);
void uac3_streaming_pause(struct uac3_stream *stream);
void uac3_streaming_stop(struct uac3_stream *stream);

/* idle_clock.c */
void uac3_audio_time_restart(struct uac3_stream *stream);
bool uac3_idle_is_running(const struct uac3_stream *stream);
void uac3_idle_start(struct uac3_stream *stream, u64 now, u64 lag);
void uac3_idle_advance(struct uac3_stream *stream, u64 now);
u64 uac3_idle_deadline(const struct uac3_stream *stream);
void uac3_idle_stop(struct uac3_stream *stream, u64 end);
u64 uac3_idle_end_pause(struct uac3_stream *stream);

/* pcm_ring.c */
void uac3_ring_init(struct uac3_stream *stream);
void uac3_ring_prepare(struct uac3_stream *stream);
void uac3_ring_unprepare(struct uac3_stream *stream);
void uac3_ring_set_running(struct uac3_stream *stream, bool running);
u8 *uac3_ring_copy_span(const struct uac3_stream *stream, unsigned int *frames);
void uac3_ring_write(struct uac3_stream *stream, const u8 *wire, unsigned int frames);
void uac3_ring_read(struct uac3_stream *stream, u8 *wire, unsigned int frames);
void uac3_ring_skip(struct uac3_stream *stream, unsigned int frames);
unsigned int uac3_ring_catch_up(struct uac3_stream *stream, unsigned int frames);
void uac3_ring_mark_stale(struct uac3_stream *stream);
void uac3_ring_clear_stale(struct uac3_stream *stream);
void uac3_ring_abort(struct uac3_stream *stream);
void uac3_ring_report(struct uac3_stream *stream);
void uac3_ring_wait_for_reports(struct uac3_stream *stream);

static inline void uac3_ring_advance(struct uac3_stream *stream, unsigned int frames)
{
	snd_pcm_uframes_t size = uac3_stream_runtime(stream)->buffer_size;
	struct uac3_ring *ring = &stream->ring;

	ring->position += frames;
	if (ring->position >= size)
		ring->position %= size;
	ring->in_period += frames;
	ring->moved += frames;
	if (unlikely(ring->stale))
		ring->stale -= min_t(snd_pcm_uframes_t, ring->stale, frames);
}

#endif /* UAC3_STREAM_INTERNAL_H */
