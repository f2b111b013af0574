// SPDX-License-Identifier: GPL-2.0-or-later
/* What a stream does when the host, the PCM or a control changes its terms. */

#include <linux/kernel.h>
#include <linux/ktime.h>
#include <linux/math64.h>

#include "../alsa/card.h"

#define RAMP_MS		10
/* A host that streams for less than this is only trying a setting. */
#define PROBE_MS	50

/* A synchronous endpoint has promised to follow the bus. */
static bool takes_pitch(const struct uac3_stream *stream)
{
	return stream->as->sync == USB_ENDPOINT_SYNC_ASYNC;
}

/* Works out again whatever depends on the setting, the rates and the pitch. */
static void update_steps(struct uac3_stream *stream)
{
	const struct uac3_alt *alt = stream->alt;

	uac3_stream_assert_locked(stream);

	if (alt) {
		u64 step = uac3_accum_step(stream->rate, takes_pitch(stream) ? stream->pitch : 0,
					   alt->per_second);

		stream->packet_accum.step = min(step, (u64)alt->max_frames << 32);
	}
	if (stream->ring.running)
		stream->idle_accum.step = uac3_accum_step(uac3_stream_runtime(stream)->rate,
							  stream->pitch, 1);
}

static void update_conversion(struct uac3_stream *stream)
{
	if (stream->alt && stream->ring.running)
		uac3_conversion_init(&stream->conversion, stream->alt,
				     &stream->card->model.streams[stream->dir].widest,
				     samples_to_bytes(uac3_stream_runtime(stream), 1));
}

static void update_active_rate(struct uac3_stream *stream)
{
	u32 rate = stream->alt && !stream->suspended ? stream->rate : 0;

	if (rate == stream->active_rate)
		return;
	stream->active_rate = rate;
	uac3_kcontrol_notify(stream->card, stream->card->rate_kcontrols[stream->dir]);
	uac3_timer_source_wake(stream->card);
}

static void host_stopped(struct uac3_stream *stream)
{
	uac3_streaming_stop(stream);
	stream->streamed = 0;
}

/* No flow is active while this holds of a running PCM. */
bool uac3_rates_differ(const struct uac3_stream *stream)
{
	uac3_stream_assert_locked(stream);

	return uac3_stream_runtime(stream)->rate != stream->rate;
}

/* Whether the host has shown that it means to stream at its present rate. */
bool uac3_rate_is_confirmed(const struct uac3_stream *stream)
{
	uac3_stream_assert_locked(stream);

	return stream->alt && stream->streamed > stream->alt->per_second * PROBE_MS / MSEC_PER_SEC;
}

void uac3_stream_init(struct uac3_stream *stream, struct snd_pcm_substream *substream)
{
	stream->substream = substream;
	uac3_stream_timer_init(stream);
	uac3_gain_init(&stream->gain, stream->card->model.streams[stream->dir].widest.channels);
	uac3_stream_update_gain(stream);
	uac3_stream_update_rate(stream);
}

/* Works out once what every packet needs to know of the setting. */
static void cache_setting(struct uac3_stream *stream)
{
	bool full_speed = READ_ONCE(stream->card->view)->speed == UAC3_FULL_SPEED;
	const struct uac3_alt *alt = stream->alt;

	stream->frame_bytes = uac3_frame_bytes(alt);
	stream->interval_ns = uac3_interval_ns(alt);
	stream->tracker.interval_ns = stream->interval_ns;
	stream->tracker.ticks = (full_speed ? 1000 : 8000) / alt->per_second;
	stream->tracker.by_parity = uac3_ep_queue_uses_frame_parity(stream->queue);
	stream->depth = uac3_queue_depth(&stream->card->model, alt);
	uac3_coalesce_init(stream);
}

/* The data and feedback pipes must be stopped. */
void uac3_stream_select(struct uac3_stream *stream, const struct uac3_as_interface *as,
			const struct uac3_alt *alt, struct uac3_ep_queue *queue)
{
	unsigned long flags = uac3_stream_lock(stream);

	host_stopped(stream);
	stream->as = as;
	stream->alt = alt;
	stream->queue = queue;
	if (alt)
		cache_setting(stream);
	stream->suspended = false;
	stream->starts = 0;
	update_steps(stream);
	update_conversion(stream);
	update_active_rate(stream);
	uac3_stream_unlock(stream, flags);
}

void uac3_stream_suspend(struct uac3_stream *stream, bool suspended)
{
	unsigned long flags = uac3_stream_lock(stream);

	if (suspended) {
		/* What is queued would otherwise go out after the resume. */
		if (stream->bus.streaming && stream->dir == UAC3_IN)
			uac3_ep_queue_restart_later(stream->queue, 0);
		host_stopped(stream);
	}
	stream->suspended = suspended;
	update_active_rate(stream);
	uac3_stream_unlock(stream, flags);
}

/* The PCM starts or stops. */
void uac3_stream_set_running(struct uac3_stream *stream, bool running)
{
	uac3_stream_assert_locked(stream);

	if (running && uac3_rates_differ(stream))
		uac3_streaming_stop(stream);

	stream->ring.running = running;
	uac3_audio_time_restart(stream);
	if (running) {
		if (!stream->bus.streaming)
			stream->audio.at = ktime_get_raw_ns();
		uac3_accum_restart(&stream->idle_accum);
		uac3_gain_ramp(&stream->gain, 0);
		update_steps(stream);
		update_conversion(stream);
		uac3_timer_source_wake(stream->card);
	}
	uac3_stream_timer_arm(stream);
}

/* Values are read under the stream's lock so that racing updates end on the newest. */
void uac3_stream_update_rate(struct uac3_stream *stream)
{
	struct uac3_card *card = stream->card;
	unsigned long flags = uac3_stream_lock(stream);

	host_stopped(stream);
	stream->rate = uac3_value(&card->values,
				  uac3_dir_control(&card->model, stream->dir, UAC3_CTL_FREQUENCY),
				  UAC3_MASTER);
	update_steps(stream);
	update_active_rate(stream);
	uac3_stream_unlock(stream, flags);
}

void uac3_stream_update_gain(struct uac3_stream *stream)
{
	const struct uac3_model *model = &stream->card->model;
	struct uac3_values *values = &stream->card->values;
	const struct uac3_control *mute, *volume;
	unsigned int channel;
	unsigned long flags;
	bool muted;

	if (!model->opts.soft_volume)
		return;

	mute = uac3_entity_control(model->feature[stream->dir], UAC3_CTL_MUTE);
	volume = uac3_entity_control(model->feature[stream->dir], UAC3_CTL_VOLUME);

	flags = uac3_stream_lock(stream);
	muted = mute && uac3_value(values, mute, UAC3_MASTER);
	for (channel = 0; channel < stream->gain.channels; channel++) {
		s32 level = volume ? uac3_value(values, volume, channel + 1) : 0;

		stream->gain.target[channel] = muted ? 0 : uac3_gain_factor(level);
	}
	uac3_gain_ramp(&stream->gain, stream->rate * RAMP_MS / MSEC_PER_SEC);
	uac3_stream_unlock(stream, flags);
}

/* Returns whether the pitch changed. */
bool uac3_stream_set_pitch(struct uac3_stream *stream, s32 pitch)
{
	unsigned long flags = uac3_stream_lock(stream);
	bool changed = pitch != stream->pitch;

	if (changed) {
		/* The time that has passed did so at the old pitch. */
		uac3_idle_advance(stream, ktime_get_raw_ns());
		stream->pitch = pitch;
		update_steps(stream);
		uac3_stream_timer_arm(stream);
	}
	uac3_stream_unlock(stream, flags);
	return changed;
}

/* Fills in the stream's part of @input, and returns whether either side is using it. */
bool uac3_stream_get_servo_input(struct uac3_stream *stream, struct uac3_servo_input *input)
{
	struct uac3_servo_stream *seen = &input->streams[stream->dir];
	const struct uac3_audio_time *audio = &stream->audio;
	unsigned long flags = uac3_stream_lock(stream);
	const struct uac3_bus_state *bus = &stream->bus;
	bool in_use = stream->ring.running || stream->active_rate;

	seen->rate = stream->ring.running ? uac3_stream_runtime(stream)->rate : stream->rate;
	/* The first packets are sized, and the first feedback is read, before any flow. */
	seen->on_bus = bus->streaming || !stream->ring.running;
	seen->steerable = !bus->streaming || takes_pitch(stream);
	if (bus->streaming || uac3_idle_is_running(stream)) {
		seen->audio.at = audio->at;
		seen->audio.position = mul_u64_u32_div(audio->frames, NSEC_PER_SEC, seen->rate) +
				       audio->lag;
		seen->audio.generation = audio->generation;
	}
	if (bus->streaming && !input->bus.generation) {
		input->bus.at = audio->at;
		input->bus.position = (bus->intervals + bus->pcm_ahead) * stream->interval_ns;
		input->bus.generation = bus->generation * UAC3_DIRS + stream->dir;
	}
	uac3_stream_unlock(stream, flags);
	return in_use;
}
