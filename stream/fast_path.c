// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The fast path of a completion. Most packets arrive intact and on time. How many
 * bytes of those can pass before the end of the period is computed beforehand, each
 * packet is only checked and copied, and the accounting is deferred to a flush.
 * Any other packet causes a flush, and takes the slow path in complete.c.
 *
 * Accounting is deferred only while the stream lock is free, or held by one of the
 * two completions here. Taking the lock for anything else flushes it.
 */

#include <linux/kernel.h>
#include <linux/ktime.h>
#include <linux/string.h>

#include "internal.h"
#include "trace.h"

/* Time is extrapolated from the intervals, but the clock is read at least this often. */
#define CLOCK_READINGS_PER_SECOND	32
/* The packets in which a controller gets to show that it numbers them. */
#define NUMBERING_TRIAL			4

static __always_inline void begin(struct uac3_stream *stream)
{
	unsigned int frames = stream->rate / CLOCK_READINGS_PER_SECOND;
	struct uac3_fast_path *fast = &stream->fast;
	const struct uac3_interval_tracker *tracker = &stream->tracker;
	const struct uac3_packet_state *packets = &stream->packets;

	uac3_stream_assert_locked(stream);

	if (!uac3_is_streaming(stream) || packets->pcm_ahead || packets->silence_queued ||
	    packets->untimed_frames >= frames || !uac3_interval_is_steady(tracker))
		return;

	frames -= packets->untimed_frames;
	fast->pcm = stream->ring.running ? uac3_ring_copy_span(stream, &frames) : NULL;
	fast->verbatim = fast->pcm && stream->conversion.same_format && stream->gain.bypass;
	fast->limit = frames * stream->frame_bytes;
	if (fast->pcm) {
		snd_pcm_uframes_t period = uac3_stream_runtime(stream)->period_size;

		frames = min_t(snd_pcm_uframes_t, frames,
			       period - min(stream->ring.in_period, period));
	}
	fast->period_end = frames * stream->frame_bytes;
	fast->ticks = tracker->numbered ? tracker->ticks : 0;
	fast->tick_mask = tracker->numbered || packets->intervals < NUMBERING_TRIAL ?
			  UAC3_FRAME_NUMBER_MASK : 0;
}

static __always_inline void flush(struct uac3_stream *stream)
{
	struct uac3_audio_time *audio = &stream->audio;
	struct uac3_fast_path *fast = &stream->fast;
	struct uac3_packet_state *packets = &stream->packets;
	unsigned int frames, count = fast->packets;

	uac3_stream_assert_locked(stream);

	fast->limit = 0;
	if (!count)
		return;

	frames = fast->bytes / stream->frame_bytes;
	if (fast->pcm)
		uac3_ring_advance(stream, frames);
	audio->frames += frames;
	audio->at += (u64)count * stream->tracker.interval_ns;
	stream->tracker.due += (u64)count * stream->tracker.interval_ns;
	packets->last_at = audio->at;
	packets->untimed_frames += frames;
	packets->intervals += count;
	packets->at_rate += count;
	stream->counters.packets += count;

	fast->packets = 0;
	fast->bytes = 0;
}

void uac3_fast_path_begin(struct uac3_stream *stream)
{
	begin(stream);
}

void uac3_fast_path_flush(struct uac3_stream *stream)
{
	flush(stream);
}

/* Defers the accounting of @req and @bytes, if they fit and no interval was skipped. */
static __always_inline bool defer_accounting(struct uac3_stream *stream,
					     const struct usb_request *req, unsigned int bytes)
{
	struct uac3_fast_path *fast = &stream->fast;
	unsigned int ticks = req->frame_number - stream->tracker.frame_number;

	if (fast->bytes + bytes >= fast->limit || (ticks - fast->ticks) & fast->tick_mask)
		return false;

	stream->tracker.frame_number = req->frame_number;
	fast->bytes += bytes;
	fast->packets++;
	return true;
}

/* Out of line, since the usual copy would pay for the registers that this needs. */
static noinline void convert(struct uac3_stream *stream, u8 *wire, unsigned int offset,
			     unsigned int bytes)
{
	const struct uac3_conversion *conversion = &stream->conversion;
	unsigned int frames = bytes / stream->frame_bytes;
	u8 *pcm = stream->fast.pcm;

	if (!pcm) {
		if (stream->dir == UAC3_IN)
			uac3_fill_silence(stream->alt, wire, frames);
		return;
	}

	pcm += offset / stream->frame_bytes * conversion->pcm_channels * conversion->pcm_size;
	if (stream->dir == UAC3_IN)
		uac3_samples_to_wire(conversion, &stream->gain, wire, pcm, frames);
	else
		uac3_samples_to_pcm(conversion, &stream->gain, pcm, wire, frames);
}

static __always_inline bool receive(struct uac3_stream *stream, const struct usb_request *req)
{
	const struct uac3_fast_path *fast = &stream->fast;
	unsigned int offset = fast->bytes, bytes = req->actual;

	if (!bytes || bytes > req->length || bytes % stream->frame_bytes ||
	    !defer_accounting(stream, req, bytes))
		return false;

	if (likely(fast->verbatim))
		memcpy(fast->pcm + offset, req->buf, bytes);
	else
		convert(stream, req->buf, offset, bytes);
	return true;
}

static __always_inline bool send(struct uac3_stream *stream, struct usb_request *req)
{
	const struct uac3_fast_path *fast = &stream->fast;
	struct uac3_accum accum = stream->packet_accum;
	unsigned int offset = fast->bytes, bytes = uac3_accum_next(&accum) * stream->frame_bytes;

	if (req->actual != req->length || !defer_accounting(stream, req, bytes))
		return false;

	stream->packet_accum.fraction = accum.fraction;
	stream->packets.queued_bytes += bytes - req->length;
	req->length = bytes;
	if (likely(fast->verbatim))
		memcpy(req->buf, fast->pcm + offset, bytes);
	else
		convert(stream, req->buf, offset, bytes);
	uac3_coalesce_mark(stream, req);
	return true;
}

/* The tracepoint is on the slow path. */
static __always_inline bool try_fast_path(struct uac3_stream *stream, struct usb_request *req,
					  bool in)
{
	return !trace_uac3_packet_enabled() && (in ? send(stream, req) : receive(stream, req));
}

/* If this request raised an interrupt, reading the clock now spares a later one the slow path. */
static noinline void end_period(struct uac3_stream *stream, struct usb_request *req,
				bool interrupted)
{
	struct uac3_packet_state *packets = &stream->packets;

	uac3_ep_queue_note_success(uac3_ep_queue_of(req));
	flush(stream);
	if (interrupted &&
	    packets->untimed_frames >= stream->rate / CLOCK_READINGS_PER_SECOND / 2) {
		packets->untimed_frames = 0;
		packets->last_at = ktime_get_raw_ns();
		stream->audio.at = packets->last_at;
		uac3_interval_observe(&stream->tracker, packets->last_at);
	}
	uac3_ring_report(stream);
	begin(stream);
}

static noinline bool take_slow_path(struct uac3_stream *stream, struct usb_request *req)
{
	/* Test again under the stream lock: a queue is stopped before its setting is cleared. */
	if (!uac3_ep_queue_may_bypass(req))
		return false;

	uac3_ep_queue_note_success(uac3_ep_queue_of(req));
	uac3_fast_path_flush(stream);
	uac3_packet_process(stream, req, true);
	uac3_fast_path_begin(stream);
	return true;
}

static __always_inline void complete_packet(struct usb_ep *ep, struct usb_request *req, bool in)
{
	struct uac3_stream *stream = uac3_ep_queue_context(req);
	bool taken = uac3_ep_queue_may_bypass(req);
	bool interrupted = !in || !req->no_interrupt;

	if (likely(taken)) {
		snd_pcm_stream_lock(stream->substream);
		if (unlikely(!try_fast_path(stream, req, in)))
			taken = take_slow_path(stream, req);
		else if (unlikely(stream->fast.bytes >= stream->fast.period_end))
			end_period(stream, req, interrupted);
		snd_pcm_stream_unlock(stream->substream);
	}
	if (likely(taken))
		uac3_ep_queue_requeue(ep, req);
	else
		uac3_ep_queue_complete(ep, req);
}

/* Context: the controller's completion, with interrupts off. Takes the stream lock. */
void uac3_complete_out(struct usb_ep *ep, struct usb_request *req)
{
	complete_packet(ep, req, false);
}

/* Context: the same. */
void uac3_complete_in(struct usb_ep *ep, struct usb_request *req)
{
	complete_packet(ep, req, true);
}
