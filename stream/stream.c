// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A stream's life cycle and parameters. The alternate setting, the rate, the
 * pitch and the volume can each change at any time. Whatever follows from them is
 * computed here, when they do, so that a packet has only to look it up.
 */

#include <linux/kernel.h>
#include <linux/ktime.h>
#include <linux/math64.h>
#include <linux/slab.h>

#include "clock_servo.h"
#include "internal.h"

#define RAMP_MS		10

/* A synchronous endpoint has promised to follow the bus. */
static bool takes_pitch(const struct uac3_stream *stream)
{
	return stream->as->sync == USB_ENDPOINT_SYNC_ASYNC;
}

static void update_steps(struct uac3_stream *stream)
{
	const struct uac3_alt *alt = stream->alt;
	u64 step;

	uac3_stream_assert_locked(stream);

	if (!alt)
		return;
	step = uac3_accum_step(stream->rate, takes_pitch(stream) ? stream->pitch : 0,
			       alt->per_second);
	stream->timeline.accum.step = min(step, (u64)alt->max_frames << 32);
	uac3_feedback_update(stream);
}

/* What the board plays is its own program's to know, so only what the host sends is reported. */
static enum uac3_format_kind kind_on_bus(const struct uac3_stream *stream)
{
	if (!stream->alt)
		return UAC3_FORMAT_KINDS;
	return stream->dir == UAC3_OUT ? uac3_payload_kind(&stream->payload) :
					 stream->alt->format->kind;
}

/* For a new setting or rate, and for IN also for a new start of the PCM. */
static void reset_payload(struct uac3_stream *stream)
{
	const struct uac3_conversion *conversion = &stream->conversion;
	const struct uac3_alt *alt = stream->alt;

	if (!alt)
		return;
	uac3_payload_init(&stream->payload, alt->format->kind);
	if (stream->dir == UAC3_OUT) {
		uac3_payload_detect(&stream->payload, alt->format->subslot_size,
				    alt->layout.channels, stream->rate);
		stream->payload.joins = stream->model->controller.quirks.loses_start;
	} else if (stream->ring.running &&
		   (stream->model->opts.soft_volume || !conversion->same_bytes)) {
		uac3_payload_detect(&stream->payload, conversion->pcm_size,
				    conversion->pcm_channels, stream->rate);
	}
}

static void report_kind(struct uac3_stream *stream, enum uac3_format_kind before)
{
	if (kind_on_bus(stream) != before)
		stream->notify(stream->context, UAC3_STREAM_FORMAT_CHANGED);
}

/* The host has chosen a setting, or the PCM has started. */
void uac3_stream_reconfigure(struct uac3_stream *stream)
{
	snd_pcm_format_t format;

	update_steps(stream);
	if (!stream->alt || !stream->ring.running)
		return;
	format = uac3_ring_runtime(&stream->ring)->format;
	uac3_conversion_init(&stream->conversion, stream->alt, stream->dir,
			     &stream->model->streams[stream->dir].widest,
			     uac3_format_from_alsa((__force int)format));
	if (stream->dir == UAC3_IN)
		reset_payload(stream);
}

/* Whether the PCM has the host's rate and kind. If not, packets do not start streaming. */
bool uac3_stream_suits(const struct uac3_stream *stream, const struct snd_pcm_runtime *runtime)
{
	const struct uac3_sample_format *format = stream->alt ? stream->alt->format : NULL;

	uac3_stream_assert_locked(stream);

	if (runtime->rate != stream->rate)
		return false;
	if (!format)
		return true;
	return uac3_alsa_formats(format) & pcm_format_to_bits(runtime->format) &&
	       (stream->pcm_kind == format->kind || stream->pcm_kind == UAC3_FORMAT_KINDS);
}

static void update_active_rate(struct uac3_stream *stream)
{
	u32 rate = stream->alt && !stream->suspended ? stream->rate : 0;

	if (rate == stream->active_rate)
		return;
	stream->active_rate = rate;
	stream->notify(stream->context, UAC3_STREAM_RATE_CHANGED);
}

static void count_xrun(void *context)
{
	struct uac3_stream *stream = context;
	bool in = stream->dir == UAC3_IN;

	if (in)
		stream->counters.underruns++;
	else
		stream->counters.overruns++;
	uac3_value_set(stream->values,
		       uac3_stream_control(stream->model, stream->dir,
					   in ? UAC3_CTL_UNDERRUN : UAC3_CTL_OVERRUN),
		       UAC3_MASTER, true);
}

/*
 * Returns NULL for lack of memory. @model, @values, @timebase and @substream must last
 * until the stream is shut down and its PCM is closed.
 *
 * Context: process, may sleep.
 */
struct uac3_stream *uac3_stream_new(const struct uac3_model *model, struct uac3_values *values,
				    struct uac3_timebase *timebase, enum uac3_dir dir,
				    struct snd_pcm_substream *substream,
				    uac3_stream_notify_t notify, void *context)
{
	struct uac3_stream *stream = kzalloc(sizeof(*stream), GFP_KERNEL);

	if (!stream)
		return NULL;

	stream->model = model;
	stream->values = values;
	stream->dir = dir;
	stream->substream = substream;
	stream->notify = notify;
	stream->context = context;
	uac3_stream_timer_init(stream);
	uac3_timeline_init(&stream->timeline, dir, model->opts.idle == UAC3_IDLE_RUN, timebase);
	uac3_ring_init(&stream->ring, substream, count_xrun, stream);
	uac3_gain_init(&stream->gain, model->streams[dir].widest.channels);
	uac3_stream_update_gain(stream);
	uac3_stream_set_clock(stream, model->streams[dir].clock);
	return stream;
}

/*
 * Stops the PCM and waits for the timer. No setting may be selected, and trigger
 * must refuse to start, so that nothing arms the timer again.
 *
 * Context: process, may sleep. Takes the stream lock.
 */
void uac3_stream_shutdown(struct uac3_stream *stream)
{
	might_sleep();

	/* ALSA's disconnect skips the stop trigger if a PCM linked to this one is not set up. */
	uac3_stream_pcm_hw_free(stream);
	hrtimer_cancel(&stream->timer);
}

/*
 * @stream is NULL, has never been used, or has been shut down.
 *
 * Context: any.
 */
void uac3_stream_free(struct uac3_stream *stream)
{
	kfree(stream);
}

static void cache_setting(struct uac3_stream *stream, const struct uac3_view *view)
{
	const struct uac3_alt *alt = stream->alt;
	struct uac3_timeline_bus bus = {
		.interval_ns = uac3_interval_ns(alt),
		.ticks = (view->speed == UAC3_FULL_SPEED ? 1000 : 8000) / alt->per_second,
		.by_parity = uac3_ep_queue_uses_frame_parity(stream->queue),
		.depth = uac3_queue_depth(stream->model, alt),
		.longest_ns = max(uac3_longest_interval_ns(&view->as[UAC3_OUT]),
				  uac3_longest_interval_ns(&view->as[UAC3_IN])),
	};

	stream->frame_bytes = uac3_frame_bytes(alt);
	uac3_coalesce_init(stream, bus.depth);
	bus.batch = stream->coalesce.max_batch;
	uac3_timeline_select(&stream->timeline, &bus);
}

/*
 * The host has chosen @alt of @view, which @queue is about to serve. @alt and @queue
 * are NULL for setting 0. The data and feedback queues must be stopped.
 *
 * Context: any. Takes the stream lock.
 */
void uac3_stream_select(struct uac3_stream *stream, const struct uac3_view *view,
			const struct uac3_alt *alt, struct uac3_ep_queue *queue)
{
	unsigned long flags = uac3_stream_lock(stream);
	enum uac3_format_kind before = kind_on_bus(stream);

	uac3_packets_reset(stream, true);
	stream->as = alt ? &view->as[stream->dir] : NULL;
	stream->alt = alt;
	stream->queue = queue;
	if (alt)
		cache_setting(stream, view);
	stream->suspended = false;
	uac3_stream_reconfigure(stream);
	reset_payload(stream);
	report_kind(stream, before);
	update_active_rate(stream);
	uac3_stream_unlock(stream, flags);
}

/* Context: any. Takes the stream lock. */
void uac3_stream_suspend(struct uac3_stream *stream, bool suspended)
{
	unsigned long flags = uac3_stream_lock(stream);

	if (suspended) {
		/* What is queued would otherwise go out after the resume. */
		if (uac3_is_streaming(stream) && stream->dir == UAC3_IN)
			uac3_ep_queue_restart_later(stream->queue, 0);
		uac3_packets_reset(stream, false);
	}
	stream->suspended = suspended;
	update_active_rate(stream);
	uac3_stream_unlock(stream, flags);
}

/* Values are read under the stream lock, so that racing updates end on the newest. */
static void read_rate(struct uac3_stream *stream)
{
	enum uac3_format_kind before = kind_on_bus(stream);

	uac3_stream_assert_locked(stream);

	uac3_packets_reset(stream, false);
	stream->rate = uac3_value(stream->values, stream->clock->rate, UAC3_MASTER);
	update_steps(stream);
	reset_payload(stream);
	report_kind(stream, before);
	update_active_rate(stream);
}

/*
 * Puts the stream on the clock domain that the host's configuration gives it.
 *
 * Context: any. Takes the stream lock.
 */
void uac3_stream_set_clock(struct uac3_stream *stream, const struct uac3_clock_domain *clock)
{
	unsigned long flags = uac3_stream_lock(stream);

	stream->clock = clock;
	read_rate(stream);
	uac3_stream_unlock(stream, flags);
}

/*
 * The control @rate has a new value, which matters if it is that of the stream's domain.
 *
 * Context: any. Takes the stream lock.
 */
void uac3_stream_update_rate(struct uac3_stream *stream, const struct uac3_control *rate)
{
	unsigned long flags = uac3_stream_lock(stream);

	if (stream->clock->rate == rate)
		read_rate(stream);
	uac3_stream_unlock(stream, flags);
}

/* Context: any. Takes the stream lock. */
void uac3_stream_update_gain(struct uac3_stream *stream)
{
	const struct uac3_model *model = stream->model;
	struct uac3_values *values = stream->values;
	const struct uac3_control *mute, *volume;
	unsigned int channel;
	unsigned long flags;

	if (!model->opts.soft_volume)
		return;

	mute = model->streams[stream->dir].roles[UAC3_ROLE_MUTE];
	volume = model->streams[stream->dir].roles[UAC3_ROLE_VOLUME];

	flags = uac3_stream_lock(stream);
	stream->gain.muted = mute && uac3_value(values, mute, UAC3_MASTER);
	for (channel = 0; channel < stream->gain.channels; channel++) {
		s32 level = volume ? uac3_value(values, volume, channel + 1) : 0;

		stream->gain.target[channel] = stream->gain.muted ? 0 : uac3_gain_factor(level);
	}
	uac3_gain_ramp(&stream->gain, stream->rate * RAMP_MS / MSEC_PER_SEC);
	uac3_stream_unlock(stream, flags);
}

/*
 * Returns whether the pitch changed.
 *
 * Context: any. Takes the stream lock.
 */
bool uac3_stream_set_pitch(struct uac3_stream *stream, s32 pitch)
{
	unsigned long flags = uac3_stream_lock(stream);
	bool changed = pitch != stream->pitch;

	if (changed) {
		u64 now = ktime_get_raw_ns();

		/* The time that has passed did so at the old pitch. */
		uac3_stream_advance(stream, now);
		stream->pitch = pitch;
		update_steps(stream);
		uac3_timeline_set_pitch(&stream->timeline, pitch);
		uac3_stream_timer_arm(stream, now);
	}
	uac3_stream_unlock(stream, flags);
	return changed;
}

static enum uac3_stream_state current_state(const struct uac3_stream *stream)
{
	if (stream->suspended)
		return UAC3_STREAM_SUSPENDED;
	/* The timer may be yet to notice. */
	if (uac3_is_streaming(stream) &&
	    !uac3_timeline_has_timed_out(&stream->timeline, ktime_get_raw_ns()))
		return UAC3_STREAM_STREAMING;
	return stream->alt ? UAC3_STREAM_SELECTED : UAC3_STREAM_IDLE;
}

/* Context: any. Takes the stream lock. */
struct uac3_stream_status uac3_stream_status(struct uac3_stream *stream)
{
	unsigned long flags = uac3_stream_lock(stream);
	struct uac3_stream_status status = {
		.state = current_state(stream),
		.setting = stream->alt ? stream->alt - stream->as->alts + 1 : 0,
		.alt = stream->alt,
		.rate = stream->active_rate,
		.kind = kind_on_bus(stream),
		.pitch = stream->pitch,
		.flowing = uac3_is_streaming(stream),
		.pcm_running = stream->ring.running,
		.counters = stream->counters,
	};

	status.counters.missed = stream->timeline.missed;
	status.counters.feedback = atomic64_read(&stream->feedback.packets);
	uac3_stream_unlock(stream, flags);
	return status;
}

/*
 * Fills in the stream's part of @input, and the bus's unless another stream has.
 * Returns whether the host or the board is using the stream.
 *
 * Context: any. Takes the stream lock.
 */
bool uac3_stream_get_servo_input(struct uac3_stream *stream, struct uac3_servo_input *input)
{
	struct uac3_servo_stream *own = &input->streams[stream->dir];
	const struct uac3_timeline *line = &stream->timeline;
	unsigned long flags = uac3_stream_lock(stream);
	bool running = stream->ring.running;
	bool in_use = running || stream->active_rate;
	bool streaming = uac3_is_streaming(stream);
	u64 frame, time;

	own->rate = running ? uac3_ring_runtime(&stream->ring)->rate : stream->rate;
	/* The first packets are sized, and the first feedback is read, before streaming starts. */
	own->on_bus = streaming || !running;
	own->steerable = !streaming || takes_pitch(stream);
	input->idle_on_bus |= streaming && running;
	if (uac3_timeline_read(line, &frame, &time)) {
		own->audio.at = time;
		own->audio.position = mul_u64_u32_div(frame, NSEC_PER_SEC, own->rate);
		own->audio.generation = line->generation;
	}
	if (streaming && !input->bus.generation) {
		input->bus.at = uac3_interval_due(&line->tracker);
		input->bus.position = line->tracker.intervals * line->tracker.interval_ns;
		input->bus.generation = line->bus_generation * UAC3_DIRS + stream->dir;
	}
	uac3_stream_unlock(stream, flags);
	return in_use;
}
