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

#include "uac3_loop.h"
#include "uac3_pace.h"
#include "uac3_pipe.h"
#include "uac3_samples.h"

/**
 * struct uac3_counters - what happened in one direction since bind
 * @packets: moved intact
 * @missed: service intervals that passed without a packet
 * @errors: packets that were damaged
 * @underruns: times that the board's program had not written enough
 * @overruns: times that it had not read enough
 */
struct uac3_counters {
	u64 packets;
	u64 missed;
	u64 errors;
	u64 underruns;
	u64 overruns;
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
 * struct uac3_flow - the movement of packets; times are raw nanoseconds
 * @active: packets are moving
 * @numbered: the controller was seen to number its requests as expected
 * @frame_number: that of the last request
 * @run: counts the times that @active became true
 * @intervals: service intervals since then
 * @absent: intervals missed since @last_packet, which count if another follows
 * @last_packet: when the last packet moved
 * @paused_at: when the last interval was accounted for, if the host has since
 *	paused without leaving the alternate setting; else 0
 */
struct uac3_flow {
	bool active;
	bool numbered;
	u16 frame_number;
	u32 run;
	u64 intervals;
	unsigned int absent;
	u64 last_packet;
	u64 paused_at;
};

/**
 * struct uac3_timeline - how much audio has passed, on the bus or off it
 * @run: changes whenever @frames starts again from 0
 * @frames: how much
 * @at: as of when, in raw nanoseconds
 * @debt: nanoseconds that passed before the end of a flow was noticed, and
 *	that the idle clock has yet to make up; negative for those that it had
 *	already counted when a flow's first packet brought them again
 */
struct uac3_timeline {
	u32 run;
	u64 frames;
	u64 at;
	s64 debt;
};

/**
 * struct uac3_stream - one direction
 * @card: its owner
 * @dir: which direction
 * @substream: lives as long as the card, and is NULL if the direction is off.
 *	Its stream lock guards all the members from @offer on. ALSA holds that
 *	lock in trigger and pointer, so no packet can race with hw_free or close.
 * @timer: ends a flow whose packets have ceased, and drives the idle clock
 * @open_rates: the rates that the open PCM may choose from
 * @open_constraint: the same for ALSA
 * @chmaps: the channel map of the PCM, and an empty one to end the list
 * @offer: the formats of the selected setting's view
 * @alt: the selected setting, or NULL
 * @pipe: its data pipe, or NULL
 * @suspended: the bus is suspended
 * @rate: the host's rate
 * @streamed: intact packets since the host chose @alt and @rate
 * @shown_rate: the value of the Rate control
 * @pitch: in parts per billion
 * @queued: frames on the controller, for IN
 * @pacer: sizes IN packets, and the silence for lost OUT packets
 * @idle_pacer: counts the idle clock's frames; its step is per second
 * @flow: the movement of packets
 * @timeline: the passing of audio
 * @ring: the place in the PCM's buffer
 * @counters: the statistics
 * @converter: valid while @alt is set and the PCM runs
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

	const struct uac3_offer *offer;
	const struct uac3_alt *alt;
	struct uac3_pipe *pipe;
	bool suspended;
	u32 rate;
	u64 streamed;
	u32 shown_rate;
	s32 pitch;
	unsigned int queued;
	struct uac3_pacer pacer;
	struct uac3_pacer idle_pacer;
	struct uac3_flow flow;
	struct uac3_timeline timeline;
	struct uac3_ring ring;
	struct uac3_counters counters;
	struct uac3_converter converter;
	struct uac3_gain gain;
};

static inline unsigned long uac3_stream_lock(struct uac3_stream *stream)
{
	unsigned long flags;

	snd_pcm_stream_lock_irqsave(stream->substream, flags);
	return flags;
}

static inline void uac3_stream_unlock(struct uac3_stream *stream, unsigned long flags)
{
	snd_pcm_stream_unlock_irqrestore(stream->substream, flags);
}

static inline void uac3_stream_assert_locked(const struct uac3_stream *stream)
{
	lockdep_assert_held(&stream->substream->self_group.lock);
}

static inline u32 uac3_interval_ns(const struct uac3_alt *alt)
{
	return (u32)NSEC_PER_SEC / alt->per_second;
}

/* uac3_stream.c: these take the lock. */
void uac3_stream_init(struct uac3_stream *stream, struct snd_pcm_substream *substream);
void uac3_stream_select(struct uac3_stream *stream, const struct uac3_offer *offer,
			const struct uac3_alt *alt, struct uac3_pipe *pipe);
void uac3_stream_suspend(struct uac3_stream *stream, bool suspended);
void uac3_stream_update_rate(struct uac3_stream *stream);
void uac3_stream_update_gain(struct uac3_stream *stream);
bool uac3_stream_set_pitch(struct uac3_stream *stream, s32 pitch);
bool uac3_stream_observe(struct uac3_stream *stream, struct uac3_loop_input *input);

/* All the rest need the lock held. */
void uac3_stream_run(struct uac3_stream *stream, bool running);
bool uac3_stream_rates_differ(const struct uac3_stream *stream);
bool uac3_stream_is_settled(const struct uac3_stream *stream);

/* uac3_flow.c */
void uac3_flow_init(struct uac3_stream *stream);
void uac3_flow_begin(struct uac3_stream *stream, u64 now);
void uac3_flow_end(struct uac3_stream *stream);
void uac3_flow_arm_timer(struct uac3_stream *stream);
void uac3_timeline_restart(struct uac3_stream *stream);
bool uac3_idle_is_running(const struct uac3_stream *stream);
void uac3_idle_advance(struct uac3_stream *stream, u64 now);

/* uac3_ring.c: only a running ring moves. */
void uac3_ring_write(struct uac3_stream *stream, const u8 *wire, unsigned int frames);
void uac3_ring_read(struct uac3_stream *stream, u8 *wire, unsigned int frames);
void uac3_ring_skip(struct uac3_stream *stream, unsigned int frames);
void uac3_ring_catch_up(struct uac3_stream *stream, unsigned int frames);
void uac3_ring_mark_stale(struct uac3_stream *stream);
void uac3_ring_abort(struct uac3_stream *stream);
void uac3_ring_report(struct uac3_stream *stream);

/* uac3_packet.c; the user is the stream. */
extern const struct uac3_pipe_ops uac3_out_ops;
extern const struct uac3_pipe_ops uac3_in_ops;
extern const struct uac3_pipe_ops uac3_feedback_ops;

#endif /* UAC3_STREAM_H */
