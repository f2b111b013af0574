// SPDX-License-Identifier: GPL-2.0-or-later
/* /proc/asound/cardN/status: the live state and the counters, one "key: value" a line. */

#include <sound/info.h>

#include "card.h"

static const char *const speed_names[] = { "full", "high", "super" };

static const char *host_state(const struct uac3_stream *stream)
{
	if (stream->suspended)
		return "suspended";
	if (stream->bus.streaming)
		return "streaming";
	return stream->alt ? "selected" : "idle";
}

static void print_stream(struct snd_info_buffer *buffer, struct uac3_stream *stream)
{
	const char *side = stream->dir == UAC3_OUT ? "capture" : "playback";
	unsigned long flags = uac3_stream_lock(stream);
	struct uac3_counters counters = stream->counters;
	const struct uac3_as_interface *as = stream->as;
	const struct uac3_alt *alt = stream->alt;
	const char *host = host_state(stream);
	bool running = stream->ring.running;
	u32 rate = stream->active_rate;
	s32 pitch = stream->pitch;

	uac3_stream_unlock(stream, flags);

	snd_iprintf(buffer, "%s.host: %s\n", side, host);
	snd_iprintf(buffer, "%s.pcm: %s\n", side, running ? "running" : "stopped");
	snd_iprintf(buffer, "%s.alt: %td\n", side, alt ? alt - as->alts + 1 : 0);
	snd_iprintf(buffer, "%s.rate: %u\n", side, rate);
	snd_iprintf(buffer, "%s.channels: %u\n", side, alt ? alt->layout.channels : 0);
	snd_iprintf(buffer, "%s.ssize: %u\n", side, alt ? alt->ssize : 0);
	snd_iprintf(buffer, "%s.interval_us: %u\n", side, alt ? uac3_interval_ns(alt) / 1000 : 0);
	snd_iprintf(buffer, "%s.requests: %u\n", side,
		    alt ? uac3_queue_depth(&stream->card->model, alt) : 0);
	snd_iprintf(buffer, "%s.packet_limit: %u\n", side,
		    uac3_controller_limit(&stream->card->model.controller, stream->dir));
	snd_iprintf(buffer, "%s.pitch_ppb: %d\n", side, pitch);
	if (uac3_has_timer_source(stream->card))
		snd_iprintf(buffer, "%s.phase_ns: %d\n", side,
			    uac3_timer_source_status(stream->card).phase[stream->dir]);
	snd_iprintf(buffer, "%s.packets: %llu\n", side, counters.packets);
	snd_iprintf(buffer, "%s.missed: %llu\n", side, counters.missed);
	snd_iprintf(buffer, "%s.errors: %llu\n", side, counters.errors);
	snd_iprintf(buffer, "%s.underruns: %llu\n", side, counters.underruns);
	snd_iprintf(buffer, "%s.overruns: %llu\n", side, counters.overruns);
	if (stream->dir == UAC3_OUT)
		snd_iprintf(buffer, "%s.feedback: %llu\n", side, counters.feedback);
}

static void print_status(struct snd_info_entry *entry, struct snd_info_buffer *buffer)
{
	struct uac3_card *card = entry->private_data;
	const struct uac3_view *view = READ_ONCE(card->view);
	enum uac3_dir dir;

	snd_iprintf(buffer, "protocol: %s\n", view ? uac3_protocol_names[view->protocol] : "none");
	snd_iprintf(buffer, "speed: %s\n", view ? speed_names[view->speed] : "none");
	if (uac3_has_timer_source(card)) {
		struct uac3_timer_source_status clock = uac3_timer_source_status(card);

		snd_iprintf(buffer, "clock.state: %s\n", uac3_servo_state_names[clock.state]);
		snd_iprintf(buffer, "clock.error_ppb: %d\n", clock.error);
	}
	uac3_for_each_dir(dir)
		if (card->streams[dir].substream)
			print_stream(buffer, &card->streams[dir]);
}

int uac3_proc_create(struct uac3_card *card)
{
	/* Without procfs there is nothing to create, and ALSA would call that a failure. */
	if (!IS_ENABLED(CONFIG_SND_PROC_FS))
		return 0;
	return snd_card_ro_proc_new(card->alsa, "status", card, print_status);
}
