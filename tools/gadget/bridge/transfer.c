// SPDX-License-Identifier: GPL-2.0-or-later
/* Moves one stream's audio from a source to a sink, and holds the delay between them. */

#include <sched.h>

#include "clock.h"
#include "transfer.h"

/* The share of the delay that passes between two turns. The rest is the margin for a late one. */
#define PERIOD_SHARE	(2.0 / 3)
#define MAX_PERIOD	0.02
/* Packets are a little short at times. */
#define SHORT_PACKET	0.9
/* The least margin, as a share of what the source can hold before it wakes the link. */
#define MIN_MARGIN	0.25
/* Time enough to read and write once, on a fast board. */
#define LEAD		0.00025
/* timer_source lets the delay move this far while it finds the converter's speed. */
#define MIN_TOLERANCE	0.0005
#define MAX_TOLERANCE	0.0015
/* On one clock a link only keeps watch. The resampler's loop has a reading at each turn. */
#define WATCH_EVERY	0.1
/* Drift takes longer than this to exceed the tolerance. */
#define SETTLE_TIME	0.75
#define STALL_TIME	1.0
/* Resampling is slow, so the sink gets each piece as soon as it is made. */
#define PIECE_TIME	0.0005
#define RAMP_TIME	0.01
#define FADE_TIME	0.002

static const struct pcm *converter_of(const struct transfer *transfer)
{
	return transfer->source->is_gadget ? transfer->sink : transfer->source;
}

static int blame(struct transfer *transfer, struct pcm *pcm, int err)
{
	if (err)
		transfer->failed = pcm;
	return err;
}

/* How long the resampler holds audio back. */
static double lookahead(const struct transfer *transfer)
{
	return (double)RESAMPLER_LOOKAHEAD / min(transfer->source->rate, transfer->sink->rate);
}

/* The source's period for a @delay. The gadget's position moves by a @packet at a time. */
double transfer_period(double delay, double packet)
{
	double period = min((delay - packet) * PERIOD_SHARE, MAX_PERIOD);

	return period > packet ? period : packet * SHORT_PACKET;
}

/* A coarse position counts twice: it hides where the converter is, and may mislead placing. */
static void set_target(struct transfer *transfer)
{
	const struct pcm *source = transfer->source, *sink = transfer->sink;
	double step = converter_of(transfer)->step, margin;
	double unread = source->step +
			(pcm_wakes_at_each_step(source) ? 0 :
			 (double)source->period / source->rate);
	double needed = source->beyond + unread + sink->beyond + sink->step + step +
			(transfer->resampler ? lookahead(transfer) : 0);
	double room = min((double)source->buffer / source->rate, (double)sink->buffer / sink->rate);

	margin = max(min(transfer->latency - needed, room / 3), MIN_MARGIN * unread);
	transfer->target = needed + margin;
	transfer->patience = unread + margin / 2;
	transfer->lead = max(margin / 2, min(LEAD, transfer->target / 2));
	/* Resampling has to begin while there is room for it. */
	transfer->tolerance = clamp((margin - lookahead(transfer)) / 2, MIN_TOLERANCE,
				    MAX_TOLERANCE) + step;
}

void transfer_set_factors(struct transfer *transfer, const struct factors *factors)
{
	struct gain *gain = &transfer->gain;

	for (unsigned int i = 0; i < gain->channels; i++) {
		int own = transfer->sink->is_gadget ? (int)i : transfer->route.from[i];

		gain->target[i] = own == NO_CHANNEL ? 1 : factors->channels[own];
	}
	transfer->muted = factors->muted;
	gain_ramp(gain, RAMP_TIME * transfer->source->rate);
}

/*
 * The caller has set the PCMs, the latency and the kind. @paced says that they run on one
 * clock, and @from_start that the source was running when the stream began.
 */
int transfer_begin(struct transfer *transfer, bool paced, bool from_start,
		   const struct factors *factors)
{
	bool same_rate = transfer->source->rate == transfer->sink->rate;
	bool resamples = !(paced && same_rate) && !coded_passes(&transfer->coded);

	transfer->resampler = resamples ? resampler_new(transfer->sink->channels) : NULL;
	if (!same_rate && !transfer->resampler)
		return PCM_NO_RATE;
	transfer->steers = transfer->resampler && !paced;
	transfer->cut = !from_start;
	transfer->placed = false;
	transfer->placed_at = clock_now();
	transfer->placed_twice = false;
	transfer->slipped = 0;
	transfer->narrowed = false;
	transfer->ends = false;
	transfer->to_discard = 0;
	route_init(&transfer->route, transfer->source, transfer->sink);
	transfer->gain.channels = transfer->sink->channels;
	transfer_set_factors(transfer, factors);
	set_target(transfer);
	/* They are most likely the same crystals as for the last stream. */
	transfer->drift = (struct drift){ .clocks = paced ? 0 : transfer->drift.clocks };
	return 0;
}

/* What a sink has to hold so as not to be empty in fact. The gadget's position is exact. */
static snd_pcm_sframes_t hidden_frames(const struct pcm *sink)
{
	return sink->is_gadget ? 0 : sink->step * sink->rate;
}

static int write_out(struct transfer *transfer, s32 *samples, size_t frames)
{
	struct pcm *sink = transfer->sink;
	int err;

	if (sink->kind == UAC3_FORMAT_DSD && coded_obstacle(&transfer->coded))
		snd_pcm_format_set_silence(sink->format, samples, frames * sink->channels);
	transfer->narrowed |= samples_narrow(samples, frames * sink->channels, sink->format);
	err = blame(transfer, sink, pcm_write(sink, samples, frames));
	transfer->late |= !err && frames && pcm_was_late(sink, frames + hidden_frames(sink));
	return err;
}

/* Overwrites @samples, which has room for RESAMPLER_SAMPLES. */
static int resample(struct transfer *transfer, s32 *samples, size_t frames)
{
	double ratio = transfer->sink->rate /
		       (transfer->source->rate * (1 + transfer->drift.speed));
	int err = 0;

	resampler_feed(transfer->resampler, samples, frames);
	while (!err && (frames = resampler_take(transfer->resampler, samples, ratio))) {
		size_t repeated = min(transfer->to_discard, frames);

		transfer->to_discard -= repeated;
		err = write_out(transfer, samples + repeated * transfer->sink->channels,
				frames - repeated);
	}
	return err;
}

/* Sound that has been cut into is faded in. If only silence was cut, all stays bit-exact. */
static void start_gain(struct transfer *transfer, const s32 *frame)
{
	struct gain *gain = &transfer->gain;

	memset(gain->now, 0, sizeof(gain->now));
	gain_ramp(gain, !transfer->cut || samples_are_all(frame, gain->channels, 0) ?
			0 : FADE_TIME * transfer->source->rate);
	transfer->after_gap = false;
}

static int pass_coded(struct transfer *transfer, s32 *samples, size_t frames)
{
	struct coded *coded = &transfer->coded;
	struct pcm *sink = transfer->sink;
	int err = 0;

	if (transfer->after_gap && coded_repeats_marker(coded, samples))
		err = blame(transfer, sink, coded_write_silence(coded, sink, 1));
	/* PCM that follows is not to fade in. */
	transfer->after_gap = false;
	gain_ramp(&transfer->gain, 0);
	coded_finish(coded, &transfer->route, transfer->muted, samples, frames);
	return err ?: write_out(transfer, samples, frames);
}

static int pass_pcm(struct transfer *transfer, s32 *samples, size_t frames)
{
	bool ramps;
	int err;

	if (coded_obstacle(&transfer->coded))
		memset(samples, 0, frames * transfer->sink->channels * sizeof(*samples));
	if (transfer->after_gap)
		start_gain(transfer, samples);
	ramps = transfer->gain.ramp;
	gain_apply(&transfer->gain, samples, frames);
	err = transfer->resampler ? resample(transfer, samples, frames) :
				    write_out(transfer, samples, frames);
	/* A ramp's low bits are not the host's. */
	transfer->narrowed &= !ramps;
	return err;
}

/* Zeros suit any channel status, so a pause between bursts changes nothing. */
static bool is_set_up_for(const struct transfer *transfer, size_t frames)
{
	const struct pcm *sink = transfer->sink;
	enum uac3_format_kind kind = transfer->coded.kind;

	if (transfer->resampler && coded_passes(&transfer->coded))
		return false;
	return sink->is_gadget || pcm_kind_for(sink, kind) == sink->kind ||
	       (kind == UAC3_FORMAT_PCM && sink->kind == UAC3_FORMAT_IEC61937 &&
		samples_are_all(transfer->read, frames * transfer->source->channels, 0));
}

/* Takes those of the *@frames that are of one kind, and gives the rest back to the source. */
static int convert(struct transfer *transfer, snd_pcm_sframes_t *frames)
{
	s32 *samples = transfer->route.straight ? transfer->read : transfer->routed;
	struct uac3_detector before = transfer->coded.detector;
	struct pcm *source = transfer->source;
	snd_pcm_sframes_t read = *frames;

	samples_widen(transfer->read, read * source->channels, source->format);
	*frames = coded_classify(&transfer->coded, transfer->read, read, transfer->ends);
	if (!is_set_up_for(transfer, *frames)) {
		transfer->coded.detector = before;
		pcm_seek(source, -read);
		return TRANSFER_NEW_KIND;
	}
	if (*frames < read)
		pcm_seek(source, *frames - read);
	if (!*frames)
		return 0;
	if (!transfer->route.straight)
		route_apply(&transfer->route, samples, transfer->read, *frames);
	return coded_passes(&transfer->coded) ? pass_coded(transfer, samples, *frames) :
						pass_pcm(transfer, samples, *frames);
}

static snd_pcm_sframes_t block_frames(const struct transfer *transfer)
{
	const struct pcm *source = transfer->source;
	snd_pcm_sframes_t most = RESAMPLER_SAMPLES /
				 max(source->channels, transfer->sink->channels);

	return transfer->resampler ? min(most, lround(PIECE_TIME * source->rate)) : most;
}

/*
 * @left is how many frames to move, or an error of the source. Reading until it is empty
 * would never end with an ADC that has a new frame at each look.
 */
static int pump(struct transfer *transfer, snd_pcm_sframes_t left)
{
	snd_pcm_sframes_t frames = left;
	int err = 0;

	while (!err && left > 0 && frames > 0) {
		frames = pcm_read(transfer->source, transfer->read,
				  min(left, block_frames(transfer)));
		err = frames > 0 ? convert(transfer, &frames) : 0;
		left -= frames;
		/* A mix's other links have the same priority, and may be due meanwhile. */
		if (transfer->resampler && transfer->sink->input)
			sched_yield();
	}
	return err ?: blame(transfer, transfer->source, min(frames, 0L));
}

/* Gives how far the delay is above the target. */
static int measure(struct transfer *transfer, struct pcm_level *source, struct pcm_level *sink,
		   double *error)
{
	double held = -transfer->to_drop;
	int err = blame(transfer, transfer->source, pcm_level(transfer->source, source)) ?:
		  blame(transfer, transfer->sink, pcm_level(transfer->sink, sink));

	if (err)
		return err;
	if (transfer->resampler)
		held += resampler_held(transfer->resampler) - transfer->to_discard;
	/* The source has gained, between the two readings, the time between them. */
	*error = source->delay + (sink->at - source->at) + held / transfer->source->rate +
		 sink->delay - transfer->target;
	return 0;
}

static int place(struct transfer *transfer, double now)
{
	struct pcm *source = transfer->source, *sink = transfer->sink;
	struct pcm_level in, out;
	snd_pcm_sframes_t lead, pad;
	double error;
	int err;

	transfer->to_drop = 0;
	err = measure(transfer, &in, &out, &error);
	if (err)
		return err;
	/* A source that is overdue says too little of how much it holds. */
	if (!in.frames)
		return !source->is_gadget && now > transfer->placed_at + STALL_TIME ?
		       blame(transfer, source, PCM_NO_CLOCK) : 0;

	/* The sink may take a whole step, the gadget a whole packet, at the very next moment. */
	lead = lround((transfer->lead + sink->step) * sink->rate);
	pad = max(lround(-error * sink->rate), max(lead - out.frames, 0L));
	transfer->to_drop = max(lround((error + (double)pad / sink->rate) * source->rate), 0L);
	if (out.frames < 0)
		pad -= pcm_seek(sink, -out.frames);

	transfer->placed = true;
	transfer->placed_at = now;
	transfer->read_at = now;
	transfer->measured_at = now;
	transfer->after_gap = true;
	transfer->cut |= transfer->to_drop > 0;
	drift_reset_error(&transfer->drift);
	return blame(transfer, sink, coded_write_silence(&transfer->coded, sink, pad));
}

static void displace(struct transfer *transfer, double now)
{
	transfer->placed = false;
	transfer->placed_at = now;
	transfer->cut = true;
	transfer->xruns++;
}

/* The resampler is first given audio that the sink has had, so that it joins without a click. */
static bool start_resampling(struct transfer *transfer)
{
	transfer->resampler = resampler_new(transfer->sink->channels);
	if (!transfer->resampler)
		return false;
	transfer->to_discard = -pcm_seek(transfer->source, -2L * RESAMPLER_LOOKAHEAD);
	set_target(transfer);
	return true;
}

/* The clocks have turned out not to be one. */
static bool start_steering(struct transfer *transfer, double error)
{
	double old_target = transfer->target;

	if (coded_passes(&transfer->coded) || (!transfer->resampler && !start_resampling(transfer)))
		return false;
	transfer->steers = true;
	/* If the resampler needs a longer delay, that cannot wait. */
	drift_join_stream(&transfer->drift, transfer->target > old_target + LEAD ? 0 : error);
	return true;
}

static int follow_delay(struct transfer *transfer, double now)
{
	double elapsed = now - transfer->measured_at, error;
	struct drift *drift = &transfer->drift;
	struct pcm_level in, out;
	int err;

	/* With nearly equal clocks a rounding to frames varies too slowly to be filtered out. */
	if (transfer->steers && !converter_of(transfer)->step)
		pcm_await_frame(converter_of(transfer));
	err = measure(transfer, &in, &out, &error);
	if (err)
		return err;
	transfer->measured_at = now;
	drift_observe(drift, error, elapsed);
	if (transfer->steers)
		drift_steer(drift, error, elapsed, converter_of(transfer)->step);
	if (transfer->steers || fabs(drift->average + transfer->slipped) < transfer->tolerance)
		return 0;

	if (!transfer->placed_twice && now < transfer->placed_at + SETTLE_TIME)
		transfer->placed_twice = true;
	else if (start_steering(transfer, error))
		return 0;
	transfer->slipped = 0;
	displace(transfer, now);
	return 0;
}

static void run_empty(struct transfer *transfer, double now)
{
	transfer->slipped += transfer->drift.average;
	displace(transfer, now);
}

/* Audio that is written too late would be played when the buffer comes round again. */
static int check_sink(struct transfer *transfer, double now)
{
	snd_pcm_sframes_t frames;
	int err = blame(transfer, transfer->sink, pcm_frames(transfer->sink, &frames));

	if (!err && frames < hidden_frames(transfer->sink) + !transfer->sink->is_gadget)
		run_empty(transfer, now);
	return err;
}

static void drop_audio(struct transfer *transfer)
{
	snd_pcm_sframes_t frames = pcm_seek(transfer->source, transfer->to_drop);

	/* Some plugins cannot skip. */
	if (!frames)
		frames = pcm_read(transfer->source, transfer->read,
				  min(transfer->to_drop, block_frames(transfer)));
	transfer->to_drop -= max(frames, 0L);
	uac3_detector_break(&transfer->coded.detector);
}

/* If the host's packets cease within a period, what has come of it is the end of a track. */
static int move_due_audio(struct transfer *transfer, double now, bool overdue)
{
	struct pcm *source = transfer->source;
	s64 before = source->moved;
	snd_pcm_sframes_t frames;
	int err = 0;

	if (transfer->to_drop)
		drop_audio(transfer);
	transfer->late = false;
	if (!transfer->to_drop)
		err = pump(transfer, overdue ? snd_pcm_avail(source->handle) : pcm_due(source));
	if (transfer->late)
		run_empty(transfer, now);
	/* A card that has gone is always ready to poll, and only a system call tells why. */
	if (source->moved == before)
		return err ?: blame(transfer, source, pcm_frames(source, &frames));
	transfer->read_at = now;
	return err;
}

/* The next turn is due at the source's next period, or at @next if that comes first. */
int transfer_turn(struct transfer *transfer, double now, double *next)
{
	const struct pcm *source = transfer->source;
	bool overdue = now >= transfer->read_at + transfer->patience;
	int err = transfer->placed && overdue ? check_sink(transfer, now) : 0;

	if (!err && !transfer->placed)
		err = place(transfer, now);
	if (!err && transfer->placed)
		err = move_due_audio(transfer, now, overdue);
	if (!err && transfer->placed &&
	    (transfer->steers || now > transfer->measured_at + WATCH_EVERY))
		err = follow_delay(transfer, now);

	*next = (transfer->placed && !overdue ? transfer->read_at : now) + transfer->patience;
	/* The end of a period that was read in part will wake nobody. */
	if (!pcm_wakes_at_each_step(source) && source->moved % source->period)
		*next = now + max(source->step / 2, LEAD);
	return err;
}

/* The stream has ended. Any error will show again when the PCM is next used. */
void transfer_flush(struct transfer *transfer)
{
	snd_pcm_sframes_t left = ceil(lookahead(transfer) * transfer->source->rate);

	transfer->ends = true;
	if (!transfer->placed || check_sink(transfer, 0) || !transfer->placed ||
	    pump(transfer, snd_pcm_avail(transfer->source->handle)))
		return;
	for (; transfer->resampler && left > 0; left -= block_frames(transfer)) {
		memset(transfer->routed, 0, sizeof(transfer->routed));
		if (resample(transfer, transfer->routed, min(left, block_frames(transfer))))
			return;
	}
}

void transfer_end(struct transfer *transfer)
{
	resampler_free(transfer->resampler);
	transfer->resampler = NULL;
}
