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

#include "convert.h"
#include "payload.h"
#include "pcm_ring.h"
#include "soft_volume.h"
#include "stream.h"
#include "timeline.h"

/* Written by complete.c. */
struct uac3_packet_state {
	u64 before_rate;		/* packets when the host chose setting and rate */
	unsigned int starts;		/* of the endpoint, since a success or a new setting */
	unsigned int early_completions;	/* requests that will yet succeed without a token */
	unsigned int queued_bytes;	/* on the controller, for IN */
};

/* Written by coalesce.c. All count requests. */
struct uac3_coalesce {
	unsigned int depth;	/* on the controller */
	unsigned int max_batch;	/* that share an interrupt */
	unsigned int left;	/* to be queued, up to the next that interrupts */
};

/* Written by feedback.c. Its completions do not take the stream lock. */
struct uac3_feedback {
	atomic64_t value;	/* the bytes of the next packet, read as little-endian */
	atomic64_t packets;	/* that the host has fetched */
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

	/* Written by stream.c. The first four are valid only while alt is set. */
	const struct uac3_as_interface *as;
	struct uac3_ep_queue *queue;
	unsigned int frame_bytes;		/* in a packet */
	struct uac3_conversion conversion;	/* and only while the PCM runs */
	const struct uac3_alt *alt;
	const struct uac3_clock_domain *clock;	/* never NULL */
	bool suspended;
	u32 rate;				/* the host's */
	u32 active_rate;			/* the same, but 0 if idle or suspended */
	s32 pitch;

	/* Written by pcm_ops.c. */
	bool pcm_open;
	/* UAC3_FORMAT_KINDS until that or complete.c knows, which S16_LE does not tell. */
	enum uac3_format_kind pcm_kind;
	u64 link_time;				/* the last link timestamp */

	/* Written by timer.c. */
	struct hrtimer timer;
	u64 armed_for;				/* 0 if it is not */

	struct uac3_timeline timeline;
	struct uac3_ring ring;
	struct uac3_packet_state packets;
	struct uac3_coalesce coalesce;
	struct uac3_feedback feedback;
	struct uac3_counters counters;		/* but for missed and feedback */
	struct uac3_payload payload;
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
	uac3_pcm_assert_locked(stream->substream);
}

static inline bool uac3_is_streaming(const struct uac3_stream *stream)
{
	return uac3_timeline_is_streaming(&stream->timeline);
}

/* stream.c */
void uac3_stream_reconfigure(struct uac3_stream *stream);
bool uac3_stream_suits(const struct uac3_stream *stream, const struct snd_pcm_runtime *runtime);

/* complete.c */
void uac3_packets_reset(struct uac3_stream *stream, bool new_setting);
bool uac3_format_is_confirmed(const struct uac3_stream *stream);

/* feedback.c */
void uac3_feedback_update(struct uac3_stream *stream);

/* coalesce.c */
void uac3_coalesce_init(struct uac3_stream *stream, unsigned int depth);
void uac3_coalesce_restart(struct uac3_stream *stream);
unsigned int uac3_coalesce_queued_us(const struct uac3_stream *stream);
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

/* timer.c */
void uac3_stream_timer_init(struct uac3_stream *stream);
void uac3_stream_timer_arm(struct uac3_stream *stream, u64 now);
void uac3_stream_advance(struct uac3_stream *stream, u64 now);
void uac3_stream_cease(struct uac3_stream *stream, bool requested);

#endif /* UAC3_STREAM_INTERNAL_H */
