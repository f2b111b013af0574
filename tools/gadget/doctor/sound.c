// SPDX-License-Identifier: GPL-2.0-or-later
/* The last steps: what takes the audio on the board, and whether it is turned down. */

#include "../bridge/cards.h"
#include "../bridge/volume.h"
#include "doctor.h"
#include "model/sync.h"

static const char *const jack_names[UAC3_DIRS] = {
	[UAC3_OUT] = "Output Jack Switch", [UAC3_IN] = "Input Jack Switch",
};

static void add_clause(struct finding *finding, const char *clause)
{
	describe(&finding->what, "%s%s%s", finding->what.text, *finding->what.text ? "; " : "",
		 clause);
}

static enum outcome explain_stopped(const struct subject *subject, struct finding *finding)
{
	cure(finding,
	     "Run \"uac3-gadget up\" again as before. If it stops again, this shows its messages:\n"
	     "  sudo uac3-gadget bridge%s", gadget_option(subject).text);
	return faulty(finding, "it has stopped");
}

/* Its status cannot say so, since it is the bridge that writes that. */
static bool stands_still(const struct subject *subject, enum uac3_dir dir)
{
	const struct activity *activity = &subject->activity[dir];

	return subject->bridge.links[dir].state == LINK_RUNNING && activity->streams &&
	       !activity->progress;
}

static enum outcome explain_standstill(const struct subject *subject, struct finding *finding)
{
	cure(finding, "End it, and it is started again:\n  sudo kill -KILL %d",
	     subject->bridge.pid);
	return faulty(finding, "it has moved no audio in %d s, although the host streams",
		      WATCH_SECONDS);
}

static enum outcome explain_converter(const struct subject *subject, enum uac3_dir dir,
				      struct finding *finding)
{
	static const char *const remedies[LINK_STATES] = {
		[LINK_BUSY] = "Stop the program that has the card",
		[LINK_MISSING] = "Plug the card in or enable its overlay",
		[LINK_FAILED] = "See whether aplay or arecord can use the card",
	};
	const struct link_status *link = &subject->bridge.links[dir];

	cure(finding, "%s; the bridge keeps trying.\nFor another card, %s, as \"%s -L\" prints it.",
	     remedies[link->state], how_to_set(subject, PATH("%s=NAME", converter_key(dir))).text,
	     dir == UAC3_OUT ? "aplay" : "arecord");
	return faulty(finding, "%s", link->reason.text);
}

static enum outcome explain_late(const struct subject *subject, long long xruns, const char *where,
				 struct finding *finding)
{
	int latency_us = min(2 * subject->bridge.plan.latency_us, device_key("latency_us")->max);

	cure(finding, "Give it more time: %s.",
	     how_to_set(subject, PATH("latency_us=%d", latency_us)).text);
	return faulty(finding, "it lost audio %s %lld time%s in %d s", where, xruns, plural(xruns),
		      WATCH_SECONDS);
}

static enum outcome check_link(const struct subject *subject, enum uac3_dir dir,
			       struct finding *finding)
{
	const struct activity *activity = &subject->activity[dir];
	const struct link_status *link = &subject->bridge.links[dir];
	const char *pcm = subject->bridge.plan.converters[dir].pcm;
	long long xruns = max(activity->link_xruns, activity->xruns);

	if (link->state >= LINK_BUSY)
		return explain_converter(subject, dir, finding);
	if (link->state == LINK_RUNNING && link->path == PATH_SILENCED) {
		cure(finding, "Have the host send PCM, or %s.",
		     how_to_set(subject, "output=NAME for a card that takes this format").text);
		return faulty(finding, "%s", link->reason.text);
	}
	if (stands_still(subject, dir))
		return explain_standstill(subject, finding);
	if (xruns)
		return explain_late(subject, xruns, flow_words[dir], finding);
	if (link->state != LINK_RUNNING) {
		add_clause(finding, PATH("it opens %s once the host %s", pcm,
					 dir == UAC3_OUT ? "plays" : "records"));
		return UNCHECKED;
	}
	add_clause(finding, PATH("it %s %s, %s", dir == UAC3_OUT ? "plays on" : "records from", pcm,
				 link_path_names[link->path]));
	return FINE;
}

/* The kind of what streams now, or an empty text for PCM and for no stream. */
static struct path other_kind(const struct subject *subject, enum uac3_dir dir)
{
	struct path kind;

	card_status(subject->card, PATH("%s.format", stream_words[dir]), kind.text,
		    sizeof(kind.text));
	if (!strcmp(kind.text, "pcm") || !strcmp(kind.text, "none"))
		*kind.text = '\0';
	return kind;
}

static void advise_on_program(const struct subject *subject, enum uac3_dir dir,
			      struct finding *finding)
{
	struct path bridge = how_to_set(subject, PATH("%s=auto", converter_key(dir)));
	struct path kind = other_kind(subject, dir);

	if (*kind.text) {
		cure(finding,
		     "The stream is %s, and a program that takes it for PCM fails or makes loud noise.",
		     kind.text);
		if (subject_is_tools(subject))
			cure(finding, "%s\nHave the bridge carry it: %s.", finding->cure.text,
			     bridge.text);
		else
			cure(finding, "%s\nStart one that follows the control \"%s Format\".",
			     finding->cure.text, uac3_dir_name(dir));
		return;
	}
	if (dir == UAC3_OUT)
		cure(finding, "Start one, for example:\n  arecord -D plughw:%d -f dat | aplay",
		     subject->card);
	else
		cure(finding, "Start one, for example:\n  arecord -f dat | aplay -D plughw:%d",
		     subject->card);
	if (subject_is_tools(subject))
		cure(finding, "%s\nOr have the bridge do it: %s.", finding->cure.text, bridge.text);
}

static enum outcome explain_no_program(const struct subject *subject, enum uac3_dir dir,
				       struct finding *finding)
{
	long long rate = stream_number(subject->card, dir, "rate");
	long long own_rate = max(pcm_number(subject->card, dir, "hw_params", "rate"), 0LL);

	if (own_rate && own_rate != rate) {
		cure(finding, "Start that program again at the host's rate, or %s.",
		     how_to_set(subject,
				PATH("%c_srate=%lld", uac3_dir_prefix(dir), own_rate)).text);
		return faulty(finding,
			      "the board's program has the card open at %lld Hz, but the host streams at %lld Hz",
			      own_rate, rate);
	}
	advise_on_program(subject, dir, finding);
	return faulty(finding, "the host %s, but no program on the board %s the gadget's card",
		      dir == UAC3_OUT ? "plays" : "records",
		      dir == UAC3_OUT ? "reads" : "plays to");
}

/* With implicit feedback the host fetches packets whenever it plays, even if nobody records. */
static bool only_paces(const struct subject *subject, enum uac3_dir dir)
{
	const struct uac3_view *view = chosen_view(subject);

	return dir == UAC3_IN && subject->activity[UAC3_OUT].streams && view &&
	       uac3_has_implicit_feedback(view);
}

static enum outcome check_program(const struct subject *subject, enum uac3_dir dir,
				  struct finding *finding)
{
	const struct activity *activity = &subject->activity[dir];

	if (activity->streams && !activity->pcm_ran && !only_paces(subject, dir))
		return explain_no_program(subject, dir, finding);
	add_clause(finding, PATH("%s %s the audio %s",
				 activity->pcm_ran ? "a program" : "nothing yet",
				 dir == UAC3_OUT ? "takes" : "makes", flow_words[dir]));
	return activity->pcm_ran ? FINE : UNCHECKED;
}

static enum outcome check_echo(const struct subject *subject, struct finding *finding)
{
	const struct link_status *echo = &subject->bridge.links[ECHO_LINK];
	long long xruns = subject->activity[ECHO_LINK].link_xruns;

	if (echo->state >= LINK_BUSY) {
		cure(finding, "%s; the bridge keeps trying.", echo->state == LINK_BUSY ?
		     "Stop the program that has the card" : "Have the host use one rate both ways");
		return faulty(finding, "%s", echo->reason.text);
	}
	if (echo->state != LINK_RUNNING)
		return unchecked(finding, "it echoes once the host plays or records");
	if (stands_still(subject, ECHO_LINK))
		return explain_standstill(subject, finding);
	if (xruns)
		return explain_late(subject, xruns, "of the echo", finding);
	return fine(finding, "it echoes the host's audio");
}

/* One direction that works is enough, since many users want only one. */
enum outcome check_bridge(const struct subject *subject, struct finding *finding)
{
	enum outcome best = UNCHECKED, outcome;
	enum uac3_dir dir;

	if (subject->has_bridge && !subject->bridge.pid)
		return explain_stopped(subject, finding);
	if (has_echo(subject))
		return check_echo(subject, finding);
	uac3_for_each_dir(dir) {
		if (!subject->activity[dir].offered)
			continue;
		outcome = is_bridged(subject, dir) ? check_link(subject, dir, finding) :
						     check_program(subject, dir, finding);
		if (outcome == FAULTY)
			return FAULTY;
		best = min(best, outcome);
	}
	return best;
}

/* A muted microphone is no fault while somebody only listens, nor the reverse. */
static bool matters(const struct subject *subject, enum uac3_dir dir)
{
	const struct activity *out = &subject->activity[UAC3_OUT];
	const struct activity *in = &subject->activity[UAC3_IN];

	if (dir == UAC3_OUT)
		return out->streams || !in->streams;
	return (in->streams && !only_paces(subject, dir)) || !out->offered;
}

/* gadget_card_open() finds only the card of the tool's own function. */
static void find_controls(struct stream_controls *controls, snd_ctl_t *ctl, enum uac3_dir dir)
{
	const snd_ctl_elem_iface_t mixer = SND_CTL_ELEM_IFACE_MIXER;
	const char *side = uac3_dir_name(dir);

	if (!control_find(&controls->volume, ctl, mixer, PATH("Channel %s Volume", side)))
		control_find(&controls->volume, ctl, mixer, PATH("PCM %s Volume", side));
	control_find(&controls->unmuted, ctl, mixer, PATH("PCM %s Switch", side));
	control_find(&controls->jack, ctl, mixer, jack_names[dir]);
}

static bool host_sees_jack(const struct subject *subject, enum uac3_dir dir)
{
	const struct uac3_view *view = chosen_view(subject);

	return !view || uac3_shows_control(view, subject->model.streams[dir].roles[UAC3_ROLE_JACK]);
}

/* Software scales no coded audio, and a DAC's mixer cannot reach into bursts. */
static bool escapes_volume(const struct subject *subject, enum uac3_dir dir, const char *kind)
{
	bool has_mixer = dir == UAC3_OUT && is_bridged(subject, dir) && *subject->bridge.plan.mixer;

	if (!*kind || !strcmp(kind, "float"))
		return false;
	return !has_mixer || !strcmp(kind, "iec61937");
}

static enum outcome check_level(const struct subject *subject, snd_ctl_t *ctl, enum uac3_dir dir,
				struct finding *finding)
{
	const char *side = uac3_dir_name(dir), *silence = NULL;
	struct path kind = other_kind(subject, dir);
	struct stream_controls controls = {};
	struct levels levels = {};

	find_controls(&controls, ctl, dir);
	levels_read(&levels, &controls);
	if (!levels.unmuted) {
		silence = "is muted";
		cure(finding,
		     "Unmute the gadget on the host, or here:\n"
		     "  amixer -c %d cset name='PCM %s Switch' on",
		     subject->card, side);
	} else if (levels_loudest(&levels) == LEVEL_SILENT) {
		silence = "has its volume at the lowest";
		cure(finding, "Turn the gadget up on the host, or here:\n  alsamixer -c %d -V all",
		     subject->card);
	} else if (!control_value(&controls.jack, 1) && !subject->activity[dir].streams &&
		   host_sees_jack(subject, dir)) {
		silence = "has a jack that tells the host that nothing is plugged in";
		cure(finding,
		     "Plug something into the board, or say that there is:\n"
		     "  amixer -c %d cset name='%s' on",
		     subject->card, jack_names[dir]);
	}
	if (silence && matters(subject, dir))
		return faulty(finding, "the audio %s %s", flow_words[dir], silence);
	if (silence || !controls.volume.ctl)
		add_clause(finding, PATH("the audio %s %s", flow_words[dir],
					 silence ?: "has a fixed level"));
	else if (escapes_volume(subject, dir, kind.text))
		add_clause(finding,
			   PATH("the audio %s is %s, which passes at full level at any volume",
				flow_words[dir], kind.text));
	else
		add_clause(finding, PATH("the audio %s is at %.4g dB", flow_words[dir],
					 levels_loudest(&levels) / 100.0));
	return FINE;
}

enum outcome check_volume(const struct subject *subject, struct finding *finding)
{
	const struct plan *plan = &subject->bridge.plan;
	enum outcome outcome = FINE;
	enum uac3_dir dir;
	snd_ctl_t *ctl;

	cards_quiet_library();
	ctl = control_open_card(PATH("%d", subject->card));
	if (!ctl)
		return unchecked(finding, "the card's controls cannot be read; try sudo");
	uac3_for_each_dir(dir)
		if (subject->activity[dir].offered && outcome == FINE)
			outcome = check_level(subject, ctl, dir, finding);
	snd_ctl_close(ctl);

	if (outcome == FINE && is_bridged(subject, UAC3_OUT) && *plan->converters[UAC3_OUT].card)
		add_clause(finding, PATH("\"alsamixer -c %s\" shows the DAC's own controls",
					 plan->converters[UAC3_OUT].card));
	return outcome;
}
