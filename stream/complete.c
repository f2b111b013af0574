// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The completion of an isochronous data request. Packets get lost, damaged or
 * reported late, and each controller tells of that in its own way. Later audio
 * must keep its place in time all the same, so the PCM moves through each service
 * interval exactly once: with the packet's audio if that is there, else without.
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

static enum packet_result classify(const struct uac3_stream *stream, const struct usb_request *req,
				   u64 now)
{
	/* dwc2 fails a packet that it has sent, if the next token comes before its handler. */
	if (req->status == -ENODATA && stream->dir == UAC3_IN && stream->tracker.by_parity &&
	    uac3_interval_passed_unreported(&stream->tracker, now))
		return PACKET_SENT_UNREPORTED;
	/* How dwc3 and dwc2 report an interval without a transfer. */
	if (req->status == -EXDEV || req->status == -ENODATA)
		return PACKET_MISSED;
	if ((req->status && !is_overrun(stream, req)) || req->actual > req->length ||
	    req->actual % stream->frame_bytes)
		return PACKET_DAMAGED;
	/* How dwc2 does with descriptor DMA. At a low rate, an empty packet can be right. */
	if (!req->actual && req->length && stream->packet_accum.step >= 2ULL << 32)
		return PACKET_MISSED;
	return PACKET_INTACT;
}

static void count_missed(struct uac3_stream *stream, u64 intervals)
{
	if (intervals && stream->packets.overcounted) {
		stream->packets.overcounted = false;
		intervals--;
	}
	stream->counters.missed += intervals;
}

/* Moves the PCM through intervals whose audio is lost. */
static void skip_intervals(struct uac3_stream *stream, u64 intervals)
{
	struct uac3_accum *accum = &stream->packet_accum;
	unsigned int frames;

	if (!intervals)
		return;
	frames = uac3_accum_add(accum, intervals * accum->step);
	stream->audio.frames += uac3_ring_catch_up(stream, frames);
}

/* Whether the host has streamed at its present rate for long enough to mean it. */
bool uac3_rate_is_confirmed(const struct uac3_stream *stream)
{
	uac3_stream_assert_locked(stream);

	return stream->alt &&
	       stream->packets.at_rate > stream->alt->per_second * PROBE_MS / MSEC_PER_SEC;
}

/* A PCM at another rate stays on the idle clock, and is stopped if the host keeps its rate. */
static bool may_start_streaming(struct uac3_stream *stream)
{
	if (!stream->ring.running || !uac3_rates_differ(stream))
		return true;
	if (uac3_rate_is_confirmed(stream))
		uac3_ring_abort(stream);
	return false;
}

/*
 * A request has completed without a packet. Controllers go on reporting those
 * when the host has merely stopped, so it counts as missed only once another
 * packet follows. Returns whether the PCM has to move through its interval.
 */
static bool account_failure(struct uac3_stream *stream, u64 now)
{
	struct uac3_interval_tracker *tracker = &stream->tracker;
	struct uac3_packet_state *packets = &stream->packets;
	struct uac3_ep_queue *queue = stream->queue;
	/* dwc2 can fail one request too many, and silence cannot be taken back. */
	bool doubtful = tracker->by_parity && stream->dir == UAC3_OUT;

	if (uac3_ep_queue_quirks(queue)->restart_failing && !uac3_ep_queue_has_succeeded(queue))
		uac3_ep_queue_restart_later(queue, FIRST_PACKET_MS <<
					    min(packets->starts / STARTS_PER_STEP, MAX_STEPS));

	tracker->failures++;
	if (!uac3_is_streaming(stream))
		return false;
	/* The fast path takes its packets to be on time, but the last may have come only now. */
	if (tracker->failures == 1)
		packets->last_at = max(packets->last_at, now - tracker->interval_ns);
	if (tracker->failures <= packets->pcm_ahead + doubtful ||
	    uac3_interval_count(tracker, now) <= packets->pcm_ahead)
		return false;
	packets->pcm_ahead++;
	stream->audio.at = now;
	return true;
}

/*
 * Finds a packet's interval, and brings the PCM up to it. Returns whether the PCM
 * has to move through that interval too; it may have while the packet was late.
 */
static bool account_packet(struct uac3_stream *stream, const struct usb_request *req,
			   enum packet_result result, u64 now)
{
	struct uac3_interval_tracker *tracker = &stream->tracker;
	struct uac3_packet_state *packets = &stream->packets;
	bool inferred = result == PACKET_SENT_UNREPORTED;
	/* After a restart the request is another one, with the number of a later token. */
	unsigned int number = inferred ? tracker->frame_number + tracker->ticks : req->frame_number;
	struct uac3_gap gap = uac3_interval_place(tracker, number, now);

	tracker->unreported = is_overrun(stream, req);
	tracker->inferred = inferred;
	count_missed(stream, gap.skipped);
	if (!uac3_is_streaming(stream)) {
		packets->intervals = 0;
		packets->last_at = now;
		packets->pcm_ahead = uac3_streaming_start(stream, &gap, now);
	}
	skip_intervals(stream, gap.skipped - min(gap.skipped, packets->pcm_ahead));
	packets->pcm_ahead -= min(gap.skipped, packets->pcm_ahead);
	packets->intervals += gap.skipped + !gap.repeated;
	packets->pcm_ahead += gap.repeated;
	packets->overcounted |= gap.repeated;

	/* A request that did not interrupt may have ended long before it is reported. */
	if (req->no_interrupt)
		now = min(now, stream->audio.at + (gap.skipped + 1) * tracker->interval_ns);
	else
		packets->untimed_frames = 0;
	stream->audio.at = now;
	if (result != PACKET_DAMAGED || req->actual)
		packets->last_at = now;

	if (!packets->pcm_ahead)
		return true;
	packets->pcm_ahead--;
	return false;
}

/* Returns whether the PCM has to move through the interval of a completed request. */
static bool account(struct uac3_stream *stream, const struct usb_request *req,
		    enum packet_result result, u64 now)
{
	if (result == PACKET_MISSED)
		return account_failure(stream, now);

	if (result == PACKET_DAMAGED) {
		stream->counters.errors++;
		return uac3_is_streaming(stream) && account_packet(stream, req, result, now);
	}
	stream->counters.packets++;
	stream->packets.at_rate++;
	if (!req->status)
		stream->packets.starts = 0;
	return (uac3_is_streaming(stream) || may_start_streaming(stream)) &&
	       account_packet(stream, req, result, now);
}

static void receive(struct uac3_stream *stream, const struct usb_request *req,
		    enum packet_result result, bool moves)
{
	unsigned int frames = req->actual / stream->frame_bytes;

	if (result != PACKET_INTACT) {
		skip_intervals(stream, moves);
	} else if (moves) {
		uac3_ring_write(stream, req->buf, frames);
		stream->audio.frames += frames;
	} else if (uac3_is_streaming(stream)) {
		count_missed(stream, 1);
	}
}

/*
 * Until the host fetches a packet the queue holds silence, so a brief selection
 * takes no audio. After that, silence stands for audio that has been lost.
 */
static void send(struct uac3_stream *stream, struct usb_request *req, bool moves)
{
	unsigned int frames = uac3_accum_next(&stream->packet_accum);
	bool lost;

	if (moves) {
		uac3_ring_read(stream, req->buf, frames);
		stream->audio.frames += frames;
	} else {
		uac3_fill_silence(stream->alt, req->buf, frames);
	}
	lost = !moves && stream->tracker.started;
	uac3_ep_queue_mark_silence(req, lost);
	if (lost)
		stream->packets.silence_queued = stream->depth;

	stream->packets.queued_bytes += frames * stream->frame_bytes - req->length;
	req->length = frames * stream->frame_bytes;
	req->no_interrupt = false;
	uac3_coalesce_mark(stream, req);
}

/* Returns as account() does. */
static bool handle_result(struct uac3_stream *stream, const struct usb_request *req)
{
	u64 now = ktime_get_raw_ns();
	enum packet_result result = classify(stream, req, now);
	/* Until a success after a restart, an unreported packet was an earlier request. */
	bool silence_sent = uac3_ep_queue_is_silence(req) && result != PACKET_MISSED &&
			    uac3_ep_queue_has_succeeded(uac3_ep_queue_of(req));
	bool moves;

	trace_uac3_packet(stream->substream->pcm->card->number, stream->dir == UAC3_IN, req);

	moves = account(stream, req, result, now);
	if (stream->dir == UAC3_OUT)
		receive(stream, req, result, moves);
	else if (silence_sent && uac3_is_streaming(stream))
		count_missed(stream, 1);
	stream->packets.silence_queued -= !!stream->packets.silence_queued;
	return moves;
}

/* Handles the result of @req if it has @completed, and prepares it to be queued. */
void uac3_packet_process(struct uac3_stream *stream, struct usb_request *req, bool completed)
{
	bool moves = uac3_is_streaming(stream);

	uac3_stream_assert_locked(stream);

	if (completed && stream->packets.early_completions)
		stream->packets.early_completions--;
	else if (completed)
		moves = handle_result(stream, req);

	if (stream->dir == UAC3_IN)
		send(stream, req, moves);
	else
		req->length = uac3_packet_bytes(stream->alt);
	uac3_ring_report(stream);
}

/* Stops streaming. The next packet is a first one, with no gap before it. */
void uac3_packets_stop(struct uac3_stream *stream)
{
	uac3_streaming_stop(stream);
	stream->packets.overcounted = false;
	uac3_interval_reset(&stream->tracker);
}

/* The same at the host's request: for a new rate, a suspend or a @new_setting. */
void uac3_packets_reset(struct uac3_stream *stream, bool new_setting)
{
	uac3_packets_stop(stream);
	stream->packets.at_rate = 0;
	if (new_setting)
		stream->packets.starts = 0;
}

/* Context: atomic, under the queue's lock. Takes the stream lock. */
static bool process(void *context, struct usb_request *req, bool completed)
{
	struct uac3_stream *stream = context;
	unsigned long flags = uac3_stream_lock(stream);

	uac3_packet_process(stream, req, completed);
	uac3_stream_unlock(stream, flags);
	return true;
}

/* Context: atomic, under the queue's lock. Takes the stream lock. */
static void start(void *context)
{
	struct uac3_stream *stream = context;
	struct uac3_packet_state *packets = &stream->packets;
	unsigned long flags = uac3_stream_lock(stream);

	uac3_streaming_pause(stream);
	uac3_accum_restart(&stream->packet_accum);
	if (stream->dir == UAC3_IN)
		packets->early_completions = uac3_ep_queue_quirks(stream->queue)->early_completions;
	packets->starts++;
	packets->queued_bytes = 0;
	uac3_coalesce_restart(stream);
	uac3_stream_unlock(stream, flags);
}

const struct uac3_ep_queue_ops uac3_out_ops = {
	.start = start,
	.process = process,
	.complete = uac3_complete_out,
};

const struct uac3_ep_queue_ops uac3_in_ops = {
	.start = start,
	.process = process,
	.complete = uac3_complete_in,
};
