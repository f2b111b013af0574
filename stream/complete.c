// SPDX-License-Identifier: GPL-2.0-or-later
/* What happens to an isochronous packet that no stretch takes. */

#include <linux/kernel.h>
#include <linux/ktime.h>

#include "../alsa/card.h"

#define CREATE_TRACE_POINTS
#include "trace.h"

/* How long an endpoint that can start wrongly gets to move a packet after its first token. */
#define FIRST_PACKET_MS	10U
/* That doubles after so many restarts in vain, up to a limit. */
#define STARTS_PER_STEP	8
#define MAX_STEPS	5U

enum packet_result {
	PACKET_INTACT,
	PACKET_SENT_UNREPORTED,
	PACKET_MISSED,
	PACKET_DAMAGED,
};

static bool is_overrun(const struct uac3_stream *stream, const struct usb_request *req)
{
	return req->status == -EOVERFLOW && uac3_ep_queue_quirks(stream->queue)->overflow_is_overrun;
}

static enum packet_result classify(const struct uac3_stream *stream, const struct usb_request *req, u64 now)
{
	/* dwc2 forgets that it has sent a packet, if the next token comes before its handler. */
	if (req->status == -ENODATA && stream->dir == UAC3_IN && stream->tracker.by_parity &&
	    uac3_interval_is_overtaken(&stream->tracker, now))
		return PACKET_SENT_UNREPORTED;
	/* How dwc3 and dwc2 report an interval that passed them by. */
	if (req->status == -EXDEV || req->status == -ENODATA)
		return PACKET_MISSED;
	if ((req->status && !is_overrun(stream, req)) || req->actual > req->length ||
	    req->actual % stream->frame_bytes)
		return PACKET_DAMAGED;
	/* So does dwc2 with descriptor DMA, but at a low rate an empty packet can be right. */
	if (!req->actual && req->length && stream->packet_accum.step >= 2ULL << 32)
		return PACKET_MISSED;
	return PACKET_INTACT;
}

static void count_missed(struct uac3_stream *stream, u64 intervals)
{
	if (intervals && stream->bus.overcounted) {
		stream->bus.overcounted = false;
		intervals--;
	}
	stream->counters.missed += intervals;
}

/* Moves the PCM through intervals whose audio is lost. */
static void skip_intervals(struct uac3_stream *stream, u64 intervals)
{
	struct uac3_accum *accum = &stream->packet_accum;

	if (intervals)
		uac3_ring_catch_up(stream, uac3_accum_add(accum, intervals * accum->step));
}

/* A PCM at another rate keeps to the idle clock, and ends unless the host soon thinks again. */
static bool may_start_streaming(struct uac3_stream *stream)
{
	if (!stream->ring.running || !uac3_rates_differ(stream))
		return true;
	if (uac3_rate_is_confirmed(stream))
		uac3_ring_abort(stream);
	return false;
}

/*
 * A request has come back without a packet. Controllers go on reporting those
 * when the host has merely stopped, so it counts only once another packet follows.
 * Returns whether the PCM has to move through its interval.
 */
static bool account_failure(struct uac3_stream *stream, u64 now)
{
	struct uac3_interval_tracker *tracker = &stream->tracker;
	struct uac3_bus_state *bus = &stream->bus;
	/* dwc2 can fail one request too many, and silence cannot be taken back. */
	bool doubtful = tracker->by_parity && stream->dir == UAC3_OUT;

	if (uac3_ep_queue_quirks(stream->queue)->restart_failing && !uac3_ep_queue_has_succeeded(stream->queue))
		uac3_ep_queue_restart_later(stream->queue, FIRST_PACKET_MS <<
					    min(stream->starts / STARTS_PER_STEP, MAX_STEPS));

	tracker->failures++;
	if (!bus->streaming)
		return false;
	/* A stretch takes its packets for punctual, but the last may have come only now. */
	if (tracker->failures == 1)
		bus->last_packet = max(bus->last_packet, now - stream->interval_ns);
	if (tracker->failures <= bus->pcm_ahead + doubtful ||
	    uac3_interval_count(tracker, now) <= bus->pcm_ahead)
		return false;
	bus->pcm_ahead++;
	stream->audio.at = now;
	return true;
}

/*
 * Finds a packet's interval, and brings the PCM up to it. Returns whether the PCM
 * has to move through that interval too, or has done so while the packet was late.
 */
static bool account_packet(struct uac3_stream *stream, const struct usb_request *req, enum packet_result result,
			   u64 now)
{
	struct uac3_interval_tracker *tracker = &stream->tracker;
	/* After a restart the request is another one, with the number of a later token. */
	unsigned int number = result == PACKET_SENT_UNREPORTED ? tracker->frame_number + tracker->ticks :
							req->frame_number;
	struct uac3_gap gap = uac3_interval_place(tracker, number, now);
	struct uac3_bus_state *bus = &stream->bus;

	tracker->unreported = is_overrun(stream, req);
	tracker->inferred = result == PACKET_SENT_UNREPORTED;
	count_missed(stream, gap.skipped);
	if (!bus->streaming)
		uac3_streaming_start(stream, &gap, now);
	skip_intervals(stream, gap.skipped - min(gap.skipped, bus->pcm_ahead));
	bus->pcm_ahead -= min(gap.skipped, bus->pcm_ahead);
	bus->intervals += gap.skipped + !gap.repeated;
	bus->pcm_ahead += gap.repeated;
	bus->overcounted |= gap.repeated;

	/* A request that did not interrupt may have ended long before it is reported. */
	if (req->no_interrupt)
		now = min(now, stream->audio.at + (gap.skipped + 1) * stream->interval_ns);
	else
		bus->untimed_frames = 0;
	stream->audio.at = now;
	if (result != PACKET_DAMAGED || req->actual)
		bus->last_packet = now;

	if (!bus->pcm_ahead)
		return true;
	bus->pcm_ahead--;
	return false;
}

/* Returns whether the PCM has to move through the interval of a request that came back. */
static bool account(struct uac3_stream *stream, const struct usb_request *req, enum packet_result result,
		    u64 now)
{
	if (result == PACKET_MISSED)
		return account_failure(stream, now);

	if (result == PACKET_DAMAGED) {
		stream->counters.errors++;
		return stream->bus.streaming && account_packet(stream, req, result, now);
	}
	stream->counters.packets++;
	stream->streamed++;
	if (!req->status)
		stream->starts = 0;
	return (stream->bus.streaming || may_start_streaming(stream)) && account_packet(stream, req, result, now);
}

static void receive(struct uac3_stream *stream, const struct usb_request *req, enum packet_result result,
		    bool moves)
{
	unsigned int frames = req->actual / stream->frame_bytes;

	if (result != PACKET_INTACT) {
		skip_intervals(stream, moves);
	} else if (moves) {
		uac3_ring_write(stream, req->buf, frames);
		stream->audio.frames += frames;
	} else if (stream->bus.streaming) {
		count_missed(stream, 1);
	}
}

/*
 * Until the host fetches a packet the queue holds silence, so a brief selection
 * takes no audio. After that, silence is a filler for audio that has been lost.
 */
static void send(struct uac3_stream *stream, struct usb_request *req, bool moves)
{
	unsigned int frames = uac3_accum_next(&stream->packet_accum);
	bool filler;

	if (moves) {
		uac3_ring_read(stream, req->buf, frames);
		stream->audio.frames += frames;
	} else {
		uac3_fill_silence(stream->alt, req->buf, frames);
	}
	filler = !moves && stream->tracker.started;
	uac3_ep_queue_set_filler(req, filler);
	if (filler)
		stream->bus.silence_queued = stream->depth;

	stream->queued += frames * stream->frame_bytes - req->length;
	req->length = frames * stream->frame_bytes;
	req->no_interrupt = false;
	uac3_coalesce_mark(stream, req);
}

static bool handle_result(struct uac3_stream *stream, const struct usb_request *req)
{
	u64 now = ktime_get_raw_ns();
	enum packet_result result = classify(stream, req, now);
	/* What was sent unreported before a restart is not this request. */
	bool silence_sent = uac3_ep_queue_is_filler(req) && result != PACKET_MISSED &&
			    uac3_ep_queue_has_succeeded(uac3_ep_queue_of(req));
	bool moves;

	trace_uac3_packet(stream, req);

	moves = account(stream, req, result, now);
	if (stream->dir == UAC3_OUT)
		receive(stream, req, result, moves);
	else if (silence_sent && stream->bus.streaming)
		count_missed(stream, 1);
	stream->bus.silence_queued -= !!stream->bus.silence_queued;
	return moves;
}

/* Deals with the result of @req if it has just come @completed, and makes it ready to be queued. */
void uac3_packet_process(struct uac3_stream *stream, struct usb_request *req, bool completed)
{
	bool moves = stream->bus.streaming;

	uac3_stream_assert_locked(stream);

	if (completed && stream->early_completions)
		stream->early_completions--;
	else if (completed)
		moves = handle_result(stream, req);

	if (stream->dir == UAC3_IN)
		send(stream, req, moves);
	else
		req->length = uac3_packet_bytes(stream->alt);
	uac3_ring_report(stream);
}

static bool cycle(void *user, struct usb_request *req, bool completed)
{
	unsigned long flags = uac3_stream_lock(user);

	uac3_packet_process(user, req, completed);
	uac3_stream_unlock(user, flags);
	return true;
}

static void start(void *user)
{
	struct uac3_stream *stream = user;
	unsigned long flags = uac3_stream_lock(stream);

	uac3_streaming_pause(stream);
	uac3_accum_restart(&stream->packet_accum);
	if (stream->dir == UAC3_IN)
		stream->early_completions = uac3_ep_queue_quirks(stream->queue)->early_completions;
	stream->starts++;
	stream->queued = 0;
	stream->batch_left = 1;
	uac3_stream_unlock(stream, flags);
}

const struct uac3_ep_queue_ops uac3_out_ops = {
	.start = start,
	.process = cycle,
	.complete = uac3_complete_out,
};

const struct uac3_ep_queue_ops uac3_in_ops = {
	.start = start,
	.process = cycle,
	.complete = uac3_complete_in,
};
