// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * When a link opens and closes its two PCMs. The gadget's is opened as soon as the host
 * selects the stream, so that it gathers the audio while the converter is being opened.
 * A DAC may pop, or click a relay, so it is opened only for a host that means to play.
 */

#include <sys/eventfd.h>
#include <unistd.h>

#include "cards.h"
#include "clock.h"
#include "link.h"
#include "status_file.h"
#include "transfer.h"

/* A host that sends only silence, and for less than this, is trying a format. */
#define PROBE_TIME	0.06
#define LISTEN_EVERY	0.001
/* The converter stays open between two tracks. */
#define LINGER_TIME	5.0
#define LINGER_CHECK	0.1
/* For the end of a track, beyond the delay. */
#define TAIL_PATIENCE	0.1
/* The pause after an error doubles from the first of these to the last. */
#define FIRST_RETRY	0.002
#define LAST_RETRY	0.5
/* An error that is gone by then came of the host's changing its mind. */
#define REPORTED_RETRY	0.008
/* A host that stops empties the sink too, before that is known. */
#define XRUN_DOUBT	0.05
/* With 32 bits ALSA's count of unread frames wraps, at 768 kHz after some 20 minutes. */
#define UNREAD_TIME	600.0
#define MAX_POLLERS	8

struct link {
	struct link_setup setup;
	int news_fd;			/* readable once the next group has changed */

	/* Guards the members of this group. */
	pthread_mutex_t lock;
	struct host_stream told[UAC3_DIRS];
	bool stops;

	/* The rest is the link's thread's. */
	struct host_stream host[UAC3_DIRS];
	struct pcm gadget;
	double gadget_since;		/* when it was opened */
	struct pcm converter;
	unsigned int converter_for;	/* the host's rate that it was opened for */
	double used_at;			/* when the host last needed it */
	bool has_sound;			/* the stream is known not to be a probe */
	bool transfers;
	bool continues;			/* the next transfer has the last one's stream */
	const char *obstacle;		/* the one that the status has */
	double ended_at;		/* of the last transfer */
	struct transfer transfer;
	struct factors factors;
	double xruns_count_at;		/* for those of the transfer */
	double retry_at;
	double retry_pause;
};

static const struct converter *planned(const struct link *link, enum uac3_dir dir)
{
	return &link->setup.plan->converters[dir];
}

static bool is_streaming(const struct link *link)
{
	const struct host_stream *host = &link->host[link->setup.dir];

	return host->streaming && host->rate;
}

static void set_state(struct link *link, enum link_state state, const struct failure *reason)
{
	status_file_set(link->setup.status, state, reason);
}

/* Opening a PCM takes long, and must not hold up the other link's audio. */
static void set_transfers(struct link *link, bool transfers)
{
	link->transfers = transfers;
	if (link->setup.priority)
		pthread_setschedprio(pthread_self(), link->setup.priority + transfers);
}

static void end_transfer(struct link *link)
{
	if (!link->transfers)
		return;
	transfer_end(&link->transfer);
	if (link->setup.input)
		mix_end_stream(link->setup.input);
	link->obstacle = NULL;
	set_transfers(link, false);
	link->ended_at = clock_now();
	link->transfer.xruns = 0;
	set_state(link, LINK_IDLE, NULL);
}

static void close_converter(struct link *link)
{
	pcm_close(&link->converter);
	volume_release(link->setup.volume);
}

static void report(struct link *link, const struct pcm *pcm, int err)
{
	const struct link_setup *setup = &link->setup;
	const struct converter *converter = planned(link, setup->dir);
	enum link_state state = err == -EBUSY ? LINK_BUSY : LINK_FAILED;
	struct failure reason;

	if (pcm->is_gadget) {
		struct converter own = {};

		scnprintf(own.card, sizeof(own.card), "%d", setup->card);
		describe(&reason, "%s: the gadget's own PCM", converter_key(setup->dir));
		cards_add_cause(&own, pcm->plays, err, &reason);
	} else {
		if (cards_is_missing(converter))
			state = LINK_MISSING;
		cards_explain(setup->gadget, converter, setup->dir, err, &reason);
	}
	set_state(link, state, &reason);
}

/* Closes the PCM that has failed, and returns when to try again. */
static double recover(struct link *link, struct pcm *pcm, int err, double now)
{
	link->setup.status->xruns += link->transfers && link->transfer.placed && !pcm->is_gadget;
	end_transfer(link);
	link->continues = false;
	if (pcm->is_gadget)
		pcm_close(pcm);
	else
		close_converter(link);

	link->retry_pause = clamp(2 * link->retry_pause, FIRST_RETRY, LAST_RETRY);
	link->retry_at = now + link->retry_pause;
	if (link->retry_pause >= REPORTED_RETRY)
		report(link, pcm, err);
	return link->retry_at;
}

static int open_pcm(struct link *link, struct pcm *pcm, unsigned int rate,
		    enum uac3_format_kind kind)
{
	const struct link_setup *setup = &link->setup;
	struct path own = make_path("hw:%d,0", setup->card);
	const struct converter *converter = planned(link, setup->dir);
	double packet = gadget_card_interval(setup->card, setup->dir);
	bool is_gadget = pcm == &link->gadget;
	struct pcm_request request = {
		.name = is_gadget ? own.text : converter->pcm,
		.plays = is_gadget == (setup->dir == UAC3_IN),
		.is_gadget = is_gadget,
		.kind = kind,
		.rate = rate,
		.channels = is_gadget ? 1 : max(link->gadget.channels, 2U),
		.latency = link->transfer.latency,
	};
	double delay = request.latency - (is_gadget ? 0 : link->gadget.beyond + packet);

	if (!converter->paced ||
	    (converter->rates.count && !uac3_list_has(&converter->rates, rate)))
		delay -= (double)RESAMPLER_LOOKAHEAD / rate;
	request.period = transfer_period(delay, packet);
	if (is_gadget || !setup->input)
		return pcm_open(pcm, &request);
	request.channels = setup->plan->mix_channels;
	return mix_open(setup->input, pcm, &request, is_streaming(link));
}

/* Reads on to the first sound, and leaves that in the PCM with some silence before it. */
static int listen_for_sound(struct link *link)
{
	struct pcm *pcm = &link->gadget;
	snd_pcm_sframes_t left, frames = 0;
	s32 *samples = link->transfer.read;
	int err = pcm_frames(pcm, &left);

	if (err)
		return err;
	for (left -= pcm_seek(pcm, max(left - pcm->buffer / 2, 0L)); left > 0; left -= frames) {
		frames = pcm_read(pcm, samples, RESAMPLER_SAMPLES / pcm->channels);
		if (frames <= 0)
			return frames;
		samples_widen(samples, frames * pcm->channels, pcm->format);
		link->has_sound = !samples_are_all(samples, frames * pcm->channels,
						   pcm->kind == UAC3_FORMAT_DSD ? DSD_SILENCE : 0);
		if (link->has_sound) {
			pcm_seek(pcm, -frames - 1);
			break;
		}
	}
	return 0;
}

/*
 * Returns how long the end of the last track is still to be heard, unless the DAC has stalled.
 * A stream that changes its kind cannot wait, or it would lose its first burst.
 */
static double tail_left(const struct link *link, double now)
{
	const struct pcm *pcm = &link->converter;
	struct pcm_level level;

	if (!pcm_is_open(pcm) || !pcm->plays || link->continues || pcm_level(pcm, &level) ||
	    now > link->ended_at + link->transfer.target + TAIL_PATIENCE)
		return 0;
	return max(pcm_tail(pcm, &level), 0.0);
}

/* Returns 0 once the converter runs for @rate and @kind, or else when to come again. */
static double ready_converter(struct link *link, unsigned int rate, enum uac3_format_kind kind,
			      double now)
{
	struct pcm *pcm = &link->converter;
	double tail;
	int err;

	/* A mix is asked for every stream, since another function may have changed its rate. */
	if (!link->setup.input) {
		if (pcm_is_open(pcm) && link->converter_for == rate &&
		    pcm_kind_for(pcm, kind) == pcm->kind)
			return 0;
		tail = tail_left(link, now);
		if (tail)
			return now + tail;
		pcm_close(pcm);
	}
	link->converter_for = rate;
	err = open_pcm(link, pcm, rate, kind);
	return err ? recover(link, pcm, err, clock_now()) : 0;
}

/* Returns 0 once the transfer has begun, or else when to come again. */
static double begin_transfer(struct link *link, double now)
{
	const struct host_stream *host = &link->host[link->setup.dir];
	struct coded *coded = &link->transfer.coded;
	struct pcm *gadget = &link->gadget;
	struct pcm_level level;
	bool from_start;
	double next;
	int err;

	if (!gadget->plays && !link->has_sound && now < host->since + PROBE_TIME &&
	    !(pcm_is_open(&link->converter) && link->converter_for == host->rate)) {
		err = listen_for_sound(link);
		if (err || !link->has_sound)
			return err ? recover(link, gadget, err, now) : now + LISTEN_EVERY;
	}
	err = pcm_level(gadget, &level);
	if (err)
		return recover(link, gadget, err, now);
	gadget->beyond = level.beyond;
	next = ready_converter(link, host->rate,
			       link->continues ? coded->kind : coded_expected(coded), now);
	if (next)
		return next;

	gadget->step = gadget_card_interval(link->setup.card, link->setup.dir);
	/* Link timestamps stand still until the controller's first queue has been sent. */
	next = max(host->since, link->gadget_since) + gadget->beyond + gadget->step;
	if (gadget->plays && now < next)
		return next;

	volume_engage(link->setup.volume, &link->factors);
	from_start = link->continues || (!gadget->plays && link->gadget_since < host->since);
	if (!link->continues)
		coded_begin(coded);
	err = transfer_begin(&link->transfer, planned(link, link->setup.dir)->paced,
			     from_start, &link->factors);
	link->continues = false;
	if (err)
		return recover(link, &link->converter, err, now);
	set_transfers(link, true);
	link->xruns_count_at = NEVER;
	set_state(link, LINK_RUNNING, NULL);
	return 0;
}

static enum link_path path_of(const struct link *link)
{
	const struct transfer *transfer = &link->transfer;

	if (link->obstacle)
		return PATH_SILENCED;
	if (coded_passes(&transfer->coded))
		return transfer->muted ? PATH_SCALED : PATH_BIT_EXACT;
	if (transfer->resampler)
		return PATH_RESAMPLED;
	if (link->setup.input && mix_has_other_stream(link->setup.input))
		return PATH_MIXED;
	if (!transfer->gain.unity || link->factors.by_driver)
		return PATH_SCALED;
	if (link->gadget.format == SND_PCM_FORMAT_FLOAT_LE ||
	    link->converter.format == SND_PCM_FORMAT_FLOAT_LE)
		return PATH_CONVERTED;
	return transfer->narrowed ? PATH_NARROWED : PATH_BIT_EXACT;
}

static void update_obstacle(struct link *link)
{
	const char *obstacle = coded_obstacle(&link->transfer.coded);
	struct failure reason;

	if (obstacle == link->obstacle)
		return;
	link->obstacle = obstacle;
	if (obstacle)
		coded_explain(&link->transfer.coded, &reason);
	set_state(link, LINK_RUNNING, obstacle ? &reason : NULL);
}

static void update_status(struct link *link, double now)
{
	struct link_status *status = link->setup.status;
	struct transfer *transfer = &link->transfer;

	update_obstacle(link);
	status->path = path_of(link);
	status->rate = link->converter.rate;
	status->delay_us = max(transfer->target + transfer->drift.average, 0.0) * 1e6;

	if (transfer->xruns && link->xruns_count_at == NEVER)
		link->xruns_count_at = now + XRUN_DOUBT;
	if (now >= link->xruns_count_at) {
		status->xruns += transfer->xruns;
		transfer->xruns = 0;
		link->xruns_count_at = NEVER;
	}
}

static double carry_audio(struct link *link, double now)
{
	struct transfer *transfer = &link->transfer;
	double next;
	int err;

	if (!link->transfers) {
		next = begin_transfer(link, now);
		if (next)
			return next;
		now = clock_now();
	}
	if (volume_poll(link->setup.volume, &link->factors))
		transfer_set_factors(transfer, &link->factors);
	err = transfer_turn(transfer, now, &next);
	if (err == TRANSFER_NEW_KIND) {
		end_transfer(link);
		link->continues = true;
		return now;
	}
	if (err)
		return recover(link, transfer->failed, err, now);
	if (link->setup.input)
		err = mix_turn(link->setup.input, transfer->placed, transfer->lead / 2, &next);
	if (err)
		return recover(link, &link->converter, err, now);
	if (transfer->placed && now > transfer->placed_at + 2 * LAST_RETRY)
		link->retry_pause = 0;
	update_status(link, now);
	return next;
}

/* The gadget follows the DAC's clock, so an ADC on the same crystal needs the DAC to run. */
static bool is_clock_for_input(const struct link *link)
{
	return link->setup.dir == UAC3_OUT && link->host[UAC3_IN].streaming &&
	       planned(link, UAC3_IN)->paced &&
	       !strcmp(planned(link, UAC3_IN)->card, planned(link, UAC3_OUT)->card);
}

static double wait_for_stream(struct link *link, double now)
{
	const struct host_stream *input = &link->host[UAC3_IN];
	struct pcm *converter = &link->converter;
	struct pcm_level level;
	double next;

	if (is_clock_for_input(link)) {
		if (now < input->since + PROBE_TIME)
			return input->since + PROBE_TIME;
		link->used_at = now;
		next = pcm_is_open(converter) ? 0 :
		       ready_converter(link, input->rate, UAC3_FORMAT_PCM, now);
		if (next)
			return next;
	}
	if (link->setup.status->state != LINK_IDLE)
		set_state(link, LINK_IDLE, NULL);

	/* A card that was unplugged keeps its number until it is closed. */
	if (pcm_is_open(converter) &&
	    (now > link->used_at + LINGER_TIME || pcm_level(converter, &level)))
		close_converter(link);
	if (!pcm_is_open(converter) && !link->host[link->setup.dir].rate)
		pcm_close(&link->gadget);
	return pcm_is_open(converter) || is_clock_for_input(link) ? now + LINGER_CHECK : NEVER;
}

/* The driver stops it when the host selects another rate, or another kind of format. */
static bool is_gadget_stale(const struct link *link, unsigned int rate)
{
	const struct pcm *gadget = &link->gadget;
	struct pcm_level level;

	return pcm_is_open(gadget) && rate &&
	       (rate != gadget->rate || (!link->transfers && pcm_level(gadget, &level)));
}

/* Returns when to be called again, if the host does nothing until then. */
static double take_turn(struct link *link, double now)
{
	const struct host_stream *host = &link->host[link->setup.dir];
	struct pcm *gadget = &link->gadget;
	bool streams = is_streaming(link);
	bool stale = is_gadget_stale(link, host->rate);
	int err;

	if (link->transfers && (stale || !streams)) {
		transfer_flush(&link->transfer);
		end_transfer(link);
	}
	if (stale ||
	    (!link->transfers && now > max(link->gadget_since, link->ended_at) + UNREAD_TIME))
		pcm_close(gadget);
	if (stale || !streams) {
		link->has_sound = false;
		link->continues = false;
	}
	if (now < link->retry_at)
		return link->retry_at;

	if (host->rate && !pcm_is_open(gadget)) {
		err = open_pcm(link, gadget, host->rate, UAC3_FORMAT_PCM);
		link->gadget_since = clock_now();
		if (err && !streams)
			wait_for_stream(link, now);
		if (err)
			return recover(link, gadget, err, now);
	}
	if (!streams)
		return wait_for_stream(link, now);
	link->used_at = now;
	return carry_audio(link, now);
}

/* Returns false if the link is to stop. */
static bool take_news(struct link *link)
{
	const struct host_stream *old = &link->host[link->setup.dir];
	const struct host_stream *new = &link->told[link->setup.dir];
	eventfd_t count;
	bool goes_on;

	eventfd_read(link->news_fd, &count);
	pthread_mutex_lock(&link->lock);
	if (new->rate != old->rate || (new->streaming && !old->streaming)) {
		link->retry_at = 0;
		link->retry_pause = 0;
	}
	memcpy(link->host, link->told, sizeof(link->host));
	goes_on = !link->stops;
	pthread_mutex_unlock(&link->lock);
	return goes_on;
}

/* Or until there is news, or the source of a transfer has audio. Returns as take_news(). */
static bool sleep_until(struct link *link, double time)
{
	snd_pcm_t *source = link->transfers ? link->transfer.source->handle : NULL;
	struct pollfd pollers[1 + MAX_POLLERS];
	int count = source ? max(snd_pcm_poll_descriptors(source, pollers + 1, MAX_POLLERS), 0) : 0;
	struct timespec timeout;
	unsigned short events;

	pollers[0] = (struct pollfd){ .fd = link->news_fd, .events = POLLIN };
	if (time != NEVER)
		timeout = timespec_of(max(time - clock_now(), 0.0));
	ppoll(pollers, 1 + count, time == NEVER ? NULL : &timeout, NULL);
	/* A plugin's descriptors stay ready until it has been asked what they mean. */
	if (count)
		snd_pcm_poll_descriptors_revents(source, pollers + 1, count, &events);
	return !pollers[0].revents || take_news(link);
}

void *link_run(void *context)
{
	struct link *link = context;

	for (double next = NEVER; sleep_until(link, next);)
		next = take_turn(link, clock_now());
	end_transfer(link);
	pcm_close(&link->gadget);
	close_converter(link);
	set_state(link, LINK_IDLE, NULL);
	return NULL;
}

void link_tell(struct link *link, const struct host_stream host[UAC3_DIRS])
{
	pthread_mutex_lock(&link->lock);
	memcpy(link->told, host, sizeof(link->told));
	pthread_mutex_unlock(&link->lock);
	eventfd_write(link->news_fd, 1);
}

void link_stop(struct link *link)
{
	pthread_mutex_lock(&link->lock);
	link->stops = true;
	pthread_mutex_unlock(&link->lock);
	eventfd_write(link->news_fd, 1);
}

/* Returns NULL, with the cause in errno. */
struct link *link_new(const struct link_setup *setup)
{
	struct link *link = calloc(1, sizeof(*link));

	if (!link)
		return NULL;
	link->news_fd = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
	if (link->news_fd < 0) {
		free(link);
		return NULL;
	}
	link->setup = *setup;
	link->transfer.source = setup->dir == UAC3_OUT ? &link->gadget : &link->converter;
	link->transfer.sink = setup->dir == UAC3_OUT ? &link->converter : &link->gadget;
	link->transfer.latency = setup->plan->latency_us / 1e6;
	link->transfer.coded = (struct coded){
		.source = link->transfer.source,
		.sink = link->transfer.sink,
		.format = setup->dir == UAC3_OUT ? setup->format : NULL,
		.takes_dop = setup->plan->takes_dop,
	};
	lock_init(&link->lock);
	return link;
}

/* Its thread has ended, or was never started. */
void link_free(struct link *link)
{
	pthread_mutex_destroy(&link->lock);
	close(link->news_fd);
	free(link);
}
