// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * What kind of audio a transfer has, and whether its sink may get that. The detector finds
 * the very frame at which coded audio begins. The driver's word covers the frames that the
 * detector cannot place, because it has missed the start of their burst.
 */

#include "coded.h"

#define DOP_BITS	24
#define DOP_MASK	0xffffff00U
#define DOP_SILENCE	(DSD_SILENCE & 0x00ffff00)
/* The items of the gadget's control are "none", and then the kinds. */
#define FIRST_KIND_ITEM	1

static const char *const kind_names[UAC3_FORMAT_KINDS] = {
	[UAC3_FORMAT_PCM] = "PCM", [UAC3_FORMAT_IEC61937] = "IEC 61937",
	[UAC3_FORMAT_DSD] = "native DSD", [UAC3_FORMAT_DOP] = "DoP",
};

/* Returns @fallback if the host has no setting, or the driver does not tell. */
static enum uac3_format_kind ask_driver(const struct coded *coded, enum uac3_format_kind fallback)
{
	long kind = (coded->format ? control_value(coded->format, 0) : 0) - FIRST_KIND_ITEM;

	if (kind < 0)
		return fallback;
	return kind == UAC3_FORMAT_IEC61937 || kind == UAC3_FORMAT_DOP ? kind : UAC3_FORMAT_PCM;
}

/* What a stream will most likely begin with. The gadget's PCM is open. */
enum uac3_format_kind coded_expected(const struct coded *coded)
{
	const struct pcm *gadget = coded->format ? coded->source : coded->sink;

	return gadget->kind != UAC3_FORMAT_PCM ? gadget->kind : ask_driver(coded, UAC3_FORMAT_PCM);
}

/* For a new stream, once both PCMs are open. */
void coded_begin(struct coded *coded)
{
	const struct pcm *source = coded->source;

	uac3_detector_init(&coded->detector, sizeof(s32), source->channels, source->rate);
	coded->reported = ask_driver(coded, UAC3_FORMAT_PCM);
	coded->reported_until = LLONG_MAX;
	coded->kind = source->kind != UAC3_FORMAT_PCM ? source->kind : coded->reported;
}

/* The driver is ahead by what the source holds. @position is that of the frames in hand. */
static void follow_driver(struct coded *coded, s64 position)
{
	enum uac3_format_kind kind = ask_driver(coded, coded->reported);

	if (kind != UAC3_FORMAT_PCM) {
		coded->reported = kind;
		coded->reported_until = LLONG_MAX;
	} else if (coded->detector.kind == coded->reported || position >= coded->reported_until) {
		coded->reported = kind;
	} else if (coded->reported_until == LLONG_MAX) {
		coded->reported_until = coded->source->moved +
					max(snd_pcm_avail(coded->source->handle), 0L);
	}
}

/*
 * Asking the driver is costly, and in the midst of music the detector sees all that
 * the driver does. Zeros may be muted bursts, and the detector takes a gap for zeros too.
 */
static bool detector_suffices(const struct coded *coded)
{
	const struct uac3_detector *detector = &coded->detector;

	return coded->reported == UAC3_FORMAT_PCM && detector->finds_bursts &&
	       !detector->finds_dop && !detector->zeros;
}

static u8 marker_of(s32 sample)
{
	return (u32)sample >> DOP_BITS;
}

/* The detector finds DoP only where its frames end, and a read is much longer than a packet. */
static size_t up_to_dop(const struct coded *coded, const s32 *samples, size_t frames)
{
	unsigned int run = coded->detector.marked;
	u8 last = coded->detector.marker;

	if (!coded->detector.finds_dop || coded->detector.kind == UAC3_FORMAT_DOP)
		return frames;
	for (size_t i = 0; i < frames; i++) {
		u8 marker = marker_of(samples[i * coded->source->channels]);

		run = !uac3_is_dop_marker(marker) ? 0 : marker == last ? 1 : run + 1;
		last = marker;
		if (run >= UAC3_DOP_SYNC_FRAMES)
			return i + 1;
	}
	return frames;
}

static size_t detect(struct coded *coded, const s32 *samples, size_t frames)
{
	size_t done = 0;

	while (done < frames) {
		const s32 *next = samples + done * coded->source->channels;
		struct uac3_detector trial = coded->detector;
		size_t count = uac3_detect(&trial, (const u8 *)next,
					   up_to_dop(coded, next, frames - done));
		enum uac3_format_kind kind = trial.kind != UAC3_FORMAT_PCM ? trial.kind :
									     coded->reported;

		if (done && kind != coded->kind)
			break;
		coded->kind = kind;
		coded->detector = trial;
		done += count;
	}
	return done;
}

/*
 * Sets @coded->kind for the first of the @frames that were just read, and returns how many
 * are of that kind. Unless the stream @ends, frames that may be the start of DoP are left
 * until more have come, so that can be none.
 */
size_t coded_classify(struct coded *coded, const s32 *samples, size_t frames, bool ends)
{
	size_t doubtful;

	if (coded->source->kind != UAC3_FORMAT_PCM)
		return frames;
	/* What the host records as PCM is its own affair. */
	if (!coded->format && coded->sink->kind != UAC3_FORMAT_IEC61937)
		return frames;

	if (!detector_suffices(coded))
		follow_driver(coded, coded->source->moved - frames);
	frames = detect(coded, samples, frames);
	doubtful = min_t(size_t, coded->detector.marked, frames);
	if (!doubtful || ends || !coded->format || coded->kind != UAC3_FORMAT_PCM)
		return frames;
	uac3_detector_break(&coded->detector);
	return frames - doubtful;
}

static const char *dop_obstacle(const struct coded *coded)
{
	if (snd_pcm_format_width(coded->sink->format) < DOP_BITS)
		return "the converter has fewer than 24 bits";
	if (!coded->takes_dop && !coded->sink->is_digital)
		return "the converter is not known to take it. If it does, add dsd to c_formats";
	return NULL;
}

/* Returns why the sink gets silence in place of the present kind, or NULL. */
const char *coded_obstacle(const struct coded *coded)
{
	const struct pcm *source = coded->source, *sink = coded->sink;
	enum uac3_format_kind kind = coded->kind;

	if (sink->is_gadget && kind != sink->kind)
		return "the converter gives none";
	if (kind == UAC3_FORMAT_PCM)
		return NULL;
	if (sink->input)
		return "it cannot be mixed";
	if (!sink->is_gadget && kind == UAC3_FORMAT_IEC61937 && !sink->is_digital)
		return "the converter is not known to be S/PDIF or HDMI";
	if (!sink->is_gadget && kind == UAC3_FORMAT_DSD && !sink->has_dsd)
		return "the converter lacks DSD_U32_BE at this rate";
	if (source->rate != sink->rate)
		return "the converter lacks its rate";
	if (kind == UAC3_FORMAT_IEC61937 && sink->channels < source->channels)
		return "the converter lacks a channel";
	return kind == UAC3_FORMAT_DOP ? dop_obstacle(coded) : NULL;
}

bool coded_passes(const struct coded *coded)
{
	return coded->kind != UAC3_FORMAT_PCM && !coded_obstacle(coded);
}

/* For when there is an obstacle. */
void coded_explain(const struct coded *coded, struct failure *reason)
{
	bool records = coded->sink->is_gadget;

	describe(reason, "%s: the host %s %s, and silence takes its place, because %s",
		 records ? "input" : "output", records ? "records" : "plays",
		 kind_names[records ? coded->sink->kind : coded->kind], coded_obstacle(coded));
}

static s32 dop_silence(u8 marker)
{
	if (!uac3_is_dop_marker(marker))
		return 0;
	return (u32)marker << DOP_BITS | DOP_SILENCE;
}

/* For frames that pass, in the sink's channels: silences what is @muted or has no source. */
void coded_finish(struct coded *coded, const struct route *route, bool muted, s32 *samples,
		  size_t frames)
{
	bool is_dop = coded->kind == UAC3_FORMAT_DOP;
	s32 silence = route->silence;

	for (; frames--; samples += route->sink_channels) {
		if (is_dop) {
			coded->dop_marker = marker_of(samples[0]);
			silence = dop_silence(coded->dop_marker);
		}
		for (unsigned int i = 0; i < route->sink_channels; i++) {
			if (muted || route->from[i] == NO_CHANNEL)
				samples[i] = silence;
			else if (is_dop)
				samples[i] &= DOP_MASK;	/* or narrowing could round it up */
		}
	}
}

/* The sink's format knows its own silence, but not DoP's, whose markers have to go on. */
int coded_write_silence(struct coded *coded, struct pcm *sink, snd_pcm_sframes_t frames)
{
	s32 block[16 * UAC3_MAX_CHANNELS];
	snd_pcm_sframes_t most = ARRAY_SIZE(block) / sink->channels;
	int err = 0;

	if (coded->kind != UAC3_FORMAT_DOP || !coded_passes(coded))
		return pcm_write_silence(sink, frames);
	for (; !err && frames > 0; frames -= most) {
		size_t count = min(frames, most) * sink->channels;

		for (size_t i = 0; i < count; i++) {
			if (i % sink->channels == 0)
				coded->dop_marker = coded->dop_marker == UAC3_DOP_MARKER ?
						    UAC3_DOP_OTHER_MARKER : UAC3_DOP_MARKER;
			block[i] = dop_silence(coded->dop_marker);
		}
		samples_narrow(block, count, sink->format);
		err = pcm_write(sink, block, count / sink->channels);
	}
	return err;
}

/* Whether a frame of silence has to come before @frame, for the markers to alternate. */
bool coded_repeats_marker(const struct coded *coded, const s32 *frame)
{
	return coded->kind == UAC3_FORMAT_DOP && coded->dop_marker &&
	       marker_of(*frame) == coded->dop_marker;
}
