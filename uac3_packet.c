// SPDX-License-Identifier: GPL-2.0-or-later
/* What happens to each isochronous packet. */

#include <linux/kernel.h>
#include <linux/ktime.h>

#include "uac3_card.h"

#define CREATE_TRACE_POINTS
#include "uac3_trace.h"

/* The bits of a request's frame_number that every controller counts. */
#define FRAME_NUMBER_MASK	0x7ff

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
	if (req->status || req->actual > req->length || req->actual % uac3_frame_bytes(stream->alt))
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
	const struct uac3_view *view = READ_ONCE(stream->card->view);
	unsigned int clock = view->speed == UAC3_FULL_SPEED ? 1000 : 8000;
	struct uac3_flow *flow = &stream->flow;
	unsigned int ticks = (req->frame_number - flow->frame_number) & FRAME_NUMBER_MASK;
	unsigned int scaled = ticks * stream->alt->per_second;

	flow->frame_number = req->frame_number;
	if (!flow->intervals)
		return 0;
	if (scaled == clock)
		flow->numbered = true;
	/* A step backwards is the controller repeating itself. */
	if (scaled <= clock || !flow->numbered || ticks > FRAME_NUMBER_MASK / 2)
		return 0;
	return scaled / clock - 1;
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

	trace_uac3_packet(stream->card->alsa->number, stream->dir, req);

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

	skipped = count_skipped(stream, req);
	flow->absent += skipped + (fate == MISSED);
	flow->intervals += skipped + 1;
	stream->timeline.at = now;
	/* Controllers go on reporting failures when the host has merely stopped, but no data. */
	if (fate == INTACT || (fate == DAMAGED && req->actual)) {
		stream->counters.missed += flow->absent;
		flow->absent = 0;
		flow->last_packet = now;
	}
	return skipped + (fate != INTACT);
}

static void receive(struct uac3_stream *stream, const struct usb_request *req)
{
	enum fate fate = judge(stream, req);
	unsigned int lost = account(stream, req, fate);
	struct uac3_pacer *pacer = &stream->pacer;

	if (lost)
		uac3_ring_catch_up(stream, uac3_pacer_add(pacer, lost * pacer->step));
	if (fate == INTACT && stream->flow.active) {
		unsigned int frames = req->actual / uac3_frame_bytes(stream->alt);

		uac3_ring_write(stream, req->buf, frames);
		stream->timeline.frames += frames;
	}
}

static bool cycle_out(void *user, struct usb_request *req, bool back)
{
	struct uac3_stream *stream = user;
	unsigned long flags = uac3_stream_lock(stream);

	if (back)
		receive(stream, req);
	req->length = uac3_packet_bytes(stream->alt);
	uac3_ring_report(stream);
	uac3_stream_unlock(stream, flags);
	return true;
}

/* Until the host fetches a packet the queue holds silence, so a brief selection takes no audio. */
static bool cycle_in(void *user, struct usb_request *req, bool back)
{
	struct uac3_stream *stream = user;
	unsigned long flags = uac3_stream_lock(stream);
	unsigned int frames;

	if (back) {
		stream->queued -= req->length / uac3_frame_bytes(stream->alt);
		account(stream, req, judge(stream, req));
	}

	frames = uac3_pacer_next(&stream->pacer);
	if (stream->flow.active) {
		uac3_ring_read(stream, req->buf, frames);
		stream->timeline.frames += frames;
	} else {
		uac3_wire_silence(stream->alt, req->buf, frames);
	}
	req->length = frames * uac3_frame_bytes(stream->alt);
	stream->queued += frames;

	uac3_ring_report(stream);
	uac3_stream_unlock(stream, flags);
	return true;
}

static void start(void *user)
{
	struct uac3_stream *stream = user;
	unsigned long flags = uac3_stream_lock(stream);

	uac3_flow_end(stream);
	uac3_pacer_restart(&stream->pacer);
	stream->queued = 0;
	uac3_stream_unlock(stream, flags);
}

static bool cycle_feedback(void *user, struct usb_request *req, bool back)
{
	struct uac3_stream *stream = user;
	unsigned long flags = uac3_stream_lock(stream);

	req->length = stream->offer->feedback_bytes;
	uac3_pace_feedback(stream->pacer.step, req->length, req->buf);
	uac3_stream_unlock(stream, flags);
	return true;
}

const struct uac3_pipe_ops uac3_out_ops = { .start = start, .cycle = cycle_out };
const struct uac3_pipe_ops uac3_in_ops = { .start = start, .cycle = cycle_in };
const struct uac3_pipe_ops uac3_feedback_ops = { .cycle = cycle_feedback };
