/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * A stream joins one direction of the bus to one substream of the PCM.
 *
 * The host has selected it when it is in an alternate setting other than 0,
 * and it flows while packets really move. The PCM runs or not regardless of
 * both. While the stream flows the packets move the PCM's position; otherwise
 * the idle clock does.
 */

#ifndef UAC3_STREAM_H
#define UAC3_STREAM_H

#include <linux/hrtimer.h>
#include <linux/lockdep.h>
#include <linux/time64.h>
#include <sound/pcm.h>

#include "interval.h"
#include "clock_servo.h"
#include "packet_size.h"
#include "ep_queue.h"
#include "convert.h"

#define UAC3_FEEDBACK_REQUESTS	2

/**
 * struct uac3_counters - what happened in one direction since bind
 * @packets: moved intact
 * @missed: service intervals between two packets whose audio did not arrive
 * @errors: packets that were damaged
 * @underruns: times that the board's program had not written enough
 * @overruns: times that it had not read enough
 * @feedback: feedback packets that the host fetched
 */
struct uac3_counters {
	u64 packets;
	u64 missed;
	u64 errors;
	u64 underruns;
	u64 overruns;
	u64 feedback;
};

/**
 * struct uac3_ring - the stream's place in the PCM's buffer
 * @prepared: the open PCM has been prepared; only then may its runtime be used
 * @running: the PCM is started
 * @xrun: the next pointer callback is to report an xrun
 * @report_due: ALSA must look at the position now, period or not
 * @position: in the buffer, in frames
 * @in_period: frames since the last period that was reported
 * @stale: how many of the next frames were written before the host stopped
 * @moved: frames since the PCM was prepared
 * @link_time: the last link timestamp, in nanoseconds
 */
struct uac3_ring {
	bool prepared;
	bool running;
	bool xrun;
	bool report_due;
	snd_pcm_uframes_t position;
	snd_pcm_uframes_t in_period;
	snd_pcm_uframes_t stale;
	u64 moved;
	u64 link_time;
};

/**
 * struct uac3_audio_time - how much audio has passed, on the bus or off it
 * @generation: changes whenever @frames starts again from 0
 * @frames: how much
 * @at: as of when, in raw nanoseconds. A stretch reckons it from the last reading
 *	of the clock, so after a late interrupt it can lie in the future.
 * @lag: nanoseconds that passed before the end of a flow was noticed, and
 *	that the idle clock has yet to make up; negative for those that it had
 *	already counted when a flow's first packet brought them again
 */
struct uac3_audio_time {
	u32 generation;
	u64 frames;
	u64 at;
	s64 lag;
};

/**
 * struct uac3_bus_state - the movement of packets; times are raw nanoseconds
 * @streaming: packets are moving
 * @paused: they have ceased, but the host has not left the setting or the rate
 * @overcounted: the next interval that is missed has been counted already
 * @generation: counts the times that @streaming became true
 * @intervals: service intervals since then, up to the last packet
 * @pcm_ahead: intervals after the last packet that the PCM has already moved through
 * @silence_queued: completions until no filler can be queued any more
 * @untimed_frames: frames since the clock was last read for a packet
 * @last_packet: when the last packet moved
 * @pause: the timeline as it was when the flow ended
 */
struct uac3_bus_state {
	bool streaming;
	bool paused;
	bool overcounted;
	u32 generation;
	u64 intervals;
	u64 pcm_ahead;
	unsigned int silence_queued;
	unsigned int untimed_frames;
	u64 last_packet;
	struct uac3_audio_time pause;
};

/**
 * struct uac3_fast_path - a run of packets that need nothing but copying
 * @limit: @bytes must stay below this; 0 if there is no stretch
 * @period_end: the packet that brings @bytes to this is the last
 * @pcm: where it starts in the PCM's buffer, or NULL if that is not running
 * @verbatim: @pcm is set, and has the same bytes as the wire
 * @ticks: by how much frame_number must advance with each packet
 * @tick_mask: the bits of frame_number that are held to that
 * @packets: how many it has had so far
 * @bytes: their size on the wire
 */
struct uac3_fast_path {
	unsigned int limit;
	unsigned int period_end;
	u8 *pcm;
	bool verbatim;
	unsigned int ticks;
	unsigned int tick_mask;
	unsigned int packets;
	unsigned int bytes;
};

/**
 * struct uac3_stream - one direction
 * @card: its owner
 * @dir: which direction
 * @substream: lives as long as the card, and is NULL if the direction is off.
 *	Its stream lock guards all the members from @as on. ALSA holds that
 *	lock in trigger and pointer, so no packet can race with hw_free or close.
 * @timer: ends a flow whose packets have ceased, and drives the idle clock
 * @open_rates: the rates that the open PCM may choose from
 * @open_constraint: the same for ALSA
 * @chmaps: the channel map of the PCM, and an empty one to end the list
 * @as: the formats of the selected setting's view
 * @alt: the selected setting, or NULL
 * @queue: its data pipe, or NULL
 * @frame_bytes: the size of its frames
 * @interval_ns: its service interval
 * @depth: how many requests it keeps on the controller
 * @max_batch: the most of those that share an interrupt
 * @batch_left: how many to queue up to the next that interrupts
 * @open: the PCM is open
 * @suspended: the bus is suspended
 * @rate: the host's rate
 * @streamed: intact packets since the host chose @alt and @rate
 * @active_rate: the value of the Rate control
 * @pitch: in parts per billion
 * @starts: of the endpoint, since the last packet or the choice of @alt
 * @early_completions: how many more requests will succeed without a token
 * @queued: bytes on the controller, for IN
 * @packet_accum: sizes IN packets, and the silence for lost OUT packets
 * @idle_accum: counts the idle clock's frames; its step is per second
 * @fast: packets that the members below do not count yet
 * @tracker: tells which interval a packet belongs to
 * @bus: the movement of packets
 * @audio: the passing of audio
 * @ring: the place in the PCM's buffer
 * @counters: the statistics
 * @conversion: valid while @alt is set and the PCM runs
 * @gain: the soft volume
 */
struct uac3_stream {
	struct uac3_card *card;
	enum uac3_dir dir;
	struct snd_pcm_substream *substream;
	struct hrtimer timer;
	unsigned int open_rates[UAC3_MAX_LIST + 1];
	struct snd_pcm_hw_constraint_list open_constraint;
	struct snd_pcm_chmap_elem chmaps[2];

	const struct uac3_as_interface *as;
	const struct uac3_alt *alt;
	struct uac3_ep_queue *queue;
	unsigned int frame_bytes;
	unsigned int interval_ns;
	unsigned int depth;
	unsigned int max_batch;
	unsigned int batch_left;
	bool open;
	bool suspended;
	u32 rate;
	u64 streamed;
	u32 active_rate;
	s32 pitch;
	unsigned int starts;
	unsigned int early_completions;
	unsigned int queued;
	struct uac3_accum packet_accum;
	struct uac3_accum idle_accum;
	struct uac3_fast_path fast;
	struct uac3_interval_tracker tracker;
	struct uac3_bus_state bus;
	struct uac3_audio_time audio;
	struct uac3_ring ring;
	struct uac3_counters counters;
	struct uac3_conversion conversion;
	struct uac3_gain gain;
};

/* fast_path.c */
void uac3_fast_path_begin(struct uac3_stream *stream);
void uac3_fast_path_flush(struct uac3_stream *stream);
void uac3_complete_out(struct usb_ep *ep, struct usb_request *req);
void uac3_complete_in(struct usb_ep *ep, struct usb_request *req);

/* Whoever holds the lock this way finds the books up to date, and may change anything. */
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
	lockdep_assert_held(&stream->substream->self_group.lock);
}

/* ALSA sets the pointer in open() and close() without the stream's lock. */
static inline struct snd_pcm_runtime *uac3_stream_runtime(const struct uac3_stream *stream)
{
	lockdep_assert(stream->ring.prepared);

	return stream->substream->runtime;
}

static inline u32 uac3_interval_ns(const struct uac3_alt *alt)
{
	return (u32)NSEC_PER_SEC / alt->per_second;
}

/* stream.c: these take the lock. */
void uac3_stream_init(struct uac3_stream *stream, struct snd_pcm_substream *substream);
void uac3_stream_select(struct uac3_stream *stream, const struct uac3_as_interface *as,
			const struct uac3_alt *alt, struct uac3_ep_queue *queue);
void uac3_stream_suspend(struct uac3_stream *stream, bool suspended);
void uac3_stream_update_rate(struct uac3_stream *stream);
void uac3_stream_update_gain(struct uac3_stream *stream);
bool uac3_stream_set_pitch(struct uac3_stream *stream, s32 pitch);
bool uac3_stream_get_servo_input(struct uac3_stream *stream, struct uac3_servo_input *input);

/* All the rest need the lock held. */
void uac3_stream_set_running(struct uac3_stream *stream, bool running);
bool uac3_rates_differ(const struct uac3_stream *stream);
bool uac3_rate_is_confirmed(const struct uac3_stream *stream);

/* timeout.c */
void uac3_stream_timer_init(struct uac3_stream *stream);
void uac3_streaming_start(struct uac3_stream *stream, const struct uac3_gap *gap, u64 now);
void uac3_streaming_pause(struct uac3_stream *stream);
void uac3_streaming_stop(struct uac3_stream *stream);
void uac3_stream_timer_arm(struct uac3_stream *stream);

/* idle_clock.c */
/* A shorter pause is a fault in the stream rather than a stop and a start. */
#define UAC3_MAX_DROPOUT_NS		(50 * NSEC_PER_MSEC)

u64 uac3_idle_deadline(const struct uac3_stream *stream);
void uac3_idle_stop(struct uac3_stream *stream, u64 start);
u64 uac3_idle_end_pause(struct uac3_stream *stream);
void uac3_audio_time_restart(struct uac3_stream *stream);
bool uac3_idle_is_running(const struct uac3_stream *stream);
void uac3_idle_advance(struct uac3_stream *stream, u64 now);

/* coalesce.c */
void uac3_coalesce_init(struct uac3_stream *stream);
unsigned int uac3_coalesce_length(const struct uac3_stream *stream);

/* Follows the filling of each IN request. */
static inline void uac3_coalesce_mark(struct uac3_stream *stream, struct usb_request *req)
{
	if (stream->max_batch == 1)
		return;
	req->no_interrupt = --stream->batch_left != 0;
	if (!stream->batch_left)
		stream->batch_left = uac3_coalesce_length(stream);
}

/* pcm_ring.c: only a running ring moves. */
u8 *uac3_ring_copy_span(const struct uac3_stream *stream, unsigned int *frames);
void uac3_ring_write(struct uac3_stream *stream, const u8 *wire, unsigned int frames);
void uac3_ring_read(struct uac3_stream *stream, u8 *wire, unsigned int frames);
void uac3_ring_skip(struct uac3_stream *stream, unsigned int frames);
void uac3_ring_catch_up(struct uac3_stream *stream, unsigned int frames);
void uac3_ring_mark_stale(struct uac3_stream *stream);
void uac3_ring_abort(struct uac3_stream *stream);
void uac3_ring_report(struct uac3_stream *stream);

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

/* complete.c; the user is the stream. */
void uac3_packet_process(struct uac3_stream *stream, struct usb_request *req, bool completed);
extern const struct uac3_ep_queue_ops uac3_out_ops;
extern const struct uac3_ep_queue_ops uac3_in_ops;

/* feedback.c; the user is the OUT stream. */
extern const struct uac3_ep_queue_ops uac3_feedback_ops;

#endif /* UAC3_STREAM_H */
