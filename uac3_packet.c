// SPDX-License-Identifier: GPL-2.0-or-later
/* What happens to an isochronous packet that no stretch takes. */

#include <linux/kernel.h>
#include <linux/ktime.h>

#include "uac3_card.h"

#define CREATE_TRACE_POINTS
#include "uac3_trace.h"

enum fate {
	INTACT,
	MISSED,
	DAMAGED,
};

static enum fate judge(const struct uac3_stream *stream, const struct usb_request *req)
{
	/* How dwc3 and dwc2 report an interval that passed them by. */
	if (req->status == -EXDEV || req->status == -ENODATA)
		return MISSED;
	if (req->status || req->actual > req->length || req->actual % stream->frame_bytes)
		return DAMAGED;
	/* So does dwc2 with descriptor DMA, but at a low rate an empty packet can be right. */
	if (!req->actual && req->length && stream->pacer.step >= 2ULL << 32)
		return MISSED;
	return INTACT;
}

/*
 * The intervals before @req for which no request came back at all. Some
 * controllers leave frame_number alone, and its unit is not specified, so it
 * counts only once it has been seen to advance by exactly one interval.
 */
static unsigned int count_skipped(struct uac3_stream *stream, const struct usb_request *req)
{
	struct uac3_flow *flow = &stream->flow;
	unsigned int ticks = (req->frame_number - flow->frame_number) & UAC3_FRAME_NUMBER_MASK;

	flow->frame_number = req->frame_number;
	if (!flow->intervals)
		return 0;
	if (ticks == stream->ticks)
		flow->numbered = true;
	/* A step backwards is the controller repeating itself. */
	if (ticks <= stream->ticks || !flow->numbered || ticks > UAC3_FRAME_NUMBER_MASK / 2)
		return 0;
	return ticks / stream->ticks - 1;
}

/* A PCM at another rate keeps to the idle clock, and ends unless the host soon thinks again. */
static void try_to_flow(struct uac3_stream *stream, u64 now)
{
	if (!stream->ring.running || !uac3_stream_rates_differ(stream))
		uac3_flow_begin(stream, now);
	else if (uac3_stream_is_settled(stream))
		uac3_ring_abort(stream);
}

/* Keeps the books for a request that came back, and returns how many intervals were lost. */
static unsigned int account(struct uac3_stream *stream, const struct usb_request *req,
			    enum fate fate)
{
	struct uac3_flow *flow = &stream->flow;
	u64 now = ktime_get_raw_ns();
	unsigned int skipped;

	trace_uac3_packet(stream, req);

	if (fate == DAMAGED)
		stream->counters.errors++;
	if (fate == INTACT) {
		stream->counters.packets++;
		stream->streamed++;
		if (!flow->active)
			try_to_flow(stream, now);
	}
	if (!flow->active)
		return 0;

	/* A stretch takes its packets for punctual, but the last may have come only now. */
	if (!flow->absent)
		flow->last_packet = max(flow->last_packet, now - stream->interval_ns);

	skipped = count_skipped(stream, req);
	flow->absent += skipped + (fate == MISSED);
	flow->intervals += skipped + 1;
	/* A request that did not interrupt may have ended long before it is reported. */
	if (req->no_interrupt)
		now = min(now, stream->timeline.at + (u64)(skipped + 1) * stream->interval_ns);
	else
		flow->untimed = 0;
	stream->timeline.at = now;
	/* Controllers go on reporting failures when the host has merely stopped, but no data. */
	if (fate == INTACT || (fate == DAMAGED && req->actual)) {
		stream->counters.missed += flow->absent;
		flow->absent = 0;
		flow->last_packet = now;
	}
	return skipped + (fate != INTACT);
}

static void receive(struct uac3_stream *stream, const struct usb_request *req, enum fate fate,
		    unsigned int lost)
{
	struct uac3_pacer *pacer = &stream->pacer;

	if (lost)
		uac3_ring_catch_up(stream, uac3_pacer_add(pacer, lost * pacer->step));
	if (fate == INTACT && stream->flow.active) {
		unsigned int frames = req->actual / stream->frame_bytes;

		uac3_ring_write(stream, req->buf, frames);
		stream->timeline.frames += frames;
	}
}

/* Until the host fetches a packet the queue holds silence, so a brief selection takes no audio. */
static void send(struct uac3_stream *stream, struct usb_request *req)
{
	unsigned int frames = uac3_pacer_next(&stream->pacer);

	if (stream->flow.active) {
		uac3_ring_read(stream, req->buf, frames);
		stream->timeline.frames += frames;
	} else {
		uac3_wire_silence(stream->alt, req->buf, frames);
	}
	stream->queued += frames * stream->frame_bytes - req->length;
	req->length = frames * stream->frame_bytes;
	req->no_interrupt = false;
	uac3_batch_mark(stream, req);
}

/* Deals with the result of @req if it has just come @back, and makes it ready to be queued. */
void uac3_packet_cycle(struct uac3_stream *stream, struct usb_request *req, bool back)
{
	uac3_stream_assert_locked(stream);

	if (back) {
		enum fate fate = judge(stream, req);
		unsigned int lost = account(stream, req, fate);

		if (stream->dir == UAC3_OUT)
			receive(stream, req, fate, lost);
	}
	if (stream->dir == UAC3_IN)
		send(stream, req);
	else
		req->length = uac3_packet_bytes(stream->alt);
	uac3_ring_report(stream);
}

static bool cycle(void *user, struct usb_request *req, bool back)
{
	unsigned long flags = uac3_stream_lock(user);

	uac3_packet_cycle(user, req, back);
	uac3_stream_unlock(user, flags);
	return true;
}

static void start(void *user)
{
	struct uac3_stream *stream = user;
	unsigned long flags = uac3_stream_lock(stream);

	uac3_flow_end(stream);
	uac3_pacer_restart(&stream->pacer);
	stream->queued = 0;
	stream->batch_left = 1;
	uac3_stream_unlock(stream, flags);
}

/* Feedback needs none of the books, so it takes the lock without ending a stretch. */
static void write_feedback(struct uac3_stream *stream, struct usb_request *req)
{
	unsigned long flags;

	snd_pcm_stream_lock_irqsave(stream->substream, flags);
	if (!req->length)
		req->length = stream->offer->feedback_bytes;
	uac3_pace_feedback(stream->pacer.step, req->length, req->buf);
	snd_pcm_stream_unlock_irqrestore(stream->substream, flags);
}

static bool cycle_feedback(void *user, struct usb_request *req, bool back)
{
	write_feedback(user, req);
	return true;
}

static void complete_feedback(struct usb_ep *ep, struct usb_request *req)
{
	struct uac3_pipe *pipe = uac3_pipe_of(req);

	if (!uac3_pipe_may_bypass(req)) {
		uac3_pipe_complete(ep, req);
		return;
	}
	uac3_pipe_heard(pipe);
	write_feedback(pipe->user, req);
	uac3_pipe_requeue(ep, req);
}

const struct uac3_pipe_ops uac3_out_ops = {
	.start = start,
	.cycle = cycle,
	.complete = uac3_complete_out,
};

const struct uac3_pipe_ops uac3_in_ops = {
	.start = start,
	.cycle = cycle,
	.complete = uac3_complete_in,
};

const struct uac3_pipe_ops uac3_feedback_ops = {
	.cycle = cycle_feedback,
	.complete = complete_feedback,
};
