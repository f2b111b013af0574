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
 */

#include "internal.h"

/* Completions come up to two intervals apart, and can be numbered one ahead. */
#define INTERVALS_BEFORE_WRAP	3
#define INTERVALS_AFTER_WRAP	1

/* At full speed the parity changes with each interval, and a lone request gets the wrong one. */
static unsigned int wanted_depth(const struct uac3_ep_queue *queue, const struct usb_request *req)
{
	unsigned int ticks = 1 << (uac3_ep_queue_desc(queue)->bInterval - 1);
	unsigned int position;

	if (!uac3_ep_queue_uses_frame_parity(queue) || uac3_ep_queue_speed(queue) != USB_SPEED_HIGH)
		return UAC3_FEEDBACK_REQUESTS;

	position = (req->frame_number + INTERVALS_BEFORE_WRAP * ticks) % UAC3_MICROFRAMES_PER_WRAP;
	return position < (INTERVALS_BEFORE_WRAP + INTERVALS_AFTER_WRAP) * ticks ?
	       UAC3_FEEDBACK_REQUESTS : 1;
}

/*
 * Context: atomic, under the queue's lock. Takes the stream lock, without a flush
 * since it uses nothing that the fast path defers.
 */
static bool process_feedback(void *context, struct usb_request *req, bool completed)
{
	struct uac3_ep_queue *queue = uac3_ep_queue_of(req);
	struct uac3_stream *stream = context;
	unsigned long flags;

	if (completed)
		uac3_ep_queue_set_depth(queue, wanted_depth(queue, req));

	snd_pcm_stream_lock_irqsave(stream->substream, flags);
	if (completed && !req->status && req->actual)
		stream->counters.feedback++;
	req->length = stream->as->feedback_bytes;
	uac3_encode_feedback(stream->packet_accum.step, req->length, req->buf);
	snd_pcm_stream_unlock_irqrestore(stream->substream, flags);
	return true;
}

const struct uac3_ep_queue_ops uac3_feedback_ops = { .process = process_feedback };
