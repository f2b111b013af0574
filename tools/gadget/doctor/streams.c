// SPDX-License-Identifier: GPL-2.0-or-later
/* The steps that watch the streams. Totals may be days old, so only what changes counts. */

#include <unistd.h>

#include "doctor.h"
#include "model/sync.h"

/* In a second. dwc2 answers the odd poll even of a host whose polls it cannot follow. */
#define STRAY_ANSWERS	8

const char *const flow_words[UAC3_DIRS] = {
	[UAC3_OUT] = "from the host", [UAC3_IN] = "to the host",
};

static bool stream_says(int card, enum uac3_dir dir, const char *key, const char *word)
{
	char value[16];

	card_status(card, PATH("%s.%s", stream_words[dir], key), value, sizeof(value));
	return !strcmp(value, word);
}

/* From one of ALSA's files on the board's PCM. Returns -1 if no program has set that up. */
long long pcm_number(int card, enum uac3_dir dir, const char *name, const char *key)
{
	FILE *file = fopen(PATH("/proc/asound/card%d/pcm0%c/sub0/%s", card, uac3_dir_prefix(dir),
				name), "re");
	long long number = -1;
	char line[128];

	while (file && fgets(line, sizeof(line), file))
		if (str_has_prefix(line, key) && strchr(line, ':'))
			number = strtoll(strchr(line, ':') + 1, NULL, 10);
	if (file)
		fclose(file);
	return number;
}

/* The state now, with the totals. */
static struct activity sample(const struct subject *subject, enum uac3_dir dir)
{
	int card = subject->card;

	return (struct activity){
		.offered = !stream_says(card, dir, "host", ""),
		.streams = stream_says(card, dir, "host", "streaming"),
		.selected = stream_number(card, dir, "alt"),
		.pcm_ran = stream_says(card, dir, "pcm", "running"),
		.progress = pcm_number(card, dir, "status", "appl_ptr"),
		.packets = stream_number(card, dir, "packets"),
		.lost = stream_number(card, dir, "missed") + stream_number(card, dir, "errors"),
		.xruns = stream_number(card, dir, "underruns") +
			 stream_number(card, dir, "overruns"),
		.feedback = stream_number(card, dir, "feedback"),
		.link_xruns = subject->has_bridge ? subject->bridge.links[dir].xruns : 0,
	};
}

static void sample_all(struct subject *subject, struct activity *activity)
{
	enum uac3_dir dir;

	subject->has_bridge = subject_is_tools(subject) &&
			      bridge_named_status(subject->gadget, subject->name, &subject->bridge);
	uac3_for_each_dir(dir)
		activity[dir] = sample(subject, dir);
}

/* A counter starts anew if the gadget or the bridge does. */
static long long rise(long long before, long long after)
{
	return max(after - before, 0LL);
}

void watch_streams(struct subject *subject)
{
	struct activity before[UAC3_DIRS];
	enum uac3_dir dir;

	sample_all(subject, before);
	sleep(WATCH_SECONDS);
	sample_all(subject, subject->activity);

	uac3_for_each_dir(dir) {
		struct activity *now = &subject->activity[dir];

		now->streams &= before[dir].streams;
		now->pcm_ran |= before[dir].pcm_ran;
		now->progress = now->progress < 0 ? -1 : now->progress - before[dir].progress;
		now->packets = rise(before[dir].packets, now->packets);
		now->lost = rise(before[dir].lost, now->lost);
		now->xruns = rise(before[dir].xruns, now->xruns);
		now->feedback = rise(before[dir].feedback, now->feedback);
		now->link_xruns = rise(before[dir].link_xruns, now->link_xruns);
	}
}

bool is_bridged(const struct subject *subject, enum uac3_dir dir)
{
	return subject->has_bridge && *subject->bridge.plan.converters[dir].pcm;
}

bool has_echo(const struct subject *subject)
{
	return subject->has_bridge && subject->bridge.plan.echo;
}

/* A host that follows the packets to it has to fetch them, whether or not anybody records. */
static enum outcome check_implicit_feedback(const struct subject *subject, struct finding *finding)
{
	if (!subject->activity[UAC3_OUT].streams)
		return unchecked(finding, "it is implicit, and the host is not playing");
	if (subject->activity[UAC3_IN].streams)
		return fine(finding, "it is implicit, and the host fetches its packets");
	cure(finding, "Give the host an endpoint for it: %s.",
	     how_to_set(subject, "c_sync=async").text);
	return faulty(finding,
		      "the host plays but takes no implicit feedback, so its clock and the board's drift apart");
}

enum outcome check_feedback(const struct subject *subject, struct finding *finding)
{
	const struct activity *out = &subject->activity[UAC3_OUT];
	const struct uac3_view *view = chosen_view(subject);
	bool needs_every_frame = subject->controller.quirks.frame_parity && view &&
				 view->speed == UAC3_FULL_SPEED;

	if (view && uac3_has_implicit_feedback(view))
		return check_implicit_feedback(subject, finding);
	if (!out->offered || (view ? !view->as[UAC3_OUT].feedback_bytes :
				     subject->settings->opts.c_sync != UAC3_SYNC_ASYNC))
		return fine(finding, "this gadget uses none");
	if (!out->streams)
		return unchecked(finding, "the host %s",
				 out->packets ? "did not play throughout" : "is not playing");
	if (out->feedback > (needs_every_frame ? STRAY_ANSWERS * WATCH_SECONDS : 0))
		return fine(finding, "the host fetched %lld value%s in %d s", out->feedback,
			    plural(out->feedback), WATCH_SECONDS);
	if (is_bridged(subject, UAC3_OUT) && subject->bridge.links[UAC3_OUT].path == PATH_RESAMPLED)
		return fine(finding, "the host fetches none, but the bridge resamples");

	cure(finding, "Do without it, and resample on the board, as the bridge then does: %s.",
	     how_to_set(subject, "c_sync=adaptive").text);
	if (needs_every_frame)
		cure(finding,
		     "%s\nOr connect at high speed. At full speed this controller answers only a host that polls in every frame.",
		     finding->cure.text);
	return faulty(finding,
		      "the host plays but fetches %s feedback, so its clock and the board's drift apart",
		      out->feedback ? "almost no" : "no");
}

static enum outcome explain_losses(const struct subject *subject, enum uac3_dir dir,
				   struct finding *finding)
{
	const struct activity *activity = &subject->activity[dir];
	long long interval = stream_number(subject->card, dir, "interval_us");

	if (!subject->controller.quirks.single_buffered)
		cure(finding, "If the board is busy, its interrupts come late: %s.",
		     how_to_set(subject, PATH("queue_us=%d",
					      min(2 * subject->settings->opts.queue_us,
						  100000))).text);
	else if (interval && interval < USEC_PER_SEC / MSEC_PER_SEC)
		cure(finding,
		     "This controller must be served within each packet's %lld us. List lower rates or fewer bits; \"uac3-gadget check\" says which give 1 ms.",
		     interval);
	else
		cure(finding,
		     "This controller must be served within each packet's interval. Stop what keeps the board busy.");
	cure(finding, "%s\nIf the board is idle, try another cable, and a port without a hub.",
	     finding->cure.text);
	return faulty(finding,
		      "%lld packet%s %s went missing or came damaged in %d s, beside %lld intact",
		      activity->lost, plural(activity->lost), flow_words[dir], WATCH_SECONDS,
		      activity->packets);
}

static enum outcome explain_xruns(const struct subject *subject, enum uac3_dir dir,
				  struct finding *finding)
{
	long long xruns = subject->activity[dir].xruns;

	cure(finding,
	     "Give that program a longer buffer, or real-time priority, as with \"chrt -f 50 PROGRAM\".");
	return faulty(finding, "the board's program that %s was late %lld time%s in %d s (%s)",
		      dir == UAC3_OUT ? "records" : "plays", xruns, plural(xruns), WATCH_SECONDS,
		      dir == UAC3_OUT ? "overruns" : "underruns");
}

static enum outcome explain_no_stream(const struct subject *subject, struct finding *finding)
{
	const struct activity *activity = subject->activity;
	bool plays = activity[UAC3_OUT].offered;

	return unchecked(finding,
			 "the host %s. Choose the gadget as its %s, %s something, and run this again meanwhile",
			 activity[UAC3_OUT].selected || activity[UAC3_IN].selected ?
			 "has selected a stream, but packets do not flow" : "is not streaming",
			 plays ? "output" : "input", plays ? "play" : "record");
}

enum outcome check_counters(const struct subject *subject, struct finding *finding)
{
	const struct activity *activity = subject->activity;
	long long packets = 0;
	enum uac3_dir dir;

	uac3_for_each_dir(dir)
		if (activity[dir].lost)
			return explain_losses(subject, dir, finding);
	/* The bridge's own xruns have another cure. */
	uac3_for_each_dir(dir) {
		if (activity[dir].xruns && !is_bridged(subject, dir) && !has_echo(subject))
			return explain_xruns(subject, dir, finding);
		packets += activity[dir].packets;
	}
	if (!activity[UAC3_OUT].streams && !activity[UAC3_IN].streams)
		return explain_no_stream(subject, finding);
	return fine(finding, "%lld packets in %d s, and none lost", packets, WATCH_SECONDS);
}
