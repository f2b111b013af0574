// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Interrupt coalescing: a batch of IN requests shares an interrupt, on controllers
 * that honour no_interrupt. That must not delay a period. The size of every packet
 * is known beforehand, so a batch is made to end with the request that ends one.
 *
 * OUT requests always interrupt. dwc3 gives back only one request for an event
 * that reports a short packet, as audio packets are, and any controller would
 * lose the unreported end of a stream when the host leaves the setting.
 */

#include <linux/kernel.h>

#include "internal.h"

/* The pointer moves only with an interrupt. */
#define MAX_BATCH_US	2000

void uac3_coalesce_init(struct uac3_stream *stream, unsigned int depth)
{
	unsigned int most = MAX_BATCH_US * stream->alt->per_second / USEC_PER_SEC;

	if (stream->dir == UAC3_OUT || !uac3_ep_queue_quirks(stream->queue)->shares_interrupts)
		most = 1;
	stream->coalesce.depth = depth;
	/* The rest of the queue is the margin for a late interrupt. */
	stream->coalesce.max_batch = clamp(depth * 3 / 8, 1U, most);
}

/* The first request of an endpoint interrupts. */
void uac3_coalesce_restart(struct uac3_stream *stream)
{
	stream->coalesce.left = 1;
}

/* For how much longer requests that share an interrupt may be on the controller. */
unsigned int uac3_coalesce_queued_us(const struct uac3_stream *stream)
{
	uac3_stream_assert_locked(stream);

	if (!uac3_is_streaming(stream) || stream->coalesce.max_batch == 1)
		return 0;
	return (stream->coalesce.depth + stream->coalesce.max_batch) *
	       (stream->timeline.tracker.interval_ns / NSEC_PER_USEC);
}

/* Returns the number of requests in the next batch, of which the last interrupts. */
unsigned int uac3_coalesce_length(const struct uac3_stream *stream)
{
	unsigned int count = stream->coalesce.max_batch;
	const struct uac3_timeline *line = &stream->timeline;
	struct uac3_accum accum = line->accum;
	u32 period, position, frames;
	u64 left;

	uac3_stream_assert_locked(stream);

	/* The batch may still be queued when streaming or the PCM starts, with any period size. */
	if (!uac3_is_streaming(stream))
		return 1;
	if (!stream->ring.running)
		return stream->pcm_open ? 1 : min_t(unsigned int, count,
						    stream->alt->per_second / MSEC_PER_SEC);

	/* A change of pitch can move the end of a period into a batch, which is then late. */
	count = clamp(line->tolerance_ns / 2 / line->tracker.interval_ns, 1U, count);

	/* By the time that the batch completes, a whole queue more will have been filled. */
	period = uac3_ring_runtime(&stream->ring)->period_size;
	position = stream->ring.position - stream->ring.lap_start +
		   uac3_accum_add(&accum, stream->coalesce.depth * accum.step);
	frames = period - position % period;
	left = ((u64)frames << 32) - accum.fraction;

	/* A bound from whole frames spares a division of 64 bits. */
	if (accum.step >> 32)
		count = min(count, frames / (u32)(accum.step >> 32) + 1);
	while ((count - 1) * accum.step >= left)
		count--;
	return count;
}
