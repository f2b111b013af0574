// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * /proc/asound/cardN/status: the state and the counters, as lines of "key: value".
 * Programs parse it, so keys and values are ABI.
 */

#include <sound/info.h>

#include "internal.h"
#include "timer_source.h"

static const char *const speed_names[] = { "full", "high", "super" };

static const char *const state_names[] = {
	[UAC3_STREAM_IDLE] = "idle",
	[UAC3_STREAM_SELECTED] = "selected",
	[UAC3_STREAM_STREAMING] = "streaming",
	[UAC3_STREAM_SUSPENDED] = "suspended",
};

static void print_stream(struct snd_info_buffer *buffer, struct uac3_card *card, enum uac3_dir dir)
{
	struct uac3_stream_status status = uac3_stream_status(card->streams[dir]);
	const char *side = dir == UAC3_OUT ? "capture" : "playback";
	const struct uac3_counters *counters = &status.counters;
	const struct uac3_alt *alt = status.alt;

	snd_iprintf(buffer, "%s.host: %s\n", side, state_names[status.state]);
	snd_iprintf(buffer, "%s.pcm: %s\n", side, status.pcm_running ? "running" : "stopped");
	snd_iprintf(buffer, "%s.alt: %u\n", side, status.setting);
	snd_iprintf(buffer, "%s.rate: %u\n", side, status.rate);
	snd_iprintf(buffer, "%s.channels: %u\n", side, alt ? alt->layout.channels : 0);
	snd_iprintf(buffer, "%s.ssize: %u\n", side, alt ? alt->format->subslot_size : 0);
	snd_iprintf(buffer, "%s.format: %s\n", side, alt ? uac3_format_name(status.kind) : "none");
	snd_iprintf(buffer, "%s.interval_us: %u\n", side, alt ? uac3_interval_ns(alt) / 1000 : 0);
	snd_iprintf(buffer, "%s.requests: %u\n", side,
		    alt ? uac3_queue_depth(&card->model, alt) : 0);
	snd_iprintf(buffer, "%s.packet_limit: %u\n", side,
		    uac3_controller_limit(&card->model.controller, dir));
	snd_iprintf(buffer, "%s.pitch_ppb: %d\n", side, status.pitch);
	if (card->timer_source)
		snd_iprintf(buffer, "%s.phase_ns: %d\n", side,
			    uac3_timer_source_status(card->timer_source).phase[dir]);
	snd_iprintf(buffer, "%s.packets: %llu\n", side, counters->packets);
	snd_iprintf(buffer, "%s.missed: %llu\n", side, counters->missed);
	snd_iprintf(buffer, "%s.errors: %llu\n", side, counters->errors);
	snd_iprintf(buffer, "%s.underruns: %llu\n", side, counters->underruns);
	snd_iprintf(buffer, "%s.overruns: %llu\n", side, counters->overruns);
	if (dir == UAC3_OUT)
		snd_iprintf(buffer, "%s.feedback: %llu\n", side, counters->feedback);
}

/* Context: process, may sleep. */
static void print_status(struct snd_info_entry *entry, struct snd_info_buffer *buffer)
{
	struct uac3_card *card = entry->private_data;
	const struct uac3_view *view = READ_ONCE(card->view);
	enum uac3_dir dir;

	snd_iprintf(buffer, "protocol: %s\n", view ? uac3_protocol_names[view->protocol] : "none");
	snd_iprintf(buffer, "speed: %s\n", view ? speed_names[view->speed] : "none");
	if (card->model.opts.ms_os)
		snd_iprintf(buffer, "enumeration: %s\n",
			    uac3_enumeration_name(READ_ONCE(card->alternate)));
	if (card->lacks_interrupt)
		snd_iprintf(buffer, "interrupt: unavailable\n");
	if (card->lacks_wakeup)
		snd_iprintf(buffer, "wakeup: unavailable\n");
	if (card->timer_source) {
		struct uac3_timer_source_status status;

		status = uac3_timer_source_status(card->timer_source);
		snd_iprintf(buffer, "clock.state: %s\n", uac3_servo_state_names[status.state]);
		snd_iprintf(buffer, "clock.error_ppb: %d\n", status.error);
	}
	uac3_for_each_dir(dir)
		if (card->streams[dir])
			print_stream(buffer, card, dir);
}

int uac3_proc_create(struct uac3_card *card)
{
	/* Without procfs there is nothing to create, and ALSA would call that a failure. */
	if (!IS_ENABLED(CONFIG_SND_PROC_FS))
		return 0;
	return snd_card_ro_proc_new(card->alsa, "status", card, print_status);
}
