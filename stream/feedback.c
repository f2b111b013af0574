// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The explicit feedback endpoint.
 *
 * After an interval without a token, dwc2 with buffer DMA arms the endpoint again
 * only for a request that finds the queue empty. So a host that polls less often
 * than it may is answered only if there is one request. But queueing on an empty
 * endpoint just before the frame counter wraps makes dwc2 spin until it has, for
 * up to 1 ms with interrupts off. So there are two around the wrap, which costs
 * such a host a poll or two.
 *
 * A late interrupt can leave dwc2's count of frames two intervals ahead. It would
 * then spin at the wrap whatever is queued, so the endpoint stays empty across that.
 */

#include "../compat.h"
#include "internal.h"

/* Completions come up to two intervals apart, and can be numbered one ahead. */
#define INTERVALS_BEFORE_WRAP	3
#define INTERVALS_AFTER_WRAP	1
/* From the first of those intervals, this is safely past the wrap. */
#define RESTART_MS		12

static unsigned int interval_ticks(const struct uac3_ep_queue *queue)
{
	return 1 << (uac3_ep_queue_desc(queue)->bInterval - 1);
}

/* At full speed the parity changes with each interval, and a lone request gets the wrong one. */
static __always_inline bool needs_lone_request(const struct uac3_ep_queue *queue)
{
	return uac3_ep_queue_uses_frame_parity(queue) &&
	       uac3_ep_queue_speed(queue) == USB_SPEED_HIGH;
}

static __always_inline unsigned int wanted_depth(const struct uac3_ep_queue *queue,
						 const struct usb_request *req)
{
	unsigned int ticks = interval_ticks(queue);
	unsigned int position;

	if (!needs_lone_request(queue))
		return UAC3_FEEDBACK_REQUESTS;

	position = (req->frame_number + INTERVALS_BEFORE_WRAP * ticks) % UAC3_MICROFRAMES_PER_WRAP;
	return position < (INTERVALS_BEFORE_WRAP + INTERVALS_AFTER_WRAP) * ticks ?
	       UAC3_FEEDBACK_REQUESTS : 1;
}

static bool is_far_ahead(const struct uac3_ep_queue *queue, const struct usb_request *req)
{
	unsigned int lead;

	if (!needs_lone_request(queue))
		return false;

	lead = (req->frame_number - uac3_ep_queue_frame_number(queue)) % UAC3_MICROFRAMES_PER_WRAP;
	return lead > interval_ticks(queue) && lead < UAC3_MICROFRAMES_PER_WRAP / 2;
}

/* The OUT stream's packet size has changed. */
void uac3_feedback_update(struct uac3_stream *stream)
{
	u8 packet[sizeof(u64)] = {};

	uac3_stream_assert_locked(stream);

	uac3_encode_feedback(stream->timeline.accum.step, stream->as->feedback_bytes, packet);
	atomic64_set(&stream->feedback.value, get_unaligned_le64(packet));
}

/* The buffer is a whole cache line, so it has room for the longest value. */
static void fill(struct uac3_stream *stream, struct usb_request *req)
{
	put_unaligned_le64(atomic64_read(&stream->feedback.value), req->buf);
}

/* Context: atomic, under the queue's lock. The setting changes only while that is stopped. */
static bool prepare(void *context, struct usb_request *req)
{
	struct uac3_stream *stream = context;

	req->length = stream->as->feedback_bytes;
	fill(stream, req);
	return true;
}

/* Context: atomic. */
static __always_inline bool refill(void *context, struct usb_request *req, int status)
{
	struct uac3_stream *stream = context;

	if (!uac3_ep_queue_is_current(req))
		return false;
	if (!status && req->actual)
		atomic64_inc(&stream->feedback.packets);
	fill(stream, req);
	return true;
}

/* Context: atomic, under the queue's lock. */
static bool handle(void *context, struct usb_request *req, int status)
{
	struct uac3_ep_queue *queue = uac3_ep_queue_of(req);
	unsigned int depth = wanted_depth(queue, req);
	bool again = refill(context, req, status);

	if (depth > uac3_ep_queue_in_use(queue) && !status && is_far_ahead(queue, req)) {
		uac3_ep_queue_restart_later(queue, RESTART_MS);
		return false;
	}
	uac3_ep_queue_set_depth(queue, depth);
	return again;
}

/* Only the watchdog and a change of depth need the queue's lock. */
static void complete_feedback(struct usb_ep *ep, struct usb_request *req)
{
	struct uac3_ep_queue *queue = uac3_ep_queue_of(req);

	if (uac3_ep_queue_needs_success(queue) ||
	    (uac3_ep_queue_uses_frame_parity(queue) &&
	     uac3_ep_queue_in_use(queue) != wanted_depth(queue, req)))
		uac3_ep_queue_defer(ep, req);
	else
		uac3_ep_queue_complete(ep, req, refill);
}

const struct uac3_ep_queue_ops uac3_feedback_ops = {
	.prepare = prepare,
	.handle = handle,
	.complete = complete_feedback,
};
