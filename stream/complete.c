// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The completion of an isochronous data request. Packets get lost, damaged or
 * reported late, and each controller tells of that in its own way. This finds out
 * which it was, has the timeline place it, and moves the audio.
 */

#include <linux/kernel.h>
#include <linux/ktime.h>

#include "internal.h"

#define CREATE_TRACE_POINTS
#include "trace.h"

/* How long an endpoint that can start wrongly gets to transfer a packet after its first token. */
#define FIRST_PACKET_MS	10U
/* That doubles after so many restarts without success, up to a limit. */
#define STARTS_PER_STEP	8
#define MAX_STEPS	5U
/* A host that streams for less than this is only trying a setting or a rate. */
#define PROBE_MS	50

enum packet_result {
	PACKET_INTACT,
	PACKET_SENT_UNREPORTED,
	PACKET_MISSED,
	PACKET_DAMAGED,
};

static bool is_overrun(const struct uac3_stream *stream, const struct usb_request *req)
{
	return req->status == -EOVERFLOW &&
	       uac3_ep_queue_quirks(stream->queue)->overflow_is_overrun;
}

/* Whether the request, if it succeeded, has carried whole frames. */
static __always_inline bool has_audio(const struct uac3_stream *stream,
				      const struct usb_request *req)
{
	return req->actual && req->actual <= req->length && !(req->actual % stream->frame_bytes);
}

static enum packet_result classify(const struct uac3_stream *stream, const struct usb_request *req,
				   u64 now)
{
	const struct uac3_timeline *line = &stream->timeline;

	/* dwc2 fails a packet that it has sent, if the next token comes before its handler. */
	if (req->status == -ENODATA && stream->dir == UAC3_IN && line->tracker.by_parity &&
	    uac3_interval_passed_unreported(&line->tracker, now))
		return PACKET_SENT_UNREPORTED;
	/* How dwc3 and dwc2 report an interval without a transfer. */
	if (req->status == -EXDEV || req->status == -ENODATA)
		return PACKET_MISSED;
	if (req->status && !is_overrun(stream, req))
		return PACKET_DAMAGED;
	if (req->actual)
		return has_audio(stream, req) ? PACKET_INTACT : PACKET_DAMAGED;
	/* How dwc2 does with descriptor DMA. At a low rate, an empty packet can be right. */
	return req->length && line->accum.step >= 2ULL << 32 ? PACKET_MISSED : PACKET_INTACT;
}

/* Whether the host has streamed at its present rate for long enough to mean it. */
bool uac3_rate_is_confirmed(const struct uac3_stream *stream)
{
	uac3_stream_assert_locked(stream);

	return stream->alt && stream->counters.packets - stream->packets.before_rate >
			      stream->alt->per_second * PROBE_MS / MSEC_PER_SEC;
}

/* A PCM at another rate stays on the idle clock, and is stopped if the host keeps its rate. */
static bool may_start_streaming(struct uac3_stream *stream)
{
	if (!stream->ring.running || !uac3_rates_differ(stream))
		return true;
	if (uac3_rate_is_confirmed(stream))
		uac3_ring_abort(&stream->ring);
	return false;
}

static struct uac3_move place_failure(struct uac3_stream *stream, u64 now)
{
	struct uac3_ep_queue *queue = stream->queue;

	if (uac3_ep_queue_quirks(queue)->restart_failing && !uac3_ep_queue_has_succeeded(queue))
		uac3_ep_queue_restart_later(queue, FIRST_PACKET_MS <<
					    min(stream->packets.starts / STARTS_PER_STEP, MAX_STEPS));
	return uac3_timeline_failure(&stream->timeline, now);
}

/* Audio that has stood still in the PCM since the host stopped would be sent late. */
static void resume_audio(struct uac3_stream *stream, bool dropout)
{
	if (dropout || (stream->timeline.idle_runs && !stream->ring.waited))
		uac3_ring_clear_stale(&stream->ring);
	uac3_gain_ramp(&stream->gain, 0);
}

static struct uac3_move place_packet(struct uac3_stream *stream, const struct usb_request *req,
				     enum packet_result result, u64 now)
{
	struct uac3_packet_report report = {
		.frame_number = req->frame_number,
		.damaged = result == PACKET_DAMAGED,
		.empty = result == PACKET_DAMAGED && !req->actual,
		.overrun = is_overrun(stream, req),
		.inferred = result == PACKET_SENT_UNREPORTED,
	};
	bool streaming = uac3_is_streaming(stream);
	struct uac3_move move = {};

	if (report.damaged)
		stream->counters.errors++;
	else
		stream->counters.packets++;
	if (!report.damaged && !req->status)
		stream->packets.starts = 0;
	if (!streaming && (report.damaged || !may_start_streaming(stream)))
		return move;

	move = uac3_timeline_packet(&stream->timeline, &report, now);
	if (!streaming)
		resume_audio(stream, move.dropout);
	return move;
}

/* Places a request by the clock, and brings the PCM up to it. Returns whether audio is to move. */
static noinline bool place(struct uac3_stream *stream, struct usb_request *req, u64 now)
{
	struct uac3_packet_state *packets = &stream->packets;
	enum packet_result result = classify(stream, req, now);
	struct uac3_move move;

	if (packets->early_completions) {
		packets->early_completions--;
		return false;
	}

	move = result == PACKET_MISSED ? place_failure(stream, now) :
					 place_packet(stream, req, result, now);
	if (move.skip)
		uac3_ring_catch_up(&stream->ring, move.skip, stream->alt->max_frames);

	/* Until a success after a restart, an unreported packet was an earlier request. */
	if (uac3_ep_queue_is_silence(req) && result != PACKET_MISSED &&
	    uac3_ep_queue_has_succeeded(stream->queue) && uac3_is_streaming(stream))
		uac3_timeline_count_missed(&stream->timeline, 1);
	return move.audio;
}

static __always_inline void receive(struct uac3_stream *stream, const struct usb_request *req)
{
	unsigned int frames = req->actual / stream->frame_bytes, count;
	struct uac3_ring *ring = &stream->ring;
	const u8 *wire = req->buf;

	uac3_timeline_moved(&stream->timeline, frames);
	while (frames && (count = uac3_ring_claim(ring, frames))) {
		uac3_samples_to_pcm(&stream->conversion, &stream->gain, uac3_ring_address(ring),
				    wire, count);
		uac3_ring_advance(ring, count);
		wire += count * stream->frame_bytes;
		frames -= count;
	}
}

/*
 * Until the host fetches a packet the queue holds silence, so a brief selection
 * takes no audio. After that, silence stands for audio that has been lost.
 */
static __always_inline void send(struct uac3_stream *stream, struct usb_request *req, bool audio)
{
	unsigned int frames = uac3_accum_next(&stream->timeline.accum), count;
	unsigned int bytes = frames * stream->frame_bytes;
	struct uac3_ring *ring = &stream->ring;
	u8 *wire = req->buf;

	stream->packets.queued_bytes += bytes - req->length;
	req->length = bytes;
	uac3_ep_queue_mark_silence(req, !audio && stream->timeline.tracker.started);
	if (audio)
		uac3_timeline_moved(&stream->timeline, frames);
	while (audio && frames && (count = uac3_ring_claim(ring, frames))) {
		if (unlikely(ring->stale))
			uac3_fill_silence(stream->alt, wire, count);
		else
			uac3_samples_to_wire(&stream->conversion, &stream->gain, wire,
					     uac3_ring_address(ring), count);
		uac3_ring_advance(ring, count);
		wire += count * stream->frame_bytes;
		frames -= count;
	}
	if (unlikely(frames))
		uac3_fill_silence(stream->alt, wire, frames);
	uac3_coalesce_mark(stream, req);
}

/* Reading the clock costs as much as the rest of a small packet, so its number is tried first. */
static __always_inline bool place_by_number(struct uac3_stream *stream, struct usb_request *req,
					    enum uac3_dir dir)
{
	if (req->status || !has_audio(stream, req) ||
	    (dir == UAC3_IN && uac3_ep_queue_is_silence(req)) ||
	    !uac3_timeline_follow(&stream->timeline, req->frame_number, req->no_interrupt))
		return false;
	stream->counters.packets++;
	return true;
}

/*
 * The path of every data request that completes. Returns false if the queue has been
 * stopped since it was queued.
 *
 * Context: atomic, with interrupts off. Takes the stream lock.
 */
static __always_inline bool handle(struct uac3_stream *stream, struct usb_request *req,
				   enum uac3_dir dir)
{
	bool audio = true;
	u64 now = 0;

	snd_pcm_stream_lock(stream->substream);
	if (unlikely(!uac3_ep_queue_is_current(req))) {
		snd_pcm_stream_unlock(stream->substream);
		return false;
	}

	trace_uac3_packet(stream->substream, req);
	if (unlikely(!place_by_number(stream, req, dir))) {
		now = ktime_get_raw_ns();
		audio = place(stream, req, now);
	}
	if (dir == UAC3_IN)
		send(stream, req, audio);
	else if (audio)
		receive(stream, req);
	uac3_ring_report(&stream->ring);
	if (now)
		uac3_stream_timer_arm(stream, now);

	snd_pcm_stream_unlock(stream->substream);
	return true;
}

static bool handle_out(void *context, struct usb_request *req)
{
	return handle(context, req, UAC3_OUT);
}

static bool handle_in(void *context, struct usb_request *req)
{
	return handle(context, req, UAC3_IN);
}

static void complete_out(struct usb_ep *ep, struct usb_request *req)
{
	uac3_ep_queue_complete(ep, req, handle_out);
}

static void complete_in(struct usb_ep *ep, struct usb_request *req)
{
	uac3_ep_queue_complete(ep, req, handle_in);
}

/* The host has asked for a new rate, a suspend or a @new_setting. */
void uac3_packets_reset(struct uac3_stream *stream, bool new_setting)
{
	uac3_stream_cease(stream, true);
	stream->packets.before_rate = stream->counters.packets;
	if (new_setting)
		stream->packets.starts = 0;
}

/* Context: atomic, under the queue's lock. Takes the stream lock. */
static bool prepare(void *context, struct usb_request *req)
{
	struct uac3_stream *stream = context;
	unsigned long flags = uac3_stream_lock(stream);

	req->no_interrupt = false;
	uac3_ep_queue_mark_silence(req, false);
	if (stream->dir == UAC3_OUT) {
		req->length = uac3_packet_bytes(stream->alt);
	} else {
		send(stream, req, uac3_is_streaming(stream));
		uac3_ring_report(&stream->ring);
	}
	uac3_stream_unlock(stream, flags);
	return true;
}

/* Context: atomic, under the queue's lock. Takes the stream lock. */
static void start(void *context)
{
	struct uac3_stream *stream = context;
	struct uac3_packet_state *packets = &stream->packets;
	unsigned long flags = uac3_stream_lock(stream);

	uac3_stream_cease(stream, false);
	uac3_accum_restart(&stream->timeline.accum);
	if (stream->dir == UAC3_IN)
		packets->early_completions = uac3_ep_queue_quirks(stream->queue)->early_completions;
	packets->starts++;
	packets->queued_bytes = 0;
	uac3_coalesce_restart(stream);
	uac3_stream_unlock(stream, flags);
}

const struct uac3_ep_queue_ops uac3_out_ops = {
	.start = start,
	.prepare = prepare,
	.handle = handle_out,
	.complete = complete_out,
};

const struct uac3_ep_queue_ops uac3_in_ops = {
	.start = start,
	.prepare = prepare,
	.handle = handle_in,
	.complete = complete_in,
};
